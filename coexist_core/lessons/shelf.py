"""The lessons in a folder. A file is read again whenever it has changed."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from coexist_core.errors import InputError
from coexist_core.files.decoding import decode
from coexist_core.lessons.lesson import Lesson
from coexist_core.lessons.outline import LessonError
from coexist_core.lessons.reader import read_lesson, slug

BUILT_IN = Path(__file__).parent / "files"
LARGEST_FILE = 200_000

# Notepad adds .txt to a name that is typed with .md.
_NAME = re.compile(r"(?![.~])(?:[0-9]+[-_ .]+)?(.+?)(?:\.md|\.markdown|\.txt)+", re.IGNORECASE)


@dataclass(frozen=True)
class Fault:
    file: str
    line: int | None
    message: str

    def __str__(self) -> str:
        return f"{self.file}{f', line {self.line}' if self.line else ''}: {self.message}"


@dataclass
class Shelf:
    lessons: dict[str, Lesson] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    """The name of each lesson's file."""
    faults: list[Fault] = field(default_factory=list)
    """Why the other files could not be read."""
    notes: list[Fault] = field(default_factory=list)
    """What had to be assumed about a file that was read."""


@lru_cache(maxsize=256)
def _read(path: Path, name: str, stamp: tuple[int, int]) -> tuple[Lesson | None, Fault | None]:
    """`stamp` is the file's time and size, so that a changed file is not taken from the cache."""
    if stamp[1] > LARGEST_FILE:
        return None, Fault(path.name, None, f"A lesson may have {LARGEST_FILE // 1000} kB.")
    content = path.read_bytes()
    # Only a line with more than ASCII in it can be in doubt.
    line = next((i for i, row in enumerate(content.splitlines(), 1) if not row.isascii()), 1)
    try:
        text, encoding, sure = decode(path.name, content, None)
    except InputError:
        return None, Fault(path.name, line, "This is not plain text. Save it as text, in UTF-8.")
    try:
        lesson = read_lesson(name, text)
    except LessonError as error:
        return None, Fault(path.name, error.line, str(error))
    note = f"Read as {encoding}. If its letters look wrong, save it as UTF-8."
    return lesson, None if sure else Fault(path.name, line, note)


def _in_order(path: Path) -> list[str]:
    """So that 10 comes after 9."""
    return [part.zfill(20) for part in re.findall(r"[0-9]+|.", path.name.lower())]


def read_folder(folder: Path) -> Shelf:
    shelf = Shelf()
    try:
        paths = sorted(folder.iterdir(), key=_in_order)
    except OSError as error:
        shelf.faults.append(Fault(folder.name, None, f"Cannot open the folder: {error.strerror}."))
        return shelf
    for path in paths:
        if not (found := _NAME.fullmatch(path.name)):
            continue
        name = slug(found[1]) or "lesson"
        try:
            status = path.stat()
            lesson, fault = _read(path, name, (status.st_mtime_ns, status.st_size))
        except OSError as error:
            lesson, fault = None, Fault(path.name, None, f"Cannot read it: {error.strerror}.")
        if lesson and name in shelf.lessons:
            message = f"It would have the same address as {shelf.files[name]}. Rename one."
            lesson, fault = None, Fault(path.name, None, message)
        if lesson:
            shelf.lessons[name], shelf.files[name] = lesson, path.name
        if fault:
            (shelf.notes if lesson else shelf.faults).append(fault)
    return shelf


def all_lessons(folder: Path | None) -> Shelf:
    """The built-in lessons, then a teacher's own, each of which replaces any of its name."""
    shelf, own = read_folder(BUILT_IN), read_folder(folder) if folder else Shelf()
    return Shelf(
        shelf.lessons | own.lessons, shelf.files | own.files, shelf.faults + own.faults, own.notes
    )
