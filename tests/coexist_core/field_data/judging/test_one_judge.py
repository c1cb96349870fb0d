"""A row and its link agree, with each other and with plain iteration."""

from pathlib import Path

import numpy as np
import pytest

from coexist_core import custom, field_data, from_link, rarity_cost
from coexist_core.field_data import Source
from coexist_core.files.export import csv_rows

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

CASES = Path(__file__).parent.parent / "cases"
SPECIES = 11
MOST_ETA = [
    ("beverton-holt", 100),
    ("ricker", 12),
    ("ricker", 600),
    ("linear", 4),
    ("hassell", 300),
    ("law-watkinson", 300),
    ("lotka-volterra", 3),
    ("lotka-volterra-relative", 3),
]


def pairs(text, model="beverton-holt", **options):
    return field_data.pairs(Source("a.csv", text.encode()), model=model, **options).table()


def opened(link):
    model = custom if link.startswith("/custom") else rarity_cost
    return model.equilibria(from_link(link)).outcome


def community(model, most, *, own_b, banked):
    """A tenth of the α are facilitation, where the family has that."""
    random, curved = np.random.default_rng(own_b + 2 * banked), model == "law-watkinson"
    eta, s = np.exp(random.uniform(0.2, np.log(most), SPECIES)), random.uniform(0.1, 0.95, SPECIES)
    g = random.uniform(0.1, 0.95, SPECIES) if banked else np.ones(SPECIES)
    theta = random.uniform(0.5, 4, SPECIES) if model == "hassell" else np.ones(SPECIES)
    within = random.uniform(0.3, 2, SPECIES) if curved else 10 ** random.uniform(-4, 0, SPECIES)
    shape = SPECIES, SPECIES
    alpha = random.uniform(0.05, 1.6, shape)
    alpha[random.random(shape) < 0.1 * (not curved)] *= -0.05
    np.fill_diagonal(alpha, 1)
    rates = np.column_stack([eta * (1 - s * (1 - g)) / g, g, s, theta]).tolist()
    alpha, b = (alpha * within).tolist(), (10 ** random.uniform(-3, -0.5, shape)).tolist()
    rows = [
        [f"sp{i}", f"sp{j}", *rates[i], alpha[i][j], b[i][j] if own_b and i != j else ""]
        for i, j in np.ndindex(shape)
    ]
    header = ["focal", "competitor", "lambda", "g", "s", "theta", "alpha", "interference"]
    return csv_rows([header, *rows]).decode("utf-8-sig")


@pytest.mark.parametrize(("own_b", "banked"), [(False, False), (False, True), (True, True)])
@pytest.mark.parametrize(("model", "most"), MOST_ETA)
def test_each_link_opens_with_its_rows_outcome(model, most, own_b, banked):
    table = pairs(community(model, most, own_b=own_b, banked=banked), model, runs=1)
    rows = [row for row in zip(table["link"], table["outcome"], strict=True) if row[0]]
    assert [opened(link) for link, _ in rows] == [outcome for _, outcome in rows]
    assert len(rows) > 40
    assert len({outcome for _, outcome in rows}) > 1


@pytest.mark.parametrize(("model", "most"), MOST_ETA)
def test_each_link_opens_with_its_rows_answer_to_a_what_if(model, most):
    table = pairs(community(model, most, own_b=False, banked=True), model, b=0.02, runs=1)
    rows = [r for r in zip(table["link"], table["stable_at_b"], strict=True) if r[1] is not None]
    assert ["coexistence" in opened(link) for link, _ in rows] == [stable for _, stable in rows]
    assert {stable for _, stable in rows} == {False, True}


def test_ricker_pairs_with_a_long_seed_bank_coexist_only_if_they_do_for_ever():
    random, count = np.random.default_rng(7), 55
    fecundity, b = random.uniform(5, 9, (2, count)), random.uniform(0.05, 0.45, (2, count))
    rows = [
        f"{me}{p},{you}{p},{fecundity[i, p]},0.1,0.95,{0.1 if me == you else 0.02},"
        f"{'' if me == you else b[i, p]},{p}"
        for p in range(count)
        for i, me in enumerate("AB")
        for you in "AB"
    ]
    header = "focal,competitor,lambda,g,s,alpha,interference,treatment"
    table = pairs("\n".join([header, *rows]), "ricker", runs=1)
    odds = np.geomspace(0.05, 20, 25)[:, None, None]
    n = 100 * np.concatenate([odds, 1 + 0 * odds], axis=1) / (1 + odds) * np.ones(count)
    for _ in range(20_000):
        other = n[:, ::-1]
        births = 0.1 * fecundity * n / (n + b * other) * np.exp(-0.01 * n - 0.002 * other)
        n = np.maximum(n * (0.855 + births), 1e-100)
    kept = (n.min(axis=1) > 1e-3).any(axis=0)
    assert 5 < kept.sum() < count - 5
    assert (
        table["outcome"]
        == np.where(kept, "contingent-coexistence", "contingent-exclusion").tolist()
    )
    slow = field_data.pairs(CASES / "slow-loss.csv", model="ricker").table()
    assert slow["outcome"] == ["contingent-exclusion"]


def test_law_watkinson_pairs_that_coexist_once_common_are_called_so():
    random, count = np.random.default_rng(1), 100
    fecundity, alpha = random.uniform(2.5, 8, (2, count)), random.uniform(0.3, 1.6, (4, count))
    rows = (
        f"Herb {i},Grass {i},{','.join(map(str, numbers))}"
        for i, numbers in enumerate(np.vstack([fecundity, alpha]).T)
    )
    table = pairs("\n".join(["sp1,sp2,lambda1,lambda2,a11,a22,a12,a21", *rows]), "law-watkinson")
    n = 10 ** random.uniform(-3, 2, (100, 2, count))
    for _ in range(5000):
        n = n * fecundity / (1 + n ** alpha[:2] + n[:, ::-1] ** alpha[2:])
    outcomes = np.array(table["outcome"])
    assert (np.char.endswith(outcomes, "coexistence") == (n.min(axis=1) > 1e-12).any(axis=0)).all()
    local = np.flatnonzero(outcomes == "contingent-coexistence")
    assert len(local) > 1
    for pair in local:
        assert "can coexist once both are common" in table["note"][pair]
        assert table["largest_b"][pair] > 0


def test_the_draws_of_such_a_pair_are_judged_as_it_is():
    """Ash cannot invade, since 7.7 < 1 + 3.9^1.6."""
    rows = (f"{d},Ash,{7.7 + d / 1000},0.8,1.6\n{d},Box,4.9,0.3,1" for d in range(30))
    table = pairs("\n".join(["draw,species,lambda,Ash,Box", *rows]), "law-watkinson")
    assert table["outcome"] == ["contingent-coexistence"]
    assert (table["p_contingent_coexistence"], table["sure"]) == ([1], [True])


def test_no_interference_is_added_unless_it_is_asked_for():
    table = field_data.pairs(field_data.example()).table()
    assert set(table["b"]) == {0}
    assert [opened(link) for link in table["link"]] == table["outcome"]
    assert np.nanmax(table["p_loss"]) < 0.05


@pytest.mark.parametrize(("model", "b"), [("beverton-holt", 0.8), ("ricker", 6)])
@pytest.mark.parametrize("sigma", [0, 0.1])
def test_past_its_largest_b_a_loss_is_certain_however_long_the_seed_bank(model, b, sigma):
    table = field_data.pairs(CASES / "long-seed-bank.csv", model=model, b=b, sigma=sigma).table()
    assert table["largest_b"][0] < b
    assert (table["stable_at_b"], table["p_loss"], table["p_already_lost"]) == ([False], [1], [0])


@pytest.mark.parametrize("model", ["beverton-holt", "ricker", "lotka-volterra"])
def test_the_units_of_density_change_no_verdict_and_no_risk(model):
    def judged(unit):
        alphas = ",".join(str(unit * alpha) for alpha in (1, 0.4, 0.5, 0.9))
        table = pairs(f"lambda1,lambda2,a11,a12,a21,a22\n3,2.8,{alphas}", model, b=0.03, sigma=0.4)
        return [table[name][0] for name in ("largest_b", "p_loss", "p_already_lost")]

    assert 0.02 < judged(1)[2] < 0.98
    for unit in (1e-9, 1e6):
        assert judged(unit) == pytest.approx(judged(1), abs=0.003)


@pytest.mark.parametrize("tiny", ["1e-31", "-1e-31", "1e-300"])
def test_an_alpha_that_is_only_rounding_is_0(tiny):
    table = pairs(f"sp,lambda,A,B\nA,50,0.1,{tiny}\nB,40,0.02,0.1")
    assert (table["outcome"], table["alpha12"], table["rho"]) == (["coexistence"], [0], [0])


def test_a_seed_bank_is_never_made_up():
    alphas = "A,B,C\nA,50,{},0.1,0.02,0.02\nB,40,{},0.02,0.1,0.02\nC,45,{},0.02,0.02,0.1"

    def outcomes(headings, *cells):
        return pairs(f"sp,lambda,{headings},{alphas.format(*cells)}")["outcome"]

    assert outcomes("g,s", "0.5,0.5", "0.6,0.4", "NA,NA") == ["coexistence", *["incomplete"] * 2]
    assert outcomes("g,s", "0.5,0.5", "0.6,0.4", "1,NA") == ["coexistence"] * 3
    assert outcomes("g,s", *["NA,NA"] * 3) == ["coexistence"] * 3
    assert outcomes("s", 0.5, 0.4, 0.3) == ["incomplete"] * 3
    assert outcomes("s", 0, 0, 0) == ["coexistence"] * 3
