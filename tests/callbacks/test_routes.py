"""What the pages ask for is answered with no server, Flask, socket or thread."""

import base64
import dataclasses
import json
import socket
import threading
from concurrent.futures import Future

import pytest

from callbacks.routes import ROUTES
from coexist_core import field_data
from coexist_core.errors import TooMuchWorkError
from coexist_core.rarity_cost import MODEL, extinction_map
from coexist_server.cache import NoCache
from coexist_server.engine import Engine, fingerprint
from coexist_server.job import Job
from coexist_server.routing import Request, respond
from coexist_server.settings import Settings

FILE = {"name": "a.csv", "content": base64.b64encode(field_data.example().content).decode()}
UPLOAD = json.dumps({"files": [FILE], "choices": {"model": "beverton-holt"}}).encode()


@pytest.fixture
def engine():
    return Engine(Settings.from_environment({}), NoCache())


def ask(engine, request):
    with Job(engine) as job:
        return respond(ROUTES, request, job)


@pytest.mark.parametrize(
    "asked",
    [
        Request("/_live/rarity-cost/state", "link=b1%3D0.3&draw=verdict:&draw=regions:"),
        Request("/_live/rarity-cost/panels/extinction-map", "link=b1%3D0.3"),
        Request("/_live/mortality/panels/phase-plane", "idle=1"),
        Request("/_live/table/rarity-cost/regions", "link=regions_size%3D200&page=2"),
        Request("/_live/lessons/noise/source"),
        Request("/_live/qr", "text=anything"),
        Request("/_live/data/read", method="POST", body=UPLOAD),
        Request("/api/v1/rarity-cost/equilibria.R", site="http://localhost"),
    ],
    ids=lambda asked: asked.path,
)
def test_a_plain_call_gives_what_the_server_gives(client, engine, monkeypatch, asked):
    served = client.open(f"{asked.path}?{asked.query}", method=asked.method, data=asked.body)
    monkeypatch.setattr(threading.Thread, "start", None)
    monkeypatch.setattr(socket, "socket", None)
    answer = ask(engine, asked)
    body = answer.body.encode() if isinstance(answer.body, str) else answer.body
    assert (answer.status, answer.content_type) == (200, served.mimetype)
    assert body == served.data


@pytest.mark.parametrize(
    ("asked", "status"),
    [
        (Request("/_live/rarity-cost/panels/regions", "link=b1%3Dx"), 400),
        (Request("/_live/data/read", method="POST", body=b"["), 400),
        (Request("/_live/data/read"), 404),
        (Request("/api/v1/rarity-cost/extinction", "runs=1e12"), 413),
    ],
)
def test_a_refusal_is_an_answer_too(engine, asked, status):
    answer = ask(engine, asked)
    assert (answer.status, answer.headers["Cache-Control"]) == (status, "no-store")
    assert json.loads(answer.body)["error"]


def test_a_job_keeps_its_turn_for_a_large_result_to_its_end_even_if_it_fails(engine):
    large = dataclasses.replace(MODEL.analysis("regions"), compute=lambda _: 1 / 0)
    with Job(engine) as job:
        with pytest.raises(ZeroDivisionError):
            job.run(large, MODEL.scenario(regions_size=200))
        assert (engine.threads.taken, len(engine.gate._running)) == (1, 1)
    assert (engine.threads.taken, len(engine.gate._running)) == (0, 0)


def test_a_job_that_shares_work_which_ran_out_of_time_has_timed_out_too(engine):
    (piece,) = extinction_map.split(extinction_map.inputs(MODEL.scenario(map_size=21)))
    first, job = Future(), Job(engine)
    first.set_exception(TooMuchWorkError())
    engine.under_way._under_way[fingerprint(extinction_map.name, piece)] = first
    with pytest.raises(TooMuchWorkError):
        job.piece(extinction_map, piece)
    assert job.timed_out
