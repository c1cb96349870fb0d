"""Every equilibrium, its stability, and the outcome."""

from typing import Final

import numpy as np

from coexist_core.analyses import deadline, outcomes
from coexist_core.mortality.equations import (
    TINY,
    Species,
    eigenvalues,
    growth,
    growth_alone,
    pair_in,
    spared_slope,
    table_of,
)
from coexist_core.mortality.scan import (
    FALLING,
    FLAT,
    GAVE_UP,
    RISING,
    on_isocline,
    point_at,
    scan,
    scan_alone,
)
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled, compiled_part
from coexist_core.schema.fields import Values
from coexist_core.two_species.solver import Solution

_SLOTS: Final = 17
"""Three for each species alone, which steep mortality can fill, and the rest for both."""
_CELLS_AT_ONCE = 1000
"""A few milliseconds' worth, after which a server may have something more urgent."""


@compiled_part
def _resists(resident: Species, invader: Species, n: float) -> bool:
    """Whether a lone species at density n is stable, against its own kind and against invasion."""
    own = resident.mortality * spared_slope(resident.safety, resident.power, n) - n
    rate = growth(invader, TINY, n)
    if abs(rate) < 1e-13 and own < 0:
        # At exactly 0, the invader's growth once the resident has given way a little decides.
        few = 1e-7
        rate = growth(
            invader, few, n + few * (resident.competition * n + resident.interference) / own
        )
    return own < 0 and rate < -1e-15


@compiled_part
def _enter_alone(me: Species, you: Species, index: int, zeros: Floats, points: Floats) -> bool:
    """Enter a species' equilibria alone among a cell's points. Gives whether any is stable."""
    any_stable = False
    for k in range(len(zeros)):
        n, slot = zeros[k, 0], 3 * index + k
        stable = zeros[k, 2] == FALLING and _resists(me, you, n)
        points[slot, index], points[slot, 1 - index], points[slot, 2] = n, 0.0, stable
        any_stable |= stable
    return any_stable


@compiled_part
def _together(
    one: Species, two: Species, alone: Floats, interior: Floats, stack: Floats
) -> tuple[bool, int]:
    """Fill `interior`, given species 2's equilibria `alone`.

    Gives whether any of its points is stable, and the flags of its scans.
    """
    # Species 2's isocline has a piece over each range in which it could grow alone.
    count, low, flags = 0, TINY, 0
    for k in range(len(alone)):
        high = alone[k, 0]
        if growth_alone(two, (low + high) / 2) > 0:
            start = on_isocline(one, two, low) if k == 0 else point_at(one, two, TINY, low)
            count, more = scan(
                one, two, start, point_at(one, two, TINY, high), interior, count, stack
            )
            flags |= more
        low = high
    coexist = False
    for k in range(count):
        # The rate rises along the isocline where the two eigenvalues have one sign. That still
        # tells when one of them is too near 0 for its own sign to be trusted.
        stable = (
            interior[k, 2] == RISING
            and eigenvalues(one, two, interior[k, 0], interior[k, 1])[1] < 0
        )
        interior[k, 2] = stable
        coexist |= stable
    return coexist, flags


@compiled
def _solve_rows(table: Floats) -> tuple[Ints, Floats]:
    outcome, points = np.empty(len(table), np.int64), np.full((len(table), _SLOTS, 3), np.nan)
    stack, alone1, alone2 = np.empty((160, 6)), np.empty((3, 3)), np.empty((3, 3))
    scanned, count1, count2, flags1, flags2 = (np.nan, np.nan, np.nan, np.nan), 0, 0, 0, 0
    for cell in range(len(table)):
        one, two = pair_in(table[cell])
        # Along a row of a map, often only the species' effects on each other change.
        own = (one.mortality, two.mortality, one.safety, one.power)
        if own != scanned:
            count1, flags1 = scan_alone(one, two, alone1, stack)
            count2, flags2 = scan_alone(two, one, alone2, stack)
            scanned = own
        stable1 = _enter_alone(one, two, 0, alone1[:count1], points[cell])
        stable2 = _enter_alone(two, one, 1, alone2[:count2], points[cell])
        coexist, flags = _together(one, two, alone2[:count2], points[cell, 6:], stack)
        flags |= flags1 | flags2
        if flags & FLAT and not coexist:
            outcome[cell] = outcomes.NEUTRAL
        elif flags & GAVE_UP:
            outcome[cell] = outcomes.UNDECIDED
        else:
            outcome[cell] = outcomes.classify(coexist, stable1, stable2)
    return outcome, points


def solve(values: Values) -> Solution:
    """Solve one scenario, or a grid of them if some values are arrays."""
    table = table_of(values)
    starts = deadline.pausing(range(0, len(table) or 1, _CELLS_AT_ONCE))
    parts = [_solve_rows(table[start : start + _CELLS_AT_ONCE]) for start in starts]
    return Solution(
        *(parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True)))
    )
