"""The equilibria along one parameter, and the values at which they appear, merge or vanish."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from coexist_core.analyses.analysis import Analysis, Result, Table
from coexist_core.analyses.outcomes import (
    CONTINGENT_COEXISTENCE,
    OUTCOMES,
    UNDECIDED,
    Outcome,
    Status,
)
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.schema.axes import Axis
from coexist_core.schema.grids import cells, check_cells, fix_axes
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.solver import Solver

_EVENLY = np.linspace(0, 1, 257)
_CROWDED = np.concatenate(
    [[0], np.geomspace(1e-8, 1e-4, 12), np.geomspace(1.3e-4, 0.037, 45), _EVENLY[10:]]
)
"""On a linear axis, all that happens to a lopsided pair may lie within the first even steps."""
_BETWEEN = np.linspace(0, 1, 17)[1:-1]
_ROUNDS = 8
"""Each round narrows a change 16-fold, so eight locate it to 1e-12 of the axis."""
_DRAFT_ROUNDS = 3
"""Enough for the three digits of a sentence."""
_SLIVER = 1e-9
_FLICKER = 1e-6
_MOST_SUSPECTS = 32


@compiled
def _patterns(outcome: Ints, points: Floats) -> Ints:
    """A number that stays the same for as long as the same equilibria exist."""
    pattern = outcome.copy()
    for i in range(len(points)):
        for slot in range(points.shape[1]):
            for k in range(3):
                pattern[i] += (points[i, slot, k] > 0) * (8 << 3 * slot + k)
    return pattern


@compiled
def _suspects(place: Floats, pattern: Ints, points: Floats) -> Ints:
    """The steps over which the equilibria change, or may change and change back.

    Where a branch bends like an S between two samples, the same equilibria exist at both. But one
    of them has jumped, so it seems to move faster there than on either side.
    """
    steps, suspect = len(place) - 1, pattern[1:] != pattern[:-1]
    speed = np.full(steps + 4, np.nan)
    for slot in range(points.shape[1]):
        for i in range(steps):
            n1, n2, speed[i + 2] = points[i, slot, 0], points[i, slot, 1], np.nan
            if n1 > 0 and n2 > 0 and pattern[i] == pattern[i + 1]:
                moved = abs(math.log(points[i + 1, slot, 0] / n1 * n2 / points[i + 1, slot, 1]))
                speed[i + 2] = moved / (place[i + 1] - place[i]) if moved > 1e-4 else 0.0
        for i in range(steps):
            peak = speed[i + 2]
            if not (peak >= speed[i + 1] and peak >= speed[i + 3]):
                continue
            # A longer step beside the fastest one can hide the jump in its average.
            for k in (i - 1, i + 1):
                longer = place[k + 1] - place[k] > 1.5 * (place[i + 1] - place[i])
                suspect[k] |= longer and peak > 1.3 * speed[2 * k - i + 2]
            suspect[i] |= peak > 1.3 * speed[i] and peak > 1.3 * speed[i + 4]
    return np.flatnonzero(suspect)


@dataclass(frozen=True)
class Change:
    """A value at which the equilibria change in number or in stability."""

    value: float
    kind: str
    """fold (two merge and vanish), pitchfork (three merge), or boundary (one meets an axis)."""
    n1: float
    n2: float
    frequency: float
    below: Outcome
    """The outcome just below `value`."""
    above: Outcome

    @property
    def tips(self) -> bool:
        """Whether stable coexistence exists on one side only."""
        return self.below.coexists != self.above.coexists


@dataclass(frozen=True)
class Range:
    low: float
    high: float


def _start(axis: Axis) -> Floats:
    return _EVENLY if axis.log else _CROWDED


class _Scan:
    """Samples that crowd in on every change, and the stretches between the changes."""

    def __init__(
        self, scenario: Scenario, axis: Axis, solver: Solver, share: Floats, patience: int = _ROUNDS
    ) -> None:
        """After `patience` rounds, only the ends of coexistence are narrowed further.

        A draft stops sooner, except right beside the present value.
        """

        def at(where: Floats) -> tuple[Ints, Floats]:
            found = solver.solve(cells(scenario, {axis.parameter.name: axis.at(where)}))
            return _patterns(found.outcome, found.points), found.points

        (pattern, points), self.gave_up = at(share), False
        for done in range(_ROUNDS):
            # Near 0, an equilibrium tends to move in step with the parameter's logarithm.
            steps = _suspects(share if axis.log else np.log(share + 1e-12), pattern, points)
            if done >= patience:
                below, above = pattern[steps], pattern[steps + 1]
                tips = (below % 8 <= CONTINGENT_COEXISTENCE) != (
                    above % 8 <= CONTINGENT_COEXISTENCE
                )
                steps = steps[tips | (below == above)]
            if done >= _DRAFT_ROUNDS and scenario.get("draft"):
                here = axis.share(scenario[axis.parameter.name])
                steps = steps[(share[steps] == here) | (share[steps + 1] == here)]
            if not len(steps):
                break
            # Very close to a change, rounding error alone makes any number of suspects.
            self.gave_up |= len(steps) > _MOST_SUSPECTS and done < _DRAFT_ROUNDS
            steps = steps[:_MOST_SUSPECTS]
            left = share[steps, None]
            between = (left + (share[steps + 1, None] - left) * _BETWEEN).ravel()
            (new_pattern, new_points), share = at(between), np.concatenate([share, between])
            order = share.argsort(kind="stable")
            share, pattern = share[order], np.concatenate([pattern, new_pattern])[order]
            points = np.concatenate([points, new_points]).take(order, axis=0)
        self.share, self.values, self.pattern, self.points = share, axis.at(share), pattern, points
        self.outcome = pattern % 8
        self.gave_up |= UNDECIDED in self.outcome
        cuts = [0, *(np.flatnonzero(np.diff(pattern)) + 1), len(share)]
        # A sliver is a single value, such as the fold itself or b = 0, and not a stretch.
        self._runs = [slice(a, b) for a, b in pairwise(cuts)]
        self.stretches = [s for s in self._runs if share[s.stop - 1] - share[s.start] > _SLIVER]

    def _change(self, below: int, above: int) -> Change:
        sides = [self.points[index, :, :2] for index in (below, above)]
        fewer, more = sorted((side[(side > 0).all(axis=1)] for side in sides), key=len)
        kind, (n1, n2) = "boundary", (np.nan, np.nan)
        apart = np.abs(np.log(more[:, None] / more)).sum(axis=2)
        # Two can also leave at once without meeting, one through each axis.
        meet = np.count_nonzero(apart < 0.1) > len(more)
        if meet and len(more) > len(fewer) and (len(more) - len(fewer)) % 2 == 0:
            nearest = np.sort(apart, axis=1)[:, 1]
            merging = more[apart[nearest.argmin()] <= max(4 * nearest.min(), 1e-6)]
            kind, (n1, n2) = (
                "pitchfork" if len(merging) == 3 else "fold",
                np.median(merging, axis=0),
            )
        elif len(more) > len(fewer):
            n1, n2 = more[(more / np.nanmax(np.vstack(sides), axis=0)).min(axis=1).argmin()]
        value = float(self.values[below] + self.values[above]) / 2
        outcomes = (OUTCOMES[self.outcome[index]] for index in (below, above))
        return Change(value, kind, float(n1), float(n2), float(n1 / (n1 + n2)), *outcomes)

    def ranges(self, here: float) -> tuple[Range, ...]:
        """Every range with stable coexistence. It ends halfway to the next stretch without.

        The sample at the share `here` counts even if it is in a sliver.
        """
        values, index = self.values.tolist(), np.searchsorted(self.share, here)
        kept = [s for s in self._runs if s.start <= index < s.stop or s in self.stretches]
        joints = [(values[a.stop - 1] + values[b.start]) / 2 for a, b in pairwise(kept)]
        ranges: list[Range] = []
        for stretch, (low, high) in zip(
            kept, pairwise([values[0], *joints, values[-1]]), strict=True
        ):
            if self.outcome[stretch.start] <= CONTINGENT_COEXISTENCE:
                # Right beside a fold, rounding error can make coexistence flicker.
                end = ranges[-1].high if ranges else -math.inf
                joined = low - end <= _FLICKER * abs(low) and not end < values[index] < low
                ranges.append(Range(ranges.pop().low if joined else low, high))
        return tuple(ranges)

    def changes(self) -> tuple[Change, ...]:
        joints = ((before.stop - 1, after.start) for before, after in pairwise(self.stretches))
        return tuple(self._change(a, b) for a, b in joints if self.pattern[a] != self.pattern[b])


@dataclass(frozen=True, eq=False)
class Branch:
    stable: bool
    value: Floats
    n1: Floats
    n2: Floats
    frequency: Floats


@dataclass(frozen=True, eq=False)
class Bifurcation(Result):
    x_name: str
    branches: tuple[Branch, ...]
    changes: tuple[Change, ...]
    coexists: tuple[tuple[float, float], ...]
    """The ranges with stable coexistence."""
    gave_up: bool

    internal: ClassVar[tuple[str, ...]] = ("gave_up",)

    @property
    def status(self) -> Status:
        return Status.of(self.gave_up)

    def table(self) -> Table:
        lengths = [len(branch.value) for branch in self.branches]
        value, n1, n2, frequency = (
            np.concatenate([np.empty(0), *(getattr(branch, name) for branch in self.branches)])
            for name in ("value", "n1", "n2", "frequency")
        )
        stable = np.repeat(np.array([branch.stable for branch in self.branches], bool), lengths)
        number = np.repeat(np.arange(len(lengths)) + 1, lengths)
        return {
            "branch": number,
            self.x_name: value,
            "n1": n1,
            "n2": n2,
            "frequency": frequency,
            "stable": stable,
        }


def _worth_keeping(share: Floats) -> Bools:
    """Both ends, and ever closer samples toward them, where a branch turns like a square root."""
    from_end = np.minimum(share - share[0], share[-1] - share)
    cell = np.sign(share - (share[0] + share[-1]) / 2) * (1 + np.floor(300 * np.sqrt(from_end)))
    keep = np.diff(cell, prepend=np.inf) != 0
    keep[-1] = True
    return np.asarray(keep)


def bifurcation_analysis(solver: Solver) -> Analysis[Bifurcation]:
    sweep, reads = solver.bifurcation_axis, solver.rates

    def compute(inputs: Scenario) -> Bifurcation:
        axis = sweep.axis(inputs)
        check_cells(inputs, {axis.parameter.name: axis.at(_EVENLY)})
        scan, branches, coexists = _Scan(inputs, axis, solver, _start(axis)), [], []
        for stretch in scan.stretches:
            kept = np.arange(len(scan.share))[stretch][_worth_keeping(scan.share[stretch])]
            for n1, n2, stable in scan.points[kept].transpose(1, 2, 0):
                if not np.isnan(n1[0]):
                    branches.append(
                        Branch(bool(stable[0]), scan.values[kept], n1, n2, n1 / (n1 + n2))
                    )
            if scan.outcome[stretch.start] <= CONTINGENT_COEXISTENCE:
                coexists.append((float(scan.values[kept[0]]), float(scan.values[kept[-1]])))
        found = tuple(branches), scan.changes(), tuple(coexists)
        return Bifurcation(axis.parameter.name, *found, scan.gave_up)

    return Analysis(
        name="bifurcation",
        summary="Every branch of equilibria along any parameter, with its folds, by a search.",
        result=Bifurcation,
        compute=compute,
        reads=(*reads, *sweep.names),
        prefix="bifurcation",
        prepare=lambda scenario: fix_axes(scenario, sweep),
    )


@dataclass(frozen=True, eq=False)
class TippingPoint(Result):
    """The nearest value of one parameter at which stable coexistence ends, or begins."""

    parameter: str
    now: float
    value: float
    """NaN if none was found from `low` to `high`."""
    low: float
    high: float
    ranges: tuple[Range, ...]
    """All in which stable coexistence was found, with the other parameters as they are."""
    gave_up: bool

    internal: ClassVar[tuple[str, ...]] = ("gave_up",)

    @property
    def status(self) -> Status:
        return Status.of(self.gave_up)

    def table(self) -> Table:
        return {name: [value] for name, value in self.as_dict().items() if name != "ranges"}


def find_tipping(
    inputs: Scenario, axis: Axis, solver: Solver, start: Floats | None = None
) -> TippingPoint:
    """`start` holds the shares of the way along the axis at which the search begins."""
    now = inputs[axis.parameter.name]
    # With the present value among the samples, even a hair-thin range around it is found.
    # The other species' value is where such a range is likeliest to be.
    twin = inputs.get(axis.parameter.name.translate(str.maketrans("12", "21")), now)
    start = _start(axis) if start is None else start
    start = start[::2] if inputs.get("draft") else start
    start = np.union1d(start, [1, axis.share(now), axis.share(twin)])
    scan = _Scan(inputs, axis, solver, start, patience=3)
    ranges = scan.ranges(axis.share(now))
    tips = [
        end for r in ranges for end in (r.low, r.high) if scan.values[0] < end < scan.values[-1]
    ]
    nearest = min(tips, key=lambda value: abs(axis.share(value) - axis.share(now)), default=np.nan)
    return TippingPoint(
        axis.parameter.name, now, nearest, axis.low, axis.high, ranges, scan.gave_up
    )


def tipping_analysis(solver: Solver) -> Analysis[TippingPoint]:
    sweep, reads = solver.bifurcation_axis, solver.rates

    def along_whole_axis(scenario: Scenario) -> Scenario:
        """Look past any zoom, and along the usual parameter if the chosen one leads nowhere."""
        matters = set(sweep.parameter(scenario).writes) & set(reads)
        name = scenario[sweep.name] if matters and not sweep.offside(scenario) else sweep.default
        return scenario.unchecked(**dict(zip(sweep.names, (name, None, None, "auto"), strict=True)))

    return Analysis(
        name="tipping-point",
        summary="Every range of the diagram's parameter with coexistence, and the nearest end.",
        result=TippingPoint,
        compute=lambda inputs: find_tipping(inputs, sweep.axis(inputs), solver),
        reads=(*reads, *sweep.names),
        prefix="bifurcation",
        prepare=along_whole_axis,
        draft=lambda inputs: inputs.unchecked(draft=True),
    )
