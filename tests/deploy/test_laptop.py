"""`coexist` as a teacher starts it."""

import sys
from concurrent.futures import ThreadPoolExecutor
from urllib.error import HTTPError

import psutil
import pytest

from benchmarks.harness import fetch, launched, wait_until
from coexist_cli.run import run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("laptop")


@pytest.fixture(scope="module")
def server(folder):
    browser = folder / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > {folder / "opened"}\n')
    browser.chmod(0o755)
    command = (sys.executable, "-m", "coexist_cli", "--port", "{port}", "--workers", "1")
    environment = {"COEXIST_CACHE_DIR": str(folder / "cache"), "BROWSER": str(browser)}
    with launched(command, environment=environment, log=folder / "log") as started:
        started.wait_until_ready()
        yield started


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in browser is a shell script")
def test_with_no_command_it_serves_and_opens_the_browser(server, folder):
    wait_until((folder / "opened").read_text, "the browser has been opened", 10)
    assert (folder / "opened").read_text().strip() == f"{server.address}/"


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_request_that_gunicorn_refuses_is_logged_with_no_address(server, folder):
    with pytest.raises(HTTPError, match="414"):
        fetch(f"{server.address}/?{'x' * 9000}")
    log = (folder / "log").read_text()
    assert "A request could not be read." in log
    assert "ip=" not in log


def test_after_its_only_worker_is_killed_at_work_the_same_request_is_answered(server):
    query = "runs=12000&seed=3"
    address = f"{server.address}/api/v1/rarity-cost/extinction-map?{query}"
    children = psutil.Process(server.process.pid).children()
    # The one that opened the browser has ended.
    (worker,) = (child for child in children if child.status() != psutil.STATUS_ZOMBIE)
    idle = worker.cpu_times().user
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(fetch, address)
        wait_until(lambda: worker.cpu_times().user > idle + 0.1, "the worker is at work")
        worker.kill()
        assert isinstance(answer.exception(), OSError)
    assert fetch(address)[0] + b"\n" == run("extinction-map", query, csv=False)
