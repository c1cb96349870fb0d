"""A question about the files, with the answers that it may have."""

import shlex
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading.cells import listed
from coexist_core.field_data.reading.tables import Table

_MOST_SPELT_OUT, _FEW_COLUMNS = 8, 5
_FIRST_ROWS, _FIRST_COLUMNS, _LONGEST_CELL = 3, 12, 20


class Answer(NamedTuple):
    label: str
    roles: Mapping[int, str] = {}
    """What it makes of the table's columns."""
    choice: tuple[str, str] | None = None
    """Or the field of `Choices` that it sets, and to what."""


class Question(InputError):  # noqa: N818 (it reports no error)
    """The page shows `asked` over the table's first rows, with a button for each answer.

    As a message it gives each answer's keyword. `with_flags` is the same for the command.
    """

    def __init__(
        self, table: Table, asked: str, answers: Sequence[Answer], advice: str = ""
    ) -> None:
        super().__init__(asked, "columns")
        self.table, self.asked, self.answers, self.advice = table, asked, answers, advice
        self.alike = [table]
        """The tables with the very same headings, for all of which an answer holds."""
        self.among_others = False
        """Whether another table has such a heading too, so that an answer must name its file."""

    @property
    def about(self) -> set[int]:
        return {column for answer in self.answers for column in answer.roles}

    @property
    def shown(self) -> list[int]:
        """The columns to show. Of many, those in question and then those in use."""
        about, roles = self.about, self.table.roles
        ranked = sorted(
            range(self.table.width), key=lambda c: (c not in about, roles[c] == "ignore")
        )
        few = len(ranked) <= _FEW_COLUMNS
        return sorted(ranked) if few else ranked[: max(_FIRST_COLUMNS, len(about))]

    def first_rows(self, count: int) -> list[list[str]]:
        """The headings, and then so many rows."""
        rows, shown = (
            [self.table.headings, *(row for _, row in self.table.rows[:count])],
            self.shown,
        )
        return [[cells[c] if c < len(cells) else "" for c in shown] for cells in rows]

    def _columns(self, answer: Answer) -> dict[str, str]:
        headings = self.table.headings
        file = f"{self.table.sheet.label}:" if self.among_others else ""

        def name(column: int) -> str:
            heading = headings[column]
            return heading if heading and headings.count(heading) == 1 else f"#{column + 1}"

        return {file + name(column): role for column, role in answer.roles.items()}

    def _flags(self, answer: Answer) -> str:
        if answer.choice:
            return f"--{answer.choice[0]} {shlex.quote(answer.choice[1])}"
        roles = self._columns(answer).items()
        return " ".join(f"--column {shlex.quote(f'{name}={role}')}" for name, role in roles)

    def _keywords(self, answer: Answer) -> str:
        if answer.choice:
            return "{}={!r}".format(*answer.choice)
        return f"columns={self._columns(answer)!r}"

    def _spelt_out(self, way: Callable[[Answer], str]) -> str:
        table = self.table
        first = [
            " | ".join(quoted(cell, _LONGEST_CELL)[1:-1] for cell in cells)
            for cells in self.first_rows(_FIRST_ROWS)
        ]
        answers = [f"{answer.label}: {way(answer)}" for answer in self.answers[:_MOST_SPELT_OUT]]
        if rest := [answer.label for answer in self.answers[_MOST_SPELT_OUT:]]:
            answers.append(f"Or likewise: {listed(rest)}")
        parts = [f"{table.sheet.label}: {self.asked}", *answers], ["Its first rows are:", *first]
        return "\n".join([*("\n  ".join(part) for part in parts), self.advice]).strip()

    def __str__(self) -> str:
        return self._spelt_out(self._keywords)

    @property
    def with_flags(self) -> str:
        return self._spelt_out(self._flags)


def which_column(table: Table, role: str, columns: Iterable[int]) -> list[Answer]:
    return [Answer(table.heading(column), {column: role}) for column in columns]
