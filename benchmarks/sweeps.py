"""`coexist sweep` against its own size and cores, and `coexist reproduce` at full size."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import ROOT, machine, report
from coexist_core.warm import warm_up


def measure(*words: str) -> tuple[float, float]:
    """A command's seconds, start-up included, and the peak megabytes of its largest process."""
    started = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "coexist_cli", *words], cwd=ROOT)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"coexist {words[0]} failed.")
    return time.perf_counter() - started, usage.ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )


def sweep(folder: Path, seeds: int, workers: int) -> tuple[float, float]:
    out = folder / f"{seeds}-{workers}.csv"
    out.unlink(missing_ok=True)
    axes = ("sigma=0.1:1:25", "r=-0.9:0.9:20", f"seed=1:{seeds}:{seeds}")
    return measure(
        "sweep",
        "extinction",
        "/",
        *(f"--vary={axis}" for axis in axes),
        f"--out={out}",
        f"--workers={workers}",
    )


def main() -> int:
    print(machine())
    warm_up()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        small, large = sweep(folder, 5, 2), sweep(folder, 50, 2)
        # In turns, since a shared machine's speed drifts.
        gains = [sweep(folder, 20, 1)[0] / sweep(folder, 20, 2)[0] for _ in range(3)]
        same = (folder / "20-1.csv").read_bytes() == (folder / "20-2.csv").read_bytes()
        taken, peak = measure("reproduce", f"--out={folder / 'report'}")
    longer, more, cores = large[0] / small[0], large[1] / small[1], statistics.median(gains)
    met = [
        report(
            f"25,000 cells in {large[0]:.0f} s, over 2,500 in {small[0]:.1f} s",
            f"{longer:.1f}×",
            "≤ 10×",
            longer <= 10,
        ),
        report("Their peak memory", f"{more:.2f}×", "≤ 1.1×", more <= 1.1),
        report(
            f"Two cores over one, from {min(gains):.2f}× to {max(gains):.2f}×",
            f"{cores:.2f}×",
            "≥ 1.7×",
            cores >= 1.7,
        ),
        report("The same bytes from both", str(same), "True", same),
        report("All the papers at full size", f"{taken:.0f} s", "≤ 300 s", taken <= 300),
        report("Its peak memory", f"{peak:.0f} MB", "< 1,000 MB", peak < 1000),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
