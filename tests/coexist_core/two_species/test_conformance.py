"""What holds for every two-species model, and each against its own typed equations."""

import numpy as np
import pytest

from benchmarks.typed import mismatch, random_scenario, typed
from coexist_core import MODELS, custom, from_link, mortality, rarity_cost, self_limitation
from coexist_core.two_species.standard import TwoSpeciesModel
from tests import new_model

EVERY = [m for m in (*MODELS.values(), new_model.MODEL) if isinstance(m, TwoSpeciesModel)]


@pytest.mark.parametrize("model", EVERY, ids=lambda model: model.id)
def test_a_model_agrees_with_itself_and_with_its_typed_equations(model):
    random, solver, seen = np.random.default_rng(5), model.solver, set()
    for _ in range(40):
        scenario = random_scenario(model, random)
        assert mismatch(model, scenario) == ""
        states = model.analysis("equilibria")(scenario)
        seen.add(states.outcome)
        assert states.status == "complete"
        for point in states.equilibria[1:]:
            here = np.array([[point.n1, point.n2]])
            growth = solver.growth(scenario, here)[here > 0]
            assert growth == pytest.approx(int(solver.discrete), abs=1e-8)
        if fate := solver.fate_from_any_start(scenario, states):
            window = solver.window(scenario)
            end = solver.orbit(scenario, window, rough=False)(*window.corners[1] / 2)[-1, 1:]
            nearest = min(states.equilibria, key=lambda e: np.abs(end - (e.n1, e.n2)).sum())
            assert nearest.present == fate
    assert len(seen) >= 3


@pytest.mark.parametrize("model", EVERY, ids=lambda model: model.id)
def test_a_grid_is_solved_as_its_cells_are_one_by_one(model):
    regions = model.analysis("regions")(model.scenario(), size=7)
    for row, column in np.ndindex(7, 7):
        cell = {regions.x_name: regions.x[column], regions.y_name: regions.y[row]}
        scenario, problems = model.scenario().amend(cell)
        if not problems:
            assert model.analysis("equilibria")(scenario).outcome == regions.outcome[row, column]


def test_a_source_beside_the_origin_is_found_in_the_typed_model_too():
    scenario = from_link(
        "/mortality?d=0.93136&s=1965&alpha12=1.1248&alpha21=0.4259&b1=0.0461&b2=0.1197"
    )
    assert 1e-7 < mortality.equilibria(scenario).equilibria[2].n1 < 1e-6
    assert mismatch(mortality.MODEL, scenario) == ""


def test_the_self_limitation_model_keeps_its_values_and_names():
    scenario = self_limitation.MODEL.scenario(alpha11=2.5, name1="Oak")
    assert (mismatch(self_limitation.MODEL, scenario), typed(scenario)["name1"]) == ("", "Oak")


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
