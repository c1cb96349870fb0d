"""Array types, and the one way in which this package compiles a function."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Labels = NDArray[np.str_]

F = TypeVar("F", bound=Callable[..., Any])

# Serial and free of the GIL: Numba's parallel layers do not survive forks and threads.
_OPTIONS: dict[str, Any] = {
    "cache": True,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}


def compiled(function: F) -> F:
    """Compile with strict IEEE arithmetic."""
    return cast(F, numba.njit(**_OPTIONS)(function))


def compiled_fused(function: F) -> F:
    """Compile with fused multiply-adds, but with no reordering of arithmetic."""
    return cast(F, numba.njit(fastmath={"contract"}, **_OPTIONS)(function))


def compiled_inline(function: F) -> F:
    """As `compiled_fused`, for the body of a loop that has to vectorise."""
    return cast(F, numba.njit(fastmath={"contract"}, inline="always", **_OPTIONS)(function))


def joined(curves: list[Floats]) -> Floats:
    """Curves of (x, y) rows as one array, with a row of NaN after each."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([np.empty((0, 2)), *(part for c in curves for part in (c, gap))])
