"""The built-in models, typed in, against their own engines."""

import numpy as np
import pytest

from benchmarks.typed import mismatch, random_scenario, typed
from coexist_core import custom, mortality, rarity_cost, self_limitation


@pytest.mark.parametrize("model", [rarity_cost, mortality], ids=lambda each: each.MODEL.id)
def test_equilibria_and_outcomes(model):
    random = np.random.default_rng(5)
    scenarios = [random_scenario(model.MODEL, random) for _ in range(40)]
    assert [problem for each in scenarios if (problem := mismatch(each))] == []
    assert len({model.equilibria(each).outcome for each in scenarios}) >= 3


def test_the_self_limitation_model_keeps_its_values_and_names():
    scenario = self_limitation.MODEL.scenario(alpha11=2.5, name1="Oak")
    assert (mismatch(scenario), typed(scenario)["name1"]) == ("", "Oak")


@pytest.mark.parametrize(
    "values",
    [
        {"sigma": 0.7, "r": -0.6},
        {"sigma": 0.5, "tau": 0.7, "survival": 0.3, "seed": 4, "threshold": 1},
        {"b1": 0.75, "years": 8},
        {"b1": 0.75, "sigma": 0},
        {"n1": 9, "n2": 80, "runs": 300},
    ],
    ids=str,
)
def test_the_main_models_runs_are_lost_in_the_same_years(values):
    scenario = rarity_cost.MODEL.scenario(**values)
    ours, theirs = custom.extinction(typed(scenario)), rarity_cost.extinction(scenario)
    assert (ours.start, ours.n1) == (theirs.start, pytest.approx(theirs.n1))
    for name in ("losses", "losses1", "losses2"):
        assert getattr(ours, name).tolist() == getattr(theirs, name).tolist()


def test_the_main_models_maps():
    scenario = rarity_cost.MODEL.scenario(runs=200, map_size=11, regions_size=15)
    theirs = rarity_cost.extinction_map(scenario, x="sigma1", y="b1", ymax=0.6)
    ours = custom.extinction_map(typed(scenario), x="p_sigma1", y="p_b1", ymax=0.6, size=11)
    assert np.abs(ours.losses - theirs.losses).max() <= 1
    assert (ours.coexists == theirs.coexists).all()
    theirs = rarity_cost.regions(scenario, x="b1", y="alpha12")
    ours = custom.regions(typed(scenario), x="p_b1", y="p_alpha12", size=15)
    assert ours.outcome.tolist() == theirs.outcome.tolist()


@pytest.mark.parametrize("values", [{"sigma": 0.4}, {"sigma": 0.5, "r": -0.5, "s": 60}], ids=str)
def test_aubiers_risks(values):
    scenario = mortality.MODEL.scenario(runs=512, **values)
    ours, theirs = custom.extinction(typed(scenario)), mortality.extinction(scenario)
    assert 0.05 < theirs.p_loss < 0.95
    assert ours.p_loss == pytest.approx(theirs.p_loss, abs=0.02)
