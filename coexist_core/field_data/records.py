"""A table's rows as named, checked values, with a remark on everything that is left out."""

import math
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from coexist_core.errors import InputError, quoted
from coexist_core.field_data import limits
from coexist_core.field_data.cells import as_name, is_missing, is_number, name_key, readings
from coexist_core.field_data.roles import NUMERIC, REPEATABLE, ROLES, role_named
from coexist_core.field_data.sheets import Row
from coexist_core.field_data.tables import Table, holds_numbers
from coexist_core.schema.numerals import exact

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median"}
_MOST_LISTED = 8


class Value(NamedTuple):
    """A cell that should hold a number. If it does not, `number` is NaN."""

    number: float
    text: str
    table: Table
    row: int
    column: int

    @property
    def place(self) -> str:
        return self.table.place(self.row, self.column)

    @property
    def garbled(self) -> bool:
        return math.isnan(self.number) and not is_missing(self.text)


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    """What was done to the table that can hardly be wrong."""
    warnings: list[str] = field(default_factory=list)
    """What the user should check."""


@dataclass(frozen=True)
class Records:
    table: Table
    names: dict[int, list[str]]
    """Each column of names, as keys."""
    spellings: dict[int, Counter[tuple[str, str]]]
    """For the same columns: how often each key is spelt in each way."""
    values: dict[int, list[Value]]
    """Each column of numbers."""


def listed(items: list[str]) -> str:
    """A few items in full, and the number of the rest."""
    if len(items) > _MOST_LISTED:
        return f"{', '.join(items[:_MOST_LISTED])} and {len(items) - _MOST_LISTED:,} more"
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def _check_roles(table: Table) -> None:
    where = f"{table.sheet.label}, row {table.header_row}"
    for role, title in ROLES.items():
        columns = table.having(role)
        if len(columns) > 1 and role not in REPEATABLE:
            raise InputError(
                f"{where}: {listed([table.column_name(c) for c in columns])} could each be "
                f"“{title}”. Give that role to one of them.",
                "columns",
            )
    headings = listed([quoted(heading) for heading in table.headings if heading])
    if not table.having("focal"):
        problem = "no column names the focal species. Call it “species”, or give it that role"
    elif not table.having(*NUMERIC):
        problem = (
            "no column holds λ, α, g or s. In a matrix, the headings must be the species of the "
            "rows; otherwise name the columns “lambda”, “alpha”, “g” and “s”, or give them roles"
        )
    elif table.having("competitor") and not table.having("alpha", "alpha_ij"):
        problem = "there is a column of competitors, but none of α. Give one that role"
    elif table.having("alpha") and not table.having("competitor", "alpha_ii"):
        problem = "there is a column of α, but none of competitors. Give one that role"
    elif sum(bool(table.having(role)) for role in ("alpha", "alpha_ij", "effect")) > 1:
        problem = "α between species is given in two ways. Set one of them to “Not used”"
    else:
        return
    raise InputError(f"{where}: {problem}. The headings are {headings}.", "columns")


def _is_aside(table: Table, index: int, focal: int, numeric: list[int]) -> bool:
    """Whether a row is units, a footnote, the header again, or a sum."""
    cells = table.rows[index][1]
    name = cells[focal] if focal < len(cells) else ""
    given = [cells[column] for column in numeric if column < len(cells) and cells[column]]
    if any(map(is_number, given)):
        first = next(filter(None, cells)).casefold().rstrip(":")
        return first in _SUMMARIES and first not in table.heading_keys
    if not name or name == table.headings[focal]:
        return True
    if sum(map(bool, cells)) == 1:
        return name_key(name) not in table.heading_keys
    return index == 0 and len(given) > 1 and not any(map(is_missing, given))


def _data_rows(table: Table, remarks: Remarks) -> list[Row]:
    label, width = table.sheet.label, len(table.headings)
    (focal,), numeric = table.having("focal"), table.having(*NUMERIC)
    needed = max(column for column, role in enumerate(table.roles) if role != "ignore") + 1
    rows, aside = [], []
    for index, (number, cells) in enumerate(table.rows):
        if _is_aside(table, index, focal, numeric):
            aside.append(f"row {number} ({quoted(next(filter(None, cells)), 24)})")
        elif any(cells[width:]) or (len(cells) < needed and table.sheet.separator):
            advice = (
                "Write NA in each gap, so that every value is under its heading."
                if len(cells) < needed
                else f"Look for a stray separator or a decimal comma, up to column {len(cells)}."
            )
            raise InputError(
                f"{label}, row {number} has {len(cells)} cells, but the header has {width}. "
                + advice
            )
        else:
            rows.append((number, cells + [""] * (width - len(cells))))
    if aside:
        remarks.warnings.append(f"{label}: left out as holding no estimates: {listed(aside)}.")
    if not rows:
        raise InputError(f"{label} has no estimates under its header, row {table.header_row}.")
    return rows


def _names(table: Table, rows: list[Row], column: int) -> list[tuple[str, str]]:
    """Each row's key and spelling."""
    known: dict[str, tuple[str, str]] = {}
    treatment = table.roles[column] == "treatment"
    most = limits.MOST_TREATMENTS if treatment else limits.MOST_SPECIES
    keys = set()
    for number, cells in rows:
        if (cell := cells[column]) in known:
            continue
        name, what = as_name(cell), "treatment" if treatment else "species"
        if name in ("", "NA"):
            raise InputError(
                f"{table.place(number, column)}: the {what} has no name. Every row needs one, "
                "so fill in any merged cells."
            )
        if len(name) > limits.LONGEST_NAME:
            raise InputError(
                f"{table.place(number, column)}: a name has at most {limits.LONGEST_NAME} letters."
            )
        known[cell] = name_key(name), name
        keys.add(known[cell][0])
        # A table of rates may cover a whole flora, of which only some species have an α.
        if len(keys) > most and (treatment or table.layout != "rates"):
            raise InputError(
                f"{table.place(number, column)}: there are more than {most} "
                f"{what}{'s' * treatment}, which is the limit.",
                "limit",
            )
    return [known[cells[column]] for _, cells in rows]


def _numbers(
    table: Table, rows: list[Row], decimal: str | None, remarks: Remarks
) -> dict[int, list[Value]]:
    """The table's other numbers settle whether 1,250 is 1.25 or 1250. If they cannot, ask."""
    columns = table.having(*NUMERIC)
    if len(rows) * len(table.having("effect")) > 2 * limits.MOST_ROWS:
        raise too_many_pairs()
    # A long table repeats each λ, g and s. This cache ends with the call, like all of the file.
    once = lru_cache(maxsize=None, typed=True)(readings)
    read = {column: [once(cells[column]) for _, cells in rows] for column in columns}
    every = [both for column in columns for both in read[column]]
    points = any(comma is None and point is not None for point, comma in every)
    commas = any(point is None and comma is not None for point, comma in every)
    mark = decimal or ("point" if points > commas else "comma" if commas > points else None)
    values: dict[int, list[Value]] = {column: [] for column in columns}
    doubtful = None
    for column in columns:
        for (row, cells), (point, comma) in zip(rows, read[column], strict=True):
            text, number = cells[column], comma if point is None else point
            if point is not None and comma is not None and point != comma:
                if mark is None and ("," in text or commas or table.sheet.separator == ";"):
                    raise InputError(
                        f"{table.place(row, column)}: {quoted(text)} could be {exact(point)} or "
                        f"{exact(comma)}. Say whether the decimal mark is a point or a comma.",
                        "decimal",
                    )
                number = comma if mark == "comma" else point
                if not doubtful and (number == max(point, comma, key=abs) or mark is None):
                    doubtful = f"{table.place(row, column)}: {quoted(text)} was read as "
                    doubtful += f"{exact(number)}, and others like it in the same way."
                    (remarks.warnings if mark and not decimal else remarks.notes).append(doubtful)
            values[column].append(
                Value(math.nan if number is None else number, text, table, row, column)
            )
    if commas:
        remarks.notes.append("Decimal points and commas." if points else "Decimal commas.")
    return values


def too_many_pairs() -> InputError:
    return InputError(
        f"There are more than {limits.MOST_PAIRS:,} pairs over all treatments, which is the limit.",
        "limit",
    )


def _remark_on_columns(table: Table, remarks: Remarks) -> None:
    above = [str(number) for number, _ in table.sheet.rows if number < table.header_row]
    if above:
        remarks.notes.append(
            f"Left out above the header: row{'s' * (len(above) > 1)} {listed(above)}."
        )
    if table.shifted:
        remarks.notes.append("The header is one cell short, so column 1 holds row names, as in R.")
    unused = [c for c in table.having("ignore") if holds_numbers(table.rows, c)]
    first = min(table.having("effect"), default=len(table.roles))
    last = max(table.having("effect"), default=-1)
    strangers = [
        table.column_name(column)
        for column in unused
        if table.headings[column]
        and not role_named(table.headings[column])
        and (table.layout == "matrix" or first <= column <= last + 1)
    ]
    if strangers:
        remarks.warnings.append(
            f"{table.sheet.label}: no row has the species of {listed(strangers)}, so those "
            "numbers are not used."
        )


def read_records(table: Table, decimal: str | None, remarks: Remarks) -> Records:
    _check_roles(table)
    _remark_on_columns(table, remarks)
    rows = _data_rows(table, remarks)
    named = {c: _names(table, rows, c) for c in table.having("focal", "competitor", "treatment")}
    values = _numbers(table, rows, decimal, remarks)
    garbled = [value for column in values.values() for value in column if value.garbled]
    if garbled:
        more = f" Nor are {len(garbled) - 1:,} more cells." if len(garbled) > 1 else ""
        remarks.warnings.append(
            f"{garbled[0].place}: {quoted(garbled[0].text)} is not a number.{more}"
        )
    return Records(
        table,
        {column: [key for key, _ in names] for column, names in named.items()},
        {column: Counter(names) for column, names in named.items()},
        values,
    )
