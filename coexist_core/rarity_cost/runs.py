"""Noisy runs in double precision: where they start, and how they go on.

    ln λ_i,t = ln λ_i + σ_i E_i,t        E_t = τ E_t−1 + sqrt(1 − τ²) Z_t        corr(Z_1, Z_2) = r

E starts in its stationary state. A species is lost, for good, once it is below the threshold.
Given two more rows of normals, each density becomes a Poisson count with that mean.
"""

import math
from dataclasses import dataclass
from typing import Final

import numpy as np

from coexist_core.analyses.extinction import NEVER
from coexist_core.analyses.outcomes import NEUTRAL
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled, compiled_in_place
from coexist_core.numerics.poisson import poisson_from_normal
from coexist_core.rarity_cost.equations import RATES, growth, pair_in
from coexist_core.rarity_cost.solver import ExactSolution
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import rows

COLUMNS: Final = (*RATES, "sigma1", "sigma2", "r", "tau", "threshold", "years", "n1", "n2")
SIGMA1, SIGMA2, R, TAU, THRESHOLD, YEARS, N1, N2 = range(len(RATES), len(COLUMNS))
NOISY: Final = (*COLUMNS, "runs", "seed", "poisson")
"""Every parameter that a noisy run reads."""

STARTS: Final = ("given", "coexistence", "saddle", "half-capacity")

STEP_COST: Final = 30
"""One year of one run here, random numbers included, in units of `Cost.steps`."""

_LAMBDA1, _LAMBDA2, _SURVIVAL1, _SURVIVAL2 = map(
    COLUMNS.index, ("lambda1", "lambda2", "survival1", "survival2")
)
_NO_RECORD = np.empty((0, 0, 0))
_NEVER_SAFE = (math.inf, math.inf)


@dataclass(frozen=True)
class RunSetup:
    """What is needed to run each cell of a grid, flattened."""

    table: Floats
    """One row of COLUMNS a cell, with the starting densities filled in."""
    start: Ints
    """Positions in STARTS."""
    solution: ExactSolution

    @property
    def coexists(self) -> Bools:
        return self.solution.coexists


@compiled
def _fill_starts(
    table: Floats, outcome: Ints, stable: Floats, saddle: Floats, capacity: Floats, poisson: bool
) -> Ints:
    starts = np.empty(len(table), np.int64)
    for cell in range(len(table)):
        row = table[cell]
        start = 1 if not math.isnan(stable[cell, 0]) else 3 if math.isnan(saddle[cell, 0]) else 2
        starts[cell] = start
        for i in range(2):
            if not math.isnan(row[N1 + i]):
                starts[cell] = 0
            elif start == 3:
                row[N1 + i] = capacity[cell, i] / 2
            else:
                row[N1 + i] = stable[cell, i] if start == 1 else saddle[cell, i]
            row[N1 + i] = np.rint(row[N1 + i]) if poisson else row[N1 + i]
        # With no noise, a run that starts at an equilibrium stays there. At a saddle, rounding
        # error would grow until it chose a winner, so such a run is given the identity map.
        at_rest = starts[cell] > 0 and (start < 3 or outcome[cell] == NEUTRAL)
        quiet = row[SIGMA1] == 0 and row[SIGMA2] == 0 and not poisson
        if at_rest and quiet and row[N1] >= row[THRESHOLD] and row[N2] >= row[THRESHOLD]:
            row[_LAMBDA1] = row[_LAMBDA2] = 0
            row[_SURVIVAL1] = row[_SURVIVAL2] = 1
    return starts


def plan(values: Values) -> RunSetup:
    """Start at n1, n2 if given; else at stable coexistence; else at the saddle; else at K/2."""
    table = rows(values, COLUMNS)
    found = ExactSolution(table)
    states = found.outcome, found.coexistence, found.saddle, found.capacity
    return RunSetup(table, _fill_starts(table, *states, bool(values["poisson"])), found)


@compiled_in_place
def are_decided(n1: Floats | Singles, n2: Floats | Singles, safe1: float, safe2: float) -> bool:
    """Whether none of these runs can lose another species, given the `safe_densities`."""
    for run in range(len(n1)):
        if (n1[run] > 0 and (n2[run] > 0 or n1[run] < safe1)) or 0 < n2[run] < safe2:
            return False
    return True


@compiled
def simulate(
    row: Floats, normals: Singles, lost_in: Ints, record: Floats, safe: tuple[float, float]
) -> Floats:
    """Do as many runs as `lost_in` has columns, and fill it with each species' year of loss.

    Unless it is empty, `record` gets [year, (N1, N2, each one's factor on fecundity in the update
    that leads to that year), run]. Otherwise the runs stop once they `are_decided`
    by the densities `safe`. Returns [species, run] at the end.
    """
    one, two = pair_in(row)
    sigma1, sigma2, r, tau, threshold = row[SIGMA1], row[SIGMA2], row[R], row[TAU], row[THRESHOLD]
    apart, fresh = math.sqrt(1 - r * r), math.sqrt(1 - tau * tau)
    runs, shared = lost_in.shape[1], r == 1 and sigma1 == sigma2
    state = np.empty((6, runs))
    n1, n2, factor1, factor2 = state[0], state[1], state[2], state[3]
    e1, e2 = state[4], state[5]
    for run in range(runs):
        n1[run], n2[run], e1[run], e2[run] = row[N1], row[N2], 0, 0
        factor1[run] = factor2[run] = 1
        lost_in[0, run] = lost_in[1, run] = NEVER
    # Each step has a loop of its own over the runs, so that all but the exponentials vectorise.
    for year in range(int(row[YEARS]) + 1):
        if year > 0:
            z, (kept, new) = normals[year - 1], (0.0, 1.0) if year == 1 else (tau, fresh)
            for run in range(runs):
                z1, z2 = np.float64(z[0, run]), np.float64(z[1, run])
                e1[run] = kept * e1[run] + new * z1
                e2[run] = kept * e2[run] + new * (r * z1 + apart * z2)
            for run in range(runs):
                factor1[run] = math.exp(sigma1 * e1[run])
                factor2[run] = factor1[run] if shared else math.exp(sigma2 * e2[run])
            for run in range(runs):
                x, y = n1[run], n2[run]
                n1[run] = x * growth(one, x, y, factor1[run])
                n2[run] = y * growth(two, y, x, factor2[run])
            for species in range(len(z) - 2):
                for run in range(runs):
                    mean, chance = state[species, run], np.float64(z[2 + species, run])
                    state[species, run] = poisson_from_normal(mean, chance)
        for species in range(2):
            density, when = state[species], lost_in[species]
            for run in range(runs):
                when[run] = year if (density[run] < threshold) & (when[run] == NEVER) else when[run]
                density[run] = density[run] if density[run] >= threshold else 0.0
        if len(record):
            for part in range(4):
                for run in range(runs):
                    record[year, part, run] = state[part, run]
        elif are_decided(n1, n2, *safe):
            break
    return state[:2]


@compiled
def count_lost(table: Floats, normals: Singles, runs: int, safe: Floats, counts: Ints) -> None:
    """Add to [cell, (either, species 1, species 2)] the runs that `simulate` loses."""
    lost_in, no_record = np.empty((2, runs), np.int64), np.empty((0, 0, 0))
    for cell in range(len(table)):
        last = simulate(table[cell], normals, lost_in, no_record, (safe[cell, 0], safe[cell, 1]))
        for run in range(runs):
            counts[cell, 0] += last[0, run] == 0 or last[1, run] == 0
            counts[cell, 1] += last[0, run] == 0
            counts[cell, 2] += last[1, run] == 0


def endings(row: Floats, normals: Singles, runs: int) -> tuple[Ints, Floats]:
    """[species, run]: the year in which it is lost, or NEVER; and its last density."""
    lost_in = np.empty((2, runs), np.int64)
    return lost_in, simulate(row, normals, lost_in, _NO_RECORD, _NEVER_SAFE)


def histories(row: Floats, normals: Singles, runs: int) -> tuple[Floats, Ints]:
    """The `record` and `lost_in` of `simulate`."""
    lost_in, record = np.empty((2, runs), np.int64), np.empty((int(row[YEARS]) + 1, 4, runs))
    simulate(row, normals, lost_in, record, _NEVER_SAFE)
    return record, lost_in
