"""Losses over many cells at once, in single precision.

Runs are innermost and free of branches, so they fill the processor's vector lanes. All cells share
one block of normals, and neighbours with the same noise share its exponentials too. Cells that
single precision cannot do justice to go to `runs.simulate` instead.
"""

import math

import numpy as np

from coexist_core.analyses.extinction import NEVER
from coexist_core.analyses.noise import BLOCK
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled, compiled_fused, compiled_in_place
from coexist_core.numerics.fast_exp import LOG2_E, exp2
from coexist_core.numerics.poisson import draw_counts
from coexist_core.rarity_cost.doomed_runs import count_outside
from coexist_core.rarity_cost.equations import pair_in
from coexist_core.rarity_cost.runs import (
    N1,
    N2,
    SIGMA1,
    SIGMA2,
    TAU,
    THRESHOLD,
    YEARS,
    R,
    are_decided,
    count_lost,
    endings,
)
from coexist_core.rarity_cost.survivors import safe_densities

_single = np.float32
_TINY = _single(1e-36)
_WILDEST = 9
"""No environment strays this many standard deviations: the chance is 2e-19 a year."""
_YEARS_AT_ONCE = 6
"""Between looks at whether a block of runs can stop."""


@compiled_in_place
def _fill_fecundity_factors(
    fecundity_factor: Singles,
    first: Singles,
    second: Singles,
    a: float,
    b: float,
    start: int,
    end: int,
) -> None:
    by_first, by_second, offset = _single(a), _single(b), np.uint64(start)
    for i in range(end - start):
        at = offset + np.uint64(i)
        fecundity_factor[at] = exp2(by_first * first[at] + by_second * second[at])


@compiled_fused
def _fill_environment(environment: Singles, normals: Singles, species: int, tau: float) -> None:
    """A stationary AR(1) series for each run, flattened as [year, run]."""
    kept, new = _single(tau), _single(math.sqrt(1 - tau * tau))
    for run in range(BLOCK):
        environment[run] = normals[0, species, run]
    for year in range(1, len(normals)):
        before, now = environment[(year - 1) * BLOCK :], environment[year * BLOCK :]
        draws = normals[year, species]
        for run in range(BLOCK):
            now[run] = kept * before[run] + new * draws[run]


@compiled_in_place
def _advance(
    row: Floats,
    years: tuple[int, int],
    fecundity_factor1: Singles,
    fecundity_factor2: Singles,
    normals: Singles,
    n1: Singles,
    n2: Singles,
) -> None:
    """Take a block of runs from one year to another. A lost species is left at 0."""
    lambda1, b1, a11, a12 = _single(row[0]), _single(row[1]), _single(row[2]), _single(row[3])
    lambda2, b2, a22, a21 = _single(row[5]), _single(row[6]), _single(row[7]), _single(row[8])
    s1, s2, counting = _single(row[4]), _single(row[9]), normals.shape[1] > 2
    threshold = _single(1e-20 if counting else row[THRESHOLD])
    zero, one = _single(0), _single(1)
    for year in range(years[0], years[1]):
        offset = np.uint64(year * BLOCK)
        for run in range(len(n1)):
            x, y, now = n1[run], n2[run], offset + np.uint64(run)
            # _TINY turns an absent species' 0/0 into 0.
            held1 = (x + (b1 * y + _TINY)) * (one + a11 * x + a12 * y)
            held2 = (y + (b2 * x + _TINY)) * (one + a22 * y + a21 * x)
            next1 = x * (lambda1 * fecundity_factor1[now] * x / held1 + s1)
            next2 = y * (lambda2 * fecundity_factor2[now] * y / held2 + s2)
            n1[run] = next1 if next1 >= threshold else zero
            n2[run] = next2 if next2 >= threshold else zero
        if counting:
            draw_counts(n1, normals[year, 2], row[THRESHOLD])
            draw_counts(n2, normals[year, 3], row[THRESHOLD])


@compiled_fused
def _count_block(
    table: Floats,
    order: Ints,
    normals: Singles,
    runs: int,
    safe: Floats,
    counts: Ints,
    boxes: Floats,
) -> None:
    size = len(normals) * BLOCK
    first, second = np.empty(size, _single), np.empty(size, _single)
    fecundity_factor1, fecundity_factor2 = np.empty(size, _single), np.empty(size, _single)
    n1, n2 = np.empty(BLOCK, _single), np.empty(BLOCK, _single)
    tau = sigma1 = sigma2 = r = math.nan
    filled1, filled2, decided = 0, 0, False
    for cell in order:
        row = table[cell]
        if row[TAU] != tau:
            tau, sigma1, sigma2 = row[TAU], math.nan, math.nan
            _fill_environment(first, normals, 0, tau)
            _fill_environment(second, normals, 1, tau)
        if row[SIGMA1] != sigma1:
            sigma1, filled1 = row[SIGMA1], 0
        if row[SIGMA2] != sigma2 or row[R] != r:
            sigma2, r, filled2 = row[SIGMA2], row[R], 0
        scale, apart, years = sigma2 * LOG2_E, math.sqrt(1 - r * r), int(row[YEARS])
        for run in range(BLOCK):
            n1[run] = row[N1] if row[N1] >= row[THRESHOLD] else 0.0
            n2[run] = row[N2] if row[N2] >= row[THRESHOLD] else 0.0
        # Looking costs time, and a cell seldom stops early unless its neighbour could.
        at_once = _YEARS_AT_ONCE if decided else max(years, 1)
        for start in range(0, years, at_once):
            end = min(start + at_once, years)
            _fill_fecundity_factors(
                fecundity_factor1, first, second, sigma1 * LOG2_E, 0.0, filled1, end * BLOCK
            )
            _fill_fecundity_factors(
                fecundity_factor2, first, second, scale * r, scale * apart, filled2, end * BLOCK
            )
            filled1, filled2 = max(filled1, end * BLOCK), max(filled2, end * BLOCK)
            _advance(row, (start, end), fecundity_factor1, fecundity_factor2, normals, n1, n2)
            decided = are_decided(n1, n2, safe[cell, 0], safe[cell, 1])
            if decided:
                break
        either = lost1 = lost2 = 0
        for run in range(runs):
            either += (n1[run] == 0) | (n2[run] == 0)
            lost1 += n1[run] == 0
            lost2 += n2[run] == 0
        counts[cell, 0] += either
        counts[cell, 1] += lost1
        counts[cell, 2] += lost2
        if len(boxes):
            last1, last2 = n1[:runs].astype(np.float64), n2[:runs].astype(np.float64)
            count_outside(row, boxes[cell], last1, last2, counts[cell, 3:])


@compiled
def fits_single(table: Floats, balanced: Bools) -> Bools:
    """Which cells can neither overflow, nor underflow, nor be decided by rounding error.

    `balanced` marks the cells that do not start at a stable point. There, differences between the
    species grow, so the noise must outweigh rounding.
    """
    fits = np.empty(len(table), np.bool_)
    for cell in range(len(table)):
        row = table[cell]
        one, two = pair_in(row)
        sigma1, sigma2, most, largest = row[SIGMA1], row[SIGMA2], max(row[N1], row[N2]), 0.0
        bests = (
            one.fecundity * math.exp(_WILDEST * sigma1),
            two.fecundity * math.exp(_WILDEST * sigma2),
        )
        for species, best in ((one, bests[0]), (two, bests[1])):
            most = max(most, best / species.crowding / max(1 - species.survival, 1e-3))
        for species, best in ((one, bests[0]), (two, bests[1])):
            crowded = 1 + (species.crowding + species.competition) * most
            largest = max(largest, most * (1 + species.interference) * crowded, best * most)
        contrast = sigma1**2 - 2 * row[R] * sigma1 * sigma2 + sigma2**2
        in_range = largest < 1e37 and row[THRESHOLD] >= 1e-20
        fits[cell] = in_range and not (balanced[cell] and contrast < 1e-6)
    return fits


class LossCounter:
    """Adds up, block by block, the runs of each cell that lose either species, 1, and 2.

    Given the `boxes` of `doomed_runs.basins`, two more counts are as for `count_outside`.
    """

    def __init__(
        self, table: Floats, balanced: Bools, poisson: bool, boxes: Floats | None = None
    ) -> None:
        self.table, self._boxes = table, np.empty((0, 4)) if boxes is None else boxes
        self.counts = np.zeros((len(table), 3 if boxes is None else 5), np.int64)
        self._quiet = (table[:, SIGMA1] == 0) & (table[:, SIGMA2] == 0) & (not poisson)
        fast = fits_single(table, balanced) & ~self._quiet
        by_noise = self._by_noise = np.lexsort([table[:, i] for i in (R, SIGMA2, SIGMA1, TAU)])
        self._fast, self._slow = by_noise[fast[by_noise]], np.flatnonzero(~fast & ~self._quiet)
        self._quiet_losses: Ints | None = None

    def _losses(self, cells: Ints, normals: Singles, runs: int, safe: Floats) -> Ints:
        counts = np.zeros((len(cells), self.counts.shape[1]), np.int64)
        if not len(self._boxes):
            count_lost(self.table[cells], normals, runs, safe[cells], counts)
            return counts
        for index, cell in enumerate(cells):
            lost_in, last = endings(self.table[cell], normals, runs)
            lost = lost_in != NEVER
            counts[index, :3] = np.count_nonzero([lost[0] | lost[1], *lost], axis=1)
            count_outside(self.table[cell], self._boxes[cell], last[0], last[1], counts[index, 3:])
        return counts

    def add(self, normals: Singles, runs: int) -> None:
        safe = safe_densities(self.table, self._by_noise, normals)
        _count_block(self.table, self._fast, normals, runs, safe, self.counts, self._boxes)
        if len(self._slow):
            self.counts[self._slow] += self._losses(self._slow, normals, runs, safe)
        if self._quiet_losses is None:  # with no noise, one run stands for all
            self._quiet_losses = self._losses(np.flatnonzero(self._quiet), normals, 1, safe)
        self.counts[self._quiet] += runs * self._quiet_losses
