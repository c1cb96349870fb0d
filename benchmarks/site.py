"""The static site beside a server: a drag, a first visit, and a second page.

python -m benchmarks.site
"""

import asyncio
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.async_api import Browser, async_playwright

from benchmarks.drag import Setting, drag
from benchmarks.harness import (
    LAPTOP,
    SETTLED,
    Host,
    hosted,
    launch_options,
    machine,
    report,
    running,
)

_SLOW = {"offline": False, "latency": 0, "downloadThroughput": 5e6 / 8, "uploadThroughput": 5e6 / 8}
_IN_VIEW = "() => document.querySelectorAll('.js-plotly-plot').length >= 4"
_KEPT = "() => navigator.serviceWorker.controller"


async def _first_pictures(browser: Browser, address: str) -> float:
    page = await browser.new_page(viewport=LAPTOP)
    session = await page.context.new_cdp_session(page)
    await session.send("Network.enable")
    await session.send("Network.emulateNetworkConditions", _SLOW)
    began = time.perf_counter()
    await page.goto(f"{address}/", wait_until="commit")
    await page.wait_for_function(_IN_VIEW, timeout=120_000)
    took = time.perf_counter() - began
    await page.close()
    return took


async def _second_page(browser: Browser, address: str, site: Host | None) -> tuple[float, int]:
    """Seconds until it has drawn a link's own values; and the bytes of the first visit."""
    page, before = await browser.new_page(viewport=LAPTOP), len(site.sent) if site else 0
    await page.goto(f"{address}/")
    await page.wait_for_function(_KEPT if site else SETTLED, timeout=120_000)
    # A host lets a browser keep each file, so what counts is each file once.
    size, times = sum(dict(site.sent[before:]).values()) if site else 0, []
    for s in (3, 4, 5):
        began = time.perf_counter()
        await page.goto(f"{address}/mortality/?s={s}", wait_until="commit")
        await page.wait_for_function(_IN_VIEW, timeout=120_000)
        times.append(time.perf_counter() - began)
    await page.close()
    return statistics.median(times), size


async def _compare(site: Host, server: str) -> list[bool]:
    met = []
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(**launch_options())
        both = site.address, server
        for remote, least in ((False, 0.5), (True, 1)):
            ours, theirs = [
                (await drag(browser, f"{each}/?r=0.01", Setting(remote=remote), "b2")).slowest
                for each in both
            ]
            name = f"Pictures a second{' at 150 ms' if remote else ''}: {ours:.1f}, {theirs:.1f}"
            met.append(report(name, f"{ours / theirs:.2f}×", f"≥ {least}×", ours >= least * theirs))
        ours, theirs = [await _first_pictures(browser, each) for each in both]
        name = f"Default pictures at 5 Mbit/s: {ours:.1f} s, {theirs:.1f} s"
        met.append(report(name, f"{ours / theirs:.2f}×", "≤ 1.5×", ours <= 1.5 * theirs))
        ours, size = await _second_page(browser, site.address, site)
        theirs, _ = await _second_page(browser, server, None)
        met.append(report("The first download", f"{size / 1e6:.1f} MB", "≤ 13 MB", size <= 13e6))
        name = f"A second page: {ours:.1f} s, {theirs:.1f} s"
        return [*met, report(name, f"{ours / theirs:.2f}×", "≤ 2×", ours <= 2 * theirs)]


def main() -> int:
    print(machine())
    with TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-m", "coexist_cli", "site", folder], check=True)
        with hosted(Path(folder)) as site, running() as server:
            return 0 if all(asyncio.run(_compare(site, server))) else 1


if __name__ == "__main__":
    sys.exit(main())
