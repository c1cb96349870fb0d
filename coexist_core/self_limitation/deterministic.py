"""The model without chance, which is the rarity-cost map with no interference and no survival."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from coexist_core.analyses.analysis import Analysis, OneRow, Result, Table
from coexist_core.analyses.maps import NO_SUCH_CELL
from coexist_core.analyses.portraits import Window
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost.equations import Species, pair
from coexist_core.rarity_cost.solver import ExactSolution, solve
from coexist_core.rarity_cost.states import RarityCostSolver, crowding_text
from coexist_core.schema.axes import Sweep
from coexist_core.schema.fields import Values
from coexist_core.schema.numerals import round_up
from coexist_core.schema.scenario import Scenario
from coexist_core.self_limitation.parameters import (
    RATES,
    REGIONS_GRID,
    crossing,
    stabilization,
    where_possible,
)
from coexist_core.two_species.portrait import equilibria_analysis, portrait_analysis
from coexist_core.two_species.regions import Regions, regions_analysis
from coexist_core.two_species.typed import value_lines

_ANNUALS = dict.fromkeys(("b1", "b2", "survival1", "survival2"), 0.0)


def as_rarity_cost(values: Values) -> dict[str, Any]:
    return {**values, **_ANNUALS}


class SelfLimitationSolver(RarityCostSolver):
    rates = RATES
    regions_grid = REGIONS_GRID
    bifurcation_axis = Sweep("along", "Along", "alpha12")
    cell_cost = 800
    draft_cells = 41

    def pair(self, inputs: Scenario) -> tuple[Species, Species]:
        return pair(as_rarity_cost(inputs))

    def typed(self, scenario: Scenario) -> Iterator[str]:
        yield "# The mean counts, without the Poisson draws"
        for i, j in ((1, 2), (2, 1)):
            yield f"N{i}(t+1) = lambda{i} N{i}/{crowding_text(i, j)}"
        yield from value_lines(scenario, "alpha11 alpha22", "alpha12 alpha21", "lambda1 lambda2")

    def solve(self, values: Values) -> ExactSolution:
        usable, possible = where_possible({"cells": (), **values})
        solution, impossible = solve(as_rarity_cost(usable)), ~possible.ravel()
        solution.outcome[impossible], solution.coexistence[impossible] = NO_SUCH_CELL, np.nan
        return solution

    def window(self, scenario: Scenario) -> Window:
        """With room for chance around each capacity."""
        capacities = (max(scenario[f"lambda{i}"] - 1, 0) / scenario[f"alpha{i}{i}"] for i in (1, 2))
        sizes = (round_up(max(1.1 * k, k + 2 * math.sqrt(k) + 2)) for k in capacities)
        return Window.fit(scenario, *sizes)


SOLVER = SelfLimitationSolver()
equilibria, phase_plane = equilibria_analysis(SOLVER), portrait_analysis(SOLVER)
regions = regions_analysis(SOLVER, Regions)


def covariance(n1: Any, n2: Any, strength1: Any, strength2: Any) -> Any:
    """ν = (N1 − N2)(S1 − S2)/2. Below 0, the rarer species is the more strongly stabilized."""
    return (n1 - n2) * (strength1 - strength2) / 2


@dataclass(frozen=True, eq=False)
class Stabilization(OneRow):
    """The counts are those of the one stable equilibrium or, failing that, of the saddle."""

    stabilization1: float
    stabilization2: float
    equivalence1: float
    covariance: float
    n1: float
    n2: float
    frequency1: float
    frequency2: float


def _stabilization(inputs: Scenario) -> Stabilization:
    stable = [point for point in equilibria.compute(inputs).equilibria if point.stable]
    n1, n2 = (stable[0].n1, stable[0].n2) if len(stable) == 1 else map(float, crossing(inputs))
    s1, s2 = (float(stabilization(inputs, species)) for species in (1, 2))
    total = n1 + n2 or math.nan
    equivalence = inputs["lambda1"] / (inputs["lambda2"] or math.nan)
    return Stabilization(
        s1, s2, equivalence, covariance(n1, n2, s1, s2), n1, n2, n1 / total, n2 / total
    )


strengths = Analysis(
    name="stabilization",
    summary="S₁, S₂, E₁, ν, and the equilibrium counts and frequencies. Exact.",
    result=Stabilization,
    compute=_stabilization,
    reads=RATES,
)


@dataclass(frozen=True, eq=False)
class GrowthCurves(Result):
    """Each species' log growth a year at its own frequency, with the other at its steady count.

    So a curve starts at the invasion rate, ln(E S), and crosses 0 at the equilibrium frequency. It
    is NaN if the other species cannot live alone.
    """

    frequency: Floats
    growth1: Floats
    growth2: Floats

    def table(self) -> Table:
        return self.as_dict()


def _growth_curves(inputs: Scenario) -> GrowthCurves:
    own = np.linspace(0, 1, 101)[:-1]
    curves = []
    for i, j in ((1, 2), (2, 1)):
        viable = inputs[f"lambda{j}"] > 1 and inputs[f"lambda{i}"] > 0
        surplus = inputs[f"lambda{j}"] - 1 if viable else np.nan
        total = surplus / (inputs[f"alpha{j}{i}"] * own + inputs[f"alpha{j}{j}"] * (1 - own))
        crowd = total * (inputs[f"alpha{i}{i}"] * own + inputs[f"alpha{i}{j}"] * (1 - own))
        curves.append(np.log(inputs[f"lambda{i}"] / (1 + crowd)))
    return GrowthCurves(own, *curves)


growth_curves = Analysis(
    name="frequency",
    summary="Each species' growth rate against its own frequency. Exact.",
    result=GrowthCurves,
    compute=_growth_curves,
    reads=RATES,
)
