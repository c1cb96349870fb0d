"""The coexistence region, the paper's approximations, and the bifurcation diagram."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq, fsolve

from benchmarks.audit.calm_claims import between_folds
from benchmarks.audit.orbits import model_of
from coexist_core import InputError
from coexist_core.rarity_cost import (
    MODEL,
    bifurcation,
    equilibria,
    frequency_dependence,
    regions,
    tipping_point,
)
from coexist_core.rarity_cost.approximations import additive_bound, high_fecundity_coexistence
from coexist_core.rarity_cost.parameters import AXES
from tests.plain_model import rates, step

DEFAULT = MODEL.scenario()


def margin(b, rho, fecundity=100):
    """Equal species coexist where this is negative."""
    return fecundity * (3 * rho * b + rho + b - 1) + (1 - rho) * (1 + b) ** 2


def test_the_three_borders_lie_on_their_closed_forms():
    result = regions(DEFAULT, x="b", y="rho", xmin=0.01, ymax=1, size=41, lambda1=20, lambda2=20)
    forms = {
        "border": lambda b, rho: margin(b, rho, 20) / 20,
        "high_fecundity_border": lambda b, rho: rho + b + 3 * rho * b - 1,
        "additive_bound_border": lambda b, rho: rho + b - 1,
    }
    for name, form in forms.items():
        b, rho = getattr(result, name).T
        assert len(b) > 30
        assert np.nanmax(np.abs(form(b, rho))) < 1e-4
    b, rho = np.meshgrid(result.x, result.y)
    np.testing.assert_array_equal(
        result.outcome == "contingent-coexistence", margin(b, rho, 20) < 0
    )


@settings(max_examples=120)
@given(rates, st.sampled_from(AXES), st.sampled_from(AXES))
def test_a_cell_is_the_scenario_that_a_click_on_it_gives(values, x, y):
    scenario, problems = MODEL.scenario(**values).amend(
        {"regions_x": x.name, "regions_y": y.name, "regions_size": 4}
    )
    if problems:
        assert "independent parameters" in str(problems[0])
        return
    result = regions(scenario)
    for (row, column), outcome in np.ndenumerate(result.outcome):
        states = equilibria(scenario, **{x.name: result.x[column], y.name: result.y[row]})
        share = states.coexistence.frequency if states.coexistence else np.nan
        assert (outcome, result.frequency[row, column]) == (
            states.outcome,
            pytest.approx(share, nan_ok=True),
        )


def test_moving_along_an_axis_keeps_the_map():
    assert regions.inputs(MODEL.scenario(b1=0.7, rho=0.45, sigma=1)) == regions.inputs(DEFAULT)
    assert regions.inputs(MODEL.scenario(b2=0.7)) != regions.inputs(DEFAULT)


def test_an_axis_stretches_to_hold_a_value_past_its_slider():
    assert regions(DEFAULT, x="lambda1", lambda1=5000, size=3).x.tolist() == [1, 4000.5, 8000]


def test_an_axis_cannot_carry_a_parameter_past_its_limits():
    with pytest.raises(InputError, match="takes lambda1 past its limits"):
        regions(DEFAULT, x="lambda_ratio", xmax=3, lambda2=9e5)


@given(rates)
def test_the_high_fecundity_border_is_the_discriminant_and_lies_within_the_additive_bound(values):
    p = MODEL.scenario(**values | {"survival": 0})
    l1, l2, b1, b2, a11, a22, a12, a21 = list(p.parameters.values())[:8]
    c0, c1 = -b1 * a12 * l2, a22 * l1 - (a12 + a11 * b1) * l2
    c2, c3 = (a21 + a22 * b2) * l1 - a11 * l2, b2 * a21 * l1
    discriminant = (
        18 * c0 * c1 * c2 * c3
        - 4 * c2**3 * c0
        + c2**2 * c1**2
        - 4 * c3 * c1**3
        - 27 * c3**2 * c0**2
    )
    if min(abs(c1), abs(c2), abs(discriminant)) > 1e-9:
        assert additive_bound(p)[0] == (c1 > 0 > c2)
        assert high_fecundity_coexistence(p)[0] == (c1 > 0 > c2 and discriminant > 0)


@pytest.mark.parametrize(
    "values", [{}, {"b1": 0.75}, {"b": 0}, {"alpha11": 1.3, "alpha21": 0.1, "b2": 0.1}]
)
def test_relative_growth_is_the_maps_own_at_high_fecundity(values):
    p = MODEL.scenario(lambda1=9e5, lambda2=1e6, **values)
    result = frequency_dependence(p)
    n1, n2 = 1e6 * result.frequency, 1e6 * (1 - result.frequency)
    next1, next2 = step(p, n1, n2)
    np.testing.assert_allclose(result.relative_growth, (next1 / n1) / (next2 / n2), rtol=1e-4)
    exact = [e for e in equilibria(p).equilibria if e.present == "both"]
    assert result.critical.tolist() == pytest.approx([e.frequency for e in exact], abs=1e-4)
    assert result.critical_stable.tolist() == [e.stable for e in exact]


def test_a_fold_is_where_scipy_finds_an_eigenvalue_of_one():
    def conditions(unknowns):
        *here, b1 = unknowns
        p, here = {**DEFAULT, "b1": b1}, np.array(here)
        jacobian = [
            np.subtract(step(p, *here + h), step(p, *here - h)) / 2e-4 for h in 1e-4 * np.eye(2)
        ]
        return [*(step(p, *here) - here), np.linalg.det(jacobian - np.eye(2))]

    n1, n2, b1 = fsolve(conditions, [30, 80, 0.38], xtol=1e-10)
    (fold,) = bifurcation(DEFAULT).changes
    assert (fold.kind, fold.tips) == ("fold", True)
    assert fold.value == pytest.approx(b1, abs=1e-8)
    assert fold.frequency == pytest.approx(n1 / (n1 + n2), abs=1e-5)


def test_equal_species_lose_coexistence_in_a_pitchfork():
    (change,) = bifurcation(DEFAULT, x="b").changes
    assert (change.kind, change.frequency) == ("pitchfork", 0.5)
    assert change.value == pytest.approx(brentq(margin, 0, 1, args=(0.2,), xtol=1e-14), abs=1e-8)


def test_without_interference_coexistence_ends_where_invasion_fails():
    changes = bifurcation(DEFAULT, b=0, rho=0.5, x="lambda1", xmin=2).changes
    assert [c.value for c in changes] == pytest.approx([1 + 0.5 * 99, 1 + 99 / 0.5])
    assert [(c.kind, c.tips) for c in changes] == [("boundary", True)] * 2


@settings(max_examples=40)
@given(rates, st.sampled_from(["b1", "b", "rho", "lambda2", "survival1"]))
def test_branches_are_the_equilibria(values, name):
    scenario = MODEL.scenario(bifurcation_x=name, **values)
    for branch in bifurcation(scenario).branches:
        middle = len(branch.value) // 2
        points = equilibria(scenario, **{name: branch.value[middle]}).equilibria
        expected = pytest.approx((branch.n1[middle], branch.n2[middle], branch.stable), rel=1e-4)
        assert any((e.n1, e.n2, e.stable) == expected for e in points)


def test_the_tipping_point_is_the_nearest_one_even_in_a_hair_thin_range():
    near_cusp = MODEL.scenario(b=0.4885)
    tipping = tipping_point(near_cusp)
    assert equilibria(near_cusp).coexistence
    assert 0 < abs(tipping.value - 0.4885) < 1e-4
    past = tipping.value + 0.01 * (tipping.value - 0.4885)
    assert not equilibria(near_cusp, b1=past).coexistence
    assert np.isnan(tipping_point(MODEL.scenario(rho=1)).value)


def test_narrow_ranges_of_coexistence_are_found():
    random, found = np.random.default_rng(0), []
    while len(found) < 60:
        names = ("lambda1", "lambda2", "b2", "alpha11", "alpha22", "alpha12", "alpha21")
        values = random.uniform((50, 50, 0.2, 0.5, 0.5, 0, 0), (80, 80, 0.95, 2, 2, 0.7, 0.5))
        p = dict(zip(names, values, strict=True))
        middles = between_folds(model_of(p))
        if len(middles) == 2 and 0 < middles[0] < 0.5 and abs(middles[1] - 2 * middles[0]) < 2e-3:
            for now in (0.9, 2 * middles[0] + 1e-6):
                ranges = tipping_point(MODEL.scenario(**p, b1=now)).ranges
                found.append(any(each.low < middles[1] < each.high for each in ranges))
    assert all(found)
