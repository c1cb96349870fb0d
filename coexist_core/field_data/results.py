"""The table of pairs, as the page's download, the command line and a notebook all get it."""

import os
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.analyses.analysis import Table
from coexist_core.analyses.noise import wilson_interval
from coexist_core.analyses.outcomes import CONTINGENT_COEXISTENCE
from coexist_core.catalogue import from_link
from coexist_core.errors import InputError, quoted
from coexist_core.field_data import methods
from coexist_core.field_data.communities.sets import sets_of
from coexist_core.field_data.contrasts import contrasts_of
from coexist_core.field_data.families import BY_ID, HASSELL
from coexist_core.field_data.judging import stress
from coexist_core.field_data.judging.chances import BOUNDED
from coexist_core.field_data.judging.dynamics import EXPONENTS, MEASURED, OWN_B
from coexist_core.field_data.judging.invasion import OUTCOMES, UNDECIDED
from coexist_core.field_data.judging.links import links
from coexist_core.field_data.judging.notes import notes
from coexist_core.field_data.judging.verdicts import Verdicts, judge
from coexist_core.field_data.judging.years import AllYears
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.reading.cells import name_key
from coexist_core.field_data.reading.choices import Choices, year_weights
from coexist_core.field_data.reading.limits import OWN_COMPUTER
from coexist_core.field_data.reading.sheets import Source
from coexist_core.files.export import csv_rows, dumps
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.schema.numerals import counted
from coexist_core.schema.scenario import Scenario


class ReadingWarning(UserWarning):
    """Something in the files was left out, or had a value stand in for it."""


STUDY_FILES: Final = ("contrasts.csv", "mechanisms.csv", "sets.csv", "communities.json")


def _counts(codes: Ints) -> dict[str, int]:
    counts = np.bincount(codes).tolist()
    return {outcome: count for outcome, count in zip(OUTCOMES, counts, strict=False) if count}


def mechanisms_of(verdicts: Verdicts) -> Iterator[dict[str, Any]]:
    """One for each invader of each pair, over all years."""
    for row in deadline.pausing(np.flatnonzero(verdicts.over_years).tolist()):
        pooled = verdicts.communities[verdicts.community[row]]
        if isinstance(pooled, AllYears) and (found := pooled.mechanisms(verdicts.place[row])):
            for name, parts in found.invaders.items():
                who = {"group": pooled.group, "invader": name, "resident": found.residents[name][0]}
                yield who | asdict(parts) | {"standard_error": found.errors[name]}


def study_file(verdicts: Verdicts, name: str, species: Sequence[str] = ()) -> bytes:
    """One of STUDY_FILES. A table with no rows is empty."""
    if name == "communities.json":
        return dumps({"groups": [each.record() for each in sets_of(verdicts, species)]}) + b"\n"
    if name == "sets.csv":
        rows = [
            {"group": each.community.group} | row | {"present": " + ".join(row["present"])}
            for each in sets_of(verdicts, species)
            for row in each.records()
        ]
    elif name == "contrasts.csv":
        rows = [row for each in contrasts_of(verdicts) for row in each.records()]
    else:
        rows = list(mechanisms_of(verdicts))
    return csv_rows([*rows[:1], *(row.values() for row in rows)])


@dataclass(frozen=True, eq=False, repr=False)
class Pairs:
    verdicts: Verdicts
    conditions: Scenario
    outcomes_at_b: Ints
    risks: Floats
    """As from `stress`, for each coexisting pair."""
    reading: Reading
    """Print it to see how the files were read."""
    warnings: list[str]
    """What to check in the files."""
    assumptions: list[str]
    """What the files do not say, and what was taken in its place."""

    @classmethod
    def of(cls, reading: Reading, conditions: Scenario, risks: Floats | None = None) -> "Pairs":
        verdicts, warnings = judge(reading)
        if conditions["uncertain"] and not any(verdicts.draws):
            warnings.append("The files give no uncertainty, so the risks include none.")
        codes = stress.outcomes(verdicts, verdicts.coexisting, conditions)
        if risks is None:
            risks = stress.risks(verdicts, verdicts.coexisting, codes, conditions)
        if len(risks) != len(codes):
            raise InputError("There must be one risk for each coexisting pair.")
        return cls(verdicts, conditions, codes, risks, reading, warnings, verdicts.assumptions)

    def __len__(self) -> int:
        return len(self.verdicts)

    def __repr__(self) -> str:
        return f"<Pairs: {self.summary}>"

    @property
    def summary(self) -> str:
        def tally(codes: Ints) -> str:
            counts = (f"{count:,} {outcome}" for outcome, count in _counts(codes).items())
            return f"{counted(len(codes), 'pair')}: {', '.join(counts)}"

        codes, pooled = self.verdicts.codes, self.verdicts.over_years
        whole = tally(codes[~pooled])
        if pooled.any():
            whole = f"Over all years, {tally(codes[pooled])}. Year by year, {whole}"
        sure, judged = self.verdicts.sureness
        if judged:
            whole = f"Sure verdicts ({self.verdicts.sure_means}): {sure:,} of {judged:,}. {whole}"
        return whole

    @property
    def equations(self) -> str:
        """What the verdicts assume."""
        return "; ".join(family.described for family in self.reading.equations.used)

    def _chances(self) -> Table:
        if (chances := self.verdicts.chances) is None:
            return {}
        shares = dict(zip(OUTCOMES, chances.shares, strict=True))
        shares["coexistence"] = chances.coexistence
        if not (self.verdicts.measured.any() or (shares["contingent-coexistence"] > 0).any()):
            del shares["contingent-coexistence"]
        drawn, unsure = (self.verdicts.agreement >= 0).tolist(), self.verdicts.unsure.tolist()
        return {
            **{f"p_{outcome.replace('-', '_')}": share for outcome, share in shares.items()},
            **{
                f"{name}_{end}": column
                for name, ends in zip(BOUNDED, chances.ends, strict=True)
                for end, column in zip(("low", "high"), ends, strict=True)
            },
            "draws": chances.draws,
            "uncertain": [self.conditions["uncertain"]] * len(self),
            "sure": [not no if has else None for has, no in zip(drawn, unsure, strict=True)],
        }

    @property
    def counts(self) -> dict[str, int]:
        """The pairs with each outcome that occurs."""
        return _counts(self.verdicts.codes)

    @cached_property
    def contrasts(self) -> list[dict[str, Any]]:
        """One for each pair and two treatments: the second's values less the first's."""
        return [row for each in contrasts_of(self.verdicts) for row in each.records()]

    @cached_property
    def overall_contrasts(self) -> list[dict[str, Any]]:
        """One for each two treatments, over all their pairs."""
        return [each.summary() for each in contrasts_of(self.verdicts)]

    @cached_property
    def mechanisms(self) -> list[dict[str, Any]]:
        """The parts of each invader's growth over all years."""
        return list(mechanisms_of(self.verdicts))

    def communities(self, species: Sequence[str] = ()) -> list[dict[str, Any]]:
        """For each treatment, the invasion graph and the larger sets, of these species or all."""
        return [each.record() for each in sets_of(self.verdicts, species)]

    @property
    def methods(self) -> str:
        """A paragraph for a paper."""
        return methods.of_estimates(self.verdicts, sets=True)

    def table(self) -> Table:
        """One row a pair. `lambda1` to `survival2` are the model's, with K, g and s folded in."""
        verdicts, runs = self.verdicts, self.conditions["runs"]
        pairs, codes, (loss, lost) = verdicts.coexisting, self.outcomes_at_b, self.risks.T
        thresholds = stress.footing(verdicts, pairs, verdicts.b_of(pairs, self.conditions["b"]))[1]
        risk = np.full((5, len(self)), np.nan)
        risk[:, pairs] = loss, *wilson_interval(loss, runs), lost, thresholds
        stable = np.full(len(self), None)
        stable[pairs] = np.where(codes == UNDECIDED, stable[pairs], codes <= CONTINGENT_COEXISTENCE)
        said = notes(verdicts)
        for pair in pairs[np.isnan(loss)].tolist():
            said[pair] += " In some noisy runs the equation breaks down, so there is no risk."
        species1, species2, group = map(list, zip(*verdicts.names, strict=True))
        return {
            "species1": species1,
            "species2": species2,
            "group": group,
            "rho": verdicts.rho,
            "fitness_ratio": verdicts.fitness_ratio,
            "outcome": [OUTCOMES[code] for code in verdicts.codes.tolist()],
            "largest_b": verdicts.largest_b,
            "stable_at_b": stable.tolist(),
            **dict(zip(("p_loss", "p_loss_low", "p_loss_high"), risk[:3], strict=True)),
            "note": [note.strip() or None for note in said],
            **dict(zip(("invasion1", "invasion2"), verdicts.invasion, strict=True)),
            **dict(zip(("eta1", "eta2"), verdicts.eta, strict=True)),
            **{name: verdicts.values[name] for name in MEASURED},
            **{name: [self.conditions[name]] * len(self) for name in stress.CONDITIONS},
            "link": links(verdicts, self.conditions),
            "model": [verdicts.communities[i].family.id for i in verdicts.community.tolist()],
            **self._chances(),
            **{
                name: np.where(given, verdicts.values[name], np.nan)
                for name, given in zip(OWN_B, verdicts.given_b, strict=True)
                if verdicts.measured.any()
            },
            **{name: verdicts.values[name] for name in EXPONENTS if HASSELL in verdicts.family},
            **dict(zip(("p_already_lost", "threshold"), risk[3:], strict=True)),
        }

    def scenario(self, one: str, other: str, group: str | None = None) -> Scenario:
        """What the pair's link opens. As in the table, species 1 is the first by name."""
        wanted = {name_key(one), name_key(other)}
        found = [
            pair
            for pair, (first, second, treatment) in enumerate(self.verdicts.names)
            if (group is None or name_key(str(group)) == name_key(treatment or ""))
            and {name_key(first), name_key(second)} == wanted
        ]
        found = [pair for pair in found if self.verdicts.names[pair][2] == group] or found
        what = f"pair of {quoted(one)} and {quoted(other)}"
        if not found:
            where = f" in {quoted(str(group))}" if group else ""
            raise InputError(f"There is no {what}{where}.")
        if len(found) > 1:
            raise InputError(f"There is a {what} in {len(found)} treatments. Name one as `group`.")
        link = links(self.verdicts, self.conditions, np.array(found))[0]
        if link is None:
            raise InputError(f"The {what} cannot be run. {notes(self.verdicts)[found[0]]}")
        return from_link(link)


def as_source(given: Any) -> Source:
    """From a path, or from anything with pandas' `to_csv`."""
    if isinstance(given, Source):
        return given
    if hasattr(given, "to_csv"):
        return Source("data frame", given.to_csv().encode())
    path = Path(os.fspath(given)).expanduser()
    with path.open("rb") as file:
        return Source(path.name, file.read(OWN_COMPUTER.bytes + 1))


def as_choices(
    columns: Mapping[str, str] | None,
    skip: Collection[str],
    weights: Mapping[Any, float] | None,
    **others: Any,
) -> Choices:
    skip = [skip] if isinstance(skip, str) else skip
    return Choices(columns or {}, skip=skip, weights=year_weights(weights or {}), **others)


def pairs(
    *files: Any,
    columns: Mapping[str, str] | None = None,
    swap: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: Collection[str] = (),
    model: str | None = None,
    negate: bool = False,
    level: float | None = None,
    invasion: str | None = None,
    weights: Mapping[Any, float] | None = None,
    treatments_as_years: bool = False,
    **conditions: Any,
) -> Pairs:
    """Judge every pair of species in up to ten files, data frames or `Source`s.

    The keywords are those of `Choices`, and then b, sigma, r, tau, years, runs, seed and
    uncertain for the risk. Raises `InputError`, and warns with `ReadingWarning`.
    """
    sources: Sequence[Source] = [as_source(file) for file in files]
    choices = as_choices(
        columns,
        skip,
        weights,
        invasion=invasion,
        treatments_as_years=treatments_as_years,
        swap=swap,
        decimal=decimal,
        encoding=encoding,
        model=model,
        negate=negate,
        level=level,
        kind="estimates",
    )
    reading = read(sources, choices)
    if reading.problem and "model" in reading.problem.names:
        raise InputError(f"{reading.problem} Give `model`: {', '.join(BY_ID)}.", "model")
    result = Pairs.of(reading, stress.conditions(**conditions))
    for warning in (*result.warnings, *result.assumptions):
        warnings.warn(warning, ReadingWarning, stacklevel=2)
    return result
