"""Environmental noise on the growth rates. This extension is ours, not the paper's.

    dn_i = n_i f_i dt + σ_i n_i ∘ dW_i        corr(dW_1, dW_2) = r

is read in Stratonovich's sense, so that d ln n_i = f_i dt + σ_i dW_i, and noise does not by itself
lower the long-run growth rate. It is integrated by Heun's method in log density.
"""

import dataclasses
import math
from dataclasses import dataclass
from typing import ClassVar, Final, Self

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost, OneRow, Result, Table
from coexist_core.analyses.maps import ExtinctionMap
from coexist_core.mortality.equations import COLUMNS, LINEAR, RATES, pair_in, table_of
from coexist_core.mortality.parameters import MAP_GRID
from coexist_core.mortality.solver import capacities, coexistence, solve
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled_fused, compiled_inline
from coexist_core.numerics.fast_exp import LOG2_E, exp2
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

_MORE: Final = ("sigma1", "sigma2", "r", "threshold", "time", "step", "n1", "n2")
_SIGMA1, _SIGMA2, _R, _THRESHOLD, _TIME, _STEP, _N1, _N2 = range(len(COLUMNS), len(COLUMNS) + 8)
NOISY: Final = (*RATES, *_MORE, "runs", "seed")
SHOWN_RUNS: Final = 3

_single = np.float32
_GONE = _single(-60)
"""The log2 density of a lost species."""
_OVERSHOOT = 0.5826
"""A path that is only looked at every h misses crossings. Moving the threshold up by this many
σ√h makes up for them (Broadie, Glasserman & Kou's continuity correction)."""
_STEP_COST = 5
_DRAFT_STEP = 0.2
_HALF_BLOCK = noise.BLOCK // 2
"""So few runs take half the time of a whole block."""
_NO_RECORD = np.empty((0, 0, 0))

Shape = tuple[np.float32, np.float32, np.float32, bool]
"""s, log2 s, γ, and whether D is linear."""


@compiled_inline
def _rate(
    x: np.float32,
    own: np.float32,
    other: np.float32,
    d: np.float32,
    alpha: np.float32,
    b: np.float32,
    shape: Shape,
) -> np.float32:
    """`equations.growth` without branches, at log2 density x."""
    one = _single(1)
    hyperbolic = one / (one + exp2(min(max(shape[1] + shape[2] * x, _GONE), -_GONE)))
    dying = max(one - shape[0] * own, _single(0)) if shape[3] else hyperbolic
    return own / (own + b * other) - own - alpha * other - d * dying


@compiled_fused
def _run_block(row: Floats, normals: Singles, x1: Singles, x2: Singles, record: Floats) -> None:
    """Leave each run's final log2 densities in x1 and x2. `record` is [step, species, run]."""
    one, two = pair_in(row)
    steps = math.ceil(row[_TIME] / row[_STEP])
    root = math.sqrt(row[_TIME] / steps)
    h, half, top = _single(LOG2_E * root * root), _single(0.5), _single(10)
    kick1, kick2 = LOG2_E * root * row[_SIGMA1], LOG2_E * root * row[_SIGMA2]
    own1, shared, own2 = (
        _single(kick1),
        _single(kick2 * row[_R]),
        _single(kick2 * math.sqrt(1 - row[_R] ** 2)),
    )
    floor = math.log2(row[_THRESHOLD])
    floor1, floor2 = _single(floor + _OVERSHOOT * kick1), _single(floor + _OVERSHOOT * kick2)
    shape = (
        _single(one.safety),
        _single(math.log2(max(one.safety, 1e-30))),
        _single(one.power),
        one.power == LINEAR,
    )
    d1, a1, b1 = _single(one.mortality), _single(one.competition), _single(one.interference)
    d2, a2, b2 = _single(two.mortality), _single(two.competition), _single(two.interference)
    x1[:] = math.log2(row[_N1]) if row[_N1] >= row[_THRESHOLD] else _GONE
    x2[:] = math.log2(row[_N2]) if row[_N2] >= row[_THRESHOLD] else _GONE
    for step in range(steps):
        z1, z2 = normals[step, 0], normals[step, 1]
        for run in range(len(x1)):
            u, v = x1[run], x2[run]
            w1, w2 = own1 * z1[run], shared * z1[run] + own2 * z2[run]
            n1, n2 = exp2(u), exp2(v)
            f1, f2 = _rate(u, n1, n2, d1, a1, b1, shape), _rate(v, n2, n1, d2, a2, b2, shape)
            p, q = min(max(u + h * f1 + w1, _GONE), top), min(max(v + h * f2 + w2, _GONE), top)
            n1, n2 = exp2(p), exp2(q)
            g1, g2 = _rate(p, n1, n2, d1, a1, b1, shape), _rate(q, n2, n1, d2, a2, b2, shape)
            p, q = u + h * half * (f1 + g1) + w1, v + h * half * (f2 + g2) + w2
            x1[run] = p if (p >= floor1) & (u > _GONE) else _GONE
            x2[run] = q if (q >= floor2) & (v > _GONE) else _GONE
        for run in range(record.shape[2]):
            record[step + 1, 0, run], record[step + 1, 1, run] = x1[run], x2[run]


@compiled_fused
def _count_block(table: Floats, normals: Singles, runs: int, counts: Ints, record: Floats) -> None:
    width = _HALF_BLOCK if runs <= _HALF_BLOCK else normals.shape[2]
    x1, x2 = np.empty(width, _single), np.empty(width, _single)
    for cell in range(len(table)):
        _run_block(table[cell], normals, x1, x2, record)
        for run in range(runs):
            lost1, lost2 = x1[run] == _GONE, x2[run] == _GONE
            counts[cell, 0] += lost1 | lost2
            counts[cell, 1] += lost1
            counts[cell, 2] += lost2


def is_noisy(values: Values) -> bool:
    return bool(values["sigma1"] or values["sigma2"])


def _plan(values: Values) -> tuple[Floats, Bools]:
    """Start at n1, n2 if given; else at stable coexistence; else each at its own capacity."""
    table, solution = table_of(values, _MORE), solve(values)
    together = coexistence(solution)
    usual = np.where(np.isnan(together), capacities(solution), together)
    table[:, _N1:] = np.where(np.isnan(table[:, _N1:]), usual, table[:, _N1:])
    return table, ~np.isnan(together[:, 0])


def _steps(values: Values) -> int:
    return math.ceil(float(np.max(values["time"]) / values["step"]))


def _count(inputs: Scenario, table: Floats, steps: int) -> Ints:
    counts = np.zeros((len(table), 3), np.int64)
    for normals, runs in noise.blocks(inputs, steps):
        _count_block(table, normals, runs, counts, _NO_RECORD)
    return counts


@dataclass(frozen=True, eq=False)
class Extinction(OneRow):
    runs: int
    n1: float
    n2: float
    losses: Ints
    """The runs that lose either species, species 1, and species 2."""

    derived: ClassVar[tuple[str, ...]] = ("p_loss", "p_loss1", "p_loss2", "standard_error")
    internal: ClassVar[tuple[str, ...]] = ("losses",)

    @property
    def p_loss(self) -> float:
        return int(self.losses[0]) / self.runs

    @property
    def p_loss1(self) -> float:
        return int(self.losses[1]) / self.runs

    @property
    def p_loss2(self) -> float:
        return int(self.losses[2]) / self.runs

    @property
    def standard_error(self) -> float:
        return float(noise.standard_error(self.p_loss, self.runs))

    def merge(self, other: Self) -> Self:
        return dataclasses.replace(
            self, runs=self.runs + other.runs, losses=self.losses + other.losses
        )


def _extinction(inputs: Scenario) -> Extinction:
    table, _ = _plan(inputs)
    n1, n2 = table[0, _N1:].tolist()
    return Extinction(inputs["runs"], n1, n2, _count(inputs, table, _steps(inputs))[0])


def _per_run(steps: int, cells: int) -> float:
    return steps * (_STEP_COST * cells + 15)


def _cost(inputs: Scenario, steps: int, cells: int = 1) -> Cost:
    runs = _HALF_BLOCK if inputs["runs"] <= _HALF_BLOCK else noise.padded(inputs["runs"])
    work = _per_run(steps, cells) * runs + 8000 * cells
    return Cost(work, 16 * noise.BLOCK * steps + 1000 * cells, "runs, time or the cells a side")


def _draft(inputs: Scenario, runs: int) -> Scenario:
    return inputs.unchecked(runs=min(inputs["runs"], runs), step=max(inputs["step"], _DRAFT_STEP))


extinction = Analysis(
    name="extinction",
    summary="The share of noisy runs that lose either species, species 1 and species 2.",
    result=Extinction,
    compute=_extinction,
    reads=NOISY,
    cost=lambda inputs: _cost(inputs, _steps(inputs)),
    split=lambda inputs: noise.split_runs(inputs, _per_run(_steps(inputs), 1)),
    draft=lambda inputs: _draft(inputs, noise.BLOCK),
)


def _extinction_map(inputs: Scenario) -> ExtinctionMap:
    axes, grid = MAP_GRID.span(inputs)
    table, coexists = _plan(grid)
    return ExtinctionMap.of(axes, inputs["runs"], _count(inputs, table, _steps(grid)), coexists)


def _map_size(inputs: Scenario) -> tuple[int, int]:
    return _steps(MAP_GRID.sample(inputs, 2)), inputs[MAP_GRID.size] ** 2


extinction_map = Analysis(
    name="extinction-map",
    summary="The share of noisy runs that lose a species, over any two parameters.",
    result=ExtinctionMap,
    compute=_extinction_map,
    reads=(*NOISY, *MAP_GRID.names),
    prefix=MAP_GRID.prefix,
    prepare=MAP_GRID.prepare,
    cost=lambda inputs: _cost(inputs, *_map_size(inputs)),
    split=lambda inputs: noise.split_runs(inputs, _per_run(*_map_size(inputs))),
    draft=lambda inputs: _draft(MAP_GRID.coarse(inputs, 13), _HALF_BLOCK),
)


@dataclass(frozen=True, eq=False)
class NoisyRuns(Result):
    time: Floats
    densities: Floats
    """[species, run, time]"""

    def table(self) -> Table:
        run, step = np.indices(self.densities[0].shape)
        n1, n2 = self.densities.reshape(2, -1)
        return {"run": run.ravel() + 1, "time": self.time[step.ravel()], "n1": n1, "n2": n2}


def _noisy_runs(inputs: Scenario) -> NoisyRuns:
    (table, _), steps = _plan(inputs), _steps(inputs)
    record = np.zeros((steps + 1, 2, SHOWN_RUNS))
    _count_block(
        table, noise.normals(inputs["seed"], 0, steps), 0, np.zeros((1, 3), np.int64), record
    )
    densities = np.where(record > _GONE, np.exp2(record), 0)
    densities[0] = table[0, _N1:, None]
    return NoisyRuns(np.linspace(0, inputs["time"], steps + 1), densities.transpose(1, 2, 0))


noisy_runs = Analysis(
    name="noisy-runs",
    summary=f"The first {SHOWN_RUNS} of the runs that `extinction` counts.",
    result=NoisyRuns,
    compute=_noisy_runs,
    reads=NOISY,
    prepare=lambda scenario: scenario.unchecked(runs=SHOWN_RUNS),
    cost=extinction.cost,
)
