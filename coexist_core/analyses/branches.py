"""The equilibria along one parameter, and the values at which they appear, merge or vanish."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from coexist_core.analyses.analysis import Analysis, OneRow, Result, Table
from coexist_core.analyses.outcomes import COEXISTING, CONTINGENT_COEXISTENCE, OUTCOMES
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.schema.axes import Axis, Sweep
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import cells, check_cells, fix_axes
from coexist_core.schema.scenario import Scenario

_EVENLY = np.linspace(0, 1, 257)
_BETWEEN = np.linspace(0, 1, 17)[1:-1]
_ROUNDS = 8
"""Each round narrows a change 16-fold, so eight locate it to 1e-12 of the axis."""
_SLIVER = 1e-9


@dataclass(frozen=True)
class Samples:
    """What a model says of a row of scenarios."""

    outcome: Ints
    points: Floats
    """[scenario, slot]: N1, N2, and 1 if stable; NaN for none. A branch keeps its slot."""

    @property
    def pattern(self) -> Ints:
        """A number that stays the same for as long as the same equilibria exist."""
        kinds = (self.points > 0) @ np.array([1, 2, 4])
        return np.asarray(8 * (kinds @ 8 ** np.arange(kinds.shape[1])) + self.outcome)


Solver = Callable[[Values], Samples]


@dataclass(frozen=True)
class Change:
    """A value at which the equilibria change in number or in stability."""

    value: float
    kind: str
    """fold (two merge and vanish), pitchfork (three merge), or boundary (one meets an axis)."""
    n1: float
    n2: float
    frequency: float
    below: str
    """The outcome just below `value`."""
    above: str

    @property
    def tips(self) -> bool:
        """Whether stable coexistence exists on one side only."""
        return (self.below in COEXISTING) != (self.above in COEXISTING)


class _Scan:
    """Samples that crowd in on every change, and the stretches between the changes."""

    def __init__(self, scenario: Scenario, axis: Axis, solve: Solver, share: Floats) -> None:
        def at(where: Floats) -> Samples:
            return solve(cells(scenario, {axis.parameter.name: axis.at(where)}))

        found = [at(share)]
        shares, pattern = [share], found[0].pattern
        for _ in range(_ROUNDS):
            steps = np.flatnonzero(np.diff(pattern))[:16]
            if not len(steps):
                break
            shares.append((share[steps, None] + np.diff(share)[steps, None] * _BETWEEN).ravel())
            found.append(at(shares[-1]))
            share = np.concatenate([share, shares[-1]])
            order = share.argsort()
            share, pattern = share[order], np.concatenate([pattern, found[-1].pattern])[order]
        order = np.concatenate(shares).argsort()
        self.share, self.values, self.pattern = share, axis.at(share), pattern
        self.outcome = np.concatenate([samples.outcome for samples in found])[order]
        self.points = np.concatenate([samples.points for samples in found])[order]
        cuts = [0, *(np.flatnonzero(np.diff(pattern)) + 1), len(share)]
        # A sliver is a single value, such as the fold itself or b = 0, and not a stretch.
        self.stretches = [
            slice(a, b) for a, b in pairwise(cuts) if share[b - 1] - share[a] > _SLIVER
        ]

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


def bifurcation_analysis(
    sweep: Sweep, reads: tuple[str, ...], solve: Solver
) -> Analysis[Bifurcation]:
    def compute(inputs: Scenario) -> Bifurcation:
        axis = sweep.axis(inputs)
        check_cells(inputs, {axis.parameter.name: axis.at(_EVENLY)})
        scan, branches, coexists = _Scan(inputs, axis, solve, _EVENLY), [], []
        for stretch in scan.stretches:
            kept = np.arange(len(scan.share))[stretch][_worth_keeping(scan.share[stretch])]
            for n1, n2, stable in scan.points[kept].transpose(1, 2, 0):
                if not np.isnan(n1[0]):
                    branches.append(
                        Branch(bool(stable[0]), scan.values[kept], n1, n2, n1 / (n1 + n2))
                    )
            if scan.outcome[stretch.start] <= CONTINGENT_COEXISTENCE:
                coexists.append((float(scan.values[kept[0]]), float(scan.values[kept[-1]])))
        return Bifurcation(axis.parameter.name, tuple(branches), scan.changes(), tuple(coexists))

    return Analysis(
        name="bifurcation",
        summary="Every branch of equilibria along any parameter, with its folds. Exact.",
        result=Bifurcation,
        compute=compute,
        reads=(*reads, *sweep.names),
        prefix="bifurcation",
        prepare=lambda scenario: fix_axes(scenario, sweep),
    )


@dataclass(frozen=True, eq=False)
class TippingPoint(OneRow):
    """The nearest value of one parameter at which stable coexistence ends, or begins."""

    parameter: str
    now: float
    value: float
    """NaN if there is none from `low` to `high`."""
    low: float
    high: float


def tipping_analysis(sweep: Sweep, reads: tuple[str, ...], solve: Solver) -> Analysis[TippingPoint]:
    def along_whole_axis(scenario: Scenario) -> Scenario:
        """Look past any zoom, and along the usual parameter if the chosen one leads nowhere."""
        matters = set(sweep.parameter(scenario).writes) & set(reads)
        name = scenario[sweep.name] if matters and not sweep.offside(scenario) else sweep.default
        return scenario.unchecked(**dict(zip(sweep.names, (name, None, None, "auto"), strict=True)))

    def compute(inputs: Scenario) -> TippingPoint:
        axis = sweep.axis(inputs)
        now = inputs[axis.parameter.name]
        # With the present value among the samples, even a hair-thin range around it is found.
        # The other species' value is where such a range is likeliest to be.
        twin = inputs.get(axis.parameter.name.translate(str.maketrans("12", "21")), now)
        scan = _Scan(inputs, axis, solve, np.union1d(_EVENLY, [axis.share(now), axis.share(twin)]))
        tips = [change.value for change in scan.changes() if change.tips]
        nearest = min(
            tips, key=lambda value: abs(axis.share(value) - axis.share(now)), default=np.nan
        )
        return TippingPoint(axis.parameter.name, now, nearest, axis.low, axis.high)

    return Analysis(
        name="tipping-point",
        summary="The nearest value of the diagram's parameter at which coexistence ends or begins.",
        result=TippingPoint,
        compute=compute,
        reads=(*reads, *sweep.names),
        prefix="bifurcation",
        prepare=along_whole_axis,
    )
