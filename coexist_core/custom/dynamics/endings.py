"""Where orbits go: to a stable point, out of bounds, or on to something that keeps them moving."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.custom.dynamics.outcomes import Faces
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine import stepping
from coexist_core.custom.machine.orbits import Orbits, step_cost
from coexist_core.custom.machine.programs import Formulas
from coexist_core.numerics.arrays import Bools, Floats, Ints

ESCAPES, UNDEFINED, UNSETTLED, RING = -1, -2, -3, -4
"""What an orbit does if it does not end with a set of variables."""

_ROUNDS: Final = {
    False: ((48, 192), (48, 192, 768), (96, 384, 1536, 6144)),
    True: ((120, 360), (120, 360, 1440), (240, 720, 2880, 8640)),
}
"""The steps of each round, for flows and for maps, at each effort."""
_MOST_NANOSECONDS = 8e6
"""For one orbit. A long model gets fewer rounds."""
_REPEATS = 5e-3
"""The most that a cycle's mean or width may drift between windows, as a share of its width."""
_WANDERS = 0.5
"""The same for chaos."""


def rounds(formulas: Formulas, effort: int) -> tuple[int, ...]:
    every, affordable = _ROUNDS[formulas.discrete][effort], _MOST_NANOSECONDS / step_cost(formulas)
    return (*every[:2], *(steps for steps in every[2:] if steps <= affordable))


@dataclass(frozen=True)
class Ends:
    who: Ints
    """The variables that are left, as bits, or one of the constants above."""
    slot: Ints
    """The stable equilibrium that it ends at, or −1."""
    cycles: Bools
    """Whether it keeps moving."""
    repeats: Bools
    """Whether it was seen to go round the same cycle."""
    lingers: Bools
    """Whether it is unsettled, but moves as if something held it."""
    stopped: Ints
    """The variables, as bits, that were stopped at 0 on the way."""
    logs: Floats
    """Of the last densities."""
    low: Floats
    high: Floats

    @classmethod
    def unsettled(cls, count: int, size: int) -> "Ends":
        return cls(
            who=np.full(count, UNSETTLED),
            slot=np.full(count, -1),
            cycles=np.zeros(count, bool),
            repeats=np.zeros(count, bool),
            lingers=np.zeros(count, bool),
            stopped=np.zeros(count, int),
            logs=np.zeros((count, size)),
            low=np.zeros((count, size)),
            high=np.zeros((count, size)),
        )

    @property
    def last(self) -> Floats:
        return np.asarray(np.exp(self.logs.clip(max=700)))

    def put(self, which: Ints, other: "Ends") -> None:
        for field in fields(self):
            getattr(self, field.name)[which] = getattr(other, field.name)


@dataclass(frozen=True)
class Foresight:
    """What the equilibria and the invasion rates say of each orbit, before it is followed."""

    must_persist: Bools
    """Every edge repels it. So it keeps all its species, unless it grows without bound."""
    has_rivals: Bools
    """Some attractor is known that it could go to. Another needs stronger evidence."""
    near_ring: Bools
    """One of those is a heteroclinic cycle."""
    resisting: Faces
    """The sets of variables that cycle, or wander in chaos, and keep the other species out."""

    def only(self, which: Ints) -> "Foresight":
        return Foresight(*(getattr(self, field.name)[which] for field in fields(self)))


@dataclass(frozen=True, eq=False)
class _Watched:
    """Orbits over the three windows of one round. Arrays are [orbit, window, variable]."""

    steady: Steady
    orbits: Orbits
    gathered: Floats

    def _mean_of(self, what: int) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(self.gathered[..., what] / self.gathered[..., stepping.WEIGHT])

    @cached_property
    def low(self) -> Floats:
        return self.orbits.densities(self.gathered[..., stepping.LOW])

    @cached_property
    def high(self) -> Floats:
        return self.orbits.densities(self.gathered[..., stepping.HIGH])

    @cached_property
    def level(self) -> Floats:
        """The mean over time: of a species' log density, or of another variable's density."""
        return self._mean_of(stepping.SUM)

    @cached_property
    def rate(self) -> Floats:
        """At which the level changes."""
        return self._mean_of(stepping.RISE)

    @cached_property
    def falls(self) -> Bools:
        """[orbit, variable]"""
        space, level = self.orbits.space, self.level
        sinks = (self.rate[:, 1:] < 0).all(axis=1) & (level[:, 2] < level[:, 1] - 1e-3)
        sunk = self.orbits.logs <= stepping.DEEPEST
        return np.where(space.logged | (space.stages > 0), sinks | sunk, level[:, 2] < level[:, 1])

    @cached_property
    def gone(self) -> Bools:
        """[orbit, variable]: too rare to matter, and not on its way back."""
        rarity = self.high[:, 2] / self.steady.least[self.orbits.cell]
        with np.errstate(invalid="ignore"):
            rises = self.level[:, 2] > self.level[:, 1] + 1e-3
            rises |= self.orbits.space.logged & (self.rate[:, 2] > 0)
        return np.asarray(((rarity < 1e-4) & self.falls) | ((rarity < 1e-9) & ~rises))

    @cached_property
    def fades(self) -> Bools:
        """[orbit, variable]: gone, or falling from window to window with no sign of stopping."""
        with np.errstate(all="ignore"):
            drops = np.log(self.high[:, :-1] / self.high[:, 1:])
        steadily = (drops > 0.02).all(axis=1) & (drops[:, 1] > drops[:, 0] / 2)
        return np.asarray(self.gone | (steadily & self.falls))

    @cached_property
    def moves(self) -> Bools:
        """[orbit, variable]"""
        top = self.high[:, 1:].max(axis=1)
        return np.asarray(~self.gone & ~(top - self.low[:, 1:].min(axis=1) <= 2e-3 * top))

    @cached_property
    def drift(self) -> Floats:
        """[orbit, from one window to the next, (mean, width), variable], in widths."""
        with np.errstate(all="ignore"):
            width = np.sqrt((self._mean_of(stepping.SQUARES) - self.level**2).clip(0))
            changes = np.diff(self.level, axis=1) / width[:, 1:], np.diff(np.log(width), axis=1)
        drift = np.nan_to_num(np.stack(changes, axis=2), nan=1e9, posinf=1e9, neginf=-1e9)
        return np.where(self.moves[:, None, None], drift, 0)

    @cached_property
    def has_trend(self) -> Bools:
        before, after = self.drift[:, 0], self.drift[:, 1]
        alike = (before * after > 0) & (np.abs(after) > np.abs(before) / 2)
        alike &= np.abs(before) > np.abs(after) / 2
        return np.asarray((alike & (np.abs(after) > _REPEATS)).any(axis=(1, 2)))

    @cached_property
    def grows(self) -> Bools:
        """Whether some density is past every equilibrium, and rises no slower than before."""
        high, low, scale = self.high, self.low, self.steady.scale[self.orbits.cell]
        with np.errstate(all="ignore"):
            rises = np.diff(high, axis=1)
            steadily = (rises > 0.01 * high[:, 1:]).all(axis=1) & (rises[:, 1] > 0.95 * rises[:, 0])
            lifts = (np.diff(low, axis=1) > 0).all(axis=1) | (rises > high[:, :-1]).all(axis=1)
        return np.asarray((steadily & lifts & (high[:, 2] > 3 * scale)).any(axis=1))

    def has(self, kind: Bools, who: Ints) -> Bools:
        """Whether there is an equilibrium of some kind with just these variables present."""
        cell = self.orbits.cell
        return np.asarray((kind[cell] & (self.steady.faces[cell] == who[:, None])).any(axis=1))


def _judge(seen: _Watched, known: Foresight, effort: int, is_last: bool, hurry: bool) -> Ends:
    """For orbits that have reached no goal. With `hurry`, a cycle's shape is of no interest."""
    steady, orbits, cell = seen.steady, seen.orbits, seen.orbits.cell
    discrete, who, moving = steady.formulas.discrete, as_bits(~seen.gone), seen.moves.any(axis=1)
    settles, flat = steady.resident_trend < 0, steady.resident_trend == 0
    drift = np.abs(seen.drift).max(axis=(1, 2, 3))
    is_deep = (seen.gathered[..., stepping.LOW].min(axis=1) < -1e7) & ~seen.gone
    # Most cycles go round an equilibrium. Without one, the orbit is likely in a long trough or
    # transient, unless it has nowhere else to go, as with two consumers of one cycling resource.
    cornered = is_last & ~known.has_rivals & (known.must_persist | (drift < _REPEATS))
    circles = moving & (seen.has(steady.found, who) | cornered) & ~is_deep.any(axis=1)
    circles &= discrete | (seen.moves.sum(axis=1) > 1)
    repeats = circles & (drift < np.where(known.near_ring, _REPEATS / 10, _REPEATS))
    lingers = circles & (drift < _WANDERS)
    chaos = lingers & ~seen.has_trend & (discrete | (seen.moves.sum(axis=1) > 2) & (effort == 2))
    unopposed = lingers & (~known.has_rivals | (effort == 0)) & ~known.near_ring
    widening = seen.drift[:, :, 1].min(axis=1).max(axis=1)
    unopposed &= widening <= 0.02
    cycles = (repeats & (is_last | ~known.near_ring)) | (is_last & (chaos | unopposed))

    # Round a stable point, only an orbit that fails to shrink as a spiral would is on a cycle.
    has_point = seen.has(settles, who)
    here = settles[cell] & (steady.faces[cell] == who[:, None])
    slowest = np.where(here, -steady.resident_growth[cell], np.inf).min(axis=1)
    shrinkage = -seen.drift[:, 1, 1].min(axis=1)
    with np.errstate(all="ignore"):
        expected = slowest * orbits.time / 4
    cycles &= ~has_point | (is_last & (repeats | chaos) & (shrinkage + _REPEATS < expected / 5))
    spirals = is_last & has_point & lingers & ~cycles & (shrinkage > 0)

    # Still, it may only be passing a saddle, unless a neutral point can hold it.
    rests = ~moving & (seen.has(flat | steady.neutral | steady.stable, who) | (who == 0))
    fading = as_bits(~seen.fades)
    fades = is_last & (fading != who) & seen.has(steady.neutral | steady.stable, fading)
    fades &= ~known.must_persist

    calm = (seen.high[:, 1:].max(axis=1) < 1e3 * steady.scale[cell]).all(axis=1) & ~seen.grows
    everyone = as_bits(orbits.logs > -np.inf)
    inside = steady.communities[cell] == steady.cells.structure.community(everyone)[:, None]
    held = known.must_persist & calm & inside.any(axis=1)
    home = np.where(inside.any(axis=1), (inside * steady.faces[cell]).max(axis=1), everyone)
    restless = ~seen.has(settles | (flat & ~steady.restless), home)
    # One orbit of a cell is enough to show what its cycle looks like.
    leads = np.append(True, cell[1:] != cell[:-1]) & (not hurry)
    held &= is_last | (restless & (~leads | (chaos & (drift > 10 * _REPEATS))))

    sunk = ((seen.low.min(axis=1) < 1e-30 * steady.scale[cell]) & ~seen.gone).any(axis=1)
    sunk |= seen.gone.any(axis=1) | (is_last & ~known.has_rivals)
    # Beside a resident in chaos, an invader that is on its way out still has long spells of growth.
    common = as_bits(seen.high[:, 1:].max(axis=1) > 1e-9 * steady.least[cell])
    kept_out = is_last & (common > 0) & known.resisting[np.arange(len(cell)), common]
    rules = [
        (kept_out, common, True),
        (cycles & (~known.must_persist | (who == home)), who, True),
        (is_last & seen.grows, ESCAPES, False),
        (rests | spirals, who, False),
        (held, home, restless),
        (fades, fading, False),
        (known.near_ring & sunk, RING, False),
    ]
    cases, ends, moves = zip(*rules, strict=True)
    return Ends(
        who=np.select(cases, ends, UNSETTLED),
        slot=np.full(len(cell), -1),
        cycles=np.select(cases, moves, False),
        repeats=repeats,
        lingers=lingers & ~np.any(cases, axis=0),
        stopped=orbits.stopped,
        logs=orbits.logs,
        low=seen.low[:, 1:].min(axis=1),
        high=seen.high[:, 1:].max(axis=1),
    )


def _note_arrivals(ends: Ends, which: Ints, orbits: Orbits, steady: Steady, slots: Ints) -> None:
    status, cell = orbits.status, orbits.cell
    ends.logs[which], ends.stopped[which] = orbits.logs, orbits.stopped
    home = status >= 0
    ends.slot[which[home]] = slot = slots[cell[home], status[home]]
    ends.who[which[home]] = steady.faces[cell[home], slot]
    ends.who[which[status == stepping.BROKEN]] = UNDEFINED
    # A frequency passes 1 only by rounding.
    kinds = steady.cells.structure
    slipped = (orbits.end[:, kinds.mask(*kinds.frequencies)] > 1).any(axis=1)
    ends.who[which[(status == stepping.ESCAPED) & ~slipped]] = ESCAPES


def _only_points_attract(steady: Steady, known: Foresight, cell: Ints) -> bool:
    """As far as is known. An orbit that has not reached one yet then only needs more steps."""
    may_circle = (steady.restless | steady.neutral)[cell].any() or known.near_ring.any()
    return bool(steady.stable[cell].any(axis=1).all() and not may_circle)


def follow_to_ends(
    steady: Steady,
    cell: Ints,
    starts: Floats,
    known: Foresight,
    effort: int,
    *,
    hurry: bool = False,
    on_edges: bool = False,
    search: bool = True,
) -> tuple[Steady, Ends]:
    """In ever longer rounds, until each is decided. `on_edges` is for orbits that lack species.

    With `search`, the equilibria that slow orbits lead to are added to those in `steady`.
    """
    ends, which = Ends.unsettled(*starts.shape), np.arange(len(cell))
    if not len(cell):
        return steady, ends
    space, slots = steady.resident_goals if on_edges else steady.stable_goals
    orbits, lengths = steady.cells.orbits(space, cell, starts), rounds(steady.formulas, effort)
    for number, steps in enumerate(lengths, start=1):
        gathered = orbits.watch(steps)
        _note_arrivals(ends, which, orbits, steady, slots)
        going = np.flatnonzero(orbits.status == stepping.GOING)
        if not len(going):
            break
        orbits, which = orbits.only(going), which[going]
        if number == 1 and _only_points_attract(steady, known.only(which), orbits.cell):
            continue
        seen = _Watched(steady, orbits, gathered[going])
        more = steady.with_seeds(orbits.cell, orbits.end * ~seen.gone) if search else steady
        if more is not steady:
            # The slots have moved.
            arrived = np.flatnonzero(ends.slot >= 0)
            was = steady.points[cell[arrived], ends.slot[arrived], None]
            ends.slot[arrived] = (more.points[cell[arrived]] == was).all(axis=2).argmax(axis=1)
            steady, seen = more, _Watched(more, orbits, gathered[going])
            space, slots = steady.resident_goals if on_edges else steady.stable_goals
        ends.put(which, _judge(seen, known.only(which), effort, number == len(lengths), hurry))
        going = np.flatnonzero(ends.who[which] == UNSETTLED)
        if not len(going):
            break
        orbits, which = orbits.only(going, space), which[going]
    return steady, ends
