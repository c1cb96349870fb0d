"""Many pairs at once, each judged in its own family. They may be estimates or draws."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final, NamedTuple

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.families import (
    BEVERTON_HOLT,
    LAW_WATKINSON,
    LOTKA_VOLTERRA,
    NO_EQUATION,
    RICKER,
)
from coexist_core.field_data.judging import engine, stable_points
from coexist_core.field_data.judging.dynamics import at_b, table_of
from coexist_core.field_data.judging.invasion import INCOMPLETE, invade
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.rarity_cost.solver import solve
from coexist_core.rarity_cost.tolerance import largest_interference
from coexist_core.schema.declare import niche_overlap


class Effort(NamedTuple):
    """How long a cycling resident is run, and the change in an invader's ln N that settles it."""

    years: int
    enough: float


FOR_RATES: Final = Effort(8192, 1000.0)
FOR_SIGNS: Final = Effort(1024, 50.0)


class _Invasions(NamedTuple):
    codes: Ints
    obstacles: Ints
    rates: Floats
    bearable: Floats
    cycling: Bools


@dataclass(frozen=True, eq=False)
class Contests(ABC):
    family: Ints
    values: dict[str, Floats]
    """By the names in MEASURED, OWN_B, EXPONENTS and BY_RATES. NaN where they cannot be used."""
    species: Ints
    """[species, pair]: its position in its community."""
    effort: Effort

    def __len__(self) -> int:
        return len(self.family)

    def where(self, chosen: Bools | Ints) -> dict[str, Floats]:
        return {name: value[chosen] for name, value in self.values.items()}

    def table(self, chosen: Bools | Ints, b: Any = 0.0) -> Floats:
        """For the kernels. `b` is as for `at_b`."""
        return table_of(at_b(self.where(chosen), b), self.family[chosen])

    @cached_property
    def by_rates(self) -> Bools:
        """The pairs that have growth rates when rare, and no one model behind them."""
        return np.asarray(self.family == NO_EQUATION)

    @cached_property
    def facilitating(self) -> Bools:
        return (self.values["alpha12"] < 0) | (self.values["alpha21"] < 0)

    @cached_property
    def main_model(self) -> Bools:
        """The pairs that are cases of the rarity-cost model, whose solver is exact."""
        sound = self.invasions.obstacles == 0
        return np.asarray((self.family == BEVERTON_HOLT) & ~self.facilitating & sound)

    @cached_property
    def invasions(self) -> _Invasions:
        table = table_of(at_b(self.values, 0.0), self.family)
        found, given = (
            _Invasions(*invade(table, self.species, *self.effort)),
            self.where(self.by_rates),
        )
        found.codes[self.by_rates] = np.nan_to_num(given["outcome"], nan=INCOMPLETE)
        found.rates[:, self.by_rates] = given["rate1"], given["rate2"]
        return found

    @cached_property
    def simulated(self) -> Bools:
        """The pairs whose invasion rates are from a run of a cycling resident."""
        banked = self.values["survival1"] + self.values["survival2"] > 0
        return np.asarray(self.invasions.cycling.any(axis=0) & (banked | (self.family != RICKER)))

    @cached_property
    def interfering(self) -> Bools:
        return np.asarray(self.values["b1"] + self.values["b2"] > 0)

    @abstractmethod
    def needs_engine(self, pairs: Ints) -> Bools:
        """Which of these invasion is not left to decide at b = 0."""

    @abstractmethod
    def ask_engine(self, pairs: Ints, b: Floats) -> Ints:
        """As `outcomes_at`."""

    def outcomes_at(self, pairs: Ints, b: Any) -> Ints:
        """Positions in OUTCOMES. `b` is as for `at_b`."""
        b = np.broadcast_to(b, pairs.shape)
        codes, main = self.invasions.codes[pairs], self.main_model[pairs]
        codes[main] = solve(at_b(self.where(pairs[main]), b[main])).outcome
        hindered = np.where(np.isnan(b), self.interfering[pairs], b > 0)
        asked = ~main & (codes != INCOMPLETE) & (hindered | self.needs_engine(pairs))
        asked &= ~self.by_rates[pairs]
        if asked.any():  # Most tables have none, and need not wait for it to be compiled.
            codes[asked] = self.ask_engine(pairs[asked], b[asked])
        return codes

    @cached_property
    def codes(self) -> Ints:
        """At each pair's own b."""
        return self.outcomes_at(np.arange(len(self)), np.nan)

    def plain_codes(self, pairs: Ints) -> Ints:
        """At b = 0."""
        codes, own = self.codes[pairs], self.interfering[pairs]
        codes[own] = self.outcomes_at(pairs[own], 0.0)
        return codes

    @cached_property
    def coexisting(self) -> Ints:
        """Those that have a model, in which to try interference and noise."""
        return np.flatnonzero((self.codes <= outcomes.CONTINGENT_COEXISTENCE) & ~self.by_rates)

    @cached_property
    def eta(self) -> Floats:
        """[species, pair]: η = λg/(1 − s(1 − g)), the seeds made for each seed that is lost."""
        kept = np.array([self.values[f"survival{i}"] for i in "12"])
        fecundity = np.array([self.values[f"lambda{i}"] for i in "12"])
        return np.where(self.family == LOTKA_VOLTERRA, np.nan, fecundity / (1 - kept))

    @cached_property
    def invasion(self) -> Floats:
        """[species, pair]: its yearly growth factor when rare among the other, in the long run."""
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(self.invasions.rates))

    @cached_property
    def _competing(self) -> dict[str, Floats]:
        """The α of the pairs that have a ρ."""
        limited = (self.values["alpha11"] > 0) & (self.values["alpha22"] > 0)
        has_rho = limited & ~self.facilitating & (self.family != LAW_WATKINSON)
        return {n: np.where(has_rho, v, np.nan) for n, v in self.values.items() if "alpha" in n}

    @cached_property
    def rho(self) -> Floats:
        by_rates = np.sqrt(self.values["sensitivity1"] * self.values["sensitivity2"])
        return np.where(self.by_rates, by_rates, niche_overlap(self._competing))

    @cached_property
    def pressure(self) -> Floats:
        """[species, pair]: the competition that it meets when rare, over the most it can bear.

        Below 1 it invades a resident at equilibrium. The two multiply to ρ², and divide to the
        square of the fitness ratio. NaN unless there is a ρ and both species can live alone.
        """
        v, most = self._competing, self.invasions.bearable
        most = np.where((most > 0).all(axis=0), most, np.nan)
        lead = most[1] / most[0]
        met = [lead * v["alpha12"] / v["alpha22"], v["alpha21"] / v["alpha11"] / lead]
        return np.where(self.by_rates, [self.values[f"sensitivity{i}"] for i in "12"], met)

    @cached_property
    def fitness_ratio(self) -> Floats:
        """Species 2's over species 1's: Q2/Q1 · sqrt(α12 α11/(α22 α21)). NaN if an α is 0."""
        on1, on2 = np.where(self.pressure > 0, self.pressure, np.nan)
        return np.asarray(np.sqrt(on1 / on2))

    @cached_property
    def standing(self) -> Floats:
        """[(outcome, ρ, log fitness ratio), pair]. The last is infinite if just one α is 0."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.array([self.codes, self.rho, np.subtract(*np.log(self.pressure)) / 2])

    def last_stable(self, pairs: Ints) -> tuple[Floats, Ints]:
        """As `stable_points.last_stable`, for those of these that coexist at b = 0. Else NaN."""
        largest, kinds = np.full(len(self), np.nan), np.full(len(self), stable_points.STEADY)
        pairs = pairs[self.plain_codes(pairs) <= outcomes.CONTINGENT_COEXISTENCE]
        main, others = pairs[self.main_model[pairs]], pairs[~self.main_model[pairs]]
        largest[main] = largest_interference(self.where(main))
        if len(others):
            largest[others], kinds[others] = stable_points.last_stable(self.table(others))
        return largest, kinds

    def may_outlast(self, largest: Floats, kinds: Ints) -> Ints:
        """The pairs that may coexist past that: on a cycle, or if each helps the other, at a
        second stable point."""
        helpers = np.maximum(self.values["alpha12"], self.values["alpha21"]) < 0
        return np.flatnonzero(
            (largest < stable_points.MOST_B) & ((kinds != stable_points.STEADY) | helpers)
        )

    def search_further(self, largest: Floats, pairs: Ints) -> tuple[Floats, Bools]:
        """`largest` with these pairs' as `engine.largest_b` finds them, and which may bear more."""
        largest, at_least = largest.copy(), np.zeros(len(self), bool)
        if len(pairs):
            largest[pairs], at_least[pairs] = engine.largest_b(self.table(pairs), largest[pairs])
        return largest, at_least
