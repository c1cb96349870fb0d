"""The edge of a region, found on a grid and then sharpened on the condition itself."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from contourpy import FillType, LineType, SerialContourGenerator, ZInterp

from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import Axes, cells
from coexist_core.schema.scenario import Scenario


def halvings(scenario: Scenario, usual: int) -> int:
    """For a draft, only enough to place an edge to the nearest pixel."""
    return 3 if scenario.get("draft") else usual


def _contour(inside: Bools) -> Floats | None:
    """In columns and rows. `contour_generator` would take longer to check its arguments."""
    rows, columns = np.indices(inside.shape, dtype=float)
    generator = SerialContourGenerator(
        columns,
        rows,
        inside.astype(float),
        None,  # type: ignore[arg-type]  # no mask
        corner_mask=True,
        line_type=LineType.ChunkCombinedNan,
        fill_type=FillType.OuterOffset,
        quad_as_tri=False,
        z_interp=ZInterp.Linear,
    )
    vertices: Any = generator.lines(0.5)[0][0]
    return cast(Floats | None, vertices)


def border(
    scenario: Scenario, axes: Axes, inside: Bools, condition: Callable[[Values], Bools]
) -> Floats:
    """The edge of `inside` as (x, y) rows, with a row of NaN between its separate parts.

    `inside` is `condition` in each cell of a map. Every vertex is bisected along its cell's side,
    so it lies within a thousandth of a cell of the true edge.
    """
    x_name, y_name, x, y = axes
    inside = inside.reshape(len(y), len(x))
    vertices = _contour(inside)
    if vertices is None:
        return np.empty((0, 2))
    real = ~np.isnan(vertices[:, 0])
    below, above = (
        np.floor(vertices[real] + 0.25).astype(int),
        np.ceil(vertices[real] - 0.25).astype(int),
    )
    start, end = (np.column_stack([x[node[:, 0]], y[node[:, 1]]]) for node in (below, above))
    at_start = inside[below[:, 1], below[:, 0]]
    for _ in range(halvings(scenario, 10)):
        middle = (start + end) / 2
        holds = condition(cells(scenario, {x_name: middle[:, 0], y_name: middle[:, 1]}))
        same = (holds == at_start)[:, None]
        start, end = np.where(same, middle, start), np.where(same, end, middle)
    edge = np.full(np.shape(vertices), np.nan)
    edge[real] = (start + end) / 2
    return edge
