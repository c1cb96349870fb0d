"""Drag a slider in real Chromium, on the default page and on a naive Dash page, in one run."""

import asyncio
import statistics
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from itertools import count, pairwise
from pathlib import Path
from typing import Any

from playwright.async_api import Browser, Locator, Page, async_playwright

from benchmarks.harness import LAPTOP, SETTLED, launch_options, machine, report, running

PANELS = ("phase-plane", "regions", "trajectories", "extinction-map")
PROBE = Path(__file__).with_name("probe.js").read_text(encoding="utf-8").rstrip().removesuffix(";")
DRAG_SECONDS = 3
MOVES_A_SECOND = 60
ROUNDS = 5
NAIVE = (
    sys.executable,
    "-m",
    "gunicorn",
    "--config=python:benchmarks",  # an empty one, in place of ours
    "--workers=2",
    "--threads=4",
    "--log-level=warning",
    "--no-control-socket",
    "--bind=127.0.0.1:{port}",
    "benchmarks.naive_page:server",
)
SLIDER = "[data-param={}] [type=range]"


@dataclass
class Drag:
    rates: dict[str, float]
    """Repaints a second of each plot, while the pointer moved."""
    longest_gap: float
    """The longest wait, in ms, for a repaint of the phase portrait."""
    final_after: float
    most_in_flight: int
    moves: float
    """Pointer moves a second that reached the page."""


async def _open(browser: Browser, address: str, *, naive: bool = False, delay: float = 0) -> Page:
    page = await browser.new_page(viewport=LAPTOP)
    await page.goto(address)
    if naive:
        await page.wait_for_function(
            "document.querySelectorAll('.cartesianlayer .trace, .hm').length >= 8"
        )
    else:
        await page.wait_for_function(SETTLED)
    await page.evaluate(
        PROBE, {name: f"#{name}" if naive else f"[data-panel={name}]" for name in PANELS}
    )
    if delay:
        session = await page.context.new_cdp_session(page)
        await session.send("Network.enable")
        slow = {
            "offline": False,
            "latency": delay,
            "downloadThroughput": -1,
            "uploadThroughput": -1,
        }
        await session.send("Network.emulateNetworkConditions", slow)
    return page


async def _drag(page: Page, track: Locator, *, naive: bool = False, patient: bool = False) -> Drag:
    """From a quarter of the track to nine tenths, back to a tenth, and on to the middle.

    Like a hand, the pointer follows the clock and does not wait for the page. A `patient`
    pointer waits until each move has been handled, which is far kinder to the naive page.
    """
    box = await track.bounding_box()
    assert box is not None
    stops = (0.25, 0.9, 0.1, 0.5)

    async def move(share: float) -> None:
        leg = min(int(3 * share), 2)
        along = stops[leg] + (3 * share - leg) * (stops[leg + 1] - stops[leg])
        await page.mouse.move(box["x"] + along * box["width"], box["y"] + box["height"] / 2)

    await move(0)
    await page.mouse.down()
    began, clock = await page.evaluate("performance.now()"), time.perf_counter()
    moves = []
    while (elapsed := time.perf_counter() - clock) < DRAG_SECONDS:
        moves.append(asyncio.create_task(move(elapsed / DRAG_SECONDS)))
        if patient:
            await moves[-1]
        await asyncio.sleep(len(moves) / MOVES_A_SECOND - (time.perf_counter() - clock))
    await asyncio.gather(*moves)
    await move(1)
    await page.mouse.up()
    if not naive:
        await page.wait_for_function(SETTLED)
    probe: dict[str, Any] = await page.evaluate("probe")
    ended = probe["released"]
    during = {
        name: [t for t in times if began < t <= ended] for name, times in probe["paints"].items()
    }
    return Drag(
        rates={name: 1000 * len(times) / (ended - began) for name, times in during.items()},
        longest_gap=max(b - a for a, b in pairwise([began, *during["phase-plane"], ended])),
        final_after=probe["settled"] - ended,
        moves=1000 * probe["moves"] / (ended - began),
        most_in_flight=probe["mostFlying"],
    )


async def _plots(page: Page) -> Any:
    return await page.evaluate(
        "[...document.querySelectorAll('.js-plotly-plot')].map(p => JSON.stringify(p.data))"
    )


async def drag_ours(
    browser: Browser,
    address: str,
    seed: int,
    name: str = "b1",
    delay: float = 0,
    patient: bool = False,
) -> Drag:
    """Each round has its own seed and λ₂, so that it finds nothing in the cache."""
    page = await _open(browser, f"{address}/?seed={seed}&lambda2={100 + seed / 100}", delay=delay)
    result = await _drag(page, page.locator(SLIDER.format(name)), patient=patient)
    fresh = await _open(browser, page.url)
    if await _plots(page) != await _plots(fresh):
        raise AssertionError("After the drag, the plots are not those of the last value.")
    await page.close()
    await fresh.close()
    return result


async def drag_naive(browser: Browser, address: str, patient: bool) -> Drag:
    page = await _open(browser, address, naive=True)
    result = await _drag(page, page.locator(".dash-slider-track"), naive=True, patient=patient)
    await page.close()
    await asyncio.sleep(2)  # for its backlog to drain
    return result


async def key_latencies(browser: Browser, address: str) -> list[float]:
    page = await _open(browser, address)
    await page.locator(SLIDER.format("b1")).focus()
    for _ in range(21):
        await page.keyboard.press("ArrowRight")
        await page.wait_for_function(SETTLED)
    probe = await page.evaluate("probe")
    await page.close()
    return [
        next(t for t in probe["paints"]["phase-plane"] if t > key) - key for key in probe["keys"]
    ]


async def first_visit_bytes(browser: Browser, address: str) -> int:
    page = await _open(browser, address)
    total = await page.evaluate(
        "performance.getEntries().reduce((sum, e) => sum + (e.transferSize ?? 0), 0)"
    )
    await page.close()
    return int(total)


async def _measure(browser: Browser, ours: str, theirs: str) -> dict[str, list[Drag]]:
    """The kinds of drag take turns, so that a slow spell of the machine falls on all alike."""
    seeds = count(1)
    kinds: dict[str, Callable[[], Awaitable[Drag]]] = {
        "b1": lambda: drag_ours(browser, ours, next(seeds)),
        "naive": lambda: drag_naive(browser, theirs, patient=False),
        "b1, patient": lambda: drag_ours(browser, ours, next(seeds), patient=True),
        "naive, patient": lambda: drag_naive(browser, theirs, patient=True),
        "b2": lambda: drag_ours(browser, ours, next(seeds), "b2"),
        "b1, 150 ms delay": lambda: drag_ours(browser, ours, next(seeds), delay=150),
    }
    drags: dict[str, list[Drag]] = {kind: [] for kind in kinds}
    for _ in range(ROUNDS):
        for kind, drag in kinds.items():
            drags[kind].append(await drag())
    return drags


def _judge(drags: dict[str, list[Drag]], latency: float, megabytes: float) -> bool:
    def rate(kind: str, panel: str = "phase-plane") -> float:
        return statistics.median(drag.rates[panel] for drag in drags[kind])

    print(f"{'A second:':18}{'moves':>7}", *(f"{panel:>15}" for panel in PANELS))
    for kind, each in drags.items():
        moves = statistics.median(drag.moves for drag in each)
        print(f"{kind:18}{moves:7.0f}", *(f"{rate(kind, panel):15.1f}" for panel in PANELS))
    ratio = min(rate("b1"), rate("b1, patient")) / max(rate("naive"), rate("naive, patient"))
    final = max(drag.final_after for drag in drags["b1"] + drags["b2"])
    slow = drags["b1, 150 ms delay"]
    gap, flying = max(d.longest_gap for d in slow), max(d.most_in_flight for d in slow)
    met = [
        report(
            "Phase portrait at its worse over naive at its better",
            f"{ratio:.1f}×",
            "≥ 3×",
            ratio >= 3,
        ),
        report(
            "Key press to repaint, median of 21", f"{latency:.0f} ms", "≤ 100 ms", latency <= 100
        ),
        report(
            "Release to all panels final, worst", f"{final:.0f} ms", "≤ 1,000 ms", final <= 1000
        ),
        report("With delay: longest wait for a repaint", f"{gap:.0f} ms", "≤ 500 ms", gap <= 500),
        report("With delay: most requests in flight", f"{flying}", "≤ 2", flying <= 2),
        report(
            "With delay: release to all panels final, worst",
            f"{max(d.final_after for d in slow):.0f} ms",
        ),
        report("First visit", f"{megabytes:.2f} MB", "≤ 2.5 MB", megabytes <= 2.5),
    ]
    return all(met)


async def main() -> int:
    print(machine())
    with (
        tempfile.TemporaryDirectory() as cache,
        running(environment={"COEXIST_CACHE_DIR": cache}) as ours,
        running(NAIVE) as theirs,
    ):
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(**launch_options())
            print(f"Chromium {browser.version}; medians of {ROUNDS} drags of {DRAG_SECONDS} s")
            megabytes = await first_visit_bytes(browser, ours) / 1e6
            drags = await _measure(browser, ours, theirs)
            latency = statistics.median(await key_latencies(browser, ours))
    return 0 if _judge(drags, latency, megabytes) else 1


if __name__ == "__main__":
    sys.exit(asyncio.run(main()))
