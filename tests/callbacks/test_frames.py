"""A frame brings a draft of every plot, wherever it is on the page, unless that is too costly."""

import pytest

from coexist_server import progress
from layouts.catalogue import PAGES

# No slider changes these.
STILL = {"paper-distributions", "paper-table"}
BY_MODEL = {page.model.id: page for page in PAGES}


@pytest.fixture
def left_out(client, monkeypatch):
    def ask(model, link, *, backlog):
        monkeypatch.setattr(progress, "_BACKLOG", 0 if backlog else 1)
        panels = [panel.id for panel in BY_MODEL[model].panels if panel.id not in STILL]
        query = {
            "link": f"{link}&panels={','.join(panels[1:])}",
            "draw": [f"{name}:" for name in panels],
        }
        frame = client.get(f"/_live/{model}/state", query_string=query).json
        assert not frame["problems"]
        return set(panels) - set(frame["views"])

    return ask


@pytest.mark.parametrize("model", BY_MODEL)
def test_at_the_defaults_every_plot_follows_even_with_a_backlog(left_out, model):
    assert left_out(model, "seed=8101", backlog=True) == set()


@pytest.mark.parametrize(
    ("model", "link", "heavy"),
    [
        ("rarity-cost", "survival=0.95", "storage"),
        ("self-limitation", "alpha11=0.25&alpha22=0.25", "persistence-map"),
        ("mortality", "time=300", "extinction-map"),
        ("community", "species=150", "richness"),
    ],
)
def test_a_heavy_draft_follows_unless_frames_are_piling_up(left_out, model, link, heavy):
    assert left_out(model, f"{link}&seed=8102", backlog=True) == {heavy}
    assert left_out(model, f"{link}&seed=8102", backlog=False) == set()


@pytest.mark.parametrize(
    ("model", "link", "panel"),
    [("rarity-cost", "years=20000", "verdict"), ("community", "species=60&arrival=1", "richness")],
)
def test_a_draft_too_large_or_slow_for_any_frame_comes_by_itself(
    client, left_out, model, link, panel
):
    missing = left_out(model, link, backlog=False)
    assert panel in missing
    assert "equations" not in missing
    view = client.get(f"/_live/{model}/panels/{panel}", query_string={"link": link, "step": 0}).json
    assert view["body"] or view["figure"]


@pytest.mark.parametrize("model", BY_MODEL)
def test_no_slider_by_itself_makes_a_draft_too_slow_for_a_frame_but_that_of_arrivals(model):
    page, too_slow = BY_MODEL[model], set()
    analyses = {each for panel in page.panels for each in panel.analyses}
    for parameter in (
        each for each in page.model.schema.parameters if getattr(each, "slider", None)
    ):
        for end in (parameter.slider.low, parameter.slider.high):
            scenario = page.model.scenario().amend({parameter.name: end})[0]
            costs = (each.cost(each.draft(each.inputs(scenario))) for each in analyses)
            if max(cost.steps for cost in costs) > progress.MOST_IN_FRAME:
                too_slow.add(parameter.name)
    assert too_slow == ({"arrival"} if model == "community" else set())
