"""The outcome without noise, over a grid of two parameters."""

from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.borders import border
from coexist_core.analyses.maps import OutcomeMap, map_cost
from coexist_core.analyses.outcomes import CONTINGENT_EXCLUSION
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.rarity_cost.approximations import additive_bound, high_fecundity_coexistence
from coexist_core.rarity_cost.equations import RATES
from coexist_core.rarity_cost.settings import REGIONS_GRID
from coexist_core.rarity_cost.solver import frequency, solve
from coexist_core.schema.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Regions(OutcomeMap):
    threshold_frequency: Floats
    """Where either may win: species 1's share at the saddle, above which it does."""
    additive_bound: Bools
    high_fecundity: Bools
    additive_bound_border: Floats
    high_fecundity_border: Floats


def _regions(inputs: Scenario) -> Regions:
    axes, grid = REGIONS_GRID.span(inputs)
    solution, additive, limit = solve(grid), additive_bound(grid), high_fecundity_coexistence(grid)
    threshold = np.where(
        solution.outcome == CONTINGENT_EXCLUSION, frequency(solution.saddle), np.nan
    )
    shape = grid["cells"]
    return Regions(
        *axes,
        codes=solution.outcome.reshape(shape),
        frequency=frequency(solution.stable).reshape(shape),
        border=border(inputs, axes, solution.coexists, lambda values: solve(values).coexists),
        threshold_frequency=threshold.reshape(shape),
        additive_bound=additive.reshape(shape),
        high_fecundity=limit.reshape(shape),
        additive_bound_border=border(inputs, axes, additive, additive_bound),
        high_fecundity_border=border(inputs, axes, limit, high_fecundity_coexistence),
    )


regions = Analysis(
    name="regions",
    summary="The outcome and species 1's frequency over any two parameters. Exact.",
    result=Regions,
    compute=_regions,
    reads=(*RATES, *REGIONS_GRID.names),
    prefix=REGIONS_GRID.prefix,
    prepare=REGIONS_GRID.prepare,
    cost=lambda inputs: map_cost(REGIONS_GRID, inputs, steps=2000),
    draft=lambda inputs: REGIONS_GRID.coarse(inputs, 34),
)
