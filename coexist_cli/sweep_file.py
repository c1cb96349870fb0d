"""A sweep's CSV, and the record beside it that makes resuming safe.

The record says which sweep owns the file, how many cells are in it, and the length and checksum of
the bytes that hold them. Rows reach the disk before the record counts them, so a kill can only
leave uncounted bytes at the end, and those are dropped on resuming.
"""

import hashlib
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from filelock import FileLock, Timeout

from coexist_core import InputError, __version__
from coexist_core.files.export import csv_rows
from coexist_core.sweeps import SweepPlan
from coexist_core.version import is_corrected_since, release_order

FORMAT = 1


def _identity(plan: SweepPlan) -> dict[str, Any]:
    values = hashlib.sha256(json.dumps(plan.axes).encode()).hexdigest()
    varied = [name for name, _ in plan.axes]
    return {
        "model": plan.model,
        "analysis": plan.analysis,
        "query": plan.query,
        "varied": varied,
        "values": values,
        "header": plan.header,
    }


def _checksum(file: BinaryIO, length: int) -> int | None:
    """Of the first bytes; None if there are fewer."""
    total = 0
    while length:
        block = file.read(min(length, 1 << 20))
        if not block:
            return None
        total, length = zlib.crc32(block, total), length - len(block)
    return total


def _stretches(record: dict[str, Any]) -> list[tuple[str, int]]:
    """Each release that has written rows, and how many cells were done before it began."""
    later = ((each["version"], each["cells"]) for each in record.get("resumed", ()))
    return [(record["version"], 0), *later]


def _read_record(path: Path) -> dict[str, Any]:
    try:
        record: dict[str, Any] = json.loads(path.read_bytes())
        version = record["format"]
        counts = ("cells", "bytes", "crc32") if version == FORMAT else ("format",)
        if not all(type(record[n]) is int and record[n] >= 0 for n in counts):
            raise ValueError
        if version == FORMAT:
            texts = all(type(name) is str for name in record["sweep"]["header"])
            if not texts or not all(release_order(v) and n >= 0 for v, n in _stretches(record)):
                raise ValueError
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(
            f"{path} is damaged, so that sweep cannot go on. Choose another --out."
        ) from None
    if version != FORMAT:
        raise InputError(f"{path} has format {version}, which needs a newer Coexist.")
    return record


class SweepFile:
    def __init__(
        self, file: BinaryIO, record_path: Path, record: dict[str, Any], plan: SweepPlan
    ) -> None:
        self.plan = plan
        """With this file's own columns."""
        self._file, self._record_path, self._record = file, record_path, record

    @property
    def cells(self) -> int:
        return int(self._record["cells"])

    def caution(self) -> str | None:
        """What to say if some of the rows are not what this release would have written."""
        plan, old = self.plan, 0
        versions, starts = zip(*_stretches(self._record), strict=True)
        for version, end in zip(versions, (*starts[1:], self.cells), strict=True):
            if release_order(version) > release_order(__version__):
                return (
                    f"Some rows are from the newer Coexist {version}, whose results may differ "
                    f"from those of this one, {__version__}."
                )
            if is_corrected_since(version, plan.model, plan.analysis):
                old = end
        if not old:
            return None
        cells = (
            f"the first {old:,} of the {plan.cells:,} cells were computed, so this file mixes old "
            "results with corrected ones"
            if old < plan.cells
            else f"all {old:,} cells of this file were computed"
        )
        return (
            f"The results of {plan.analysis} have been corrected since {cells}. For corrected "
            "results throughout, choose another --out."
        )

    def add(self, data: bytes, cells: int) -> None:
        self._file.write(data)
        self._file.flush()
        os.fsync(self._file.fileno())
        record = self._record
        if cells and _stretches(record)[-1][0] != __version__:
            record.setdefault("resumed", []).append({"version": __version__, "cells": self.cells})
        record.update(
            cells=record["cells"] + cells,
            bytes=record["bytes"] + len(data),
            crc32=zlib.crc32(data, record["crc32"]),
        )
        _write_record(self._record_path, record)


def _write_record(path: Path, record: dict[str, Any]) -> None:
    draft = path.with_name(path.name + ".new")
    with draft.open("w", encoding="utf-8") as file:
        json.dump(record, file, indent=1)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def _is_same_sweep(record: dict[str, Any], plan: SweepPlan) -> bool:
    queries = [plan.query]
    # A record leaves out defaults, and before 0.3.0 this was one.
    if plan.model == "custom" and release_order(record["version"]) < (0, 3, 0):
        items = [item for item in plan.query.split("&") if item != "threshold=0.001"]
        queries.append("&".join(items))
    recorded = record["sweep"] | {"header": plan.header}
    return any(recorded == _identity(plan) | {"query": query} for query in queries)


def _claim(path: Path, record_path: Path, plan: SweepPlan) -> dict[str, Any]:
    if not path.exists():
        record: dict[str, Any] = {
            "format": FORMAT,
            "version": __version__,
            "sweep": _identity(plan),
            "cells": 0,
            "bytes": 0,
            "crc32": 0,
        }
        _write_record(record_path, record)
        path.touch(exist_ok=False)
        return record
    if not record_path.exists():
        raise InputError(
            f"{path} exists, and no sweep's record is beside it. Choose another --out."
        )
    record = _read_record(record_path)
    if not _is_same_sweep(record, plan):
        raise InputError(
            f"{path} belongs to another sweep, which {record_path.name} describes. Choose another "
            "--out."
        )
    return record


@contextmanager
def open_sweep(path: Path, plan: SweepPlan) -> Iterator[SweepFile]:
    """Start the file, or resume it if it is this same sweep's. Anything else is left untouched."""
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"--out must be a file in a folder that exists, and {path} is not.")
    record_path = path.with_name(f"{path.name}.sweep.json")
    try:
        lock = FileLock(path.with_name(f"{path.name}.lock")).acquire(timeout=0)
    except Timeout:
        raise InputError(f"Another sweep is writing {path} now.") from None
    with lock:
        record = _claim(path, record_path, plan)
        plan = plan.with_header(record["sweep"]["header"])
        with path.open("r+b") as file:
            changed = _checksum(file, record["bytes"]) != record["crc32"]
            if changed or (record["cells"] >= plan.cells and file.read(1)):
                raise InputError(
                    f"{path} was changed after the sweep wrote it, so it is left as it is. Choose "
                    "another --out."
                )
            file.truncate(record["bytes"])
            opened = SweepFile(file, record_path, record, plan)
            if not record["bytes"]:
                opened.add(csv_rows([plan.header]), 0)
            yield opened
