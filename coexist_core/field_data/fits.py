"""One way in for both kinds of counts: an experiment's offspring, and counts over time."""

import warnings
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from coexist_core.errors import InputError
from coexist_core.field_data.experiments.results import DRAW_COUNT, Fit
from coexist_core.field_data.experiments.study import DRAWS, Method, Study
from coexist_core.field_data.judging import stress
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.results import ReadingWarning, as_choices, as_source
from coexist_core.field_data.series.models import SeriesMethod
from coexist_core.field_data.series.results import SeriesFit
from coexist_core.field_data.series.study import SeriesStudy
from coexist_core.schema.scenario import Scenario

_PIECE = 100


def study_of(
    reading: Reading,
    errors: str | None,
    facilitation: bool,
    interference: bool | None,
    **over_time: Any,
) -> Study | SeriesStudy:
    """`over_time` has the keywords of `SeriesMethod.chosen`."""
    asked = reading.choices, errors, facilitation, interference
    if reading.is_series:
        return SeriesStudy(reading, SeriesMethod.chosen(*asked, **over_time))
    if not reading.problem and any(over_time.values()):
        raise InputError("Equations, variables and fixed values are for counts over time.")
    return Study.of(reading, Method.chosen(*asked))


def fitted(
    study: Study | SeriesStudy,
    draws: int,
    conditions: Scenario,
    report: Callable[[str, float], object] = lambda stage, share: None,
) -> Fit | SeriesFit:
    """`report` is told the stage, and the share of it that is done."""
    if isinstance(study, SeriesStudy):
        for share in study.work():
            report("Fitting", share)
        draws *= study.can_draw
    found = [np.empty((0, study.width), np.float32)]
    for start in range(0, draws, _PIECE):
        report("Drawing", start / draws)
        found.append(study.draws(conditions["seed"], start, min(_PIECE, draws - start)))
    if isinstance(study, SeriesStudy):
        return SeriesFit(study, np.concatenate(found), conditions)
    return Fit(study, np.concatenate(found), conditions)


def fit(
    *sources: Any,
    model: str | None = None,
    errors: str | None = None,
    facilitation: bool = False,
    interference: bool | None = None,
    draws: int = DRAWS,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: Collection[str] = (),
    files: str | None = None,
    spellings: str | None = None,
    weights: Mapping[Any, float] | None = None,
    treatments_as_years: bool = False,
    equations: str | None = None,
    variables: Mapping[str, str] | None = None,
    fixed: Mapping[str, float] | None = None,
    dates: str | None = None,
    alone: str | None = None,
    **conditions: Any,
) -> Fit | SeriesFit:
    """Fit counts in up to ten files, data frames or `Source`s, and judge their pairs.

    For an experiment's offspring, with no `model` the equation is the one that fits best, and with
    no `interference` b is fitted only if the counts clearly show it. Counts over time get
    Lotka–Volterra, unless there is a `model` or the text of `equations`. `variables` then gives a
    species its variable, and `fixed` a parameter its value. `files`, `spellings`, `dates` and
    `alone` are as in `Choices`, and the other keywords as for `pairs`. Raises `InputError`, and
    warns with `ReadingWarning`.
    """
    choices = as_choices(
        columns,
        skip,
        weights,
        treatments_as_years=treatments_as_years,
        decimal=decimal,
        encoding=encoding,
        model=model,
        kind="counts",
        files=files,
        spellings=spellings,
        dates=dates,
        alone=alone,
    )
    scenario, count = stress.conditions(**conditions), int(DRAW_COUNT.accept(draws) or 0)
    reading = read([as_source(each) for each in sources], choices)
    over_time = {"equations": equations, "variables": variables, "fixed": fixed}
    study = study_of(reading, errors, facilitation, interference, **over_time)
    result = fitted(study, count, scenario)
    for warning in result.all_warnings:
        warnings.warn(warning, ReadingWarning, stacklevel=2)
    return result
