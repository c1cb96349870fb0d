"""Fits to counts over time, against SciPy, closed forms and the values that made the counts."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.optimize import minimize
from scipy.stats import norm

import coexist
from benchmarks.series import DESIGNS, held, scipy_fit
from coexist_core import InputError, custom, field_data, from_link
from coexist_core.custom.fitting.gause import GAUSE
from coexist_core.custom.results.by_hand import improved
from coexist_core.field_data import Source
from coexist_core.field_data.examples import gause
from coexist_core.files.export import csv_rows
from coexist_core.schema.numerals import percent
from layouts.data.series_words import sentences
from layouts.view import words_of

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")
DAYS = np.arange(21.0)


def table(names, *cultures, days=DAYS):
    rows = [
        (c, day, *row) for c, own in enumerate(cultures) for day, row in zip(days, own, strict=True)
    ]
    return Source("a.csv", csv_rows([("culture", "day", *names), *rows]))


def scattered(values, spread=0.05):
    return values * np.random.default_rng(1).lognormal(0, spread, np.shape(values))


def values(fit):
    return {each.spelling: each.value for each in fit.fitted[0][1]}


@cache
def gauses():
    return field_data.fit(gause(), draws=400)


def test_table_3_gives_the_reference_values_and_scipys():
    ours = list(values(gauses()).values())
    assert ours == pytest.approx([0.8418, 0.6670, 498.3, 206.6, 2.2876, 0.5013], rel=3e-4)
    theirs = scipy_fit(GAUSE.logs, np.log([1, 1, 400, 300, 1, 0.5, 2, 2, 2, 2]))
    assert ours == pytest.approx(np.exp(theirs.x[:6]), rel=3e-4)
    (about,) = gauses().treatments
    assert (about["counts"], round(about["sum_of_squares"], 4)) == (100, 3.6077)
    logs, spread = GAUSE.logs[GAUSE.counted], np.sqrt(np.mean(theirs.fun**2))
    likelihood = norm.logpdf(theirs.fun, scale=spread).sum() - logs.sum()
    assert about["aic"] == pytest.approx(2 * 11 - 2 * likelihood, abs=1e-3)


def test_aurelia_wins_but_not_surely_as_the_lesson_says():
    row = {name: column[0] for name, column in gauses().pairs.table().items()}
    assert (row["outcome"], row["sure"]) == ("species1-wins", False)
    assert 0.4 < row["p_species1_wins"] < 0.6
    assert row["p_contingent_exclusion"] > 2 * row["p_coexistence"] > 0


def test_the_headline_has_the_tables_chances():
    row, (said,) = gauses().pairs.table(), sentences(gauses())
    wins, either = (percent(row[f"p_{n}"][0]) for n in ("species1_wins", "contingent_exclusion"))
    start = f"P. aurelia wins, with a chance of {wins}. That is not sure. "
    assert f"{start}Otherwise: either may win, {either}" in "".join(map(words_of, said))


def test_a_model_that_is_said_to_fit_better_does():
    fit = field_data.fit(gause(), model="kuno", draws=0)
    aic = {each["model"]: each["aic"] for each in fit.treatments[0]["models"]}
    assert "“Lotka–Volterra competition” fits clearly better, by AIC." in fit.warnings
    assert aic["Lotka–Volterra competition"] < fit.treatments[0]["aic"] - 6


def test_its_draws_give_the_same_verdict_and_its_link_the_same_score():
    again = field_data.pairs(Source("draws.csv", gauses().file("draws.csv"))).table()
    assert again["p_coexistence"] == gauses().pairs.table()["p_coexistence"]
    best = field_data.pairs(Source("estimates.csv", gauses().file("estimates.csv"))).table()
    assert (best["rho"], "draws" in best) == (again["rho"], False)
    link = from_link(gauses().treatments[0]["link"])
    assert (link["counts"], round(custom.score(link).sum_of_squares, 4)) == ("gause", 3.6077)
    assert coexist.figure(link, "trajectories").data
    assert "fit-curves" in coexist.data_figures(gauses())


def test_the_button_finishes_a_fit_from_far_away_and_leaves_the_rest_alone():
    start = custom.MODEL.preset("gause").replace(p_r1=0.05, p_α21=4, p_K2=800)
    free = [f"p_{name}" for name in values(gauses())]
    found = improved(start, free, 0)
    assert [found[name] for name in free] == pytest.approx([*values(gauses()).values()], rel=1e-3)
    assert list(improved(start, ["p_K1"], 0)) == ["p_K1"]


def test_counts_without_noise_give_back_their_equation():
    fit = field_data.fit(Path(__file__).parents[1] / "cases/time-series.csv", draws=40)
    assert [*values(fit).values()] == pytest.approx([0.8, 0.6, 200, 200, 0.5, 1 / 3], rel=2e-3)
    points = custom.equilibria(from_link(fit.treatments[0]["link"])).equilibria
    (point,) = (each for each in points if each.stable)
    assert (fit.pairs.counts, np.round(point.densities).tolist()) == (
        {"coexistence": 1},
        [120, 160],
    )


@pytest.mark.parametrize(("size", "unit"), [(1e-6, 1), (1e9, 1), (1, 86400), (1, 1e-3)])
def test_logistic_growth_in_any_units(size, unit):
    days = np.array([0, 0.5, 2, 3, 3.5, 6, 7, 9, 14, 20])
    counts = 300 * size / (1 + 99 * np.exp(-0.7 * days[:, None]))
    fit = field_data.fit(table(["yeast"], counts, days=days * unit), draws=0)
    assert values(fit) == pytest.approx({"r1": 0.7 / unit, "K1": 300 * size}, rel=1e-4)
    assert fit.pairs is None


def test_a_zero_is_a_count_below_the_least_one():
    counts = scattered(300 / (1 + 2999 * np.exp(-0.7 * DAYS)), 0.3).round()
    seen = counts > 0

    def cost(x):
        r, k, start, spread = np.exp(x)
        model = np.log(k / (1 + (k / start - 1) * np.exp(-r * DAYS)))
        below = norm.logcdf(np.log(counts[seen].min()), model[~seen], spread).sum()
        return -norm.logpdf(np.log(counts[seen]), model[seen], spread).sum() - below

    theirs = np.exp(minimize(cost, np.log([0.7, 300, 0.1, 0.3])).x[:2])
    assert not seen.all()
    ours = values(field_data.fit(table(["A"], counts[:, None]), draws=0))
    assert [*ours.values()] == pytest.approx(theirs, rel=2e-3)


STEPS = {
    "beverton-holt": lambda growth, crowd: growth / (1 + (growth - 1) * crowd),
    "ricker": lambda growth, crowd: growth ** (1 - crowd),
    "linear": lambda growth, crowd: growth - (growth - 1) * crowd,
}


@pytest.mark.parametrize("model", STEPS)
@pytest.mark.parametrize("b", [0, 0.02])
def test_each_family_in_steps_and_interference(model, b):
    def run(*n):
        rows = [np.array(n, float)]
        for _ in DAYS[1:]:
            n = rows[-1]
            crowd = (n + [0.3, 0.4] * n[::-1]) / [200, 120]
            mated = n / np.maximum(n + b * n[::-1], 1e-99)
            rows.append(n * mated * STEPS[model](np.exp([0.9, 0.8]), crowd))
        return rows

    source = table("AB", run(4, 0), run(0, 4), run(9, 9), run(40, 30))
    fit = field_data.fit(source, model=model, interference=bool(b), draws=0)
    truth = [0.9, 0.8, 200, 120, 0.3, 0.4, *[b, b] * bool(b)]
    assert [*values(fit).values()] == pytest.approx(truth, rel=1e-3)
    linked = custom.equilibria(from_link(fit.treatments[0]["link"])).outcome
    assert list(fit.pairs.counts) == [linked]
    assert b or linked.coexists


CYCLE = odeint(lambda n, _: n * [1 - 0.05 * n[1], 0.0125 * n[0] - 0.5], [70, 10], DAYS)


def test_a_predator_and_its_prey_need_no_first_guess():
    fit = field_data.fit(table(["D", "P"], scattered(CYCLE[:, ::-1])), model="predation", draws=40)
    assert values(fit) == pytest.approx({"r": 1, "m": 0.5, "a": 0.05, "e": 0.25}, rel=0.06)
    assert fit.treatments[0]["variables"] == {"N": "P", "P": "D"}
    (outcome,) = fit.outcomes
    assert (outcome["chances"], outcome["sure"]) == ({"both persist": 1}, True)


def test_a_variable_may_be_unobserved_and_a_parameter_fixed():
    text = "dN/dt = r N - a N P\ndP/dt = c N P - m P"
    method = {"equations": text, "variables": {"hare": "N"}, "draws": 0}
    source = table(["hare"], scattered(CYCLE[:, :1], 0.01))
    found = values(field_data.fit(source, fixed={"a": 0.05}, **method))
    assert found == pytest.approx({"r": 1, "a": 0.05, "c": 0.0125, "m": 0.5}, rel=0.1)
    assert field_data.fit(source, **method).estimates[0]["undetermined"] == ["a"]


def test_a_typed_model_names_its_winner():
    text = custom.MODEL.preset("gause")["eq"]
    (outcome,) = field_data.fit(gause(), equations=text, draws=400).outcomes
    chance = gauses().pairs.table()["p_species1_wins"][0]
    assert outcome["words"] == "only P. aurelia persists"
    assert outcome["chances"][outcome["words"]] == pytest.approx(chance, abs=0.03)


def test_a_typed_model_has_no_verdict_on_species_that_never_met():
    apart = table(GAUSE.species, *GAUSE.counts[:2], days=GAUSE.times[0])
    text = custom.MODEL.preset("gause")["eq"]
    (outcome,) = field_data.fit(apart, equations=text, draws=40).outcomes
    assert (outcome["outcome"], outcome["chances"], outcome["sure"]) == ("undecided", {}, False)


def test_a_model_that_fits_badly_gets_no_interval_and_no_sure_verdict():
    fit = field_data.fit(table("NP", scattered(CYCLE)))
    assert fit.treatments[0]["misfit"]
    assert not any(each.interval for each in fit.fitted[0][1])
    assert "sure" not in fit.pairs.table()
    assert "fits badly" in fit.pairs.table()["note"][0]


def test_what_the_counts_cannot_determine_is_named():
    def part(*cultures):
        return table(GAUSE.species, *GAUSE.counts[list(cultures)], days=GAUSE.times[0])

    mixture = field_data.fit(part(2), draws=40)
    assert "do not determine K of P. caudatum and α of P. aurelia" in mixture.warnings[0]
    assert (mixture.estimates[1]["K_interval"], mixture.pairs.table()["sure"]) == (None, [False])
    apart = field_data.fit(part(0, 1), draws=40)
    assert (apart.estimates[0]["alpha"]["P. caudatum"], apart.pairs.counts) == (
        None,
        {"incomplete": 1},
    )
    early = field_data.fit(table(["A"], scattered(2 * np.exp(0.3 * DAYS[:, None]))), draws=40)
    assert early.estimates[0]["undetermined"] == ["K of A"]
    few = field_data.fit(table(["A"], [[2], [9], [30], [41]], days=DAYS[:4]))
    assert "too few" in few.warnings[0]


def test_intervals_allow_for_noise_in_growth():
    assert np.nanmean(held(DESIGNS["mostly growth"], 8)) > 0.8


@pytest.mark.parametrize(
    ("method", "said"),
    [
        ({"model": "hassell"}, "cannot be fitted"),
        ({"model": "allee"}, "have only N"),
        ({"fixed": {"K3": 1}}, "K1"),
        ({"fixed": {"K1": "many"}}, "must be a number"),
        ({"equations": "dA/dt = A; dB/dt = B"}, "no parameter"),
        ({"errors": "negative-binomial"}, "lognormal"),
        ({"equations": "dN/dt = ("}, "bracket|closed"),
        ({"model": "predation", "variables": dict.fromkeys(GAUSE.species, "N")}, "same variable"),
    ],
)
def test_a_wrong_choice_is_refused(method, said):
    with pytest.raises(InputError, match=said):
        field_data.fit(gause(), **method)
