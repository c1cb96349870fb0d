import base64
import json

import numpy as np
import pytest

from callbacks import series
from coexist_core import field_data
from coexist_core.custom import MODEL
from coexist_core.custom.fitting.gause import GAUSE
from coexist_core.field_data.examples import gause
from coexist_core.schema.links import write_query
from coexist_server.recent import Recent

FILES = [{"name": "gause.csv", "content": base64.b64encode(gause().content).decode()}]
OWN = write_query(MODEL.preset("gause").replace(counts="own"))


def post(client, route, **body):
    return client.post(f"/_live/data/{route}", json={"files": FILES} | body)


def test_a_fit_in_many_requests_is_the_notebooks(client, monkeypatch):
    monkeypatch.setattr(series, "_PIECE_SECONDS", 0)
    about, shares = {"found": {}, "searched": 0}, []
    while about["searched"] < 1:
        about = post(client, "read", found=about["found"]).json["fit"]
        shares.append(about["searched"])
    assert (len(shares), shares) == (7, sorted(shares))
    pieces = [post(client, "draws", found=about["found"], start=at).json for at in (0, 25)]
    assert [each["count"] for each in pieces] == [25, 25]
    sent = {"found": about["found"], "draws": [each["draws"] for each in pieces]}
    assert post(client, "fit/draws.csv", **sent).data == field_data.fit(gause(), draws=50).file(
        "draws.csv"
    )


@pytest.mark.parametrize(
    "body",
    [
        {"found": {"None|Lotka–Volterra||0": [1]}},
        {"found": {"a": ["x"]}},
        {"choices": {"fixed": {"K1": "-"}}},
        {"choices": {"fixed": {"K1": 0}}},
        {"choices": {"model": "typed", "equations": "dN/dt = N +"}},
        {"choices": {"model": "predation", "variables": {"P. aurelia": "Q"}}},
        {"choices": {"model": "ricker", "fixed": 3}},
    ],
)
def test_a_refused_choice_keeps_its_controls(client, body):
    answer = post(client, "read", **body).json
    assert answer["problem"]
    assert "Model to fit" in str(answer["equation"])


def frame(client, **body):
    query = {"link": OWN, "draw": ["trajectories:", "phase-plane:"], "rest": 1}
    return client.post("/_live/custom/state", query_string=query, json=body)


def test_own_counts_are_drawn_and_never_kept(client, monkeypatch):
    kept = []
    monkeypatch.setattr(Recent, "set", lambda _, key, text: kept.append(key))
    counts = json.loads(json.dumps(GAUSE.as_dict()))
    answer = frame(client, counts=counts)
    assert "Score: 21.76" in answer.json["views"]["trajectories"]["description"]
    dots = answer.json["views"]["phase-plane"]["figure"]["data"][-1]
    assert (dots["name"], len(dots["x"])) == ("Counts", 75)
    assert (kept, "public" in answer.headers.get("Cache-Control", "")) == ([], False)
    doubled = frame(client, counts=counts | {"counts": (2 * GAUSE.counts).tolist()})
    assert doubled.json["keys"]["trajectories"] != answer.json["keys"]["trajectories"]


def test_without_its_counts_a_link_says_so(client):
    assert "never travel in a link" in frame(client).json["views"]["trajectories"]["note"]
    for wrong in ({"format": 2}, {"times": [[1]]}, {"counts": (-GAUSE.counts).tolist()}):
        assert frame(client, counts=GAUSE.as_dict() | wrong).status_code == 400


@pytest.mark.parametrize("name", ["allee", "ricker", "one-resource", "lottery", "seasons"])
def test_counts_lie_over_any_model_that_has_room_for_them(client, name):
    for counts in ("gause", "gause-aurelia"):
        scenario = MODEL.preset(name).replace(counts=counts, free_starts=1)
        query = {"link": write_query(scenario), "draw": ["trajectories:", "phase-plane:"]}
        views = client.get("/_live/custom/state", query_string=query).json["views"]
        fits = counts != "gause" or name not in ("allee", "ricker")
        assert ("Score" in views["trajectories"]["description"]) == fits
        assert np.size(views["phase-plane"]["figure"]["data"])
