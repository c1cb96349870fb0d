import os
import pickle

import diskcache
import pytest

from coexist_core import MODELS, InputError
from coexist_core.errors import TooMuchWorkError
from coexist_core.files.export import dumps
from coexist_core.rarity_cost import MODEL, extinction_map
from coexist_server import engine as engine_module
from coexist_server.codec import decode, encode
from coexist_server.disk_cache import DiskCache
from coexist_server.job import Job
from coexist_server.progress import Progress
from coexist_server.settings import Settings
from tests.engines import SCENARIO, computes, engine_in

COSTLY = [
    pytest.param(model, analysis, id=f"{model.id}/{analysis.name}")
    for model in MODELS.values()
    for analysis in model.analyses
    if analysis.cost(analysis.inputs(model.scenario())).steps
]


@pytest.mark.parametrize(("model", "analysis"), COSTLY)
def test_whatever_may_be_cached_comes_back_the_same(model, analysis):
    result = analysis.compute(next(iter(analysis.split(analysis.inputs(model.scenario())))))
    assert dumps(decode(analysis.result, encode(result))) == dumps(result)


def test_damaged_bytes_are_a_miss():
    good = encode(extinction_map(SCENARIO))
    flipped = bytearray(good)
    flipped[len(good) // 2] ^= 1
    for bad in (good[:-30], bytes(flipped), b"junk", pickle.dumps([1])):
        assert decode(extinction_map.result, bad) is None


def test_a_result_is_reused_only_by_the_same_engine_version(tmp_path, monkeypatch):
    assert computes(engine_in(tmp_path), monkeypatch)
    assert not computes(engine_in(tmp_path), monkeypatch)
    monkeypatch.setattr(engine_module, "engine_version", lambda: "another")
    assert computes(engine_in(tmp_path), monkeypatch)


def test_the_folder_stays_within_its_bytes_and_keeps_the_newest(tmp_path):
    cache = DiskCache(tmp_path, limit=2_000_000)
    for number in range(300):
        assert cache.set(str(number), os.urandom(5000 + 500 * number))
        assert sum(file.stat().st_size for file in tmp_path.rglob("*")) <= 2_000_000
    assert cache.get("299")
    assert cache.get("0") is None


def test_a_pickled_entry_is_never_loaded(tmp_path):
    with diskcache.Cache(str(tmp_path)) as other:
        other["key"] = {"any": "object"}
    assert DiskCache(tmp_path, limit=10**7).get("key") is None


@pytest.mark.parametrize("broken", ["not-a-folder", "corrupt"])
def test_a_broken_cache_changes_no_answer(tmp_path, monkeypatch, broken):
    (tmp_path / "cache.db").write_bytes(b"not a database" * 500)
    engine = engine_in(tmp_path if broken == "corrupt" else tmp_path / "cache.db")
    assert computes(engine, monkeypatch)


def test_a_size_of_zero_turns_the_cache_off(tmp_path, monkeypatch):
    engine = engine_in(tmp_path, COEXIST_CACHE_MB="0")
    assert computes(engine, monkeypatch)
    assert not list(tmp_path.iterdir())


def test_a_bad_setting_is_named():
    with pytest.raises(InputError, match="COEXIST_CACHE_MB must be a number"):
        Settings.from_environment({"COEXIST_CACHE_MB": "lots"})


def test_steps_go_from_a_draft_to_the_whole(tmp_path):
    scenario, engine, seen = MODEL.scenario(runs=5000), engine_in(tmp_path), []
    for step in range(4):
        progress = Progress(Job(engine), step)
        result = progress(extinction_map, scenario)
        seen.append((len(result.x), result.runs, progress.share))
    assert seen[0] == (15, 128, 0)
    assert seen[1][1] < seen[2][1] < 5000
    assert seen[3] == (41, 5000, 1)
    assert dumps(result) == dumps(extinction_map(scenario))


def test_a_page_may_build_up_what_one_request_may_not_ask_for(tmp_path):
    scenario, engine = MODEL.scenario(runs=5000), engine_in(tmp_path, COEXIST_MAX_STEPS="3e8")
    for at_once in (Job(engine).run, Progress(Job(engine), 3)):
        with pytest.raises(TooMuchWorkError):
            at_once(extinction_map, scenario)
    results = [Progress(Job(engine), step)(extinction_map, scenario) for step in (1, 2, 3)]
    assert results[-1].runs == Job(engine).run(extinction_map, scenario).runs == 5000
    with pytest.raises(TooMuchWorkError, match="for a panel"):
        Progress(Job(engine), 1)(extinction_map, scenario.replace(runs=50_000))
