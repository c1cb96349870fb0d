"""Every pair on the plane of niche overlap and fitness ratio."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.judging.invasion import INCOMPLETE
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.schema.numerals import brief, counted
from layouts.data.words import (
    basis,
    chances_text,
    outcome_text,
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
_TREATMENT_COLOURS = tuple(theme.SERIES[i] for i in (3, 1, 2, 0))
_MOST_LABELS = 3


def _cloud(verdicts: Verdicts, pairs: Bools) -> Floats:
    """[(ρ, fitness ratio), point]: some draws of these pairs, where they have a place."""
    if verdicts.chances is None:
        return np.empty((2, 0))
    points = verdicts.chances.clouds[:, :, pairs].reshape(2, -1)
    return np.asarray(points[:, ((points > 1 / _FARTHEST) & (points < _FARTHEST)).all(axis=0)])


def _bulk(cloud: Floats) -> Floats:
    """The corners of the box that the axes must hold. A few far draws would shrink the rest."""
    return np.quantile(cloud, [0.03, 0.97], axis=1).T if cloud.size else cloud


def _clouds(verdicts: Verdicts, placed: Bools) -> list[Trace]:
    traces = []
    for members, colour, _, _ in _sets(verdicts):
        x, y = _cloud(verdicts, members & placed)
        marker = {
            "size": 4,
            "symbol": "circle",
            "color": colour,
            "opacity": 0.22,
            "line": {"width": 0},
        }
        traces.append(plot.dots(x, y, colour, marker=marker, cliponaxis=True, meta="clouds"))
    return traces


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


def _arrows(verdicts: Verdicts, x: Floats, y: Floats) -> Trace:
    """From each treatment in which a pair has a place to the next."""
    visits = defaultdict(list)
    for pair in np.flatnonzero(~np.isnan(y)).tolist():
        visits[verdicts.names[pair][:2]].append(pair)
    steps = np.array([step for path in visits.values() for step in pairwise(path)], int)
    steps = steps.reshape(-1, 2)
    steps = steps[np.diff(x[steps]).any(axis=1) | np.diff(y[steps]).any(axis=1)]
    across, up = (np.column_stack([v[steps], np.full(len(steps), np.nan)]).ravel() for v in (x, y))
    colour = theme.faded(theme.MUTED, 0.6)
    head = {"symbol": "arrow", "angleref": "previous", "standoff": 7, "color": colour}
    marker = head | {"size": [0, 9, 0] * len(steps), "opacity": 1, "line": {"width": 0}}
    return plot.line(across, up, colour, 1, mode="lines+markers", marker=marker, meta="arrows")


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


def _sets(verdicts: Verdicts) -> list[tuple[Bools, str, str, str]]:
    """The pairs that share a look, with its colour, symbol and name."""
    if len(verdicts.communities) == 1:
        codes = np.unique(verdicts.codes).tolist()
        return [(verdicts.codes == c, _COLOURS.get(c, theme.MUTED), "circle", "") for c in codes]
    return [
        (
            verdicts.community == index,
            _TREATMENT_COLOURS[index % 4],
            ("circle", "diamond")[(index + index // 4) % 2],
            treatment(community.group),
        )
        for index, community in enumerate(verdicts.communities)
    ]


def _axis(title: str, span: Range) -> dict[str, Any]:
    decades = np.log10(span[1] / span[0])
    stride = int(np.ceil(decades / 7))
    steps = (1, 2, 5) if decades < 3 else (1,)
    ticks = [step * 10.0**power for power in range(-7 * stride, 8, stride) for step in steps]
    ticks = [tick for tick in ticks if span[0] <= tick <= span[1]]
    return plot.axis(title, span, log=True, tickvals=ticks, ticktext=list(map(brief, ticks)))


def _labels(verdicts: Verdicts, shown: Ints, x: Floats, y: Floats) -> list[dict[str, Any]]:
    if len(shown) > _MOST_LABELS or len(verdicts.communities) > 1:
        return []
    return [
        {
            "x": float(np.log10(x[pair])),
            "y": float(np.log10(y[pair])),
            "text": " × ".join(plain_label(name, 18) for name in verdicts.names[pair][:2]),
            "showarrow": False,
            "xanchor": "left" if x[pair] < 0.6 else "right",
            "yshift": -13 if y[pair] > 1 else 13,
            "font": {"color": theme.INK},
        }
        for pair in shown.tolist()
    ]


def draw_plane(verdicts: Verdicts) -> View:
    """Each point's `customdata` is its row in the table."""
    x, y, at_edge, across, up = _places(verdicts)
    placed = ~np.isnan(y)
    if not placed.any():
        return View(
            message="No pair has a niche overlap and a fitness ratio to draw. "
            "They do not exist with facilitation, or in the Law–Watkinson equation."
        )
    size = 10 if placed.sum() <= 60 else 8 if placed.sum() <= 600 else 4
    texts, clouds = _hover_texts(verdicts), _clouds(verdicts, placed)
    traces = [*regions(across, up), *clouds, _arrows(verdicts, x, y)]
    for members, colour, symbol, name in _sets(verdicts):
        for hollow in (False, True):
            pairs = np.flatnonzero(members & placed & (at_edge == hollow))
            first = not (hollow and (members & placed & ~at_edge).any())
            traces.append(
                plot.dots(
                    x[pairs],
                    y[pairs],
                    colour,
                    size,
                    hollow=hollow,
                    symbol=symbol,
                    name=name * first,
                    hover="%{text}",
                    text=[texts[pair] for pair in pairs.tolist()],
                    customdata=pairs,
                )
            )
    figure = plot.figure(
        traces,
        _axis("Niche overlap, ρ", across),
        _axis("Fitness of species 2 over species 1", up),
        annotations=_labels(verdicts, np.flatnonzero(placed), x, y),
        margin=plot.MARGIN | {"l": 68, "b": 44},
    )
    keys = legend(figure)
    for trace in figure["data"]:
        trace["name"] = plain_label(trace["name"])
    notes = [f"{basis(verdicts)}, on log scales."]
    if any(len(cloud["x"]) for cloud in clouds):
        notes.append("Faint dots are draws.")
    if (placed & at_edge).any():
        notes.append("Hollow points are off the scale.")
    if (placed & (verdicts.simulated | verdicts.overturned)).any():
        notes.append("The regions ignore cycles, which can change an outcome.")
    if (placed & verdicts.measured).any():
        notes.append("The regions ignore interference, which can change an outcome.")
    if not placed.all():
        notes.append(f"Not drawn: {counted(int((~placed).sum()), 'pair')}; the table says why.")
    share, rest = tally(verdicts.codes)
    return View(
        figure,
        legend=keys,
        note=" ".join(notes),
        hint="Click a point to open it.",
        description=(
            f"Pairs by niche overlap and fitness ratio. {share} can coexist. "
            f"{rest} The table below has every pair."
        ),
        click=[{"name": name, "whole": False} for name in "xy"],
    )
