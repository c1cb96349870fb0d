"""A page's saved picture is the figure that `coexist.figure` gives."""

import json

import pytest
from plotly.graph_objects import Figure

import coexist

PLOT = {
    "layout": {"xaxis": {}, "yaxis": {"type": "log", "range": [-2, 1]}, "font": {}},
    "legend": None,
    "note": "",
    "marker": None,
    "link": "/",
}


@pytest.mark.parametrize("panel", ["regions", "bifurcation"])
def test_a_page_and_python_draw_the_same_picture(client, panel):
    link = "v=1&regions_size=5"
    state = client.get("/_live/rarity-cost/state", query_string={"link": f"{link}&panels={panel}"})
    view = client.get(f"/_live/rarity-cost/panels/{panel}", query_string={"link": link}).json
    sent = {
        "layout": view["figure"]["layout"],
        "legend": view["legend"],
        "note": view["note"],
        "marker": state.json["markers"][panel],
        "link": f"/?{link}",
    }
    saved = Figure(client.post("/_live/picture", json=sent).json, layout_template="none")
    drawn = coexist.figure(f"/?{link}", panel)
    assert saved.layout == drawn.layout
    assert saved.data[-1].name == "This scenario"
    assert saved.data == drawn.data[len(view["figure"]["data"]) :]
    assert "Click" not in saved.layout.annotations[-1].text


def test_a_line_marker_spans_a_log_axis(client):
    marker = {"names": ["b"], "x": 0.5, "line": True}
    answer = client.post("/_live/picture", json=PLOT | {"marker": marker})
    assert answer.json["data"][0]["y"] == pytest.approx([0.01, 10])


def test_words_stay_text(client):
    legend = ["ul", {}, ["li", {"data-fill": "#fff"}, "<b>Oak"]]
    answer = client.post("/_live/picture", json=PLOT | {"legend": legend, "note": "<b>Oak"}).json
    assert answer["data"][0]["name"] == "&#60;b&#62;Oak"
    assert answer["layout"]["annotations"][0]["text"].startswith("&#60;b&#62;Oak<br>")


@pytest.mark.parametrize(
    "body",
    [
        "",
        "[]",
        "[" * 5000,
        *(json.dumps(PLOT | {name: [7]}) for name in ("layout", "legend", "note", "marker")),
    ],
    ids=range(7),
)
def test_what_is_not_a_plot_is_refused(client, body):
    assert client.post("/_live/picture", data=body).status_code == 400
