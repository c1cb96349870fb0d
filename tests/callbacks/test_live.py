"""Every panel, at every corner, through the routes that the page uses."""

import json
from dataclasses import replace

import numpy as np
import orjson
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from callbacks.live import answers_version
from coexist_core.files.export import dumps
from coexist_core.schema.display import axes_of
from coexist_core.schema.fields import Choice, Switches, Toggle
from coexist_server.engine import fingerprint
from coexist_server.job import Job
from layouts.catalogue import PAGES
from layouts.rarity_cost.page import PAGE
from layouts.view import having

SMALL = "runs=130&map_size=5&regions_size=9&plan_experiments=10"
SMALL_BY_MODEL = {
    "rarity-cost": SMALL,
    "self-limitation": "runs=130&map_size=3&regions_size=9&every=499",
    "mortality": "runs=130&time=20&map_size=4&regions_size=9",
    "community": "species=12&pools=3",
    "custom": "runs=130&years=10&map_size=3&regions_size=5",
}
EVERYTHING = "overlays=simplex,noisy-run,additive-bound,high-fecundity,threshold,invasibility"
EVERYTHING += "&orbits=0:0,3:0,20:30&pin=b1%3D0.5"
CORNERS = [
    "b=0", "b1=0", "rho=0", "rho=0&b=0", "rho=1", "rho=1&b=0", "rho=1.2", "rho=1.2&b=0",
    "lambda=1", "lambda1=1", "lambda2=0.5", "lambda=0", "lambda=1.2", "lambda=1.001&b=0",
    "sigma=0", "sigma=0&b1=0.75", "sigma=1.5&tau=0.99", "r=1", "r=-1", "tau=-0.99",
    "b1=0.3850913381", "b=0.48891565", "n1=0", "n1=0&n2=0", "n2=1e-9", "b2=0&map_x=b_ratio",
    "years=1&runs=1", "years=3000", "survival=0.999&b=1e-9", "lambda=1e6&alpha11=1e-9", "b=1000",
    "poisson=1&sigma=0&n1=0.4", "poisson=1&lambda=1e6&alpha11=1e-9&sigma=5",
    "map_species=each&map_x=threshold&map_y=years&regions_x=sigma&regions_y=n1&bifurcation_x=tau",
    "phase_xmin=60&phase_xmax=61&phase_ymin=200&rarer_ymin=-1&frequency_ymax=-3&risk_xmin=90",
]  # fmt: skip


def view(client, model, panel, link):
    for step in range(1, 40):
        response = client.get(
            f"/_live/{model}/panels/{panel}", query_string={"link": link, "step": step}
        )
        assert response.status_code == 200, response.text
        shown = orjson.loads(response.data)
        if shown["progress"] == 1:
            return shown
    raise AssertionError("the panel never finished")


def state(client, link, **more):
    return client.get("/_live/rarity-cost/state", query_string={"link": link, **more}).json


def check_every_panel(client, page, link):
    for panel in page.panels:
        shown = view(client, page.model.id, panel.id, link)
        assert shown["figure"] or shown["body"] or shown["message"], panel.id
        words = json.dumps([shown[part] for part in ("body", "legend", "note", "description")])
        assert not {"nan", "inf", "None", "nan%", "nan.", "inf."} & set(
            words.replace('"', " ").split()
        ), panel.id
        if shown["figure"]:
            ranges = [
                axis["range"] for name, axis in shown["figure"]["layout"].items() if "axis" in name
            ]
            assert all(low < high for low, high in ranges), panel.id
            assert shown["figure"]["data"] or shown["note"], panel.id


@pytest.mark.parametrize("corner", CORNERS)
def test_every_corner_gives_a_picture_or_an_explanation(client, corner):
    check_every_panel(
        client, PAGE, f"{SMALL}&{EVERYTHING}&set={corner.replace('=', ':').replace('&', '|')}"
    )


def _any_value(parameter):
    slider = parameter.slider
    ends = [slider.low, slider.high] + ([] if parameter.whole else [parameter.low, parameter.high])
    return st.sampled_from(ends) | st.floats(slider.low, slider.high).map(lambda v: round(v, 2))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model.id)
@settings(max_examples=40)
@given(st.data())
def test_so_does_any_mixture_of_extremes(client, page, data):
    schema = page.model.schema
    axes = axes_of(*schema.parameters, *schema.compounds, but=("runs", "pools", "species", "step"))
    values = st.sampled_from(axes).flatmap(lambda p: st.tuples(st.just(p.name), _any_value(p)))
    choices = [
        (f.name, option)
        for f in schema.fields.values()
        if isinstance(f, Choice)
        for option in f.options
    ]
    changes = data.draw(st.lists(values, max_size=6)) + data.draw(
        st.lists(st.sampled_from(choices), max_size=3)
    )
    changes += [("overlays", ",".join(schema.field("overlays").options)), ("pin", "v=1")]
    link = "&".join(
        [SMALL_BY_MODEL[page.model.id], *(f"set={name}:{value}" for name, value in changes)]
    )
    answer = client.get(f"/_live/{page.model.id}/state", query_string={"link": link})
    check_every_panel(client, page, answer.json["link"])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model.id)
@pytest.mark.usefixtures("client")
def test_the_layout_and_the_wiring_have_the_same_panels(page):
    laid_out = {
        part[1]["data-panel"] for part in having(page.layout(), lambda about: "data-panel" in about)
    }
    assert (
        laid_out
        == {panel.id for panel in page.panels}
        == {"verdict", *page.model.schema.field("panels").options}
    )


def _other_value(field, now):
    if isinstance(field, Switches):
        return [name for name in field.options if name not in now]
    if isinstance(field, Choice):
        return next(name for name in field.options if name != now)
    if isinstance(field, Toggle):
        return not now
    special = {"orbits": "0.3:0.4", "pin": "v=1", "name1": "Oak", "name2": "Ash"}
    special["eq"] = "dN/dt = r N (1 - N/K)"
    if field.name in special:
        return special[field.name]
    return (now or 2) + 1 if field.whole else 0.9 * (now or 0.4)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model.id)
def test_a_panel_whose_key_is_unchanged_is_unchanged(client, page):
    model, small = page.model, SMALL_BY_MODEL[page.model.id]
    base = model.read(small)
    others = [
        base.amend({name: _other_value(model.schema.field(name), now)})[0]
        for name, now in base.items()
    ]
    engine, spared = client.application.extensions["engine"], 0
    for panel in page.panels:
        # Not through the route, which remembers views by this very key.
        before = dumps(panel.draw(base, Job(engine).run))
        for scenario in others:
            if fingerprint(*panel.inputs(scenario)) == fingerprint(*panel.inputs(base)):
                spared += 1
                assert dumps(panel.draw(scenario, Job(engine).run)) == before, panel.id
    assert spared > 5 * len(page.panels)


def test_a_slider_touches_only_the_panels_that_read_it(client):
    keys = state(client, "")["keys"]
    touched = {
        name for name, key in state(client, "sigma=0.9")["keys"].items() if key != keys[name]
    }
    assert touched == {"verdict", "trajectories", "equations"}


def test_a_frame_at_rest_has_the_final_pictures_of_the_quick_panels_and_drafts_of_the_rest(client):
    quick, slow = ("verdict", "phase-plane", "trajectories"), ("regions", "extinction-map")
    draw = [f"{name}:" for name in (*quick, *slow)]
    moving = state(client, "b2=0.2468", draw=draw)["views"]
    resting = state(client, "b2=0.2468", draw=draw, rest=1)["views"]
    assert [name for name in moving if moving[name]["progress"]] == []
    assert [resting[name] for name in slow] == [moving[name] for name in slow]
    engine, scenario = client.application.extensions["engine"], PAGE.model.read("b2=0.2468")
    for panel in (panel for panel in PAGE.panels if panel.id in quick):
        final = json.loads(dumps(panel.draw(scenario, Job(engine).run).for_browser()))
        assert {name: resting[panel.id][name] for name in final} == final


@pytest.mark.parametrize(
    ("path", "rough_steps"),
    [
        ("rarity-cost/panels/regions?link=", [0]),
        ("self-limitation/panels/regions?link=", [0]),
        ("self-limitation/panels/persistence-map?link=lambda2%3D18.77", [0, 1]),
        ("self-limitation/panels/persistence-map?link=map_size%3D3", [0]),
    ],
)
def test_a_map_is_not_called_exact_while_some_cells_stand_in_for_others(
    client, monkeypatch, path, rough_steps
):
    monkeypatch.setattr("callbacks.live._SPARE", 0)
    notes = [client.get(f"/_live/{path}&step={step}").json["note"] for step in (*rough_steps, 99)]
    assert [note[:5] for note in notes] == ["Rough"] * len(rough_steps) + ["Exact"]


def test_the_time_map_keeps_its_look_while_its_rows_come_in(client, monkeypatch):
    monkeypatch.setattr("callbacks.live._SPARE", 0)
    path = "/_live/self-limitation/panels/persistence-map?link=alpha21%3D0.3517&step="
    draft, part, whole = (client.get(f"{path}{n}").json["figure"]["data"][0] for n in (0, 1, 99))
    for early in (draft, part):
        assert np.abs(np.subtract(early["z"], whole["z"])).max() < 0.05
    assert part["text"][:2] == [whole["text"][0], ["still to come"] * 25]


def test_held_ranges_shape_the_picture_but_stay_out_of_the_link(client):
    answer = state(client, "lambda1=300", hold="phase_xmax:120", draw="phase-plane:")
    assert answer["views"]["phase-plane"]["figure"]["layout"]["xaxis"]["range"] == [0, 120]
    assert answer["link"] == "v=1&lambda1=300"


def test_only_good_answers_of_the_version_asked_for_may_be_cached(client):
    settings = client.application.extensions["engine"].settings
    version = answers_version(settings)
    assert version != answers_version(replace(settings, max_steps=1))
    for path, kept in {
        f"state?v={version}": True,
        f"panels/phase-plane?v={version}": True,
        "state?v=older": False,
        "state": False,
        f"panels/phase-plane?link=b1%3Dx&v={version}": False,
    }.items():
        told = client.get(f"/_live/rarity-cost/{path}").cache_control
        assert (told.public, bool(told.max_age), told.no_store) == (kept, kept, not kept), path


def test_a_panel_that_fails_does_not_take_the_frame_with_it(client, monkeypatch):
    monkeypatch.setattr("layouts.plots.maps.as_control", lambda *_: 1 / 0)
    assert set(state(client, "b2=0.4321", draw=["regions:", "verdict:"])["views"]) == {"verdict"}


def test_oversized_work_is_explained_in_its_panel_and_the_exact_verdict_stays(client):
    assert (
        "coexist run extinction-map"
        in view(client, "rarity-cost", "extinction-map", "runs=1e9")["message"]
    )
    verdict = json.dumps(view(client, "rarity-cost", "verdict", "runs=1e9")["body"])
    assert "both species persist" in verdict
    assert "limit" in verdict


@pytest.mark.parametrize(
    ("link", "caveat"),
    [
        ("regions_x=b&b1=0.5", "Your b₁ and b₂ differ"),
        ("regions_xmax=0.1", "Your b₁ of 0.25 is off this plot"),
        ("regions_x=n1", "no marker"),
    ],
)
def test_a_marker_that_could_mislead_says_so(client, link, caveat):
    assert caveat in state(client, link)["markers"]["regions"]["caveat"]
