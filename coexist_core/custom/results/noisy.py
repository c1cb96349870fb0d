"""Noisy runs: a few to look at, the risk of a loss, and that risk over two parameters."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses import noise
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.extinction import (
    NEVER,
    SHOWN_RUNS,
    Extinction,
    NoisyRuns,
    Risk,
    RunCost,
    Simulator,
)
from coexist_core.custom.dynamics import fates
from coexist_core.custom.dynamics import noisy_runs as simulation
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.noisy_runs import TypedRuns, fastest_rate, footing, stepper
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine import runs
from coexist_core.custom.results.regions import DRAFT_STEPS
from coexist_core.custom.results.states import surveyed
from coexist_core.custom.settings import MAP_GRID, STARTS, cells_of, system_of
from coexist_core.numerics.arrays import Bools, Ints
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import rows
from coexist_core.schema.scenario import Scenario

NOISY: Final = ("eq", *runs.SETTINGS, "threshold", *STARTS, "runs", "seed")
_NORMALS_COST = 20
_FIRST = np.zeros(1, np.int64)


def _plan_of(values: Values, calm: Sequence[NDArray[Any]]) -> TypedRuns:
    settings, threshold = rows(values, runs.SETTINGS), rows(values, ("threshold",))
    return TypedRuns.of(cells_of(values), calm, settings, threshold)


def plan_of(inputs: Scenario) -> TypedRuns:
    return _plan_of(inputs, footing(surveyed(inputs)[0]))


def _spells(inputs: Scenario, years: float) -> float:
    return years if system_of(inputs).formulas.discrete else math.ceil(years / inputs["spell"])


def _spell_cost(cells: Cells, fastest: float, spell: float) -> float:
    """One spell of one run, in double precision."""
    program, pace = stepper(cells, fastest, spell)
    return 1 + program.nanoseconds * pace


def _per_run(inputs: Scenario) -> float:
    fastest = float(fastest_rate(surveyed(inputs)[0].steady)[0])
    each = _spell_cost(cells_of(inputs), fastest, inputs["spell"])
    return (_spells(inputs, inputs["years"]) + 2) * (each + _NORMALS_COST)


def _any_piece(inputs: Scenario) -> Scenario:
    return inputs.unchecked(runs=0, first_block=0)


def _distinct(values: Values) -> tuple[Cells, Ints]:
    """The cells that differ without noise, and each cell's place among them."""
    cells = cells_of(values)
    quiet = cells.table[:, system_of(values).formulas.quiet_parameters]
    if cells.structure.conserved:
        quiet = np.hstack([quiet, np.nan_to_num(cells.given)])
    varied = quiet[:, (quiet != quiet[0]).any(axis=0)]
    # No more than two columns vary, so one complex number tells the cells apart.
    keys = varied @ np.array([1, 1j])[: varied.shape[1]]
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return cells.only(firsts), which


@lru_cache(maxsize=2)
def _map_plan(inputs: Scenario) -> tuple[TypedRuns, Bools]:
    """The same for every piece of a map."""
    values = MAP_GRID.span(inputs)[1]
    cells, which = _distinct(values)
    effort = 0 if inputs.get("draft") else 2 if len(cells) == 1 else 1

    def look_at(some: Cells) -> Sequence[NDArray[Any]]:
        return footing(fates.survey(some, effort, hurry=True))

    calm = cells.by_structure(look_at) if effort else look_at(cells)
    plan = _plan_of(values, [each[which] for each in calm])
    return plan, plan.suits_single(inputs["seed"])


@lru_cache(maxsize=16)
def _sampled(inputs: Scenario) -> tuple[float, float, float]:
    """From a few cells: one run's cost, the most spells, and the axes that matter without noise."""
    values = MAP_GRID.sample(inputs, 3)
    cells, fastest = _distinct(values)[0], 0.0
    if not cells.formulas.discrete:
        fastest = float(fastest_rate(Steady.find(cells, 0)).max())
    spells = _spells(inputs, float(np.max(values["years"])))
    each = _spell_cost(cells, fastest, inputs["spell"])
    return (spells + 2) * each / 3, spells, round(math.log(len(cells), 3))


def _sample_of(inputs: Scenario) -> tuple[float, float, float]:
    return _sampled(_any_piece(inputs).unchecked(**{MAP_GRID.size: 3, "draft": False}))


class TypedSimulator(Simulator):
    reads = NOISY
    grid = MAP_GRID

    def run(self, inputs: Scenario) -> Extinction:
        plan, done = plan_of(inputs), 0
        lost_at = np.full((max(2, plan.starts.shape[1]), inputs["runs"]), np.inf)
        for normals, lanes in () if plan.at_rest[0] else plan.batches(inputs):
            counts, times = plan.run(_FIRST, normals, lanes)
            plan.check(counts)
            lost_at[: len(times), done : done + lanes] = times
            done += lanes
        lost_in = np.where(np.isfinite(lost_at), np.ceil(lost_at - 1e-9), NEVER).astype(np.int64)
        start = simulation.STARTS[plan.start[0]]
        return Extinction.of(start, plan.starts[0], lost_in, inputs["years"])

    def count(self, inputs: Scenario, values: Values) -> tuple[Ints, Bools]:
        plan, single = _map_plan(_any_piece(inputs))
        return plan.count(inputs, single), plan.coexists

    def cost(self, inputs: Scenario) -> RunCost:
        memory = 64 * noise.BLOCK * _spells(inputs, inputs["years"]) + 100 * inputs["years"]
        return RunCost(_per_run(inputs), memory)

    def map_cost(self, inputs: Scenario) -> RunCost:
        (per_run, spells, axes), side = _sample_of(inputs), inputs[MAP_GRID.size]
        formulas = cells_of(inputs).formulas
        planning = side**axes * fates.cell_cost(formulas, 0 if inputs.get("draft") else 1)
        memory = 2000 * side**2 + (1000 * formulas.size << formulas.size) * side**axes
        return RunCost(
            each_run=per_run * side**2 + _NORMALS_COST * spells,
            memory=memory + 64 * noise.BLOCK * spells,
            planning=0 if inputs.get("first_block") else planning,
        )

    def draft(self, inputs: Scenario) -> Scenario:
        affordable = max(noise.BLOCK, int(DRAFT_STEPS / 3 / _per_run(inputs)))
        return inputs.unchecked(runs=min(inputs["runs"], affordable))

    def map_draft(self, inputs: Scenario) -> Scenario:
        count = min(inputs["runs"], noise.BLOCK)
        side = math.isqrt(int(DRAFT_STEPS / 2 / (count * _sample_of(inputs)[0])))
        return MAP_GRID.coarse(inputs, min(max(side, 4), 21)).unchecked(runs=count)

    def risk(self, scenario: Scenario, run: Runner) -> Risk:
        lost, plan = run(self.extinction, scenario), plan_of(self.extinction.inputs(scenario))
        is_low = (plan.starts[0] < plan.thresholds[0]) & (lost.losses[0] > 0)
        absent = tuple((np.flatnonzero(is_low) + 1).tolist())
        return Risk.of(scenario, lost, absent=absent, thresholds=tuple(plan.thresholds[0].tolist()))


def _noisy_runs(inputs: Scenario) -> NoisyRuns:
    plan = plan_of(inputs)
    spells = math.ceil(inputs["years"] / plan.table[0, runs.SPELL] - 1e-9)
    record = np.empty((spells + 1, plan.starts.shape[1], SHOWN_RUNS))
    record[:] = plan.starts[0, :, None]
    if not plan.at_rest[0]:
        normals = noise.normals(inputs["seed"], 0, plan.spells).copy()
        plan.check(plan.run(_FIRST, normals, SHOWN_RUNS, record=record)[0])
    return NoisyRuns(np.linspace(0, inputs["years"], spells + 1), record.transpose(1, 2, 0))


SIMULATOR = TypedSimulator()
extinction, extinction_map = SIMULATOR.extinction, SIMULATOR.extinction_map
noisy_runs = SIMULATOR.noisy_runs(_noisy_runs)
