"""A file's bytes as text."""

import re
from typing import Final

import chardet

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
    "gb18030": "Simplified Chinese (GBK)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
    "mac-roman": "Western European (Mac)",
}
_UNICODE: Final = {
    **dict.fromkeys(("ascii", "utf-8", "utf-8-sig"), "UTF-8"),
    **dict.fromkeys(("utf-16", "utf-16-le", "utf-16-be"), "UTF-16"),
    "utf-32": "UTF-32",
}
_NAMES: Final = _UNICODE | CODE_PAGES


def decode(label: str, content: bytes, chosen: str | None) -> tuple[str, str, bool]:
    """The text, the encoding's name, and whether the file itself settles that.

    `chosen` applies only to a file that is not Unicode.
    """
    # Old programs end a text file with Ctrl+Z, which would pass for binary data.
    letters = content.removesuffix(b"\x1a")
    found = chardet.detect(
        letters, max_bytes=len(letters) + 1, include_encodings=_NAMES, compat_names=False
    )["encoding"]
    if found is None:
        raise InputError(f"{label} is not a table. Save it as CSV or .xlsx.")
    encoding = found if found in _UNICODE else chosen or found
    name = _NAMES.get(encoding, encoding)
    try:
        return content.decode(encoding), name, found in _UNICODE
    except LookupError:
        raise InputError(
            f"There is no encoding called {quoted(encoding)}. Try {', '.join(CODE_PAGES)}."
        ) from None
    except UnicodeError as error:
        before = content[: getattr(error, "start", 0)].decode("latin-1").replace("\0", "")
        row = len(re.findall(r"\r\n?|\n", before)) + 1
        raise InputError(
            f"{label}, row {row}: this is not {name} text. Choose another encoding, or save the "
            "file as “CSV UTF-8”.",
            "encoding",
        ) from None
