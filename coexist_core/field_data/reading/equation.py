"""Which equation the estimates were fitted with. A wrong one gives plausible, wrong verdicts."""

import re
from dataclasses import dataclass, field
from statistics import median_low

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.families import (
    BEVERTON_HOLT,
    FAMILIES,
    Family,
    chosen_family,
    family_named,
)
from coexist_core.field_data.reading.cells import listed
from coexist_core.field_data.reading.estimates import Estimates, Group

_LARGEST_R = 5
"""Fecundities that are all smaller than this may be growth rates."""


@dataclass
class Equations:
    families: dict[Group, Family] = field(default_factory=dict)
    source: str = "default"
    """What settled them: "column", "choice" or "default"."""

    @property
    def used(self) -> list[Family]:
        return list(dict.fromkeys(self.families.values()))


def _question(clue: str) -> InputError:
    return InputError(f"{clue} Which equation was fitted?", "model")


def _check_names(found: Estimates) -> None:
    for table in found.tables:
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", f"{table.sheet.label} {table.sheet.title}")
        for word in re.findall(r"[^\W\d_]+", spaced):
            family = family_named(word)
            if word.casefold() == "lv":
                meant = "Lotka–Volterra, or the linear equation that cxr calls LV"
            elif family and family.code != BEVERTON_HOLT:
                meant = f"the {family.title} equation"
            else:
                continue
            raise _question(f"The name of {table.sheet.label} suggests {meant}.")


def _check_values(found: Estimates) -> None:
    if "lambda" not in found.given:
        raise _question("The table gives r and not λ, as a Lotka–Volterra or Ricker fit does.")
    values = [
        value
        for rates in found.rates.values()
        for (_, role, _), value in rates.items()
        if role == "lambda" and abs(value.number) >= 0
    ]
    numbers = [value.number for value in values]
    if numbers and max(numbers) < _LARGEST_R:
        table, column = values[0].table, values[0].column
        if median_low(numbers) <= 1 or "growth" in table.headings[column].casefold():
            raise _question(
                f"{table.sheet.label}, {table.column_name(column)}: values from {min(numbers):g} "
                f"to {max(numbers):g} look like Lotka–Volterra's growth rate r, and not like a "
                "fecundity λ, which must be above 1 for a species to live even alone."
            )


def _from_column(found: Estimates, group: Group, chosen: Family | None) -> Family | None:
    said = found.models[None] | found.models[group]
    families = {family_named(text) or chosen for text in said}
    for text, table in said.items():
        where = f"{table.sheet.label}, {table.column_name(table.having('model')[0])}"
        if not (family_named(text) or chosen):
            why = "is cxr's name for the linear equation, and others' for Lotka–Volterra"
            why = why if text.casefold() == "lv" else "is not an equation that Coexist knows"
            raise _question(f"{where}: {quoted(text)} {why}.")
        if len(families) > 1:
            raise InputError(
                f"{where}: species of one treatment have different equations, "
                f"{listed(list(map(quoted, said)))}. Refit them with one.",
                "columns",
            )
    return next(iter(families), None)


def settle_equations(found: Estimates, model: str | None) -> Equations:
    """A column decides, and then the user. Without either, any clue brings a question."""
    chosen = chosen_family(model) if model else None
    stated = {group: _from_column(found, group, chosen) for group in found.members}
    said = {text: table for models in found.models.values() for text, table in models.items()}
    known = [text for text in said if family_named(text)]
    if chosen and all(stated.values()) and chosen not in stated.values():
        table = said[known[0]]
        raise InputError(
            f"{chosen.title} was chosen, but {table.sheet.label}, "
            f"{table.column_name(table.having('model')[0])} says {quoted(known[0])}. Drop the "
            "choice, or set that column to “Not used”.",
            "columns",
        )
    source = "column" if all(stated.values()) and len(known) == len(said) else "choice"
    if not (chosen or all(stated.values())):
        if any(stated.values()):
            raise _question("Only some treatments name their equation.")
        _check_names(found)
        _check_values(found)
        source = "default"
    usual = chosen or FAMILIES[BEVERTON_HOLT]
    return Equations({group: family or usual for group, family in stated.items()}, source)
