"""Real servers on loopback and a real Chromium, for the benchmarks and the tests."""

import gzip
import os
import platform
import shutil
import signal
import socket
import statistics
import subprocess
import sys
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from http.client import HTTPConnection
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
LAPTOP: ViewportSize = {"width": 1366, "height": 768}
PHONE: ViewportSize = {"width": 390, "height": 844}
# Give `wait_for_function` a function: to poll a bare expression it needs eval, which the content
# security policy forbids.
SETTLED = "() => document.querySelector('.ready') && !document.querySelector('[aria-busy=true]')"

COEXIST = (sys.executable, "-m", "coexist_cli", "serve", "--no-browser", "--port", "{port}")
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def fetch(
    url: str | urllib.request.Request, timeout: float = 120
) -> tuple[bytes, Mapping[str, str]]:
    with _DIRECT.open(url, timeout=timeout) as response:
        return response.read(), response.headers


def get_all(address: str, targets: Sequence[str]) -> list[tuple[int, bytes]]:
    """Statuses and bodies, over one connection that asks for gzip as a browser does."""
    answers = []
    with closing(HTTPConnection(address.removeprefix("http://"), timeout=30)) as connection:
        for target in targets:
            connection.request("GET", target, headers={"Accept-Encoding": "gzip"})
            response = connection.getresponse()
            answers.append((response.status, response.read()))
    return answers


def wait_until(condition: Callable[[], object], what: str, seconds: float = 180) -> None:
    """An `OSError`, such as a refused connection, counts as not yet."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError):
            if condition():
                return
        time.sleep(0.05)
    raise TimeoutError(f"After {seconds} s, still waiting until {what}.")


@contextmanager
def process_of(words: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    process = subprocess.Popen(words, **options)
    try:
        yield process
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()


@dataclass(frozen=True)
class Server:
    address: str
    process: subprocess.Popen[bytes]

    def wait_until_ready(self) -> None:
        def answers() -> object:
            if self.process.poll() is not None:
                raise RuntimeError(f"The server did not start: {self.process.args!r}")
            return fetch(f"{self.address}/healthz")

        wait_until(answers, f"{self.address} answers")


@contextmanager
def launched(
    command: Sequence[str] = COEXIST,
    *,
    environment: Mapping[str, str] | None = None,
    folder: Path = ROOT,
    port: int | None = None,
    log: Path | None = None,
) -> Iterator[Server]:
    """Start a server, with {port} in its command or environment filled in, and do not wait.

    Unless told to, it does not work out the presets, which would keep a core busy meanwhile.
    """
    port = port or free_port()
    extra = {name: value.format(port=port) for name, value in (environment or {}).items()}
    with (
        (log or Path(os.devnull)).open("ab") as output,
        process_of(
            [word.format(port=port) for word in command],
            cwd=folder,
            env=os.environ | {"COEXIST_WARM_PRESETS": "0"} | extra,
            stdout=output,
            stderr=output if log else None,
        ) as process,
    ):
        try:
            yield Server(f"http://127.0.0.1:{port}", process)
        finally:
            # Asked politely, gunicorn would wait for a browser's idle connections.
            if sys.platform != "win32":
                process.send_signal(signal.SIGINT)


@contextmanager
def running(command: Sequence[str] = COEXIST, **options: Any) -> Iterator[str]:
    """As `launched`, but gives the server's address once it answers."""
    with launched(command, **options) as server:
        server.wait_until_ready()
        yield server.address


@dataclass(frozen=True)
class Host:
    address: str
    """Of the site, under a sub-path."""
    sent: list[tuple[str, int]]
    """Each file's path, and its bytes on the wire."""


@contextmanager
def hosted(folder: Path) -> Iterator[Host]:
    """A plain file server, which gzips text as most hosts do, and sends no special header."""
    prefix, sent = "/some/class", list[tuple[str, int]]()
    squeezed = cache(gzip.compress)

    class Files(SimpleHTTPRequestHandler):
        protocol_version = "HTTP/1.1"

        def translate_path(self, path: str) -> str:
            inside = path.startswith(prefix)
            return super().translate_path(path.removeprefix(prefix) if inside else "/nowhere")

        def do_GET(self) -> None:
            file = Path(self.translate_path(self.path))
            if not file.is_file():
                return super().do_GET()
            content = file.read_bytes()
            self.send_response(200)
            if file.suffix in (".js", ".mjs", ".css", ".json"):
                content = squeezed(content, 6)
                self.send_header("Content-Encoding", "gzip")
            self.send_header("Content-Type", self.guess_type(file))
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            sent.append((self.path, len(content)))
            with suppress(ConnectionError):
                self.wfile.write(content)
            return None

        def log_message(self, *_: Any) -> None: ...

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Files, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield Host(f"http://127.0.0.1:{server.server_port}{prefix}", sent)
        finally:
            server.shutdown()


def work_out_presets() -> None:
    """Do now what a first start does in the background, so that it is not in a measurement."""
    code = "from app import server; server.extensions['presets'].fill()"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def chromium_path() -> str | None:
    """COEXIST_CHROMIUM, or a Chromium on the PATH. With neither, Playwright uses its own."""
    names = ("chromium-headless-shell", "chromium", "google-chrome", "chromium-browser")
    return os.environ.get("COEXIST_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def launch_options(*flags: str) -> dict[str, Any]:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    return {"executable_path": chromium_path(), "args": [*quiet, *flags]}


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(**launch_options(*flags)) as browser,
    ):
        yield browser


def settle(page: Page) -> None:
    """Wait until every panel shows its final result."""
    page.wait_for_function(SETTLED, timeout=180_000, polling=25)


def machine() -> str:
    return f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def report(name: str, figure: str, target: str = "", met: bool = True) -> bool:
    verdict = f"target {target}: {'met' if met else 'MISSED'}" if target else ""
    print(f"{name:58}{figure:>14}   {verdict}", flush=True)
    return met


def seconds(work: Callable[[int], object], repeats: int) -> float:
    """The median time of `work`, which is given the number of the repeat."""
    times = []
    for repeat in range(repeats):
        started = time.perf_counter()
        work(repeat)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def use_one_core() -> None:
    if sys.platform == "linux":
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
