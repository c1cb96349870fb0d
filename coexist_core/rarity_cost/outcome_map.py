"""The outcome without noise, over a grid of two parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from coexist_core.analysis import Analysis, Cost, Result, Table
from coexist_core.arrays import Bools, Floats, Ints, Labels
from coexist_core.borders import border
from coexist_core.fields import Values
from coexist_core.grids import cells, grid_table
from coexist_core.outcomes import CONTINGENT_EXCLUSION, OUTCOMES
from coexist_core.rarity_cost.approximations import additive_bound, high_fecundity_coexistence
from coexist_core.rarity_cost.equations import RATES
from coexist_core.rarity_cost.settings import REGIONS_GRID
from coexist_core.rarity_cost.solver import frequency, solve
from coexist_core.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Regions(Result):
    """Grids are indexed [row of y, column of x]. Borders are (x, y) rows, parted by NaN."""

    x_name: str
    y_name: str
    x: Floats
    y: Floats
    codes: Ints
    """Positions in `OUTCOMES`."""
    frequency: Floats
    """Species 1's share at stable coexistence."""
    threshold_frequency: Floats
    """Where either may win: species 1's share at the saddle, above which it does."""
    additive_bound: Bools
    high_fecundity: Bools
    border: Floats
    additive_bound_border: Floats
    high_fecundity_border: Floats

    derived: ClassVar[tuple[str, ...]] = ("outcome",)
    internal: ClassVar[tuple[str, ...]] = ("codes",)

    @property
    def outcome(self) -> Labels:
        return np.array(OUTCOMES)[self.codes]

    def table(self) -> Table:
        names = ("outcome", "frequency", "threshold_frequency", "additive_bound", "high_fecundity")
        return grid_table(
            self.x_name, self.x, self.y_name, self.y, **{n: getattr(self, n) for n in names}
        )


def _regions(inputs: Scenario) -> Regions:
    x_name, y_name = inputs[REGIONS_GRID.x.name], inputs[REGIONS_GRID.y.name]
    x, y, values = REGIONS_GRID.span(inputs)
    shape = (len(y), len(x))

    def spread(over: Values, to: tuple[int, ...]) -> Values:
        # An axis such as σ changes nothing here, but the result must still fill the grid.
        return {**over, "b1": np.broadcast_to(over["b1"], to)}

    def edge(inside: Bools, condition: Callable[[Values], Bools]) -> Floats:
        def holds(across: Floats, up: Floats) -> Bools:
            return condition(spread(cells(inputs, {x_name: across, y_name: up}), across.shape))

        return border(inside.reshape(shape), holds, x, y)

    grid = spread(values, shape)
    solution, additive, limit = solve(grid), additive_bound(grid), high_fecundity_coexistence(grid)
    threshold = np.where(
        solution.outcome == CONTINGENT_EXCLUSION, frequency(solution.saddle), np.nan
    )
    return Regions(
        x_name,
        y_name,
        x,
        y,
        codes=solution.outcome.reshape(shape),
        frequency=frequency(solution.stable).reshape(shape),
        threshold_frequency=threshold.reshape(shape),
        additive_bound=additive.reshape(shape),
        high_fecundity=limit.reshape(shape),
        border=edge(solution.coexists, lambda over: solve(over).coexists),
        additive_bound_border=edge(additive, additive_bound),
        high_fecundity_border=edge(limit, high_fecundity_coexistence),
    )


def _cost(inputs: Scenario) -> Cost:
    count = inputs[REGIONS_GRID.size] ** 2
    return Cost(steps=2000 * count, memory=700 * count, lower=REGIONS_GRID.size)


regions = Analysis(
    name="regions",
    summary="The outcome and species 1's frequency over any two parameters. Exact.",
    result=Regions,
    compute=_regions,
    reads=(*RATES, *REGIONS_GRID.names),
    prefix=REGIONS_GRID.prefix,
    prepare=REGIONS_GRID.prepare,
    cost=_cost,
    draft=lambda inputs: REGIONS_GRID.coarse(inputs, 41),
)
