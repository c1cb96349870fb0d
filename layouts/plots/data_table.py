"""A result's rows as a table for the page, a hundred at a time."""

import math
import re
from typing import Any

import numpy as np

from coexist_core.analyses.analysis import Table
from coexist_core.schema.numerals import brief
from layouts.view import Markup, el

ROWS = 100
_OF_A_SPECIES = re.compile(r"(?:n|loss|losses|lost|growth|rate|first|fecundity)([12])$(?<!run.)")


def _cell(value: Any) -> Markup:
    if isinstance(value, bool):
        return el("td", "yes" if value else "no")
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return el("td")
    return el("td", brief(value, 5) if isinstance(value, float) else str(value))


def table_page(table: Table, caption: str, page: int) -> dict[str, Any]:
    """Pages count from 0, and one past either end gives the nearest."""
    count = len(next(iter(table.values())))
    last = max(0, (count - 1) // ROWS)
    page = min(max(0, page), last)
    start, stop = page * ROWS, min(count, (page + 1) * ROWS)
    columns = (np.asarray(column[start:stop]).tolist() for column in table.values())
    markup = el(
        "table",
        el("caption", caption),
        el(
            "thead",
            el(
                "tr",
                *(
                    el("th", _OF_A_SPECIES.sub(r"\g<0> (species \1)", name), scope="col")
                    for name in table
                ),
            ),
        ),
        el("tbody", *(el("tr", *map(_cell, row)) for row in zip(*columns, strict=True))),
    )
    place = f"Rows {start + 1:,} to {stop:,} of {count:,}" if count else "No rows"
    return {"table": markup, "place": place, "page": page, "last": last}
