import json
import socket
import sys

import pytest

from benchmarks.harness import fetch, running
from coexist_cli.main import main

LINK = "/?b1=0.3&sigma=0,5&size=5"


@pytest.mark.parametrize(("flags", "ending"), [([], ""), (["--csv"], ".csv")])
def test_run_prints_the_apis_answer(client, capsysbinary, flags, ending):
    assert main(["run", "extinction-map", f"http://localhost:8050{LINK}", *flags]) == 0
    expected = client.get(f"/api/v1/rarity-cost/extinction-map{ending}{LINK[1:]}").data
    assert capsysbinary.readouterr().out.strip() == expected.strip()


def test_run_has_no_work_limit(capsys, monkeypatch):
    monkeypatch.setenv("COEXIST_MAX_STEPS", "1")
    assert main(["run", "extinction", "runs=1&years=120000&sigma=0"]) == 0
    assert json.loads(capsys.readouterr().out)["p_loss"] == 0


def test_a_bare_query_goes_to_the_model_that_has_the_analysis(capsys):
    assert main(["run", "persistence", "lambda1=20"]) == 0
    assert json.loads(capsys.readouterr().out)["median_years"] == 27


@pytest.mark.parametrize(
    ("words", "reason"),
    [(["equilibria", "/?b1=x"], "b1 must be"), (["equilbria", "/"], "Did you mean equilibria?")],
)
def test_bad_input_gets_one_line(capsys, words, reason):
    assert main(["run", *words]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert reason in printed.err


def test_a_taken_port_is_reported(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "is in use. Choose another with --port" in capsys.readouterr().err


WAITRESS = (
    "from coexist_cli import serve; serve.run_waitress(serve._load_server(), "
    "serve._listen('127.0.0.1', {port}), 1)"
)


@pytest.mark.parametrize(
    "command",
    [[sys.executable, "app.py"], [sys.executable, "-c", WAITRESS]],
    ids=["app.py", "waitress"],
)
def test_the_other_ways_to_serve(command):
    with running(command, environment={"PORT": "{port}"}) as address:
        answer = json.loads(fetch(f"{address}/api/v1/rarity-cost/equilibria?b=0")[0])
    assert answer["outcome"] == "coexistence"
