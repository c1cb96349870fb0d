"""The typed model's page and API, through their routes."""

import json
from urllib.parse import urlencode

import pytest

from coexist_core import custom
from coexist_core.schema.links import write_query
from layouts.custom.page import PAGE
from tests.callbacks.test_live import check_every_panel, view

SMALL = "runs=130&map_size=3&regions_size=4&orbits=0:0,0.5:2&pin=v%3D1&overlays=log"


def words(markup):
    return markup if isinstance(markup, str) else "".join(map(words, markup[2:]))


@pytest.mark.parametrize(
    "text",
    [
        "dN/dt = 0",
        "dN/dt = 1",
        "dN/dt = N^2 E1",
        "dN/dt = 1/(1 - N)",
        "dN/dt = -sqrt(N)",
        "N(t+1) = 0",
        "N(t+1) = exp(exp(N + E2))",
        "dN/dt = a P; dP/dt = -b N",
        "N(t+1) = P; P(t+1) = N",
        "dN/dt = N/P; dP/dt = log(N) + E1",
        "dN/dt = 1e90 N (1e-90 - N); dP/dt = -P",
        "x(t+1) = y; y(t+1) = z; z(t+1) = r x exp(E1 - x - y)",
    ],
)
def test_any_model_gives_pictures_or_explanations(client, text):
    check_every_panel(client, PAGE, f"{urlencode({'eq': text})}&years=10&{SMALL}")


@pytest.mark.parametrize(
    ("name", "sentence"),
    [
        ("allee", "the start decides: species 1 persists, at 100; or species 1 dies out."),
        ("ricker", "species 1 persists, on a 2-year cycle, from all 27 starts tried."),
        ("one-resource", "only species 1 persists, at 9.5, with R at 0.5, from all 29 starts"),
        ("lottery", "of runs. Without noise, only species 1 persists, at 1."),
        ("nicholson-bailey", "species 1 grows without bound"),
    ],
)
def test_the_verdict_names_its_conditions_and_claims_nothing_exact(client, name, sentence):
    link = f"{write_query(custom.MODEL.preset(name))}&set=regions_size:3|map_size:2"
    assert sentence in words(view(client, "custom", "verdict", link)["body"])
    for panel in PAGE.panels:
        assert "exact" not in json.dumps(view(client, "custom", panel.id, link)).lower()


def test_the_api_follows_the_contract(client):
    query = {"eq": "dN/dt = r*N*(1 - N/K) - a*N*P; dP/dt = a*N*P - P; K = 100 [10, 500]", "p_K": 4}
    answer = client.get("/api/v1/custom/equilibria", query_string=query).json
    assert (answer["outcome"], answer["parameters"]["p_K"]) == ("coexistence", 4)
    stable = [(e["n1"], e["n2"]) for e in answer["equilibria"] if e["stable"]]
    assert stable == [pytest.approx((1, 0.75))]
    grid = {"x": "p_K", "xmin": 0.5, "xmax": 2, "y": "p_r", "ymin": 1, "size": 2}
    answer = client.get("/api/v1/custom/regions", query_string=query | grid).json
    assert answer["outcome"] == [["species1-wins", "coexistence"]] * 2
    for change, status, cause in [
        ({"eq": "N' = N"}, 400, "line 1, character 1"),
        ({"p_k": 1}, 400, "p_k"),
        ({"size": 9999}, 413, "coexist run regions"),
    ]:
        refusal = client.get("/api/v1/custom/regions", query_string=query | change)
        assert (refusal.status_code, cause in refusal.json["error"]) == (status, True)
