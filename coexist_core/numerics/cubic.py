"""The positive roots of a cubic whose degree may drop and whose roots may merge."""

import math
from typing import Final

from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled

FALLING: Final = -1
TOUCHING: Final = 0
RISING: Final = 1

Cubic = tuple[float, float, float, float]
"""Coefficients, from the constant upward."""

_CANCELLED = 1e-12
_ROUNDING = 4e-15


@compiled
def _scaled(c: Cubic, y: float) -> float:
    """The cubic at y, divided by y³ above 1 so that it cannot overflow."""
    if y <= 1:
        return c[0] + y * (c[1] + y * (c[2] + y * c[3]))
    z = 1 / y
    if c[3] != 0:
        return c[3] + z * (c[2] + z * (c[1] + z * c[0]))
    return c[2] + z * (c[1] + z * c[0]) if c[2] != 0 else c[1] + z * c[0]


@compiled
def _root(c: Cubic, low: float, high: float, sign_at_low: int) -> float:
    """The one root between two positive bounds: by bisection, then by Newton's method."""
    y = math.sqrt(low) * math.sqrt(high)
    for _ in range(120):
        value = _scaled(c, y)
        if value == 0:
            break
        if value * sign_at_low > 0:
            low = y
        else:
            high = y
        guess = math.nan
        if high < 4 * low:
            slope = c[1] + y * (2 * c[2] + 3 * y * c[3])
            guess = y - (c[0] + y * (c[1] + y * (c[2] + y * c[3]))) / slope
        if abs(guess - y) <= 4e-16 * y or high - low <= 4e-16 * y:
            break
        y = guess if low < guess < high else math.sqrt(low) * math.sqrt(high)
    return y


@compiled
def _turning_points(c: Cubic) -> tuple[float, float]:
    """The zeros of the derivative in ascending order; NaN for one that does not exist."""
    if c[3] == 0:
        return -c[1] / (2 * c[2]) if c[2] != 0 else math.nan, math.nan
    discriminant = c[2] * c[2] - 3 * c[3] * c[1]
    if discriminant <= 0:
        return math.nan, math.nan
    q = -(c[2] + math.copysign(math.sqrt(discriminant), c[2]))
    return min(q / (3 * c[3]), c[1] / q), max(q / (3 * c[3]), c[1] / q)


@compiled
def _net(gain: float, loss: float) -> float:
    return 0.0 if abs(gain - loss) <= _CANCELLED * (gain + loss) else gain - loss


@compiled
def positive_roots(gain: Cubic, loss: Cubic, roots: Floats) -> tuple[int, int, int]:
    """Solve gain(y) = loss(y) for y > 0, where neither has a negative coefficient.

    The two sides come apart because their size tells rounding error from a true difference.
    Fills rows of `roots` with (y, FALLING, TOUCHING or RISING) in ascending order. Returns their
    count, and the signs of gain − loss just above 0 and toward infinity: both 0 if it vanishes.
    """
    c = (
        _net(gain[0], loss[0]),
        _net(gain[1], loss[1]),
        _net(gain[2], loss[2]),
        _net(gain[3], loss[3]),
    )
    size = (gain[0] + loss[0], gain[1] + loss[1], gain[2] + loss[2], gain[3] + loss[3])
    largest = max(abs(c[0]), abs(c[1]), abs(c[2]), abs(c[3]))
    if largest == 0:
        return 0, 0, 0
    while c[0] == 0:
        c, size = (c[1], c[2], c[3], 0.0), (size[1], size[2], size[3], 0.0)
    leading = c[3] if c[3] != 0 else c[2] if c[2] != 0 else c[1] if c[1] != 0 else c[0]
    first, last = (1 if c[0] > 0 else -1), (1 if leading > 0 else -1)
    # Cauchy's bounds hold every root. Between turning points there is at most one.
    low, high = 0.5 * abs(c[0]) / (abs(c[0]) + largest), 2 + 2 * largest / abs(leading)
    turn1, turn2 = _turning_points(c)
    count, sign, touch = 0, first, 0.0
    for y in (turn1, turn2, high):
        if not low < y <= high:
            continue
        value = last if y == high else _scaled(c, y)
        if y < high and abs(value) <= _ROUNDING * _scaled(_where_used(size, c), y):
            touch = y if touch == 0 else (touch + y) / 2
            continue
        after = 1 if value > 0 else -1
        if touch > 0 or after != sign:
            roots[count, 0] = touch if touch > 0 else _root(c, low, y, sign)
            roots[count, 1] = after if after != sign else TOUCHING
            count += 1
        low, sign, touch = y, after, 0.0
    return count, first, last


@compiled
def _where_used(size: Cubic, c: Cubic) -> Cubic:
    """The sizes of the terms that did not cancel."""
    return size[0], size[1] * (c[1] != 0), size[2] * (c[2] != 0), size[3] * (c[3] != 0)
