"""All the trials of an experiment, fitted in one way."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.custom.gallery import GALLERY
from coexist_core.errors import InputError, unknown
from coexist_core.field_data.experiments.pooling import check_pooling
from coexist_core.field_data.experiments.trials import Trial, trials_of
from coexist_core.field_data.families import FAMILIES, LINEAR, Family, chosen_family
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.cells import is_a_year, listed
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.questions import Question
from coexist_core.field_data.reading.roles import YIELDS
from coexist_core.fitting.bootstrap import BLOCK, Bootstrap
from coexist_core.fitting.curves import Curve, Form, fit_curve, work_of
from coexist_core.fitting.interference import Evidence, evidence, separable
from coexist_core.numerics.arrays import Floats, Singles

FITTED: Final = FAMILIES[: LINEAR + 1]
ERRORS: Final = {"negative-binomial": "Negative binomial", "lognormal": "Lognormal"}
DRAWS: Final = 1000
CLOSE: Final = 6
"""The gap in AIC within which the counts do not rule a model out."""
_DESCENTS, _DESCENTS_A_B = 10, 50
"""For a trial's three families, and for each profile."""


@dataclass(frozen=True)
class Method:
    family: Family | None = None
    """None for the one that fits best."""
    errors: str = "negative-binomial"
    facilitation: bool = False
    interference: bool | None = None
    """None to fit it only if the counts clearly show it."""

    @classmethod
    def chosen(
        cls, choices: Choices, errors: str | None, facilitation: bool, interference: bool | None
    ) -> "Method":
        if choices.swap or choices.negate or choices.level is not None:
            raise InputError(
                "Swapping, negating and a level of intervals are for tables of estimates. For "
                "raw counts, give each column its role.",
                "columns",
            )
        if choices.model in GALLERY:
            raise InputError("A model of the gallery can only be fitted to counts over time.")
        family = chosen_family(choices.model) if choices.model else None
        if family and family not in FITTED:
            names = listed([each.id for each in FITTED])
            raise InputError(f"{family.title} cannot be fitted to counts. These can: {names}.")
        if errors and errors not in ERRORS:
            raise unknown("kind of errors", errors, ERRORS)
        return cls(family, errors or cls.errors, facilitation, interference)

    @property
    def lognormal(self) -> bool:
        return self.errors == "lognormal"


def _why_not(trial: Trial) -> str:
    """Why a trial cannot be fitted at all, if it cannot."""
    pots = trial.pots
    if not pots.offspring.any():
        return f"{trial.place(0, *YIELDS)}: no {trial.title} has any offspring."
    if not np.ptp(pots.densities, axis=0).any():
        where = trial.place(0, "density", "neighbour", "focal_density")
        return (
            f"{where}: every {trial.title} has the same competitors as this one. Their number "
            "must vary, or competition cannot be told from fecundity."
        )
    if len(pots) <= 2 + pots.present.any(axis=0).sum():
        return f"{trial.place(0, *YIELDS)}: {trial.title} has no more rows than values to fit."
    return ""


def _refuse_zeros(trials: Sequence[Trial]) -> None:
    zeros = [(t, pot) for t in trials for pot in np.flatnonzero(t.pots.offspring == 0).tolist()]
    if zeros:
        trial, pot = min(
            zeros, key=lambda zero: (zero[0].tables[zero[1]].sheet.label, zero[0].rows[zero[1]])
        )
        more = f", and in {len(zeros) - 1:,} more rows" if len(zeros) > 1 else ""
        raise InputError(
            f"{trial.place(pot, *YIELDS)}: there are no offspring here{more}. Lognormal errors "
            "cannot take a 0, and adding 1 would bias the fit. Use negative-binomial errors."
        )


def _check_tables(reading: Reading) -> None:
    if reading.problem:
        raise reading.problem
    for account in reading.accounts:
        table = account.records and account.records.table
        if table and (table.has_alpha or table.having("lambda", "growth")):
            raise InputError(
                f"{table.sheet.label} holds λ or α, which are to be fitted from the counts. "
                "Remove it, or set those columns to “Not used”.",
                "columns",
            )


@dataclass(frozen=True, eq=False)
class Study:
    reading: Reading
    method: Method
    """As it was asked for. `family` and `interference` are as it was settled."""
    trials: list[Trial]
    warnings: list[str]
    """About the trials that are left out, and the names that were read as one."""
    family: Family
    interference: bool
    pooled: Sequence[str] = ()
    """What splits the rows, and was found not to change the fit."""
    fits: dict[tuple[int, bool], list[Curve]] = field(default_factory=dict)
    """By family and interference. The studies of the same trials share it."""

    @classmethod
    def of(
        cls,
        reading: Reading,
        method: Method,
        check_work: Callable[[float], None] = lambda steps: None,
    ) -> "Study":
        """Raises the reading's problem, or a question about rows that should not be pooled.

        `check_work` is told the most steps that a request will need, before they are taken.
        """
        _check_tables(reading)
        tables = [account.counts for account in reading.accounts if account.counts]
        by_file = reading.choices.files == "treatments"
        every, merged = trials_of(tables, by_file=by_file)
        if method.lognormal:
            _refuse_zeros(every)
        reasons = list(map(_why_not, every))
        if all(reasons):
            raise InputError(reasons[0])
        trials = [trial for trial, reason in zip(every, reasons, strict=True) if not reason]
        warnings = [f"{reason} It is not fitted." for reason in reasons if reason]
        warnings += [f"Read as one name: {listed(merged)}."] if merged else []
        study = cls(reading, method, trials, warnings, FITTED[0], bool(method.interference))
        check_work(study.most_work)
        if method.interference is None and study.could_show_interference:
            with_b = replace(study, interference=True)
            check_work(with_b.work * BLOCK)
            study = with_b if study.best.aic - with_b.best.aic > with_b.best.close else study
            check_work(study.most_work)
        try:
            pooled = check_pooling(tables, trials, study.best.curves, reading.choices)
        except Question as question:
            raise reading.asking(question) from None
        return replace(study, family=method.family or study.best.family, pooled=pooled)

    @cached_property
    def is_dated(self) -> bool:
        """Whether each group's name ends in a year: from a column, or as the name of a table."""
        if self.reading.choices.files == "treatments" and all(
            is_a_year(trial.group or "") for trial in self.trials
        ):
            return True
        return all(counts.table.having("year") for t in self.trials for counts, _ in t.parts)

    def in_family(self, family: Family) -> "Study":
        return self if family == self.family else replace(self, family=family)

    @cached_property
    def best(self) -> "Study":
        """In the family with the lowest AIC. Where there is no competition, that is the first."""
        return min(map(self.in_family, FITTED), key=lambda each: round(each.aic, 3))

    @property
    def could_show_interference(self) -> bool:
        return any(separable(trial.pots, trial.own) for trial in self.trials)

    def form(self, trial: Trial) -> Form:
        interfering = separable(trial.pots, trial.own) if self.interference else ()
        return Form(self.family.code, self.method.lognormal, self.method.facilitation, interfering)

    @property
    def curves(self) -> list[Curve]:
        key = self.family.code, self.interference
        if key not in self.fits:
            self.fits[key] = [
                fit_curve(t.pots, self.form(t)) for t in deadline.pausing(self.trials)
            ]
        return self.fits[key]

    @property
    def aic(self) -> float:
        return sum(curve.aic for curve in self.curves)

    @cached_property
    def close(self) -> float:
        """CLOSE, or more where the rows of a plot are alike, since AIC counts each in full."""
        shared = [each.support.design_effect for each in self.bootstraps if each.shares_plots]
        return CLOSE * max(1.0, float(np.median(np.concatenate(shared)))) if shared else CLOSE

    @cached_property
    def bootstraps(self) -> list[Bootstrap]:
        parts = zip(self.trials, self.curves, strict=True)
        return [Bootstrap(curve, trial.plots, trial.plot_count) for trial, curve in parts]

    @cached_property
    def evidence(self) -> list[dict[int, Evidence]]:
        """For each trial, by the competitors that have a b."""
        return [
            {
                species: evidence(each, species)
                for species in deadline.pausing(each.curve.form.interfering)
                if each.curve.converged
            }
            for each in self.bootstraps
        ]

    @cached_property
    def work(self) -> float:
        """The steps, as in `Cost`, of one draw."""
        return sum(work_of(trial.pots, self.form(trial)) for trial in self.trials)

    @property
    def most_work(self) -> float:
        """Those of a block of draws, or of the fits with their profiles of b."""
        profiles = max(len(self.form(trial).interfering) for trial in self.trials)
        return self.work * max(BLOCK, _DESCENTS + _DESCENTS_A_B * profiles)

    @cached_property
    def width(self) -> int:
        """The numbers in one draw: `Curve.values` of each trial in turn."""
        return sum(1 + 2 * len(trial.species) for trial in self.trials)

    def draws(self, seed: int, start: int, count: int) -> Singles:
        """[draw, value]. The species of a treatment draw the same plots, if they are in plots.

        Otherwise a trial's draws depend on its name and the seed, and on no other trial.
        """
        in_plots = {trial.group for trial in self.trials if trial.in_plots}
        names = [t.group or "" if t.group in in_plots else t.title for t in self.trials]
        found = [
            each.draws([seed, zlib.crc32(name.encode())], start, count)
            for name, each in deadline.pausing(zip(names, self.bootstraps, strict=True))
        ]
        return np.hstack(found).clip(-1e38, 1e38).astype(np.float32)

    def apart(self, draws: Singles) -> list[Floats]:
        """Each trial's own columns."""
        ends = np.cumsum([1 + 2 * len(trial.species) for trial in self.trials])
        return np.split(draws.astype(float), ends[:-1], axis=1)
