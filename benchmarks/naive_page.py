"""The usual way to write such a page: `updatemode="drag"`, and one callback for each of four plots.

Its callbacks do no science, so all that it measures is Dash's wiring and Plotly's drawing.
"""

from collections.abc import Callable

import numpy as np
import plotly.graph_objects as go
from dash import Dash, Input, Output, dcc, html

_X = np.linspace(0, 1, 41)


def _lines(b: float) -> go.Figure:
    return go.Figure([go.Scatter(x=_X, y=np.sin(k * _X + 6 * b)) for k in (2, 4, 6)])


def _heatmap(b: float) -> go.Figure:
    return go.Figure(go.Heatmap(z=np.sin(4 * np.add.outer(_X, _X) + 6 * b)))


PLOTS: dict[str, Callable[[float], go.Figure]] = {
    "phase-plane": _lines,
    "regions": _heatmap,
    "trajectories": _lines,
    "extinction-map": _heatmap,
}

app = Dash(__name__, update_title=None)
app.layout = html.Div(
    [
        html.Div(
            dcc.Slider(
                0,
                1,
                0.005,
                value=0.25,
                marks=None,
                id="b1",
                updatemode="drag",
                allow_direct_input=False,
            ),
            style={"width": 270},
        ),
        html.Div(
            [dcc.Graph(id=name, style={"height": 310}) for name in PLOTS],
            style={"display": "grid", "gridTemplateColumns": "520px 520px"},
        ),
    ],
    style={"display": "flex"},
)
for name, draw in PLOTS.items():
    app.callback(Output(name, "figure"), Input("b1", "value"))(draw)
server = app.server
