"""Typed equations, set as they were understood."""

from coexist_core import Scenario
from coexist_core.custom.language.names import Name
from coexist_core.custom.language.statements import Statement
from coexist_core.custom.language.syntax import Tree
from coexist_core.custom.language.system import System
from coexist_core.custom.settings import system_of
from coexist_core.schema.numerals import brief
from layouts.plots.formulas import fraction
from layouts.view import Markup, View, el

_THIN = "\u2009"
_SIGNS = {"+": " + ", "-": " − "}


def _name(system: System, name: Name) -> Markup:
    stem, subscript = name.parts
    keys = [variable.key for variable in system.variables]
    place = {"data_species": keys.index(name.key) + 1} if name.key in keys else {}
    tag = "var.density" if place else "var"
    return el(tag, stem, el("sub", subscript) if subscript else None, **place)


def _bracketed(inside: list[Markup]) -> list[Markup]:
    return [el("span.brackets", "(", *inside, ")")]


def _set(system: System, tree: Tree) -> list[Markup]:
    kind = tree.kind
    if kind == "number":
        return [tree.text.replace("-", "−")]
    if kind == "name":
        return [_name(system, tree.name)]
    if kind in ("/", "fraction"):
        above, below = (_set(system, part.bare) for part in tree.parts)
        return [fraction(above, below)]
    if kind == "^":
        base, power = _set(system, tree.parts[0]), _set(system, tree.parts[1].bare)
        if system.euler and tree.parts[0].name.key == "e":
            return ["exp", *_bracketed(power)]
        return [*base, el("span.spoken", " to the power "), el("sup", *power)]
    parts = [_set(system, part) for part in tree.parts]
    if kind in ("group", "call"):
        inside = [each for part in parts for each in (", ", *part)][1:]
        title = tree.text.replace("log", "ln").replace("ln10", "log₁₀") or _name(system, tree.name)
        return [*[title] * (kind == "call"), *_bracketed(inside)]
    if kind == "negative":
        return ["−", *parts[0]]
    # Side by side, a number or a minus on the right would read as something else.
    needs_sign = isinstance(parts[1][0], str) and not parts[1][0][0].isalpha()
    return [*parts[0], _SIGNS.get(kind, " × " if needs_sign else _THIN), *parts[1]]


def _line(system: System, statement: Statement, is_equation: bool) -> Markup:
    name = _name(system, statement.name)
    if not is_equation:
        left = _set(system, statement.left)
    elif system.formulas.discrete:
        left = [name, "(t + 1)"]
    else:
        left = [fraction(["d", name], ["dt"])]
    return el("p", *left, " = ", *_set(system, statement.right))


def typeset(system: System) -> Markup:
    found = system.statements
    lines = [_line(system, each, True) for each in found.equations.values()]
    lines += [_line(system, each, False) for each in found.quantities.values()]
    return el("div.typeset", *lines)


def draw_equations(scenario: Scenario) -> View:
    system = system_of(scenario)
    values = (
        el("span", _name(system, each.name), " = ", el("b", brief(scenario[each.field], 4)))
        for each in system.constants
    )
    when = "each year" if system.formulas.discrete else f"every {brief(scenario['spell'])} of time"
    noise = (
        f"E₁ and E₂ are standard normal, and drawn {when}. Their correlation is "
        f"{brief(scenario['r'])}, and that of one draw with the next is {brief(scenario['tau'])}."
    )
    return View(
        body=el(
            "div",
            typeset(system),
            el("p.values", *values),
            el("p.noise", noise) if system.formulas.environments else None,
        ),
        note="A density that would fall below 0 is 0, and 0/0 is 0.",
    )
