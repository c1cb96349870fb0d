"""The paper's terms, its experiment, and its figures."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from coexist_core import InputError
from coexist_core import self_limitation as sl
from coexist_core.analyses.analysis import merged
from coexist_core.self_limitation.paper_grid import PRINTED, cases
from coexist_server.job import Job

DEFAULT, preset = sl.MODEL.scenario(), sl.MODEL.preset


def test_the_readouts_of_figure_2a():
    terms = sl.strengths(DEFAULT)
    assert (terms.n1, terms.n2, terms.stabilization1) == pytest.approx((5, 15.5, 1))
    assert terms.stabilization2 == pytest.approx(20 / (1 + 0.5 / 0.7 * 19))
    assert terms.covariance == pytest.approx(np.cov([5, 15.5], [1, terms.stabilization2])[0, 1])


@pytest.mark.parametrize("strength", [1.5, 3, 7])
def test_the_experiment_changes_stabilization_and_not_rarity(strength):
    terms = sl.strengths(DEFAULT, self_limitation=strength)
    assert (terms.stabilization1, terms.n1, terms.n2) == pytest.approx((strength, 5, 15.5))


def test_in_the_experiment_time_dips_at_first_and_then_grows():
    medians = [
        sl.persistence(DEFAULT, self_limitation=s).median_years for s in (1, 1.2, 2, 3, 5, 7)
    ]
    assert medians[1] < medians[0] < medians[2]
    assert medians[1:] == sorted(medians[1:])


@pytest.mark.parametrize("values", [{"lambda1": 15}, {"self_limitation": 25}])
def test_an_impossible_experiment_is_refused_with_its_reason(values):
    with pytest.raises(InputError, match="needs nullclines that cross"):
        DEFAULT.replace(**{"self_limitation": 2} | values)


def test_growth_starts_at_the_invasion_rate_and_is_0_at_equilibrium():
    p = preset("fig-1c")
    curves, terms = sl.growth_curves(p), sl.strengths(p)
    assert curves.growth1[0] == pytest.approx(math.log(terms.equivalence1 * terms.stabilization1))
    assert (curves.growth1[20], curves.growth2[80]) == pytest.approx((0, 0), abs=1e-12)


def test_on_the_papers_plane_species_1_persists_where_it_can_invade():
    result = sl.regions(DEFAULT, ymax=1.2, size=30)
    invades = result.x * result.y[:, None] > 1
    np.testing.assert_array_equal(
        np.isin(result.outcome, ["coexistence", "species1-wins"]), invades
    )


def test_the_presets_show_what_they_say():
    terms = [sl.strengths(preset(f"fig-1{panel}")) for panel in "abc"]
    assert [each.frequency1 for each in terms] == pytest.approx([0.2] * 3)
    assert [np.sign(round(each.covariance, 9)) for each in terms] == [1, 0, -1]
    strong = sl.strengths(preset("fig-2b"))
    assert (round(strong.stabilization1, 2), round(strong.frequency1, 2)) == (5.17, 0.16)
    assert sl.persistence(preset("fig-2b")).median_years == 180
    assert sl.persistence(preset("experiment")).median_years > 2 * 27
    assert sl.equilibria(preset("excluded")).outcome == "species2-wins"
    assert 0.01 < sl.persistence(preset("excluded")).p_first2 < 0.1
    assert sl.equilibria(preset("neutral")).outcome == "neutral"


def test_the_grid_is_the_papers_rule_in_exact_fractions():
    """For one pair of fecundities, by solving the nullclines rather than by invasion."""
    tenths = [Fraction(k, 10) for k in (1, 3, 5, 7, 9, 10, 15, 20, 25, 30)]
    expected = {}
    for a11, a22, a12, a21 in product(tenths, *[tenths[:6]] * 3):
        if a12 <= a22 and a21 <= a11:
            determinant = a11 * a22 - a12 * a21
            n1 = (16 * a22 - 14 * a12) / determinant if determinant else 16 / a11 - 14 / a21
            n2 = (14 * a11 - 16 * a21) / determinant if determinant else -n1
            if n2 > 0 and 3 * n1 <= n2:
                expected[tuple(map(float, (a11, a22, a12, a21)))] = n1 >= 1 and n2 >= 1
    grid = {
        name: column[(cases()["lambda1"] == 17) & (cases()["lambda2"] == 15)]
        for name, column in cases().items()
    }
    alphas = zip(
        *(grid[name] for name in ("alpha11", "alpha22", "alpha12", "alpha21")), strict=True
    )
    assert dict(zip(alphas, grid["coexists"], strict=True)) == expected


def test_table_1_and_figure_3_from_the_whole_grid(client):
    # It is among the presets, so scripts/test has already computed it with this engine.
    engine, pieces = (
        client.application.extensions["engine"],
        sl.experiment.split(sl.experiment.inputs(DEFAULT)),
    )
    result = merged(Job(engine).piece(sl.experiment, piece) for piece in pieces)
    deterministic, stochastic, whole = result.table1.values()
    assert (deterministic["cases"], whole["cases"]) == (18_042, 15_546)
    assert np.sign(list(whole["ours"].values())).tolist() == np.sign(PRINTED["stochastic"]).tolist()
    assert list(deterministic["ours"].values()) == pytest.approx(
        [-72.49, 29.64, 40.44, -0.006705], rel=2e-4
    )
    assert list(stochastic["ours"].values())[1:] == pytest.approx(
        PRINTED["stochastic"][1:], rel=0.1
    )
    rare, dominant = (
        [p["median"] for p in result.figure3 if p["species"] == who] for who in ("rare", "dominant")
    )
    assert rare[0] < rare[1] < min(rare[2:])
    assert np.ptp(rare) > 3 * np.ptp(dominant)


def test_the_cases_that_we_take_the_authors_to_cover_are_theirs(reference):
    rows = np.genfromtxt(reference / "yenni_stochastic.csv", delimiter=",", skip_header=1)
    theirs, grid = set(map(tuple, rows[:, :6])), cases()
    columns = (
        grid[name] for name in ("lambda1", "lambda2", "alpha11", "alpha12", "alpha21", "alpha22")
    )
    listed = np.array([case in theirs for case in zip(*columns, strict=True)])
    timed = grid["coexists"] & (grid["alpha11"] >= 0.7)
    covered = (grid["alpha11"] > 1) | (grid["alpha22"] >= 0.9)
    assert (listed == covered)[timed].mean() > 0.99
