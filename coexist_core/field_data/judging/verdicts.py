"""Every pair of species in every treatment, judged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexist_core.analyses.outcomes import COEXISTENCE, CONTINGENT_EXCLUSION
from coexist_core.errors import InputError
from coexist_core.field_data.families import HASSELL, LAW_WATKINSON, LINEAR, LOTKA_VOLTERRA, RICKER
from coexist_core.field_data.judging import assumptions as words
from coexist_core.field_data.judging import engine
from coexist_core.field_data.judging.annuals import Community, community
from coexist_core.field_data.judging.chances import SURE, Chances, chances_of
from coexist_core.field_data.judging.contests import FOR_RATES, Contests
from coexist_core.field_data.judging.draws import Draws, draws_over_years, plan_draws
from coexist_core.field_data.judging.invasion import INCOMPLETE, UNDECIDED
from coexist_core.field_data.judging.rates_alone import rates_alone
from coexist_core.field_data.judging.stable_points import RESTLESS
from coexist_core.field_data.judging.years import AllYears, over_years
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.limits import Limits, too_large
from coexist_core.numerics.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Verdicts(Contests):
    """One entry a pair, treatment by treatment, at the estimates themselves."""

    communities: Sequence[Community]
    draws: Sequence[Draws | None]
    community: Ints
    place: Ints
    """Its position among its community's pairs."""
    assumptions: list[str]
    disputes: Mapping[tuple[str, str, str | None], str]
    """By `names`: what another equation that fits as well says instead."""
    limits: Limits

    @cached_property
    def names(self) -> list[tuple[str, str, str | None]]:
        """Species 1, species 2 and the treatment."""
        return [
            (each.names[i], each.names[j], each.group)
            for each in self.communities
            for i, j in each.species.T.tolist()
        ]

    @cached_property
    def over_years(self) -> Bools:
        """The rows that are about all years together. They come first."""
        return np.array([isinstance(each, AllYears) for each in self.communities])[self.community]

    @property
    def headline(self) -> Bools:
        """The rows that the verdict on the whole study is about."""
        return self.over_years if self.over_years.any() else ~self.over_years

    @cached_property
    def given_b(self) -> Bools:
        """[species, pair]: whether the interference on it was measured."""
        return np.hstack([each.given_b for each in self.communities])

    @cached_property
    def measured(self) -> Bools:
        """The pairs that are judged at their own b."""
        return np.asarray(self.given_b.any(axis=0))

    def b_of(self, pairs: Ints, chosen: float) -> Floats:
        """The b at which to run each of these pairs, as `at_b` takes it."""
        return np.where(self.measured[pairs], np.nan, chosen)

    def needs_engine(self, pairs: Ints) -> Bools:
        """All but those for which a theorem says that invasion decides.

        It does in Lotka–Volterra. Two competitors that both invade persist, if no crowd is deadly.
        Two Ricker annuals with no equilibrium in common have no cycle in common either
        (Hofbauer, Hutson & Jansen 1987).
        """
        family, by_invasion = self.family[pairs], self.invasions.codes[pairs]
        annuals = (self.values["survival1"] + self.values["survival2"] == 0)[pairs]
        decided = np.isin(family, (RICKER, HASSELL)) & (by_invasion == COEXISTENCE)
        decided |= (family == RICKER) & annuals & (by_invasion != CONTINGENT_EXCLUSION)
        return np.asarray((family != LOTKA_VOLTERRA) & (self.facilitating[pairs] | ~decided))

    def _check_work(self, count: int, most: int, what: str) -> None:
        if count > most:
            raise too_large(f"More than {most:,} pairs {what}", self.limits.remedy)

    def check_limits(self) -> None:
        """Raises `InputError` if there is too much to work out."""
        others = int((~self.main_model[self.coexisting]).sum())
        self._check_work(others, self.limits.searches, "coexist outside the main page's model")
        further = len(self.may_outlast(*self.last_point)) if others else 0
        self._check_work(further, 4 * self.limits.long_runs, "coexist with no stable point")

    def ask_engine(self, pairs: Ints, b: Floats) -> Ints:
        """All are surveyed together. Each that is left in doubt is then judged as its link is."""
        self._check_work(len(pairs), self.limits.searches, "lie outside the main page's model")
        table, by_invasion = self.table(pairs, b), self.invasions.codes[pairs]
        hindered = np.where(np.isnan(b), self.interfering[pairs], b > 0)
        cycling = self.invasions.cycling[:, pairs].any(axis=0)
        intricate = np.isin(self.family[pairs], (LINEAR, LAW_WATKINSON)) | self.facilitating[pairs]
        alone = cycling & (hindered | intricate | (by_invasion == CONTINGENT_EXCLUSION))
        codes = np.full(len(pairs), UNDECIDED)
        for effort, these in (
            (engine.QUICK, ~(hindered | intricate | alone)),
            (engine.THOROUGH, (hindered | intricate) & ~alone),
        ):
            codes[these] = engine.survey_outcomes(table[these], effort)
        doubtful = np.flatnonzero((codes >= INCOMPLETE) | (~hindered & (codes != by_invasion)))
        self._check_work(len(doubtful), self.limits.long_runs, "need long runs to be judged")
        for at in doubtful:
            codes[at] = engine.linked_outcome(table[at], bool(self.measured[pairs[at]]))
        return codes

    @cached_property
    def overturned(self) -> Bools:
        """The pairs with no interference whose outcome is not the one that invasion suggests."""
        differs = (self.codes != self.invasions.codes) & (self.codes < INCOMPLETE)
        return np.asarray(differs & ~self.interfering & ~self.main_model)

    @cached_property
    def last_point(self) -> tuple[Floats, Ints]:
        """As from `last_stable`, for the coexisting pairs."""
        return self.last_stable(self.coexisting)

    @cached_property
    def _borne(self) -> tuple[Floats, Bools]:
        return self.search_further(self.last_point[0], self.may_outlast(*self.last_point))

    @property
    def largest_b(self) -> Floats:
        """NaN for a pair that does not coexist."""
        return self._borne[0]

    @property
    def may_bear_more(self) -> Bools:
        """The pairs whose outcome just past their largest b is undecided."""
        return self._borne[1]

    @property
    def steadiness(self) -> Ints:
        """As from `stable_points.last_stable`."""
        return self.last_point[1]

    @cached_property
    def restless(self) -> Bools:
        return np.asarray(self.steadiness == RESTLESS)

    @cached_property
    def chances(self) -> Chances | None:
        """None if the files give no uncertainty."""
        if not any(self.draws):
            return None
        slow = self.overturned | (self.measured & ~self.main_model)
        return chances_of(self.communities, self.draws, self.overturned, slow, self.limits)

    @cached_property
    def agreement(self) -> Floats:
        """The share of draws that have the estimates' outcome. NaN with no draws, or no verdict."""
        if self.chances is None:
            return np.full(len(self), np.nan)
        shares = self.chances.shares[self.codes, np.arange(len(self))]
        return np.where(self.codes < INCOMPLETE, shares, np.nan)

    @cached_property
    def disputed(self) -> Bools:
        listed = np.array([name in self.disputes for name in self.names])
        return np.asarray(listed & (self.codes < INCOMPLETE))

    @cached_property
    def unsure(self) -> Bools:
        return np.asarray((self.agreement < SURE) | self.disputed)

    @property
    def sureness(self) -> tuple[int, int]:
        """How many verdicts are sure, of those of the headline that have draws."""
        drawn = (self.agreement >= 0) & self.headline
        return int((drawn & ~self.unsure).sum()), int(drawn.sum())

    @property
    def sure_means(self) -> str:
        rivals = (
            ", and so does each equation that fits about as well" if self.disputed.any() else ""
        )
        return f"at least {SURE:.0%} of the draws agree{rivals}"


def judge(reading: Reading) -> tuple[Verdicts, list[str]]:
    """The verdicts, and every warning about the files. Raises the reading's problem."""
    if reading.problem:
        raise reading.problem
    if reading.is_raw:
        raise InputError("These are raw counts, and not estimates. Fit them with “coexist fit”.")
    found, given = reading.estimates, reading.estimates.given
    groups = {
        group: (rates_alone if found.by_invasion else community)(found, group, family, given)
        for group, family in reading.equations.families.items()
        if len(found.members[group]) > 1
    }
    draws, warnings, about_draws = plan_draws([*groups.values()], reading.limits)
    pooled, about_years = over_years(found, groups, reading.choices)
    plans = dict(zip(groups.values(), draws, strict=True))
    count = sum(each.species.shape[1] for each in pooled)
    draws[:0] = [
        draws_over_years(each, [plans[year] for year in each.years], count, reading.limits)
        for each in pooled
    ]
    every: list[Community] = [*pooled, *groups.values()]
    assumed = (
        text for family in reading.equations.used for text in words.assumptions(family, given)
    )
    sizes = [each.species.shape[1] for each in every]
    values = [each.parameters(each.numbers) for each in every]
    verdicts = Verdicts(
        np.repeat([each.family.code for each in every], sizes),
        {name: np.concatenate([each[name] for each in values]) for name in values[0]},
        np.ascontiguousarray(np.hstack([each.species for each in every])),
        FOR_RATES,
        every,
        draws,
        np.repeat(np.arange(len(every)), sizes),
        np.concatenate([np.arange(size) for size in sizes]),
        [*dict.fromkeys(assumed), *about_draws],
        reading.disputes,
        reading.limits,
    )
    verdicts.check_limits()
    return verdicts, reading.warnings + words.doubts(
        [*groups.values()], given
    ) + warnings + about_years
