"""The edge of a region, found on a grid and then sharpened on the condition itself."""

from collections.abc import Callable

import numpy as np
from contourpy import LineType, contour_generator

from coexist_core.arrays import Bools, Floats

_HALVINGS = 10


def border(inside: Bools, holds: Callable[[Floats, Floats], Bools], x: Floats, y: Floats) -> Floats:
    """The edge of `inside` as (x, y) rows, with a row of NaN between its separate parts.

    `inside` is `holds` at each [y, x]. Every vertex is bisected along its cell's side, so it lies
    within a thousandth of a cell of the true edge.
    """
    contours = contour_generator(z=inside.astype(float), line_type=LineType.ChunkCombinedNan)
    vertices = contours.lines(0.5)[0][0]
    if vertices is None:
        return np.empty((0, 2))
    real = ~np.isnan(vertices[:, 0])
    below, above = (
        np.floor(vertices[real] + 0.25).astype(int),
        np.ceil(vertices[real] - 0.25).astype(int),
    )
    start, end = (np.column_stack([x[node[:, 0]], y[node[:, 1]]]) for node in (below, above))
    at_start = inside[below[:, 1], below[:, 0]]
    for _ in range(_HALVINGS):
        middle = (start + end) / 2
        same = (holds(middle[:, 0], middle[:, 1]) == at_start)[:, None]
        start, end = np.where(same, middle, start), np.where(same, end, middle)
    edge = np.full(np.shape(vertices), np.nan)
    edge[real] = (start + end) / 2
    return edge
