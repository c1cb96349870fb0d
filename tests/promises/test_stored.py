"""What users stored with a release opens whole. Their answers are in browser/test_lessons.py."""

import csv
import json
import shutil

import pytest

from coexist_cli.main import main
from coexist_core import __version__, version
from coexist_core.lessons.shelf import read_folder
from tests.promises import surface
from tests.promises.releases import RELEASES, each_in, label, recorded

every_sweep = pytest.mark.parametrize(
    ("release", "name"), each_in("sweeps/commands.json"), ids=label
)


class Sweep:
    """A copy of one that a release left behind."""

    def __init__(self, folder, release, name, state):
        self.words = recorded(release, "sweeps/commands.json")[name]
        for source in (release / "sweeps").glob(f"{name}-{state}.csv*"):
            shutil.copy(source, folder)
        self.out = folder / f"{name}-{state}.csv"
        self.record = folder / f"{self.out.name}.sweep.json"

    def run(self, out=None):
        return main(["sweep", *self.words, "--out", str(out or self.out), "--workers", "1"])

    def edit_record(self, change):
        record = json.loads(self.record.read_bytes())
        change(record)
        self.record.write_text(json.dumps(record))


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@every_sweep
def test_a_finished_sweep_is_left_as_it_is(tmp_path, release, name):
    sweep = Sweep(tmp_path, release, name, "finished")
    before = sweep.out.read_bytes(), sweep.record.read_bytes()
    assert sweep.run() == 0
    assert (sweep.out.read_bytes(), sweep.record.read_bytes()) == before


@every_sweep
def test_a_half_done_sweep_resumes_with_its_own_columns(tmp_path, capsys, release, name):
    sweep = Sweep(tmp_path, release, name, "half")
    record = json.loads(sweep.record.read_bytes())
    done, about = sweep.out.read_bytes()[: record["bytes"]], record["sweep"]
    assert sweep.run() == 0
    assert ("corrected" in capsys.readouterr().err) == version.is_corrected_since(
        release.name, about["model"], about["analysis"]
    )
    assert sweep.out.read_bytes().startswith(done)
    assert sweep.run(tmp_path / "new.csv") == 0
    old = done.count(b"\n") - 1
    today = [{name: row[name] for name in about["header"]} for row in rows(tmp_path / "new.csv")]
    assert rows(sweep.out)[old:] == today[old:] != []


def test_the_columns_are_the_records_in_its_own_order(tmp_path):
    sweep = Sweep(tmp_path, RELEASES[0], "equilibria", "half")
    header = ["b1", "n1", "n2", "result_n1", "problem"]
    sweep.edit_record(lambda r: r.update(cells=0, bytes=0, crc32=0))
    sweep.edit_record(lambda r: r["sweep"].update(header=header))
    assert sweep.run() == sweep.run(tmp_path / "new.csv") == 0
    assert list(rows(sweep.out)[0]) == header
    assert rows(sweep.out) == [{n: row[n] for n in header} for row in rows(tmp_path / "new.csv")]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda record: record["sweep"]["header"].insert(1, "unheard_of"), "unheard_of"),
        (lambda record: record["sweep"].update(header=None), "is damaged"),
        (lambda record: record["sweep"]["header"].reverse(), "column"),
        (lambda record: record.update(sweep=[]), "is damaged"),
        (lambda record: record.update(version="soon"), "is damaged"),
        (lambda record: record.update(resumed=[3]), "is damaged"),
    ],
)
def test_a_record_that_cannot_be_followed_changes_nothing(tmp_path, capsys, change, words):
    sweep = Sweep(tmp_path, RELEASES[0], "extinction", "half")
    sweep.edit_record(change)
    before = sweep.out.read_bytes(), sweep.record.read_bytes()
    assert sweep.run() == 2
    assert words in capsys.readouterr().err
    assert (sweep.out.read_bytes(), sweep.record.read_bytes()) == before


def test_a_mixture_is_named_each_time_and_is_in_the_record(tmp_path, capsys):
    sweep = Sweep(tmp_path, RELEASES[0], "tipping-point", "half")
    for _ in range(2):
        assert sweep.run() == 0
        assert "the first 1 of the 2 cells" in capsys.readouterr().err
    record = json.loads(sweep.record.read_bytes())
    assert record["resumed"] == [{"version": __version__, "cells": 1}]
    assert (record["format"], record["version"]) == (1, "0.1.0")


def test_a_finished_sweep_of_results_since_corrected_says_so(tmp_path, capsys):
    assert Sweep(tmp_path, RELEASES[0], "tipping-point", "finished").run() == 0
    assert "all 2 cells" in capsys.readouterr().err.splitlines()[0]


def test_a_sweep_with_no_cell_done_has_nothing_to_mix(tmp_path, capsys):
    sweep = Sweep(tmp_path, RELEASES[0], "tipping-point", "half")
    sweep.edit_record(lambda record: record.update(cells=0, bytes=0, crc32=0))
    assert sweep.run() == sweep.run() == 0
    assert "corrected" not in capsys.readouterr().err


def test_a_sweep_from_a_later_release_says_that_it_cannot_tell(tmp_path, capsys):
    sweep = Sweep(tmp_path, RELEASES[0], "extinction", "half")
    sweep.edit_record(lambda record: record.update(version="10.0.0"))
    assert sweep.run() == 0
    assert "newer" in capsys.readouterr().err


@pytest.mark.parametrize(("release", "name"), each_in("lessons.json"), ids=label)
def test_a_lesson_file_reads_as_it_did(release, name):
    shelf = read_folder(release / "lessons")
    assert shelf.faults == []
    assert surface.lesson_outline(shelf.lessons[name]) == recorded(release, "lessons.json")[name]


@pytest.mark.parametrize("release", RELEASES, ids=label)
def test_the_engine_still_agrees_with_those_lessons(release):
    assert main(["lessons", str(release / "lessons")]) == 0
