"""`coexist_core.numerics.compiling`, for the kernels that kernels.py compiled beforehand."""

import ctypes
import json
import struct
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, wraps
from pathlib import Path
from typing import Any

import numpy as np

Kind = list[Any]
"""A type, as `_describe` in kernels.py gives it."""

INTERPRETED = Counter[str]()
"""The calls for which no signature was compiled. They run the same source, but slowly."""

_ROOT = Path(__file__).parents[2]
_SIGNATURES: dict[str, list[Any]] = {}
for _name, *_signature in json.loads((_ROOT / "kernels.json").read_bytes()):
    _SIGNATURES.setdefault(_name, []).append(_signature)
_LIBRARY = ctypes.CDLL(str(_ROOT / "kernels.so"))
_LIBRARY.NRT_decref.restype = None
_SLOTS = ctypes.create_string_buffer(8192)
_FIRST_BYTE = 8
_MEMORY: Any = (ctypes.c_char * (2**31 - 64)).from_address(_FIRST_BYTE)
_RETURNED = (0, -2)
"""Numba's statuses for a value, and for None."""
_FORMATS = {"float64": "d", "float32": "f4x", "bool": "?7x", "uint64": "Q", "none": "8x"}
_FORMATS |= {"int32": "i4x", "int8": "b7x", "uint8": "B7x", "uint32": "I4x", "generator": "9Q"}


def _format(kind: Kind) -> str:
    """An array is its owner, its parent, its size, its item's size, its data, shape and strides."""
    if kind[0] == "array":
        return f"I4xI4xqqI4x{2 * kind[2]}q"
    return "".join(map(_format, kind[1])) if kind[0] == "tuple" else _FORMATS.get(kind[0], "q")


def _put(kind: Kind, value: Any, flat: list[Any], copies: list[tuple[Any, Any]]) -> bool:
    """Add the value to `flat`, if it is of this kind. `copies` gets each array that is copied."""
    name = kind[0]
    if name == "array":
        if not isinstance(value, np.ndarray) or value.ndim != kind[2]:
            return False
        array, is_alike = value, value.dtype == kind[1]
        # NumPy's own integer has 32 bits here, and 64 where the kernels were compiled.
        if not (is_alike or (kind[1] == "int64" and value.dtype == np.int32)):
            return False
        if not (is_alike and (kind[3] == "A" or value.flags[kind[3]])):
            array = np.array(value, kind[1], order=kind[3])
            copies.append((value, array))
        flat += (0, 0, array.size, array.itemsize, array.ctypes.data, *array.shape, *array.strides)
    elif name == "tuple":
        if not isinstance(value, tuple) or len(value) != len(kind[1]):
            return False
        return all(_put(*pair, flat, copies) for pair in zip(kind[1], value, strict=True))
    elif name == "generator":
        bits = value.bit_generator.ctypes
        draw = ctypes.cast(bits.next_double, ctypes.c_void_p).value
        flat += (0, bits.state_address, bits.state_address, 0, 0, draw, 0, 0, 0)
    elif name == "none":
        return value is None
    else:
        fitting = {"b": (bool, np.bool_), "f": (float, int, np.number)}.get(
            name[0], (int, np.integer)
        )
        flat.append(value)
        return isinstance(value, fitting)
    return True


def _take(kind: Kind, flat: Iterator[Any]) -> Any:
    if kind[0] == "array":
        owner, _, _, _, data = (next(flat) for _ in range(5))
        shape, strides = ([next(flat) for _ in range(kind[2])] for _ in range(2))
        array = np.empty(shape, kind[1])
        if array.size:
            array = np.ndarray(shape, kind[1], _MEMORY, data - _FIRST_BYTE, strides).copy("K")
        _LIBRARY.NRT_decref(ctypes.c_void_p(owner))
        return array
    if kind[0] == "tuple":
        parts = [_take(part, flat) for part in kind[1]]
        return getattr(sys.modules[kind[2][0]], kind[2][1])(*parts) if kind[2] else tuple(parts)
    return None if kind[0] == "none" else next(flat)


@cache
def _entries(name: str) -> list[tuple[Any, Kind, struct.Struct, Kind, struct.Struct]]:
    found = []
    for entry, arguments, result in _SIGNATURES.get(name, ()):
        given = ["tuple", arguments]
        going, coming = (struct.Struct(f"<{_format(each)}") for each in (given, result))
        found.append((getattr(_LIBRARY, entry), given, going, result, coming))
    return found


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    name = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def kernel(*arguments: Any) -> Any:
        for entry, given, going, result, coming in _entries(name):
            flat, copies = list[Any](), list[tuple[Any, Any]]()
            if not _put(given, arguments, flat, copies):
                continue
            going.pack_into(_SLOTS, 0, *flat)
            if entry(_SLOTS) not in _RETURNED:
                raise RuntimeError(f"The kernel {name} failed.")
            for original, copy in copies:
                if original.flags.writeable:
                    original[...] = copy
            return _take(result, iter(coming.unpack_from(_SLOTS)))
        INTERPRETED[name] += 1
        return function(*arguments)

    return kernel


compiled_part = compiled_fused = compiled_in_place = compiled_inline = compiled
