"""The risk of losing a species, over a grid of two parameters."""

import dataclasses
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, Self

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost
from coexist_core.analyses.maps import ExtinctionMap
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.rarity_cost.fast_kernel import LossCounter, fits_single
from coexist_core.rarity_cost.outside import JUDGING_COST, basins
from coexist_core.rarity_cost.runs import NOISY, STARTS, STEP_COST, YEARS, Plan, plan
from coexist_core.rarity_cost.settings import MAP_GRID
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

_SAMPLED = tuple(name for name in (*NOISY, *MAP_GRID.x.names, *MAP_GRID.y.names) if name != "runs")
_CELL_COST = 1500
_COUNTING_COST = 16
_DRAFT_SIZE = 15
_DRAFT_RUNS = noise.BLOCK


def _balanced(runs: Plan, values: Values) -> Bools:
    return np.asarray((runs.start != STARTS.index("coexistence")) & (not values["poisson"]))


def count_losses(inputs: Scenario, values: Values, outside: bool = False) -> tuple[Ints, Plan]:
    """[cell, (either, species 1, species 2)]: how many of the scenario's runs end in that loss.

    With `outside`, a fourth column also counts those that are on course for a loss.
    """
    runs = plan(values)
    boxes = basins(runs) if outside else None
    counter = LossCounter(runs.table, _balanced(runs, values), values["poisson"], boxes)
    for block in noise.blocks(inputs, int(runs.table[:, YEARS].max())):
        counter.add(*block)
    return counter.counts, runs


def _extinction_map(inputs: Scenario) -> ExtinctionMap:
    axes, values = MAP_GRID.span(inputs)
    counts, runs = count_losses(inputs, values)
    return ExtinctionMap.of(axes, inputs["runs"], counts, runs.coexists)


@dataclass(frozen=True, eq=False)
class BasinExitMap(ExtinctionMap):
    outside: Ints
    """The runs that have lost a species, or end where the model without noise goes on to."""

    derived: ClassVar[tuple[str, ...]] = ("p_outside", *ExtinctionMap.derived)

    @property
    def p_outside(self) -> Floats:
        return self.outside / self.runs

    def merge(self, other: Self) -> Self:
        return dataclasses.replace(super().merge(other), outside=self.outside + other.outside)


def _basin_exit_map(inputs: Scenario) -> BasinExitMap:
    axes, values = MAP_GRID.span(inputs)
    counts, runs = count_losses(inputs, values, outside=True)
    losses = ExtinctionMap.of(axes, inputs["runs"], counts[:, :3], runs.coexists)
    return BasinExitMap(**vars(losses), outside=counts[:, 3].reshape(losses.losses.shape))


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


def _per_run(inputs: Scenario) -> tuple[float, float]:
    """The cost of one run in every cell, judged from a coarse sample, and the most years."""
    # The whole, its draft and its pieces all have the same sample.
    weight, years = _sampled(inputs.only(_SAMPLED))
    return (inputs[MAP_GRID.size] ** 2 * weight + STEP_COST) * (years + 2), years


def _cost(inputs: Scenario) -> Cost:
    count, (per_run, years) = inputs[MAP_GRID.size] ** 2, _per_run(inputs)
    return Cost(
        steps=per_run * noise.padded(inputs["runs"]) + _CELL_COST * count,
        memory=1000 * count + 32 * noise.BLOCK * years,
        lower=f"runs, years or {MAP_GRID.size} (cells a side)",
    )


def _draft(inputs: Scenario) -> Scenario:
    return MAP_GRID.coarse(inputs, _DRAFT_SIZE - 6 * inputs["poisson"]).unchecked(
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


def _judging_cost(inputs: Scenario) -> Cost:
    cost = _cost(inputs)
    judging = JUDGING_COST * inputs[MAP_GRID.size] ** 2 * inputs["runs"]
    return dataclasses.replace(cost, steps=cost.steps + judging)


basin_exit_map = Analysis(
    name="basin-exit-map",
    summary="The same as `basin-exit`, over any two parameters.",
    result=BasinExitMap,
    compute=_basin_exit_map,
    reads=extinction_map.reads,
    prefix=MAP_GRID.prefix,
    prepare=MAP_GRID.prepare,
    cost=_judging_cost,
    split=lambda inputs: noise.split_runs(
        inputs, _per_run(inputs)[0] + JUDGING_COST * inputs[MAP_GRID.size] ** 2
    ),
    draft=_draft,
)
