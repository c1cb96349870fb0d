"""The noisy model: against the authors' results, closed forms, and a plain float64 version."""

import csv
import functools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import merged
from coexist_core.rarity_cost import (
    MODEL,
    equilibria,
    extinction,
    extinction_map,
    noisy_run,
    rarer_density,
    risk,
    trajectories,
)
from coexist_core.rarity_cost.fast_kernel import _fill_fecundity_factors, fits_single
from coexist_core.rarity_cost.loss_map import count_losses
from coexist_core.rarity_cost.runs import NEVER, count_lost, endings, histories, plan
from coexist_core.rarity_cost.settings import SCHEMA
from coexist_core.rarity_cost.survivors import safe_densities
from tests.plain_model import noisy, rates

DEFAULT = MODEL.scenario()
REFERENCE_RUNS = 200_000
SHARES = ("p_loss", "p_loss1", "p_loss2")


def plain_runs(p):
    start = extinction(p, runs=1, years=1)
    normals = np.concatenate(
        [block[:, :, :count] for block, count in noise.blocks(p, p["years"])], axis=2
    )
    return noisy(p, (start.n1, start.n2), normals)


def plain_counts(p):
    lost = plain_runs(p)[-1] == 0
    return np.array([lost.any(axis=0), *lost]).sum(axis=1)


def errors(ours, runs, theirs):
    pooled = (ours * runs + theirs * REFERENCE_RUNS) / (runs + REFERENCE_RUNS)
    spread = np.sqrt(pooled * (1 - pooled) * (1 / runs + 1 / REFERENCE_RUNS))
    return abs(ours - theirs) / spread if spread else 0


def test_every_row_of_the_authors_results(reference, monkeypatch):
    # Every row has the same weather, which would take half the time to draw again.
    monkeypatch.setattr(noise, "normals", functools.cache(noise.normals))
    with (reference / "schreiber_extinction.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert rows
    worst = {"extinction": 0, "fast kernel": 0}
    for row in rows:
        theirs = [float(row.pop(name)) for name in SHARES]
        p = MODEL.scenario(runs=REFERENCE_RUNS, **row)
        result = extinction(p)
        shares = {
            "extinction": [getattr(result, name) for name in SHARES],
            "fast kernel": count_losses(p, p)[0][0] / REFERENCE_RUNS,
        }
        for method, ours in shares.items():
            distance = max(errors(a, REFERENCE_RUNS, b) for a, b in zip(ours, theirs, strict=True))
            assert distance < 4, (method, row)
            worst[method] = max(worst[method], distance)
    print(f"{len(rows)} rows; the largest distance in standard errors: {worst}")


def test_one_of_the_authors_results():
    """From their R code, 200,000 runs: σ = 0.5 and r = −0.6 lose a species in 90.855%."""
    assert errors(extinction(DEFAULT, sigma=0.5, r=-0.6, runs=50_000).p_loss, 50_000, 0.90855) < 4


def test_one_year_of_loss_has_a_closed_form():
    median = 10 * 100 * 10 / (10 + 0.25 * 40) / (1 + 10 + 0.2 * 40)
    expected = stats.norm.cdf(np.log(9 / median) / 0.8)
    result = extinction(
        DEFAULT, n1=10, n2=40, threshold=9, sigma1=0.8, sigma2=0, years=1, runs=200_000
    )
    assert result.p_loss1 == pytest.approx(expected, abs=4 * result.standard_error)
    assert result.p_loss2 == 0


@pytest.mark.parametrize(("r", "tau"), [(0.6, 0.8), (-1, -0.5), (1, 0.999)])
def test_the_environment_is_stationary_from_its_first_year(r, tau):
    p = MODEL.scenario(sigma1=0.4, sigma2=1.1, r=r, tau=tau, years=6, runs=40_000)
    row = plan(p).table[0]
    logs = np.log(
        np.concatenate([histories(row, *block)[0][1:, 2:] for block in noise.blocks(p, 6)], axis=2)
    )
    np.testing.assert_allclose(logs.mean(axis=2), 0, atol=0.025)
    np.testing.assert_allclose(logs.std(axis=2) / [0.4, 1.1], 1, atol=0.02)
    for year in (0, 4):
        assert np.corrcoef(logs[year])[0, 1] == pytest.approx(r, abs=0.02)
        assert np.corrcoef(logs[year, 1], logs[year + 1, 1])[0, 1] == pytest.approx(tau, abs=0.02)


def test_the_polynomial_exponential_is_accurate_wherever_it_is_used():
    power = np.linspace(-66, 66, 200_001, dtype=np.float32)
    fecundity_factor = np.empty_like(power)
    _fill_fecundity_factors(fecundity_factor, power, power, 1.0, 0.0, 0, len(power))
    np.testing.assert_allclose(fecundity_factor, np.exp2(power.astype(float)), rtol=3e-7)


LIMITS = [
    {parameter.name: end}
    for parameter in (*SCHEMA.parameters, *SCHEMA.compounds)
    if parameter.name not in ("years", "runs", "poisson", "lambda_ratio", "b_ratio")
    for end in (parameter.low, parameter.high)
]
HARD_CASES = [
    {"years": 1},
    {"years": 2000, "sigma": 0.2},
    {"sigma": 5, "b": 0, "threshold": 1e-16},
    {"sigma": 5, "lambda": 1e6, "alpha11": 1e-9, "alpha22": 1e-9, "rho": 0.2},
    {"sigma": 2, "threshold": 1e-20, "survival": 0.3},
    {"sigma": 2, "threshold": 1e-40, "years": 12},
    {"sigma": 1e-9, "b1": 0.75},
    {"sigma": 0.002, "b1": 0.75, "years": 14},
    {"r": 1, "b": 0.8},
    {"r": 1, "b1": 0.75},
    {"lambda": 1.05, "b": 0.001, "sigma": 0.05, "years": 500},
    {"lambda": 3000, "alpha11": 1e-4, "alpha22": 1e-4, "rho": 0.2},
    {"n1": 0, "n2": 0},
    {"n1": 1e-19, "n2": 1e-19, "threshold": 1e-20},
]


def check_against_float64(p):
    expected = plain_counts(p)
    result = extinction(p)
    # Only a run that ends within rounding error of a basin border may come out the other way.
    assert np.abs(count_losses(p, p)[0][0] - expected).max() <= 1
    assert [round(getattr(result, name) * p["runs"]) for name in SHARES] == pytest.approx(
        expected, abs=1
    )


@pytest.mark.parametrize("values", LIMITS + HARD_CASES, ids=str)
def test_the_kernels_agree_with_float64_on_the_same_numbers_at_the_limits(values):
    check_against_float64(MODEL.scenario(sigma=0.45, runs=500).replace(**values))


@settings(max_examples=100)
@given(
    rates,
    st.floats(0.05, 3),
    st.floats(0.05, 3),
    st.integers(-10, 10),
    st.integers(-99, 99),
    st.integers(-25, 0),
)
def test_the_kernels_agree_with_float64_on_random_scenarios(values, sigma1, sigma2, r, tau, power):
    noise_values = {"sigma1": sigma1, "sigma2": sigma2, "r": r / 10, "tau": tau / 100}
    check_against_float64(
        MODEL.scenario(**values, **noise_values, threshold=10.0**power, runs=200, years=30)
    )


def test_single_precision_takes_the_usual_cells_and_leaves_the_unsafe_ones():
    def fast(**values):
        return fits_single(plan(MODEL.scenario(**values)).table, np.array([False]))[0]

    assert fast()
    assert fast(sigma=2, threshold=1e-16)
    assert not fast(threshold=1e-40)
    assert not fast(sigma=5, lambda1=1e6)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("sigma", "r"),
        ("tau", "sigma1"),
        ("b_ratio", "lambda_ratio"),
        ("years", "threshold"),
        ("n1", "rho"),
    ],
)
def test_each_cell_of_the_map_is_that_scenarios_own_risk(x, y):
    scenario = MODEL.scenario(map_x=x, map_y=y, map_size=5, runs=300, sigma=0.4)
    result = extinction_map(scenario)
    for (row, column), share in np.ndenumerate(result.p_loss):
        cell = scenario.replace(**{x: result.x[column], y: result.y[row]})
        own = extinction(cell)
        shares = share, result.p_loss1[row, column], result.p_loss2[row, column]
        assert shares == pytest.approx((own.p_loss, own.p_loss1, own.p_loss2), abs=1.5 / 300)
        assert result.coexists[row, column] == (equilibria(cell).coexistence is not None)


@pytest.mark.parametrize("analysis", [extinction, extinction_map])
def test_pieces_give_the_same_result_in_any_order(analysis, monkeypatch):
    scenario = MODEL.scenario(runs=700, map_size=4)
    whole = analysis(scenario)
    monkeypatch.setattr(noise, "PIECE_STEPS", 1)
    pieces = [analysis.compute(piece) for piece in analysis.split(analysis.inputs(scenario))]
    assert len(pieces) == 6
    np.testing.assert_equal(merged(reversed(pieces)).as_dict(), whole.as_dict())


@pytest.mark.parametrize(
    ("values", "start", "densities"),
    [
        ({}, "coexistence", (65.8333, 65.8333)),
        ({"n1": 3}, "given", (3, 65.8333)),
        ({"rho": 1, "b": 0.01, "survival": 0.5}, "saddle", (98.5099, 98.5099)),
        ({"b": 0, "lambda1": 201, "rho": 0.9}, "half-capacity", (100, 49.5)),
        ({"lambda1": 0.5}, "half-capacity", (0, 49.5)),
    ],
)
def test_where_runs_start(values, start, densities):
    result = extinction(DEFAULT, **values)
    assert (result.start, (result.n1, result.n2)) == (start, pytest.approx(densities, abs=1e-4))


@pytest.mark.parametrize(
    "values", [{"sigma": 0}, {"sigma": 0, "b1": 0.75}, {"r": 1, "sigma": 1}, {"r": 1, "b": 0.8}]
)
def test_rounding_error_alone_never_loses_a_species(values):
    p = MODEL.scenario(years=400, **values)
    assert extinction(p).p_loss == 0
    assert not count_losses(p, p)[0].any()


def test_a_lost_species_stays_lost_even_where_it_could_recover():
    result = trajectories(DEFAULT, b=0, n1=0.0005)
    assert not result.bands[0].any()
    assert result.losses[0, 0] == 1000


def test_all_the_panels_show_the_same_runs():
    p = MODEL.scenario(sigma=0.5, tau=0.3, runs=300, run_year=20)
    history, series, by_year = plain_runs(p), trajectories(p), risk(p)
    expected = np.quantile(history, series.quantiles, axis=2).transpose(2, 0, 1)
    np.testing.assert_allclose(series.bands, expected, rtol=1e-6)
    np.testing.assert_allclose(series.samples, history[:, :, :5].transpose(1, 2, 0), rtol=1e-6)
    np.testing.assert_array_equal(series.losses.cumsum(axis=1), (history == 0).sum(axis=2).T)
    both = (history > 0).all(axis=1)
    np.testing.assert_allclose(by_year.both_present, both.mean(axis=1))
    assert by_year.median_years == np.sort(both.sum(axis=0))[149]
    np.testing.assert_allclose(noisy_run(p).n1, history[:21, 0, 0], rtol=1e-6)
    alive = both[:, :40].T
    np.testing.assert_allclose(
        rarer_density(p).density[alive], history.min(axis=1).T[:40][alive], rtol=1e-6
    )


def test_a_years_nullcline_belongs_to_that_years_fecundity():
    run = noisy_run(DEFAULT, run_year=7)
    assert run.nullcline1[-1].tolist() == pytest.approx([run.fecundity1[7] - 1, 0])


@pytest.mark.parametrize(
    "changes",
    [
        {"b1": 0.8, "r": 1},
        {"b": 0.8, "r": 1, "tau": 0.7},
        {"b1": 0.3, "sigma1": 0.2, "sigma2": 0.9, "r": 1},
        {"sigma": 5, "r": -0.4, "tau": -0.9, "threshold": 1e-90, "survival": 0.5},
        {"n1": 1e-4, "sigma": 1},
    ],
)
def test_counting_in_double_precision_loses_the_very_runs_that_simulating_does(changes):
    table, normals = plan(MODEL.scenario(**changes)).table, noise.normals(1, 0, 50)
    counts = np.zeros((1, 3), np.int64)
    count_lost(table, normals, 100, safe_densities(table, np.arange(1), normals), counts)
    lost = endings(table[0], normals, 100)[0] != NEVER
    assert list(counts[0]) == [lost.any(axis=0).sum(), *lost.sum(axis=1)]
