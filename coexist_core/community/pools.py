"""Random pools of species, and how many of each survive."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Final, Self

import numpy as np

from coexist_core.analyses import deadline, noise
from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.community.dynamics import Pool, assemble, settle
from coexist_core.community.parameters import PARAMETERS, THRESHOLD
from coexist_core.mortality.equations import power_of
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

MOST_SPECIES: Final = 300
"""On a server."""
S_VALUES: Final = tuple(float(f"{10 ** (half / 2):.3g}") for half in range(-4, 9))

_READS = tuple(parameter.name for parameter in PARAMETERS)
_CALM, _CALM_ON_SHOW = 5e-3, 1e-4
_UNRESOLVED = 1e-6
"""Traits that differ by less are lost in the single-precision sums."""
_BY_POOL = ("richness", "settled", "tied")
_NO_RECORD = np.empty((0, 0))


def draw_pool(values: Values, number: int) -> Pool:
    """Pool 1, 2, … of this seed. The ranges only stretch its random numbers; s is not used."""
    size, random = values["species"], np.random.Generator(np.random.PCG64([values["seed"], number]))
    delta = values["delta_max"] * random.random(size)
    competition, interference = random.random((2, size, size), dtype=np.float32)
    competition *= values["alpha_max"] - values["alpha_min"]
    competition += values["alpha_min"]
    interference *= values["b_max"]
    np.fill_diagonal(competition, 1)
    np.fill_diagonal(interference, 1)
    safety = np.where(np.arange(size) < round(values["fraction"] * size), 1.0, 0.0)
    mortality = values["d"] + delta * (1 - values["d"])
    return Pool(
        competition, interference, mortality, safety, float(power_of(values)), values["b_max"] > 0
    )


def at_safety(pool: Pool, s: float) -> Pool:
    """`draw_pool` gives an s of 1 to the species that have any."""
    return pool._replace(safety=s * pool.safety)


def final_densities(
    pool: Pool, arrival: float | None, threshold: float = THRESHOLD
) -> tuple[Floats, bool]:
    if arrival is not None:
        return assemble(pool, arrival, threshold, _CALM, _NO_RECORD)
    densities = np.ones(len(pool.mortality))
    floors = np.full(len(densities), threshold)
    return densities, settle(pool, densities, floors, _CALM, _NO_RECORD)[0]


def _is_tied(inputs: Scenario, pool: Pool, densities: Floats, settled: bool) -> bool:
    """Whether identical species started level on an unstable balance.

    In exact arithmetic they would stay level. If they have not, or have found no stable state,
    rounding error has decided among them.
    """
    spreads = inputs["alpha_max"] - inputs["alpha_min"], inputs["b_max"], np.ptp(pool.mortality)
    if inputs["arrival"] is not None or max(spreads) > _UNRESOLVED:
        return False
    twins = (densities[pool.safety == safety] for safety in np.unique(pool.safety))
    return any(
        np.ptp(group) > 0.01 * group.max() or (not settled and np.count_nonzero(group) > 1)
        for group in twins
    )


def _run_cost(inputs: Scenario) -> float:
    size, depth = inputs["species"], max(1, math.log(inputs["threshold"], THRESHOLD))
    arrivals = 1 if inputs["arrival"] is None else 1 + size / 2
    return float((3e5 + 200 * size**2) * arrivals * depth)


def _cost(inputs: Scenario, runs: float) -> Cost:
    size = inputs["species"]
    cap = f"{MOST_SPECIES} species" if size > MOST_SPECIES else ""
    return Cost(runs * _run_cost(inputs), 60 * size**2 + 20 * runs, "pools or species", cap)


def _split(inputs: Scenario, runs_a_pool: int) -> Iterator[Scenario]:
    size = max(1, int(noise.PIECE_STEPS / (runs_a_pool * _run_cost(inputs))))
    for done in range(0, inputs["pools"], size):
        yield inputs.unchecked(pools_before=done, pools=min(size, inputs["pools"] - done))


def _survivors(inputs: Scenario, s_values: tuple[float, ...]) -> tuple[Ints, Bools, Bools]:
    """[pool, s]: the fields of `Richness`."""
    shape = (inputs["pools"], len(s_values))
    counts, settled, tied = np.empty(shape, np.int64), np.empty(shape, bool), np.empty(shape, bool)
    for row in range(inputs["pools"]):
        drawn = draw_pool(inputs, inputs.get("pools_before", 0) + row + 1)
        for column, s in deadline.pausing(enumerate(s_values)):
            pool = at_safety(drawn, s)
            densities, at_rest = final_densities(pool, inputs["arrival"], inputs["threshold"])
            counts[row, column], settled[row, column] = np.count_nonzero(densities), at_rest
            tied[row, column] = _is_tied(inputs, pool, densities, at_rest)
    return counts, settled, tied


@dataclass(frozen=True, eq=False)
class Richness(Result):
    richness: Ints
    """One count a pool."""
    settled: Bools
    """False for a run that never reached an equilibrium; its count is the last one."""
    tied: Bools
    """True where identical species start on an unstable balance, so rounding sets the count."""

    def merge(self, other: Self) -> Self:
        return dataclasses.replace(
            self, **{n: np.concatenate([getattr(self, n), getattr(other, n)]) for n in _BY_POOL}
        )

    def table(self) -> Table:
        return {"pool": np.arange(len(self.richness)) + 1} | {n: getattr(self, n) for n in _BY_POOL}


@dataclass(frozen=True, eq=False)
class RichnessCurve(Richness):
    """Indexed [pool, s]."""

    s: Floats

    def table(self) -> Table:
        pool, column = np.indices(self.richness.shape).reshape(2, -1)
        return {"pool": pool + 1, "s": self.s[column]} | {
            name: getattr(self, name).ravel() for name in _BY_POOL
        }


def _richness(inputs: Scenario) -> Richness:
    counts, settled, tied = _survivors(inputs, (inputs["s"],))
    return Richness(counts[:, 0], settled[:, 0], tied[:, 0])


def _few_pools(inputs: Scenario, most: int) -> Scenario:
    return inputs.unchecked(pools=min(inputs["pools"], most))


richness = Analysis(
    name="richness",
    summary="How many species each pool keeps at equilibrium.",
    result=Richness,
    compute=_richness,
    reads=_READS,
    cost=lambda inputs: _cost(inputs, inputs["pools"]),
    split=lambda inputs: _split(inputs, 1),
    draft=lambda inputs: _few_pools(inputs, 1 + int(3e6 / _run_cost(inputs))),
)

richness_curve = Analysis(
    name="richness-curve",
    summary=(
        f"The same for {len(S_VALUES)} values of s from 0.01 to 10,000, with the same pools for "
        "each."
    ),
    result=RichnessCurve,
    compute=lambda inputs: RichnessCurve(*_survivors(inputs, S_VALUES), np.array(S_VALUES)),
    reads=tuple(name for name in _READS if name != "s"),
    cost=lambda inputs: _cost(inputs, inputs["pools"] * len(S_VALUES)),
    split=lambda inputs: _split(inputs, len(S_VALUES)),
    draft=lambda inputs: _few_pools(inputs, 1),
)


@dataclass(frozen=True, eq=False)
class PoolRun(Result):
    time: Floats
    """When species arrive one by one, the number that have arrived."""
    densities: Floats
    """[time, species]; 0 once lost."""
    settled: bool
    tied: bool
    mortality: Floats
    """Each species' basal mortality."""
    competition: Floats
    """The mean α that each species suffers from the others."""
    interference: Floats
    """Likewise, the mean b."""
    safety: Floats
    """Each species' s; 0 if its mortality does not depend on density."""

    def table(self) -> Table:
        step, species = np.indices(self.densities.shape).reshape(2, -1)
        return {"time": self.time[step], "species": species + 1, "density": self.densities.ravel()}


@lru_cache(maxsize=2)  # Two panels draw it.
def _pool_run(inputs: Scenario) -> PoolRun:
    pool, size = at_safety(draw_pool(inputs, inputs["pool"]), inputs["s"]), inputs["species"]
    if inputs["arrival"] is None:
        record = np.zeros((300, size + 1))
        settled, used = settle(
            pool, np.ones(size), np.full(size, inputs["threshold"]), _CALM_ON_SHOW, record
        )
        record = np.vstack([[0, *np.ones(size)], record[:used]])
    else:
        record = np.zeros((size, size + 1))
        _, settled = assemble(pool, inputs["arrival"], inputs["threshold"], _CALM, record)
    competition, interference = (
        (effects.sum(axis=0, dtype=float) - 1) / max(size - 1, 1)
        for effects in (pool.competition, pool.interference)
    )
    traits = pool.mortality, competition, interference, pool.safety
    tied = _is_tied(inputs, pool, record[-1, 1:], settled)
    return PoolRun(record[:, 0], record[:, 1:], settled, tied, *traits)


pool_run = Analysis(
    name="trajectories",
    summary="Every species' density through time in one pool.",
    result=PoolRun,
    compute=_pool_run,
    reads=(*(name for name in _READS if name != "pools"), "pool"),
    cost=lambda inputs: _cost(inputs, 2),
)


@dataclass(frozen=True, eq=False)
class RankAbundance(Result):
    """All the pool's species, densest first."""

    species: Ints
    density: Floats
    survived: Bools
    mortality: Floats
    competition: Floats
    interference: Floats
    safety: Floats

    def table(self) -> Table:
        return {"rank": np.arange(len(self.species)) + 1} | self.as_dict()


def _rank_abundance(inputs: Scenario) -> RankAbundance:
    run = _pool_run(inputs)
    order = np.argsort(-run.densities[-1], kind="stable")
    density = run.densities[-1, order]
    traits = run.mortality, run.competition, run.interference, run.safety
    return RankAbundance(order + 1, density, density > 0, *(trait[order] for trait in traits))


rank_abundance = Analysis(
    name="rank-abundance",
    summary="That pool's species by final density, with their traits.",
    result=RankAbundance,
    compute=_rank_abundance,
    reads=pool_run.reads,
    cost=pool_run.cost,
)
