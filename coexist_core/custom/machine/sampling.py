"""Orbits read at given times, with their slopes against the parameters and the start.

An orbit runs beside copies of itself, each with one value nudged. All take the same steps, so that
their differences are smooth whatever the tolerance.
"""

import math
from typing import Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.custom.machine.interpreter import CALL_NANOSECONDS, LANES, Code, execute, move
from coexist_core.custom.machine.orbits import step_cost
from coexist_core.custom.machine.programs import Formulas
from coexist_core.custom.machine.stepping import DEEPEST, LOG_VANISHING
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.numerics.compiling import compiled, compiled_part

NUDGE: Final = 1e-6
_STEPS_A_TIME, _SPARE_STEPS = 25, 400
_JOB, _TIME, _LENGTH, _NEXT, _STEPS = range(5)
_HIGHEST = 200.0


@compiled_part
def _error(m: Floats, outputs: Code, lane: int, logged: Bools, floors: Floats) -> float:
    """The step's largest relative error, or infinity if the equations had no value."""
    size, worst = len(logged), 0.0
    for i in range(size):
        new = m[outputs[i], lane]
        if not new < (_HIGHEST if logged[i] else 1e100):
            return math.inf
        if len(outputs) > size:
            allowed = (
                1 + max(LOG_VANISHING - new, 0.0) if logged[i] else max(m[i, lane], new, floors[i])
            )
            error = abs(m[outputs[size + i], lane]) / allowed
            worst = max(worst, error) if error < math.inf else math.inf
    return worst


@compiled
def _sample(
    code: Code,
    outputs: Code,
    m: Floats,
    logged: Bools,
    floors: Floats,
    tables: Floats,
    starts: Floats,
    times: Floats,
    limits: tuple[float, float],
    found: Floats,
) -> None:
    """Each slot of `copies` lanes runs one case and culture, and then takes the next."""
    (tolerance, most_steps), size, copies = limits, len(logged), found.shape[4]
    cultures, flows, now = len(times), len(outputs) > size, size + 3 + tables.shape[2]
    slots, busy, waiting = np.empty((LANES // copies, 5)), 0, 0
    after = np.empty(size)
    while True:
        while busy < len(slots) and waiting < len(tables) * cultures:
            case, culture = divmod(waiting, cultures)
            for copy in range(copies):
                lane, row = busy * copies + copy, copy if copy < tables.shape[1] else 0
                for i in range(size):
                    start = starts[case, culture, i] + NUDGE * (copy == tables.shape[1] + i)
                    m[i, lane] = start if logged[i] else math.exp(start)
                for i in range(tables.shape[2]):
                    m[size + 3 + i, lane] = tables[case, row, i]
            slots[busy, _JOB], slots[busy, _TIME] = waiting, times[culture, 0]
            slots[busy, _LENGTH], slots[busy, _NEXT], slots[busy, _STEPS] = math.inf, 0, 0
            busy, waiting = busy + 1, waiting + 1
        ended = False
        for slot in range(busy - 1, -1, -1):
            (case, culture), at = divmod(int(slots[slot, _JOB]), cultures), int(slots[slot, _NEXT])
            time, first = slots[slot, _TIME], slot * copies
            while at < times.shape[1] and time >= times[culture, at] * (1 - 1e-12):
                for i in range(size):
                    for copy in range(copies):
                        place = m[i, first + copy]
                        found[case, culture, at, i, copy] = place if logged[i] else math.log(place)
                at += 1
            slots[slot, _NEXT] = at
            if at < times.shape[1] and slots[slot, _STEPS] < most_steps:
                for lane in range(first, first + copies):
                    m[size, lane] = min(slots[slot, _LENGTH], times[culture, at] - time)
                    m[now, lane] = time
                continue
            busy, ended = busy - 1, True
            for column in range(5):
                slots[slot, column] = slots[busy, column]
            for copy in range(copies):
                move(m, now + 1, busy * copies + copy, first + copy)
        if not (busy or ended):
            return
        execute(code, m, busy * copies)
        for slot in range(busy):
            first = slot * copies
            error, length = _error(m, outputs, first, logged, floors) / tolerance, 1.0
            slots[slot, _STEPS] += 1
            if flows:
                length = m[outputs[-1], first]
                factor = min(max(0.85 / math.sqrt(math.sqrt(error)), 0.1), 5.0)
                if factor < 1 or length * factor > slots[slot, _LENGTH]:
                    slots[slot, _LENGTH] = length * factor
            if error > 1:
                slots[slot, _STEPS] += 4 if flows else most_steps
                continue
            slots[slot, _TIME] += length
            for lane in range(first, first + copies):
                for i in range(size):  # An output may be another variable's own row.
                    after[i] = m[outputs[i], lane]
                for i in range(size):
                    least = 0.0 if not logged[i] else DEEPEST if after[i] > -math.inf else after[i]
                    m[i, lane] = max(after[i], least)


def sample(
    formulas: Formulas,
    tables: Floats,
    starts: Floats,
    times: Floats,
    floors: Floats,
    *,
    tolerance: float,
    nudge_starts: bool = False,
) -> Floats:
    """[case, culture, time, variable, copy]: log densities, and NaN once an orbit has broken down.

    `tables` is [case, copy, parameter], `starts` [case, culture, variable] in logarithms, and
    `times` [culture, time], from each start on. With `nudge_starts`, there is a further copy for
    each variable. Below its floor, a density's errors need not shrink in proportion.
    """
    program, size = formulas.step, formulas.size
    copies, logged = (
        tables.shape[1] + size * nudge_starts,
        np.isin(np.arange(size), formulas.logged),
    )
    found = np.full((len(tables), *times.shape, size, copies), np.nan)
    steps = (
        np.ptp(times, axis=1).max() + 1
        if formulas.discrete
        else _STEPS_A_TIME * times.shape[1] + _SPARE_STEPS
    )
    each = max(1, int(10 * CALL_NANOSECONDS / (step_cost(formulas) * copies * len(times) * steps)))
    machine = program.code, program.outputs, program.registers(LANES), logged, floors
    tables, starts, times = (np.array(given, float, order="C") for given in (tables, starts, times))
    for first in deadline.pausing(range(0, len(tables), each)):
        some = slice(first, first + each)
        _sample(*machine, tables[some], starts[some], times, (tolerance, float(steps)), found[some])
    return found
