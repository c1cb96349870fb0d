"""A class opens the main page at once, and each student moves a slider every 3 s. On loopback.

Every value is new, so nothing after the first visit comes from the cache.
"""

import argparse
import os
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count

from benchmarks.harness import Server, chromium, launched, machine, report, work_out_presets
from benchmarks.recording import GESTURES, Asked, Move, record_moves, record_visit
from benchmarks.student import PERIOD, Student, Tally
from benchmarks.usage import cpu_seconds, cpu_seconds_elsewhere, megabytes

CLASS, SECONDS, GOAL = 60, 120, 300
TRIAL_SECONDS = 21
MOST_WAIT = {"phase-plane": 0.5, "extinction-map": 2}
_SEEDS = count()


@dataclass
class Lesson:
    students: int
    tally: Tally
    visit_cpu: float
    """The server's processor seconds for one first visit."""
    move_cpu: float
    visit_bytes: float
    move_bytes: float
    stolen: float
    """The cores that other programs kept busy meanwhile. Unless near 0, the run is no test."""

    @property
    def holds(self) -> bool:
        quick = all(self.tally.p95(name) <= most for name, most in MOST_WAIT.items())
        return quick and not self.tally.errors

    def __str__(self) -> str:
        waits = "".join(f"{1000 * self.tally.p95(name):14,.0f}" for name in MOST_WAIT)
        refused = self.tally.statuses.count(503)
        return (
            f"{self.students:8}{waits}{len(self.tally.statuses):10}{refused:9}"
            f"{self.tally.errors - refused:8}{1000 * self.move_cpu:15.0f}{self.stolen:11.2f}"
        )


HEADING = (
    "students  portrait p95   heatmap p95  requests  refused  failed  CPU ms a move  other CPU"
)


def teach(server: Server, visit: list[Asked], moves: list[Move], size: int, seconds: int) -> Lesson:
    tally = Tally()
    students = [Student(server.address, tally, next(_SEEDS)) for _ in range(size)]
    with ThreadPoolExecutor(size) as pool:
        before = cpu_seconds(server)
        list(pool.map(lambda student: student.visit(visit), students))
        opened, sent, began = cpu_seconds(server), sum(tally.sizes), time.perf_counter()
        elsewhere = cpu_seconds_elsewhere(server)
        list(pool.map(lambda student: student.play(moves, began, seconds), students))
    made = size * int(seconds / PERIOD)
    return Lesson(
        size,
        tally,
        visit_cpu=(opened - before) / size,
        move_cpu=(cpu_seconds(server) - opened) / made,
        visit_bytes=sent / size,
        move_bytes=(sum(tally.sizes) - sent) / made,
        stolen=(cpu_seconds_elsewhere(server) - elsewhere) / seconds,
    )


def _judge(lesson: Lesson, server: Server) -> bool:
    tally = lesson.tally
    print(HEADING, lesson, sep="\n")
    report(
        "All open the page at once: the last is done after", f"{max(tally.waits['visit']):.1f} s"
    )
    report(
        "A first visit", f"{1000 * lesson.visit_cpu:.0f} ms CPU, {lesson.visit_bytes / 1e6:.1f} MB"
    )
    report("A move", f"{1000 * lesson.move_cpu:.0f} ms CPU, {lesson.move_bytes / 1e3:.0f} kB")
    report("The server's memory", f"{megabytes(server):.0f} MB")
    report("Errors", f"{tally.errors}", "0", not tally.errors)
    for name, most in MOST_WAIT.items():
        wait = tally.p95(name)
        report(f"{name}, p95", f"{1000 * wait:,.0f} ms", f"≤ {1000 * most:,.0f} ms", wait <= most)
    return lesson.holds


def _find_limit(server: Server, visit: list[Asked], moves: list[Move]) -> None:
    """Halve the gap between a class that holds and one that does not, starting from the goal."""
    print(HEADING)
    good, bad, size = 0, GOAL + 1, GOAL
    while bad - good > 10 and good < GOAL:
        lesson = teach(server, visit, moves, size, TRIAL_SECONDS)
        print(lesson, flush=True)
        good, bad = (size, bad) if lesson.holds else (good, size)
        size = CLASS if size == GOAL else min(size * 3 // 2, (good + bad) // 2)
    found = f"{good}" if good == GOAL else f"{good}, not {bad}"
    report("The most students within the targets", found, f"{GOAL}, as a goal", good == GOAL)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=CLASS, choices=range(1, 601), metavar="N")
    parser.add_argument("--seconds", type=int, default=SECONDS, choices=range(9, 601), metavar="S")
    parser.add_argument("--gesture", choices=GESTURES, default="click")
    parser.add_argument("--limit", action="store_true", help="find the largest class that holds")
    given = parser.parse_args()
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(machine())
    work_out_presets()
    with (
        tempfile.TemporaryDirectory() as cache,
        launched(environment={"COEXIST_CACHE_DIR": cache, "COEXIST_WARM_PRESETS": "1"}) as server,
    ):
        server.wait_until_ready()
        with chromium() as browser:
            visit = record_visit(browser, server.address)
            moves = record_moves(browser, server.address, given.gesture)
        each = sum(len(move.asked) for move in moves) / len(moves)
        print(f"Recorded {len(visit)} requests for a visit, and {each:.0f} for a {given.gesture}")
        if given.limit:
            _find_limit(server, visit, moves)
            return 0
        return (
            0 if _judge(teach(server, visit, moves, given.students, given.seconds), server) else 1
        )


if __name__ == "__main__":
    sys.exit(main())
