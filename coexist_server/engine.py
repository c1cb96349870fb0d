"""What all the requests of one process share: the caches, and the queues for the processor."""

import hashlib
from typing import Any

from coexist_core.version import engine_version
from coexist_server.cache import Cache
from coexist_server.gate import Gate
from coexist_server.lane import Lane
from coexist_server.once import InProcess
from coexist_server.pace import Pace
from coexist_server.recent import Recent
from coexist_server.room import MOST_HELD, Room
from coexist_server.settings import MEGABYTE, Settings
from coexist_server.shelf import Shelf

_MOST_RECENT = 16 * MEGABYTE


def fingerprint(*parts: Any) -> str:
    """A short name for plain values that is the same in every process."""
    return hashlib.sha256(repr((engine_version(), parts)).encode()).hexdigest()[:32]


class Engine:
    def __init__(self, settings: Settings, cache: Cache, shelf: Shelf | None = None) -> None:
        self.settings, self.cache, self.shelf = settings, cache, shelf
        self.views = Recent(min(_MOST_RECENT, settings.cache_bytes))
        self.gate = Gate(settings.heavy_jobs)
        # One large result at a time, so that a rush of them fits a small host.
        self.large_results = Gate(1)
        self.threads = Room(MOST_HELD)
        self.lane = Lane()
        self.pace = Pace()
        self.under_way = InProcess()
