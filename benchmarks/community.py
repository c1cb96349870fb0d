"""Aubier's models: pools against a SciPy loop, memory against pools, and the region map."""

import subprocess
import sys
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.harness import ROOT, machine, report, seconds, use_one_core
from coexist_core import community, mortality
from coexist_core.community.dynamics import MOST_TIME, Pool
from coexist_core.community.parameters import THRESHOLD
from coexist_core.community.pools import at_safety, draw_pool, final_densities
from coexist_core.numerics.arrays import Bools, Floats

SCENARIOS = ("competition", "mortality", "interference", "all")
S_VALUES = (0.01, 0.1, 1, 10, 100, 1000, 10_000)
HORIZON = 5000


def _slope(pool: Pool, alive: Bools) -> Any:
    alpha, b = (matrix.T[np.ix_(alive, alive)].astype(float) for matrix in pool[:2])
    deaths, safety = pool.mortality[alive], pool.safety[alive]

    def slope(_: float, n: Floats) -> Floats:
        n = np.maximum(n, 1e-300)
        dying = (
            np.maximum(0, 1 - safety * n) if pool.power < 0 else 1 / (1 + safety * n**pool.power)
        )
        return np.asarray(n * (n / (b @ n) - alpha @ n - deaths * dying))

    return slope


def lsoda(pool: Pool, rtol: float, atol: float, horizon: float = HORIZON) -> Floats:
    """The usual SciPy loop's final densities: one call, with the threshold applied at the end."""
    size = len(pool.mortality)
    slope = _slope(pool, np.ones(size, bool))
    final = solve_ivp(
        slope, (0, horizon), np.ones(size), "LSODA", [horizon], rtol=rtol, atol=atol
    ).y[:, 0]
    return np.where(final >= THRESHOLD, final, 0)


def lsoda_with_losses(pool: Pool) -> Floats:
    """At tight tolerance, taking each species out at the moment that it reaches the threshold."""

    def loss(_: float, n: Floats) -> float:
        return float(n.min()) - THRESHOLD

    loss.terminal = True  # type: ignore[attr-defined]
    densities, now = np.ones(len(pool.mortality)), 0.0
    while now < MOST_TIME and (alive := densities > 0).any():
        run = solve_ivp(
            _slope(pool, alive),
            (now, MOST_TIME),
            densities[alive],
            "LSODA",
            events=loss,
            rtol=1e-9,
            atol=1e-12,
        )
        now, densities[alive] = run.t[-1], run.y[:, -1]
        densities[densities < THRESHOLD * (1 + 1e-6)] = 0
    return densities


def pools_of(scenario: str, count: int) -> list[Pool]:
    values = community.MODEL.preset(scenario)
    return [
        at_safety(draw_pool(values, number + 1), s) for number in range(count) for s in S_VALUES
    ]


def agreement(pools: list[Pool]) -> float:
    """The share of runs with the same survivors as LSODA at tight tolerance."""
    same = [
        np.array_equal(final_densities(p, None)[0] > 0, lsoda_with_losses(p) > 0) for p in pools
    ]
    return float(np.mean(same))


def _both_times(pool: Pool) -> tuple[float, float]:
    theirs = seconds(lambda _: lsoda(pool, 1e-6, 1e-9), 3)
    return theirs, seconds(lambda _: final_densities(pool, None), 3)


def _peak(pools: int) -> float:
    """The peak memory, in the system's own unit, of a new process that runs this many pools."""
    code = (
        "from resource import RUSAGE_SELF, getrusage; from coexist_core import community as c; "
        f"c.richness(c.MODEL.scenario(pools={pools})); print(getrusage(RUSAGE_SELF).ru_maxrss)"
    )
    return float(subprocess.check_output([sys.executable, "-c", code], cwd=ROOT))


def main() -> int:
    use_one_core()
    print(machine())
    community.richness(community.MODEL.scenario(pools=1))
    totals = np.zeros(2)
    for scenario in SCENARIOS:
        pools = pools_of(scenario, 5)
        # The two take turns, pool by pool, so that a slow spell of the machine falls on both.
        times = 1000 * np.mean([_both_times(pool) for pool in pools], axis=0)
        totals += times
        report(
            f"{scenario}: LSODA {times[0]:.0f} ms, Coexist {times[1]:.1f} ms",
            f"{times[0] / times[1]:.0f}×",
        )
    ratio, growth = totals[0] / totals[1], _peak(5000) / _peak(50)
    share = agreement([pool for scenario in SCENARIOS for pool in pools_of(scenario, 10)])
    default = mortality.MODEL.scenario()
    mortality.regions(default)
    whole = seconds(lambda _: mortality.regions(default, size=100), 11)
    met = [
        report("All four scenarios", f"{ratio:.0f}×", "≥ 10×", ratio >= 10),
        report(
            "Same survivors as tight LSODA, of 280 runs", f"{share:.1%}", "≥ 98%", share >= 0.98
        ),
        report("Peak memory, 5,000 pools over 50", f"{growth:.2f}×", "≤ 1.05×", growth <= 1.05),
        report(
            "The 100 × 100 region map, median of 11",
            f"{1000 * whole:.0f} ms",
            "≤ 100 ms",
            whole <= 0.1,
        ),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
