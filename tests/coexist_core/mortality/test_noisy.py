"""Our extension: noise on the growth rates."""

import functools

import numpy as np
import pytest
from scipy import stats

from coexist_core import mortality as mo
from coexist_core.analyses import noise
from tests.plain_mortality import growth

DEFAULT = mo.MODEL.scenario()
CASES = [
    {"s": 10, "sigma": 0.2, "r": -0.5},
    {"s": 100, "sigma": 0.8, "r": 0.5, "time": 40},
    {"shape": "linear", "s": 5, "sigma1": 0.1, "sigma2": 0.35, "b2": 0.05, "time": 50},
    {"gamma": 4, "s": 3000, "sigma": 0.3, "time": 50},
    {"s": 0.4, "sigma": 0.3, "time": 50},
]
STEPS = (0.2, 0.025)


def test_the_step_size_does_not_change_the_answer(monkeypatch):
    # The weather takes far longer to draw than to use, so the cases share it, a tenth at a time.
    longest = round(DEFAULT["time"] / STEPS[-1])
    weather = functools.lru_cache(24)(functools.partial(noise.normals, years=longest))
    monkeypatch.setattr(noise, "normals", lambda seed, block, years: weather(seed, block)[:years])
    shares = [
        [
            [mo.extinction(DEFAULT, runs=3000, seed=seed, step=h, **values).p_loss for h in STEPS]
            for values in CASES
        ]
        for seed in range(1, 11)
    ]
    for values, (coarse, fine) in zip(CASES, np.mean(shares, axis=0), strict=True):
        assert 0.03 < fine < 0.97, values
        error = noise.standard_error(fine, 30_000)
        assert coarse == pytest.approx(fine, abs=4 * np.sqrt(2) * error), values


@pytest.mark.parametrize("values", [CASES[0] | {"time": 40}, CASES[2] | {"time": 25}], ids=str)
def test_against_euler_maruyama_on_the_equivalent_ito_equation(values):
    p, runs, h = DEFAULT.replace(**values), 6000, 0.01
    ours, random = mo.extinction(p, runs=40_000), np.random.default_rng(4)
    n, sigma = (
        np.array([[ours.n1], [ours.n2]]).repeat(runs, axis=1),
        np.array([[p["sigma1"]], [p["sigma2"]]]),
    )
    mix = np.array([[1, 0], [p["r"], np.sqrt(1 - p["r"] ** 2)]])
    for _ in range(round(p["time"] / h)):
        n *= (
            1
            + (growth(p, *n) + sigma**2 / 2) * h
            + sigma * np.sqrt(h) * (mix @ random.standard_normal(n.shape))
        )
        n[n < p["threshold"]] = 0
    theirs = (n == 0).any(axis=0).mean()
    assert ours.p_loss == pytest.approx(theirs, abs=4.3 * np.sqrt(theirs * (1 - theirs) / runs))


def test_far_from_crowding_a_loss_is_brownian_first_passage():
    sigma, drift, gap, time = 0.6, 0.1, np.log(10), 20
    result = mo.extinction(
        DEFAULT,
        s=0,
        alpha=0,
        n1=1e-10,
        n2=0.1,
        threshold=1e-11,
        sigma1=sigma,
        time=time,
        runs=100_000,
    )
    spread = sigma * np.sqrt(time)
    expected = stats.norm.cdf((-gap - drift * time) / spread) + np.exp(
        -2 * drift * gap / sigma**2
    ) * stats.norm.cdf((-gap + drift * time) / spread)
    assert result.p_loss1 == pytest.approx(expected, abs=4 * result.standard_error)


def test_each_cell_of_the_map_is_that_scenarios_own_risk():
    result = mo.extinction_map(DEFAULT, size=5, runs=200)
    for (row, column), share in np.ndenumerate(result.p_loss):
        assert (
            share
            == mo.extinction(DEFAULT, runs=200, sigma=result.x[column], s=result.y[row]).p_loss
        )


def test_half_a_block_has_the_same_runs_as_a_whole_one():
    losses = [mo.extinction_map(DEFAULT, size=9, runs=runs).losses for runs in (63, 64, 65)]
    assert ((losses[1] > 5) & (losses[1] < 59)).any()
    assert set(np.diff(losses, axis=0).ravel()) == {0, 1}


def test_local_coexistence_bears_more_noise_at_large_s():
    p = mo.MODEL.preset("noise")
    assert mo.extinction(p, s=8).p_loss > 0.5
    assert mo.extinction(p, s=1000, sigma=0.4).p_loss < 0.01


def test_without_noise_a_run_follows_the_time_series():
    p = DEFAULT.replace(n1=0.1, n2=0.9)
    runs, series = mo.noisy_runs(p), mo.time_series(p)
    np.testing.assert_allclose(runs.densities[:, 0, ::5], series.common[:, ::2], atol=2e-3)
