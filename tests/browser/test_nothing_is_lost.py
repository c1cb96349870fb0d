"""What a user made outlasts Back, a reload and the tour."""

import pytest
from playwright.sync_api import expect

from layouts.rarity_cost.introduction import TOUR

MINE = {"v": "1", "b1": "0.1", "rho": "0.33"}


def back(user):
    user.page.evaluate("history.back()")
    user.page.wait_for_timeout(100)
    return user.settle().query


def reload(user):
    user.page.reload()
    return user.settle()


def slow_down(page, milliseconds):
    network = page.context.new_cdp_session(page)
    speeds = {"downloadThroughput": -1, "uploadThroughput": -1}
    network.send("Network.enable")
    network.send(
        "Network.emulateNetworkConditions", {"offline": False, "latency": milliseconds} | speeds
    )
    page.on("close", lambda _: None)  # so that no later test gets this tab


def test_back_undoes_a_click_an_orbit_a_zoom_and_a_change_of_axis(visit):
    user, seen = visit("/?b1=0.1&rho=0.33"), []
    for act in (
        lambda: user.click("regions", 0.5, 0.6),
        lambda: user.click("phase-plane", 40, 40),
        lambda: user.zoom("phase-plane", (20, 20), (80, 80)),
        lambda: user.press("Reset zoom", "phase-plane"),
        lambda: user.choose("regions_x", "b2"),
    ):
        seen.append(user.query)
        act()
        user.page.wait_for_url(lambda _: user.query != seen[-1])
    assert seen[0] == MINE
    assert [back(user) for _ in seen] == seen[::-1]
    expect(user.box("b1")).to_have_value("0.1")


def test_the_tour_gives_the_users_values_back_after_idle_clicks_and_in_mid_glide(visit):
    user = visit("/?b2=0.3")
    page = user.page
    slow_down(page, 400)
    page.get_by_role("button", name="Show me").click()
    expect(page.locator(".caption")).to_have_text(TOUR[0].text)
    page.locator(".sidebar legend").first.click()
    page.get_by_role("button", name="Dark theme").click()
    user.settle()
    page.get_by_role("button", name="Next").click()
    page.wait_for_function(
        "() => document.querySelector('[data-param=b1] [type=range]').value < 0.24"
    )
    page.keyboard.press("Escape")
    expect(user.box("b2")).to_have_value("0.3")
    user.settle()
    assert [user.slider(name).input_value() for name in ("b1", "b2")] == ["0.25", "0.3"]


@pytest.mark.parametrize("link", ["/custom", "/lessons/lotka-volterra#5"])
def test_equations_with_a_mistake_outlast_a_reload(visit, link):
    user, text = visit(link), "dN/dt = r N (1 - N/K) ?\n# my notes & more"
    if "lessons" in link:
        user.page.locator(".step:visible").get_by_role("radio").first.check()
    box = user.page.get_by_role("textbox", name="Equations")
    box.fill(text)
    expect(user.page.locator(".mistaken")).to_be_visible()
    reload(user.settle())
    expect(box).to_have_value(text)
    expect(user.page.locator(".mistaken")).to_be_visible()
    expect(user.page.locator(".banner.ignored:visible")).to_have_count(0)
    box.fill(text.replace("?", ""))
    expect(user.page.locator(".mistaken")).to_have_count(0)
    reload(user.settle())
    expect(user.page.locator(".mistaken")).to_have_count(0)
    assert "set" not in user.query


def test_undoing_after_a_preset_does_not_glue_two_texts_and_its_caption_goes_with_them(visit):
    user = visit("/custom")
    box = user.page.get_by_role("textbox", name="Equations")
    box.click()
    box.press("Control+a")
    box.press_sequentially("dN/dt = N")
    user.settle().page.get_by_label("Preset").select_option("ricker")
    expect(user.page.locator(".notice")).to_contain_text("Ricker")
    preset = box.input_value()
    box.focus()
    box.press("Control+z")
    assert box.input_value() == preset
    box.fill("dN/dt = r N (1 - N/K); K = 1000000")
    expect(user.page.locator(".notice")).to_be_hidden()
    user.settle().page.get_by_text("More parameters", exact=True).click()
    assert 1e6 < float(user.slider("n1").get_attribute("max")) <= 3e6
    assert user.box("p_K").evaluate("box => [box.value, box.scrollWidth <= box.clientWidth]") == [
        "1000000",
        True,
    ]


def test_a_large_upload_and_its_corrections_outlast_a_reload_and_a_second_choosing(visit, tmp_path):
    file, padding = tmp_path / "large.csv", "x" * 190
    rows = [f"A,{n % 7},B,{90 - 9 * (n % 7) + n % 5},{padding}" for n in range(23_000)]
    file.write_text("\n".join(["focal,density,competitor,pods,notes", *rows]))
    assert file.stat().st_size > 4.6e6
    user = visit("/data")
    page = user.page
    page.route("**/data/draws", lambda route: route.fulfill(json={"count": 0, "draws": ""}))
    page.set_input_files("[type=file]", file)
    for answer in ("Counts", "pods"):
        page.locator(".asking").get_by_role("button", name=answer).click()
    expect(user.panel("fit")).to_be_visible()
    for again in (page.reload, lambda: page.set_input_files("[type=file]", file)):
        with page.expect_response("**/data/read") as read:
            again()
        assert "offspring" in read.value.request.post_data_json["choices"]["columns"].values()
        expect(page.locator(".files")).to_contain_text("large.csv")
        expect(user.panel("fit")).to_be_visible()


def test_a_locked_link_resets_to_the_teachers_values_after_a_reload(visit):
    user = visit("/?b1=0.1&rho=0.33&lock=b1")
    user.type("rho", "0.5")
    user.page.wait_for_url("**rho=0.5*")
    reload(user).press("Reset")
    expect(user.box("rho")).to_have_value("0.33")
    user.press("Share")
    expect(user.page.get_by_text("Show these panels")).to_be_visible()
    expect(user.page.get_by_role("button", name="Unlock all")).to_be_hidden()
