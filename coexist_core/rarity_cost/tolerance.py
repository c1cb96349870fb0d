"""How much interference a pair that coexists without any can bear."""

import numpy as np

from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.rarity_cost.solver import solve

_LEAST = 1e-30
_HALVINGS = 28
"""Enough to narrow the whole range of log b to one part in a million."""
_BELOW = 1 / np.geomspace(1.03, 3, 16)


def _coexists(values: dict[str, Floats], interference: Floats) -> Bools:
    return solve(values | {"b1": interference, "b2": interference}).coexists


def _edge(values: dict[str, Floats], high: Floats) -> Floats:
    """By bisection, a b under `high` at which the pair coexists, and just above which it fails."""
    low = np.full_like(high, _LEAST)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        holds = _coexists(values, middle)
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return np.where(low > _LEAST, low, 0.0)


def largest_interference(values: dict[str, Floats]) -> Floats:
    """The b = b1 = b2 up to which each pair keeps a stable point of coexistence.

    No frequency lets both species grow once b² ≥ (L1 − 1)(L2 − 1), which bounds the search.
    """
    surplus1, surplus2 = (values[f"lambda{i}"] / (1 - values[f"survival{i}"]) - 1 for i in (1, 2))
    edge = _edge(values, np.sqrt(surplus1 * surplus2))
    # For a few pairs coexistence ends, and comes back in a narrow range of higher b. If that is the
    # edge that was found, there is a gap a little below it, and the first edge is below the gap.
    gap = np.full_like(edge, np.nan)
    for share in _BELOW:
        gap = np.where(_coexists(values, share * edge), gap, share * edge)
    again = gap > 0
    edge[again] = _edge({name: value[again] for name, value in values.items()}, gap[again])
    return edge
