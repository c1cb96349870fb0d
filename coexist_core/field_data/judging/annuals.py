"""Field estimates as the parameters of a model, with the reason for each gap."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from coexist_core.errors import quoted
from coexist_core.field_data.families import (
    HASSELL,
    LAW_WATKINSON,
    LINEAR,
    LOTKA_VOLTERRA,
    RICKER,
    Family,
)
from coexist_core.field_data.judging.dynamics import (
    BY_RATES,
    EXPONENTS,
    MEASURED,
    OWN_B,
    bearable_of,
)
from coexist_core.field_data.reading.equation import growth_role
from coexist_core.field_data.reading.estimates import Estimates, Group
from coexist_core.field_data.reading.roles import RATES
from coexist_core.field_data.reading.values import Value
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.rarity_cost.seed_bank import per_seed

_SMALLEST, _LARGEST = 1e-15, 1e15
"""Products of estimates within these bounds stay far inside double precision."""
_LARGEST_R = math.log(_LARGEST)
SHARES = ("germination", "survival")
_POSITIVE = ("alpha_ii", "germination", "K", "exponent")


class Input(NamedTuple):
    """One of the estimates that a community is made of."""

    role: str
    """One of RATES, alpha_ii, alpha_ij or interference."""
    what: str
    number: float
    """NaN if there is a fault."""
    value: Value | None
    """None for a number that stands in."""
    fault: str


@dataclass(frozen=True, eq=False)
class Community:
    """The species of one treatment."""

    group: str | None
    family: Family
    names: list[str]
    species: Ints
    """[species, pair]: positions in `names`."""
    inputs: list[Input]
    places: Ints
    """[(λ, g, s, K, θ, α within, α between, b), species, pair]: positions in `inputs`."""

    @cached_property
    def numbers(self) -> Floats:
        return np.array([each.number for each in self.inputs])

    def parameters(self, numbers: Floats, pairs: Ints | slice = slice(None)) -> dict[str, Floats]:
        """The model's by [pair] or [draw, pair], from numbers by [input] or [draw, input].

        K, g and s are folded in, so that densities are seeds. Law–Watkinson's α are exponents,
        which cannot take in g, so its densities are germinated plants.
        """
        fecundity, g, s, k, theta, within, between, b = np.moveaxis(
            numbers[..., self.places[:, :, pairs]], (-3, -2), (0, 1)
        )
        if self.family.code == RICKER and self.inputs[0].role == "growth":
            fecundity = np.exp(np.minimum(fecundity, _LARGEST_R))
        # An optimiser leaves an α that belongs at 0 at the likes of 1e-31, of either sign.
        between = np.where(np.abs(between) < _SMALLEST * np.fmin(*within), 0.0, between)
        if self.family.relative:
            unbanked = np.stack([fecundity, np.zeros_like(s), theta], axis=-1)
            most = bearable_of(self.family.code, unbanked.reshape(-1, 3))
            share = np.where(k > 0, most.reshape(k.shape).clip(0), np.nan) / k
            within, between = within * share, between * share
        fecundity, survival, caused = per_seed(fecundity, g, s, [within, between[::-1]])
        if self.family.code != LAW_WATKINSON:
            scale = g if self.family.code == LINEAR else 1
            within, between, b = scale * caused[0], scale * caused[1][::-1], b * g[::-1] / g
        table = np.concatenate([fecundity, within, between, survival, b, theta])
        table[:, np.isnan(table).any(axis=0)] = np.nan
        values = dict(zip((*MEASURED, *OWN_B, *EXPONENTS), table, strict=True))
        return values | dict.fromkeys(BY_RATES, np.full(table.shape[1:], np.nan))

    @property
    def is_resampled(self) -> bool:
        """Whether it has draws even if its estimates have none."""
        return False

    def resample(self, numbers: Floats) -> None:
        """Add that to draws of the estimates, in place."""

    @cached_property
    def given_b(self) -> Bools:
        """[species, pair]: whether the interference on it was measured."""
        given: Bools = np.array([each.value is not None for each in self.inputs])[self.places[-1]]
        return given

    def note(self, pair: int, outcome: int) -> str:
        """What else to know of a pair that is judged by its rates alone."""
        return ""

    def faults(self, pair: int) -> str:
        places = self.places[:, :, pair]
        ordered = [*places[:-2].T.ravel().tolist(), *places[-2:].ravel().tolist()]
        return " ".join(filter(None, (self.inputs[place].fault for place in ordered)))


def _why_not(role: str, value: Value, family: Family) -> str:
    number = value.number
    if math.isnan(number):
        return f"is {quoted(value.text)}, not a number" if value.garbled else "is missing"
    if role == "alpha_ii" and number <= 0:
        return f"is {'negative' if number else 0}, so nothing limits its numbers"
    if role in ("K", "exponent") and number <= 0:
        return f"is {'negative' if number else 0}"
    if role in ("lambda", "growth") and family.relative:
        least = int(family.code != LOTKA_VOLTERRA and (role, family.code) != ("growth", RICKER))
        if number <= least:
            return f"is {number:g}, so in this form of the equation crowding would not harm it"
    if role == "alpha_ij" and number < -_SMALLEST and family.code == LAW_WATKINSON:
        return "is negative, which as an exponent makes the rarest competitor the most harmful"
    may_fall = (
        role == "alpha_ij"
        or family.code == LOTKA_VOLTERRA
        or (role, family.code) == ("growth", RICKER)
    )
    if number < 0 and not may_fall:
        return "is negative"
    if role in SHARES and number > 1:
        return f"is {number:g}, but must be a share from 0 to 1"
    if role == "germination" and number == 0:
        return "is 0, so no seed ever grows"
    if (role, family.code) == ("growth", RICKER) and number > _LARGEST_R:
        return "is too large to compute with"
    if abs(number) > _LARGEST or (role in _POSITIVE and number < _SMALLEST):
        return f"is too {'large' if abs(number) > 1 else 'small'} to compute with"
    return ""


def _is_absent(value: Value | None) -> bool:
    return value is None or value.is_blank


@dataclass
class _Gatherer:
    found: Estimates
    group: Group
    family: Family
    given: set[str]
    inputs: list[Input] = field(default_factory=list)

    def add(self, role: str, what: str, value: Value | None) -> int:
        number, fault = math.nan, f"{what} is not given."
        if value is not None and (why := _why_not(role, value, self.family)):
            fault = f"{what} {why} ({value.table.brief_place(value.row, value.column)})."
        elif value is not None:
            number, fault = value.number, ""
        self.inputs.append(Input(role, what, number, value, fault))
        return len(self.inputs) - 1

    @cached_property
    def banked(self) -> bool:
        """Whether the study has a seed bank, so that each species needs its g."""
        survives = any(value.number > 0 for value in self.found.values_of("survival"))
        return ("germination" in self.given or survives) and self.family.code != LOTKA_VOLTERRA

    def stand_in(self, role: str, number: float) -> int:
        self.inputs.append(Input(role, "", number, None, ""))
        return len(self.inputs) - 1

    def interference(self, what: str, value: Value | None) -> int:
        """Without a measured b, a species is judged at 0."""
        if _is_absent(value):
            return self.stand_in("interference", 0.0)
        return self.add("interference", what, value)

    def own(self, key: str, name: str, partner: str) -> list[int]:
        """A species' λ, g, s, K, θ and α within."""
        found, group, family = self.found, self.group, self.family

        def rate(role: str, needed: bool = True, otherwise: float = 1.0) -> int:
            if not needed:
                return self.stand_in(role, otherwise)
            return self.add(role, f"{RATES[role]} of {name}", found.rate(group, key, role, partner))

        places = [rate(growth_role(family, self.given)), rate("germination", self.banked)]
        # Where every seed germinates, none is left to survive.
        dormant = self.inputs[-1].number != 1 or not _is_absent(
            found.rate(group, key, "survival", partner)
        )
        places += [
            rate("survival", self.banked and dormant and "survival" in self.given, 0.0),
            rate("K", family.uses_k),
            rate("exponent", family.code == HASSELL),
        ]
        within = found.alpha(group, key, key, partner)
        if family.uses_k and _is_absent(within):
            return [*places, self.stand_in("alpha_ii", 1.0)]
        return [*places, self.add("alpha_ii", f"The effect of {name} on itself", within)]


def pairs_of(found: Estimates, group: Group) -> list[tuple[int, ...]]:
    """Those to judge, as positions in `found.ordered`."""
    rank = {key: i for i, key in enumerate(found.ordered(group))}
    listed = (pair for pair in found.pairs_listed(group) if pair <= rank.keys())
    pairs = sorted(tuple(sorted(map(rank.__getitem__, pair))) for pair in listed)
    return pairs or list(combinations(range(len(rank)), 2))


def community(found: Estimates, group: Group, family: Family, given: set[str]) -> Community:
    keys, listed = found.ordered(group), found.pairs_listed(group)
    names, pairs = [found.species[key] for key in keys], pairs_of(found, group)
    gatherer, places = _Gatherer(found, group, family, given), []
    own: dict[tuple[int, str], list[int]] = {}
    for pair in pairs:
        for i, j in (pair, pair[::-1]):
            side = i, keys[j] if listed else ""
            if side not in own:
                own[side] = gatherer.own(keys[i], names[i], side[1])
            what = f"The effect of {names[j]} on {names[i]}"
            places += [
                *own[side],
                gatherer.add("alpha_ij", what, found.alpha(group, keys[i], keys[j])),
                gatherer.interference(
                    f"The interference of {names[j]} with {names[i]}",
                    found.b(group, keys[i], keys[j]),
                ),
            ]
    return Community(
        None if group is None else found.treatments[group],
        family,
        names,
        np.array(pairs).T,
        gatherer.inputs,
        np.array(places).reshape(-1, 2, 8).T,
    )
