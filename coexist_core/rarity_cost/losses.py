"""The risk of losing a species under environmental noise, and of being on course for a loss."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Table
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.extinction import Extinction, Risk, RunCost, Simulator, in_pieces
from coexist_core.analyses.maps import ExtinctionMap
from coexist_core.analyses.outcomes import Status
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.rarity_cost.doomed_runs import JUDGING_COST, basins, count_outside
from coexist_core.rarity_cost.loss_map import count_losses, map_cost
from coexist_core.rarity_cost.runs import N1, NOISY, STARTS, STEP_COST, RunSetup, endings, plan
from coexist_core.rarity_cost.settings import MAP_GRID
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

_DRAFT_RUN_YEARS = 120_000


@dataclass(frozen=True, eq=False)
class RiskByYear(Extinction):
    """The same runs, year by year."""

    derived: ClassVar[tuple[str, ...]] = (
        *Extinction.derived,
        *("year", "both_present", "both_present_low", "both_present_high", "lost1", "lost2"),
    )

    @property
    def year(self) -> Ints:
        return np.arange(len(self.losses))

    @property
    def both_present(self) -> Floats:
        return np.asarray((self.runs - self.losses.cumsum()) / self.runs)

    @property
    def both_present_low(self) -> Floats:
        return noise.wilson_interval(self.both_present, self.runs)[0]

    @property
    def both_present_high(self) -> Floats:
        return noise.wilson_interval(self.both_present, self.runs)[1]

    @property
    def lost1(self) -> Floats:
        return np.asarray(self.losses1.cumsum() / self.runs)

    @property
    def lost2(self) -> Floats:
        return np.asarray(self.losses2.cumsum() / self.runs)

    def table(self) -> Table:
        return {name: getattr(self, name) for name in self.derived[len(Extinction.derived) :]}


@dataclass(frozen=True, eq=False)
class BasinExit(Extinction):
    """The same runs, with those that are on course for a loss."""

    outside: int
    """The runs that have lost a species, or end where the model without noise goes on to."""
    undecided: int
    """The other runs for which that could not be told."""

    derived: ClassVar[tuple[str, ...]] = (
        *("p_outside", "p_outside_low", "p_outside_high"),
        *Extinction.derived,
    )
    summed: ClassVar[tuple[str, ...]] = (*Extinction.summed, "outside", "undecided")

    @property
    def status(self) -> Status:
        return Status.of(self.undecided)

    @property
    def p_outside(self) -> float:
        return self.outside / self.runs

    @property
    def p_outside_low(self) -> float:
        return float(noise.wilson_interval(self.p_outside, self.runs)[0])

    @property
    def p_outside_high(self) -> float:
        return float(noise.wilson_interval(self.p_outside, self.runs)[1])


@dataclass(frozen=True, eq=False)
class BasinExitMap(ExtinctionMap):
    """As `BasinExit`."""

    outside: Ints
    undecided: int
    """In all the cells together."""

    derived: ClassVar[tuple[str, ...]] = ("p_outside", *ExtinctionMap.derived)
    summed: ClassVar[tuple[str, ...]] = BasinExit.summed

    @property
    def status(self) -> Status:
        return Status.of(self.undecided)

    @property
    def p_outside(self) -> Floats:
        return self.outside / self.runs


def _simulate(inputs: Scenario, runs: RunSetup) -> tuple[Extinction, Floats]:
    """With the runs' last densities, [species, run]."""
    row, years = runs.table[0], inputs["years"]
    ends = [endings(row, *block) for block in noise.blocks(inputs, years)]
    lost_in, last = (np.hstack(part) for part in zip(*ends, strict=True))
    return Extinction.of(STARTS[runs.start[0]], row[N1:], lost_in, years), last


class RarityCostSimulator(Simulator):
    reads = NOISY
    grid = MAP_GRID

    def run(self, inputs: Scenario) -> Extinction:
        return _simulate(inputs, plan(inputs))[0]

    def count(self, inputs: Scenario, values: Values) -> tuple[Ints, Bools]:
        counts, runs = count_losses(inputs, values)
        return counts, runs.coexists

    def cost(self, inputs: Scenario) -> RunCost:
        years, streams = inputs["years"], 1 + inputs["poisson"]
        return RunCost(STEP_COST * streams * (years + 2), 16 * noise.BLOCK * years * streams)

    def map_cost(self, inputs: Scenario) -> RunCost:
        return map_cost(inputs)

    def draft(self, inputs: Scenario) -> Scenario:
        affordable = max(noise.BLOCK, _DRAFT_RUN_YEARS // inputs["years"])
        return inputs.unchecked(runs=min(inputs["runs"], 2 * noise.BLOCK, affordable))

    def map_draft(self, inputs: Scenario) -> Scenario:
        return MAP_GRID.coarse(super().draft(inputs), 9 if inputs["poisson"] else 15)

    def risk(self, scenario: Scenario, run: Runner) -> Risk:
        runs, poisson, years = run(basin_exit, scenario), scenario["poisson"], scenario["years"]
        noisy = self.is_noisy(scenario)
        # No year is then better for one species than for the other.
        is_even = not noisy or (scenario["r"] == 1 and scenario["sigma1"] == scenario["sigma2"])
        survivors = [n * scenario[f"survival{i}"] ** years for i, n in ((1, runs.n1), (2, runs.n2))]
        return Risk.of(
            scenario,
            runs,
            causes=(("noise",) if noisy else ()) + (("individuals",) if poisson else ()),
            p_outside=runs.p_outside,
            balanced=runs.start == "saddle" and runs.outside == 0 and not poisson and is_even,
            out_of_reach=min(survivors) >= scenario["threshold"] and not poisson,
        )


SIMULATOR = RarityCostSimulator()


def _basin_exit(inputs: Scenario) -> BasinExit:
    runs, counts = plan(inputs), np.zeros(2, np.int64)
    losses, (n1, n2) = _simulate(inputs, runs)
    count_outside(runs.table[0], basins(runs)[0], n1, n2, counts)
    return BasinExit(**vars(losses), outside=int(counts[0]), undecided=int(counts[1]))


def _basin_exit_map(inputs: Scenario) -> BasinExitMap:
    axes, values = MAP_GRID.span(inputs)
    counts, runs = count_losses(inputs, values, outside=True)
    more = {"outside": counts[:, 3].reshape(values["cells"]), "undecided": int(counts[:, 4].sum())}
    return BasinExitMap.of(axes, inputs["runs"], counts[:, :3], runs.coexists, **more)


def _judging_cost(inputs: Scenario) -> RunCost:
    cost = map_cost(inputs)
    return cost._replace(each_run=cost.each_run + JUDGING_COST * inputs[MAP_GRID.size] ** 2)


risk = SIMULATOR.extinction.variant(
    "risk",
    "Year by year, the share of runs that still hold both species, and who is lost.",
    RiskByYear,
    lambda inputs: RiskByYear(**vars(SIMULATOR.run(inputs))),
)
basin_exit = SIMULATOR.extinction.variant(
    "basin-exit",
    "The share of noisy runs that, at the last year, have lost a species or lie where the model "
    "without noise goes on to lose one.",
    BasinExit,
    _basin_exit,
)
basin_exit_map = replace(
    SIMULATOR.extinction_map.variant(
        "basin-exit-map",
        "The same as `basin-exit`, over any two parameters.",
        BasinExitMap,
        _basin_exit_map,
    ),
    **in_pieces(_judging_cost, f"runs, years or {MAP_GRID.size}"),
)
