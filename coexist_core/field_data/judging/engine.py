"""Questions put to the engine of typed models, which is what a pair's link opens.

Each takes rows of `dynamics.COLUMNS`. Many pairs are surveyed at once, each in its own units.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Final

import numpy as np

from coexist_core.analyses import deadline, outcomes
from coexist_core.custom.dynamics import endings, fates
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.language.system import System, understand
from coexist_core.field_data.judging import typed
from coexist_core.field_data.judging.dynamics import COLUMNS, FAMILY, usual_densities
from coexist_core.field_data.judging.invasion import INCOMPLETE, UNDECIDED
from coexist_core.field_data.judging.stable_points import LEAST_B, MOST_B
from coexist_core.numerics.arrays import Bools, Floats, Ints

QUICK: Final = 1
THOROUGH: Final = 2
"""The engine's efforts: for a cell of a map, and for a page's verdict."""
_AT_ONCE = {QUICK: 1000, THOROUGH: 100}
_ORBITS_AT_ONCE = 4000
_RUNG, _HALVINGS = 20, 9
_BOTH = 0b11
_B = [COLUMNS.index("b1"), COLUMNS.index("b2")]
_NO_END = (outcomes.Outcome.UNBOUNDED, outcomes.Outcome.UNDEFINED)
_CODES = np.array(
    [
        each.code
        if each.code < outcomes.UNDECIDED
        else INCOMPLETE
        if each in _NO_END
        else UNDECIDED
        for each in outcomes.OUTCOMES
    ]
)


@cache
def _linked_system(family: int, own_b: bool) -> System:
    return understand(typed.template(family, own_b).format_map(defaultdict(lambda: 0.5)))


@cache
def _system_in_units(family: int) -> System:
    return understand("\n".join(typed.equations(family, own_b=True, in_units=True)))


def _cells(system: System, table: Floats, **more: Floats) -> Cells:
    names = typed.typed_names(int(table[0, FAMILY]))
    values = {names.get(name, name): column for name, column in zip(COLUMNS, table.T, strict=True)}
    values |= {"b": values["b1"], "sigma": np.full(len(table), 0.5), **more}
    numbers = np.column_stack([values[each.name.spelling] for each in system.constants])
    return Cells.of(system, numbers, np.full((len(table), 2), np.nan))


def _surveys(table: Floats, effort: int) -> Iterator[tuple[Ints, Floats, fates.Survey]]:
    """Some rows, their units of density, and their survey."""
    for family in np.unique(table[:, FAMILY]).tolist():
        rows = np.flatnonzero(table[:, FAMILY] == family)
        for some in deadline.pausing(np.array_split(rows, -(-len(rows) // _AT_ONCE[effort]))):
            units = usual_densities(table[some])
            system = _system_in_units(int(family))
            cells = _cells(system, table[some], unit1=units[:, 0], unit2=units[:, 1])
            yield some, units, fates.survey(cells, effort, np.ones(2), hurry=True)


def survey_outcomes(table: Floats, effort: int) -> Ints:
    """Positions in `OUTCOMES`."""
    codes = np.empty(len(table), np.int64)
    for rows, _, survey in _surveys(table, effort):
        codes[rows] = _CODES[survey.codes]
    return codes


def linked_outcome(row: Floats, own_b: bool) -> int:
    """By the very sums that the pair's link does, since in chaos the last digit can matter."""
    deadline.check_and_pause()
    written = np.array([[float(format(value, typed.DIGITS)) for value in row.tolist()]])
    cells = _cells(_linked_system(int(row[FAMILY]), own_b), written)
    return int(_CODES[fates.survey(cells, THOROUGH).codes[0]])


def largest_b(table: Floats, low: Floats) -> tuple[Floats, Bools]:
    """By bisection, from a b that each pair is known to bear, or from 0.

    Also whether the outcome just past it is undecided, so that the pair may bear more.
    """
    table, start = table.copy(), np.maximum(low, LEAST_B)
    below, above, undecided = start, np.full(len(table), MOST_B), np.zeros(len(table), bool)
    # In chaos, coexistence can come back at a far higher b, so the first end is bracketed first.
    while len(rows := np.flatnonzero(_RUNG * below < above)):
        table[rows[:, None], _B] = (rung := _RUNG * below[rows])[:, None]
        codes = survey_outcomes(table[rows], QUICK)
        holds, below = codes <= outcomes.CONTINGENT_COEXISTENCE, below.copy()
        below[rows[holds]], above[rows[~holds]] = rung[holds], rung[~holds]
        undecided[rows] = codes == UNDECIDED
    for _ in range(_HALVINGS):
        table[:, _B] = (middle := np.sqrt(below * above))[:, None]
        codes = survey_outcomes(table, QUICK)
        holds = codes <= outcomes.CONTINGENT_COEXISTENCE
        undecided = np.where(holds, undecided, codes == UNDECIDED)
        below, above = np.where(holds, middle, below), np.where(holds, above, middle)
    return np.select([below == start, above == MOST_B], [low, MOST_B], below), undecided


def are_doomed(table: Floats, rows: Ints, states: Floats) -> Bools:
    """Whether the model without noise loses a species from each state, in that row of the table."""
    doomed, (used, rows) = np.zeros(len(rows), bool), np.unique(rows, return_inverse=True)
    for some, units, survey in _surveys(table[used], QUICK):
        every = np.flatnonzero(np.isin(rows, some))
        for orbits in deadline.pausing(np.array_split(every, -(-len(every) // _ORBITS_AT_ONCE))):
            cell = np.searchsorted(some, rows[orbits])
            starts, known = states[orbits] / units[cell], survey.edges.foresight(cell)
            _, ends = endings.follow_to_ends(
                survey.steady, cell, starts, known, QUICK, hurry=True, search=False
            )
            doomed[orbits] = (ends.who >= 0) & (ends.who != _BOTH)
    return doomed
