"""Typing a model, in real Chromium."""

from playwright.sync_api import expect


def write(user, text):
    user.page.get_by_role("textbox", name="Equations").last.fill(text)
    user.settle()


def test_a_model_is_typed_mended_dragged_and_reopened(visit):
    user = visit("/custom?regions_size=9")
    page, before = user.page, user.plot("phase-plane", "plot.data")
    write(user, "dN/dt = r N (1 - N/K) - aN P\ndP/dt = a N P - m P\nK = 4 [0.2, 10]")
    expect(page.locator(".behind-text mark")).to_have_text("aN")
    expect(page.locator("[data-param=eq] .problem")).to_contain_text("Is aN the product a*N")
    assert user.plot("phase-plane", "plot.data") == before
    assert user.query.keys() == {"v", "regions_size", "set"}

    page.get_by_role("button", name="a*N").click()
    expect(user.settle().panel("verdict")).to_contain_text("both persist, at 1 and 0.75")
    expect(page.locator(".behind-text mark, [data-param=p_K1]")).to_have_count(0)

    user.slide("p_K", 0.4, 0.02)
    user.release()
    expect(user.panel("verdict")).to_contain_text("only N persists")
    user.choose("bifurcation_x", "p_m")
    user.click("phase-plane", 0.2, 0.2)
    assert (float(user.query["p_K"]) < 1, "orbits" in user.query) == (True, True)
    assert visit(page.url).everything() == user.everything()

    # Key by key, and with the slider left where it is.
    page.get_by_role("textbox", name="Equations").press("Control+End")
    page.keyboard.type("; m = 0.1")
    expect(user.settle().panel("verdict")).to_contain_text("both persist, at 0.1")
    assert float(user.box("p_K").input_value()) < 1


def test_a_link_with_a_mistake_keeps_its_text(visit):
    page = visit("/custom?eq=dN/dt%3D(%3Cb%3EN&panels=equations").page
    expect(page.get_by_role("textbox", name="Equations")).to_have_value("dN/dt=(<b>N")
    expect(page.locator(".behind-text mark")).to_have_text("(")


def test_a_built_in_model_opens_at_its_present_values(visit):
    user = visit("/mortality?s=50&panels=equations")
    user.page.get_by_role("link", name="Edit these equations").click()
    user.page.wait_for_url("**/custom?*")
    expect(user.panel("verdict")).to_contain_text("Contingent coexistence", timeout=60_000)
    expect(user.box("p_s")).to_have_value("50")


def test_the_first_lesson_ends_with_the_students_own_equations(visit):
    user = visit("/lessons/lotka-volterra#5")
    step = user.page.locator("[data-step=add-interference]")
    step.get_by_role("radio").nth(1).check()
    text = step.get_by_role("textbox", name="Equations").input_value()
    for own, other in ("12", "21"):
        text = text.replace(f"N{own} (1 -", f"N{own} (N{own}/(N{own} + b N{other}) -")
    write(user, text)
    step.get_by_role("button", name="Check").click()
    expect(step.locator(".feedback")).to_contain_text("Not yet")
    user.type("p_b", "0.05")
    step.get_by_role("button", name="Check").click()
    expect(step.locator(".feedback")).to_contain_text("Solved")
