import numpy as np
import pytest

from coexist_core.files.export import dumps
from layouts.plots import plot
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
