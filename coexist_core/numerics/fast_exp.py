"""Exponentials and a logarithm that the compiler can vectorise, as it cannot the C library's."""

import math
from typing import Final

import numpy as np

from coexist_core.numerics.compiling import compiled_inline

LOG2_E: Final = 1 / math.log(2)

_single = np.float32
_ROUNDER = _single(1.5 * 2**23)
# Interpolates 2^x at the Chebyshev points of [−½, ½], to a relative error of 1e-7.
_P0, _P1, _P2, _P3, _P4, _P5 = (
    np.polynomial.Chebyshev.interpolate(np.exp2, 5, domain=[-0.5, 0.5])
    .convert(kind=np.polynomial.Polynomial)
    .coef.astype(_single)
)


@compiled_inline
def exp2(power: np.float32) -> np.float32:
    """2^power for |power| < 126: a polynomial for the fraction, and the rest in the exponent."""
    # Adding 1.5·2²³ rounds to a whole number, which then sits in the float's lowest bits.
    shifted = _single(power + _ROUNDER)
    x = power - (shifted - _ROUNDER)
    fraction = _single(_P0 + x * (_P1 + x * (_P2 + x * (_P3 + x * (_P4 + x * _P5)))))
    return np.int32(fraction.view(np.int32) + (shifted.view(np.int32) << 23)).view(np.float32)


_DOUBLE_ROUNDER = 1.5 * 2**52
_LN2_HIGH, _LN2_LOW = 0.693147180369123816490, 1.90821492927058770002e-10
"""ln 2 in two parts, of which the first has few enough digits to be multiplied without error."""
_EXP_SERIES = tuple(1 / math.factorial(k) for k in range(13, -1, -1))
_ATANH_SERIES = tuple(1 / k for k in range(21, 0, -2))
_BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))


@compiled_inline
def exp(power: float) -> float:
    """e^power in double precision, for |power| < 709."""
    shifted = np.float64(power * LOG2_E + _DOUBLE_ROUNDER)
    whole = shifted - _DOUBLE_ROUNDER
    x, fraction = power - whole * _LN2_HIGH - whole * _LN2_LOW, 0.0
    for term in _EXP_SERIES:
        fraction = fraction * x + term
    bits = np.float64(fraction).view(np.int64) + (shifted.view(np.int64) << 52)
    return np.int64(bits).view(np.float64)


@compiled_inline
def log(x: float) -> float:
    """ln x in double precision, for a finite x over 1e-308: ln m = 2 atanh((m − 1)/(m + 1))."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _BITS_OF_ROOT_HALF) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    ratio, series = (mantissa - 1) / (mantissa + 1), 0.0
    for term in _ATANH_SERIES:
        series = series * (ratio * ratio) + term
    return float(np.int32(exponent) * (_LN2_HIGH + _LN2_LOW) + 2 * ratio * series)
