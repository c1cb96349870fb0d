"""Whether pots can show interference, whether they do, and how much."""

import math
from typing import Final, NamedTuple

import numpy as np

from coexist_core.fitting.bootstrap import Bootstrap
from coexist_core.fitting.curves import MOST_B, Curve, Pots

LEVEL: Final = 0.05
"""Interference counts as found if its p is below this."""
FEWEST_ROWS: Final = 5
_ENDLESS = 1e9
"""Degrees of freedom at which t is the normal distribution."""


class Evidence(NamedTuple):
    p: float
    low: float
    high: float
    """The ends of the 95% profile interval. Infinite if the pots set no upper limit."""


def separable(pots: Pots, own: int) -> tuple[int, ...]:
    """The species whose b the design can tell from their α.

    If the focal species has the same number in every mixture, the two can trade places and leave
    the likelihood as it was.
    """
    return tuple(
        species
        for species, mixed in enumerate(pots.present.T)
        if species != own and mixed.sum() >= FEWEST_ROWS and np.ptp(pots.kin[mixed]) > 0
    )


def _deviance(curve: Curve, species: int, b: float) -> float:
    index = curve.problem.first_b + curve.form.interfering.index(species)
    # b and α do much the same, so the best α at another b may lie in another dip.
    without = curve.theta.copy()
    without[1 + species] = 0
    return max(0.0, 2 * (curve.log_likelihood - curve.holding(index, b, without).log_likelihood))


def p_value(curve: Curve, species: int) -> float:
    """The likelihood-ratio test of b = 0. As b cannot be negative, half of the χ² falls on 0."""
    deviance = _deviance(curve, species, 0.0)
    return math.erfc(math.sqrt(deviance / 2)) / 2 if deviance > 1e-8 else 1.0


def evidence(bootstrap: Bootstrap, species: int) -> Evidence:
    """Where rows share plots, the deviance is divided by b's design effect, and referred to t²."""
    from scipy.optimize import brentq  # It takes a quarter of a second to import.
    from scipy.special import stdtr, stdtrit

    curve, effect, freedom = bootstrap.curve, 1.0, _ENDLESS
    if bootstrap.shares_plots:
        index = curve.problem.first_b + curve.form.interfering.index(species)
        effect = max(1.0, bootstrap.support.design_effect[index])
        freedom = bootstrap.support.freedom[index]

    def reach(b: float) -> float:
        return math.sqrt(min(_deviance(curve, species, b), 1e6) / effect)

    def excess(b: float) -> float:
        return reach(b) - float(stdtrit(freedom, 1 - LEVEL / 2))

    p = float(stdtr(freedom, -far)) if (far := reach(0)) > 1e-4 else 1.0
    best = float(curve.values[curve.problem.first_b + species])
    low = brentq(excess, 0, best, rtol=1e-5) if excess(0) > 0 else 0.0
    inside, outside = best, min(max(2 * best, 0.05), MOST_B)
    while inside < MOST_B and excess(outside) <= 0:
        inside, outside = outside, min(4 * outside, MOST_B)
    high = brentq(excess, inside, outside, rtol=1e-5) if inside < MOST_B else math.inf
    return Evidence(p, float(low), float(high))
