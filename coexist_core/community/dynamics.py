"""Eq. 4 of Aubier (2020), run until it reaches a stable equilibrium:

    dn_i/dt = n_i [ n_i/Σ_j b_ij n_j − Σ_j α_ij n_j − (d + δ_i(1 − d)) D(n_i) ],   α_ii = b_ii = 1

Dormand–Prince steps follow the living species only. Once growth has nearly stopped, Newton's method
finds the equilibrium nearby, and the run ends there if that is stable.
"""

import math
from typing import Final, NamedTuple

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.community.linear import apply, factorise, substitute
from coexist_core.mortality.equations import spared, spared_slope
from coexist_core.numerics.arrays import Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled_fused, compiled_in_place

MOST_TIME: Final = 20_000.0
"""A run that is still moving then, as on a cycle, has not settled."""

_SPARSE = 0.3
_ERROR = 1e-4
_LONGEST_STEP = 3.1
_STAGES = np.array(
    [
        [1 / 5, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
    ]
)
_ESTIMATE = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])


class Pool(NamedTuple):
    """The matrices are transposed, [j, i] being the effect of j on i."""

    competition: Singles
    interference: Singles
    mortality: Floats
    safety: Floats
    """Each species' s; 0 for one whose mortality does not depend on density."""
    power: float
    interferes: bool


# Loops stand in for array expressions here, which would double the time of the first start.


@compiled_fused
def _total(values: Floats) -> float:
    total = 0.0
    for value in values:
        total += abs(value)
    return total


@compiled_fused
def _rows_and_columns(matrix: Singles, kept: Ints) -> Singles:
    """With the spare rows that `apply` needs, and spare columns to fill whole vectors.

    Neighbouring columns are copied together.
    """
    count, start = len(kept), 0
    smaller = np.zeros((count + 3, -(-count // 16) * 16), np.float32)
    for end in range(1, count + 1):
        if end == count or kept[end] != kept[end - 1] + 1:
            source, target = np.uint64(kept[start]), np.uint64(start)
            for j in range(count):
                old, new = np.uint64(kept[j]), np.uint64(j)
                for i in range(end - start):
                    smaller[new, target + np.uint64(i)] = matrix[old, source + np.uint64(i)]
            start = end
    return smaller


@compiled_fused
def _among(pool: Pool, living: Ints) -> Pool:
    """The same for only these species."""
    competition = _rows_and_columns(pool.competition, living)
    interference = _rows_and_columns(pool.interference, living[: len(living) * pool.interferes])
    return Pool(
        competition,
        interference,
        pool.mortality[living],
        pool.safety[living],
        pool.power,
        pool.interferes,
    )


@compiled_in_place
def _growth(pool: Pool, n: Floats, count: int, rates: Floats, sums: Floats | Singles) -> None:
    """`sums` gets Σ α n and Σ b n. Steps pass single precision, which is twice as fast."""
    crowding, suitors = sums[0], sums[1]
    apply(pool.competition, n, count, crowding)
    if pool.interferes:
        apply(pool.interference, n, count, suitors)
    for i in range(count):
        rates[i] = (n[i] / suitors[i] if pool.interferes else 1.0) - crowding[i]
    if pool.power == 1:  # the usual case, in a loop that vectorises
        for i in range(count):
            rates[i] -= pool.mortality[i] / (1 + pool.safety[i] * n[i])
    else:
        for i in range(count):
            rates[i] -= pool.mortality[i] * (1 - spared(pool.safety[i], pool.power, n[i]))


@compiled_fused
def _restoring(pool: Pool, n: Floats, count: int, suitors: Floats) -> Floats:
    """−∂f_i/∂n_j"""
    matrix = np.empty((count, count))
    for i in range(count):
        mating = n[i] / suitors[i] ** 2 if pool.interferes else 0.0
        for j in range(count):
            matrix[i, j] = pool.competition[j, i] + (
                mating * pool.interference[j, i] if pool.interferes else 0.0
            )
        matrix[i, i] -= pool.mortality[i] * spared_slope(pool.safety[i], pool.power, n[i]) / n[i]
        matrix[i, i] -= 1 / suitors[i] if pool.interferes else 0.0
    return matrix


@compiled_fused
def _is_stable(restoring: Floats, n: Floats) -> bool:
    """Either of two proofs, both far quicker than the eigenvalues."""
    count, fastest = len(restoring), 0.0
    matrix = np.empty((count, count))
    for i in range(count):
        fastest = max(fastest, n[i] * _total(restoring[i]))
        for j in range(count):
            matrix[i, j] = restoring[i, j] + restoring[j, i]
    if factorise(matrix, np.empty(count, np.int64), False):
        return True  # the symmetric part is positive definite
    # Otherwise follow every small nudge at once, by squaring a short step, until all have shrunk.
    for i in range(count):
        for j in range(count):
            matrix[i, j] = (i == j) - n[i] * restoring[i, j] / (8 * fastest)
    for _ in range(26):
        matrix, norm = np.dot(matrix, matrix), 0.0
        for i in range(count):
            norm = max(norm, _total(matrix[i]))
        if not 1 <= norm < 1e4:
            return norm < 1
    return True  # neutral: nudges neither shrink nor grow


@compiled_fused
def _land(pool: Pool, n: Floats, count: int, floors: Floats) -> bool:
    """Move n to a stable equilibrium within 10% of it, if there is one."""
    trial, change, sums, order = (
        n.copy(),
        np.empty(count),
        np.empty((2, count)),
        np.empty(count, np.int64),
    )
    _growth(pool, trial, count, change, sums)
    factors = _restoring(pool, trial, count, sums[1])
    for i in range(count):
        factors[i, i] += 1e-9  # so that a line of equilibria can be landed on too
    if not factorise(factors, order, True):
        return False
    for _ in range(30):
        substitute(factors, order, change)
        for i in range(count):
            trial[i] += change[i]
            if not (abs(trial[i] - n[i]) < 0.1 * n[i] and trial[i] > floors[i]):
                return False
        _growth(pool, trial, count, change, sums)
        if _total(change) < 1e-10:
            stable = _is_stable(_restoring(pool, trial, count, sums[1]), trial)
            for i in range(count if stable else 0):
                n[i] = trial[i]
            return stable
    return False


@compiled_in_place
def _step(
    pool: Pool, n: Floats, count: int, h: float, slopes: Floats, trial: Floats, sums: Singles
) -> float:
    """Try a step from n, whose dn/dt is slopes[0]. Returns its error, where 1 just passes."""
    for stage in range(6):
        for i in range(count):
            trial[i] = n[i]
        for k in range(stage + 1):
            weight, slope = h * _STAGES[stage, k], slopes[k]
            for i in range(count):
                trial[i] += weight * slope[i]
        positive = 0
        for i in range(count):
            positive += trial[i] > 0
        if positive < count:
            return 1e3
        rates = slopes[stage + 1]
        _growth(pool, trial, count, rates, sums)
        for i in range(count):
            rates[i] *= trial[i]
    worst = 0.0
    for i in range(count):
        off = 0.0
        for k in range(7):
            off += _ESTIMATE[k] * slopes[k, i]
        worst = max(worst, abs(h * off) / max(n[i], trial[i]))
    return worst / _ERROR


@compiled_in_place
def _until_a_loss(n: Floats, slope: Floats, floors: Floats) -> float:
    """A step that ends just past the next loss, if the community is sparse enough to feel when."""
    total, soonest = 0.0, math.inf
    for i in range(len(floors)):
        total += n[i]
    for i in range(len(floors) if total < _SPARSE else 0):
        if slope[i] < 0:
            soonest = min(soonest, (math.log(n[i] / floors[i]) + 0.01) * n[i] / -slope[i])
    return soonest


@compiled_fused
def settle(
    whole: Pool, densities: Floats, floors: Floats, calm: float, record: Floats
) -> tuple[bool, int]:
    """Run `densities` on, in place. A species is lost, and set to 0, below its entry in `floors`.

    Newton's method is tried once no growth rate exceeds `calm`. Rows of `record` get (time, all
    densities) at ever longer intervals. Returns whether it settled, and the rows used.
    """
    time, h, next_try, rows = 0.0, 0.01, 0.0, 0
    pool, living = whole, np.arange(len(densities))
    while True:
        # From the last pool and not the whole, since few species go at once.
        kept = np.flatnonzero(densities[living])
        pool, living, count = _among(pool, kept), living[kept], len(kept)
        if count == 0:
            return True, _note(record, rows, time, densities, True)
        lowest = floors[living]
        n, trial = np.zeros(count + 3), np.zeros(count + 3)
        slopes, sums = np.empty((7, count)), np.empty((2, pool.competition.shape[1]), np.float32)
        for i in range(count):
            n[i] = densities[living[i]]
        _growth(pool, n, count, slopes[0], sums)
        for i in range(count):
            slopes[0, i] *= n[i]
        lost = False
        while not lost:
            fastest = 0.0
            for i in range(count):
                fastest = max(fastest, abs(slopes[0, i]) / n[i])
            settled = False
            if fastest < calm and time >= next_try:
                settled, next_try = _land(pool, n, count, lowest), 1.5 * time + 5
            if settled or time > MOST_TIME:
                for i in range(count):
                    densities[living[i]] = n[i]
                return settled, _note(record, rows, time, densities, True)
            h = min(h, _until_a_loss(n, slopes[0], lowest))
            error = _step(pool, n, count, h, slopes, trial, sums)
            if error <= 1:
                time += h
                for i in range(count):
                    n[i], slopes[0, i] = trial[i], slopes[6, i]
                    densities[living[i]] = n[i] if n[i] >= lowest[i] else 0.0
                    lost |= n[i] < lowest[i]
                rows = _note(record, rows, time, densities, False)
            h = min(_LONGEST_STEP, h * min(4.0, max(0.2, 0.9 / max(error, 1e-9) ** 0.2)))
            if len(record):
                h = min(h, 0.01 + 0.12 * time)


@compiled_in_place
def _note(record: Floats, rows: int, time: float, densities: Floats, last: bool) -> int:
    if not len(record) or not (last or rows == 0 or time > 1.05 * record[rows - 1, 0]):
        return rows
    rows = min(rows + 1, len(record))
    record[rows - 1, 0] = time
    for i in range(len(densities)):
        record[rows - 1, i + 1] = densities[i]
    return rows


def assemble(
    pool: Pool, arrival: float, threshold: float, calm: float, record: Floats
) -> tuple[Floats, bool]:
    """Add the species in turn, each to the equilibrium of those before it.

    A newcomer below the threshold is lost if it falls tenfold, or is still below it at equilibrium.
    Row k of `record`, if there is one, gets the densities after k + 1 arrivals.
    """
    size = len(pool.mortality)
    densities, floors, settled = np.zeros(size), np.full(size, threshold), True
    for newcomer in deadline.pausing(range(size)):
        densities[newcomer], floors[newcomer] = arrival, min(threshold, arrival / 10)
        settled = settle(pool, densities, floors, calm, record[:0])[0]
        floors[newcomer] = threshold
        if 0 < densities[newcomer] < threshold:
            densities[newcomer] = 0
            settled = settle(pool, densities, floors, calm, record[:0])[0]
        if len(record):
            record[newcomer] = newcomer + 1, *densities
    return densities, settled
