"""Ω and θ, the structural niche and fitness differences (Saavedra and colleagues 2017)."""

import math
from functools import cache

import numpy as np

from coexist_core.numerics.arrays import Floats

_POINTS = 20_000


def _unit_columns(alpha: Floats) -> Floats:
    return np.asarray(alpha / np.linalg.norm(alpha, axis=-2, keepdims=True))


def theta(alpha: Floats, most: Floats) -> Floats:
    """In degrees: how far Q points from the middle of the directions at which all are present."""
    middle = _unit_columns(alpha).sum(axis=-1)
    with np.errstate(invalid="ignore"):
        cosine = (
            (middle * most).sum(axis=-1)
            / np.linalg.norm(middle, axis=-1)
            / np.linalg.norm(most, axis=-1)
        )
    return np.asarray(np.degrees(np.arccos(cosine.clip(-1, 1))))


@cache
def _samples(count: int) -> tuple[Floats, Floats]:
    """[species, point]: even over the simplex, and over all directions."""
    random = np.random.RandomState(1)
    return random.dirichlet(np.ones(count), _POINTS).T, random.standard_normal((count, _POINTS))


def _sampled(unit: Floats) -> float:
    """An integral over the simplex, whose error is relative however small Ω is.

    Where species help one another so much that Ω is wide, to count directions is surer.
    """
    count = len(unit)
    simplex, directions = _samples(count)
    heights = ((unit @ simplex) ** 2).sum(axis=0) ** (-count / 2)
    scale = math.gamma(count / 2) / (2 * math.pi ** (count / 2) * math.factorial(count - 1))
    heights *= abs(np.linalg.det(unit)) * scale
    if (unit < 0).any() and heights.any():
        inside = (np.linalg.solve(unit, directions) > 0).all(axis=0)
        if inside.sum() > 100 and inside.std() < heights.std():
            return float(inside.mean())
    return float(heights.mean())


def omega(alpha: Floats) -> Floats:
    """[case]: the share of all directions of Q at which every species has a positive equilibrium.

    For two or three species it is an angle's closed form. For more it is good to about 1%.
    """
    unit = _unit_columns(alpha)
    if unit.shape[-1] > 3:
        return np.array([_sampled(each) for each in unit])
    cosines = np.triu(unit.transpose(0, 2, 1) @ unit, 1).sum(axis=(1, 2))
    across = 1 + cosines if unit.shape[-1] == 3 else cosines
    return np.asarray(np.arctan2(np.abs(np.linalg.det(unit)), across) / (2 * math.pi))
