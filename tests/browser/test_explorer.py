"""The main page in real Chromium."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.harness import free_port
from coexist_core.rarity_cost import MODEL
from tests.servers import running_here

FOUR = ("phase-plane", "regions", "trajectories", "extinction-map")
NO_PLOTS = {"panels": "equations"}
"""Tests of the controls leave out the plots, which take most of a visit's time."""
RANGES = "[...plot.layout.xaxis.range, ...plot.layout.yaxis.range]"
DATA_SHARE = """[...plot.querySelectorAll('.nsewdrag')]
  .reduce((sum, { width, height }) => sum + width.baseVal.value * height.baseVal.value, 0)
  / plot.closest('.card').offsetWidth / plot.closest('.card').offsetHeight"""


def test_a_laptop_shows_the_sliders_the_verdict_and_four_plots_without_scrolling(visit):
    user = visit()
    expect(user.panel("verdict")).to_contain_text("between 9.7% and 90.3%")
    for name in ("b1", "b2", "rho", "lambda1", "lambda2", "sigma", "r", "tau"):
        expect(user.slider(name)).to_be_in_viewport(ratio=1)
        expect(user.slider(name)).to_have_accessible_name(MODEL.schema.parameter(name).title)
    for name in FOUR:
        expect(user.panel(name)).to_be_in_viewport(ratio=1)
        assert user.plot(name, "plot.data.length") > 0
    expect(user.panel("equilibria").locator("tbody tr")).to_have_count(6)
    assert user.query == {}
    assert min(user.plot(name, DATA_SHARE) for name in FOUR) >= 0.55
    underlined = user.page.locator("a.gloss:visible").evaluate_all("all => all.map(a => a.hash)")
    assert 5 < len(underlined) == len(set(underlined))


def test_the_page_leaves_the_browsers_own_functions_in_place(visit):
    replaced = """() => {
      const clean = document.body.appendChild(document.createElement("iframe")).contentWindow;
      const source = (each) => clean.Function.prototype.toString.call(each);
      return [parseFloat, parseInt, "".trim].map(source).filter((text) => !/native/.test(text));
    }"""
    assert visit("/glossary").page.evaluate(replaced) == []


def test_on_a_phone_the_data_have_more_of_each_card(visit):
    user = visit(phone=True)
    assert min(user.plot(name, DATA_SHARE) for name in FOUR) >= 0.58
    assert user.misplaced_text() == []


def test_all_four_plots_follow_a_held_slider_and_end_on_its_last_value(visit):
    user = visit()
    entries, ranges = user.page.evaluate("history.length"), user.plot("phase-plane", RANGES)
    pictures = {name: user.plot(name, "JSON.stringify(plot.data)") for name in FOUR}
    user.slide("lambda1", 0.33, 0.1, 0.9)
    user.settle()
    assert all(user.plot(name, "JSON.stringify(plot.data)") != pictures[name] for name in FOUR)
    assert user.plot("phase-plane", RANGES) == ranges, "the axes moved during the drag"
    user.release()
    value = user.box("lambda1").input_value()
    assert user.query == {"v": "1", "lambda1": value}
    assert 260 < float(value) < user.plot("phase-plane", RANGES)[1]
    assert user.page.evaluate("history.length") == entries
    assert user.everything() == visit(user.page.url).everything()


def test_a_slider_that_is_a_maps_axis_moves_only_its_marker(visit):
    user, requests = visit(), []
    user.page.on("request", lambda request: requests.append(request.url))
    user.slide("sigma", 0.22, 0.6)
    user.release()
    ring = user.panel("extinction-map").locator(".marker").bounding_box()
    centre = [ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2]
    assert centre == pytest.approx(user.pixel("extinction-map", user.query["sigma"], 0), abs=1)
    assert not any("panels/extinction-map" in url for url in requests)
    sketched = user.page.locator("[data-panel]:has(canvas[width])")
    assert sketched.evaluate_all("all => all.map(panel => panel.dataset.panel)") == ["trajectories"]


def test_the_keyboard_moves_a_slider(visit):
    user = visit("/?panels=equations")
    for _ in range(3):
        user.slider("r").press("ArrowLeft")
    assert user.settle().query["r"] == "-0.03"


def test_typed_numbers_are_read_as_meant_and_may_pass_the_sliders_end(visit):
    user = visit("/?panels=equations")
    user.type("b1", " 0,375 ")
    user.type("r", "\u22120,6")
    user.type("lambda1", "2500")
    assert user.query == {"v": "1", "b1": "0.375", "r": "-0.6", "lambda1": "2500"} | NO_PLOTS
    expect(user.slider("b1")).to_have_value("0.375")
    expect(user.box("lambda1")).to_have_value("2500")
    expect(user.panel("equations")).to_contain_text("N₁ × 2500")


def test_a_refused_number_stays_in_its_box_with_the_reason(visit):
    user = visit("/?r=0.5&panels=equations")
    user.type("r", "7")
    expect(user.page.locator("[data-param=r]")).to_contain_text("r must be a number from −1 to 1")
    expect(user.box("r")).to_have_value("7")
    assert user.query["r"] == "0.5"
    user.type("r", "0.7")
    expect(user.page.locator("[data-param=r] .problem")).to_be_empty()


def test_compound_and_plain_controls_stay_in_step(visit):
    user = visit("/?alpha12=0.1&alpha21=0.4&panels=equations")
    user.press("More parameters")
    user.slide("rho", 0.2, 0, 0.5)
    user.release()
    rho = float(user.box("rho").input_value())
    assert float(user.box("alpha21").input_value()) == pytest.approx(2 * rho)
    user.type("alpha12", "0")
    expect(user.box("rho")).to_have_value("0")


def test_clicks_on_both_maps_and_the_phase_plane_all_reach_the_link(visit):
    user = visit()
    user.click("regions", 0.3, 0.1)
    user.click("extinction-map", 0.5, -0.6)
    user.click("phase-plane", 20, 30)
    user.click("phase-plane", 100, 3)
    user.press("Draw again", "trajectories")
    values = [float(user.box(name).input_value()) for name in ("b1", "rho", "sigma", "r")]
    assert values == pytest.approx([0.3, 0.1, 0.5, -0.6], abs=0.011)
    assert user.query["seed"] == "2"
    starts = [float(n) for n in re.split("[:,]", user.query["orbits"])]
    assert starts == pytest.approx([20, 30, 100, 3], abs=1)
    expect(user.panel("phase-plane")).to_contain_text("Your orbit")

    user.choose("map_y", "tau")
    user.choose("regions_x", "rho")  # the other axis's parameter, so they swap
    user.choose("map_species", "each")
    assert (user.query["regions_x"], user.query["regions_y"]) == ("rho", "b1")
    before = user.everything()
    assert visit(user.page.url).everything() == before
    user.page.reload()
    assert user.settle().everything() == before


@pytest.mark.parametrize(
    ("panel", "box"), [("phase-plane", (40, 80, 50, 90)), ("regions", (0.1, 0.5, 0.1, 0.5))]
)
def test_a_zoom_survives_updates_and_is_in_the_link(visit, panel, box):
    user = visit(f"/?panels={panel}")
    whole = user.plot(panel, RANGES)
    user.zoom(panel, box[::2], box[1::2])
    user.type("b2", "0.2")
    assert user.plot(panel, RANGES) == pytest.approx(box, abs=0.01 * whole[1])
    assert not {"orbits", "b1"} & user.query.keys(), "the zoom was also taken for a click"
    assert visit(user.page.url).plot(panel, RANGES) == user.plot(panel, RANGES)
    user.press("Reset zoom", panel)
    assert user.plot(panel, RANGES) == visit(f"/?panels={panel}&b2=0.2").plot(panel, RANGES)


def test_a_faulty_link_opens_and_says_what_it_ignored_as_text(visit):
    user = visit("/?panels=equations&b1=0,75&sigma=NaN&lamda2=3&r=<img src=x onerror=alert(1)>")
    banner = user.page.locator(".banner.ignored")
    for reason in ("sigma must be a number", "Did you mean lambda2?", "<img src=x"):
        expect(banner).to_contain_text(reason)
    expect(banner.locator("img")).to_have_count(0)
    assert user.query == {"v": "1", "b1": "0.75"} | NO_PLOTS


def test_reset_can_be_undone_with_back(visit):
    user = visit("/?b1=0.6&panels=equations")
    user.press("Reset")
    assert (user.query, user.box("b1").input_value()) == ({}, "0.25")
    user.page.go_back()
    expect(user.box("b1")).to_have_value("0.6")


def test_every_preset_opens_with_its_notice_and_its_panel_in_view(visit):
    user = visit()
    presets = user.page.get_by_label("Preset").element_handle()
    for preset in MODEL.presets:
        presets.select_option(preset.id)
        user.settle()
        expect(user.page.locator(".banner.notice")).to_contain_text(preset.notice)
        expect(user.panel(preset.focus).locator(".plot")).to_be_in_viewport(ratio=0.9)
        assert user.misplaced_text() == [], preset.id
        assert user.page.url.endswith(MODEL.link(MODEL.preset(preset.id)))


def test_panels_overlays_and_a_pin_are_kept_in_the_link(visit):
    user = visit()
    user.press("Panels")
    for label in (
        "Frequency dependence",
        "Bifurcation diagram",
        "Risk through time",
        "The rarer species",
        "Storage effect",
    ):
        user.page.get_by_role("checkbox", name=label).check()
    user.page.get_by_role("checkbox", name="Coexistence region").uncheck()
    user.page.keyboard.press("Escape")
    for overlay in ("simplex", "invasibility"):
        user.tick(overlay)
    user.press("Pin and compare")
    user.click("bifurcation", 0.6, 0.5)
    assert float(user.query["b1"]) == pytest.approx(0.6, abs=0.011)
    expect(user.panel("regions")).to_be_hidden()
    expect(user.panel("verdict")).to_contain_text("mutual invasibility")
    for name in (
        "phase-plane",
        "trajectories",
        "frequency",
        "bifurcation",
        "risk",
        "rarer-density",
        "storage",
    ):
        expect(user.panel(name).locator(".legend")).to_contain_text("Pinned")
    assert visit(user.page.url).everything() == user.everything()
    expect(user.page.locator(".banner.pinned")).to_contain_text("b₁ = 0.25")
    user.page.get_by_label("Preset").select_option("fig-1d")
    expect(user.settle().panel("phase-plane")).to_contain_text("Pinned")
    user.type("b2", "0.1")
    expect(user.page.locator(".banner.notice")).to_contain_text("since moved")
    user.press("Unpin")
    expect(user.page.locator(".legend:visible").get_by_text("Pinned")).to_have_count(0)


def test_a_noisy_run_plays_pauses_and_steps(visit):
    user = visit("/?overlays=noisy-run&panels=phase-plane")
    user.page.get_by_role("button", name="Play", exact=True).click()
    user.page.wait_for_url(re.compile("run_year=[2-9]"))
    user.press("Pause")
    year = int(user.query["run_year"])
    user.press("Forward one year")
    user.press("Forward one year")
    user.press("Back one year")
    expect(user.panel("phase-plane")).to_contain_text(f"nullclines of year {year + 1},")


def test_help_downloads_and_full_screen(visit):
    user = visit("/?map_size=7&panels=phase-plane,extinction-map")
    user.press("How to read this", "extinction-map")
    expect(user.page.get_by_text("Each cell is a different scenario")).to_be_visible()
    user.press("Download", "extinction-map")
    for label, start in (
        ("CSV", b"sigma,r,p_loss"),
        ("Picture (SVG)", b"<svg"),
        ("Picture (PNG)", b"\x89PNG"),
    ):
        with user.page.expect_download() as download:
            user.panel("extinction-map").get_by_text(label, exact=True).first.click()
        content = download.value.path().read_bytes()
        assert content.startswith(start)
        assert label != "CSV" or content.count(b"\n") == 1 + 7 * 7
    user.press("Full screen", "extinction-map")
    user.page.wait_for_function(
        "() => document.querySelector('.expanded .plot').layout.width > 800"
    )
    user.page.keyboard.press("Escape")
    expect(user.panel("phase-plane")).to_be_visible()


def test_an_oversized_link_explains_itself(visit):
    user = visit("/?runs=1e9&panels=extinction-map")
    expect(user.panel("extinction-map").locator(".message")).to_contain_text(
        "the server's limit is"
    )
    user.press("Reset")
    expect(user.panel("extinction-map").locator(".plot")).to_be_visible()


def test_the_switch_for_whole_individuals(visit):
    user = visit("/?map_size=9&panels=trajectories,extinction-map")
    user.page.get_by_role("switch", name="Whole individuals").check()
    assert user.settle().query["poisson"] == "1"
    expect(user.panel("verdict")).to_contain_text("and whole individuals")


def test_the_page_outlasts_its_server(visit):
    port = free_port()
    with running_here(port) as address:
        user = visit(f"{address}/?panels=phase-plane", expect_errors=True)
    user.box("b1").fill("0.75")
    user.box("b1").press("Enter")
    expect(user.page.locator(".banner.offline")).to_be_visible()
    expect(user.panel("phase-plane")).to_have_attribute("aria-busy", "true")
    with running_here(port):
        expect(user.settle().panel("verdict")).to_contain_text("only one species persists")
        expect(user.page.locator(".banner.offline")).to_be_hidden()
    assert user.query["b1"] == "0.75"
