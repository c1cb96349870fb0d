"""Whether each species grows when rare among the other, and so how their contest ends."""

import math
from typing import Final

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.families import (
    BEVERTON_HOLT,
    HASSELL,
    LAW_WATKINSON,
    LINEAR,
    LOTKA_VOLTERRA,
    RICKER,
)
from coexist_core.field_data.judging.dynamics import (
    FAMILY,
    Competitor,
    as_species,
    bearable,
    capacity,
    competitors_in,
    growth,
    is_sound,
    next_year,
    rate,
    surplus,
)
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.invaders import growth_when_rare

OUTCOMES: Final = (*outcomes.OUTCOMES[: outcomes.UNDECIDED], "incomplete", "undecided")
INCOMPLETE: Final = OUTCOMES.index("incomplete")
UNDECIDED: Final = OUTCOMES.index("undecided")
"""The codes below these two are verdicts."""

# Why a pair whose estimates are all there may still have no verdict.
UNSOUND: Final = 1
POLE: Final = 2
"""Beverton–Holt's or Hassell's 1 + C reaches 0."""
UNBOUNDED: Final = 3
OVERSHOOT: Final = 4
"""A linear resident with no seed bank passes λ − C = 0, and is lost by itself."""
JOINT_OVERSHOOT: Final = 5
TOO_DENSE: Final = 6

_SETTLING = 300
_TIE = 1e-12


@compiled
def cycles_alone(family: int, species: Competitor) -> bool:
    """Whether, alone, it overshoots its equilibrium by more each year."""
    most = bearable(family, species)
    if family in (BEVERTON_HOLT, LOTKA_VOLTERRA) or most <= 0:
        return False
    if family in (LAW_WATKINSON, HASSELL):
        most *= (species.exponent if family == HASSELL else species.crowding) / (1 + most)
    return (1 - species.survival) * (surplus(species) if family == LINEAR else most) > 2


@compiled
def _fill_orbit(family: int, resident: Competitor, orbit: Floats) -> None:
    density = 0.9 * capacity(family, resident)
    size = math.log(density)
    for year in range(-_SETTLING, len(orbit)):
        if family == RICKER and resident.survival == 0:
            size += rate(family, resident, density, 0.0)
            density = math.exp(size)
        else:
            density *= growth(family, resident, density, 0.0, 1.0)
        orbit[max(year, 0)] = density


@compiled
def _rate_in_orbit(family: int, invader: Competitor, orbit: Floats, enough: float) -> float:
    """The mean over the resident's years, or over those in which ln N changes by `enough`."""
    if family == RICKER and invader.survival == 0:
        return rate(family, invader, 0.0, orbit.sum() / len(orbit))
    total = 0.0
    for year in range(len(orbit)):
        total += rate(family, invader, 0.0, orbit[year])
        if year % 64 == 63 and abs(total) > enough:
            return total / (year + 1)
    return total / len(orbit)


@compiled
def _rate_at_rest(family: int, invader: Competitor, resident: Competitor) -> float:
    density = capacity(family, resident)
    if family == BEVERTON_HOLT and invader.competition * density > -1:
        return math.log(growth_when_rare(as_species(invader), as_species(resident)))
    return rate(family, invader, 0.0, density)


@compiled
def _breakdown(family: int, one: Competitor, two: Competitor) -> int:
    """What stops two species that both invade from living together, if anything does."""
    helpers = one.competition < 0 and two.competition < 0
    if helpers and one.competition * two.competition >= one.crowding * two.crowding:
        return UNBOUNDED
    near_pole = family == HASSELL and min(one.competition, two.competition) < 0
    if family == LOTKA_VOLTERRA or not (
        helpers or near_pole or (family == LINEAR and min(one.survival, two.survival) == 0)
    ):
        return 0
    # In whole years they can also overshoot, each further than the other did.
    k1, k2 = capacity(family, one), capacity(family, two)
    for n1, n2 in ((1e-3 / one.crowding, k2 or 1e-3), (k1 or 1e-3, 1e-3 / two.crowding)):
        for _ in range(_SETTLING):
            n1, n2 = next_year(family, one, two, n1, n2, 1.0, 1.0)
        if not n1 + n2 < 1e100:
            return UNBOUNDED if helpers else POLE
        if family == LINEAR and min(n1, n2) == 0:
            return JOINT_OVERSHOOT
    return 0


@compiled
def by_invasion(rate1: float, rate2: float) -> int:
    """The outcome, if at least one species can live alone."""
    sign1, sign2 = (rate1 > _TIE) - (rate1 < -_TIE), (rate2 > _TIE) - (rate2 < -_TIE)
    if sign1 != sign2:
        return outcomes.SPECIES1_WINS if sign1 > sign2 else outcomes.SPECIES2_WINS
    if sign1 == 0:
        return outcomes.NEUTRAL
    return outcomes.COEXISTENCE if sign1 > 0 else outcomes.CONTINGENT_EXCLUSION


@compiled
def _obstacle(family: int, species: Competitor) -> int:
    if not is_sound(family, species):
        return UNSOUND
    if family == LINEAR and species.survival == 0 and species.fecundity > 4:
        return OVERSHOOT
    return TOO_DENSE if capacity(family, species) > 1e250 else 0


@compiled
def _outcome(
    family: int, one: Competitor, two: Competitor, rate1: float, rate2: float
) -> tuple[int, int]:
    if math.isnan(rate1) or math.isnan(rate2):
        return INCOMPLETE, POLE
    lives1, lives2 = bearable(family, one) > 0, bearable(family, two) > 0
    if not (lives1 or lives2):
        return outcomes.BOTH_LOST, 0
    outcome = by_invasion(rate1, rate2)
    obstacle = _breakdown(family, one, two) if outcome == outcomes.COEXISTENCE else 0
    return INCOMPLETE if obstacle else outcome, obstacle


@compiled
def invade(
    table: Floats, slots: Ints, years: int, enough: float
) -> tuple[Ints, Ints, Floats, Floats, Bools]:
    """Each pair's outcome and obstacle; and by [species, pair], its rate, its Q and if it cycles.

    `slots` numbers each pair's species, so that one run of a resident serves all its invaders.
    """
    count = len(table)
    codes, obstacles = np.full(count, INCOMPLETE), np.zeros(count, np.int64)
    rates, most = np.full((2, count), np.nan), np.full((2, count), np.nan)
    cycling = np.zeros((2, count), np.bool_)
    orbits = np.empty((slots.max() + 1, years))
    owners = np.full((len(orbits), 5), np.nan)
    for pair in range(count):
        family, both = int(table[pair, FAMILY]), competitors_in(table[pair])
        obstacles[pair] = _obstacle(family, both[0]) or _obstacle(family, both[1])
        for side in range(2):
            resident, invader, slot = both[side], both[1 - side], slots[side, pair]
            most[side, pair] = bearable(family, resident)
            if obstacles[pair]:
                continue
            cycling[side, pair] = cycles_alone(family, resident)
            # With no seed bank, a Ricker invader feels only the resident's mean, which is K.
            annuals = family == RICKER and resident.survival == invader.survival == 0
            if annuals or not cycling[side, pair]:
                rates[1 - side, pair] = _rate_at_rest(family, invader, resident)
                continue
            alone = resident.fecundity, resident.survival, resident.crowding, resident.exponent
            owner, held = (float(family), *alone), owners[slot]
            if (held[0], held[1], held[2], held[3], held[4]) != owner:
                held[0], held[1], held[2], held[3], held[4] = owner
                _fill_orbit(family, resident, orbits[slot])
            rates[1 - side, pair] = _rate_in_orbit(family, invader, orbits[slot], enough)
        if not obstacles[pair]:
            codes[pair], obstacles[pair] = _outcome(
                family, both[0], both[1], rates[0, pair], rates[1, pair]
            )
    return codes, obstacles, rates, most, cycling
