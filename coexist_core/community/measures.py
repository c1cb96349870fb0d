"""The numbers by which the statements in Aubier (2020) are checked."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coexist_core import community
from coexist_core import mortality as mo
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.outcomes import COEXISTENCE, CONTINGENT_COEXISTENCE
from coexist_core.mortality.outcome_map import MortalityRegions
from coexist_core.numerics.arrays import Floats

Measure = Callable[[Runner], float]


def border(index: int) -> Measure:
    return lambda run: run(mo.bifurcation, mo.MODEL.scenario()).changes[index].value


def commoner_gains(s: float) -> Measure:
    """How far D falls for the commoner species when s doubles, over how far for the rarer."""

    def measure(run: Runner) -> float:
        curve = run(mo.mortality_curve, mo.MODEL.preset("fig-3").replace(s=s))
        gains = curve.levels[0] - curve.levels[1]
        return float(gains[curve.densities.argmax()] / gains[curve.densities.argmin()])

    return measure


def _map(run: Runner, preset: str) -> MortalityRegions:
    """Rows run from s = 0.01 to 10,000, five to a power of ten."""
    regions: MortalityRegions = run(mo.regions, mo.MODEL.preset(preset).replace(regions_size=31))
    return regions


def _widths(run: Runner, preset: str, best: int = CONTINGENT_COEXISTENCE) -> Floats:
    return np.asarray((_map(run, preset).codes[:, 1:] <= best).mean(axis=1))


def waist(preset: str) -> Measure:
    """The least width of coexistence at any s, over the lesser of those at the two ends."""

    def measure(run: Runner) -> float:
        widths = _widths(run, preset)
        return float(widths.min() / min(widths[0], widths[-1]))

    return measure


def widening(*presets: str, over_narrowest: bool = False) -> Measure:
    """The least gain in the width of coexistence, as a share of the axis, up to the largest s."""

    def measure(run: Runner) -> float:
        each = (_widths(run, preset) for preset in presets)
        return float(min(w[-1] - (w.min() if over_narrowest else w[0]) for w in each))

    return measure


def global_widening(*presets: str) -> Measure:
    """The most that the largest s adds to the width of coexistence from any start."""

    def measure(run: Runner) -> float:
        each = (_widths(run, preset, COEXISTENCE) for preset in presets)
        return float(max(w[-1] - w[0] for w in each))

    return measure


def cells_with(code: int, *presets: str) -> Measure:
    """How many cells have this outcome, leaving out the column in which the species are alike."""
    return lambda run: sum(int((_map(run, p).codes[:, 1:] == code).sum()) for p in presets)


def richness(preset: str, s: float, over: float, **changes: Any) -> Measure:
    """Mean richness of ten pools at one s, over that at another."""

    def measure(run: Runner) -> float:
        scenario = community.MODEL.preset(preset).replace(pools=10, **changes)
        at = (run(community.richness, scenario.replace(s=v)).richness.mean() for v in (s, over))
        return float(next(at) / next(at))

    return measure
