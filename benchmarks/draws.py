"""From a posterior to each pair's chances: the whole of `coexist pairs --json`, on one core."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from benchmarks.harness import ROOT, machine, report, use_one_core
from coexist_core.files.export import csv_rows

TARGET = 5.0
SLACK = 1.3
"""How much worse than in proportion the larger posterior may be."""


def posterior(species: int, draws: int, *, long: bool = False) -> bytes:
    """About two pairs in five coexist. In each draw, a species' λ and α err together."""
    random = np.random.default_rng(1)
    names = [f"sp{i}" for i in range(species)]
    shared = random.lognormal(0, 0.2, (draws, species, 1))
    fecundity = random.lognormal(6, 0.7, (species, 1)) * shared
    alpha = random.lognormal(-3, 0.7, (species, species)) * np.where(np.eye(species), 1, 0.5)
    alpha = alpha * shared * random.lognormal(0, 0.2, (draws, species, species))
    g, s = random.uniform(0.1, 0.9, (2, species)).round(2).tolist()
    rows = (
        ([draw, name, *own, g[i], s[i]], effects)
        for draw, each in enumerate(
            zip(fecundity.round(2).tolist(), alpha.round(7).tolist(), strict=True)
        )
        for i, (name, own, effects) in enumerate(zip(names, *each, strict=True))
    )
    header = ["draw", "species", "lambda", "g", "s"]
    if not long:
        return csv_rows([header + names, *(start + effects for start, effects in rows)])
    cells = (
        [*start, *cell] for start, effects in rows for cell in zip(names, effects, strict=True)
    )
    return csv_rows([[*header, "competitor", "alpha"], *cells])


def judged(path: Path, model: str) -> tuple[float, float]:
    """The command's seconds, and its peak memory in MB."""
    command = [sys.executable, "-m", "coexist_cli", "pairs", str(path), "--json", "--model", model]
    started = time.perf_counter()
    with subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - started, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def _measure(
    name: str, species: int, draws: int, model: str = "beverton-holt", *, long: bool = False
) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "draws.csv")
        # In another process, since a child's peak memory is never less than its parent's size.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(_write, path, species, draws, long).result()
        took, memory = judged(path, model)
        size = path.stat().st_size / 1e6
    report(
        f"{name}, {species} species × {draws:,} draws, {size:.1f} MB",
        f"{took:.1f} s, {memory:.0f} MB",
    )
    return took, memory


def _write(path: Path, species: int, draws: int, long: bool) -> None:
    path.write_bytes(posterior(species, draws, long=long))


def main() -> int:
    use_one_core()
    print(machine())
    _measure("To compile the kernels", 4, 10, "ricker")
    idle = _measure("Start-up", 4, 10)
    wide, long = _measure("Wide", 20, 1000), _measure("Long", 20, 1000, long=True)
    _measure("Wide, Ricker", 20, 1000, "ricker")
    large = _measure("Wide, ten times the α", 40, 2500)
    slower = max(wide[0], long[0])
    met = [
        report(
            "20 species × 1,000 draws, the slower form",
            f"{slower:.1f} s",
            f"about {TARGET:g} s",
            slower <= 1.2 * TARGET,
        )
    ]
    for what, start, small, big in zip(("time", "memory"), idle, wide, large, strict=True):
        ratio = (big - start) / (small - start)
        met.append(
            report(
                f"Ten times the α: {what} beyond start-up",
                f"{ratio:.1f} times",
                f"≤ {10 * SLACK:g}",
                ratio <= 10 * SLACK,
            )
        )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
