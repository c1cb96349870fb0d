"""Simulated runs, in which each year's counts are drawn from Poisson distributions."""

from dataclasses import dataclass
from typing import Final

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import Species, pair, step
from coexist_core.schema.scenario import Scenario
from coexist_core.self_limitation.deterministic import as_rarity_cost
from coexist_core.self_limitation.parameters import RATES, START

YEAR_COST: Final = 100
"""One year of one run, in units of `Cost.steps`."""
SHOWN_RUNS: Final = 3


@compiled
def _draw(
    one: Species, two: Species, n1: float, n2: float, random: np.random.Generator
) -> tuple[float, float]:
    mean1, mean2 = step(one, two, n1, n2)
    return float(random.poisson(mean1)), float(random.poisson(mean2))


@compiled
def first_losses(
    one: Species,
    two: Species,
    n1: float,
    n2: float,
    runs: int,
    horizon: int,
    random: np.random.Generator,
) -> Ints:
    """[run]: the year of its first loss, and who it was: 1, 2, 3 for both, or 0 if none came."""
    ends = np.zeros((runs, 2), np.int64)
    for run in range(runs):
        x, y, year = n1, n2, 0
        while x > 0 and y > 0 and year < horizon:
            x, y = _draw(one, two, x, y, random)
            year += 1
        ends[run, 0], ends[run, 1] = year, (x == 0) + 2 * (y == 0)
    return ends


@compiled
def _history(
    one: Species, two: Species, n1: float, n2: float, years: int, random: np.random.Generator
) -> Floats:
    counts = np.empty((2, years + 1))
    counts[0, 0], counts[1, 0] = n1, n2
    for year in range(1, years + 1):
        counts[0, year], counts[1, year] = _draw(
            one, two, counts[0, year - 1], counts[1, year - 1], random
        )
    return counts


def generator(seed: int, stream: int) -> np.random.Generator:
    return np.random.Generator(np.random.PCG64([seed, stream]))


@dataclass(frozen=True, eq=False)
class Runs(Result):
    year: Ints
    counts: Ints
    """[run, species, year]"""

    def table(self) -> Table:
        run, year = np.indices(self.counts[:, 0].shape)
        n1, n2 = (self.counts[:, species].ravel() for species in (0, 1))
        return {"run": run.ravel() + 1, "year": year.ravel(), "n1": n1, "n2": n2}


def _runs(inputs: Scenario) -> Runs:
    one, two = pair(as_rarity_cost(inputs))
    n1, n2, years = float(inputs["n1"]), float(inputs["n2"]), inputs["years"]
    streams = (generator(inputs["seed"], run + 1) for run in range(SHOWN_RUNS))
    counts = np.array([_history(one, two, n1, n2, years, random) for random in streams])
    return Runs(np.arange(years + 1), counts.astype(np.int64))


trajectories = Analysis(
    name="trajectories",
    summary=f"{SHOWN_RUNS} runs in whole individuals.",
    result=Runs,
    compute=_runs,
    reads=(*RATES, *START, "years", "seed"),
    cost=lambda inputs: Cost(
        SHOWN_RUNS * YEAR_COST * inputs["years"], 2000 * inputs["years"], "years"
    ),
)
