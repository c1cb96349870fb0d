"""From files to estimates, keeping an account of how each was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.families import RICKER
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import column_of, listed, name_key
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.counts import Counts, check_shape, read_counts
from coexist_core.field_data.reading.cultures import Cultures, join_cultures
from coexist_core.field_data.reading.equation import Equations, settle_equations
from coexist_core.field_data.reading.estimates import Estimates
from coexist_core.field_data.reading.joining import join
from coexist_core.field_data.reading.limits import Allowance, Limits
from coexist_core.field_data.reading.numbers import Remarks
from coexist_core.field_data.reading.questions import Question
from coexist_core.field_data.reading.records import Records, read_records
from coexist_core.field_data.reading.roles import GROUPING, NUMERIC, ROLES
from coexist_core.field_data.reading.series import Track, read_series
from coexist_core.field_data.reading.sheets import Sheet, Source, labels_of, open_sheets
from coexist_core.field_data.reading.tables import Table, find_table
from coexist_core.field_data.reading.treatments import settle_treatments
from coexist_core.field_data.reading.unclear import (
    ask_for_lambda,
    check_growth,
    counts_or_estimates,
    may_be_counts,
    names_counts,
    wrong_roles,
)

LAYOUTS = {
    "matrix": "A matrix of α",
    "wide": "A wide table, with λ and a column of α for each species",
    "long": "A long table, with one α a row",
    "focal": "One row a focal species, with α within and between species",
    "pair": "One pair or draw a row, with a column for each parameter",
    "parameter": "One parameter a row",
    "rates": "Vital rates",
    "invasions": "Growth rates when rare",
    "background": "A raw experiment, with one plant and one kind of competitor a row. The focal "
    "plant is not counted among its neighbours",
    "neighbours": "A raw experiment, with one plant a row and a column for each neighbour. The "
    "focal plant is not counted among its neighbours",
    "surface": "A raw response surface, with one pot a row. Every focal plant in the pot is "
    "counted as a competitor, itself too",
    "series": "Counts over time",
}


@dataclass
class Account:
    """How one sheet was read."""

    sheet: Sheet
    table: Table | None = None
    records: Records | None = None
    counts: Counts | None = None
    tracks: Sequence[Track] = ()
    remarks: Remarks = field(default_factory=Remarks)
    skipped: bool = False

    @property
    def summary(self) -> str:
        if self.skipped or self.table is None:
            return "Left out."
        layout = "invasions" if self.table.has_invasions else self.table.layout
        what = f"{LAYOUTS[layout]}. " if self.records or self.counts or self.tracks else ""
        where = f"{self.sheet.form}; the header is row {self.table.header_row}."
        return " ".join([what + where, *self.remarks.notes])

    @property
    def columns(self) -> str:
        """Each role with its columns."""
        if self.skipped or (table := self.table) is None:
            return ""
        return "; ".join(
            f"{role} = {listed([table.headings[c] or f'#{c + 1}' for c in columns])}"
            for role in ROLES
            if (columns := [c for c in table.having(role) if c < table.width])
        )


@dataclass
class Reading:
    """All that was learnt from the files. With a `problem`, the estimates are not to be used."""

    limits: Limits
    choices: Choices = field(default_factory=Choices)
    accounts: list[Account] = field(default_factory=list)
    estimates: Estimates = field(default_factory=Estimates)
    equations: Equations = field(default_factory=Equations)
    cultures: Cultures = field(default_factory=Cultures)
    problem: InputError | None = None
    left_out: list[str] = field(default_factory=list)
    """Warnings about the parts of files that are no table."""
    disputes: dict[tuple[str, str, str | None], str] = field(default_factory=dict)
    """Of a fit: the pairs to which another equation that fits about as well gives another verdict,
    by their two species and treatment, with a sentence that says so."""

    @property
    def tables(self) -> list[Table]:
        return [account.table for account in self.accounts if account.table]

    def asking(self, question: Question) -> Question:
        """The question, told of the tables that its answers must reach or spare."""
        headings = question.table.headings
        asked = {name_key(headings[column]) for column in question.about}
        question.alike = [table for table in self.tables if table.headings == headings]
        question.among_others = any(
            "" in asked or asked & table.heading_keys
            for table in self.tables
            if table.headings != headings
        )
        return question

    @property
    def is_raw(self) -> bool:
        """Whether there are counts to fit. There are then no estimates yet."""
        return any(table.counted or table.timed for table in self.tables)

    @property
    def is_series(self) -> bool:
        """Whether those are counts over time."""
        return any(table.timed for table in self.tables)

    @property
    def warnings(self) -> list[str]:
        own = [warning for account in self.accounts for warning in account.remarks.warnings]
        return self.left_out + own + self.estimates.warnings

    def __str__(self) -> str:
        lines = []
        for account in self.accounts:
            example = self.estimates.examples.get(account.sheet.label, "")
            lines.append(f"{account.sheet.label}: {account.summary}")
            lines += [f"  {text}" for text in (account.columns, example) if text]
        return "\n".join([*lines, *self.cultures.notes])


def _matrix_order(tables: list[Table]) -> list[str]:
    """The species of these tables of α, if their rows and columns all have them in one order."""
    orders = {
        tuple(dict.fromkeys(map(name_key, names)))
        for table in tables
        for names in (
            *(column_of(table.rows, c) for c in table.having("focal", "competitor")),
            [table.headings[column] for column in table.having("effect")],
        )
        if names
    }
    if len(orders) != 1:
        return []
    return list(dict.fromkeys(column_of(tables[0].rows, tables[0].having("focal")[0])))


def _find_tables(accounts: list[Account], choices: Choices) -> list[InputError]:
    """A table that is unclear by itself is looked at again, with the species of the others."""
    problems = []
    for account in accounts:
        sheet = account.sheet
        account.skipped = sheet.optional and bool({sheet.label, sheet.title} & set(choices.skip))
        if account.skipped:
            continue
        if sheet.doubt and not choices.encoding:
            account.remarks.warnings.append(sheet.doubt)
        try:
            account.table = find_table(sheet, choices, as_series=True)
        except InputError as problem:
            problems += _unless_optional(account, problem)
    _series_only_by_themselves(accounts, choices)
    if choices.kind == "counts":
        _take_as_counts(accounts, choices)
    tables = [account.table for account in accounts if account.table]
    species = {
        table: table.keys_in("focal")
        for table in tables
        if len(tables) > 1 and len(table.having("focal")) == 1
    }
    order = _matrix_order([table for table in species if table.has_alpha])
    for account in accounts:
        if (table := account.table) is None or table.timed:
            continue
        own = species.get(table, set())
        others = set().union(*(keys for each, keys in species.items() if each is not table))
        if others and (len(table.having("focal")) > 1 or len(own) == 1 or own.isdisjoint(others)):
            account.table = find_table(
                account.sheet, choices, others, order, as_counts=table.counted
            )
    found = [account for account in accounts if account.table]
    settled = settle_treatments([account.table for account in found if account.table], choices)
    for account, table in zip(found, settled, strict=True):
        account.table = table
    return problems


def _series_only_by_themselves(accounts: list[Account], choices: Choices) -> None:
    """Beside an experiment or estimates, a table of days is only the weather or a diary."""
    tables = {account.table: account for account in accounts if account.table}
    timed = [table for table in tables if table.timed]
    if timed and any(
        t.counted or t.has_alpha or (t.having("focal") and may_be_counts(t)) for t in tables
    ):
        for table in timed:
            tables[table].table = find_table(table.sheet, choices)


def _take_as_counts(accounts: list[Account], choices: Choices) -> None:
    """The tables whose headings do not say so. Of a workbook's, only the largest and its like."""
    tables = {account.table: account for account in accounts if account.table}
    if any(table.timed for table in tables):
        return
    unclear = [table for table in tables if not table.counted and may_be_counts(table)]
    if not unclear and not any(table.counted for table in tables):
        unclear = [table for table in tables if names_counts(table) or not table.having(*NUMERIC)]
    largest = sorted(unclear, key=lambda table: len(table.rows))[-1:]
    known = [table for table in tables if table.counted] or largest
    for table in unclear:
        if not table.sheet.optional or any(t.headings == table.headings for t in known):
            tables[table].table = find_table(table.sheet, choices, as_counts=True)


def _unless_optional(account: Account, problem: InputError) -> list[InputError]:
    """One of several sheets that holds no estimates is only left out."""
    table = account.table
    holds_nothing = table is None or not (
        table.counted
        or table.timed
        or (table.having(*NUMERIC, "competitor", *GROUPING) and len(table.roles) > 1)
    )
    if not (account.sheet.optional and holds_nothing):
        return [problem]
    why = problem if table is None else f"{table.sheet.label} holds no estimates and no counts."
    account.remarks.warnings.append(f"A sheet was left out. {why}")
    return []


def _check_choices(accounts: list[Account], choices: Choices) -> None:
    """A correction that applies to nothing is a slip that would otherwise go unseen."""
    tables = [account.table for account in accounts if account.table]
    for key in set(choices.columns).difference(*(table.corrected for table in tables)):
        headings = listed([quoted(h) for table in tables for h in table.headings if h])
        raise InputError(f"There is no column {quoted(key)}. The headings are {headings}.")
    sheets = [account.sheet for account in accounts if account.sheet.optional]
    for name in set(choices.skip).difference(*((sheet.label, sheet.title) for sheet in sheets)):
        raise InputError(f"There is no sheet {quoted(name)} to leave out.")


def read_tables(sources: Sequence[Source], choices: Choices, most: Limits) -> Reading:
    """As far as each table's roles."""
    reading, problems, allowance = Reading(most, choices), [], Allowance(most)
    if not 0 < len(sources) <= limits.MOST_FILES:
        reading.problem = InputError(
            f"Give from 1 to {limits.MOST_FILES} files, not {len(sources)}. Tables of one kind "
            "can go in one file, with a column “treatment”."
        )
        return reading
    for label, source in zip(labels_of(sources), sources, strict=True):
        try:
            sheets, left_out = open_sheets(label, source.content, choices.encoding, allowance)
        except InputError as problem:
            problems.append(problem)
        else:
            reading.accounts += map(Account, sheets)
            reading.left_out += left_out
    reading.problem = next(iter(problems + _find_tables(reading.accounts, choices)), None)
    return reading


def _of_another_kind(reading: Reading, choices: Choices) -> list[InputError]:
    if choices.kind == "estimates" and reading.is_series:
        return [InputError("These are counts over time. Fit them with “coexist fit”.")]
    if choices.kind == "estimates" and any(t.counted and not t.chosen for t in reading.tables):
        return [InputError("These are raw counts, and not estimates. Fit them with “coexist fit”.")]
    if choices.kind != "counts" or reading.is_raw:
        return []
    if any(table.has_alpha or table.having("lambda", "growth") for table in reading.tables):
        return [InputError("These are estimates, not raw counts. Judge them with “coexist pairs”.")]
    return [InputError("There are no counts yet. Add a table of them.", "incomplete")]


def _first_to_ask(reading: Reading, choices: Choices, problem: InputError) -> InputError:
    """Before any fault in a table of estimates comes whether it is one."""
    if choices.kind is None and {"model", "decimal"}.isdisjoint(problem.names):
        # Beside counts, a sheet that is left out is not the trouble.
        tables = [t for t in reading.tables if not (reading.is_raw and t.sheet.optional)]
        if unclear := [table for table in tables if not table.counted and may_be_counts(table)]:
            return counts_or_estimates(max(unclear, key=lambda table: len(table.rows)))
    if "incomplete" in problem.names and reading.estimates.tables:
        problem = next(filter(None, map(ask_for_lambda, reading.tables)), problem)
    return reading.asking(problem) if isinstance(problem, Question) else problem


def _read_series(reading: Reading) -> None:
    """Raises `InputError`."""
    count = sum(len(table.rows) * len(table.having("abundance")) for table in reading.tables)
    if count > reading.limits.series:
        what = f"There are more than {reading.limits.series:,} counts over time"
        raise limits.too_large(what, reading.limits.remedy)
    for account in reading.accounts:
        if account.table and account.table.timed:
            account.tracks = read_series(account.table, reading.choices, account.remarks)
        elif account.table:
            problem = wrong_roles(account.table, "the other tables have a time, and this has none")
            for each in _unless_optional(account, problem):
                raise each
    _check_choices(reading.accounts, reading.choices)
    tracks = [track for account in reading.accounts for track in account.tracks]
    reading.cultures = join_cultures(tracks, reading.choices, reading.limits)


def read(
    sources: Sequence[Source], choices: Choices, most: Limits = limits.OWN_COMPUTER
) -> Reading:
    """Never raises for a fault in the files, so that the user can see how far it got."""
    reading = read_tables(sources, choices, most)
    try:
        check_shape([table for table in reading.tables if table.counted], most)
    except InputError as problem:
        return replace(reading, problem=problem)
    problems = [reading.problem] if reading.problem else _of_another_kind(reading, choices)
    if reading.is_series:
        try:
            if problems:
                raise problems[0]
            _read_series(reading)
        except InputError as problem:
            reading.problem = reading.asking(problem) if isinstance(problem, Question) else problem
        return reading
    for account in reading.accounts:
        try:
            if account.table and account.table.counted:
                account.counts = read_counts(account.table, choices, account.remarks)
            elif account.table:
                account.records = read_records(account.table, choices, account.remarks)
        except InputError as problem:
            problems += _unless_optional(account, problem)
    if not problems:
        try:
            _check_choices(reading.accounts, choices)
            if not reading.is_raw:
                tables = [account.records for account in reading.accounts if account.records]
                join(tables, choices, reading.estimates)
                reading.disputes = reading.estimates.disputes
                reading.equations = settle_equations(
                    reading.estimates, choices.model, choices.invasion
                )
                # The other equations take r and λ alike.
                ricker = any(family.code == RICKER for family in reading.equations.used)
                for table in reading.tables * (ricker and "lambda" not in reading.estimates.given):
                    check_growth(table)
        except InputError as problem:
            problems.append(problem)
    if problems and not reading.problem:
        reading.problem = _first_to_ask(reading, choices, problems[0])
    return reading
