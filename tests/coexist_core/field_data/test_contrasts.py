"""Differences between treatments. benchmarks/study.py has how often their intervals mislead."""

import numpy as np
import pytest

from coexist_core import field_data
from coexist_core.field_data import Source
from coexist_core.field_data.contrasts import contrasts_of
from coexist_core.files.export import csv_rows
from layouts.data.contrasts import sentences
from layouts.view import words_of

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")


def judged(text):
    content = text if isinstance(text, bytes) else text.encode()
    return field_data.pairs(Source("a.csv", content), model="beverton-holt", runs=1)


def drawn(values):
    """From [treatment, draw, (λ1, λ2, a11, a12, a21, a22)]."""
    header = ("treatment", "draw", "lambda1", "lambda2", "a11", "a12", "a21", "a22")
    rows = [
        (name, k, *row)
        for name, own in zip(("dry", "wet"), values, strict=True)
        for k, row in enumerate(own.tolist())
    ]
    return judged(csv_rows([header, *rows]))


def draws(seed):
    middle = np.array([[60, 45, 0.1, 0.03, 0.04, 0.12], [60, 45, 0.1, 0.07, 0.09, 0.12]])
    return middle[:, None] * np.random.default_rng(seed).lognormal(0, 0.12, (2, 999, 6))


def test_each_draw_by_itself():
    values = draws(1)
    l1, l2, a11, a12, a21, a22 = values.transpose(2, 0, 1)
    rho = np.sqrt(a12 * a21 / (a11 * a22))
    ratio = np.log((l2 - 1) / (l1 - 1) * np.sqrt(a12 * a11 / (a22 * a21)))
    outcome = (ratio < -np.log(rho)) + 2 * (ratio > np.log(rho))
    result = drawn(values)
    (found,), table = result.contrasts, result.table()
    assert (found["group1"], found["group2"]) == ("dry", "wet")
    assert found["rho_difference"] == pytest.approx(table["rho"][1] - table["rho"][0])
    for name, each in (("rho", rho), ("log_fitness_ratio", ratio)):
        ends = [found[f"{name}_difference_{end}"] for end in ("low", "high")]
        assert ends == pytest.approx(np.sort(each[1] - each[0])[[24, -25]], abs=1e-5)
    assert found["p_outcome_differs"] == pytest.approx((outcome[0] != outcome[1]).mean())
    said = "".join(map(words_of, sentences(contrasts_of(result.verdicts)[0])))
    assert "Niche overlap clearly differs in 1 pair, and the fitness ratio in 0." in said


def test_an_alpha_that_may_be_0_leaves_the_ratio_no_limit():
    values = draws(2)
    values[1, :100, 3] = 0
    (found,) = drawn(values).contrasts
    assert found["log_fitness_ratio_difference_low"] is None
    assert found["log_fitness_ratio_difference_high"] > 0


def test_standard_errors_of_two_treatments_are_independent_unless_the_estimate_is_shared():
    rows = "".join(f"{t},A,{60},0.1,0.03,0.003\n{t},B,45,0.12,0.04,0\n" for t in ("dry", "wet"))
    (found,) = judged(f"treatment,sp,lambda,alpha_ii,alpha_ij,alpha_ij_se\n{rows}").contrasts
    assert found["log_fitness_ratio_difference_high"] == pytest.approx(
        1.96 * 0.05 * 2**0.5, rel=0.12
    )
    alpha = Source("a", b"sp,alpha_ii,alpha_ij,alpha_ij_se\nA,0.1,0.03,0.003\nB,0.12,0.04,0.01\n")
    rates = Source("b", b"treatment,sp,lambda\ndry,A,9\ndry,B,9\nwet,A,60\nwet,B,45\n")
    (found,) = field_data.pairs(alpha, rates, model="beverton-holt", runs=1).contrasts
    assert (found["rho_difference_low"], found["rho_difference_high"]) == (0, 0)


def test_without_uncertainty_nothing_is_tested():
    result = field_data.pairs(field_data.example(), runs=1)
    (overall,) = result.overall_contrasts
    assert overall["rho_difference"] == pytest.approx(
        np.median([c["rho_difference"] for c in result.contrasts])
    )
    assert overall["rho_differs"] is overall["rho_difference_low"] is None
    assert "nothing can tell that from chance" in sentences(contrasts_of(result.verdicts)[0])[-1]


def test_treatments_are_compared_within_a_year():
    rows = "".join(
        f"{y},{t},A,9,1,.2\n{y},{t},B,9,.3,1\n" for y in (2023, 2024) for t in ("dry", "wet")
    )
    found = judged(f"year,treatment,sp,lambda,A,B\n{rows}").contrasts
    assert [(each["group1"], each["group2"]) for each in found] == [
        ("dry / 2023", "wet / 2023"),
        ("dry / 2024", "wet / 2024"),
    ]


def test_van_dykes_10_of_15(reference):
    folder = reference.parent / "experiments/vandyke2022"
    files = folder / "drought_seed_production_data.csv", folder / "s_g_data.csv"
    fit = field_data.fit(*files, model="beverton-holt", errors="lognormal", draws=200, runs=1)
    (overall,) = fit.pairs.overall_contrasts
    assert (overall["outcomes_changed"], overall["pairs"]) == (10, 15)
    assert overall["rho_difference_low"] < 0 < overall["rho_difference_high"]
