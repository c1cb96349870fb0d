"""Runs that are on course for a loss, against simply running them on."""

import numpy as np
import pytest

from coexist_core import rarity_cost as rc
from coexist_core.analyses import noise
from coexist_core.rarity_cost.runs import endings, plan

CASES = [
    "survival=0.8&sigma=1&r=-1&tau=0.5",
    "b1=0&sigma=0.5&survival2=0.7",
    "b=0&rho=0.9&sigma=1&threshold=3",
    "b1=0.75",
    "poisson=1&lambda=16",
    "rho=1&b=0&survival=0.5",
]


@pytest.mark.parametrize("link", CASES)
def test_it_counts_the_runs_that_go_on_to_lose_a_species(link):
    p = rc.MODEL.read(f"{link}&runs=256")
    row = plan(p).table[0]
    n = np.hstack([endings(row, *block)[1] for block in noise.blocks(p, p["years"])])
    lost = np.zeros(256, bool)
    for _ in range(1000):
        lost |= n.min(axis=0) < p["threshold"]
        n[:, lost] = 1
        n = np.array(
            [
                p[f"lambda{i}"]
                * own**2
                / (own + p[f"b{i}"] * other)
                / (1 + own + p[f"alpha{i}{3 - i}"] * other)
                + p[f"survival{i}"] * own
                for i, own, other in ((1, *n), (2, *n[::-1]))
            ]
        )
    result = rc.basin_exit(p)
    assert (result.outside, result.p_loss) == (lost.sum(), rc.extinction(p).p_loss)


@pytest.mark.parametrize("link", CASES)
def test_each_cell_of_the_map_is_that_scenario(link):
    p = rc.MODEL.read(f"{link}&runs=256&map_size=3&map_xmax=1")
    result = rc.basin_exit_map(p)
    expected = [[rc.basin_exit(p, sigma=x, r=y).p_outside for x in result.x] for y in result.y]
    np.testing.assert_allclose(result.p_outside, expected, atol=0.01)
    np.testing.assert_allclose(result.p_loss, rc.extinction_map(p).p_loss)
