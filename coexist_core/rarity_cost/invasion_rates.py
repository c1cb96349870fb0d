"""Invasion growth rates under noise, without interference: the strength of the storage effect.

    rate2 = long-run mean of ln(λ_2,t / (1 + α21 N_1,t) + s2), with species 1 alone

This is the paper's Eq. 3 with the survival term that its code has. Independent chains of the
resident are added until the standard error, taken from the spread between them, is small enough.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Final

import numpy as np
from scipy.special import roots_hermitenorm

from coexist_core.analyses.analysis import Analysis, Cost, OneRow
from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import RATES, Species, carrying_capacity, growth, pair
from coexist_core.schema.scenario import Scenario

TARGET_ERROR: Final = 0.004
_CHAINS = 64
_STREAM = 2**32
"""Keeps these random numbers apart from the blocks of runs."""
_NODES, _WEIGHTS = roots_hermitenorm(61)


@dataclass(frozen=True)
class Contest:
    """A resident alone, and a vanishingly rare invader, each with its σ."""

    resident: Species
    invader: Species
    resident_sigma: float
    invader_sigma: float
    tau: float

    @classmethod
    def of(cls, inputs: Scenario, invader: int, tau: float) -> "Contest":
        species = [one._replace(interference=0.0) for one in pair(inputs)]
        sigmas = inputs[f"sigma{3 - invader}"], inputs[f"sigma{invader}"]
        return cls(species[2 - invader], species[invader - 1], *sigmas, tau)

    @property
    def resident_growth(self) -> float:
        """The resident's mean log growth at vanishing density. It persists only above 0."""
        factors = (
            self.resident.fecundity * np.exp(self.resident_sigma * _NODES) + self.resident.survival
        )
        return float(np.average(np.log(np.maximum(factors, 1e-300)), weights=_WEIGHTS))

    @property
    def memory(self) -> float:
        """About how many years it takes the resident, and its environment, to forget the past."""
        recovery = self.resident_growth
        if recovery <= 0 or self.resident_sigma == 0:
            return 1.0
        spells = 1 / (1 - abs(self.tau))
        crashes = 0.2 * (self.resident_sigma * (1 - self.resident.survival) / recovery) ** 2
        return spells + min(
            2000, max(1 / (1 - self.resident.survival), 1 / recovery, crashes * spells)
        )

    @property
    def burn_in(self) -> int:
        return 20 + math.ceil(6 * self.memory)

    def steps(self, correlations: int, error: float) -> float:
        """A rough `Cost.steps`: the years that reach `error`, at a typical variance."""
        sigma = max(self.resident_sigma, self.invader_sigma)
        variance = min(0.1 * sigma**2, 0.05 * sigma**4) * (1 + self.memory)
        years = max(3 * self.burn_in * _CHAINS, 1.5 * variance / error**2)
        return years * (50 + 35 * correlations)


@compiled
def _chain(
    resident: Species,
    invader: Species,
    sigmas: tuple[float, float],
    tau: float,
    r: Floats,
    start: float,
    normals: Floats,
    burn_in: int,
) -> Floats:
    """One chain's means: of the invader's log growth at each r, then of three terms with mean 0."""
    sums = np.zeros(len(r) + 3)
    # In logarithms, because a long bad spell can take the resident below the smallest float.
    log_density = math.log(start) if start > 0 else -math.inf
    environment = normals[0, 0]
    for year in range(1, len(normals)):
        environment = tau * environment + math.sqrt(1 - tau * tau) * normals[year, 0]
        density = math.exp(log_density)
        if year > burn_in:
            # The part of the invader's environment that the resident does not share never meets
            # its own past, so it can be drawn afresh, and used with both signs.
            own = normals[year, 1]
            for i in range(len(r)):
                shared = math.exp(sigmas[1] * r[i] * environment)
                apart = math.exp(sigmas[1] * math.sqrt(1 - r[i] * r[i]) * own)
                good = growth(invader, 0.0, density, shared * apart)
                sums[i] += math.log(good * growth(invader, 0.0, density, shared / apart)) / 2
            sums[-3] += environment
            sums[-2] += environment * environment - 1
            sums[-1] += own * own - 1
        log_density += math.log(growth(resident, density, 0.0, math.exp(sigmas[0] * environment)))
    return sums / (len(normals) - 1 - burn_in)


def invasion_rates(contest: Contest, r: Floats, seed: int, error: float) -> tuple[Floats, Floats]:
    """The invader's rate at each correlation r, and its standard error: at most `error`."""
    rates, errors = _rates(contest, tuple(r.tolist()), seed, error)
    return rates.copy(), errors.copy()


# Most sliders, those of interference among them, leave the contest as it was.
@lru_cache(maxsize=64)
def _rates(
    contest: Contest, correlations: tuple[float, ...], seed: int, error: float
) -> tuple[Floats, Floats]:
    r = np.array(correlations)
    if contest.invader.fecundity == contest.invader.survival == 0:
        return np.full(len(r), -np.inf), np.zeros(len(r))
    resident, burn_in = contest.resident, contest.burn_in
    start = (
        (carrying_capacity(resident) or 0.1 / resident.crowding)
        if contest.resident_growth > 1e-12
        else 0.0
    )
    sigmas = float(contest.resident_sigma), float(contest.invader_sigma)
    stream = np.random.Generator(np.random.PCG64([seed, _STREAM]))
    years = burn_in + max(200, 2 * burn_in)
    chains: list[Floats] = []
    wanted = _CHAINS
    while True:
        while len(chains) < wanted:
            normals = stream.standard_normal((years, 2))
            chains.append(
                _chain(
                    resident,
                    contest.invader,
                    sigmas,
                    float(contest.tau),
                    r,
                    start,
                    normals,
                    burn_in,
                )
            )
        means = np.array(chains)
        # The terms with mean 0 explain most of the scatter, so the intercept is more exact.
        design = np.column_stack([np.ones(wanted), means[:, -3:]])
        inverse = np.linalg.pinv(design.T @ design)
        fit = inverse @ design.T @ means[:, :-3]
        scatter = ((means[:, :-3] - design @ fit) ** 2).sum(axis=0) / (wanted - 4)
        errors = np.sqrt(scatter * inverse[0, 0])
        if not errors.max() > error:
            return fit[0], errors
        wanted = math.ceil(wanted * min(8, 1.15 * (errors.max() / error) ** 2))


@dataclass(frozen=True, eq=False)
class Invasion(OneRow):
    rate1: float
    """Species 1's mean log growth a year, when rare among species 2."""
    rate2: float
    standard_error1: float
    standard_error2: float


def _contests(inputs: Scenario) -> list[Contest]:
    return [Contest.of(inputs, invader, inputs["tau"]) for invader in (1, 2)]


def _error(inputs: Scenario) -> float:
    return float(inputs.get("error", TARGET_ERROR))


def _invasion(inputs: Scenario) -> Invasion:
    r = np.array([float(inputs["r"])])
    both = [
        invasion_rates(contest, r, inputs["seed"], _error(inputs)) for contest in _contests(inputs)
    ]
    return Invasion(*np.array(both).T.ravel().tolist())


invasion = Analysis(
    name="invasion",
    summary=(
        f"Each species' growth rate when rare, without interference, to within {TARGET_ERROR} "
        "(standard error)."
    ),
    result=Invasion,
    compute=_invasion,
    reads=(*RATES, "sigma1", "sigma2", "r", "tau", "seed"),
    cost=lambda inputs: Cost(
        sum(c.steps(1, _error(inputs)) for c in _contests(inputs)), lower="sigma or tau"
    ),
    draft=lambda inputs: inputs.unchecked(error=10 * TARGET_ERROR),
)
