"""Identical work that is asked for at the same time is done once."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from coexist_server.cache import Cache

T = TypeVar("T")
_POLL = 0.02


class InProcess:
    """The first thread to ask does the work, and the others get its result or its error."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._under_way: dict[str, Future[Any]] = {}

    def once(self, key: str, work: Callable[[], T]) -> T:
        mine: Future[T] = Future()
        with self._lock:
            first: Future[T] = self._under_way.setdefault(key, mine)
        if first is mine:
            try:
                mine.set_result(work())
            except BaseException as error:
                mine.set_exception(error)
            finally:
                with self._lock:
                    del self._under_way[key]
        return first.result()


def across_processes(
    cache: Cache, key: str, steps: float, find: Callable[[], T | None], work: Callable[[], T]
) -> T:
    """Do the work under a lease in the cache, or `find` the result while another holds it.

    A lease lapses by itself, so a worker that is killed delays the others by a few seconds only.
    """
    lease, seconds = f"lease:{key}", math.ceil(1.5 + 4e-9 * steps)
    deadline = time.monotonic() + 2 * seconds
    while not cache.add(lease, b"held", seconds) and time.monotonic() < deadline:
        time.sleep(_POLL)
        if (found := find()) is not None:
            return found
    try:
        found = find()
        return work() if found is None else found
    finally:
        cache.delete(lease)
