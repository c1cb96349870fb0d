"""The app's own routes, in Pyodide. They answer one request at a time."""

import gc
import importlib
import sys
import time
import traceback
from types import ModuleType
from typing import Any

from cachetools import LRUCache

_STAND_INS = {
    "coexist_core.numerics.compiling": "compiling",
    "orjson": "orjson",
    "scipy.special": "scipy",
    "scipy.optimize": "scipy",
}
_MOST_KEPT = 64_000_000
_SETTINGS = {
    "COEXIST_CACHE_DIR": "/unused",
    "COEXIST_LESSONS": "/lessons",
    "COEXIST_OPEN_API": "0",
    # The estimates are for native code, and nobody else is waiting.
    "COEXIST_MAX_STEPS": "2e10",
}


class Memory:
    """A cache for as long as the page is open."""

    def __init__(self) -> None:
        self._kept = LRUCache[str, bytes](_MOST_KEPT, getsizeof=len)

    def get(self, key: str) -> bytes | None:
        return self._kept.get(key)

    def has(self, key: str) -> bool:
        return key in self._kept

    def set(self, key: str, value: bytes) -> None:
        if len(value) <= _MOST_KEPT:
            self._kept[key] = value

    def add(self, key: str, value: bytes, timeout: int) -> bool:
        return True

    def delete(self, key: str) -> None: ...


def _supply_what_is_missing() -> None:
    for name, stand_in in _STAND_INS.items():
        sys.modules[name] = importlib.import_module(f"coexist_site.stand_ins.{stand_in}")
    for name in ("numba", "scipy", "rdata"):
        sys.modules[name] = ModuleType(name)
        # rdata's parser needs only NumPy, but the top of that package would import pandas.
        vars(sys.modules[name]).update(__version__="", __path__=[f"/app/{name}"])
    time.thread_time = time.perf_counter


def start() -> Any:
    """A function from a request's method, path, query and body to its status, headers and bytes."""
    gc.disable()
    _supply_what_is_missing()
    from callbacks.routes import ROUTES
    from coexist_server.engine import Engine
    from coexist_server.job import Job
    from coexist_server.routing import Request, json_answer, respond
    from coexist_server.settings import Settings

    engine = Engine(Settings.from_environment(_SETTINGS), Memory())
    gc.freeze()
    gc.enable()

    def answer(method: str, path: str, query: str, body: str) -> tuple[int, list[Any], bytes]:
        try:
            with Job(engine) as job:
                given = respond(ROUTES, Request(path, query, method, body.encode()), job)
        except Exception:  # As on a server, this request fails and the next may not.
            traceback.print_exc()
            given = json_answer({"error": "Coexist failed on these values."}, 500)
        # The page knows the app's own answers by X-Cache.
        headers = given.headers | {"Content-Type": given.content_type, "X-Cache": "none"}
        content = given.body.encode() if isinstance(given.body, str) else given.body
        return given.status, list(headers.items()), content

    return answer
