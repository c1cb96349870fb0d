"""The verdicts, against the annual-plant model written out again, and against real studies."""

import csv
from collections import Counter

import numpy as np
import pytest
from scipy.optimize import brentq

from coexist_core import InputError, field_data, from_link, rarity_cost
from coexist_core.field_data import Source
from coexist_core.field_data.judging.dynamics import MEASURED
from coexist_core.rarity_cost.solver import solve
from coexist_core.rarity_cost.tolerance import largest_interference
from tests import plain_model

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

COUNT = 16


@pytest.fixture(scope="module")
def meadow():
    """Estimates of a realistic spread, with some α of 0 and two species that cannot live alone."""
    random = np.random.default_rng(5)
    fecundity = 10 ** random.uniform(1.5, 3.7, COUNT)
    fecundity[:2] = 0.5
    g, s = random.uniform(0.05, 1, COUNT), random.uniform(0, 0.8, COUNT)
    alpha = 10 ** random.uniform(-4, -1, (COUNT, COUNT)) * (random.random((COUNT, COUNT)) > 0.1)
    np.fill_diagonal(alpha, 10 ** random.uniform(-3, -1, COUNT))
    names = [f"sp{i}" for i in range(COUNT)]
    rows = np.column_stack([fecundity, g, s, alpha]).tolist()
    lines = [["species", "lambda", "g", "s", *names]]
    lines += [[name, *map(repr, row)] for name, row in zip(names, rows, strict=True)]
    source = Source("meadow.csv", "\n".join(map(",".join, lines)).encode())
    return (
        fecundity,
        g,
        s,
        alpha,
        field_data.pairs(source, model="beverton-holt", b=0.01, sigma=0.6, r=-0.3),
    )


def test_outcomes_are_those_of_invasion_in_the_seed_model(meadow):
    fecundity, g, s, alpha, result = meadow
    table, (i, j) = result.table(), np.triu_indices(COUNT, 1)
    alone = np.ones(COUNT)
    for _ in range(3000):
        alone *= s * (1 - g) + fecundity * g / (1 + np.diag(alpha) * g * alone)
    growth = (s * (1 - g))[:, None] + (fecundity * g)[:, None] / (1 + alpha * g * alone)
    expected = {
        (True, True): "coexistence",
        (True, False): "species1-wins",
        (False, True): "species2-wins",
        (False, False): "contingent-exclusion",
    }
    outcomes = [expected[pair] for pair in zip(growth[i, j] > 1, growth[j, i] > 1, strict=True)]
    assert table["outcome"] == ["both-lost", *outcomes[1:]]
    assert min(map(outcomes.count, expected.values())) >= 2
    assert table["invasion1"] == pytest.approx(growth[i, j])
    assert table["invasion2"] == pytest.approx(growth[j, i])

    eta, own = fecundity * g / (1 - s * (1 - g)), np.diag(alpha)
    assert table["rho"] == pytest.approx(np.sqrt(alpha[i, j] * alpha[j, i] / (own[i] * own[j])))
    defined = (alpha[i, j] * alpha[j, i] > 0) & (i > 1)
    assert np.isnan(table["fitness_ratio"][~defined]).all()
    i, j = i[defined], j[defined]
    ratio = (eta[j] - 1) / (eta[i] - 1) * np.sqrt(alpha[i, j] * own[i] / (own[j] * alpha[j, i]))
    assert table["fitness_ratio"][defined] == pytest.approx(ratio)


def test_the_largest_b_of_equal_species_has_a_closed_form():
    fecundity, rho = (grid.ravel() for grid in np.meshgrid([3.0, 100, 5000], [0, 0.2, 0.9, 0.999]))
    ones = np.ones_like(rho)
    values = {"lambda1": fecundity, "lambda2": fecundity, "alpha12": rho, "alpha21": rho}
    values |= {"alpha11": ones, "alpha22": ones, "survival1": 0 * ones, "survival2": 0 * ones}

    def edge(b, fecundity, rho):
        return fecundity * (3 * rho * b + rho + b - 1) + (1 - rho) * (1 + b) ** 2

    expected = [brentq(edge, 0, 1, each, xtol=1e-14) for each in zip(fecundity, rho, strict=True)]
    assert largest_interference(values) == pytest.approx(expected, rel=1e-5)


def test_iteration_keeps_both_just_below_the_largest_b_and_loses_one_just_above(meadow):
    verdicts = meadow[-1].verdicts
    chosen = np.flatnonzero(verdicts.largest_b > 1e-3)
    values, largest = verdicts.where(chosen), verdicts.largest_b[chosen]
    assert len(chosen) > 10
    n1, n2 = solve(values | {"b1": 0.0, "b2": 0.0}).coexistence.T
    for share in (0.5, 0.8, 0.98, 1.02):
        b = {"b1": share * largest, "b2": share * largest}
        n1, n2 = plain_model.iterate(values | b, n1, n2, 4000)
        assert ((np.minimum(n1, n2) > 1e-6) == (share < 1)).all()


def test_the_largest_b_is_the_first_loss_where_coexistence_comes_back():
    pair = {"lambda1": 23, "lambda2": 180, "alpha11": 0.28, "alpha22": 0.63}
    pair |= {"alpha12": 0.00049, "alpha21": 1.7, "survival1": 0, "survival2": 0}
    b = np.geomspace(0.01, 1, 5000)
    lost, regained, _ = b[np.flatnonzero(np.diff(solve(pair | {"b1": b, "b2": b}).coexists))]
    assert regained > 1.5 * lost
    values = {name: np.array([value], float) for name, value in pair.items()}
    assert largest_interference(values) == pytest.approx(lost, rel=0.001)


def test_a_link_opens_the_same_pair_with_the_same_risk(meadow):
    table = meadow[-1].table()
    assert 0.1 < np.nanmean(table["p_loss"]) < 0.9
    for pair, link in enumerate(table["link"]):
        scenario = from_link(link)
        assert (scenario["name1"], scenario["sigma2"]) == (table["species1"][pair], 0.6)
        assert rarity_cost.equilibria(scenario, b=0).outcome == table["outcome"][pair]
        assert rarity_cost.regions(scenario, size=2).codes.shape == (2, 2)
        if table["outcome"][pair] != "coexistence":
            assert (scenario["b"], table["stable_at_b"][pair]) == (0, None)
            continue
        assert bool(rarity_cost.equilibria(scenario).coexistence) == table["stable_at_b"][pair]
        risk = rarity_cost.basin_exit(scenario)
        assert table["p_loss"][pair] == pytest.approx(risk.p_outside, abs=0.003)
        assert table["p_already_lost"][pair] == pytest.approx(risk.p_loss, abs=0.003)


def test_a_pair_past_the_limits_of_the_main_page_opens_on_custom_and_an_incomplete_one_nowhere():
    table = b"sp,lambda,A,B,C\nA,2e6,1,0.1,NA\nB,3e6,0.1,1,1\nC,9,1,1,1"
    result = field_data.pairs(Source("a", table), model="beverton-holt")
    assert result.table()["outcome"][:2] == ["coexistence", "incomplete"]
    assert [link and link[:8] for link in result.table()["link"][:2]] == ["/custom?", None]
    with pytest.raises(InputError, match="The effect of C on A is missing"):
        result.scenario("A", "C")


@pytest.fixture
def study(reference):
    """A published study's pairs, as rows by (species 1, species 2, treatment)."""

    def read(name):
        result = field_data.pairs(
            *sorted((reference.parent / "field-data" / name).iterdir()), model="beverton-holt"
        )
        table = result.table()
        rows = (dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True))
        return {(r["species1"], r["species2"], r["group"]): r for r in rows}, result

    return read


def test_godoy_2014_and_its_presets(study):
    rows, result = study("godoy2014")
    counts = Counter(result.counts)
    assert (len(rows), counts["incomplete"], counts["contingent-exclusion"]) == (153, 56, 7)
    assert counts["species1-wins"] + counts["species2-wins"] == 82
    coexisting = " ".join(f"{a}-{b}" for (a, b, _), r in rows.items() if r["largest_b"] > 0)
    assert coexisting == (
        "CEME-HECO CEME-LOWR CEME-SACA ERCI-LOPU EUPE-MEPO HECO-PLER HECO-SACA LOPU-NAAT"
    )
    row = rows["AGHE", "AGRE", None]
    assert (row["rho"], row["fitness_ratio"]) == pytest.approx((1.152976, 5.074580), abs=1e-6)
    for preset, pair in {
        "thistle-chia": ("CEME", "SACA"),
        "filaree-lotus": ("ERCI", "LOPU"),
    }.items():
        scenario = rarity_cost.MODEL.preset(preset)
        for name in MEASURED:
            assert scenario[name] == pytest.approx(rows[*pair, None][name], rel=1e-4)


def test_van_dyke_2022_against_the_authors_columns(study, reference):
    rows, result = study("vandyke2022")
    path = reference.parent / "field-data/vandyke2022/nls_boot_pairs_1000_full_model.csv"
    theirs = csv.DictReader(path.read_text().splitlines())
    theirs = {(row["focal"], row["competitor"], row["treatment"]): row for row in theirs}
    assert len(rows) == 30
    assert "taken as 68%" in result.warnings[0]
    for key, row in rows.items():
        assert 1 - row["rho"] == pytest.approx(float(theirs[key]["snd"]), abs=0.03)
        assert row["fitness_ratio"] == pytest.approx(float(theirs[key]["fd"]), rel=0.04)


def test_california(study):
    rows, _ = study("california")
    assert Counter(group for *_, group in rows) == {"wet": 15, "dry": 15}
    for key, row in rows.items():
        assert ("TRHI" in key) == (row["outcome"] == "incomplete")
        assert ("TRHI" in key) == ("g of TRHI is not given" in (row["note"] or ""))


def test_hallett_2019(study):
    rows, _ = study("hallett2019")
    assert {key[:2] for key in rows} == {("Avena", "Erodium")}
    assert [row["rho"] == 0 for row in rows.values()] == [False, True, True, True]
    assert "incomplete" not in {row["outcome"] for row in rows.values()}


def test_lasthenia_against_its_eta_column(study):
    (row,) = study("lasthenia")[0].values()
    assert (row["eta1"], row["eta2"]) == pytest.approx((1770.567376, 41.36363636), rel=1e-9)
