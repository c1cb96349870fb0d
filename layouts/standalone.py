"""A panel's figure away from its page, with the legend, marker and note that a page would add."""

import textwrap
from typing import Any

import numpy as np

from coexist_core import Scenario, to_link
from layouts.names import having, named, words_of
from layouts.plots import theme
from layouts.plots.plot import Trace
from layouts.view import Marker, Markup, View

_NOWHERE: Trace = {"type": "scatter", "x": [None], "y": [None], "mode": "markers"}
_LINE = 130


def _as_text(text: str) -> str:
    """Plotly reads some HTML in its labels, and %{…} in its hover text."""
    return "".join(f"&#{ord(letter)};" if letter in "&<>%$" else letter for letter in text)


def _renamed(value: Any, scenario: Scenario) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(item, scenario) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, scenario) for item in value]
    return named(value, scenario, _as_text) if isinstance(value, str) else value


def _colour_bar(key: Any, index: int, count: int) -> Trace:
    colours, ends = key[1]["data-colours"].split(","), list(map(words_of, key[4][2:]))
    bar = {
        "title": {"text": words_of(key[2]), "side": "right", "font": {"size": 12}},
        "tickvals": np.linspace(0, 1, len(ends)),
        "ticktext": ends,
        "thickness": 16,
        "len": 1 / count,
        "y": 1 - (index + 0.5) / count,
    }
    marker = {"color": [0], "cmin": 0, "cmax": 1, "colorscale": colours, "colorbar": bar}
    return _NOWHERE | {"marker": marker | {"showscale": True}, "showlegend": False}


def _keys(legend: Markup | None) -> list[Trace]:
    ramps = having(legend, lambda about: "data-colours" in about)
    swatches: Any = having(legend, lambda about: "data-fill" in about)
    square = {"symbol": "square", "size": 13, "line": {"width": 0.5}}
    return [
        *(_colour_bar(key, index, len(ramps)) for index, key in enumerate(ramps)),
        *(
            _NOWHERE | {"name": words_of(key), "marker": square | {"color": key[1]["data-fill"]}}
            for key in swatches
        ),
    ]


def _marker(marker: Marker | None, layout: dict[str, Any]) -> list[Trace]:
    if marker is None or marker.x is None or marker.caveat:
        return []
    here: Trace = {"type": "scatter", "name": "This scenario"}
    if marker.line:
        ends = np.array(layout["yaxis"]["range"])
        ends = 10**ends if layout["yaxis"]["type"] == "log" else ends
        return [
            here
            | {"x": [marker.x] * 2, "y": ends, "mode": "lines", "line": {"color": theme.ACCENT}}
        ]
    ring = {"size": 12, "color": theme.PAPER, "line": {"color": theme.INK, "width": 2}}
    left = here | {"x": [marker.x], "y": [marker.y], "mode": "markers", "marker": ring}
    return [
        left,
        *[left | {"xaxis": "x2", "yaxis": "y2", "showlegend": False}] * ("xaxis2" in layout),
    ]


def standalone(view: View, marker: Marker | None, scenario: Scenario) -> dict[str, Any]:
    assert view.figure
    layout, link = view.figure["layout"], f"Coexist: {to_link(scenario)}"
    lines = [*textwrap.wrap(named(view.note, scenario), _LINE), *textwrap.wrap(link, _LINE)]
    caption = {"text": "<br>".join(map(_as_text, lines)), "font": {"size": 10}, "align": "left"}
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "yanchor": "top", "yshift": -52}
    data = [*view.figure["data"], *_keys(view.legend), *_marker(marker, layout)]
    layout = _renamed(layout, scenario)
    return {
        "data": _renamed(data, scenario),
        "layout": layout
        | {
            "template": "none",
            "width": 900,
            "height": 600,
            "showlegend": True,
            "legend": {"orientation": "h", "x": 0, "y": 1.06, "yanchor": "bottom"},
            "margin": {"l": 80, "r": 80, "t": 90, "b": 62 + 14 * len(lines)},
            "font": layout["font"] | {"size": 13},
            "annotations": [*layout.get("annotations", ()), caption | place | {"showarrow": False}],
        },
    }
