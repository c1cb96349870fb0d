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
from coexist_core.catalogue import from_link
from coexist_core.errors import InputError, quoted
from coexist_core.field_data import limits, stress
from coexist_core.field_data.annuals import communities
from coexist_core.field_data.cells import name_key
from coexist_core.field_data.reading import Reading, read
from coexist_core.field_data.sheets import Source
from coexist_core.field_data.tables import Choices
from coexist_core.field_data.verdicts import OUTCOMES, Verdicts
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.scenario import Scenario


class ReadingWarning(UserWarning):
    """Something in the files was left out, or had a value stand in for it."""


def judge(reading: Reading) -> tuple[Verdicts, list[str]]:
    """The verdicts, and every warning about the files. Raises the reading's problem."""
    if reading.problem:
        raise reading.problem
    found, assumptions = communities(reading.estimates)
    return Verdicts.of(found), reading.warnings + assumptions


@dataclass(frozen=True, eq=False, repr=False)
class Pairs:
    verdicts: Verdicts
    conditions: Scenario
    risks: Floats
    """One for each coexisting pair."""
    reading: Reading
    """Print it to see how the files were read."""
    warnings: list[str]

    @classmethod
    def of(cls, reading: Reading, conditions: Scenario, risks: Floats | None = None) -> "Pairs":
        verdicts, warnings = judge(reading)
        if risks is None:
            risks = stress.risks(verdicts, verdicts.coexisting, conditions)
        if risks.shape != verdicts.coexisting.shape:
            raise InputError("There must be one risk for each coexisting pair.")
        return cls(verdicts, conditions, risks, reading, warnings)

    def __len__(self) -> int:
        return len(self.verdicts)

    def __repr__(self) -> str:
        return f"<Pairs: {self.summary}>"

    @property
    def summary(self) -> str:
        counts = ", ".join(f"{count:,} {outcome}" for outcome, count in self.counts.items())
        return f"{len(self):,} pair{'s' * (len(self) > 1)}: {counts}"

    @property
    def counts(self) -> dict[str, int]:
        """The pairs with each outcome that occurs."""
        counts = np.bincount(self.verdicts.codes).tolist()
        return {outcome: count for outcome, count in zip(OUTCOMES, counts, strict=False) if count}

    def table(self) -> Table:
        """One row a pair. `lambda1` to `survival2` are the model's, with g and s folded in."""
        verdicts, runs = self.verdicts, self.conditions["runs"]
        risk = np.full((3, len(self)), np.nan)
        risk[:, verdicts.coexisting] = self.risks, *wilson_interval(self.risks, runs)
        stable = np.full(len(self), None)
        stable[verdicts.coexisting] = stress.stable(verdicts, self.conditions).tolist()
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
            **dict(zip(("p_loss", "p_loss_low", "p_loss_high"), risk, strict=True)),
            "note": [note or None for note in verdicts.notes],
            **dict(zip(("invasion1", "invasion2"), verdicts.invasion, strict=True)),
            **dict(zip(("eta1", "eta2"), verdicts.eta, strict=True)),
            **verdicts.values,
            **{name: [self.conditions[name]] * len(self) for name in stress.CONDITIONS},
            "link": stress.links(verdicts, self.conditions),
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
        what = f"pair of {quoted(one)} and {quoted(other)}"
        if not found:
            raise InputError(f"There is no {what}{f' in {quoted(str(group))}' * bool(group)}.")
        if len(found) > 1:
            raise InputError(f"There is a {what} in {len(found)} treatments. Name one as `group`.")
        link = stress.links(self.verdicts, self.conditions)[found[0]]
        if link is None:
            raise InputError(f"The {what} cannot be run. {self.verdicts.notes[found[0]]}")
        return from_link(link)


def as_source(given: Any) -> Source:
    """From a path, or from anything with pandas' `to_csv`."""
    if isinstance(given, Source):
        return given
    if hasattr(given, "to_csv"):
        return Source("data frame", given.to_csv().encode())
    path = Path(os.fspath(given)).expanduser()
    with path.open("rb") as file:
        return Source(path.name, file.read(limits.MOST_BYTES + 1))


def pairs(
    *files: Any,
    columns: Mapping[str, str] | None = None,
    swap: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    skip: Collection[str] = (),
    **conditions: Any,
) -> Pairs:
    """Judge every pair of species in one or two files, data frames or `Source`s.

    The keywords are those of `Choices`, and then b, sigma, r, tau, years, runs and seed for the
    risk. Raises `InputError`, and warns with `ReadingWarning`.
    """
    sources: Sequence[Source] = [as_source(file) for file in files]
    choices = Choices(
        columns or {}, swap, decimal, encoding, [skip] if isinstance(skip, str) else skip
    )
    result = Pairs.of(read(sources, choices), stress.conditions(**conditions))
    for warning in result.warnings:
        warnings.warn(warning, ReadingWarning, stacklevel=2)
    return result
