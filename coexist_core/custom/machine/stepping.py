"""The kernel that moves many orbits at once. In continuous time each has its own step length.

No trough is too deep. A species of one variable is followed by its logarithm, and one of several
stages is scaled up when it gets very rare. A density that an equation would take below 0 is 0.
"""

import math
from typing import Final, NamedTuple

import numpy as np

from coexist_core.custom.machine.interpreter import LANES, Code, execute, load, move
from coexist_core.custom.machine.programs import VANISHING
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled, compiled_part

GOING: Final = -1
"""It has used up its steps."""
ARRIVED: Final = -2
"""It has reached the end of its time."""
ESCAPED: Final = -3
"""It has passed the ceiling."""
BROKEN: Final = -4
"""The equations have no value where it is, or just ahead."""

DEEPEST: Final = -1e12
"""The least logarithm of a density. Below it, rounding would hide a species' growth."""
WINDOWS: Final = 3
WEIGHT, SUM, SQUARES, RISE, LOW, HIGH = range(6)
"""What is gathered of each variable in a window of steps."""

TIME, LENGTH, _E1, _E2, _SPELLS, ROWS, _REFUSALS = range(7)
_MOST_REFUSALS = 40
LOG_VANISHING = math.log(VANISHING)
LIFT = 1e20


class Space(NamedTuple):
    """Where orbits run. Arrays are indexed by cell, but for the last two."""

    table: Floats
    boxes: Floats
    """[cell, box, (low, high), variable]: the ceiling's box, then each goal's."""
    invaders: Ints
    """[cell, box]: the variables, as bits, that must be absent for a goal to hold an orbit."""
    floors: Floats
    """Below these densities, errors need not shrink in proportion."""
    longest: Floats
    """The longest step. In a longer one, rounding alone would move an orbit that is at rest."""
    weights: Floats
    """[cell, total, variable]: of the sums that the equations keep."""
    logged: Bools
    stages: Ints
    """For a stage of a species that has several: all of them, as bits."""


class Weather(NamedTuple):
    """Orbit k meets the noise of run k, round and round."""

    normals: Singles
    """[spell, (E1, E2), run]"""
    spell: float
    r: float
    tau: float


class State(NamedTuple):
    cell: Ints
    place: Floats
    """The densities, or their logarithms where those are followed."""
    depth: Floats
    """The logarithm of the factor by which a stage has been scaled up."""
    totals: Floats
    clock: Floats
    status: Ints
    stopped: Ints


CALM = Weather(np.empty((0, 2, 0), np.float32), 1.0, 0.0, 0.0)


@compiled_part
def _begin_step(
    m: Floats, lane: int, job: int, clock: Floats, weather: Weather, until: float, gap: float
) -> None:
    """Put in the weather and the step's length. Their rows follow the densities, as in `m`."""
    normals, spell, r, tau = weather
    time, begun = clock[job, TIME], int(clock[job, _SPELLS])
    if len(normals):
        if time >= begun * spell * (1 - 1e-12) and begun < len(normals):
            run, kept = job % normals.shape[2], tau if begun else 0.0
            z1, z2, fresh = normals[begun, 0, run], normals[begun, 1, run], math.sqrt(1 - kept**2)
            clock[job, _E1] = kept * clock[job, _E1] + fresh * z1
            clock[job, _E2] = kept * clock[job, _E2] + fresh * (r * z1 + math.sqrt(1 - r * r) * z2)
            clock[job, _SPELLS] = begun = begun + 1
        until = min(until, begun * spell)
    m[0, lane] = min(clock[job, LENGTH], gap, until - time)
    m[1, lane], m[2, lane] = clock[job, _E1], clock[job, _E2]


@compiled_part
def _sum_of(place: Floats, job: int, stages: int) -> float:
    total = 0.0
    for i in range(place.shape[1]):
        total += place[job, i] if stages >> i & 1 else 0.0
    return total


@compiled_part
def _error(m: Floats, outputs: Code, lane: int, job: int, space: Space, state: State) -> float:
    """The step's largest relative error; NaN or ∞ if the equations had no value."""
    size, worst = len(space.logged), 0.0
    for i in range(size):
        old, new, allowed = m[i, lane], m[outputs[i], lane], 1.0
        if not new < math.inf:
            return math.inf
        if len(outputs) == size:
            continue
        if space.logged[i]:
            allowed += max(LOG_VANISHING - new, 0.0)
        elif space.stages[i]:
            allowed = max(old, abs(new), 1e-9 * _sum_of(state.place, job, space.stages[i]), 1e-300)
        else:
            allowed = max(old, abs(new), space.floors[state.cell[job], i])
        error = abs(m[outputs[size + i], lane]) / allowed
        if not error < math.inf:
            return math.inf
        worst = max(worst, error)
    return worst


@compiled_part
def _restore_totals(job: int, space: Space, state: State) -> None:
    """Steps in logarithms do not quite keep a sum, and some equations make any slip grow."""
    place, home = state.place, state.cell[job]
    for k in range(state.totals.shape[1]):
        gap, whole = state.totals[job, k], 0.0
        for i in range(place.shape[1]):
            density = math.exp(place[job, i]) if space.logged[i] else place[job, i]
            gap -= space.weights[home, k, i] * density
            whole += abs(space.weights[home, k, i]) * density
        for i in range(place.shape[1] if abs(gap) < 0.1 * whole else 0):
            change = np.sign(space.weights[home, k, i]) * gap / whole
            place[job, i] += math.log1p(change) if space.logged[i] else change * place[job, i]


@compiled_part
def _rescale_stages(job: int, stages: Ints, state: State) -> None:
    for first in range(len(stages)):
        if stages[first] & -stages[first] == 1 << first:
            total = _sum_of(state.place, job, stages[first])
            rises = total > VANISHING * LIFT and state.depth[job, first] > 0
            factor = LIFT if 0 < total < VANISHING / LIFT else 1 / LIFT if rises else 1.0
            for i in range(len(stages) if factor != 1 else 0):
                if stages[first] >> i & 1:
                    state.place[job, i] *= factor
                    state.depth[job, i] += math.log(factor)


@compiled_part
def _level(job: int, i: int, stages: Ints, state: State) -> float:
    """A species' log density, with its stages summed. For any other variable, its density."""
    if stages[i]:
        return math.log(_sum_of(state.place, job, stages[i]) + 1e-300) - float(state.depth[job, i])
    return float(max(state.place[job, i], DEEPEST))


@compiled_part
def _status(job: int, space: Space, state: State) -> int:
    place, home, boxes, present = state.place, state.cell[job], space.boxes, 0
    for i in range(place.shape[1]):
        if place[job, i] > boxes[home, 0, 1, i]:
            return ESCAPED
        present |= (place[job, i] > (-math.inf if space.logged[i] else 0.0)) << i
    for goal in range(1, boxes.shape[1]):
        inside = not space.invaders[home, goal] & present
        for i in range(place.shape[1]):
            inside &= boxes[home, goal, 0, i] <= place[job, i] <= boxes[home, goal, 1, i]
        if inside:
            return goal - 1
    return GOING


@compiled
def advance(
    code: Code,
    outputs: Code,
    m: Floats,
    space: Space,
    state: State,
    weather: Weather,
    steps: tuple[int, int, int],
    limits: tuple[float, float, float],
    pace: Floats,
    windows: Floats,
    record: Floats,
) -> None:
    """`steps` is the first of this call, the end of this call, and the end of them all."""
    tolerance, until, gap = limits
    place, clock, logged, stages = state.place, state.clock, space.logged, space.stages
    size, room = len(logged), record.shape[1]
    flows, jobs, before = len(outputs) > size, np.empty(LANES, np.int64), np.empty(size)
    after_densities, now = m[size:], size + 3 + space.table.shape[1]
    for first in range(0, len(place), LANES):
        lanes = 0
        for job in range(first, min(first + LANES, len(place))):
            if state.status[job] == GOING:
                load(m, lanes, place[job], space.table[state.cell[job]])
                jobs[lanes], lanes = job, lanes + 1
        for step in range(steps[0], steps[1]):
            if not lanes:
                break
            for lane in range(lanes):
                _begin_step(after_densities, lane, jobs[lane], clock, weather, until, gap)
                m[now, lane] = clock[jobs[lane], TIME]
            execute(code, m, lanes)
            # A weight that fades at both ends makes a mean over a few turns of a cycle precise.
            window, through = divmod(WINDOWS * (step + 0.5) / steps[2], 1.0)
            window, weight = int(window), (through * (1 - through)) ** 4
            for lane in range(lanes - 1, -1, -1):
                job, length, end = jobs[lane], m[outputs[-1], lane] if flows else 1.0, GOING
                error = _error(m, outputs, lane, job, space, state) / tolerance
                for i in range(len(pace)):
                    old, new = m[i, lane], m[outputs[i], lane]
                    moved = math.exp(new) - math.exp(old) if logged[i] else new - old
                    error = max(error, (moved * pace[i]) ** 4)
                if flows:
                    factor = min(max(0.85 / math.sqrt(math.sqrt(error)), 0.1), 5.0)
                    was_cut_short = factor > 1 and length * factor < clock[job, LENGTH]
                    if not was_cut_short:
                        clock[job, LENGTH] = min(length * factor, space.longest[state.cell[job]])
                if error > 1:
                    clock[job, _REFUSALS] += 1
                    end = GOING if flows and clock[job, _REFUSALS] < _MOST_REFUSALS else BROKEN
                else:
                    time = clock[job, TIME] = clock[job, TIME] + length
                    clock[job, _REFUSALS] = 0
                    for i in range(size if len(windows) else 0):
                        before[i] = _level(job, i, stages, state)
                    for i in range(size):
                        old, new = place[job, i], m[outputs[i], lane]
                        if logged[i]:
                            stops = new == -math.inf < old
                            place[job, i] = max(new, DEEPEST) if new > -math.inf else new
                        else:
                            stops = new < 0 and (old == 0 or not flows)
                            place[job, i] = max(new, 0.0)
                        state.stopped[job] |= stops << i
                    _restore_totals(job, space, state)
                    _rescale_stages(job, stages, state)
                    for i in range(size):
                        m[i, lane] = place[job, i]
                    for i in range(size if len(windows) else 0):
                        level = _level(job, i, stages, state)
                        middle, share = (level + before[i]) / 2, weight * length
                        windows[job, window, i, WEIGHT] += share
                        windows[job, window, i, SUM] += share * middle
                        windows[job, window, i, SQUARES] += share * (level**2 + before[i] ** 2) / 2
                        windows[job, window, i, RISE] += weight * (level - before[i])
                        windows[job, window, i, LOW] = min(windows[job, window, i, LOW], m[i, lane])
                        windows[job, window, i, HIGH] = max(
                            windows[job, window, i, HIGH], m[i, lane]
                        )
                    end = _status(job, space, state)
                    end = ARRIVED if end == GOING and time >= until * (1 - 1e-13) else end
                    # With a time limit, a record is spread evenly over the time.
                    kept = int(clock[job, ROWS])
                    if room and (until == math.inf or time * room >= until * kept or end != GOING):
                        record[job, min(kept, room - 1), 0] = time
                        for i in range(size):
                            record[job, min(kept, room - 1), i + 1] = place[job, i]
                        clock[job, ROWS] += 1
                if end != GOING:
                    state.status[job] = end
                    lanes -= 1
                    move(m, now, lanes, lane)
                    jobs[lane] = jobs[lanes]
