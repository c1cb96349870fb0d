"""The risk of losing a species in noisy runs, in one scenario and over a grid, for any model."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Final, NamedTuple, Self

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.maps import ExtinctionMap
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import Grid
from coexist_core.schema.scenario import Scenario

NEVER: Final = -1
"""The year of loss of a species that is never lost."""
SHOWN_RUNS: Final = 3


def losses_by_year(lost_in: Ints, years: int) -> Ints:
    """[(first loss, species 1, species 2), year], from each species' year of loss in each run."""
    when = np.where(lost_in == NEVER, years + 1, lost_in)
    rows = (when.min(axis=0), *when[:2])
    return np.array([np.bincount(row, minlength=years + 2)[:-1] for row in rows])


@dataclass(frozen=True, eq=False)
class Extinction(Result):
    """In continuous time, a year is one unit of time."""

    runs: int
    start: str
    """given, coexistence, saddle, capacity or half-capacity."""
    n1: float
    n2: float
    losses: Ints
    """[year]: the runs that lose their first species in that year."""
    losses1: Ints
    """[year]: the runs that lose species 1 in that year."""
    losses2: Ints

    derived: ClassVar[tuple[str, ...]] = (*ExtinctionMap.derived, "median_years")
    summed: ClassVar[tuple[str, ...]] = ExtinctionMap.summed

    @classmethod
    def of(cls, start: str, densities: Floats, lost_in: Ints, years: int) -> Self:
        """`lost_in` is [species, run]: the year in which it is lost, or NEVER."""
        n1, n2 = np.append(densities, 0)[:2].tolist()
        return cls(lost_in.shape[1], start, n1, n2, *losses_by_year(lost_in, years))

    @property
    def p_loss(self) -> float:
        """The share of runs that lose at least one species."""
        return int(self.losses.sum()) / self.runs

    @property
    def p_loss1(self) -> float:
        return int(self.losses1.sum()) / self.runs

    @property
    def p_loss2(self) -> float:
        return int(self.losses2.sum()) / self.runs

    @property
    def standard_error(self) -> float:
        return float(noise.standard_error(self.p_loss, self.runs))

    @property
    def p_loss_low(self) -> float:
        """The lower end of the 95% interval."""
        return float(noise.wilson_interval(self.p_loss, self.runs)[0])

    @property
    def p_loss_high(self) -> float:
        return float(noise.wilson_interval(self.p_loss, self.runs)[1])

    @property
    def median_years(self) -> float:
        """The year by which half of the runs have lost a species; NaN if that is past the end."""
        reached = np.flatnonzero(2 * self.losses.cumsum() >= self.runs)
        return float(reached[0]) if len(reached) else math.nan

    def table(self) -> Table:
        return {
            name: [getattr(self, name)] for name in (*self.derived, "runs", "start", "n1", "n2")
        }


@dataclass(frozen=True, kw_only=True)
class Risk:
    """What a verdict claims of runs from one start, within `horizon`."""

    causes: tuple[str, ...] = ("noise",)
    """noise, individuals, both or neither."""
    start: str
    n1: float
    n2: float
    absent: tuple[int, ...]
    """The species that count as lost from the start."""
    threshold: float | None
    """The link's own density for a loss, if it has one."""
    thresholds: tuple[float, ...]
    """For each variable, the density below which it is lost; 0 for a resource."""
    horizon: int
    runs: int
    p_loss: float
    p_loss_low: float
    p_loss_high: float
    median_years: float
    p_outside: float = math.nan
    """The share that would lose a species sooner or later if the noise stopped at the horizon."""
    balanced: bool = False
    """Whether the runs keep both species only because they stay on a threshold."""
    out_of_reach: bool = False
    """Whether survivors alone keep both species above the threshold for a loss that long."""

    @classmethod
    def of(cls, scenario: Scenario, runs: Extinction, **more: Any) -> "Risk":
        alike = ("start", "n1", "n2", "runs", "p_loss", "p_loss_low", "p_loss_high", "median_years")
        claims: dict[str, Any] = {name: getattr(runs, name) for name in alike} | {
            "absent": tuple(i for i, lost in ((1, runs.losses1), (2, runs.losses2)) if lost[0]),
            "threshold": scenario["threshold"],
            "thresholds": (scenario["threshold"],) * 2,
            "horizon": len(runs.losses) - 1,
        }
        return cls(**claims | more)

    @property
    def understates(self) -> bool:
        """Whether many more runs are on course for a loss than have had one."""
        gap = self.p_outside - self.p_loss
        return gap >= 0.05 or gap >= max(0.01, self.p_loss)


@dataclass(frozen=True, eq=False)
class NoisyRuns(Result):
    time: Floats
    densities: Floats
    """[variable, run, time]"""

    def table(self) -> Table:
        run, step = np.indices(self.densities[0].shape)
        columns = {f"n{i}": each.ravel() for i, each in enumerate(self.densities, start=1)}
        return {"run": run.ravel() + 1, "time": self.time[step.ravel()], **columns}


class RunCost(NamedTuple):
    """In the units of `Cost`."""

    each_run: float
    memory: float = 0
    planning: float = 0


class Simulator(ABC):
    """A model's noisy runs. It takes its random numbers from `noise.blocks`."""

    reads: ClassVar[tuple[str, ...]]
    grid: ClassVar[Grid]
    horizon: ClassVar[str] = "years"
    """The parameter that says how long a run lasts."""

    @abstractmethod
    def run(self, inputs: Scenario) -> Extinction:
        """The runs of one scenario."""

    @abstractmethod
    def count(self, inputs: Scenario, values: Values) -> tuple[Ints, Bools]:
        """For each cell: the runs that lose (either, species 1, species 2), and whether the species
        can coexist without noise."""

    @abstractmethod
    def cost(self, inputs: Scenario) -> RunCost:
        """Of `run`."""

    def map_cost(self, inputs: Scenario) -> RunCost:
        """Of `count`, over all the cells."""
        cells, one = inputs[self.grid.size] ** 2, self.cost(inputs)
        return RunCost(one.each_run * cells, one.memory + 1000 * cells)

    def draft(self, inputs: Scenario) -> Scenario:
        return inputs.unchecked(runs=min(inputs["runs"], noise.BLOCK))

    def map_draft(self, inputs: Scenario) -> Scenario:
        return self.grid.coarse(self.draft(inputs), 13)

    def is_noisy(self, values: Values) -> bool:
        return bool(values["sigma1"] or values["sigma2"])

    def risk(self, scenario: Scenario, run: Runner) -> Risk | None:
        """What the verdict says of the runs."""
        is_noisy = self.is_noisy(scenario)
        return Risk.of(scenario, run(self.extinction, scenario)) if is_noisy else None

    @cached_property
    def extinction(self) -> Analysis[Extinction]:
        return Analysis(
            name="extinction",
            summary="The share of noisy runs that lose any species, species 1 and species 2.",
            result=Extinction,
            compute=self.run,
            reads=self.reads,
            draft=self.draft,
            **in_pieces(self.cost, f"runs or {self.horizon}"),
        )

    @cached_property
    def extinction_map(self) -> Analysis[ExtinctionMap]:
        def compute(inputs: Scenario) -> ExtinctionMap:
            axes, values = self.grid.span(inputs)
            return ExtinctionMap.of(axes, inputs["runs"], *self.count(inputs, values))

        return Analysis(
            name="extinction-map",
            summary="The share of noisy runs that lose a species, over any two parameters.",
            result=ExtinctionMap,
            compute=compute,
            reads=(*self.reads, *self.grid.names),
            prefix=self.grid.prefix,
            prepare=self.grid.prepare,
            draft=self.map_draft,
            **in_pieces(self.map_cost, f"runs, {self.horizon} or {self.grid.size}"),
        )

    def noisy_runs(self, record: Callable[[Scenario], NoisyRuns]) -> Analysis[NoisyRuns]:
        return Analysis(
            name="noisy-runs",
            summary=f"The first {SHOWN_RUNS} of the runs that `extinction` counts.",
            result=NoisyRuns,
            compute=record,
            reads=self.reads,
            prepare=lambda scenario: scenario.unchecked(runs=SHOWN_RUNS),
            cost=self.extinction.cost,
        )


def in_pieces(cost: Callable[[Scenario], RunCost], lower: str) -> dict[str, Any]:
    """The `cost` and `split` of an analysis that is made of runs. `lower` is as for `Cost`."""

    def whole(inputs: Scenario) -> Cost:
        each_run, memory, planning = cost(inputs)
        few = noise.BLOCK // 2
        runs = few if inputs["runs"] <= few else noise.padded(inputs["runs"])
        return Cost(each_run * runs + planning, memory, lower)

    return {"cost": whole, "split": lambda inputs: noise.split_runs(inputs, cost(inputs).each_run)}
