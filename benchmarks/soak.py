"""One worker serves every page, and then 10,000 distinct requests. On loopback."""

import random
import re
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import Browser

from benchmarks.harness import COEXIST, Server, chromium, get_all, launched, machine, report
from benchmarks.recording import Asked, Track, record_visit
from benchmarks.usage import megabytes
from coexist_core import MODELS
from coexist_core.schema.links import read_query

REQUESTS, PARTS, LANES = 10_000, 10, 4
MOST_MEGABYTES, CACHE_MEGABYTES, MOST_GROWTH = 512, 64, 1.05
Page = tuple[list[Asked], list[Track]]
"""A model page's live requests, and its sliders."""


@contextmanager
def watched(server: Server) -> Iterator[list[float]]:
    """The server's memory, ten times a second."""
    samples, done = [megabytes(server)], threading.Event()

    def watch() -> None:
        while not done.wait(0.1):
            samples.append(megabytes(server))

    with ThreadPoolExecutor(1) as pool:
        watching = pool.submit(watch)
        try:
            yield samples
        finally:
            done.set()
        watching.result()


def _links(browser: Browser, address: str, selector: str) -> list[str]:
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(address)
        page.wait_for_selector(selector, state="attached")
        return list(dict.fromkeys(page.locator(selector).evaluate_all("a => a.map(b => b.href)")))


def visit_every_page(browser: Browser, address: str) -> tuple[int, list[Page]]:
    """How many pages there are, and those of the models."""
    tabs = _links(browser, address, "nav.tabs a")
    lessons = _links(browser, f"{address}/lessons", "main a[href*='/lessons/']")
    visits = {link: record_visit(browser, link) for link in tabs + lessons}
    return len(visits), [
        (
            [each for each in visits[link].asked if re.search("/state$|/panels/", each.path)],
            visits[link].sliders,
        )
        for link in tabs
        if any(each.path.endswith("/state") for each in visits[link].asked)
    ]


def distinct_requests(pages: list[Page]) -> Iterator[str]:
    """A page's first request for each panel, with one slider at a new value each time."""
    chance = random.Random(1)
    while True:
        live, sliders = chance.choice(pages)
        # Not those that may take whole numbers only, and so would repeat themselves.
        track = chance.choice([each for each in sliders if each.step < 1])
        link = f"{track.name}={track.value(chance.random())}"
        # A value that breaks a rule between two parameters never gets as far as the panels.
        if read_query(MODELS[live[0].path.split("/")[2]].schema, link)[1]:
            continue
        for asked in {each.path: each for each in reversed(live)}.values():
            pairs = [(n, link if n == "link" else text) for n, text in asked.pairs if n != "idle"]
            yield f"{asked.path}?{urlencode(pairs)}"


def _send(address: str, targets: list[str]) -> Counter[int]:
    with ThreadPoolExecutor(LANES) as pool:
        lanes = pool.map(lambda first: get_all(address, targets[first::LANES]), range(LANES))
        return Counter(status for lane in lanes for status, _ in lane)


def _levels_off(name: str, sizes: list[float]) -> bool:
    growth = max(sizes[PARTS // 2 :]) / max(sizes[: PARTS // 2])
    title = f"{name}: peak of the second half over the first's"
    return report(title, f"{growth:.3f}×", f"≤ {MOST_GROWTH}×", growth <= MOST_GROWTH)


def main() -> int:
    print(machine())
    statuses, memory, stored = Counter[int](), list[float](), list[float]()
    with tempfile.TemporaryDirectory() as cache:
        settings = {"COEXIST_CACHE_DIR": cache, "COEXIST_CACHE_MB": str(CACHE_MEGABYTES)}
        with launched((*COEXIST, "--workers", "1"), environment=settings) as server:
            server.wait_until_ready()
            with watched(server) as opening, chromium() as browser:
                visited, pages = visit_every_page(browser, server.address)
            print(f"At the start {opening[0]:.0f} MB\nrequests  seconds  peak MB  cache MB")
            requests, began = distinct_requests(pages), time.perf_counter()
            for _ in range(PARTS):
                with watched(server) as samples:
                    statuses += _send(server.address, list(islice(requests, REQUESTS // PARTS)))
                memory.append(max(samples))
                stored.append(sum(file.stat().st_size for file in Path(cache).iterdir()) / 1e6)
                sent, seconds = statuses.total(), time.perf_counter() - began
                print(f"{sent:8}{seconds:9.0f}{memory[-1]:9.0f}{stored[-1]:10.1f}", flush=True)
    peaks = {
        f"Peak memory over all {visited} pages, nothing cached": (max(opening), MOST_MEGABYTES),
        f"Peak memory over {REQUESTS:,} requests": (max(memory), MOST_MEGABYTES),
        "Peak size of the cache": (max(stored), CACHE_MEGABYTES),
    }
    met = [
        *(report(n, f"{mb:.0f} MB", f"≤ {most} MB", mb <= most) for n, (mb, most) in peaks.items()),
        _levels_off("Memory", memory),
        _levels_off("Cache", stored),
        report(
            f"Errors, by status {dict(statuses)}",
            f"{statuses.total() - statuses[200]}",
            "0",
            set(statuses) == {200},
        ),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
