"""What the tours and the small pictures assert."""

import pytest

from coexist_core import from_link
from coexist_core.lessons.claims import Claim
from layouts.catalogue import PAGES
from layouts.view import words_of


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.model.id)
def test_each_stop_of_a_tour_is_true_and_points_at_something_on_show(page):
    scenario = page.model.scenario()
    assert len(page.tour) == 5
    assert any(stop.moves for stop in page.tour)
    for stop in page.tour:
        scenario = scenario.replace(**stop.moves)
        assert stop.at in ("mechanism", *scenario["panels"])
        for name, value in stop.moves.items():
            slider = scenario.schema.parameter(name).slider
            assert slider.low <= value <= slider.high
        if stop.claim:
            claim = Claim.read(page.model, stop.claim, scenario.schema)
            value = claim.measure(scenario, lambda analysis, inputs: analysis(inputs))
            assert claim.holds(value), (stop.text, value)


@pytest.mark.parametrize(
    ("link", "ending"),
    [
        ("/?b1=1&b2=0", "Sp. 190%Sp. 20%"),
        ("/self-limitation?alpha11=3&alpha12=1&alpha22=1&alpha21=1", "Sp. 175%Sp. 250%"),
        ("/mortality?s=100", "Rare, 0.0150%Common, 11%"),
        ("/community?s=50&shape=linear", "Rare, 0.0150%Common, 10%"),
        ("/custom?eq=dN/dt%3DN(1-N)-N P;dP/dt%3DP(2N-1)", "P harmsNN helpsP"),
        ("/custom?eq=N(t%2B1)%3DN exp(1-N)", "N harmsitself"),
    ],
)
def test_a_mechanism_has_the_values_worked_out_by_hand(link, ending):
    scenario = from_link(link)
    page = next(page for page in PAGES if page.model.id == scenario.schema.model)
    assert words_of(page.mechanism(scenario)).endswith(ending)
