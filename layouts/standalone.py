"""A panel's figure away from its page, with the legend, marker and note that a page would add."""

from textwrap import wrap
from typing import Any

import numpy as np

from layouts.plots import theme
from layouts.plots.plot import Trace
from layouts.view import Marker, Markup, View, having, words_of

_NOWHERE: Trace = {"type": "scatter", "x": [None], "y": [None], "mode": "markers"}
_LINE_LENGTH, _LINK_LENGTH = 130, 96
_PLOT_WIDTH, _PLOT_HEIGHT = 740, 420
"""About what the margins leave."""


def as_plotly_text(text: str) -> str:
    """Plotly reads some HTML in its labels, and %{…} in its hover text."""
    return "".join(f"&#{ord(letter)};" if letter in "&<>%$" else letter for letter in text)


def _colour_bar(key: Any, index: int, count: int) -> Trace:
    colours, ends = key[1]["data-colours"].split(","), list(map(words_of, key[4][2:]))
    scale = list(zip(np.linspace(0, 1, len(colours)).tolist(), colours, strict=True))
    bar = {
        "title": {"text": as_plotly_text(words_of(key[2])), "side": "right", "font": {"size": 12}},
        "tickvals": np.linspace(0, 1, len(ends)),
        "ticktext": ends,
        "thickness": 16,
        "len": 1 / count,
        "y": 1 - (index + 0.5) / count,
    }
    marker = {"color": [0], "cmin": 0, "cmax": 1, "colorscale": scale, "colorbar": bar}
    return _NOWHERE | {"marker": marker | {"showscale": True}, "showlegend": False}


def _swatch(key: Any) -> Trace:
    square = {"symbol": "square", "size": 13, "color": key[1]["data-fill"], "line": {"width": 0.5}}
    return _NOWHERE | {"name": as_plotly_text(words_of(key)), "marker": square}


def _keys(legend: Markup | None) -> list[Trace]:
    ramps = having(legend, lambda about: "data-colours" in about)
    bars = [_colour_bar(key, index, len(ramps)) for index, key in enumerate(ramps)]
    return [*bars, *map(_swatch, having(legend, lambda about: "data-fill" in about))]


def _marker(marker: Marker | None, layout: dict[str, Any]) -> list[Trace]:
    if marker is None or marker.x is None or marker.caveat:
        return []
    here: Trace = {"type": "scatter", "name": "This scenario"}
    if marker.line:
        ends = np.array(layout["yaxis"]["range"], float)
        ends = 10**ends if layout["yaxis"]["type"] == "log" else ends
        return [
            here
            | {"x": [marker.x] * 2, "y": ends, "mode": "lines", "line": {"color": theme.ACCENT}}
        ]
    ring = {"size": 12, "color": theme.PAPER, "line": {"color": theme.INK, "width": 2}}
    left = here | {"x": [marker.x], "y": [marker.y], "mode": "markers", "marker": ring}
    right = left | {"xaxis": "x2", "yaxis": "y2", "showlegend": False}
    return [left, right] if "xaxis2" in layout else [left]


def _room_for_names(layout: dict[str, Any]) -> dict[str, Any]:
    """A picture has margins of its own, so a matrix's names get their room from its axes."""
    if "ticktext" in layout["yaxis"] and layout["xaxis"].get("side") != "top":
        return {"yaxis": layout["yaxis"] | {"automargin": True}}
    if layout["xaxis"].get("side") != "top":
        return {}
    return {
        "xaxis": layout["xaxis"] | {"domain": [layout["margin"]["l"] / _PLOT_WIDTH, 1]},
        "yaxis": layout["yaxis"] | {"domain": [0, 1 - layout["margin"]["t"] / _PLOT_HEIGHT]},
    }


def standalone(view: View, marker: Marker | None, link: str) -> dict[str, Any]:
    """The species' names are in the view already."""
    assert view.figure
    layout = view.figure["layout"]
    tall = min(float(layout.get("meta", {}).get("height", 1)), 20)
    note = f"{marker.caveat} {view.note}".strip() if marker else view.note
    # A link is full of wide letters, and a break at its hyphens would waste lines.
    address = wrap(f"Coexist: {link}", _LINK_LENGTH, break_on_hyphens=False)
    lines = list(map(as_plotly_text, [*wrap(note, _LINE_LENGTH), *address]))
    caption = {"text": "<br>".join(lines), "font": {"size": 10}, "align": "left"}
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "yanchor": "top", "yshift": -52}
    return {
        "data": [*view.figure["data"], *_keys(view.legend), *_marker(marker, layout)],
        "layout": layout
        | _room_for_names(layout)
        | {
            "width": 900,
            "height": 600 + round(_PLOT_HEIGHT * (tall - 1)) + 14 * max(0, len(lines) - 3),
            "showlegend": True,
            "legend": {"orientation": "h", "x": 0, "y": 1 + 0.06 / tall, "yanchor": "bottom"},
            "margin": {"l": 80, "r": 80, "t": 90, "b": 62 + 14 * len(lines)},
            "font": layout["font"] | {"size": 13},
            "annotations": [*layout.get("annotations", ()), caption | place | {"showarrow": False}],
        },
    }
