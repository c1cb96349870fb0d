"""All that attracts in one cell, as a list."""

from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.invasion_graph import as_mask
from coexist_core.custom.dynamics import endings, forced
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine.orbits import Orbits
from coexist_core.numerics.arrays import Bools, Floats, Ints

_LONGEST_PERIOD = 64
_NUDGE = 1e-8
_APART = 1e-2
"""In chaos, a nudge grows past this. On a cycle with deep troughs, the steps' errors reach 1e-3."""


@dataclass(frozen=True)
class Attractor:
    """Variables are counted from 1."""

    kind: str
    """point, neutral (a point that nothing returns to), cycle, chaos, heteroclinic (a ring of
    takeovers whose troughs deepen for ever), noisy (a state that noise keeps moving), forced
    (one that the time keeps moving), unbounded or undefined."""
    present: tuple[int, ...]
    """The variables that persist."""
    starts: int
    """How many of the starts that were tried lead here."""
    low: tuple[float, ...] = ()
    high: tuple[float, ...] = ()
    period: int = 0
    """Of a cycle that repeats exactly: in years of a map, or in turns of any forcing."""
    stopped: tuple[int, ...] = ()
    """The variables that the equations would take below 0, here or on the way."""
    unsteady: tuple[int, ...] = ()
    """The variables that take turns in a ring, or that grow without bound."""


def numbered(bits: int) -> tuple[int, ...]:
    return tuple(i + 1 for i in range(int(bits).bit_length()) if bits >> i & 1)


def heteroclinic(faces: Ints, starts: int) -> Attractor:
    """From the variables of each community in the ring, as bits."""
    always, ever = np.bitwise_and.reduce(faces), np.bitwise_or.reduce(faces)
    return Attractor("heteroclinic", numbered(always), starts, unsteady=numbered(ever & ~always))


def _motion(steady: Steady, logs: Floats, face: int, repeats: bool) -> tuple[str, int]:
    """Whether an orbit that keeps moving is a cycle or chaos, and its period if it has one."""
    present, discrete = [i - 1 for i in numbered(face)], steady.formulas.discrete
    if not discrete and (repeats or len(present) < 3):
        return "cycle", 0
    twins = logs + np.array([[0], [_NUDGE]]) * np.cos(np.arange(len(logs)))
    pair = Orbits.begin(steady.formulas, steady.open_space, np.zeros(2, np.int64), twins)
    if discrete:
        path = (
            pair.follow(3000).only(np.array([0])).paths(_LONGEST_PERIOD, _LONGEST_PERIOD)[0][:, 1:]
        )
        back = (np.abs(path[1:] - path[0])[:, present] <= 1e-6 * path[0, present]).all(axis=1)
        if back.any():
            return "cycle", int(back.argmax()) + 1
        apart = np.abs(np.diff(pair.logs[:, present], axis=0)).max()
    else:
        steps = endings.rounds(steady.formulas, 2)[-1]
        until = pair.only(np.array([0])).follow(steps).time[0]
        pair.follow(4 * steps, until, tolerance=1e-6)
        has_arrived = pair.time.min() > 0.999999 * until
        apart = np.abs(np.diff(pair.logs[:, present], axis=0)).max() * has_arrived
    return "chaos" if apart > _APART else "cycle", 0


def _forced(steady: Steady, logs: Floats, face: int, starts: int) -> Attractor:
    logs = np.where(as_mask(face, len(logs)), logs, -np.inf)
    ends = forced.extremes(steady, np.zeros(1, np.int64), logs[None])
    low, high = (tuple(each[0].tolist()) for each in ends)
    if np.allclose(low, high, rtol=1e-6, atol=0):
        return Attractor("point", numbered(face), starts, low, low)
    turns = forced.turns_to_repeat(steady, logs)
    return Attractor("forced", numbered(face), starts, low, high, turns)


def _moving(steady: Steady, logs: Floats, face: int, starts: int, repeats: bool) -> Attractor:
    """A cycle or chaos, with its extremes from a stretch of its own."""
    if steady.formulas.forced:
        return _forced(steady, logs, face, starts)
    kind, period = _motion(steady, logs, face, repeats)
    orbit = Orbits.begin(steady.formulas, steady.open_space, np.zeros(1, np.int64), logs[None])
    steps = endings.rounds(steady.formulas, 2)[1] * (1 if repeats else 3)
    path = orbit.paths(steps, steps, tolerance=1e-5)[0][:, 1:]
    path = path * [face >> i & 1 for i in range(len(logs))]
    low, high = (tuple(each.tolist()) for each in (path.min(axis=0), path.max(axis=0)))
    return Attractor(kind, numbered(face), starts, low, high, period, numbered(orbit.stopped[0]))


def attractors_of(survey: Survey) -> tuple[Attractor, ...]:
    """The fullest first. One that the invasion rates show is listed even if no start led to it."""
    steady, ends, edges, found = survey.steady, survey.ends, survey.edges, []

    def stopped(orbits: Bools, face: int) -> int:
        return int(np.bitwise_or.reduce(ends.stopped[orbits], initial=0)) & ~face

    left = ends.who >= 0
    for slot in np.flatnonzero(steady.stable[0]):
        face, place = steady.faces[0, slot], tuple(steady.points[0, slot].tolist())
        here = (ends.slot == slot) | (left & (ends.who == face) & (ends.slot < 0) & ~ends.cycles)
        held = numbered(stopped(here, face) | steady.stopped[0, slot])
        found.append(Attractor("point", numbered(face), int(here.sum()), place, place, 0, held))
        left &= ~here
    for face in np.unique(ends.who[left & ~ends.cycles]).tolist():
        here = left & ~ends.cycles & (ends.who == face)
        mask = [face >> i & 1 for i in range(steady.formulas.size)]
        place = tuple((ends.last[here][0] * mask).tolist())
        kind, held = "neutral" if face else "point", numbered(stopped(here, face))
        found.append(Attractor(kind, numbered(face), int(here.sum()), place, place, 0, held))
    cycling = {
        int(edges.communities.faces[0, slot]): (edges.communities.logs[0, slot], False)
        for slot in np.flatnonzero(edges.resisting[0])
    }
    for orbit in np.flatnonzero(ends.cycles)[::-1]:
        cycling[int(ends.who[orbit])] = ends.logs[orbit], bool(ends.repeats[orbit])
    for face, (logs, repeats) in cycling.items():
        count = int((ends.cycles & (ends.who == face)).sum())
        found.append(_moving(steady, logs, face, count, repeats))
    found.sort(key=lambda each: (-len(each.present), each.present))
    if survey.rings[0]:
        count = int((ends.who == endings.RING).sum())
        found.append(heteroclinic(edges.communities.faces[edges.ring], count))
    if (escaped := ends.who == endings.ESCAPES).any():
        first = int((ends.logs[escaped][0] - np.log(steady.scale[0])).argmax())
        found.append(Attractor("unbounded", (), int(escaped.sum()), unsteady=(first + 1,)))
    if count := int((ends.who == endings.UNDEFINED).sum()):
        found.append(Attractor("undefined", (), count))
    return tuple(found)
