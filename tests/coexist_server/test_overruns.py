"""Work that its estimate lets through, and answers that are work to write."""

import logging
import time
from contextlib import ExitStack
from itertools import count
from urllib.parse import urlencode

import numpy as np
import pytest

from coexist_core import custom, rarity_cost
from coexist_core.analyses import deadline
from coexist_core.custom.machine import runs
from coexist_server import adapter, codec, gate
from coexist_server.routing import Answer
from coexist_server.settings import Settings
from coexist_server.web import create_server

STIFF_SPELLS = {"eq": "dN/dt = r exp(s E1) N (1 + 0.2 E2 - N/K); r = 1; s = 1.5; K = 100"}


@pytest.fixture
def slow_clock(monkeypatch):
    """A second of work goes by between looks at the clock, however fast the real processor is."""
    monkeypatch.setattr(time, "thread_time", count().__next__)


@pytest.mark.usefixtures("slow_clock")
@pytest.mark.parametrize(
    "path",
    [
        "community/richness-curve?d=0.999&gamma=0.1&b_max=0&pools=160",
        "community/richness?d=0.999&arrival=0.01&pools=1&alpha_max=0.02&b_max=0",
        "rarity-cost/extinction-map?runs=20000&seed=4321",
        f"custom/extinction-map?{urlencode(STIFF_SPELLS)}&runs=128&years=5000&x=p_K&y=tau",
    ],
)
def test_a_request_that_outruns_its_estimate_is_stopped(client, path):
    answer = client.get(f"/api/v1/{path}")
    assert answer.status_code == 413
    assert "limit of 10 seconds" in answer.json["error"]
    assert "coexist run" in answer.json["error"]


def test_such_a_refusal_is_not_remembered(client, monkeypatch):
    path = "/_live/community/panels/richness?link=d%3D0.4321%26pools%3D1"
    with monkeypatch.context() as patch:
        patch.setattr(time, "thread_time", lambda real=time.thread_time: 1e6 * real())
        assert "seconds of work" in client.get(path).json["message"]
    assert client.get(path).json["figure"]
    deadline.check_and_pause(1e9)


@pytest.mark.parametrize(
    "path",
    [
        "/api/v1/rarity-cost/regions.csv?size=200",
        "/_live/table/rarity-cost/regions?link=regions_size%3D200",
    ],
)
def test_writing_a_large_answer_takes_a_turn_though_it_is_cached(client, monkeypatch, path):
    with client.get(path) as first:
        assert first.status_code == 200
    monkeypatch.setattr(gate, "PATIENCE", 0.01)
    monkeypatch.setattr(client.application.extensions["engine"].gate, "_jobs", 0)
    assert client.get(path).status_code == 503
    assert client.get("/api/v1/rarity-cost/regions.csv?size=50").status_code == 200


def test_large_answers_that_nobody_has_taken_yet_are_limited(monkeypatch):
    monkeypatch.setattr(adapter, "MOST_SENDING", 7_000_000)
    routes = {"GET /api/large": lambda *_: Answer(bytes(3_000_000), "text/csv")}
    server, _ = create_server(Settings.from_environment(), routes)
    with ExitStack() as unread:
        answers = [unread.enter_context(server.test_client().get("/api/large")) for _ in range(3)]
        assert [answer.status_code for answer in answers] == [200, 200, 503]
    assert server.test_client().get("/api/large").status_code == 200


def test_a_cache_that_cannot_read_its_own_entry_says_so(caplog):
    result = rarity_cost.extinction(rarity_cost.MODEL.scenario(runs=10))
    with caplog.at_level(logging.WARNING):
        assert codec.decode(type(result), codec.encode(result)).p_loss == result.p_loss
        assert codec.decode(type(result), b"damaged") is None
        assert not caplog.text
        assert codec.decode(rarity_cost.regions.result, codec.encode(result)) is None
    assert "cannot read a RarityRegions that it stored" in caplog.text


def test_a_typed_models_kernel_returns_after_a_bounded_number_of_steps(monkeypatch):
    """One cell's runs can take any number of steps, so the clock is read within a cell too."""
    scenario, looks = custom.MODEL.scenario(**STIFF_SPELLS, runs=128, years=5000), []
    expected = custom.extinction(scenario).losses
    monkeypatch.setattr(runs, "CALL_NANOSECONDS", 1e6)
    with deadline.within(1e9, Exception, lambda: looks.append(None)):
        assert np.array_equal(custom.extinction(scenario).losses, expected)
    assert len(looks) > 50
