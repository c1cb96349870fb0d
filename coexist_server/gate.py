"""Heavy work takes turns, and is the first to be refused.

Nothing here knows who is asking, so a class behind one address is no different from a crowd.
"""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

PATIENCE = 3.0
"""Seconds that heavy work may wait for its turn."""
MOST_LAG = 1.5
"""Once the first in the queue has waited this many seconds, newcomers are refused at once."""
WATCHED_PATIENCE = 20.0
"""Seconds that a panel in view may wait, however long the queue. Its page asks for one piece at
a time and hangs up when the values change, so such work cannot pile up."""
RETRY_AFTER = 2
_BACKLOG = 3
"""With more than this waiting, panels get half the turns. More would take the frames' cores."""
_POLL = 0.25
"""Seconds between checks of whether the page is still there."""


@dataclass(frozen=True)
class Watcher:
    """The page that asked for a panel in view."""

    is_waiting: Callable[[], bool]
    wants_draft: bool = False


class BusyError(Exception):
    """Heavy work got no turn, and may be asked for again."""


class AbandonedError(BusyError):
    """The page that asked hung up while its work was in the queue."""


@dataclass(eq=False)
class _Ticket:
    watcher: Watcher | None
    since: float = field(default_factory=time.monotonic)
    called: threading.Event = field(default_factory=threading.Event)


class Gate:
    """One worker's queue for heavy work: first come, first served, but drafts go first."""

    def __init__(self, jobs: int) -> None:
        self._lock = threading.Lock()
        self._jobs = jobs
        self._queue: deque[_Ticket] = deque()
        self._running: set[_Ticket] = set()
        self._thread = threading.local()

    def add_jobs(self, count: int) -> None:
        with self._lock:
            self._jobs += count

    def _call_next(self) -> None:
        while self._queue and len(self._running) < self._jobs:
            panels = sum(bool(each.watcher) for each in self._running)
            if len(self._queue) > _BACKLOG and panels >= self._jobs / 2:
                return
            drafts = (each for each in self._queue if each.watcher and each.watcher.wants_draft)
            ticket = next(drafts, self._queue[0])
            self._queue.remove(ticket)
            self._running.add(ticket)
            ticket.called.set()

    @contextmanager
    def turn(self, watcher: Watcher | None = None) -> Iterator[None]:
        """Permission to compute. Raises `BusyError` if that does not come soon enough."""
        if getattr(self._thread, "has_turn", False):
            yield
            return
        ticket = _Ticket(watcher)
        with self._lock:
            if not watcher and self._queue and ticket.since - self._queue[0].since > MOST_LAG:
                raise BusyError
            self._queue.append(ticket)
            self._call_next()
        end = ticket.since + (WATCHED_PATIENCE if watcher else PATIENCE)
        while not ticket.called.wait(min(_POLL, end - time.monotonic())):
            wanted = not watcher or watcher.is_waiting()
            with self._lock:
                if not (ticket.called.is_set() or (wanted and time.monotonic() < end)):
                    self._queue.remove(ticket)
                    raise BusyError if wanted else AbandonedError
        self._thread.has_turn = True
        try:
            if watcher and not watcher.is_waiting():
                raise AbandonedError
            yield
        finally:
            self._thread.has_turn = False
            with self._lock:
                self._running.remove(ticket)
                self._call_next()
