"""A worker makes frames one at a time, in order, and all its other work stands aside for them.

Threads that share the processor all finish late, and spend more of it, than if they took turns.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

LONGEST_TURN = 0.15
"""Seconds after which a slow frame no longer holds up the next."""
LONGEST_ASIDE = 0.25
"""Seconds after which other work goes on, though frames keep coming."""
_LEAST_RUN = 0.05
"""For how long it then goes on."""


@dataclass(eq=False)
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


class Lane:
    def __init__(self) -> None:
        self.frames = 0
        """Those that are being made, or waiting to be."""
        self._changed = threading.Condition()
        self._last: _Turn | None = None
        self._thread = threading.local()

    @contextmanager
    def frame(self) -> Iterator[None]:
        mine = _Turn()
        with self._changed:
            before, self._last = self._last, mine
            self.frames += 1
        self._thread.runs_until = float("inf")
        try:
            if before:
                before.begun.wait()
                before.ended.wait(LONGEST_TURN)
            mine.begun.set()
            yield
        finally:
            self._thread.runs_until = 0
            mine.begun.set()
            mine.ended.set()
            with self._changed:
                self.frames -= 1
                if not self.frames:
                    self._changed.notify_all()

    def stand_aside(self) -> None:
        """Wait for a moment with no frames, unless this thread is making one."""
        if not self.frames or time.monotonic() < getattr(self._thread, "runs_until", 0):
            return
        with self._changed:
            if not self._changed.wait_for(lambda: not self.frames, LONGEST_ASIDE):
                self._thread.runs_until = time.monotonic() + _LEAST_RUN
