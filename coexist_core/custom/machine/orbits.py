"""Follows many orbits at once, without noise. In continuous time each has its own step length.

A density that an equation would take below 0 is 0.
"""

import math
from dataclasses import dataclass
from typing import Final

import numpy as np

from coexist_core.custom.machine.interpreter import LANES, Code, execute, load, move
from coexist_core.custom.machine.programs import Formulas
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled

GOING: Final = -1
"""It has used up its steps."""
ARRIVED: Final = -2
"""It has reached the end of its time."""
ESCAPED: Final = -3
"""It has passed the ceiling."""
BROKEN: Final = -4
"""The equations have no value where it is, or just ahead."""

QUARTERS: Final = 4
_FLOOR = 1e-280
"""Rounding alone never takes a density to 0."""
_MOST_REFUSALS = 40


@compiled
def _follow(
    code: Code,
    outputs: Code,
    m: Floats,
    table: Floats,
    cell: Ints,
    bounds: Floats,
    limits: tuple[int, float, float, float],
    pace: Floats,
    state: Floats,
    status: Ints,
    extremes: Floats,
    record: Floats,
) -> None:
    steps, tolerance, until, gap = limits
    size = state.shape[1] - 1
    flows, jobs = len(outputs) > size, np.empty((LANES, 3), np.int64)
    for first in range(0, len(state), LANES):
        lanes = min(LANES, len(state) - first)
        for lane in range(lanes):
            jobs[lane, 0], jobs[lane, 1], jobs[lane, 2] = first + lane, 0, 0
            load(m, lane, state[first + lane, 1:], table[cell[first + lane]])
            m[size, lane] = min(0.1, gap) if flows else 1.0
        for step in range(steps):
            execute(code, m, lanes)
            quarter = QUARTERS * step // steps
            for lane in range(lanes - 1, -1, -1):
                job, length, error, total = jobs[lane, 0], m[size, lane], 0.0, 0.0
                home, end = cell[job], GOING
                for i in range(size):
                    new = m[outputs[i], lane]
                    total += new if flows else max(new, -1.0)
                    error = max(error, abs(new - m[i, lane]) * pace[i])
                if flows:
                    error = max(error * error * error * error, m[outputs[size], lane] / tolerance)
                    error = error if abs(total) + m[outputs[size], lane] < math.inf else math.inf
                    factor = min(max(0.85 / math.sqrt(math.sqrt(error)), 0.1), 5.0)
                    m[size, lane] = min(length * factor, gap)
                if not total < math.inf or (flows and error > 1):
                    jobs[lane, 1] += 1
                    end = GOING if flows and jobs[lane, 1] < _MOST_REFUSALS else BROKEN
                else:
                    time = state[job, 0] + length
                    m[size, lane] = min(m[size, lane], until - time) if flows else 1.0
                    jobs[lane, 1], state[job, 0] = 0, time
                    end = ARRIVED if time >= until * (1 - 1e-14) else GOING
                    for i in range(size):
                        new = m[outputs[i], lane]
                        new = max(new, _FLOOR) if new > 0 else 0.0
                        state[job, i + 1] = m[i, lane] = new
                        extremes[job, 0, quarter, i] = min(extremes[job, 0, quarter, i], new)
                        extremes[job, 1, quarter, i] = max(extremes[job, 1, quarter, i], new)
                        end = ESCAPED if new > bounds[home, 0, 1, i] else end
                    for goal in range(1, bounds.shape[1]):
                        inside = True
                        for i in range(size):
                            x = m[i, lane]
                            inside &= bounds[home, goal, 0, i] <= x <= bounds[home, goal, 1, i]
                        end = goal - 1 if inside else end
                    # With a time limit, a record is spread evenly over the time.
                    kept, room = jobs[lane, 2], record.shape[1]
                    due = until == math.inf or time * room >= until * kept or end != GOING
                    if room and due:
                        for i in range(size + 1):
                            record[job, min(kept, room - 1), i] = state[job, i]
                        jobs[lane, 2] += 1
                if end != GOING:
                    status[job] = end
                    lanes -= 1
                    move(m, size + 3 + table.shape[1], lanes, lane)
                    for k in range(3):
                        jobs[lane, k] = jobs[lanes, k]
            if not lanes:
                break


@dataclass(frozen=True)
class Orbits:
    status: Ints
    """The goal that each has reached, or one of the constants above."""
    time: Floats
    end: Floats
    low: Floats
    """[orbit, quarter of the steps, variable]"""
    high: Floats
    paths: list[Floats]
    """Rows of the time and the densities, from the start on."""


def follow(
    formulas: Formulas,
    table: Floats,
    cell: Ints,
    starts: Floats,
    bounds: Floats,
    steps: int,
    *,
    tolerance: float = 1e-5,
    until: float = math.inf,
    stride: Floats | None = None,
    rows: int = 0,
) -> Orbits:
    """`bounds` is [cell, box, (low, high), variable]: the ceiling's box, then each goal's.

    In continuous time no step moves further than `stride`. Up to `rows` rows of each are recorded.
    """
    count, size = starts.shape
    program, state = formulas.step, np.column_stack([np.zeros(count), starts])
    record, status = np.full((count, rows, size + 1), np.nan), np.full(count, GOING)
    extremes = np.zeros((count, 2, QUARTERS, size))
    extremes[:, 0] = np.inf
    beginnings = state.copy() if rows else state[:0]
    _follow(
        *(program.code, program.outputs, program.registers(min(count, LANES)), table, cell, bounds),
        (steps, tolerance, float(until), min(until / max(rows, 1), 1e30)),
        np.zeros(size) if stride is None else 1 / stride,
        *(state, status, extremes, record),
    )
    paths = [
        np.vstack([start, path[~np.isnan(path[:, 0])]])
        for start, path in zip(beginnings, record, strict=False)
    ]
    return Orbits(status, state[:, 0], state[:, 1:], extremes[:, 0], extremes[:, 1], paths)
