"""Each family against its own equation, written out again in seeds, g and s, and iterated."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from coexist_core import field_data
from coexist_core.field_data import Source
from coexist_core.field_data.families import LOTKA_VOLTERRA
from coexist_core.field_data.judging import stable_points, stress
from coexist_core.field_data.judging.dynamics import Competitor, next_year
from coexist_core.field_data.judging.invasion import OUTCOMES
from coexist_core.files.export import csv_rows

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

COUNT = 200
STEP = 0.2
"""Of time, for Lotka–Volterra."""
ETAS = {
    "beverton-holt": 300,
    "ricker": 80,
    "linear": 7,
    "lotka-volterra": 3,
    "law-watkinson": 60,
    "hassell": 300,
}
THETA = np.array([[3.0], [2.2]])


def judged(model, fecundity, g, s, within, between, **conditions):
    """Each argument is [species, pair]."""
    header = [
        "sp1",
        "sp2",
        "lambda1",
        "lambda2",
        "g1",
        "g2",
        "s1",
        "s2",
        "a11",
        "a22",
        "a12",
        "a21",
    ]
    numbers = np.vstack([fecundity, g, s, within, between]).T.tolist()
    if model == "hassell":
        header, numbers = (
            [*header, "theta1", "theta2"],
            [[*row, *THETA.ravel().tolist()] for row in numbers],
        )
    rows = [[f"a{i // 20}", f"b{i % 20}", *row] for i, row in enumerate(numbers)]
    source = Source("pairs.csv", csv_rows([header, *rows]))
    return field_data.pairs(source, model=model, **{"runs": 1} | conditions)


@cache
def sample(model):
    """Half have seed banks. Some cannot live alone, some cycle, and some α are negative."""
    random, shape = np.random.default_rng(3), (2, COUNT)
    banked = random.random(shape) < 0.5 * (model != "lotka-volterra")
    g = np.where(banked, random.uniform(0.2, 0.95, shape), 1)
    s = np.where(banked, random.uniform(0.1, 0.8, shape), 0)
    eta = np.exp(random.uniform(-0.3, np.log(ETAS[model]), shape))
    fecundity = eta - 1 if model == "lotka-volterra" else eta * (1 - s * (1 - g)) / g
    within = (
        random.uniform(0.5, 3.5, shape)
        if model == "law-watkinson"
        else 10 ** random.uniform(-2, 0, shape)
    )
    between = within[::-1] * random.uniform(0.05, 1.6, shape)
    if model != "law-watkinson":
        helps = random.random(shape) < 0.25
        between = np.where(helps, -between * random.choice([0.01, 0.1, 1], shape), between)
    values = fecundity, g, s, within, between
    return values, judged(model, *values)


def log_growth(model, values, size, b=0.0, luck=1.0):
    """`size` is ln N by [species, pair]."""
    fecundity, g, s, within, between = values
    plants = g * np.exp(size)
    counted = size + np.log(g) * (model == "law-watkinson")
    mating = 1 / (1 + b * np.exp(np.minimum(counted[::-1] - counted, 600)))
    crowd = within * plants + between * plants[::-1]
    if model == "lotka-volterra":
        return STEP * (fecundity * luck * mating - crowd)
    offspring = {
        "beverton-holt": lambda: np.where(crowd > -1, fecundity * luck / (1 + crowd), np.nan),
        "hassell": lambda: np.where(crowd > -1, fecundity * luck / (1 + crowd) ** THETA, np.nan),
        "ricker": lambda: fecundity * luck * np.exp(-crowd),
        "linear": lambda: np.maximum(fecundity * luck - crowd, 0),
        "law-watkinson": lambda: fecundity * luck / (1 + plants**within + plants[::-1] ** between),
    }[model]()
    return np.log(s * (1 - g) + g * mating * offspring)


def iterate(model, values, size, years, b=0.0):
    """The last sizes, and the largest of each in the last 200 years."""
    peak = np.full_like(size, -np.inf)
    with np.errstate(all="ignore"):
        for year in range(years):
            size = size + log_growth(model, values, size, b)
            peak = np.fmax(peak, size) if year >= years - 200 else peak
    return size, peak


@pytest.mark.parametrize("model", ETAS)
def test_who_can_invade_is_as_in_iteration(model):
    values, result = sample(model)
    table, both = result.table(), [np.tile(value, 2) for value in values]
    # Each pair twice: with species 1 rare, and then with species 2.
    rare = np.repeat(np.eye(2, dtype=bool), COUNT, axis=1)
    # A resident may overshoot at first, to where an invader's equation would have no value.
    apart = [*both[:4], np.abs(both[4])]
    alone, peak = iterate(model, apart, np.where(rare, -1e9, -3.0), 600)
    early, first_peak = iterate(model, both, np.where(rare, -45.0, np.maximum(alone, -600)), 200)
    last, peak = iterate(model, both, early, 2300)
    present = (peak > -12).reshape(2, 2, COUNT)
    broken = (np.isnan(last) | (last > 100)).any(axis=0).reshape(2, COUNT).any(axis=0)

    outcome, rates = (
        np.array(OUTCOMES)[result.verdicts.invasions.codes],
        result.verdicts.invasions.rates,
    )
    cycling = result.verdicts.invasions.cycling.any(axis=0)
    clear = (outcome != "incomplete") & (
        np.abs(rates) > (0.15 if model == "lotka-volterra" else 0.03)
    ).all(axis=0)
    clear &= (np.abs(result.verdicts.invasions.bearable) > 0.1).all(axis=0)
    invades = {
        "coexistence": (1, 1),
        "species1-wins": (1, 0),
        "species2-wins": (0, 1),
        "contingent-exclusion": (0, 0),
        "both-lost": (0, 0),
    }
    for pair in np.flatnonzero(clear):
        seen = present[0, 0, pair], present[1, 1, pair]
        if "Help makes a Ricker species overshoot" in (table["note"][pair] or ""):
            # An invader may rise, and then crash past the range of floating point. In chaos,
            # rounding decides whether it does, so each run is judged by itself.
            seen = tuple(seen | (first_peak[[0, 1], [pair, COUNT + pair]] > -12))
        assert seen == invades[outcome[pair]], (pair, table["note"][pair])
        if (
            outcome[pair] != "contingent-exclusion"
            and not cycling[pair]
            and model != "law-watkinson"
        ):
            assert (present[:, 1, pair][0], present[:, 0, pair][1]) == seen
    for pair in np.flatnonzero(outcome == "incomplete"):
        lost_alone = not np.isfinite(alone[[0, 1], [COUNT + pair, pair]]).all()
        note = table["note"][pair]
        assert (
            lost_alone
            if "even alone" in note
            else not present[..., pair].all()
            if "together" in note
            else broken[pair]
        )

    assert clear.sum() > COUNT / 2
    assert set(outcome[clear]) >= {
        "coexistence",
        "species1-wins",
        "species2-wins",
        "contingent-exclusion",
    }
    assert (
        model in ("beverton-holt", "lotka-volterra")
        or (clear & result.verdicts.simulated).sum() > 20
    )
    assert model == "law-watkinson" or (clear & result.verdicts.facilitating).sum() > 20


def test_a_cycling_resident_with_a_seed_bank_can_overturn_the_rule_of_equilibria():
    verdicts = sample("ricker")[1].verdicts
    by_rule, known = (verdicts.pressure < 1).all(axis=0), ~np.isnan(verdicts.pressure[0])
    overturned = known & (by_rule != (verdicts.codes == 0))
    assert overturned.any()
    assert verdicts.simulated[overturned].all()


@pytest.mark.parametrize("model", ["ricker", "linear", "lotka-volterra", "hassell"])
def test_rho_and_the_fitness_ratio_use_the_familys_own_q(model):
    (fecundity, g, s, within, between), result = sample(model)
    eta = fecundity * g / (1 - s * (1 - g))
    with np.errstate(invalid="ignore"):
        q = {
            "ricker": np.log(np.abs(eta)),
            "linear": fecundity * (1 - 1 / eta),
            "lotka-volterra": fecundity,
            "hassell": np.abs(eta) ** (1 / THETA) - 1,
        }[model]
        ratio = q[1] / q[0] * np.sqrt(between[0] * within[0] / (within[1] * between[1]))
    has = (q > 0).all(axis=0) & (between > 0).all(axis=0)
    assert result.table()["fitness_ratio"] == pytest.approx(
        np.where(has, ratio, np.nan), nan_ok=True
    )
    assert np.isnan(result.table()["rho"][(between < 0).any(axis=0)]).all()


@pytest.mark.parametrize("model", ETAS)
def test_iteration_keeps_both_below_the_largest_b_and_loses_one_above(model):
    values, result = sample(model)
    verdicts = result.verdicts
    chosen = np.flatnonzero(
        (verdicts.largest_b > 1e-2)
        & (verdicts.largest_b < stable_points.MOST_B)
        & ~verdicts.main_model
        & (verdicts.invasions.rates > 0.1).all(axis=0)
    )
    values, largest = [value[:, chosen] for value in values], verdicts.largest_b[chosen]
    steady = verdicts.steadiness[chosen] == stable_points.STEADY
    assert steady.sum() >= 8
    scale = values[1] if model == "law-watkinson" else 1
    start = size = np.log(stable_points.starts(verdicts.table(chosen)).T / scale)
    for share, years in ((0.5, 300), (0.8, 300), (0.97, 800), (1.05, 2500)):
        size, peak = iterate(model, values, size, years, share * largest)
        assert ((peak > -9).all(axis=0) == (share < 1))[steady].all()
    # A pair that cycles has no sharp limit, and near it may go either way.
    size = start
    for share in np.linspace(0, 0.8, 17):
        size, peak = iterate(model, values, size, 200, share * largest)
    below = (peak > start - 12).all(axis=0)
    above = (iterate(model, values, size, 6000, 1.25 * largest)[1] > start - 12).all(axis=0)
    for wrong in (~below, above & ~verdicts.may_bear_more[chosen]):
        assert wrong[~steady].sum() <= 0.15 * (~steady).sum()


def test_following_the_stable_point_meets_the_exact_solver_and_kunos_closed_form():
    verdicts = sample("beverton-holt")[1].verdicts
    pairs = verdicts.coexisting[verdicts.main_model[verdicts.coexisting]]
    assert stable_points.last_stable(verdicts.table(pairs))[0] == pytest.approx(
        verdicts.largest_b[pairs], rel=1e-3
    )
    rho, ones = np.array([0, 0.2, 0.9]), np.ones((2, 3))
    result = judged("lotka-volterra", 0.7 * ones, ones, 0 * ones, ones, rho * ones)
    assert result.table()["largest_b"] == pytest.approx((1 - rho) / (1 + 3 * rho), rel=1e-3)


@pytest.mark.parametrize("r", [0.3, 3, 30])
def test_a_year_of_lotka_volterra_is_scipys(r):
    def change(_, n):
        return n * (r * np.array([1.4, 0.8]) * n / (n + 0.1 * n[::-1]) - n - 0.3 * n[::-1])

    species, start = Competitor(r * 1.0, 0.1, 1.0, 0.3, 0.0, 1.0), (0.5 * r, 0.9 * r)
    expected = solve_ivp(change, (0, 1), start, rtol=1e-9).y[:, -1]
    assert next_year(LOTKA_VOLTERRA, species, species, *start, 1.4, 0.8) == pytest.approx(
        expected, abs=0.003 * r
    )


@pytest.mark.parametrize("model", ETAS)
def test_risks_are_those_of_plain_noisy_runs(model):
    values, result = sample(model)
    verdicts, runs, random = result.verdicts, 500, np.random.default_rng(0)
    pairs = np.flatnonzero((verdicts.largest_b > 0.05) & ~verdicts.main_model)[:8]
    scenario = stress.conditions(b=0.05, sigma=0.6, r=-0.5, tau=0.4, years=30, runs=2000)
    values = [np.repeat(value[:, pairs], runs, axis=1) for value in values]
    scale = np.log(values[1]) * (model == "law-watkinson")
    starts = np.repeat(stable_points.starts(verdicts.table(pairs, 0.05)).T, runs, axis=1)
    size, least = np.log(starts) - scale, np.log(0.001 * starts.min(axis=0))
    weather, lost, broken = 0, np.False_, np.False_
    for year in range(30):
        fresh = random.multivariate_normal([0, 0], [[1, -0.5], [-0.5, 1]], size.shape[1]).T
        weather = 0.4 * weather + 0.84**0.5 * fresh if year else fresh
        with np.errstate(all="ignore"):
            for _ in range(25 if model == "lotka-volterra" else 1):
                change = log_growth(model, values, size, 0.05, np.exp(0.6 * weather))
                size = size + change / (5 if model == "lotka-volterra" else 1)
        broken = broken | (~lost & np.isnan(size).any(axis=0))
        lost = lost | ~(size + scale >= least).all(axis=0)
    doomed = lost | ~(iterate(model, values, size, 1500, 0.05)[1] + scale >= least).all(axis=0)
    risks = stress.risks(verdicts, pairs, stress.outcomes(verdicts, pairs, scenario), scenario)
    assert ((risks > 0.05) & (risks < 0.95)).any(axis=0).all()
    expected = np.column_stack([each.reshape(-1, runs).mean(axis=1) for each in (doomed, lost)])
    undefined, broken = np.isnan(risks[:, 0]), broken.reshape(-1, runs).sum(axis=1)
    assert (undefined >= (broken > 2)).all()
    assert verdicts.facilitating[pairs[undefined]].all()
    assert risks[~undefined] == pytest.approx(expected[~undefined], abs=0.08)


@pytest.mark.parametrize(
    ("model", "row", "note"),
    [
        (
            "beverton-holt",
            (30, 20, 0.05, 0.05, -0.01, 0.02),
            "b0 helps a0 so much that 1 + ΣαN reaches 0",
        ),
        ("lotka-volterra", (1, 1, 1, 1, -2, -0.5), "grow without bound"),
        (
            "linear",
            (30, 20, 0.05, 0.05, 0.02, 0.02),
            "lost even alone. If each stayed at its equilibrium, they would coexist",
        ),
        ("law-watkinson", (30, 20, 1, 1, -0.1, 0.2), "as an exponent"),
        ("law-watkinson", (30, 20, 0.001, 1, 0.1, 0.2), "too large to compute"),
        ("ricker", (30, 20, 0, 1, 0.1, 0.2), "is 0, so nothing limits"),
    ],
)
def test_a_pair_that_the_equation_cannot_judge_says_why(model, row, note):
    fecundity, within, between = np.reshape(row, (3, 2, 1))
    table = judged(model, fecundity, np.ones((2, 1)), np.zeros((2, 1)), within, between).table()
    assert (table["outcome"], table["link"]) == (["incomplete"], [None])
    assert note in table["note"][0]
