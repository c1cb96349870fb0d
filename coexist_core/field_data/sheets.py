"""A file as rows of text, from delimited text or from a workbook. Nothing is interpreted yet."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from coexist_core.errors import InputError, quoted
from coexist_core.field_data import limits
from coexist_core.field_data.cells import Stored, as_name, is_missing, is_number
from coexist_core.files.decoding import decode
from coexist_core.schema.numerals import brief, exact

_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
"""In order of preference: 0,5 in a file with semicolons is one number."""
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"

Row = tuple[int, list[str]]
"""The row's number, as a spreadsheet would show it, and its cells."""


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
    """Empty for a worksheet."""
    doubt: str = ""
    """What to tell the user if the encoding had to be judged from the text."""
    optional: bool = False
    """One of several worksheets, which may hold something else."""


def _too_large(label: str, what: str) -> InputError:
    return InputError(f"{label} has more than {what}, which is the limit.", "limit")


def _kept(label: str, records: Iterable[list[str]]) -> list[Row]:
    rows, cells = [], 0
    for number, record in enumerate(records, start=1):
        cells += len(record) + 1
        if cells > limits.MOST_CELLS:
            raise _too_large(label, f"{limits.MOST_CELLS:,} cells")
        if any(record[limits.MOST_COLUMNS :]):
            raise _too_large(label, f"{limits.MOST_COLUMNS:,} columns")
        if any(record):
            rows.append((number, record[: limits.MOST_COLUMNS]))
            if len(rows) > limits.MOST_ROWS:
                raise _too_large(label, f"{limits.MOST_ROWS:,} rows")
    return rows


def _records(label: str, text: str, separator: str) -> Iterator[list[str]]:
    lines = (line.strip(" \n") + "\n" for line in io.StringIO(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 0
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
            yield [cell.strip() for cell in record]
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


def _text_sheet(label: str, content: bytes, encoding: str | None) -> Sheet:
    text, name, sure = decode(label, content, encoding)
    text = re.sub(r"\r+\n|\r", "\n", text).replace("\0", "").removesuffix("\x1a")
    text = re.sub(r"(?m)^```.*", "", text)
    if text.lstrip().startswith(("<!", "<?xml", "<html", "{", "%PDF")):
        raise InputError(f"{label} is not a table. Save it as CSV or .xlsx.")
    declared = re.match(r'"?sep=([\t;,| ])"?(?=\n)', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else _separator(text)
    rows = _kept(label, _records(label, text, separator))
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
    return Sheet(label, re.sub(r"\.\w{3,4}$", "", label), rows, form, separator, doubt)


def _cell_text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(exact(value))
    return "" if value is None else str(value).strip()


def _worksheets(label: str, content: bytes) -> list[Sheet]:
    import openpyxl  # It takes a tenth of a second, which most uses of the package can spare.

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.MOST_UNPACKED_BYTES:
            raise _too_large(label, f"{limits.MOST_UNPACKED_BYTES / 1e6:.0f} MB once unpacked")
    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )
    if len(book.worksheets) > limits.MOST_SHEETS:
        raise _too_large(label, f"{limits.MOST_SHEETS} sheets")
    found: dict[str, list[Row]] = {}
    worksheet: Any
    for worksheet in book.worksheets:
        worksheet.reset_dimensions()  # Some programs state a wrong size.
        records = (list(map(_cell_text, row)) for row in worksheet.iter_rows(values_only=True))
        if rows := _kept(label, records):
            found[as_name(worksheet.title)[:40]] = rows
    several = len(found) > 1
    return [
        Sheet(f"{label} [{title}]" if several else label, title, rows, "Workbook", optional=several)
        for title, rows in found.items()
    ]


def _workbook(label: str, content: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            # Its remarks on styles would put parts of the file in the server's log.
            warnings.filterwarnings("ignore", module="openpyxl")
            return _worksheets(label, content)
    except InputError:
        raise
    except Exception:  # A damaged archive can fail in any of the zip, XML and workbook readers.
        raise InputError(
            f"{label} is damaged, or is not an .xlsx workbook. Save it again as .xlsx or CSV."
        ) from None


def labels_of(sources: Sequence[Source]) -> list[str]:
    """A short name for each file, and no two the same."""
    names = [as_name(source.name)[-100:] or "The table" for source in sources]
    return [f"{name} ({i + 1})" if name in names[:i] else name for i, name in enumerate(names)]


def open_sheets(label: str, content: bytes, encoding: str | None = None) -> list[Sheet]:
    """The kind of file is told from its bytes, whatever its name ends in."""
    if len(content) > limits.MOST_BYTES:
        raise _too_large(label, f"{brief(limits.MOST_BYTES / 1e6)} MB")
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            f"{label} is an old .xls workbook, or has a password. Save it as .xlsx or CSV."
        )
    zipped = content.startswith(b"PK\x03\x04")
    sheets = _workbook(label, content) if zipped else [_text_sheet(label, content, encoding)]
    if not any(sheet.rows for sheet in sheets):
        raise InputError(f"{label} is empty.")
    return sheets
