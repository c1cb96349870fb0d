"""Plain gunicorn with two workers, started by the Dockerfile's command."""

import json
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.harness import ROOT, fetch, running
from tests.servers import running_here


@pytest.fixture(scope="module")
def cache(tmp_path_factory):
    return {"COEXIST_CACHE_DIR": str(tmp_path_factory.mktemp("cache"))}


@pytest.fixture(scope="module")
def address(cache):
    last = (ROOT / "Dockerfile").read_text().strip().splitlines()[-1]
    command = [
        word.replace("0.0.0.0", "127.0.0.1").replace("exec ", f"exec {sys.executable} -m ")
        for word in json.loads(last.removeprefix("CMD "))
    ]
    variables = {"PORT": "{port}", "WEB_CONCURRENCY": "2", "SCRIPT_NAME": "/user/Zoë"}
    with running(command, environment=variables | cache) as served:
        yield served


def test_it_answers_with_script_name_and_without(address):
    answer = json.loads(fetch(f"{address}/api/v1/rarity-cost/equilibria?b=0")[0])
    assert answer["outcome"] == "coexistence"
    for path in ("/", "/user/Zo%C3%AB/mortality"):
        assert b'src="/user/Zo%C3%AB/_dash-component-suites/' in fetch(address + path)[0]


def test_separate_servers_and_their_workers_share_one_folder(address, cache):
    path = "/api/v1/rarity-cost/extinction-map?seed=77"
    with running_here(**cache) as other:
        body, headers = fetch(address + path)
        with ThreadPoolExecutor(8) as pool:
            again = list(pool.map(fetch, [address + path, other + path] * 12))
    assert headers["X-Cache"] == "miss"
    assert {(text, heads["X-Cache"]) for text, heads in again} == {(body, "hit")}
