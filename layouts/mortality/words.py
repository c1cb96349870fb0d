"""The paper's terms, and the equations."""

from coexist_core import Scenario
from coexist_core.mortality.equations import pair
from coexist_core.schema.numerals import brief
from layouts.plots.formulas import equation, fraction, mortality_function, value
from layouts.plots.verdicts import Terms
from layouts.view import OUTCOME_NAMES, View, el

TERMS = Terms(
    OUTCOME_NAMES
    | {"coexistence": "Global coexistence", "contingent-coexistence": "Local coexistence"},
    by_density=True,
    letter="n",
)


def draw_equations(scenario: Scenario) -> View:
    n = {1: "n₁", 2: "n₂"}
    lines = [
        equation(
            [fraction([f"d{n[i]}"], ["dt"]), f" = {n[i]} ["],
            [fraction([n[i]], [f"{n[i]} + ", value(scenario, f"b{i}"), f" {n[j]}"])],
            [f"− {n[i]}"],
            ["− ", value(scenario, f"alpha{i}{j}"), f" {n[j]}"],
            ["− ", el("b", brief(species.mortality, 4), title="Basal mortality"), f" D({n[i]}) ]"],
            data_species=i,
        )
        for (i, j), species in zip(((1, 2), (2, 1)), pair(scenario), strict=True)
    ]
    noise = el(
        "p.noise",
        "Our extension, not in the paper: noise adds ",
        value(scenario, "sigma1"),
        " n₁ ∘ dW₁ and ",
        value(scenario, "sigma2"),
        " n₂ ∘ dW₂, with correlation ",
        value(scenario, "r"),
        ". Each dW is a random kick. The ∘ marks Stratonovich's reading, in which the kicks do "
        "not by themselves lower long-run growth.",
    )
    return View(body=el("div", *lines, mortality_function(scenario), noise))
