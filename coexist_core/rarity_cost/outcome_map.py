"""What this model adds to the map of outcomes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coexist_core.analyses.outcomes import CONTINGENT_EXCLUSION
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.rarity_cost.approximations import additive_bound, high_fecundity_coexistence
from coexist_core.rarity_cost.solver import ExactSolution
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import Axes
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.borders import border
from coexist_core.two_species.regions import Regions
from coexist_core.two_species.solver import frequency


@dataclass(frozen=True, eq=False)
class RarityRegions(Regions):
    threshold_frequency: Floats
    """Where either may win: species 1's share at the saddle, above which it does."""
    additive_bound: Bools
    high_fecundity: Bools
    additive_bound_border: Floats
    high_fecundity_border: Floats


def approximate_borders(
    inputs: Scenario, axes: Axes, values: Values, solution: ExactSolution
) -> dict[str, Any]:
    shares = np.where(solution.outcome == CONTINGENT_EXCLUSION, frequency(solution.saddle), np.nan)
    layers = {"threshold_frequency": shares.reshape(values["cells"])}
    conditions = {"additive_bound": additive_bound, "high_fecundity": high_fecundity_coexistence}
    for name, condition in conditions.items():
        inside = condition(values).reshape(values["cells"])
        layers |= {name: inside, f"{name}_border": border(inputs, axes, inside, condition)}
    return layers
