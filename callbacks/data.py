"""The requests of the /data page. assets/data/data.js is the other half.

The browser keeps the files, and any bootstrap draws, and sends them with each request. Nothing made
from them goes to the cache or to a log.
"""

import base64
from typing import Any

import numpy as np

from callbacks import series
from callbacks.uploads import Upload, body_of, conditions_of, typed
from coexist_core import InputError, Scenario
from coexist_core.analyses import noise
from coexist_core.errors import TooMuchWorkError, unknown
from coexist_core.field_data import Pairs, SeriesFit, example, example_study, methods
from coexist_core.field_data.communities.sets import has_sets
from coexist_core.field_data.contrasts import contrasts_of
from coexist_core.field_data.examples import ALL_TEMPLATES, RAW_TEMPLATES, SERIES_TEMPLATE, gause
from coexist_core.field_data.experiments.results import FILES
from coexist_core.field_data.experiments.study import Method
from coexist_core.field_data.judging import links, stress
from coexist_core.field_data.judging.assumptions import signs_look_reversed
from coexist_core.field_data.judging.verdicts import Verdicts, judge
from coexist_core.field_data.reading.questions import Question
from coexist_core.field_data.results import STUDY_FILES, study_file
from coexist_core.files.export import csv_table
from coexist_core.fitting.bootstrap import BLOCK
from coexist_core.numerics.arrays import Ints
from coexist_core.schema.numerals import exact
from coexist_server.job import Job
from coexist_server.routing import Answer, Request, Routes, download, json_answer
from coexist_server.settings import Settings
from layouts.data import contrasts, sets, words, years
from layouts.data.account import draw_reading
from layouts.data.curves import draw_curves
from layouts.data.equation import draw_equation, draw_question
from layouts.data.fitting import draw_estimates, draw_method
from layouts.data.matrix import draw_matrices
from layouts.data.plane import draw_plane
from layouts.data.question import draw_asking
from layouts.messages import without_flags
from layouts.view import el

_EXAMPLES = {"example": example(), "counts": RAW_TEMPLATES[0].source}
_EXAMPLES |= zip(("study", "study-rates"), example_study(), strict=True)
PIECE_STEPS = 5 * noise.PIECE_STEPS
"""Larger than other pieces, because each request has to read the files again."""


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


def _download(content: bytes, name: str) -> Answer:
    return download(content, "text/csv" if name.endswith(".csv") else "text/plain", name)


def _judged(upload: Upload, verdicts: Verdicts) -> dict[str, Any]:
    contents = [source.content for source in upload.sources]
    generated = {*contents} <= {source.content for source in _EXAMPLES.values()}
    has = {
        years.PART.id: verdicts.over_years.any(),
        contrasts.PART.id: contrasts_of(verdicts),
        sets.PART.id: has_sets(verdicts),
    }
    return {
        "parts": [name for name, found in has.items() if found],
        "verdict": words.verdict(verdicts, generated),
        "plane": draw_plane(verdicts, narrow=upload.narrow).for_browser(),
        "matrices": [
            {"group": name, "view": view.for_browser()} for name, view in draw_matrices(verdicts)
        ],
        "rows": words.rows(verdicts),
    }


def _of_estimates(upload: Upload) -> dict[str, Any]:
    reading = upload.reading
    try:
        verdicts, remarks = judge(reading)
    except Question as question:
        return {"equation": draw_asking(question), "asking": True}
    except InputError as problem:
        return {
            "request" if {"incomplete", "model"} & set(problem.names) else "problem": str(problem),
            "warnings": words.warnings_list(reading.warnings),
            "equation": draw_question(reading)
            if "model" in problem.names
            else years.draw_weights(None, upload.choices),
        }
    signs = signs_look_reversed(verdicts.communities)
    equation = draw_equation(reading, upload.choices, verdicts.assumptions, reversed_signs=signs)
    judged = _judged(upload, verdicts)
    return judged | {
        "warnings": words.warnings_list(remarks),
        "equation": el("div", equation, years.draw_weights(reading, upload.choices)),
        "methods": methods.of_estimates(verdicts, sets=True) if judged["parts"] else None,
    }


def _of_counts(upload: Upload) -> dict[str, Any]:
    method, judged, remarks, assumptions = Method(), {}, list[str](), list[str]()
    try:
        method = upload.method
        fit = upload.fit
        if fit.judged:
            verdicts, remarks = fit.judged
            judged, assumptions = _judged(upload, verdicts), verdicts.assumptions
        return judged | {
            "warnings": words.warnings_list(fit.warnings + remarks, most=3),
            "equation": el(
                "div",
                draw_method(method, fit, assumptions),
                years.draw_weights(fit.as_estimates, upload.choices),
            ),
            "methods": fit.methods,
            "fit": {
                "trials": [trial.title for trial in fit.study.trials],
                "most": upload.most_draws,
            },
        }
    except Question as question:
        return {"equation": draw_asking(question), "asking": True}
    except (InputError, TooMuchWorkError) as problem:
        return {
            "problem": str(problem),
            "warnings": words.warnings_list(upload.reading.warnings),
            "equation": el(
                "div", draw_method(method, None, []), years.draw_weights(None, upload.choices)
            ),
        }


def _of_series(upload: Upload) -> dict[str, Any]:
    try:
        share = series.searched(upload)
        verdicts = upload.series_fit.verdicts if share == 1 else None
        return (_judged(upload, verdicts) if verdicts else {}) | series.answer(upload, share)
    except Question as question:
        return {"equation": draw_asking(question), "asking": True}
    except (InputError, TooMuchWorkError) as problem:
        waiting = isinstance(problem, InputError) and "incomplete" in problem.names
        return {
            "request" if waiting else "problem": without_flags(str(problem)),
            "warnings": words.warnings_list(upload.reading.warnings),
            "equation": series.refused(upload),
        }


def template(request: Request, job: Job, name: str) -> Answer:
    sources = {each.id: each.source for each in (*ALL_TEMPLATES, *RAW_TEMPLATES, SERIES_TEMPLATE)}
    sources |= _EXAMPLES | {"gause": gause()}
    if name not in sources:
        raise unknown("template", name, sources)
    return _download(sources[name].content, sources[name].name)


def read_files(request: Request, job: Job) -> Answer:
    """A fault in the files is an answer too, since the page shows how far the reading got."""
    upload = Upload(body_of(request), job.settings)
    if upload.reading.is_series:
        found = _of_series(upload) | {"series": True}
    else:
        found = _of_counts(upload) if upload.reading.is_raw else _of_estimates(upload)
    return json_answer({"reading": draw_reading(upload.reading, upload.choices)} | found)


def draws(request: Request, job: Job) -> Answer:
    """The next of the bootstrap's draws, from number `start`."""
    body = body_of(request)
    upload, start = Upload(body, job.settings), max(0, typed(body.get("start", 0), int, "start"))
    seed, most = stress.conditions()["seed"], upload.most_draws
    if upload.reading.is_series:
        pieces = series.next_draws(upload.searched_series, seed, start, most)
    else:
        steps = PIECE_STEPS if start else noise.PIECE_STEPS  # The first shows that it has begun.
        size = BLOCK * max(1, int(min(steps, job.settings.max_steps) / upload.study.work / BLOCK))
        pieces = [upload.study.draws(seed, min(start, most), max(0, min(size, most - start)))]
    packed = base64.b64encode(b"".join(each.astype("<f4").tobytes() for each in pieces)).decode()
    return json_answer({"count": sum(map(len, pieces)), "draws": packed})


def curves(request: Request, job: Job) -> Answer:
    body = body_of(request)
    fit, trial = Upload(body, job.settings).either_fit, typed(body.get("trial", 0), int, "trial")
    count = len(fit.fitted if isinstance(fit, SeriesFit) else fit.study.trials)
    if not 0 <= trial < count:
        raise InputError(f"trial must be from 0 to {count - 1}.")
    if isinstance(fit, SeriesFit):
        return json_answer(series.curves(fit, trial))
    study = fit.study
    plots = draw_curves(study.trials[trial], study.curves[trial], study.apart(fit.draws)[trial])
    return json_answer(
        {
            "estimates": draw_estimates(fit.estimates[trial]),
            "plots": [each.for_browser() for each in plots],
        }
    )


def fit_file(request: Request, job: Job, name: str) -> Answer:
    if name not in FILES:
        raise unknown("file", name, FILES)
    return _download(
        Upload(body_of(request), job.settings).either_fit.file(name), f"coexist-{name}"
    )


def _options(body: dict[str, Any]) -> dict[str, Any]:
    return typed(body.get("options", {}), dict, "options")


def part(request: Request, job: Job, name: str) -> Answer:
    body = body_of(request)
    upload, options = Upload(body, job.settings), _options(body)
    verdicts = judge(upload.estimates)[0]
    if name == years.PART.id and verdicts.over_years.any():
        return json_answer(years.draw(verdicts, options).for_browser())
    if name == contrasts.PART.id and (found := contrasts_of(verdicts)):
        return json_answer(contrasts.draw(found, options, narrow=upload.narrow).for_browser())
    if name == sets.PART.id and has_sets(verdicts):
        return json_answer(sets.draw(verdicts, options).for_browser())
    raise InputError("These files have no such part.")


def results_file(request: Request, job: Job, name: str) -> Answer:
    if name not in STUDY_FILES:
        raise unknown("file", name, STUDY_FILES)
    body = body_of(request)
    verdicts, species = judge(Upload(body, job.settings).estimates)[0], list[str]()
    if name in sets.PART.files and has_sets(verdicts) and _options(body).get("species"):
        chosen = sets.chosen_sets(verdicts, _options(body))[0]
        species = chosen.names(chosen.chosen)
    return _download(study_file(verdicts, name, species), f"coexist-{name}")


def risks(request: Request, job: Job) -> Answer:
    """The risks of the next coexisting pairs, from position `start` among them."""
    body = body_of(request)
    try:
        scenario = conditions_of(body)
    except InputError as problem:
        return json_answer({"refused": problem.names[:1], "message": str(problem)})
    verdicts, _ = judge(Upload(body, job.settings).estimates)
    start = max(0, typed(body.get("start", 0), int, "start"))
    pairs = _piece(verdicts, start, scenario, job.settings)
    codes = stress.outcomes(verdicts, verdicts.coexisting, scenario)
    shares = stress.risks(verdicts, pairs, codes[start:][: len(pairs)], scenario)
    return json_answer(
        {
            "risks": shares,
            "cells": words.risk_cells(shares, scenario["runs"]),
            "links": links.links(verdicts, scenario, pairs),
            "past": stress.is_hopeless(codes),
            "sentence": words.what_if(verdicts, scenario, codes),
            "note": words.runs_note(verdicts, scenario),
            "values": {name: exact(scenario[name]) for name in stress.CONDITIONS},
        }
    )


def table(request: Request, job: Job) -> Answer:
    """The browser sends back the risks, which may have taken many requests."""
    body = body_of(request)
    given = [typed(each, list, "risk") for each in typed(body.get("risks"), list, "risks")]
    shares = [share for each in given for share in each]
    if any(len(each) != 2 for each in given) or not all(
        r is None or (isinstance(r, int | float) and 0 <= r <= 1) for r in shares
    ):
        raise InputError("Each risk must be two numbers from 0 to 1.")
    result = Pairs.of(
        Upload(body, job.settings).estimates,
        conditions_of(body),
        np.array(shares, float).reshape(-1, 2),
    )
    return _download(csv_table(result.table()), "coexist-pairs.csv")


ROUTES: Routes = {
    "GET /_live/data/templates/*.csv": template,
    "POST /_live/data/read": read_files,
    "POST /_live/data/draws": draws,
    "POST /_live/data/curves": curves,
    "POST /_live/data/fit/*": fit_file,
    "POST /_live/data/parts/*": part,
    "POST /_live/data/results/*": results_file,
    "POST /_live/data/risks": risks,
    "POST /_live/data/pairs.csv": table,
}
