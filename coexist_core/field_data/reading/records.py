"""A table's rows as named, checked values, with a remark on everything that is left out."""

from dataclasses import dataclass
from functools import partial

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import (
    Row,
    as_name,
    is_missing,
    is_number,
    listed,
    name_key,
    rows_named,
    treatment_key,
)
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.columns import holds_numbers
from coexist_core.field_data.reading.numbers import Remarks, read_numbers
from coexist_core.field_data.reading.roles import ALPHAS, NAMING, NUMERIC, role_named
from coexist_core.field_data.reading.tables import Table, check_length
from coexist_core.field_data.reading.unclear import (
    ask_for,
    ask_for_estimates,
    check_rivals,
    wrong_roles,
)
from coexist_core.field_data.reading.values import Value, drawn_values, single_values

_SUMMARIES = {"total", "totals", "grand total", "sum", "mean", "average", "median"}


@dataclass(frozen=True)
class Records:
    """A record is a row, or all the rows that are draws of the same estimates."""

    table: Table
    count: int
    names: dict[int, list[tuple[str, str]]]
    """Each column of names, as keys and spellings."""
    values: dict[int, list[Value]]
    """Each column of estimates."""
    disputes: list[str]
    """For each record, as in `Reading.disputes`. Empty if there is no such column."""

    def named(self, role: str) -> list[tuple[str, str]]:
        """Empty if no column has that role."""
        return next((self.names[column] for column in self.table.having(role)), [])


def _check_roles(table: Table) -> None:
    check_rivals(table)
    strangers = [
        table.column_name(c) for c in table.having("term") if table.headings[c] not in table.terms
    ]
    if strangers:
        problem = f"{listed(strangers)} names no parameter. Call it the likes of “lambda1” or “a12”"
    elif table.layout == "parameter" and not (table.having("value") and table.terms):
        problem = (
            "one column must name the parameters, as in “lambda” and “alpha_Poa”, and one hold "
            "their values. Call them “parameter” and “estimate”, or give them those roles"
        )
    elif table.terms:
        if table.having("focal") or all(term.focal for term in table.terms.values()):
            return
        problem = "nothing says whose parameters these are. Add a column “species”"
    elif not table.having("focal"):
        problem = (
            "no column names the focal species. Call it “species”, or give it that role. A matrix "
            "with no row names needs one row for each heading"
        )
        raise ask_for(table, "focal", problem)
    elif not table.having(*NUMERIC):
        problem = (
            "no column holds λ, α, g or s. In a matrix, the headings must be the species of the "
            "rows; otherwise name the columns “lambda”, “alpha”, “g” and “s”, or give them roles"
        )
        raise ask_for_estimates(table, problem)
    elif table.having("competitor") and not table.having("alpha", "alpha_ij", "invasion"):
        problem = "there is a column of competitors, but none of α. Give one that role"
        raise ask_for(table, "alpha", problem)
    elif table.having("interference") and not table.having("competitor"):
        problem = "there is a column of interference, but none of competitors. Give one that role"
    elif table.having("alpha") and not table.having("competitor", "alpha_ii", "K"):
        problem = "there is a column of α, but none of competitors. Give one that role"
        raise ask_for(table, "competitor", problem)
    elif sum(bool(table.having(role)) for role in ALPHAS if role != "alpha_ii") > 1:
        problem = "α between species is given in two ways. Set one of them to “Not used”"
    else:
        return
    raise wrong_roles(table, problem)


def is_aside(table: Table, index: int, naming: int | None, numeric: list[int]) -> bool:
    """Whether a row is units, a footnote, the header again, or a sum."""
    cells = table.rows[index][1]
    name = cells[naming] if naming is not None and naming < len(cells) else ""
    given = [cells[column] for column in numeric if column < len(cells) and cells[column]]
    if any(map(is_number, given)):
        first = next(filter(None, cells)).casefold().rstrip(":")
        return first in _SUMMARIES and first not in table.heading_keys
    if naming is None or not name or name == table.headings[naming]:
        return True
    if sum(map(bool, cells)) == 1:
        return name_key(name) not in table.heading_keys
    return index == 0 and len(given) > 1 and not any(map(is_missing, given))


def _data_rows(table: Table, remarks: Remarks) -> list[Row]:
    label, width, numeric = table.sheet.label, len(table.headings), table.having(*NUMERIC)
    naming = next(iter(table.having("focal") or table.having("parameter")), None)
    needed = max(column for column, role in enumerate(table.roles) if role != "ignore") + 1
    # Draws come by the hundred thousand, so the plainest rows are let through at a glance.
    last, starts = numeric[-1], {cells[0] for _, cells in table.rows}
    plain = {text for text in starts if text and text.casefold().rstrip(":") not in _SUMMARIES}
    rows, aside = [], []
    for index, row in enumerate(table.rows):
        number, cells = row
        if (
            len(cells) == width
            and index
            and cells[0] in plain
            and cells[last][-1:].isdigit()
            and cells[last] != table.headings[last]
        ):
            rows.append(row)
        elif is_aside(table, index, naming, numeric):
            aside.append(f"row {number} ({quoted(next(filter(None, cells)), 24)})")
        else:
            check_length(table.sheet, row, needed, width)
            rows.append((number, cells + [""] * (width - len(cells))))
    if aside:
        remarks.warnings.append(f"{label}: left out as holding no estimates: {listed(aside)}.")
    for column in table.having("parameter"):
        others = [
            t
            for t in dict.fromkeys(cells[column] for _, cells in rows)
            if as_name(t) not in table.terms
        ]
        if others:
            names = listed([quoted(text, 24) for text in others])
            remarks.warnings.append(f"{label}: left out as not being λ, r, α, g or s: {names}.")
            unwanted = set(others)
            rows = [row for row in rows if row[1][column] not in unwanted]
    if not rows:
        raise InputError(f"{label} has no estimates under its header, row {table.header_row}.")
    return rows


def names_in(table: Table, rows: list[Row], column: int) -> dict[str, tuple[str, str]]:
    """The key and spelling of each text in a column."""
    role = table.roles[column]
    what = "species" if role in ("focal", "competitor") else role
    # A table of rates may cover a whole flora, of which only some species have an α.
    most = {"species": limits.MOST_SPECIES * (table.layout != "rates"), "parameter": 0}.get(
        what, limits.MOST_TREATMENTS
    )
    optional = table.counted or (table.layout, role) == ("parameter", "competitor")
    known, keys = {}, set()
    key_of = partial(treatment_key, apart=table.apart) if role == "treatment" else name_key

    def place(text: str) -> str:
        return table.place(next(row for row, cells in rows if cells[column] == text), column)

    for text in dict.fromkeys([cells[column] for _, cells in rows]):
        name = as_name(text).replace(" / ", "/") if role == "year" else as_name(text)
        if name in ("", "NA") and not optional:
            raise InputError(
                f"{place(text)}: the {what} has no name. Every row needs one, so fill in any "
                "merged cells."
            )
        if len(name) > limits.LONGEST_NAME:
            raise InputError(f"{place(text)}: a name has at most {limits.LONGEST_NAME} letters.")
        known[text] = ("", "") if name in ("", "NA") else (key_of(name), name)
        keys.add(known[text][0])
        if 0 < most < len(keys):
            remedy = "Split the table." + (
                " If these are draws, give the column that role." if role == "treatment" else ""
            )
            plural = what if what == "species" else f"{what}s"
            raise limits.too_large(f"{place(text)}: there are more than {most} {plural}", remedy)
    return known


def remark_on_columns(table: Table, remarks: Remarks) -> None:
    above = [str(number) for number, _ in table.sheet.rows if number < table.header_row]
    if above:
        remarks.notes.append(f"Left out above the header: {rows_named(above)}.")
    if table.shifted:
        remarks.notes.append("The header is one cell short, so column 1 holds row names, as in R.")
    if table.supplied:
        remarks.warnings.append(
            f"{table.sheet.label}: {table.supplied[0].lower()}{table.supplied[1:]}"
        )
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


def read_records(table: Table, choices: Choices, remarks: Remarks) -> Records:
    _check_roles(table)
    remark_on_columns(table, remarks)
    rows = _data_rows(table, remarks)
    known = {column: names_in(table, rows, column) for column in table.having(*NAMING)}
    drawn = table.having("draw")
    if not drawn and len(rows) * len(table.having("effect", "term")) > 12 * limits.MOST_PAIRS:
        raise limits.too_many_pairs()
    numbers = read_numbers(table, rows, choices.decimal, remarks)
    if drawn:
        keys = {c: [names[cells[c]][0] for _, cells in rows] for c, names in known.items()}
        first, values = drawn_values(table, rows, numbers, keys, remarks)
        rows = [rows[index] for index in first]
    else:
        values = single_values(table, rows, numbers, choices.level, remarks)
    names = {c: [each[cells[c]] for _, cells in rows] for c, each in known.items()}
    disputes = [cells[c] for c in table.having("dispute") for _, cells in rows]
    return Records(table, len(rows), names, values, disputes)
