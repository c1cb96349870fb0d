"""Which equation a table is judged by, and its K and θ, against the textbook's conditions."""

from pathlib import Path

import numpy as np
import pytest

from coexist_core import InputError, field_data
from coexist_core.field_data import Source
from coexist_core.field_data.reading.questions import Question

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")

CASES = Path(__file__).parent.parent / "cases"
WIDE = "species,lambda,A,B\nA,100,1,0.2\nB,80,0.3,0.5\n"


def pairs(*texts, name="a", **options):
    sources = (Source(f"{name}{i}.csv", text.encode()) for i, text in enumerate(texts))
    return field_data.pairs(*sources, runs=1, **options)


def with_models(*models):
    rows = (f"{row},{model}\n" for model in models for row in WIDE.split()[1:])
    return "species,lambda,A,B,model\n" + "".join(rows)


@pytest.mark.parametrize(
    ("case", "model", "outcome"),
    [
        ("no-equation-named", "beverton-holt", "species1-wins"),
        ("no-equation-named", "ricker", "coexistence"),
        ("r-and-K", "lotka-volterra", "species2-wins"),
        ("r-and-K", "lotka-volterra-relative", "species2-wins"),
        ("r-outside-the-bracket", "lotka-volterra", "species2-wins"),
        ("r-outside-the-bracket", "lotka-volterra-relative", "coexistence"),
        ("exponent", "hassell", "species2-wins"),
        ("tiny-alpha", "lotka-volterra", "coexistence"),
    ],
)
def test_a_table_that_names_no_equation_is_a_question_that_a_choice_answers(case, model, outcome):
    with pytest.raises(InputError, match=f"Which equation was fitted.*{model}"):
        field_data.pairs(CASES / f"{case}.csv")
    assert field_data.pairs(CASES / f"{case}.csv", model=model).table()["outcome"] == [outcome]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (WIDE, "different verdicts"),
        (with_models("Poaceae").replace("model", "family"), "different verdicts"),
        (with_models("LV"), "“LV” is cxr's name"),
        (with_models("Gompertz"), "not an equation that Coexist knows"),
    ],
)
def test_no_name_of_a_file_settles_it(text, reason):
    with pytest.raises(InputError, match=f"{reason}.*Which equation was fitted"):
        pairs(text, name="alpha_BH_")
    assert pairs(text, name="alpha_BH_", model="ricker").table()["model"] == ["ricker"]


def test_a_column_decides():
    table = pairs(with_models("BH", "Ricker")).table()
    assert (table["group"], table["model"]) == (["BH", "Ricker"], ["beverton-holt", "ricker"])
    with pytest.raises(InputError, match=r"Linear was chosen, but .* says “Ricker”.*Not used"):
        pairs(with_models("Ricker"), model="linear")
    chosen = pairs(with_models("Ricker"), model="linear", columns={"model": "ignore"})
    assert chosen.equations.startswith("Linear")
    with pytest.raises(InputError, match="different equations"):
        pairs(with_models("BH").replace("BH", "RK", 1))


@pytest.mark.parametrize(
    "texts",
    [
        ["species,r,K,Ash,Elm\nAsh,0.9,300,1,0.2\nElm,0.8,900,0.6,1"],
        ["species,r,carrying capacity,Ash,Elm\nAsh,0.9,300,NA,0.2\nElm,0.8,900,0.6,"],
        ["r,K,Ash,Elm\n0.9,300,1,0.2\n0.8,900,0.6,1"],
        ["species,r,k,alpha\nAsh,0.9,300,0.2\nElm,0.8,900,0.6"],
        ["sp1,sp2,r1,r2,K1,K2,a12,a21\nAsh,Elm,0.9,0.8,300,900,0.2,0.6"],
        ["term,mean\nr[1],0.9\nr[2],0.8\nK[1],300\nK[2],900\nalpha_1_2,0.2\nalpha_2_1,0.6"],
        ["focal,competitor,alpha\nA,B,0.2\nB,A,0.6", "species,r,K\nA,0.9,300\nB,0.8,900"],
        # An α within that is not 1, and then a K that only repeats r/α or 1/α.
        ["species,r,K,Ash,Elm\nAsh,0.9,600,2,0.4\nElm,0.8,450,0.3,0.5"],
        ["species,r,K,Ash,Elm\nAsh,0.9,300,0.003,0.0006\nElm,0.8,900,0.00053333,0.00088889"],
        ["species,r,K,Ash,Elm\nAsh,0.9,300,0.0033333,0.00066667\nElm,0.8,900,0.00066667,0.0011111"],
    ],
)
@pytest.mark.parametrize("model", ["lotka-volterra", "lotka-volterra-relative", "ricker"])
def test_k_is_read_in_every_layout_and_never_counts_twice(texts, model):
    table = pairs(*texts, model=model).table()
    rates = np.log([table["invasion1"][0], table["invasion2"][0]])
    assert rates == pytest.approx([0.9 * (1 - 0.2 * 3), 0.8 * (1 - 0.6 / 3)], rel=1e-3)


@pytest.mark.parametrize("model", ["lotka-volterra", "beverton-holt", "linear", "hassell"])
def test_with_k_a_species_invades_if_its_k_is_above_alpha_times_the_others(model):
    random = np.random.default_rng(0)
    k, alpha = random.uniform(100, 400, 8), random.uniform(0.3, 1.5, (8, 8))
    np.fill_diagonal(alpha, 1)
    rows = [
        ",".join(map(str, [f"sp{i}", 1.3 + i / 20, 1 + (model == "hassell"), k[i], *alpha[i]]))
        for i in range(8)
    ]
    header = "species,lambda,theta,K," + ",".join(f"sp{i}" for i in range(8))
    result, (i, j) = pairs("\n".join([header, *rows]), model=model), np.triu_indices(8, 1)
    invades = k[:, None] > alpha * k
    names = np.array([["contingent-exclusion", "species2-wins"], ["species1-wins", "coexistence"]])
    assert result.table()["outcome"] == names[1 * invades[i, j], 1 * invades[j, i]].tolist()
    assert len(result.counts) == 4
    assert "ΣαN/K" in result.equations


def test_a_k_that_cannot_be_used_is_named():
    table = pairs("sp,r,K,A,B,C\nA,1,9,1,1,1\nB,1,NA,1,1,1\nC,-1,9,1,1,1", model="lotka").table()
    assert table["outcome"] == ["incomplete"] * 3
    assert ("K of B is missing" in table["note"][0], "r of C is -1" in table["note"][1]) == (1, 1)
    dispersed = pairs("sp,lambda,k,A,B\nA,100,3,1,0.2\nB,80,7,0.3,0.5\n", model="beverton-holt")
    assert "K is not used" in dispersed.assumptions[0]
    assert dispersed.table()["alpha22"] == [0.5]


def test_theta_is_asked_about_and_never_dropped_in_silence():
    file = CASES / "exponent.csv"
    with pytest.raises(Question, match="Is “theta” the exponent") as asked:
        field_data.pairs(file, model="beverton-holt")
    assert "--model hassell" in asked.value.with_flags
    without = field_data.pairs(file, model="beverton-holt", columns={"theta": "ignore"})
    assert without.table()["outcome"] == ["coexistence"]
    assert "θ is not used" in field_data.pairs(file, model="ricker").assumptions[0]
    with pytest.raises(InputError, match="needs each species' θ"):
        pairs(WIDE, model="hassell")
    table = field_data.pairs(file, model="hassell").table()
    assert table["invasion1"] == pytest.approx([50 / (1 + 0.06 * 390) ** 2])
    assert table["invasion2"] == pytest.approx([40 / (1 + 0.05 * (50**0.5 - 1) / 0.1)])
