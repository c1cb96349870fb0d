"""The time map's draft against the full chain, which is itself checked against a dense one."""

import numpy as np
import pytest

from coexist_core.self_limitation import MODEL, persistence_map


def draft_of(**values):
    inputs = persistence_map.inputs(MODEL.scenario(**values))
    return persistence_map.compute(persistence_map.draft(inputs))


def check_against_the_full_map(**values):
    draft, full = draft_of(**values), persistence_map(MODEL.scenario(**values))
    assert np.isnan(draft.median_years_at_least).all()
    assert np.array_equal(full.guess, draft.guess, equal_nan=True)
    exact = ~full.simulated
    assert exact.any()
    expected = np.minimum(full.median_years_at_least, 1000)[exact]
    assert draft.guess[exact] == pytest.approx(expected, rel=1 / 3, abs=1, nan_ok=True)


@pytest.mark.parametrize("seed", range(12))
def test_medians_are_within_a_third_as_far_as_the_colours_go(seed):
    chance = np.random.default_rng(seed)
    ranges = {"lambda2": (2, 30), "alpha11": (0.2, 3), "alpha22": (0.2, 3), "alpha21": (0, 0.8)}
    values = {name: chance.uniform(*ends) for name, ends in ranges.items()}
    starts = {name: chance.choice([1, 5, 60]) for name in ("n1", "n2")}
    check_against_the_full_map(**values, **starts, map_size=4)


@pytest.mark.parametrize(
    "values",
    [
        {"n1": 0},
        {"alpha21": 0.1},
        {"n2": 1e9},
        {"lambda2": 0, "map_x": "alpha12", "map_y": "lambda1"},
        {"alpha11": 1e6, "map_x": "alpha12", "map_y": "alpha21"},
        {"map_x": "self_limitation", "map_y": "lambda2", "map_ymin": 10, "map_ymax": 22},
    ],
)
def test_so_are_they_at_the_corners(values):
    check_against_the_full_map(**values, map_size=5)


def test_it_has_every_cell_of_the_map_unless_the_counts_are_too_large():
    assert np.isfinite(draft_of().guess).tolist() == [[True] * 25] * 25
    assert draft_of(alpha22=0.001).simulated.tolist() == [[True] * 6] * 6
