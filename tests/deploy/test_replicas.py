"""Two gunicorn replicas behind nginx, under a prefix, with Redis: all real, and made to fail."""

import json
import os
import pickle
import re
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import count
from threading import Barrier
from urllib.error import HTTPError
from urllib.request import Request

import psutil
import pytest
import redis
import yaml

from benchmarks.cluster import PREFIX, cluster, program, redis_server
from benchmarks.harness import LAPTOP, ROOT, chromium, fetch, free_port, settle, wait_until
from coexist_cli.run import run
from coexist_core.rarity_cost import MODEL, extinction_map
from tests.browser.profiles import FLAGS

SEEDS = count(1000)


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    """Redis, which a test may stop with `close` and must then `start` again."""
    if missing := [name for name in ("nginx", "redis-server") if not program(name)]:
        assert not os.environ.get("CI"), f"{missing} must be installed"
        pytest.skip(f"{' and '.join(missing)} not installed")

    class Store(ExitStack):
        port, folder = free_port(), tmp_path_factory.mktemp("redis")

        def start(self):
            self.process = self.enter_context(redis_server(self.port, self.folder))
            self.client = self.enter_context(redis.Redis("127.0.0.1", self.port))

    with Store() as started:
        started.start()
        yield started


@pytest.fixture(scope="module")
def site(store, tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("cluster"), store.port) as started:
        yield started


def ask(site, query, at=None):
    """Get a map, check it against the command line's, and say whether it was cached."""
    body, headers = fetch(f"{at or site.address}/api/v1/rarity-cost/extinction-map?{query}")
    assert body + b"\n" == run("extinction-map", query, csv=False)
    return headers["X-Cache"]


def new_query():
    return f"size=21&seed={next(SEEDS)}"


def logs(site):
    return [(site.folder / f"replica{number}.log").read_text() for number in (1, 2)]


def wait_until_shared(site):
    """Every worker uses Redis again: each finds what any one of them has computed."""

    def shared():
        address = f"{site.address}/api/v1/rarity-cost/extinction-map?{new_query()}"
        fetch(address)
        with ThreadPoolExecutor(8) as pool:
            return {heads["X-Cache"] for _, heads in pool.map(fetch, [address] * 24)} == {"hit"}

    wait_until(shared, "the replicas share results again", 60)


def test_the_compose_file_is_what_is_tested_here():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    proxied = re.findall(r"server (\w+):(\d+)", (ROOT / "deploy" / "nginx.conf").read_text())
    assert [name for name, _ in proxied] == list(services["nginx"]["depends_on"])
    assert len(proxied) == 2
    for name, port in proxied:
        assert f"PORT={port}" in (ROOT / "Dockerfile").read_text()
        assert services[name]["environment"]["COEXIST_REDIS_URL"].startswith("redis://redis:6379")
        assert (services[name]["read_only"], services[name]["tmpfs"]) == (True, ["/tmp"])
    assert [name for name, service in services.items() if "ports" in service] == ["nginx"]
    assert (ROOT / services["nginx"]["volumes"][0].split(":")[0]).exists()


def test_every_page_works_under_the_prefix_from_both_replicas(site):
    before = [len(text) for text in logs(site)]
    with chromium(*FLAGS) as browser:
        page, asked, faults = browser.new_page(viewport=LAPTOP), [], []
        page.on("request", lambda request: asked.append(request.url))
        page.on("response", lambda answer: answer.status < 400 or faults.append(answer.url))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(site.address)
        settle(page)
        page.locator("[data-param=b1] input[type=text]").fill("0.75")
        page.keyboard.press("Enter")
        settle(page)
        assert "only one species persists" in page.locator("[data-panel=verdict]").inner_text()
        assert page.url == f"{site.address}?v=1&b1=0.75"
        download = page.locator("[data-panel=regions] a[href*='regions.csv']").first
        assert b"outcome" in fetch(download.evaluate("anchor => anchor.href"))[0]
        links = page.locator("nav.tabs a").evaluate_all("all => all.map(anchor => anchor.href)")
        assert len(links) >= 5
        for link in links:
            assert link.startswith(f"{site.address}/")
            page.goto(link)
            page.wait_for_selector(".ready")
        assert not faults
    assert [url for url in asked if not url.startswith((site.address, "data:", "blob:"))] == []
    assert all("/_live/" in text[start:] for text, start in zip(logs(site), before, strict=True))


def test_a_script_is_given_the_public_address(site):
    address = f"{site.address}/api/v1/rarity-cost/regions.R"
    assert f"{site.address}/api/v1/" in fetch(address)[0].decode()
    public = {"Host": "example.edu", "X-Forwarded-Proto": "https"}
    assert f"https://example.edu{PREFIX}/api" in fetch(Request(address, None, public))[0].decode()


def test_what_one_replica_computes_the_other_finds_in_redis(site, store):
    query, (one, two) = new_query(), site.replicas
    assert (ask(site, query, one.address), ask(site, query, two.address)) == ("miss", "hit")
    assert all(store.client.ttl(key) > 0 for key in store.client.keys("*"))
    assert not (site.folder / "unused").exists()


def test_sixty_identical_requests_at_once_compute_each_piece_once(site):
    query, together = f"runs=5000&seed={next(SEEDS)}", Barrier(60)
    before = [len(text) for text in logs(site)]

    def student(_):
        together.wait()
        return fetch(f"{site.address}/api/v1/rarity-cost/extinction-map?{query}")[0] + b"\n"

    with ThreadPoolExecutor(60) as pool:
        assert set(pool.map(student, range(60))) == {run("extinction-map", query, csv=False)}
    computed = [
        re.findall(r"extinction-map 200 .* computed=(\d+)", text[start:])
        for text, start in zip(logs(site), before, strict=True)
    ]
    pieces = list(extinction_map.split(extinction_map.inputs(MODEL.read(query))))
    assert all(computed)
    assert sum(map(len, computed)) == 60
    assert sum(int(number) for each in computed for number in each) == len(pieces) == 3


def test_a_pickle_in_redis_is_never_loaded(site, store, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    for mark in (b"", b"!"):  # Flask-Caching's own backend marks a pickle with "!".
        store.client.flushall()
        ask(site, query := new_query())
        (key,) = store.client.keys()
        store.client.set(key, mark + pickle.dumps(Trap()))
        assert (ask(site, query), ask(site, query)) == ("miss", "hit")
    assert not (tmp_path / "ran").exists()


def status_of(url, body=None):
    try:
        fetch(Request(url, body, {"Content-Type": "application/json"}))
    except HTTPError as error:
        return error.code, json.load(error)["error"]
    return 200, ""


def test_nginx_keeps_the_same_limits_and_logs_nothing_private(site):
    assert status_of(f"{site.address}/healthz?private={'x' * 7900}")[0] == 200
    assert status_of(f"{site.address}/healthz?private={'x' * 8000}")[0] == 414
    status, words = status_of(f"{site.address}/_dash-update-component", b"private " * 9000)
    assert (status, "64 kB" in words) == (413, True)
    # It reaches a replica, which has no such route.
    assert status_of(f"{site.address}/_live/data/nowhere/at/all", b"private " * 1_800_000)[0] == 404
    everything = "".join([*logs(site), (site.folder / "nginx.log").read_text()])
    assert "/_live/data/nowhere/at/all 404" in everything
    assert not re.search(r"private|127\.0\.0\.1|buffered to a temporary file", everything)


def test_a_worker_that_is_killed_at_work_loses_no_request(site, store):
    query = f"runs=12000&seed={next(SEEDS)}"
    workers = [w for each in site.replicas for w in psutil.Process(each.process.pid).children()]
    idle = {worker: worker.cpu_times().user for worker in workers}
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(ask, site, query)
        wait_until(lambda: store.client.keys("coexist:lease:*"), "a worker holds a lease")
        wait_until(lambda: any(w.cpu_times().user > idle[w] + 0.05 for w in idle), "it is at work")
        max(workers, key=lambda worker: worker.cpu_times().user - idle[worker]).kill()
        assert answer.result() == "miss"
    assert re.search(r"200 .* tried=502, 200", (site.folder / "nginx.log").read_text())
    assert ask(site, query) == "hit"


def test_a_redis_that_hangs_changes_no_answer_and_is_then_left_alone(site, store):
    store.process.send_signal(signal.SIGSTOP)
    try:
        query = new_query()
        assert [ask(site, query) for _ in range(6)] == ["miss"] * 6
    finally:
        store.process.send_signal(signal.SIGCONT)
    assert 1 <= "".join(logs(site)).count("Redis failed (Timeout") <= 4
    wait_until_shared(site)


def test_a_redis_that_is_down_changes_no_answer_and_is_used_again_once_back(site, store):
    ask(site, query := new_query())
    store.close()
    try:
        assert [ask(site, query) for _ in range(4)] == ["miss"] * 4
        assert json.loads(fetch(f"{site.address}/healthz")[0])["status"] == "ok"
    finally:
        store.start()
    wait_until_shared(site)
    assert "Redis answers again" in "".join(logs(site))


def test_one_replica_is_enough(site):
    site.replicas[0].process.terminate()
    while site.replicas[0].process.poll() is None:
        assert ask(site, new_query()) == "miss"
        time.sleep(0.1)
    assert [ask(site, new_query()) for _ in range(4)] == ["miss"] * 4
