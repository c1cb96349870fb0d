"""From a file whose headings are not understood to a verdict, by clicks alone."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

CASES = Path(__file__).parent.parent / "coexist_core/field_data/cases"


@pytest.mark.parametrize("options", [{"dark": True}, {"phone": True}])
def test_each_question_takes_one_click(visit, tmp_path, options):
    rows = (CASES / "numeric-treatment.csv").read_text().partition("\n")[2]
    file = tmp_path / "pots.csv"
    file.write_text(f"<b>N</b>,Plant,Grown with,Neighbours per pot,Seeds counted\n{rows}")
    visitor = visit("/data", **options)
    page = visitor.page
    page.set_input_files("[type=file]", file)
    for asked, answer in (
        ("What does this table hold?", "Counts of offspring"),
        ("Which column holds the offspring", "“Seeds counted”"),
        ("Which column holds the number of competitors?", "“Neighbours per pot”"),
        ("The offspring differ with “<b>N</b>” (0, 50).", "A treatment"),
    ):
        heading = page.locator(".asking h2")
        expect(heading).to_contain_text(asked)
        if not asked.startswith("What"):
            expect(heading).to_be_focused()
        expect(page.locator(".asking table")).to_contain_text("Bromus hordeaceus")
        assert (visitor.settle().barriers(), visitor.too_wide()) == ([], [])
        page.get_by_role("button", name=answer).click()
    expect(visitor.panel("verdict")).to_contain_text("In 2, one species always wins")
    page.reload()
    expect(visitor.panel("verdict")).to_contain_text("In 2, one species always wins")
    visitor.settle().press("Undo my corrections")
    expect(page.locator(".asking h2")).to_have_text("What does this table hold?")
