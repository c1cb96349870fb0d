"""Environmental noise on the growth rates. This extension is ours, not the paper's.

    dn_i = n_i f_i dt + σ_i n_i ∘ dW_i        corr(dW_1, dW_2) = r

is read in Stratonovich's sense, so that d ln n_i = f_i dt + σ_i dW_i, and noise does not by itself
lower the long-run growth rate. It is integrated by Heun's method in log density.
"""

import math
from typing import Final

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.extinction import (
    NEVER,
    SHOWN_RUNS,
    Extinction,
    NoisyRuns,
    RunCost,
    Simulator,
)
from coexist_core.mortality.equations import COLUMNS, LINEAR, RATES, pair_in, table_of
from coexist_core.mortality.parameters import MAP_GRID
from coexist_core.mortality.solver import solve
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled_fused, compiled_inline
from coexist_core.numerics.fast_exp import LOG2_E, exp2
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

_MORE: Final = ("sigma1", "sigma2", "r", "threshold", "time", "step", "n1", "n2")
_SIGMA1, _SIGMA2, _R, _THRESHOLD, _TIME, _STEP, _N1, _N2 = range(len(COLUMNS), len(COLUMNS) + 8)
NOISY: Final = (*RATES, *_MORE, "runs", "seed")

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
_NO_RECORD, _NOT_TIMED = np.empty((0, 0, 0)), np.empty((2, 0), np.int64)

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
def _run_block(
    row: Floats, normals: Singles, x1: Singles, x2: Singles, record: Floats, lasted: Ints
) -> None:
    """Leave each run's final log2 densities in x1 and x2.

    Unless they are empty, `record` gets [step, species, run], and `lasted` the steps that each
    [species, run] lived through.
    """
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
        for run in range(lasted.shape[1]):
            lasted[0, run] += x1[run] > _GONE
            lasted[1, run] += x2[run] > _GONE


@compiled_fused
def _count_block(
    table: Floats, normals: Singles, runs: int, counts: Ints, record: Floats, lasted: Ints
) -> None:
    width = _HALF_BLOCK if runs <= _HALF_BLOCK else normals.shape[2]
    x1, x2 = np.empty(width, _single), np.empty(width, _single)
    for cell in range(len(table)):
        _run_block(table[cell], normals, x1, x2, record, lasted)
        for run in range(runs):
            lost1, lost2 = x1[run] == _GONE, x2[run] == _GONE
            counts[cell, 0] += lost1 | lost2
            counts[cell, 1] += lost1
            counts[cell, 2] += lost2


def _plan(values: Values) -> tuple[Floats, Bools]:
    """Start at n1, n2 if given; else at stable coexistence; else each at its own capacity."""
    table, solution = table_of(values, _MORE), solve(values)
    usual = np.where(np.isnan(solution.coexistence), solution.capacity, solution.coexistence)
    table[:, _N1:] = np.where(np.isnan(table[:, _N1:]), usual, table[:, _N1:])
    return table, solution.coexists


def _steps(values: Values) -> int:
    return math.ceil(float(np.max(values["time"]) / values["step"]))


def _cost(steps: int, cells: int) -> RunCost:
    memory = 16 * noise.BLOCK * steps + 1000 * cells
    return RunCost(steps * (_STEP_COST * cells + 15), memory, 8000 * cells)


class MortalitySimulator(Simulator):
    reads = NOISY
    grid = MAP_GRID
    horizon = "time"

    def run(self, inputs: Scenario) -> Extinction:
        (table, coexists), steps, blocks = _plan(inputs), _steps(inputs), []
        for normals, runs in noise.blocks(inputs, steps):
            blocks.append(np.zeros((2, runs), np.int64))
            _count_block(table, normals, runs, np.zeros((1, 3), np.int64), _NO_RECORD, blocks[-1])
        lasted, is_present = np.hstack(blocks), table[0, _N1:, None] >= inputs["threshold"]
        lost_in = -(-(lasted + 1) * inputs["time"] // steps) * is_present
        given = inputs["n1"] is not None or inputs["n2"] is not None
        start = "given" if given else "coexistence" if coexists[0] else "capacity"
        return Extinction.of(
            start, table[0, _N1:], np.where(lasted == steps, NEVER, lost_in), inputs["time"]
        )

    def count(self, inputs: Scenario, values: Values) -> tuple[Ints, Bools]:
        table, coexists = _plan(values)
        counts = np.zeros((len(table), 3), np.int64)
        for normals, runs in noise.blocks(inputs, _steps(values)):
            _count_block(table, normals, runs, counts, _NO_RECORD, _NOT_TIMED)
        return counts, coexists

    def cost(self, inputs: Scenario) -> RunCost:
        return _cost(_steps(inputs), 1)

    def map_cost(self, inputs: Scenario) -> RunCost:
        return _cost(_steps(MAP_GRID.sample(inputs, 2)), inputs[MAP_GRID.size] ** 2)

    def draft(self, inputs: Scenario) -> Scenario:
        return super().draft(inputs).unchecked(step=max(inputs["step"], _DRAFT_STEP))

    def map_draft(self, inputs: Scenario) -> Scenario:
        return super().map_draft(inputs).unchecked(runs=min(inputs["runs"], _HALF_BLOCK))


def _noisy_runs(inputs: Scenario) -> NoisyRuns:
    (table, _), steps = _plan(inputs), _steps(inputs)
    record, normals = np.zeros((steps + 1, 2, SHOWN_RUNS)), noise.normals(inputs["seed"], 0, steps)
    _count_block(table, normals, 0, np.zeros((1, 3), np.int64), record, _NOT_TIMED)
    densities = np.where(record > _GONE, np.exp2(record), 0)
    densities[0] = table[0, _N1:, None]
    return NoisyRuns(np.linspace(0, inputs["time"], steps + 1), densities.transpose(1, 2, 0))


SIMULATOR = MortalitySimulator()
noisy_runs = SIMULATOR.noisy_runs(_noisy_runs)
