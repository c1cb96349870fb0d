"""Eqs. 1–3 of Aubier (2020) as one model, in continuous time:

dn_i/dt = n_i [ n_i/(n_i + b_i n_j) − n_i − α_ij n_j − d_i D(n_i) ]
d_1 = d,   d_2 = d + δ(1 − d),   D(n) = 1/(1 + s n^γ)  or  max(0, 1 − s n)
"""

import math
from typing import Final, NamedTuple

import numpy as np

from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled_part
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import rows

RATES: Final = ("d", "s", "alpha12", "alpha21", "delta", "b1", "b2", "shape", "gamma")
COLUMNS: Final = ("d", "s", "alpha12", "alpha21", "delta", "b1", "b2", "power")
LINEAR: Final = -1.0
"""Stands in place of γ for the linear shape."""
TINY: Final = 1e-100
"""A vanishingly rare newcomer. A threshold for it below this density counts as none."""
LEAST: Final = 1e-80
"""The least density of a resident, beside which TINY is still vanishingly rare."""


class Species(NamedTuple):
    mortality: float
    safety: float
    """s"""
    power: float
    """γ, or LINEAR."""
    competition: float
    interference: float


def power_of(values: Values) -> Floats:
    return np.asarray(values["gamma"] if values["shape"] == "hyperbolic" else LINEAR, float)


def table_of(values: Values, more: tuple[str, ...] = ()) -> Floats:
    """One row of COLUMNS, and then of `more`, for each cell."""
    return rows({**values, "power": power_of(values)}, COLUMNS + more)


@compiled_part
def pair_in(row: Floats) -> tuple[Species, Species]:
    d, s, power = row[0], row[1], row[7]
    return Species(d, s, power, row[2], row[5]), Species(
        d + row[4] * (1 - d), s, power, row[3], row[6]
    )


def pair(values: Values) -> tuple[Species, Species]:
    return pair_in(table_of(values)[0])


@compiled_part
def spared(safety: float, power: float, n: float) -> float:
    """1 − D(n), which keeps its digits at low density."""
    if power == LINEAR:
        return min(safety * n, 1.0)
    protection = safety * (n if power == 1 else n**power)
    return protection / (1 + protection)


@compiled_part
def slope_of_spared(power: float, share: float) -> float:
    """−n D′(n), given `share` = 1 − D(n)."""
    if power == LINEAR:
        return share if share < 1 else 0.0
    return power * share * (1 - share)


@compiled_part
def spared_slope(safety: float, power: float, n: float) -> float:
    """−n D′(n). At the linear shape's kink, it is the steep side's."""
    if power == LINEAR and abs(safety * n - 1) <= 1e-9:
        return 1.0
    return slope_of_spared(power, spared(safety, power, n))


@compiled_part
def growth_alone(species: Species, n: float) -> float:
    return 1 - species.mortality - n + species.mortality * spared(species.safety, species.power, n)


@compiled_part
def unmated(species: Species, own: float, other: float) -> float:
    """1 − n_i/(n_i + b_i n_j)"""
    interference = species.interference * other
    return interference / (own + interference) if interference > 0 else 0.0


@compiled_part
def growth(species: Species, own: float, other: float) -> float:
    """The growth rate of each individual."""
    return growth_alone(species, own) - unmated(species, own, other) - species.competition * other


@compiled_part
def isocline(species: Species, own: float, share: float) -> float:
    """The other's density at which this one holds steady: 0 if none, infinite if any will do.

    `share` is 1 − D(own), which takes longer than all the rest.
    """
    room = 1 - species.mortality - own + species.mortality * share
    if room <= 0:
        return 0.0
    linear = species.competition * own + species.interference * (1 - room)
    square = 4 * species.competition * species.interference * own * room
    root = math.hypot(linear, math.sqrt(square)) if square else abs(linear)
    return 2 * own * room / (linear + root)


@compiled_part
def _derivatives(species: Species, own: float, other: float) -> tuple[float, float]:
    """How dn_i/dt responds to n_i and to n_j, at an equilibrium."""
    if own == 0:
        return growth(species, TINY, other), 0.0
    missed = unmated(species, own, other)
    slope = species.mortality * spared_slope(species.safety, species.power, own)
    by_other = -((1 - missed) ** 2) * species.interference - species.competition * own
    return missed * (1 - missed) - own + slope, by_other


@compiled_part
def eigenvalues(one: Species, two: Species, n1: float, n2: float) -> tuple[float, float]:
    """The Jacobian's eigenvalues at an equilibrium, the larger first. Both are real."""
    (a, b), (d, c) = _derivatives(one, n1, n2), _derivatives(two, n2, n1)
    if b * c == 0:
        return max(a, d), min(a, d)
    # The smaller in size comes from the determinant, or it would lose its digits.
    large = (a + d + math.copysign(math.sqrt((a - d) ** 2 + 4 * b * c), a + d)) / 2
    small = (a * d - b * c) / large
    return max(large, small), min(large, small)
