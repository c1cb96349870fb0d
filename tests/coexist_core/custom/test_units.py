"""A risk is the same in any units, unless the link sets a threshold of its own."""

import numpy as np
import pytest

from coexist_core import custom

typed = custom.MODEL.scenario

RICKER = "N(t+1) = N exp(0.5 (1 - N/K) + σ E1); σ = 0.1"


@pytest.mark.parametrize("sigma", [0.1, 1.2])
def test_a_risk_is_the_same_at_any_capacity(sigma):
    risks = [custom.verdict(typed(eq=RICKER, p_K=k, p_σ=sigma)).risk for k in (1e-3, 1, 1e6, 1e15)]
    assert [risk.thresholds[0] for risk in risks] == pytest.approx([1e-6, 1e-3, 1e3, 1e12])
    assert [risk.p_loss for risk in risks] == pytest.approx([risks[1].p_loss] * 4, abs=0.002)
    assert (0.1 < risks[1].p_loss < 0.9) if sigma > 1 else (risks[1].p_loss == 0)


def test_each_cell_of_a_map_has_its_own_threshold():
    axes = {"x": "p_K", "xmin": 1e-3, "xmax": 1e3, "y": "p_σ", "ymin": 0.1, "ymax": 1.2}
    risk = custom.extinction_map(typed(eq=RICKER, runs=256), size=3, **axes).p_loss
    assert np.ptp(risk, axis=1).max() <= 1 / 256
    assert (risk[0, 0], risk[2, 0] > 0.1) == (0, True)


def test_a_million_that_falls_to_a_fraction_of_one_is_lost():
    scenario = typed(eq="N(t+1) = 0.72 N exp(0.01 E1); N(0) = 1e6")
    assert custom.time_series(scenario).densities[-1, 0] == pytest.approx(0.07, abs=0.005)
    assert custom.extinction(scenario).p_loss == 1


@pytest.mark.parametrize(("capacity", "risk"), [(1e-3, 1), (1, 0)])
def test_a_links_own_threshold_is_a_density(capacity, risk):
    assert custom.extinction(typed(eq=RICKER, p_K=capacity, threshold=1e-3)).p_loss == risk


def test_a_chemostat_of_very_many_cells_on_very_little_food_settles():
    text = "g = 0.5 R/(R + 1e-7); dN/dt = g N - 0.1 N; dR/dt = 0.1 (1e-6 - R) - 1e-21 g N"
    (attractor,) = custom.equilibria(typed(eq=text)).attractors
    assert attractor.kind == "point"
    np.testing.assert_allclose(attractor.low, (9.75e14, 2.5e-8))
