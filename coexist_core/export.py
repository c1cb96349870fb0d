"""A result as the JSON and CSV that the API and the command line both give."""

import csv
import io
import math
from typing import Any

import numpy as np
import orjson

from coexist_core.analysis import Result
from coexist_core.scenario import Scenario
from coexist_core.version import __version__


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


def to_json(analysis: str, scenario: Scenario, result: Result) -> bytes:
    about = {
        "model": scenario.schema.model,
        "analysis": analysis,
        "version": __version__,
        "parameters": scenario.parameters,
    }
    return dumps(about | result.as_dict())


def _cell(value: Any) -> Any:
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    return (
        "NA" if value is None or (isinstance(value, float) and not math.isfinite(value)) else value
    )


def to_csv(result: Result) -> bytes:
    """The tidy table, with NA, TRUE and FALSE as both R and pandas read them."""
    table = result.table()
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table)
    columns = (map(_cell, np.asarray(column).tolist()) for column in table.values())
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue().encode()
