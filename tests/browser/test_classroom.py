"""Sharing, projector mode, themes and the glossary."""

import re
from urllib.parse import urlencode
from xml.etree import ElementTree

import numpy as np
import pytest
import zxingcpp
from playwright.sync_api import expect

PIXELS = """image => {
  const context = new OffscreenCanvas(400, 400).getContext('2d');
  context.drawImage(image, 0, 0, 400, 400);
  return [...context.getImageData(0, 0, 400, 400).data.filter((_, i) => i % 4 === 0)].join();
}"""


def scan(image):
    """Read a QR code with an independent decoder."""
    image.evaluate("image => image.decode()")
    grey = np.array(image.evaluate(PIXELS).split(","), dtype=np.uint8).reshape(400, 400)
    return zxingcpp.read_barcode(grey).text


def test_a_teacher_shares_a_named_and_locked_link(visit):
    teacher = visit("/?b1=0.3&panels=regions,extinction-map")
    teacher.press("Share")
    dialog = teacher.page.get_by_role("dialog", name="Share")
    dialog.get_by_label("first species").fill("Wild oat")
    dialog.get_by_role("checkbox", name="Extinction risk").uncheck()
    dialog.get_by_role("checkbox", name="b₁ Interference on Wild oat").check()
    teacher.settle()
    link = dialog.get_by_role("textbox", name="Link").input_value()
    assert link == teacher.page.url == scan(dialog.get_by_role("img"))
    snippet = dialog.get_by_role("textbox", name="For a course page").input_value()
    dialog.get_by_role("button", name="Copy: Link").click()
    expect(dialog).to_contain_text("Copied")

    for label in ("Unlock all", "Lock all"):
        dialog.get_by_role("button", name=label).click()
        teacher.settle()
    dialog.get_by_role("checkbox", name="Niche overlap").uncheck()
    expect(teacher.page.locator(".sidebar [type=range]:enabled")).to_have_count(3)  # ρ, α₁₂ and α₂₁

    student = visit(link)
    expect(student.panel("verdict")).to_contain_text("persist if Wild oat starts")
    expect(student.panel("extinction-map")).to_be_hidden()
    expect(student.slider("b1")).to_have_accessible_name("Interference on Wild oat, b₁")
    expect(student.slider("b1")).to_be_disabled()
    expect(student.page.locator("[data-param=b] input").first).to_be_disabled()
    student.click("regions", 0.8, 0.1)
    assert (student.query["b1"], float(student.box("rho").input_value())) == (
        "0.3",
        pytest.approx(0.1, abs=0.02),
    )
    student.press("Reset")
    assert student.page.url == link

    course = teacher.page.context.new_page()
    # The course page is on another origin: the same server under its other name.
    address = link.partition("?")[0].replace("127.0.0.1", "localhost") + "healthz"
    course.goto(address)
    course.route(address, lambda route: route.fulfill(content_type="text/html", body=snippet))
    teacher.page.context.grant_permissions(["local-network-access"])
    course.reload()
    frame = course.frame_locator("iframe")
    expect(frame.locator("[data-panel=verdict]")).to_contain_text("Wild oat", timeout=60_000)
    expect(frame.get_by_role("link", name="Open in Coexist")).to_have_attribute("href", link)
    expect(frame.get_by_role("link", name="Lessons")).to_have_count(0)
    expect(frame.get_by_role("button", name="Show me")).to_have_count(0)


@pytest.mark.parametrize("path", ["/", "/mortality", "/self-limitation"])
def test_names_stay_text_and_replace_every_mention(visit, path):
    names = {"name1": "<b>x</b>&lt;", "name2": "%{y} $& $a$"}
    user = visit(f"{path}?map_size=3&orbits=0.5:0.5&{urlencode(names)}")
    plot = user.panel("phase-plane")
    assert names["name1"] in plot.locator(".xtitle").text_content()
    assert names["name2"] in plot.locator(".ytitle").text_content()
    expect(plot.locator(".legend")).to_contain_text(f"{names['name1']} nullcline")
    assert not re.findall(r".*\b[Ss]p(?:ecies|\.) [12]\b.*", user.page.inner_text("body"))
    user.page.mouse.move(*user.pixel("phase-plane", 0.5, 0.5))
    expect(plot.locator(".hovertext")).to_contain_text(f"0.5 of {names['name2']}")
    user.press("Download", "phase-plane")
    with user.page.expect_download() as download:
        plot.get_by_text("Picture (SVG)").click()
    words = "".join(ElementTree.parse(download.value.path()).getroot().itertext())
    assert f"of {names['name1']}" in words


def test_projector_mode_shows_one_large_panel_and_sweeps(visit):
    user = visit("/?panels=phase-plane")
    sizes = "[plot.layout.font.size, plot.data.find(t => t.name == 'Sp. 1 nullcline').line.width]"
    before = user.plot("phase-plane", sizes)
    user.press("Projector mode")
    expect(user.page.locator(".card:visible")).to_have_count(1)
    expect(user.page.get_by_role("slider")).to_have_count(1)
    assert user.plot("phase-plane", sizes) == pytest.approx([1.8 * size for size in before])
    user.click("phase-plane", 40, 20)
    assert list(map(float, user.query["orbits"].split(":"))) == pytest.approx([40, 20], abs=1)

    user.page.get_by_role("button", name="Play the sweep").click()
    expect(user.panel("verdict")).to_contain_text("only one species persists", timeout=20_000)
    user.press("Pause the sweep")
    assert user.query["b1"] == user.box("b1").input_value()

    user.choose("projector", "bifurcation")
    user.choose("play", "survival")
    user.type("survival", "0.9")
    user.page.get_by_role("button", name="Play the sweep").click()
    expect(user.box("survival")).to_have_value("0.95", timeout=20_000)
    expect(user.page.get_by_role("button", name="Play the sweep")).to_be_visible()
    again = visit(user.settle().page.url)
    expect(again.panel("bifurcation")).to_be_in_viewport(ratio=1)
    expect(again.slider("survival")).to_be_in_viewport(ratio=1)
    again.page.keyboard.press("Escape")
    assert not {"projector", "play"} & again.settle().query.keys()
    assert again.plot("phase-plane", sizes) == before


def test_a_preset_in_a_frame_keeps_the_frame_and_says_what_to_notice(visit):
    user = visit("/?embed=1&panels=equilibria")
    user.page.get_by_label("Preset").select_option("fig-1a")
    expect(user.settle().page.locator(".banner.notice")).to_contain_text("crosses 1 three times")
    assert user.query["embed"] == "1"


def test_the_theme_follows_the_system_until_one_is_chosen(visit):
    user = visit("/?panels=phase-plane", dark=True)
    assert user.plot("phase-plane", "plot.layout.paper_bgcolor") == "#1b222b"
    expect(user.panel("phase-plane")).to_have_css("background-color", "rgb(27, 34, 43)")
    user.press("Dark theme")
    assert user.plot("phase-plane", "plot.layout.paper_bgcolor") == "#ffffff"
    user.page.reload()
    expect(user.settle().panel("phase-plane")).to_have_css("background-color", "rgb(255, 255, 255)")


def test_a_term_opens_its_meaning_and_leads_to_the_glossary(visit):
    user = visit("/?panels=phase-plane")
    user.press("How to read this", "phase-plane")
    for place, words, meaning in (
        (user.page.locator(".sheet:visible"), "basins of attraction", "lead to the same end"),
        (user.page.locator(".sidebar"), "Niche overlap", "rely on the same resources"),
        (user.panel("verdict"), "Contingent coexistence", "starts common enough"),
        (user.panel("verdict"), "95% interval", "95"),
    ):
        term = place.get_by_role("link", name=words)
        term.press("Enter")
        expect(user.page.get_by_role("dialog")).to_contain_text(meaning)
        user.page.keyboard.press("Escape")
        expect(term).to_be_focused()
    page = visit(term.get_attribute("href")).page
    expect(page.locator("#" + term.get_attribute("href").partition("#")[2])).to_be_in_viewport(
        ratio=1
    )


def test_a_slider_stretches_to_hold_a_real_value(visit):
    user = visit("/?lambda1=3000&alpha11=0.0001&panels=equilibria")
    user.press("More parameters")
    for name, expected in (("lambda1", "3050"), ("alpha11", "0.000101")):
        user.slider(name).press("ArrowRight")
        assert user.settle().query[name] == expected
    user.press("Reset")
    expect(user.slider("lambda1")).to_have_attribute("max", "300")
