"""The map of Schreiber, Yamamichi & Strauss (2019), their Eq. 2 with survival:

N_i' = N_i · λ_i · N_i/(N_i + b_i N_j) · 1/(1 + α_ii N_i + α_ij N_j) + s_i N_i
"""

import math
from typing import NamedTuple

import numpy as np

from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled
from coexist_core.schema.fields import Values


class Species(NamedTuple):
    """One species' side of the map."""

    fecundity: float
    interference: float
    crowding: float
    """α_ii"""
    competition: float
    """α_ij, the effect of the other species on this one."""
    survival: float


RATES = (
    *("lambda1", "b1", "alpha11", "alpha12", "survival1"),
    *("lambda2", "b2", "alpha22", "alpha21", "survival2"),
)
"""The parameters of the map without noise: species 1's `Species`, then species 2's."""


def pair(values: Values) -> tuple[Species, Species]:
    rates = [float(values[name]) for name in RATES]
    return Species(*rates[:5]), Species(*rates[5:])


@compiled
def pair_in(row: Floats) -> tuple[Species, Species]:
    """The two species of a row that starts with RATES."""
    first = Species(row[0], row[1], row[2], row[3], row[4])
    return first, Species(row[5], row[6], row[7], row[8], row[9])


@compiled
def mating_success(species: Species, own: float, other: float) -> float:
    """N_i/(N_i + b_i N_j), which is 1 where nothing interferes."""
    interference = species.interference * other
    return own / (own + interference) if interference > 0 else 1.0


@compiled
def growth(species: Species, own: float, other: float, fecundity_factor: float) -> float:
    """A density's growth factor in a year with so many times the median fecundity."""
    competition = 1 + species.crowding * own + species.competition * other
    births = (
        species.fecundity * fecundity_factor * mating_success(species, own, other) / competition
    )
    return births + species.survival


@compiled
def step(one: Species, two: Species, n1: float, n2: float) -> tuple[float, float]:
    """Next year's densities in a median year."""
    return n1 * growth(one, n1, n2, 1.0), n2 * growth(two, n2, n1, 1.0)


@compiled
def surplus(species: Species) -> float:
    """L − 1, where L = λ/(1 − s) is lifetime fecundity. Only above 0 can a species live alone."""
    excess = species.fecundity / (1 - species.survival) - 1
    return excess if abs(excess) > 1e-12 else 0.0


@compiled
def carrying_capacity(species: Species) -> float:
    """K = (L − 1)/α_ii, or 0 for a species that cannot live alone."""
    return max(surplus(species), 0.0) / species.crowding


def _derivatives(species: Species, own: float, other: float) -> tuple[float, float]:
    """How a species' next density responds to its own density, and to the other's."""
    mating = mating_success(species, own, other)
    competition = 1 + species.crowding * own + species.competition * other
    births = species.fecundity * mating / competition
    by_own = births * (2 - mating - species.crowding * own / competition) + species.survival
    by_other = -births * (species.interference * mating + species.competition * own / competition)
    return by_own, by_other if own > 0 else 0.0


def eigenvalues(one: Species, two: Species, n1: float, n2: float) -> tuple[float, float]:
    """The Jacobian's eigenvalues, the larger first. They are real, as the map is competitive.

    With interference the map has no Jacobian at the origin; there these are the growth factors
    along the two axes.
    """
    (a, b), (d, c) = _derivatives(one, n1, n2), _derivatives(two, n2, n1)
    if b * c == 0:
        return max(a, d), min(a, d)
    spread = math.sqrt((a - d) ** 2 + 4 * b * c)
    return (a + d + spread) / 2, (a + d - spread) / 2


def nullcline(species: Species, own: Floats) -> Floats:
    """The other species' density at which this one, at densities `own` in (0, K), holds steady.

    It is the positive root of (N_i + b_i N_j)(1 + α_ii N_i + α_ij N_j) = L_i N_i, and infinite
    for a species that the other does not affect.
    """
    room = own * np.maximum(surplus(species) - species.crowding * own, 0)
    linear = species.competition * own + species.interference * (1 + species.crowding * own)
    root = np.sqrt(linear**2 + 4 * species.interference * species.competition * room)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(room > 0, 2 * room / (linear + root), 0.0)
