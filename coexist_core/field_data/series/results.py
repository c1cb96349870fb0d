"""A fit to counts over time, as the page, the command line and a notebook all get it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from coexist_core.analyses.analysis import Table
from coexist_core.field_data import methods
from coexist_core.field_data.experiments.comparison import Pair, other_verdict, pair_outcomes
from coexist_core.field_data.judging.chances import SURE
from coexist_core.field_data.judging.verdicts import Verdicts, judge
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.results import Pairs
from coexist_core.field_data.series import estimates, remarks
from coexist_core.field_data.series.endings import in_words, outcome_of
from coexist_core.field_data.series.estimates import Estimate, Fitted
from coexist_core.field_data.series.study import NO_COMPETITION, SeriesStudy, Treatment
from coexist_core.files.export import csv_table
from coexist_core.numerics.arrays import Singles
from coexist_core.schema.scenario import Scenario


@dataclass(frozen=True, eq=False, repr=False)
class SeriesFit:
    study: SeriesStudy
    draws: Singles
    conditions: Scenario
    """For the pairs' risks. Its seed is the draws' too."""

    def __repr__(self) -> str:
        return f"<SeriesFit: {self.study.method.title}, {len(self.draws):,} draws>"

    @cached_property
    def fitted(self) -> list[tuple[Treatment, list[Estimate]]]:
        parts = zip(self.study.treatments, self.study.apart(self.draws), strict=True)
        return [(each, estimates.estimates_of(each, own)) for each, own in parts]

    @cached_property
    def estimates(self) -> list[dict[str, Any]]:
        """One for each species and treatment; or with other equations, for each treatment."""
        return [record for each in self.fitted for record in estimates.records(*each)]

    @cached_property
    def treatments(self) -> list[dict[str, Any]]:
        """How well each was fitted, and how well by other models."""
        return [
            {
                "group": each.name,
                "counts": len(each.counts),
                "sum_of_squares": each.best.sum_of_squares,
                "sd": each.best.targets.spread,
                "log_likelihood": each.best.log_likelihood,
                "aic": each.best.aic,
                "misfit": each.sureness.misfit or None,
                "variables": dict(zip(remarks.variables(each), remarks.names(each), strict=True)),
                "starts": dict(
                    zip(
                        each.problem.counts.cultures,
                        np.exp(each.problem.starts(each.best.theta)).tolist(),
                        strict=True,
                    )
                ),
                "models": remarks.comparison(each),
                "link": remarks.link(each),
            }
            for each in self.study.treatments
        ]

    def _reading(self, fitted: Fitted, disputes: dict[Pair, str]) -> Reading:
        table = estimates.draws_table(fitted, disputes)
        return estimates.as_reading(table, self.study.reading.limits)

    @cached_property
    def _paired(self) -> Fitted:
        """The treatments in which a family was fitted to two species or more."""
        every = self.fitted if self.study.method.family else []
        return [(each, own) for each, own in every if len(each.counts.species) > 1]

    def _outcomes(self, treatment: Treatment) -> dict[Pair, int]:
        return pair_outcomes(self._reading([(treatment, estimates.estimates_of(treatment))], {}))

    def _other_verdicts(self, treatment: Treatment) -> Iterator[tuple[Pair, str]]:
        ours = self._outcomes(treatment)
        for rival in treatment.rivals:
            behind = rival.best.aic - treatment.best.aic
            if rival.title != NO_COMPETITION and behind <= treatment.close:
                better = behind < -treatment.close
                for pair, code in self._outcomes(rival).items():
                    if code != ours[pair]:
                        yield pair, other_verdict(rival.title, pair, code, better=better)

    @cached_property
    def other_verdicts(self) -> list[tuple[Pair, str]]:
        """What each family that fits about as well says of a pair, if it differs."""
        sound = [each for each, _ in self._paired if not each.sureness.obstacle]
        return [said for each in sound for said in self._other_verdicts(each)]

    @cached_property
    def disputes(self) -> dict[Pair, str]:
        """Why a pair's verdict is not sure, however many of the draws agree."""
        found: dict[Pair, list[str]] = {}
        for treatment, own in self._paired:
            for (i, one), (j, two) in combinations(enumerate(treatment.counts.species), 2):
                theirs = [e for e in own if e.term and {*e.term[1:]} <= {i, j, None}]
                found[one, two, treatment.name] = list(remarks.doubts(treatment, theirs))
        for pair, said in self.other_verdicts:
            found[pair].append(said)
        return {pair: " ".join(said) for pair, said in found.items() if said}

    @cached_property
    def as_estimates(self) -> Reading | None:
        """None if there is no pair to judge."""
        return self._reading(self._paired, self.disputes) if self._paired else None

    @cached_property
    def verdicts(self) -> Verdicts | None:
        return judge(self.as_estimates)[0] if self.as_estimates else None

    @cached_property
    def pairs(self) -> Pairs | None:
        """Counts over time take in any seed bank, so nothing is assumed of one."""
        if self.as_estimates is None:
            return None
        return replace(Pairs.of(self.as_estimates, self.conditions), warnings=[], assumptions=[])

    @cached_property
    def outcomes(self) -> list[dict[str, Any]]:
        """For a typed or gallery model: the long run in each treatment, and its chances."""
        if self.study.method.family:
            return []
        found = []
        for (each, own), draws in zip(self.fitted, self.study.apart(self.draws), strict=True):
            (ending,), names = each.endings(each.best.theta[None]), remarks.names(each)
            drawn = Counter(in_words(end, names) for end in draws[np.isfinite(draws[:, -1]), -1])
            chances = {words: count / drawn.total() for words, count in drawn.most_common()}
            words, doubts = in_words(ending, names), list(remarks.doubts(each, own))
            doubts += remarks.better_models(each)
            open_ = outcome_of(ending) in ("undecided", "undefined")
            chances = {} if open_ and len(chances) == 1 else chances
            found.append(
                {
                    "group": each.name,
                    "outcome": outcome_of(ending),
                    "words": words,
                    "chances": chances,
                    "sure": chances.get(words, 0) >= SURE and not (doubts or open_),
                    "note": " ".join(doubts) or None,
                }
            )
        return found

    @cached_property
    def warnings(self) -> list[str]:
        found = list(self.study.reading.warnings)
        for (each, own), draws in zip(self.fitted, self.study.apart(self.draws), strict=True):
            said = [*remarks.doubts(each, own), *remarks.better_models(each)]
            lost = len(draws) - len(estimates.usable(draws))
            if lost and not each.sureness.obstacle:
                said.append(f"The equations broke down in {lost:,} draws, which are left out.")
            said += [
                f"{one} × {two}: {text}" if len(each.counts.species) > 2 else text
                for (one, two, group), text in self.other_verdicts
                if group == each.name
            ]
            found += [f"{each.name}: {text}" if each.name else text for text in said]
        return found

    @property
    def assumptions(self) -> list[str]:
        return list(remarks.assumptions(self.study))

    @property
    def all_warnings(self) -> list[str]:
        return self.warnings + self.assumptions

    def methods_for(self, *, sets: bool) -> str:
        """With `sets`, sets of three species or more were judged too."""
        parts = remarks.methods(self.study, len(self.draws), self.conditions["seed"])
        later = methods.of_the_study(self.verdicts, sets=sets) if self.verdicts else ()
        return " ".join([*parts, *later, methods.THE_SOFTWARE])

    @property
    def methods(self) -> str:
        return self.methods_for(sets=True)

    def table(self) -> Table:
        """The estimates, for a family with one competitor of one focal species a row."""
        return estimates.estimates_table(self.fitted, self.disputes)

    def draws_table(self) -> Table:
        return estimates.draws_table(self.fitted, self.disputes)

    def file(self, name: str) -> bytes:
        """One of `experiments.results.FILES`."""
        if name == "methods.txt":
            return f"{self.methods}\n".encode()
        return csv_table(self.draws_table() if name == "draws.csv" else self.table())
