"""The outcome without noise, over a grid of two parameters."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.maps import OutcomeMap, map_cost
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import Axes
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.borders import border
from coexist_core.two_species.portrait import method
from coexist_core.two_species.solver import Solver, frequency


@dataclass(frozen=True, eq=False)
class Regions(OutcomeMap):
    frequency: Floats
    """Species 1's share at stable coexistence."""
    border: Floats
    """The edge of stable coexistence: (x, y) rows, parted by NaN."""


R = TypeVar("R", bound=Regions)
Layers = Callable[[Scenario, Axes, Values, Any], dict[str, Any]]
"""A model's own fields, from the inputs, the axes, the cells' values and their `Solution`."""


def regions_analysis(solver: Solver, result: type[R], more: Layers | None = None) -> Analysis[R]:
    grid = solver.regions_grid

    def compute(inputs: Scenario) -> R:
        axes, values = grid.span(inputs)
        solution, shape = solver.solve(values), values["cells"]
        return result(
            *axes,
            codes=solution.outcome.reshape(shape),
            frequency=frequency(solution.coexistence).reshape(shape),
            border=border(inputs, axes, solution.coexists, lambda v: solver.solve(v).coexists),
            **(more(inputs, axes, values, solution) if more else {}),
        )

    return Analysis(
        name="regions",
        summary=f"The outcome and species 1's frequency over any two parameters. {method(solver)}",
        result=result,
        compute=compute,
        reads=(*solver.rates, *grid.names),
        prefix=grid.prefix,
        prepare=grid.prepare,
        cost=lambda inputs: map_cost(grid, inputs, solver.cell_cost),
        draft=lambda inputs: grid.coarse(inputs, solver.draft_cells),
    )
