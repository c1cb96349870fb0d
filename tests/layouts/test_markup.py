import pytest

from coexist_core import from_link
from coexist_core.lessons.shelf import all_lessons
from layouts.catalogue import PAGES, PANELS
from layouts.data import page as data
from layouts.frame.shell import under_prefix
from layouts.lessons import handouts, player
from layouts.names import named, species
from layouts.view import el, having

LESSON = all_lessons(None).lessons["costs-of-rarity"]


def test_an_element_leaves_out_what_is_none():
    element = el("p.a.b", "", None, title=None, data_empty="", tabIndex=0)
    assert element == ["p", {"class": "a b", "data-empty": "", "tabIndex": 0}, ""]


@pytest.mark.parametrize(
    "layout",
    [
        PAGES[0].layout,
        data.layout,
        lambda: player.layout(LESSON, None, PANELS),
        lambda: handouts.teachers_page(LESSON),
    ],
)
def test_a_prefix_goes_on_every_address_of_the_site_and_on_nothing_else(layout):
    def values(page):
        return [str(value) for each in having(page, bool) for value in each[1].values()]

    page = layout()
    expected = [f"/class{value}" if value.startswith("/") else value for value in values(page)]
    assert values(under_prefix(page, "/class")) == expected != values(page)


def test_names_go_in_their_slots_and_nowhere_else():
    scenario = from_link("/?name1=species 2")
    text = f"{species(1).capitalize()}, {species(1, tight=True)}, {species(2)}, {species(1)}0"
    assert named(el("p", text), scenario) == el("p", "species 2, species 2, species 2, species 10")
