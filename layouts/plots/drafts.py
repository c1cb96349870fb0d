"""A figure as it travels while a slider moves: the same to the eye, at half the size."""

import math
from typing import Any

import numpy as np

from coexist_core.numerics.arrays import Ints
from layouts.plots.plot import Trace

_PLACES = 1500
"""The fewest places that can be told apart along an axis, which is more than it has pixels."""
_WORTH_ROUNDING = 12
_WORTH_THINNING = 1000
_STRAIGHT = 0.5 / _PLACES
"""A point this near the line between its neighbours, as a share of the plot, can be left out."""
_HOVER = ("text", "customdata", "hovertemplate", "showlegend", "legendrank")


def _rounded(values: Any, axis: dict[str, Any]) -> Any:
    if len(values) < _WORTH_ROUNDING:
        return values
    span = abs(axis["range"][1] - axis["range"][0])
    scale: Any
    if axis["type"] == "log":
        digits = math.ceil(math.log10(_PLACES / span / math.log(10)))
        scale = 10.0 ** (digits - np.floor(np.log10(np.maximum(values, 1e-37), dtype=float)))
    else:
        scale = np.float64(10.0 ** math.ceil(math.log10(_PLACES / span)))
    return (np.rint(values * scale) / scale).astype(np.float32)


def _bends(trace: Trace, axes: list[dict[str, Any]]) -> Ints:
    """The points of a long line that give it its shape: at the least, every fourth."""
    with np.errstate(all="ignore"):
        x, y = (
            (np.log10(trace[letter]) if axis["type"] == "log" else trace[letter])
            / (axis["range"][1] - axis["range"][0])
            for letter, axis in zip("xy", axes, strict=True)
        )
        kept = np.arange(len(x))
        for _ in range(2):
            points, keep = x[kept] + 1j * y[kept], np.ones(len(kept), bool)
            before, middle, after = points[:-2:2], points[1:-1:2], points[2::2]
            along = (middle - before) / (after - before)
            straight = np.abs(along.imag * (after - before)) < _STRAIGHT
            keep[1:-1:2] = ~(straight & (along.real > 0) & (along.real < 1))
            kept = kept[keep]
    return kept


def _lighter(trace: Trace, layout: dict[str, Any]) -> Trace:
    light = {name: value for name, value in trace.items() if name not in _HOVER}
    light["hoverinfo"] = "skip"
    if "z" in trace:
        light["z"] = trace["z"].round(3)
        return light
    axes = [layout[f"{letter}axis{trace.get(f'{letter}axis', letter)[1:]}"] for letter in "xy"]
    long = trace["mode"] == "lines" and len(trace["x"]) > _WORTH_THINNING
    kept = _bends(trace, axes) if long else slice(None)
    for letter, axis in zip("xy", axes, strict=True):
        light[letter] = _rounded(trace[letter][kept], axis)
    return light


def lightened(figure: dict[str, Any]) -> dict[str, Any]:
    """Without hover text, and with no more points or digits than a screen can show."""
    return figure | {"data": [_lighter(trace, figure["layout"]) for trace in figure["data"]]}
