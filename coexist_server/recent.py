"""A worker's own memory of its latest answers, for a class in which many meet the same values."""

import threading
from collections import OrderedDict


class Recent:
    """Bytes by name, up to `limit` in all. Those that have gone unused longest leave first."""

    def __init__(self, limit: int) -> None:
        self._room = self._limit = limit
        self._lock = threading.Lock()
        self._kept: OrderedDict[str, bytes] = OrderedDict()

    def get(self, name: str) -> bytes | None:
        with self._lock:
            if name in self._kept:
                self._kept.move_to_end(name)
            return self._kept.get(name)

    def set(self, name: str, value: bytes) -> None:
        with self._lock:
            if name in self._kept or len(value) > self._limit // 10:
                return
            # A copy, since orjson's bytes keep a buffer of 4 kB or more, however short they are.
            self._kept[name] = bytes(memoryview(value))
            self._room -= len(value)
            while self._room < 0:
                self._room += len(self._kept.popitem(last=False)[1])
