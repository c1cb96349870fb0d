"""The equilibria along one parameter, and the values at which they appear, merge or vanish."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from coexist_core.analysis import Analysis, Result, Table
from coexist_core.arrays import Bools, Floats, Ints
from coexist_core.cubic import FALLING
from coexist_core.grids import Axis, cells, check_cells, fix_axes
from coexist_core.outcomes import COEXISTING, OUTCOMES
from coexist_core.rarity_cost.equations import RATES
from coexist_core.rarity_cost.settings import BIFURCATION_AXIS
from coexist_core.rarity_cost.solver import Solution, frequency, solve
from coexist_core.scenario import Scenario

_SAMPLES = 257
_BETWEEN = np.linspace(0, 1, 65)[1:-1]
_ROUNDS = 5
"""Each round narrows a change 64-fold, so five locate it to 4e-12 of the axis."""
_SLIVER = 1e-9


@dataclass(frozen=True)
class Change:
    """A value at which the equilibria change in number or in stability."""

    value: float
    kind: str
    """fold (two merge and vanish), pitchfork (three merge), or boundary (one meets an axis)."""
    frequency: float
    below: str
    """The outcome just below `value`."""
    above: str

    @property
    def tips(self) -> bool:
        """Whether stable coexistence exists on one side only."""
        return (self.below in COEXISTING) != (self.above in COEXISTING)


def _solve_at(scenario: Scenario, axis: Axis, share: Floats) -> Solution:
    values = cells(scenario, {axis.parameter.name: axis.at(share)})
    return solve({**values, "b1": np.broadcast_to(values["b1"], share.shape)})


def _counts(solution: Solution) -> Ints:
    return np.asarray((~np.isnan(solution.points[:, :, 0])).sum(axis=1))


def _pattern(solution: Solution) -> Ints:
    """A number that stays the same for as long as the same equilibria exist."""
    flags = np.column_stack([solution.stable_alone, solution.capacity > 0]) @ (1, 2, 4, 8)
    return np.asarray(flags + 16 * _counts(solution) + 64 * solution.outcome)


def _stretches(
    scenario: Scenario, axis: Axis, share: Floats
) -> tuple[Floats, Solution, list[slice]]:
    """Samples that crowd in on every change, their equilibria, and the stretches between."""
    pattern = _pattern(_solve_at(scenario, axis, share))
    for _ in range(_ROUNDS):
        at = np.flatnonzero(np.diff(pattern))[:16]
        if not len(at):
            break
        added = (share[at, None] + np.diff(share)[at, None] * _BETWEEN).ravel()
        places = np.repeat(at + 1, len(_BETWEEN))
        pattern = np.insert(pattern, places, _pattern(_solve_at(scenario, axis, added)))
        share = np.insert(share, places, added)
    cuts = [0, *(np.flatnonzero(np.diff(pattern)) + 1), len(share)]
    # A sliver is a single value, such as the fold itself or b = 0, and not a stretch.
    wide = [slice(a, b) for a, b in pairwise(cuts) if share[b - 1] - share[a] > _SLIVER]
    return share, _solve_at(scenario, axis, share), wide


def _change(values: Floats, solution: Solution, below: int, above: int) -> Change:
    sides = [frequency(solution.points[index, :, :2]) for index in (below, above)]
    fewer, more = sorted((side[~np.isnan(side)] for side in sides), key=len)
    kind, where = "boundary", np.nan
    if len(more) - len(fewer) == 2:
        closest = int(np.diff(more).argmin())
        kind = "pitchfork" if len(more) == 3 and more[2] - more[0] < 1e-3 else "fold"
        where = more[1] if kind == "pitchfork" else more[closest : closest + 2].mean()
    elif len(more) > len(fewer):
        where = more[np.abs(more - 0.5).argmax()]
    outcomes = (OUTCOMES[solution.outcome[index]] for index in (below, above))
    return Change(float(values[below] + values[above]) / 2, kind, float(where), *outcomes)


def _changes(values: Floats, solution: Solution, stretches: list[slice]) -> tuple[Change, ...]:
    pattern = _pattern(solution)
    joints = ((before.stop - 1, after.start) for before, after in pairwise(stretches))
    return tuple(_change(values, solution, a, b) for a, b in joints if pattern[a] != pattern[b])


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
        columns = {
            name: np.concatenate(
                [np.empty(0), *(getattr(branch, name) for branch in self.branches)]
            )
            for name in ("value", "n1", "n2", "frequency")
        }
        return {
            "branch": np.repeat(np.arange(len(lengths)) + 1, lengths),
            self.x_name: columns.pop("value"),
            **columns,
            "stable": np.repeat(
                np.array([branch.stable for branch in self.branches], bool), lengths
            ),
        }


def _worth_keeping(share: Floats) -> Bools:
    """Both ends, and ever closer samples toward them, where a branch turns like a square root."""
    from_end = np.minimum(share - share[0], share[-1] - share)
    cell = np.sign(share - (share[0] + share[-1]) / 2) * (1 + np.floor(300 * np.sqrt(from_end)))
    keep = np.diff(cell, prepend=np.inf) != 0
    keep[-1] = True
    return np.asarray(keep)


def _bifurcation(inputs: Scenario) -> Bifurcation:
    axis = BIFURCATION_AXIS.axis(inputs)
    check_cells(inputs, {axis.parameter.name: np.array([axis.low, axis.high])})
    share, solution, stretches = _stretches(inputs, axis, np.linspace(0, 1, _SAMPLES))
    values = axis.at(share)
    branches = []
    for stretch in stretches:
        kept = np.arange(len(share))[stretch][_worth_keeping(share[stretch])]
        first = kept[0]
        curves = [
            (
                solution.stable_alone[first, species] == 1,
                solution.capacity[kept] * np.eye(2)[species],
            )
            for species in (0, 1)
            if solution.capacity[first, species] > 0
        ] + [
            (solution.points[first, root, 2] == FALLING, solution.points[kept, root, :2])
            for root in range(_counts(solution)[first])
        ]
        branches += [
            Branch(bool(stable), values[kept], n[:, 0], n[:, 1], frequency(n))
            for stable, n in curves
        ]
    coexists = [
        (float(values[s][0]), float(values[s][-1])) for s in stretches if solution.coexists[s.start]
    ]
    return Bifurcation(
        axis.parameter.name, tuple(branches), _changes(values, solution, stretches), tuple(coexists)
    )


bifurcation = Analysis(
    name="bifurcation",
    summary="Every branch of equilibria along any parameter, with its folds. Exact.",
    result=Bifurcation,
    compute=_bifurcation,
    reads=(*RATES, *BIFURCATION_AXIS.names),
    prefix="bifurcation",
    prepare=lambda scenario: fix_axes(scenario, BIFURCATION_AXIS),
)


@dataclass(frozen=True, eq=False)
class TippingPoint(Result):
    """The nearest value of one parameter at which stable coexistence ends, or begins."""

    parameter: str
    now: float
    value: float
    """NaN if there is none from `low` to `high`."""
    low: float
    high: float

    def table(self) -> Table:
        return {name: [value] for name, value in self.as_dict().items()}


def _along_whole_axis(scenario: Scenario) -> Scenario:
    """Look past any zoom, and along b1 if the diagram's parameter cannot lead to a change."""
    matters = set(BIFURCATION_AXIS.parameter(scenario).writes) & set(RATES)
    name = (
        scenario[BIFURCATION_AXIS.name]
        if matters and not BIFURCATION_AXIS.offside(scenario)
        else "b1"
    )
    return scenario.unchecked(
        **dict(zip(BIFURCATION_AXIS.names, (name, None, None, "linear"), strict=True))
    )


def _tipping_point(inputs: Scenario) -> TippingPoint:
    axis = BIFURCATION_AXIS.axis(inputs)
    now = inputs[axis.parameter.name]
    # With the present value among the samples, even a hair-thin range around it is found.
    start = np.union1d(np.linspace(0, 1, _SAMPLES), [(now - axis.low) / (axis.high - axis.low)])
    share, solution, stretches = _stretches(inputs, axis, start)
    tips = [change.value for change in _changes(axis.at(share), solution, stretches) if change.tips]
    nearest = min(tips, key=lambda value: abs(value - now), default=np.nan)
    return TippingPoint(axis.parameter.name, now, nearest, axis.low, axis.high)


tipping_point = Analysis(
    name="tipping-point",
    summary="The nearest value of the diagram's parameter at which coexistence ends or begins.",
    result=TippingPoint,
    compute=_tipping_point,
    reads=bifurcation.reads,
    prefix="bifurcation",
    prepare=_along_whole_axis,
)
