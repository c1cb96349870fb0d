"""Small builders of Plotly traces and layouts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coexist_core.numerics.arrays import Floats, Ints, Singles
from coexist_core.schema.numerals import percent
from layouts.plots import theme

Trace = dict[str, Any]
Range = tuple[float, float]

MARGIN = {"l": 54, "r": 14, "t": 7, "b": 37}
MOST_YEARS = 600
"""A longer time series is thinned to about this many points."""


def compact(values: ArrayLike) -> Singles:
    """Single precision, which is plenty for a picture and half as long in JSON."""
    return np.maximum(np.minimum(values, 1e38), -1e38).astype(np.float32, order="C")


def thinned(length: int) -> Any:
    """The indices of a time series to draw, with both ends."""
    if length <= MOST_YEARS:
        return np.arange(length)
    return np.linspace(0, length - 1, MOST_YEARS).round().astype(int)


def _scatter(x: ArrayLike, y: ArrayLike, name: str, hover: str, rest: Trace) -> Trace:
    """A trace with a name gets an entry in the legend."""
    hovering = {"hovertemplate": f"{hover}<extra></extra>"} if hover else {"hoverinfo": "skip"}
    basics = {
        "type": "scatter",
        "x": compact(x),
        "y": compact(y),
        "name": name,
        "showlegend": bool(name),
    }
    return basics | hovering | rest


def line(
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    width: float = 2,
    dash: str = "solid",
    *,
    name: str = "",
    hover: str = "",
    **rest: Any,
) -> Trace:
    style = {"color": colour, "width": width, "dash": DASHES[dash]}
    return _scatter(x, y, name, hover, {"mode": "lines", "line": style} | rest)


DASHES = {"solid": "solid", "dash": "7px,4px", "dot": "2px,3px", "dashdot": "8px,3px,2px,3px"}


def curve(points: Floats, colour: str, width: float = 2, dash: str = "solid", **rest: Any) -> Trace:
    """A line through (x, y) rows."""
    return line(points[:, 0], points[:, 1], colour, width, dash, **rest)


def runs(x: ArrayLike, ys: Floats | Ints, colour: str, width: float, **rest: Any) -> Trace:
    """One line for each row of `ys`, all in a single trace."""
    across, up = np.full((2, len(ys), ys.shape[1] + 1), np.nan)
    across[:, :-1], up[:, :-1] = x, ys
    return line(across.ravel(), up.ravel(), colour, width, **rest)


def area(outline: Floats, colour: str, *, name: str = "", **rest: Any) -> Trace:
    """Filled polygons. However many there are, with NaN between them, they cost one SVG path."""
    x, y = outline.T
    return _scatter(x, y, name, "", {"mode": "none", "fill": "toself", "fillcolor": colour} | rest)


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **rest: Any) -> Trace:
    x, high = np.asarray(x), np.asarray(high)
    return area(np.concatenate([(x, low), (x[::-1], high[::-1])], axis=1).T, colour, **rest)


def dots(
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    size: Any = 11,
    *,
    hollow: bool = False,
    symbol: str = "circle",
    name: str = "",
    hover: str = "",
    **rest: Any,
) -> Trace:
    """Filled dots are stable points, and hollow ones unstable."""
    outlined = hollow or symbol == "x-thin"
    marker = {
        "size": size,
        "symbol": symbol,
        "color": theme.PAPER if hollow else colour,
        "opacity": 1,
        "line": {"color": colour if outlined else theme.PAPER, "width": 1.75 if outlined else 1},
    }
    return _scatter(
        x, y, name, hover, {"mode": "markers", "marker": marker, "cliponaxis": False} | rest
    )


def _decades(span: Range, log: bool) -> dict[str, Any]:
    """A log axis has ticks at powers of ten, and at 2 and 5 times them if it is short."""
    if not log:
        return {}
    decades = np.log10(span[1] / span[0])
    written_out = span[0] >= 5e-4 and span[1] <= 2e4
    ticks = {"tickformat": "~g"} if written_out else {"minorloglabels": "complete"}
    if decades >= 2:
        return ticks | {"dtick": int(np.ceil(decades / 7))}
    return ticks | {"dtick": "D2"} if decades > 0.7 else ticks


def _thousands(span: Range, log: bool) -> dict[str, Any]:
    """20k and 30M fit in the margin, where 20,000 would run into the title."""
    large = not log and 1e4 <= max(map(abs, span)) < 1e12
    return {"exponentformat": "B", "minexponent": 2} if large else {}


def axis(title: str, span: Range, *, log: bool = False, **rest: Any) -> dict[str, Any]:
    """`span` is in the data's own units, on a log axis too."""
    return (
        {
            "title": {"text": title, "standoff": 6, "font": {"size": 12, "color": theme.INK}},
            "type": "log" if log else "linear",
            "range": [float(np.log10(end) if log else end) for end in span],
            "showline": True,
            "linecolor": theme.MUTED,
            "ticks": "outside",
            "ticklen": 3,
            "ticklabelstandoff": 3,
            "tickcolor": theme.MUTED,
            "showgrid": False,
            "gridcolor": theme.GRID,
            "zeroline": False,
            "exponentformat": "power",
            "minexponent": 4,
            "nticks": 7,
        }
        | _decades(span, log)
        | _thousands(span, log)
        | rest
    )


def share_axis(title: str, span: Range = (-0.02, 1.02), **rest: Any) -> dict[str, Any]:
    return axis(title, span, tickformat="~%", **rest)


@dataclass(frozen=True)
class Shares:
    """A scale from 0 to 1 for species 1's share. In a lopsided pair all of interest lies near one
    end, so both ends can be stretched, as log odds, over this many powers of ten."""

    decades: int = 0

    @classmethod
    def around(cls, shares: Floats, chosen: int | None) -> "Shares":
        """The `chosen` decades, or enough to show these shares if they lie within 2% of an end."""
        if chosen is not None:
            return cls(chosen)
        gap = float(np.median(np.minimum(shares, 1 - shares))) if len(shares) else 0.5
        return cls(min(6, 2 + math.ceil(-math.log10(max(gap, 1e-9)))) if gap < 0.02 else 0)

    def place(self, shares: ArrayLike) -> Floats:
        share, least = np.asarray(shares, float), 10.0**-self.decades
        if not self.decades:
            return share
        odds = np.log((share + least) / (1 - share + least))
        return np.asarray(0.5 + 0.5 * odds / math.log1p(1 / least))

    def axis(self, title: str, span: Range, **rest: Any) -> dict[str, Any]:
        if not self.decades:
            return share_axis(title, span, **rest)
        near = [0.0, 10.0 ** -(self.decades // 2)]
        ticks = [*near, 0.5, *(1 - share for share in reversed(near))]
        marks = {"tickvals": self.place(ticks).tolist(), "ticktext": list(map(percent, ticks))}
        return axis(title, span, **rest | marks | {"fixedrange": True})

    @property
    def note(self) -> str:
        return " The scale is stretched near 0% and 100%." if self.decades else ""


def figure(
    traces: list[Trace], xaxis: dict[str, Any], yaxis: dict[str, Any], **layout: Any
) -> dict[str, Any]:
    """Fixed margins and a legend in HTML spare Plotly its slowest step, measuring text."""
    return {
        "data": [trace for trace in traces if len(trace["x"])],
        "layout": {
            "xaxis": xaxis,
            "yaxis": yaxis,
            "margin": MARGIN,
            "font": {"family": theme.FONT, "size": 11, "color": theme.MUTED},
            "paper_bgcolor": theme.PAPER,
            "plot_bgcolor": theme.PAPER,
            "showlegend": False,
            "hovermode": "closest",
            "hoverdistance": 12,
            "hoverlabel": {
                "bgcolor": theme.INK,
                "bordercolor": theme.INK,
                "font": {"color": theme.PAPER},
            },
        }
        | layout,
    }


def side_by_side(
    left: tuple[dict[str, Any], dict[str, Any]],
    right: tuple[dict[str, Any], dict[str, Any]],
    gap: float,
) -> dict[str, Any]:
    """The axes of two plots in one figure. Traces for the right one take `RIGHT`."""
    return {
        "xaxis": left[0] | {"domain": [0, (1 - gap) / 2]},
        "yaxis": left[1],
        "xaxis2": right[0] | {"domain": [(1 + gap) / 2, 1], "anchor": "y2"},
        "yaxis2": right[1] | {"anchor": "x2"},
    }


RIGHT: Trace = {"xaxis": "x2", "yaxis": "y2"}


def panels(
    figures: Sequence[tuple[str, dict[str, Any]]], columns: int, *, shared: bool
) -> dict[str, Any]:
    """Figures of one plot each, with their titles, in a grid. `shared` axes are titled once."""
    rows = -(-len(figures) // columns)
    across, down = (0.05 if shared else 0.24) / columns, (0.17 if shared else 0.27) / rows
    width, height = (1 + across) / columns - across, (1 + down) / rows - down
    traces, axes, notes, named = [], {}, [], set()
    for index, (title, each) in enumerate(figures):
        (row, column), layout = divmod(index, columns), each["layout"]
        left, top = column * (width + across), 1 - row * (height + down)
        x, y = (letter + str(index + 1 if index else "") for letter in "xy")
        bare = {"title": {"text": ""}, "showticklabels": False}
        axes[f"xaxis{x[1:]}"] = layout["xaxis"] | {
            "domain": [left, min(1, left + width)],
            "anchor": y,
        }
        axes[f"xaxis{x[1:]}"] |= (
            {"title": {"text": ""}} if shared and index + columns < len(figures) else {}
        )
        axes[f"yaxis{y[1:]}"] = layout["yaxis"] | {
            "domain": [max(0, top - height), top],
            "anchor": x,
        }
        axes[f"yaxis{y[1:]}"] |= bare if shared and column else {}
        for trace in each["data"]:
            first = trace["showlegend"] and trace["name"] not in named
            traces.append(trace | {"xaxis": x, "yaxis": y, "showlegend": first})
            named.add(trace["name"])
        notes += [note | {"xref": x, "yref": y} for note in layout.get("annotations", ())]
        place = {
            "x": left,
            "y": top,
            "xref": "paper",
            "yref": "paper",
            "xanchor": "left",
            "yanchor": "bottom",
        }
        notes.append(
            place
            | {
                "text": f"<b>{title}</b>",
                "showarrow": False,
                "font": {"size": 12, "color": theme.INK},
            }
        )
    margin = figures[0][1]["layout"]["margin"] | {"t": 24}
    return figure(
        traces,
        **axes,
        annotations=notes,
        margin=margin,
        meta={"height": 0.3 + 0.95 * rows if shared else 0.2 + 0.7 * rows},
    )
