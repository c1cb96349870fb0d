"""The equilibria of one scenario, and what they mean for the two species."""

import math
from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.outcomes import OUTCOMES
from coexist_core.analyses.portraits import Equilibrium, States
from coexist_core.analyses.verdicts import Fate, along_line, totals
from coexist_core.numerics.cubic import FALLING, RISING, TOUCHING
from coexist_core.rarity_cost.basins import basin_border, border_share
from coexist_core.rarity_cost.equations import (
    RATES,
    Species,
    carrying_capacity,
    eigenvalues,
    pair,
)
from coexist_core.rarity_cost.invaders import growth_when_rare
from coexist_core.rarity_cost.solver import frequency, solve
from coexist_core.schema.declare import niche_overlap
from coexist_core.schema.scenario import Scenario

_INTERIOR_KINDS = {FALLING: "stable", RISING: "saddle", TOUCHING: "fold"}


@dataclass(frozen=True)
class Border:
    """The border between two basins: the orbits that end at one unstable point."""

    n1: float
    n2: float
    frequency: float
    """Species 1's share at that point; for the origin, on the line between the two capacities."""


@dataclass(frozen=True, eq=False)
class Equilibria(States):
    rho: float
    capacity1: float
    capacity2: float
    borders: tuple[Border, ...]
    fates: tuple[str, ...]
    """Who is left in each basin, by rising frequency of species 1: one more than `borders`."""
    invasion1: float
    """Species 1's yearly growth factor when vanishingly rare among species 2."""
    invasion2: float
    invasion1_without_interference: float
    invasion2_without_interference: float


def _dragged_down(viable: Species, doomed: Species) -> bool:
    """Whether a dying species can outlast a viable one that it stops from breeding."""
    return viable.interference > 0 and doomed.fecundity + doomed.survival > viable.survival


def _basins(
    one: Species, two: Species, outcome: str, points: list[Equilibrium]
) -> tuple[tuple[Border, ...], tuple[str, ...]]:
    k1, k2 = carrying_capacity(one), carrying_capacity(two)
    borders = [
        Border(e.n1, e.n2, e.frequency) for e in points if e.present == "both" and not e.stable
    ]
    if borders:
        fates = ["both"]
        for point in points:
            if point.stable:
                fates[-1] = point.present
            elif point.present == "both":
                fates.append("both")  # unless a stable point follows, this basin ends at a fold
        return tuple(borders), tuple(fates)
    if outcome == "contingent-exclusion":
        fates = ["species2", "species1"]
    elif k2 == 0 < k1 and _dragged_down(one, two):
        fates = ["neither", "species1"]
    elif k1 == 0 < k2 and _dragged_down(two, one):
        fates = ["species2", "neither"]
    else:
        return (), (next((e.present for e in points if e.stable), "both"),)
    crossing = basin_border(one, two, 0.0, 0.0, k1 or k2, k2 or k1, np.ones(1))
    return (Border(0.0, 0.0, float(frequency(crossing)[0])),), tuple(fates)


def fates(scenario: Scenario, states: Equilibria) -> tuple[Fate, ...]:
    """Who is left from which starts. A border is not a ray, so its share depends on the total."""
    if not states.borders:
        return (Fate(states.fates[0]),)
    one, two = pair(scenario)
    return tuple(
        fate
        for total in totals(scenario, states)
        for fate in along_line(
            "share",
            total,
            states.fates,
            [border_share(one, two, border.n1, border.n2, total) for border in states.borders],
        )
    )


def _equilibria(inputs: Scenario) -> Equilibria:
    one, two = pair(inputs)
    solution = solve(inputs)
    k1, k2 = solution.capacity[0].tolist()
    outcome = OUTCOMES[solution.outcome[0]]
    unstable = "neutral" if outcome == "neutral" else "saddle"
    alone1, alone2 = ("stable" if stable else unstable for stable in solution.stable_alone[0])
    interior = [row for row in solution.points[0].tolist() if not math.isnan(row[0])]
    collapses = outcome == "contingent-exclusion" and not interior
    origin = "stable" if k1 == k2 == 0 else "saddle" if collapses or 0 in (k1, k2) else "source"
    places = [
        (0.0, 0.0, origin),
        *([(0.0, k2, alone2)] if k2 > 0 else []),
        *((n1, n2, _INTERIOR_KINDS[int(crossing)]) for n1, n2, crossing in interior),
        *([(k1, 0.0, alone1)] if k1 > 0 else []),
    ]
    points = [
        Equilibrium.at(n1, n2, kind, eigenvalues(one, two, n1, n2)) for n1, n2, kind in places
    ]
    return Equilibria(
        outcome,
        tuple(points),
        float(niche_overlap(inputs)),
        k1,
        k2,
        *_basins(one, two, outcome, points),
        invasion1=growth_when_rare(one, two),
        invasion2=growth_when_rare(two, one),
        invasion1_without_interference=growth_when_rare(one._replace(interference=0.0), two),
        invasion2_without_interference=growth_when_rare(two._replace(interference=0.0), one),
    )


equilibria = Analysis(
    name="equilibria",
    summary="Every equilibrium with its eigenvalues, the basins, and the outcome. Exact.",
    result=Equilibria,
    compute=_equilibria,
    reads=RATES,
)
