"""A cache of bytes, whose failures never reach a request."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")
REST = 5.0
"""Seconds for which a store that has failed is left alone."""

_log = logging.getLogger(__name__)


class Cache:
    """Any failure is a miss. This one keeps nothing, and its subclasses each have a store."""

    def __init__(self, name: str = "", limit: int = 0) -> None:
        self._name, self._limit = name, limit
        self._resting_until: float | None = None

    def _read(self, key: str) -> bytes | None:
        return None

    def _holds(self, key: str) -> bool:
        return False

    def _write(self, key: str, value: bytes) -> None: ...

    def _claim(self, key: str, seconds: int) -> bool:
        return True

    def _remove(self, key: str) -> None: ...

    def _mend(self, error: Exception) -> None:
        """Do what may help the next try."""

    def _attempt(self, action: Callable[[], T], otherwise: T) -> T:
        resting_until = self._resting_until
        if resting_until is not None:
            if time.monotonic() < resting_until:
                return otherwise
            # Only this request finds out whether the store still hangs.
            self._resting_until = time.monotonic() + REST
        try:
            answer = action()
        except Exception as error:  # A damaged store can raise anything.
            if self._resting_until is None:
                reason = str(error) or type(error).__name__
                _log.warning("%s failed (%s). Results are computed afresh.", self._name, reason)
            self._resting_until = time.monotonic() + REST
            self._mend(error)
            return otherwise
        if resting_until is not None:
            self._resting_until = None
            _log.warning("%s answers again.", self._name)
        return answer

    def get(self, key: str) -> bytes | None:
        return self._attempt(lambda: self._read(key), None)

    def has(self, key: str) -> bool:
        return self._attempt(lambda: self._holds(key), False)

    def set(self, key: str, value: bytes) -> None:
        if len(value) <= self._limit // 10:
            self._attempt(lambda: self._write(key, value), None)

    def claim(self, key: str, seconds: int) -> bool:
        """Atomic, so it serves as a lock. False only if the key is known to be there."""
        return self._attempt(lambda: self._claim(key, seconds), True)

    def delete(self, key: str) -> None:
        self._attempt(lambda: self._remove(key), None)
