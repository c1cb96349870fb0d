"""Which plain names stand for a change, as dN does in R's dN <- r*N."""

import re
from collections.abc import Collection

from coexist_core.custom.language.mistakes import MistakeError, question
from coexist_core.custom.language.names import Name
from coexist_core.custom.language.statements import ENVIRONMENT, Sorted, Statement
from coexist_core.custom.language.syntax import Tree

_CHANGES = {
    r"(?:Δ|Delta_?)(\w+)": ("{0}(t+1) - {0}(t)", "d{0}/dt"),
    r"(\w+?)[_.]?(?:dot|prime)": ("d{0}/dt",),
    r"(\w+?)[_.]?(?:next|new|t1|tp1)": ("{0}(t+1)",),
}
"""Names for the change in a variable, and the left sides that each could mean."""


def check_idle_changes(found: Sorted) -> None:
    """An unused ΔN, Ndot or N_next may be meant as the equation of N."""
    for key, each in found.quantities.items():
        for pattern, forms in _CHANGES.items():
            named = re.fullmatch(pattern, each.name.spelling)
            if not named or key in found.used:
                continue
            name = Name(named[1])
            if name.key in found.used and not found.defines(name.key):
                fitting = (
                    f for f in forms if not found.equations or found.discrete == ("t+1" in f)
                )
                readings = [form.format(name.spelling) for form in fitting]
                if readings:
                    raise question(each.left.span, *readings)


def _multiplies(key: str, others: Collection[str], statements: list[Statement]) -> bool:
    """Whether a product has this name in one factor, and one of the others in the other."""
    trees = (tree for each in statements for tree in each.right.walk())
    pairs = [(t.parts[0].keys, t.parts[1].keys) for t in trees if t.kind in ("*", "beside")]
    return any(key in a and b & set(others) for pair in pairs for a, b in (pair, pair[::-1]))


def _is_usual_variable(name: Name) -> bool:
    stem = name.parts[0]
    return stem[0].isupper() or stem in tuple("xyzuvwnpqsir")


def _is_offset(tree: Tree, key: str, variables: set[str]) -> bool:
    """Whether this only compares a name with constants, as dT = (T - Topt)/w does."""
    has_difference = any(t.kind == "-" and t.parts[0].name.key == key for t in tree.walk())
    uses = sum(t.name.key in variables for t in tree.walk())
    return has_difference and uses == 1


def _is_reused_rate(found: Sorted, each: Statement, name: Name, variables: set[str]) -> bool | None:
    """Whether a dX that another line uses is the rate of X; None if the text does not show."""
    key, is_word = name.key, len(name.parts[0]) > 1
    is_usual, is_own = _is_usual_variable(name), key in each.right.keys
    # A death rate, dH, multiplies a density, as a rate of change seldom does.
    is_per_head = _multiplies(each.name.key, variables, found.formulas)
    if key in found.values:
        is_coupled = is_own and bool(each.right.keys & variables - {key})
        return is_usual and is_coupled and not (found.equations or is_per_head)
    if key not in found.used:
        return is_usual and not (found.equations or is_per_head)
    if _is_offset(each.right, key, variables):
        return False if is_per_head else None
    if found.equations:
        return None if is_usual or (is_word and is_own) else False
    if is_per_head and not is_own:
        return None if is_usual else False
    return True if is_usual or is_word else None


def _is_rate(found: Sorted, each: Statement, name: Name, variables: set[str]) -> bool:
    """Whether dX = … is the rate of X, as deSolve's users write it, and not just a name."""
    key, short = name.key, each.name.key
    if key in found.starts:
        return True
    if short in found.values:
        if short in found.used or key in found.values or key not in found.used:
            return False
    elif short not in found.used:
        return key in found.used or (_is_usual_variable(name) and not found.equations)
    elif (is_rate := _is_reused_rate(found, each, name, variables)) is not None:
        return is_rate
    rate = f"d{name.spelling}/dt"
    advice = f"Is {each.name.spelling} the rate {rate}, or is {name.spelling} a parameter?"
    raise MistakeError(each.left.span, advice, [rate], [f"{name.spelling} = 1"])


def make_equations(found: Sorted) -> dict[str, Name]:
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
