"""Keyboards, screen readers and phones."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from layouts.catalogue import PAGES

SMALL = {
    "custom": "regions_size=5",
    "rarity-cost": "map_size=5&runs=200&overlays=noisy-run,invasibility&lock=tau&pin=v%3D1",
    "self-limitation": "map_size=3&every=499",
    "mortality": "map_size=4&sigma=0.2&runs=100",
    "community": "species=12&pools=3",
}


@pytest.mark.parametrize("model", [page.model for page in PAGES], ids=lambda model: model.id)
def test_every_panel_of_a_model_has_words_a_table_and_no_barriers(visit, model):
    panels = ",".join(model.schema.field("panels").options)
    query = SMALL[model.id]
    if model.id == "custom":
        # Every panel applies to these equations.
        text = model.preset("two-resources")["eq"].replace("N1 (g1 - D)", "N1 (g1 - D + 0.1 E1)")
        query = f"eq={quote(text)}&regions_size=5&map_size=3&runs=128&years=20"
    user = visit(f"{model.path}?{query}&panels={panels}&oops=1")
    user.press("More parameters")
    assert (user.barriers(), user.misplaced_text()) == ([], [])
    for card in user.page.locator(".card:has(.plot)").all():
        description = card.locator("[role=img]").get_attribute("aria-label")
        assert len(description) > 20
        card.get_by_role("button", name="Description and data table").click()
        dialog = user.page.get_by_role("dialog")
        expect(dialog).to_contain_text(description)
        expect(dialog.get_by_role("status")).to_contain_text("Rows 1 to", timeout=60_000)
        user.page.keyboard.press("Escape")


@pytest.mark.parametrize(
    "link",
    [
        "/lessons",
        "/lessons/noise",
        "/lessons/costs-of-rarity#7",
        "/lessons/noise#7",
        "/lessons/noise/teacher",
        "/lessons/noise/worksheet",
        "/glossary",
        "/?projector=regions",
        "/nowhere",
    ],
)
def test_a_page_has_no_barriers_and_fits_a_phone(visit, link):
    user = visit(link, expect_errors=link == "/nowhere", phone=True)
    assert (user.too_wide(), user.misplaced_text(), user.barriers()) == ([], [], [])


def test_the_check_finds_text_that_is_faint_in_either_theme(visit):
    user = visit("/nowhere", expect_errors=True)
    user.page.locator("main").evaluate(
        """main => ["#ddd", "#333"].forEach((color) => {
          const words = main.appendChild(document.createElement("p"));
          Object.assign(words, { textContent: `Written in ${color}` }).style.color = color;
        })"""
    )
    found = [(theme, rule, html[-8:-4]) for theme, rule, html, _ in user.barriers()]
    assert found == [("light", "color-contrast", "#ddd"), ("dark", "color-contrast", "#333")]


@pytest.mark.parametrize("link", ["/", "/papers", "/lessons/noise#2"])
def test_a_page_has_no_barriers_while_it_loads(visit, link):
    user = visit("/glossary")
    waiting = []
    user.page.route("**/_live/**", lambda route: waiting.append(route))
    with user.page.expect_request("**/_live/**"):
        user.page.goto(user.page.url.replace("/glossary", link))
    assert user.barriers() == []


def test_dialogs_menus_and_a_revealed_step_have_no_barriers(visit):
    user = visit("/?panels=regions", phone=True)
    for label in ("Share", "Description and data table", "Options", "Pages"):
        user.page.locator("button, summary").filter(visible=True).and_(
            user.page.get_by_label(label, exact=True).or_(user.page.get_by_text(label, exact=True))
        ).last.tap()
        if "table" in label:
            expect(user.page.get_by_role("dialog").get_by_role("table")).to_be_visible()
        assert (user.barriers(), user.too_wide()) == ([], [])
        user.page.keyboard.press("Escape")
    user = visit("/lessons/phase-plane#5")
    step = user.page.locator(".step:visible")
    step.get_by_role("radio").first.check()
    for label in ("Hint", "Check", "Show the result"):
        step.get_by_role("button", name=label).click()
    step.get_by_role("link", name="carrying capacities").click()
    assert user.barriers() == []


def tab_to(user, target):
    for _ in range(150):
        user.page.keyboard.press("Tab")
        if target.evaluate("target => target === document.activeElement"):
            return
    raise AssertionError("Tab never reached it")


def test_the_main_page_by_keyboard_alone(visit):
    user = visit("/?panels=phase-plane,regions")
    keys = user.page.keyboard
    spoken = user.panel("verdict").get_by_role("status")
    picture = user.panel("phase-plane").locator("[role=img]")
    tab_to(user, user.slider("b1"))
    keys.press("End")
    expect(spoken).to_contain_text("only one species persists")
    assert "Either may win" in picture.get_attribute("aria-label")

    tab_to(user, user.panel("phase-plane").get_by_role("application"))
    for key in ("ArrowRight", "ArrowDown", "ArrowDown", "Enter"):
        keys.press(key)
    assert user.settle().query["orbits"] == "66:48"
    tab_to(user, user.panel("regions").get_by_role("application"))
    keys.press("Enter")
    assert user.settle().query["b1"] == "0.5"
    keys.press("+")
    assert [user.settle().query[f"regions_x{end}"] for end in ("min", "max")] == ["0.25", "0.75"]
    user.panel("regions").get_by_role("button", name="Reset zoom").press("Enter")
    assert "regions_xmin" not in user.settle().query
    expect(user.panel("regions").get_by_role("application")).to_be_focused()


def test_the_main_page_on_a_phone_by_touch(visit):
    user = visit(phone=True)
    plot = user.panel("phase-plane").locator(".plot")
    user.page.touchscreen.tap(*user.pixel("phase-plane", 40, 20))
    assert "orbits" in user.settle().query

    # A swipe over a plot scrolls the page, and moves nothing.
    before = user.page.url
    user.swipe((200, 450), (200, 90))
    user.lift()
    expect(plot).not_to_be_in_viewport(ratio=0.6)
    assert user.page.url == before

    user.panel("equilibria").scroll_into_view_if_needed()
    box = user.slider("b1").bounding_box()
    middle = box["y"] + box["height"] / 2
    user.swipe((box["x"] + 0.27 * box["width"], middle), (box["x"] + 0.8 * box["width"], middle))
    expect(user.panel("extinction-map").locator(".plot")).to_be_in_viewport(ratio=0.95)
    user.lift()
    assert float(user.query["b1"]) == pytest.approx(0.8, abs=0.05)

    user.page.touchscreen.tap(*user.pixel("regions", 0.5, 0.6))
    assert float(user.settle().query["b1"]) == pytest.approx(0.5, abs=0.02)
    assert user.too_wide() == []
    user.page.get_by_text("Pages", exact=True).tap()
    user.page.get_by_role("link", name="Lessons").tap()
    expect(user.page.get_by_role("heading", name="Reading a phase plane")).to_be_visible()
