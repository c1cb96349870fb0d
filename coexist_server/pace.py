"""How crowded a worker is, which slows the pages' frames and puts off work out of view.

The measure is the number of requests under way, averaged over the last second.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from coexist_server.gate import BusyError

_MEMORY = 1.0
"""Seconds over which the average is taken."""
_CALM, _ONE_PAGE = 0.4, 1.5
"""Below the first average there is time to spare. A page by itself stays below the second."""
_CROWDED, _LONGEST_PAUSE = 4, 0.265
"""From this average on, pages leave so many seconds between frames."""
MOST_FRAMES = 5
"""The most that one page asks for at once. More than that, and a class is dragging."""
_CLASS_PAUSE, _CLASS_LASTS = 0.19, 6.0
"""The least pause from then on, and for how long. By the average alone, a class would speed up as
soon as it had been slowed, and its frames would come in waves."""


class Pace:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._requests = self._unseen = 0
        self._load, self._since = 0.0, time.monotonic()
        self._class_until = 0.0

    def _count(self, requests: int = 0, unseen: int = 0) -> float:
        """Change the numbers under way. Gives the average, without those out of view."""
        with self._lock:
            now, awaited = time.monotonic(), self._requests - self._unseen
            self._load = awaited + (self._load - awaited) * math.exp((self._since - now) / _MEMORY)
            self._since = now
            self._requests += requests
            self._unseen += unseen
            return self._load

    @property
    def pause(self) -> float:
        """Seconds that a page should leave between frames. Above 0, the worker is crowded."""
        crowding = (self._count() - _ONE_PAGE) / (_CROWDED - _ONE_PAGE)
        least = _CLASS_PAUSE if time.monotonic() < self._class_until else 0.0
        return max(least, _LONGEST_PAUSE * min(crowding, 1.0))

    def note_frames(self, count: int) -> None:
        if count > MOST_FRAMES:
            self._class_until = time.monotonic() + _CLASS_LASTS

    @contextmanager
    def request(self) -> Iterator[None]:
        self._count(requests=1)
        try:
            yield
        finally:
            self._count(requests=-1)

    @contextmanager
    def unseen(self) -> Iterator[bool]:
        """This request is for something out of view. Gives whether there is time for heavy work.

        Raises `BusyError` if any other request is under way.
        """
        if self._requests > 1:
            raise BusyError
        try:
            yield self._count(unseen=1) < _CALM
        finally:
            self._count(unseen=-1)
