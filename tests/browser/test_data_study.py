from playwright.sync_api import expect


def test_a_whole_study(visit):
    visitor, asked = visit("/data"), []
    page = visitor.page
    visitor.press("Try a whole study")
    expect(visitor.panel("communities")).to_contain_text("sets of three or more", timeout=60_000)
    expect(visitor.settle().panel("verdict")).to_contain_text("over all years, drawn at random")
    expect(visitor.panel("years")).to_contain_text("Storage effect")
    expect(visitor.panel("contrasts")).to_contain_text("From dry / 2023 to watered / 2023")
    assert visitor.barriers() == []

    page.on("request", lambda request: asked.append(request.url))
    page.get_by_label("Weight of 2025").fill("0")
    page.keyboard.press("Enter")
    expect(visitor.panel("verdict")).to_contain_text("only 2 years seen")
    visitor.settle()
    assert not any(url.endswith("/draws") for url in asked)

    sets = visitor.panel("communities")
    sets.get_by_text("Choose species").click()
    for name in ("Clover", "Daisy", "Flax"):
        sets.get_by_role("checkbox", name=name).check()
        visitor.settle()
    expect(sets).to_contain_text("of 1 set of three or more")
    with page.expect_download() as saving:
        visitor.panel("set-triangle").get_by_label("Download").click()
        visitor.panel("set-triangle").get_by_text("Picture (SVG)").click()
    assert b"All three feasible" in saving.value.path().read_bytes()
    sets.get_by_role("link", name="Clover + Daisy + Flax").click()
    page.wait_for_url(lambda url: "/custom" in url)
    expect(visitor.settle().panel("verdict")).to_contain_text("Clover")
