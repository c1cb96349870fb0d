"""A file's bytes as text."""

import codecs
import re
from typing import Final

import charset_normalizer

from coexist_core.errors import InputError, quoted

CODE_PAGES: Final = {
    "cp1252": "Western European (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1253": "Greek (Windows-1253)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1256": "Arabic (Windows-1256)",
    "cp1257": "Baltic (Windows-1257)",
    "cp874": "Thai (Windows-874)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
    "mac_roman": "Western European (Mac)",
}

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 50_000
_STRAY = re.compile("[\udc80-\udcff]")


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark, or by a zero in most of the odd or even bytes."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = (content[start:2000:2] for start in (0, 1))
    for zeros, rest, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * rest.count(0) < len(rest):
            return encoding
    return None


def _likely_code_page(content: bytes) -> str:
    """Judged from the cells that are not ASCII, since the digits around them say nothing."""
    cells = (cell for cell in re.split(rb"[\r\n\t,;]+", content) if not cell.isascii())
    sample = b" ".join(dict.fromkeys(cells))[:_SAMPLE]
    # A few accents are too little for statistics, and are Western more often than not.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", sample):
        return "cp1252"
    best = charset_normalizer.from_bytes(sample, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def _strictly(label: str, content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except LookupError:
        raise InputError(
            f"There is no encoding called {quoted(encoding)}. Try {', '.join(CODE_PAGES)}."
        ) from None
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)].decode("latin-1").replace("\0", "")
        row = len(re.findall(r"\r\n?|\n", before)) + 1
        raise InputError(
            f"{label}, row {row}: this is not {CODE_PAGES.get(encoding, encoding)} text. Choose "
            "another encoding, or save the file as “CSV UTF-8”.",
            "encoding",
        ) from None


def decode(label: str, content: bytes, chosen: str | None) -> tuple[str, str, bool]:
    """The text, the encoding's name, and whether the file itself settles that.

    `chosen` applies only to a file that is not Unicode.
    """
    if wide := _wide_encoding(content):
        return _strictly(label, content, wide), wide[:6].upper(), True
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", content[:2000])) > 20:
        raise InputError(f"{label} is not a table. Save it as CSV or .xlsx.")
    text = content.decode("utf-8-sig", "surrogateescape")
    if not _STRAY.search(text):
        return text, "UTF-8", True
    sample = re.sub(r"[\x00-\x7f]+", "", text)[:_SAMPLE]
    if not chosen and 3 * len(_STRAY.findall(sample)) <= len(sample):
        # A UTF-8 file that has been edited in an older program.
        mended = _STRAY.sub(lambda m: bytes([ord(m[0]) & 255]).decode("cp1252", "replace"), text)
        if all(ord(letter) < 0x250 for letter in _STRAY.sub("", sample)):
            return mended, "UTF-8 with some Windows-1252 letters", False
    encoding = chosen or _likely_code_page(content)
    return _strictly(label, content, encoding), CODE_PAGES.get(encoding, encoding), False
