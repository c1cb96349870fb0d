"""Array types, and curves as arrays."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Labels = NDArray[np.str_]


def joined(curves: list[Floats]) -> Floats:
    """Curves of (x, y) rows as one array, with a row of NaN after each."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([np.empty((0, 2)), *(part for c in curves for part in (c, gap))])


def pair_codes(first: Ints, second: Ints, count: int) -> Ints:
    """A number for each pair, in order. `second` is below `count`.

    In a browser NumPy's own integer has 32 bits, which this would overflow.
    """
    return first.astype(np.int64) * count + second
