"""Results as bytes for the cache. Nothing is pickled, so a cache entry can never run code."""

import hashlib
import io
import json
import logging
from enum import Enum, EnumType
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints
from zipfile import BadZipFile

import numpy as np

from coexist_core.analyses.analysis import R, Result

_SEAL_BYTES = 32
_RECORDS = "_records"


def _seal(key: str, archive: bytes) -> bytes:
    return hashlib.sha256(key.encode() + archive).digest()


def _is_plain(value: Any) -> bool:
    return isinstance(value, np.ndarray | np.generic | str | int | float) and not isinstance(
        value, Enum
    )


def _rebuilt(kind: Any, value: Any) -> Any:
    """What JSON gave back, as the tuples and records that `kind` says it was."""
    kind = get_args(kind)[0] if isinstance(kind, UnionType) else kind
    if isinstance(kind, EnumType) and value is not None:
        return kind(value)
    if isinstance(value, list):
        return tuple(_rebuilt(get_args(kind)[0], item) for item in value)
    if get_origin(kind) is dict and value is not None:
        return {name: _rebuilt(get_args(kind)[1], item) for name, item in value.items()}
    if isinstance(value, dict):
        hints = get_type_hints(kind)
        return kind(**{name: _rebuilt(hints[name], item) for name, item in value.items()})
    return value


@cache
def _report(kind: str, fault: str) -> None:
    """Once for each kind of result. The seal was whole, so this is a fault of ours."""
    logging.getLogger(__name__).warning(
        "The cache cannot read a %s that it stored (%s), so those are computed every time.",
        kind,
        fault,
    )


def encode(result: Result, key: str = "") -> bytes:
    """A checksum, then an .npz archive of the fields. Tuples and small records go in as JSON."""
    fields = {name: value for name, value in vars(result).items() if _is_plain(value)}
    if records := {name: value for name, value in vars(result).items() if name not in fields}:
        fields[_RECORDS] = json.dumps(records, default=vars)
    archive = io.BytesIO()
    # Arrays of objects would be pickled, and `decode` refuses them.
    np.savez(archive, **fields)
    return _seal(key, archive.getvalue()) + archive.getvalue()


def decode(kind: type[R], data: bytes | None, key: str = "") -> R | None:
    """The result, or None if the bytes are missing, damaged, or were made for another key."""
    if not data or data[:_SEAL_BYTES] != _seal(key, data[_SEAL_BYTES:]):
        return None
    try:
        with np.load(io.BytesIO(data[_SEAL_BYTES:]), allow_pickle=False) as archive:
            arrays = dict(archive)
        fields = {name: a if a.ndim else a.item() for name, a in arrays.items()}
        for name, value in json.loads(fields.pop(_RECORDS, "{}")).items():
            fields[name] = _rebuilt(get_type_hints(kind)[name], value)
        return kind(**fields)
    except (BadZipFile, EOFError, KeyError, OSError, RuntimeError, TypeError, ValueError) as error:
        _report(kind.__name__, type(error).__name__)
        return None
