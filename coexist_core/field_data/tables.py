"""Where a sheet's header is, and what each of its columns holds."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

from coexist_core.errors import InputError, quoted, unknown
from coexist_core.field_data.cells import as_name, is_missing, is_number, name_key
from coexist_core.field_data.roles import NUMERIC, REPEATABLE, ROLES, role_named, species_keys
from coexist_core.field_data.sheets import Row, Sheet

_HEADER_WITHIN = 30
_SAMPLE = 250


@dataclass(frozen=True)
class Choices:
    """The user's corrections to the way in which the files are read."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """Roles by heading, or by position as "#3". Either may follow a file's name and a colon."""
    swap: bool = False
    """Read each α as the effect of the focal species on the competitor."""
    decimal: str | None = None
    """"point" or "comma", for numbers such as 1,250 that could have either."""
    encoding: str | None = None
    """The code page of files that are not Unicode."""
    skip: Collection[str] = ()
    """The worksheets to leave out."""

    def __post_init__(self) -> None:
        for role in self.columns.values():
            if role not in ROLES:
                raise unknown("role", role, ROLES)
        if self.decimal not in (None, "point", "comma"):
            raise unknown("decimal mark", str(self.decimal), ("point", "comma"))


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int
    headings: list[str]
    rows: list[Row]
    """Those under the header, as they came: some may be too short or too long."""
    roles: list[str]
    shifted: bool
    """Whether the header had no cell over the row names, as R writes it."""
    corrected: frozenset[str]
    """The keys of `Choices.columns` that applied here."""

    @cached_property
    def heading_keys(self) -> set[str]:
        return _keys(self.headings)

    def having(self, *roles: str) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    def column_name(self, column: int) -> str:
        heading = self.headings[column]
        return f"column {column + 1}" + (f" ({quoted(heading)})" if heading else "")

    def place(self, row: int, column: int) -> str:
        return f"{self.sheet.label}, row {row}, {self.column_name(column)}"

    @cached_property
    def layout(self) -> str:
        """matrix, wide, long, focal or rates."""
        if self.having("effect"):
            return "wide" if self.having("lambda") else "matrix"
        if self.having("alpha", "alpha_ij"):
            return "long" if self.having("competitor") else "focal"
        return "rates"


def _column(rows: Iterable[Row], column: int) -> list[str]:
    return [cells[column] if column < len(cells) else "" for _, cells in rows]


def _keys(cells: Iterable[str]) -> set[str]:
    return {name_key(cell) for cell in set(cells) if cell}


def holds_numbers(rows: Sequence[Row], column: int) -> bool:
    given = [cell for cell in _column(rows[:20], column) if not is_missing(cell)]
    return bool(given) and 2 * sum(map(is_number, given)) >= len(given)


def _holds_words(rows: Sequence[Row], column: int) -> bool:
    return not (all(map(is_missing, _column(rows[:20], column))) or holds_numbers(rows, column))


def _names_a_rate(heading: str) -> bool:
    named = role_named(heading)
    return named is not None and named[0] in NUMERIC


def _header_index(rows: list[Row]) -> int:
    """The row that looks most like headings: known words and species, over numbers."""
    top = [cells[:40] for _, cells in rows[: _HEADER_WITHIN + 1]]
    numbers = [[is_number(cell) for cell in cells] for cells in top]
    # The last row in which each name stands: in the first column, or as a word in any other.
    last = {
        name_key(cell): index
        for index, (_, cells) in enumerate(rows[:_SAMPLE])
        for column, cell in enumerate(cells[: 40 if index < len(top) else 1])
        if cell and not (column and numbers[index][column])
    }

    def merit(index: int) -> int:
        names = {name for name, row in last.items() if row > index}
        given = [cell for cell in top[index] if cell]
        listed = list(compress(top[index], numbers[index]))
        # Species may have numbers for names. The header then lists those of the first column.
        numbered = not numbers[index][0] and len(_keys(listed) & names) == len(listed) > 1
        score = 2 * len({named[0] for cell in given if (named := role_named(cell))})
        score += (3 if numbered else -2) * len(listed)
        for column, cell in enumerate(top[index]):
            over = any(any(row[column : column + 1]) for row in numbers[index + 1 : index + 6])
            if over and not numbers[index][column] and not is_missing(cell):
                score += 3 if name_key(cell) in names else 1
        return score if len(given) > 1 or any(map(_names_a_rate, given)) else -100

    return max(range(min(len(rows), _HEADER_WITHIN)), key=merit)


def _width(cells: list[str]) -> int:
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell), 0)


def _lacks_corner(header: list[str], rows: list[Row], ragged: bool) -> bool:
    """Whether the header is one cell short because the row names have no heading.

    A worksheet is `ragged`: its rows end at their last value, so their lengths say little.
    """
    rows = [row for row in rows[:_SAMPLE] if _width(row[1]) > 1]
    first = _column(rows, 0)
    if not header[0] or not rows or len(set(first)) < len(first):
        return False
    if max(_width(cells) for _, cells in rows) != _width(header) + 1:
        return False
    words = [_holds_words(rows, column) for column in range(min(40, _width(header) + 1))]
    names = _keys(first).union(*(_keys(_column(rows, c)) for c, held in enumerate(words) if held))

    def fit(shift: int) -> int:
        """The headings that are then over the kind of cell that they call for."""
        count = 0
        for heading, held in zip(header[: len(words) - 1], words[shift:], strict=False):
            if names.intersection(species_keys(name_key(heading))) or _names_a_rate(heading):
                count += not held
            elif role_named(heading):
                count += held
        return count

    if fit(1) != fit(0):
        return fit(1) > fit(0)
    row_names = words[0] or all(map(str.isdecimal, first))
    return row_names and not ragged and all(len(cells) > len(header) for _, cells in rows)


def _corrections(sheet: Sheet, headings: list[str], choices: Choices) -> dict[int, str]:
    """The key of `choices.columns` that applies to each corrected column."""
    found, keys = {}, [name_key(heading) for heading in headings]
    for key in choices.columns:
        name = key.removeprefix(f"{sheet.label}:").removeprefix(f"{sheet.title}:").strip()
        wanted = name_key(name)
        exactly = [i for i, heading in enumerate(headings) if name in (heading, f"#{i + 1}")]
        for column in exactly or [i for i, each in enumerate(keys) if each == wanted]:
            found[column] = key
    return found


def _species_columns(headings: list[str], names: Iterable[str]) -> list[int]:
    """The columns whose headings are among these names."""
    spelt = {as_name(name) for name in set(names)}
    keys, taken = _keys(spelt), _keys(spelt.intersection(headings))
    return [
        column
        for column, heading in enumerate(headings)
        if heading
        and keys.intersection(species_keys(name_key(heading)))
        # Beside a species S, a column s is survival.
        and (heading in spelt or not (role_named(heading) and name_key(heading) in taken))
    ]


def _focal_column(headings: list[str], rows: list[Row], free: list[int]) -> int | None:
    """The column whose cells name the most other columns, if any does."""
    keys = {key for heading in headings if heading for key in species_keys(name_key(heading))}
    named = [c for c in free if not holds_numbers(rows, c) or c == 0 or role_named(headings[c])]

    def matches(column: int) -> int:
        cells = _column(rows[:_SAMPLE], column)
        found = _keys(cells) & keys - {name_key(headings[column])}
        # Species G and S must not make a matrix of a table with columns g and s.
        return 0 if headings[column] and all(map(_names_a_rate, found)) else len(found)

    return max((c for c in named[:20] if matches(c)), key=matches, default=None)


def _repeats(rows: list[Row], columns: list[int]) -> int:
    keys = Counter(zip(*(_column(rows, column) for column in columns), strict=True))
    return len(rows) - len(keys) if columns else 0


def _roles(headings: list[str], rows: list[Row], fixed: dict[int, str]) -> list[str]:
    """Where two columns have an equal claim to one role, both get it, and reading stops there."""
    roles = dict(fixed)

    def free() -> list[int]:
        return [column for column in range(len(headings)) if column not in roles]

    def holders(*wanted: str) -> list[int]:
        return [column for column, role in roles.items() if role in wanted]

    def claims(role: str) -> dict[int, int]:
        named = ((column, role_named(headings[column])) for column in free())
        return {column: name[1] for column, name in named if name and name[0] == role}

    def give(role: str, vaguest: int = 9) -> None:
        ranks = claims(role)
        if role in REPEATABLE or not holders(role):
            best = min([vaguest, *ranks.values()])
            roles.update({column: role for column, rank in ranks.items() if rank == best})

    long = holders("competitor") or any(_holds_words(rows, c) for c in claims("competitor"))
    if not long:
        if not holders("focal") and (found := _focal_column(headings, rows, free())) is not None:
            roles[found] = "focal"
        give("focal")
        names = {name for column in holders("focal") for name in _column(rows, column)}
        species = [column for column in _species_columns(headings, names) if column not in roles]
        if names <= set(headings) or not all(_names_a_rate(headings[c]) for c in species):
            roles.update(dict.fromkeys(species, "effect"))
    for role in ("focal", "competitor", "lambda", "germination", "survival", "alpha_ii"):
        give(role)
    give("treatment", vaguest=0)
    if not holders("effect", "alpha"):
        give("alpha_ij")
    if not holders("effect", "alpha_ij"):
        give("alpha", vaguest=9 if long else 0)
    if not holders("focal"):
        words = [c for c in free() if _holds_words(rows, c)]
        roles.update(dict.fromkeys(words if len(words) == 1 else (), "focal"))
    # A column such as "site" or "group" is a treatment only if it tells repeated rows apart.
    for column in claims("treatment"):
        keys = holders("focal", "competitor", "treatment")
        if _repeats(rows, [*keys, column]) < _repeats(rows, keys):
            roles[column] = "treatment"
    return [roles.get(column, "ignore") for column in range(len(headings))]


def find_table(sheet: Sheet, choices: Choices) -> Table:
    index = _header_index(sheet.rows)
    (number, header), rows = sheet.rows[index], sheet.rows[index + 1 :]
    if not rows:
        raise InputError(f"{sheet.label} has no rows under its header, which is row {number}.")
    shifted = _lacks_corner(header, rows, ragged=not sheet.separator)
    headings = [""] * shifted + [as_name(cell) for cell in header]
    used = max(_width(headings), *(_width(cells) for _, cells in rows))
    if not sheet.separator:  # A worksheet's rows end at their last value.
        headings += [""] * (used - len(headings))
    headings = headings[:used]
    corrections = _corrections(sheet, headings, choices)
    fixed = {column: choices.columns[key] for column, key in corrections.items()}
    roles = _roles(headings, rows, fixed)
    return Table(sheet, number, headings, rows, roles, shifted, frozenset(corrections.values()))
