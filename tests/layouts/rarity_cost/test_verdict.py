import pytest

from coexist_core import rarity_cost as rc
from layouts.rarity_cost import verdict
from tests.words import text_of


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (
            "",
            "Without noise, both species persist if species 1 starts between 9.7% and 90.3% of a "
            "total density of 100. With this much noise, one is lost within 50 years in 13% of "
            "runs.",
        ),
        ("", "Coexistence needs b₁ below 0.385 (0.14 from yours; searched from 0 to 1)."),
        ("b1=0.5", "Coexistence needs b₁ below 0.385"),
        ("b2=0.2&b1=0.5&rho=0.49", "Coexistence needs b₁ between"),
        ("rho=0.42", " and 0.25034"),
        ("r=1&rho=0.6", "stay balanced on that threshold"),
        ("bifurcation_x=sigma", "Coexistence needs b₁"),
        ("bifurcation_x=rho", "Coexistence needs ρ below 0.423"),
        ("b=0", "from any start, and settle at 50% species 1"),
        ("b1=0", "if species 1 starts below"),
        ("b2=0", "if species 1 starts above"),
        ("rho=1", "species 1 if it starts above 50% of a total density of 79, otherwise species 2"),
        ("rho=1&b=0", "both persist, in a mixture set by the start"),
        ("rho=1&b=0&lambda2=110", "Without noise, species 2 drives out species 1 from any start"),
        ("lambda=1", "both are lost"),
        ("lambda1=0.5", "only species 2 persists, and only if it starts above"),
        ("lambda1=0.5&b=0", "only species 2 persists. The runs start with species 1 absent"),
        ("n2=1e-9", "species 2 already below the threshold"),
        ("sigma=0", "With no noise, a run from stable coexistence keeps both for all 50 years"),
        ("sigma=0&n1=1", "loses a species in year"),
        ("overlays=invasibility", "predicts no coexistence. It is wrong without noise"),
        ("overlays=invasibility&b=0&sigma=0", "predicts coexistence. It is right here."),
        ("overlays=invasibility&b1=0.75", "it would predict coexistence from any start"),
    ],
)
def test_the_verdict_in_words(link, words):
    scenario = rc.MODEL.read(link)
    assert words in text_of(verdict.draw(scenario, rc.verdict(scenario)).body)
