"""How crowded a worker is, which slows the pages' frames and puts off work out of view.

The one measure is a running average of the number of requests under way.
"""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_RISE, _FALL = 0.7, 4.0
"""Seconds over which the average follows. If it fell as fast as it rose, a class would speed up as
soon as it had been slowed, and its frames would come in waves."""
_ONE_PAGE, _CLASS = 2.2, 4.0
"""A page by itself stays below the first average. From the second on, the pause is longest."""
LONGEST_PAUSE = 0.265


class Pace:
    def __init__(self) -> None:
        self.requests = 0
        self._lock = threading.Lock()
        self._average, self._since = 0.0, time.monotonic()

    def _count(self, change: int) -> float:
        with self._lock:
            now, gap = time.monotonic(), self._average - self.requests
            kept = math.exp((self._since - now) / (_FALL if gap > 0 else _RISE))
            self._average, self._since = self.requests + gap * kept, now
            self.requests += change
            return self._average

    @property
    def pause(self) -> float:
        """Seconds that a page should leave between frames. Above 0, the worker is crowded."""
        crowding = (self._count(0) - _ONE_PAGE) / (_CLASS - _ONE_PAGE)
        return LONGEST_PAUSE * min(max(crowding, 0), 1)

    @contextmanager
    def request(self) -> Iterator[None]:
        self._count(1)
        try:
            yield
        finally:
            self._count(-1)
