"""The equilibria and cycles along one parameter, and where the stable equilibria change."""

from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.outcomes import UNDECIDED, Status
from coexist_core.custom.dynamics import fates
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine.orbits import Orbits
from coexist_core.custom.results.regions import DRAFT_STEPS
from coexist_core.custom.settings import (
    BIFURCATION_AXIS,
    STARTS,
    cells_of,
    system_of,
    without_noise_or_starts,
)
from coexist_core.numerics.arrays import Bools, Floats, Ints, Labels
from coexist_core.schema.axes import Axis
from coexist_core.schema.grids import cells, fix_axes
from coexist_core.schema.scenario import Scenario

_VALUES, _DRAFT_VALUES = 161, 41
_ROUNDS, _PARTS = 4, 16
"""Each round narrows a change 16-fold, so four locate it to 1e-7 of the axis."""
_NEAR = 0.02


@dataclass(frozen=True, eq=False)
class Bifurcation(Result):
    """Densities are [row, variable]. Equilibria come branch by branch."""

    x_name: str
    branch: Ints
    value: Floats
    densities: Floats
    stable: Bools
    cycle_value: Floats
    cycle_densities: Floats
    """In discrete time, states that a cycle or chaos visits. Otherwise its least, then its most."""
    change_value: Floats
    change_kind: Labels
    """fold, transcritical, pitchfork, hopf, flip (period doubling), neimark-sacker or other."""
    change_densities: Floats
    undecided_value: Floats
    """The values at which the outcome is not known."""

    @property
    def status(self) -> Status:
        return Status.of(len(self.undecided_value))

    def table(self) -> Table:
        kinds = np.where(self.stable, "stable", "unstable"), ["cycle"] * len(self.cycle_value)
        densities = np.vstack([self.densities, self.cycle_densities, self.change_densities])
        others = np.zeros(len(densities) - len(self.branch), int)
        return {
            "kind": np.concatenate([*kinds, self.change_kind]),
            "branch": np.concatenate([self.branch, others]),
            "value": np.concatenate([self.value, self.cycle_value, self.change_value]),
            **dict(zip(STARTS, densities.T, strict=False)),
        }


def _cells(inputs: Scenario, axis: Axis, share: Floats) -> Cells:
    return cells_of(cells(inputs, {axis.parameter.name: axis.at(share)}))


def _continued(steady: Steady, rounds: int) -> Steady:
    """With whatever the neighbours' equilibria lead to."""
    for _ in range(rounds):
        cell, points = np.nonzero(steady.found)[0], steady.points[steady.found]
        beside = np.concatenate([cell - 1, cell + 1]).clip(0, len(steady.cells) - 1)
        before, steady = steady, steady.with_seeds(beside, np.vstack([points, points]))
        if steady is before:
            break
    return steady


def _branches(steady: Steady) -> Ints:
    """[cell, slot]: a number that each shares with the nearest like it in the cell before."""
    unit = steady.points / steady.scale.mean(axis=0)
    kind = np.where(steady.on_a_line, -1, 2 * steady.faces + steady.stable)
    alike = (kind[1:, :, None] == kind[:-1, None]) & (kind[1:, :, None] >= 0)
    apart = np.where(alike, np.abs(unit[1:, :, None] - unit[:-1, None]).sum(axis=3), np.inf)
    back, forth = apart.argmin(axis=2), apart.argmin(axis=1)
    joined = alike.any(axis=2) & (np.take_along_axis(forth, back, 1) == np.arange(kind.shape[1]))
    numbers = np.arange(kind.size).reshape(kind.shape)
    for cell in range(1, len(numbers)):
        numbers[cell] = np.where(joined[cell - 1], numbers[cell - 1, back[cell - 1]], numbers[cell])
    return numbers


def _pattern(steady: Steady) -> Ints:
    """A number that stays the same while the same variables have as many stable equilibria."""
    return np.asarray(
        ((steady.stable & steady.shown) * ((steady.faces + 1) ** 5 % 1_000_003)).sum(axis=1)
    )


def _kind(steady: Steady, below: int) -> tuple[str, Floats]:
    """What happens between two cells that lie very close together, and where."""
    unit, pair = steady.points / np.maximum(steady.scale[below], steady.usual), (below, below + 1)
    for here, there in (pair, pair[::-1]):
        for slot in np.flatnonzero(steady.stable[here] & steady.shown[here]):
            near = {c: np.abs(unit[c] - unit[here, slot]).max(axis=1) < _NEAR for c in pair}
            same = {c: steady.faces[c] == steady.faces[here, slot] for c in pair}
            if (near[there] & same[there] & steady.stable[there]).any():
                continue
            if steady.turning[here, slot, 0] and near[there].any():
                spiral = "neimark-sacker" if steady.formulas.discrete else "hopf"
                kind = spiral if steady.eigenvalues[here, slot, 0].imag else "flip"
            elif (near[here] & same[here]).sum() == 2 and not (near[there] & same[there]).any():
                kind = "fold"
            elif near[there].any() and unit[here, slot].min() < 1e-4:
                kind = "transcritical"
            else:
                kind = "pitchfork" if near[here].sum() + near[there].sum() == 4 else "other"
            return kind, steady.points[here, slot]
    return "other", np.full(unit.shape[2], np.nan)


def _changes(
    inputs: Scenario, axis: Axis, share: Floats, steady: Steady
) -> list[tuple[float, str, Floats]]:
    below = np.flatnonzero(np.diff(_pattern(steady)))
    for _ in range(_ROUNDS * bool(len(below))):
        seeds = np.concatenate([steady.points[below], steady.points[below + 1]], axis=1)
        seeds = seeds.repeat(_PARTS + 1, axis=0)
        share = np.linspace(share[below], share[below + 1], _PARTS + 1).T.ravel()
        steady = Steady.find(_cells(inputs, axis, share), 0, steady.usual)
        known = ~np.isnan(seeds[..., 0])
        steady = steady.with_seeds(np.nonzero(known)[0].copy(), seeds[known])
        steps = np.diff(_pattern(steady).reshape(len(below), -1)) != 0
        below = steps.argmax(axis=1) + (_PARTS + 1) * np.arange(len(below))
    middles = (share[below] + share[below + 1]) / 2
    # A value at which an equilibrium is just neutral is one change, and at an end it is none.
    real = (np.diff(middles, prepend=0) > 1e-5) & (middles < 1 - 1e-5)
    values = axis.at(middles[real]).tolist()
    return [(value, *_kind(steady, cell)) for value, cell in zip(values, below[real], strict=True)]


def _cycles(survey: Survey, count: int) -> tuple[Ints, Floats]:
    """The cell and the state of each point to draw, from one orbit on each face that cycles."""
    steady, ends, size = survey.steady, survey.ends, survey.steady.formulas.size
    cycling = np.flatnonzero(ends.cycles)
    chosen = cycling[np.unique((survey.cell << size | ends.who)[cycling], return_index=True)[1]]
    cell, present = survey.cell[chosen], ends.who[chosen, None] >> np.arange(size) & 1
    if steady.formulas.discrete and len(cell):
        paths = Orbits.begin(steady.formulas, steady.open_space, cell, ends.logs[chosen]).paths(
            count, count
        )
        lengths = [len(path) for path in paths]
        return cell.repeat(lengths), np.vstack(paths)[:, 1:] * present.repeat(lengths, axis=0)
    extremes = np.stack([ends.low[chosen], ends.high[chosen]], axis=1) * present[:, None]
    return cell.repeat(2), extremes.reshape(-1, size)


def _size(inputs: Scenario) -> tuple[int, int]:
    """How many values, and the effort at each."""
    if not inputs.get("draft"):
        return _VALUES, 1
    affordable = DRAFT_STEPS / fates.cell_cost(cells_of(inputs).formulas, 0)
    return int(np.clip(affordable, 11, _DRAFT_VALUES)), 0


def _bifurcation(inputs: Scenario) -> Bifurcation:
    system, axis, (count, effort) = system_of(inputs), BIFURCATION_AXIS.axis(inputs), _size(inputs)
    share = np.linspace(0, 1, count)
    survey = fates.survey(_cells(inputs, axis, share), effort)
    steady, values = _continued(survey.steady, 6 if effort else 1), axis.at(share)
    shown = steady.shown & ~steady.on_a_line
    branch = np.unique(_branches(steady)[shown], return_inverse=True)[1] + 1
    order = branch.argsort(kind="stable")
    changes = _changes(inputs, axis, share, steady) if effort else []
    cycle_cells, cycle_states = _cycles(survey, 63 if effort else 23)
    return Bifurcation(
        x_name=axis.parameter.name,
        branch=branch[order],
        value=values[np.nonzero(shown)[0]][order],
        densities=steady.points[shown][order],
        stable=steady.stable[shown][order],
        cycle_value=values[cycle_cells],
        cycle_densities=cycle_states,
        undecided_value=values[survey.codes == UNDECIDED],
        change_value=np.array([change[0] for change in changes], float),
        change_kind=np.array([change[1] for change in changes], str),
        change_densities=np.reshape([change[2] for change in changes], (-1, len(system.variables))),
    )


def _cost(inputs: Scenario) -> Cost:
    count, effort = _size(inputs)
    return Cost(
        count * fates.cell_cost(cells_of(inputs).formulas, effort), lower="the number of equations"
    )


bifurcation = Analysis(
    name="bifurcation",
    summary="Equilibria, cycles and chaos along any parameter, and where they change. Numerical.",
    result=Bifurcation,
    compute=_bifurcation,
    reads=("eq", *STARTS, *BIFURCATION_AXIS.names),
    prefix="bifurcation",
    prepare=lambda scenario: without_noise_or_starts(fix_axes(scenario, BIFURCATION_AXIS)),
    cost=_cost,
    draft=lambda inputs: inputs.unchecked(draft=True),
)
