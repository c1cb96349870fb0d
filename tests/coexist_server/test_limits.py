"""Sizes, headers, the prefix and the log, on every kind of route."""

import gzip
import io
import logging
import re
import tempfile
from urllib.parse import quote

import pytest

from coexist_core import InputError
from coexist_server import api
from coexist_server.routing import json_answer
from coexist_server.settings import Settings
from coexist_server.web import create_server

CALLBACK = "/_dash-update-component"
OPEN_PAGE = {
    "output": "endpoints.data",
    "outputs": {"id": "endpoints", "property": "data"},
    "inputs": [{"id": "address", "property": "pathname", "value": "/"}],
    "changedPropIds": ["address.pathname"],
}


@pytest.fixture(scope="module")
def bare():
    """A server under a prefix, with routes that report on what they were sent."""

    def fails(request, _):
        return json_answer(float(request.body))

    routes = {
        "POST /_live/data/size": lambda request, _: json_answer(len(request.body)),
        "POST /_live/data/fails": fails,
    }
    settings = Settings.from_environment({"COEXIST_URL_PREFIX": "a/b/"})
    return create_server(settings, api.ROUTES | routes)[0].test_client()


@pytest.fixture
def lines(caplog):
    logger = logging.getLogger("coexist.requests")
    logger.addHandler(caplog.handler)
    yield lambda: [record.getMessage() for record in dict.fromkeys(caplog.records)]
    logger.removeHandler(caplog.handler)


@pytest.mark.parametrize(
    "path", ["/", "/api/v1/rarity-cost/equilibria", "/_live/rarity-cost/state", CALLBACK]
)
def test_a_long_query_or_a_large_body_is_refused_by_name(client, path):
    method = "POST" if path == CALLBACK else "GET"
    long = client.open(f"{path}?b={'0' * 8000}", method=method, json=OPEN_PAGE)
    large = client.open(path, method=method, json=OPEN_PAGE | {"more": "x" * 64_000})
    assert (long.status_code, large.status_code) == (414, 413)
    assert "limit is 8,000" in long.json["error"]
    assert "limit of 64 kB" in large.json["error"]


def test_the_longest_names_fit_while_one_is_being_changed(client):
    name = quote("𠀀" * 80)
    link = f"name1={name}&name2={name}&set=name1%3A{quote('𠀁' * 80)}"
    answer = client.get("/_live/rarity-cost/state", query_string={"link": link})
    assert answer.json["values"]["name1"] == "𠀁" * 80


def test_a_body_in_chunks_has_the_same_limit(client):
    chunked = {
        "headers": {"Transfer-Encoding": "chunked", "Content-Type": "application/json"},
        "environ_overrides": {"wsgi.input_terminated": True},
    }
    answer = client.post(CALLBACK, input_stream=io.BytesIO(b" " * 64_001), **chunked)
    assert answer.status_code == 413


def test_the_callback_route_takes_only_what_the_page_sends(client):
    assert client.post(CALLBACK, json=OPEN_PAGE).status_code == 200
    packed = client.post(CALLBACK, data=gzip.compress(b"{}"), headers={"Content-Encoding": "gzip"})
    assert packed.status_code == 415
    wrong = [{"output": "other"}, {"inputs": []}, {"inputs": 3}, {"outputs": [{"id": "page"}]}]
    for body in ([], {}, "text", *(OPEN_PAGE | change for change in wrong)):
        answer = client.post(CALLBACK, json=body)
        assert (answer.status_code, "callbacks" in answer.json["error"]) == (400, True), body
    deep = client.post(CALLBACK, data="[" * 60_000, content_type="application/json")
    assert deep.status_code == 400


def test_uploads_may_be_larger_and_never_touch_the_disk(bare, monkeypatch):
    def no_disk(*_, **__):
        raise AssertionError("an upload was spooled to disk")

    monkeypatch.setattr(tempfile, "TemporaryFile", no_disk)
    file = b'--cut\r\nContent-Disposition: form-data; name="a"; filename="a.csv"\r\n\r\n'
    form = {"content_type": "multipart/form-data; boundary=cut"}
    answer = bare.post("/a/b/_live/data/size", data=file.ljust(15_000_000, b"x"), **form)
    assert answer.json == 15_000_000
    answer = bare.post("/a/b/_live/data/size", data=b"x" * 15_000_001, **form)
    assert (answer.status_code, "15 MB" in answer.json["error"]) == (413, True)


@pytest.mark.parametrize("path", ["/", "/nothing", "/api/v1/", "/assets/coexist.js"])
def test_the_policy_allows_framing_and_no_foreign_or_inline_script(client, path):
    headers = client.get(path).headers
    policy = dict(part.split(" ", 1) for part in headers["Content-Security-Policy"].split("; "))
    assert policy["default-src"] == "'self'"
    assert re.fullmatch(r"'self'( 'sha256-[^']+')+", policy["script-src"])
    assert "frame-ancestors" not in policy
    assert not {"X-Frame-Options", "Set-Cookie"} & set(headers.keys())


def test_debug_stays_off_whatever_the_environment_says(monkeypatch):
    monkeypatch.setenv("FLASK_DEBUG", "1")
    assert not create_server(Settings.from_environment(), {})[0].debug


def test_routes_answer_with_the_prefix_and_without(bare):
    paths = ("/a/b/healthz", "/healthz", "/a/bc/healthz")
    assert [bare.get(path).status_code for path in paths] == [200, 200, 404]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("COEXIST_URL_PREFIX", "https://example.edu/coexist"),
        ("COEXIST_URL_PREFIX", "/a/../b"),
        ("COEXIST_REDIS_URL", "someone:secret@localhost"),
        ("COEXIST_REDIS_URL", "redis://someone:secret@localhost:port"),
        ("COEXIST_HEAVY_JOBS", "0"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_is_shown(name, value):
    with pytest.raises(InputError, match=f"{name} must be") as refusal:
        create_server(Settings.from_environment({name: value}), {})
    assert "secret" not in str(refusal.value)


def test_a_request_is_one_line_with_its_time_and_whether_it_was_cached(client, lines):
    for path in (*["/api/v1/rarity-cost/extinction-map?size=21&seed=8642"] * 2, "/two%0Alines"):
        client.get(path)
    assert [re.sub(r" \d+ms ", " _ ", line) for line in lines()] == [
        "GET /api/v1/rarity-cost/extinction-map 200 _ cache=miss computed=1",
        "GET /api/v1/rarity-cost/extinction-map 200 _ cache=hit computed=0",
        "GET /two%0Alines 404 _ cache=none computed=0",
    ]


def test_a_failure_is_logged_without_what_was_sent(bare, lines):
    sent = "unpublished"
    answer = bare.post("/_live/data/fails", data=sent, query_string={"q": sent})
    assert (answer.status_code, "Traceback" in answer.json["error"]) == (500, False)
    assert "in fails\n" in lines()[0]
    assert "ValueError" in lines()[0]
    assert sent not in "".join(lines())


def test_a_script_is_the_same_in_each_encoding(client):
    script = re.search(r'src="([^"]*react-dom[^"]*)"', client.get("/").text)[1]
    plain, *packed = (client.get(script, headers={"Accept-Encoding": e}) for e in ["", "gzip"] * 2)
    assert gzip.decompress(packed[0].data) == gzip.decompress(packed[2].data) == plain.data
    assert (packed[1].data, packed[2].cache_control.max_age) == (plain.data, 31_536_000)
