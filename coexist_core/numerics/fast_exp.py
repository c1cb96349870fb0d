"""An exponential that the compiler can vectorise, which the C library's is not."""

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
