"""The other models' pages in real Chromium."""

import pytest
from playwright.sync_api import expect

from benchmarks.harness import PHONE
from coexist_core import MODELS
from coexist_core.papers import PAPERS

OTHERS = [pytest.param(model, id=model.id) for model in MODELS.values() if model.path != "/"]


@pytest.mark.parametrize("model", OTHERS)
def test_a_page_is_one_click_away_and_its_presets_open(visit, model):
    user = visit("/?panels=equations")
    user.page.get_by_role("link", name=model.title).click()
    user.page.wait_for_url(f"**{model.path}")
    presets = user.settle().page.get_by_label("Preset").element_handle()
    for preset in model.presets:
        presets.select_option(preset.id)
        expect(user.settle().page.locator(".banner.notice")).to_contain_text(preset.notice)
        expect(user.page.locator(".explained:visible")).to_have_count(0)
        expect(user.panel(preset.focus)).to_be_in_viewport(ratio=0.5)
        assert user.misplaced_text() == [], preset.id


@pytest.mark.parametrize("model", OTHERS)
def test_a_page_fits_a_phone(visit, model):
    user = visit(model.path, phone=True)
    assert (user.too_wide(), user.misplaced_text()) == ([], [])


def test_the_self_limitation_experiment(visit):
    user = visit("/self-limitation?map_size=7")
    expect(user.panel("verdict")).to_contain_text("27 years")
    user.slide("self_limitation", 0.02, 0.6)
    user.release()
    expect(user.panel("verdict")).to_contain_text("N₁* = 5 (24%)")
    expect(user.panel("verdict")).not_to_contain_text("27 years")
    assert float(user.box("alpha11").input_value()) > 2
    user.tick("simulation")
    user.click("persistence-map", 3, 0.8)
    assert float(user.box("lambda1").input_value()) == pytest.approx(0.8 * 19, abs=0.3)
    expect(user.panel("persistence")).to_contain_text("2,000 runs")
    assert visit(user.page.url).everything() == user.everything()


def test_the_map_of_times_fills_in_with_a_progress_bar(visit):
    user = visit("/self-limitation?panels=persistence-map&map_size=30")
    user.box("lambda2").fill("18.5")
    user.box("lambda2").press("Enter")
    expect(user.panel("persistence-map").locator("progress")).to_be_visible()
    expect(user.settle().panel("persistence-map").locator("progress")).to_be_hidden()


def test_the_mortality_page_in_its_log_view(visit):
    user = visit("/mortality?panels=phase-plane,regions,equations")
    expect(user.panel("verdict")).to_contain_text("Local coexistence")
    user.tick("log")
    user.settle().click("phase-plane", 0.5, 0.005)
    assert [float(n) for n in user.query["orbits"].split(":")] == pytest.approx(
        [0.5, 0.005], rel=0.1
    )
    user.click("regions", 0.5, 3)
    assert float(user.query["s"]) == pytest.approx(3, rel=0.1)
    expect(user.panel("verdict")).to_contain_text("Species 1 drives out species 2")
    user.slide("s", 0.4, 0.8)
    user.release()
    user.choose("shape", "linear")
    expect(user.panel("equations")).to_contain_text("max(0, 1")
    assert visit(user.page.url).everything() == user.everything()


def test_stopping_the_pools_keeps_those_that_are_done(visit):
    user = visit("/community?panels=richness")
    user.box("pools").fill("500")
    user.box("pools").press("Enter")
    expect(user.panel("richness").locator("progress")).to_be_visible(timeout=30_000)
    user.press("Stop", "richness")
    done = int(user.query.get("pools", 20))
    assert done < 500
    expect(user.panel("richness")).to_contain_text(f"{done} pools, the same")
    user.click("richness", 1, 10)
    assert float(user.query["s"]) == pytest.approx(1, rel=0.1)
    assert visit(user.page.url).everything() == user.everything()


def test_too_many_species_are_refused_in_every_panel(visit):
    user = visit("/community?species=1000")
    for name in ("verdict", "trajectories", "richness", "rank-abundance"):
        expect(user.panel(name).locator(".message")).to_contain_text("limit is 300 species")


def test_the_papers_page_draws_every_figure_and_opens_each_live(visit):
    user = visit("/papers")
    parts = [
        part for paper in PAPERS.values() for exhibit in paper.exhibits for part in exhibit.parts
    ]
    assert user.page.locator(".js-plotly-plot").count() == len(parts) - 1
    expect(user.page.locator(".explained, .off")).to_have_count(0)
    expect(user.panel("yenni-figure-2-checks")).to_contain_text("2828the paperAgrees exactly")
    assert (user.misplaced_text(), user.barriers()) == ([], [])
    expect(user.page.locator("html")).to_have_attribute("data-theme", "dark")
    grounds = """() => [...new Set([...document.querySelectorAll('.js-plotly-plot')]
      .map(plot => plot.layout.paper_bgcolor))]"""
    # Only those in view follow a change of theme at once, but every one is printed on white.
    user.page.wait_for_function(f"() => ({grounds})().length == 2")
    user.page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert user.page.evaluate(grounds) == ["#ffffff"]
    user.page.emulate_media(color_scheme="light")
    user.page.set_viewport_size(PHONE)
    assert user.too_wide() == []
    figure = user.panel("schreiber-figure-2-4")
    figure.scroll_into_view_if_needed()
    width = str(int(figure.locator(".plot").bounding_box()["width"]))
    expect(figure.locator(".main-svg").first).to_have_attribute("width", width)
    drawn = user.plot("schreiber-figure-2-4", "plot.data")
    user.press("Download", "schreiber-figure-2-4")
    with user.page.expect_download() as download:
        figure.get_by_label("regions as Python").click()
    assert "regions_x=b_ratio" in download.value.path().read_text(encoding="utf-8")
    figure.get_by_text("Open live").click()
    user.page.wait_for_url("**regions_x=b_ratio**")
    assert user.settle().plot("regions", "plot.data") == drawn
