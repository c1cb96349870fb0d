"""A limit on processor time, for work whose estimate of its own cost may be wrong.

Compiled code cannot be interrupted, so each loop over kernels looks at the clock as it goes.
"""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class _Limit(NamedTuple):
    end: float
    refusal: Callable[[], Exception]
    pause: Callable[[], None]


_limit: ContextVar[_Limit | None] = ContextVar("limit", default=None)


@contextmanager
def within(
    seconds: float, refusal: Callable[[], Exception], pause: Callable[[], None] | None = None
) -> Iterator[None]:
    """Only this thread's own work counts, so a crowded machine refuses no more than a quiet one.

    `pause` is called at each look at the clock, and may hold the work up for something more urgent.
    """
    outer = _limit.get() or _Limit(math.inf, refusal, lambda: None)
    end = min(time.thread_time() + seconds, outer.end)
    token = _limit.set(_Limit(end, refusal, pause or outer.pause))
    try:
        yield
    finally:
        _limit.reset(token)


def check_and_pause(ahead: float = 0) -> None:
    """Raises the refusal if the time is up, or will be after `ahead` more seconds.

    Otherwise it may block while more urgent work goes first.
    """
    if limit := _limit.get():
        if time.thread_time() + ahead > limit.end:
            raise limit.refusal()
        limit.pause()


def pausing(items: Iterable[T]) -> Iterator[T]:
    """The items, with a `check_and_pause` before each."""
    for item in items:
        check_and_pause()
        yield item
