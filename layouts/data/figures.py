"""Every plot of /data, away from the page: for a notebook, and for the commands' --out."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from coexist_core.field_data import Fit, SeriesFit
from coexist_core.field_data.communities.sets import has_sets, sets_of
from coexist_core.field_data.contrasts import contrasts_of
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.judging.years import AllYears
from layouts.data import contrasts, sets, years
from layouts.data.curves import draw_curves
from layouts.data.matrix import draw_matrices
from layouts.data.parts import Plotted
from layouts.data.plane import draw_plane
from layouts.data.series_curves import draw_series
from layouts.data.triangle import draw_triangle
from layouts.data.words import plain_label
from layouts.plots import plot
from layouts.view import View

_MOST_OF_A_KIND = 20
"""Of the triangles, or of the pairs' mechanisms, in one treatment."""
Drawing = Callable[[], View]


def _view(draw: Callable[..., Plotted], *given: Any) -> View:
    return draw(*given).view


def _together(plots: Sequence[Plotted]) -> View:
    """Several plots as the panels of one figure."""
    figures = [(plain_label(each.title), each.view.figure) for each in plots if each.view.figure]
    return View(
        plot.panels(figures, min(3, len(figures)), shared=False), note=plots[0].view.description
    )


def _of_verdicts(verdicts: Verdicts, species: Sequence[str]) -> Iterator[tuple[str, Drawing]]:
    yield "pair-plane", partial(draw_plane, verdicts)
    for name, view in draw_matrices(verdicts):
        yield f"pair-matrix {name}", partial(lambda drawn: drawn, view)
    for each in contrasts_of(verdicts):
        yield (
            "pair-contrasts {} to {}".format(*each.groups),
            partial(_view, contrasts.plot_of, each),
        )
    for row in np.flatnonzero(verdicts.over_years & (verdicts.place < _MOST_OF_A_KIND)).tolist():
        pooled = verdicts.communities[verdicts.community[row]]
        assert isinstance(pooled, AllYears)
        name = " ".join(filter(None, verdicts.names[row]))
        yield (
            f"year-mechanisms {name}",
            partial(_view, years.plot_of, pooled.mechanisms(verdicts.place[row])),
        )
    for found in sets_of(verdicts, species) if has_sets(verdicts) else ():
        group = found.community.group or ""
        yield f"set-graph {group}", partial(_view, sets.draw_graph, found)
        for triplet in [s.species for s in found.sets if len(s.species) == 3][:_MOST_OF_A_KIND]:
            name = " ".join([group, *found.names(triplet)])
            yield f"set-triangle {name}", partial(_view, draw_triangle, found, triplet)


def _of_fit(fit: Fit | SeriesFit) -> Iterator[tuple[str, Drawing]]:
    if isinstance(fit, SeriesFit):
        for each, own in zip(fit.study.treatments, fit.study.apart(fit.draws), strict=True):
            drawing = partial(lambda *given: _together(draw_series(*given)), each, own)
            yield f"fit-curves {each.name or ''}", drawing
        return
    study = fit.study
    for trial, curve, draws in zip(study.trials, study.curves, study.apart(fit.draws), strict=True):
        yield (
            f"fit-curves {trial.title}",
            partial(lambda *given: _together(draw_curves(*given)), trial, curve, draws),
        )


def drawings(
    fit: Fit | SeriesFit | None, verdicts: Verdicts | None, species: Sequence[str] = ()
) -> dict[str, Drawing]:
    """By a name that can be a file's: the panel's, and then whose plot it is."""
    found: dict[str, Drawing] = {}
    for title, draw in (
        *(_of_verdicts(verdicts, species) if verdicts else ()),
        *(_of_fit(fit) if fit else ()),
    ):
        name = re.sub(r"[\W_]+", "-", title).strip("-")[:100]
        taken = name.casefold() in map(str.casefold, found)
        found[f"{name}-{len(found)}" if taken else name] = draw
    return found
