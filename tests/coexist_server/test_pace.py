"""A crowd slows the frames, and makes other work wait. A page by itself does neither."""

import os
import sys
import time
from contextlib import ExitStack, contextmanager
from threading import get_ident
from types import SimpleNamespace

import pytest
from werkzeug.test import Client
from werkzeug.wrappers import Response

from coexist_server.pace import LONGEST_PAUSE, Pace
from coexist_server.priority import frames_first
from coexist_server.web import create_server
from tests.engines import engine_in

PANELS = "/_live/rarity-cost/panels"


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=time.monotonic(), monotonic=lambda: clock.now)
    monkeypatch.setattr("coexist_server.pace.time", clock)
    return clock


@pytest.fixture
def pace(client, clock, monkeypatch):
    monkeypatch.setattr(client.application.extensions["engine"], "pace", Pace())
    return client.application.extensions["engine"].pace


@contextmanager
def under_way(pace, count):
    with ExitStack() as crowd:
        for _ in range(count):
            crowd.enter_context(pace.request())
        yield


def test_the_longer_the_queue_the_longer_the_pause_that_pages_are_told(client, clock, pace):
    told = []
    for count in range(8):
        with under_way(pace, count):
            clock.now += 5
            told.append(int(client.get(f"{PANELS}/equations").headers["X-Pace"]))
    assert told == sorted(told)
    assert told[:3] == [0, 0, 0]
    assert 0 < told[3] < told[-1] == 1000 * LONGEST_PAUSE


def test_a_page_that_keeps_the_server_busy_is_not_taken_for_a_crowd(clock, pace):
    for _ in range(20):
        # A drag with a frame always waiting, and then four final pictures at once.
        for count, seconds in ((2, 2), (4, 0.05), (1, 0.3), (0, 0.5)):
            with under_way(pace, count):
                clock.now += seconds
            assert pace.pause == 0


def test_a_class_is_slowed_at_once_and_stays_so_through_a_lull(clock, pace):
    with under_way(pace, 15):
        clock.now += 0.3
    assert pace.pause == LONGEST_PAUSE
    clock.now += 1
    assert pace.pause > 0.9 * LONGEST_PAUSE
    clock.now += 3
    assert pace.pause == 0


def test_work_out_of_view_waits_for_any_other_request_and_for_a_crowd_to_go(client, clock, pace):
    def statuses():
        asked = (f"{PANELS}/regions?link=b2%3D0.321{idle}" for idle in ("&idle=1", ""))
        return [client.get(path).status_code for path in asked]

    with under_way(pace, 1):
        assert statuses() == [202, 200]
    assert statuses() == [200, 200]
    with under_way(pace, 12):
        clock.now += 2
    assert statuses() == [202, 200]
    clock.now += 10
    assert statuses() == [200, 200]


def test_a_slow_frame_sets_the_pace_of_a_page_by_itself(client, pace, monkeypatch):
    assert client.get(f"{PANELS}/regions?link=b2%3D0.3217").headers["X-Pace"] == "0"
    monkeypatch.setattr(time, "thread_time", lambda real=time.thread_time: 1e4 * real())
    assert client.get("/_live/rarity-cost/state").headers["X-Pace"] == f"{1000 * LONGEST_PAUSE:.0f}"


@pytest.mark.skipif(sys.platform != "linux", reason="only there has a thread its own priority")
@pytest.mark.parametrize(
    ("path", "can_wait"),
    [
        (f"{PANELS}/regions?link=&step=1", True),
        (f"{PANELS}/regions?link=step%3D0%26/state?", True),
        ("/api/v1/rarity-cost/regions", True),
        ("/_live/data/read", True),
        (f"{PANELS}/regions?link=&step=0&v=1", False),
        ("/_live/rarity-cost/state", False),
        ("/_live/rarity-cost/state?link=&rest=1", False),
        ("/healthz", False),
        ("/?next=/api/", False),
    ],
)
def test_in_a_crowd_and_only_then_what_can_wait_has_the_lowest_priority(
    path, can_wait, clock, monkeypatch
):
    def tell_priority(*request):
        return Response(str(os.nice(0)))(*request)

    monkeypatch.setattr("coexist_server.priority.time", clock)
    usual, pace = os.nice(0), Pace()
    client = Client(frames_first(tell_priority, pace))
    # One page on a slow machine; a crowd; a lull in it; and after it.
    for others, seconds, is_crowd in ((5, 60, False), (7, 0, True), (0, 5, True), (0, 6, False)):
        with under_way(pace, others):
            clock.now += seconds
            assert int(client.get(path).text) == (19 if can_wait and is_crowd else usual)


def test_in_a_crowd_a_result_is_made_in_the_background_and_is_the_same(tmp_path, monkeypatch):
    server, engine = create_server(engine_in(tmp_path).settings)
    client, threads, pieces = server.test_client(), [], engine.pieces
    monkeypatch.setattr(engine, "pieces", lambda *a: threads.append(get_ident()) or pieces(*a))
    alone = client.get("/api/v1/rarity-cost/extinction").json
    with under_way(engine.pace, 12):
        assert client.get("/api/v1/rarity-cost/extinction").json == alone
    assert [thread == get_ident() for thread in threads] == [True, False]
