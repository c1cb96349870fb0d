"""The live loop: drags in Chromium, a frame's cost, and classes."""

import argparse
import asyncio
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import count
from statistics import mean, median
from urllib.parse import urlencode

import orjson
from playwright.async_api import Browser, async_playwright

from benchmarks.classroom import Class
from benchmarks.drag import Setting, bare_rate, drag, key_latencies, plots_below
from benchmarks.harness import (
    Server,
    chromium,
    fetch,
    get_all,
    launch_options,
    launched,
    machine,
    report,
)
from benchmarks.recording import record_visit
from benchmarks.usage import cpu_seconds

_SETTINGS = {
    "local": Setting(),
    "remote": Setting(remote=True),
    "phone": Setting(phone=True),
    "below": Setting(),
    "remote-below": Setting(remote=True),
}
ROWS = (*_SETTINGS, "cost", "draggers", "clickers")
PAGES = {
    "main": ("/", "b2"),
    "self-limitation": ("/self-limitation", "alpha21"),
    "mortality": ("/mortality", "delta"),
    "community": ("/community", "d"),
}
"""Each with a slider that changes every plot but the `_STILL` ones."""
_STILL = {"field-cases", "paper-distributions"}
_seeds = count(2)


@contextmanager
def _new_server() -> Iterator[Server]:
    """`coexist serve` as it comes, with nothing cached: not even the presets."""
    with (
        tempfile.TemporaryDirectory() as cache,
        launched(environment={"COEXIST_CACHE_DIR": cache}) as server,
    ):
        server.wait_until_ready()
        yield server


class Table:
    met = True

    def row(
        self, name: str, value: float, *, least: float | None = None, most: float | None = None
    ) -> None:
        met = (least is None or value >= least) and (most is None or value <= most)
        target = f"≥ {least:,}" if least is not None else "" if most is None else f"≤ {most:,}"
        self.met &= report(name, f"{value:,.{1 if value < 100 and value % 1 else 0}f}", target, met)


async def _drag(
    table: Table,
    browser: Browser,
    server: Server,
    row: str,
    page: str,
    rounds: int,
    plot: str | None = None,
    query: str = "",
) -> None:
    """With any `plot` scrolled into view."""
    (path, slider), setting = PAGES[page], _SETTINGS[row]
    # Each drag has a starting value of its own, and its own cells and runs.
    links = [f"{server.address}{path}?{_apart(page)}&{query}" for _ in range(rounds)]
    drags = [await drag(browser, link, setting, slider, plot) for link in links]
    title = f"{row}, {page}: slowest plot{f' at {plot}' if plot else ''}, a second"
    table.row(title, median(each.slowest for each in drags), least=15)
    most = None if setting.phone else 1500 if setting.remote else 1000
    table.row("    release to final, ms", max(each.final_after for each in drags), most=most)


async def _drags(table: Table, server: Server, given: argparse.Namespace) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(**launch_options())
        for row in filter(_SETTINGS.get, given.rows):
            for page in given.pages if row != "phone" else ["main"]:
                measure = partial(_drag, table, browser, server, row, page, given.rounds)
                if "below" not in row:
                    await measure()
                    continue
                below = await plots_below(browser, server.address + PAGES[page][0])
                for plot in sorted(below.keys() - _STILL):
                    await measure(plot, below[plot])
            if row == "phone":
                bare = await bare_rate(browser, server.address)
                table.row("phone, a bare slider and one request, a second", bare)
        if "local" in given.rows and "main" in given.pages:
            waits = await key_latencies(browser, server.address)
            table.row("local, main: key press to repaint, ms", median(waits), most=100)


def _apart(page: str) -> str:
    """A query that differs a little from the defaults, so that nothing of it is cached."""
    name, default = {"main": ("lambda2", 100), "self-limitation": ("lambda2", 19)}.get(
        page, ("gamma", 1)
    )
    return f"{name}={default + next(_seeds) / 1000}"


def _frame_cost(table: Table, server: Server) -> None:
    """The server's processor time for the verdict and all four drafts."""
    plots = ("phase-plane", "regions", "trajectories", "extinction-map")
    live, frames, costs = "/_live/rarity-cost", 40, []
    views = (orjson.loads(fetch(f"{server.address}{live}/panels/{p}")[0]) for p in plots)
    pairs = [("hold", f"{name}:{end}") for view in views for name, end in view["hold"].items()]
    pairs += [("draw", f"{name}:") for name in ("verdict", *plots)]
    for batch in range(6):
        links = (f"set=b2:{0.08 + 0.84 * n / frames + batch / 1000:.4f}" for n in range(frames))
        targets = [f"{live}/state?{urlencode([('link', link), *pairs])}" for link in links]
        before = cpu_seconds(server)
        assert {status for status, _ in get_all(server.address, targets)} == {200}
        costs.append(1000 * (cpu_seconds(server) - before) / frames)
    # The first batch only warms the server up.
    table.row("cost, main: server's time for a frame, ms", mean(costs[1:]))


def _classes(table: Table, given: argparse.Namespace) -> None:
    classes = [("draggers", page, 60, "drag", 300, 3000) for page in given.pages]
    for row, page, size, gesture, frames, finals in [
        *classes,
        ("clickers", "main", 100, "click", 500, 2000),
    ]:
        if row not in given.rows:
            continue
        # Those who click are held to the slider's steps, as they were when their limits were set.
        snap = given.snap or gesture == "click"
        students = Class(given.students or size, gesture, given.seconds, snap, given.one_by_one)
        with _new_server() as server:
            with chromium() as browser:
                visit = record_visit(browser, server.address + PAGES[page][0])
            lesson = students.teach(server, visit)
        title = f"{students.students} {row}, {page}: refused in view, or failed"
        table.row(title, lesson.refused + lesson.failed, most=0)
        first = "every plot in view" if gesture == "drag" else "phase portrait"
        table.row(f"    {first}, p95, ms", lesson.frames, most=frames)
        table.row("    final, p95, ms", lesson.finals, most=finals)
        table.row("    put off out of view", lesson.put_off)
        table.row("    server's time for a move, ms", lesson.move_cpu)
        table.row("    kB for a move", lesson.move_kb)
        table.row("    % of a core that other programs took", 100 * lesson.other_cores)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS)
    parser.add_argument("--pages", nargs="+", choices=PAGES, default=list(PAGES))
    parser.add_argument("--rounds", type=int, default=1, choices=range(1, 10), metavar="N")
    parser.add_argument("--students", type=int, choices=range(8, 601), metavar="N")
    parser.add_argument("--seconds", type=int, default=18, choices=range(3, 601), metavar="S")
    parser.add_argument("--snap", action="store_true", help="draggers keep to the slider's steps")
    parser.add_argument("--one-by-one", action="store_true", help="students open the page in turn")
    given = parser.parse_args()
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(machine())
    table = Table()
    if set(given.rows) - {"draggers", "clickers"}:
        with _new_server() as server:
            asyncio.run(_drags(table, server, given))
            if "cost" in given.rows:
                _frame_cost(table, server)
    _classes(table, given)
    return 0 if table.met else 1


if __name__ == "__main__":
    sys.exit(main())
