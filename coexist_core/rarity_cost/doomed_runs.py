"""Whether the model without noise goes on to lose a species, for many last states of runs.

The map is monotone, so the rectangle between the two outermost interior equilibria holds only
orbits that keep both species, and the two corners beyond them only orbits that lose one. A few
years take almost any state into one of the three.
"""

import math

import numpy as np

from coexist_core.analyses.outcomes import NEUTRAL
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import Species, pair_in, step
from coexist_core.rarity_cost.runs import THRESHOLD, RunSetup
from coexist_core.two_species.solver import KEPT, LOST, UNKNOWN

JUDGING_COST = 150
"""Judging one run, in units of `Cost.steps`."""
_PATIENCE = 2000
_SETTLED = 60
"""The years after which an orbit in the rectangle is taken to have had its lowest dip."""


def basins(runs: RunSetup) -> Floats:
    """[cell]: N1 and N2 at the rectangle's corner with less of species 1, then at the other.

    A side with no threshold reaches to the axis. NaN where no orbit keeps both species.
    """
    solution = runs.solution
    points = solution.roots[:, :, :2]
    count = np.count_nonzero(~np.isnan(points[:, :, 0]), axis=1)
    last = points[np.arange(len(points)), count - 1]
    alone = solution.stable_alone == 1
    corners = np.hstack(
        [
            np.where(alone[:, 1:], points[:, 0], (0, np.inf)),
            np.where(alone[:, :1], last, (np.inf, 0)),
        ]
    )
    too_rare = solution.coexistence.min(axis=1) < runs.table[:, THRESHOLD]
    corners[((count == 0) & (solution.outcome != NEUTRAL)) | too_rare] = np.nan
    return corners


@compiled
def _end(one: Species, two: Species, n1: float, n2: float, box: Floats, least: float) -> int:
    """KEPT if both species are, LOST if either is, or UNKNOWN."""
    if min(n1, n2) < least or math.isnan(box[0]):
        return LOST
    if box[0] == box[2]:
        # Only a saddle is left. A run can sit on it, or on the border of two equal species.
        is_level = n1 == n2 and box[0] >= least and one == two
        return KEPT if is_level or (n1 == box[0] and n2 == box[1]) else LOST
    for year in range(_PATIENCE):
        if (n1 < box[0] and n2 > box[1]) or (n1 > box[2] and n2 < box[3]) or min(n1, n2) < least:
            return LOST
        inside = box[0] <= n1 <= box[2] and box[3] <= n2 <= box[1]
        if inside and (min(box[0], box[3]) >= least or year >= _SETTLED):
            return KEPT
        next1, next2 = step(one, two, n1, n2)
        # Once one rises and the other falls they stay so, and head straight for the stable point.
        if inside and (next1 > n1) != (next2 > n2) and min(next1, next2) >= least:
            return KEPT
        n1, n2 = next1, next2
    return UNKNOWN


@compiled
def count_outside(row: Floats, box: Floats, n1: Floats, n2: Floats, counts: Ints) -> None:
    """Add to `counts` the states that lose a species, and then those whose fate is not known.

    `row` is a `RunSetup`'s, and `box` is from `basins`.
    """
    one, two = pair_in(row)
    for run in range(len(n1)):
        end = _end(one, two, n1[run], n2[run], box, row[THRESHOLD])
        counts[0] += end == LOST
        counts[1] += end == UNKNOWN


@compiled
def _each_outside(table: Floats, boxes: Floats, states: Floats) -> Bools:
    outside = np.empty(len(table), np.bool_)
    for cell in range(len(table)):
        (one, two), (n1, n2) = pair_in(table[cell]), states[cell]
        outside[cell] = _end(one, two, n1, n2, boxes[cell], table[cell, THRESHOLD]) == LOST
    return outside


def are_outside(runs: RunSetup, states: Floats) -> Bools:
    """The same for one state in each cell."""
    return _each_outside(runs.table, basins(runs), states)
