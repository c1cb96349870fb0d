"""An engine of its own, for the tests of the cache and the queue."""

from flask import Flask

from coexist_core.files.export import dumps
from coexist_core.rarity_cost import MODEL, extinction_map
from coexist_server import job as job_module
from coexist_server.codec import encode
from coexist_server.job import Job
from coexist_server.settings import Settings
from coexist_server.web import create_engine

SCENARIO = MODEL.scenario(map_size=21)


def engine_in(folder, **variables):
    cold = {"COEXIST_CACHE_DIR": str(folder), "COEXIST_WARM_PRESETS": "0"}
    settings = Settings.from_environment(cold | variables)
    return create_engine(Flask(__name__), settings)


def computes(engine, monkeypatch):
    """Run the map, check it, and say whether it had to be computed."""
    stored = []
    monkeypatch.setattr(job_module, "encode", lambda *given: stored.append(1) or encode(*given))
    assert dumps(Job(engine).run(extinction_map, SCENARIO)) == dumps(extinction_map(SCENARIO))
    return bool(stored)
