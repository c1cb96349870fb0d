import csv
import dataclasses
import re

import pytest

from benchmarks.harness import LAPTOP, chromium
from coexist_cli.main import main
from coexist_core.analyses.exhibits import scorecard
from coexist_core.papers import PAPERS
from coexist_core.self_limitation import experiment
from coexist_server.job import Job
from tests.browser.profiles import FLAGS


def test_every_model_figure_and_table_is_there():
    expected = {
        "schreiber": [f"figure-{n}" for n in (*range(1, 7), "s3-1")],
        "yenni": ["figure-1", "figure-2", "figure-3", "table-1"],
        "aubier": [f"figure-{n}" for n in (3, 4, 5, 6, "4-6-supplements", 7, "7-supplements")],
    }
    assert {
        name: [exhibit.id for exhibit in paper.exhibits] for name, paper in PAPERS.items()
    } == expected


@pytest.fixture
def experiment_at_hand(client):
    """Yenni's whole grid is among the presets, whose pieces scripts/test has computed already."""
    engine, compute = client.application.extensions["engine"], experiment.compute
    original = dataclasses.replace(experiment)
    # An analysis is frozen, and the papers hold this very one.
    object.__setattr__(experiment, "compute", lambda piece: Job(engine).piece(original, piece))
    yield
    object.__setattr__(experiment, "compute", compute)


@pytest.mark.usefixtures("experiment_at_hand")
def test_the_quick_report_agrees_and_opens_with_no_network(tmp_path):
    assert main(["reproduce", "--quick", "--out", str(tmp_path)]) == 0
    exhibits = [exhibit for paper in PAPERS.values() for exhibit in paper.exhibits]
    with (tmp_path / "checks.csv").open(encoding="utf-8") as file:
        assert [row["passes"] for row in csv.DictReader(file)] == ["TRUE"] * sum(
            len(e.checks) for e in exhibits
        )
    with chromium(*FLAGS) as browser:
        page, asked = browser.new_page(viewport=LAPTOP), []
        page.on(
            "request", lambda request: request.url.startswith("data:") or asked.append(request.url)
        )
        page.on("pageerror", asked.append)
        page.goto((tmp_path / "report.html").as_uri())
        assert page.locator(".js-plotly-plot").count() == sum(len(e.parts) for e in exhibits) - 1
        files = page.get_by_text(re.compile(r"^CSV( \d+)?$")).evaluate_all(
            "links => links.map(a => a.getAttribute('href'))"
        )
    assert len(asked) == 1
    assert {*files, "checks.csv"} == {file.name for file in tmp_path.glob("*.csv")}


def test_a_value_that_is_off_fails_the_command_and_is_named(tmp_path, monkeypatch, capsys):
    figure = PAPERS["schreiber"].exhibits[0]
    wrong = dataclasses.replace(figure, checks=(dataclasses.replace(figure.checks[0], theirs=4),))
    monkeypatch.setitem(
        PAPERS, "schreiber", dataclasses.replace(PAPERS["schreiber"], exhibits=(wrong,))
    )
    assert main(["reproduce", "Schreiber", "--out", str(tmp_path)]) == 1
    assert "Stable points in B: ours 3, theirs 4" in capsys.readouterr().err
    assert "Does not agree" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_mistyped_paper(tmp_path, capsys):
    assert main(["reproduce", "yeni", "--out", str(tmp_path)]) == 2
    assert "Did you mean yenni?" in capsys.readouterr().err


def test_every_figure_has_a_check_and_the_weak_ones_are_counted_apart():
    exhibits = {(p.id, e.id): e for p in PAPERS.values() for e in p.exhibits}
    kinds = {name: [check.kind for check in e.checks] for name, e in exhibits.items()}
    # That figure has no published parameters.
    assert [n for n, k in kinds.items() if not {"value", "statement"} & set(k)] == [
        ("yenni", "figure-1")
    ]
    checks = [check for e in exhibits.values() for check in e.checks]
    card = scorecard([(check, check.theirs) for check in checks])
    assert "; 3 of 3 checks of a sign alone; 6 of 6 values for which we chose" in card
    assert "; 0 of 23 statements" in card
