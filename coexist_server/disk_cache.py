"""A Flask-Caching backend that is bounded in bytes and safe between processes.

Flask-Caching's own file backend counts entries rather than bytes, and pickles them.
"""

import sqlite3
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import diskcache
from flask import Flask

from coexist_server.safe_cache import SafeCache

_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class _BytesOnly(diskcache.Disk):  # type: ignore[misc]
    """Reads only values that are stored as they are, whatever an entry says of itself."""

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> bytes | None:
        return value if mode == diskcache.core.MODE_RAW and isinstance(value, bytes) else None


class DiskCache(SafeCache):
    """Bytes in one SQLite file; the oldest go first."""

    def __init__(self, folder: Path, limit: int) -> None:
        super().__init__(f"The cache in {folder}", limit)
        self._file: Path = folder / diskcache.core.DBNAME
        self._opening = threading.Lock()
        self._opened: diskcache.Cache | None = None
        self._inode: int | None = None

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> "DiskCache":
        return cls(config["CACHE_DIR"], config["CACHE_BYTES"])

    def _present_inode(self) -> int | None:
        try:
            return self._file.stat().st_ino
        except OSError:
            return None

    def _store(self) -> diskcache.Cache:
        # Opened at first use, so that no SQLite connection crosses gunicorn's fork, and again if
        # the file has been deleted or another worker has replaced it.
        with self._opening:
            inode = self._present_inode()
            if self._opened is None or inode != self._inode:
                self._opened, self._inode = None, inode
                self._opened = self._open()
                self._inode = self._present_inode()
            return self._opened

    def _open(self) -> diskcache.Cache:
        return diskcache.Cache(
            str(self._file.parent),
            timeout=1,
            disk=_BytesOnly,
            disk_min_file_size=2**31,
            # SQLite's write-ahead log sits beside the data, and gets a share of the limit.
            size_limit=int(0.7 * self._limit),
            sqlite_wal_autocheckpoint=max(1, min(1000, self._limit // 20 // 4096)),
            sqlite_journal_size_limit=self._limit // 20,
            sqlite_mmap_size=0,
            # In pages, for each thread.
            sqlite_cache_size=32,
            cull_limit=1,
        )

    def _mend(self, error: Exception) -> None:
        """Start a damaged file afresh, unless another worker has done so already."""
        damaged = getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGED
        with self._opening:
            self._opened = None
            if damaged and self._inode == self._present_inode():
                for ending in ("-wal", "-shm", ""):
                    with suppress(OSError):
                        Path(f"{self._file}{ending}").unlink()

    def _read(self, key: str) -> bytes | None:
        value: bytes | None = self._store().get(key)
        return value

    def _holds(self, key: str) -> bool:
        return key in self._store()

    def _write(self, key: str, value: bytes) -> bool:
        store = self._store()
        store.set(key, value)
        if store.volume() > store.size_limit:
            store.cull()
        return True

    def _claim(self, key: str, value: bytes, seconds: int) -> bool:
        return bool(self._store().add(key, value, expire=seconds))

    def _remove(self, key: str) -> bool:
        return bool(self._store().delete(key))
