"""The tour, and the names on the plots."""

from playwright.sync_api import expect

from layouts.rarity_cost.introduction import QUESTION, TOUR


def test_the_tour_moves_a_slider_and_hands_over_at_a_touch(visit):
    user = visit()
    user.page.get_by_role("button", name="Show me").click()
    expect(user.page.locator(".mechanism")).to_contain_class("pointed")
    user.page.get_by_role("button", name="Next").click()
    user.page.wait_for_function("() => document.querySelector('.sketched')")
    expect(user.panel("phase-plane").locator(".labels").get_by_text("Sp. 1 null")).to_be_visible()
    user.slider("r").press("ArrowLeft")
    expect(user.page.locator(".pointed")).to_have_count(0)
    assert user.settle().query == {"v": "1", "b1": "0", "b2": "0", "r": "-0.01"}

    labels = user.panel("phase-plane").locator(".labels > span")
    assert sorted(labels.all_inner_texts()) == [
        "Both persist",
        "Sp. 1 nullcline",
        "Sp. 2 nullcline",
    ]
    # At b = 0, species 1's nullcline is the line N₁ + 0.2 N₂ = 99.
    box = labels.filter(has_text="Sp. 1").bounding_box()
    line = [user.pixel("phase-plane", 99 - 0.2 * n2, n2) for n2 in range(0, 120, 3)]
    assert any(
        box["x"] - 12 < x < box["x"] + box["width"] + 12 and abs(box["y"] + 7 - y) < 16
        for x, y in line
    )


def test_the_tour_by_keyboard_with_reduced_motion_gives_the_users_values_back(visit):
    user = visit("/?b1=0.5")
    page, caption = user.page, user.page.locator(".caption")
    page.emulate_media(reduced_motion="reduce")
    expect(page.get_by_role("heading", name=QUESTION)).to_be_in_viewport()
    expect(page.locator(".mechanism")).to_contain_text("Sp. 182%Sp. 269%")
    expect(caption).to_be_empty()
    page.clock.install()
    page.get_by_role("button", name="Show me").press("Enter")
    expect(caption).to_have_text(TOUR[0].text)
    top = user.panel("regions").bounding_box()["y"]
    page.clock.fast_forward(6000)
    for stop in TOUR[1:]:
        expect(caption).to_have_text(stop.text)
        expect(user.panel(stop.at)).to_contain_class("pointed")
        expect(user.box("b1")).to_have_value(str(stop.moves["b1"]))
        assert caption.bounding_box()["y"] + caption.bounding_box()["height"] < top
        page.get_by_role("button", name="Next").press("Enter")
    expect(caption).to_contain_text("Your turn")
    expect(page.get_by_role("button", name="Show me")).to_be_focused()
    expect(user.box("b1")).to_have_value("0.5")
