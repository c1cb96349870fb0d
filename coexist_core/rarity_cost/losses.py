"""The risk of losing a species under environmental noise, in one scenario."""

import dataclasses
import math
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.rarity_cost.outside import basins, count_outside
from coexist_core.rarity_cost.runs import (
    KEPT,
    N1,
    N2,
    NOISY,
    STARTS,
    STEP_COST,
    Plan,
    endings,
    plan,
)
from coexist_core.schema.scenario import Scenario

_DRAFT_RUNS = 2 * noise.BLOCK
_DRAFT_RUN_YEARS = 120_000


@dataclass(frozen=True, eq=False)
class Extinction(Result):
    runs: int
    start: str
    """given, coexistence, saddle or half-capacity."""
    n1: float
    n2: float
    losses: Ints
    """[year]: the runs that lose their first species in that year."""
    losses1: Ints
    """[year]: the runs that lose species 1 in that year."""
    losses2: Ints

    derived: ClassVar[tuple[str, ...]] = (
        *("p_loss", "p_loss1", "p_loss2", "standard_error", "p_loss_low", "p_loss_high"),
        "median_years",
    )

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

    def merge(self, other: Self) -> Self:
        summed = ("runs", "losses", "losses1", "losses2")
        return dataclasses.replace(
            self, **{n: getattr(self, n) + getattr(other, n) for n in summed}
        )

    def table(self) -> Table:
        return {
            name: [getattr(self, name)] for name in (*self.derived, "runs", "start", "n1", "n2")
        }


@dataclass(frozen=True, eq=False)
class Risk(Extinction):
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

    derived: ClassVar[tuple[str, ...]] = (
        *("p_outside", "p_outside_low", "p_outside_high"),
        *Extinction.derived,
    )

    @property
    def p_outside(self) -> float:
        return self.outside / self.runs

    @property
    def p_outside_low(self) -> float:
        return float(noise.wilson_interval(self.p_outside, self.runs)[0])

    @property
    def p_outside_high(self) -> float:
        return float(noise.wilson_interval(self.p_outside, self.runs)[1])

    def merge(self, other: Self) -> Self:
        return dataclasses.replace(super().merge(other), outside=self.outside + other.outside)


def losses_by_year(lost_in: Ints, years: int) -> Ints:
    """[(first loss, species 1, species 2), year], from each species' year of loss in each run."""
    when = np.where(lost_in == KEPT, years + 1, lost_in)
    return np.array(
        [np.bincount(row, minlength=years + 2)[:-1] for row in (when.min(axis=0), *when)]
    )


def _simulate(inputs: Scenario, runs: Plan) -> tuple[Extinction, Floats]:
    """With the runs' last densities, [species, run]."""
    row, years = runs.table[0], inputs["years"]
    ends = [endings(row, *block) for block in noise.blocks(inputs, years)]
    lost_in, last = (np.hstack(part) for part in zip(*ends, strict=True))
    start = STARTS[runs.start[0]], float(row[N1]), float(row[N2])
    return Extinction(inputs["runs"], *start, *losses_by_year(lost_in, years)), last


def _extinction(inputs: Scenario) -> Extinction:
    return _simulate(inputs, plan(inputs))[0]


def _basin_exit(inputs: Scenario) -> BasinExit:
    runs = plan(inputs)
    losses, (n1, n2) = _simulate(inputs, runs)
    return BasinExit(**vars(losses), outside=count_outside(runs.table[0], basins(runs)[0], n1, n2))


def fewer_runs(inputs: Scenario) -> Scenario:
    """As many of the runs as can follow a slider."""
    affordable = max(noise.BLOCK, _DRAFT_RUN_YEARS // inputs["years"])
    return inputs.unchecked(runs=min(inputs["runs"], _DRAFT_RUNS, affordable))


def _cost(inputs: Scenario) -> Cost:
    years = inputs["years"]
    steps = STEP_COST * (1 + inputs["poisson"]) * noise.padded(inputs["runs"]) * (years + 2)
    return Cost(
        steps, memory=16 * noise.BLOCK * years * (1 + inputs["poisson"]), lower="runs or years"
    )


extinction = Analysis(
    name="extinction",
    summary="The share of noisy runs that lose either species, species 1 and species 2.",
    result=Extinction,
    compute=_extinction,
    reads=NOISY,
    cost=_cost,
    split=lambda inputs: noise.split_runs(inputs, STEP_COST * (inputs["years"] + 20)),
    draft=fewer_runs,
)

risk = Analysis(
    name="risk",
    summary="Year by year, the share of runs that still hold both species, and who is lost.",
    result=Risk,
    compute=lambda inputs: Risk(**vars(_extinction(inputs))),
    reads=NOISY,
    cost=_cost,
    split=extinction.split,
    draft=fewer_runs,
)

basin_exit = Analysis(
    name="basin-exit",
    summary=(
        "The share of noisy runs that, at the last year, have lost a species or lie where the "
        "model without noise goes on to lose one."
    ),
    result=BasinExit,
    compute=_basin_exit,
    reads=NOISY,
    cost=_cost,
    split=extinction.split,
    draft=fewer_runs,
)
