"""The three models with chance, each with random numbers of its own."""

import math

import numpy as np

from benchmarks.audit.orbits import ABSENT, AT_REST, BOTH, UNDECIDED, calm, end_of, rates
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled


@compiled
def weather_runs(
    m: Floats, noise: Floats, start: Floats, years: int, runs: int, random: np.random.Generator
) -> Ints:
    """For each run, the year of the first loss; -1 for one that comes only once the noise has
    stopped, -2 for none, and -3 if that is undecided. `noise` is σ1, σ2, r, τ, the threshold, and
    whether counts are whole."""
    sigma1, sigma2, r, tau, threshold, whole = noise
    lost = np.empty(runs, np.int64)
    for run in range(runs):
        n1, n2, e1, e2, year = start[0], start[1], 0.0, 0.0, 0
        while year < years and min(n1, n2) >= threshold:
            z1, z2, memory = random.normal(), random.normal(), tau * (year > 0)
            e1 = memory * e1 + math.sqrt(1 - memory**2) * z1
            e2 = memory * e2 + math.sqrt(1 - memory**2) * (r * z1 + math.sqrt(1 - r * r) * z2)
            f1, f2 = rates(
                m, math.log(n1), math.log(n2), math.exp(sigma1 * e1), math.exp(sigma2 * e2)
            )
            n1, n2, year = n1 * math.exp(f1), n2 * math.exp(f2), year + 1
            if whole:
                n1, n2 = float(random.poisson(n1)), float(random.poisson(n2))
        lost[run] = year
        if min(n1, n2) >= threshold:
            fate, _, _, lowest = end_of(m, math.log(n1), math.log(n2), 1.0)
            keeps = fate in (BOTH, AT_REST)
            dips = lowest < math.log(threshold)
            lost[run] = -1 if dips else -2 if keeps else -3 if fate == UNDECIDED else -1
    return lost


@compiled
def kicked_runs(
    m: Floats, noise: Floats, start: Floats, time: int, runs: int, random: np.random.Generator
) -> int:
    """How many runs of the flow lose a species. `noise` is σ1, σ2, r and the threshold."""
    sigma1, sigma2, r, threshold = noise
    h, floor, losses = 0.1, math.log(threshold), 0
    for _ in range(runs):
        x1, x2, lost = math.log(start[0]), math.log(start[1]), start.min() < threshold
        for _ in range(0 if lost else round(time / h)):
            z1, z2 = random.normal() * math.sqrt(h), random.normal() * math.sqrt(h)
            w1, w2 = sigma1 * z1, sigma2 * (r * z1 + math.sqrt(1 - r * r) * z2)
            f1, f2 = calm(m, x1, x2)
            g1, g2 = calm(m, x1 + (h * f1 + w1) / 2, x2 + (h * f2 + w2) / 2)
            y1, y2 = x1 + h * g1 + w1, x2 + h * g2 + w2
            # A Brownian bridge gives the chance of having crossed between two looks.
            dip1 = (x1 - floor) * (y1 - floor) / (h * sigma1**2)
            dip2 = (x2 - floor) * (y2 - floor) / (h * sigma2**2)
            lost = min(y1, y2) < floor or 2 * min(dip1, dip2) < random.exponential()
            if lost:
                break
            x1, x2 = y1, y2
        losses += lost
    return losses


@compiled
def counted_runs(
    m: Floats, start: Floats, years: int, runs: int, random: np.random.Generator
) -> Ints:
    """[run]: the year of the first loss, or years + 1; and 1, 2 or 3 for who went, or 0."""
    ends = np.empty((runs, 2), np.int64)
    for run in range(runs):
        n1, n2, year = start[0], start[1], 0
        while year < years and n1 > 0 and n2 > 0:
            mean1 = m[3] * n1 / (1 + m[4] * n1 + m[2] * n2)
            mean2 = m[8] * n2 / (1 + m[9] * n2 + m[7] * n1)
            n1, n2, year = float(random.poisson(mean1)), float(random.poisson(mean2)), year + 1
        ends[run, 0], ends[run, 1] = year + (n1 * n2 > 0), (n1 == 0) + 2 * (n2 == 0)
    return ends


@compiled
def invasion_run(m: Floats, noise: Floats, invader: int, random: np.random.Generator) -> Floats:
    """The invader's mean log growth in each of 20 long stretches, with the other alone."""
    sigma1, sigma2, r, tau = noise[:4]
    means, x, e1, e2 = np.zeros(21), 0.0, 0.0, 0.0
    for year in range(21 * 1000):
        z1, z2 = random.normal(), random.normal()
        e1 = tau * e1 + math.sqrt(1 - tau**2) * z1
        e2 = tau * e2 + math.sqrt(1 - tau**2) * (r * z1 + math.sqrt(1 - r * r) * z2)
        x1, x2 = (ABSENT, x) if invader == 1 else (x, ABSENT)
        f1, f2 = rates(m, x1, x2, math.exp(sigma1 * e1), math.exp(sigma2 * e2))
        x += f2 if invader == 1 else f1
        means[year // 1000] += (f1 if invader == 1 else f2) / 1000
    return means[1:]
