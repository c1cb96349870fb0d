"""Frames take turns, other work stands aside for them, and nothing waits for ever."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.harness import wait_until
from coexist_core.analyses import deadline
from coexist_core.rarity_cost import MODEL, extinction_map
from coexist_server import lane as lane_module
from coexist_server.lane import Lane


@pytest.fixture
def patient(monkeypatch):
    monkeypatch.setattr(lane_module, "LONGEST_WAIT", 60)


def frame(lane, work):
    with lane.frame():
        lane.stand_aside()
        return work()


@pytest.mark.usefixtures("patient")
def test_frames_go_in_order_and_before_work_that_came_earlier():
    lane, order, arrived = Lane(), [], threading.Event()
    with ThreadPoolExecutor(6) as pool, lane.frame():
        pool.submit(lambda: (arrived.set(), lane.stand_aside(), order.append("other")))
        arrived.wait(30)
        for number in range(5):
            pool.submit(frame, lane, lambda number=number: order.append(number))
            wait_until(lambda number=number: len(lane.frames) == number + 2, "it is waiting")
        assert order == []
    assert order == [0, 1, 2, 3, 4, "other"]


@pytest.mark.usefixtures("patient")
def test_a_frame_that_fails_holds_nothing_up():
    lane = Lane()
    with pytest.raises(ZeroDivisionError):
        frame(lane, lambda: 1 / 0)
    assert (lane.frames, frame(lane, lambda: "next")) == ([], "next")


def test_a_frame_that_never_ends_only_delays_the_others():
    lane = Lane()
    with ThreadPoolExecutor(2) as pool, lane.frame():
        others = pool.submit(frame, lane, lambda: "frame"), pool.submit(lane.stand_aside)
        assert [each.result(30) for each in others] == ["frame", None]
        assert lane.frames == []


def test_the_heatmap_can_be_held_up_between_any_two_blocks_of_runs():
    pauses = []
    with deadline.within(60, RuntimeError, lambda: pauses.append(1)):
        extinction_map(MODEL.scenario(runs=1000, map_size=3))
    assert len(pauses) == 8


def test_a_panel_stands_aside_and_a_frame_takes_its_turn(client, monkeypatch):
    lane, seen = client.application.extensions["engine"].lane, []
    monkeypatch.setattr(lane, "stand_aside", lambda: seen.append(len(lane.frames)))
    client.get("/_live/rarity-cost/panels/extinction-map?link=b2%3D0.1357%26map_size%3D3")
    assert seen == [0] * 9
    client.get("/_live/rarity-cost/state?link=b2%3D0.1358&draw=extinction-map:")
    assert seen[9:] == [1]
