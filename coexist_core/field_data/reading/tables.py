"""Where a sheet's header is, and the table under it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading.cells import (
    Row,
    as_name,
    column_of,
    is_missing,
    is_number,
    keys_of,
    name_key,
)
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.columns import SAMPLE, Columns, holds_words
from coexist_core.field_data.reading.raw_columns import RawColumns, count_named
from coexist_core.field_data.reading.roles import (
    ALPHAS,
    OVER_TIME,
    RATES,
    YIELDS,
    is_filler,
    names_a_rate,
    plain_words,
    role_named,
    species_keys,
)
from coexist_core.field_data.reading.series_columns import SeriesColumns
from coexist_core.field_data.reading.sheets import Sheet
from coexist_core.field_data.reading.terms import Term, read_terms

_HEADER_WITHIN = 30


@dataclass(frozen=True, eq=False)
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
    supplied: str
    """What to say of the columns that the file lacks and its form implies. They are the last."""
    added: int = 0
    """How many such columns there are."""
    chosen: frozenset[int] = frozenset()
    """The columns whose role the user gave. Nothing more is asked about them."""
    whose: Mapping[int, str] = field(default_factory=dict)
    """The species that the user named with a column's role, as in neighbour:Poa."""
    apart: frozenset[str] = frozenset()
    """The keys of the treatments whose spellings are different treatments, such as AA and aa."""
    counted: bool = False
    """Whether it holds raw counts, even if no column has a role yet."""
    doubtful: tuple[int, ...] = ()
    """As in `RawColumns`."""
    timed: bool = False
    """Whether it holds counts over time."""

    @cached_property
    def heading_keys(self) -> set[str]:
        return keys_of(self.headings)

    def having(self, *roles: str) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role in roles]

    @property
    def width(self) -> int:
        """The columns that the file itself has."""
        return len(self.headings) - self.added

    def heading(self, column: int) -> str:
        """What to call a column in a question."""
        heading = self.headings[column]
        if self.headings.count(heading) > 1 or not heading:
            return self.column_name(column)
        return quoted(heading)

    def column_name(self, column: int) -> str:
        heading = self.headings[column]
        return f"column {column + 1}" + (f" ({quoted(heading)})" if heading else "")

    def place(self, row: int, column: int) -> str:
        return f"{self.sheet.label}, row {row}, {self.column_name(column)}"

    def brief_place(self, row: int, column: int) -> str:
        return f"{self.sheet.label}, row {row}, column {column + 1}"

    def names_in(self, *roles: str) -> set[str]:
        cells = {cell for c in self.having(*roles) for cell in column_of(self.rows, c)}
        return {as_name(cell) for cell in cells if cell}

    @property
    def background(self) -> list[int]:
        """The column that counts whichever competitor the row names."""
        return [column for column in self.having("density") if column not in self.whose]

    @property
    def by_species(self) -> list[int]:
        """The columns that each count one species."""
        return [c for c in self.having("neighbour", "density") if c not in self.background]

    def keys_in(self, *roles: str) -> set[str]:
        return keys_of(cell for c in self.having(*roles) for cell in column_of(self.rows, c))

    @cached_property
    def terms(self) -> dict[str, Term]:
        """The parameters that the headings name, or the cells of a column, by their text."""
        if self.having("term"):
            own = set() if self.having("competitor") else self.keys_in("focal")
            return read_terms((self.headings[column] for column in self.having("term")), own)
        texts = {as_name(t) for c in self.having("parameter") for t in set(column_of(self.rows, c))}
        species = self.keys_in("focal") if texts else set()
        return read_terms(texts, species)

    @cached_property
    def layout(self) -> str:
        """matrix, wide, long, focal, pair, parameter or rates; or for raw counts background,
        neighbours, surface or series."""
        if self.timed:
            return "series"
        if self.counted:
            pooled = self.having("focal_density", "total_offspring") or self.whose.keys() & set(
                self.having("density")
            )
            return "surface" if pooled else "background" if self.having("density") else "neighbours"
        if self.having("parameter", "value"):
            return "parameter"
        if self.having("term"):
            return "pair"
        if self.having("effect"):
            return "wide" if self.having("lambda", "growth") else "matrix"
        if self.having("alpha", "alpha_ij", "invasion"):
            return "long" if self.having("competitor") else "focal"
        return "rates"

    @property
    def has_invasions(self) -> bool:
        """Whether growth rates when rare stand in place of α."""
        return "invasion" in (*self.roles, *(term.role for term in self.terms.values()))

    @property
    def grouping(self) -> list[int]:
        """The columns that make up a group's name, in its order: the year is last."""
        treatments = sorted(self.having("treatment"), key=lambda c: name_key(self.headings[c]))
        return treatments + self.having("year")

    @cached_property
    def has_alpha(self) -> bool:
        if self.layout in ("pair", "parameter"):
            return any(term.role in ALPHAS for term in self.terms.values())
        return not (self.counted or self.layout in ("rates", "series"))


def _header_index(rows: list[Row]) -> int:
    """The row that looks most like headings: known words and species, over numbers."""
    top = [cells[:40] for _, cells in rows[: _HEADER_WITHIN + 1]]
    numbers = [[is_number(cell) for cell in cells] for cells in top]
    # The last row in which each name stands: in the first column, or as a word in any other.
    last = {
        name_key(cell): index
        for index, (_, cells) in enumerate(rows[:SAMPLE])
        for column, cell in enumerate(cells[: 40 if index < len(top) else 1])
        if cell and not (column and numbers[index][column])
    }

    def merit(index: int) -> int:
        names = {name for name, row in last.items() if row > index}
        given = [cell for cell in top[index] if cell]
        listed = list(compress(top[index], numbers[index]))
        # Species may have numbers for names. The header then lists those of the first column.
        numbered = not numbers[index][0] and len(keys_of(listed) & names) == len(listed) > 1
        score = 2 * len(
            {named[0] for cell in given if (named := role_named(cell) or count_named(cell))}
        )
        score += (3 if numbered else -2) * len(listed)
        for column, cell in enumerate(top[index]):
            over = any(any(row[column : column + 1]) for row in numbers[index + 1 : index + 6])
            if over and not numbers[index][column] and not is_missing(cell):
                score += 3 if name_key(cell) in names else 1
        lone = any(names_a_rate(cell) or is_filler(cell.casefold()) for cell in given)
        lone |= given == ["x"]  # R's write.csv calls a vector so.
        return score if len(given) > 1 or lone else -100

    return max(range(min(len(rows), _HEADER_WITHIN)), key=merit)


def _width(cells: list[str]) -> int:
    return next((len(cells) - i for i, cell in enumerate(reversed(cells)) if cell), 0)


def _lacks_corner(header: list[str], rows: list[Row], ragged: bool) -> bool:
    """Whether the header is one cell short because the row names have no heading.

    A worksheet is `ragged`: its rows end at their last value, so their lengths say little.
    """
    rows = [row for row in rows[:SAMPLE] if _width(row[1]) > 1]
    first = column_of(rows, 0)
    if not header[0] or not rows or len(set(first)) < len(first):
        return False
    if max(_width(cells) for _, cells in rows) != _width(header) + 1:
        return False
    words = [holds_words(rows, column) for column in range(min(40, _width(header) + 1))]
    names = keys_of(first).union(
        *(keys_of(column_of(rows, c)) for c, held in enumerate(words) if held)
    )

    def fit(shift: int) -> int:
        """The headings that are then over the kind of cell that they call for."""
        count = 0
        for heading, held in zip(header[: len(words) - 1], words[shift:], strict=False):
            if names.intersection(species_keys(name_key(heading))) or (
                names_a_rate(heading) or count_named(heading)
            ):
                count += not held
            elif (named := role_named(heading)) and named[0] != "draw":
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


def _under_banners(sheet: Sheet, index: int, headings: list[str]) -> list[str]:
    """Headings that repeat, with the merged cells above them, such as "alone" and "mixed"."""
    above = sheet.rows[index - 1][1] if index else []
    if len(set(headings)) == len(headings) or sum(map(bool, above)) < 2:
        return headings
    banners = (next(filter(None, above[column::-1]), "") for column in range(len(headings)))
    return [as_name(f"{own} {banner}") for own, banner in zip(headings, banners, strict=True)]


def check_length(sheet: Sheet, row: Row, needed: int, width: int) -> None:
    number, cells = row
    if any(cells[width:]):
        advice = f"Look for a stray separator or a decimal comma, up to column {len(cells)}."
    elif len(cells) < needed and sheet.separator:
        advice = "Write NA in each gap, so that every value is under its heading."
    else:
        return
    raise InputError(
        f"{sheet.label}, row {number} has {len(cells)} cells, but the header has {width}. {advice}"
    )


def find_table(
    sheet: Sheet,
    choices: Choices,
    elsewhere: Collection[str] = (),
    order: Sequence[str] = (),
    *,
    as_counts: bool = False,
    as_series: bool = False,
) -> Table:
    """`elsewhere` has the keys of the species that the other tables name, and `order` those of
    a matrix among them. With `as_series`, it may be taken for counts over time."""
    index = _header_index(sheet.rows)
    (number, header), rows = sheet.rows[index], sheet.rows[index + 1 :]
    if all(len(cells) == 1 and is_number(cells[0]) for _, cells in sheet.rows[:SAMPLE]):
        number, header, rows = 0, ["x"], sheet.rows
    if not rows:
        raise InputError(
            f"{sheet.label} has no rows under its header, which is row {number}. Put the values "
            "under their headings."
        )
    shifted = _lacks_corner(header, rows, ragged=not sheet.separator)
    headings = [""] * shifted + [as_name(cell) for cell in header]
    used = _width(headings)
    used = max([used, *(_width(cells) for _, cells in rows if len(cells) > used)])
    if not sheet.separator:  # A worksheet's rows end at their last value.
        headings += [""] * (used - len(headings))
    headings = headings[:used]
    corrections = _corrections(sheet, headings, choices)
    given = {column: choices.columns[key].partition(":") for column, key in corrections.items()}
    fixed = {column: role for column, (role, _, _) in given.items()}
    whose = {column: as_name(species) for column, (_, _, species) in given.items() if species}
    titled = headings
    if [heading.lower() for heading in headings if heading] == [
        "x"
    ]:  # R's write.csv calls a vector so.
        words = {word: role_named(word) for word in plain_words(sheet.title)}
        rates = [word for word, role in words.items() if role and role[0] in RATES and not role[1]]
        titled = [heading and rates[0] for heading in headings] if len(rates) == 1 else headings
    raw = RawColumns(titled, rows, fixed, elsewhere, sheet.title)
    over_time = not set(OVER_TIME).isdisjoint(fixed.values())
    counted = None if over_time else raw.assign_raw(wanted=as_counts)
    series = SeriesColumns(_under_banners(sheet, index, titled), rows, fixed, (), sheet.title)
    timed = series.assign_series() if over_time or (as_series and not counted) else None
    columns = raw if counted else Columns(titled, rows, fixed, elsewhere, sheet.title)
    roles = counted or timed or columns.assign()
    headings, implied = (series.headings, []) if timed else (headings, [*columns.implied(order)])
    for role, cells, _ in implied:
        width = len(headings)
        for row in rows:
            check_length(sheet, row, width, width)
        rows = [
            (row, [*given[:width], *[""] * (width - len(given)), cell])
            for (row, given), cell in zip(rows, cells, strict=True)
        ]
        headings, roles = [*headings, ""], [*roles, role]
    named = any(roles[column] in YIELDS for column in whose)
    return Table(
        sheet,
        number,
        headings,
        rows,
        roles,
        shifted,
        frozenset(corrections.values()),
        "" if named else " ".join(said for *_, said in implied),
        added=len(implied),
        chosen=frozenset(fixed),
        whose=whose,
        counted=bool(counted),
        doubtful=tuple(raw.doubtful) if counted else (),
        timed=bool(timed),
    )
