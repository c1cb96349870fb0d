"""Heavy work is refused first, light work goes on, and identical work is done once."""

import dataclasses
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest

from benchmarks.harness import wait_until
from coexist_core.files.export import dumps
from coexist_core.rarity_cost import MODEL, extinction_map
from coexist_server import gate as gate_module
from coexist_server.gate import BusyError, Gate, Watcher
from coexist_server.job import Job
from coexist_server.progress import Progress
from coexist_server.room import MOST_HELD, Room
from tests.engines import engine_in

MAP = "/api/v1/rarity-cost/extinction-map?seed="
LIVE = "/_live/rarity-cost"


@contextmanager
def occupied(gate, jobs):
    """Other threads have every turn."""
    started, finish = threading.Barrier(jobs + 1), threading.Event()

    def work():
        with gate.turn():
            started.wait()
            finish.wait()

    with ThreadPoolExecutor(jobs) as pool:
        for _ in range(jobs):
            pool.submit(work)
        started.wait(30)
        try:
            yield
        finally:
            finish.set()


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(gate_module, "PATIENCE", 0.05)


@pytest.fixture
def overloaded(client, impatient, monkeypatch):
    monkeypatch.setattr(gate_module, "WATCHED_PATIENCE", 0.05)
    engine = client.application.extensions["engine"]
    return occupied(engine.gate, engine.settings.heavy_jobs)


def test_heavy_work_is_refused_while_light_and_cached_work_goes_on(client, overloaded):
    heavy = [f"{MAP}7002", f"{LIVE}/panels/extinction-map?link=seed%3D7002"]
    client.get(f"{MAP}7001")
    with overloaded:
        for refused in (*map(client.get, heavy), client.post("/_live/data/any", data="a,b")):
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
            assert "too busy" in refused.json["error"]
        state = client.get(f"{LIVE}/state?link=b1%3D0.123&draw=verdict:&draw=phase-plane:").json
        assert set(state["views"]) == {"verdict", "phase-plane"}
        light = [f"{LIVE}/panels/{name}?link=b2%3D0.123" for name in ("regions", "trajectories")]
        light += [f"{heavy[1]}&step=0", f"{MAP}7001", "/healthz", "/"]
        assert [client.get(path).status_code for path in light] == [200] * len(light)
    assert [client.get(path).status_code for path in heavy] == [200, 200]


@pytest.mark.usefixtures("impatient")
def test_work_in_view_waits_its_turn_but_is_dropped_once_its_page_hangs_up(tmp_path):
    engine, calls = engine_in(tmp_path, COEXIST_HEAVY_JOBS="1"), []
    counted = dataclasses.replace(
        extinction_map, compute=lambda piece: calls.append(piece) or extinction_map.compute(piece)
    )

    gone = threading.Event()

    def ask(seed, leaves):
        progress = Progress(Job(engine, Watcher(lambda: not (leaves and gone.is_set()))), 1)
        return progress(counted, MODEL.scenario(seed=seed))

    with ThreadPoolExecutor(3) as pool, occupied(engine.gate, 1):
        asked = []
        # The second page wants the same as the first, which will have gone.
        for seed, leaves in ((1, True), (1, False), (2, True)):
            asked.append(pool.submit(ask, seed, leaves))
            wait_until(lambda: engine.threads.taken == len(asked), "it is waiting")
        time.sleep(2 * gate_module.PATIENCE)
        gone.set()
        wait_until(lambda: engine.threads.taken == 1, "those that hung up have made room")
    assert [isinstance(each.exception(), BusyError) for each in asked] == [True, False, True]
    assert [piece["seed"] for piece in calls] == [1]


def take_turn(gate, then=lambda: None):
    with gate.turn():
        return then()


def test_turns_come_in_order(monkeypatch):
    monkeypatch.setattr(gate_module, "PATIENCE", 60)
    monkeypatch.setattr(gate_module, "MOST_LAG", 60)
    gate, order = Gate(1), []
    with ThreadPoolExecutor(5) as pool, occupied(gate, 1):
        for number in range(5):
            pool.submit(take_turn, gate, lambda number=number: order.append(number))
            wait_until(lambda number=number: len(gate._queue) > number, "it has joined the queue")
        monkeypatch.setattr(gate_module, "MOST_LAG", 0)
        with pytest.raises(BusyError):
            take_turn(gate)
    assert order == [0, 1, 2, 3, 4]


def test_panels_in_view_join_a_queue_that_is_far_behind_in_order_but_drafts_first(monkeypatch):
    monkeypatch.setattr(gate_module, "MOST_LAG", 0)
    gate, order = Gate(1), []

    def panel(number):
        with gate.turn(Watcher(lambda: True, wants_draft=number % 2 == 1)):
            order.append(number)

    with ThreadPoolExecutor(4) as pool, occupied(gate, 1):
        for number in range(4):
            pool.submit(panel, number)
            wait_until(lambda number=number: len(gate._queue) > number, "it has joined the queue")
    assert order == [1, 3, 0, 2]


@pytest.mark.parametrize(
    ("jobs", "stages"),
    [(2, [(5, 2), (5, 1), (4, 1), (2, 2)]), (4, [(5, 4), (5, 3), (5, 2), (4, 2), (1, 4)])],
)
def test_with_a_backlog_panels_get_half_the_turns_and_otherwise_all(jobs, stages):
    gate, finish = Gate(jobs), threading.Semaphore(0)

    def panel():
        with gate.turn(Watcher(lambda: True)):
            assert finish.acquire(timeout=30)

    with ThreadPoolExecutor(jobs + 5) as pool:
        for _ in range(jobs + 5):
            pool.submit(panel)
        for stage in stages:
            wait_until(lambda so=stage: (len(gate._queue), len(gate._running)) == so, "so", 20)
            finish.release()
        finish.release(5)


@pytest.mark.usefixtures("impatient")
def test_work_within_a_turn_needs_no_second_one():
    gate = Gate(1)
    assert take_turn(gate, lambda: take_turn(gate, lambda: "nested")) == "nested"


@pytest.mark.parametrize(
    ("most", "size", "fit"), [(MOST_HELD, 1, MOST_HELD), (45, 15, 3), (45, 50, 1)]
)
def test_heavy_work_cannot_take_every_thread_nor_uploads_all_the_memory(most, size, fit):
    room = Room(most)
    for _ in range(2):
        with ExitStack() as taken:
            for _ in range(fit):
                taken.enter_context(room.take(size))
            with pytest.raises(BusyError):
                taken.enter_context(room.take(size))


def test_sixty_requests_to_three_workers_that_share_a_folder_compute_once(tmp_path):
    engines, together, calls = [engine_in(tmp_path) for _ in range(3)], threading.Barrier(60), []
    counted = dataclasses.replace(
        extinction_map, compute=lambda inputs: calls.append(1) or extinction_map.compute(inputs)
    )

    def student(number):
        together.wait()
        return dumps(Job(engines[number % 3]).run(counted, MODEL.scenario()))

    with ThreadPoolExecutor(60) as pool:
        assert set(pool.map(student, range(60))) == {dumps(extinction_map(MODEL.scenario()))}
    assert len(calls) == 1


def test_work_that_fails_leaves_nothing_locked(tmp_path):
    engine, scenario = engine_in(tmp_path, COEXIST_HEAVY_JOBS="1"), MODEL.scenario()
    with pytest.raises(ZeroDivisionError):
        Job(engine).run(dataclasses.replace(extinction_map, compute=lambda _: 1 / 0), scenario)
    assert len(engine.cache.cache._store()) == 0
    assert dumps(Job(engine).run(extinction_map, scenario)) == dumps(extinction_map(scenario))


def test_time_to_spare_brings_further_pieces_but_never_passes_the_limit(tmp_path):
    scenario, shares = MODEL.scenario(runs=5000), []
    for name, limit in (("roomy", "5e9"), ("tight", "3e8")):
        progress = Progress(Job(engine_in(tmp_path / name, COEXIST_MAX_STEPS=limit)), 1, spare=600)
        shares.append((progress(extinction_map, scenario).runs == 5000, progress.share))
    assert shares == [(True, 1), (False, 1 / 3)]
