"""The Markov chain of the two counts, stepped until its hazard is constant.

From counts (i, j), next year's are independent Poissons with means (m1, m2). A Poisson
distribution is a smooth function of the square root of its mean, so each state's is written as a
mixture of those at a few evenly spaced nodes nearby. One step is then:

1. each state that holds mass adds it to the 8 × 8 pairs of nodes around its means;
2. two small matrix products turn the mass on the nodes back into mass on the states.

Losses are not interpolated: they are summed from each state's own exp(−m). Mass that falls past
the lattice is counted apart, and never as a loss.
"""

import math
from typing import Final

import numpy as np

from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled, compiled_fused
from coexist_core.rarity_cost.equations import Species, step

_ORDER: Final = 8
_BEHIND: Final = _ORDER // 2 - 1
"""Node a lies at √m = (a − _BEHIND) · spacing, so the nodes of small means reach below 0."""
_LAGRANGE = np.array(
    [1 / math.prod(a - b for b in range(_ORDER) if b != a) for a in range(_ORDER)], dtype=float
)

_NEVER: Final = 1e-24
HOPELESS: Final = 1e-15
"""A hazard this small needs no accuracy: it will only be reported as a bound."""

Quad = tuple[float, float, float, float]

SURVIVAL, FIRST1, FIRST2, TOGETHER = range(4)
"""The columns of a history: the chance that both are still there after each year; and, given that
they were the year before, that it loses only species 1, only species 2, or both at once."""


@compiled
def _tail(mean: float) -> float:
    """A count that a Poisson with this mean passes with a chance below 1e-15."""
    return mean + 8 * math.sqrt(mean) + 14


@compiled
def highest_count(species: Species, start: float) -> float:
    """The cut-off for one species, which it is least held back from when alone."""
    highest = _tail(species.fecundity / species.crowding)
    for _ in range(8):
        most = max(highest, start)
        highest = _tail(most * species.fecundity / (1 + species.crowding * most))
    return math.ceil(highest)


@compiled_fused
def _weights(mean: float, spacing: float, weights: Floats) -> int:
    """Fill in the Lagrange weights of the nodes around √mean, and return the first one's index."""
    place = math.sqrt(mean) / spacing
    first = int(place)
    x, product = place - first + _BEHIND, 1.0
    for a in range(_ORDER):
        weights[a] = product * _LAGRANGE[a]
        product *= x - a
    product = 1.0
    for a in range(_ORDER - 1, -1, -1):
        weights[a] *= product
        product *= x - a
    return first


@compiled
def _poisson_table(highest: int, spacing: float) -> Floats:
    """[node, count − 1]: the chance of each count from 1 to `highest`."""
    table = np.zeros((4 * ((int(math.sqrt(highest) / spacing) + _ORDER + 4) // 4), highest))
    for node in range(len(table)):
        mean = ((node - _BEHIND) * spacing) ** 2
        if mean == 0:
            continue
        mode = min(max(int(mean), 1), highest)
        peak = math.exp(mode * math.log(mean) - mean - math.lgamma(mode + 1))
        chance = peak
        for count in range(mode, highest + 1):
            if chance < _NEVER:
                break
            table[node, count - 1] = chance
            chance *= mean / (count + 1)
        chance = peak
        for count in range(mode, 0, -1):
            if chance < _NEVER:
                break
            table[node, count - 1] = chance
            chance *= count / mean
    return table


@compiled_fused
def _add_rows(
    target: Floats, row: int, source: Floats, first: int, factors: Quad, low: int, high: int
) -> None:
    """Add four successive rows of `source`, each times its factor, to part of a row of `target`."""
    f0, f1, f2, f3 = factors
    i, a, b, c, d = (
        np.uint64(row),
        np.uint64(first),
        np.uint64(first + 1),
        np.uint64(first + 2),
        np.uint64(first + 3),
    )
    # Unsigned indices cannot count from the end, which lets the loop be vectorised.
    for k in range(np.uint64(low), np.uint64(high)):
        target[i, k] += (
            f0 * source[a, k] + f1 * source[b, k] + f2 * source[c, k] + f3 * source[d, k]
        )


@compiled
def _reach(table: Floats) -> Ints:
    """[four nodes]: the first count index that any of them can give, and one past the last."""
    reach = np.zeros((len(table) // 4, 2), np.int64)
    for group in range(len(reach)):
        low, high = table.shape[1], 0
        for k in range(table.shape[1]):
            if table[4 * group, k] + table[4 * group + 3, k] > _NEVER:
                low, high = min(low, k), k + 1
        reach[group, 0], reach[group, 1] = low, high
    return reach


@compiled_fused
def _to_states(
    nodes: Floats,
    table1: Floats,
    table2: Floats,
    reach1: Ints,
    reach2: Ints,
    negligible: float,
    mass: Floats,
    spans: Ints,
    half: Floats,
) -> None:
    """Add table1ᵀ · nodes · table2 to `mass`, passing over whatever is negligible.

    `spans` gets the part of each row that was touched. `half` is room for four rows.
    """
    for a in range(0, nodes.shape[0], 4):
        low, high, weight = half.shape[1], 0, 0.0
        for row in range(4):
            for b in range(0, nodes.shape[1], 4):
                f = (
                    nodes[a + row, b],
                    nodes[a + row, b + 1],
                    nodes[a + row, b + 2],
                    nodes[a + row, b + 3],
                )
                size = abs(f[0]) + abs(f[1]) + abs(f[2]) + abs(f[3])
                if size > negligible:
                    _add_rows(half, row, table2, b, f, reach2[b // 4, 0], reach2[b // 4, 1])
                    low, high, weight = (
                        min(low, reach2[b // 4, 0]),
                        max(high, reach2[b // 4, 1]),
                        weight + size,
                    )
        if weight == 0:
            continue
        while (
            low < high
            and abs(half[0, low]) + abs(half[1, low]) + abs(half[2, low]) + abs(half[3, low])
            < negligible
        ):
            low += 1
        while (
            low < high
            and abs(half[0, high - 1])
            + abs(half[1, high - 1])
            + abs(half[2, high - 1])
            + abs(half[3, high - 1])
            < negligible
        ):
            high -= 1
        for i in range(reach1[a // 4, 0], reach1[a // 4, 1]):
            f = (table1[a, i], table1[a + 1, i], table1[a + 2, i], table1[a + 3, i])
            if max(f) * weight > negligible:
                _add_rows(mass, i, half, 0, f, low, high)
                spans[i, 0], spans[i, 1] = min(spans[i, 0], low), max(spans[i, 1], high)
        half[:] = 0


@compiled_fused
def run_chain(
    one: Species,
    two: Species,
    n1: float,
    n2: float,
    spacing: float,
    tolerance: float,
    until: float,
    budget: float,
) -> tuple[Floats, Floats, float, bool]:
    """Step from (n1, n2) until the hazard is steady, survival is at most `until`, or work runs out.

    Returns the history from year 1; the distribution [N1 − 1, N2 − 1] of the pairs still together;
    the most probability left out in any step; and whether it got there within `budget` states.
    """
    size1, size2 = int(highest_count(one, n1)), int(highest_count(two, n2))
    table1, table2 = _poisson_table(size1, spacing), _poisson_table(size2, spacing)
    reach1, reach2 = _reach(table1), _reach(table2)
    nodes, before = np.zeros((len(table1), len(table2))), np.zeros((len(table1), len(table2)))
    mass, half = np.zeros((size1, size2)), np.zeros((4, size2))
    spans = np.zeros((size1, 2), np.int64)
    # Each state's weights and chances of loss, worked out when mass first reaches it.
    slot = np.full((size1, size2), -1, np.int32)
    firsts = np.empty((size1 * size2 + 1, 2), np.uint64)
    facts = np.empty((size1 * size2 + 1, 2 * _ORDER + 4))
    known, history, year = 0, np.empty((64, 4)), 0
    survival, hazard, change, left_out, steady, negligible = 1.0, 0.0, 1.0, 0.0, 0, 0.0
    mass[0, 0] = spans[0, 1] = 1  # stands for the start, which need not lie on the lattice
    while budget > 0:
        nodes, before = before, nodes
        nodes[:] = 0
        total = kept = first1 = first2 = together = 0.0
        for i in range(size1):
            for j in range(spans[i, 0], spans[i, 1]):
                here = mass[i, j]
                if abs(here) <= negligible:
                    continue
                k = slot[i, j]
                if k < 0:
                    k, known = known, known + 1
                    slot[i, j] = k if year else -1
                    m1, m2 = step(one, two, i + 1.0 if year else n1, j + 1.0 if year else n2)
                    firsts[k, 0] = _weights(m1, spacing, facts[k, :_ORDER])
                    firsts[k, 1] = _weights(m2, spacing, facts[k, _ORDER : 2 * _ORDER])
                    gone1, gone2 = math.exp(-m1), math.exp(-m2)
                    stays1 = 1 - gone1 if m1 > 0.01 else -math.expm1(-m1)
                    stays2 = 1 - gone2 if m2 > 0.01 else -math.expm1(-m2)
                    facts[k, 16], facts[k, 17] = stays1 * stays2, gone1 * stays2
                    facts[k, 18], facts[k, 19] = stays1 * gone2, gone1 * gone2
                total += here
                kept += here * facts[k, 16]
                first1 += here * facts[k, 17]
                first2 += here * facts[k, 18]
                together += here * facts[k, 19]
                _scatter(nodes, firsts[k, 0], firsts[k, 1], facts, np.uint64(k), here)
                budget -= 1
        budget -= 0.1 * nodes.size
        if not total > 0:
            return history[:year], mass, left_out, True
        if year:
            left_out = max(left_out, survival * abs(1 - total))
        if year == len(history):
            history = np.concatenate((history, history))
        survival *= kept / total
        history[year, SURVIVAL], history[year, FIRST1] = survival, first1 / total
        history[year, FIRST2], history[year, TOGETHER] = first2 / total, together / total
        year += 1
        if survival <= until or not kept > 1e-30:
            return history[:year], mass, left_out, True
        moved = 0.0
        for a in range(nodes.shape[0]):
            for b in range(nodes.shape[1]):
                nodes[a, b] /= kept
                moved += abs(nodes[a, b] - before[a, b]) * kept
        now = (first1 + first2 + together) / total
        moved = max(moved, abs(now - hazard) / max(now, 1e3 * HOPELESS))
        # Changes shrink geometrically, so all those still to come add up to this.
        remaining = moved / (1 - min(moved / change, 0.9999))
        enough = tolerance if now > HOPELESS else 0.01
        steady = steady + 1 if remaining < enough or moved < 1e-3 * tolerance else 0
        if steady == 2:
            return history[:year], mass, left_out, True
        hazard, change = now, max(moved, 1e-300)
        # The rarer a loss, the rarer the states through which it comes.
        negligible = 1e-3 * tolerance * min(max(now, 1e3 * HOPELESS), 0.1)
        for i in range(size1):
            mass[i, spans[i, 0] : spans[i, 1]] = 0
            spans[i, 0], spans[i, 1] = size2, 0
        _to_states(nodes, table1, table2, reach1, reach2, negligible, mass, spans, half)
    return history[:year], mass, left_out, False


@compiled_fused
def _scatter(
    nodes: Floats, a0: np.uint64, b0: np.uint64, facts: Floats, k: np.uint64, mass: float
) -> None:
    across = (
        facts[k, 8],
        facts[k, 9],
        facts[k, 10],
        facts[k, 11],
        facts[k, 12],
        facts[k, 13],
        facts[k, 14],
        facts[k, 15],
    )
    for a in range(_ORDER):
        share = mass * facts[k, a]
        for b in range(_ORDER):
            nodes[a0 + np.uint64(a), b0 + np.uint64(b)] += share * across[b]
