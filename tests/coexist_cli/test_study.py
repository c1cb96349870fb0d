"""A whole study from the command line, and its figures from Python."""

import json

import pandas as pd
import pytest

import coexist
from coexist import figures
from coexist_cli.main import main
from coexist_core import field_data
from coexist_core.field_data.examples import gause

pytestmark = pytest.mark.filterwarnings("ignore::coexist_core.field_data.ReadingWarning")


@pytest.fixture
def years(tmp_path):
    file = tmp_path / "meadow.csv"
    file.write_bytes(field_data.example().content.replace(b"treatment", b"year"))
    return str(file)


def test_communities_as_json_and_as_text(years, capsys):
    assert (
        main(["communities", years, "--species", "Flax,Grass", "--species", "poppy", "--json"]) == 0
    )
    groups = json.loads(capsys.readouterr().out)["groups"]
    assert groups == field_data.pairs(years, runs=1).communities(["Flax", "Grass", "Poppy"])
    assert (groups[0]["group"], groups[0]["communities"][0]["present"]) == ("wet", [])
    assert main(["communities", years]) == 0
    assert "of 16 sets of three or more can coexist" in capsys.readouterr().out
    assert main(["communities", years, "--species", "Flax"]) == 2


def test_weights_reach_the_verdict(years, capsys):
    assert main(["pairs", years, "--weight", "dry=9", "--json", "--runs", "1"]) == 0
    answer, result = (
        json.loads(capsys.readouterr().out),
        field_data.pairs(years, weights={"dry": 9}, runs=1),
    )
    assert (answer["mechanisms"], answer["contrasts"]) == (result.mechanisms, result.contrasts)
    assert answer["mechanisms"] != field_data.pairs(years, runs=1).mechanisms
    assert main(["pairs", years, "--weight", "dry"]) == 2


def test_out_writes_every_table_and_figure_of_a_fit(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "find_spec", lambda name: None)
    for source in field_data.example_study():
        (tmp_path / source.name).write_bytes(source.content)
    files, out = list(map(str, tmp_path.iterdir())), tmp_path / "out"
    assert main(["fit", *files, "--draws", "50", "--runs", "1", "--out", str(out)]) == 0
    rows = {file.stem: len(pd.read_csv(file)) for file in out.glob("*.csv")}
    assert [rows[name] for name in ("pairs", "contrasts", "mechanisms")] == [48, 18, 24]
    kinds = {"-".join(file.stem.split("-")[:2]) for file in (out / "figures").glob("*.html")}
    assert kinds == {
        *("pair-plane", "pair-matrix", "pair-contrasts", "year-mechanisms"),
        *("set-graph", "set-triangle", "fit-curves"),
    }
    methods = (out / "methods.txt").read_text(encoding="utf-8")
    assert all(name in methods for name in ("Godoy", "Bowler", "Ellner", "Hofbauer", "Saavedra"))


def test_a_figure_of_a_study_by_name(years):
    result = field_data.pairs(years, runs=1)
    plane = coexist.figure(result, "pair-plane")
    drawn = sorted(x for trace in plane.data if trace.customdata is not None for x in trace.x)
    assert drawn == pytest.approx(sorted(result.table()["rho"][10:]))
    with pytest.raises(coexist.InputError, match="plot"):
        coexist.figure(result, "phase-plane")


def test_counts_over_time(tmp_path, capsys):
    file, typed = tmp_path / "gause.csv", tmp_path / "model.txt"
    file.write_bytes(gause().content)
    typed.write_text("dA/dt = r A (1 - (A + a C)/K)\r\ndC/dt = s C (1 - (C + b A)/L)", "utf-16")
    command = ["fit", str(file), "--draws", "50"]
    assert main([*command, "--json", "--out", str(tmp_path / "out")]) == 0
    answer = json.loads(capsys.readouterr().out)
    first = answer["estimates"][0]
    assert (first["focal"], first["group"], round(first["K"], 1)) == ("P. aurelia", None, 498.3)
    assert first["alpha"] == pytest.approx({"P. aurelia": 1, "P. caudatum": 2.2876}, rel=1e-3)
    assert answer["pairs"][0]["outcome"] == "species1-wins"
    assert {"draws.csv", "pairs.csv"} < {each.name for each in (tmp_path / "out").iterdir()}
    own = ["--equations", str(typed), "--variable", "P. aurelia=C", "--fix", "L=498.3"]
    assert main([*command, *own]) == 0
    assert "only P. aurelia persists, with a chance of" in capsys.readouterr().out
    assert main([*command, "--fix", "K1"]) == 2
