"""One treatment's counts over time with the fitted curves, and its residuals."""

import numpy as np

from coexist_core.field_data.reading.values import quantiles
from coexist_core.field_data.series.estimates import FEWEST_DRAWS, usable
from coexist_core.field_data.series.remarks import names
from coexist_core.field_data.series.study import Treatment
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.numerals import brief, round_up
from layouts.data.parts import Plotted
from layouts.data.words import plain_label, short_names
from layouts.frame.cards import Card
from layouts.plots import plot, theme
from layouts.plots.counts import COLOURS, DASHES, count_dots
from layouts.plots.legend import legend
from layouts.view import View

MOST_PLOTS = 24
_IN_A_BAND = 400
_CURVE = Card(
    id="fit-curve",
    help=(
        "The dots are one culture's counts, and the curves are the fit. All cultures share the "
        "same parameters, and each has a start of its own.",
        "A band holds 95% of the curves that were fitted to simulated counts. It is for the curve, "
        "so many dots lie outside it.",
    ),
)
_RESIDUALS = Card(
    id="fit-residuals",
    help=(
        "Each dot is a count: its logarithm, less that of the curve. At 0.1, the count is about a "
        "tenth above the curve.",
        "Short streaks are usual, since a lucky day lifts all the counts that follow it. A long "
        "bend that several cultures share means that the model is missing something.",
    ),
)


def _culture(
    treatment: Treatment, culture: int, called: list[str], times: Floats, curves: Floats
) -> View:
    """`curves` are [fit and then draws, time, variable]."""
    problem, counts = treatment.problem, treatment.problem.counts
    shown = np.flatnonzero(~problem.absent[culture]).tolist()
    most = np.nanmax(counts.counts[culture])
    top = round_up(1.05 * max(most, min(np.nan_to_num(curves[0][:, shown]).max(), 2 * most)))
    bands, traces, curves = [], [], curves.clip(max=3 * top)
    for i in shown:
        if len(curves) > FEWEST_DRAWS:
            low, high = quantiles(curves[1:, :, i].T, [0.025, 0.975]).T
            bands.append(plot.band(times, low, high, theme.faded(COLOURS[i], 0.18)))
        traces += [
            plot.line(times, curves[0, :, i], COLOURS[i], 2.25, DASHES[i], name=called[i]),
            count_dots(counts.times[culture], counts.counts[culture, :, i], i),
        ]
    margin = 0.02 * np.ptp(times) or 1
    figure = plot.figure(
        bands + traces,
        plot.axis("Time", (times[0] - margin, times[-1] + margin)),
        plot.axis("Count", (-0.03 * top, top)),
    )
    ends = ", ".join(map(brief, curves[0, -1, shown]))
    return View(
        figure,
        legend=legend(figure),
        note="Dots are counts." + " Bands hold 95% of refits." * bool(bands),
        description=f"Counts and fitted curves: {counts.cultures[culture]}. They end at {ends}.",
    )


def _residuals(treatment: Treatment, called: list[str]) -> View:
    best, times = treatment.best, treatment.problem.counts.times
    gaps, margin = best.residuals.clip(-70, 70), 0.02 * np.ptp(times)
    across = times.min() - margin, times.max() + margin
    reach = round_up(1.1 * float(np.nanmax(np.abs(gaps), initial=1e-6)))
    traces = [plot.line(across, [0, 0], theme.MUTED, 1)]
    traces += [count_dots(times, gaps[..., i], i, name) for i, name in enumerate(called)]
    figure = plot.figure(
        traces, plot.axis("Time", across), plot.axis("ln(count / curve)", (-reach, reach))
    )
    words = f"Their standard deviation is {brief(best.targets.spread, 2)}."
    return View(figure, legend=legend(figure), note=words, description=f"Residuals. {words}")


def draw_series(treatment: Treatment, draws: Floats) -> list[Plotted]:
    """With very many cultures, the first are drawn."""
    problem, theta = treatment.problem, usable(draws).clip(*treatment.problem.bounds)
    times = problem.drawing_times(min(max(120, 2 * problem.counts.times.shape[1]), 400))
    most = min(_IN_A_BAND, max(2 * FEWEST_DRAWS, 2_000_000 // (times.size * problem.formulas.size)))
    logs = problem.curves(np.vstack([treatment.best.theta, theta[:most]]), times, 1e-4)
    called = [plain_label(name) for name in short_names(names(treatment), 16)]
    plots = [
        Plotted(_CURVE, title, _culture(treatment, at, called, times[at], np.exp(logs[:, at])))
        for at, title in enumerate(problem.counts.cultures[:MOST_PLOTS])
    ]
    return [*plots, Plotted(_RESIDUALS, "Residuals", _residuals(treatment, called))]
