"""The main page and a lesson in real Firefox and WebKit, as Debian has them."""

import json
import os
import shutil
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.request import Request

import pytest
import websocket

from benchmarks.harness import LAPTOP, fetch, free_port, hosted, process_of, wait_until
from tests.site.exported import exported

VISIT = Path(__file__).with_name("short_visit.js").read_text(encoding="utf-8").rstrip(";\n")
SPARED = (
    "dom.ipc.processPrelaunch.enabled",
    "extensions.webextensions.remote",
    "fission.autostart",
    "network.process.enabled",
)
"""Firefox would start a process for each of these."""


def needed(*names):
    if missing := [name for name in names if not shutil.which(name)]:
        assert not os.environ.get("CI"), f"{missing} must be installed"
        pytest.skip(f"{' and '.join(missing)} not installed")


@contextmanager
def firefox(profile):
    """Driven by WebDriver BiDi, which Firefox speaks by itself."""
    needed("firefox-esr")
    port, socket = free_port(), websocket.WebSocket()

    def call(method, **params):
        socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        answer = json.loads(socket.recv())
        assert answer["type"] == "success", answer
        return answer["result"]

    def connects():
        socket.connect(f"ws://127.0.0.1:{port}/session", timeout=120, suppress_origin=True)
        return True

    def visit(url, kind):
        call("browsingContext.navigate", context=tab, url=url, wait="complete")
        script = f"({VISIT})({kind!r}).catch(String).then(JSON.stringify)"
        done = call(
            "script.evaluate", expression=script, target={"context": tab}, awaitPromise=True
        )
        return json.loads(done["result"]["value"])

    (profile / "user.js").write_text("".join(f'user_pref("{name}", false);\n' for name in SPARED))
    words = ["firefox-esr", "--headless", "--profile", profile, f"--remote-debugging-port={port}"]
    with process_of(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), closing(socket):
        wait_until(connects, "Firefox answers")
        call("session.new", capabilities={})
        tab = call("browsingContext.create", type="tab")["context"]
        call("browsingContext.setViewport", context=tab, viewport=LAPTOP)
        yield visit


@contextmanager
def webkit(_):
    needed("WebKitWebDriver", "Xvfb")
    port = free_port()

    def call(path, body=None, method="POST"):
        sent = Request(
            f"http://127.0.0.1:{port}{path}", body and json.dumps(body).encode(), method=method
        )
        return json.loads(fetch(sent)[0])["value"]

    screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    with process_of(screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as display:
        shown = {
            "DISPLAY": f":{int(display.stdout.readline())}",
            "WEBKIT_DISABLE_COMPOSITING_MODE": "1",
        }
        driver = ["WebKitWebDriver", f"--port={port}", "--host=127.0.0.1"]
        with display.stdout, process_of(driver, env=os.environ | shown, stderr=subprocess.DEVNULL):
            wait_until(lambda: call("/status", method="GET"), "WebKit's driver answers")
            wanted = {"alwaysMatch": {"timeouts": {"script": 110_000}}}
            session = "/session/" + call("/session", {"capabilities": wanted})["sessionId"]
            script = f"({VISIT})(arguments[0]).catch(String).then(arguments[1])"

            def visit(url, kind):
                call(f"{session}/url", {"url": url})
                return call(f"{session}/execute/async", {"script": script, "args": [kind]})

            try:
                yield visit
            finally:
                call(session, method="DELETE")


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_the_main_page_and_a_lesson(tmp_path, address, engine):
    with engine(tmp_path) as visit:
        main, lesson = visit(address, "main"), visit(f"{address}/lessons/phase-plane#3", "lesson")
        answers = visit(f"{address}/lessons/noise", "answers")
    assert answers == {"shown": "Mine: é & <b>", "stored": True}
    assert (main["plots"], main["track"]) == (4, True), main
    assert "between 9.7% and 90.3%" in main["verdict"]
    assert lesson == {
        "marked": "Your prediction was right.",
        "saved": ["coexist.answers.phase-plane"],
        "plots": True,
    }


@pytest.mark.parametrize("engine", [firefox, webkit])
def test_a_lesson_on_the_static_site(tmp_path, engine):
    with hosted(exported()) as site, engine(tmp_path) as visit:
        lesson = visit(f"{site.address}/lessons/phase-plane#3", "lesson")
    assert (lesson["marked"], lesson["plots"]) == ("Your prediction was right.", True), lesson
