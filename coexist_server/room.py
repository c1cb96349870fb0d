"""A worker has only so many threads and so much memory, and refuses what would take more."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from coexist_server.gate import BusyError

THREADS = 160
"""In a worker. Most only ever wait: for a turn, for a result, or for a slow network."""
MOST_HELD = 136
"""The threads that heavy work may hold, which leaves the rest for light requests."""


class Room:
    def __init__(self, most: int) -> None:
        self.taken = 0
        self._most, self._lock = most, threading.Lock()

    @contextmanager
    def take(self, size: int = 1) -> Iterator[None]:
        """Raises `BusyError` if it does not fit, unless it has the room to itself."""
        with self._lock:
            if self.taken and self.taken + size > self._most:
                raise BusyError
            self.taken += size
        try:
            yield
        finally:
            with self._lock:
                self.taken -= size
