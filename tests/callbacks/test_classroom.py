"""The routes for lessons, tables and sharing, and species' names in downloads."""

import csv
import io
from urllib.parse import urlencode

import pytest

from coexist_core import from_link, rarity_cost, to_link
from layouts.glossary import page as glossary
from layouts.markdown import blocks

NAMES = {"name1": '=HYPERLINK("x"),"', "name2": "Érodium \\ '); import os #"}


def check(client, link, step="make-up-for-it"):
    query = {"step": step, "link": link}
    return client.get("/_live/lessons/costs-of-rarity/check", query_string=query)


def test_a_challenge_is_judged_by_the_steps_own_sliders_alone(client):
    assert check(client, "lambda1=130").json == {
        "solved": True,
        "reason": None,
        "values": "λ₁ = 130",
    }
    assert check(client, "lambda1=300").json["reason"] == "They cannot coexist at this λ₁."
    assert not check(client, "b1=0.15&b2=0.15").json["solved"]
    assert "λ₁ must be" in check(client, "lambda1=many").json["error"]
    assert "Reload the page" in check(client, "", "the-wrong-pollen").json["error"]


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/lessons/", 200),
        ("/lessons/noise", 200),
        ("/lessons/noise/teacher", 200),
        ("/glossary", 200),
        ("/lessons/nothing", 404),
        ("/lessons/noise/nothing", 404),
        ("/lessons/noise/teacher/more", 404),
    ],
)
def test_addresses(client, path, status):
    assert client.get(path).status_code == status


def test_a_table_comes_in_pages_that_hold_the_csvs_rows(client):
    def page(number):
        query = {"link": "regions_size=11", "page": number}
        return client.get("/_live/table/rarity-cost/regions", query_string=query).json

    text = client.get("/api/v1/rarity-cost/regions.csv?regions_size=11").text
    rows = [row for number in (0, 1) for row in page(number)["table"][-1][2:]]
    assert [row[4][2] for row in rows] == [r["outcome"] for r in csv.DictReader(io.StringIO(text))]
    assert page(9)["place"] == "Rows 101 to 121 of 121"


def test_a_link_too_long_for_a_qr_code_is_refused(client):
    assert "too long" in client.get("/_live/qr", query_string={"text": "x" * 3000}).json["error"]


def test_names_stay_text_in_every_download(client, tmp_path, monkeypatch):
    def download(ending):
        return client.get(f"/api/v1/rarity-cost/equilibria{ending}?{urlencode(NAMES)}")

    assert NAMES.items() <= download("").json.items()
    row = next(csv.DictReader(io.StringIO(download(".csv").text)))
    assert (row["name1"], row["name2"]) == ("'" + NAMES["name1"], NAMES["name2"])
    monkeypatch.chdir(tmp_path)
    exec(download(".py").text, {})
    assert (tmp_path / "rarity-cost-equilibria.csv").read_bytes() == download(".csv").data
    assert not any(
        name in download(ending).text for name in NAMES.values() for ending in (".py", ".R")
    )


def test_a_link_keeps_what_a_teacher_shares():
    shared = {"lock": "rho,b1", "embed": 1, "projector": "regions", "play": "r"} | NAMES
    scenario = rarity_cost.MODEL.scenario(**shared)
    assert from_link(to_link(scenario)) == scenario
    assert scenario.replace(name1=" two\r\nlines\0 ")["name1"] == "two lines"


def test_markdown_makes_no_script_and_loads_nothing(client):
    text = "<script>x</script>\n\n[a](javascript:x) ![b](http://a.example/b.png) [c](//a.example)"
    outside = {"href": "http://a.example/b.png", "target": "_blank", "rel": "noreferrer"}
    assert blocks(text) == [
        ["p", {}, "<script>x</script>"],
        ["p", {}, "[a](javascript:x) ", ["a", outside, "b"], " ", "c"],
    ]


def test_each_spelling_in_the_glossary_has_one_meaning():
    spellings = [words for term in glossary.terms() for words in term.spellings]
    assert len(spellings) == len(set(spellings))
    assert all(term.meaning.endswith(".") for term in glossary.terms())
