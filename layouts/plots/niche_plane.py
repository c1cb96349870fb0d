"""The plane of niche overlap and fitness ratio."""

from collections.abc import Sequence

import numpy as np

from layouts.plots import plot, theme
from layouts.plots.plot import Range, Trace

_OUTCOMES = ("Coexistence", "Species 2 wins", "Species 1 wins", "Either may win")


def regions(across: Range, up: Range, titles: Sequence[str] = _OUTCOMES) -> list[Trace]:
    """On log axes the borders, ratio = ρ and ratio = 1/ρ, are straight."""
    left, right = across
    far = max(up[1], 1 / left, right)
    upper = np.array([(left, 1 / left), (1, 1), (right, right), (right, far), (left, far)])
    shapes = (
        ("both", np.array([(left, left), (1, 1), (left, 1 / left)])),
        ("species2", upper),
        ("species1", upper ** (1, -1)),
        ("neither", np.array([(right, right), (1, 1), (right, 1 / right)])),
    )
    ends = np.array([left, right, np.nan, left, right])
    borders = plot.line(ends, ends ** np.array([1, 1, 1, -1, -1]), theme.GHOST, 1)
    return [
        *(
            plot.area(shape, theme.TINT[fate], name=name)
            for name, (fate, shape) in zip(titles, shapes, strict=True)
        ),
        borders,
    ]
