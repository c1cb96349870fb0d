"""Poisson noise on the main page."""

import numpy as np
import pytest
from scipy import stats

from coexist_core import self_limitation
from coexist_core.numerics.poisson import draw_counts, poisson_from_normal
from coexist_core.rarity_cost import MODEL, extinction, trajectories
from coexist_core.rarity_cost.loss_map import count_losses
from tests.plain_model import step


@pytest.mark.parametrize("mean", [1e-9, 0.3, 5, 19.99, 20, 40, 1e4, 1e6])
def test_a_normal_gives_the_count_at_its_own_quantile(mean):
    z, mean = np.random.default_rng(1).standard_normal(100_000).astype(np.float32), np.float32(mean)
    ours = np.full(len(z), mean)
    draw_counts(ours, z, 0.001)
    spread = 8 * np.sqrt(mean) + 20
    counts = np.arange(max(0, int(mean - spread)), int(mean + spread))
    below = stats.poisson.cdf(counts, float(mean))
    difference = ours - counts[np.searchsorted(below, stats.norm.cdf(z.astype(float)))]
    assert np.abs(difference).max() <= 1
    assert np.count_nonzero(difference) <= 10
    assert [poisson_from_normal(float(mean), float(each)) for each in z[:500]] == ours[
        :500
    ].tolist()


def test_with_nothing_else_it_is_the_self_limitation_model():
    exact = self_limitation.MODEL.scenario()
    shared = {
        name: exact[name]
        for name in ("lambda1", "lambda2", "alpha11", "alpha22", "alpha12", "alpha21", "n1", "n2")
    }
    result = extinction(
        MODEL.scenario(**shared, b=0, sigma=0, poisson=True, years=30, runs=100_000)
    )
    expected = 1 - self_limitation.persistence(exact).at([30])[0, 0]
    assert result.p_loss == pytest.approx(expected, abs=4 * result.standard_error)


def test_all_three_costs_together_against_numpys_own_poisson():
    p = MODEL.scenario(
        lambda1=30,
        lambda2=28,
        b=0.15,
        sigma=0.2,
        survival=0.2,
        n1=20,
        n2=20,
        poisson=True,
        runs=40_000,
    )
    random, counts = np.random.default_rng(2), np.full((2, 40_000), 20)
    for _ in range(50):
        counts = random.poisson(
            step(p, *counts, *np.exp(0.2 * random.standard_normal(counts.shape)))
        )
    result = extinction(p)
    assert result.p_loss == pytest.approx(
        (counts == 0).any(axis=0).mean(), abs=6 * result.standard_error
    )
    assert count_losses(p, p)[0][0, 0] / 40_000 == pytest.approx(result.p_loss, abs=5e-4)


def test_the_preset_shows_both_costs():
    p = MODEL.preset("both-costs")
    assert (trajectories(p).samples % 1 == 0).all()
    assert extinction(p, sigma=0).p_loss > 0.5
    assert (
        max(extinction(p, poisson=False).p_loss, extinction(p, b=0).p_loss)
        < extinction(p).p_loss / 3
    )
