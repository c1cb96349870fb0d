"""Who is left in the end: at the stable equilibria, and wherever else orbits are seen to go."""

from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses import outcomes
from coexist_core.custom.dynamics.steady import Steady, face_of, seeds
from coexist_core.custom.language.system import System
from coexist_core.custom.machine import orbits
from coexist_core.custom.machine.programs import Formulas
from coexist_core.numerics.arrays import Bools, Floats, Ints

ESCAPES, UNDEFINED, UNSETTLED = -1, -2, -3
"""What an orbit does if it does not end on a face."""

OUTCOMES: Final = (*outcomes.OUTCOMES, "unbounded", "some-lost", "undecided", "undefined")
_CODE = {name: code for code, name in enumerate(OUTCOMES)}

FURTHEST: Final = 1.25
NEAREST: Final = 1e-6
"""The starts that are tried, as shares of each variable's most at any equilibrium."""
_GONE, _LONG_GONE = 1e-9, 1e-200
_MOST_NANOSECONDS = 1.5e8
"""For the orbits of one scenario. A long model gets fewer steps."""


@lru_cache(maxsize=32)
def starts(size: int, effort: int) -> Floats:
    """A mixed start, each variable rare, and others. None is symmetric, as a saddle may be."""
    mixed = 0.47 * 0.83 ** np.arange(size)
    rare = np.where(np.eye(size), NEAREST, 0.93 - 0.01 * np.arange(size))
    dense = FURTHEST * 0.97 ** np.arange(size)
    shares = np.random.default_rng(2).random(((0, 1, 24)[effort], size))
    return np.vstack([mixed, rare, *[dense] * (effort > 0), FURTHEST * shares**2 + NEAREST])


def step_cost(formulas: Formulas) -> float:
    """Nanoseconds for one step of one orbit."""
    return formulas.step.nanoseconds + 8 * formulas.size + (4 if formulas.discrete else 12)


def steps(formulas: Formulas, effort: int) -> tuple[int, int]:
    """How many an orbit gets to settle, and then to show what it does."""
    first, second = (200, (400, 1600, 6000)) if formulas.discrete else (80, (240, 600, 2400))
    affordable = _MOST_NANOSECONDS / step_cost(formulas) / len(starts(formulas.size, 2))
    return first, min(second[effort], max(200, int(affordable)))


def cell_cost(formulas: Formulas, effort: int) -> float:
    """Nanoseconds, given that most orbits are not followed to the last step."""
    size = formulas.size
    newton = len(seeds(size, effort)) * 8 * (formulas.slopes.nanoseconds + 15 * size * size + 20)
    following = len(starts(size, effort)) * sum(steps(formulas, effort)) * step_cost(formulas)
    return 3000 + newton + following * (0.3 if effort == 0 else 0.8)


@dataclass(frozen=True)
class Ends:
    """Where some orbits go."""

    who: Ints
    """A face, or one of the constants above."""
    cycles: Bools
    """Whether it keeps moving there."""
    slot: Ints
    """The stable equilibrium that it ends at, or −1."""
    last: Floats
    low: Floats
    high: Floats

    def put(self, which: Ints, other: "Ends") -> None:
        for field in fields(self):
            getattr(self, field.name)[which] = getattr(other, field.name)


def _steadily(changes: Floats, least: Floats | float) -> Bools:
    """Whether three changes in a row, [orbit, 3, variable], are all large and do not tail off."""
    return np.asarray((changes > least).all(axis=1) & (changes[:, 2] >= 0.5 * changes[:, 1]))


def _judge(steady: Steady, cell: Ints, low: Floats, high: Floats) -> tuple[Ints, Bools]:
    """The `who` and `cycles` of orbits that have used up their steps."""
    scale, low = steady.scale[cell], np.minimum(low, high)
    falls, drops = (-np.diff(np.log(each + 1e-300), axis=1) for each in (high, low))
    gone = (high[:, 3] < _GONE * scale) & (falls[:, 1:].sum(axis=1) >= 0) & (drops[:, 2] >= 0)
    gone |= high[:, 2:].max(axis=1) < _LONG_GONE * scale
    fading = _steadily(falls, 0.02) & (falls[:, 2] < 2 * falls[:, 1]) & (drops > 0).all(axis=1)
    present = ~(gone | fading)
    swing, who = high - low, face_of(present)
    shared = np.minimum(high[:, 3], high[:, 2]) - np.maximum(low[:, 3], low[:, 2])
    cycles = (present & (swing[:, 3] > 2e-3 * high[:, 3]) & (shared > swing[:, 3] / 2)).any(axis=1)
    here, points = steady.faces[cell] == who[:, None], steady.points[cell]
    # A cycle goes round an equilibrium. Without one, the orbit is in a long trough or transient.
    cycles &= here.any(axis=1) & (steady.formulas.discrete | (present.sum(axis=1) > 1))
    # A slow spiral into a stable point is not a cycle.
    around = ((points >= low[:, 3:]) & (points <= high[:, 3:]) | ~present[:, None]).all(axis=2)
    shrinks = ((np.diff(swing, axis=1) < 0).all(axis=1) | ~present).all(axis=1)
    spirals = cycles & shrinks & (here & around & steady.stable[cell]).any(axis=1)
    # Without cycling it may only be passing a saddle, unless a neutral point can hold it.
    still = ((swing[:, 3] < 1e-2 * high[:, 3]) | ~present).all(axis=1)
    holds = np.where(present.all(axis=1)[:, None], steady.on_a_line[cell], steady.neutral[cell])
    rests = (still & (here & holds).any(axis=1)) | gone.all(axis=1)
    rises = np.diff(high, axis=1)
    grows = _steadily(rises, 0.01 * high[:, 1:]) & (rises[:, 2] >= 0.95 * rises[:, 1])
    grows &= (high[:, 3] > 3 * scale) & ((drops < 0).all(axis=1) | (falls < -0.7).all(axis=1))
    who = np.select([grows.any(axis=1), cycles | rests], [ESCAPES, who], UNSETTLED)
    return who, cycles & ~spirals & (who >= 0)


def ends_of(steady: Steady, cell: Ints, begin: Floats, count: int, judged: bool = True) -> Ends:
    """Follow orbits for up to `count` steps. Unless `judged`, those still going are unsettled."""
    run = orbits.follow(steady.formulas, steady.table, cell, begin, steady.bounds, count)
    who, cycles, slot = (
        np.full(len(cell), UNSETTLED),
        np.zeros(len(cell), bool),
        np.full(len(cell), -1),
    )
    going, home = run.status == orbits.GOING, run.status >= 0
    if judged and going.any():
        who[going], cycles[going] = _judge(steady, cell[going], run.low[going], run.high[going])
    slot[home] = steady.goals[cell[home], run.status[home]]
    who[home] = steady.faces[cell[home], slot[home]]
    who[run.status == orbits.ESCAPED], who[run.status == orbits.BROKEN] = ESCAPES, UNDEFINED
    return Ends(who, cycles, slot, run.end, run.low[:, 2:].min(axis=1), run.high[:, 2:].max(axis=1))


def _bits(who: Ints, counts: Bools) -> NDArray[np.uint64]:
    return np.where(counts, np.uint64(1) << np.maximum(who, 0).astype(np.uint64), np.uint64(0))


@dataclass(frozen=True, eq=False)
class Survey:
    steady: Steady
    cell: Ints
    """The cell of each orbit."""
    ends: Ends

    def _any(self, of_orbits: Any) -> Bools:
        return np.bincount(self.cell[of_orbits], minlength=len(self.steady.table)) > 0

    @cached_property
    def faces(self) -> NDArray[np.uint64]:
        """For each cell, a bit for each face on which something attracts."""
        steady, who = self.steady, self.ends.who
        bits = np.bitwise_or.reduce(_bits(steady.faces, steady.stable), axis=1)
        np.bitwise_or.at(bits, self.cell, _bits(who, who >= 0))
        return np.asarray(bits)

    @cached_property
    def cycles(self) -> Bools:
        return self._any(self.ends.cycles)

    @cached_property
    def escapes(self) -> Bools:
        return self._any(self.ends.who == ESCAPES)

    @cached_property
    def codes(self) -> Ints:
        """Positions in `OUTCOMES`. With many variables, species 1 and 2 are the first two."""
        steady, size = self.steady, self.steady.formulas.size
        on = (self.faces[:, None] >> np.arange(1 << size, dtype=np.uint64) & np.uint64(1)) > 0
        living, others = on[:, 1:].sum(axis=1), on[:, :-1].any(axis=1) | self.escapes
        together = on[:, -1] & (size > 1)
        winners = (on[:, 1:].argmax(axis=1) + 1) % 4
        lone = ("both-lost", "species1-wins", "species2-wins", "some-lost")
        broken = np.bincount(self.cell, np.where(self.ends.who == UNDEFINED, 1, -1), len(on)) > 0
        rules = {
            "undefined": broken,
            "neutral": (steady.on_a_line & (steady.faces == (1 << size) - 1)).any(axis=1),
            "contingent-coexistence": together & others,
            "coexistence": together,
            "unbounded": self.escapes & ~((size == 1) & on[:, -1]),
            "contingent-exclusion": living > 1,
            **{name: (living == 1) & (winners == i) for i, name in enumerate(lone) if i},
            "both-lost": on.any(axis=1),
        }
        return np.select(list(rules.values()), [_CODE[name] for name in rules], _CODE["undecided"])


def survey(system: System, table: Floats, effort: int, usual: Floats | None = None) -> Survey:
    """In a draft, orbits are followed only where the equilibria leave room for a cycle."""
    steady, size = Steady.find(system, table, effort, usual), len(system.variables)
    source = (steady.trends > 0).all(axis=2) & (steady.faces > 2)
    restless = ((steady.trends >= 0) & steady.turning).any(axis=2) | steady.neutral | source
    doubtful = restless.any(axis=1) | ~steady.stable.any(axis=1) | (effort > 0)
    shares, (settling, showing) = starts(size, effort), steps(system.formulas, effort)
    cell = np.repeat(np.flatnonzero(doubtful), len(shares))
    begin = (steady.scale[doubtful][:, None] * shares).reshape(-1, size)
    if not len(cell):
        return Survey(steady, cell, Ends(cell, cell > 0, cell, begin, begin, begin))
    ends = ends_of(steady, cell, begin, settling, judged=False)
    going = np.flatnonzero(ends.who == UNSETTLED)
    if len(going):
        # An orbit that is slow to settle may be heading for an equilibrium that was missed.
        more = steady.with_seeds(cell[going], ends.last[going])
        if more is not steady:
            steady, going = more, np.flatnonzero((ends.who == UNSETTLED) | (ends.slot >= 0))
        ends.put(going, ends_of(steady, cell[going], ends.last[going], showing))
    return Survey(steady, cell, ends)
