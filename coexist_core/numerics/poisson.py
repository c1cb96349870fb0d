"""A Poisson count from a standard normal, so that scenarios can share their chance."""

import math

import numpy as np

from coexist_core.numerics.arrays import Singles
from coexist_core.numerics.compiling import compiled_fused

_SMALL = 20.0


@compiled_fused
def _large(mean: float, z: float) -> float:
    """The Cornish–Fisher expansion of the inverse distribution function.

    From a mean of 20 up, it misplaces under one draw in 10,000, each by one.
    """
    inverse, square = 1 / math.sqrt(mean), z * z
    skew = 1 / 3 + square / 6 - z * (1 / 36 + square / 72) * inverse
    last = z * (671 / 38880 - square * (137 / 38880 + square * 23 / 17280)) * inverse
    rest = (-8 / 405 + square * (7 / 810 + square / 270) + last) * inverse * inverse
    return max(0.0, float(np.floor(mean + mean * inverse * z + skew + rest)))


@compiled_fused
def _small(mean: float, z: float) -> float:
    left, chance, count = math.erfc(-z / math.sqrt(2)) / 2, math.exp(-mean), 0.0
    while left > chance > 1e-17:
        left -= chance
        count += 1
        chance *= mean / count
    return count


@compiled_fused
def poisson_from_normal(mean: float, z: float) -> float:
    """The count at the quantile of a Poisson distribution that z has in a normal one."""
    return _large(mean, z) if mean >= _SMALL else _small(mean, z) if mean > 0 else 0.0


@compiled_fused
def draw_counts(means: Singles, normals: Singles, threshold: float) -> None:
    """Replace each mean by its count, or by 0 below `threshold`. The first loop is vectorised."""
    for i in range(len(means)):
        mean = np.float64(means[i])
        count = _large(max(mean, _SMALL), np.float64(normals[i]))
        means[i] = -mean if mean < _SMALL else count if count >= threshold else 0.0
    for i in range(len(means)):
        if means[i] < 0:
            count = _small(-np.float64(means[i]), np.float64(normals[i]))
            means[i] = count if count >= threshold else 0.0
