"""What the cache backends share: they hold bytes, and their failures never reach a request."""

import logging
import time
from abc import abstractmethod
from collections.abc import Callable
from typing import Any, TypeVar

from flask_caching.backends.base import BaseCache

T = TypeVar("T")
REST = 5.0
"""Seconds for which a store that has failed is left alone."""

_log = logging.getLogger(__name__)


class SafeCache(BaseCache):
    """A Flask-Caching backend for which any failure is a miss, and which recovers by itself."""

    def __init__(self, name: str, limit: int) -> None:
        super().__init__(default_timeout=0)
        self._name, self._limit = name, limit
        self._resting_until: float | None = None

    @abstractmethod
    def _read(self, key: str) -> bytes | None: ...

    @abstractmethod
    def _holds(self, key: str) -> bool: ...

    @abstractmethod
    def _write(self, key: str, value: bytes) -> bool: ...

    @abstractmethod
    def _claim(self, key: str, value: bytes, seconds: int) -> bool: ...

    @abstractmethod
    def _remove(self, key: str) -> bool: ...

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

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        fits = len(value) <= self._limit // 10
        return fits and self._attempt(lambda: self._write(key, bytes(value)), False)

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        """Atomic, so it serves as a lock. False only if the key is known to be there."""
        return self._attempt(lambda: self._claim(key, value, timeout), True)

    def delete(self, key: str) -> bool:
        return self._attempt(lambda: self._remove(key), False)
