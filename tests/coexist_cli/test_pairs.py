import io
import json
import sys

import pandas as pd
import pytest

from coexist_cli.main import main
from coexist_core.field_data.families import FAMILIES

TABLE = "species,seeds,A,B,C\nA,100,1,0.2,NA\nB,51,0.8,1,0\nC,60,0.1,0.1,1\n"
LAMBDA = ("--column", "seeds=lambda", "--model", "beverton-holt")


@pytest.fixture
def run(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(TABLE)

    def pairs(*flags, file=tmp_path / "a.csv"):
        return main(["pairs", str(file), *flags]), *capsys.readouterr()

    return pairs


def test_json_keeps_the_contract_and_the_reading_goes_to_standard_error(run):
    status, out, err = run(*LAMBDA, "--json")
    keys = ("species1", "species2", "group", "rho", "fitness_ratio", "outcome")
    assert status == 0
    assert [[pair[key] for key in keys] for pair in json.loads(out)["pairs"]] == [
        ["A", "B", None, pytest.approx(0.4), pytest.approx(50 / 99 / 2), "species1-wins"],
        ["A", "C", None, None, None, "incomplete"],
        ["B", "C", None, 0, None, "coexistence"],
    ]
    assert "lambda = seeds" in err
    assert "is the effect of A on B" in err


def test_swap_conditions_and_csv(run):
    table = pd.read_csv(io.StringIO(run(*LAMBDA, "--swap", "--csv", "--b", "0,5", "--r", "-1")[1]))
    assert table.fitness_ratio[0] == pytest.approx(50 / 99 * 2)
    assert (table.b[2], table.r[2], table.stable_at_b[2]) == (0.5, -1, False)
    assert table.p_loss[2] > 0.9


def test_standard_input_as_text(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TABLE.encode("utf-16"))))
    assert "3 pairs: 1 coexistence, 1 species1-wins, 1 incomplete." in run(*LAMBDA, file="-")[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((), "no fecundity"),
        (("--column", "seeds"), "NAME=ROLE"),
        (("--column", "A=lambda", *LAMBDA), "--column seeds=lambda --column A=ignore"),
        ((*LAMBDA, "--sigma", "9"), "sigma must be"),
        (("absent.csv",), "absent.csv cannot be opened"),
    ],
)
def test_bad_input_gets_a_line_and_status_2(run, flags, message):
    status, out, err = run(*flags)
    assert (status, out) == (2, "")
    assert message in err.partition("coexist: ")[2]


def test_the_equation_is_named(run):
    _, out, err = run(*LAMBDA)
    assert "Equation: Beverton–Holt, offspring = λ/(1 + ΣαN)." in out
    assert "Warning: There is no germination (g) or seed survival (s)" in err
    out = run(*LAMBDA, "--model", "ricker", "--json")[1]
    assert {pair["model"] for pair in json.loads(out)["pairs"]} == {"ricker"}


def test_the_risk_is_printed_only_as_a_what_if(run):
    out = run(*LAMBDA)[1]
    assert ("p_loss" in out, "largest_b" in out, "choose --b or --sigma" in out) == (
        False,
        True,
        True,
    )
    for flags in (("--b", "0"), ("--sigma", "0.5")):
        out = run(*LAMBDA, *flags)[1]
        assert ("p_loss" in out.splitlines()[0], "What if b = 0, sigma" in out) == (True, True)
    assert json.loads(run(*LAMBDA, "--json")[1])["conditions"]["b"] == 0


def test_a_question_names_the_flag_that_answers_it(run, tmp_path):
    file = tmp_path / "alpha_RK.csv"
    file.write_text("sp,lambda,lambda_se,A,B\nA,5,0.1,-1,-0.2\nB,6,0.1,-0.2,-1\n")
    status, out, err = run(file=file)
    assert (status, out) == (2, "")
    assert "Which equation was fitted? Say which with --model:" in err
    assert all(f"{each.id}: {each.equation}" in err for each in FAMILIES)
    assert "--negate" in run("--model", "ricker", file=file)[2]
    out = run("--model", "ricker", "--negate", "--uncertain", file=file)[1]
    assert "Sure verdicts (at least 95% of the draws agree): 1 of 1. 1 pair: 1 coexistence." in out
    assert "with another draw in each run" in out
