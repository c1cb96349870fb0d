"""What users stored with a release opens whole. Their answers are in browser/test_lessons.py."""

import csv
import json
import shutil
from urllib.parse import parse_qs

import pytest

from coexist_core import __version__, from_link, to_link, version
from tests.promises import surface
from tests.promises.breaks import moved_defaults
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
        return surface.coexist("sweep", *self.words, "--out", out or self.out, "--workers", 1)

    def edit_record(self, change):
        record = json.loads(self.record.read_bytes())
        change(record)
        self.record.write_text(json.dumps(record))


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def near(values):
    return {n: pytest.approx(v, rel=1e-5) if type(v) is float else v for n, v in values.items()}


def usual_parameters(release):
    """By page, what that release took for each parameter that a link left out."""
    facts, usual = recorded(release, "surface.json")["links"], {}
    models = dict(fact.split(" is ") for fact in facts if " is " in fact)
    analyses = recorded(release, "analyses.json").items()
    for page, name, value in filter(None, map(surface.read_default, facts)):
        own = (each["keys"] for address, each in analyses if address.startswith(f"{models[page]}/"))
        if any(f" .parameters .{name}" in keys.split("|") for keys in own):
            usual.setdefault(page, {})[name] = value
    return usual


@pytest.mark.parametrize("release", RELEASES, ids=label)
def test_a_link_means_what_it_meant(release):
    """The record has what each link changes from its own release's defaults."""
    usual = usual_parameters(release)
    for link, changes in recorded(release, "links.json").items():
        page, _, query = link.partition("?")
        free = moved_defaults(page).keys() - parse_qs(query, keep_blank_values=True).keys()
        meant = {n: v for n, v in usual[page].items() if n not in free} | json.loads(changes)
        scenario = from_link(link)
        assert {n: v for n, v in meant.items() if not surface.has_value(scenario, n, v)} == {}, link


@pytest.mark.parametrize(
    ("release", "link"),
    [
        pytest.param(release, link, id=f"{release.name}-{number}")
        for number, (release, link) in enumerate(each_in("typed.json"))
    ],
)
def test_typed_equations_mean_what_they_meant(release, link):
    """No correction excuses these: each text was read rightly."""
    meant = json.loads(recorded(release, "typed.json")[link])
    now = surface.typed_meaning(link)
    if "p_loss" in meant:
        assert now.pop("p_loss") == pytest.approx(meant.pop("p_loss"), abs=0.011), link
    assert now == near(meant), link


@pytest.mark.parametrize("file", ["estimates.csv", "draws.csv"])
@pytest.mark.parametrize(("release", "name"), each_in("fits/verdicts.json"), ids=label)
def test_a_fits_tables_give_its_verdicts(release, name, file):
    then = recorded(release, "fits/verdicts.json")[name]
    now = surface.verdicts("pairs", release / "fits" / name / file)
    assert now.keys() == then.keys()
    for pair, verdict in then.items():
        meant = {n: v for n, v in verdict.items() if file == "draws.csv" or not n.startswith("p_")}
        assert {n: now[pair][n] for n in meant} == near(meant)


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
    then = recorded(release, "lessons.json")[name]
    for setup in filter(None, (step["setup"] for step in then)):
        setup[0] = to_link(from_link(setup[0]))  # The same scenario, however it is now written.
    assert surface.lesson_outlines(release / "lessons")[name] == then


@pytest.mark.parametrize("release", RELEASES, ids=label)
def test_the_engine_still_agrees_with_those_lessons(release):
    assert surface.coexist("lessons", release / "lessons") == 0
