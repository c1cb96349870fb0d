"""Rows that repeat others more often than chance can explain.

Plants with the same neighbours often have the same count, so a repeat by itself means nothing.
"""

import math

import numpy as np

from coexist_core.numerics.arrays import Bools, Floats, Ints, pair_codes

_UNLIKELY = math.log(1e-4)


def _codes(groups: Ints, counts: Floats) -> Ints:
    """A number for each row, shared by those of one group that have the same count."""
    values = np.unique(counts, return_inverse=True)[1]
    return np.unique(pair_codes(groups, values, len(counts)), return_inverse=True)[1]


def _chances(counts: Floats, species: Ints, first: Bools) -> Floats:
    """For each row, about the most likely that a like plant could be to have the same count.

    That is the peak of a Poisson distribution, in the steps that the counts take, or the share of
    the species' other rows that have it, as many have a 0.
    """
    step = max(1.0, np.diff(np.unique(counts)).min(initial=math.inf))
    poisson = step / np.sqrt(2 * math.pi * np.maximum(counts, 1e-9))
    alike = _codes(species, counts)
    others = np.bincount(alike, first)[alike] - 1
    return np.asarray(np.clip(2 * others / np.bincount(species, first)[species], poisson, 1))


def _pasted(codes: list[int], chances: list[float]) -> list[tuple[int, int]]:
    """The least likely run of rows that repeats an earlier run in order, if it is beyond chance."""
    last: dict[int, int] = {}
    seen: set[int] = set()
    lag = start = 0
    log, least, best = 0.0, _UNLIKELY - 2 * math.log(len(codes)), (0, 0, 0)
    for row, code in enumerate(codes):
        if not (lag and codes[row - lag] == code):
            lag, start, log, seen = row - last.get(code, row), row, 0.0, set()
        last[code] = row
        if lag and code not in seen:  # Sorting puts equal rows together, which is no new evidence.
            seen.add(code)
            log += math.log(chances[row])
        if log < least or (log == least and best[0] == start):
            least, best = log, (start, row + 1, lag)
    return [(row, row - best[2]) for row in range(*best[:2])]


def copies(designs: Ints, species: Ints, counts: Floats) -> list[tuple[int, int]]:
    """Positions of likely copies, each with its original. `designs` number the other cells."""
    _, firsts, codes = np.unique(_codes(designs, counts), return_index=True, return_inverse=True)
    originals = firsts[codes]
    first = originals == np.arange(len(codes))
    if first.all():
        return []
    chances = _chances(counts, species, first)
    if run := _pasted(originals.tolist(), chances.tolist()):
        return run
    expected, taken = 1e-9, [0.0] * len(designs)
    for design, chance in zip(designs.tolist(), (chances * first).tolist(), strict=True):
        expected += min(1.0, taken[design])
        taken[design] += chance
    repeats = np.flatnonzero(~first)
    found = len(repeats)
    # Chernoff's bound on the chance of so many.
    log = found - expected - found * math.log(found / expected)
    if found > expected and log < _UNLIKELY:
        return list(zip(repeats.tolist(), originals[repeats].tolist(), strict=True))
    return []
