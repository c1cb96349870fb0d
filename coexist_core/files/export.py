"""A result as the JSON and CSV that the API and the command line both give."""

import csv
import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from coexist_core.analyses import deadline
from coexist_core.analyses.analysis import Result, Table
from coexist_core.schema.scenario import Scenario
from coexist_core.schema.sharing import NAMES
from coexist_core.version import __version__

_ROWS_AT_ONCE = 5000


def _plain(value: Any) -> Any:
    """What orjson does not take by itself: arrays of text or with gaps in memory, and results."""
    if isinstance(value, Result):
        return value.as_dict()
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if hasattr(value, "__dataclass_fields__"):
        return vars(value)
    raise TypeError(f"{type(value).__name__} has no JSON form.")


def dumps(value: Any) -> bytes:
    """Strict JSON, in which NaN and infinity are null."""
    options = orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_PASSTHROUGH_DATACLASS
    return orjson.dumps(value, default=_plain, option=options)


def species_names(scenario: Scenario) -> dict[str, str]:
    """`name1` and `name2`, if either is set."""
    given = {field.name: scenario.get(field.name) for field in NAMES}
    if not any(given.values()):
        return {}
    return {key: name or f"species {key[-1]}" for key, name in given.items()}


def with_names(table: Table, scenario: Scenario) -> Table:
    """The table, with a column for each species' name if the scenario names them."""
    rows = len(next(iter(table.values())))
    return table | {key: [name] * rows for key, name in species_names(scenario).items()}


def to_json(analysis: str, scenario: Scenario, result: Result) -> bytes:
    about = {
        "model": scenario.schema.model,
        "analysis": analysis,
        "version": __version__,
        "parameters": scenario.parameters,
        "status": result.status,
    }
    return dumps(about | species_names(scenario) | result.as_dict())


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        # A spreadsheet would run such text as a formula; the apostrophe keeps it text.
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    return (
        "NA" if value is None or (isinstance(value, float) and not math.isfinite(value)) else value
    )


def csv_rows(rows: Iterable[Iterable[Any]]) -> bytes:
    """With NA, TRUE and FALSE as both R and pandas read them."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def csv_table(table: Table) -> bytes:
    """Some rows at a time, since each cell takes many times its size as a Python object."""
    columns, text = list(map(np.asarray, table.values())), io.BytesIO()
    text.write(csv_rows([table]))
    for start in deadline.pausing(range(0, max(map(len, columns), default=0), _ROWS_AT_ONCE)):
        cells = (column[start : start + _ROWS_AT_ONCE].tolist() for column in columns)
        text.write(csv_rows(zip(*cells, strict=True)))
    return text.getvalue()


def to_csv(result: Result, scenario: Scenario) -> bytes:
    return csv_table(with_names(result.table(), scenario))


def write_csv(table: Table, path: str | Path) -> None:
    """Save a result's or a sweep's table, just as the API would give it."""
    Path(path).write_bytes(csv_table(table))
