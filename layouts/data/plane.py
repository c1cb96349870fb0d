"""Every pair on the plane of niche overlap and fitness ratio."""

from typing import Any

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.judging.invasion import INCOMPLETE
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.numerics.arrays import Bools, Floats, Ints, joined
from coexist_core.schema.numerals import brief, counted
from layouts.data.words import (
    basis,
    chances_text,
    outcome_text,
    pair_labels,
    plain_label,
    tally,
    treatment,
)
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.plots.niche_plane import regions
from layouts.plots.plot import Range, Trace
from layouts.view import View

_FARTHEST = 1e6
_COLOURS = {
    outcomes.COEXISTENCE: theme.BOTH,
    outcomes.CONTINGENT_COEXISTENCE: theme.BOTH,
    outcomes.SPECIES1_WINS: theme.SPECIES[1],
    outcomes.SPECIES2_WINS: theme.SPECIES[2],
}
_MOST_LABELS, _MOST_CLOUDS, _MOST_BARS = 28, 3, 60
"""In one panel."""
_MOST_PANELS = 12
_PANEL_WIDTH, _NARROW_WIDTH, _PANEL_HEIGHT = 400, 270, 300
"""About the least pixels that a panel has."""


def _cloud(verdicts: Verdicts, pairs: Bools) -> Floats:
    """[(ρ, fitness ratio), point]: some draws of these pairs, where they have a place."""
    if verdicts.chances is None:
        return np.empty((2, 0))
    points = verdicts.chances.clouds[:, :, pairs].reshape(2, -1)
    return np.asarray(points[:, ((points > 1 / _FARTHEST) & (points < _FARTHEST)).all(axis=0)])


def _bulk(cloud: Floats) -> Floats:
    """The corners of the box that the axes must hold. A few far draws would shrink the rest."""
    return np.quantile(cloud, [0.03, 0.97], axis=1).T if cloud.size else cloud


def _uncertainty(
    verdicts: Verdicts, pairs: Bools, x: Floats, y: Floats, colour: str, bars: bool
) -> Trace:
    """Many clouds would run together, so those pairs get a cross of their 95% intervals."""
    if bars and verdicts.chances:
        (left, right), (low, high) = verdicts.chances.ends[:2, :, pairs].clip(
            1 / _FARTHEST, _FARTHEST
        )
        at = x[pairs], y[pairs]
        ends = np.array([[(left, at[1]), (right, at[1])], [(at[0], low), (at[0], high)]])
        lines = joined(list(ends.transpose(0, 3, 1, 2).reshape(-1, 2, 2)))
        return plot.curve(lines, theme.faded(colour, 0.4), 1, meta="uncertainty")
    marker = {"size": 4, "symbol": "circle", "color": colour, "opacity": 0.22, "line": {"width": 0}}
    across, up = _cloud(verdicts, pairs)
    return plot.dots(across, up, colour, marker=marker, cliponaxis=True, meta="uncertainty")


def _places(verdicts: Verdicts) -> tuple[Floats, Floats, Bools, Range, Range]:
    """Each pair's x and y, whether that is only the edge of its region, and the axes' ranges."""
    rho, ratio, codes = verdicts.rho, verdicts.fitness_ratio, verdicts.invasions.codes
    exact = (np.abs(np.log(ratio)) < np.log(_FARTHEST)) & (rho > 1 / _FARTHEST) & (rho < _FARTHEST)
    drawn = (rho >= 0) & (codes != outcomes.BOTH_LOST) & (verdicts.codes != INCOMPLETE)
    seen = np.hstack([[rho[exact], ratio[exact]], _bulk(_cloud(verdicts, drawn))])
    left = min(0.2, seen[0].min(initial=1) / (1.3 if exact.all() else 2))
    right = max(1.6, 1.3 * seen[0].max(initial=1))
    top = max(6, 1.5 * np.exp(np.abs(np.log(seen[1])).max(initial=0)))
    if (~exact & drawn).any():
        top = max(top, 2.5 / left, 2.5 * right)
    x = np.where(exact, rho, np.clip(rho, left, right))
    # Where an α is 0, the pair goes where a very small one would take it: the other species keeps
    # its chance of invading. Whatever is then still off the scale stays inside its own region.
    on1, on2 = np.nan_to_num(verdicts.pressure) + _FARTHEST**-4
    wedge = np.maximum(x, 1 / x)
    wins = [codes == outcomes.SPECIES1_WINS, codes == outcomes.SPECIES2_WINS]
    low = np.select(wins, [1 / top, wedge], wedge**-0.95)
    high = np.select(wins, [1 / wedge, top], wedge**0.95)
    y = np.where(on1 < on2, x / on2, np.where(on1 > on2, on1 / x, 1))
    y = np.where(np.isnan(verdicts.pressure[0]), np.where(wins[0], low, high), y)
    y = np.where(exact, ratio, np.clip(y, low, high))
    y[~drawn] = np.nan
    return x, y, ~exact, (left / 1.08, right * 1.08), (1 / (1.12 * top), 1.12 * top)


def _hover_texts(verdicts: Verdicts) -> list[str]:
    labels = {name: plain_label(name) for each in verdicts.communities for name in each.names}
    places = {
        each.group: f" ({plain_label(treatment(each.group))})" if each.group else ""
        for each in verdicts.communities
    }
    numbers = zip(verdicts.rho.tolist(), verdicts.fitness_ratio.tolist(), strict=True)
    return [
        f"{labels[one]} × {labels[two]}{places[group]}<br>"
        f"{outcome_text(code, labels[one], labels[two])}<br>"
        f"ρ = {rho:.3g}, {f'fitness ratio {ratio:.3g}' if ratio > 0 else 'no fitness ratio'}"
        + "".join(f"<br>{line}" for line in chances_text(verdicts, pair, labels[one], labels[two]))
        for pair, ((one, two, group), code, (rho, ratio)) in enumerate(
            zip(verdicts.names, verdicts.codes.tolist(), numbers, strict=True)
        )
    ]


def _axis(title: str, span: Range) -> dict[str, Any]:
    decades = np.log10(span[1] / span[0])
    stride = int(np.ceil(decades / 7))
    steps = (1, 2, 5) if decades < 3 else (1,)
    ticks = [step * 10.0**power for power in range(-7 * stride, 8, stride) for step in steps]
    ticks = [tick for tick in ticks if span[0] <= tick <= span[1]]
    return plot.axis(title, span, log=True, tickvals=ticks, ticktext=list(map(brief, ticks)))


def _labels(
    verdicts: Verdicts, shown: Ints, x: Floats, y: Floats, spans: tuple[Range, Range], width: int
) -> list[dict[str, Any]]:
    """Each takes the nearest place that is inside the panel, and clear of points and labels."""
    if len(shown) > _MOST_LABELS:
        return []
    logs, ends, size = (
        np.log10([x[shown], y[shown]]).T,
        np.log10(spans).T,
        (width, _PANEL_HEIGHT),
    )
    points = (logs - ends[0]) / (ends[1] - ends[0]) * size
    angles, radii = np.meshgrid((np.arange(12) + 0.5) * np.pi / 6, (9, 22, 38, 58, 80))
    ways = np.column_stack([np.cos(angles).ravel(), np.sin(angles).ravel()])
    taken, notes = [(point, np.array([5, 5])) for point in points], []
    for text, point, log in zip(
        pair_labels([verdicts.names[p][:2] for p in shown]), points, logs, strict=True
    ):
        half = np.array([3.2 * len(text), 6])
        shifts = ways * radii.reshape(-1, 1) + (ways * (2, 4)).clip(-1, 1) * half
        centres, halves = map(np.array, zip(*taken, strict=True))
        overlaps = (
            (half + halves - np.abs((point + shifts)[:, None] - centres)).clip(0).prod(axis=2)
        )
        outside = (np.abs(point + shifts - np.divide(size, 2)) + half - np.divide(size, 2)).clip(0)
        shift = shifts[
            np.argmin(overlaps.sum(axis=1) + 50 * outside.sum(axis=1) + 0.2 * radii.ravel())
        ]
        taken.append((point + shift, half))
        notes.append(
            {"name": "labels", "x": float(log[0]), "y": float(log[1]), "text": plain_label(text)}
            | {"ax": round(shift[0]), "ay": -round(shift[1]), "standoff": 5, "borderpad": 0}
            | {"arrowhead": 0, "arrowwidth": 0.6, "arrowcolor": theme.MUTED}
            | {"font": {"size": 10, "color": theme.INK}}
        )
    return notes


def _panels(verdicts: Verdicts, placed: Bools) -> list[tuple[str, Bools]]:
    """Each treatment's title and pairs. Too many to draw apart share one panel."""
    found = [
        (
            plain_label(treatment(verdicts.communities[index].group)),
            placed & (verdicts.community == index),
        )
        for index in np.unique(verdicts.community[placed])
    ]
    return found if len(found) <= _MOST_PANELS else [("", placed)]


def draw_plane(verdicts: Verdicts, *, narrow: bool = False) -> View:
    """Each point's `customdata` is its row in the table. A `narrow` screen gets one column."""
    x, y, at_edge, across, up = _places(verdicts)
    placed = ~np.isnan(y)
    if not placed.any():
        why = "with facilitation, or in the Law–Watkinson equation"
        why = "without each species' growth alone" if verdicts.by_rates.all() else why
        return View(
            message=(
                f"No pair has a niche overlap and a fitness ratio to draw. They do not exist {why}."
            )
        )
    texts, panels, figures = _hover_texts(verdicts), _panels(verdicts, placed), []
    most = max(int(members.sum()) for _, members in panels)
    size, bars = 10 if most <= 60 else 8 if most <= 600 else 4, _MOST_CLOUDS < most <= _MOST_BARS
    for title, members in panels:
        traces, dots = regions(across, up), []
        for code in np.unique(verdicts.codes[members]).tolist():
            alike, colour = members & (verdicts.codes == code), _COLOURS.get(code, theme.MUTED)
            traces.append(_uncertainty(verdicts, alike & ~(at_edge & bars), x, y, colour, bars))
            for hollow in (False, True):
                pairs = np.flatnonzero(alike & (at_edge == hollow))
                about: Trace = {
                    "text": [texts[pair] for pair in pairs.tolist()],
                    "customdata": pairs,
                }
                dots.append(
                    plot.dots(
                        x[pairs], y[pairs], colour, size, hollow=hollow, hover="%{text}", **about
                    )
                )
        figure = plot.figure(
            traces + dots,
            _axis("Niche overlap, ρ", across),
            _axis("Fitness of species 2 over species 1", up),
            annotations=_labels(
                verdicts,
                np.flatnonzero(members),
                x,
                y,
                (across, up),
                _NARROW_WIDTH if narrow else _PANEL_WIDTH,
            ),
            margin=plot.MARGIN | {"l": 68, "b": 44},
        )
        figures.append((title, figure))
    if len(figures) > 1:
        figure = plot.panels(
            figures, 1 if narrow else 2 if len(figures) in (2, 4) else 3, shared=True
        )
    notes = [f"{basis(verdicts)}, on log scales."]
    if any(trace.get("meta") == "uncertainty" for trace in figure["data"]):
        notes.append("Crosses are 95% intervals." if bars else "Faint dots are draws.")
    if (placed & at_edge).any():
        notes.append("Hollow points are off the scale.")
    if (placed & (verdicts.simulated | verdicts.overturned)).any():
        notes.append("The regions ignore cycles, which can change an outcome.")
    if (placed & verdicts.measured).any():
        notes.append("The regions ignore interference, which can change an outcome.")
    if lacking := int((~placed & ~verdicts.over_years).sum()):
        notes.append(f"Not drawn: {counted(lacking, 'pair')}; the table says why.")
    share, rest = tally(verdicts.codes[~verdicts.over_years])
    return View(
        figure,
        legend=legend(figure),
        note=" ".join(notes),
        hint="Click a point to open it.",
        description=(
            f"Pairs by niche overlap and fitness ratio. {share} can coexist. "
            f"{rest} The table below has every pair."
        ),
        click=[{"name": name, "whole": False} for name in "xy"],
    )
