"""Every interior equilibrium, exactly, at any fecundity.

With y = N1/N2 and A_i = L_i − 1, the two nullclines meet where

    (A1 y − b1)(1 + b2 y)(α22 + α21 y) = (A2 − b2 y)(y + b1)(α11 y + α12).

Where the left side is the greater, species 1's nullcline lies farther out and species 1 gains. So
a root at which left minus right falls is stable, and one at which it rises is a saddle. This
agrees with the eigenvalues, and still decides the cases in which one of them is exactly 1.
"""

from functools import cached_property

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.numerics.cubic import FALLING, RISING, Cubic, positive_roots
from coexist_core.rarity_cost.equations import RATES, Species, carrying_capacity, pair_in, surplus
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import rows
from coexist_core.two_species.solver import Solution


@compiled
def _advantage(me: Species, you: Species) -> Cubic:
    """The terms of the cubic that favour `me`, in powers of my density over yours."""
    mine, b, your_b = surplus(me), me.interference, you.interference
    return (
        0.0,
        mine * you.crowding + b * your_b * me.competition,
        mine * (you.competition + your_b * you.crowding)
        + your_b * (me.competition + b * me.crowding),
        your_b * (mine * you.competition + me.crowding),
    )


@compiled
def _density_on_ray(one: Species, two: Species, y: float) -> float:
    """N2 where the ray meets the nullclines, from the one that loses fewer digits there."""
    gain1, gain2 = surplus(one) * y, surplus(two)
    loss1, loss2 = one.interference, two.interference * y
    if loss1 / gain1 < loss2 / gain2:
        return (gain1 - loss1) / (y + loss1) / (one.crowding * y + one.competition)
    return (gain2 - loss2) / (1 + loss2) / (two.crowding + two.competition * y)


@compiled
def _solve(one: Species, two: Species, roots: Floats, points: Floats) -> tuple[int, bool, bool]:
    """Fill rows of `points`. Returns the outcome, and whether each species alone is stable."""
    if surplus(one) <= 0 and surplus(two) <= 0:
        return outcomes.BOTH_LOST, False, False
    if surplus(two) <= 0:
        return outcomes.SPECIES1_WINS, True, False
    if surplus(one) <= 0:
        return outcomes.SPECIES2_WINS, False, True
    if one.interference * two.interference >= surplus(one) * surplus(two) * (1 - 1e-12):
        # There is no frequency at which both species can grow, so the nullclines do not meet.
        return outcomes.CONTINGENT_EXCLUSION, True, True
    against = _advantage(two, one)
    loss = (against[3], against[2], against[1], against[0])
    count, when_rare, when_common = positive_roots(_advantage(one, two), loss, roots)
    if when_rare == 0:
        return outcomes.NEUTRAL, False, False
    if one == two:
        # Equal species must start exactly level, or rounding would pick a winner.
        roots[count // 2, 0] = 1.0
    coexist = False
    for index in range(count):
        n2 = _density_on_ray(one, two, roots[index, 0])
        points[index, 0], points[index, 1] = roots[index, 0] * n2, n2
        points[index, 2] = roots[index, 1]
        coexist |= roots[index, 1] == FALLING
    alone1, alone2 = when_common > 0, when_rare < 0
    return outcomes.classify(coexist, alone1, alone2), alone1, alone2


@compiled
def _solve_rows(table: Floats) -> tuple[Ints, Floats, Floats, Ints, Floats, Floats]:
    outcome = np.empty(len(table), np.int64)
    capacity, alone = np.empty((len(table), 2)), np.empty((len(table), 2), np.int64)
    points, first = np.full((len(table), 3, 3), np.nan), np.full((2, len(table), 2), np.nan)
    roots = np.empty((3, 2))
    for cell in range(len(table)):
        one, two = pair_in(table[cell])
        capacity[cell, 0], capacity[cell, 1] = carrying_capacity(one), carrying_capacity(two)
        outcome[cell], alone[cell, 0], alone[cell, 1] = _solve(one, two, roots, points[cell])
        for root in range(2, -1, -1):
            if points[cell, root, 2] == FALLING or points[cell, root, 2] == RISING:
                kind = int(points[cell, root, 2] == RISING)
                first[kind, cell, 0], first[kind, cell, 1] = (
                    points[cell, root, 0],
                    points[cell, root, 1],
                )
    return outcome, capacity, first[0], alone, points, first[1]


class ExactSolution(Solution):
    def __init__(self, table: Floats) -> None:
        """For rows that start with RATES."""
        found = _solve_rows(table)
        self.outcome, self.capacity, self.coexistence = found[:3]
        self.stable_alone = found[3]
        """[cell, species]: 1 if that species alone, at its carrying capacity, is stable."""
        self.roots = found[4]
        """[cell, root]: N1, N2 and how the cubic crosses, by rising frequency; NaN for no root."""
        self.saddle = found[5]
        """[cell]: the densities at the interior saddle with the least of species 1, or NaN."""

    @cached_property
    def points(self) -> Floats:  # type: ignore[override]  # most callers never need them
        points = np.zeros((len(self.outcome), 5, 3))
        points[:, :3] = self.roots
        points[:, :3, 2] = self.roots[:, :, 2] == FALLING
        for species in (0, 1):
            points[:, 3 + species, species] = self.capacity[:, species]
            points[:, 3 + species, 2] = self.stable_alone[:, species]
            points[self.capacity[:, species] == 0, 3 + species] = np.nan
        return points


def solve(values: Values) -> ExactSolution:
    """Solve one scenario, or a grid of them if some values are arrays."""
    return ExactSolution(rows(values, RATES))
