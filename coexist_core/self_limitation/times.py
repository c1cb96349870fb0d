"""Coexistence time: the number of yearly updates until a count first is 0."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar, Final

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.rarity_cost.equations import Species, pair
from coexist_core.schema.scenario import Scenario
from coexist_core.self_limitation.deterministic import as_rarity_cost
from coexist_core.self_limitation.lattice import HOPELESS, SURVIVAL, highest_count, run_chain
from coexist_core.self_limitation.parameters import RATES, START
from coexist_core.self_limitation.poisson_runs import YEAR_COST, first_losses, generator

MOST_STATES: Final = 250_000
"""A larger lattice is simulated instead."""
LEAST_HAZARD: Final = 1e-12
"""A smaller yearly chance of a loss is not resolved, and times are then given as bounds."""
STATE_COST: Final = 25
"""One state in one step of the chain, in units of `Cost.steps`."""

_USUAL, _FINE = (0.25, 1e-4), (0.125, 1e-5)
"""Node spacing and tolerance. Rare losses come through the far tails, which need the finer pair."""
_RARE = 5e-4
_MOST_REMEMBERED = 40_000
_NOWHERE = np.empty((0, 0))


@dataclass(frozen=True)
class Effort:
    states: float
    """How many state-steps the chain may take before a simulation stands in for it."""
    years: float
    """How many run-years a simulation may take."""


FULL, DRAFT = Effort(states=8e7, years=1e7), Effort(states=2e6, years=4e5)


@dataclass(frozen=True, eq=False)
class Persistence(Result):
    method: str
    """exact, from the Markov chain; or simulated."""
    runs: int
    """0 if exact."""
    shares: Floats
    """[year, state]: both still there; 1 went first; 2 went first; both went in the same year."""
    hazards: Floats
    """The yearly chances of those three losses after the last of `shares`; 0 if not known."""
    left_out: float
    """The most probability in any step that lay past the lattice, or was too small to follow."""
    distribution: Floats
    """[N1 − 1, N2 − 1]: where the pairs that last are found. Empty if simulated."""

    derived: ClassVar[tuple[str, ...]] = (
        *("mean_years", "median_years", "mean_years_at_least", "median_years_at_least"),
        *("p_first1", "p_first2", "p_together", "hazard", "year", "both_present"),
    )
    internal: ClassVar[tuple[str, ...]] = ("shares", "hazards", "distribution")

    @property
    def hazard(self) -> float:
        """The long-run yearly chance of a loss; NaN if it is not resolved."""
        total = float(self.hazards.sum())
        return total if total >= LEAST_HAZARD else math.nan

    @property
    def _left(self) -> float:
        return float(self.shares[-1, 0])

    @property
    def _resolved(self) -> bool:
        return self._left == 0 or not math.isnan(self.hazard)

    @property
    def _hazard_at_most(self) -> float:
        return max(float(self.hazards.sum()), LEAST_HAZARD) if self.method == "exact" else 1.0

    @property
    def mean_years_at_least(self) -> float:
        """The mean itself where that is known."""
        return float(self.shares[:-1, 0].sum()) + self._left / self._hazard_at_most

    @property
    def mean_years(self) -> float:
        return self.mean_years_at_least if self._resolved else math.nan

    def quantile_at_least(self, lost: float) -> float:
        """The first year by which this share of pairs has lost a species, or a bound on it."""
        reached = np.flatnonzero(self.shares[:, 0] <= 1 - lost + 1e-12)
        if len(reached):
            return float(reached[0])
        hazard = min(self._hazard_at_most, 1 - 1e-16)
        return float(
            len(self.shares)
            - 1
            + math.ceil(math.log((1 - lost) / self._left) / math.log1p(-hazard))
        )

    @property
    def median_years_at_least(self) -> float:
        return self.quantile_at_least(0.5)

    @property
    def median_years(self) -> float:
        return self.median_years_at_least if self._resolved or self._left <= 0.5 else math.nan

    def at(self, years: Any) -> Floats:
        """`shares` at any whole years; NaN past the end of a simulation that was cut short."""
        last, total = len(self.shares) - 1, float(self.hazards.sum())
        years = np.asarray(years, float)
        shares: Floats = self.shares[np.minimum(years, last).astype(int)].copy()
        beyond = np.maximum(years - last, 0)
        if self.method != "exact" and self._left > 0:
            shares[beyond > 0] = np.nan
        elif total > 0:
            gone = -self._left * np.expm1(beyond * math.log1p(-min(total, 1 - 1e-16)))
            shares += gone[:, None] * np.array([-1, *self.hazards / total])
        return shares

    def _in_the_end(self, state: int) -> float:
        return float(self.at([1e300])[0, state]) if self._resolved else math.nan

    @property
    def p_first1(self) -> float:
        """The chance that species 1 is lost first, and alone."""
        return self._in_the_end(1)

    @property
    def p_first2(self) -> float:
        return self._in_the_end(2)

    @property
    def p_together(self) -> float:
        return self._in_the_end(3)

    @property
    def year(self) -> Floats:
        """Every year until 99% of pairs have lost a species, or 1,000 evenly spread among them."""
        return np.unique(np.linspace(0, self.quantile_at_least(0.99), 1000).round())

    @property
    def both_present(self) -> Floats:
        return self.at(self.year)[:, 0]

    def table(self) -> Table:
        names = ("both_present", "first1", "first2", "together")
        return {"year": self.year} | dict(zip(names, self.at(self.year).T, strict=True))


def lattice_states(one: Species, two: Species, n1: float, n2: float) -> float:
    return highest_count(one, n1) * highest_count(two, n2)


def _exact(
    one: Species, two: Species, n1: float, n2: float, effort: Effort, until: float
) -> Persistence | None:
    if n1 == 0 or n2 == 0:
        at_once = np.eye(4)[[(n1 == 0) + 2 * (n2 == 0)]]
        return Persistence("exact", 0, at_once, np.zeros(3), 0.0, _NOWHERE)
    if lattice_states(one, two, n1, n2) > min(MOST_STATES, effort.states / 5):
        return None
    for spacing, tolerance in (_USUAL, _FINE):
        history, mass, left_out, done = run_chain(
            one, two, n1, n2, spacing, tolerance, until, effort.states
        )
        if not done:
            return None
        if not HOPELESS < history[-1, 1:].sum() < _RARE:
            break
    hazards = np.maximum(history[:, 1:], 0)
    present = np.append(1, np.clip(history[:, SURVIVAL], 0, 1))
    lost = np.vstack([np.zeros(3), (present[:-1, None] * hazards).cumsum(axis=0)])
    mass = np.maximum(mass, 0)
    distribution = mass / mass.sum() if len(history) > 1 and mass.any() else _NOWHERE
    return Persistence(
        "exact", 0, np.column_stack([present, lost]), hazards[-1], left_out, distribution
    )


@lru_cache(maxsize=16)
def _quickly(one: Species, two: Species, n1: float, n2: float) -> Persistence | None:
    return _exact(one, two, n1, n2, DRAFT, until=-1.0)


def _whole_chain(
    one: Species, two: Species, n1: float, n2: float, effort: Effort
) -> Persistence | None:
    """Three panels and their drafts need the same chain, and more effort would not change it."""
    small = lattice_states(one, two, n1, n2) <= _MOST_REMEMBERED
    found = _quickly(one, two, n1, n2) if small else None
    return found or (None if small and effort == DRAFT else _exact(one, two, n1, n2, effort, -1.0))


def simulated(
    one: Species, two: Species, n1: float, n2: float, runs: int, seed: int, effort: Effort
) -> Persistence:
    horizon = int(min(100_000, max(100, effort.years / runs)))
    year, who = first_losses(one, two, n1, n2, runs, horizon, generator(seed, 0)).T
    lost = np.column_stack(
        [np.bincount(year[who == k], minlength=year.max() + 1).cumsum() for k in (1, 2, 3)]
    )
    shares = np.column_stack([runs - lost.sum(axis=1), lost]) / runs
    return Persistence("simulated", runs, shares, np.zeros(3), 0.0, _NOWHERE)


def coexistence_time(
    one: Species,
    two: Species,
    n1: float,
    n2: float,
    runs: int,
    seed: int,
    effort: Effort = FULL,
    until: float = -1.0,
) -> Persistence:
    """Exact where the effort allows. With `until` at 0.5, only the median can be relied on."""
    start = one, two, n1, n2
    exact = _whole_chain(*start, effort) if until < 0 else _exact(*start, effort, until)
    return exact or simulated(*start, runs, seed, effort)


def _arguments(inputs: Scenario) -> tuple[Species, Species, float, float]:
    return *pair(as_rarity_cost(inputs)), float(inputs["n1"]), float(inputs["n2"])


def _effort(inputs: Scenario) -> Effort:
    return DRAFT if inputs.get("draft") else FULL


def _simulation_cost(inputs: Scenario) -> Cost:
    runs = inputs["runs"]
    return Cost(YEAR_COST * max(_effort(inputs).years, 100 * runs), 50 * runs, "runs")


def _cost(inputs: Scenario) -> Cost:
    states = lattice_states(*_arguments(inputs))
    if states > MOST_STATES:
        return _simulation_cost(inputs)
    return Cost(
        STATE_COST * min(20 * states, _effort(inputs).states),
        250 * states + 50 * inputs["runs"],
        "runs",
    )


def _rough(inputs: Scenario) -> Scenario:
    return inputs.unchecked(draft=True, runs=min(inputs["runs"], 2000))


persistence = Analysis(
    name="persistence",
    summary="The distribution of coexistence time, its mean and median, and who is lost first. "
    "Exact, unless `method` says that the lattice was too large.",
    result=Persistence,
    compute=lambda inputs: coexistence_time(
        *_arguments(inputs), inputs["runs"], inputs["seed"], _effort(inputs)
    ),
    reads=(*RATES, *START, "runs", "seed"),
    cost=_cost,
    draft=_rough,
)

simulation = Analysis(
    name="simulation",
    summary="The same as `persistence`, but always from simulated runs.",
    result=Persistence,
    compute=lambda inputs: simulated(
        *_arguments(inputs), inputs["runs"], inputs["seed"], _effort(inputs)
    ),
    reads=persistence.reads,
    cost=_simulation_cost,
    draft=_rough,
)


@dataclass(frozen=True, eq=False)
class Distribution(Result):
    n1: Ints
    n2: Ints
    probability: Floats
    """[row of n2, column of n1]. Empty if no pair lasts, or the lattice is too large."""

    def table(self) -> Table:
        n1, n2 = np.meshgrid(self.n1, self.n2)
        return {"n1": n1.ravel(), "n2": n2.ravel(), "probability": self.probability.ravel()}


def _distribution(inputs: Scenario) -> Distribution:
    one, two, _, _ = _arguments(inputs)
    # It does not depend on the start, so this one serves even when a species is absent.
    result = _whole_chain(one, two, 5.0, 5.0, _effort(inputs))
    chances = result.distribution.T if result else _NOWHERE
    return Distribution(np.arange(chances.shape[1]) + 1, np.arange(chances.shape[0]) + 1, chances)


quasi_stationary = Analysis(
    name="quasi-stationary",
    summary="The long-run distribution of the two counts, given that both species are still there.",
    result=Distribution,
    compute=_distribution,
    reads=(*RATES, *START, "runs"),
    prepare=lambda scenario: scenario.unchecked(n1=5, n2=5, runs=1),
    cost=_cost,
    draft=_rough,
)
