"""What a page says and keeps while its server is away or busy."""

import re

from playwright.sync_api import expect

STALE = re.compile(r"\bstale\b")
FULL_MAPS = re.compile(r"panels/extinction-map\?.*step=[1-9]")
BUSY = {
    "status": 503,
    "headers": {"Retry-After": "1", "X-Cache": "none"},
    "content_type": "application/json",
    "body": '{"error": "The server is too busy for heavy work."}',
}


def enter(user, name, text):
    user.box(name).fill(text)
    user.box(name).press("Enter")


def test_on_a_busy_server_the_light_panels_stay_live_and_the_map_catches_up(visit):
    user = visit(expect_errors=True)
    user.page.route(FULL_MAPS, lambda route: route.fulfill(**BUSY))
    # Values that no other test uses, since a frame brings any final picture that the server has.
    verdicts = {"0.7531": "only one species persists", "0.2046": "both species persist"}
    for value, verdict in verdicts.items():
        enter(user, "b1", value)
        expect(user.panel("verdict")).to_contain_text(verdict, timeout=20_000)
        expect(user.page.locator(".banner.offline")).to_contain_text("busy", timeout=20_000)
        for name in ("phase-plane", "trajectories"):
            expect(user.panel(name)).to_have_attribute("aria-busy", "false", timeout=20_000)
    expect(user.panel("extinction-map")).to_contain_text("128 runs", timeout=20_000)
    expect(user.panel("extinction-map")).to_have_attribute("aria-busy", "true")
    expect(user.page.locator(".page")).not_to_have_class(STALE)
    user.page.unroute(FULL_MAPS)
    expect(user.settle().panel("extinction-map")).to_contain_text("1,000 runs")
    expect(user.page.locator(".banner.offline")).to_be_hidden()


def test_a_page_that_opens_on_a_busy_server_gets_a_draft_in_place_of_its_map(visit, address):
    user = visit("/glossary", expect_errors=True)
    user.page.route(FULL_MAPS, lambda route: route.fulfill(**BUSY))
    user.page.goto(f"{address}/?b1=0.3579&panels=extinction-map")
    expect(user.panel("extinction-map")).to_contain_text("128 runs", timeout=20_000)
    expect(user.panel("extinction-map")).to_have_attribute("aria-busy", "true")


def test_the_papers_page_waits_for_its_server_too(visit, address):
    page = visit("/glossary", expect_errors=True).page
    banner = page.locator(".banner.offline")
    page.route("**/_live/**", lambda route: route.abort())
    page.goto(f"{address}/papers")
    expect(banner).to_contain_text("not answering", timeout=30_000)
    page.route("**/_live/**", lambda route: route.fulfill(**BUSY))
    expect(banner).to_contain_text("busy", timeout=20_000)
    page.unroute("**/_live/**")
    expect(page.locator(".js-plotly-plot").first).to_be_visible(timeout=30_000)
    expect(banner).to_be_hidden()


def test_whatever_a_gateway_says_the_values_stay_and_the_plots_are_marked(visit):
    user = visit("/?panels=phase-plane", expect_errors=True)
    page, banner, unanswered = user.page, user.page.locator(".banner.offline"), []
    page.clock.install()
    faults = [
        lambda route: route.fulfill(status=502, body="Bad gateway"),
        lambda route: route.fulfill(status=404, body="No such backend"),
        lambda route: route.fulfill(status=200, body="<p>Sign in to the Wi-Fi"),
        lambda route: unanswered.append(route),
    ]
    for number, fault in enumerate(faults, start=1):
        page.route("**/_live/**", fault)
        with page.expect_request("**/_live/**"):
            enter(user, "b1", f"0.7{number}")
        if fault is faults[-1]:
            page.clock.fast_forward(5000)  # the silence that counts as an outage
        expect(banner).to_contain_text("not answering", timeout=20_000)
        expect(page.locator(".page")).to_have_class(STALE)
        expect(user.panel("phase-plane").locator(".stage")).to_have_css("opacity", "0.4")
        expect(user.box("b1")).to_have_value(f"0.7{number}")
        for route in unanswered:
            route.continue_()
        page.unroute("**/_live/**")
        page.clock.fast_forward(2500)  # to the next try
        assert user.settle().query["b1"] == f"0.7{number}"
        expect(banner).to_be_hidden()
        expect(page.locator(".page")).not_to_have_class(STALE)


def test_a_frame_that_is_never_answered_does_not_hold_up_later_values(visit):
    user, unanswered = visit("/?panels=phase-plane", expect_errors=True), []
    user.page.clock.install()
    user.page.clock.fast_forward(2000)  # a lull, after which frames do not overlap
    user.page.route(re.compile(r"/state\?(?!.*0\.72)"), lambda route: unanswered.append(route))
    with user.page.expect_request("**/state?*"):
        enter(user, "b1", "0.71")
    enter(user, "b1", "0.72")
    user.page.clock.fast_forward(5000)
    expect(user.panel("phase-plane")).to_have_attribute("aria-busy", "false", timeout=15_000)
    assert user.settle().query["b1"] == "0.72"
    assert len(unanswered) == 1
    expect(user.page.locator(".banner.offline")).to_be_hidden()


def test_a_picture_that_cannot_be_saved_says_so_until_it_is(visit):
    user = visit("/?panels=phase-plane", expect_errors=True)
    panel = user.panel("phase-plane")
    user.page.route("**/_live/picture", lambda route: route.abort(), times=1)
    user.press("Download", "phase-plane")
    panel.get_by_text("Picture (SVG)").click()
    expect(panel).to_contain_text("The picture was not saved")
    with user.page.expect_download():
        panel.get_by_text("Picture (SVG)").click()
    expect(panel).not_to_contain_text("The picture was not saved")
