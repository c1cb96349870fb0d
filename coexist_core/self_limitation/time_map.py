"""Median coexistence time over a grid of two parameters, filled in a few rows at a time."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Final, Self

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost
from coexist_core.analyses.maps import Map, map_cost
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.rarity_cost import equations
from coexist_core.rarity_cost.equations import Species
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import rows
from coexist_core.schema.scenario import Scenario
from coexist_core.self_limitation import thin_chain
from coexist_core.self_limitation.deterministic import as_rarity_cost
from coexist_core.self_limitation.parameters import MAP_GRID, RATES, START, where_possible
from coexist_core.self_limitation.times import Effort, coexistence_time, lattice_states

CELL_RUNS: Final = 200
"""For a cell whose lattice is too large."""
_EFFORT, _DRAFT_EFFORT = Effort(states=2e6, years=1e5), Effort(states=1e5, years=2e4)
# Each piece halves the gaps that the ones before it left.
_ROW_ORDER = (0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15)


@dataclass(frozen=True, eq=False)
class TimeMap(Map):
    median_years_at_least: Floats
    """The median itself unless `bound`. NaN in rows that are still to come."""
    bound: Bools
    simulated: Bools
    possible: Bools
    """False, and the time NaN, where no parameters give the cell's two values."""
    guess: Floats
    """Rough medians, to colour the rows that are still to come. NaN where there is none."""

    derived: ClassVar[tuple[str, ...]] = ("median_years",)
    internal: ClassVar[tuple[str, ...]] = ("guess",)

    @property
    def median_years(self) -> Floats:
        return np.where(self.bound, np.nan, self.median_years_at_least)

    def merge(self, other: Self) -> Self:
        return dataclasses.replace(
            self,
            median_years_at_least=np.fmax(self.median_years_at_least, other.median_years_at_least),
            bound=self.bound | other.bound,
            simulated=self.simulated | other.simulated,
            guess=np.fmax(self.guess, other.guess),
        )


def _table(values: Values) -> Floats:
    return rows(as_rarity_cost(values), (*equations.RATES, *START))


def chains(values: Values) -> list[tuple[Species, Species, float, float]]:
    """Each cell's two species and starting counts."""
    table = _table(values).tolist()
    return [(Species(*row[:5]), Species(*row[5:10]), row[10], row[11]) for row in table]


def _time_map(inputs: Scenario) -> TimeMap:
    axes, grid = MAP_GRID.span(inputs)
    usable, possible = where_possible(grid)
    size = inputs[MAP_GRID.size]
    median, guess = np.full((2, size, size), np.nan)
    bound, simulated = np.zeros((2, size, size), bool)
    if not inputs.get("first_row") and thin_chain.fits(table := _table(usable)):
        guess[possible] = thin_chain.rough_medians(table[possible.ravel()])
        if inputs.get("draft"):
            return TimeMap(*axes, median, bound, simulated, possible, guess)
    cells, effort = chains(usable), _DRAFT_EFFORT if inputs.get("draft") else _EFFORT
    for row in range(size)[inputs.get("first_row", 0) :: inputs.get("stride", 1)]:
        for column in np.flatnonzero(possible[row]):
            one, two, n1, n2 = cells[row * size + column]
            time = coexistence_time(one, two, n1, n2, CELL_RUNS, inputs["seed"], effort, until=0.5)
            median[row, column], bound[row, column] = (
                time.median_years_at_least,
                np.isnan(time.median_years),
            )
            simulated[row, column] = time.method != "exact"
    return TimeMap(*axes, median, bound, simulated, possible, guess)


def _pieces(inputs: Scenario) -> Iterator[Scenario]:
    if inputs.get("draft"):
        return iter([inputs])
    firsts = (first for first in _ROW_ORDER if first < inputs[MAP_GRID.size])
    return (inputs.unchecked(first_row=first, stride=len(_ROW_ORDER)) for first in firsts)


def _can_guess(inputs: Scenario) -> bool:
    return thin_chain.fits(_table(where_possible(MAP_GRID.span(inputs)[1])[0]))


def _draft(inputs: Scenario) -> Scenario:
    """Only guesses. Where the counts are too large for those, a few simulated cells."""
    draft = MAP_GRID.coarse(inputs, 25).unchecked(draft=True)
    return draft if _can_guess(draft) else MAP_GRID.coarse(draft, 6)


def _cost(inputs: Scenario) -> Cost:
    sample = chains(where_possible(MAP_GRID.sample(inputs, 5))[0])
    states = np.array([lattice_states(*cell) for cell in sample])
    # A larger lattice also takes more steps to settle, until the effort runs out.
    steps = np.minimum(50 * states**1.25, 8e7) / inputs.get("stride", 1)
    if inputs.get("draft"):
        steps = 400 * np.sqrt(states) if _can_guess(inputs) else np.minimum(steps, 5e6)
    return map_cost(MAP_GRID, inputs, steps=float(np.mean(steps)))


persistence_map = Analysis(
    name="persistence-map",
    summary=(
        "Median coexistence time over any two parameters. Exact, but for cells marked `simulated`."
    ),
    result=TimeMap,
    compute=_time_map,
    reads=(*RATES, *START, "seed", *MAP_GRID.names),
    prefix=MAP_GRID.prefix,
    prepare=MAP_GRID.prepare,
    cost=_cost,
    split=_pieces,
    draft=_draft,
)
