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
MOST_VARIABLES: Final = 8
MOST_PARAMETERS: Final = 60
LONGEST_NAME: Final = 30

CONDITIONS: Final = "Write a condition as ifelse(t < 5, then, otherwise)."

Span = tuple[int, int]
"""Where a part of the text starts and ends, in characters."""


class MistakeError(Exception):
    """`choices` are texts that could replace the span, where it has several readings.

    `additions` are lines that would settle it as well, if one were put at the end of the text.
    """

    def __init__(
        self, span: Span, advice: str, choices: Sequence[str] = (), additions: Sequence[str] = ()
    ) -> None:
        super().__init__(advice)
        self.span, self.advice = span, advice
        self.choices, self.additions = tuple(choices), tuple(additions)

    def within(self, text: str) -> InputError:
        start, end = self.span
        line, column = text.count("\n", 0, start) + 1, start - text.rfind("\n", 0, start)
        # Away from the page there are no buttons to show the other answers.
        unsaid = [each for each in self.additions if each not in self.advice]
        advice = self.advice + "".join(f" To keep it as it is, add {each}." for each in unsaid)
        error = InputError(f"eq, line {line}, character {column}: {advice}", "eq")
        error.place = {
            "text": text,
            "start": start,
            "end": end,
            "advice": f"Line {line}: {self.advice}",
            "choices": self.choices,
            "additions": self.additions,
        }
        return error


def question(span: Span, *readings: str) -> MistakeError:
    return MistakeError(span, f"Do you mean {' or '.join(readings)}? Write it that way.", readings)


class Brackets:
    """The brackets that are open, as a text is gone through."""

    def __init__(self) -> None:
        self.opened: list[tuple[str, Span]] = []

    def meet(self, sign: str, span: Span) -> None:
        if sign in ("(", "[", "{"):
            self.opened.append((sign, span))
            if len(self.opened) > MOST_BRACKETS:
                raise MistakeError(span, f"Brackets may be {MOST_BRACKETS} deep.")
        elif sign in (")", "]", "}") and (
            not self.opened or self.opened.pop()[0] + sign not in "()[]{}"
        ):
            advice = f"This {sign} closes no bracket of its kind. Take it out, or open one."
            raise MistakeError(span, advice)

    def finish(self) -> None:
        if self.opened:
            sign, span = self.opened[-1]
            closing = ")]}"["([{".index(sign)]
            raise MistakeError(span, f"This {sign} is never closed. Add {closing}.")
