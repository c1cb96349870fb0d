"""From a file of 200 species to a verdict on each of the 19,900 pairs, on one core."""

import sys
import tempfile
from functools import partial
from pathlib import Path
from subprocess import DEVNULL, run

import numpy as np

from benchmarks.harness import ROOT, machine, report, seconds, use_one_core
from coexist_core.field_data import Source, pairs
from coexist_core.field_data.judging.verdicts import judge
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.files.export import csv_rows

SPECIES = 200
TARGET = 2.0


def community(*, long: bool, overlap: float) -> Source:
    """`overlap` is the typical α between species, over that within them."""
    random = np.random.default_rng(1)
    names = [f"sp{i}" for i in range(SPECIES)]
    fecundity, (g, s) = random.lognormal(6, 0.7, SPECIES), random.uniform(0.1, 0.9, (2, SPECIES))
    rates = np.column_stack([fecundity, g, s]).round(3).tolist()
    alpha = random.lognormal(-3, 0.7, (SPECIES, SPECIES)) * np.where(np.eye(SPECIES), 1, overlap)
    rows = list(zip(names, rates, alpha.round(9).tolist(), strict=True))
    header = ["species", "lambda", "g", "s"]
    if not long:
        return Source("wide.csv", csv_rows([header + names, *([n, *r, *a] for n, r, a in rows)]))
    cells = ([n, *r, *cell] for n, r, a in rows for cell in zip(names, a, strict=True))
    return Source("long.csv", csv_rows([[*header, "competitor", "alpha"], *cells]))


def classify(source: Source, _: int) -> int:
    """Read the file, and find every outcome and largest b. Gives the pairs that coexist."""
    verdicts, _warnings = judge(read([source], Choices(model="beverton-holt")))
    assert len(verdicts) == SPECIES * (SPECIES - 1) // 2
    return int((verdicts.largest_b > 0).sum())


def main() -> int:
    use_one_core()
    print(machine())
    wide = community(long=False, overlap=0.5)
    cases = {
        "Wide": wide,
        "Long": community(long=True, overlap=0.5),
        "Wide, low overlap": community(long=False, overlap=0.01),
    }
    met = []
    for name, source in cases.items():
        coexisting, took = classify(source, 0), seconds(partial(classify, source), 5)
        what = f"{name}, {coexisting:,} coexist: classified"
        met.append(report(what, f"{took:.2f} s", f"≤ {TARGET:g} s", took <= TARGET))
    whole = seconds(lambda _: pairs(wide, model="beverton-holt").table(), 5)
    report("Wide: the whole table, with risks and links", f"{whole:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, wide.name)
        path.write_bytes(wide.content)
        command = [sys.executable, "-m", "coexist_cli", "pairs", str(path), "--json"]
        command += ["--model", "beverton-holt"]
        took = seconds(
            lambda _: run(command, cwd=ROOT, stdout=DEVNULL, stderr=DEVNULL, check=True), 3
        )
    report("Wide: `coexist pairs --json`, start-up included", f"{took:.2f} s")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
