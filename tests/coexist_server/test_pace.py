"""A crowd slows the frames and puts off work out of view. A page by itself does neither."""

import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest

from coexist_server.pace import LONGEST_PAUSE, Pace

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
