from playwright.sync_api import expect

from coexist_core.field_data.examples import SERIES_TEMPLATE


def test_from_a_file_to_a_verdict_and_on_to_the_sliders(visit):
    visitor = visit("/data")
    page, source = visitor.page, SERIES_TEMPLATE.source
    file = {"name": source.name, "mimeType": "text/csv", "buffer": source.content}
    page.set_input_files("[type=file]", file)
    expect(visitor.panel("verdict")).to_contain_text("they coexist, with a chance", timeout=60_000)
    expect(visitor.settle().panel("fit")).to_contain_text("K of Daisy")
    assert visitor.barriers() == []

    page.get_by_label("Model to fit").select_option("typed")
    page.get_by_label("Equations, as on").fill("dA/dt = r A (1 - A/K)\ndB/dt = s B (1 - B/K)")
    visitor.press("Fit")
    expect(visitor.panel("equation")).to_contain_text("which fits best", timeout=60_000)
    page.get_by_label("Model to fit").select_option("")
    expect(visitor.settle().panel("fit")).to_contain_text("K of Daisy")

    page.get_by_role("link", name="Move its sliders yourself").click()
    page.wait_for_url(lambda url: "counts=own" in url)
    score = visitor.settle().panel("trajectories").locator(".score")
    best = score.inner_text()
    box = page.locator("[data-param=p_K1] input[type=text]")
    box.fill("90")
    box.press("Enter")
    expect(score).not_to_have_text(best)
    visitor.press("Finish the fit")
    expect(score).to_have_text(best, timeout=30_000)


def test_a_link_names_gauses_counts_and_a_lesson_fits_only_its_own_sliders(visit):
    visitor = visit("/data?example=gause")
    expect(visitor.panel("verdict")).to_contain_text("aurelia wins, with a chance", timeout=60_000)
    visitor = visit("/lessons/gause")
    visitor.page.get_by_role("button", name="Start").first.click()
    step = visitor.page.locator(".step:not([hidden])")
    expect(step.locator(".score")).to_have_text("Score: 24.52", timeout=30_000)
    step.get_by_role("radio").first.check()
    step.get_by_role("button", name="Finish the fit").click()
    expect(step.locator(".score")).to_have_text("Score: 0.2933", timeout=30_000)
