"""Every family as a model of two species with interference, m = N_i/(N_i + b N_j):

    N_i' = N_i · (m · offspring + s_i)        or, for Lotka–Volterra,  dN_i/dt = N_i · (m r_i − C)

`Competitor.fecundity` is r there. Beverton–Holt is the rarity-cost model, and uses its code.
"""

import math
from typing import Any, Final, NamedTuple

import numpy as np

from coexist_core.field_data.families import (
    BEVERTON_HOLT,
    HASSELL,
    LAW_WATKINSON,
    LINEAR,
    LOTKA_VOLTERRA,
    RICKER,
)
from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost import equations
from coexist_core.rarity_cost.equations import RATES, Species
from coexist_core.schema.grids import rows

MEASURED: Final = (
    *("lambda1", "lambda2", "alpha11", "alpha22"),
    *("alpha12", "alpha21", "survival1", "survival2"),
)
"""The model's parameters that a field study gives."""
OWN_B: Final = ("b1", "b2")
"""Those that only an experiment on interference gives. Elsewhere they are 0."""
EXPONENTS: Final = ("theta1", "theta2")
"""Hassell's. Elsewhere they are 1."""
BY_RATES: Final = ("outcome", "rate1", "rate2", "sensitivity1", "sensitivity2")
"""What a pair has in place of those, if growth rates when rare are all that it is judged by."""
COLUMNS: Final = (*RATES, "family", *EXPONENTS)
FAMILY: Final = len(RATES)
_MOST_STEPS = 32


class Competitor(NamedTuple):
    """As the rarity-cost model's `Species`, with θ."""

    fecundity: float
    interference: float
    crowding: float
    competition: float
    survival: float
    exponent: float


def at_b(values: dict[str, Any], b: Any) -> dict[str, Any]:
    """With this b for both species. Where it is NaN, they keep their own."""
    return values | {name: np.where(np.isnan(b), values[name], b) for name in OWN_B}


def table_of(values: dict[str, Any], family: Any) -> Floats:
    """Rows of COLUMNS, for the kernels."""
    return rows(values | {"family": family}, COLUMNS)


@compiled
def competitors_in(row: Floats) -> tuple[Competitor, Competitor]:
    first = Competitor(row[0], row[1], row[2], row[3], row[4], row[FAMILY + 1])
    return first, Competitor(row[5], row[6], row[7], row[8], row[9], row[FAMILY + 2])


@compiled
def as_species(each: Competitor) -> Species:
    return Species(
        each.fecundity, each.interference, each.crowding, each.competition, each.survival
    )


@compiled
def surplus(species: Competitor) -> float:
    return equations.surplus(as_species(species))


@compiled
def mating_success(species: Competitor, own: float, other: float) -> float:
    return equations.mating_success(as_species(species), own, other)


@compiled
def competition(family: int, species: Competitor, own: float, other: float) -> float:
    """C, to which an absent species adds nothing."""
    if family == LAW_WATKINSON:
        return float(own**species.crowding + (other**species.competition if other > 0 else 0.0))
    return species.crowding * own + species.competition * other


@compiled
def bearable(family: int, species: Competitor) -> float:
    """Q, the competition at which a species just replaces itself. Above 0 it can live alone."""
    if family == LOTKA_VOLTERRA:
        return species.fecundity
    if family == RICKER:
        return math.log1p(surplus(species))
    if family == HASSELL:
        return math.expm1(math.log1p(surplus(species)) / species.exponent)
    return surplus(species) * (1 - species.survival if family == LINEAR else 1.0)


@compiled
def bearable_of(family: int, own: Floats) -> Floats:
    """From [species, (fecundity, survival, θ)]."""
    most = np.empty(len(own))
    for i in range(len(most)):
        most[i] = bearable(family, Competitor(own[i, 0], 0.0, 1.0, 0.0, own[i, 1], own[i, 2]))
    return most


@compiled
def capacity(family: int, species: Competitor) -> float:
    most = max(bearable(family, species), 0.0)
    return most ** (1 / species.crowding) if family == LAW_WATKINSON else most / species.crowding


@compiled
def usual_density(family: int, species: Competitor) -> float:
    """Its capacity; or if it cannot live alone, where it starts to feel its own kind."""
    return capacity(family, species) or 1 / species.crowding


@compiled
def usual_densities(table: Floats) -> Floats:
    """[pair, species]"""
    densities = np.empty((len(table), 2))
    for pair in range(len(table)):
        for side, species in enumerate(competitors_in(table[pair])):
            densities[pair, side] = usual_density(int(table[pair, FAMILY]), species)
    return densities


@compiled
def growth(family: int, species: Competitor, own: float, other: float, factor: float) -> float:
    """A year's growth factor, in the families that count years. NaN once 1 + C reaches 0."""
    crowd = competition(family, species, own, other)
    if family == BEVERTON_HOLT:
        return equations.growth(as_species(species), own, other, factor) if crowd > -1 else math.nan
    fecundity = species.fecundity * factor
    if family == RICKER:
        offspring = fecundity * math.exp(-crowd)
    elif family == HASSELL:
        offspring = fecundity / (1 + crowd) ** species.exponent if crowd > -1 else math.nan
    else:
        offspring = max(fecundity - crowd, 0.0) if family == LINEAR else fecundity / (1 + crowd)
    return mating_success(species, own, other) * offspring + species.survival


@compiled
def rate(family: int, species: Competitor, own: float, other: float) -> float:
    """The growth of ln N in a median year."""
    crowd = species.crowding * own + species.competition * other
    if family == LOTKA_VOLTERRA:
        return species.fecundity * mating_success(species, own, other) - crowd
    if family == RICKER and species.survival == 0:  # Its crashes are too deep for exp.
        return math.log(species.fecundity * mating_success(species, own, other)) - crowd
    return math.log(growth(family, species, own, other, 1.0))


@compiled
def _rates_under(family: int, values: Floats) -> Floats:
    rates = np.empty(values.shape[1])
    for i in range(len(rates)):
        species = Competitor(values[0, i], 0.0, 1.0, 1.0, values[1, i], values[2, i])
        rates[i] = rate(family, species, 0.0, values[3, i])
    return rates


def rates_under(family: int, own: Floats, crowd: Floats) -> Floats:
    """The growth of ln N under the competition C, without interference.

    The last axis of `own` begins with fecundity, survival and θ.
    """
    given = np.broadcast_arrays(own[..., 0], own[..., 1], own[..., 2], crowd)
    values = np.array(given, float, order="C")
    return _rates_under(family, values.reshape(4, -1)).reshape(values.shape[1:])


@compiled
def _logistic(
    species: Competitor, start: float, own: float, other: float, factor: float, time: float
) -> float:
    """Exact growth from `start`, were mating and the other species to stay as at `own`, `other`."""
    free = (
        species.fecundity * factor * mating_success(species, own, other)
        - species.competition * other
    )
    gain = math.expm1(min(free * time, 300.0))
    return start * (1 + gain) / (1 + species.crowding * start * (gain / free if free else time))


@compiled
def steps_in_year(one: Competitor, two: Competitor) -> int:
    """For Lotka–Volterra."""
    return int(min(2 + 2 * max(abs(one.fecundity), abs(two.fecundity)), _MOST_STEPS))


@compiled
def next_year(
    family: int,
    one: Competitor,
    two: Competitor,
    n1: float,
    n2: float,
    factor1: float,
    factor2: float,
) -> tuple[float, float]:
    if family != LOTKA_VOLTERRA:
        return n1 * growth(family, one, n1, n2, factor1), n2 * growth(family, two, n2, n1, factor2)
    # A midpoint rule that keeps densities positive, and equilibria exact, at any step.
    steps = steps_in_year(one, two)
    time = 1 / steps
    for _ in range(steps):
        x = _logistic(one, n1, n1, n2, factor1, time / 2)
        y = _logistic(two, n2, n2, n1, factor2, time / 2)
        n1, n2 = _logistic(one, n1, x, y, factor1, time), _logistic(two, n2, y, x, factor2, time)
    return n1, n2


@compiled
def is_sound(family: int, species: Competitor) -> bool:
    """Whether its values make a model. Some draws' do not."""
    if not (
        species.crowding > 0
        and species.exponent > 0
        and math.isfinite(species.competition + species.fecundity + species.survival)
    ):
        return False
    return (species.fecundity >= 0 or family == LOTKA_VOLTERRA) and (
        species.competition >= 0 or family != LAW_WATKINSON
    )
