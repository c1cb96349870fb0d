"""The table of equilibria."""

import math

from coexist_core.analyses.portraits import Equilibrium, States
from coexist_core.schema.numerals import brief, percent
from layouts.view import Markup, View, el

_PRESENT = {
    "both": "Both",
    "species1": "Species 1 only",
    "species2": "Species 2 only",
    "neither": "Neither",
}


def _density(value: float) -> str:
    """Eight digits and their commas would push the eigenvalues out of the card."""
    return brief(value, 4) if value < 1e6 else f"{value:.3e}".replace("e+0", "e").replace("e+", "e")


def _eigenvalue(value: float, neutral: int) -> str:
    """In a map, the digits matter near 1, and hardly at all near 0."""
    if neutral and abs(value - 1) < 0.005:
        return brief(value, 7)
    return brief(value, 1 if neutral and abs(value) < 0.001 else 3)


def _row(point: Equilibrium, neutral: int) -> Markup:
    share = "–" if math.isnan(point.frequency) else percent(point.frequency, under="<", over=">")
    # Rounding error would show as an eigenvalue of 1e-17, or as 1 for one just beside it.
    eigenvalues = [round(value, 12) for value in (point.eigenvalue1, point.eigenvalue2)]
    numbers = (
        _density(point.n1),
        _density(point.n2),
        share,
        *(_eigenvalue(v, neutral) for v in eigenvalues),
    )
    kind = el("td", el("span.dot.filled" if point.stable else "span.dot"), point.kind.capitalize())
    return el(
        "tr",
        el("th", _PRESENT[point.present], scope="row"),
        kind,
        *(el("td.number", text) for text in numbers),
    )


def method(states: States) -> str:
    return "Exact" if states.exact else "Solved numerically"


def draw_equilibria(states: States, neutral: int = 1, letter: str = "N") -> View:
    """`neutral` is the eigenvalue between stable and unstable: 1 for a map, and 0 for a flow."""
    head = el(
        "tr",
        *(el("th", text, scope="col") for text in ("Present", "Kind")),
        *(
            el("th.number", text, scope="col")
            for text in (f"{letter}₁", f"{letter}₂", "Share of 1")
        ),
        el("th.number", "Eigenvalues", scope="col", colspan=2),
    )
    note = f"{method(states)}. A point is stable if both eigenvalues are below {neutral}."
    if any(abs(e.eigenvalue1 - neutral) < 1e-9 for e in states.equilibria):
        note += f" At exactly {neutral}, the flow nearby decides."
    if states.outcome == "neutral":
        note = f"{method(states)}. There is also a whole line of equilibria."
    return View(
        body=el(
            "table", el("thead", head), el("tbody", *(_row(e, neutral) for e in states.equilibria))
        ),
        note=note,
    )
