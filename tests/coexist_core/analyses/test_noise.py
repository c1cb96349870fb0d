import numpy as np
import pytest
from scipy import stats

from coexist_core.analyses import noise


def test_a_seed_keeps_its_random_numbers():
    """Every shared link's simulated numbers rest on this stream, so a change must not go unseen."""
    assert noise.normals(1, 0, 1)[0, 0, :3].tolist() == pytest.approx(
        [1.7291036, -1.4284534, 1.0277448]
    )


def test_more_years_extend_the_same_runs():
    np.testing.assert_array_equal(noise.normals(3, 2, 300)[:20], noise.normals(3, 2, 20))


def test_blocks_and_seeds_are_independent_standard_normals():
    draws = np.array(
        [noise.normals(seed, block, 100).ravel() for seed in (0, 1) for block in (0, 1)]
    )
    assert stats.kstest(draws.ravel(), "norm").pvalue > 0.001
    assert np.abs(np.corrcoef(draws) - np.eye(4)).max() < 0.025


@pytest.mark.parametrize("lost", [0, 1, 130, 1000])
def test_the_interval_is_scipys_wilson_interval(lost):
    expected = stats.binomtest(lost, 1000).proportion_ci(method="wilson")
    assert noise.wilson_interval(lost / 1000, 1000) == pytest.approx(tuple(expected))
