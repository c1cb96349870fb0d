"""Densities through time under noise. These are the same runs that `extinction` counts."""

from dataclasses import dataclass
from typing import Final

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.extinction import losses_by_year
from coexist_core.analyses.portraits import Window
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.rarity_cost.equations import pair
from coexist_core.rarity_cost.losses import SIMULATOR
from coexist_core.rarity_cost.portrait import nullclines, window_of
from coexist_core.rarity_cost.runs import NOISY, STARTS, STEP_COST, THRESHOLD, histories, plan
from coexist_core.schema.display import PHASE_NAMES
from coexist_core.schema.scenario import Scenario

QUANTILES: Final = (0.05, 0.25, 0.5, 0.75, 0.95)
BAND_RUNS: Final = 2000
"""The bands come from this many runs at most: more would not move them visibly."""
SAMPLE_RUNS: Final = 5
RARER_RUNS: Final = 40
_RARER_FLOOR = 1e-16


def _cost(runs: int, years: int) -> Cost:
    """Time to simulate and sort, and memory to hold every year of every run and to send it."""
    return Cost(2 * STEP_COST * noise.padded(runs) * years, (24 * runs + 8000) * years, "years")


def _at_most(runs: int, scenario: Scenario) -> Scenario:
    return scenario.unchecked(runs=min(runs, scenario["runs"]))


@dataclass(frozen=True, eq=False)
class Trajectories(Result):
    runs: int
    start: str
    year: Ints
    quantiles: Floats
    bands: Floats
    """[species, quantile, year], over all runs, with a lost species counted as 0."""
    samples: Floats
    """[species, run, year] for the first few runs."""
    losses: Ints
    """[species, year]: the runs that lose that species in that year."""

    def table(self) -> Table:
        columns = {"year": np.tile(self.year, 2), "species": np.repeat([1, 2], len(self.year))}
        columns |= {
            f"q{round(100 * q):02}": self.bands[:, i].ravel() for i, q in enumerate(self.quantiles)
        }
        columns |= {f"run{i + 1}": self.samples[:, i].ravel() for i in range(self.samples.shape[1])}
        return columns | {"runs_lost": self.losses.ravel()}


def _quantiles(ordered: Floats) -> Floats:
    """Along the last axis, as `np.quantile` gives them, but without its sorting all over again."""
    place = (ordered.shape[-1] - 1) * np.array(QUANTILES)
    low, high = (ordered[..., end(place).astype(int)] for end in (np.floor, np.ceil))
    part = place % 1
    gap = high - low
    return np.asarray(np.where(part < 0.5, low + gap * part, high - gap * (1 - part)))


def _trajectories(inputs: Scenario) -> Trajectories:
    runs, years, count = plan(inputs), inputs["years"], inputs["runs"]
    densities, lost_in = np.empty((2, years + 1, count)), np.empty((2, count), np.int64)
    for index, block in enumerate(noise.blocks(inputs, years)):
        these = slice(index * noise.BLOCK, (index + 1) * noise.BLOCK)
        record, lost_in[:, these] = histories(runs.table[0], *block)
        densities[:, :, these] = record[:, :2].transpose(1, 0, 2)
    samples = densities[:, :, :SAMPLE_RUNS].transpose(0, 2, 1).copy()
    densities.sort(axis=2)
    bands = _quantiles(densities).transpose(0, 2, 1)
    losses = losses_by_year(lost_in, years)[1:]
    return Trajectories(
        count,
        STARTS[runs.start[0]],
        np.arange(years + 1),
        np.array(QUANTILES),
        bands,
        samples,
        losses,
    )


trajectories = Analysis(
    name="trajectories",
    summary=(
        f"Quantiles of density over up to {BAND_RUNS:,} noisy runs, a few whole runs, and losses."
    ),
    result=Trajectories,
    compute=_trajectories,
    reads=NOISY,
    prepare=lambda scenario: _at_most(BAND_RUNS, scenario),
    cost=lambda inputs: _cost(inputs["runs"], inputs["years"]),
    draft=SIMULATOR.draft,
)


@dataclass(frozen=True, eq=False)
class RarerDensity(Result):
    year: Ints
    floor: float
    density: Floats
    """[run, year]: the smaller of the two densities, followed past the threshold to `floor`."""

    def table(self) -> Table:
        run, year = np.indices(self.density.shape)
        return {"run": run.ravel() + 1, "year": year.ravel(), "density": self.density.ravel()}


def _rarer_density(inputs: Scenario) -> RarerDensity:
    row, years = plan(inputs).table[0], inputs["years"]
    row[THRESHOLD] = min(row[THRESHOLD], _RARER_FLOOR)
    record, _ = histories(row, *next(noise.blocks(inputs, years)))
    return RarerDensity(np.arange(years + 1), float(row[THRESHOLD]), record[:, :2].min(axis=1).T)


rarer_density = Analysis(
    name="rarer-density",
    summary=f"The smaller of the two densities through time, in the first {RARER_RUNS} noisy runs.",
    result=RarerDensity,
    compute=_rarer_density,
    reads=NOISY,
    prepare=lambda scenario: _at_most(RARER_RUNS, scenario),
    cost=lambda inputs: _cost(noise.BLOCK, inputs["years"]),
)


@dataclass(frozen=True, eq=False)
class NoisyRun(Result):
    """The first run up to the link's `run_year`, and the nullclines of its last update."""

    year: Ints
    n1: Floats
    n2: Floats
    fecundity1: Floats
    """λ1 in the update that leads to each year; the median in year 0."""
    fecundity2: Floats
    nullcline1: Floats
    nullcline2: Floats

    def table(self) -> Table:
        return {
            name: getattr(self, name) for name in ("year", "n1", "n2", "fecundity1", "fecundity2")
        }


def _up_to_run_year(scenario: Scenario) -> Scenario:
    played = scenario["years"] if scenario["run_year"] is None else scenario["run_year"]
    window = window_of(scenario).settings
    return scenario.unchecked(runs=1, years=min(played, scenario["years"]), **window)


def _noisy_run(inputs: Scenario) -> NoisyRun:
    one, two = pair(inputs)
    record, _ = histories(plan(inputs).table[0], *next(noise.blocks(inputs, inputs["years"])))
    n1, n2, fecundity_factor1, fecundity_factor2 = record[:, :, 0].T
    fecundity1, fecundity2 = one.fecundity * fecundity_factor1, two.fecundity * fecundity_factor2
    this_year = one._replace(fecundity=fecundity1[-1]), two._replace(fecundity=fecundity2[-1])
    return NoisyRun(
        np.arange(len(n1)),
        n1,
        n2,
        fecundity1,
        fecundity2,
        *nullclines(*this_year, Window.of(inputs)),
    )


noisy_run = Analysis(
    name="noisy-run",
    summary="The first noisy run, with each year's fecundities and the last year's nullclines.",
    result=NoisyRun,
    compute=_noisy_run,
    reads=(*NOISY, *PHASE_NAMES),
    prefix="phase",
    prepare=_up_to_run_year,
    cost=lambda inputs: _cost(1, inputs["years"]),
)
