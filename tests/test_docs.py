import re

import pytest

from benchmarks.harness import ROOT
from coexist_server.settings import NUMBERS, TEXTS
from scripts import reference

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def read(page):
    return page.read_text(encoding="utf-8")


def test_the_reference_is_current():
    assert read(reference.PAGE) == reference.text(), "run: python -m scripts.reference"


def test_every_link_leads_to_a_file_and_the_readme_lists_every_page():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", read(page)):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
    assert all(f"docs/{page.name}" in read(PAGES[0]) for page in PAGES[1:])


def test_every_setting_is_documented():
    listed = re.findall(r"^\| `(COEXIST_\w+)`", read(ROOT / "docs" / "serving.md"), re.M)
    assert sorted(listed) == sorted([*TEXTS, *(number.name for number in NUMBERS)])


@pytest.mark.parametrize(
    "code",
    [code for page in PAGES for code in re.findall(r"```python\n(.*?)```", read(page), re.S)],
)
def test_the_examples_print_what_their_comments_say(code, capsys):
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*\)  # (.*)", code)
