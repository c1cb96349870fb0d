"""A class opens the main page at once, and each student moves a slider every 3 s. On loopback.

The sliders on show are shared out among the students, who each keep to their own. With
--wander, each moves any slider, to a value between its steps, so that nothing is ever cached.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from benchmarks.harness import Server, chromium, launched, machine, report, work_out_presets
from benchmarks.recording import GESTURES, Asked, Move, record_moves, record_visit
from benchmarks.student import PERIOD, Student, Tally
from benchmarks.usage import cpu_seconds, cpu_seconds_elsewhere, megabytes

CLASS, SECONDS, GOAL = 60, 120, 300
TRIAL_SECONDS = 21
MOST_WAIT = {"phase-plane": 0.5, "extinction-map": 2}
HEADING = "students  portrait p95   heatmap p95  refused  failed  cached  CPU ms a move  other CPU"


@dataclass
class Lesson:
    students: int
    tally: Tally
    visit_cpu: float
    """The server's processor seconds for one first visit."""
    move_cpu: float
    visit_bytes: float
    move_bytes: float
    megabytes: float
    stolen: float
    """The cores that other programs kept busy meanwhile. Unless near 0, the run is no test."""

    @property
    def holds(self) -> bool:
        quick = all(self.tally.p95(name) <= most for name, most in MOST_WAIT.items())
        return quick and not self.tally.errors

    def __str__(self) -> str:
        tally = self.tally
        waits = "".join(f"{1000 * tally.p95(name):14,.0f}" for name in MOST_WAIT)
        refused, cached = tally.statuses.count(503), sum(tally.cached) / max(1, len(tally.cached))
        return (
            f"{self.students:8}{waits}{refused:9}{tally.errors - refused:8}{cached:8.0%}"
            f"{1000 * self.move_cpu:15.0f}{self.stolen:11.2f}"
        )


@contextmanager
def _new_server() -> Iterator[Server]:
    """`coexist serve` as it comes, with its presets and nothing else in the cache."""
    with (
        tempfile.TemporaryDirectory() as cache,
        launched(environment={"COEXIST_CACHE_DIR": cache, "COEXIST_WARM_PRESETS": "1"}) as server,
    ):
        server.wait_until_ready()
        yield server


@dataclass
class Teacher:
    visit: list[Asked]
    moves: list[Move]
    wander: bool

    def teach(self, size: int, seconds: int) -> Lesson:
        tally, made = Tally(), size * int(seconds / PERIOD)
        with _new_server() as server, ThreadPoolExecutor(size) as pool:
            students = [
                Student(server.address, tally, seed, snap=not self.wander) for seed in range(size)
            ]
            before = cpu_seconds(server)
            list(pool.map(lambda student: student.visit(self.visit), students))
            opened, sent = cpu_seconds(server), sum(tally.sizes)
            tally.cached.clear()
            elsewhere, began = cpu_seconds_elsewhere(server), time.perf_counter()

            def play(number: int) -> None:
                own = [self.moves[number % len(self.moves)]]
                students[number].play(self.moves if self.wander else own, began, seconds)

            list(pool.map(play, range(size)))
            return Lesson(
                size,
                tally,
                visit_cpu=(opened - before) / size,
                move_cpu=(cpu_seconds(server) - opened) / made,
                visit_bytes=sent / size,
                move_bytes=(sum(tally.sizes) - sent) / made,
                megabytes=megabytes(server),
                stolen=(cpu_seconds_elsewhere(server) - elsewhere) / seconds,
            )


def _judge(lesson: Lesson) -> bool:
    tally = lesson.tally
    print(HEADING, lesson, sep="\n")
    report("All open the page at once: the last is done in", f"{max(tally.waits['visit']):.1f} s")
    report("A first visit", f"{1e3 * lesson.visit_cpu:.0f} ms, {lesson.visit_bytes / 1e6:.1f} MB")
    report("A move", f"{1e3 * lesson.move_cpu:.0f} ms, {lesson.move_bytes / 1e3:.0f} kB")
    report("The server's memory at the end", f"{lesson.megabytes:.0f} MB")
    report(f"Errors in {len(tally.statuses):,} requests", f"{tally.errors}", "0", not tally.errors)
    for name, most in MOST_WAIT.items():
        wait = tally.p95(name)
        report(f"{name}, p95", f"{1000 * wait:,.0f} ms", f"≤ {1000 * most:,.0f} ms", wait <= most)
    return lesson.holds


def _find_limit(teacher: Teacher) -> None:
    """Try the goal, and then close in on the largest class that holds."""
    print(HEADING)
    good, bad, size = 0, GOAL + 1, GOAL
    while bad - good > 10 and good < GOAL:
        lesson = teacher.teach(size, TRIAL_SECONDS)
        print(lesson, flush=True)
        good, bad = (size, bad) if lesson.holds else (good, size)
        nearer = min(size * 4 // 3, (good + bad) // 2) if good else size * 2 // 3
        size = CLASS if size == GOAL else nearer
    found = f"{good}" if good == GOAL else f"{good}, not {bad}"
    report("The most students within the targets", found, f"{GOAL}, as a goal", good == GOAL)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=CLASS, choices=range(8, 601), metavar="N")
    parser.add_argument("--seconds", type=int, default=SECONDS, choices=range(9, 601), metavar="S")
    parser.add_argument("--gesture", choices=GESTURES, default="click")
    parser.add_argument("--wander", action="store_true", help="the worst case")
    parser.add_argument("--limit", action="store_true", help="find the largest class that holds")
    given = parser.parse_args()
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(machine())
    work_out_presets()
    with _new_server() as server, chromium() as browser:
        visit = record_visit(browser, server.address)
        moves = record_moves(browser, server.address, given.gesture)
    each = sum(len(move.asked) for move in moves) / len(moves)
    print(f"Recorded {len(visit)} requests for a visit, and {each:.1f} for a {given.gesture}")
    teacher = Teacher(visit, moves, given.wander)
    if given.limit:
        _find_limit(teacher)
        return 0
    return 0 if _judge(teacher.teach(given.students, given.seconds)) else 1


if __name__ == "__main__":
    sys.exit(main())
