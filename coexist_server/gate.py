"""Heavy work takes turns, gives way to light requests, and is the first to be refused.

Nothing here knows who is asking, so a class behind one address is no different from a crowd.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from werkzeug.exceptions import ServiceUnavailable

THREADS = 96
"""In a worker. Most only ever wait: for a turn, for a result, or for a slow network."""
MOST_HELD = 72
"""The threads that heavy work may hold, which leaves the rest for light requests."""
CROWD = 12
"""With more light requests than this under way, no heavy work starts."""
PATIENCE = 3.0
"""Seconds that heavy work may wait for its turn."""
MOST_LAG = 1.5
"""Once the first in the queue has waited this many seconds, newcomers are refused at once."""
WATCHED_PATIENCE = 20.0
"""The same patience for a panel in view. Its page asks for one piece at a time and hangs up when
the values change, so such work cannot pile up."""
RETRY_AFTER = 2
_GAP_FOR_LIGHT, _GAP_FOR_HEAVY, _MOST_GAP_FOR_HEAVY = 0.01, 0.03, 0.12
"""Seconds added between a page's frames, for each other request under way."""


class BusyError(ServiceUnavailable):
    def __init__(self) -> None:
        super().__init__(
            f"The server is too busy for heavy work. Try again in {RETRY_AFTER} seconds.",
            retry_after=RETRY_AFTER,
        )


@dataclass(eq=False)
class _Ticket:
    since: float = field(default_factory=time.monotonic)
    called: threading.Event = field(default_factory=threading.Event)


class Gate:
    """One worker's queue for heavy work: first come, first served."""

    def __init__(self, jobs: int) -> None:
        self._lock = threading.Lock()
        self._free = jobs
        self._queue: deque[_Ticket] = deque()
        self._requests = self._held = self._bytes = 0
        self._thread = threading.local()

    def add_jobs(self, count: int) -> None:
        with self._lock:
            self._free += count

    @property
    def is_quiet(self) -> bool:
        """Whether the request that asks is the only one under way."""
        return self._requests <= 1

    @property
    def pause(self) -> float:
        """Seconds by which a page should space out its frames, so that the others get their share.

        A frame's own time comes on top, and grows with the crowd too.
        """
        light = max(0, self._requests - self._held - 1)
        return _GAP_FOR_LIGHT * light + min(_GAP_FOR_HEAVY * self._held, _MOST_GAP_FOR_HEAVY)

    def _call_next(self) -> None:
        while self._queue and self._free and self._requests - self._held <= CROWD:
            self._free -= 1
            self._queue.popleft().called.set()

    @contextmanager
    def request(self) -> Iterator[None]:
        """A request is under way. It counts as light except while it is `held`."""
        with self._lock:
            self._requests += 1
        try:
            yield
        finally:
            with self._lock:
                self._requests -= 1
                self._call_next()

    @contextmanager
    def held(self) -> Iterator[None]:
        """This thread does heavy work, or waits for some."""
        with self._lock:
            if self._held >= MOST_HELD:
                raise BusyError
            self._held += 1
            self._call_next()
        try:
            yield
        finally:
            with self._lock:
                self._held -= 1

    @contextmanager
    def room(self, size: int, most: int) -> Iterator[None]:
        """Memory for a body of this size, if such bodies then take no more than `most` bytes."""
        with self._lock:
            if self._bytes + size > most:
                raise BusyError
            self._bytes += size
        try:
            yield
        finally:
            with self._lock:
                self._bytes -= size

    @contextmanager
    def turn(self, *, watched: bool = False) -> Iterator[None]:
        """Leave to compute. Raises `BusyError` if that does not come soon enough."""
        if getattr(self._thread, "has_turn", False):
            yield
            return
        ticket = _Ticket()
        with self._lock:
            if not watched and self._queue and ticket.since - self._queue[0].since > MOST_LAG:
                raise BusyError
            self._queue.append(ticket)
            self._call_next()
        ticket.called.wait(WATCHED_PATIENCE if watched else PATIENCE)
        with self._lock:
            if not ticket.called.is_set():
                self._queue.remove(ticket)
                raise BusyError
        self._thread.has_turn = True
        try:
            yield
        finally:
            self._thread.has_turn = False
            with self._lock:
                self._free += 1
                self._call_next()
