"""Fits to counts over time: their speed against SciPy, their growth, and their intervals."""

import argparse
import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import odeint
from scipy.optimize import least_squares

from benchmarks.harness import machine, report, use_one_core
from coexist_core import field_data
from coexist_core.custom.fitting.gause import GAUSE
from coexist_core.field_data.examples import gause
from coexist_core.files.export import csv_rows
from coexist_core.numerics.arrays import Floats

_TRUTH = {"r1": 0.8, "r2": 0.6, "K1": 500, "K2": 200, "α12": 1.5, "α21": 0.3}
_PREDATION = {"r": 1, "m": 0.5, "a": 0.05, "e": 0.25}
_BY_SCIPY = 100


def _competition(n: Floats, p: Any) -> Floats:
    """Growth per head."""
    r1, r2, k1, k2, a12, a21 = p
    return np.array([r1 * (1 - (n[0] + a12 * n[1]) / k1), r2 * (1 - (n[1] + a21 * n[0]) / k2)])


def _predation(n: Floats, p: Any) -> Floats:
    r, m, a, e = p
    return np.array([r - a * n[1], e * a * n[0] - m])


class Design(NamedTuple):
    counting: float
    """The standard deviation of a log count; or 0 for Poisson counts."""
    growth: float
    """Likewise, of what noise adds in one unit of time."""
    days: int = 25
    every: int = 1
    replicates: int = 1
    model: str | None = None

    @property
    def truth(self) -> dict[str, float]:
        return _PREDATION if self.model == "predation" else _TRUTH

    def counts(self, random: np.random.Generator) -> field_data.Source:
        """By plain steps in NumPy, which share nothing with the fit."""
        rate, starts = _competition, [(5.0, 0.0), (0.0, 5.0), (5.0, 5.0)]
        if self.model == "predation":
            rate, starts = _predation, [(60.0, 10.0)]
        n, rows = np.array(starts * self.replicates).T, list[Any]()
        parts, values = 1 if self.model == "ricker" else 20, list(self.truth.values())
        for day in range(self.days + 1):
            seen = n * random.lognormal(0, self.counting, n.shape)
            seen = seen if self.counting else random.poisson(n).astype(float)
            rows += [(c, day, *each) for c, each in enumerate(seen.T) if not day % self.every]
            for _ in range(parts):
                middle = n * np.exp(rate(n, values) / parts / 2) if parts > 1 else n
                noise = random.normal(0, self.growth / parts**0.5, n.shape)
                n = n * np.exp(rate(middle, values) / parts + noise)
        return field_data.Source("counts.csv", csv_rows([("culture", "day", "N", "P"), *rows]))


DESIGNS = {
    "counting alone": Design(0.2, 0),
    "counting alone, Poisson": Design(0, 0),
    "counting alone, 7 censuses": Design(0.15, 0, 18, 3),
    "counting and growth": Design(0.15, 0.1),
    "mostly growth": Design(0.05, 0.12),
    "counting and growth, 3 replicates of 11 censuses": Design(0.15, 0.1, 20, 2, 3),
    "counting and growth, 10 such replicates": Design(0.15, 0.1, 20, 2, 10),
    "counting and growth, Ricker": Design(0.1, 0.1, model="ricker"),
    "counting alone, predator and prey": Design(0.2, 0, model="predation"),
    "counting and growth, predator and prey": Design(0.15, 0.05, model="predation"),
}


def _fit(source: field_data.Source, **method: Any) -> field_data.SeriesFit:
    found = field_data.fit(source, **method)
    assert isinstance(found, field_data.SeriesFit)
    return found


def held(design: Design, studies: int) -> Floats:
    """[study, parameter]: whether its interval holds the truth. NaN where none is given."""
    random, found = np.random.default_rng(1), []
    for seed in range(studies):
        ((_, estimates),) = _fit(
            design.counts(random), model=design.model, draws=200, seed=seed
        ).fitted
        found.append(
            [
                e.interval[0] <= design.truth[e.spelling] <= e.interval[1] if e.interval else np.nan
                for e in estimates
            ]
        )
    return np.array(found, float)


def coverage(studies: int) -> list[bool]:
    met = []
    for title, design in DESIGNS.items():
        inside = held(design, studies)
        share, each = float(np.nanmean(inside)), np.nanmean(inside, axis=0)
        words = f"{title} ({each.min():.1%} to {each.max():.1%} by parameter; "
        words += f"no interval for {np.isnan(inside).mean():.1%})"
        met.append(report(words, f"{share:.1%}", "88% to 99%", 0.88 <= share <= 0.99))
    return met


def scipy_fit(logs: Floats, guess: Floats) -> Any:
    """Gause's three cultures, from the logarithms of the six parameters and the four starts."""

    def gaps(x: Floats) -> Floats:
        starts = np.zeros((3, 2))
        starts[GAUSE.present] = np.exp(x[6:])
        runs = [
            odeint(lambda n, _: n * _competition(n, np.exp(x[:6])), start, GAUSE.times[0])
            for start in starts
        ]
        return np.asarray(np.log(np.array(runs)[GAUSE.counted]) - logs[GAUSE.counted])

    return least_squares(gaps, guess, method="lm")


def _seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def speed() -> list[bool]:
    study = _fit(gause(), draws=20).study
    (treatment,), problem = study.treatments, study.treatments[0].problem
    best, errors = (
        treatment.best,
        treatment.sureness.scatter.draw(np.random.default_rng(1), _BY_SCIPY),
    )
    guess = np.append(np.log(best.parameters), problem.starts(best.theta)[GAUSE.present])
    ours = min(_seconds(lambda: study.draws(1, 0, 1000)) for _ in range(3))
    theirs = _seconds(lambda: [scipy_fit(best.model + each, guess) for each in errors])
    theirs *= 1000 / _BY_SCIPY
    first = min(_seconds(lambda: _fit(gause(), draws=0).verdicts) for _ in range(3))
    print(f"Gause's file to its first verdict, with four other models: {first:.2f} s")
    title = f"1,000 refits: {ours:.2f} s against {theirs:.0f} s"
    return [report(title, f"{theirs / ours:.0f}×", "≥ 20×", theirs >= 20 * ours)]


def growth() -> list[bool]:
    met = []
    for title, small, large in (
        ("cultures", Design(0.2, 0.05, replicates=3), Design(0.2, 0.05, replicates=30)),
        ("censuses", Design(0.2, 0.05, days=60), Design(0.2, 0.05, days=600)),
    ):
        costs = []
        for source in (each.counts(np.random.default_rng(1)) for each in (small, large)):

            def whole(source: field_data.Source = source) -> object:
                return _fit(source, draws=200).verdicts

            seconds = _seconds(whole)
            tracemalloc.start()
            whole()
            costs.append((seconds, tracemalloc.get_traced_memory()[1] / 1e6))
            tracemalloc.stop()
        for what, unit, (one, ten) in zip(
            ("time", "memory"), ("s", "MB"), np.transpose(costs), strict=True
        ):
            words = f"10 times the {title}, {what}: {one:.1f} to {ten:.1f} {unit}"
            met.append(report(words, f"{ten / one:.1f}×", "≤ 12×", ten <= 12 * one))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("speed", "growth", "coverage"))
    parser.add_argument("--studies", type=int, default=200)
    given = parser.parse_args()
    use_one_core()
    print(machine())
    warnings.simplefilter("ignore")
    met = speed() if given.only in (None, "speed") else []
    met += growth() if given.only in (None, "growth") else []
    met += coverage(given.studies) if given.only in (None, "coverage") else []
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
