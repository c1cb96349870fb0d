"""Results as bytes for the cache. Nothing is pickled, so a cache entry can never run code."""

import io
from zipfile import BadZipFile

import numpy as np

from coexist_core.analysis import R, Result


def encode(result: Result) -> bytes:
    """An .npz archive of the result's fields, which must be numbers, text or arrays."""
    archive = io.BytesIO()
    np.savez(archive, allow_pickle=False, **vars(result))
    return archive.getvalue()


def decode(kind: type[R], data: bytes) -> R | None:
    """The result, or None if the bytes are damaged: the archive has a checksum for each field."""
    try:
        with np.load(io.BytesIO(data), allow_pickle=False) as archive:
            arrays = dict(archive)
        return kind(**{name: a if a.ndim else a.item() for name, a in arrays.items()})
    except (BadZipFile, EOFError, OSError, RuntimeError, TypeError, ValueError):
        return None
