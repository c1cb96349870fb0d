"""An estimate, with where it stood and how sure it is."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from coexist_core.errors import InputError
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import Row, is_missing, listed
from coexist_core.field_data.reading.numbers import Remarks
from coexist_core.field_data.reading.roles import GROUPING, NUMERIC, SPREADS
from coexist_core.field_data.reading.spreads import owners, spread_named
from coexist_core.field_data.reading.tables import Table
from coexist_core.numerics.arrays import Floats, Ints, pair_codes

ESTIMATE = "estimate"
"""In a column of draws, marks the row that holds the estimate itself."""


class Spread(NamedTuple):
    """How far below and above an estimate its interval ends."""

    below: float
    above: float
    reach: float
    """The standard deviations to either end. 0 if `below` and `above` are a standard error."""
    group: str = ""
    """The treatment in which it was estimated. Its errors are independent of another's."""


class Value(NamedTuple):
    """A cell that should hold a number. If it does not, `number` is NaN."""

    number: float
    text: str
    table: Table
    row: int
    column: int
    spread: Spread | None = None
    draws: Floats | None = None
    """With draws, `number` is their median unless the table gives it. The cell is the first's."""

    @property
    def place(self) -> str:
        return self.table.place(self.row, self.column)

    @property
    def garbled(self) -> bool:
        return math.isnan(self.number) and not is_missing(self.text)

    @property
    def is_blank(self) -> bool:
        return math.isnan(self.number) and is_missing(self.text)

    def negated(self) -> "Value":
        spread = self.spread and Spread(self.spread.above, self.spread.below, *self.spread[2:])
        draws = None if self.draws is None else 0.0 - self.draws
        return self._replace(number=0.0 - self.number, spread=spread, draws=draws)

    def in_group(self, group: str | None) -> "Value":
        if not (self.spread and group):
            return self
        return self._replace(spread=self.spread._replace(group=group))

    def differs(self, other: "Value") -> bool:
        """Whether both are given, and are not the same."""
        if (
            self.draws is not None
            and other.draws is not None
            and len(self.draws) == len(other.draws)
        ):
            return bool((np.abs(self.draws - other.draws) > 1e-9 * np.abs(self.draws)).any())
        given = not (math.isnan(self.number) or math.isnan(other.number))
        return given and not math.isclose(self.number, other.number, rel_tol=1e-9)


def repeat_advice(table: Table, one: int, other: int) -> str:
    """What to do about two rows, given by their numbers, that are about the same thing."""
    first, second = (cells for row in (one, other) for number, cells in table.rows if number == row)
    apart = [
        table.column_name(column)
        for column in table.having("ignore")
        if first[column:][:1] != second[column:][:1]
    ]
    remedy = (
        f"give that role to one of: {listed(apart)}"
        if apart
        else "add a column “treatment” or “draw”"
    )
    return f"Keep one estimate of each. If the rows are treatments or draws, {remedy}."


def _unstated_level(
    table: Table, numbers: dict[int, Floats], ends: list[dict[str, int]]
) -> tuple[float, str]:
    """The level to take for intervals that give none, and what to say of it."""
    widths = [
        (np.abs(numbers[each["upper"]] - numbers[each["lower"]])[error > 0] / error[error > 0])
        for each in ends
        if "se" in each
        for error in [numbers[each["se"]]]
    ]
    known = np.concatenate([[], *widths])
    known = known[~np.isnan(known)]
    if len(known) and 1.5 < np.median(known) < 2.5:
        return 68, "They reach about one standard error each way, so they were taken as 68%."
    return 95, "They were taken as 95%."


def _spreads(
    table: Table, rows: list[Row], numbers: dict[int, Floats], level: float | None, remarks: Remarks
) -> dict[int, list[Spread | None]]:
    """By column of estimates. An interval is used if its level is known, or there is no error."""
    parts: dict[int, dict[str, int]] = {}
    found = owners(table.headings, dict(enumerate(table.roles)), table.having(*SPREADS))
    for column in table.having(*SPREADS):
        if (
            column not in found
            or parts.setdefault(found[column], {}).setdefault(table.roles[column], column) != column
        ):
            raise InputError(
                f"{table.sheet.label}, {table.column_name(column)}: it is not clear which estimate "
                "this belongs to. Name it after that column, as in “lambda_se”, or set it to "
                "“Not used”.",
                "columns",
            )
    ends = [each for each in parts.values() if each.keys() >= {"lower", "upper"}]
    usual, reason = _unstated_level(table, numbers, ends)
    spreads, unstated, faulty = {}, False, []
    for column, each in parts.items():
        named = spread_named(table.headings[each["lower"]]) if each in ends else None
        stated = (named and named.level) or level
        if each in ends and (stated or "se" not in each):
            low, high = np.sort([numbers[each["lower"]], numbers[each["upper"]]], axis=0)
            below, above = numbers[column] - low, high - numbers[column]
            reach = NormalDist().inv_cdf(0.5 + (stated or usual) / 200)
            unstated |= not stated
        else:
            below = above = numbers[each["se"]] if "se" in each else np.full(len(rows), np.nan)
            reach = 0
        good = (below >= 0) & (above >= 0) & np.isfinite(below + above)
        faulty += [
            table.place(rows[i][0], column)
            for i in np.flatnonzero(~good & ~np.isnan(numbers[column]))
        ]
        cells = zip(below.tolist(), above.tolist(), good.tolist(), strict=True)
        spreads[column] = [Spread(down, up, reach) if ok else None for down, up, ok in cells]
    if unstated:
        remarks.warnings.append(
            f"{table.sheet.label} does not give the level of its intervals. {reason} If that is "
            "wrong, choose the level (--level)."
        )
    if faulty:
        more = f" The same goes for {len(faulty) - 1:,} more." if len(faulty) > 1 else ""
        remarks.warnings.append(
            f"{faulty[0]}: this has no standard error, or interval around it, and is taken as "
            f"exact.{more}"
        )
    return spreads


def single_values(
    table: Table, rows: list[Row], numbers: dict[int, Floats], level: float | None, remarks: Remarks
) -> dict[int, list[Value]]:
    """Each column of estimates, with a value a row."""
    spreads = _spreads(table, rows, numbers, level, remarks)
    return {
        column: [
            Value(number, cells[column], table, row, column, spread)
            for (row, cells), number, spread in zip(
                rows, numbers[column].tolist(), spreads.get(column, [None] * len(rows)), strict=True
            )
        ]
        for column in table.having(*NUMERIC)
    }


def codes_of(columns: list[list[str]], count: int) -> Ints:
    """A number from 0 for each of `count` rows. Rows with the same cells share one."""
    codes = np.zeros(count, np.int64)
    for cells in columns:
        ranks = {text: n for n, text in enumerate(sorted(set(cells), key=lambda t: (len(t), t)))}
        own = np.fromiter(map(ranks.__getitem__, cells), np.int64, count)
        codes = np.unique(pair_codes(codes, own, len(ranks)), return_inverse=True)[1]
    return codes


def quantiles(grid: Floats, shares: list[float]) -> Floats:
    """[row, share], over the numbers that each row has."""
    ordered, last = np.sort(grid, axis=1), (~np.isnan(grid)).sum(axis=1, keepdims=True) - 1
    place = np.maximum(last, 0) * np.array(shares)
    low, high = (
        np.take_along_axis(ordered, end(place).astype(int), 1) for end in (np.floor, np.ceil)
    )
    with np.errstate(invalid="ignore"):
        return np.asarray(low + (high - low) * (place % 1))


def _places(draw: Ints, record: Ints, units: list[Ints]) -> Ints:
    """Draws that are numbered on from one treatment or species to the next start again in each."""
    most = np.bincount(record).max()
    for unit in (*units, record):
        if draw.max() < 1.5 * most:
            break
        span = draw.max() + 1
        pairs, ranks = np.unique(unit * span + draw, return_inverse=True)
        draw = ranks - np.searchsorted(pairs, unit * span)
    return draw


def drawn_values(
    table: Table,
    rows: list[Row],
    numbers: dict[int, Floats],
    keys: dict[int, list[str]],
    remarks: Remarks,
) -> tuple[list[int], dict[int, list[Value]]]:
    """Gather the draws of the rows that have the same `keys`. Also gives the first row of each."""
    label, count = table.sheet.label, len(rows)
    record = codes_of(list(keys.values()), count)
    units = [
        codes_of([keys[c] for c in table.having(*roles)], count)
        for roles in ((*GROUPING, "model"), (*GROUPING, "model", "focal"))
    ]
    labels = [[cells[c] for _, cells in rows] for c in table.having("draw")]
    draw, stated = codes_of(labels, count), np.array(labels[0]) == ESTIMATE
    draw = _places(draw, record, units)
    first, draws = np.sort(np.unique(record, return_index=True)[1]), int(draw.max()) + 1
    cell = record * draws + draw
    order = np.argsort(cell, kind="stable")
    for at in np.flatnonzero(np.diff(cell[order]) == 0)[:1]:
        one, other = rows[order[at]][0], rows[order[at + 1]][0]
        raise InputError(
            f"{label}: rows {one} and {other} are the same draw. "
            f"{repeat_advice(table, one, other)}",
            "columns",
        )
    if draws > limits.MOST_DRAWS:
        raise limits.too_large(
            f"{label} has more than {limits.MOST_DRAWS:,} draws",
            "Thin them: keep every second or tenth.",
        )
    if len(first) * draws > 10 * count + 10_000:
        raise InputError(
            f"{label}: most estimates lack most of the draws. Give each the same draws, or put "
            "those that have none in a file of their own."
        )
    # Where every record has a row of its own for the estimate, that is no draw.
    own = int(draw[stated][0]) if stated.sum() == len(first) and draws > 1 else None
    which = "each estimate is their median" if own is None else "a row for each estimate"
    remarks.notes.append(f"It has {draws - (own is not None):,} draws, and {which}.")
    values = {}
    for column in table.having(*NUMERIC):
        grid = np.full((len(first), draws), np.nan)
        grid[record, draw] = numbers[column]
        medians = (quantiles(grid, [0.5])[:, 0] if own is None else grid[:, own]).tolist()
        grid = grid if own is None else np.delete(grid, own, axis=1)
        values[column] = [
            Value(medians[r], rows[i][1][column], table, rows[i][0], column, None, grid[r])
            for i, r in zip(first.tolist(), record[first].tolist(), strict=True)
        ]
    return first.tolist(), values
