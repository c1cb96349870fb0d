"""A worker makes frames one at a time, in order, and all its other work stands aside for them.

Threads that share the processor all finish late, and spend more of it, than if they took turns.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_WAIT = 0.25
"""Seconds after which a slow frame loses its place, and other work goes on in spite of frames."""


class Lane:
    def __init__(self) -> None:
        self.frames: list[int] = []
        """The thread that is making one, and then those that wait to."""
        self._changed = threading.Condition()

    def _leave(self, thread: int) -> None:
        with self._changed:
            if thread in self.frames:
                self.frames.remove(thread)
                self._changed.notify_all()

    @contextmanager
    def frame(self) -> Iterator[None]:
        me = threading.get_ident()
        with self._changed:
            self.frames.append(me)
            while me in self.frames[1:]:
                first = self.frames[0]
                if not self._changed.wait(LONGEST_WAIT):
                    self._leave(first)
        try:
            yield
        finally:
            self._leave(me)

    def stand_aside(self) -> None:
        """Wait for a moment with no frames, unless this thread is making one."""
        me = threading.get_ident()
        with self._changed:
            self._changed.wait_for(lambda: not self.frames or me in self.frames, LONGEST_WAIT)
