"""A fault in typed text, with its place, and the limits on such text."""

from collections.abc import Sequence
from typing import Final

from coexist_core.errors import InputError

MOST_CHARACTERS: Final = 2000
MOST_BRACKETS: Final = 20
"""Open at once."""
MOST_DEPTH: Final = 100
"""Operations, each on the result of the last."""
MOST_OPERATIONS: Final = 400
MOST_VARIABLES: Final = 6
MOST_PARAMETERS: Final = 60
LONGEST_NAME: Final = 30

NO_TIME: Final = "Time itself cannot appear. For a changing environment, use E1 and E2."

Span = tuple[int, int]
"""Where a part of the text starts and ends, in characters."""


class MistakeError(Exception):
    """`choices` are texts that could replace the span, where it has several readings."""

    def __init__(self, span: Span, advice: str, choices: Sequence[str] = ()) -> None:
        super().__init__(advice)
        self.span, self.advice, self.choices = span, advice, tuple(choices)

    def within(self, text: str) -> InputError:
        start, end = self.span
        line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
        error = InputError(f"eq, line {line}, character {column}: {self.advice}", "eq")
        error.place = {
            "text": text,
            "start": start,
            "end": end,
            "advice": f"Line {line}: {self.advice}",
            "choices": self.choices,
        }
        return error


def question(span: Span, *readings: str) -> MistakeError:
    return MistakeError(span, f"Do you mean {' or '.join(readings)}? Write it that way.", readings)
