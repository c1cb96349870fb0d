"""The fitter's speed beside a SciPy loop, and how often its intervals hold the truth."""

import argparse
import os
import sys
import time
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, special

from benchmarks.harness import machine, report, use_one_core
from coexist_core.field_data import Source
from coexist_core.field_data.experiments.estimates import intervals
from coexist_core.field_data.experiments.study import ERRORS, FITTED, Method, Study
from coexist_core.field_data.reading.accounts import read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.results import as_source
from coexist_core.files.export import csv_rows
from coexist_core.fitting.bootstrap import Bootstrap
from coexist_core.fitting.curves import Curve, Form, Pots, fit_curve
from coexist_core.fitting.interference import LEVEL, evidence, p_value
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost import MODEL
from coexist_core.rarity_cost.experiment import harvests, pots_of

VAN_DYKE = "experiments/vandyke2022/drought_seed_production_data.csv"
EXPERIMENTS = 500


def _scipy_loop(curve: Curve, draws: int) -> float:
    """L-BFGS-B with analytic gradients, from the whole fit. Gives the median of the draws' λ."""
    pots, lognormal, count = curve.pots, curve.form.lognormal, curve.pots.densities.shape[1]

    def loss(theta: Floats, x: Floats, y: Floats) -> tuple[float, Floats]:
        crowd = 1 + x @ theta[1 : 1 + count]
        log_mean, rest = theta[0] - np.log(crowd), []
        if lognormal:
            slope = log_mean - np.log(y)
            value = slope @ slope / 2
        else:
            k, mean = np.exp(theta[-1]), np.exp(log_mean)
            share, slope = np.log(k / (k + mean)), k * (mean - y) / (k + mean)
            gammas = special.gammaln(y + k) - special.gammaln(k)
            value = -(gammas + k * share + y * (log_mean - np.log(k + mean))).sum()
            by_k = special.digamma(y + k) - special.digamma(k) + share + (mean - y) / (k + mean)
            rest = [-k * by_k.sum()]
        return float(value), np.array([slope.sum(), *(-(slope / crowd) @ x), *rest])

    dispersion = [np.log(curve.dispersion)] * (not lognormal)
    start = np.array([np.log(curve.values[0]), *curve.values[1 : 1 + count], *dispersion])
    bounds: Any = [(None, None), *[(0, None)] * count, *[(-7, 14)] * (not lognormal)]
    random, found = np.random.default_rng(1), []
    for _ in range(draws):
        rows = random.integers(len(pots), size=len(pots))
        given = pots.densities[rows], pots.offspring[rows]
        found.append(optimize.minimize(loss, start, given, "L-BFGS-B", True, bounds=bounds).x[0])
    return float(np.exp(np.median(found)))


def _timed(study: Study, draws: int) -> tuple[float, Floats]:
    """The fits and their bootstrap, and the median of each trial's λ."""
    study, began = replace(study, fits={}), time.process_time()
    found = study.draws(1, 0, draws)
    return time.process_time() - began, np.array(
        [np.nanmedian(d[:, 0]) for d in study.apart(found)]
    )


def speed(file: Path, errors: str, draws: int) -> list[bool]:
    study = Study.of(read([as_source(file)], Choices()), Method(FITTED[0], errors))
    study.draws(1, 0, 1)
    ours, medians = _timed(study, draws)
    began = time.process_time()
    theirs = [_scipy_loop(curve, draws) for curve in study.curves]
    loop = time.process_time() - began
    tenfold = [
        replace(
            t,
            pots=Pots(
                *(np.repeat(a, 10, axis=0) for a in (p.offspring, p.parents, p.densities, p.kin))
            ),
            plots=np.repeat(t.plots, 10),
        )
        for t in study.trials
        for p in [t.pots]
    ]
    growth = _timed(replace(study, trials=tenfold), draws)[0] / ours
    gap = float(np.abs(medians / theirs - 1).max())
    title = f"{ERRORS[errors]}, {len(theirs)} × {draws:,} fits: {ours:.2f} s against {loop:.1f} s"
    return [
        report(title, f"{loop / ours:.1f}×", "≥ 10×", loop >= 10 * ours),
        report("    the largest gap between their medians of λ", f"{gap:.1%}"),
        report("    ten times the rows", f"{growth:.1f}×", "≤ 13×", growth <= 13),
    ]


def coverage(draws: int) -> list[bool]:
    """Species 1 in the planner's own design, with crowding as weak as real plants have."""
    design = MODEL.scenario(alpha11=0.1, alpha12=0.05, plan_experiments=EXPERIMENTS)
    held: dict[str, list[bool]] = {name: [] for name in ("λ", "α within", "α between", "b")}
    truth, form = (
        [design[n] for n in ("lambda1", "alpha11", "alpha12", "b1")],
        Form(interfering=(1,)),
    )
    for number, harvest in enumerate(harvests(design)):
        curve = fit_curve(pots_of(*harvest, 0), form)
        pots = Bootstrap(curve, np.arange(len(curve.pots)), len(curve.pots))
        ends = [*intervals(curve, pots.draws([number], 0, draws))[:3], evidence(pots, 1)[1:]]
        for each, value, (low, high) in zip(held.values(), truth, ends, strict=True):
            each.append(bool(low <= value <= high))
    tests = [p_value(fit_curve(pots_of(*h, 0), form), 1) for h in harvests(design.replace(b1=0))]
    false = float(np.mean(np.array(tests) < LEVEL))
    shares = {name: float(np.mean(each)) for name, each in held.items()}
    return [
        *(
            report(
                f"95% intervals that hold {name}, of {EXPERIMENTS}",
                f"{share:.1%}",
                "90% to 98%",
                0.9 <= share <= 0.98,
            )
            for name, share in shares.items()
        ),
        report("Experiments with b = 0 that find it", f"{false:.1%}", "≤ 7%", false <= 0.07),
    ]


_FECUNDITY, _ALPHA = (60, 45), np.array([[0.10, 0.03], [0.04, 0.12]])
_SOWINGS = [(0, 0), *product((0, 1), (4, 15, 50))]
"""The competitor, and its number."""
_LAYOUTS = {
    "28 plots with 5 plants of each species": (4, 5, False),
    "14 plots with 8 plants of each species": (2, 8, False),
    "6 blocks with every sowing twice": (6, 2, True),
    "3 blocks with every sowing 3 times": (3, 3, True),
}
"""How often each sowing is repeated, the plants in each, and whether a repeat is one block."""


def _in_plots(random: np.random.Generator, layout: str, spread: float) -> Source:
    """Both species grow in each plot, whose soil multiplies all its offspring."""
    repeats, plants, blocked = _LAYOUTS[layout]
    rows: list[Any] = [("plot", "focal", "competitor", "density", "offspring")]
    soil = random.lognormal(-(spread**2) / 2, spread, repeats * len(_SOWINGS))
    for number, (repeat, (rival, density)) in enumerate(product(range(repeats), _SOWINGS)):
        plot = repeat if blocked else number
        for focal in (0, 1):
            mean = soil[plot] * _FECUNDITY[focal] / (1 + _ALPHA[focal, rival] * density)
            counts = random.negative_binomial(8, 8 / (8 + mean), plants).tolist()
            rows += [(plot, "KM"[focal], "KM"[rival], density, count) for count in counts]
    return Source("plots.csv", csv_rows(rows))


def plots(draws: int) -> list[bool]:
    """From the file to ρ's interval, with every default."""
    truth, met = np.sqrt(_ALPHA[0, 1] * _ALPHA[1, 0] / _ALPHA[0, 0] / _ALPHA[1, 1]), []
    for layout, spread in product(_LAYOUTS, (0, 0.4)):
        held = []
        for number in range(EXPERIMENTS):
            source = _in_plots(np.random.default_rng(number), layout, spread)
            study = Study.of(read([source], Choices()), Method())
            of_k, of_m = study.apart(study.draws(1, 0, draws))
            within, between = of_k[:, 1] * of_m[:, 2], of_k[:, 2] * of_m[:, 1]
            rho = np.sqrt(between[within > 0] / within[within > 0])
            low, high = np.nanquantile(rho, [0.025, 0.975])
            held.append(low <= truth <= high)
        share, effect = np.mean(held), f"a plot effect of {spread}" if spread else "no plot effect"
        title = f"95% intervals that hold ρ: {layout}, {effect}"
        met.append(report(title, f"{share:.1%}", "90% to 98%", bool(0.9 <= share <= 0.98)))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["coverage", "plots", *ERRORS], metavar="PART")
    parser.add_argument("--draws", type=int, default=1000)
    given, met = parser.parse_args(), []
    use_one_core()
    print(machine())
    for part in given.parts:
        if part == "coverage":
            met += coverage(given.draws)
        elif part == "plots":
            met += plots(given.draws)
        elif folder := os.environ.get("COEXIST_REFERENCE_DIR"):
            met += speed(Path(folder) / VAN_DYKE, part, given.draws)
        else:
            met.append(report(f"{part}: COEXIST_REFERENCE_DIR is not set", "not run", met=False))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
