"""Results as bytes for the cache. Nothing is pickled, so a cache entry can never run code."""

import hashlib
import io
from zipfile import BadZipFile

import numpy as np

from coexist_core.analyses.analysis import R, Result

_SEAL_BYTES = 32


def _seal(key: str, archive: bytes) -> bytes:
    return hashlib.sha256(key.encode() + archive).digest()


def encode(result: Result, key: str = "") -> bytes:
    """A checksum, then an .npz archive of the fields, which must be numbers, text or arrays."""
    archive = io.BytesIO()
    np.savez(archive, allow_pickle=False, **vars(result))
    return _seal(key, archive.getvalue()) + archive.getvalue()


def decode(kind: type[R], data: bytes | None, key: str = "") -> R | None:
    """The result, or None if the bytes are missing, damaged, or were made for another key."""
    if not data or data[:_SEAL_BYTES] != _seal(key, data[_SEAL_BYTES:]):
        return None
    try:
        with np.load(io.BytesIO(data[_SEAL_BYTES:]), allow_pickle=False) as archive:
            arrays = dict(archive)
        return kind(**{name: a if a.ndim else a.item() for name, a in arrays.items()})
    except (BadZipFile, EOFError, OSError, RuntimeError, TypeError, ValueError):
        return None
