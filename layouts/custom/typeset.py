"""Typed equations, set as they were understood."""

import math

from coexist_core import Scenario
from coexist_core.custom.language.names import CONSTANTS, LIBRARY, Name
from coexist_core.custom.language.statements import Statement
from coexist_core.custom.language.syntax import Tree
from coexist_core.custom.language.system import System
from coexist_core.custom.settings import system_of
from coexist_core.schema.numerals import brief
from layouts.plots.formulas import fraction
from layouts.view import Markup, View, el

_THIN = "\u2009"
_TITLES = {"log": "ln", "log10": "log₁₀", "log2": "log₂"}
_SIGNS = {sign: f" {sign} " for sign in ("+", "<", ">", "and", "or")}
_SIGNS |= {"-": " − ", "%%": " mod ", "<=": " ≤ ", ">=": " ≥ ", "==": " = ", "!=": " ≠ "}


def _name(system: System, name: Name) -> Markup:
    stem, subscript = name.parts
    keys = [variable.key for variable in system.variables]
    place = {"data_species": keys.index(name.key) + 1} if name.key in keys else {}
    tag = "var.density" if place else "var"
    return el(tag, stem, el("sub", subscript) if subscript else None, **place)


def _bracketed(inside: list[Markup]) -> list[Markup]:
    return [el("span.brackets", "(", *inside, ")")]


def _equation_of(system: System, name: Name) -> list[Markup]:
    if system.formulas.discrete:
        return [_name(system, name), "(t + 1)"]
    return [fraction(["d", _name(system, name)], ["dt"])]


def _title(system: System, call: Tree) -> Markup:
    if call.text == "log" and len(call.parts) == 2:
        return el("span", "log", el("sub", *_set(system, call.parts[1])))
    return _TITLES.get(call.text, call.text) or _name(system, call.name)


def _set(system: System, tree: Tree) -> list[Markup]:
    kind = tree.kind
    if kind == "number":
        return [tree.text.replace("-", "−")]
    if kind == "name":
        return [_name(system, Name(LIBRARY.sub("", tree.name.spelling)))]
    if kind == "equation" or (kind == "group" and tree.bare.kind == "equation"):
        return _equation_of(system, tree.bare.name)
    if kind in ("/", "fraction"):
        above, below = (_set(system, part.bare) for part in tree.parts)
        return [fraction(above, below)]
    if kind == "^":
        base, power = _set(system, tree.parts[0]), _set(system, tree.parts[1].bare)
        spelling = tree.parts[0].name.spelling
        if (system.euler and spelling == "e") or CONSTANTS.get(spelling) == math.e:
            return ["exp", *_bracketed(power)]
        return [*base, el("span.spoken", " to the power "), el("sup", *power)]
    parts = [_set(system, part) for part in tree.parts]
    if kind in ("group", "call"):
        shown = parts[:1] if tree.text == "log" else parts
        inside = [each for part in shown for each in (", ", *part)][1:]
        return [*([_title(system, tree)] if kind == "call" else []), *_bracketed(inside)]
    if kind == "negative":
        return ["−", *parts[0]]
    # Side by side, a number or a minus on the right would read as something else.
    needs_sign = isinstance(parts[1][0], str) and not parts[1][0][0].isalpha()
    return [*parts[0], _SIGNS.get(kind, " × " if needs_sign else _THIN), *parts[1]]


def _line(system: System, statement: Statement, is_equation: bool) -> Markup:
    left = _equation_of(system, statement.name) if is_equation else _set(system, statement.left)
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
