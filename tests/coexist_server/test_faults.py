"""A cache folder that is damaged, deleted, full or read-only changes no answer."""

import os
import shutil
import subprocess
import sys

import pytest

from benchmarks.harness import ROOT
from callbacks.presets import Presets
from coexist_core.rarity_cost import extinction_map
from coexist_server import safe_cache, shelf
from coexist_server.codec import decode, encode
from coexist_server.shelf import Shelf
from layouts.catalogue import PAGES
from tests.engines import SCENARIO, computes, engine_in


@pytest.fixture(autouse=True)
def no_rest(monkeypatch):
    monkeypatch.setattr(safe_cache, "REST", 0)


def test_no_changed_byte_and_no_other_key_gets_past_the_checksum():
    good = encode(extinction_map(SCENARIO, size=3), "key")
    assert decode(extinction_map.result, good, "key")
    assert decode(extinction_map.result, good, "other key") is None
    for place in range(len(good)):
        bad = good[:place] + bytes([good[place] ^ 1]) + good[place + 1 :]
        assert decode(extinction_map.result, bad, "key") is None


def _overwrite(folder, keep):
    for file in folder.iterdir():
        size = file.stat().st_size
        with file.open("r+b") as opened:
            opened.seek(min(keep, size))
            opened.write(b"\x07" * (size - keep))


@pytest.mark.parametrize(
    "harm",
    [lambda folder: _overwrite(folder, 0), lambda folder: _overwrite(folder, 4096), shutil.rmtree],
    ids=["not a database", "damaged pages", "deleted"],
)
def test_a_harmed_cache_is_started_afresh(tmp_path, monkeypatch, harm):
    before = engine_in(tmp_path / "cache")
    assert computes(before, monkeypatch)
    before.cache.cache._store().close()
    harm(tmp_path / "cache")
    for engine in (before, engine_in(tmp_path / "cache")):
        computes(engine, monkeypatch)
        assert not computes(engine, monkeypatch)


def test_a_store_that_has_failed_is_left_alone_for_a_while(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(safe_cache, "REST", 600)
    (tmp_path / "cache").touch()
    engine = engine_in(tmp_path / "cache")
    assert computes(engine, monkeypatch)
    (tmp_path / "cache").unlink()
    assert computes(engine, monkeypatch)
    assert not (tmp_path / "cache").exists()
    assert caplog.text.count("Results are computed afresh") == 1


ON_A_SMALL_DISK = """
import pathlib, subprocess, sys
import pytest
from coexist_server import safe_cache
from tests.engines import computes, engine_in

def mount(*words):
    subprocess.run(["mount", *words, disk], check=True)

disk, patch, safe_cache.REST = pathlib.Path(sys.argv[1]), pytest.MonkeyPatch(), 0
mount("-t", "tmpfs", "-o", "size=1m", "small")
engines = {name: engine_in(disk / name) for name in ("opened", "unopened", "read-only")}
engines["opened"].cache.has("anything")
with pytest.raises(OSError, match="No space left"):
    (disk / "filler").write_bytes(bytes(2_000_000))
for name in ("opened", "unopened"):
    assert [computes(engines[name], patch) for _ in range(2)] == [True, True], name
(disk / "filler").unlink()
for name in ("opened", "unopened"):
    assert [computes(engines[name], patch) for _ in range(2)] == [True, False], name
mount("--bind", disk)
mount("-o", "remount,bind,ro")
assert [computes(engines["read-only"], patch) for _ in range(2)] == [True, True]
for _ in range(2):
    computes(engine_in(disk / "opened"), patch)
"""


def test_a_disk_that_is_really_full_and_then_really_read_only(tmp_path):
    private = ["unshare", "--mount", *(["--map-root-user"] if os.geteuid() else [])]
    trial = [*private, "mount", "-t", "tmpfs", "small", tmp_path]
    if not shutil.which("unshare") or subprocess.run(trial, capture_output=True).returncode:
        pytest.skip("this user cannot mount a small disk of its own")
    command = [*private, sys.executable, "-c", ON_A_SMALL_DISK, tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "disk is full" in done.stderr
    assert "answers again" in done.stderr


def test_the_shelf_serves_only_whole_results_of_this_version(tmp_path, monkeypatch):
    engine = engine_in(tmp_path / "cache", COEXIST_CACHE_MB="0")
    engine.shelf = Shelf(tmp_path / "shelf")
    (piece,) = extinction_map.split(extinction_map.inputs(SCENARIO))
    Presets(PAGES, engine).shelve(extinction_map, piece)
    assert not computes(engine, monkeypatch)
    (file,) = (tmp_path / "shelf").glob("*/*")
    file.write_bytes(file.read_bytes()[:-1])
    assert computes(engine, monkeypatch)
    monkeypatch.setattr(shelf, "engine_version", lambda: "another")
    Shelf(tmp_path / "shelf").clear_other_versions()
    assert not list((tmp_path / "shelf").iterdir())


def test_presets_that_cannot_be_kept_stop_nothing(tmp_path, caplog):
    (tmp_path / "file").touch()
    engine = engine_in(tmp_path / "cache")
    engine.shelf = Shelf(tmp_path / "file" / "shelf")
    Presets(PAGES, engine).fill()
    assert "cannot be kept" in caplog.text
