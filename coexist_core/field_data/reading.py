"""From files to estimates, keeping an account of how each was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from coexist_core.errors import InputError, quoted
from coexist_core.field_data import limits
from coexist_core.field_data.estimates import Estimates, join
from coexist_core.field_data.records import Records, Remarks, listed, read_records
from coexist_core.field_data.roles import ROLES
from coexist_core.field_data.sheets import Sheet, Source, labels_of, open_sheets
from coexist_core.field_data.tables import Choices, Table, find_table

LAYOUTS = {
    "matrix": "A matrix of α",
    "wide": "A wide table, with λ and a column of α for each species",
    "long": "A long table, with one α a row",
    "focal": "One row a focal species, with α within and between species",
    "rates": "Vital rates",
}


@dataclass
class Account:
    """How one sheet was read."""

    sheet: Sheet
    table: Table | None = None
    records: Records | None = None
    remarks: Remarks = field(default_factory=Remarks)
    skipped: bool = False

    @property
    def summary(self) -> str:
        if self.skipped or self.table is None:
            return "Left out."
        what = f"{LAYOUTS[self.table.layout]}. " if self.records else ""
        where = f"{self.sheet.form}; the header is row {self.table.header_row}."
        return " ".join([what + where, *self.remarks.notes])

    @property
    def columns(self) -> str:
        """Each role with its columns."""
        if self.skipped or (table := self.table) is None:
            return ""
        return "; ".join(
            f"{role} = {listed([table.headings[c] or f'#{c + 1}' for c in table.having(role)])}"
            for role in ROLES
            if table.having(role)
        )


@dataclass
class Reading:
    """All that was learnt from the files. With a `problem`, the estimates are not to be used."""

    accounts: list[Account] = field(default_factory=list)
    estimates: Estimates = field(default_factory=Estimates)
    problem: InputError | None = None

    @property
    def warnings(self) -> list[str]:
        own = [warning for account in self.accounts for warning in account.remarks.warnings]
        return own + self.estimates.warnings

    def __str__(self) -> str:
        lines = []
        for account in self.accounts:
            example = self.estimates.examples.get(account.sheet.label, "")
            lines.append(f"{account.sheet.label}: {account.summary}")
            lines += [f"  {text}" for text in (account.columns, example) if text]
        return "\n".join(lines)


def _read_sheet(account: Account, choices: Choices) -> None:
    sheet = account.sheet
    if sheet.optional and {sheet.label, sheet.title} & set(choices.skip):
        account.skipped = True
        return
    if sheet.doubt and not choices.encoding:
        account.remarks.warnings.append(sheet.doubt)
    try:
        account.table = find_table(sheet, choices)
        account.records = read_records(account.table, choices.decimal, account.remarks)
    except InputError as problem:
        table = account.table
        holds_nothing = table is None or set(table.roles) <= {"ignore", "focal"}
        if not (sheet.optional and holds_nothing):
            raise
        account.remarks.warnings.append(f"A sheet was left out. {problem}")


def _check_choices(accounts: list[Account], choices: Choices) -> None:
    """A correction that applies to nothing is a slip that would otherwise go unseen."""
    tables = [account.table for account in accounts if account.table]
    for key in set(choices.columns).difference(*(table.corrected for table in tables)):
        headings = listed([quoted(h) for table in tables for h in table.headings if h])
        raise InputError(f"There is no column {quoted(key)}. The headings are {headings}.")
    sheets = [account.sheet for account in accounts if account.sheet.optional]
    for name in set(choices.skip).difference(*((sheet.label, sheet.title) for sheet in sheets)):
        raise InputError(f"There is no sheet {quoted(name)} to leave out.")


def read(sources: Sequence[Source], choices: Choices) -> Reading:
    """Never raises for a fault in the files, so that the user can see how far it got."""
    reading, problems = Reading(), []
    if not 0 < len(sources) <= limits.MOST_FILES:
        reading.problem = InputError(f"Give one file or two, not {len(sources)}.")
        return reading
    for label, source in zip(labels_of(sources), sources, strict=True):
        try:
            reading.accounts += map(Account, open_sheets(label, source.content, choices.encoding))
        except InputError as problem:
            problems.append(problem)
    for account in reading.accounts:
        try:
            _read_sheet(account, choices)
        except InputError as problem:
            problems.append(problem)
    if not problems:
        try:
            _check_choices(reading.accounts, choices)
            join(
                [a.records for a in reading.accounts if a.records], choices.swap, reading.estimates
            )
        except InputError as problem:
            problems.append(problem)
    reading.problem = next(iter(problems), None)
    return reading
