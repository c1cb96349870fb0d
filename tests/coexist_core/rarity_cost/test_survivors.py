"""Runs that stop early lose just what they would have lost by going on."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from coexist_core.analyses import noise
from coexist_core.rarity_cost import MODEL, extinction_map, fast_kernel
from coexist_core.rarity_cost.runs import plan
from coexist_core.rarity_cost.survivors import safe_densities
from tests.plain_model import noisy


def safe_in(scenario, normals):
    return safe_densities(plan(scenario).table, np.arange(1), normals)[0]


@settings(max_examples=100)
@given(
    st.floats(1, 9),
    st.floats(0.02, 0.99),
    st.integers(-10, 10),
    st.sampled_from([0, 0, -0.9, 0.5, 0.95]),
    st.integers(-8, 0),
    st.integers(0, 1),
)
def test_a_lone_species_at_its_safe_density_is_never_lost(log, share, r, tau, power, species):
    values = {"lambda": np.exp(log), "sigma": share * log / 2, "threshold": 10.0**power}
    scenario = MODEL.scenario(**values, r=r / 10, tau=tau, runs=noise.BLOCK)
    normals = np.array(noise.normals(1, 0, 50))
    # Some runs meet a very bad spell at once, when they are at their rarest.
    normals[:3, :, :8] = -2.5
    safe = safe_in(scenario, normals)[species]
    if np.isfinite(safe):
        start = np.roll([max(safe, scenario["threshold"]), 0], species)
        assert (noisy(scenario, start, normals)[-1, species] > 0).all()


def test_usual_survivors_are_safe_but_none_that_noise_or_chance_can_end():
    normals = noise.normals(1, 0, 50)
    assert (safe_in(MODEL.scenario(sigma=1.5), normals) < 1).all()
    assert np.isinf(safe_in(MODEL.scenario(sigma=2.5), normals)).all()
    counted = MODEL.scenario(poisson=True)
    assert np.isinf(safe_in(counted, next(noise.blocks(counted, 50))[0])).all()


@pytest.mark.parametrize(
    "values",
    [
        {"b2": 0.8},
        {"b": 0.9, "lambda": 8},
        {"lambda1": 3, "tau": 0.8, "survival2": 0.4},
        {"b1": 0.9, "threshold": 5},
        {"b1": 0.9, "map_x": "tau", "map_y": "years", "sigma": 1.4},
        {"b1": 0.9, "map_x": "lambda", "map_y": "threshold", "sigma": 1},
    ],
    ids=str,
)
def test_a_map_is_the_same_as_if_no_run_stopped_early(values, monkeypatch):
    scenario = MODEL.scenario(**values, runs=300, map_size=15)
    early = extinction_map(scenario)
    never = np.full((15 * 15, 2), np.inf)
    monkeypatch.setattr(fast_kernel, "safe_densities", lambda *_: never)
    for name in ("p_loss", "p_loss1", "p_loss2"):
        np.testing.assert_array_equal(getattr(early, name), getattr(extinction_map(scenario), name))
