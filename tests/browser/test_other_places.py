"""Old browsers, other people's frames, and starts that fail."""

import json
import re

import pytest
from playwright.sync_api import expect

from benchmarks.harness import ROOT
from tests.browser.test_lessons import hand_in, screen

OF_2021 = """
for (const { prototype } of [Array, String, Object.getPrototypeOf(Int8Array)]) {
  delete prototype.at;
  delete prototype.findLast;
}
delete Object.hasOwn;
delete window.structuredClone;
delete AbortSignal.timeout;
for (const name of ["showModal", "close", "open"]) delete HTMLDialogElement.prototype[name];
for (const name of ["showPopover", "hidePopover", "inert"]) delete HTMLElement.prototype[name];
for (const name of ["ariaLabel", "role", "checkVisibility"]) delete Element.prototype[name];
"""
TOO_NEW = {
    "css": r"light-dark\(|color-mix\(|oklch\(|@container|@layer|subgrid"
    r"|[;{] *(translate|scale|rotate):|(?<!--screen: )(?<!height: )\b\d+[dsl]vh"
    r"|(?<!-webkit-mask: var\(--icon\) center / contain;) mask:"
    r"|^[^{]*(:has\([^{]*\), *[.\[a-z]|, [^{(]*:has\()|^ *&",
    "js": r"\(\?<[=!]|static \{|:popover-open|:has\(|OffscreenCanvas|roundRect"
    r"|\.(toSorted|toReversed|findLastIndex|groupBy|withResolvers|checkVisibility"
    r"|showPopover|aria[A-Z]\w+|style\.translate)\b",
}


@pytest.mark.parametrize("kind", TOO_NEW)
def test_no_file_uses_what_the_oldest_browsers_lack(kind):
    files = sorted((ROOT / "assets").rglob(f"*.{kind}"))
    assert len(files) > 5
    found = {f.name: re.search(TOO_NEW[kind], f.read_text(encoding="utf-8"), re.M) for f in files}
    assert {name: match[0] for name, match in found.items() if match} == {}


def test_the_page_works_without_the_functions_of_later_years(visit):
    user = visit("/glossary")
    user.page.add_init_script(OF_2021)
    user.page.goto(user.page.url.replace("glossary", "?panels=phase-plane"))
    user.settle().slide("b1", 0.25, 0.8)
    user.release()
    expect(user.panel("verdict")).to_contain_text("only one species persists")
    user.press("Share")
    expect(user.page.get_by_role("textbox", name="Link")).to_have_value(user.page.url)
    user.page.keyboard.press("Escape")
    expect(user.page.locator(".share")).to_be_hidden()


def test_reset_works_when_the_browser_refuses_to_change_the_address(visit):
    user = visit("/?b1=0.6&panels=equilibria")
    refuse = "history.pushState = history.replaceState = () => { throw new Error('Too many') }"
    user.page.evaluate(f"() => {{ {refuse} }}")
    user.press("Reset")
    expect(user.box("b1")).to_have_value("0.25")
    user.page.evaluate("delete history.replaceState")
    user.page.wait_for_url(lambda url: "?" not in url)


def test_every_failure_to_start_says_why_and_gives_a_way_out(stranger, address):
    notice = stranger.framing("/?b1=0.5&embed=1", 'sandbox="allow-scripts"').locator("#starting")
    expect(notice).to_contain_text("allow-same-origin")
    expect(notice.get_by_role("link")).to_have_attribute("href", f"{address}/?b1=0.5")
    notice = stranger.locator("#starting")
    for lost in ("**/live/store.js", "**/plotly*.js", "**/dash_renderer*"):
        stranger.route(lost, lambda route: route.abort())
        stranger.goto(address)
        expect(notice).to_contain_text("Coexist could not start")
        stranger.unroute(lost)
    stranger.add_init_script("CSS.supports = () => false")
    stranger.route("**/_dash-layout", lambda route: route.abort())
    stranger.goto(address)
    expect(notice).to_contain_text("too old")
    stranger.route("**/*.js*", lambda route: route.abort())
    stranger.goto(address)
    stranger.evaluate("document.getAnimations().forEach(each => each.finish())")
    expect(notice.get_by_role("link", name="open it in a tab of its own")).to_be_visible()


def test_answers_leave_a_frame_with_the_student_and_never_reach_the_server(stranger):
    frame, asked = stranger.framing("/lessons/noise?embed=1#4"), []
    frame.locator(".step:visible").get_by_role("radio").first.check()
    frame.locator(".step:visible").get_by_label("Your explanation").fill("Luck & <b>chance, 100%")
    stranger.context.on(
        "request",
        lambda sent: asked.append(f"{sent.url.partition('#')[0]} {sent.post_data} {sent.headers}"),
    )
    with stranger.context.expect_page() as opening:
        frame.get_by_role("link", name="Open in Coexist").click()
    step = opening.value.locator(".step:visible")
    expect(step.get_by_label("Your explanation")).to_have_value("Luck & <b>chance, 100%")
    expect(step).to_contain_text("Step 4 of")
    assert opening.value.url.endswith("/lessons/noise#4")
    assert asked
    assert not any("Luck" in each for each in asked)


def test_a_hand_in_opens_on_another_computer(visit, tmp_path):
    def answers(text):
        steps = {"good-years-and-bad": {"prediction": "Nearly all of them.", "explanation": text}}
        return {"coexist.answers.noise": json.dumps({"format": 1, "student": "", "steps": steps})}

    hand_in(visit("/lessons/noise", storage=answers('From "home" </head>')), tmp_path)
    (file,) = tmp_path.glob("*.html")
    user = visit("/lessons/noise", storage=answers("From the lab"))
    page, box = user.page, user.page.get_by_label("Your explanation").first
    for choice, said, kept in (
        ("Keep them", "Nothing was loaded", "From the lab"),
        ("Replace them", "Your answers are loaded", 'From "home" </head>'),
    ):
        page.set_input_files("[type=file]", file)
        page.get_by_role("button", name=choice, exact=True).click()
        expect(screen(user)).to_contain_text(said)
        expect(box).to_have_value(kept)
    text = file.read_text(encoding="utf-8")
    for content, why in (
        (text.replace("&quot;noise", "&quot;bees"), "another lesson"),
        ("<p>", "no answers"),
    ):
        page.set_input_files(
            "[type=file]", {"name": "a.html", "mimeType": "text/html", "buffer": content.encode()}
        )
        expect(page.locator(".unloaded")).to_contain_text(why)
        expect(page.locator(".loaded-answers")).to_be_empty()
    expect(box).to_have_value(kept)
