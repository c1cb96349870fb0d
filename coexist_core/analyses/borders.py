"""The edge of a region, found on a grid and then sharpened on the condition itself."""

from collections.abc import Callable

import numpy as np
from contourpy import LineType, contour_generator

from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import Axes, cells
from coexist_core.schema.scenario import Scenario

_HALVINGS = 10


def border(
    scenario: Scenario, axes: Axes, inside: Bools, condition: Callable[[Values], Bools]
) -> Floats:
    """The edge of `inside` as (x, y) rows, with a row of NaN between its separate parts.

    `inside` is `condition` in each cell of a map. Every vertex is bisected along its cell's side,
    so it lies within a thousandth of a cell of the true edge.
    """
    x_name, y_name, x, y = axes
    inside = inside.reshape(len(y), len(x))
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
        holds = condition(cells(scenario, {x_name: middle[:, 0], y_name: middle[:, 1]}))
        same = (holds == at_start)[:, None]
        start, end = np.where(same, middle, start), np.where(same, end, middle)
    edge = np.full(np.shape(vertices), np.nan)
    edge[real] = (start + end) / 2
    return edge
