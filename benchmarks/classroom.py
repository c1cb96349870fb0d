"""A class opens a page at once, and each student then moves a slider every 3 s. On loopback.

The sliders on show are shared out among the students, who each keep to their own. students.js
plays them with the page's own loop.
"""

import json
import math
import random
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import playwright

from benchmarks.harness import Server, process_of
from benchmarks.recording import Track, Visit
from benchmarks.usage import cpu_seconds, machine_seconds

PERIOD = 3.0
GRACE = 4.0
"""Seconds after the last release, past which a picture counts as never having come."""
POINTER_MOVES = {"click": 5, "drag": 31}
"""At 60 a second. A click lands on the track, and a drag takes the thumb there."""
_NODE = next((Path(playwright.__file__).parent / "driver").glob("node*"))


def p95(waits: list[float | None]) -> float:
    ordered = sorted(math.inf if wait is None else wait for wait in waits)
    return ordered[math.ceil(0.95 * len(ordered)) - 1]


@dataclass
class Lesson:
    frames: float
    """The p95 of the milliseconds from a move of the pointer to pictures of that value or later."""
    finals: float
    """The same from a release until all in view is final."""
    refused: int
    """Requests for something in view that got 503."""
    put_off: int
    """Those for something out of view that were turned away."""
    failed: int
    move_cpu: float
    """The server's processor milliseconds for one gesture."""
    move_kb: float
    other_cores: float
    """What other programs kept busy meanwhile. Unless near 0, the run is no test."""


@dataclass(frozen=True)
class Class:
    students: int
    gesture: str
    seconds: float
    snap: bool = False
    """Whether values keep to the slider's steps, and so recur. Otherwise none is met twice."""
    one_by_one: bool = False
    """Whether they open the page in turn, so that none expects a crowd when all begin to move."""

    def _text(self, track: Track, share: float) -> str:
        if self.snap or (track.step >= 1 and not track.log):
            steps = (track.high - track.low) / track.step
            return f"{track.value(round(share * steps) / steps):.{2 if track.log else 9}g}"
        return f"{track.value(share):.9g}"

    def _gestures(self, track: Track, seed: int) -> list[dict[str, Any]]:
        chance, count = random.Random(seed), POINTER_MOVES[self.gesture]
        offset, start, gestures = chance.uniform(0, PERIOD), chance.random(), []
        for number in range(int(self.seconds / PERIOD)):
            end = chance.random()
            along = [1 if self.gesture == "click" else (i + 1) / count for i in range(count)]
            values = [self._text(track, start + share * (end - start)) for share in along]
            gestures.append({"at": offset + number * PERIOD, "name": track.name, "values": values})
            start = end
        return gestures

    def teach(self, server: Server, visit: Visit) -> Lesson:
        first = next(asked for asked in visit.asked if asked.path.endswith("/state"))
        plots = [panel["id"] for panel in visit.panels if panel["hasPlot"] and panel["inView"]]
        gestures = [
            self._gestures(visit.sliders[seed % len(visit.sliders)], seed)
            for seed in range(self.students)
        ]
        plan = {
            "address": server.address,
            "model": first.path.split("/")[2],
            "version": dict(first.pairs).get("v"),
            "visit": [
                {"path": f"{asked.path}?{asked.query}", "body": asked.body and asked.body.decode()}
                for asked in visit.asked
                if "/_live/" not in asked.path
            ],
            "panels": visit.panels,
            "timed": plots if self.gesture == "drag" else plots[:1],
            "gestures": gestures,
            "grace": GRACE,
            "oneByOne": self.one_by_one,
        }
        words = [str(_NODE), "--no-warnings", str(Path(__file__).with_name("students.js"))]
        with process_of(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as node:
            assert node.stdin
            assert node.stdout
            with node.stdin, node.stdout:
                node.stdin.write(json.dumps(plan).encode() + b"\n")
                node.stdin.flush()
                opened = json.loads(node.stdout.readline())
                before, whole, began = cpu_seconds(server), machine_seconds(), time.perf_counter()
                tally = json.loads(node.stdout.readline())
        used, moves = cpu_seconds(server) - before, sum(map(len, gestures))
        others = machine_seconds() - whole - used - tally["own_seconds"] + opened["own_seconds"]
        return Lesson(
            p95(tally["frames"]),
            p95(tally["finals"]),
            refused=opened["refused"] + tally["refused"],
            put_off=tally["put_off"],
            failed=opened["failed"] + tally["failed"],
            move_cpu=1000 * used / moves,
            move_kb=tally["bytes"] / moves / 1000,
            other_cores=max(0, others) / (time.perf_counter() - began),
        )
