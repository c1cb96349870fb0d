"""The claims about chance. Each must pass alone, and those of a kind must not lean one way."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator
from scipy.special import bdtr
from scipy.stats import hypergeom

from benchmarks.audit import chance
from benchmarks.audit.calm_claims import Findings
from benchmarks.audit.orbits import calm
from coexist_core import Scenario
from coexist_core.analyses.extinction import Risk
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost.analyses import InvasionTest
from coexist_core.self_limitation.claims import Lifetime

UNLIKELY = 1e-8
"""A difference this improbable is a disagreement. Chance gives one in 500 full audits."""
_RUNS, _MOST_YEARS = 64, 150


@dataclass
class Leanings:
    """By kind of claim, the summed differences from simulation, and their summed variances."""

    sums: defaultdict[str, Floats] = field(default_factory=lambda: defaultdict(_pair))

    def against_runs(self, kind: str, share: float, runs: int, count: int) -> tuple[str, bool]:
        ours, total = round(share * runs), runs + _RUNS
        pooled = (ours + count) / total
        gap, variance = count - _RUNS * pooled, pooled * (1 - pooled) * runs * _RUNS / (total - 1)
        self.sums[kind] += gap, variance
        if gap**2 <= 9 * variance:
            return kind, True
        draws = hypergeom(total, ours + count, _RUNS)
        return kind, bool(min(draws.cdf(count), draws.sf(count - 1)) > UNLIKELY)

    def against_chance(self, kind: str, p: float, count: int) -> tuple[str, bool]:
        p = min(max(p, 1e-9), 1 - 1e-9)
        self.sums[kind] += count - _RUNS * p, _RUNS * p * (1 - p)
        return kind, bool(min(bdtr(count, _RUNS, p), bdtr(_RUNS - count, _RUNS, 1 - p)) > UNLIKELY)


def _pair() -> Floats:
    return np.zeros(2)


def _numbers(scenario: Scenario, *names: str) -> Floats:
    return np.array([scenario[name] for name in names], float)


def risk(scenario: Scenario, claim: Risk, m: Floats, random: Generator, lean: Leanings) -> Findings:
    start = np.array([claim.n1, claim.n2], float)
    yield (
        "who starts lost",
        claim.absent == tuple(np.flatnonzero(start < scenario["threshold"]) + 1),
    )
    if claim.absent:
        return
    if m[0]:
        noise = _numbers(scenario, "sigma1", "sigma2", "r", "threshold")
        count = chance.kicked_runs(m, noise, start, claim.horizon, _RUNS, random)
        yield lean.against_runs("risk, in continuous time", claim.p_loss, claim.runs, count)
        return
    if claim.balanced:
        yield "runs stay balanced", max(map(abs, calm(m, *np.log(start)))) < 1e-9
        return
    noise = _numbers(scenario, "sigma1", "sigma2", "r", "tau", "threshold", "poisson")
    lost = chance.weather_runs(m, noise, start, claim.horizon, _RUNS if claim.causes else 1, random)
    if not claim.causes:
        said = claim.median_years if claim.p_loss else -1 if claim.p_outside else -2
        yield "the one run without noise", None if lost[0] == -3 else lost[0] == said
        return
    yield lean.against_runs("risk", claim.p_loss, claim.runs, int((lost >= 0).sum()))
    if (lost == -3).any():
        yield "basin exit", None
    else:
        yield lean.against_runs("basin exit", claim.p_outside, claim.runs, int((lost >= -1).sum()))
    if claim.out_of_reach:
        yield "survivors alone prevent a loss", not (lost >= 0).any()


def invasion(scenario: Scenario, test: InvasionTest, m: Floats, random: Generator) -> Findings:
    alone = np.log((m[[3, 8]] / (1 - m[[5, 10]]) - 1) / m[[4, 9]])
    factors = np.exp([calm(m, -500.0, alone[1])[0], calm(m, alone[0], -500.0)[1]])
    yield "invasion growth", np.allclose(factors, (test.growth1, test.growth2))
    yield "the invasion test's prediction", test.predicts == (factors.min() > 1)
    if test.noisy is not None:
        blind, noise = m.copy(), _numbers(scenario, "sigma1", "sigma2", "r", "tau")
        blind[[1, 6]] = 0
        for i, rate in ((1, test.noisy.rate1), (2, test.noisy.rate2)):
            means = chance.invasion_run(blind, noise, i, random)
            error = math.hypot(means.std(ddof=1) / math.sqrt(len(means)), 0.004)
            yield "invasion rate with noise", abs(means.mean() - rate) < 7 * error


def lifetime(claim: Lifetime, m: Floats, random: Generator, lean: Leanings) -> Findings:
    start, median = np.array([claim.n1, claim.n2], float), claim.median_years_at_least
    short = claim.median_years <= _MOST_YEARS
    years, who = chance.counted_runs(m, start, _MOST_YEARS * (100 if short else 1), _RUNS, random).T
    # By the median, half or more have lost a species; a year earlier, under half.
    early = int((years <= min(median - 1, _MOST_YEARS)).sum())
    late = int((years > median).sum()) if short else 0
    fits = bool(bdtr(_RUNS - max(early, late), _RUNS, 0.5) > UNLIKELY)
    yield "median coexistence time", fits if short or not fits else None
    if short and who.all():
        yield lean.against_chance("who goes first", claim.p_first1, int((who == 1).sum()))
    else:
        yield "who goes first", None
