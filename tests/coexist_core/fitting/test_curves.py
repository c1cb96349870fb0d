"""The fitter against SciPy's densities and optimisers, and against closed forms."""

import numpy as np
import pytest
from scipy import optimize, special, stats

from coexist_core.fitting.bootstrap import Bootstrap, resamples
from coexist_core.fitting.curves import Form, Pots, fit_curve, is_on_ridge
from coexist_core.fitting.interference import evidence, p_value, separable
from coexist_core.fitting.likelihood import BEVERTON_HOLT, LINEAR, RICKER, gammas
from coexist_core.fitting.newton import refit

SOWN = np.array([(own, other) for own in (1, 4, 12, 30) for other in (0, 3, 10, 30)] * 4, float)
TRUE = {BEVERTON_HOLT: (60, 0.2, 0.1), RICKER: (60, 0.05, 0.02), LINEAR: (60, 1, 0.4)}


def mean_of(family, fecundity, within, between, b=0):
    own, other = SOWN.T
    crowd = within * own + between * other
    each = (fecundity / (1 + crowd), fecundity * np.exp(-crowd), fecundity - crowd)[family]
    return own * each * own / (own + b * other)


def pots(counts):
    return Pots(np.asarray(counts, float), SOWN[:, 0], SOWN, SOWN[:, 0])


def log_likelihood(counts, mean, lognormal, spread):
    if mean.min() <= 0:
        return -1e9
    if lognormal:
        return stats.lognorm.logpdf(counts, spread, scale=mean).sum()
    return stats.nbinom.logpmf(counts, spread, spread / (spread + mean)).sum()


def simulated(family, b, seed):
    return 1 + np.random.default_rng(seed).negative_binomial(
        6, 6 / (6 + mean_of(family, *TRUE[family], b))
    )


@pytest.mark.parametrize("x", [1e-3, 0.5, 1, 7.99, 8, 40.5, 1e6, 1e12])
def test_the_gamma_functions(x):
    theirs = special.gammaln(x), special.digamma(x), float(special.polygamma(1, x))
    assert gammas(x) == pytest.approx(theirs, rel=1e-9, abs=1e-10)


@pytest.mark.parametrize("lognormal", [False, True])
@pytest.mark.parametrize("family", TRUE)
def test_scipy_agrees_on_the_likelihood_and_finds_none_better(family, lognormal):
    counts = simulated(family, 0.4, family)
    curve = fit_curve(pots(counts), Form(family, lognormal, interfering=(1,)))

    def theirs(values):
        return log_likelihood(counts, mean_of(family, *values[:4]), lognormal, values[4])

    assert curve.converged
    assert theirs([*curve.values[[0, 1, 2, 4]], curve.dispersion]) == pytest.approx(
        curve.log_likelihood
    )
    start = np.array([*TRUE[family], 0.4, 0.4 if lognormal else 6])
    best = optimize.minimize(lambda s: -theirs(s * start), np.ones(5), bounds=[(1e-9, None)] * 5)
    assert -best.fun - 1e-6 <= curve.log_likelihood < -best.fun + 0.01


@pytest.mark.parametrize("scale", [1e-4, 1, 1e6])
@pytest.mark.parametrize("family", TRUE)
def test_counts_with_no_error_give_the_values_back_in_any_unit(family, scale):
    curve = fit_curve(
        pots(scale * mean_of(family, *TRUE[family], 0.3)), Form(family, True, interfering=(1,))
    )
    units = [scale, *[scale if family == LINEAR else 1] * 2, 1]
    assert curve.estimates[[0, 1, 2, 4]] / units == pytest.approx([*TRUE[family], 0.3], rel=1e-5)


def test_an_alpha_stops_at_0_unless_facilitation_is_allowed():
    helped = pots(mean_of(BEVERTON_HOLT, 60, 0.2, -0.02))
    assert fit_curve(helped, Form(lognormal=True)).estimates[2] == 0
    assert fit_curve(helped, Form(lognormal=True, facilitation=True)).estimates[2] == pytest.approx(
        -0.02
    )


def test_a_ridge_and_a_single_total_density_leave_values_undetermined():
    noise = np.exp(np.random.default_rng(1).normal(0, 0.1, len(SOWN)))
    endless = fit_curve(
        pots(mean_of(BEVERTON_HOLT, 60, 0.2, 0.1) / SOWN.sum(axis=1) * noise), Form(lognormal=True)
    )
    assert is_on_ridge(endless)
    assert np.isnan(endless.estimates).all()
    assert not is_on_ridge(
        fit_curve(pots(mean_of(BEVERTON_HOLT, 60, 0.2, 0.1) * noise), Form(lognormal=True))
    )
    own = np.tile([2.0, 5, 8, 10], 5)
    series = Pots(50 * own * noise[:20], own, np.column_stack([own, 10 - own]), own)
    assert np.isnan(fit_curve(series, Form(RICKER)).estimates).all()


def test_the_profile_and_the_test_of_b_are_those_of_scipy():
    counts = simulated(BEVERTON_HOLT, 0.6, 3)
    curve = fit_curve(pots(counts), Form(interfering=(1,)))

    def deviance(b):
        def loss(logs):
            *rates, k = np.exp(logs)
            return -log_likelihood(counts, mean_of(BEVERTON_HOLT, *rates, b), False, k)

        return 2 * (curve.log_likelihood + optimize.minimize(loss, np.log([60, 0.2, 0.1, 6])).fun)

    p, low, high = evidence(Bootstrap(curve, np.arange(len(SOWN)), len(SOWN)), 1)
    assert 0 < low < curve.estimates[4] < high
    assert [deviance(low), deviance(high)] == pytest.approx([stats.chi2.ppf(0.95, 1)] * 2, abs=0.01)
    assert p == pytest.approx(stats.chi2.sf(deviance(0), 1) / 2, rel=0.01)
    without = fit_curve(pots(mean_of(BEVERTON_HOLT, 60, 0.2, 0.1, -0.01)), Form(interfering=(1,)))
    assert p_value(without, 1) == 1


def test_one_focal_plant_a_mixture_cannot_tell_b_from_alpha():
    one = SOWN[(SOWN[:, 0] == 1) | (SOWN[:, 1] == 0)]
    assert separable(Pots(np.ones(len(one)), one[:, 0], one, one[:, 0]), 0) == ()
    assert separable(pots(np.ones(len(SOWN))), 0) == (1,)
    single = SOWN[:, 0] == 1
    swapped = mean_of(BEVERTON_HOLT, 60, 0.2, 0.3 * 1.2, 0.1 / 1.2)
    assert swapped[single] == pytest.approx(mean_of(BEVERTON_HOLT, 60, 0.2, 0.1, 0.3)[single])


def test_a_draw_is_the_fit_to_its_own_rows_however_the_draws_are_split():
    counts = simulated(BEVERTON_HOLT, 0, 5)
    curve = fit_curve(pots(counts), Form())
    pairs_of_pots = Bootstrap(curve, np.arange(len(SOWN)) // 2, (len(SOWN) + 1) // 2)
    np.testing.assert_array_equal(
        pairs_of_pots.draws([7], 0, 60),
        np.vstack([pairs_of_pots.draws([7], 0, 13), pairs_of_pots.draws([7], 13, 47)]),
    )
    times, _ = resamples([7, 0], pairs_of_pots.plot_count)
    found = refit(curve.problem, times, pairs_of_pots.plots, curve.theta, curve.bounds)
    for draw, each in zip(curve.values_of(found), times, strict=True):
        rows = np.repeat(np.arange(len(SOWN)), each[pairs_of_pots.plots])
        own = fit_curve(Pots(1.0 * counts[rows], SOWN[rows, 0], SOWN[rows], SOWN[rows, 0]), Form())
        assert draw[:3] == pytest.approx(own.values[:3], rel=0.02)
