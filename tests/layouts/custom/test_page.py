"""The typed model's page and API, through their routes."""

import json
import re
from urllib.parse import urlencode

import pytest

from coexist_core import custom
from coexist_core.schema.links import write_query
from layouts.custom.page import PAGE
from tests.callbacks.test_live import check_every_panel, view
from tests.coexist_core.custom.test_persistence import (
    DEEP_CYCLE,
    DROOP,
    LAST_TWO,
    PHAGE,
    RING,
    SIS,
    SPRING,
    TWO_CONSUMERS,
)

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
        ("lottery", "of noisy runs. Without noise, only species 1 persists, at 1."),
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


LOTTERY = custom.MODEL.preset("lottery")["eq"]
EASY_TO_MISJUDGE = {
    "ring": ({"eq": RING}, "some-lost", "with ever deeper troughs, so they do not coexist"),
    "noisy ring": (
        {"eq": RING.replace("A(1 - A", "A(1 + 0.1 E1 - A")},
        "some-lost",
        "^With noise, .* do not coexist in the long run\\..*Ever deeper cycles, with noise",
    ),
    "total": (
        {"eq": f"{SIS}; S(0) = 999; I(0) = 1"},
        "coexistence",
        "species 2 persists, at 667, with species 1 at 333.*species 1 \\+ species 2 = 1,000",
    ),
    "no start": ({"eq": SIS}, "undecided", r"Add S\(0\) = …; I\(0\) = …"),
    "phage": ({"eq": PHAGE}, "coexistence", "run, both persist, at 2,000,000 and 498,600,000, f"),
    "droop": ({"eq": DROOP}, "coexistence", "run, species 1 persists, at 89.9, with species 2"),
    "consumers": ({"eq": TWO_CONSUMERS}, "coexistence", "run, all persist, on a cycle"),
    "deep cycle": ({"eq": DEEP_CYCLE}, "coexistence", "run, both persist, on a cycle"),
    "stop": (
        {"eq": SPRING},
        "both-lost",
        "run, species 2 dies out, [^;]* below 0, so it is stopped at 0",
    ),
    "last two": ({"eq": LAST_TWO}, "some-lost", "only species 2 and C persist"),
    "calm lottery": (
        {"eq": LOTTERY, "p_σ": 0.1},
        "species1-wins",
        "^With noise, only species 1 persists in the long run\\..*Species 1 wins, with noise",
    ),
    "stormy lottery": (
        {"eq": LOTTERY},
        "species1-wins",
        "^With noise, both persist in the long run\\..*Coexistence, with noise",
    ),
    "small units": (
        {"eq": "N(t+1) = N exp(0.5 (1 - N/K) + 0.1 E1); K = 0.001"},
        "species1-wins",
        r"Within 50 years, .* is lost \(below 1e−6\) in 0% of noisy runs",
    ),
}


@pytest.mark.parametrize(
    ("query", "outcome", "pattern"), EASY_TO_MISJUDGE.values(), ids=EASY_TO_MISJUDGE
)
def test_the_page_and_the_api_agree_on_models_that_are_easy_to_misjudge(
    client, query, outcome, pattern
):
    link = urlencode(query)
    assert re.search(pattern, words(view(client, "custom", "verdict", link)["body"]))
    assert client.get(f"/api/v1/custom/verdict?{link}").json["outcome"] == outcome
    check_every_panel(client, PAGE, f"{link}&years=10&{SMALL}")


def test_the_api_gives_the_invasion_graph_and_the_outcome_with_noise(client):
    graph = client.get("/api/v1/custom/invasion").json
    assert [(each["present"], each["rates"]) for each in graph["communities"]] == [
        ([], pytest.approx({"N1": 1, "N2": 0.8})),
        (["N1"], pytest.approx({"N2": 0.8 * 0.5})),
        (["N2"], pytest.approx({"N1": 0.4})),
        (["N1", "N2"], {}),
    ]
    assert graph["edges"] == [[0, 1], [0, 2], [0, 3], [1, 3], [2, 3]]
    assert (graph["acyclic"], graph["permanent"]) == (True, True)
    assert client.get("/api/v1/custom/verdict").json["outcome_with_noise"] is None
    noisy = client.get("/api/v1/custom/verdict", query_string={"eq": LOTTERY}).json
    assert noisy["outcome_with_noise"] == "coexistence"


def test_a_map_names_species_and_not_resources(client):
    link = f"{write_query(custom.MODEL.preset('two-resources'))}&set=regions_size:9"
    description = view(client, "custom", "regions", link)["description"]
    labels = set(re.findall(r"[.;] ([^:.;]+): [\d.]+%", description))
    assert labels == {"Coexistence", "Species 1 wins", "Species 2 wins", "Both are lost"}
