"""The table of pairs, as the page's download, the command line and a notebook all get it."""

import os
import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from coexist_core.analyses.analysis import Table
from coexist_core.analyses.noise import wilson_interval
from coexist_core.analyses.outcomes import CONTINGENT_COEXISTENCE
from coexist_core.catalogue import from_link
from coexist_core.errors import InputError, quoted
from coexist_core.field_data.families import BY_ID, HASSELL
from coexist_core.field_data.judging import stress
from coexist_core.field_data.judging.chances import BOUNDED
from coexist_core.field_data.judging.dynamics import EXPONENTS, MEASURED, OWN_B
from coexist_core.field_data.judging.invasion import OUTCOMES, UNDECIDED
from coexist_core.field_data.judging.links import links
from coexist_core.field_data.judging.notes import notes
from coexist_core.field_data.judging.verdicts import Verdicts, judge
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.reading.cells import name_key
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.limits import OWN_COMPUTER
from coexist_core.field_data.reading.sheets import Source
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.schema.numerals import counted
from coexist_core.schema.scenario import Scenario


class ReadingWarning(UserWarning):
    """Something in the files was left out, or had a value stand in for it."""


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
        counts = ", ".join(f"{count:,} {outcome}" for outcome, count in self.counts.items())
        whole = f"{counted(len(self), 'pair')}: {counts}"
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
        counts = np.bincount(self.verdicts.codes).tolist()
        return {outcome: count for outcome, count in zip(OUTCOMES, counts, strict=False) if count}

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


def as_choices(columns: Mapping[str, str] | None, skip: Collection[str], **others: Any) -> Choices:
    return Choices(columns or {}, skip=[skip] if isinstance(skip, str) else skip, **others)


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
