"""A column of times that are not plain numbers: dates, or the likes of "day 3"."""

import re
from datetime import datetime, timedelta

import numpy as np

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading.cells import Row
from coexist_core.field_data.reading.questions import Answer, Question
from coexist_core.field_data.reading.tables import Table
from coexist_core.numerics.arrays import Floats

_EITHER_WAY = {"day-first": ("%d %m %Y", "%d %m %y"), "month-first": ("%m %d %Y", "%m %d %y")}
_ONE_WAY = ("%Y %m %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y")
_CLOCK = re.compile(r"(?i)[ T]+([0-9]{1,2}):([0-9]{2})(?::([0-9.]+))? ?(am|pm|z)?$")
_NUMBERED = re.compile(
    r"(?i)(?:(t|d|day|week|hour|gen) ?)?([0-9]+)(?: ?(d|days?|h|hours?|weeks?))?"
)


def _day(text: str, forms: tuple[str, ...]) -> float:
    """NaN if it is no date in these forms."""
    clock, hours = _CLOCK.search(text), 0.0
    if clock:
        half = (clock[4] or "").lower()
        hour = int(clock[1]) % 12 + 12 * (half == "pm") if "m" in half else int(clock[1])
        text, hours = text[: clock.start()], hour + int(clock[2]) / 60
    for form in forms:
        try:
            date = datetime.strptime(re.sub(r"[-/., ]+", " ", text), form)
        except ValueError:
            continue
        return (date - datetime.min) / timedelta(days=1) + hours / 24
    return np.nan


def written_times(table: Table, rows: list[Row], order: str | None) -> tuple[Floats, bool]:
    """Each row's time, and whether those are dates, which are counted in days."""
    (column,) = table.having("time")
    texts = list(dict.fromkeys(cells[column] for _, cells in rows))
    numbered = [found for text in texts if (found := _NUMBERED.fullmatch(text))]
    units = {(found[1] or found[3] or "").lower()[:1] for found in numbered}
    if len(numbered) == len(texts) and len(units) == 1:
        values = {found[0]: float(found[2]) for found in numbered}
        return np.array([values[cells[column]] for _, cells in rows]), False
    ways = [
        np.array([_day(text, (*_ONE_WAY, *forms)) for text in texts])
        for name, forms in _EITHER_WAY.items()
        if order in (None, name)
    ]
    days, *others = sorted(ways, key=lambda each: np.isnan(each).sum())
    for text in (text for text, day in zip(texts, days, strict=True) if np.isnan(day)):
        row = next(number for number, cells in rows if cells[column] == text)
        raise InputError(
            f"{table.place(row, column)}: {quoted(text)} is no time like the others. Write a "
            "number in every row, or a date with its year, as in 2026-03-05."
        )
    if others and not np.isnan(others[0]).any() and (others[0] != days).any():
        example = quoted(texts[int((others[0] != days).argmax())])
        answers = [
            Answer("The day", choice=("dates", "day-first")),
            Answer("The month", choice=("dates", "month-first")),
        ]
        raise Question(table, f"In the date {example}, what comes first?", answers)
    values = dict(zip(texts, days.tolist(), strict=True))
    return np.array([values[cells[column]] for _, cells in rows]), True
