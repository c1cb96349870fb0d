"""The chain against a plain dense one, closed forms, an independent simulation, and the authors."""

import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.chain import authors_rows, compare_with_authors, numpy_runs
from coexist_core.self_limitation import (
    MODEL,
    persistence,
    persistence_map,
    quasi_stationary,
    regions,
    simulation,
    trajectories,
)

DEFAULT = MODEL.scenario()


def dense_chain(p, size, years=150):
    """The mean time and the long-run distribution, with every Poisson table written out."""
    counts = np.arange(1, size + 1)
    n1, n2 = (n.ravel() for n in np.meshgrid(counts, counts, indexing="ij"))
    m1 = p["lambda1"] * n1 / (1 + p["alpha11"] * n1 + p["alpha12"] * n2)
    m2 = p["lambda2"] * n2 / (1 + p["alpha22"] * n2 + p["alpha21"] * n1)
    a, b = (stats.poisson.pmf(counts, mean[:, None]) for mean in (m1, m2))
    loss = np.exp(-m1) + np.exp(-m2) - np.exp(-m1 - m2)
    mass, present, mean = ((n1 == 5) & (n2 == 5)).astype(float), 1, 0
    for _ in range(years):
        mean, present = mean + present, present * (1 - mass @ loss)
        mass = (a.T * mass @ b).ravel()
        mass /= mass.sum()
    return mean + present / (mass @ loss), mass.reshape(size, size)


def test_figure_2a():
    assert persistence(DEFAULT).median_years == 27


@pytest.mark.parametrize(
    ("values", "size", "tolerance"),
    [
        ({}, 75, 1e-4),
        ({"lambda1": 15, "alpha21": 0.7}, 70, 1e-4),
        ({"lambda": 2, "alpha11": 0.1, "alpha22": 0.1, "alpha": 0.05}, 60, 1e-4),
        ({"alpha11": 1.5, "alpha22": 1.5, "alpha": 0.1}, 60, 1e-4),
        ({"lambda": 20, "alpha11": 0.55, "alpha22": 0.55, "alpha": 0.1}, 105, 1e-3),
    ],
)
def test_against_the_dense_chain_even_at_a_hundred_billion_years(values, size, tolerance):
    p = DEFAULT.replace(**values)
    mean, distribution = dense_chain(p, size, years=150 if size < 100 else 25)
    assert persistence(p).mean_years == pytest.approx(mean, rel=tolerance)
    ours = quasi_stationary(p).probability.T[:45, :45]
    assert np.abs(ours - distribution[: len(ours), : ours.shape[1]]).sum() < 1e-3


def test_the_first_year_has_a_closed_form():
    gone1, gone2 = math.exp(-20 * 2 / (1 + 1.4 + 30)), math.exp(-19 * 30 / (1 + 30 + 1))
    expected = [(1 - gone1) * (1 - gone2), gone1 * (1 - gone2), gone2 * (1 - gone1), gone1 * gone2]
    assert persistence(DEFAULT, n1=2, n2=30).at([1])[0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "values",
    [
        {},
        {"n1": 1, "n2": 40},
        {"n1": 900, "n2": 300},
        {"n1": 60, "n2": 2},
        {"lambda1": 12, "alpha21": 0.7},
        {"lambda1": 12, "alpha11": 0.1, "alpha22": 0.1, "alpha": 0.1, "n1": 100, "n2": 100},
        {"alpha": 1.5, "n1": 9},
        {"lambda": 0.8, "n1": 50, "n2": 50, "alpha11": 0.01, "alpha22": 0.01, "alpha": 0},
    ],
    ids=str,
)
def test_against_an_independent_simulation(values):
    p, runs = DEFAULT.replace(**values), 20_000
    exact = persistence(p)
    years, first1 = numpy_runs(p, runs, np.random.default_rng(3))
    assert exact.method == "exact"
    assert exact.mean_years == pytest.approx(years.mean(), abs=4 * years.std() / runs**0.5)
    assert exact.p_first1 == pytest.approx(first1.mean(), abs=2 / runs**0.5)
    assert exact.p_first1 + exact.p_first2 + exact.p_together == pytest.approx(1)
    lasting = 1 - np.bincount(years).cumsum() / runs
    # Kolmogorov and Smirnov's bound at 0.1%.
    assert np.abs(exact.at(np.arange(len(lasting)))[:, 0] - lasting).max() < 1.95 / runs**0.5
    ours = simulation(p, runs=runs)
    assert ours.mean_years == pytest.approx(exact.mean_years, abs=4 * years.std() / runs**0.5)


def test_a_seeded_sample_of_the_authors_results(reference):
    rows = authors_rows(reference)
    ratio, scatter = compare_with_authors(np.random.default_rng(1).choice(rows, 400, replace=False))
    assert ratio == pytest.approx(1, abs=0.01)
    assert scatter == pytest.approx(1, abs=0.15)


def test_a_time_too_long_to_resolve_is_a_bound():
    result = persistence(DEFAULT, alpha11=0.1, alpha22=0.1, alpha=0.02)
    assert np.isnan([result.mean_years, result.median_years, result.p_first1]).all()
    assert result.median_years_at_least > 1e11


def test_a_lattice_too_large_is_simulated_and_says_so():
    large = DEFAULT.replace(alpha11=0.001, alpha22=0.001, runs=500)
    excluded, lasting = persistence(large, alpha12=0.003, alpha21=0), persistence(large, alpha=0)
    years, _ = numpy_runs(large.replace(alpha12=0.003, alpha21=0), 5000, np.random.default_rng(1))
    assert (excluded.method, excluded.runs) == ("simulated", 500)
    assert excluded.median_years == pytest.approx(np.median(years), abs=1)
    assert math.isnan(lasting.median_years)
    assert lasting.median_years_at_least > 1000


@pytest.mark.parametrize(("values", "years"), [({"n1": 0}, 0), ({"lambda1": 0}, 1)])
def test_a_species_that_is_never_there(values, years):
    result = persistence(DEFAULT, **values)
    assert (result.mean_years, result.median_years) == (years, years)


def test_each_cell_of_the_map_is_that_scenarios_median():
    result = persistence_map(DEFAULT, size=18, xmax=4)
    assert not np.isnan(result.median_years).any()
    for row, column in ((0, 0), (5, 17), (16, 3), (17, 9), (7, 7)):
        cell = {"stabilization1": result.x[column], "lambda_ratio": result.y[row]}
        assert result.median_years[row, column] == persistence(DEFAULT, **cell).median_years


def test_runs_are_whole_individuals_and_a_loss_is_for_good():
    counts = trajectories(DEFAULT, years=400).counts
    assert (counts[:, :, 0] == 5).all()
    assert (np.diff((counts == 0).astype(int), axis=2) >= 0).all()
    assert (counts[:, :, -1] == 0).any(axis=1).all()


def test_maps_leave_empty_only_the_cells_that_no_pair_can_have():
    axes = {"x": "self_limitation", "y": "lambda2", "ymin": 10, "ymax": 22, "size": 5}
    times = persistence_map(DEFAULT, **{f"map_{name}": v for name, v in axes.items()})
    fates = regions(DEFAULT, **{f"regions_{name}": v for name, v in axes.items()})
    assert 0 < times.possible.sum() < 25
    for (row, column), possible in np.ndenumerate(times.possible):
        cell, problems = DEFAULT.amend(
            {"lambda2": times.y[row], "self_limitation": times.x[column]}
        )
        assert possible == (not problems) == (fates.outcome[row, column] != "")
        expected = persistence(cell).median_years if possible else math.nan
        assert times.median_years[row, column] == pytest.approx(expected, nan_ok=True)
