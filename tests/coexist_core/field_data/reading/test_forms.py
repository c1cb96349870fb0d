"""Estimates in the forms that R and other programs leave them. R itself wrote the R files."""

import json
from pathlib import Path

import numpy as np
import pytest

from coexist_core import InputError, field_data
from coexist_core.field_data import Source
from coexist_core.field_data.reading.questions import Question

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

CASES = Path(__file__).parents[1] / "cases"
VALUES = ("lambda1", "lambda2", "alpha11", "alpha12", "alpha21", "alpha22")
USUAL = [60, 45, 0.1, 0.03, 0.04, 0.12]


def judged(*files, model="beverton-holt", **choices):
    sources = [Source("a.csv", f.encode()) if "\n" in str(f) else CASES / f for f in files]
    return field_data.pairs(*sources, model=model, runs=1, **choices).table()


def values(table, row=0):
    return [table[name][row] for name in VALUES]


@pytest.mark.parametrize(
    ("files", "tolerance"),
    [
        (["summary-with-suffixes.csv"], 0),
        (["kale_draws.csv", "mint_draws.csv"], 0.04),
        (["sp,lambda_w,alpha_kale_w,alpha_mint_w\nkale,60,0.1,0.03\nmint,45,0.04,0.12\n"], 0),
        (["sp,lambda,a_kale_w,a_mint_w\nkale,60,0.1,0.03\nmint,45,0.04,0.12\n"], 0),
    ],
)
def test_the_usual_pair(files, tolerance):
    table = judged(*files)
    assert [name.lower() for name in table["species1"] + table["species2"]] == ["kale", "mint"]
    assert values(table) == pytest.approx(USUAL, rel=tolerance + 1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "sp,g,lambda_wet,kale_wet,mint_wet,lambda_dry,kale_dry,mint_dry\n"
        "kale,1,60,0.1,0.03,30,0.2,0.06\nmint,1,45,0.04,0.12,22.5,0.08,0.24\n",
        "sp,lambda.wet,intra.wet,inter.wet,lambda.dry,intra.dry,inter.dry\n"
        "kale,60,0.1,0.03,30,0.2,0.06\nmint,45,0.12,0.04,22.5,0.24,0.08\n",
        "sp,parameter,mean\nkale,lambda_wet,60\nmint,lambda_wet,45\nkale,lambda_dry,30\n"
        "mint,lambda_dry,22.5\n"
        + "".join(
            f"{i},alpha_{j}_{group},{alpha * times}\n"
            for group, times in (("wet", 1), ("dry", 2))
            for i, j, alpha in (
                ("kale", "kale", 0.1),
                ("kale", "mint", 0.03),
                ("mint", "kale", 0.04),
                ("mint", "mint", 0.12),
            )
        ),
    ],
)
def test_a_suffix_is_a_treatment(text):
    table = judged(text)
    wet, dry = map(table["group"].index, ("wet", "dry"))
    assert (len(table["group"]), values(table, wet)) == (2, USUAL)
    assert values(table, dry) == pytest.approx([30, 22.5, 0.2, 0.06, 0.08, 0.24])


def test_a_slope_beside_an_alpha_is_no_treatment():
    text = (
        "sp,lambda,lambda_water,kale,mint,kale_water\nkale,60,1,0.1,0.03,9\nmint,45,2,0.04,0.12,9\n"
    )
    table = judged(text)
    assert (table["group"], values(table)) == ([None], USUAL)


@pytest.mark.parametrize(
    ("name", "tolerance", "draws"),
    [
        ("r-mangled-names.csv", 1e-3, None),
        ("tapply.RData", 1e-3, None),
        ("nameless.RData", 1e-3, None),
        ("draws-with-dots.csv", 0.04, 20),
        ("extract.rds", 0.04, 30),
    ],
)
def test_three_pairs_that_coexist(name, tolerance, draws):
    table = judged(name)
    assert table["outcome"] == ["coexistence"] * 3
    assert sorted(table["rho"]) == pytest.approx([0.2041, 0.2121, 0.2582], rel=tolerance)
    assert min(table["fitness_ratio"]) == pytest.approx(0.3238, rel=tolerance)
    assert table.get("draws", [None])[0] == draws


def test_arrays_by_treatment():
    table = judged("tapply3.RData")
    assert table["group"] == ["wet"] * 3 + ["dry"] * 3
    assert values(table, 0) == [60, 40, 0.12, 0.02, 0.05, 0.2]
    assert values(table, 3) == pytest.approx([30, 20, 0.18, 0.03, 0.075, 0.3])


@pytest.mark.parametrize("vector", ["x\n0.8\n0.6\n", '"","x"\n"1",0.8\n"2",0.6\n', "0.8\n0.6\n"])
def test_a_nameless_vector_follows_the_matrix(vector):
    files = CASES / "nameless-alpha.csv", Source("growth_r.csv", vector.encode())
    table = field_data.pairs(*files, model="lotka-volterra", runs=1).table()
    assert values(table) == [0.8, 0.6, 0.004, 0.002, 0.001, 0.003]


def test_but_not_one_whose_rows_and_columns_differ_in_order():
    matrix = Source("a.csv", b"sp,mint,kale\nkale,0.002,0.004\nmint,0.003,0.001\n")
    with pytest.raises(InputError, match="no column names the focal species"):
        field_data.pairs(matrix, CASES / "nameless-r.csv", model="lotka-volterra")


def test_an_effect_can_name_its_species():
    text = "sp,lambda,first,second\nkale,60,0.1,0.03\nmint,45,0.04,0.12\n"
    assert values(judged(text, columns={"first": "effect:kale", "second": "effect:mint"})) == USUAL


def test_a_stanfit_gets_the_line_that_exports_it():
    with pytest.raises(
        InputError, match=r"stanfit.rds.*write\.csv\(as\.data\.frame\(fit\)"
    ) as error:
        judged("stanfit.rds")
    assert "damaged" not in str(error.value)


@pytest.mark.parametrize("files", [["cxrfit.rds"], ["alpha_matrix.csv", "lambda.csv"]])
def test_cxrs_fit(reference, files):
    paths = [reference.parent / "field-data/cxr-fit" / name for name in files]
    table = field_data.pairs(*paths, model="ricker" if len(files) > 1 else None, runs=1).table()
    assert table["outcome"] == [
        *("species1-wins", "contingent-exclusion", "coexistence"),
        *("coexistence", "species2-wins", "incomplete"),
    ]
    assert (table["model"][0], "p_coexistence" in table) == ("ricker", len(files) == 1)


def test_invasion_rates_alone():
    table = judged("invasion-rates.csv", model=None)
    assert dict(zip(table["group"], table["outcome"], strict=True)) == {
        "low": "coexistence",
        "high": "species1-wins",
        "bog": "contingent-exclusion",
    }
    lost = 1 - np.log([1.6, 1.3]) / np.log([4.1, 3.2])
    found = [table[name][0] for name in ("invasion1", "invasion2", "rho", "fitness_ratio")]
    assert found == pytest.approx([1.6, 1.3, lost.prod() ** 0.5, (lost[0] / lost[1]) ** 0.5])
    assert json.dumps(table["link"]) == "[null, null, null]"
    assert np.isnan([table["largest_b"], table["p_loss"]]).all()


def test_rates_that_could_be_factors_or_logs_are_a_question():
    text = "invader,resident,{}\nA,B,{}\nB,A,2\n"
    with pytest.raises(Question, match="invasion='logs'"):
        judged(text.format("igr", 0.5))
    for heading, rate, said, outcome in (
        ("igr", 0.5, "logs", "coexistence"),
        ("igr", 0.5, "factors", "species2-wins"),
        ("ln_igr", 0.5, None, "coexistence"),
        ("GRWR", -0.5, None, "species2-wins"),
        ("ln_igr", "NA", None, "incomplete"),
    ):
        assert judged(text.format(heading, rate), invasion=said)["outcome"] == [outcome]


def test_the_errors_of_invasion_rates_give_a_chance():
    table = judged("invader,resident,ln_igr,se\nA,B,0.1,0.1\nB,A,2,0.1\n")
    assert table["p_coexistence"][0] == pytest.approx(0.841, abs=0.04)


def test_invasion_rates_beside_alpha_are_not_used():
    text = "sp1,sp2,lambda1,lambda2,a11,a12,a21,a22,igr12,igr21\nA,B,60,45,.1,.03,.04,.12,0.1,0.1\n"
    assert judged(text)["outcome"] == ["coexistence"]


def test_rows_are_not_taken_as_draws_if_a_column_groups_them():
    rows = "".join(f"{{{k % 2}}},{60 + k},45,.1,.03,.04,.12\n" for k in range(12))
    header = ",lambda1,lambda2,a11,a12,a21,a22\n"
    assert judged("notes" + header + rows.format("", "checked"))["draws"][0] == 12
    with pytest.raises(InputError, match=r"given twice.*nitrogen"):
        judged("nitrogen" + header + rows.format(0, 50))
