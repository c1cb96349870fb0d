"""What each statement says: an equation, a parameter, a start, or a named quantity."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Final

from coexist_core.custom.language import notation, pasted, rates
from coexist_core.custom.language.mistakes import (
    MOST_CHARACTERS,
    MOST_VARIABLES,
    MistakeError,
    question,
)
from coexist_core.custom.language.names import CONSTANTS, Name
from coexist_core.custom.language.syntax import Tree, statements
from coexist_core.errors import quoted

ENVIRONMENT: Final = ("E1", "E2")
EXAMPLE: Final = "dN/dt = r*N*(1 - N/K)"


@dataclass(frozen=True)
class Statement:
    name: Name
    left: Tree
    right: Tree
    ends: Tree | None = None
    """The two ends of a parameter's slider."""

    @property
    def arguments(self) -> list[str]:
        """If it defines a function."""
        return [part.name.key for part in self.left.parts] if self.left.kind == "call" else []


@dataclass
class Sorted:
    """Statements by the key of the name that they define, in the order of the text."""

    discrete: bool = False
    pasted: bool = False
    """Whether the text is R or Python, in which a product always has its sign."""
    equations: dict[str, Statement] = field(default_factory=dict)
    starts: dict[str, Statement] = field(default_factory=dict)
    values: dict[str, Statement] = field(default_factory=dict)
    quantities: dict[str, Statement] = field(default_factory=dict)

    @property
    def formulas(self) -> list[Statement]:
        return [*self.equations.values(), *self.quantities.values()]

    def defines(self, key: str) -> bool:
        return key in self.equations or key in self.values or key in self.quantities

    @cached_property
    def used(self) -> set[str]:
        """The names right of any = sign."""
        return {key for each in (*self.formulas, *self.starts.values()) for key in each.right.keys}

    @cached_property
    def powers(self) -> set[str]:
        """The names in exponents."""
        trees = (tree for each in self.formulas for tree in each.right.walk())
        return {key for tree in trees if tree.kind == "^" for key in tree.parts[1].keys}


def _is_number(tree: Tree) -> bool:
    calls = any(t.kind == "call" and not t.text for t in tree.walk())
    return not calls and all(t.name.spelling in CONSTANTS for t in tree.walk() if t.kind == "name")


def _with_ends(name: Name, left: Tree, right: Tree) -> Statement:
    def cut(tree: Tree) -> tuple[Tree, Tree | None]:
        if tree.kind == "beside" and tree.parts[1].kind == "group":
            return (tree.parts[0], tree.parts[1]) if len(tree.parts[1].parts) == 2 else (tree, None)
        return tree, None

    return Statement(name, left, *cut(right))


def _check_left(text: str, left: Tree) -> None:
    typed = text[slice(*left.span)]
    if left.kind == "call" and left.text:
        raise MistakeError(left.span, f"{left.text} is a function already. Choose another name.")
    if left.kind == "call" and all(part.kind == "name" for part in left.parts):
        return
    if re.search(r"\(t 1\)|\[t 1\]", typed):
        raise MistakeError(left.span, "The + of t+1 is missing. In a link, write + as %2B.")
    if left.kind != "name" or left.name.time not in ("", "0", "t", "t+1"):
        advice = "Left of the = sign, write dN/dt, N(t+1), N(0) or a name"
        raise MistakeError(left.span, f"{advice}, not {quoted(typed)}.")


def _no_equation(found: Sorted, text: str) -> MistakeError:
    for key, each in found.quantities.items():
        used = [tree.name for tree in each.right.walk() if tree.name.key == key]
        if any(name.time == "t-1" for name in used):
            advice = "Write next year on the left and this year on the right: N(t+1) = … N(t) …"
            return MistakeError(each.left.span, advice)
        if used:
            name = each.name.spelling
            return question(each.left.span, f"d{name}/dt", f"{name}(t+1)")
    advice = f"There is no equation yet. Write one like {EXAMPLE}, or N(t+1) = N*exp(r*(1 - N/K))."
    return MistakeError((0, len(text.partition("\n")[0])), advice)


def _multiplies(key: str, others: Collection[str], statements: list[Statement]) -> bool:
    """Whether a product has this name in one factor, and one of the others in the other."""
    trees = (tree for each in statements for tree in each.right.walk())
    pairs = [(t.parts[0].keys, t.parts[1].keys) for t in trees if t.kind in ("*", "beside")]
    return any(key in a and b & set(others) for pair in pairs for a, b in (pair, pair[::-1]))


def _is_rate(found: Sorted, each: Statement, name: Name, variables: set[str]) -> bool:
    """Whether dX = … is the rate of X, as deSolve's users write it, and not just a name."""
    key, stem = name.key, name.parts[0]
    is_known, is_own = key in found.used, key in each.right.keys
    could_be = stem[0].isupper() or stem in tuple("xyzuvwnpqsir")
    if key in found.starts:
        return True
    if each.name.key not in found.used and each.name.key in found.quantities:
        return is_known or (could_be and not (found.pasted and found.equations))
    # As a death rate dH multiplies a density, or a difference dT stands in a growth rate.
    per_head = _multiplies(each.name.key, variables, found.formulas)
    if key in found.values or not is_known:
        is_plain = not (found.equations or per_head or each.name.key in found.values)
        return is_plain and could_be and (is_own or not is_known)
    if each.name.key in found.values:
        if each.name.key in found.used:
            return False
    elif not per_head or (is_own and could_be and not found.equations):
        return True
    elif not (is_own or could_be):
        return False
    rate = f"d{name.spelling}/dt"
    advice = f"Is {each.name.spelling} the rate {rate}, or is {name.spelling} a parameter?"
    raise MistakeError(each.left.span, advice, [rate], [f"{name.spelling} = 1"])


def _as_in_r(found: Sorted) -> dict[str, Name]:
    """Makes an equation of each dN <- …, and gives the variable of each such dN."""
    named = found.quantities | found.values
    candidates = {
        key: Name(each.name.spelling[1:])
        for key, each in named.items()
        if re.match(r"d[^\W\d_]", each.name.spelling) and not each.arguments
    }
    variables = {*found.equations, *(name.key for name in candidates.values())}
    taken = {*found.equations, *found.quantities, *ENVIRONMENT, "t"}
    chosen = {
        key: name
        for key, name in candidates.items()
        if name.key not in taken and _is_rate(found, named[key], name, variables)
    }
    for key, name in chosen.items():
        each = found.quantities.pop(key, None) or found.values.pop(key)
        found.equations[name.key] = Statement(name, each.left, each.right)
    return chosen


def _with_rates(found: Sorted, short: dict[str, Name]) -> Sorted:
    """With each rate or next value on the right as the equation that gives it."""

    def marked(tree: Tree) -> Tree:
        name = tree.name
        if tree.kind == "name" and name.key in short:
            return Tree("equation", tree.span, name=short[name.key])
        if found.discrete and name.time == "t+1" and name.key in found.equations:
            return Tree("equation", tree.span, name=Name(name.spelling))
        return replace(tree, parts=tuple(map(marked, tree.parts)))

    variables = () if found.discrete else found.equations
    defined = {*found.values, *found.quantities}
    for kind in (found.equations, found.quantities):
        for key, each in kind.items():
            right = rates.with_rates(each.right, variables, defined)
            kind[key] = replace(each, right=marked(right))
    return replace(found)


def _find_starts(found: Sorted) -> None:
    """An N0 that nothing uses is where N starts. R0 alone may be a reproduction number."""
    keys = [key for key in found.equations if f"{key}0" in found.values.keys() - found.used]
    for key in keys if keys != ["R"] else ():
        if key not in found.starts:
            start = found.values.pop(f"{key}0")
            found.starts[key] = Statement(found.equations[key].name, start.left, start.right)


def _check_variables(found: Sorted) -> None:
    for number, (key, equation) in enumerate(found.equations.items()):
        if number == MOST_VARIABLES:
            raise MistakeError(equation.left.span, f"A model may have {MOST_VARIABLES} equations.")
        if twin := found.values.get(key) or found.quantities.get(key):
            name = twin.name.spelling
            advice = f"{name} has an equation. To say where it starts, write {name}(0) = 10."
            raise MistakeError(twin.left.span, advice, [f"{name}(0)"])
    for key, start in found.starts.items():
        if key not in found.equations:
            raise MistakeError(start.left.span, f"{start.name.spelling} has no equation to start.")


def sort(text: str) -> Sorted:
    """Raises `MistakeError`."""
    if len(text) > MOST_CHARACTERS:
        advice = f"The text may have {MOST_CHARACTERS:,} characters, and this has {len(text):,}."
        raise MistakeError((MOST_CHARACTERS, len(text)), advice)
    source, found = notation.plain(text), Sorted()
    if pasted.is_code(source):
        source, found.pasted = pasted.as_statements(source)
    pairs = statements(source)
    for left, typed in pairs:
        rate, right = rates.solved(left, typed) or (None, typed)
        if rate is None:
            _check_left(text, left)
        name = rate or left.name
        statement = _with_ends(name, left, right)
        if rate or name.time == "t+1":
            if found.equations and found.discrete != (rate is None):
                advice = "Write every equation as dN/dt, or every one as N(t+1), but do not mix."
                raise MistakeError(left.span, advice)
            found.discrete, kind = rate is None, found.equations
        elif name.time == "0":
            kind = found.starts
        else:
            is_value = _is_number(statement.right) and left.kind == "name"
            kind = found.values if is_value else found.quantities
        if statement.ends and kind is not found.values:
            advice = "Only a parameter takes a range, as in K = 100 [10, 500]."
            raise MistakeError(statement.ends.span, advice)
        if name.key in (*ENVIRONMENT, "t"):
            what = "time" if name.key == "t" else "the environment"
            raise MistakeError(left.span, f"{name.key} stands for {what}. Choose another name.")
        rivals = kind if kind is found.equations or name.time == "0" else found.values
        if name.key in rivals or (rivals is found.values and name.key in found.quantities):
            raise MistakeError(left.span, f"{name.spelling} is defined twice. Keep one of the two.")
        kind[name.key] = statement
    short = {} if found.discrete else _as_in_r(found)
    if not found.equations:
        raise _no_equation(found, text)
    lefts = [left for left, _ in pairs]
    found.equations = dict(sorted(found.equations.items(), key=lambda e: lefts.index(e[1].left)))
    _check_variables(found)
    _find_starts(found)
    return _with_rates(found, short)
