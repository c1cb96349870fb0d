"""Whether some grouping of the rows matters to curves that were fitted without it."""

from collections.abc import Iterable

import numpy as np

from coexist_core.fitting.curves import Curve
from coexist_core.numerics.arrays import Floats, Ints

FEW_GROUPS = 12


def _scores(curve: Curve) -> Floats:
    """The residuals, with their ranks as normal scores so that no outlier decides."""
    from scipy.special import ndtri

    _, places, ties = np.unique(curve.residuals, return_inverse=True, return_counts=True)
    scores = ndtri((ties.cumsum() - ties / 2) / len(places))[places]
    basis = curve.linearised[0]
    return np.asarray(scores - basis @ (scores @ basis))


def _explained(curve: Curve, groups: Ints) -> Floats:
    """[(a level, a curve) for each group, (squares explained, their freedom, left, theirs)]"""
    scores, basis = _scores(curve), curve.linearised[0]
    groups = np.unique(groups, return_inverse=True)[1]
    sizes, total, fitted = np.bincount(groups), scores @ scores, basis.shape[1]
    levels = (np.bincount(groups, scores - scores.mean()) ** 2 / sizes).sum(), len(sizes) - 1
    curves = 0.0, 0
    if 1 < len(sizes) <= FEW_GROUPS:
        squares, rank = 0.0, -fitted
        for group in range(len(sizes)):
            part = basis[groups == group]
            slopes, _, its_rank, _ = np.linalg.lstsq(part, scores[groups == group], rcond=1e-6)
            squares, rank = squares + ((part @ slopes) ** 2).sum(), rank + int(its_rank)
        curves = squares, rank
    return np.array(
        [
            (squares, freedom, total - squares, len(scores) - fitted - freedom)
            if 0 < freedom < len(scores) - fitted
            else (0, 0, 0, 0)
            for squares, freedom in (levels, curves)
        ],
        float,
    )


def chance_of_split(parts: Iterable[tuple[Curve, Ints]]) -> float:
    """The p of the groups, given for each row of each curve, if they made no difference.

    F tests ask whether the groups differ in level, or in their whole curves. Each is made for all
    the curves together and for each by itself, and the least p is corrected for their number.
    """
    from scipy.special import fdtrc

    each = [found for found in (_explained(*part) for part in parts) if found.any()]
    tests = np.reshape([sum(each), *each] if len(each) > 1 else each, (-1, 4))
    squares, freedom, left, spare = tests[tests[:, 1] > 0].T
    chances = fdtrc(freedom, spare, squares / freedom / np.maximum(left / spare, 1e-3))
    return float(min(1, len(chances) * chances.min())) if len(chances) else 1.0
