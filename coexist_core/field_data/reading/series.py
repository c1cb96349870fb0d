"""A table of counts over time as checked tracks: each is one species in one culture."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import (
    Row,
    as_name,
    column_of,
    is_missing,
    is_number,
    listed,
    name_key,
)
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.columns import holds_numbers
from coexist_core.field_data.reading.counts import check_numbers, data_rows
from coexist_core.field_data.reading.numbers import Remarks, read_numbers
from coexist_core.field_data.reading.questions import Answer, Question, which_column
from coexist_core.field_data.reading.records import remark_on_columns
from coexist_core.field_data.reading.roles import GROUPING, plain_words
from coexist_core.field_data.reading.series_columns import AMOUNT, REPLICATE, time_named
from coexist_core.field_data.reading.tables import Table
from coexist_core.field_data.reading.times import written_times
from coexist_core.field_data.reading.unclear import check_rivals, unused, wrong_roles
from coexist_core.numerics.arrays import Floats

ALONE = re.compile(
    "mono|monocultures?|monospecific|alone|solo|isolat\\w+|separate|separately|apart"
)
MIXED = re.compile("mix|mixed|mixtures?|together|both|paired|(?:poly|bi|co)cultures?|competition")


@dataclass(frozen=True, eq=False)
class Track:
    table: Table
    column: int
    species: str
    """Empty if only the table's name can say."""
    treatments: tuple[str, ...]
    """Its cell in each such column."""
    culture: tuple[str, ...]
    """Likewise, and then what its heading says of the culture."""
    rows: list[int]
    times: Floats
    counts: Floats
    dated: bool

    @property
    def is_alive(self) -> bool:
        return bool((self.counts > 0).any())


def _check_roles(table: Table) -> None:
    check_rivals(table)
    free = [c for c in table.having("ignore") if c not in table.chosen][:40]
    for role, what, offered in (
        ("time", "the time", free),
        ("abundance", "the counts", [c for c in free if holds_numbers(table.rows, c)]),
    ):
        if not table.having(role):
            if not offered:
                raise wrong_roles(table, f"no column holds {what}. Call it “{role}”")
            raise Question(table, f"Which column holds {what}?", which_column(table, role, offered))


def _heading(table: Table, column: int) -> tuple[str, str]:
    """The species that a column of counts names, if any; and what it says of the culture."""
    heading = table.headings[column]
    text = re.sub(r"(?i)(?:\bper\b|_per_|/).*", "", heading)
    outside = set(plain_words(re.sub(r"[(\[].*?[)\]]", " ", text)))
    species, culture = list[str](), list[str]()
    for word in re.findall(r"[^\s_,:()\[\]]+", re.sub(r"(?<=\w\w)\.(?=\w)", " ", text)):
        plain = "".join(plain_words(word))
        numbered = culture and REPLICATE.fullmatch(culture[-1].lower())
        if (
            numbered
            or ALONE.fullmatch(plain)
            or MIXED.fullmatch(plain)
            or (REPLICATE.fullmatch(plain) and not AMOUNT.fullmatch(plain))
        ):
            culture.append(word)
        elif set(plain_words(word)) <= outside and plain not in ("of", "in"):
            species.append(word)
    name = " ".join(word for word in species if not AMOUNT.fullmatch(word.lower()))
    if not name and len(table.having("abundance")) > 1 and not (culture or table.having("focal")):
        name = heading  # As in N and P.
    # As in the columns Prey and Individuals_Prey.
    for other in table.having("ignore"):
        names = set(column_of(table.rows, other))
        if name and name_key(table.headings[other]) == name_key(name) and len(names) == 1:
            name = names.pop()
    return as_name(table.whose.get(column, name)), " ".join(culture)


def _headings(table: Table) -> dict[int, tuple[str, str]]:
    found = {column: _heading(table, column) for column in table.having("abundance")}
    tags = [tag for _, tag in found.values()]
    if table.having("focal") and len(set(tags)) < len(tags):
        answers = [
            Answer(table.heading(column), dict.fromkeys(found, "ignore") | {column: "abundance"})
            for column in list(found)[:40]
        ]
        raise Question(table, "Which column holds the counts?", answers)
    if any(MIXED.fullmatch(word) for tag in tags for word in plain_words(tag)):
        found = {column: (name, tag or "alone") for column, (name, tag) in found.items()}
    return found


def _times(
    table: Table, rows: list[Row], choices: Choices, remarks: Remarks
) -> tuple[Floats, bool]:
    (column,) = table.having("time")
    for number, cells in rows:
        if is_missing(cells[column]):
            raise InputError(f"{table.place(number, column)}: these counts have no time.")
    if not holds_numbers(rows, column):
        return written_times(table, rows, choices.dates)
    times = read_numbers(table, rows, choices.decimal, Remarks(remarks.notes), [column])[column]
    for at in np.flatnonzero(~(np.abs(times) < 1e14))[:1]:
        text = quoted(rows[at][1][column])
        raise InputError(f"{table.place(rows[at][0], column)}: {text} is not a time.")
    return times, False


def _names(table: Table, rows: list[Row], *roles: str) -> list[tuple[str, ...]]:
    """By row. Each name is spelt as it first was."""
    columns = []
    for column in table.having(*roles):
        cells, first, known = column_of(rows, column), dict[str, str](), {}
        for text in dict.fromkeys(cells):
            name = as_name(text)
            if name in ("", "NA") or len(name) > limits.LONGEST_NAME:
                what = "species" if table.roles[column] == "focal" else table.roles[column]
                raise InputError(
                    f"{table.place(rows[cells.index(text)][0], column)}: the {what} needs a name, "
                    f"of up to {limits.LONGEST_NAME} letters. Fill in any merged cells."
                )
            # AA and aa may be two genotypes, but Wet and wet are one treatment.
            known[text] = first.setdefault(name if len(name) < 3 else name_key(name), name)
        columns.append([known[text] for text in cells])
    return list(zip(*columns, strict=True)) or [()] * len(rows)


def _check_unused(table: Table, rows: list[Row], units: list[tuple[object, ...]]) -> None:
    """A column that nothing has explained must not part what would be fitted as one."""
    times = column_of(rows, table.having("time")[0])
    repeated = len(set(zip(units, times, strict=True))) < len(rows)
    groups = _names(table, rows, "focal", *GROUPING)
    for column in table.having("ignore") if repeated else unused(table):
        cells = column_of(rows, column)
        levels = sorted(set(cells))
        if column in table.chosen or not 1 < len(levels) <= len(rows) / 2:
            continue
        if repeated:
            parts = len(set(zip(units, times, cells, strict=True)))
            splits = parts > len(set(zip(units, times, strict=True)))
        else:
            splits = len(set(zip(units, cells, strict=True))) == len(set(units))
            splits &= len(set(zip(groups, cells, strict=True))) > len(set(groups))
            splits &= time_named(table.headings[column]) is None
        if splits:
            answers = [
                Answer("A treatment: fit each by itself", {column: "treatment"}),
                Answer("A culture or replicate: fit them together", {column: "culture"}),
            ]
            if not table.having("focal") and len(table.having("abundance")) == 1:
                answers.append(Answer("The species", {column: "focal"}))
            values = listed([quoted(level, 20)[1:-1] for level in levels], 4)
            raise Question(table, f"What is {table.heading(column)} ({values})?", answers)


def _remark_on_numbers(table: Table, remarks: Remarks) -> None:
    """Where the headings name the species, any column of numbers might be one."""
    others = [
        table.heading(column)
        for column in (() if table.having("focal") else unused(table))
        if time_named(table.headings[column]) is None
        and sum(map(is_number, set(column_of(table.rows, column)))) > 2
    ]
    if others:
        remarks.warnings.append(
            f"{table.sheet.label}: not taken as counts of a species: {listed(others)}."
        )


def read_series(table: Table, choices: Choices, remarks: Remarks) -> list[Track]:
    _check_roles(table)
    remark_on_columns(table, remarks)
    headings, about_numbers = _headings(table), Remarks(remarks.notes)
    rows = data_rows(table, remarks, table.having("time")[0], list(headings))[0]
    numbers = read_numbers(table, rows, choices.decimal, about_numbers, list(headings))
    check_numbers(table, rows, numbers)
    remarks.warnings += about_numbers.warnings
    kept = np.flatnonzero(~np.isnan([*numbers.values()]).all(axis=0))
    if not len(kept):
        raise InputError(f"{table.sheet.label} has no counts under its header.")
    rows, numbers = [rows[at] for at in kept], {c: each[kept] for c, each in numbers.items()}
    times, dated = _times(table, rows, choices, remarks)
    names = [_names(table, rows, *roles) for roles in (["focal"], GROUPING, ["culture", "plot"])]
    units, places = list(zip(*names, strict=True)), defaultdict(list)
    _check_unused(table, rows, units)
    _remark_on_numbers(table, remarks)
    for at, unit in enumerate(units):
        places[unit].append(at)
    return [
        Track(
            table,
            column,
            "".join(focal) or species,
            treatments,
            (*culture, tag),
            [rows[at][0] for at in own],
            times[own],
            numbers[column][own],
            dated,
        )
        for (focal, treatments, culture), every in places.items()
        for column, (species, tag) in headings.items()
        if (own := [at for at in every if numbers[column][at] >= 0])
    ]
