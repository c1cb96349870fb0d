"""The exact coexistence time against simulation and the authors' results, and the whole grid."""

import os
import resource
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import machine, report, seconds
from coexist_core import Scenario
from coexist_core.analyses.analysis import merged
from coexist_core.numerics.arrays import Bools, Ints
from coexist_core.self_limitation import MODEL, experiment, persistence

AUTHORS_RUNS = 2000
_COLUMNS = {
    "lambda1": "l1",
    "lambda2": "l2",
    "alpha11": "a11",
    "alpha12": "a12",
    "alpha21": "a21",
    "alpha22": "a22",
}


def numpy_runs(p: Scenario, runs: int, random: np.random.Generator) -> tuple[Ints, Bools]:
    """Each run's coexistence time, and whether species 1 alone went first. Ended runs drop out."""
    n1, n2, going = np.full(runs, p["n1"]), np.full(runs, p["n2"]), np.arange(runs)
    years, first1 = np.zeros(runs, np.int64), np.zeros(runs, bool)
    l1, l2, a11, a12, a21, a22 = (p[name] for name in _COLUMNS)
    while len(going):
        n1, n2 = random.poisson(
            [l1 * n1 / (1 + a11 * n1 + a12 * n2), l2 * n2 / (1 + a22 * n2 + a21 * n1)]
        )
        years[going] += 1
        first1[going] = (n1 == 0) & (n2 > 0)
        both = (n1 > 0) & (n2 > 0)
        n1, n2, going = n1[both], n2[both], going[both]
    return years, first1


def authors_rows(reference: Path) -> Any:
    """The rows with a mean: in ten, some run outlasted the authors' limit."""
    rows = np.genfromtxt(reference / "yenni_stochastic.csv", delimiter=",", names=True)
    return rows[np.isfinite(rows["MTC"])]


def compare_with_authors(rows: Any) -> tuple[float, float]:
    """The mean of (our mean + 1) / theirs, and the scatter in units of what 2,000 runs explain."""

    def compare(row: Any) -> tuple[float, float]:
        ours = persistence(
            MODEL.scenario(**{name: row[column] for name, column in _COLUMNS.items()})
        )
        years = np.arange(round(25 * ours.mean_years) + 100)
        variance = ((2 * years + 1) * ours.at(years)[:, 0]).sum() - ours.mean_years**2
        return (ours.mean_years + 1) / row["MTC"], (ours.mean_years + 1 - row["MTC"]) / np.sqrt(
            variance / AUTHORS_RUNS
        )

    with ThreadPoolExecutor(2) as pool:
        ratios, errors = np.array(list(pool.map(compare, rows))).T
    return float(ratios.mean()), float(np.sqrt(np.mean(errors**2)))


def main() -> int:
    print(machine())
    scenario = MODEL.scenario()
    persistence(scenario)
    slow = seconds(lambda seed: numpy_runs(scenario, AUTHORS_RUNS, np.random.default_rng(seed)), 51)
    # A new value each time, since the last few chains are remembered.
    fast = seconds(lambda n: persistence(scenario, lambda1=20.001 + n / 1000).median_years, 51)
    report("2,000 vectorised NumPy runs, median of 51", f"{1000 * slow:.1f} ms")
    report("The exact answer, median of 51", f"{1000 * fast:.1f} ms")
    met = [report("Speed-up", f"{slow / fast:.1f}×", "≥ 1×", slow >= fast)]

    started = time.perf_counter()
    with ThreadPoolExecutor(2) as pool:
        result = merged(pool.map(experiment.compute, experiment.split(experiment.inputs(scenario))))
    taken = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
    met.append(
        report(
            f"The paper's {len(result.case):,} cases on two threads",
            f"{taken:.0f} s",
            "≤ 180 s",
            taken <= 180,
        )
    )
    met.append(report("Peak memory of the process", f"{peak:.0f} MB", "< 1,000 MB", peak < 1000))
    for name, fit in result.table1.items():
        print(f"Table 1, {name}:", *(f"{value:.4g}" for value in fit["ours"].values()))

    if folder := os.environ.get("COEXIST_REFERENCE_DIR"):
        rows = authors_rows(Path(folder) / "reference")
        ratio, scatter = compare_with_authors(rows)
        met.append(
            report(
                f"(Our mean + 1) / the authors', over {len(rows):,} rows",
                f"{ratio:.4f}",
                "1 ± 0.01",
                abs(ratio - 1) <= 0.01,
            )
        )
        met.append(
            report(
                "Scatter over that of 2,000 runs",
                f"{scatter:.3f}",
                "1 ± 0.05",
                abs(scatter - 1) <= 0.05,
            )
        )
    else:
        print("COEXIST_REFERENCE_DIR is not set, so the authors' results are not compared.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
