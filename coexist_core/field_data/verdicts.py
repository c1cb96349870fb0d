"""Every pair of species in every treatment, judged by the rarity-cost model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.annuals import Community
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.equations import RATES, pair_in
from coexist_core.rarity_cost.invaders import growth_when_rare
from coexist_core.rarity_cost.settings import SCHEMA
from coexist_core.rarity_cost.solver import solve
from coexist_core.rarity_cost.tolerance import largest_interference
from coexist_core.schema.declare import niche_overlap
from coexist_core.schema.grids import rows

OUTCOMES: Final = (*outcomes.OUTCOMES, "incomplete")
INCOMPLETE: Final = len(outcomes.OUTCOMES)
MEASURED: Final = (
    *("lambda1", "lambda2", "alpha11", "alpha22"),
    *("alpha12", "alpha21", "survival1", "survival2"),
)
"""The model's parameters that a field study gives."""


@compiled
def _invasions(table: Floats) -> Floats:
    factors = np.empty((2, len(table)))
    for pair in range(len(table)):
        one, two = pair_in(table[pair])
        factors[0, pair], factors[1, pair] = growth_when_rare(one, two), growth_when_rare(two, one)
    return factors


@dataclass(frozen=True, eq=False)
class Verdicts:
    """One entry a pair, treatment by treatment. Every number of an incomplete pair is NaN."""

    communities: Sequence[Community]
    community: Ints
    first: Ints
    """Species 1's position in its community."""
    second: Ints
    values: dict[str, Floats]
    """By the names in MEASURED."""

    @classmethod
    def of(cls, communities: Sequence[Community]) -> "Verdicts":
        places, parts = [], []
        for index, each in enumerate(communities):
            i, j = np.triu_indices(len(each.names), 1)
            places.append([np.full(len(i), index), i, j])
            alphas = (each.alpha[cell] for cell in ((i, i), (j, j), (i, j), (j, i)))
            rates = (
                each.fecundity[i],
                each.fecundity[j],
                *alphas,
                each.survival[i],
                each.survival[j],
            )
            parts.append(np.array(rates))
        table = np.hstack(parts)
        table[:, np.isnan(table).any(axis=0)] = np.nan
        community, first, second = np.hstack(places)
        return cls(communities, community, first, second, dict(zip(MEASURED, table, strict=True)))

    def __len__(self) -> int:
        return len(self.community)

    def where(self, chosen: Bools | Ints) -> dict[str, Floats]:
        return {name: value[chosen] for name, value in self.values.items()}

    @cached_property
    def names(self) -> list[tuple[str, str, str | None]]:
        """Species 1, species 2 and the treatment."""
        return [(each.names[i], each.names[j], each.group) for each, i, j in self._places()]

    def _places(self) -> list[tuple[Community, int, int]]:
        each = map(self.communities.__getitem__, self.community.tolist())
        return list(zip(each, self.first.tolist(), self.second.tolist(), strict=True))

    @cached_property
    def codes(self) -> Ints:
        """Positions in OUTCOMES. At b = 0 the solver goes by whether each species can invade."""
        codes, complete = np.full(len(self), INCOMPLETE), ~np.isnan(self.values["lambda1"])
        codes[complete] = solve(self.where(complete) | {"b1": 0.0, "b2": 0.0}).outcome
        return codes

    @cached_property
    def coexisting(self) -> Ints:
        return np.flatnonzero(self.codes == outcomes.COEXISTENCE)

    @cached_property
    def eta(self) -> Floats:
        """[species, pair]: η = λg/(1 − s(1 − g)), the seeds made for each seed that is lost."""
        return np.array(
            [self.values[f"lambda{i}"] / (1 - self.values[f"survival{i}"]) for i in "12"]
        )

    @cached_property
    def rho(self) -> Floats:
        return np.asarray(niche_overlap(self.values))

    @cached_property
    def invasion(self) -> Floats:
        """[species, pair]: its yearly growth factor when rare among the other."""
        return _invasions(rows(self.values | {"b1": 0.0, "b2": 0.0}, RATES))

    @cached_property
    def pressure(self) -> Floats:
        """[species, pair]: the competition that it meets when rare, over the most it can bear.

        Below 1 it invades. The two multiply to ρ², and divide to the square of the fitness ratio.
        NaN unless both species can live alone.
        """
        v = self.values
        surplus = np.where((self.eta > 1 + 1e-12).all(axis=0), self.eta - 1, np.nan)
        lead = surplus[1] / surplus[0]
        return np.array([lead * v["alpha12"] / v["alpha22"], v["alpha21"] / v["alpha11"] / lead])

    @cached_property
    def fitness_ratio(self) -> Floats:
        """Species 2's over species 1's: (η2 − 1)/(η1 − 1) · sqrt(α12 α11/(α22 α21)).

        NaN where an α between the species is 0, or one of them cannot live alone.
        """
        on1, on2 = np.where(self.pressure > 0, self.pressure, np.nan)
        return np.asarray(np.sqrt(on1 / on2))

    @cached_property
    def largest_b(self) -> Floats:
        """NaN for a pair that does not coexist."""
        largest = np.full(len(self), np.nan)
        largest[self.coexisting] = largest_interference(self.where(self.coexisting))
        return largest

    @cached_property
    def in_range(self) -> Bools:
        """Whether a link can hold the pair's values."""
        limits = {name: SCHEMA.parameter(name) for name in MEASURED}
        inside = [(p.low <= self.values[n]) & (self.values[n] <= p.high) for n, p in limits.items()]
        return np.asarray(np.all(inside, axis=0))

    def _out_of_range(self, pair: int) -> str:
        for name in MEASURED:
            limits, value = SCHEMA.parameter(name), float(self.values[name][pair])
            if not limits.low <= value <= limits.high:
                return (
                    f"It has no link, since {limits.symbol} comes to {value:.6g}, and the main "
                    f"page takes {limits.allowed}."
                )
        return ""

    @cached_property
    def notes(self) -> list[str]:
        """Why a pair is incomplete, or what was assumed for it or is undefined."""
        doomed = (self.eta <= 1 + 1e-12).T.tolist()
        codes, rho, in_range = self.codes.tolist(), self.rho.tolist(), self.in_range.tolist()
        notes = []
        for pair, (each, i, j) in enumerate(self._places()):
            if codes[pair] == INCOMPLETE:
                parts = [each.faults.get(cell, "") for cell in ((i, i), (j, j), (i, j), (j, i))]
            else:
                parts = [
                    f"{each.names[k]} cannot replace itself even alone (η ≤ 1)."
                    for k, lost in zip((i, j), doomed[pair], strict=True)
                    if lost
                ]
                parts += [
                    f"g = 1 assumed for {each.names[k]}." for k in (i, j) if k in each.assumed
                ]
                if rho[pair] == 0:
                    parts.append("An α between them is 0, so there is no fitness ratio.")
                if not in_range[pair]:
                    parts.append(self._out_of_range(pair))
            notes.append(" ".join(filter(None, parts)))
        return notes
