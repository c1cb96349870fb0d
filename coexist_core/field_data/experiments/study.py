"""All the trials of an experiment, fitted in one way."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.errors import InputError, unknown
from coexist_core.field_data.experiments.trials import Trial, trials_of
from coexist_core.field_data.families import FAMILIES, LINEAR, Family, chosen_family
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.cells import listed
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.roles import YIELDS
from coexist_core.fitting.curves import Curve, Form, fit_curve, work_of
from coexist_core.fitting.interference import Evidence, evidence, separable
from coexist_core.numerics.arrays import Floats, Singles

FITTED: Final = FAMILIES[: LINEAR + 1]
ERRORS: Final = {"negative-binomial": "Negative binomial", "lognormal": "Lognormal"}
DRAWS: Final = 1000


@dataclass(frozen=True)
class Method:
    family: Family = FITTED[0]
    errors: str = "negative-binomial"
    facilitation: bool = False
    interference: bool = False

    @classmethod
    def chosen(cls, choices: Choices, errors: str | None, *switches: bool) -> "Method":
        if choices.swap or choices.negate or choices.level is not None:
            raise InputError(
                "Swapping, negating and a level of intervals are for tables of estimates. For "
                "raw counts, give each column its role.",
                "columns",
            )
        family = chosen_family(choices.model) if choices.model else FITTED[0]
        if family not in FITTED:
            names = listed([each.id for each in FITTED])
            raise InputError(f"{family.title} cannot be fitted to counts. These can: {names}.")
        if errors and errors not in ERRORS:
            raise unknown("kind of errors", errors, ERRORS)
        return cls(family, errors or cls.errors, *switches)

    @property
    def lognormal(self) -> bool:
        return self.errors == "lognormal"

    def form(self, trial: Trial) -> Form:
        interfering = separable(trial.pots, trial.own) if self.interference else ()
        return Form(self.family.code, self.lognormal, self.facilitation, interfering)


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
        more = f", and in {len(zeros) - 1:,} more rows" * (len(zeros) > 1)
        raise InputError(
            f"{trial.place(pot, *YIELDS)}: there are no offspring here{more}. Lognormal errors "
            "cannot take a 0, and adding 1 would bias the fit. Use negative-binomial errors."
        )


@dataclass(frozen=True, eq=False)
class Study:
    reading: Reading
    method: Method
    trials: list[Trial]
    unfitted: list[str]
    """Why each of the other trials is left out."""

    @classmethod
    def of(cls, reading: Reading, method: Method) -> "Study":
        """Raises the reading's problem. Nothing is fitted until it is asked for."""
        if reading.problem:
            raise reading.problem
        if not reading.is_raw:
            raise InputError(
                "These are estimates, not raw counts. Judge them with “coexist pairs”."
            )
        for account in reading.accounts:
            table = account.records and account.records.table
            if table and (table.has_alpha or table.having("lambda", "growth")):
                raise InputError(
                    f"{table.sheet.label} holds λ or α, which are to be fitted from the counts. "
                    "Remove it, or set those columns to “Not used”.",
                    "columns",
                )
        every = trials_of([account.counts for account in reading.accounts if account.counts])
        if method.lognormal:
            _refuse_zeros(every)
        reasons = list(map(_why_not, every))
        if all(reasons):
            raise InputError(reasons[0])
        trials = [trial for trial, reason in zip(every, reasons, strict=True) if not reason]
        return cls(reading, method, trials, [f"{r} It is not fitted." for r in reasons if r])

    def in_family(self, family: Family) -> "Study":
        same = family == self.method.family
        return self if same else replace(self, method=replace(self.method, family=family))

    @cached_property
    def curves(self) -> list[Curve]:
        return [fit_curve(t.pots, self.method.form(t)) for t in deadline.pausing(self.trials)]

    @cached_property
    def evidence(self) -> list[dict[int, Evidence]]:
        """For each trial, by the competitors that have a b."""
        return [
            {
                species: evidence(curve, species)
                for species in deadline.pausing(curve.form.interfering)
            }
            for curve in self.curves
        ]

    @cached_property
    def work(self) -> float:
        """The steps, as in `Cost`, of one draw."""
        return sum(work_of(trial.pots, self.method.form(trial)) for trial in self.trials)

    @cached_property
    def width(self) -> int:
        """The numbers in one draw: `Curve.values` of each trial in turn."""
        return sum(1 + 2 * len(trial.species) for trial in self.trials)

    def draws(self, seed: int, start: int, count: int) -> Singles:
        """[draw, value]. A trial's draws depend on its name and the seed, and on no other trial."""
        found = [
            curve.draws([seed, zlib.crc32(trial.title.encode())], start, count)
            for trial, curve in deadline.pausing(zip(self.trials, self.curves, strict=True))
        ]
        return np.hstack(found).clip(-1e38, 1e38).astype(np.float32)

    def apart(self, draws: Singles) -> list[Floats]:
        """Each trial's own columns."""
        ends = np.cumsum([1 + 2 * len(trial.species) for trial in self.trials])
        return np.split(draws.astype(float), ends[:-1], axis=1)
