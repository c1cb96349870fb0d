"""Rows that repeat others more often than chance can explain.

Plants with the same neighbours often have the same count, so a repeat by itself means nothing.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence

import numpy as np

from coexist_core.numerics.arrays import Floats

_UNLIKELY = math.log(1e-4)


def _chances(counts: Floats, species: Sequence[Hashable], first: Sequence[bool]) -> list[float]:
    """For each row, about the most likely that a like plant could be to have the same count.

    That is the peak of a Poisson distribution, in the steps that the counts take, or the share of
    the species' other rows that have it, as many have a 0.
    """
    step = max(1.0, np.diff(np.unique(counts)).min(initial=math.inf))
    poisson = step / np.sqrt(2 * math.pi * np.maximum(counts, 1e-9))
    entries = list(zip(species, counts.tolist(), strict=True))
    same = Counter(entry for entry, is_first in zip(entries, first, strict=True) if is_first)
    rows = Counter(name for name, _ in same.elements())
    shares = [(same[entry] - 1) / rows[entry[0]] for entry in entries]
    return list(np.minimum(1, np.maximum(poisson, 2 * np.array(shares))).tolist())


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


def copies(
    designs: Sequence[Hashable], species: Sequence[Hashable], counts: Floats
) -> list[tuple[int, int]]:
    """Positions of likely copies, each with its original. `designs` are the rows' other cells."""
    firsts: dict[tuple[Hashable, float], int] = {}
    entries = zip(designs, counts.tolist(), strict=True)
    codes = [firsts.setdefault(entry, row) for row, entry in enumerate(entries)]
    if len(firsts) == len(codes):
        return []
    first = [code == row for row, code in enumerate(codes)]
    chances = _chances(counts, species, first)
    if run := _pasted(codes, chances):
        return run
    expected, taken = 1e-9, defaultdict[Hashable, float](float)
    for design, chance, is_first in zip(designs, chances, first, strict=True):
        expected += min(1.0, taken[design])
        taken[design] += chance * is_first
    repeats = [(row, code) for row, code in enumerate(codes) if code != row]
    found = len(repeats)
    # Chernoff's bound on the chance of so many.
    log = found - expected - found * math.log(found / expected)
    return repeats if found > expected and log < _UNLIKELY else []
