"""What stood in for values that the files lack, in words."""

from collections.abc import Sequence

from coexist_core.field_data.families import HASSELL, LOTKA_VOLTERRA, NO_EQUATION, RICKER, Family
from coexist_core.field_data.judging.annuals import SHARES, Community
from coexist_core.field_data.reading.equation import growth_role
from coexist_core.field_data.reading.roles import RATES


def signs_look_reversed(communities: Sequence[Community]) -> bool:
    """Whether most species seem to help themselves."""
    inputs = (each for community in communities for each in community.inputs)
    numbers = [each.value.number for each in inputs if each.role == "alpha_ii" and each.value]
    return sum(number < 0 for number in numbers) > sum(number > 0 for number in numbers)


def doubts(communities: Sequence[Community], given: set[str]) -> list[str]:
    """What the user should check."""
    found = []
    annuals = any(
        community.family.code not in (LOTKA_VOLTERRA, NO_EQUATION) for community in communities
    )
    if annuals and "germination" in given and "survival" not in given:
        found.append("There is no seed survival, so seeds that do not germinate die (s = 0).")
    if signs_look_reversed(communities):
        found.append(
            "Most α are negative within species, and here competition is positive. If your model "
            "writes it as negative, tick “Negative means competition” (--negate). If that is "
            "done already, undo it."
        )
    return found


def assumptions(family: Family, given: set[str]) -> list[str]:
    if family.code == NO_EQUATION:
        return []
    found, role = [], growth_role(family, given)
    if given >= {"lambda", "growth"}:
        found.append(f"There are both λ and r, and {family.title} uses {RATES[role]}.")
    elif role == "growth" and family.code != LOTKA_VOLTERRA:
        found.append(f"λ was taken to be {'exp(r)' if family.code == RICKER else 'the column r'}.")
    elif role == "lambda" and family.code == LOTKA_VOLTERRA:
        found.append("The column of λ was read as r.")
    if "K" in given and not family.uses_k:
        found.append(f"K is not used, since {RATES[role]} and α already set each equilibrium.")
    if "exponent" in given and family.code != HASSELL:
        found.append(f"{family.title} has no exponent, so θ is not used.")
    if family.code == LOTKA_VOLTERRA:
        found += (
            ["Lotka–Volterra has no seed bank, so g and s are not used."]
            if given & {*SHARES}
            else []
        )
    elif not given & {*SHARES}:
        found.append(
            "There is no germination (g) or seed survival (s), so every seed was taken to "
            "germinate. A table of them can reverse a verdict."
        )
    return found
