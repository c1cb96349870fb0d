import json
import socket
import sys
import time

import pytest

from benchmarks.harness import ROOT, fetch, running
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


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in browser is a shell script")
def test_with_no_command_it_serves_and_opens_the_browser(tmp_path):
    browser, opened = tmp_path / "browser", tmp_path / "opened"
    browser.write_text(f'#!/bin/sh\necho "$1" > {opened}\n')
    browser.chmod(0o755)
    command = (sys.executable, "-m", "coexist_cli", "--port", "{port}")
    with running(command, environment={"BROWSER": str(browser)}) as address:
        for _ in range(200):
            if opened.exists() and opened.read_text():
                break
            time.sleep(0.05)
        assert opened.read_text().strip() == f"{address}/"


WAITRESS = (
    "from coexist_cli import serve; serve.run_waitress(serve._load_server(), "
    "serve._listen('127.0.0.1', {port}), 1)"
)


def _docker_command():
    last = (ROOT / "Dockerfile").read_text().strip().splitlines()[-1]
    shell = json.loads(last.removeprefix("CMD "))
    return [
        word.replace("0.0.0.0", "127.0.0.1").replace("exec ", f"exec {sys.executable} -m ")
        for word in shell
    ]


@pytest.mark.parametrize(
    "command",
    [[sys.executable, "app.py"], [sys.executable, "-c", WAITRESS], _docker_command()],
    ids=["app.py", "waitress", "Dockerfile"],
)
def test_the_other_ways_to_serve(command):
    with running(command, environment={"PORT": "{port}"}) as address:
        answer = json.loads(fetch(f"{address}/api/v1/rarity-cost/equilibria?b=0")[0])
    assert answer["outcome"] == "coexistence"
