"""A Flask-Caching backend that is bounded in bytes and safe between processes.

Flask-Caching's own file backend counts entries rather than bytes, and pickles them.
"""

import logging
import sqlite3
from pathlib import Path
from typing import Any

import diskcache
from flask import Flask
from flask_caching.backends.base import BaseCache

_log = logging.getLogger(__name__)
_FAILURES = (OSError, sqlite3.Error, diskcache.Timeout)


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Reads only values that are stored as they are, whatever an entry says of itself."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> bytes | None:
        return value if mode == diskcache.core.MODE_RAW and isinstance(value, bytes) else None


class DiskCache(BaseCache):
    """Bytes in one SQLite file; the oldest go first. Any failure counts as a miss."""

    def __init__(self, folder: Path, limit: int) -> None:
        super().__init__(default_timeout=0)
        self._folder, self._limit = folder, limit
        self._opened: diskcache.Cache | None = None
        self._warned = False

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "DiskCache":
        return cls(config["CACHE_DIR"], config["CACHE_BYTES"])

    def _store(self) -> diskcache.Cache:
        # Opened at first use, so that no SQLite connection crosses gunicorn's fork.
        if self._opened is None:
            self._opened = diskcache.Cache(
                str(self._folder),
                timeout=1,
                disk=_BytesOnly,
                disk_min_file_size=2**31,
                # SQLite's write-ahead log sits beside the data, and gets a share of the limit.
                size_limit=int(0.7 * self._limit),
                sqlite_wal_autocheckpoint=max(1, min(1000, self._limit // 20 // 4096)),
                sqlite_journal_size_limit=self._limit // 20,
                sqlite_mmap_size=0,
                sqlite_cache_size=256,
                cull_limit=1,
            )
        return self._opened

    def _failed(self, error: Exception) -> None:
        if not self._warned:
            _log.warning(
                "The cache in %s failed (%s). Results are computed afresh.", self._folder, error
            )
        self._warned = True

    def get(self, key: str) -> bytes | None:
        try:
            value: bytes | None = self._store().get(key)
        except _FAILURES as error:
            self._failed(error)
            return None
        return value

    def has(self, key: str) -> bool:
        try:
            return key in self._store()
        except _FAILURES as error:
            self._failed(error)
            return False

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        if len(value) > self._limit // 10:
            return False
        try:
            store = self._store()
            store.set(key, bytes(value))
            if store.volume() > store.size_limit:
                store.cull()
        except _FAILURES as error:
            self._failed(error)
            return False
        return True
