"""A first start answers at once, opens the main page next, and is healthy only at the end."""

import socket
import threading
from urllib.error import HTTPError
from urllib.request import Request

import pytest

from benchmarks.harness import fetch
from coexist_core import warm
from coexist_server import api, web
from coexist_server.settings import Settings
from coexist_server.starting import Start

HTML = {"Accept": "text/html"}


def test_the_three_stages(monkeypatch, tmp_path):
    start, compiled, allowed = Start(), [], threading.Event()
    monkeypatch.setattr(web, "START", start)
    monkeypatch.setattr(warm, "_mark", lambda: tmp_path / "mark")
    monkeypatch.setattr(
        warm, "compile_apart", lambda chores, *_, **__: (allowed.wait(), compiled.append(chores))
    )
    with socket.create_server(("127.0.0.1", 0)) as listener, start.showing_progress(listener):
        for path, headers, words in (("/", HTML, b"<progress"), ("/healthz", {}, b'"starting"')):
            with pytest.raises(HTTPError, match="503") as refusal:
                fetch(
                    Request(f"http://127.0.0.1:{listener.getsockname()[1]}{path}", headers=headers)
                )
            assert words in refusal.value.read()
        allowed.set()
        client = web.create_server(Settings.from_environment(), api.ROUTES)[0].test_client()

    paths = "/api/v1/rarity-cost/equilibria", "/api/v1/mortality/equilibria", "/healthz"
    assert (compiled, [client.get(path).status_code for path in paths]) == (
        [warm.FIRST],
        [200, 503, 503],
    )
    assert "<progress" in client.get("/lessons/noise", headers=HTML).text
    start.finish()
    assert (compiled[1:], [client.get(path).status_code for path in paths]) == (
        [warm.LATER],
        [200] * 3,
    )
