"""The verdict over all years, for a study whose estimates differ from year to year."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.analyses.mechanisms import SURE, Mechanisms
from coexist_core.analyses.outcomes import COEXISTENCE
from coexist_core.errors import InputError, unknown
from coexist_core.field_data.families import LAW_WATKINSON, NO_EQUATION
from coexist_core.field_data.judging import random_years
from coexist_core.field_data.judging.annuals import Community, Input
from coexist_core.field_data.judging.invasion import INCOMPLETE, UNDECIDED
from coexist_core.field_data.judging.random_years import BETWEEN, WEIGHT, WITHIN
from coexist_core.field_data.judging.rates_alone import judged_by_rates
from coexist_core.field_data.reading.cells import listed, name_key
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.estimates import Estimates, Group
from coexist_core.numerics.arrays import Bools, Floats, Ints

ALL_YEARS: Final = "all years"
_OF_EACH = (
    ("lambda1", "survival1", "theta1", "alpha11", "alpha12", "b1"),
    ("lambda2", "survival2", "theta2", "alpha22", "alpha21", "b2"),
)
"""In the order of `random_years`, with b where the weight will go."""


@dataclass(frozen=True, eq=False)
class AllYears(Community):
    """`inputs` are those of each year in turn, and then the years' weights.

    `places` is [year, pair]: the pair's position in that year, or −1.
    """

    years: Sequence[Community]
    labels: Sequence[str]
    """What each is called: a year, a treatment that stands for a kind of year, or both."""
    samples: Ints
    """The observed year that each belongs to, numbered from 0. A draw resamples those."""

    @property
    def weights(self) -> Floats:
        weights = self.numbers[-len(self.years) :]
        return np.asarray(weights / weights.sum())

    @property
    def is_resampled(self) -> bool:
        return bool(self.samples.any())

    def resample(self, numbers: Floats) -> None:
        count, random = int(self.samples.max()) + 1, np.random.RandomState(1)
        drawn = random.randint(count, size=(len(numbers), count, 1))
        numbers[:, -len(self.years) :] *= (drawn == self.samples).sum(axis=1)

    def _yearly(self, numbers: Floats, pairs: Ints | slice) -> Floats:
        """[species, …, pair, year, value of _OF_EACH]"""
        found, start = [], 0
        for year, places in zip(self.years, self.places[:, pairs], strict=True):
            values = year.parameters(numbers[..., start : start + len(year.inputs)], places)
            own = np.moveaxis(np.array([[values[n] for n in names] for names in _OF_EACH]), 1, -1)
            found.append(np.where(places[:, None] >= 0, own, np.nan))
            start += len(year.inputs)
        return np.stack(found, axis=-2)

    @cached_property
    def _at_estimates(self) -> Floats:
        return self._yearly(self.numbers, slice(None))

    @cached_property
    def usable(self) -> Bools:
        """[pair, year]: whether the year has all of the pair's values."""
        return np.asarray(~np.isnan(self._at_estimates).any(axis=(0, -1)))

    @cached_property
    def interferes(self) -> Bools:
        return np.asarray((self._at_estimates[..., WEIGHT] > 0).any(axis=(0, -1)))

    def weighted(self, numbers: Floats, pairs: Ints | slice) -> Floats:
        """[species, …, pair, year, value], as `random_years` takes it. All NaN if it lacks any."""
        usable = self.usable[pairs] & (self.usable[pairs].sum(axis=1, keepdims=True) > 1)
        weights = numbers[..., None, -len(self.years) :] * usable
        years = np.where(weights[..., None] > 0, self._yearly(numbers, pairs), [1, 0, 1, 1, 0, 0])
        with np.errstate(invalid="ignore"):
            years[..., WEIGHT] = weights / weights.sum(axis=-1, keepdims=True)
        years[
            :, ~(np.isfinite(years).all(axis=-1) & (years[..., WITHIN] > 0)).all(axis=(0, -1))
        ] = np.nan
        return np.asarray(years)

    def _invasions(self, years: Floats, effort: random_years.Effort) -> Floats:
        """[(rate, standard error, growth alone), species, …, pair]"""
        found, whole = np.full((3, *years.shape[:-2]), np.nan), ~np.isnan(years[..., 0, 0])
        if whole.any():
            code, rare, common = self.years[0].family.code, years[whole], years[::-1][whole]
            found[:2, whole] = random_years.invasion_rates(code, rare, common, effort)
            found[2, whole] = random_years.growth_alone(code, rare)
        return found

    @cached_property
    def invasions(self) -> Floats:
        return self._invasions(self.weighted(self.numbers, slice(None)), random_years.FOR_ESTIMATES)

    @cached_property
    def too_close(self) -> Bools:
        rates, errors, _ = self.invasions
        return np.asarray(((np.abs(rates) < SURE * errors) & (errors > 1e-12)).any(axis=0))

    def parameters(self, numbers: Floats, pairs: Ints | slice = slice(None)) -> dict[str, Floats]:
        """A draw goes by the signs of its rates, however near 0 they are."""
        years, drawn = self.weighted(numbers, pairs), numbers.ndim > 1
        found = (
            self._invasions(years, random_years.FOR_DRAWS) if drawn else self.invasions[..., pairs]
        )
        values = judged_by_rates(found[0], found[2])
        helped, within = np.maximum(-years[..., BETWEEN], 0), years[..., WITHIN]
        endless = (helped.prod(axis=0) >= within.prod(axis=0)).any(axis=-1)
        open_ = self.interferes[pairs] | (endless & (values["outcome"] == COEXISTENCE))
        open_ = (open_ | (not drawn) & self.too_close[pairs]) & (values["outcome"] != INCOMPLETE)
        return values | {"outcome": np.where(open_, UNDECIDED, values["outcome"])}

    def mechanisms(self, pair: int) -> Mechanisms | None:
        """None if a rate is missing, or is that of a species that some year wipes out."""
        if not np.isfinite(self.invasions[0, :, pair]).all():
            return None
        names = [self.names[i] for i in self.species[:, pair]]
        years, code = self.weighted(self.numbers, np.array([pair]))[:, 0], self.years[0].family.code
        return Mechanisms(
            {names[i]: random_years.mechanisms_of(code, years[i], years[1 - i]) for i in (0, 1)},
            dict(zip(names, self.invasions[1, :, pair].tolist(), strict=True)),
            {names[i]: (names[1 - i],) for i in (0, 1)},
            ("births", "seed survival"),
            ("C",),
        )

    @cached_property
    def given_b(self) -> Bools:
        return np.zeros(self.species.shape, bool)

    def faults(self, pair: int) -> str:
        if self.usable[pair].sum() < 2:
            return "Fewer than two years have all of this pair's values."
        return "In some years the equation breaks down."

    def note(self, pair: int, outcome: int) -> str:
        said = []
        if outcome == UNDECIDED:
            said.append(
                "With interference a rare species has no offspring, so invasion cannot decide."
                if self.interferes[pair]
                else "A growth rate when rare is too close to 0 to call."
                if self.too_close[pair]
                else "In some years they help each other so much that they may grow without bound."
            )
        if lacking := [
            name for name, has in zip(self.labels, self.usable[pair], strict=True) if not has
        ]:
            said.append(f"Left out for lack of a value: {listed(lacking)}.")
        return " ".join(said)


def _weight(label: str, given: Mapping[str, float]) -> float:
    """That of wet / 2023 is the product of those of wet and of 2023."""
    names = {name_key(label), *map(name_key, label.split(" / "))}
    return float(np.prod([weight for name, weight in given.items() if name_key(name) in names]))


def _pooled(
    name: str,
    years: Mapping[str, Community],
    dated: bool,
    order: list[str],
    given: Mapping[str, float],
) -> AllYears:
    weights = {label: weight for label in years if (weight := _weight(label, given)) > 0}
    if len(weights) < 2:
        raise InputError("At least two years must have a weight above 0.", "weights")
    parts, rank = [years[label] for label in weights], {each: i for i, each in enumerate(order)}
    positions = [
        {(rank[part.names[i]], rank[part.names[j]]): at for at, (i, j) in enumerate(part.species.T)}
        for part in parts
    ]
    pairs = sorted(set().union(*positions))
    observed = [label.rpartition(" / ")[2] * dated for label in weights]
    return AllYears(
        f"{name} / {ALL_YEARS}" if name else ALL_YEARS,
        replace(parts[0].family, code=NO_EQUATION),
        order,
        np.array(pairs).T,
        [each for part in parts for each in part.inputs]
        + [Input("weight", "", weight, None, "") for weight in weights.values()],
        np.array([[own.get(pair, -1) for pair in pairs] for own in positions]),
        parts,
        list(weights),
        np.unique(observed, return_inverse=True)[1],
    )


def _obstacle(years: Sequence[Community]) -> str:
    families = {each.family.code for each in years}
    if NO_EQUATION in families:
        return "growth rates when rare do not say how one year leads to the next"
    if len(families) > 1:
        return "the years have different equations"
    shares = {(i.what, i.number) for each in years for i in each.inputs if i.role == "germination"}
    if LAW_WATKINSON in families and len(shares) > len(dict(shares)):
        return "Law–Watkinson counts plants and not seeds, so its g cannot change with the year"
    return ""


def year_sets(
    found: Estimates, groups: Sequence[Group], choices: Choices
) -> dict[str, dict[str, Group]]:
    """The groups that come in turn, by the treatment that they share and then by their labels."""
    sets: dict[str, dict[str, Group]] = defaultdict(dict)
    for group in filter(None, groups):
        treatment, _, year = (name := found.treatments[group]).rpartition(" / ")
        if choices.treatments_as_years:
            sets[""][name] = group
        elif group in found.dated:
            sets[treatment][year] = group
    return {name: dict(sorted(each.items())) for name, each in sets.items() if len(each) > 1}


def over_years(
    found: Estimates, communities: Mapping[Group, Community], choices: Choices
) -> tuple[list[AllYears], list[str]]:
    """One for each treatment that has several years, and the warnings."""
    sets = year_sets(found, list(communities), choices)
    labels = {
        part for each in sets.values() for label in each for part in (label, *label.split(" / "))
    }
    for name in choices.weights:
        if not labels:
            raise InputError(
                "There are no years to weight. Give a column the role “year”, or take the "
                "treatments as kinds of year (--treatments-as-years).",
                "weights",
            )
        if name_key(name) not in map(name_key, labels):
            raise unknown("year", name, sorted(labels))
    every, warnings = [], []
    for name, groups in sets.items():
        years = {label: communities[group] for label, group in groups.items()}
        if why := _obstacle(list(years.values())):
            warnings.append(f"There is no verdict over all years, since {why}.")
            continue
        order = [found.species[key] for key in found.ordered(*groups.values())]
        dated = found.dated.issuperset(groups.values())
        every.append(_pooled(name, years, dated, order, choices.weights))
    return every, list(dict.fromkeys(warnings))
