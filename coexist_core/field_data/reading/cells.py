"""What one cell of a table may hold: a name, a number, or a mark for a missing value."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable

from coexist_core.schema.numerals import clean, exact

_MISSING = {
    "",
    "na",
    "n/a",
    "#n/a",
    "<na>",
    "n.a.",
    "nan",
    "null",
    "none",
    "nd",
    "-",
    "--",
    ".",
    "?",
}
_NUMBER = re.compile(
    r"[+-]?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[ ,'’][0-9]{3})+)(?:\.[0-9]*)?|\.[0-9]+)"
    r"(?:e[+-]?[0-9]+)?(?: ?%)?"
)
_SURELY_POINT = re.compile(r"-?(?:0\.[0-9]+|[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,}))(?:[eE][+-]?[0-9]+)?")
_SWAP_MARKS = str.maketrans(".,", ",.")
_GROUPING = dict.fromkeys(map(ord, " ,'’%"))
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
# R's read.csv turns a header's spaces and punctuation into dots. A sign stays: +N, -N, N+P.
_JOINERS = re.compile(r"[ _.,:&×()\[\]]+|(?<=\w)[-'’](?=\w)|(?<=[^\W\d])/(?=[^\W\d])")
_ESCAPE = re.compile(r"^' ?(?=[=+@-])")
_MOST_LISTED = 8

Row = tuple[int, list[str]]
"""The row's number, as a spreadsheet would show it, and its cells."""
Readings = tuple[float | None, float | None]
"""A cell's number if the decimal mark is a point, and if it is a comma."""


class Stored(str):
    """A number that a workbook held as a number, so that its point is a decimal point."""

    __slots__ = ()


def cell_text(value: object) -> str:
    """A cell of a file that knows numbers from text."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(exact(value)) if math.isfinite(value) else str(value)
    return "" if value is None else str(value).strip()


def column_of(rows: Iterable[Row], column: int) -> list[str]:
    return [cells[column] if column < len(cells) else "" for _, cells in rows]


def listed(items: list[str], most: int = _MOST_LISTED) -> str:
    """A few items in full, and the number of the rest."""
    if len(items) > most:
        return f"{', '.join(items[:most])} and {len(items) - most:,} more"
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def rows_named(numbers: list[str], most: int = _MOST_LISTED) -> str:
    """As in "row 3", or "rows 3 and 8"."""
    return f"{'row' if len(numbers) == 1 else 'rows'} {listed(numbers, most)}"


def as_name(text: str) -> str:
    """Text on one line, without stray spaces or invisible characters.

    Nor has it the apostrophe that keeps the likes of +N from being a formula in a CSV file.
    """
    if not (text.isascii() and text.isprintable()):
        composed = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
        text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in composed)
    return _ESCAPE.sub("", " ".join(text.split()))


def _plain(text: str) -> str:
    return clean(unicodedata.normalize("NFKC", text))


def name_key(text: str) -> str:
    """The same for every spelling of one name: Avena fatua, AVENA_FATUA, Avena.fatua."""
    plain = _plain(as_name(text)).casefold()
    if re.fullmatch(r"-?[0-9]+[.,][0-9]+", plain):
        return plain.replace(",", ".").rstrip("0").rstrip(".")
    return " ".join(_JOINERS.sub(" ", plain).split()) or plain


def treatment_key(text: str, apart: Collection[str] = ()) -> str:
    """As `name_key`, for each part of a name such as wet / 2023. Keys in `apart` stay as spelt."""
    parts = as_name(text).split(" / ")
    return " / ".join(part if name_key(part) in apart else name_key(part) for part in parts)


def natural_order(name: str) -> tuple[str, str]:
    """A key to sort by, with sp2 before sp10."""
    return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), name), name


def is_a_year(name: str) -> bool:
    return bool(re.fullmatch("(?:19|20)[0-9]{2}", name))


def keys_of(cells: Iterable[str]) -> set[str]:
    return {name_key(cell) for cell in set(cells) if cell}


def is_missing(text: str) -> bool:
    return _plain(text) in _MISSING


def _with_point(text: str) -> float | None:
    if not _NUMBER.fullmatch(text):
        return None
    return float(text.translate(_GROUPING)) / (100 if text.endswith("%") else 1) + 0.0


def readings(text: str) -> Readings:
    """Both readings differ only for the likes of 1,250 and 1.250.

    >>> readings("0,5"), readings("1.250"), readings("1 250,5"), readings("n = 3")
    ((None, 0.5), (1.25, 1250.0), (None, 1250.5), (None, None))
    """
    if isinstance(text, Stored):
        return float(text), float(text)
    if _SURELY_POINT.fullmatch(text):
        return float(text) + 0.0, None
    # NFKC would make 103 of 10³.
    if not text.isascii() and any(unicodedata.category(c) == "No" for c in text):
        return None, None
    plain = _plain(text)
    if "e" in plain and "." in plain:
        return _with_point(plain), None
    if "e" in plain and "," in plain:
        return None, _with_point(plain.translate(_SWAP_MARKS))
    return _with_point(plain), _with_point(plain.translate(_SWAP_MARKS))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) or readings(text) != (None, None)
