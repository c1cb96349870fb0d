"""The borders between basins of attraction, and the carrying simplex.

The map is monotone: more of species 1 and less of species 2 today means the same tomorrow. So an
orbit's side of a saddle is settled as soon as it has more of one species and less of the other
than the saddle has, long before it converges. Bisection on that test gives the stable manifold.
"""

import math

import numpy as np

from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import Species, carrying_capacity, step

_PATIENCE = 20_000
_HALVINGS = 24


@compiled
def _favours_one(one: Species, two: Species, n1: float, n2: float, s1: float, s2: float) -> bool:
    """Whether the orbit from (n1, n2) passes the saddle (s1, s2) on species 1's side."""
    for _ in range(_PATIENCE):
        lead1, lead2 = n1 / s1 - 1, n2 / s2 - 1
        small, large = min(abs(lead1), abs(lead2)), max(abs(lead1), abs(lead2))
        if lead1 * lead2 <= 0 or small < 1e-13 or large < 1e-11:
            break
        n1, n2 = step(one, two, n1, n2)
    return n1 / s1 > n2 / s2


@compiled
def _favours_one_near_origin(one: Species, two: Species, n1: float, n2: float) -> bool:
    """The same, for a border that runs into the origin because no interior saddle exists."""
    factor1 = factor2 = 1.0
    for _ in range(_PATIENCE // 10):
        next1, next2 = step(one, two, n1, n2)
        factor1, factor2 = next1 / n1, next2 / n2
        if (factor1 > 1) != (factor2 > 1) or min(next1, next2) < 1e-200:
            break
        n1, n2 = next1, next2
    return factor1 > factor2


@compiled
def _on_side_of_one(one: Species, two: Species, n1: float, n2: float, s1: float, s2: float) -> bool:
    if s1 > 0:
        return _favours_one(one, two, n1, n2, s1, s2)
    return _favours_one_near_origin(one, two, n1, n2)


@compiled
def border_share(one: Species, two: Species, s1: float, s2: float, total: float) -> float:
    """Species 1's share where the stable manifold of (s1, s2) crosses N1 + N2 = total."""
    low, high = -150.0, 36.0
    for _ in range(_HALVINGS + 10):
        odds = math.exp((low + high) / 2)
        if _on_side_of_one(one, two, total * odds / (1 + odds), total / (1 + odds), s1, s2):
            high = (low + high) / 2
        else:
            low = (low + high) / 2
    return 1 / (1 + math.exp(-high))


@compiled
def basin_border(
    one: Species, two: Species, s1: float, s2: float, width: float, height: float, reach: Floats
) -> Floats:
    """Where the stable manifold of (s1, s2) crosses each line N1/width + N2/height = reach."""
    curve = np.zeros((len(reach), 2))
    for index in range(len(reach)):
        low, high = 0.0, 1.0
        for _ in range(_HALVINGS if reach[index] > 0 else 0):
            share = (low + high) / 2
            n1, n2 = reach[index] * share * width, reach[index] * (1 - share) * height
            curve[index, 0], curve[index, 1] = n1, n2
            if _on_side_of_one(one, two, n1, n2, s1, s2):
                high = share
            else:
                low = share
    return curve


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
