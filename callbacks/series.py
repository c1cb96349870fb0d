"""What /data answers for counts over time."""

import time
from typing import Any

from callbacks.uploads import Upload
from coexist_core import InputError
from coexist_core.custom.fitting.gause import CREDIT
from coexist_core.field_data import SeriesFit
from coexist_core.field_data.examples import gause
from coexist_core.field_data.series.study import SeriesStudy
from coexist_core.fitting.bootstrap import BLOCK
from coexist_core.numerics.arrays import Singles
from layouts.data import words
from layouts.data.series_curves import draw_series
from layouts.data.series_fitting import draw_series_estimates, draw_series_method
from layouts.data.series_words import headline

_PIECE_SECONDS = 0.7
"""After which a request starts no more work, so that the page can show progress, and stop."""


def searched(upload: Upload) -> float:
    """Go on with the search. Gives the share that is done, which is 1 at the end."""
    study, until = upload.series, time.perf_counter() + _PIECE_SECONDS
    before = len(study.found)
    for share in study.work():
        if len(study.found) > before and time.perf_counter() > until:
            return share
    return 1


def answer(upload: Upload, share: float) -> dict[str, Any]:
    study = upload.series
    about = {"found": study.found, "searched": share, "trials": []}
    if share < 1:
        controls = draw_series_method(upload.reading, upload.given, study.method, [])
        return {"equation": controls, "fit": about}
    fit = upload.series_fit
    credit = CREDIT * (upload.sources[0].content == gause().content)
    verdict = headline(fit, credit)
    return ({"verdict": verdict} if verdict else {}) | {
        "warnings": words.warnings_list(fit.warnings, most=3),
        "equation": draw_series_method(upload.reading, upload.given, study.method, fit.assumptions),
        "methods": fit.methods,
        "fit": about
        | {
            "trials": [each.name or "" for each in study.treatments],
            "most": upload.most_draws if study.can_draw else None,
        },
    }


def refused(upload: Upload) -> Any:
    """The controls, so that the user can choose otherwise."""
    try:
        method = upload.series.method
    except InputError:
        method = None
    return draw_series_method(upload.reading, upload.given, method, [])


def next_draws(study: SeriesStudy, seed: int, start: int, most: int) -> list[Singles]:
    """Ever more at a time, for as long as a request should take."""
    pieces, size, until = list[Singles](), BLOCK, time.perf_counter() + _PIECE_SECONDS
    while start < most and ((began := time.perf_counter()) < until or not pieces):
        pieces.append(study.draws(seed, start, min(size, most - start)))
        is_quick = time.perf_counter() - began < _PIECE_SECONDS / 5
        start, size = start + size, size * (1 + is_quick)
    return pieces


def curves(fit: SeriesFit, place: int) -> dict[str, Any]:
    treatment = fit.study.treatments[place]
    plots = draw_series(treatment, fit.study.apart(fit.draws)[place])
    return {
        "estimates": draw_series_estimates(fit, place),
        "plots": [each.for_browser() for each in plots],
        "counts": treatment.problem.counts.as_dict(),
    }
