"""gunicorn's settings, for `coexist serve`, `gunicorn app:server` and the image alike."""

import ctypes
import gc
import logging
import os
import platform
import re
import resource
import sys
from contextlib import suppress
from typing import Any

from coexist_server.collector import collect_rarely
from coexist_server.room import THREADS

collect_rarely()

# Load the kernels once, and share them among the workers. On macOS that would crash them, because
# BLAS does not survive a fork there, so this file must not import NumPy either.
preload_app = sys.platform != "darwin"
worker_class = "gthread"
threads = THREADS
keepalive = 5
graceful_timeout = 5
limit_request_line = 8190
loglevel = "warning"
# It would need a home folder that can be written to.
control_socket_disable = True

_FILES = 4096
_M_TRIM, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def _without_client(record: logging.LogRecord) -> bool:
    """gunicorn reports a malformed request with its text and the address that it came from."""
    if re.match("Invalid request from|Error handling request ", str(record.msg)):
        record.msg, record.args = "A request could not be read.", ()
    return True


def _tune_malloc() -> None:
    """glibc would give each thread a heap of its own, and hand memory back between requests."""
    if platform.libc_ver()[0] == "glibc":
        for option, value in ((_M_ARENA_MAX, 2), (_M_MMAP_THRESHOLD, 4e6), (_M_TRIM, 16e6)):
            ctypes.CDLL(None).mallopt(option, int(value))


def on_starting(arbiter: Any) -> None:
    arbiter.log.error_log.addFilter(_without_client)
    # A class holds more connections than the 256 open files that macOS allows by default.
    with suppress(OSError, ValueError):
        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= allowed < _FILES:
            wanted = _FILES if most == resource.RLIM_INFINITY else min(_FILES, most)
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))
    # gunicorn would refuse any request without this prefix, though most proxies strip it.
    if prefix := os.environ.pop("SCRIPT_NAME", ""):
        os.environ.setdefault("DASH_REQUESTS_PATHNAME_PREFIX", prefix)
    _tune_malloc()
    # Otherwise each worker's collector would touch, and so copy, every shared page.
    gc.freeze()


def post_worker_init(worker: Any) -> None:
    worker.wsgi.extensions["presets"].fill_in_background()
