"""The one way in which this package compiles a function, and keeps the result on disk."""

import hashlib
import logging
import os
import pickle
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, suppress
from enum import EnumType
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock, Timeout
from numba.core import caching
from numba.core.dispatcher import Dispatcher

F = TypeVar("F", bound=Callable[..., Any])

# Serial and free of the GIL: Numba's parallel layers do not survive forks and threads.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# Numba does not declare this class's types.
_FunctionCache: Any = caching.FunctionCache
_IndexFile: Any = caching.IndexDataCacheFile

_OUTDATED = (AttributeError, ImportError, EOFError, pickle.UnpicklingError)
"""From a file that names a class which a later version has moved, or that was cut short."""
_PATIENCE = 3
"""Seconds of waiting for a lock, after which that is worth saying."""

_log = logging.getLogger(__name__)


def installed_kernels(kernel: Any) -> Path | None:
    """The folder beside a kernel's source, unless NUMBA_CACHE_DIR names another place."""
    beside = Path(kernel.py_func.__code__.co_filename).with_name("__pycache__")
    return None if os.environ.get("NUMBA_CACHE_DIR") else beside


def _names(code: CodeType) -> list[str]:
    inner = (name for c in code.co_consts if isinstance(c, CodeType) for name in _names(c))
    return [*code.co_names, *inner]


def _package(module: str | None) -> str:
    return (module or "").partition(".")[0]


def _ingredients(value: Any, names: list[str], seen: set[int], package: str) -> Iterator[object]:
    """All that the compiler freezes into a kernel that uses `value` and mentions `names`.

    What lies outside the kernel's own `package` is known by its name alone.
    """
    if isinstance(value, Dispatcher | FunctionType | ModuleType):
        if id(value) in seen:
            return
        # A module is read anew by each function, for that function's own names.
        seen = seen | {id(value)}
    parts: list[Any] = []
    if isinstance(value, Dispatcher):
        parts = [dict(value.targetoptions), value.py_func]
    elif isinstance(value, FunctionType) and _package(value.__module__) == package:
        names = _names(value.__code__)
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        used = {name: value.__globals__[name] for name in names if name in value.__globals__}
        parts = [value.__code__, value.__defaults__, cells, used]
    elif isinstance(value, ModuleType) and _package(value.__name__) == package:
        parts = [{name: vars(value)[name] for name in names if name in vars(value)}]
    elif isinstance(value, CodeType):
        parts = [value.co_code, value.co_consts, value.co_names, value.co_varnames]
    elif isinstance(value, np.ndarray):
        parts = [str(value.dtype), value.shape, value.tobytes()]
    elif isinstance(value, dict):
        parts = sorted(value.items(), key=lambda item: str(item[0]))
    elif isinstance(value, set | frozenset):
        parts = sorted(value, key=repr)
    elif isinstance(value, tuple | list):
        parts = [len(value), *value]
    elif isinstance(value, EnumType):
        parts = [repr(value.__members__)]
    elif hasattr(value, "__name__"):
        yield value.__name__, getattr(value, "_fields", None)
    else:
        yield value
    for part in parts:
        yield from _ingredients(part, names, seen, package)


def _fields(kind: Any) -> tuple[Any, ...]:
    """Of every named tuple in a type. Numba knows one by its class, in whatever order they are."""
    return tuple(getattr(kind, "fields", ())), *map(_fields, getattr(kind, "types", ()))


class _KernelCache(_FunctionCache):  # type: ignore[misc]
    """Numba stamps a kernel with its own file alone. This adds the functions that it calls and
    the constants that it reads, wherever they are, and a lock between processes."""

    def __init__(self, kernel: Any) -> None:
        super().__init__(kernel.py_func)
        self._kernel = kernel

    @cached_property
    def stamp(self) -> str:
        """Not worked out before the first call, when all that it names has been defined."""
        package = _package(self._kernel.py_func.__module__)
        ingredients = [np.__version__, *_ingredients(self._kernel, [], set(), package)]
        return hashlib.sha256(repr(ingredients).encode()).hexdigest()

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        arguments = getattr(signature, "args", signature)
        return (*super()._index_key(signature, codegen), self.stamp, *map(_fields, arguments))

    def _locked(self) -> AbstractContextManager[Any]:
        lock = FileLock(Path(self.cache_path) / "kernels.lock")
        try:
            return lock.acquire(timeout=_PATIENCE)
        except Timeout:
            _log.warning("Waiting for another Coexist process, which holds %s.", lock.lock_file)
            return lock.acquire()

    def _installed(self, signature: Any, context: Any) -> Any:
        """What the installer compiled. Numba ignores a folder that it cannot write to."""
        folder = installed_kernels(self._kernel)
        if folder is None or folder == Path(self.cache_path):
            return None
        stamp = self._impl.locator.get_source_stamp()
        index = _IndexFile(str(folder), self._impl.filename_base, stamp)
        with suppress(OSError, *_OUTDATED):
            data = index.load(self._index_key(signature, context.codegen()))
            return data and self._impl.rebuild(context, data)
        return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        with self._locked():
            try:
                own = super().load_overload(signature, context)
            except _OUTDATED:
                self.flush()
                own = None
        return own or self._installed(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        with self._locked():
            super().save_overload(signature, result)


def _compile(function: F, **options: Any) -> F:
    kernel: Any = numba.njit(**_OPTIONS, **options)(function)
    if kernel is not function:  # It is the bare function under NUMBA_DISABLE_JIT.
        kernel._cache = _KernelCache(kernel)
    return cast(F, kernel)


def compiled(function: F) -> F:
    """Compile with strict IEEE arithmetic."""
    return _compile(function)


def compiled_part(function: F) -> F:
    """As `compiled`, for a small one that makes no array. Its callers each get a copy of it."""
    return _compile(function, forceinline=True, _nrt=False)


def compiled_fused(function: F) -> F:
    """Compile with fused multiply-adds, but with no reordering of arithmetic."""
    return _compile(function, fastmath={"contract"})


def compiled_in_place(function: F) -> F:
    """As `compiled_fused`, for one that makes no array, and so need not count references."""
    return _compile(function, fastmath={"contract"}, _nrt=False)


def compiled_inline(function: F) -> F:
    """As `compiled_fused`, for the body of a loop that has to vectorise."""
    return _compile(function, fastmath={"contract"}, inline="always")
