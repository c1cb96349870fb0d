"""The tables in R's .rds and .RData files: data frames, arrays, lists of them, and cxr's fits.

The rdata library only parses the bytes. Nothing in a file is run, and functions are passed over.
"""

import bz2
import gzip
import io
import lzma
import re
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import product
from typing import Any

import numpy as np

from coexist_core.errors import InputError, TooMuchWorkError
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import Row, cell_text
from coexist_core.field_data.reading.limits import Allowance
from coexist_core.field_data.reading.roles import RATES, names_a_rate, role_named

_PACKINGS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_START = re.compile(rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]|A\r?\n[23]\r?\n[0-9]{6}")
_VECTORS = ("REAL", "INT", "LGL", "STR")
_LATIN1 = 1 << 2
_EXPORTS = {
    b"CmdStanFit": 'fit$draws(format = "df")',
    b"stanfit": "as.data.frame(fit)",
    b"mcpar": "as.matrix(fit)",
    b"cxr_pm_fit": "cbind(species = fit$focal_ID, lambda = fit$lambda, "
    "t(c(fit$alpha_intra, fit$alpha_inter)))",
    b"call": "coef(summary(fit))",
    b"": "fit",
}
"""By a word that the file has: the R that makes a table of its object."""


def unpacked(label: str, content: bytes, allowance: Allowance) -> bytes:
    """R compresses its files. So do people with large tables of draws."""
    for mark, opener in _PACKINGS.items():
        if content.startswith(mark):
            try:
                content = opener(io.BytesIO(content)).read(max(0, allowance.left["unpacked"]) + 1)
            except Exception:  # Each of the three has errors of its own.
                raise InputError(f"{label} is damaged. Save it again.") from None
            allowance.spend(label, "unpacked", len(content))
            break
    return content


def is_r_file(content: bytes) -> bool:
    return bool(_START.match(content))


def _kind(item: Any) -> str:
    return str(item.info.type.name)


def _text(letters: Any) -> str:
    if letters.value is None:
        return "NA"
    return str(letters.value.decode("latin-1" if letters.info.gp & _LATIN1 else "utf-8", "replace"))


def _tagged(pairs: Any) -> dict[str, Any]:
    """One of R's linked lists: an object's attributes, or all that an .RData file holds."""
    found = {}
    while pairs is not None and _kind(pairs) == "LIST":
        name = pairs.tag.referenced_object or pairs.tag
        found[_text(name.value)], pairs = pairs.value
    return found


def _number(value: float) -> str:
    """Plain text takes half the memory of `Stored`, and most numbers cannot be misread as text."""
    text = cell_text(value)
    return str(text) if len(text.partition(".")[2]) > 3 else text


def _cells(vector: Any) -> list[str]:
    """Nothing for what is not a vector."""
    if vector is None or _kind(vector) not in _VECTORS:
        return []
    if _kind(vector) == "STR":
        return [_text(each).strip() for each in vector.value]
    values = vector.value.tolist()
    if levels := _cells(_tagged(vector.attributes).get("levels")):
        return ["NA" if code is None else levels[code - 1] for code in values]
    text = lru_cache(maxsize=100_000)(_number)  # One copy of a number that recurs is enough.
    return ["NA" if value is None or value != value else text(value) for value in values]


def _melted(
    name: str, cells: list[str], sizes: list[int], labels: list[list[str]], rank: int
) -> Iterator[list[str]]:
    """An array of a parameter that `rank` species have, as columns with a row for each value.

    Draws come first and have no names, as rstan has them. Treatments come last, as from tapply.
    """
    drawn = len(sizes) > rank and not labels[0] and (rank == 1 or sizes[-1] == sizes[-2])
    roles = ["draw"] * drawn + ["focal", "competitor"][:rank] + ["treatment"] * len(sizes)
    places = np.unravel_index(np.arange(len(cells)), sizes, order="F")
    for role, size, own, place in zip(roles, sizes, labels, places, strict=False):
        if own or len(sizes) > 1:  # A plain vector follows the matrix, whatever its species are.
            names = own or [str(number + 1) for number in range(size)]
            yield [role, *map(names.__getitem__, place.tolist())]
    yield [name, *cells]


def _cxr_fit(label: str, parts: dict[str, Any]) -> Iterator[list[str]]:
    """A long table of its focal species, with their equation and standard errors."""

    def by_name(part: str) -> dict[tuple[str, ...], str]:
        about = _tagged(parts[part].attributes) if part in parts else {}
        sides = about["dimnames"].value[::-1] if "dimnames" in about else [about.get("names")]
        names = ([name.removesuffix("_se") for name in _cells(side)] for side in sides)
        return dict(
            zip((key[::-1] for key in product(*names)), _cells(parts.get(part)), strict=False)
        )

    if any(_kind(parts[part]) != "NILVALUE" for part in parts.keys() & {"lambda_cov", "alpha_cov"}):
        raise InputError(
            f"{label} was fitted with covariates, so its λ and α hold only where those are all 0. "
            "To judge that case, run in R: "
            'write.csv(cbind(lambda = fit$lambda, fit$alpha_matrix), "estimates.csv")'
        )
    pairs = list(product(by_name("lambda"), repeat=2))
    words = _cells(parts["model_name"])[0].split("_")
    model = words[words[0] == "pm"]
    yield from (
        [role, *(pair[side][0] for pair in pairs)]
        for side, role in enumerate(("focal", "competitor"))
    )
    yield ["model", *["linear" if model == "LV" else model] * len(pairs)]
    for heading, part in (("lambda", "lambda"), ("alpha", "alpha_matrix")):
        for ending, values in (("", by_name(part)), ("_se", by_name(f"{part}_standard_error"))):
            keys = (one if heading == "lambda" else one + other for one, other in pairs)
            if values:
                yield [heading + ending, *(values.get(key, "NA") for key in keys)]


class _Finder:
    def __init__(self, label: str, allowance: Allowance) -> None:
        self.label, self.allowance = label, allowance
        self.tables: dict[str, list[Row]] = {}
        self.others: list[str] = []

    def _columns(self, name: str, item: Any) -> Iterator[list[str]]:
        """Each with its heading first. There are none if the item is not a table."""
        about = _tagged(item.attributes)
        names, shape = _cells(about.get("names")), about.get("dim")
        labels = [_cells(each) for each in about["dimnames"].value] if "dimnames" in about else []
        short = name.rpartition("$")[2]
        role = (role_named(short) or ("", 0))[0]
        rank = 2 if role == "alpha" else int(role in RATES)
        if "cxr_pm_multifit" in _cells(about.get("class")):
            yield from _cxr_fit(self.label, dict(zip(names, item.value, strict=True)))
        elif "data.frame" in _cells(about.get("class")):
            if _kind(about["row.names"]) == "STR":
                yield ["", *_cells(about["row.names"])]
            for heading, column in zip(names, item.value, strict=True):
                if "dim" in _tagged(column.attributes) or not (cells := _cells(column)):
                    self.others.append(f"{name}${heading}")
                else:
                    yield [heading, *cells]
        elif _kind(item) not in _VECTORS:
            return
        elif shape is None and names:
            yield from (["species", *names], [short, *_cells(item)])
        elif len(labels) == 2 and any(labels) and (rank != 1 or any(map(names_a_rate, labels[1]))):
            rows, headings = labels
            if rows:
                yield ["", *rows]
            cells = np.array(_cells(item), object).reshape(len(headings or rows), -1).tolist()
            yield from ([h, *column] for h, column in zip(headings or rows, cells, strict=True))
        elif rank and len(item.value) > 1:
            sizes = [len(item.value)] if shape is None else shape.value.tolist()
            yield from _melted(short, _cells(item), sizes, labels or [[]] * len(sizes), rank)

    def add(self, name: str, item: Any) -> None:
        about = _tagged(item.attributes)
        if _kind(item) in _VECTORS and len(item.value) > self.allowance.left["cells"]:
            self.allowance.spend(self.label, "cells", len(item.value))
        if columns := list(self._columns(name, item)):
            self.allowance.spend(self.label, "r_cells", sum(map(len, columns)))
            rows = enumerate(map(list, zip(*columns, strict=True)), start=1)
            title = name if name not in self.tables else f"{name} ({len(self.tables) + 1})"
            self.tables[title] = self.allowance.keep(self.label, rows)
            limits.check_sheets(self.label, len(self.tables))
        elif _kind(item) == "VEC" and "class" not in about:
            names = _cells(about.get("names")) or [""] * len(item.value)
            for place, (part, value) in enumerate(zip(names, item.value, strict=True), start=1):
                self.add(f"{name}${part or place}", value)
        else:
            self.others.append(name)


def _parse(label: str, content: bytes, allowance: Allowance) -> Any:
    from rdata import parser  # It brings in pandas, which takes most of a second.

    def counted(expand: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """R keeps 1:n in a few bytes, however large n is."""

        def within_limits(state: Any) -> Any:
            allowance.spend(label, "unpacked", 8 * abs(int(state.value[0])))
            return expand(state)

        return within_limits

    ways = {
        name: counted(way) if name.startswith(b"compact") else way
        for name, way in parser.DEFAULT_ALTREP_MAP.items()
    }
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return parser.parse_data(content, altrep_constructor_dict=ways).object


def r_tables(
    label: str, title: str, content: bytes, allowance: Allowance
) -> tuple[dict[str, list[Row]], list[str]]:
    """Each table's rows by its name in R, and the names of what is not a table.

    The one object of an .rds file has no name, and is given the file's `title`.
    """
    finder = _Finder(label, allowance)
    table = next(line for mark, line in _EXPORTS.items() if mark in content)
    advice = f'Load it in R as fit, and run: write.csv({table}, "estimates.csv")'
    try:
        whole = _parse(label, content, allowance)
        for name, item in (_tagged(whole) if content.startswith(b"RD") else {title: whole}).items():
            finder.add(name, item)
    except (InputError, TooMuchWorkError):
        raise
    except Exception:  # The parser has no error of its own.
        raise InputError(f"Coexist cannot read the R object in {label}. {advice}") from None
    if not finder.tables:
        raise InputError(f"{label} holds no data frame, and no matrix with names. {advice}")
    return finder.tables, finder.others
