"""A whole field study: how often a contrast is falsely clear, and the invasion graph's speed."""

import argparse
import csv
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from itertools import combinations, product
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.fitting import VAN_DYKE
from benchmarks.harness import machine, report, use_one_core
from coexist_core import field_data
from coexist_core.field_data.communities.assembly import Pool
from coexist_core.field_data.contrasts import MEASURES, OVERALL, contrasts_of
from coexist_core.field_data.families import LOTKA_VOLTERRA
from coexist_core.files.export import csv_rows
from coexist_core.numerics.arrays import Floats

Rows = list[tuple[Any, ...]]
_HEADER = ("treatment", "plot", "focal", "competitor", "density", "offspring")


def _simulated(random: np.random.Generator, plots: int, luck: float, effect: float = 1) -> Rows:
    """Six species, so many plots of each background, and one plant of each species a plot."""
    fecundity = random.lognormal(5, 0.5, 6)
    alpha = random.lognormal(-3, 0.6, (6, 6)) + np.eye(6) * 0.06
    rows = []
    for treatment, j, plot in product("ab", range(6), range(plots)):
        density, level = (0, 4, 12, 40)[plot % 4], random.lognormal(0, luck)
        for i in range(6):
            crowd = alpha[i, j] * density * (effect if treatment == "b" and i != j else 1)
            seeds = random.negative_binomial(5, 5 / (5 + level * fecundity[i] / (1 + crowd)))
            rows.append((treatment, f"{treatment}{j}-{plot}", f"sp{i}", f"sp{j}", density, seeds))
    return rows


def _relabelled(file: Path) -> Callable[[np.random.Generator], Rows]:
    """Van Dyke's plots, dealt at random into two treatments that therefore do not differ."""
    with file.open(newline="") as text:
        rows = list(csv.DictReader(text))
    backgrounds = {row["plot"]: row["background"] for row in rows}

    def deal(random: np.random.Generator) -> Rows:
        order = sorted(
            random.permutation(sorted(backgrounds)).tolist(), key=backgrounds.__getitem__
        )
        side = {plot: "ab"[place % 2] for place, plot in enumerate(order)}
        names = ("plot", "focal", "background", "num_comp", "num_seeds")
        return [(side[row["plot"]], *(row[name] for name in names)) for row in rows]

    return deal


def _clear(rows: Rows, **method: Any) -> Iterator[float]:
    """For each of MEASURES and OVERALL, the share of its intervals that exclude 0."""
    source = field_data.Source("study.csv", csv_rows([_HEADER, *rows]))
    found = field_data.fit(source, model="beverton-holt", draws=200, runs=1, **method)
    assert isinstance(found, field_data.Fit)
    assert found.judged
    (contrast,) = contrasts_of(found.judged[0])
    for clear, ends in zip(contrast.clear, contrast.differences[:, 1], strict=True):
        yield float(clear[~np.isnan(ends)].mean())
    yield from (float(low > 0 or high < 0) for _, low, high in contrast.overall)


def contrasts(count: int) -> list[bool]:
    designs: dict[str, tuple[Callable[[np.random.Generator], Rows], dict[str, Any]]] = {
        "72 plots a treatment": (lambda random: _simulated(random, 12, 0), {}),
        "The same with a plot effect": (lambda random: _simulated(random, 12, 0.4), {}),
        "The same, allowing facilitation": (
            lambda random: _simulated(random, 12, 0.4),
            {"facilitation": True},
        ),
        "240 plots a treatment, with a plot effect": (
            lambda random: _simulated(random, 40, 0.4),
            {},
        ),
    }
    if folder := os.environ.get("COEXIST_REFERENCE_DIR"):
        designs["Van Dyke's plots, relabelled at random"] = _relabelled(Path(folder) / VAN_DYKE), {}
    designs["A true effect: α between species halved"] = lambda r: _simulated(r, 40, 0.4, 0.5), {}
    met = []
    for title, (make, method) in designs.items():
        random = np.random.default_rng(36)
        shares = np.nanmean([[*_clear(make(random), **method)] for _ in range(count)], axis=0)
        names = [
            *(f"a pair's {name}" for name in MEASURES),
            *(f"overall {name}" for name in OVERALL),
        ]
        print(f"{title}, in {count} studies: the intervals that exclude 0")
        for name, share in zip(names, shares, strict=True):
            target = () if title.startswith("A true") else ("≤ 8%", share <= 0.08)
            met.append(report(f"    {name}", f"{share:.1%}", *target))
    return met


def _plain_graph(alpha: Floats, growth: Floats) -> tuple[int, int]:
    """The numbers of communities and of edges, by a loop over pairs of communities."""
    everyone, found = range(len(growth)), []
    for members in (
        list(c) for size in range(len(growth) + 1) for c in combinations(everyone, size)
    ):
        densities = np.linalg.solve(alpha[np.ix_(members, members)], growth[members])
        if (densities > 0).all():
            found.append((set(members), (growth - alpha[:, members] @ densities).tolist()))
    edges = sum(
        one != other
        and all(rates[i] > 0 for i in other - one)
        and all(later[i] < 0 for i in one - other)
        for (one, rates), (other, later) in product(found, repeat=2)
    )
    return len(found), edges


def graph() -> list[bool]:
    random = np.random.default_rng(1)
    alpha, growth = np.eye(10) + random.uniform(0, 0.05, (10, 10)), random.uniform(0.9, 1.1, 10)
    own, times = np.stack([growth, 0 * growth, 0 * growth + 1], axis=1), []
    for _ in range(6):
        began, pool = time.process_time(), Pool(LOTKA_VOLTERRA, own[None], alpha[None])
        assert pool.outcomes.size
        ours = pool.graph.present.size, int(np.count_nonzero(pool.graph.edges))
        times.append(time.process_time() - began)
    began = time.process_time()
    theirs, loop, best = (
        _plain_graph(alpha, growth),
        time.process_time() - began,
        float(np.median(times)),
    )
    title = (
        f"10 species, {ours[0]:,} communities, {ours[1]:,} edges: {1e3 * best:.1f} ms against "
        f"{loop:.2f} s"
    )
    return [report(title, f"{loop / best:.0f}×", "≥ 100×", loop >= 100 * best and ours == theirs)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("contrasts", "graph"))
    parser.add_argument("--studies", type=int, default=200)
    given = parser.parse_args()
    use_one_core()
    print(machine())
    warnings.simplefilter("ignore")
    met = graph() if given.only != "contrasts" else []
    return not all(met + (contrasts(given.studies) if given.only != "graph" else []))


if __name__ == "__main__":
    sys.exit(main())
