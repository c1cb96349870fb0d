"""The equation that the verdicts assume, with the choice beside it."""

from collections.abc import Sequence

from coexist_core.field_data.families import FAMILIES, chosen_family
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.choices import Choices
from layouts.data.account import select, tick
from layouts.view import Markup, el, strong

_OPTIONS = {family.id: f"{family.title}:\u2002{family.equation}" for family in FAMILIES}


def draw_question() -> Markup:
    """For when the files hint at an equation, and nothing is judged until the user says which."""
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
        for family in FAMILIES
    )
    return el("div.families", *answers, role="group", aria_label="The equation that was fitted")


def draw_equation(
    reading: Reading, choices: Choices, assumptions: Sequence[str], *, reversed_signs: bool
) -> Markup:
    used, source = reading.equations.used, reading.equations.source
    if source == "column":
        equations = "; ".join(family.described for family in used)
        how = ", as a column says. To choose another, set that column to “Not used” below."
        choice = el("span", "Equation: ", strong(equations), how)
    else:
        chosen = chosen_family(choices.model).id if choices.model else ""
        usual = {"": f"{_OPTIONS[used[0].id]} (assumed)"} if not chosen else {}
        choice = el(
            "label", "Fitted equation ", select(usual | _OPTIONS, chosen, data_choice="model")
        )
    doubt = "Your files do not say. If you fitted another, choose it: the verdicts may change."
    negate = tick("Negative means competition", choices.negate, data_choice="negate")
    said = [*assumptions, *dict.fromkeys(family.births for family in used)]
    return el(
        "div",
        el(
            "div.corrections",
            choice,
            el("span.doubt", doubt) if source == "default" else None,
            el("div.switches", negate) if reversed_signs or choices.negate else None,
        ),
        el("p.assumed", " ".join(said)),
    )
