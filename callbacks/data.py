"""The requests of the /data page. assets/data/data.js is the other half.

The browser keeps the files and sends them with each request, as base64 in JSON. Nothing made from
them goes to the cache or to a log.
"""

import base64
from typing import Any, TypeVar

import numpy as np
import orjson
from flask import Blueprint, Response, request

from coexist_core import InputError, Scenario
from coexist_core.analyses import noise
from coexist_core.errors import TooMuchWorkError, unknown
from coexist_core.field_data import Pairs, Source, example
from coexist_core.field_data.examples import ALL_TEMPLATES
from coexist_core.field_data.judging import links, stress
from coexist_core.field_data.judging.assumptions import signs_look_reversed
from coexist_core.field_data.judging.verdicts import Verdicts, judge
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.files.decoding import CODE_PAGES
from coexist_core.files.export import csv_table
from coexist_core.numerics.arrays import Ints
from coexist_core.schema.fields import Parameter
from coexist_core.schema.numerals import exact
from coexist_server.api import json_response
from coexist_server.settings import Settings
from layouts.data import words
from layouts.data.account import draw_reading
from layouts.data.equation import draw_equation, draw_question
from layouts.data.matrix import draw_matrices
from layouts.data.page import ROUTES
from layouts.data.plane import draw_plane

PIECE_STEPS = 5 * noise.PIECE_STEPS
"""Larger than other pieces, because each request has to read the files again."""

_LEVEL = Parameter(name="level", label="Level", low=0, high=100)

T = TypeVar("T")


def _typed(value: Any, kind: type[T], name: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"The request's {name} must be of type {kind.__name__}.")
    return value


def _body() -> dict[str, Any]:
    try:
        return _typed(orjson.loads(request.get_data()), dict, "body")
    except orjson.JSONDecodeError:
        raise InputError("The request's body must be JSON.") from None


def _source(file: Any) -> Source:
    name, content = (_typed(_typed(file, dict, "file").get(k), str, k) for k in ("name", "content"))
    try:
        return Source(name, base64.b64decode(content, validate=True))
    except ValueError:
        raise InputError("A file's content must be base64.") from None


def _read(body: dict[str, Any]) -> tuple[list[Source], Choices, Reading]:
    given = _typed(body.get("choices", {}), dict, "choices")
    columns = _typed(given.get("columns", {}), dict, "columns")
    if len(columns) > limits.MOST_COLUMNS:
        raise InputError(f"At most {limits.MOST_COLUMNS:,} columns can be given a role.")
    encoding = _typed(given.get("encoding", ""), str, "encoding")
    if encoding and encoding not in CODE_PAGES:
        raise unknown("encoding", encoding, CODE_PAGES)
    choices = Choices(
        {key: _typed(role, str, "role") for key, role in columns.items()},
        _typed(given.get("swap", False), bool, "swap"),
        _typed(given.get("decimal", ""), str, "decimal") or None,
        encoding or None,
        tuple(_typed(name, str, "sheet") for name in _typed(given.get("skip", []), list, "skip")),
        _typed(given.get("model", ""), str, "model") or None,
        _typed(given.get("negate", False), bool, "negate"),
        _LEVEL.accept(given.get("level")),
    )
    sources = [_source(file) for file in _typed(body.get("files"), list, "files")]
    return sources, choices, read(sources, choices, limits.SERVER)


def _conditions(body: dict[str, Any]) -> Scenario:
    return stress.conditions(**_typed(body.get("conditions", {}), dict, "conditions"))


def _piece(verdicts: Verdicts, start: int, scenario: Scenario, settings: Settings) -> Ints:
    """As many of the coexisting pairs from `start` on as make a short request."""
    pairs = verdicts.coexisting[start:]
    while len(pairs):
        cost = stress.risk_cost(verdicts, pairs, scenario)
        share = min(PIECE_STEPS, settings.max_steps) / cost.steps
        if len(pairs) > 1 and (share < 1 or cost.memory > settings.max_memory):
            pairs = pairs[: max(1, int(0.9 * min(share, 0.9) * len(pairs)))]
        elif cost.steps > settings.max_steps or cost.memory > settings.max_memory:
            raise TooMuchWorkError(
                "The runs of even one pair are more work than this server does in a request. Use "
                "fewer years, or the command “coexist pairs”, which has no limit."
            )
        else:
            break
    return pairs


def _download(content: bytes, name: str) -> Response:
    disposition = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, mimetype="text/csv", headers=disposition)


def create_data_routes(settings: Settings) -> Blueprint:
    data = Blueprint("data", __name__, url_prefix=ROUTES)

    @data.after_request
    def keep_nothing(response: Response) -> Response:
        response.headers["Cache-Control"] = "no-store"
        return response

    @data.get("/templates/<name>.csv")
    def template(name: str) -> Response:
        sources = {each.id: each.source for each in ALL_TEMPLATES} | {"example": example()}
        if name not in sources:
            raise unknown("template", name, sources)
        return _download(sources[name].content, sources[name].name)

    @data.post("/read")
    def read_files() -> Response:
        """A fault in the files is an answer too, since the page shows how far the reading got."""
        sources, choices, reading = _read(_body())
        answer: dict[str, Any] = {"reading": draw_reading(reading, choices)}
        try:
            verdicts, remarks = judge(reading)
        except InputError as problem:
            kind = "request" if {"incomplete", "model"} & set(problem.names) else "problem"
            answer |= {kind: str(problem), "warnings": words.warnings_list(reading.warnings)}
            return json_response(
                answer | {"equation": draw_question() if "model" in problem.names else None}
            )
        reversed_signs = signs_look_reversed(verdicts.communities)
        generated = [source.content for source in sources] == [example().content]
        return json_response(
            answer
            | {
                "warnings": words.warnings_list(remarks),
                "equation": draw_equation(
                    reading, choices, verdicts.assumptions, reversed_signs=reversed_signs
                ),
                "verdict": words.verdict(verdicts, generated),
                "plane": draw_plane(verdicts).for_browser(),
                "matrices": [
                    {"group": name, "view": view.for_browser()}
                    for name, view in draw_matrices(verdicts)
                ],
                "rows": words.rows(verdicts),
            }
        )

    @data.post("/risks")
    def risks() -> Response:
        """The risks of the next coexisting pairs, from position `start` among them."""
        body = _body()
        try:
            scenario = _conditions(body)
        except InputError as problem:
            return json_response({"refused": problem.names[:1], "message": str(problem)})
        verdicts, _ = judge(_read(body)[2])
        start = max(0, _typed(body.get("start", 0), int, "start"))
        shares = stress.risks(verdicts, _piece(verdicts, start, scenario, settings), scenario)
        stable = stress.stable(verdicts, scenario)
        return json_response(
            {
                "risks": shares,
                "cells": words.risk_cells(shares, scenario["runs"]),
                "stable": stable,
                "bearing": words.bearing(scenario, stable),
                "note": words.runs_note(verdicts, scenario),
                "values": {name: exact(scenario[name]) for name in stress.CONDITIONS},
                "endings": links.endings(scenario),
            }
        )

    @data.post("/pairs.csv")
    def table() -> Response:
        """The browser sends back the risks, which may have taken many requests."""
        body = _body()
        given = _typed(body.get("risks"), list, "risks")
        if not all(r is None or (isinstance(r, int | float) and 0 <= r <= 1) for r in given):
            raise InputError("Each risk must be a number from 0 to 1.")
        result = Pairs.of(_read(body)[2], _conditions(body), np.array(given, float))
        return _download(csv_table(result.table()), "coexist-pairs.csv")

    return data
