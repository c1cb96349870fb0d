"""Chances and intervals, against each draw judged by itself, and against closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from coexist_core import InputError, field_data
from coexist_core.field_data import Source
from coexist_core.field_data.judging import chances

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

NAMES, DRAWS = ["Ash", "Box", "Elm"], 60


def pairs(*tables, **options):
    texts = (t if isinstance(t, str) else t.to_csv(index=False) for t in tables)
    return field_data.pairs(
        *(Source(f"{i}.csv", t.encode()) for i, t in enumerate(texts)),
        **{"runs": 1, "model": "beverton-holt"} | options,
    )


@pytest.fixture(scope="module")
def wide():
    random = np.random.default_rng(1)
    alpha = random.normal(0.03, 0.02, (DRAWS, 3, 3)) + 0.02 * np.eye(3)
    table = pd.DataFrame(alpha.reshape(-1, 3), columns=NAMES)
    rates = {"lambda": random.lognormal(2.5, 0.4, len(table)), "g": 0.6, "s": 0.3}
    return table.assign(draw=np.repeat(range(DRAWS), 3), species=NAMES * DRAWS, **rates)


@pytest.mark.parametrize("model", ["beverton-holt", "ricker"])
def test_chances_and_intervals_are_those_of_the_draws_one_by_one(wide, model, monkeypatch):
    monkeypatch.setattr(chances, "_AT_ONCE", 2 * DRAWS)
    table = pd.DataFrame(pairs(wide, model=model).table())
    each = pd.DataFrame(pairs(wide, model=model, columns={"draw": "treatment"}).table())
    assert each.outcome.nunique() == 5
    for (_, row), (_, draws) in zip(
        table.iterrows(), each.groupby(["species1", "species2"]), strict=True
    ):
        for outcome, share in draws.outcome.value_counts(normalize=True).items():
            assert row[f"p_{outcome.replace('-', '_')}"] == pytest.approx(share)
        for name in chances.BOUNDED:
            ends = draws[name].quantile([0.025, 0.975]).tolist()
            assert [row[f"{name}_low"], row[f"{name}_high"]] == pytest.approx(ends)
    assert table.lambda1[0] == pytest.approx(0.6 * wide["lambda"][::3].median())


def test_every_form_of_draws_gives_the_same_chances(wide):
    keys, rates = ["draw", "species"], wide[["species", "g", "s"]][:3]
    long = wide.melt([*keys, "lambda", "g", "s"], var_name="competitor", value_name="alpha")
    named = wide.drop(columns=["g", "s"]).rename(columns={name: f"alpha_{name}" for name in NAMES})
    stan = {f"lambda[{n}]": wide["lambda"][i::3].to_numpy() for i, n in enumerate(NAMES)}
    stan |= {
        f"alpha[{n},{m}]": wide[m][i::3].to_numpy() for i, n in enumerate(NAMES) for m in NAMES
    }
    forms = [
        [long.sample(frac=1, random_state=0)],
        [wide.assign(chain=wide.draw // 20, draw=wide.draw % 20)],
        [wide.assign(draw=wide.draw + DRAWS * wide.species.map(NAMES.index))],
        [named.melt(keys, var_name=".variable", value_name=".value"), rates],
        [pd.DataFrame(stan).assign(lp__=-1.5), rates],
        [wide[[*keys, *NAMES]], wide[[*keys, "lambda"]][::-1], rates],
        [wide[wide.species == name] for name in NAMES],
    ]
    expected = pairs(wide).table()
    for form in forms:
        table = pairs(*form).table()
        for name in ("p_coexistence", "p_species1_wins", "fitness_ratio_high", "lambda2", "draws"):
            assert table[name] == pytest.approx(expected[name])


def test_a_missing_draw_is_left_out_and_counted_and_a_repeated_one_is_refused(wide):
    table = pairs(wide.drop([0, 3])).table()
    assert table["draws"].tolist() == [DRAWS - 2, DRAWS - 2, DRAWS]
    assert "2 of its draws" in table["note"][0]
    twice = pd.concat([wide.assign(run="a"), wide.assign(run="b")])
    with pytest.raises(InputError, match=r"rows 2 and 182 are the same draw.*column 9 \(“run”\)"):
        pairs(twice)
    assert pairs(twice, columns={"run": "draw"}).table()["draws"][0] == 2 * DRAWS
    many = "".join(f"{d},{s},9,1,1\n" for d in range(4001) for s in "AB")
    with pytest.raises(InputError, match=r"more than 4,000 draws.*Thin"):
        pairs(f"draw,species,lambda,A,B\n{many}")


@pytest.mark.parametrize(
    ("headings", "cells", "options", "sigma"),
    [
        ("lambda_se", "6", {}, np.log((1 + (1 + 4 * 0.3**2) ** 0.5) / 2) ** 0.5),
        ("lambda_low,lambda_high", "10,40", {}, np.log(2) / 1.96),
        ("lambda_low,lambda_high", "10,40", {"level": 68.27}, np.log(2)),
        ("lambda_q5,lambda_q95", "10,40", {}, np.log(2) / 1.645),
        ("lower 80% CI,upper 80% CI", "10,40", {}, np.log(2) / 1.282),
    ],
)
def test_errors_and_intervals_give_the_lognormal_chance(headings, cells, options, sigma):
    """Only B's λ is unsure, and B invades if λ − 1 > 0.4 · 39."""
    gaps = ",".join(["NA"] * len(cells.split(",")))
    result = pairs(f"sp,A,B,lambda,{headings}\nA,1,0.1,40,{gaps}\nB,0.4,1,20,{cells}\n", **options)
    assert result.table()["p_coexistence"][0] == pytest.approx(
        norm.cdf(np.log(20 / 16.6) / sigma), abs=0.035
    )
    assert "row 2, column 4 (“lambda”): this has no standard error" in result.warnings[-1]
    assert "independent" in " ".join(result.assumptions)


def test_negating_turns_an_interval_round():
    def table(sign):
        rows = [
            f"{a},{b},{sign * x},{sign * x / 4},{sign * 2 * x},30"
            for a, b, x in (("A", "A", 1), ("A", "B", 0.5), ("B", "A", 0.6), ("B", "B", 1))
        ]
        return "\n".join(["focal,competitor,alpha,alpha_lower,alpha_upper,lambda", *rows])

    turned, straight = pairs(table(-1), negate=True).table(), pairs(table(1)).table()
    assert 0.1 < turned["p_coexistence"][0] == straight["p_coexistence"][0] < 0.9
    assert turned["rho_high"] == pytest.approx(straight["rho_high"])


def test_a_risk_with_uncertainty_is_the_mean_of_the_draws_risks():
    def draws(*fecundities):
        rows = (f"{d},A,30,1,0.3\n{d},B,{f},0.3,1\n" for d, f in enumerate(fecundities))
        return "draw,species,lambda,A,B\n" + "".join(rows)

    def risk(table, **options):
        return pairs(table, runs=1500, b=0.05, sigma=0.5, **options).table()["p_loss"][0]

    alone = risk(draws(22, 22))
    assert 0.1 < alone < 0.6
    assert risk(draws(22, 22), uncertain=True) == pytest.approx(alone, abs=0.003)
    assert risk(draws(22, 2, 22)) == alone
    assert risk(draws(22, 2, 22), uncertain=True) == pytest.approx((2 * alone + 1) / 3, abs=0.03)
