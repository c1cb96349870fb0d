from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from coexist_core import field_data

TABLES = Path(__file__).parent.parent / "coexist_core/field_data/tables"
CASES = TABLES.with_name("cases")
MATRIX = b";<b>Oak</b>;Ash %{x}\n<b>Oak</b>;1;0,1\nAsh %{x};0,4;1\n"
RATES = b"species,seeds\n<b>Oak</b>,100\nAsh %{x},100\n"


def upload(visitor, file, content):
    file.write_bytes(content)
    visitor.page.set_input_files("[type=file]", file)


def example(visitor):
    visitor.page.get_by_text("Try an example").click()
    expect(visitor.panel("verdict")).to_contain_text("Generated example")
    return visitor.settle()


def open_what_if(visitor):
    visitor.page.get_by_text("What if there were interference").click()
    expect(visitor.page.locator(".what-if-summary")).to_contain_text("could still coexist")
    return visitor.settle()


def choose(visitor, equation):
    expect(visitor.page.locator(".notice")).to_contain_text("Which equation was fitted?")
    visitor.panel("equation").get_by_text(equation, exact=True).click()


def column(visitor, index):
    return visitor.panel("pair-table").locator(f"tbody tr > :nth-child({index})").all_inner_texts()


def test_from_the_example_to_the_main_page_and_back(visit):
    visitor = example(visit("/data"))
    page = open_what_if(visitor).page
    visitor.type("b", "0,04")
    visitor.type("sigma", "lots")
    expect(page.locator("[data-param=sigma] .problem")).to_contain_text("must be a number")
    visitor.press("Niche overlap, ρ")
    with page.expect_download() as saving:
        page.get_by_text("Download CSV").click()
    table = pd.read_csv(saving.value.path())
    assert list(map(float, column(visitor, 5))) == pytest.approx(sorted(table.rho), rel=0.01)
    assert set(zip(table.b, table.sigma, strict=True)) == {(0.04, 0.3)}

    best = table.loc[table.largest_b.idxmax()]
    page.mouse.click(*visitor.pixel("pair-plane", best.rho, best.fitness_ratio))
    page.wait_for_url(lambda url: "name1" in url)
    verdict = visitor.settle().panel("verdict")
    assert float(visitor.query["b1"]) == 0
    page.go_back()
    row = visitor.settle().panel("pair-table").locator("tbody tr")
    row = row.filter(has_text=f"{best.species1} × {best.species2}").filter(has_text=best.group)
    row.locator(".by-risk a").click()
    page.wait_for_url(lambda url: "name1" in url)
    expect(verdict).to_contain_text(f"both species persist if {best.species1} starts")
    expect(verdict).to_contain_text(f"Coexistence needs b below {best.largest_b:.3g}")

    page.go_back()
    expect(visitor.box("b")).to_have_value("0.04")
    expect(visitor.panel("verdict")).to_contain_text("Generated example")
    visitor.settle().page.get_by_label("Treatment", exact=True).select_option(label="dry")
    page.mouse.click(*visitor.pixel("pair-matrix", 3, 4))
    page.wait_for_url(lambda url: "name1" in url)
    (row,) = table.query("species1 == 'Clover' and species2 == 'Grass' and group == 'dry'").iloc
    assert (visitor.query["name2"], float(visitor.query["lambda1"])) == (
        "Grass",
        pytest.approx(row.lambda1),
    )


def test_nothing_is_added_to_the_study_until_the_what_if_is_opened(visit):
    visitor, asked = visit("/data"), []
    visitor.page.on("request", lambda request: asked.append(request.url))
    page, table = example(visitor).page, visitor.panel("pair-table")
    expect(table.get_by_text("What-if risk")).to_be_hidden()
    assert not any(url.endswith("/risks") for url in asked)
    assert column(visitor, 3)[:9] == ["Coexistence"] * 9
    overlaps = list(map(float, column(visitor, 5)[:9]))
    assert overlaps == sorted(overlaps)
    with page.expect_download() as saving:
        page.get_by_text("Download CSV").click()
    assert set(pd.read_csv(saving.value.path()).b) == {0}

    open_what_if(visitor)
    expect(table).to_contain_text("At b = 0, 9 of 9 coexisting pairs could still coexist.")
    slider = page.locator("[data-param=b] [type=range]")
    for key, value in (("ArrowRight", "0.00011"), ("ArrowLeft", "0")):
        slider.press(key)
        expect(visitor.box("b")).to_have_value(value)
    page.set_input_files("[type=file]", CASES / "long-seed-bank.csv")
    choose(visitor, "Beverton–Holt")
    expect(table).to_contain_text("1 of 1 coexisting pair")
    visitor.type("sigma", "0.1")
    visitor.type("b", "0.8")
    expect(table).to_contain_text("0 of 1 coexisting pair could still coexist; the rest would lose")
    expect(table.locator("td.by-risk")).to_have_text("past its limit 100%0% already lost")
    assert visitor.barriers() == []


def test_pasting_correcting_and_swapping_keep_names_as_text(visit, tmp_path):
    visitor = visit("/data")
    page = visitor.page
    upload(visitor, tmp_path / "alpha.csv", MATRIX)
    expect(page.locator(".notice")).to_contain_text("no fecundity yet")
    visitor.press("Paste cells")
    page.locator("textarea").fill(RATES.decode().replace(",", "\t"))
    visitor.press("Read these cells")
    expect(visitor.panel("equation")).to_contain_text("What is “seeds”?")
    role = page.get_by_label("Role of column 2 (“seeds”)")
    role.focus()
    role.select_option("lambda")
    expect(page.locator(".notice")).to_contain_text("Which equation was fitted?")
    expect(role).to_be_focused()
    choose(visitor, "Beverton–Holt")
    expect(visitor.panel("verdict")).to_contain_text("1 of 1 pair can coexist")
    assert (column(visitor.settle(), 1), column(visitor, 6)) == (["<b>Oak</b> × Ash %{x}"], ["0.5"])
    page.get_by_label("Swap focal and competitor").check()
    expect(visitor.panel("reading")).to_contain_text("is the effect of Ash %{x} on <b>Oak</b>")
    assert column(visitor.settle(), 6) == ["2"]
    ticks = visitor.panel("pair-matrix").locator(".xtick").all_text_contents()
    assert ticks == ["<b>Oak</b>", "Ash %{x}"]
    page.mouse.move(*visitor.pixel("pair-plane", 0.2, 2))
    expect(page.locator(".hovertext")).to_contain_text("<b>Oak</b> × Ash %{x}")
    upload(visitor, tmp_path / "large.csv", bytes(10_000_001))
    expect(page.locator(".refusal")).to_contain_text("more than 10 MB")
    assert page.locator(".files [data-action=remove]").count() == 2


def test_an_outage_loses_nothing(visit):
    visitor = example(visit("/data", expect_errors=True))
    page, before = visitor.page, column(visitor, 6)
    failures = [
        lambda route: route.abort(),
        lambda route: route.fulfill(status=503, headers={"Retry-After": "1"}),
    ]
    page.route(
        "**/data/read", lambda route: failures.pop()(route) if failures else route.fallback()
    )
    page.get_by_label("Swap focal and competitor").check()
    expect(page.locator(".offline")).to_contain_text("Your files and choices are kept")
    assert column(visitor.settle(), 6) != before
    assert not failures
    expect(page.locator(".offline")).to_be_hidden()
    expect(page.get_by_label("Swap focal and competitor")).to_be_checked()


@pytest.mark.parametrize("options", [{"dark": True}, {"phone": True}])
def test_access(visit, options):
    visitor = visit("/data", **options)
    for _ in range(2):
        assert (visitor.barriers(), visitor.too_wide(), visitor.misplaced_text()) == ([], [], [])
        example(visitor)
    table = visitor.panel("pair-table").locator("table")
    assert table.evaluate("table => table.scrollWidth <= table.parentNode.clientWidth")
    visitor.panel("pair-matrix").locator(".cursor").focus()
    for key in ["ArrowRight"] * 4 + ["Enter"]:
        visitor.page.keyboard.press(key)
    visitor.page.wait_for_url(lambda url: "name1=Flax" in url and "name2=Grass" in url)


def test_a_question_about_the_equation_then_signs_then_draws(visit):
    visitor = visit("/data")
    page, verdict = visitor.page, visitor.panel("verdict")

    def only(name):
        if page.locator(".files li").count():
            page.locator("[data-action=remove]").click()
        page.set_input_files("[type=file]", TABLES / f"{name}.csv")

    only("growth-rate-r-as-lambda")
    choose(visitor, "Lotka–Volterra")
    expect(verdict).to_contain_text("1 of 1 pair can coexist")
    expect(visitor.panel("equation")).to_contain_text("r is taken as births")
    link = visitor.settle().panel("pair-table").locator("tbody a")
    assert link.get_attribute("href").startswith("/custom?v=1&eq=%23%20N1%20is%20Arbor")
    page.get_by_label("Fitted equation").select_option("beverton-holt")
    expect(verdict).to_contain_text("both are lost")

    only("negative-means-competition")
    choose(visitor, "Beverton–Holt")
    page.get_by_label("Negative means competition").check()
    expect(verdict).to_contain_text("1 of 1 pair can coexist")

    only("posterior-draws")
    choose(visitor, "Beverton–Holt")
    expect(verdict).to_contain_text("0 of 1 verdict is sure")
    expect(visitor.settle().panel("pair-matrix")).to_contain_text("68%")
    clouds = "plot.data.filter(trace => trace.meta === 'uncertainty').map(trace => trace.x.length)"
    assert visitor.plot("pair-plane", clouds) == [120]
    before = column(open_what_if(visitor), 8)
    page.get_by_label("Include the uncertainty").check()
    assert column(visitor.settle(), 8) != before
    assert visitor.barriers() == []


@pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")
def test_from_a_planned_experiment_through_its_fit_to_the_pair_on_the_main_page(visit, tmp_path):
    values = "alpha11=0.1&alpha22=0.1&rho=0.2&name1=<b>Oak&name2=Yew&plan_experiments=20"
    visitor = visit(f"/?{values}&panels=experiment-plan")
    page = visitor.page
    visitor.type("plan_replicates", "10")
    expect(visitor.panel("experiment-plan")).to_contain_text("with 170 pots")
    with page.expect_download() as saving:
        page.get_by_role("link", name="Simulated sheet").click()
    saving.value.save_as(tmp_path / "sheet.csv")

    page.get_by_role("link", name="Your data").click()
    held = []
    visitor.settle().page.route("**/data/draws", lambda route: held.append(route), times=1)
    page.set_input_files("[type=file]", tmp_path / "sheet.csv")
    expect(page.get_by_label("Fit interference")).to_be_checked()
    page.get_by_role("button", name="Stop").click()
    held.pop().continue_()
    expect(page.locator(".bootstrap")).to_contain_text("was stopped at")
    visitor.settle().press("Draw the rest")
    expect(visitor.panel("methods")).to_contain_text("1,000 bootstrap fits")
    expect(visitor.panel("fit").locator("h2")).to_have_text(
        ["The fitted curves", "Among <b>Oak", "Among Yew", "Residuals"]
    )
    expect(visitor.panel("fit-curve").first).to_contain_text("95% band")
    assert visitor.barriers() == []

    theirs = field_data.fit(tmp_path / "sheet.csv")
    visitor.press("Download the fit")
    with page.expect_download() as saving:
        page.get_by_role("button", name="draws.csv").click()
    assert saving.value.path().read_bytes() == theirs.file("draws.csv")
    visitor.panel("pair-table").get_by_role("link", name="<b>Oak × Yew").click()
    expect(visitor.settle().panel("verdict")).to_contain_text("both species persist if <b>Oak")
    assert float(visitor.query["b1"]) == pytest.approx(theirs.estimates[0]["b"]["Yew"])
