"""Field estimates as the parameters of the rarity-cost model, with the reason for each gap."""

import math
from dataclasses import dataclass

import numpy as np

from coexist_core.errors import quoted
from coexist_core.field_data.estimates import RATES, Estimates, Group
from coexist_core.field_data.records import Value, listed
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost.seed_bank import per_seed

_SMALLEST, _LARGEST = 1e-15, 1e15
"""Products of estimates within these bounds stay far inside double precision."""


@dataclass(frozen=True)
class Community:
    """The species of one treatment. A value that cannot be used is NaN, and has a fault."""

    group: str | None
    names: list[str]
    fecundity: Floats
    survival: Floats
    alpha: Floats
    """[i, j]: the effect of a seed of j on i."""
    faults: dict[tuple[int, int], str]
    """By [i, j] of `alpha`. The diagonal also has the faults in each species' rates."""
    assumed: list[int]
    """The species that lack the g and s that others have."""


def _fault(what: str, value: Value | None, *, share: bool = False, zero: str = "") -> str:
    """Why a value cannot be used, or nothing. `zero` is the reason why it may not be 0."""
    if value is None:
        return f"{what} is not given."
    number = value.number
    if math.isnan(number):
        why = f"is {quoted(value.text)}, not a number" if value.garbled else "is missing"
    elif number < 0:
        why = "is negative" + ": facilitation is outside this model" * what.startswith("The effect")
    elif share and number > 1:
        why = f"is {number:g}, but must be a share from 0 to 1"
    elif number == 0 and zero:
        why = f"is 0, so {zero}"
    elif number and not _SMALLEST <= number <= _LARGEST:
        why = f"is too {'large' if number > 1 else 'small'} to compute with"
    else:
        return ""
    return f"{what} {why} ({value.table.sheet.label}, row {value.row}, column {value.column + 1})."


def _is_absent(value: Value | None) -> bool:
    return value is None or (math.isnan(value.number) and not value.garbled)


def _rates(
    found: Estimates, group: Group, key: str, given: set[str]
) -> tuple[tuple[float, float, float], list[str], bool]:
    """A species' λ, g and s; their faults; and whether g = 1 had to stand in for its own."""
    values = {role: found.rate(group, key, role) for role in RATES}
    numbers, faults = {"lambda": math.nan, "germination": 1.0, "survival": 0.0}, []
    bare = _is_absent(values["germination"]) and _is_absent(values["survival"])
    needed = {"lambda"} | (given if "germination" in given and not bare else set())
    for role, value in values.items():
        if role in needed:
            zero = "no seed ever grows" if role == "germination" else ""
            what = f"{RATES[role]} of {found.species[key]}"
            faults.append(_fault(what, value, share=role != "lambda", zero=zero))
            numbers[role] = value.number if value and not faults[-1] else math.nan
    fecundity, germination, survival = numbers.values()
    return (fecundity, germination, survival), faults, bare and "germination" in given


def _community(found: Estimates, group: Group, given: set[str]) -> Community:
    keys = found.ordered(group)
    names = [found.species[key] for key in keys]
    rates, own_faults, assumed = zip(*(_rates(found, group, k, given) for k in keys), strict=True)
    alpha, faults = np.full((len(keys), len(keys)), np.nan), {}
    for i, focal in enumerate(keys):
        for j, other in enumerate(keys):
            value = found.alpha(group, focal, other)
            fault = ""
            if value is None or not _SMALLEST <= value.number <= _LARGEST:
                what = f"The effect of {names[j]} on {'itself' if i == j else names[i]}"
                fault = _fault(what, value, zero="nothing limits its numbers" * (i == j))
            if value is not None and not fault:
                alpha[i, j] = value.number
            if fault := " ".join(filter(None, (*own_faults[i], fault))) if i == j else fault:
                faults[i, j] = fault
    fecundity, germination, survival = np.array(rates).T
    return Community(
        None if group is None else found.treatments[group],
        names,
        *per_seed(fecundity, germination, survival, alpha),
        faults,
        np.flatnonzero(assumed).tolist(),
    )


def communities(found: Estimates) -> tuple[list[Community], list[str]]:
    """One for each treatment, and what the user should know of the values that stood in."""
    given = {role for rates in found.rates.values() for _, role in rates}
    every = [_community(found, group, given) for group in found.members]
    warnings = []
    if assumed := list(dict.fromkeys(c.names[i] for c in every for i in c.assumed)):
        warnings.append(
            f"No germination or seed survival is given for {listed(assumed)}, so every seed was "
            "taken to germinate (g = 1). That can change the outcome of those pairs."
        )
    if "germination" in given and "survival" not in given:
        warnings.append("There is no seed survival, so seeds that do not germinate die (s = 0).")
    if "survival" in given and "germination" not in given:
        warnings.append("There is no germination, so g = 1, and seed survival has no effect.")
    signs = [value.number for alphas in found.alphas.values() for value in alphas.values()]
    if sum(number < 0 for number in signs) > sum(number > 0 for number in signs):
        warnings.append(
            "Most α are negative. Here competition is positive, as in λ/(1 + αN). If your model "
            "writes it as negative, change the signs."
        )
    return [community for community in every if len(community.names) > 1], warnings
