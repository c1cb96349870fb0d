"""Counts over time, laid over a typed model's trajectories and its phase portrait."""

import numpy as np

from coexist_core import Scenario
from coexist_core.custom.fitting.counts import Counts
from coexist_core.custom.fitting.search import Best
from coexist_core.custom.results.series import plane_of
from coexist_core.numerics.arrays import joined
from coexist_core.schema.display import zoom
from coexist_core.schema.numerals import brief, counted, round_up
from layouts.custom.words import names
from layouts.frame.controls import button
from layouts.plots import plot, theme
from layouts.plots.counts import COLOURS, count_dots
from layouts.plots.legend import legend
from layouts.view import View, el, strong

FINISH = button("Finish the fit", "finish", hidden=True)
"""assets/custom/finish.js shows it while there are counts."""
_MOST_CURVES = 40


def _score(best: Best) -> str:
    return brief(best.sum_of_squares, 4) if best.sum_of_squares < np.inf else "none"


def draw_counts(scenario: Scenario, best: Best) -> View:
    """Each culture's curves from its own start. Those of a species alone are dashed and hollow."""
    problem, counts, called = best.problem, best.problem.counts, names(scenario)
    times, log = problem.drawing_times(150), "log" in scenario["overlays"]
    across, up = zoom("trajectories")
    top, least = round_up(1.1 * np.nanmax(counts.counts)), np.nanmin(counts.least) / 2
    low, high = up.ends(scenario, least if log else -0.02 * top, top)
    log = log and high > 0
    low = min(least, high / 10) if log and low <= 0 else low
    curves = np.exp(problem.curves(best.theta[None], times, 1e-5)[0])
    curves = curves.clip(low / 10 if log else 0, 10 * max(high, top))
    dots = np.where(counts.counted, np.maximum(counts.counts, low if log else 0), np.nan)
    lone = counts.present.sum(axis=1) == 1
    lone, traces = lone & ~lone.all(), []
    for i, alone in np.ndindex(len(called), 2):
        own = np.flatnonzero(~problem.absent[:, i] & (lone == alone))
        if len(own):
            lines = joined(
                [np.column_stack([times[c], curves[c, :, i]]) for c in own[:_MOST_CURVES]]
            )
            name = called[i] + " alone" * alone
            traces += [
                plot.curve(
                    lines, COLOURS[i], 2, "dash" if alone else "solid", name=name, meta="key"
                ),
                count_dots(counts.times[own], dots[own, :, i], i, hollow=bool(alone)),
            ]
    margin = 0.02 * np.ptp(times)
    figure = plot.figure(
        traces,
        plot.axis("Time", across.ends(scenario, times.min() - margin, times.max() + margin)),
        plot.axis("Count", (low, high), log=log),
    )
    score = f"Score: {_score(best)}"
    credit = "" if isinstance(scenario["counts"], Counts) else " Counts: Gause (1934), from gauseR."
    broken = " The equations break down at these values." * (best.sum_of_squares == np.inf)
    return View(
        figure,
        legend=legend(figure, el("li.score", strong(score))),
        note=f"A lower score is better.{broken}{credit}",
        description=f"{counted(len(counts), 'count')} over time, with the model's curves. {score}.",
    )


def framed(scenario: Scenario, best: Best) -> Scenario:
    """With a window that holds the counts, and so stays still while the sliders move."""
    most = np.fmax.reduce(best.problem.counts.counts, axis=(0, 1))[plane_of(scenario)]
    ends = {
        name: round_up(1.3 * value)
        for name, value in zip(("phase_xmax", "phase_ymax"), most[[0, -1]], strict=True)
        if value > 0 and scenario[name] is None and scenario[name.replace("max", "min")] is None
    }
    return scenario.unchecked(**ends)


def with_counts(view: View, scenario: Scenario, best: Best) -> View:
    """The phase portrait. With one variable, each dot is the change from one count to the next."""
    assert view.figure
    problem, counts, plane = best.problem, best.problem.counts, plane_of(scenario)
    seen = np.where(problem.absent[:, None], 0, counts.counts)
    seen[:, 1:][np.diff(counts.times) == 0] = np.nan
    traces, (x, y) = [], (seen[..., plane[0]], seen[..., plane[-1]])
    if len(plane) > 1:
        mixed = np.flatnonzero(~problem.absent[:, plane].any(axis=1))[:_MOST_CURVES]
        paths = np.exp(problem.curves(best.theta[None], problem.drawing_times(120), 1e-4)[0])
        if len(mixed):
            lines = joined([paths[c][:, plane].clip(max=1e30) for c in mixed])
            traces.append(plot.curve(lines, theme.ACCENT, 2, name="Fitted path", meta="key"))
    else:
        gaps = np.where(np.diff(counts.times) > 0, np.diff(counts.times), np.nan)
        if problem.formulas.discrete:
            x, y = x[:, :-1], np.where(gaps == 1, x[:, 1:], np.nan)
        else:
            x, y = (x[:, :-1] + x[:, 1:]) / 2, np.diff(x) / gaps
    traces.append(count_dots(x, y, 3, "Counts") | {"cliponaxis": True})
    view.figure["data"] += [trace for trace in traces if len(trace["x"])]
    view.legend = legend(view.figure)
    return view
