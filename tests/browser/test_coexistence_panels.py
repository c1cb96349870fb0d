"""The invasion graph, Tilman's diagram and a class's answers, in real Chromium."""

import csv
import html
import json

import pytest
from playwright.sync_api import expect

from coexist_core import custom


def only(name, panel):
    return custom.MODEL.link(custom.MODEL.preset(name).replace(panels=panel))


def test_a_click_on_a_community_starts_the_trajectories_there(visit):
    user = visit(only("ring", "invasion-graph"))
    expect(user.panel("invasion-graph")).to_contain_text("Assembly ends at A + B + C")
    user.click("invasion-graph", 0.5, 1)
    assert [float(user.query[f"n{i}"]) for i in (1, 2, 3)] == [0.01, 1, 0.01]


def test_the_supply_point_is_dragged(visit):
    user = visit(only("two-resources", "resources"))
    mouse = user.page.mouse
    mouse.move(*user.pixel("resources", 10, 9))
    mouse.down()
    mouse.move(*user.pixel("resources", 18, 5), steps=5)
    expect(user.panel("verdict")).to_contain_text("only N₁ persists")
    mouse.up()
    supply = [float(user.settle().query[name]) for name in ("p_S1", "p_S2")]
    assert supply == pytest.approx([18, 5], abs=0.2)
    assert "resources_xmin" not in user.query


def test_a_teacher_sees_the_class_and_their_text_stays_text(visit):
    def handed_in(name, lesson="resources", **step):
        data = {"format": 1, "lesson": lesson, "student": name, "steps": {"live-on-less": step}}
        text = f'<meta name=coexist-answers content="{html.escape(json.dumps(data))}">'
        return {"name": f"{len(text)}.html", "mimeType": "text/html", "buffer": text.encode()}

    page, tricky = visit("/lessons/resources/teacher").page, '=1+1, "<b>é</b>"\nand more'
    first = handed_in("Student A", prediction="N₁.", explanation=tricky)
    files = [first, first, handed_in("Student B", prediction="N₂."), handed_in("C", "noise")]
    page.locator("[data-class] input").set_input_files(files)
    box = page.locator("[data-class]")
    for words in ("2 sets of answers", "another lesson", "1 · N₁. (right)", "<b>é</b>"):
        expect(box).to_contain_text(words)
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download as CSV").click()
    with saving.value.path().open(encoding="utf-8-sig", newline="") as file:
        one, other, *_ = csv.DictReader(file)
    assert (one["student"], one["explanation"]) == ("Student A", f"'{tricky}")
    assert (one["prediction_right"], other["prediction_right"]) == ("true", "false")
