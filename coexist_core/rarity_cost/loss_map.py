"""The risk of losing a species, over a grid of two parameters."""

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost
from coexist_core.analyses.maps import ExtinctionMap
from coexist_core.numerics.arrays import Bools, Ints
from coexist_core.rarity_cost.fast_kernel import LossCounter, fits_single
from coexist_core.rarity_cost.runs import NOISY, STARTS, STEP_COST, YEARS, Plan, plan
from coexist_core.rarity_cost.settings import MAP_GRID
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

_CELL_COST = 1500
_COUNTING_COST = 16
_DRAFT_SIZE = 21
_DRAFT_RUNS = 2 * noise.BLOCK


def _balanced(runs: Plan, values: Values) -> Bools:
    return np.asarray((runs.start != STARTS.index("coexistence")) & (not values["poisson"]))


def count_losses(inputs: Scenario, values: Values) -> tuple[Ints, Plan]:
    """[cell, (either, species 1, species 2)]: how many of the scenario's runs end in that loss."""
    runs = plan(values)
    counter = LossCounter(runs.table, _balanced(runs, values), values["poisson"])
    for block in noise.blocks(inputs, int(runs.table[:, YEARS].max())):
        counter.add(*block)
    return counter.counts, runs


def _extinction_map(inputs: Scenario) -> ExtinctionMap:
    axes, values = MAP_GRID.span(inputs)
    counts, runs = count_losses(inputs, values)
    return ExtinctionMap.of(axes, inputs["runs"], counts, runs.coexists)


def run_year_cost(values: Values) -> tuple[float, float]:
    """The mean cost of a year of a run over these cells, and the most years of any."""
    runs = plan(values)
    noisy = (np.asarray(values["sigma1"]) + values["sigma2"] > 0).ravel()
    slow = noisy & ~fits_single(runs.table, _balanced(runs, values))
    return 1 + _COUNTING_COST * values["poisson"] + float(slow.mean()) * STEP_COST, float(
        runs.table[:, YEARS].max()
    )


def _per_run(inputs: Scenario) -> tuple[float, float]:
    """The cost of one run in every cell, judged from a coarse sample, and the most years."""
    weight, years = run_year_cost(MAP_GRID.sample(inputs))
    return (inputs[MAP_GRID.size] ** 2 * weight + STEP_COST) * (years + 2), years


def _cost(inputs: Scenario) -> Cost:
    count, (per_run, years) = inputs[MAP_GRID.size] ** 2, _per_run(inputs)
    return Cost(
        steps=per_run * noise.padded(inputs["runs"]) + _CELL_COST * count,
        memory=1000 * count + 32 * noise.BLOCK * years,
        lower=f"runs, years or {MAP_GRID.size} (cells a side)",
    )


def _draft(inputs: Scenario) -> Scenario:
    return MAP_GRID.coarse(inputs, _DRAFT_SIZE // (1 + inputs["poisson"])).unchecked(
        runs=min(inputs["runs"], _DRAFT_RUNS)
    )


extinction_map = Analysis(
    name="extinction-map",
    summary="The share of noisy runs that lose a species, over any two parameters.",
    result=ExtinctionMap,
    compute=_extinction_map,
    reads=(*NOISY, *MAP_GRID.names),
    prefix=MAP_GRID.prefix,
    prepare=MAP_GRID.prepare,
    cost=_cost,
    split=lambda inputs: noise.split_runs(inputs, _per_run(inputs)[0]),
    draft=_draft,
)
