"""Why species coexist: the parts of a rate, niches and resources, against independent values."""

import math
from dataclasses import astuple

import numpy as np
import pytest

import coexist
from coexist_core import InputError, custom, rarity_cost, sweep
from layouts.plots.mechanisms import sentence

preset, typed = custom.MODEL.preset, custom.MODEL.scenario


@pytest.mark.parametrize(
    ("name", "changes", "invader", "expected", "within", "words"),
    [
        (
            "lottery",
            {},
            "P2",
            (0.13, -0.018, 0.003, -0.012, 0.003, 0.155),
            4e-3,
            "P2 through the",
        ),
        ("lottery", {"p_σ": 0.1}, "P2", (-0.017, -0.018, 0, 0, 0, 0.002), 1e-3, "P2 cannot"),
        ("lottery", {"p_δ": 1}, "P2", (-0.095, -0.095, 0, 0, 0, 0), 0.02, "P2 cannot"),
        ("nonlinear", {}, "P2", (0.0243, 0.0147, 0, 0.0096, 0, 0), 1e-4, "P2 through relative"),
        ("nonlinear", {}, "P1", (0.00345, 0.00345, 0, 0, 0, 0), 1e-5, "Each can recover"),
        ("coexistence", {}, "N1", (0.4, 0.4, 0, 0, 0, 0), 1e-6, "in an average year"),
        ("coexistence", {"p_α12": 1}, "N1", (0, 0, 0, 0, 0, 0), 1e-6, "too close to call"),
    ],
)
def test_the_five_parts(name, changes, invader, expected, within, words):
    found = custom.mechanisms(preset(name), **changes)
    assert astuple(found.invaders[invader]) == pytest.approx(expected, abs=within)
    assert words in sentence(found, {each: each for each in found.invaders})


def test_growth_that_adds_environment_and_competition_has_no_storage_effect():
    text = "dx/dt = x (1 + s E1 - x - 0.5 y); dy/dt = y (1 + s E2 - y - 0.7 x); s = 0.5"
    found = custom.mechanisms(typed(eq=text, tau=0.5))
    assert astuple(found.invaders["y"]) == pytest.approx((0.3, 0.3, 0, 0, 0, 0), abs=5e-3)
    assert (found.environment, found.competition) == (("E₁", "E₂"), ("x", "y"))


def test_the_main_model_agrees_with_its_typed_equations_and_loses_its_storage_effect():
    values = {"survival": 0.9, "sigma": 1, "r": -0.5, "tau": 0.3, "lambda": 20, "b": 0.5}
    values |= dict.fromkeys(("alpha11", "alpha12", "alpha21", "alpha22"), 1)
    ours = rarity_cost.mechanisms(rarity_cost.MODEL.scenario(**values))
    text = """F1 = 20 exp(E1); F2 = 20 exp(E2); C = 1 + N1 + N2
        N1(t+1) = N1 (F1/C + 0.9); N2(t+1) = N2 (F2/C + 0.9); environment: F1, F2; competition: C"""
    theirs = custom.mechanisms(typed(eq=text, r=-0.5, tau=0.3)).invaders["N2"]
    assert astuple(ours.without_interference["N2"]) == pytest.approx(astuple(theirs), abs=5e-3)
    # With no offspring, only its survival is left.
    assert ours.invaders["N2"].rate == pytest.approx(math.log(0.9), abs=1e-3)
    stormy = rarity_cost.MODEL.scenario(**values | {"tau": 0.9})
    plain = rarity_cost.mechanisms(stormy).without_interference["N2"]
    assert plain.rate == pytest.approx(rarity_cost.invasion(stormy).rate2, abs=0.015)
    assert plain.covariance > 0.04


def test_in_lotka_volterra_the_niche_is_chessons():
    for a12, a21, k2 in np.random.default_rng(1).uniform(0.1, 2, (8, 3)):
        found = custom.niche(typed(p_α12=a12, p_α21=a21, p_K2=100 * k2))
        expected = math.sqrt(a12 * a21), k2 * math.sqrt(a12 / a21)
        assert (found.rho, found.fitness_ratio) == pytest.approx(expected)
    assert custom.niche(preset("nonlinear")).first == "P1"


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("lottery", {}, "no finite growth"),
        ("coexistence", {"p_α12": -0.2}, "not harmed"),
        ("predation", {}, "not defined"),
        ("allee", {}, "two different species"),
    ],
)
def test_a_niche_that_is_not_defined_says_why(name, changes, words):
    with pytest.raises(InputError, match=words):
        custom.niche(preset(name), **changes)


def test_rates_along_a_parameter():
    calm = custom.invasion_curve(typed())
    np.testing.assert_allclose(calm.rates.T, [1 - calm.value, 0 * calm.value + 0.4], atol=1e-9)
    noisy = custom.invasion_curve(preset("lottery"), p_δ=1, x="p_β")
    assert (np.abs(noisy.rates[:, 1] + np.log(noisy.value)) <= 4 * noisy.errors[:, 1] + 1e-5).all()


def test_rates_beside_a_cycling_resident_have_no_false_dips():
    """P2's growth is linear in R, whose mean rises with K once the cycle has begun."""
    curve = custom.invasion_curve(preset("nonlinear"), xmin=260, xmax=400)
    assert (np.diff(curve.rates[:, 1]) > 0).all()


def test_r_star_and_tilmans_diagram():
    table = sweep(custom.resources, preset("one-resource"), p_D=[0.25, 0.8])
    stars = [x for x, kind in zip(table["x"], table["kind"], strict=True) if kind == "r-star"]
    assert stars == pytest.approx([0.5, 1.5, math.nan, 0.8 * 6 / 0.45], nan_ok=True)
    (crossing,) = custom.resources(preset("two-resources"), p_c=3).crossings
    assert crossing.place == pytest.approx((2, 2))
    np.testing.assert_allclose(crossing.consumption, [(1.5, 0.5), (0.5, 1.5)], rtol=1e-6)
    text = """dx/dt = x (2 A + B - 1); dy/dt = y (A + 3 B - 1)
        dA/dt = A (1 - A/K - 2 x - y); dB/dt = B (1 - B/2 - x - 3 y); K = 1.5"""
    living = custom.resources(typed(eq=text))
    assert (*living.supply, *living.crossings[0].place) == pytest.approx((1.5, 2, 0.4, 0.2))


@pytest.mark.parametrize(
    ("name", "panel"),
    [
        ("plant-soil", "invasion"),
        ("coexistence", "niche"),
        ("seasons", "mechanisms"),
        ("ring", "invasion-graph"),
        ("one-resource", "resources"),
    ],
)
def test_each_panel_is_offered_where_it_applies_and_is_a_figure(name, panel):
    assert panel in preset(name)["panels"]
    assert panel not in preset("allee")["panels"]
    assert len(coexist.figure(preset(name), panel).data) > 2
