"""The verdict over all years, against plain runs and against the engine of typed models."""

from pathlib import Path

import numpy as np
import pytest

from coexist_core import InputError, custom, field_data
from coexist_core.field_data import Source
from coexist_core.files.export import csv_rows

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

CASES = Path(__file__).parent / "cases"
GERMINATION = np.array([[0.9, 0.1], [0.1, 0.9], [0.5, 0.3]])
OFFSPRING = {
    "beverton-holt": lambda fecundity, crowd: fecundity / (1 + crowd),
    "ricker": lambda fecundity, crowd: fecundity * np.exp(-crowd),
    "hassell": lambda fecundity, crowd: fecundity / (1 + crowd) ** 1.5,
    "linear": lambda fecundity, crowd: np.maximum(fecundity - crowd, 0),
}


def study(
    fecundity=(20, 16), alpha=((0.2, 0.2), (0.2, 0.2)), kind="year", model="beverton-holt", **more
):
    rows = [(kind, "sp", "lambda", "g", "s", "A", "B", *["theta"] * (model == "hassell"))]
    for year, shares in enumerate(GERMINATION, start=2023):
        for i, name in enumerate("AB"):
            rows.append(
                (
                    year,
                    name,
                    fecundity[i],
                    shares[i],
                    0.85,
                    *alpha[i],
                    *[1.5] * (model == "hassell"),
                )
            )
    return field_data.pairs(Source("a.csv", csv_rows(rows)), model=model, runs=1, **more)


def plain_rates(model, fecundity, alpha, weights):
    random, rates = np.random.default_rng(1), []
    for rare, common in ((0, 1), (1, 0)):
        density, logs = np.ones(400), []
        for g in GERMINATION[random.choice(3, (700, 400), p=weights)].transpose(0, 2, 1):
            growth = [
                0.85 * (1 - g[i])
                + g[i] * OFFSPRING[model](fecundity[i], alpha[i][common] * g[common] * density)
                for i in (rare, common)
            ]
            density = density * growth[1]
            logs.append(np.log(growth[0]).mean())
        rates.append(np.mean(logs[200:]))
    return rates


@pytest.mark.parametrize("model", OFFSPRING)
def test_the_rates_are_those_of_a_plain_run(model):
    fecundity, alpha = (3, 2.5) if model == "linear" else (20, 16), ((0.2, 0.15), (0.25, 0.3))
    result = study(fecundity, alpha, model=model, weights={2023: 3, "2025": "0.5"})
    table = result.table()
    assert table["group"] == ["all years", "2023", "2024", "2025"]
    rates = np.log([table["invasion1"][0], table["invasion2"][0]])
    assert rates == pytest.approx(
        plain_rates(model, fecundity, alpha, [6 / 9, 2 / 9, 1 / 9]), abs=0.012
    )
    assert [each["rate"] for each in result.mechanisms] == pytest.approx(rates)


def test_the_link_has_the_same_verdict_and_mechanisms():
    result = study()
    scenario = result.scenario("A", "B", "all years")
    assert custom.invasion(scenario).outcome == result.table()["outcome"][0] == "coexistence"
    for ours, theirs in zip(
        result.mechanisms, custom.mechanisms(scenario).invaders.values(), strict=True
    ):
        assert {name: ours[name] for name in vars(theirs)} == pytest.approx(vars(theirs), abs=0.015)
        assert ours["covariance"] > 0.3


def test_lotka_volterra_feels_only_the_mean_growth_rate():
    text = b"year,sp,r,A,B\n1,A,2,1,0.5\n1,B,-0.5,0.8,2\n2,A,0,1,0.5\n2,B,2.5,0.8,2\n"
    table = field_data.pairs(Source("a.csv", text), model="lotka-volterra", runs=1).table()
    rates = np.log([table["invasion1"][0], table["invasion2"][0]])
    assert rates == pytest.approx([1 - 0.5 * 1 / 2, 1 - 0.8 * 1], abs=0.01)


def test_three_sure_exclusions_are_coexistence_over_the_years_and_stay_so_in_the_files():
    fit = field_data.fit(CASES / "years-counts.csv", CASES / "years-rates.csv", draws=100, runs=1)
    table = fit.pairs.table()
    assert table["outcome"] == ["coexistence", "species1-wins", "species2-wins", "species1-wins"]
    assert np.log([table["invasion1"][0], table["invasion2"][0]]) == pytest.approx(
        [0.69, 0.43], abs=0.04
    )
    assert table["sure"] == [False, True, True, True]
    assert fit.pairs.summary.startswith(
        "Sure verdicts (at least 95% of the draws agree): 0 of 1. Over all"
    )
    assert "resampled the observed years" in fit.methods
    again = field_data.pairs(Source("draws.csv", fit.file("draws.csv")), runs=1).table()
    assert again["group"] == table["group"]
    assert again["p_coexistence"] == pytest.approx(table["p_coexistence"])


def test_the_chance_is_that_of_the_27_ways_to_resample_three_years():
    ways = np.array([np.bincount(each, minlength=3) for each in np.ndindex(3, 3, 3)])
    mixtures, times = np.unique(ways, axis=0, return_counts=True)
    alpha = ((0.2, 0.2), (0.2, 0.2))
    coexist = [
        min(plain_rates("beverton-holt", (20, 16), alpha, each / 3)) > 0 for each in mixtures
    ]
    assert study().table()["p_coexistence"][0] == pytest.approx(times @ coexist / 27, abs=0.04)


def test_treatments_are_years_only_if_asked_and_their_weights_are_then_known():
    assert "all years" not in study(kind="treatment").table()["group"]
    assert "all years" not in study(columns={"year": "treatment"}).table()["group"]
    table = study(kind="treatment", treatments_as_years=True).table()
    assert table["invasion1"][0] == study().table()["invasion1"][0]
    assert "p_coexistence" not in table


def test_equal_species_are_neutral_and_a_change_of_units_changes_nothing():
    text = "year,sp,lambda,A,B\n1,A,9,{0},{0}\n1,B,9,{0},{0}\n2,A,{1},{0},{0}\n2,B,2,{0},{0}\n"
    tables = [
        field_data.pairs(
            Source("a.csv", text.format(*each).encode()), model="beverton-holt", runs=1
        ).table()
        for each in ((1, 2), (1, 3), (1e-7, 3))
    ]
    assert [table["outcome"][0] for table in tables] == [
        "neutral",
        "species1-wins",
        "species1-wins",
    ]
    assert tables[1]["invasion2"][0] == pytest.approx(tables[2]["invasion2"][0])


def test_rates_by_year_serve_each_treatment_and_a_gap_is_named():
    alpha = (
        b"treatment,sp,lambda,A,B\nwet,A,20,.2,.2\nwet,B,16,.2,.2\ndry,A,9,.2,.2\ndry,B,9,.2,.2\n"
    )
    rates = (CASES / "years-rates.csv").read_bytes() + b"2026,A,0.5,0.85\n2026,B,NA,0.85\n"
    table = field_data.pairs(
        Source("a", alpha), Source("b", rates), model="beverton-holt", runs=1
    ).table()
    assert table["group"][:3] == ["wet / all years", "dry / all years", "wet / 2023"]
    assert table["invasion1"][0] == pytest.approx(study().table()["invasion1"][0])
    assert table["note"][0].startswith("Left out for lack of a value: 2026.")


def test_with_measured_interference_invasion_cannot_decide():
    rows = "".join(
        f"{y},{i},{j},9,{1 if i == j else 0.2},0.1\n" for y in (1, 2) for i in "AB" for j in "AB"
    )
    text = f"year,focal,competitor,lambda,alpha,interference\n{rows}".encode()
    table = field_data.pairs(Source("a", text), model="beverton-holt", runs=1).table()
    assert (table["outcome"][0], "interference" in table["note"][0]) == ("undecided", True)


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"weights": {2032: 1}}, "2032"),
        ({"weights": {2023: -1}}, "weight"),
        ({"weights": {2023: 0, 2024: 0}}, "At least two years"),
        ({"weights": {2023: 2}, "kind": "treatment"}, "no years to weight"),
    ],
)
def test_bad_weights(choices, message):
    with pytest.raises(InputError, match=message):
        study(**choices)
