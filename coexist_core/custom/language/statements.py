"""What each statement says: an equation, a parameter, a start, or a named quantity."""

import re
from dataclasses import dataclass, field
from typing import Final

from coexist_core.custom.language.mistakes import MOST_VARIABLES, MistakeError, question
from coexist_core.custom.language.names import Name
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
    equations: dict[str, Statement] = field(default_factory=dict)
    starts: dict[str, Statement] = field(default_factory=dict)
    values: dict[str, Statement] = field(default_factory=dict)
    quantities: dict[str, Statement] = field(default_factory=dict)


def _rate_of(left: Tree) -> Name | None:
    """The N of dN/dt, d N/d t, d/dt N, dNdt, dN_dt or dN.dt."""
    leaves = [tree.name.spelling for tree in left.walk() if tree.kind == "name"]
    kinds = {tree.kind for tree in left.walk()} - {"name", "group", "beside"}
    if kinds <= {"/", "fraction"} and (kinds or left.kind == "name"):
        found = re.fullmatch(r"d(?:dt([^\W\d].*)|([^\W\d_].*?)[_.]?dt)", "".join(leaves))
        return Name(found[1] or found[2]) if found else None
    return None


def _is_number(tree: Tree) -> bool:
    return not any(t.kind == "name" or (t.kind == "call" and not t.text) for t in tree.walk())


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


def _as_in_r(found: Sorted) -> None:
    """With no other equation, dN <- … is the rate of N, as deSolve's users write it."""
    used = {t.name.key for each in found.quantities.values() for t in each.right.walk()}
    for key, each in list(found.quantities.items()):
        name = Name(each.name.spelling[1:])
        is_rate = each.name.spelling[0] == "d" and name.spelling and not each.arguments
        if is_rate and name.key in used and key not in used and name.key not in found.quantities:
            found.equations[name.key] = Statement(name, each.left, each.right)
            del found.quantities[key]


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
        if not _is_number(start.right):
            raise MistakeError(start.right.span, "A start must be a number, as in N(0) = 10.")


def sort(text: str) -> Sorted:
    """Raises `MistakeError`."""
    found = Sorted()
    for left, right in statements(text):
        rate = _rate_of(left)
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
    if not found.equations:
        _as_in_r(found)
    if not found.equations:
        raise _no_equation(found, text)
    _check_variables(found)
    return found
