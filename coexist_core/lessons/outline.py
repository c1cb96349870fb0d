"""A Markdown file cut up at its headings, with line numbers for the faults."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches

from markdown_it import MarkdownIt

from coexist_core.errors import InputError, unknown

Line = tuple[int, str]
"""A line's number, from 1, and its text."""

_SETTING = re.compile(r"\s*([A-Za-z]+)\s*:(?!//)(.*)")
_BARE_HEADING = re.compile(r"#{1,3}[^\W\d]")


class LessonError(InputError):
    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


@contextmanager
def at(line: int) -> Iterator[None]:
    """Gives any refusal of a value the line on which that stands."""
    try:
        yield
    except LessonError:
        raise
    except InputError as problem:
        raise LessonError(line, str(problem)) from None


@dataclass
class Section:
    title: str
    line: int
    lines: list[Line] = field(default_factory=list)
    """What follows the heading, up to the next."""
    parts: list["Section"] = field(default_factory=list)
    """The ### sections in it."""

    @property
    def text(self) -> str:
        return "\n".join(text for _, text in self.lines).strip("\n").rstrip()

    def take_settings(self, *once: str, repeated: str = "") -> dict[str, list[Line]]:
        """Remove the ``name: value`` lines from the start, and give their values by name."""
        settings: dict[str, list[Line]] = {name: [] for name in (*once, repeated) if name}
        while self.lines:
            number, text = self.lines[0]
            found = _SETTING.fullmatch(text)
            name = found[1].lower() if found else ""
            if found and name in settings:
                if settings[name] and name != repeated:
                    raise LessonError(number, f"{name} is given twice.")
                settings[name].append((number, found[2].strip()))
            elif found and get_close_matches(name, settings, cutoff=0.75):
                raise LessonError(number, str(unknown("setting", name, settings)))
            elif text.strip():
                break
            del self.lines[0]
        for number, text in self.lines:
            found = _SETTING.fullmatch(text)
            if found and found[1] in settings and not text.startswith("    "):
                raise LessonError(number, f"Put “{found[1]}:” right under the heading.")
        return settings

    def named_parts(self, names: Sequence[str], repeated: str = "") -> dict[str, list["Section"]]:
        parts: dict[str, list[Section]] = {name: [] for name in names}
        for part in self.parts:
            name = part.title.lower().rstrip(":")
            if name not in parts:
                raise LessonError(part.line, str(unknown("part", name, names)))
            if parts[name] and name != repeated:
                raise LessonError(part.line, f"There are two parts called {part.title} here.")
            if not part.text:
                raise LessonError(part.line, f"There is nothing under {part.title}.")
            parts[name].append(part)
        return parts


def outline(text: str) -> tuple[Section, list[Section]]:
    """The section under the title, and one for each ## heading."""
    lines = re.split(r"\r\n|\r|\n", text.replace("\u00a0", " ").replace("\x1a", ""))
    tokens = MarkdownIt("commonmark", {"html": False}).disable("lheading").parse("\n".join(lines))
    headings = {
        token.map[0] + 1: (int(token.tag[1]), tokens[i + 1].content)
        for i, token in enumerate(tokens)
        if token.type == "heading_open" and token.map and token.level == 0 and token.tag <= "h3"
    }
    code = {n + 1 for token in tokens if token.type == "fence" for n in range(*token.map or (0,))}
    sections: list[Section] = []
    for number, line in enumerate(lines, start=1):
        level, title = headings.get(number, (0, ""))
        if number not in code and _BARE_HEADING.match(line):
            raise LessonError(number, "A heading needs a space after its # signs.")
        if level and not title:
            raise LessonError(number, "This heading has no words.")
        if not sections and level != 1:
            if line.strip():
                raise LessonError(number, "A lesson starts with its title, as in “# My lesson”.")
        elif level == 1 and sections:
            raise LessonError(number, "A lesson has one title. Start a step with “## ”.")
        elif level == 3:
            sections[-1].parts.append(Section(title, number))
        elif level:
            sections.append(Section(title, number))
        else:
            (sections[-1].parts or sections)[-1].lines.append((number, line))
    if not sections:
        raise LessonError(1, "The file is empty.")
    return sections[0], sections[1:]
