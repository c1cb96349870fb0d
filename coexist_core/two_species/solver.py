"""What a model of two competitors supplies, and what follows from that."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, ClassVar, Final

import numpy as np
from contourpy import contour_generator

from coexist_core.analyses import outcomes
from coexist_core.analyses.outcomes import OUTCOMES, Fate, Outcome
from coexist_core.analyses.portraits import Equilibrium, States, Window
from coexist_core.numerics.arrays import Bools, Floats, Ints, joined
from coexist_core.schema.axes import Sweep
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import Grid
from coexist_core.schema.numerals import round_up
from coexist_core.schema.scenario import Scenario

LOST, UNKNOWN, KEPT = -1, 0, 1
LossTest = Callable[[Ints, Floats], Ints]
"""For each species (0 or 1) and start (N1, N2): whether that species is LOST or KEPT in the end.
It is UNKNOWN if the steps run out first."""

_SURE_FATES: Final = {
    Outcome.COEXISTENCE: Fate.BOTH,
    Outcome.SPECIES1_WINS: Fate.SPECIES1,
    Outcome.SPECIES2_WINS: Fate.SPECIES2,
    Outcome.BOTH_LOST: Fate.NEITHER,
}


class Solution:
    """The equilibria in each cell of a grid, flattened."""

    def __init__(self, outcome: Ints, points: Floats) -> None:
        self.outcome = outcome
        """Each cell's `Outcome.code`."""
        self.points = points
        """[cell, slot]: N1, N2, and 1 if stable; NaN for none. A branch keeps its slot."""

    @property
    def coexists(self) -> Bools:
        return (self.outcome >= 0) & (self.outcome <= outcomes.CONTINGENT_COEXISTENCE)

    @cached_property
    def coexistence(self) -> Floats:
        """[cell]: the densities of stable coexistence, or NaN; of several, the densest."""
        n1, n2, stable = np.moveaxis(self.points, 2, 0)
        size = np.where((stable == 1) & (n1 > 0) & (n2 > 0), n1 * n2, -1)
        best = self.points[np.arange(len(size)), size.argmax(axis=1), :2]
        return np.where(size.max(axis=1)[:, None] >= 0, best, np.nan)

    @cached_property
    def capacity(self) -> Floats:
        """[cell, species]: the highest density at which it can live alone, or 0."""
        densities = self.points[:, :, :2]
        return np.asarray(np.where(densities[:, :, ::-1] == 0, densities, 0).max(axis=1))


def frequency(densities: Floats) -> Floats:
    """Species 1's share, for densities in the last axis."""
    return densities[..., 0] / (densities[..., 0] + densities[..., 1])


class Solver(ABC):
    """Two competitors without noise, in which more of one never helps the other.

    A model must give the four abstract methods. It may replace any other with an exact or faster
    one. `inputs` is one scenario, and in `values` some parameters may be arrays over a grid.
    """

    rates: ClassVar[tuple[str, ...]]
    """The parameters that matter without noise."""
    regions_grid: ClassVar[Grid]
    bifurcation_axis: ClassVar[Sweep]
    discrete: ClassVar[bool]
    """Whether time goes in years. If not, it is continuous."""
    states_record: ClassVar[type[States]] = States
    exact: ClassVar[bool] = False
    """Whether `solve` cannot miss an equilibrium."""
    cell_cost: ClassVar[float] = 8000
    """Of `solve` in one cell, in units of `Cost.steps`."""
    draft_cells: ClassVar[int] = 22
    """The cells a side in a map that can follow a slider."""
    tests_newcomers: ClassVar[bool] = False
    """Whether a verdict of contingent coexistence says how common a newcomer must be. If not, it
    says what share of a mixture each species needs."""

    @abstractmethod
    def typed(self, scenario: Scenario) -> Iterable[str]:
        """The lines of the same model as /custom takes it, at the same values."""

    @abstractmethod
    def growth(self, inputs: Scenario, densities: Floats) -> Floats:
        """[point, species]: the growth per head. In discrete time, the year's factor."""

    @abstractmethod
    def solve(self, values: Values) -> Solution:
        """Every equilibrium but the origin, and the outcome."""

    @abstractmethod
    def orbit(self, inputs: Scenario, window: Window, rough: bool) -> Callable[..., Floats]:
        """A function from a start N1, N2 to (time, N1, N2) rows, up to where it comes to rest."""

    def eigenvalues(self, inputs: Scenario, n1: float, n2: float) -> tuple[float, float]:
        """The larger first."""
        here = np.array([n1, n2])
        nudges = 1e-6 * (here.max() or 1) * np.eye(2)
        places = np.vstack([here, here + nudges])
        change = places * self.growth(inputs, places)
        smaller, larger = np.sort(np.linalg.eigvals((change[1:] - change[0]) / nudges.max()).real)
        return float(larger), float(smaller)

    def states(self, inputs: Scenario) -> States:
        solution = self.solve(inputs)
        outcome = OUTCOMES[solution.outcome[0]]
        found = solution.points[0, ~np.isnan(solution.points[0, :, 0])].tolist()
        found.sort(key=lambda point: (point[0] / (point[0] + point[1]), point[0]))
        points = []
        for n1, n2, stable in [(0.0, 0.0, False), *found]:
            eigenvalues = self.eigenvalues(inputs, n1, n2)
            faster, slower = (value - self.discrete for value in eigenvalues)
            rarest = min((n for n in (n1, n2) if n), default=0)
            if stable or (not rarest and faster <= 0):
                kind = "stable"
            elif n1 + n2 > 1e-5 and min(abs(faster), abs(slower)) < 1e-7 * rarest:
                kind = "neutral" if outcome == Outcome.NEUTRAL else "fold" if n1 * n2 else "saddle"
            else:
                kind = "source" if slower > 0 else "saddle"
            points.append(Equilibrium.at(n1, n2, kind, eigenvalues))
        return self.states_record(outcome, tuple(points))

    def window(self, scenario: Scenario) -> Window:
        """The link's ranges, or round ones that hold every equilibrium."""
        most = np.nan_to_num(self.solve(scenario).points[0, :, :2]).max(axis=0)
        return Window.fit(scenario, *(round_up(1.3 * n or 1) for n in most))

    def nullclines(self, inputs: Scenario, states: States, window: Window) -> tuple[Floats, Floats]:
        """(N1, N2) rows along which species 1, and species 2, neither grows nor declines."""
        x, y = window.densities(np.linspace(1e-6, 1, 101)[:, None]).T
        nodes = np.stack(np.meshgrid(x, y), axis=-1)
        growth = self.growth(inputs, nodes.reshape(-1, 2)).reshape(nodes.shape)
        lines: Any = [contour_generator(x, y, growth[..., i]).lines(self.discrete) for i in (0, 1)]
        return joined(lines[0]), joined(lines[1])

    def loss_test(self, inputs: Scenario, states: States, fine: bool) -> LossTest:
        """A stated threshold needs a `fine` one. A picture does not."""
        stable = np.array([(e.n1, e.n2) for e in states.equilibria if e.stable]).reshape(-1, 2)
        window = self.window(inputs)
        orbit = self.orbit(inputs, window, rough=True)

        def test(species: int, start: Floats) -> int:
            reached = stable[(np.abs(orbit(*start)[-1, 1:] - stable) < 1e-3 * stable.max()).all(1)]
            return UNKNOWN if len(reached) != 1 else KEPT if reached[0, species] else LOST

        return lambda species, starts: np.array(list(map(test, species, starts)), np.int64)

    def fate_from_any_start(self, inputs: Scenario, states: States) -> Fate | None:
        """None if it may depend on the start."""
        return _SURE_FATES.get(states.outcome)
