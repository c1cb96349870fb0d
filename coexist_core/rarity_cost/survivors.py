"""When the last species of a noisy run is sure to survive, so that the run can stop early.

Once one species is lost, the other's u = 1/N obeys u′ ≤ (u + α)/(λ e^{σE}). Say that over any k
years of a block of runs, E sums to no less than −(M + c k). Then, with q = e^{σc}/λ < 1,

    u ≤ e^{σM} q (u₀ + α/(1 − q))    in every later year.

So a lone species above a certain density stays above the threshold, and stopping changes no count.
"""

import math

import numpy as np

from coexist_core.numerics.arrays import Floats, Ints, Singles
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import Species, pair_in
from coexist_core.rarity_cost.runs import SIGMA1, SIGMA2, TAU, THRESHOLD

_BAD_YEAR = 2.0
"""c, in standard deviations. Any value is right; with this one, σ may reach half of ln λ."""
_ROUNDING = 1.001
"""Far more than single precision can take from a year's growth."""


@compiled
def _worst_spell(normals: Singles, tau: float) -> float:
    """M, for either species at any r: |E| is at most the length of the two environments' vector."""
    runs = normals.shape[2]
    first, second, spell, worst = np.zeros(runs), np.zeros(runs), np.zeros(runs), np.zeros(runs)
    for year in range(len(normals)):
        new = math.sqrt(1 - tau * tau) if year else 1.0
        for run in range(runs):
            first[run] = tau * first[run] + new * normals[year, 0, run]
            second[run] = tau * second[run] + new * normals[year, 1, run]
            length = math.sqrt(first[run] * first[run] + second[run] * second[run])
            spell[run] = max(spell[run] + length - _BAD_YEAR, 0.0)
            worst[run] = max(worst[run], spell[run])
    most = 0.0
    for run in range(runs):
        most = max(most, worst[run])
    return most


@compiled
def _safe_density(species: Species, sigma: float, threshold: float, spell: float) -> float:
    q = _ROUNDING * math.exp(sigma * _BAD_YEAR) / species.fecundity
    most = math.exp(-sigma * spell) / (threshold * q) - species.crowding / (1 - q)
    return 1 / most if q < 1 and most > 0 else math.inf


@compiled
def safe_densities(table: Floats, order: Ints, normals: Singles) -> Floats:
    """[cell, species]: the density from which it is sure to last alone, in this block's weather.

    `order` lists every cell, with equal τ together. Whole individuals are never safe.
    """
    safe, tau, spell = np.full((len(table), 2), np.inf), math.nan, 0.0
    if normals.shape[1] > 2:
        return safe
    for cell in order:
        row = table[cell]
        if row[TAU] != tau:
            tau, spell = row[TAU], _worst_spell(normals, row[TAU])
        one, two = pair_in(row)
        safe[cell, 0] = _safe_density(one, row[SIGMA1], row[THRESHOLD], spell)
        safe[cell, 1] = _safe_density(two, row[SIGMA2], row[THRESHOLD], spell)
    return safe
