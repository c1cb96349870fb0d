"""The equation that the verdicts assume, with the choice beside it."""

from collections.abc import Sequence

from coexist_core.field_data.families import Family, chosen_family
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.equation import equations_offered
from layouts.data.account import select, tick
from layouts.view import Markup, el, strong


def _option(family: Family) -> str:
    return f"{family.title}:\u2002{family.equation}"


def draw_question(reading: Reading) -> Markup:
    """Nothing is judged until the user says which it is."""
    answers = (
        el(
            "button.button",
            strong(family.title),
            el("span", family.equation),
            type="button",
            value=family.id,
            data_action="choose",
            data_choice="model",
        )
        for family in equations_offered(reading.estimates)
    )
    return el("div.families", *answers, role="group", aria_label="The equation that was fitted")


def draw_equation(
    reading: Reading, choices: Choices, assumptions: Sequence[str], *, reversed_signs: bool
) -> Markup:
    used = reading.equations.used
    if reading.estimates.by_invasion:
        carroll = " Any ρ and fitness ratio come from the share of growth that each species loses."
        return el(
            "p", strong(used[0].title), f", {used[0].equation}.{carroll} ", " ".join(assumptions)
        )
    if reading.equations.from_column:
        equations = "; ".join(family.described for family in used)
        how = ", as a column says. To choose another, set that column to “Not used” below."
        choice = el("span", "Equation: ", strong(equations), how)
    else:
        chosen = chosen_family(choices.model).id if choices.model else ""
        offered = equations_offered(reading.estimates, chosen)
        options = {family.id: _option(family) for family in offered}
        choice = el("label", "Fitted equation ", select(options, chosen, data_choice="model"))
    negate = tick("Negative means competition", choices.negate, data_choice="negate")
    said = [*assumptions, *dict.fromkeys(family.births for family in used)]
    return el(
        "div",
        el(
            "div.corrections",
            choice,
            el("div.switches", negate) if reversed_signs or choices.negate else None,
        ),
        el("p.assumed", " ".join(said)),
    )
