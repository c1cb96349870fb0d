"""Every equilibrium, its stability, and the outcome."""

from typing import ClassVar, Final

import numpy as np

from coexist_core.analyses import deadline, outcomes
from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.branches import Samples, bifurcation_analysis, tipping_analysis
from coexist_core.analyses.portraits import Equilibrium, States
from coexist_core.mortality.equations import (
    RATES,
    TINY,
    Species,
    eigenvalues,
    growth,
    growth_alone,
    pair,
    pair_in,
    spared_slope,
    table_of,
)
from coexist_core.mortality.parameters import BIFURCATION_AXIS
from coexist_core.mortality.scan import FALLING, RISING, on_isocline, point_at, scan, scan_alone
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled, compiled_part
from coexist_core.schema.fields import Values
from coexist_core.schema.scenario import Scenario

ALONE1, ALONE2, INTERIOR = slice(0, 3), slice(3, 6), slice(6, 17)
"""The slots of a cell's points. Steep mortality gives a species up to three equilibria alone."""
_SLOTS: Final = 17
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
) -> tuple[bool, bool]:
    """Fill `interior`, given species 2's equilibria `alone`.

    Gives whether any of its points is stable, and whether there is a whole line of them.
    """
    # Species 2's isocline has a piece over each range in which it could grow alone.
    count, low, neutral = 0, TINY, False
    for k in range(len(alone)):
        high = alone[k, 0]
        if growth_alone(two, (low + high) / 2) > 0:
            start = on_isocline(one, two, low) if k == 0 else point_at(one, two, TINY, low)
            count, flat = scan(
                one, two, start, point_at(one, two, TINY, high), interior, count, stack
            )
            neutral |= flat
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
    return coexist, neutral


@compiled
def _solve_rows(table: Floats) -> tuple[Ints, Floats]:
    outcome, points = np.empty(len(table), np.int64), np.full((len(table), _SLOTS, 3), np.nan)
    stack, alone1, alone2 = np.empty((160, 6)), np.empty((3, 3)), np.empty((3, 3))
    scanned, count1, count2, flat1, flat2 = (np.nan, np.nan, np.nan, np.nan), 0, 0, False, False
    for cell in range(len(table)):
        one, two = pair_in(table[cell])
        # Along a row of a map, often only the species' effects on each other change.
        own = (one.mortality, two.mortality, one.safety, one.power)
        if own != scanned:
            count1, flat1 = scan_alone(one, two, alone1, stack)
            count2, flat2 = scan_alone(two, one, alone2, stack)
            scanned = own
        stable1 = _enter_alone(one, two, 0, alone1[:count1], points[cell])
        stable2 = _enter_alone(two, one, 1, alone2[:count2], points[cell])
        coexist, flat = _together(one, two, alone2[:count2], points[cell, 6:], stack)
        neutral = (flat or flat1 or flat2) and not coexist
        outcome[cell] = (
            outcomes.NEUTRAL if neutral else outcomes.classify(coexist, stable1, stable2)
        )
    return outcome, points


def solve(values: Values) -> Samples:
    """Solve one scenario, or a grid of them if some values are arrays."""
    table = table_of(values)
    starts = deadline.pausing(range(0, len(table) or 1, _CELLS_AT_ONCE))
    parts = [_solve_rows(table[start : start + _CELLS_AT_ONCE]) for start in starts]
    return Samples(
        *(parts[0] if len(parts) == 1 else map(np.concatenate, zip(*parts, strict=True)))
    )


def coexistence(samples: Samples) -> Floats:
    """[cell]: the densities of stable coexistence, or NaN; of several, the one with the most."""
    interior = samples.points[:, INTERIOR]
    size = np.where(interior[:, :, 2] == 1, interior[:, :, 0] * interior[:, :, 1], -1)
    best = interior[np.arange(len(size)), size.argmax(axis=1), :2]
    return np.where(size.max(axis=1)[:, None] >= 0, best, np.nan)


def capacities(samples: Samples) -> Floats:
    """[cell, species]: the highest density at which it can live alone, or 0."""
    alone = samples.points[:, ALONE1, 0], samples.points[:, ALONE2, 1]
    return np.column_stack([np.nan_to_num(each).max(axis=1) for each in alone])


class FoundStates(States):
    exact: ClassVar[bool] = False


def _equilibria(inputs: Scenario) -> States:
    one, two = pair(inputs)
    solution = solve(inputs)
    outcome = outcomes.OUTCOMES[solution.outcome[0]]
    found = [row for row in solution.points[0].tolist() if not np.isnan(row[0])]
    points = []
    for n1, n2, stable in [
        (0.0, 0.0, None),
        *sorted(found, key=lambda p: (p[0] / (p[0] + p[1]), p[0])),
    ]:
        larger, smaller = eigenvalues(one, two, n1, n2)
        if stable or (stable is None and larger <= 0):
            kind = "stable"
        elif n1 + n2 > 1e-5 and min(abs(larger), abs(smaller)) < 1e-7 * min(
            n for n in (n1, n2) if n
        ):
            kind = "neutral" if outcome == "neutral" else "fold" if n1 * n2 else "saddle"
        else:
            kind = "source" if smaller > 0 else "saddle"
        points.append(Equilibrium.at(n1, n2, kind, (larger, smaller)))
    return FoundStates(outcome, tuple(points))


equilibria = Analysis(
    name="equilibria",
    summary="Every equilibrium with its eigenvalues, and the outcome. Solved numerically.",
    result=States,
    compute=_equilibria,
    reads=RATES,
)
bifurcation = bifurcation_analysis(BIFURCATION_AXIS, RATES, solve)
tipping_point = tipping_analysis(BIFURCATION_AXIS, RATES, solve)
