import base64
import io
import logging
import tempfile
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from callbacks.data import ROUTES
from coexist_core import field_data
from coexist_core.field_data.families import BY_ID
from coexist_core.field_data.reading import limits
from coexist_core.files.export import csv_table
from coexist_server.settings import Settings
from coexist_server.web import create_server

EXAMPLE = field_data.example()


def post(client, route, content=EXAMPLE.content, **body):
    files = [{"name": "meadow.csv", "content": base64.b64encode(content).decode()}]
    return client.post(f"/_live/data/{route}", json={"files": files} | body)


@cache
def small_server(max_steps):
    settings = replace(Settings.from_environment(), max_steps=max_steps)
    return create_server(settings, ROUTES)[0].test_client()


def test_risks_in_pieces_and_the_download_are_the_notebooks(client):
    conditions = {"b": "0.02", "sigma": "0.5"}
    whole, risks, pieces = field_data.pairs(EXAMPLE, model="beverton-holt", **conditions), [], 0
    while len(risks) < len(whole.risks):
        answer = post(small_server(2e6), "risks", conditions=conditions, start=len(risks))
        risks, pieces = risks + answer.json["risks"], pieces + 1
    assert pieces > 1
    download = post(client, "pairs.csv", conditions=conditions, risks=risks)
    assert download.data == csv_table(whole.table())
    assert len(pd.read_csv(io.BytesIO(download.data))) == 20
    refused = post(small_server(1e5), "risks")
    assert (refused.status_code, "coexist pairs" in refused.json["error"]) == (413, True)


def test_every_pair_is_drawn_in_the_region_of_its_outcome(client):
    """Also those with an α of 0 or a species that cannot live alone, which have no true place."""
    random = np.random.default_rng(2)
    alpha = (
        10 ** random.uniform(-2, 0.3, (12, 12)) * (random.random((12, 12)) > 0.3) + np.eye(12) / 5
    )
    table = pd.DataFrame(alpha, *[[f"sp{i}" for i in range(12)]] * 2)
    table["lambda"] = [0.5, *10 ** random.uniform(1, 3, 11)]
    answer = post(client, "read", table.to_csv().encode(), choices={"model": "beverton-holt"}).json
    rows, figure = answer["rows"], answer["plane"]["figure"]
    drawn = {}
    for trace in figure["data"]:
        drawn |= zip(
            trace.get("customdata", ()), zip(trace["x"], trace["y"], strict=True), strict=False
        )
    assert sorted(drawn) == list(range(66))
    regions = ["coexistence", "species2-wins", "species1-wins", "contingent-exclusion"]
    for pair, (x, y) in drawn.items():
        region = regions[(x * y > 1) + 2 * (y < x)]
        assert region == rows["outcomeNames"][rows["outcome"][pair]], rows["pair"][pair]
        for axis, value in (("xaxis", x), ("yaxis", y)):
            low, high = figure["layout"][axis]["range"]
            assert low <= np.log10(value) <= high


def test_each_treatment_has_a_labelled_panel_and_only_the_example_is_called_generated(client):
    answer = post(client, "read").json
    figure, rows = answer["plane"]["figure"], answer["rows"]
    for axis, group in (("x", "wet"), ("x2", "dry")):
        traces = [trace for trace in figure["data"] if trace["xaxis"] == axis]
        pairs = [pair for trace in traces for pair in trace.get("customdata", ())]
        assert [rows["group"][pair] for pair in pairs] == [group] * 10
        labels = [note["text"] for note in figure["layout"]["annotations"] if note["xref"] == axis]
        assert sorted(labels) == sorted(rows["pair"][pair] for pair in pairs)
    assert "Generated example" in str(answer["verdict"])
    assert "Generated" not in str(post(client, "read", EXAMPLE.content + b"\n").json["verdict"])


def test_nothing_of_a_file_is_kept_or_logged(client, caplog, capfd, monkeypatch):
    folder = client.application.extensions["engine"].settings.cache_dir
    monkeypatch.setattr(tempfile, "TemporaryFile", None)
    caplog.set_level(logging.DEBUG)
    secret = EXAMPLE.content.replace(b"Daisy", b"Unpublished") + (b" " * 99 + b"\n") * 6000
    for content in (secret, secret + b"Unpublished,wet,1,2"):
        for route in ("read", "risks"):
            response = post(client, route, content)
            assert response.status_code in (200, 400)
            assert response.headers["Cache-Control"] == "no-store"
            assert response.headers["X-Cache"] == "none"
    assert "Unpublished" not in caplog.text + "".join(capfd.readouterr())
    assert not any(b"Unpublished" in f.read_bytes() for f in folder.rglob("*") if f.is_file())


@pytest.mark.parametrize(
    "body",
    [
        {"files": None},
        {"files": [{"name": "a", "content": "%"}]},
        {"choices": {"columns": {"g": 3}}},
        {"choices": {"decimal": "dash"}},
        {"choices": {"encoding": "rot13"}},
        {"conditions": {"lambda1": 3}},
        {"risks": [[2, 0]] * 9},
        {"risks": [0.5] * 9},
        {"risks": [[0.5]] * 18},
        {"risks": [[0.5, 0.5]]},
    ],
)
def test_a_malformed_request_gets_400(client, body):
    response = post(client, "pairs.csv", **{"risks": [[0, 0]] * 9} | body)
    assert response.status_code == 400
    assert response.json["error"]


UNSURE = (
    b"sp,theta,lambda,lambda_se,A,B,C,D\nA,1,3,0.5,1,0.3,-0.1,NA\nB,1,3.5,0.5,0.4,1,0,0.2\n"
    b"C,1,2,0.4,0.2,0.3,1,0.1\nD,1,0.5,0.1,0.1,0.1,0.1,1\n"
)


@pytest.mark.parametrize("model", BY_ID)
def test_the_page_and_its_download_have_the_notebooks_chances_in_every_family(client, model):
    body = {"choices": {"model": model}, "conditions": {"uncertain": True}}
    with pytest.warns(field_data.ReadingWarning):
        whole = field_data.pairs(
            field_data.Source("meadow.csv", UNSURE), model=model, uncertain=True
        )
    table, answer = whole.table(), post(client, "read", UNSURE, **body).json
    risks, rows = post(client, "risks", UNSURE, **body).json, answer["rows"]
    assert post(client, "pairs.csv", UNSURE, risks=risks["risks"], **body).data == csv_table(table)
    assert rows["link"] == table["link"]
    assert risks["links"] == [table["link"][pair] for pair in rows["coexisting"]]
    assert BY_ID[model].equation in str(answer["equation"])
    sure = sum(
        table[f"p_{o.replace('-', '_')}"][i] >= 0.95
        for i, o in enumerate(table["outcome"])
        if o != "incomplete"
    )
    assert f"{sure} of {len(whole) - whole.counts['incomplete']} verdicts" in str(answer["verdict"])
    (heatmap,) = answer["matrices"][0]["view"]["figure"]["data"]
    assert heatmap["z"][-1][1] == pytest.approx(table["p_coexistence"][0], abs=1e-4)


@pytest.mark.parametrize(
    ("between", "what"), [(2, "need long runs"), (0.2, "coexist with no stable")]
)
def test_too_many_pairs_that_cycle_point_to_the_command(client, monkeypatch, between, what):
    monkeypatch.setattr(limits, "SERVER", replace(limits.SERVER, long_runs=0))
    table = f"sp,model,lambda,A,B\nA,ricker,30,1,{between}\nB,ricker,40,{between},1"
    said = post(client, "read", table.encode()).json["problem"]
    assert (what in said, "coexist pairs" in said) == (True, True)


@pytest.mark.parametrize(
    ("limit", "key", "message"),
    [
        ({"pair_draws": 1000}, "warnings", "too many pairs to use their standard errors"),
        ({"searches": 1}, "problem", "More than 1 pairs coexist outside"),
    ],
)
def test_work_past_the_pages_limits_points_to_the_command(client, monkeypatch, limit, key, message):
    monkeypatch.setattr(limits, "SERVER", replace(limits.SERVER, **limit))
    said = str(post(client, "read", UNSURE, choices={"model": "ricker"}).json[key])
    assert message in said
    assert "coexist pairs" in said


@pytest.mark.parametrize(
    ("content", "parts"),
    [
        (b"sp,lambda,A,B\nA,9,1,.2\nB,9,.2,1\n", []),
        (b"invader,resident,ln_igr\nA,B,1\nB,A,1\nA,C,1\nC,A,-1\n", []),
        (UNSURE, ["communities"]),
        (EXAMPLE.content, ["contrasts", "communities"]),
        (EXAMPLE.content.replace(b"treatment", b"year"), ["years", "contrasts", "communities"]),
    ],
)
def test_a_study_has_only_the_parts_that_its_data_allow(client, content, parts):
    content = content.replace(b"Daisy", b"<b>%{x}")
    choices = {"model": "hassell" if content == UNSURE else "beverton-holt"}
    answer = post(client, "read", content, choices=choices).json
    assert (answer["parts"], bool(answer["methods"])) == (parts, bool(parts))
    for name in ("years", "contrasts", "communities"):
        for options in ({}, {"species": ["Flax", "Grass", "Poppy"], "pair": 3, "group": "dry"}):
            drawn = post(client, f"parts/{name}", content, choices=choices, options=options)
            assert drawn.status_code == (200 if name in parts else 400)
            assert "<b>%" not in str(
                [each["view"]["figure"] for each in drawn.json.get("plots", ())]
            )


def test_the_download_of_sets_follows_the_chosen_species(client):
    options = {"species": ["Flax", "Grass", "Poppy"]}
    sets = pd.read_csv(io.BytesIO(post(client, "results/sets.csv", options=options).data))
    assert sets.present.tolist() == ["Flax + Grass + Poppy"] * 2
    assert post(client, "results/nothing.csv").status_code == 400
