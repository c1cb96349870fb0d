"""Noisy runs of pairs in any family, each run with parameters of its own."""

import math

import numpy as np

from coexist_core.field_data.judging.dynamics import FAMILY, competitors_in, next_year
from coexist_core.numerics.arrays import Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled
from coexist_core.schema.scenario import Scenario


def fecundity_factors(normals: Singles, scenario: Scenario) -> Floats:
    """[year, species, run], in the weather of the main page's runs."""
    r, tau, weather = scenario["r"], scenario["tau"], normals.astype(float)
    weather[:, 1] = r * weather[:, 0] + math.sqrt(1 - r * r) * weather[:, 1]
    for year in range(1, len(weather)):
        weather[year] = tau * weather[year - 1] + math.sqrt(1 - tau * tau) * weather[year]
    return np.asarray(np.exp(scenario["sigma"] * weather))


@compiled
def last_densities(
    table: Floats, starts: Floats, thresholds: Floats, rows: Ints, factors: Floats
) -> Floats:
    """[pair, run, species]: both 0 if one was lost, and NaN if the equation broke down.

    `rows[pair, run]` is that run's row of the first three arguments.
    """
    last = np.empty((len(rows), rows.shape[1], 2))
    for pair in range(len(rows)):
        for run in range(rows.shape[1]):
            last[pair, run, 0], last[pair, run, 1] = starts[rows[pair, run]]
        # Runs are innermost because they do not wait for one another.
        for year in range(len(factors)):
            for run in range(rows.shape[1]):
                row, n1, n2 = rows[pair, run], last[pair, run, 0], last[pair, run, 1]
                if n1 > 0:
                    one, two = competitors_in(table[row])
                    factor1, factor2 = factors[year, 0, run], factors[year, 1, run]
                    n1, n2 = next_year(int(table[row, FAMILY]), one, two, n1, n2, factor1, factor2)
                    if not math.isfinite(n1 + n2):
                        n1 = n2 = math.nan
                    elif min(n1, n2) < thresholds[row]:
                        n1 = n2 = 0.0
                    last[pair, run, 0], last[pair, run, 1] = n1, n2
    return last
