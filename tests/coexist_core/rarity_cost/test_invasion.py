import numpy as np
import pytest

from coexist_core.rarity_cost import MODEL, extinction, invasion, storage

FIG_5 = MODEL.scenario(rho=1, b=0.01, survival=0.5, sigma_sq=1.5)


@pytest.mark.parametrize(("r", "tau", "rate"), [(-0.9, 0, 0.0), (-0.9, 0.9, 0.40), (0, 0.5, 0.084)])
def test_the_rates_that_the_authors_code_gives(r, tau, rate):
    result = invasion(FIG_5, r=r, tau=tau)
    assert (result.rate1, result.rate2) == pytest.approx((rate, rate), abs=0.012)


def test_without_noise_the_rate_has_a_closed_form():
    result = invasion(MODEL.scenario(sigma=0, lambda1=50, survival2=0.3, alpha12=0.4))
    assert result.rate1 == pytest.approx(np.log(50 / (1 + 0.4 * (100 / 0.7 - 1))))
    assert result.rate2 == pytest.approx(np.log(100 / (1 + 0.2 * 49) + 0.3))


def test_a_resident_that_cannot_persist_does_not_compete():
    assert invasion(MODEL.scenario(lambda1=0.5)).rate2 == pytest.approx(np.log(100), abs=1e-9)


@pytest.mark.parametrize(
    "values",
    [
        {"lambda1": 60, "alpha21": 0.7, "sigma1": 0.5, "survival1": 0.2, "r": 0.4, "tau": 0.7},
        {"lambda": 1.2, "survival": 0.1, "sigma": 0.8, "r": -1, "tau": -0.6},
        {"survival": 0.95, "tau": 0.9, "r": -0.5},
    ],
)
def test_against_a_plain_simulation(values):
    p, random = FIG_5.replace(**values), np.random.default_rng(5)
    mix = np.array([[1, 0], [p["r"], np.sqrt(1 - p["r"] ** 2)]])
    environment, resident, total = mix @ random.standard_normal((2, 4000)), np.ones(4000), 0
    for year in range(900):
        environment = p["tau"] * environment + np.sqrt(
            1 - p["tau"] ** 2
        ) * mix @ random.standard_normal((2, 4000))
        lambda1, lambda2 = (
            p[f"lambda{i}"] * np.exp(p[f"sigma{i}"] * environment[i - 1]) for i in (1, 2)
        )
        total += (
            (year >= 300) * np.log(lambda2 / (1 + p["alpha21"] * resident) + p["survival2"]) / 600
        )
        resident = resident * (lambda1 / (1 + p["alpha11"] * resident) + p["survival1"])
    result = invasion(p)
    error = np.hypot(result.standard_error2, total.std() / np.sqrt(4000))
    assert result.rate2 == pytest.approx(total.mean(), abs=4 * error)


@pytest.mark.parametrize("values", [{"tau": 0.9}, {"tau": 0.99}, {"sigma": 3, "tau": 0.5}])
def test_the_standard_error_is_small_and_honest(values):
    results = [invasion(FIG_5, r=-0.9, seed=seed, **values) for seed in range(16)]
    assert max(result.standard_error2 for result in results) <= 0.005
    assert np.std([result.rate2 for result in results], ddof=1) < 1.6 * np.mean(
        [r.standard_error2 for r in results]
    )


def test_the_storage_panel_holds_both_analyses():
    result = storage(FIG_5)
    for row, column in ((0, 0), (3, 1), (2, 6)):
        cell = FIG_5.replace(r=result.r[column], tau=result.tau[row])
        assert result.rate2[row, column] == pytest.approx(invasion(cell).rate2, abs=0.015)
        assert result.p_loss[row, column] == pytest.approx(extinction(cell).p_loss, abs=0.002)
