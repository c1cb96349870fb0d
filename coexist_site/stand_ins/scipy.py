"""What Coexist uses of scipy.special and scipy.optimize, to four digits or more."""

import math
from collections.abc import Callable
from functools import cache
from statistics import NormalDist
from typing import Any

import numpy as np

roots_hermitenorm = np.polynomial.hermite_e.hermegauss
gammaln = np.vectorize(math.lgamma, otypes=[float])
ndtri = np.vectorize(NormalDist().inv_cdf, otypes=[float])


def expit(x: Any) -> Any:
    return np.exp(-np.logaddexp(0, -x))


def xlogy(x: Any, y: Any) -> Any:
    with np.errstate(all="ignore"):
        return np.where(x == 0, 0.0, x * np.log(y))


def brentq(function: Callable[[float], float], a: float, b: float, rtol: float) -> float:
    """By false position, with the weight of an end that stays put halved."""
    at_a, at_b = function(a), function(b)
    while at_b and abs(b - a) > rtol * abs(b) + 2e-12:
        middle = b - at_b * (b - a) / (at_b - at_a)
        at_middle = function(middle)
        a, at_a = (a, at_a / 2) if (at_middle > 0) == (at_b > 0) else (b, at_b)
        b, at_b = middle, at_middle
    return b


def _incomplete_beta(a: float, b: float, x: float) -> float:
    """Regularised, by its continued fraction (DLMF 8.17.22)."""
    if not 0 < x < 1:
        return x
    if x > (a + 1) / (a + b + 2):
        return 1 - _incomplete_beta(b, a, 1 - x)
    tail = 1.0
    for m in range(60 + int(2 * math.sqrt(min(a, b))), 0, -1):
        tail = 1 + m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)) / tail
        tail = 1 - (a + m - 1) * (a + b + m - 1) * x / ((a + 2 * m - 2) * (a + 2 * m - 1)) / tail
    beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log1p(-x) - beta) / a / tail


@np.vectorize(otypes=[float])
def fdtrc(above: float, below: float, ratio: float) -> float:
    return _incomplete_beta(below / 2, above / 2, below / (below + above * ratio))


def stdtr(freedom: float, t: float) -> float:
    # Past a million degrees of freedom, only rounding error would change.
    tail = float(fdtrc(1, min(freedom, 1e6), t * t)) / 2
    return tail if t < 0 else 1 - tail


@cache
def stdtrit(freedom: float, share: float) -> float:
    """For a share above a half."""
    return math.exp(brentq(lambda x: stdtr(freedom, math.exp(x)) - share, -5, 12, 1e-12))


def chdtri(freedom: Any, share: Any) -> Any:
    """The χ² that this share exceeds, by Newton's method on the series of DLMF 8.7.1."""
    a, below = np.asarray(freedom) / 2, 1 - np.asarray(share)
    log_factorial, spread = gammaln(a + 1), 1 / (9 * a)
    # Wilson and Hilferty's approximation, or the series' first term if that is larger.
    x = a * np.maximum(1 - spread + ndtri(below) * np.sqrt(spread), 0) ** 3
    x = np.maximum(x, np.exp((np.log(below) + log_factorial) / a))
    later = a[..., None] + np.arange(1, 100 + 16 * math.sqrt(a.max()))
    for _ in range(5):
        first = np.exp(a * np.log(x) - x - log_factorial)
        reached = first * (1 + np.cumprod(x[..., None] / later, axis=-1).sum(axis=-1))
        # In the logarithm of the smaller tail, which is nearly straight.
        tail = np.maximum(np.where(below > 0.5, 1 - reached, reached), 1e-13)
        gap = np.where(below > 0.5, np.log(tail / share), np.log(below / tail))
        x = x * np.exp(gap * tail / (a * first))
    return 2 * x
