"""Newton's method on the growth rates per head, from many seeds at once.

A density that is 0 in a seed stays 0, so each seed searches one face of the space of densities.
"""

import math
from typing import Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.custom.machine.interpreter import (
    CALL_NANOSECONDS,
    LANES,
    Code,
    execute,
    load,
    move,
)
from coexist_core.custom.machine.programs import Formulas
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled, compiled_part

MOST_STEPS: Final = 40
_CLOSE = 1e-9
_SAME = 1e-5
"""Two roots that differ by less than this share are one."""
_SINGULAR = _FELT = 1e-7
_MOST_LEAPS = 12
"""A seed is given up after this many tenfold changes, which lead to a face or to infinity."""


@compiled_part
def _solve(system: Floats, size: int, step: Floats) -> float:
    """Gaussian elimination that leaves out what a line of roots leaves open.

    The rows are already scaled. Returns the largest residual that no step can remove.
    """
    rank, left = 0, 0.0
    for j in range(size):
        step[j] = 0.0
        for i in range(size):
            step[j] = max(step[j], abs(system[i, j]))
    for j in range(size):
        best = rank
        for i in range(rank, size):
            if abs(system[i, j]) > abs(system[best, j]):
                best = i
        if abs(system[best, j]) > _SINGULAR * step[j]:
            for k in range(size + 1):
                system[rank, k], system[best, k] = system[best, k], system[rank, k]
            for i in range(size):
                if i != rank:
                    factor = system[i, j] / system[rank, j]
                    for k in range(j, size + 1):
                        system[i, k] -= factor * system[rank, k]
            step[j] = rank
            rank += 1
        else:
            step[j] = -1.0
    for j in range(size):
        row = int(step[j])
        step[j] = system[row, size] / system[row, j] if row >= 0 else 0.0
    for i in range(rank, size):
        left = max(left, abs(system[i, size]))
    return left


@compiled_part
def _keep(m: Floats, lane: int, known: Floats) -> None:
    """Put a lane's root in the first free slot, unless it is known already."""
    for slot in range(len(known)):
        free, same = math.isnan(known[slot, 0]), True
        for i in range(known.shape[1]):
            if free:
                known[slot, i] = m[i, lane]
            same &= abs(known[slot, i] - m[i, lane]) <= _SAME * m[i, lane]
        if same:
            return


@compiled_part
def _impose(system: Floats, m: Floats, lane: int, totals: Floats) -> float:
    """Put each total in place of the equation of its largest part, which the others then imply.

    Returns the largest residual of the equations left out; ∞ if a total has no part here.
    """
    size, replaced, residual = len(system), 0, 0.0
    for k in range(len(totals)):
        row, largest, whole, gap = -1, 0.0, 0.0, totals[k, size]
        for i in range(size):
            part = totals[k, i] * m[i, lane]
            whole, gap = whole + abs(part), gap - part
            if abs(part) > largest and not replaced >> i & 1:
                row, largest = i, abs(part)
        if row < 0:
            residual = residual if abs(gap) <= _CLOSE * whole else math.inf
            continue
        replaced, residual = replaced | 1 << row, max(residual, abs(system[row, size]))
        for i in range(size):
            system[row, i] = totals[k, i] * m[i, lane] / whole
        system[row, size] = gap / whole
    return residual


@compiled_part
def _common_leap(m: Floats, lane: int, step: Floats) -> float:
    """The step that all who are present share, if it is far too long to take; otherwise 0.

    Where growth depends almost only on ratios, cutting each step short would never correct those.
    """
    low, high = math.inf, -math.inf
    for i in range(len(step)):
        if m[i, lane] > 0:
            low, high = min(low, step[i]), max(high, step[i])
    middle = (low + high) / 2
    return middle if abs(middle) > 10 and high - low < 0.1 * abs(middle) else 0.0


@compiled
def _search(
    code: Code,
    outputs: Code,
    m: Floats,
    table: Floats,
    totals: Floats,
    cell: Ints,
    seeds: Floats,
    roots: Floats,
    most_growth: float,
) -> None:
    size = seeds.shape[1]
    system, step = np.empty((size, size + 1)), np.empty(size)
    jobs, leaps = np.empty(LANES, np.int64), np.empty(LANES, np.int64)
    for first in range(0, len(seeds), LANES):
        lanes = min(LANES, len(seeds) - first)
        for lane in range(lanes):
            jobs[lane], leaps[lane] = cell[first + lane] << size, 0
            load(m, lane, seeds[first + lane], table[cell[first + lane]])
            for i in range(size):
                jobs[lane] += (m[i, lane] > 0) << i
        for _ in range(MOST_STEPS):
            execute(code, m, lanes)
            for lane in range(lanes - 1, -1, -1):
                usable, is_still = True, True
                for i in range(size):
                    growth, present, largest = m[outputs[i], lane], m[i, lane] > 0, 1e-300
                    for j in range(size):
                        slope = m[outputs[size * (j + 1) + i], lane]
                        system[i, j] = slope if present and m[j, lane] > 0 else 0.0
                        largest += abs(system[i, j])
                    system[i, size] = -growth if present else 0.0
                    is_still &= abs(system[i, size]) < most_growth
                    for j in range(size + 1):
                        system[i, j] *= 1 / largest
                    # An absent variable that is supplied from outside does not stay absent.
                    usable &= largest + (abs(growth) if present else growth) < math.inf
                left_out = _impose(system, m, lane, totals[jobs[lane] >> size])
                # Beside a face, a density too small to have any effect passes for a root.
                felt, here = 0, 0
                for j in range(size):
                    effect = 0.0
                    for i in range(size):
                        effect += abs(system[i, j])
                    felt, here = felt + (effect > _FELT), here + (m[j, lane] > 0)
                left, moved = _solve(system, size, step), 0.0
                common = _common_leap(m, lane, step)
                for i in range(size):
                    moved += abs(step[i])
                    m[i, lane] *= min(max(1 + step[i], 0.1), 10.0)
                    if common:
                        m[i, lane] *= math.exp(min(max(step[i] - common, -1.0), 1.0))
                    usable &= m[i, lane] < 1e40
                leaps[lane] += moved > 9
                is_root = is_still and moved < _CLOSE and left < _CLOSE and left_out < _SAME
                if usable and is_root and (felt == here or not felt):
                    _keep(m, lane, roots[jobs[lane]])
                if not (usable and moved >= _CLOSE and leaps[lane] < _MOST_LEAPS):
                    lanes -= 1
                    move(m, size + 3 + table.shape[1], lanes, lane)
                    jobs[lane], leaps[lane] = jobs[lanes], leaps[lanes]
            if not lanes:
                break


def search(
    formulas: Formulas, table: Floats, totals: Floats, cell: Ints, seeds: Floats, roots: Floats
) -> None:
    """Add what the seeds lead to, to `roots`: [cell, face, slot, variable], with NaN in free slots.

    Bit i of a face's number says whether variable i is present. `totals` is [cell, total]: each
    variable's weight in a sum that the roots must have, and then that sum.
    """
    program, roots = formulas.slopes, roots.reshape(-1, *roots.shape[2:])
    machine = program.code, program.outputs, program.registers(LANES)
    at_once = int(CALL_NANOSECONDS / MOST_STEPS / (program.nanoseconds + 100)) + 1
    # Where a map's growth is very steep, a tiny step would be taken for the last one.
    most_growth = 1e-3 if formulas.discrete else math.inf
    for first in deadline.pausing(range(0, len(seeds), at_once)):
        part = slice(first, first + at_once)
        _search(*machine, table, totals, cell[part], seeds[part], roots, most_growth)
