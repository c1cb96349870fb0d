"""Text that can be cut up and reworded, while each character keeps its place in what was typed."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from coexist_core.custom.language.mistakes import Span


@dataclass(frozen=True)
class Source:
    text: str = ""
    places: tuple[Span, ...] = ()
    """For each character, the part of the typed text that it stands for."""

    @classmethod
    def of(cls, typed: str) -> "Source":
        return cls(typed, tuple((at, at + 1) for at in range(len(typed))))

    def __bool__(self) -> bool:
        return bool(self.text)

    def __getitem__(self, part: slice) -> "Source":
        return Source(self.text[part], self.places[part])

    def __add__(self, more: "Source | str") -> "Source":
        if isinstance(more, str):
            more = self[-1:].reworded(more)
        return Source(self.text + more.text, self.places + more.places)

    @property
    def span(self) -> Span:
        return (min(self.places)[0], max(end for _, end in self.places)) if self else (0, 0)

    def reworded(self, text: str) -> "Source":
        """Other words in the same place."""
        return self if text == self.text else Source(text, (self.span,) * len(text))

    def strip(self) -> "Source":
        return self[len(self.text) - len(self.text.lstrip()) : len(self.text.rstrip())]

    def group(self, found: re.Match[str], number: int = 0) -> "Source":
        return self[slice(*found.span(number))]

    def match(self, pattern: str) -> list["Source"]:
        """The pattern's groups, if it matches the whole text."""
        found = re.fullmatch(pattern, self.text, re.DOTALL)
        return [self.group(found, i + 1).strip() for i in range(found.re.groups)] if found else []

    def sub(self, pattern: str, new: "str | Callable[[re.Match[str]], Source | str]") -> "Source":
        """As `re.sub`."""
        done, end = Source(), 0
        for found in re.finditer(pattern, self.text):
            words = found.expand(new) if isinstance(new, str) else new(found)
            done += self[end : found.start()]
            done += self.group(found).reworded(words) if isinstance(words, str) else words
            end = found.end()
        return done + self[end:]
