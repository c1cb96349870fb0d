"""A table's columns of numbers, whichever decimal mark they have."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading.cells import Row, is_missing, readings
from coexist_core.field_data.reading.roles import COUNTS, NUMERIC, SPREADS
from coexist_core.field_data.reading.tables import Table
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.numerals import exact

_MARKS = {"point": ".", "comma": ","}
_NOT_GROUPED = r"(?<![0-9])0[.,]|[.,](?![0-9]{3}(?![0-9]))"
"""A mark that cannot be there to group thousands."""
_GAPS = {"": "nan", "NA": "nan"}


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    """What was done to the table that can hardly be wrong."""
    warnings: list[str] = field(default_factory=list)
    """What the user should check."""


def _at_once(columns: dict[int, list[str]], mark: str, sure: bool) -> dict[int, Floats] | None:
    """The numbers, if they are all plain and surely have this mark. Draws come by the million."""
    numbers, marked = {}, False
    for column, cells in columns.items():
        text = "\n".join(cells)
        if re.search(rf"[^-+0-9eENA\n{mark}]", text):
            return None
        marked |= mark in text
        sure = sure or bool(re.search(_NOT_GROUPED, text))
        plain = text.replace(mark, ".").split("\n")
        try:
            numbers[column] = np.array(list(map(_GAPS.get, plain, plain)), float) + 0.0
        except ValueError:
            return None
        if len(plain) != len(cells):
            return None
    return numbers if sure or not marked else None


def _one_by_one(
    table: Table,
    rows: list[Row],
    texts: dict[int, list[str]],
    decimal: str | None,
    remarks: Remarks,
) -> dict[int, Floats]:
    """The table's other numbers settle whether 1,250 is 1.25 or 1250. If they cannot, ask."""
    # A long table repeats each λ, g and s. This cache ends with the call, like all of the file.
    once = lru_cache(maxsize=100_000, typed=True)(readings)
    read = {column: list(map(once, cells)) for column, cells in texts.items()}
    every = [both for column in read.values() for both in column]
    points = any(comma is None and point is not None for point, comma in every)
    commas = any(point is None and comma is not None for point, comma in every)
    mark = decimal or ("point" if points > commas else "comma" if commas > points else None)
    numbers, doubtful, garbled = {column: np.empty(len(rows)) for column in texts}, None, []
    for column, both in read.items():
        for index, ((row, cells), (point, comma)) in enumerate(zip(rows, both, strict=True)):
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
            elif number is None and not is_missing(text):
                garbled.append((row, column, text))
            numbers[column][index] = math.nan if number is None else number
    if commas:
        remarks.notes.append("Decimal points and commas." if points else "Decimal commas.")
    if garbled:
        row, column, text = garbled[0]
        more = f" Nor are {len(garbled) - 1:,} more cells." if len(garbled) > 1 else ""
        remarks.warnings.append(
            f"{table.place(row, column)}: {quoted(text)} is not a number.{more}"
        )
    return numbers


def read_numbers(
    table: Table, rows: list[Row], decimal: str | None, remarks: Remarks, only: Sequence[int] = ()
) -> dict[int, Floats]:
    """Each column of numbers, with NaN for a cell that has none."""
    columns = only or table.having(*COUNTS) or table.having(*NUMERIC, *SPREADS)
    texts = {c: [cells[c] for _, cells in rows] for c in columns}
    for name, mark in _MARKS.items():
        if decimal in (None, name) and (numbers := _at_once(texts, mark, name == decimal)):
            if name == "comma":
                remarks.notes.append("Decimal commas.")
            return numbers
    return _one_by_one(table, rows, texts, decimal, remarks)
