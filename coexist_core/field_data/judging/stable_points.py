"""A pair's stable point, followed as interference rises, where the main model's exact solver does
not apply: in the other families, and with facilitation."""

import math
from typing import Final

import numpy as np

from coexist_core.field_data.families import LAW_WATKINSON, LOTKA_VOLTERRA
from coexist_core.field_data.judging.dynamics import (
    FAMILY,
    Competitor,
    bearable,
    competitors_in,
    is_sound,
    rate,
    usual_density,
)
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled

# A pair has a stable point up to its largest b, or only at first, or not even at b = 0.
STEADY, CYCLES_LATER, RESTLESS = range(3)

LEAST_B: Final = 1e-12
MOST_B: Final = 1e4
"""The search ends here. A species that is helped may bear any b, at ever lower densities."""
_NUDGE = 1e-6


@compiled
def _changed(species: Competitor, b: float, pace: float = 1.0) -> Competitor:
    """With this interference, and in time that runs `pace` times as slowly."""
    r, within, between = species.fecundity, species.crowding, species.competition
    return Competitor(
        r / pace, b, within / pace, between / pace, species.survival, species.exponent
    )


@compiled
def _pair_in(row: Floats) -> tuple[int, Competitor, Competitor]:
    """Lotka–Volterra's unit of time is the user's, and moves no equilibrium."""
    family, (one, two) = int(row[FAMILY]), competitors_in(row)
    pace = max(abs(one.fecundity), abs(two.fecundity)) if family == LOTKA_VOLTERRA else 1.0
    return family, _changed(one, one.interference, pace), _changed(two, two.interference, pace)


@compiled
def _on_nullcline(one: Competitor, two: Competitor, odds: float) -> tuple[float, float, bool]:
    """Law–Watkinson's species 1 holds steady here, with these log odds that a unit of the
    competition it meets is from its own kind. Also whether species 2 grows."""
    most = bearable(LAW_WATKINSON, one)
    n1 = (most / (1 + math.exp(-odds))) ** (1 / one.crowding)
    n2 = (most / (1 + math.exp(odds))) ** (1 / one.competition)
    return n1, n2, n2**two.crowding + n1**two.competition < bearable(LAW_WATKINSON, two)


@compiled
def _curved_crossing(one: Competitor, two: Competitor) -> tuple[float, float]:
    """They may cross three times. At a stable one, species 2 starts to grow as it gets rarer."""
    grew, stride = True, 0.25
    for step in range(-120, 121):
        grows = _on_nullcline(one, two, step * stride)[2]
        if grows and not grew:
            low, high = (step - 1) * stride, step * stride
            for _ in range(40):
                middle = (low + high) / 2
                low, high = (low, middle) if _on_nullcline(one, two, middle)[2] else (middle, high)
            return _on_nullcline(one, two, high)[:2]
        grew = grows
    return 0.0, 0.0


@compiled
def _crossing(family: int, one: Competitor, two: Competitor) -> tuple[float, float]:
    """Where the nullclines meet without interference. It may not be positive."""
    if family == LAW_WATKINSON:
        return _curved_crossing(one, two)
    most1, most2 = bearable(family, one), bearable(family, two)
    gap = one.crowding * two.crowding - one.competition * two.competition
    n1 = (most1 * two.crowding - most2 * one.competition) / gap
    return (n1, (most2 * one.crowding - most1 * two.competition) / gap) if gap > 0 else (0.0, 0.0)


@compiled
def _settle(
    family: int, one: Competitor, two: Competitor, n1: float, n2: float
) -> tuple[float, float, bool]:
    """By Newton's method, the equilibrium near here and whether it attracts; 0, 0 for a saddle."""
    moved = 0.0
    for _ in range(12):
        f, g = rate(family, one, n1, n2), rate(family, two, n2, n1)
        m1, m2 = n1 * (1 + _NUDGE), n2 * (1 + _NUDGE)
        a, b = (rate(family, one, m1, n2) - f) / _NUDGE, (rate(family, one, n1, m2) - f) / _NUDGE
        c, d = (rate(family, two, n2, m1) - g) / _NUDGE, (rate(family, two, m2, n1) - g) / _NUDGE
        trace, determinant = a + d, a * d - b * c
        by1, by2 = (b * g - d * f) / determinant, (c * f - a * g) / determinant
        moved += abs(by1) + abs(by2)
        if not (determinant > 0 and moved < 1):
            break
        n1, n2 = n1 * math.exp(by1), n2 * math.exp(by2)
        if abs(by1) + abs(by2) < 1e-6:
            if family == LOTKA_VOLTERRA:
                return n1, n2, trace < 0
            return n1, n2, trace + determinant < 0 < 4 + 2 * trace + determinant
    return 0.0, 0.0, False


@compiled
def _follow(
    family: int, one: Competitor, two: Competitor, most: float
) -> tuple[float, float, float, int]:
    """Raise the interference from none to `most` times their own, or until the stable point ends.

    Gives the multiple reached, the densities there, and one of the three kinds. With no stable
    point to start from, the densities are beside the equilibrium, or else half of each capacity.
    """
    n1, n2 = _crossing(family, one, two)
    if not (n1 > 0 and n2 > 0):
        return 0.0, usual_density(family, one) / 2, usual_density(family, two) / 2, RESTLESS
    if not _settle(family, _changed(one, 0.0), _changed(two, 0.0), n1, n2)[2]:
        return 0.0, 1.01 * n1, 0.98 * n2, RESTLESS
    b1, b2 = one.interference, two.interference
    reached, factor = min(LEAST_B * min(n1 / n2, n2 / n1) / max(b1, b2), most), 16.0
    while factor > 1 + 1e-5 and 0 < reached < most:
        trial = min(reached * factor, most)
        x, y, attracts = _settle(
            family, _changed(one, trial * b1), _changed(two, trial * b2), n1, n2
        )
        if x == 0:
            factor = math.sqrt(factor)
        elif attracts:
            reached, n1, n2 = trial, x, y
        else:
            return reached, n1, n2, CYCLES_LATER
    return reached, n1, n2, STEADY


@compiled
def last_stable(table: Floats) -> tuple[Floats, Ints]:
    """The b = b1 = b2 up to which each pair keeps its stable point, and its kind."""
    largest, kinds = np.empty(len(table)), np.empty(len(table), np.int64)
    for pair in range(len(table)):
        family, one, two = _pair_in(table[pair])
        found = _follow(family, _changed(one, 1.0), _changed(two, 1.0), MOST_B)
        largest[pair], kinds[pair] = found[0], found[3]
    return largest, kinds


@compiled
def have_crossings(table: Floats) -> Bools:
    """Whether the nullclines cross as they do at a stable point."""
    found = np.empty(len(table), np.bool_)
    for pair in range(len(table)):
        found[pair] = min(_crossing(*_pair_in(table[pair]))) > 0
    return found


@compiled
def starts(table: Floats) -> Floats:
    """[pair, species]: the stable point, or the last there was. NaN if the values make no model."""
    densities = np.full((len(table), 2), np.nan)
    for pair in range(len(table)):
        family, one, two = _pair_in(table[pair])
        if is_sound(family, one) and is_sound(family, two):
            _, densities[pair, 0], densities[pair, 1], _ = _follow(family, one, two, 1.0)
    return densities
