"""The live loop beside that of release 0.1.0: drags in Chromium, a frame's cost, and classes."""

import argparse
import asyncio
import math
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from io import BytesIO
from itertools import count
from pathlib import Path
from statistics import median
from urllib.parse import urlencode

import orjson
from playwright.async_api import Browser, async_playwright

from benchmarks.classroom import Class, Lesson
from benchmarks.drag import Drag, Setting, bare_rate, drag, key_latencies, plots_below
from benchmarks.harness import (
    ROOT,
    Server,
    chromium,
    fetch,
    get_all,
    launch_options,
    launched,
    machine,
)
from benchmarks.recording import record_visit
from benchmarks.usage import cpu_seconds

BASELINE = "89ab0cb"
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
_SINCE_BASELINE = {"experiment-plan"}
_seeds = count(2)


def baseline() -> Path:
    """A copy of the release in the ignored build folder, which keeps its compiled kernels."""
    folder = ROOT / "build" / BASELINE
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", BASELINE], cwd=ROOT)
        with tarfile.open(fileobj=BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


@contextmanager
def _new_server(checkout: Path) -> Iterator[Server]:
    """`coexist serve` as it comes, with nothing cached: not even the presets."""
    with (
        tempfile.TemporaryDirectory() as cache,
        launched(environment={"COEXIST_CACHE_DIR": cache}, folder=checkout) as server,
    ):
        server.wait_until_ready()
        yield server


class Table:
    def __init__(self) -> None:
        self.met = True
        print(f"{'':74}{BASELINE:>10}{'now':>10}")

    def row(
        self,
        name: str,
        old: float,
        new: float,
        *,
        least: float | None = None,
        most: float | None = None,
    ) -> None:
        met = (least is None or new >= least) and (most is None or new <= most)
        self.met &= met
        target = (
            f"≥ {least:,.4g}" if least is not None else "" if most is None else f"≤ {most:,.4g}"
        )
        verdict = target and f"target {target}: {'met' if met else 'MISSED'}"
        figures = "".join(f"{n:10,.{1 if n < 100 and n % 1 else 0}f}" for n in (old, new))
        print(f"{name:74}{figures}   {verdict}", flush=True)


async def _compare(
    table: Table,
    browser: Browser,
    servers: list[Server],
    row: str,
    page: str,
    rounds: int,
    plot: str | None = None,
    query: str = "",
) -> None:
    """The same drags on both servers, with any `plot` scrolled into view."""
    (path, slider), setting = PAGES[page], _SETTINGS[row]
    old, new = list[Drag](), list[Drag]()
    # The two take turns, so that a slow spell of the machine falls on both alike.
    for _ in range(rounds):
        for drags, server in zip((old, new), servers, strict=True):
            if drags is new or plot not in _SINCE_BASELINE:
                # Each drag has a starting value of its own, and its own cells and runs.
                link = f"{server.address}{path}?{_apart(page)}&{query}"
                drags.append(await drag(browser, link, setting, slider, plot))
    before, now = (median([d.slowest for d in each] or [math.nan]) for each in (old, new))
    five_times = page == "main" and setting == Setting() and old
    title = f"{row}, {page}: slowest plot{f' at {plot}' if plot else ''}, a second"
    table.row(title, before, now, least=max(15, 5 * before if five_times else 0))
    before, now = (max((d.final_after for d in each), default=math.nan) for each in (old, new))
    most = None if setting.phone else 1500 if setting.remote else 1000
    table.row("    release to final, ms", before, now, most=most)


async def _drags(table: Table, servers: list[Server], given: argparse.Namespace) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(**launch_options())
        for row in filter(_SETTINGS.get, given.rows):
            for page in given.pages if row != "phone" else ["main"]:
                compare = partial(_compare, table, browser, servers, row, page, given.rounds)
                if "below" not in row:
                    await compare()
                    continue
                below = await plots_below(browser, servers[-1].address + PAGES[page][0])
                for plot in sorted(below.keys() - _STILL):
                    await compare(plot, below[plot])
            if row == "phone":
                bare = [await bare_rate(browser, server.address) for server in servers]
                table.row("phone, a bare slider and one request, a second", *bare)
        if "local" in given.rows and "main" in given.pages:
            waits = [await key_latencies(browser, server.address) for server in servers]
            table.row("local, main: key press to repaint, ms", *map(median, waits), most=100)


def _apart(page: str) -> str:
    """A query that differs a little from the defaults, so that nothing of it is cached."""
    name, default = {"main": ("lambda2", 100), "self-limitation": ("lambda2", 19)}.get(
        page, ("gamma", 1)
    )
    return f"{name}={default + next(_seeds) / 1000}"


def _frame_cost(table: Table, servers: list[Server]) -> None:
    """The server's processor time for the verdict and all four drafts, as each asks for them."""
    plots, batches, frames = ("regions", "trajectories", "extinction-map"), 5, 40
    costs = [0.0, 0.0]
    for batch in range(batches + 1):
        for is_new, server in enumerate(servers):
            live = "/_live/rarity-cost"
            views = (
                fetch(f"{server.address}{live}/panels/{p}")[0] for p in ("phase-plane", *plots)
            )
            hold = [
                ("hold", f"{n}:{v}")
                for each in views
                for n, v in orjson.loads(each)["hold"].items()
            ]
            drawn = ("verdict", "phase-plane", *(plots if is_new else ()))
            targets = []
            for frame in range(frames):
                value = f"{0.08 + 0.84 * frame / frames + batch / 1000:.4f}"
                pairs = [("link", f"set=b2:{value}"), *hold, *(("draw", f"{n}:") for n in drawn)]
                targets.append(f"{live}/state?{urlencode(pairs)}")
                rest = urlencode([("link", f"v=1&b2={value}"), *hold, ("step", 0)])
                targets += [f"{live}/panels/{name}?{rest}" for name in plots if not is_new]
            before = cpu_seconds(server)
            assert {status for status, _ in get_all(server.address, targets)} == {200}
            # The first batch only warms the server up.
            costs[is_new] += bool(batch) * 1000 * (cpu_seconds(server) - before) / batches / frames
    table.row("cost, main: server's time for a frame, ms", *costs, most=costs[0] / 2)


def _classes(table: Table, checkouts: list[Path], given: argparse.Namespace) -> None:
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
        lessons: list[Lesson] = []
        for checkout in checkouts:
            with _new_server(checkout) as server:
                with chromium() as browser:
                    visit = record_visit(browser, server.address + PAGES[page][0])
                lessons.append(students.teach(server, checkout, visit))
        old, new = lessons[0], lessons[-1]
        title = f"{students.students} {row}, {page}: refused in view, or failed"
        table.row(title, old.refused + old.failed, new.refused + new.failed, most=0)
        first = "every plot in view" if gesture == "drag" else "phase portrait"
        table.row(f"    {first}, p95, ms", old.frames, new.frames, most=frames)
        table.row("    final, p95, ms", old.finals, new.finals, most=finals)
        table.row("    put off out of view", old.put_off, new.put_off)
        table.row("    server's time for a move, ms", old.move_cpu, new.move_cpu)
        table.row("    kB for a move", old.move_kb, new.move_kb)
        table.row(
            "    % of a core that other programs took", 100 * old.other_cores, 100 * new.other_cores
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="+", choices=ROWS, default=ROWS)
    parser.add_argument("--pages", nargs="+", choices=PAGES, default=list(PAGES))
    parser.add_argument("--baseline", type=Path, help=f"a checkout of {BASELINE}; else one is made")
    parser.add_argument("--rounds", type=int, default=1, choices=range(1, 10), metavar="N")
    parser.add_argument("--students", type=int, choices=range(8, 601), metavar="N")
    parser.add_argument("--seconds", type=int, default=18, choices=range(3, 601), metavar="S")
    parser.add_argument("--snap", action="store_true", help="draggers keep to the slider's steps")
    parser.add_argument("--one-by-one", action="store_true", help="students open the page in turn")
    given = parser.parse_args()
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    checkouts = [(given.baseline or baseline()).resolve(), ROOT]
    print(machine())
    table = Table()
    if set(given.rows) - {"draggers", "clickers"}:
        with _new_server(checkouts[0]) as old, _new_server(checkouts[1]) as new:
            asyncio.run(_drags(table, [old, new], given))
            if "cost" in given.rows:
                _frame_cost(table, [old, new])
    _classes(table, checkouts, given)
    return 0 if table.met else 1


if __name__ == "__main__":
    sys.exit(main())
