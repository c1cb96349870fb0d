"""Global, local or no coexistence over a grid of two parameters (the paper's Figs. 4 and 6)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from coexist_core.analyses.outcomes import COEXISTENCE
from coexist_core.mortality.solver import solve
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import Axes, cells
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.borders import border, halvings
from coexist_core.two_species.regions import Regions
from coexist_core.two_species.solver import Solution


@dataclass(frozen=True, eq=False)
class MortalityRegions(Regions):
    weaker_density: Floats
    """The lower of the two densities at stable coexistence."""
    global_border: Floats
    """The edge of coexistence from any start."""
    s_helps_above: float
    """The s at which coexistence is narrowest along the other axis; NaN if it has no such waist."""


def _waist(inputs: Scenario, axes: Axes, inside: Bools) -> float:
    x_name, y_name, x, y = axes
    if "s" not in (x_name, y_name):
        return math.nan
    name, other, s, inside = (x_name, x, y, inside) if y_name == "s" else (y_name, y, x, inside.T)
    # Each row's width is its whole cells, and the part of each edge cell that bisection finds.
    width = (inside[:, 1:] & inside[:, :-1]) @ np.diff(other)
    row, column = np.nonzero(inside[:, 1:] != inside[:, :-1])
    anchor = other[column + inside[row, column + 1]]
    held, failed = anchor, other[column + inside[row, column]]
    for _ in range(halvings(inputs, 14) if len(row) else 0):
        middle = (held + failed) / 2
        holds = solve(cells(inputs, {name: middle, "s": s[row]})).coexists
        held, failed = np.where(holds, middle, held), np.where(holds, failed, middle)
    np.add.at(width, row, np.abs(held - anchor))
    narrowest = len(width) - 1 - int(width[::-1].argmin())
    if not 0 < narrowest < len(width) - 1 or width[0] <= width[narrowest] or s[narrowest - 1] <= 0:
        return math.nan
    around = slice(narrowest - 1, narrowest + 2)
    bend, slope, _ = np.polyfit(np.log(s[around]), width[around], 2)
    return float(np.exp(-slope / (2 * bend)))


def kinds_of_coexistence(
    inputs: Scenario, axes: Axes, values: Values, solution: Solution
) -> dict[str, Any]:
    is_global = solution.outcome == COEXISTENCE
    return {
        "weaker_density": solution.coexistence.min(axis=1).reshape(values["cells"]),
        "global_border": border(inputs, axes, is_global, lambda v: solve(v).outcome == COEXISTENCE),
        "s_helps_above": _waist(inputs, axes, solution.coexists.reshape(values["cells"])),
    }
