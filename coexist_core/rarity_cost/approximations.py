"""The paper's high-fecundity results, which the pages draw beside the exact ones.

With survival, lifetime fecundity L = λ/(1 − s) takes the place of λ.
"""

from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, Result, Table
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.numerics.compiling import compiled
from coexist_core.numerics.cubic import FALLING, positive_roots
from coexist_core.rarity_cost.equations import RATES, pair, pair_in
from coexist_core.schema.fields import Values
from coexist_core.schema.grids import rows
from coexist_core.schema.scenario import Scenario


def additive_bound(values: Values) -> Bools:
    """Where L_i α_jj > L_j (α_ij + b_i α_ii) for both species: necessary, but not sufficient.

    This is the paper's Eq. 4, in the general form of the preprint's Appendix S1.
    """
    lambda1, b1, a11, a12, s1, lambda2, b2, a22, a21, s2 = rows(values, RATES).T
    life1, life2 = lambda1 / (1 - s1), lambda2 / (1 - s2)
    return np.asarray(
        (life1 * a22 > life2 * (a12 + b1 * a11)) & (life2 * a11 > life1 * (a21 + b2 * a22))
    )


@compiled
def _critical_ratios(table: Floats) -> Floats:
    """[cell, root]: N1/N2 where R1 = 1 and how R1 crosses there (the preprint's Eq. 9)."""
    roots = np.full((len(table), 3, 2), np.nan)
    for cell in range(len(table)):
        one, two = pair_in(table[cell])
        life1, life2 = one.fecundity / (1 - one.survival), two.fecundity / (1 - two.survival)
        b1, b2 = one.interference, two.interference
        gain = (
            0.0,
            life1 * two.crowding,
            life1 * (two.competition + b2 * two.crowding),
            life1 * b2 * two.competition,
        )
        loss = (
            life2 * b1 * one.competition,
            life2 * (one.competition + b1 * one.crowding),
            life2 * one.crowding,
            0.0,
        )
        positive_roots(gain, loss, roots[cell])
    return roots


def high_fecundity_coexistence(values: Values) -> Bools:
    """Where the model has stable coexistence as λ → ∞: the cubic's discriminant is positive."""
    return np.asarray((_critical_ratios(rows(values, RATES))[:, :, 1] == FALLING).any(axis=1))


@dataclass(frozen=True, eq=False)
class FrequencyDependence(Result):
    """R1(x) = fecundity_ratio × interference(x) × competition(x), at species 1's frequency x."""

    frequency: Floats
    relative_growth: Floats
    fecundity_ratio: float
    interference: Floats
    competition: Floats
    critical: Floats
    """The frequencies at which R1 = 1."""
    critical_stable: Bools

    def table(self) -> Table:
        names = ("frequency", "relative_growth", "interference", "competition")
        return {name: getattr(self, name) for name in names}


def _frequency_dependence(inputs: Scenario) -> FrequencyDependence:
    one, two = pair(inputs)
    # In a lopsided pair, R1 does all its turning within a hair of one end.
    tail = np.geomspace(1e-8, 4e-5, 12)
    x = np.concatenate([tail, (1 - np.cos(np.linspace(0, np.pi, 161)[1:-1])) / 2, 1 - tail[::-1]])
    rest = 1 - x
    interference = x / (x + one.interference * rest) * (rest + two.interference * x) / rest
    competition = (two.crowding * rest + two.competition * x) / (
        one.crowding * x + one.competition * rest
    )
    life1, life2 = (species.fecundity / (1 - species.survival) for species in (one, two))
    ratio = life1 / life2 if life2 > 0 else np.nan
    roots = _critical_ratios(rows(inputs, RATES))[0]
    y, crossing = roots[~np.isnan(roots[:, 0])].T
    return FrequencyDependence(
        x,
        ratio * interference * competition,
        ratio,
        interference,
        competition,
        y / (1 + y),
        crossing == FALLING,
    )


frequency_dependence = Analysis(
    name="frequency",
    summary="Species 1's growth relative to species 2's against its frequency, at high fecundity.",
    result=FrequencyDependence,
    compute=_frequency_dependence,
    reads=RATES,
)
