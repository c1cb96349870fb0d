import io
import json
import sys

import pandas as pd
import pytest

from coexist_cli.main import main

TABLE = "species,seeds,A,B,C\nA,100,1,0.2,NA\nB,51,0.8,1,0\nC,60,0.1,0.1,1\n"
LAMBDA = ("--column", "seeds=lambda")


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
        (("--column", "A=lambda", *LAMBDA), "See --column"),
        ((*LAMBDA, "--sigma", "9"), "sigma must be"),
        (("absent.csv",), "absent.csv cannot be opened"),
    ],
)
def test_bad_input_gets_a_line_and_status_2(run, flags, message):
    status, out, err = run(*flags)
    assert (status, out) == (2, "")
    assert message in err.splitlines()[-1]


def test_the_equation_is_named_and_a_default_is_warned_of(run):
    _, out, err = run(*LAMBDA)
    assert "Equation: Beverton–Holt, offspring = λ/(1 + ΣαN)." in out
    assert "Warning: Nothing says which equation was fitted, so Beverton–Holt" in err
    assert "Warning: There is no germination (g) or seed survival (s)" in err
    _, out, err = run(*LAMBDA, "--model", "ricker", "--json")
    assert {pair["model"] for pair in json.loads(out)["pairs"]} == {"ricker"}
    assert "Nothing says" not in err


def test_a_question_names_the_flag_that_answers_it(run, tmp_path):
    file = tmp_path / "alpha_RK.csv"
    file.write_text("sp,lambda,lambda_se,A,B\nA,5,0.1,-1,-0.2\nB,6,0.1,-0.2,-1\n")
    status, _, err = run(file=file)
    assert (status, "suggests the Ricker equation" in err, "--model" in err) == (2, True, True)
    assert "--negate" in run("--model", "ricker", file=file)[2]
    out = run("--model", "ricker", "--negate", "--uncertain", file=file)[1]
    assert "Sure verdicts (95% of draws agree): 1 of 1. 1 pair: 1 coexistence." in out
    assert "with another draw in each run" in out
