"""`coexist serve`: gunicorn on Linux, and waitress on Windows and macOS."""

import errno
import importlib
import logging
import os
import socket
import subprocess
import sys
from pathlib import Path

from flask import Flask

from coexist_core import InputError
from coexist_server.room import THREADS
from coexist_server.settings import Settings
from coexist_server.sizes import MOST_UPLOAD
from coexist_server.starting import START

USUAL_PORT = 8050


def _listen(host: str, port: int | None) -> socket.socket:
    """Take the port before the slow start, so that a taken one is reported at once."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    tried = [port] if port is not None else range(USUAL_PORT, USUAL_PORT + 20)
    for number in tried:
        try:
            return socket.create_server((host, number), family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                reason = error.strerror or str(error)
                raise InputError(f"Cannot listen on {host}, port {number}: {reason}.") from None
    raise InputError(f"Port {tried[0]} is in use. Choose another with --port.")


def _load_server() -> Flask:
    """Import this installation's app.py, even if another comes earlier on Python's path."""
    root = str(Path(__file__).resolve().parent.parent)
    sys.path.insert(0, root)
    try:
        server: Flask = importlib.import_module("app").server
    finally:
        sys.path.remove(root)
    return server


def _open_browser(address: str) -> None:
    """In a process of its own: a thread would not be safe across gunicorn's fork."""
    headless = sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(
        os.environ
    )
    if not headless:
        quiet = subprocess.DEVNULL
        command = [sys.executable, "-I", "-m", "webbrowser", "-t", address]
        subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)


def _run_gunicorn(server: Flask, listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    from coexist_server import gunicorn_config

    options = vars(gunicorn_config) | {"bind": f"fd://{listener.detach()}", "workers": workers}

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Flask:
            return server

    Application().run()


def run_waitress(server: Flask, listener: socket.socket, workers: int) -> None:
    import waitress

    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    # One process does the heavy work of all the workers.
    engine = server.extensions["engine"]
    engine.gate.add_jobs((workers - 1) * engine.settings.heavy_jobs)
    server.extensions["presets"].fill_in_background()
    waitress.serve(
        server,
        sockets=[listener],
        threads=THREADS,
        # Windows can watch 512 sockets, and macOS open 256 files. A browser takes up to six.
        connection_limit=200 if sys.platform == "darwin" else 500,
        channel_timeout=10,
        cleanup_interval=5,
        # Uploads stay in memory, and the app itself says when one is too large.
        inbuf_overflow=2 * MOST_UPLOAD,
        max_request_body_size=2 * MOST_UPLOAD,
    )


def serve(host: str, port: int | None, workers: int, *, browser: bool) -> None:
    prefix, listener = Settings.from_environment().prefix, _listen(host, port)
    shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(host, f"[{host}]" if ":" in host else host)
    address = f"http://{shown}:{listener.getsockname()[1]}{prefix}/"
    with START.showing_progress(listener):
        print(f"Coexist is at {address}  (Ctrl+C stops it)", flush=True)
        if START.staged:
            print("This first start compiles the models. The page shows its progress.", flush=True)
        if browser:
            _open_browser(address)
        server = _load_server()
    # Windows has no fork. On macOS, a process that has used BLAS crashes after one.
    forks = sys.platform not in ("win32", "darwin")
    (_run_gunicorn if forks else run_waitress)(server, listener, workers)
