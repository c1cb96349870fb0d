"""Figures over two parameters."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from coexist_core import Scenario
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.schema.axes import Axis, Sweep
from coexist_core.schema.grids import Grid
from coexist_core.schema.numerals import brief, exact
from layouts.plots import plot, theme
from layouts.view import Marker, View

_MOST_HOVER_CELLS = 150**2
_HATCHES = (np.arange(-13, 14)[:, None] - 0.01) * 0.074
"""How far to the right of the plot's diagonal each line lies, as a share of its width."""

HINT = "Click to move the sliders."
IMPOSSIBLE = "No such pair of species"


def short(axis: Axis) -> str:
    return axis.parameter.symbol or axis.parameter.label


def parameter_axis(axis: Axis) -> dict[str, Any]:
    return plot.axis(axis.parameter.title, (axis.low, axis.high), log=axis.log)


def hover_place(x: Axis, y: Axis) -> str:
    return f"{short(x)} = %{{x:.3~g}}, {short(y)} = %{{y:.3~g}}"


def colour_scale(
    colours: Sequence[str], low: float = 0, high: float = 1
) -> list[tuple[float, str]]:
    return list(zip(np.linspace(low, high, len(colours)).tolist(), colours, strict=True))


def _edges(axis: Axis, centres: Floats) -> Floats:
    """Plotly would put a log axis's cell edges at arithmetic midpoints, so it is given them."""
    if not axis.log:
        return np.linspace(axis.low, axis.high, len(centres))
    half = (axis.high / axis.low) ** (0.5 / (len(centres) - 1))
    return np.geomspace(axis.low / half, axis.high * half, len(centres) + 1)


def heatmap(x: Axis, y: Axis, z: Floats, scale: list[tuple[float, str]], **rest: Any) -> plot.Trace:
    """`z` runs from 0 to 1, and is indexed [row of y, column of x]."""
    return {
        "type": "heatmap",
        # It spans its axes, so the browser may draw a coarse draft with the cells of the last one.
        "meta": "map",
        "x": _edges(x, z[0]),
        "y": _edges(y, z[:, 0]),
        "z": np.ascontiguousarray(z.round(5)),
        "zmin": 0,
        "zmax": 1,
        "colorscale": scale,
        "showscale": False,
        "zsmooth": False,
    } | rest


def hover_words(scenario: Scenario, grid: Grid, words: Sequence[str], which: Floats) -> plot.Trace:
    """Hover text from each cell's position in `words`. A draft or a huge map goes without."""
    if len(which) != scenario[grid.size] or which.size > _MOST_HOVER_CELLS:
        return {"hoverinfo": "x+y"}
    place = hover_place(grid.x.axis(scenario), grid.y.axis(scenario))
    text = np.array(words, dtype=object)[which.astype(int)].tolist()
    return {"text": text, "hovertemplate": f"{place}<br>%{{text}}<extra></extra>"}


def probability_map(x: Axis, y: Axis, z: Floats, title: str, **rest: Any) -> plot.Trace:
    return heatmap(
        x,
        y,
        z,
        colour_scale(theme.PROBABILITY_SCALE),
        hovertemplate=f"{hover_place(x, y)}<br>{title}: %{{z:.1%}}<extra></extra>",
        hoverongaps=False,
        **rest,
    )


def hatching(x: Axis, y: Axis, marked: Bools) -> Floats:
    """Diagonal strokes across the marked cells, as (x, y) rows with NaN between strokes.

    They lie on the same lines at any resolution, so that they stay put when a draft is replaced.
    """
    if not marked.any():
        return np.empty((0, 2))
    size = len(marked)
    # Each line is cut wherever it enters another column or row, and each part judged by its middle.
    walls = np.clip((np.arange(size + 1) - 0.5) / (size - 1), 0, 1)
    cuts = np.sort(np.hstack([np.tile(walls, (len(_HATCHES), 1)), walls + _HATCHES]), axis=1)
    cuts = np.clip(cuts, np.maximum(_HATCHES, 0), 1 + np.minimum(_HATCHES, 0))
    middle = (cuts[:, 1:] + cuts[:, :-1]) / 2
    row, column = (np.rint((size - 1) * at).astype(int) for at in (middle - _HATCHES, middle))
    line, cut = np.nonzero(np.diff(marked[row, column], axis=1, prepend=False, append=False))
    across = cuts[line, cut]
    ends = np.column_stack([x.at(across), y.at(across - _HATCHES[line, 0])]).reshape(-1, 2, 2)
    return np.hstack([ends, np.full((len(ends), 1, 2), np.nan)]).reshape(-1, 2)


def as_control(view: View, scenario: Scenario, *sweeps: Sweep) -> View:
    """Let a click on the plot move the sliders, and keep its ranges still during a drag."""
    view.click = []
    for sweep in sweeps:
        axis = sweep.axis(scenario)
        view.hold |= zip(sweep.span.names, (axis.low, axis.high), strict=True)
        view.click.append({"name": axis.parameter.name, "whole": axis.parameter.whole})
    return view


def marker(scenario: Scenario, *sweeps: Sweep) -> Marker:
    caveats, place = [], []
    for sweep in sweeps:
        axis = sweep.axis(scenario)
        now = scenario[axis.parameter.name]
        place.append(now)
        if now is None:
            caveats.append(f"{short(axis)} has no value at present, so there is no marker.")
        elif not axis.low - 1e-12 <= now <= axis.high + 1e-12:
            caveats.append(f"Your {short(axis)} of {brief(now)} is off this plot.")
        elif sweep.offside(scenario):
            pair = " and ".join(scenario.schema.parameter(n).symbol for n in axis.parameter.writes)
            caveats.append(f"Your {pair} differ, but this plot sets them equal.")
    x, y = (*place, None)[:2]
    return Marker(
        [scenario[sweep.name] for sweep in sweeps],
        x,
        y,
        line=len(sweeps) == 1,
        caveat=" ".join(caveats),
    )


def span_text(axis: Axis) -> str:
    return f"{axis.parameter.title}, from {exact(axis.low)} to {exact(axis.high)}"


def no_effect(reads: Sequence[str], *axes: Axis) -> str:
    """A remark on any axis that a plot does not depend on."""
    idle = [short(axis) for axis in axes if not set(axis.parameter.writes) & set(reads)]
    return f" This plot does not depend on {' or '.join(idle)}." if idle else ""
