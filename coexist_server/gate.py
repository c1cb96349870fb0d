"""Heavy work takes turns, gives way to light requests, and is the first to be refused.

Nothing here knows who is asking, so a class behind one address is no different from a crowd.
"""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from werkzeug.exceptions import ServiceUnavailable

THREADS = 160
"""In a worker. Most only ever wait: for a turn, for a result, or for a slow network."""
MOST_HELD = 136
"""The threads that heavy work may hold, which leaves the rest for light requests."""
CROWD = 12
"""With more light requests than this under way, no heavy work starts."""
PATIENCE = 3.0
"""Seconds that heavy work may wait for its turn."""
MOST_LAG = 1.5
"""Once the first in the queue has waited this many seconds, newcomers are refused at once. Panels
in view instead go newest first: in order, each would be done just as its user moved on."""
LONG_WAIT = 5.0
"""Whoever has waited this long is evidently staying, and is passed over no more."""
WATCHED_PATIENCE = 20.0
"""The same patience for a panel in view. Its page asks for one piece at a time and hangs up when
the values change, so such work cannot pile up."""
RETRY_AFTER = 2
_BACKLOG = 3
"""With more than this waiting, panels go one at a time: a second would take the frames' core."""
_GLANCE = 0.25
"""Seconds between looks at whether the page is still there."""
_MEMORY = 1.0
"""Seconds over which the requests under way are averaged."""
_CALM, _ONE_PAGE = 0.4, 1.5
"""Below the first such average there is time to spare. A page by itself stays below the second."""
_CROWDED, _LONGEST_PAUSE = 4, 0.265
"""From this average on, pages leave at least so many seconds between frames."""

Watcher = Callable[[], bool]
"""Whether the page that asked for a panel in view is still waiting for it."""


class BusyError(ServiceUnavailable):
    def __init__(self) -> None:
        super().__init__(
            f"The server is too busy for heavy work. Try again in {RETRY_AFTER} seconds.",
            retry_after=RETRY_AFTER,
        )


class AbandonedError(BusyError):
    """The page that asked hung up while its work was in the queue."""


@dataclass(eq=False)
class _Ticket:
    watched: bool
    urgent: bool
    since: float = field(default_factory=time.monotonic)
    called: threading.Event = field(default_factory=threading.Event)


class Gate:
    """One worker's queue for heavy work: first come, first served, unless it is far behind."""

    def __init__(self, jobs: int) -> None:
        self._lock = threading.Lock()
        self._free = jobs
        self._queue: deque[_Ticket] = deque()
        self._requests = self._unseen = self._held = self._bytes = self._watched = 0
        self._load, self._since = 0.0, time.monotonic()
        self._thread = threading.local()

    def add_jobs(self, count: int) -> None:
        with self._lock:
            self._free += count

    def _count(self, requests: int = 0, unseen: int = 0) -> float:
        """Change the numbers under way. Gives the recent average, without those out of view."""
        with self._lock:
            now, awaited = time.monotonic(), self._requests - self._unseen
            self._load = awaited + (self._load - awaited) * math.exp((self._since - now) / _MEMORY)
            self._since = now
            self._requests += requests
            self._unseen += unseen
            self._call_next()
            return self._load

    @property
    def pause(self) -> float:
        """Seconds that a page should leave between its frames, so that others get their share."""
        crowding = (self._count() - _ONE_PAGE) / (_CROWDED - _ONE_PAGE)
        return _LONGEST_PAUSE * min(max(crowding, 0.0), 1.0)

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

    def _call_next(self) -> None:
        while self._queue and self._free and self._requests - self._held <= CROWD:
            first = self._queue[0]
            passed_over = first.watched and MOST_LAG < time.monotonic() - first.since < LONG_WAIT
            urgent = (each for each in self._queue if each.urgent)
            ticket = next(urgent, self._queue[-1] if passed_over else first)
            if ticket.watched and self._watched and len(self._queue) > _BACKLOG:
                return
            self._queue.remove(ticket)
            self._free -= 1
            self._watched += ticket.watched
            ticket.called.set()

    @contextmanager
    def request(self) -> Iterator[None]:
        """A request is under way. It counts as light except while it is `held`."""
        self._count(requests=1)
        try:
            yield
        finally:
            self._count(requests=-1)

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
        """Memory for a body of this size, if all bodies then take no more than `most` bytes."""
        with self._lock:
            if self._bytes and self._bytes + size > most:
                raise BusyError
            self._bytes += size
        try:
            yield
        finally:
            with self._lock:
                self._bytes -= size

    @contextmanager
    def first_in_line(self) -> Iterator[None]:
        """This thread makes a draft, which a moving slider is waiting for."""
        self._thread.urgent = True
        try:
            yield
        finally:
            self._thread.urgent = False

    @contextmanager
    def turn(self, watcher: Watcher | None = None) -> Iterator[None]:
        """Leave to compute. Raises `BusyError` if that does not come soon enough."""
        if getattr(self._thread, "has_turn", False):
            yield
            return
        ticket = _Ticket(watcher is not None, getattr(self._thread, "urgent", False))
        with self._lock:
            if not watcher and self._queue and ticket.since - self._queue[0].since > MOST_LAG:
                raise BusyError
            self._queue.append(ticket)
            self._call_next()
        end = ticket.since + (WATCHED_PATIENCE if watcher else PATIENCE)
        while not ticket.called.wait(min(_GLANCE, end - time.monotonic())):
            wanted = not watcher or watcher()
            with self._lock:
                if not (ticket.called.is_set() or (wanted and time.monotonic() < end)):
                    self._queue.remove(ticket)
                    raise BusyError if wanted else AbandonedError
        self._thread.has_turn = True
        try:
            if watcher and not watcher():
                raise AbandonedError
            yield
        finally:
            self._thread.has_turn = False
            with self._lock:
                self._free += 1
                self._watched -= ticket.watched
                self._call_next()
