"""Which equation the estimates were fitted with. A wrong one gives plausible, wrong verdicts."""

import math
from dataclasses import dataclass, field, replace

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.families import (
    BEVERTON_HOLT,
    FAMILIES,
    HASSELL,
    IN_FACTORS,
    IN_LOGS,
    LOTKA_VOLTERRA,
    RICKER,
    Family,
    chosen_family,
    family_named,
)
from coexist_core.field_data.reading.cells import listed
from coexist_core.field_data.reading.estimates import Estimates, Group
from coexist_core.field_data.reading.questions import Answer, Question
from coexist_core.field_data.reading.roles import LOG_OF_INVASION

_ROUNDING = 0.05
"""How far a K that was worked out from rounded estimates may lie from its exact value."""


@dataclass
class Equations:
    families: dict[Group, Family] = field(default_factory=dict)
    from_column: bool = False
    """Whether the files name them all. If not, the user chose."""

    @property
    def used(self) -> list[Family]:
        return list(dict.fromkeys(self.families.values()))


def _question(reason: str) -> InputError:
    return InputError(f"{reason} Which equation was fitted?", "model")


def growth_role(family: Family, given: set[str]) -> str:
    """Which to use of λ and r."""
    wanted = ("growth", "lambda") if family.code == LOTKA_VOLTERRA else ("lambda", "growth")
    return next(role for role in wanted if role in given)


def as_written(found: Estimates, group: Group, family: Family) -> Family:
    """The family in the form that the table's K, if it has any, calls for.

    Where K·α_ii is r or 1, K is only the equilibrium that α already gives, and must not count
    twice. Beside λ, a K has a place only if α_ii is 1.
    """
    if not (family.with_k and "K" in (given := found.given)):
        return family
    role, rows = growth_role(family, given), []
    partners = [
        (one, other) for pair in found.pairs_listed(group) for one in pair for other in pair
    ]
    for key, partner in partners or [(key, "") for key in found.members[group]]:
        values = [found.alpha(group, key, key, partner)]
        values += [found.rate(group, key, each, partner) for each in ("K", role)]
        numbers = [value.number for value in values if value and not math.isnan(value.number)]
        rows += [numbers] if len(numbers) == len(values) else []
    if all(within == 1 for within, _, _ in rows):
        return family.in_k
    if family.code != LOTKA_VOLTERRA and (family.code, role) != (RICKER, "growth"):
        return family
    if all(math.isclose(within * k, r, rel_tol=_ROUNDING) for within, k, r in rows):
        if not all(math.isclose(r, 1, rel_tol=_ROUNDING) for _, _, r in rows):
            return FAMILIES[family.code]
        return family
    if all(math.isclose(within * k, 1, rel_tol=_ROUNDING) for within, k, _ in rows):
        return replace(family, equation=family.with_k.replace("/K", ""), relative=True)
    return family.in_k


def equations_offered(found: Estimates, chosen: str = "") -> list[Family]:
    """Each as the tables' K would have it. Of two that are then the same, the first or `chosen`."""
    group, offered = next(iter(found.members)), {}
    for family in sorted(FAMILIES, key=lambda each: (each.code == LOTKA_VOLTERRA, each.code)):
        form = as_written(found, group, family)
        if form.equation not in offered or family.id == chosen:
            offered[form.equation] = replace(form, id=family.id)
    return list(offered.values())


def _check_exponent(found: Estimates, equations: Equations) -> None:
    codes, values = {family.code for family in equations.used}, found.values_of("exponent")
    if HASSELL in codes and "exponent" not in found.given:
        raise InputError(
            f"{FAMILIES[HASSELL].described}, needs each species' θ. Add a column “theta”, say "
            "which column holds it, or choose another equation.",
            "incomplete",
            "model",
        )
    powers = [value for value in values if abs(value.number - 1) > 0]
    if powers and codes == {BEVERTON_HOLT} and not equations.from_column:
        table = powers[0].table
        columns = sorted({value.column for value in values if value.table is table})
        if table.layout != "parameter":
            raise Question(
                table,
                f"Is {table.heading(columns[0])} the exponent in λ/(1 + ΣαN)^θ?",
                [
                    Answer("Yes, it is the exponent", choice=("model", FAMILIES[HASSELL].id)),
                    Answer("No, leave it out", dict.fromkeys(columns, "ignore")),
                ],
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


def _are_logs(found: Estimates, said: str | None) -> bool:
    """Whether growth rates when rare break even at 0, and not at 1.

    They are factors if, as logarithms, a species would grow faster among rivals than alone.
    """
    rates = [
        (value, found.rate(group, focal, "lambda", other))
        for group, values in list(found.alphas.items())
        for (focal, other, _), value in values.items()
    ]
    table, column = rates[0][0].table, rates[0][0].column
    if said:
        return said == "logs"
    if LOG_OF_INVASION.match(table.headings[column]) or any(v.number < 0 for v, _ in rates):
        return True
    beside = [(value.number, alone.number) for value, alone in rates if alone and alone.number > 0]
    if any(rate > math.log(most) for rate, most in beside) and not any(r > m for r, m in beside):
        return False
    answers = [
        Answer("Above 1: they are growth factors", choice=("invasion", "factors")),
        Answer("Above 0: they are logarithms", choice=("invasion", "logs")),
    ]
    raise Question(table, f"Above what {table.heading(column)} does a rare species grow?", answers)


def settle_equations(found: Estimates, model: str | None, invasion: str | None = None) -> Equations:
    """A column decides, and then the user. Without either, it is a question."""
    if found.by_invasion:
        scale = IN_LOGS if _are_logs(found, invasion) else IN_FACTORS
        return Equations(dict.fromkeys(found.members, scale), from_column=True)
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
    if not (chosen or all(stated.values())):
        if any(stated.values()):
            raise _question("Only some treatments name their equation.")
        raise _question("The same estimates give different verdicts in different equations.")
    equations = Equations(
        {
            group: as_written(found, group, family)
            for group, named in stated.items()
            if (family := named or chosen)
        },
        all(stated.values()) and len(known) == len(said),
    )
    _check_exponent(found, equations)
    return equations
