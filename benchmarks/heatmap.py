"""The uncached 41 × 41 × 1,000 runs × 50 years heatmap against plain NumPy, on one core."""

import sys

import numpy as np

from benchmarks.harness import machine, report, seconds, use_one_core
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost import MODEL, equilibria, extinction_map

SIZE, RUNS, YEARS = 41, 1000, 50
TARGET = 50


def baseline(sigmas: Floats, correlations: Floats, start: float) -> Floats:
    """NumPy in double precision: a loop over cells, with fresh normals each year."""
    random = np.random.default_rng(1)
    risk = np.empty((len(correlations), len(sigmas)))
    for row, r in enumerate(correlations):
        for column, sigma in enumerate(sigmas):
            n1, n2 = np.full(RUNS, start), np.full(RUNS, start)
            lost = np.zeros(RUNS, bool)
            for _ in range(YEARS):
                z1, z2 = random.standard_normal((2, RUNS))
                lambda1 = 100 * np.exp(sigma * z1)
                lambda2 = 100 * np.exp(sigma * (r * z1 + np.sqrt(1 - r * r) * z2))
                n1, n2 = (
                    n1 * lambda1 * n1 / (n1 + 0.25 * n2) / (1 + n1 + 0.2 * n2),
                    n2 * lambda2 * n2 / (n2 + 0.25 * n1) / (1 + n2 + 0.2 * n1),
                )
                lost |= np.minimum(n1, n2) < 0.001
            risk[row, column] = lost.mean()
    return risk


def main() -> int:
    use_one_core()
    print(machine())
    scenario = MODEL.scenario(runs=RUNS, years=YEARS, map_size=SIZE)
    ours, stable = extinction_map(scenario), equilibria(scenario).coexistence
    assert stable is not None
    plain: list[Floats] = []
    slow = seconds(lambda _: plain.append(baseline(ours.x, ours.y, stable.n1)), 3)
    # A new seed each time, so that not even the random numbers are remembered.
    fast = seconds(lambda repeat: extinction_map(scenario, seed=100 + repeat), 15)
    difference = float(np.abs(plain[0] - ours.p_loss).mean())
    report("NumPy baseline, median of 3", f"{slow:.2f} s")
    report("Coexist, median of 15", f"{1000 * fast:.1f} ms")
    agree = report(
        "Mean difference between the maps", f"{difference:.4f}", "< 0.01", difference < 0.01
    )
    quick = report("Speed-up", f"{slow / fast:.0f}×", f"≥ {TARGET}×", slow / fast >= TARGET)
    return 0 if agree and quick else 1


if __name__ == "__main__":
    sys.exit(main())
