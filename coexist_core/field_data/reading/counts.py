"""A raw experiment's rows as checked counts, with a remark on every row that is left out."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import TypeVar

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import (
    Row,
    as_name,
    column_of,
    is_missing,
    name_key,
    rows_named,
)
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.copies import copies
from coexist_core.field_data.reading.limits import Limits
from coexist_core.field_data.reading.numbers import Remarks, read_numbers
from coexist_core.field_data.reading.raw_columns import OWN_KIND, neighbour_keys
from coexist_core.field_data.reading.records import is_aside, names_in, remark_on_columns
from coexist_core.field_data.reading.roles import COUNTS, YIELDS
from coexist_core.field_data.reading.tables import Table, check_length
from coexist_core.field_data.reading.unclear import check_counts, wrong_roles
from coexist_core.field_data.reading.values import codes_of
from coexist_core.numerics.arrays import Bools, Floats, pair_codes
from coexist_core.schema.fields import SMALLEST

T = TypeVar("T")
Name = tuple[str, str]
"""A key and a spelling."""
Rivals = tuple[list[Name], Floats]
"""A column of competitors: whose number each row has, and that number."""
Reason = tuple[int, str, Bools]
"""For leaving rows out: its column, its words, and the rows that it holds for."""

_OTHER_KIND = re.compile("inter|interspecifics?|heterospecifics?")
_NOBODY = {"", "none", "alone", "control", "no competitor", "no competitors", "empty", "0"}
_LARGEST, _SMALLEST = 1e12, 1e-9
_MOST_NAMELESS = 0.1


@dataclass(frozen=True, eq=False)
class Counts:
    """One entry a row that is used."""

    table: Table
    rows: list[int]
    cells: list[list[str]]
    focal: list[Name]
    treatments: list[Name]
    plots: list[str]
    """Both are empty if there is no such column."""
    offspring: Floats
    own: Floats | None
    """The focal species' number, where the table gives one that includes the focal plant."""
    rivals: list[Rivals]
    left_out: list[int]


def check_numbers(table: Table, rows: list[Row], numbers: dict[int, Floats]) -> None:
    for column, values in numbers.items():
        # A simulated decline has no floor.
        least = SMALLEST if table.timed else _SMALLEST
        usable = (values == 0) | ((values >= least) & (values <= _LARGEST))
        faulty = [i for i in np.flatnonzero(~usable) if not is_missing(rows[i][1][column])]
        if not faulty:
            continue
        (row, cells), value = rows[faulty[0]], values[faulty[0]]
        if np.isnan(value):
            why = "is not a number. Write a count, or NA to leave the row out"
        else:
            why = "is negative, and a count cannot be" if value < 0 else "is beyond any real count"
        others = [str(rows[i][0]) for i in faulty[1:]]
        more = f" Look at {rows_named(others)} too." if others else ""
        raise InputError(f"{table.place(row, column)}: {quoted(cells[column])} {why}.{more}")


def _remark_on_copies(counts: Counts, remarks: Remarks) -> None:
    table, crops = counts.table, counts.table.having(*YIELDS)
    others = [c for c, heading in enumerate(table.headings) if heading and c not in crops]
    size = len(counts.rows)
    species = codes_of([[key for key, _ in counts.focal]], size)
    designs = species
    for column in deadline.pausing(others):
        own = codes_of([[cells[column] for cells in counts.cells]], size)
        designs = np.unique(pair_codes(designs, own, size), return_inverse=True)[1]
    if found := copies(designs, species, counts.offspring):
        copy, original = (counts.rows[at] for at in found[0])
        remarks.warnings.append(
            f"{table.sheet.label}: {len(found):,} rows repeat others in every column, which is "
            f"more than chance can explain. The first is row {copy}, which repeats row {original}. "
            "All are used, so check that none was pasted twice."
        )


def _leave_out(table: Table, rows: list[Row], reasons: list[Reason]) -> list[str]:
    """A warning for each reason."""
    warnings, seen = [], np.zeros(len(rows), bool)
    for column, why, faulty in reasons:
        numbers = list(dict.fromkeys(str(rows[at][0]) for at in np.flatnonzero(faulty & ~seen)))
        seen |= faulty
        if numbers:
            many = len(numbers) > 1
            warnings.append(
                f"{table.sheet.label}, {table.column_name(column)}: {len(numbers):,} "
                f"row{'s are' if many else ' is'} left out because {why}: "
                f"{rows_named(numbers)}."
            )
    return warnings


def _nameless(table: Table, rows: list[Row], column: int, lacking: Bools, what: str) -> Reason:
    """A few such rows are slips. Many are merged cells, whose rows must not be lost."""
    if lacking.sum() > max(1, _MOST_NAMELESS * len(rows)):
        raise InputError(
            f"{table.place(rows[int(lacking.argmax())][0], column)}: the {what} has no name, here "
            f"and in {lacking.sum() - 1:,} more rows. Fill them in, and any merged cells."
        )
    return column, f"the {what} has no name", lacking


def _named(table: Table, rows: list[Row], column: int) -> list[Name]:
    known = names_in(table, rows, column)
    return [known[cells[column]] for _, cells in rows]


def _blank(names: list[Name]) -> Bools:
    return np.array([not key for key, _ in names])


def _background(table: Table, rows: list[Row], focal: list[Name], density: Floats) -> list[Name]:
    """Each row's competitor. A plant that grew alone has none, and needs no density."""
    (column,), (counted,) = table.having("competitor"), table.background
    names = _named(table, rows, column)
    nobody = {key for key, _ in set(names) if key in _NOBODY or is_missing(key)}
    alone = np.array([key in nobody for key, _ in names])
    for index in np.flatnonzero(alone & ~_blank(names) & (density > 0))[:1]:
        raise InputError(
            f"{table.place(rows[index][0], column)}: there is no competitor, but "
            f"{table.column_name(counted)} counts {density[index]:g}. Name the species, or write 0."
        )
    density[alone & ~(density > 0)] = 0
    species = {name[0]: name for name in focal if name[0]}
    own = {key for key, _ in set(names) if OWN_KIND.fullmatch(key) and key not in species}
    other = {key for key, _ in set(names) if _OTHER_KIND.fullmatch(key) and key not in species}
    partners = (
        dict(zip(species, reversed(species.values()), strict=True)) if len(species) == 2 else {}
    )
    return [
        its if name[0] in own else partners.get(its[0], name) if name[0] in other else name
        for name, its in zip(names, focal, strict=True)
    ]


def _neighbour(table: Table, column: int, focal: list[Name]) -> list[Name]:
    heading = table.whose.get(column, table.headings[column])
    if not 0 < len(heading) <= limits.LONGEST_NAME:
        place = table.place(table.header_row, column)
        raise InputError(f"{place}: this column of neighbours needs a species' name.", "columns")
    whole, bare = neighbour_keys(heading)
    if OWN_KIND.fullmatch(bare):
        return focal
    as_it_is = column in table.whose or whole in dict(focal)
    return [(whole if as_it_is else bare, heading)] * len(focal)


def data_rows(
    table: Table, remarks: Remarks, naming: int, counted: list[int]
) -> tuple[list[Row], list[int]]:
    """Those that hold counts, and the numbers of those that are units, sums or footnotes."""
    width = len(table.headings)
    needed = max(c for c, role in enumerate(table.roles) if role != "ignore") + 1
    rows, aside = [], []
    for index, row in enumerate(table.rows):
        if not index % 1000:
            deadline.check_and_pause()
        if is_aside(table, index, naming, counted):
            aside.append(row[0])
        else:
            check_length(table.sheet, row, needed, width)
            lacking = width - len(row[1])
            rows.append((row[0], row[1] + [""] * lacking) if lacking > 0 else row)
    if aside:
        where = rows_named(list(map(str, aside)))
        remarks.warnings.append(f"{table.sheet.label}: left out as holding no counts: {where}.")
    if not rows:
        raise InputError(f"{table.sheet.label} has no counts under its header.")
    return rows, aside


def _own_numbers(table: Table, focal: list[Name], columns: list[Rivals]) -> Floats | None:
    """Take each row's own species out of the columns that count one species each."""
    own, met = np.zeros(len(focal)), np.zeros(len(focal), bool)
    for names, numbers in columns:
        same = np.array([name[0] == its[0] for name, its in zip(names, focal, strict=True)])
        own[same] += numbers[same]
        numbers[same], met[same] = 0, True
    if table.having("focal_density"):
        return None
    for at in np.flatnonzero(~met & ~_blank(focal))[:1]:
        problem = f"no column holds the number of {focal[at][1]} in the pot. Add one"
        raise wrong_roles(table, problem)
    return own


def _treatments(table: Table, rows: list[Row]) -> tuple[list[Name], list[Reason]]:
    columns = table.grouping
    parts = [_named(table, rows, column) for column in columns]
    joined = {
        row: (" / ".join(key for key, _ in row), " / ".join(name for _, name in row))
        for row in set(zip(*parts, strict=True))
    }
    return [joined[row] for row in zip(*parts, strict=True)], [
        _nameless(table, rows, column, _blank(names), table.roles[column])
        for column, names in zip(columns, parts, strict=True)
    ]


def _plots(table: Table, rows: list[Row]) -> list[str]:
    """A row with no plot is a plot by itself."""
    columns = [column_of(rows, column) for column in table.having("plot")]
    cells = list(zip(*columns, strict=True))
    keys = {each: " / ".join(map(as_name, each)) for each in set(cells) if not is_missing(each[0])}
    return [
        keys.get(each) or f"{table.sheet.label}\n{number}"
        for each, (number, _) in zip(cells, rows, strict=False)
    ]


def _with_removals(counts: Counts, remarks: Remarks) -> Counts:
    """Of two treatments, one with no competitors at all is the other's plants grown alone."""
    table, names = counts.table, dict(counts.treatments)
    if len(names) != 2 or counts.own is not None or table.chosen & set(table.grouping):
        return counts
    crowded = np.any([values > 0 for _, values in counts.rivals], axis=0)
    with_rivals = {counts.treatments[at][0] for at in np.flatnonzero(crowded)}
    if len(with_rivals) != 1:
        return counts
    (lone,) = (name for key, name in names.items() if key not in with_rivals)
    remarks.notes.append(
        f"No plant of the treatment {quoted(lone)} has a competitor, so those are the plants grown "
        "alone, and both treatments are fitted as one."
    )
    return replace(counts, treatments=[])


def check_shape(tables: Sequence[Table], most: Limits) -> None:
    """Each fit has a density for every row and competitor, though most may be in no row's cells."""
    rows, kinds = Counter[tuple[str, ...]](), defaultdict[tuple[str, ...], set[str]](set)
    for table in tables:
        columns = [*table.having("focal")[:1], *table.grouping]
        rivals = table.having("competitor")[:1]
        found = Counter(zip(*(column_of(table.rows, c) for c in columns + rivals), strict=True))
        headings, keys = {table.headings[c] for c in table.by_species}, cache(name_key)
        for names, count in deadline.pausing(found.items()):
            fit = tuple(map(keys, names[: len(columns)]))
            rows[fit] += count * len(table.having(*YIELDS))
            kinds[fit].update(headings, names[len(columns) :])
    if sum(count * max(2, len(kinds[fit])) for fit, count in rows.items()) > most.densities:
        what = f"Rows times kinds of competitor come to more than {most.densities:,}"
        raise limits.too_large(what, most.remedy)


def read_counts(table: Table, choices: Choices, remarks: Remarks) -> Counts:
    check_counts(table)
    remark_on_columns(table, remarks)
    rows, aside = data_rows(table, remarks, table.having("focal")[0], table.having(*COUNTS))
    about_numbers = Remarks(remarks.notes)
    numbers = read_numbers(table, rows, choices.decimal, about_numbers)
    check_numbers(table, rows, numbers)
    remarks.warnings += about_numbers.warnings

    # Where each species has a column of offspring, a row is read once for each.
    crops, (naming,) = table.having(*YIELDS), table.having("focal")
    if crops[0] in table.whose:
        focal = [(name_key(table.whose[c]), table.whose[c]) for c in crops]
        focal = [name for name in focal for _ in rows]
    else:
        focal = _named(table, rows, naming)
    offspring = np.concatenate([numbers.pop(crop) for crop in crops])
    crop_of, rows = np.repeat(crops, len(rows)), rows * len(crops)
    numbers = {column: np.tile(values, len(crops)) for column, values in numbers.items()}

    treatments, reasons = _treatments(table, rows)
    reasons.insert(0, _nameless(table, rows, naming, _blank(focal), "species"))
    rivals = [(_background(table, rows, focal, numbers[c]), numbers[c]) for c in table.background]
    for (names, density), column in zip(rivals, table.having("competitor"), strict=False):
        reasons.append(_nameless(table, rows, column, _blank(names) & (density > 0), "competitor"))
    reasons += [(c, "the count is missing", np.isnan(offspring) & (crop_of == c)) for c in crops]
    advice = {"neighbour": " (write 0 where there was none)"}
    reasons += [
        (c, f"the count is missing{advice.get(table.roles[c], '')}", np.isnan(values))
        for c, values in numbers.items()
    ]
    each = [(_neighbour(table, column, focal), numbers[column]) for column in table.by_species]
    own = _own_numbers(table, focal, each) if table.layout == "surface" else None
    # A pot is no row of a species that it lacks, or where the table has a row for each species.
    absent = own == 0 if own is not None and len(crops) > 1 else np.zeros(len(rows), bool)
    if len(crops) > 1 and not table.added:
        named = zip(_named(table, rows, naming), focal, strict=True)
        absent |= np.array([name[0] != its[0] for name, its in named])
    own = next((numbers[column] for column in table.having("focal_density")), own)
    if own is not None:
        column = (table.having("focal_density") or table.by_species)[0]
        reasons.append((column, "there is no focal plant", own == 0))
    reasons = [(column, why, faulty & ~absent) for column, why, faulty in reasons]
    remarks.warnings += _leave_out(table, rows, reasons)
    faulty = np.any([faulty for *_, faulty in reasons], axis=0)
    kept = np.flatnonzero(~faulty & ~absent)
    if not len(kept):
        raise InputError(
            f"{table.sheet.label} has no row with all its counts. "
            f"Fill in {table.column_name(max(reasons, key=lambda r: r[2].sum())[0])}."
        )

    def of_kept(entries: list[T]) -> list[T]:
        whole = not entries or len(kept) == len(rows)
        return entries if whole else [entries[at] for at in kept.tolist()]

    counts = Counts(
        table,
        [number for number, _ in of_kept(rows)],
        [cells for _, cells in of_kept(rows)],
        of_kept(focal),
        of_kept(treatments),
        of_kept(_plots(table, rows)),
        offspring[kept],
        None if own is None else own[kept],
        [(of_kept(names), values[kept]) for names, values in rivals + each],
        sorted({*aside, *(rows[at][0] for at in np.flatnonzero(faulty))}),
    )
    _remark_on_copies(counts, remarks)
    return _with_removals(counts, remarks)
