"""The bifurcation diagram, and the nearest tipping point."""

import numpy as np

from coexist_core.analyses.branches import Samples, bifurcation_analysis, tipping_analysis
from coexist_core.numerics.cubic import FALLING
from coexist_core.rarity_cost.equations import RATES
from coexist_core.rarity_cost.settings import BIFURCATION_AXIS
from coexist_core.rarity_cost.solver import solve
from coexist_core.schema.fields import Values


def samples(values: Values) -> Samples:
    solution = solve(values)
    points = np.zeros((len(solution.outcome), 5, 3))
    points[:, :3] = solution.points
    points[:, :3, 2] = solution.points[:, :, 2] == FALLING
    for species in (0, 1):
        points[:, 3 + species, species] = solution.capacity[:, species]
        points[:, 3 + species, 2] = solution.stable_alone[:, species]
        points[solution.capacity[:, species] == 0, 3 + species] = np.nan
    return Samples(solution.outcome, points)


bifurcation = bifurcation_analysis(BIFURCATION_AXIS, RATES, samples)
tipping_point = tipping_analysis(BIFURCATION_AXIS, RATES, samples)
