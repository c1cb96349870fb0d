"""Counting the losses in every cell of a grid, and what that costs."""

from functools import lru_cache

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.extinction import RunCost
from coexist_core.numerics.arrays import Bools, Ints
from coexist_core.rarity_cost.doomed_runs import basins
from coexist_core.rarity_cost.fast_kernel import LossCounter, fits_single
from coexist_core.rarity_cost.runs import NOISY, STARTS, STEP_COST, YEARS, RunSetup, plan
from coexist_core.rarity_cost.settings import MAP_GRID
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

_SAMPLED = tuple(name for name in (*NOISY, *MAP_GRID.x.names, *MAP_GRID.y.names) if name != "runs")
_CELL_COST = 1500
_COUNTING_COST = 16


def _balanced(runs: RunSetup, values: Values) -> Bools:
    return np.asarray((runs.start != STARTS.index("coexistence")) & (not values["poisson"]))


def count_losses(inputs: Scenario, values: Values, outside: bool = False) -> tuple[Ints, RunSetup]:
    """[cell, (either, species 1, species 2)]: how many of the scenario's runs end in that loss.

    With `outside`, two more columns are as for `count_outside`.
    """
    runs = plan(values)
    boxes = basins(runs) if outside else None
    counter = LossCounter(runs.table, _balanced(runs, values), values["poisson"], boxes)
    for block in noise.blocks(inputs, int(runs.table[:, YEARS].max())):
        counter.add(*block)
    return counter.counts, runs


def run_year_cost(values: Values) -> tuple[float, float]:
    """The mean cost of a year of a run over these cells, and the most years of any."""
    runs = plan(values)
    noisy = (np.asarray(values["sigma1"]) + values["sigma2"] > 0).ravel()
    slow = noisy & ~fits_single(runs.table, _balanced(runs, values))
    return 1 + _COUNTING_COST * values["poisson"] + float(slow.mean()) * STEP_COST, float(
        runs.table[:, YEARS].max()
    )


@lru_cache(maxsize=16)
def _sampled(inputs: Scenario) -> tuple[float, float]:
    return run_year_cost(MAP_GRID.sample(inputs))


def map_cost(inputs: Scenario) -> RunCost:
    """Judged from a coarse sample, which the whole, its draft and its pieces all share."""
    (weight, years), cells = _sampled(inputs.only(_SAMPLED)), inputs[MAP_GRID.size] ** 2
    memory = 1000 * cells + 32 * noise.BLOCK * years
    return RunCost((cells * weight + STEP_COST) * (years + 2), memory, _CELL_COST * cells)
