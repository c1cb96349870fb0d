"""A worker's own memory of its latest answers, for a class in which many meet the same values."""

import threading

from cachetools import LRUCache


class Recent:
    def __init__(self, limit: int) -> None:
        self._kept, self._lock = LRUCache[str, bytes](limit, getsizeof=len), threading.Lock()

    def get(self, name: str) -> bytes | None:
        with self._lock:
            return self._kept.get(name)

    def set(self, name: str, value: bytes) -> None:
        if len(value) <= self._kept.maxsize // 10:
            with self._lock:
                # A copy, since orjson's bytes keep a buffer of 4 kB or more, however short.
                self._kept[name] = bytes(memoryview(value))
