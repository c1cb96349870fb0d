"""A picture says what it shows, and the page can be read at any size."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from layouts.rarity_cost.introduction import TOUR
from tests.browser.test_nothing_is_lost import slow_down

OFF_THE_EDGE = """() => [...document.querySelectorAll('button, summary, a.button, select')]
  .filter(each => each.checkVisibility() && !each.closest('.stepper, .text'))
  .filter(each => each.getBoundingClientRect().right > innerWidth + 0.5)
  .map(each => each.ariaLabel || each.textContent)"""


def sized(user, width, height):
    user.page.set_viewport_size({"width": width, "height": height})
    user.page.wait_for_timeout(200)
    return user.settle()


def test_a_refused_plot_gives_no_picture_and_a_refused_table_gives_its_reason(visit):
    user = visit("/?panels=extinction-map", expect_errors=True)
    user.page.get_by_text("More parameters", exact=True).click()
    user.type("runs", "1e9")
    panel = user.panel("extinction-map")
    expect(panel.locator(".message")).to_contain_text("Lower runs, years or “Cells a side”")
    user.press("Download", "extinction-map")
    panel.get_by_role("button", name="Picture (SVG)").click()
    expect(panel.locator(".sheet > .problem")).to_have_text("There is no plot to save.")
    panel.get_by_label("extinction-map as CSV").click()
    expect(panel.locator(".sheet > .problem")).to_contain_text("Nothing was saved. This needs")


def test_a_saved_picture_keeps_its_warning_and_the_whole_of_a_long_link(visit):
    name = quote("Wwm " * 19)
    user = visit(f"/?b1=0.9&regions_xmax=0.5&name1={name}a&name2={name}b&panels=regions&play=tau")
    user.press("Download", "regions")
    with user.page.expect_download() as saving:
        user.page.get_by_role("button", name="Picture (SVG)").click()
    picture = user.page.context.new_page()
    picture.set_content(saving.value.path().read_text(encoding="utf-8"))
    caption = picture.locator(".annotation-text")
    expect(caption).to_contain_text("is off this plot")
    assert caption.text_content().endswith("play=tau")
    words, whole = caption.bounding_box(), picture.locator("svg").first.bounding_box()
    assert words["x"] + words["width"] <= whole["x"] + whole["width"]
    assert words["y"] + words["height"] <= whole["y"] + whole["height"]


def test_the_papers_lines_lead_to_their_meanings(visit):
    user = visit()
    user.panel("regions").locator(".note").get_by_text("high-λ border").click()
    expect(user.page.locator(".meaning")).to_contain_text("very high fecundity")


def test_the_tour_on_a_phone_with_a_slow_network_keeps_its_caption_in_sight(visit):
    user = sized(visit(phone=True), 390, 720)
    page = user.page
    slow_down(page, 300)
    page.get_by_role("button", name="Show me").tap()
    for stop in TOUR:
        expect(page.locator(".caption")).to_have_text(stop.text)
        for part in (".caption", "[data-action=tour-next]", "[data-action=tour]"):
            expect(page.locator(part)).to_be_in_viewport(ratio=1)
        expect(page.locator(".pointed")).to_be_in_viewport(ratio=0.9)
        page.get_by_role("button", name="Next").tap()
    expect(page.locator(".caption")).to_contain_text("Your turn")
    assert user.settle().query == {}


def test_on_a_short_phone_a_moving_plot_is_clear_of_the_sliders(visit):
    user = sized(visit(phone=True), 375, 553)
    user.slider("b1").press("ArrowRight")
    plot = user.settle().panel("phase-plane").locator(".stage").bounding_box()
    assert plot["y"] >= 44 - 12
    assert plot["y"] + plot["height"] <= user.page.locator(".sidebar").bounding_box()["y"]


@pytest.mark.parametrize("link", ["/", "/custom", "/data", "/lessons/noise#2"])
def test_at_320_pixels_no_button_runs_off_the_edge(visit, link):
    user = sized(visit(link, phone=True), 320, 568)
    assert user.page.evaluate(OFF_THE_EDGE) == []


def test_a_long_verdict_leaves_room_for_every_note(visit):
    user = visit("/?lambda1=10&survival1=0.9&n1=150&n2=50&name1=Lasthenia californica")
    assert user.panel("verdict").bounding_box()["height"] > 66
    for name in ("trajectories", "extinction-map"):
        expect(user.panel(name).locator(".note")).to_be_in_viewport(ratio=1)


def test_a_refusal_goes_with_the_next_edit_and_speaks_in_the_pages_names(visit):
    user = visit("/community?species=5&pools=2&panels=rank-abundance")
    problem = user.page.locator("[data-param=alpha_min] .problem")
    user.slide("alpha_min", 0.02, 0.6)
    user.release()
    expect(problem).to_contain_text("αₘᵢₙ must not be above αₘₐₓ")
    user.slide("alpha_max", 0.2, 1)
    user.release()
    expect(problem).to_be_empty()
    expect(user.box("alpha_min")).to_have_value(user.query.get("alpha_min", "0"))
