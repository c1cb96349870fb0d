"""Rough medians for a map's draft, from the Markov chain on a thinned lattice.

A Poisson count spreads by the square root of its mean, so larger counts can be sampled more thinly.
The lattice has 1, 2 and 3, and then counts that are less than two standard deviations apart.
Each of those stands for the whole counts around it.

A table has a row a pair: `equations.RATES`, and then the two starting counts.
"""

import math
from functools import cache
from typing import Final

import numpy as np
from scipy.special import gammaln, xlogy

from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled_fused
from coexist_core.rarity_cost.equations import pair_in, step

_MOST_YEARS = 1000
"""A longer median is given as this."""
_MOST_MEAN = 2500
_WHOLE, _THINNING = 3, 0.8
_WINDOW: Final = 8
"""How many neighbouring counts of the lattice one mean can lead to."""
_FINENESS: Final = 100
"""How many means are tabulated for each unit of √mean."""
_NEGLIGIBLE, _TOLERANCE, _LEAST_HAZARD = 2e-5, 0.2, 5e-4
_MOST_STATES = 10_000
"""After this many state-steps, the hazard is taken to stay as it is."""


@cache
def _lattice() -> tuple[Floats, Ints, Floats]:
    """Its counts. Then for each mean, where its window begins, and the chances in that window.

    Those add up to the chance that the count is not 0, which is in a last column.
    """
    number = np.arange(1, math.sqrt(_MOST_MEAN / _THINNING) + _WINDOW)
    beyond = np.maximum(number - _WHOLE, 0)
    counts, widths = number + _THINNING * beyond**2, 1 + 2 * _THINNING * beyond
    means = (np.arange(_FINENESS * math.sqrt(_MOST_MEAN) + 1)[:, None] / _FINENESS) ** 2
    firsts = np.maximum(np.searchsorted(counts, means) - _WINDOW // 2 - 1, 0)
    window = firsts + np.arange(_WINDOW)
    poisson = np.exp(xlogy(counts[window], means) - means - gammaln(counts[window] + 1))
    chances, stays = poisson * widths[window], -np.expm1(-means)
    chances *= stays / np.maximum(chances.sum(axis=1, keepdims=True), 1e-300)
    # Unsigned indices cannot count from the end, which lets the loops be vectorised.
    return counts, firsts.ravel().astype(np.uint64), np.hstack([chances, stays])


@compiled_fused
def _row_of(mean: float) -> np.uint64:
    return np.uint64(_FINENESS * math.sqrt(min(mean, _MOST_MEAN)) + 0.5)


@compiled_fused
def _median(row: Floats, highest: float, counts: Floats, firsts: Ints, chances: Floats) -> float:
    """Steps until half are lost or the hazard is steady, as `lattice.run_chain` does."""
    (one, two), size = pair_in(row), int(firsts[_row_of(highest)]) + _WINDOW
    mass, after = np.zeros((size, size)), np.zeros((size, size))
    mass[0, 0] = 1  # stands for the start, which need not lie on the lattice
    survival, hazard, change, year, steady, budget = 1.0, 0.0, 1.0, 0, 0, _MOST_STATES
    while budget > 0 and steady < 2:
        total = kept = moved = 0.0
        for i, j in np.ndindex(size, size):
            here = float(mass[i, j])
            if here < _NEGLIGIBLE:
                continue
            n1, n2 = (float(counts[i]), float(counts[j])) if year else (row[-2], row[-1])
            m1, m2 = step(one, two, n1, n2)
            a, b = _row_of(min(m1, highest)), _row_of(min(m2, highest))
            total, budget = total + here, budget - 1
            kept += here * chances[a, _WINDOW] * chances[b, _WINDOW]
            top, left = firsts[a], firsts[b]
            for down in range(_WINDOW):
                share = here * chances[a, down]
                for k in range(_WINDOW):
                    after[top + np.uint64(down), left + np.uint64(k)] += share * chances[b, k]
        year, survival, now = year + 1, survival * kept / total, 1 - kept / total
        if not survival > 0.5:
            return year
        for i, j in np.ndindex(size, size):
            moved += float(abs(after[i, j] / kept - mass[i, j]))
            mass[i, j], after[i, j] = after[i, j] / kept, 0
        moved = max(moved, abs(now - hazard) / max(now, _LEAST_HAZARD))
        steady = steady + 1 if moved < _TOLERANCE * (1 - moved / change) else 0
        hazard, change = now, moved
    return year + math.ceil(math.log(0.5 / survival) / math.log1p(-max(hazard, 1e-6)))


@compiled_fused
def _medians(
    table: Floats, highest: Floats, counts: Floats, firsts: Ints, chances: Floats
) -> Floats:
    medians = np.empty(len(table))
    for k in range(len(table)):
        medians[k] = _median(table[k], highest[k], counts, firsts, chances)
    return medians


def _highest_means(table: Floats) -> Floats:
    """No count's mean reaches λ_i/α_ii."""
    highest: Floats = np.maximum(table[:, 0] / table[:, 2], table[:, 5] / table[:, 7])
    return highest


def fits(table: Floats) -> bool:
    """Whether the lattice is large enough for every pair."""
    return bool(_highest_means(table).max() <= _MOST_MEAN)


def rough_medians(table: Floats) -> Floats:
    medians = np.minimum(_medians(table, _highest_means(table), *_lattice()), _MOST_YEARS)
    return np.where(table[:, -2:].all(axis=1), medians, 0)
