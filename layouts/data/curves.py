"""One trial's counts with the fitted curves, and its residuals."""

import math
from typing import Any

import numpy as np

from coexist_core.field_data.experiments.trials import Trial
from coexist_core.field_data.reading.values import quantiles
from coexist_core.fitting.curves import Curve, offspring_at
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.numerals import brief, counted
from layouts.data.parts import Plotted
from layouts.data.words import plain_label
from layouts.frame.cards import Card
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.view import View

_MOST_DOTS, _MOST_PLOTS = 1500, 40
_CURVE = Card(
    id="fit-curve",
    help=(
        "Each dot is a row of your table. The curve is the fit, and the band holds 95% of the "
        "bootstrap's curves. The band is for the curve, so most dots lie outside it.",
        "Where a plant had other neighbours too, its dot is moved up or down by what the fit says "
        "they did to it. Every dot can then be compared with one curve.",
    ),
)
_RESIDUALS = Card(
    id="fit-residuals",
    help=(
        "Each dot is a row: how far its count lies above or below the fit, in standard deviations.",
        "If the equation and the errors suit the data, the dots scatter around 0 with no "
        "trend, and "
        "few lie beyond the dotted lines. Counts are skewed, so more lie far above than far below.",
    ),
)


def _some(rows: Any) -> Any:
    return rows[:: math.ceil(max(len(rows), 1) / _MOST_DOTS)]


def _log_range(values: Floats) -> plot.Range:
    shown = values[np.isfinite(values) & (values > 0)]
    return (float(shown.min()) / 2, float(shown.max()) * 1.5) if len(shown) else (0.1, 10)


def _against(trial: Trial, curve: Curve, draws: Floats, species: int) -> View:
    pots, name, own = trial.pots, trial.species[species], trial.own
    others = np.arange(len(trial.species)) != own
    rows = pots.present[:, species]
    # In a response surface the focal species is always there, so the curve is for its least number.
    kin = pots.kin[rows].min() if trial.counts_itself and species != own else 0.0
    if species == own and trial.counts_itself:
        unmixed = np.asarray(~pots.present[:, others].any(axis=1))
        rows = unmixed if unmixed.any() else rows
    else:
        rows = rows | ~pots.present[:, others if trial.counts_itself else slice(None)].any(axis=1)
    used = _some(np.flatnonzero(rows))

    def expected(values: Floats, numbers: Floats) -> Floats:
        densities = np.zeros((len(numbers), len(trial.species)))
        densities[:, own], densities[:, species] = kin, numbers
        with_itself = np.maximum(densities[:, own] + (not trial.counts_itself), 1e-9)
        return offspring_at(curve.form.family, values, densities, with_itself)

    x, fitted = pots.densities[used, species], curve.fitted[used] / pots.parents[used]
    shift = expected(curve.values, x) / np.where(fitted > 0, fitted, np.nan)
    y = pots.offspring[used] / pots.parents[used] * np.nan_to_num(shift, nan=1)
    along = x.max() * np.linspace(0, 1, 60) ** 2
    line = expected(curve.values, along)
    low, high = _log_range(np.append(y, line[line > y[y > 0].min(initial=np.inf) / 10]))
    traces, usable = [], draws[~np.isnan(draws[:, [0, 1 + species]]).any(axis=1)]
    if len(usable) >= 20:
        ends = quantiles(expected(usable, along).T, [0.025, 0.975]).clip(low / 10, 10 * high).T
        traces.append(
            plot.band(along, ends[0], ends[1], theme.faded(theme.ACCENT, 0.18), name="95% band")
        )
    none = y == 0
    traces += [
        plot.dots(x[~none], y[~none], theme.faded(theme.MUTED, 0.7), 6, name="A row"),
        plot.dots(
            x[none],
            np.full(none.sum(), 1.3 * low),
            theme.MUTED,
            5,
            symbol="x-thin",
            name="No offspring",
        ),
        plot.line(along, np.maximum(line, low / 10), theme.ACCENT, 2.25, name="Fit", meta="key"),
    ]
    figure = plot.figure(
        traces,
        plot.axis(f"Number of {plain_label(name, 28)}", (-0.03 * x.max(), 1.03 * x.max())),
        plot.axis("Offspring of one plant", (low, high), log=True, showgrid=True),
    )
    notes = [
        f"{counted(len(used), 'row')}"
        + (f" of {rows.sum():,}" if len(used) < rows.sum() else "")
        + ".",
        f"The curve is for {brief(kin)} of the focal species." if kin else "",
        "Dots are adjusted for other neighbours." if (np.abs(shift - 1) > 1e-9).any() else "",
    ]
    return View(
        figure,
        legend=legend(figure),
        note=" ".join(filter(None, notes)),
        description=(
            f"Offspring of {trial.title} against the number of {name}. The fit goes from "
            f"{brief(line[0])} to {brief(line[-1])}."
        ),
    )


def _residuals(trial: Trial, curve: Curve) -> View:
    rows = _some(np.flatnonzero(curve.fitted > 0))
    x, y = curve.fitted[rows], curve.residuals[rows]
    across, reach = _log_range(x), 1.1 * max(3.0, float(np.abs(y).max(initial=0)))
    traces = [
        plot.line(across, [0, 0], theme.MUTED, 1),
        plot.runs(across, np.array([[-2.0, -2], [2, 2]]), theme.MUTED, 1, dash="dot"),
        plot.dots(
            x,
            y,
            theme.faded(theme.ACCENT, 0.7),
            6,
            customdata=np.array(trial.rows)[rows],
            hover="Row %{customdata}",
        ),
    ]
    figure = plot.figure(
        traces,
        plot.axis("Fitted offspring", across, log=True),
        plot.axis(
            "Residual",
            (-reach if curve.form.lognormal else min(-3.3, 1.1 * y.min(initial=0)), reach),
        ),
    )
    far = int((np.abs(curve.residuals) > 2).sum())
    words = (
        f"{far:,} of {counted(len(trial.pots), 'row')} lie over 2 standard deviations from the fit."
    )
    return View(figure, note=words, description=f"Residuals of {trial.title}. {words}")


def draw_curves(trial: Trial, curve: Curve, draws: Floats) -> list[Plotted]:
    """With very many competitors, the commonest are drawn."""
    rows = trial.pots.present.sum(axis=0)
    drawn = sorted(
        np.argsort(-rows, kind="stable")[: min(_MOST_PLOTS, np.count_nonzero(rows))].tolist()
    )
    plots = [
        Plotted(_CURVE, f"Among {trial.species[s]}", _against(trial, curve, draws, s))
        for s in drawn
    ]
    return [*plots, Plotted(_RESIDUALS, "Residuals", _residuals(trial, curve))]
