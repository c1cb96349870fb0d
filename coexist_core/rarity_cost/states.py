"""The equilibria of one scenario, and what they mean for the two species."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from coexist_core.analyses.outcomes import OUTCOMES, Fate, Outcome
from coexist_core.analyses.portraits import Equilibrium, States, Window
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.cubic import FALLING, RISING, TOUCHING
from coexist_core.rarity_cost import portrait
from coexist_core.rarity_cost.basins import are_kept
from coexist_core.rarity_cost.equations import RATES, Species, carrying_capacity, eigenvalues, pair
from coexist_core.rarity_cost.invaders import growth_when_rare
from coexist_core.rarity_cost.settings import BIFURCATION_AXIS, REGIONS_GRID
from coexist_core.rarity_cost.solver import ExactSolution, solve
from coexist_core.schema.declare import niche_overlap
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.basins import find_borders
from coexist_core.two_species.solver import LossTest, Solver, frequency
from coexist_core.two_species.typed import value_lines

_INTERIOR_KINDS = {FALLING: "stable", RISING: "saddle", TOUCHING: "fold"}


@dataclass(frozen=True)
class Border:
    """The border between two basins: the orbits that end at one unstable point."""

    n1: float
    n2: float
    frequency: float
    """Species 1's share at that point; for the origin, on the line between the two capacities."""


@dataclass(frozen=True, eq=False)
class Equilibria(States):
    rho: float
    capacity1: float
    capacity2: float
    borders: tuple[Border, ...]
    fates: tuple[Fate, ...]
    """Who is left in each basin, by rising frequency of species 1: one more than `borders`."""
    invasion1: float
    """Species 1's yearly growth factor when vanishingly rare among species 2."""
    invasion2: float
    invasion1_without_interference: float
    invasion2_without_interference: float

    exact: ClassVar[bool] = True


def _dragged_down(viable: Species, doomed: Species) -> bool:
    """Whether a dying species can outlast a viable one that it stops from breeding."""
    return viable.interference > 0 and doomed.fecundity + doomed.survival > viable.survival


def _basins(
    one: Species, two: Species, outcome: Outcome, points: list[Equilibrium]
) -> tuple[tuple[Border, ...], tuple[Fate, ...]]:
    k1, k2 = carrying_capacity(one), carrying_capacity(two)
    borders = [
        Border(e.n1, e.n2, e.frequency) for e in points if e.present == Fate.BOTH and not e.stable
    ]
    if borders:
        fates = [Fate.BOTH]
        for point in points:
            if point.stable:
                fates[-1] = point.present
            elif point.present == Fate.BOTH:
                fates.append(Fate.BOTH)  # unless a stable point follows, this basin ends at a fold
        return tuple(borders), tuple(fates)
    if outcome == Outcome.CONTINGENT_EXCLUSION:
        fates = [Fate.SPECIES2, Fate.SPECIES1]
    elif k2 == 0 < k1 and _dragged_down(one, two):
        fates = [Fate.NEITHER, Fate.SPECIES1]
    elif k1 == 0 < k2 and _dragged_down(two, one):
        fates = [Fate.SPECIES2, Fate.NEITHER]
    else:
        return (), (next((e.present for e in points if e.stable), Fate.BOTH),)

    def place(_: Ints, shares: Floats) -> Floats:
        return np.column_stack([shares * (k1 or k2), (1 - shares) * (k2 or k1)])

    test = partial(are_kept, np.array([*one, *two]), np.zeros((2, 2)))
    crossing = place(np.zeros(1, int), find_borders(test, 0, 1, place, 23)[0].mean(axis=0))
    return (Border(0.0, 0.0, float(frequency(crossing)[0])),), tuple(fates)


def crowding_text(i: int, j: int) -> str:
    return f"(1 + alpha{i}{i} N{i} + alpha{i}{j} N{j})"


class RarityCostSolver(Solver):
    rates: ClassVar[tuple[str, ...]] = RATES
    regions_grid = REGIONS_GRID
    bifurcation_axis = BIFURCATION_AXIS
    discrete = exact = True
    states_record = Equilibria
    cell_cost = 2000
    draft_cells = 34

    def pair(self, inputs: Scenario) -> tuple[Species, Species]:
        return pair(inputs)

    def typed(self, scenario: Scenario) -> Iterator[str]:
        if scenario["poisson"]:
            yield "# Densities, without the Poisson draws"
        for i, j in ((1, 2), (2, 1)):
            yield f"mating{i} = N{i}/(N{i} + b{i} N{j})"
            births = f"lambda{i} exp(sigma{i} E{i}) mating{i}/{crowding_text(i, j)}"
            yield f"N{i}(t+1) = N{i} ({births} + s{i})"
        yield from value_lines(scenario, "b1 b2", "lambda1 lambda2", "alpha12 alpha21")
        yield from value_lines(scenario, "alpha11 alpha22", "sigma1 sigma2", "survival1 survival2")

    def growth(self, inputs: Scenario, densities: Floats) -> Floats:
        return portrait.growth_factors(*self.pair(inputs), densities)

    def solve(self, values: Values) -> ExactSolution:
        return solve(values)

    def orbit(self, inputs: Scenario, window: Window, rough: bool) -> Callable[..., Floats]:
        grains = np.ptp(window.corners, axis=0) * (0.03 if rough else 0.01)
        return partial(portrait.orbit, *self.pair(inputs), *grains)

    def window(self, scenario: Scenario) -> Window:
        return portrait.window_of(scenario)

    def nullclines(self, inputs: Scenario, states: States, window: Window) -> tuple[Floats, Floats]:
        return portrait.nullclines(*self.pair(inputs), window)

    def states(self, inputs: Scenario) -> Equilibria:
        one, two = self.pair(inputs)
        solution = ExactSolution(np.array([[*one, *two]]))
        k1, k2 = solution.capacity[0].tolist()
        outcome = OUTCOMES[solution.outcome[0]]
        unstable = "neutral" if outcome == Outcome.NEUTRAL else "saddle"
        alone1, alone2 = ("stable" if stable else unstable for stable in solution.stable_alone[0])
        interior = [row for row in solution.roots[0].tolist() if not math.isnan(row[0])]
        collapses = outcome == Outcome.CONTINGENT_EXCLUSION and not interior
        origin = "stable" if k1 == k2 == 0 else "saddle" if collapses or 0 in (k1, k2) else "source"
        places = [
            (0.0, 0.0, origin),
            *([(0.0, k2, alone2)] if k2 > 0 else []),
            *((n1, n2, _INTERIOR_KINDS[int(crossing)]) for n1, n2, crossing in interior),
            *([(k1, 0.0, alone1)] if k1 > 0 else []),
        ]
        points = [
            Equilibrium.at(n1, n2, kind, eigenvalues(one, two, n1, n2)) for n1, n2, kind in places
        ]
        return Equilibria(
            outcome,
            tuple(points),
            float(niche_overlap(inputs)),
            k1,
            k2,
            *_basins(one, two, outcome, points),
            invasion1=growth_when_rare(one, two),
            invasion2=growth_when_rare(two, one),
            invasion1_without_interference=growth_when_rare(one._replace(interference=0.0), two),
            invasion2_without_interference=growth_when_rare(two._replace(interference=0.0), one),
        )

    def fate_from_any_start(self, inputs: Scenario, states: States) -> Fate | None:
        assert isinstance(states, Equilibria)
        return None if states.borders else states.fates[0]

    def loss_test(self, inputs: Scenario, states: States, fine: bool) -> LossTest:
        assert isinstance(states, Equilibria)
        edges = np.array([(np.inf,) * 2, *((b.n1, b.n2) for b in states.borders), (np.nan,) * 2])
        # Species 1 is lost in the first few basins, and species 2 in the last few.
        lost1, lost2 = (
            sum(f not in (Fate.BOTH, Fate.only(i)) for f in states.fates) for i in (1, 2)
        )
        edges2 = np.vstack([edges[0], edges[-2:0:-1], edges[-1]])
        one, two = self.pair(inputs)
        return partial(are_kept, np.array([*one, *two]), np.array([edges[lost1], edges2[lost2]]))


SOLVER = RarityCostSolver()
