"""The borders between basins of attraction, and the carrying simplex.

The map is monotone: more of species 1 and less of species 2 today means the same tomorrow. So an
orbit's side of a saddle is settled as soon as it has more of one species and less of the other
than the saddle has, long before it converges.
"""

import math

import numpy as np

from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import Species, carrying_capacity, pair_in, step
from coexist_core.two_species.solver import KEPT, LOST, UNKNOWN

_PATIENCE = 20_000


@compiled
def _side_of_saddle(one: Species, two: Species, n1: float, n2: float, s1: float, s2: float) -> int:
    """1 if the orbit from (n1, n2) passes (s1, s2) on species 1's side, and −1 on the other."""
    for _ in range(_PATIENCE):
        lead1, lead2 = n1 / s1 - 1, n2 / s2 - 1
        small, large = min(abs(lead1), abs(lead2)), max(abs(lead1), abs(lead2))
        if lead1 * lead2 <= 0 or small < 1e-13 or large < 1e-11:
            return 1 if lead1 > lead2 else -1
        n1, n2 = step(one, two, n1, n2)
    return UNKNOWN


@compiled
def _side_of_origin(one: Species, two: Species, n1: float, n2: float) -> int:
    """The same, for a border that runs into the origin because no interior saddle exists."""
    for _ in range(_PATIENCE):
        next1, next2 = step(one, two, n1, n2)
        factor1, factor2 = next1 / n1, next2 / n2
        if (factor1 > 1) != (factor2 > 1) or min(next1, next2) < 1e-200:
            return 1 if factor1 > factor2 else -1
        n1, n2 = next1, next2
    return UNKNOWN


@compiled
def are_kept(rates: Floats, saddles: Floats, species: Ints, starts: Floats) -> Ints:
    """A `LossTest`. A species is kept on its own side of its saddle.

    Its row of `saddles` is NaN if it is never kept, and infinite if it always is.
    """
    one, two = pair_in(rates)
    ends = np.full(len(species), LOST)
    for k in range(len(species)):
        (s1, s2), (n1, n2), own_side = saddles[species[k]], starts[k], 1 - 2 * species[k]
        if s1 == math.inf:
            ends[k] = KEPT
        elif s1 > 0:
            ends[k] = own_side * _side_of_saddle(one, two, n1, n2, s1, s2)
        elif s1 == 0:
            ends[k] = own_side * _side_of_origin(one, two, n1, n2)
    return ends


@compiled
def carrying_simplex(one: Species, two: Species, count: int) -> Floats:
    """The invariant curve from (0, K2) to (K1, 0) that attracts every orbit.

    A straight line between the two is mapped forward, and laid on the same rays again, until it
    stops moving. Both species must be able to live alone.
    """
    k1, k2 = carrying_capacity(one), carrying_capacity(two)
    share = (1 - np.cos(np.linspace(0, np.pi, count))) / 2
    reach = np.ones(count)
    new_share, new_reach = np.empty(count), np.empty(count)
    for _ in range(3000):
        for i in range(count):
            n1, n2 = step(one, two, k1 * reach[i] * share[i], k2 * reach[i] * (1 - share[i]))
            new_reach[i] = max(n1 / k1 + n2 / k2, 1e-30)
            new_share[i] = n1 / k1 / (n1 / k1 + n2 / k2)
        moved, j = 0.0, 0
        for i in range(1, count - 1):
            while j < count - 2 and new_share[j + 1] < share[i]:
                j += 1
            along = (share[i] - new_share[j]) / (new_share[j + 1] - new_share[j])
            value = new_reach[j] + along * (new_reach[j + 1] - new_reach[j])
            moved, reach[i] = max(moved, abs(value - reach[i])), value
        if moved < 1e-7:
            break
    curve = np.empty((count, 2))
    for i in range(count):
        curve[i, 0], curve[i, 1] = k1 * reach[i] * share[i], k2 * reach[i] * (1 - share[i])
    return curve
