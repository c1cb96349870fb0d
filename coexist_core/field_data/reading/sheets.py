"""A file as rows of text: delimited text, a workbook or an R file. Nothing is interpreted yet."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading.cells import Row, as_name, is_missing, is_number, listed
from coexist_core.field_data.reading.limits import Allowance
from coexist_core.field_data.reading.r_files import is_r_file, r_tables, unpacked
from coexist_core.field_data.reading.workbooks import worksheets
from coexist_core.files.decoding import decode

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
"""In order of preference: 0,5 in a file with semicolons is one number."""
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Source:
    """A file's name and bytes."""

    name: str
    content: bytes


@dataclass(frozen=True)
class Sheet:
    label: str
    """What messages call it."""
    title: str
    """The worksheet's name, or the file's without its ending."""
    rows: list[Row]
    """Those that are not empty."""
    form: str
    separator: str = ""
    """Empty unless the file is text."""
    doubt: str = ""
    """What to tell the user if the encoding had to be judged from the text."""
    optional: bool = False
    """One of several in its file, which may hold something else."""


def _records(label: str, text: str, separator: str) -> Iterator[list[str]]:
    lines = (line.strip(" ") + "\n" for line in text.split("\n"))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line, seen = 0, dict[str, str]()
    try:
        for record in reader:
            if reader.line_num > line + 1 or (record and record[-1].endswith("\n")):
                # A cell may hold a line break, but not whole rows of the table.
                for column, cell in enumerate(record, start=1):
                    if "\n" in cell and len(re.findall(rf"[{separator}] ?[-0-9]", cell)) > 1:
                        raise InputError(
                            f"{label}, row {line + 1}, column {column}: a quotation mark opens "
                            "here and is not closed."
                        )
            line = reader.line_num
            # Long tables repeat most of their cells, and one copy of each is enough.
            cells = list(map(str.strip, record))
            yield list(map(seen.setdefault, cells, cells))
            if not line % 1000:
                seen.clear()
    except csv.Error:
        raise InputError(
            f"{label}, row {line + 1}: a cell is far too long. Is a quotation mark not closed?"
        ) from None


def _separator(text: str) -> str:
    """The one that lays bare the most numbers."""
    lines = list(islice(filter(str.strip, io.StringIO(text[:100_000])), 60))

    def merit(separator: str) -> tuple[float, bool]:
        split = (next(csv.reader([line], delimiter=separator)) for line in lines)
        cells = [cell.strip() for row in split if len(row) > 1 for cell in row[:30]]
        numbers = sum(is_number(c) or (c != "" and is_missing(c)) for c in cells)
        # Spaces may only be padding beside the true separator.
        return numbers / (3 if separator == " " else 1), bool(cells)

    return max(_SEPARATORS, key=merit)


def _stans_draws(text: str) -> str:
    """Stan's output with its comments and warm-up blanked, so that each row keeps its number."""

    def setting(name: str, default: str) -> str:
        found = re.search(rf"(?m)^# *{name} *= *(\w+)", text)
        return found[1] if found else default

    def count(name: str) -> int:
        return int(number) if (number := setting(name, "")[:9]).isdecimal() else 0

    # With no adaptation nothing marks the end of the warm-up, but the settings give its length.
    saved = setting("save_warmup", "0") in ("1", "true")
    stated = -(-count("(?:num_)?warmup") // max(1, count("thin"))) if saved else 0
    lines = text.split("\n")
    headers = [at for at, line in enumerate(lines) if line.startswith("lp__,")]
    for header, end in pairwise([*headers, len(lines)]):
        chain = range(header + 1, end)
        marks = (at for at in chain if lines[at].startswith("# Adaptation terminated"))
        for at in range(header + 1, next(marks, min(end, header + 1 + stated))):
            lines[at] = ""
    return "\n".join("" if line.startswith("#") else line for line in lines)


def _text_sheet(label: str, content: bytes, encoding: str | None, allowance: Allowance) -> Sheet:
    text, name, sure = decode(label, content, encoding)
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    text = text.replace("\0", "").removesuffix("\x1a")
    if "```" in text:
        text = re.sub(r"(?m)^```.*", "", text)
    if text.startswith("#") and re.search("(?m)^lp__,", text):
        text = _stans_draws(text)
    if text.lstrip().startswith(("<!", "<?xml", "<html", "{", "%PDF")):
        raise InputError(f"{label} is not a table. Save it as CSV or .xlsx.")
    declared = re.match(r'"?sep=([\t;,| ])"?(?=\n)', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else _separator(text)
    rows = allowance.keep(label, enumerate(_records(label, text, separator), start=1))
    doubt = ""
    if not sure:
        foreign = (
            f" Row {number}, column {column} then reads {quoted(cell)}."
            for number, cells in rows
            for column, cell in enumerate(cells, start=1)
            if not cell.isascii()
        )
        doubt = f"{label} does not say how its letters are encoded, and was read as {name}."
        doubt += next(foreign, "")
    form = f"{name} text, separated by {_SEPARATORS[separator]}"
    return Sheet(label, file_title(label), rows, form, separator, doubt)


def file_title(label: str) -> str:
    return re.sub(r"(?i)(\.(\w{3,4}|rdata))?(\.(gz|bz2|xz))?$", "", label, count=1)


def _several(label: str, found: dict[str, list[Row]], form: str) -> list[Sheet]:
    titled = [(as_name(title)[-40:], rows) for title, rows in found.items() if rows]
    several = len(titled) > 1
    return [
        Sheet(f"{label} [{title}]" if several else label, title, rows, form, optional=several)
        for title, rows in titled
    ]


def labels_of(sources: Sequence[Source]) -> list[str]:
    """A short name for each file, and no two the same."""
    names = [as_name(source.name)[-100:] or "The table" for source in sources]
    return [f"{name} ({i + 1})" if name in names[:i] else name for i, name in enumerate(names)]


def open_sheets(
    label: str, content: bytes, encoding: str | None, allowance: Allowance
) -> tuple[list[Sheet], list[str]]:
    """The sheets, and any warnings. The kind of file is told from its bytes, and not its name."""
    allowance.spend(label, "bytes", len(content))
    content, others, why = unpacked(label, content, allowance), list[str](), "not being tables"
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            f"{label} is an old .xls workbook, or has a password. Save it as .xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        tables, others = worksheets(label, content, allowance)
        sheets, why = _several(label, tables, "Workbook"), "being hidden"
    elif is_r_file(content):
        tables, others = r_tables(label, file_title(label), content, allowance)
        sheets = _several(label, tables, "R file")
    else:
        sheets = [_text_sheet(label, content, encoding, allowance)]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{label} is empty.")
    names = listed([quoted(name) for name in others])
    return sheets, [f"{label}: left out as {why}: {names}."] if others else []
