import numpy as np
import pytest

from coexist_core.files.export import dumps
from coexist_core.rarity_cost import MODEL
from coexist_core.schema.axes import Axis
from layouts.plots import maps, plot
from layouts.plots.drafts import lightened


@pytest.mark.parametrize(
    ("span", "log"),
    [
        ((0, 120), False),
        ((60, 60.5), False),
        ((-3e-9, 1e-9), False),
        ((0, 1e15), False),
        ((1e-16, 100), True),
        ((2, 3), True),
    ],
)
def test_a_draft_is_shorter_and_no_point_moves_by_half_a_pixel(span, log):
    scale = np.log10 if log else np.asarray
    low, high = scale(span)
    along = np.append(np.random.default_rng(1).uniform(low, high, 500), np.nan)
    values = 10**along if log else along
    axis = plot.axis("", span, log=log)
    figure = plot.figure([plot.line(values, values, "#000", hover="%{x}")], axis, axis)
    draft = lightened(figure)
    moved = np.abs(scale(draft["data"][0]["y"].astype(float)) - along) / (high - low)
    assert np.isnan(moved[-1])
    assert moved[:-1].max() < 0.5 / 1400
    assert len(dumps(draft)) < len(dumps(figure))


@pytest.mark.parametrize("log", [False, True])
def test_a_long_line_keeps_its_shape_its_gaps_and_its_spikes_with_fewer_points(log):
    x = np.linspace(0.01, 1, 3000)
    y = 0.5 + 0.3 * np.sin(20 * x)
    y[[701, 1502]], y[[1000, 1001, 2003]] = 0.99, np.nan
    drawn = [10**values if log else values for values in (x, y)]
    axis = plot.axis("", (1, 10) if log else (0, 1), log=log)
    draft = lightened(plot.figure([plot.line(*drawn, "#000")], axis, axis))["data"][0]
    across, up = (np.log10(draft[letter]) if log else draft[letter] for letter in "xy")
    assert len(across) < 0.3 * len(x)
    assert np.isnan(up).sum() == 3
    assert np.count_nonzero(up > 0.98) == 2
    gap = np.hypot(x[:, None] - across, y[:, None] - up)
    assert np.nanmin(gap[~np.isnan(y)], axis=1).max() < 0.006


@pytest.mark.parametrize("size", [2, 15, 41])
def test_hatching_covers_the_marked_cells_on_the_same_lines_at_any_size(size):
    axis = Axis(MODEL.schema.parameter("b1"), 0, 1)
    marked = np.random.default_rng(size).random((size, size)) < 0.5
    marked[0, 0] = True

    def strokes(cells):
        return maps.hatching(axis, axis, cells).reshape(-1, 3, 2)[:, :2]

    def length(cells):
        return np.diff(strokes(cells)[:, :, 0]).sum()

    start, end = strokes(marked).transpose(1, 0, 2)
    for share in (0.01, 0.5, 0.99):
        column, row = np.rint((size - 1) * (start + share * (end - start))).astype(int).T
        assert marked[row, column].all()
    whole = np.ones((7, 7), bool)
    assert length(marked) + length(~marked) == pytest.approx(length(whole))
    lines = (strokes(whole)[:, 0] @ [1, -1]).round(9)
    assert np.isin((start @ [1, -1]).round(9), lines).all()
