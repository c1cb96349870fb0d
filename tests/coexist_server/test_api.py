import csv
import io
import json

import pytest

from coexist_core import MODELS, __version__
from coexist_core.rarity_cost import MODEL, extinction
from coexist_core.schema.links import write_query

API = "/api/v1/rarity-cost"
EVERY = [f"{model.id}/{analysis.name}" for model in MODELS.values() for analysis in model.analyses]


def strict(response):
    def refuse(word):
        raise AssertionError(f"{word} is not JSON")

    assert response.status_code == 200, response.text
    return json.loads(response.text, parse_constant=refuse)


@pytest.mark.parametrize("address", EVERY)
def test_every_analysis_gives_json_and_a_tidy_table(client, address):
    query = "?every=300" if address.endswith("experiment") else ""
    model = MODELS[address.partition("/")[0]]
    scenario = model.preset("two-resources") if address == "custom/resources" else model.scenario()
    query += f"?{write_query(scenario)}" if address == "custom/resources" else ""
    answer = strict(client.get(f"/api/v1/{address}{query}"))
    assert answer["version"] == __version__
    assert answer["parameters"] == scenario.parameters
    response = client.get(f"/api/v1/{address}.csv{query}")
    header, *rows = csv.reader(io.StringIO(response.text))
    assert response.mimetype == "text/csv"
    assert all(name.isidentifier() for name in header)
    assert {len(row) for row in rows} == {len(set(header))}
    assert not {"nan", "None", "True", "inf", ""} & {cell for row in rows for cell in row}


def test_equilibria(client):
    answer = strict(client.get(f"{API}/equilibria?b1=0,75&rho=0.2&r=%E2%88%920.6"))
    assert answer["outcome"] == "contingent-exclusion"
    assert (answer["parameters"]["b1"], answer["parameters"]["r"], answer["parameters"]["n1"]) == (
        0.75,
        -0.6,
        None,
    )
    assert [(e["n1"], e["n2"]) for e in answer["equilibria"] if e["stable"]] == [(0, 99), (99, 0)]


def test_grids_are_rows_of_y_with_both_ends(client):
    query = "x=sigma&y=r&xmin=0&xmax=0.6&ymin=-1&ymax=1&size=3"
    answer = strict(client.get(f"{API}/extinction-map?{query}"))
    assert (answer["x"], answer["y"]) == ([0, 0.3, 0.6], [-1, 0, 1])
    assert answer["p_loss"][0][1] == extinction(MODEL.scenario(r=-1)).p_loss
    rows = list(csv.DictReader(io.StringIO(client.get(f"{API}/extinction-map.csv?{query}").text)))
    assert (rows[1]["sigma"], rows[1]["r"], float(rows[1]["p_loss"])) == (
        "0.3",
        "-1.0",
        answer["p_loss"][0][1],
    )


def test_a_pages_own_link_works_in_the_api(client):
    link = "v=1&orbits=1:2&regions_x=b&regions_size=3&map_x=tau"
    answer = strict(client.get(f"{API}/regions?{link}"))
    assert answer["x_name"] == "b"
    assert answer["frequency"][0] == [0.5, 0.5, None]
    assert len(strict(client.get(f"{API}/regions?{link}&size=4"))["x"]) == 4


@pytest.mark.parametrize(
    ("address", "words"),
    [
        ("equilibria?b1=nan", "b1 must be a number from 0 to 1000"),
        ("equilibria?sigma=Infinity", "sigma must be a number from 0 to 5"),
        ("equilibria?sgima=1", "Did you mean sigma?"),
        ("equilibria?b1=%FF", "b1 must be"),
        ("extinction?runs=0", "runs must be a whole number"),
        ("regions?x=colour", "x must be one of lambda1,"),
        ("regions?size=1", "size must be a whole number from 2"),
        ("extinction-map?x=r", "independent parameters"),
        ("extinction-map?xmax=9", "xmax must be from 0 to 5"),
        ("extinctoin", "Did you mean extinction?"),
    ],
)
def test_a_bad_value_gets_400_and_its_name(client, address, words):
    response = client.get(f"{API}/{address}")
    assert response.status_code == 400
    assert words in response.json["error"]


@pytest.mark.parametrize(
    "address",
    [
        "extinction?runs=1e12",
        "extinction?runs=1&years=1e9",
        "extinction-map?size=100000",
        "extinction-map.csv?runs=200000&years=200",
        "extinction-map?x=years&xmax=1e9",
        "extinction-map?threshold=1e-90&runs=10000",
        "regions?size=5000",
        "trajectories?years=100000",
        "invasion?sigma=5&tau=0.9999",
    ],
)
def test_oversized_work_gets_413_and_the_way_round(client, address):
    response = client.get(f"{API}/{address}")
    assert response.status_code == 413
    assert "limit is" in response.json["error"]
    assert "coexist run" in response.json["error"]


def test_the_largest_promised_extinction_request_is_taken_and_cached(client):
    first, second = (client.get(f"{API}/extinction?runs=200000&years=200&seed=4") for _ in range(2))
    assert (first.headers["X-Cache"], second.headers["X-Cache"]) == ("miss", "hit")
    assert strict(first) == strict(second)
    assert first.json["runs"] == 200_000


def test_addresses_that_are_not_analyses(client):
    assert client.get("/healthz").json["status"] == "ok"
    assert "regions" in client.get("/api/v1/").json["models"]["rarity-cost"]
    assert "no model called" in client.get("/api/v1/other/regions").json["error"]
    assert [client.get(path).status_code for path in ("/", "/nothing", "/api/v2/a/b")] == [
        200,
        404,
        404,
    ]
