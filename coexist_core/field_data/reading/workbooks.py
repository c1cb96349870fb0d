"""The worksheets of an .xlsx file. Only the cells that hold something count."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from coexist_core.analyses import deadline
from coexist_core.errors import InputError, TooMuchWorkError
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import Row, cell_text
from coexist_core.field_data.reading.limits import Allowance, Limits

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL_NAMES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}


class _Timed(io.BytesIO):
    """openpyxl parses as it reads, so each read is a chance to stop at the deadline."""

    def read(self, size: int | None = -1, /) -> bytes:
        deadline.check_and_pause()
        return super().read(size)


def _check_settings(label: str, archive: zipfile.ZipFile, most: Limits) -> None:
    """openpyxl takes these parts in whole, at over ten times their size, and cannot be stopped."""
    parts = (e for e in archive.infolist() if e.filename.endswith(("styles.xml", "workbook.xml")))
    if sum(part.file_size for part in parts) > most.unpacked / 10:
        raise limits.too_large(
            f"{label} has more than {most.unpacked / 1e7:g} MB of styles and named ranges",
            "Save its tables as CSV, or paste their values into a new workbook.",
        )


def _as_usual(archive: zipfile.ZipFile) -> io.BytesIO:
    """For its cells, Strict Open XML differs from the usual kind only in its namespaces."""
    content = _Timed()
    with zipfile.ZipFile(content, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            for strict, usual in _USUAL_NAMES.items():
                part = part.replace(_STRICT + strict, b"http://schemas.openxmlformats.org/" + usual)
            copy.writestr(name, part)
    return content


def _rows(worksheet: Any) -> Iterator[Row]:
    """openpyxl's `iter_rows` makes up every empty row and cell before the last formatted one, so
    this uses the parser under it, which gives only those that the file has."""
    from openpyxl.worksheet._reader import WorkSheetParser

    with worksheet._get_source() as source:
        parser: Any = WorkSheetParser(
            source,
            worksheet._shared_strings,
            data_only=True,
            date_formats=worksheet.parent._date_formats,
        )
        for number, cells in parser.parse():
            texts = {cell["column"]: text for cell in cells if (text := cell_text(cell["value"]))}
            if texts:
                width = min(max(texts), limits.MOST_COLUMNS + 1)
                row = [""] * width
                for column, text in texts.items():
                    row[min(column, width) - 1] = text
                yield number, row


def worksheets(
    label: str, content: bytes, allowance: Allowance
) -> tuple[dict[str, list[Row]], list[str]]:
    """Each visible sheet's rows by its title, and the titles of the hidden ones."""
    import openpyxl  # It takes a tenth of a second, which most uses of the package can spare.

    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(content)) as archive:
            # Its remarks on styles would put parts of the file in the server's log.
            warnings.filterwarnings("ignore", module="openpyxl")
            allowance.spend(label, "unpacked", sum(e.file_size for e in archive.infolist()))
            _check_settings(label, archive, allowance.limits)
            strict = _STRICT in archive.read("_rels/.rels")
            source = _as_usual(archive) if strict else _Timed(content)
            book = openpyxl.load_workbook(source, read_only=True, keep_links=False)
            limits.check_sheets(label, len(book.worksheets))
            hidden = [sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"]
            shown = (sheet for sheet in book.worksheets if sheet.title not in hidden)
            return {sheet.title: allowance.keep(label, _rows(sheet)) for sheet in shown}, hidden
    except (InputError, TooMuchWorkError):
        raise
    except Exception:  # A damaged archive can fail in any of the zip, XML and workbook readers.
        raise InputError(
            f"{label} is damaged, or is not an .xlsx workbook. Save it again as .xlsx or CSV."
        ) from None
