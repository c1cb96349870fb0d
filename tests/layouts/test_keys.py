"""A key lists what is drawn, and a sentence or a script speaks of this scenario alone."""

import re

import numpy as np
import pytest

from coexist_core import MODELS, InputError, from_link
from coexist_core.files.scripts import python_script, r_snippet
from coexist_core.lessons.shelf import all_lessons
from layouts.catalogue import PANELS
from layouts.lessons.handouts import teachers_page
from layouts.messages import on_screen, without_flags
from layouts.view import words_of


def drawn(link, panel):
    scenario = from_link(link)
    return PANELS[scenario.schema.model, panel].draw(scenario, lambda analysis, s: analysis(s))


def test_a_map_of_one_species_names_it():
    view = drawn("/?b1=0.1&sigma=0.49&map_species=1&map_size=5", "extinction-map")
    assert "A loss of species 1 within 50 years" in words_of(view.legend)


def test_a_basin_that_is_too_small_to_see_has_no_key():
    assert "Both are lost" not in words_of(drawn("/mortality?d=1&s=2.5", "phase-plane").legend)
    assert "Both are lost" in words_of(drawn("/mortality?d=1&s=9&gamma=2", "phase-plane").legend)


def test_two_numbers_that_are_compared_differ_as_printed():
    for s in np.geomspace(0.1, 1000, 60):
        note = drawn(f"/mortality?s={s}&alpha21=0.02", "mortality-curve").note
        assert not re.search(r"by (\S+) against \1\.$", note)


def test_the_papers_lines_are_drawn_only_at_a_high_fecundity():
    def lines(query):
        traces = drawn(f"/?regions_size=30&{query}", "regions").figure["data"]
        return [trace for trace in traces if trace.get("meta") == "label"]

    assert (len(lines("")), lines("lambda=3")) == (2, [])
    across = lines("regions_y=lambda1&regions_ymin=2&regions_ymax=200&lambda2=20")
    assert all(np.nanmin(line["y"]) >= 10 for line in across)
    assert across


def test_a_script_cites_the_source_of_its_own_equations_alone():
    model = MODELS["custom"]
    ricker = python_script(model, "equilibria", model.preset("ricker"))
    assert re.findall(r"# (\w+), .* \(\d{4}\)", ricker) == ["May"]
    own = r_snippet(model, "equilibria", model.scenario(eq="dN/dt = -N"), None)
    assert (own.count("#"), "http" in own) == (1, False)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("/?regions_xmin=2&regions_xmax=1", "“From” must be below “To”."),
        ("/?lambda1=alpha12", "λ₁ must be a number from"),
        ("/?lambda1=alpha12", "not “alpha12”."),
        ("/?runs=0", "“Runs” must be"),
    ],
)
def test_messages_use_the_names_on_the_screen(link, words):
    with pytest.raises(InputError) as refusal:
        from_link(link)
    assert words in on_screen(refusal.value, MODELS["rarity-cost"].schema)


def test_a_page_leaves_out_the_commands_flags():
    assert without_flags("Choose the level (--level).") == "Choose the level."


def test_a_teachers_page_gives_each_equation_a_line():
    text = words_of(teachers_page(all_lessons(None).lessons["lotka-volterra"]))
    assert len(re.findall(r"\ndN2/dt ?=", text)) == 2
