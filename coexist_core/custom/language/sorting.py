"""What each statement says: an equation, a parameter, a start, or a named quantity."""

import re
from dataclasses import replace
from typing import Final

from coexist_core.custom.language import matlab, notation, pasted, rates, short_rates
from coexist_core.custom.language.mistakes import (
    MOST_CHARACTERS,
    MOST_VARIABLES,
    MistakeError,
    question,
)
from coexist_core.custom.language.names import CONSTANTS, Name
from coexist_core.custom.language.source import Source
from coexist_core.custom.language.statements import ENVIRONMENT, Sorted, Statement
from coexist_core.custom.language.syntax import Tree, statements
from coexist_core.errors import quoted

EXAMPLE: Final = "dN/dt = r*N*(1 - N/K)"


def _is_number(tree: Tree) -> bool:
    calls = any(t.kind == "call" and not t.text for t in tree.walk())
    return not calls and all(t.name.spelling in CONSTANTS for t in tree.walk() if t.kind == "name")


def _with_ends(name: Name, left: Tree, right: Tree) -> Statement:
    if right.kind == "beside":
        value, ends = right.parts
        is_call = value.last.kind == "name" and value.span[1] == ends.span[0]
        if ends.kind == "group" and len(ends.parts) == 2 and not is_call:
            return Statement(name, left, value, ends)
    return Statement(name, left, right)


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
    """An N0 that nothing uses is where N starts. R0 may be a reproduction number instead."""
    keys = [key for key in found.equations if f"{key}0" in found.values.keys() - found.used]
    is_whole = len(keys) > 1 and {*keys, *found.starts} == found.equations.keys()
    for key in keys:
        if key not in found.starts and (key != "R" or is_whole):
            start = found.values.pop(f"{key}0")
            found.starts[key] = Statement(found.equations[key].name, start.left, start.right)


def _check_variables(found: Sorted) -> None:
    for number, (key, equation) in enumerate(found.equations.items()):
        if number == MOST_VARIABLES:
            raise MistakeError(equation.left.span, f"A model may have {MOST_VARIABLES} equations.")
        if twin := found.values.get(key) or found.quantities.get(key):
            name = twin.name.spelling
            advice = f"{name} has an equation. To say where it starts, write {name}(0) = 10."
            can_start = key in found.values and key not in found.starts
            raise MistakeError(twin.left.span, advice, [f"{name}(0)"] if can_start else [])
    for key, start in found.starts.items():
        if key not in found.equations:
            raise MistakeError(start.left.span, f"{start.name.spelling} has no equation to start.")


def _without_roles(source: Source, found: Sorted) -> Source:
    """Takes out the statements that name the environment and the competition."""

    def note(line: re.Match[str]) -> str:
        role, listed = line[1].lower(), source.group(line, 2)
        words = [listed.group(word) for word in re.finditer(r"[^\s,]+", listed.text)]
        names = [Tree("name", w.span, name=Name.of(w.text)) for w in words if w.text != "and"]
        if not names:
            raise MistakeError(source.group(line).span, f"List some names, as in {role}: A, B.")
        found.roles.setdefault(role, []).extend(names)
        return ""

    return source.sub(r"(?im)(?:^|(?<=;))[ \t]*(environment|competition) *:(?!=)([^;\n]*)", note)


def sort(text: str) -> Sorted:
    """Raises `MistakeError`."""
    if len(text) > MOST_CHARACTERS:
        advice = f"The text may have {MOST_CHARACTERS:,} characters, and this has {len(text):,}."
        raise MistakeError((MOST_CHARACTERS, len(text)), advice)
    source, found = notation.plain(text), Sorted()
    if matlab.is_matlab(source):
        source = matlab.as_r(notation.plain(text, is_matlab=True))
    source = _without_roles(source, found)
    if pasted.is_code(source):
        source, found.pasted = pasted.as_statements(source)
    pairs = [rates.with_next_alone(*pair) for pair in statements(source)]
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
    short = {} if found.discrete else short_rates.make_equations(found)
    short_rates.check_idle_changes(found)
    if not found.equations:
        raise _no_equation(found, text)
    lefts = [left for left, _ in pairs]
    found.equations = dict(sorted(found.equations.items(), key=lambda e: lefts.index(e[1].left)))
    _check_variables(found)
    _find_starts(found)
    return _with_rates(found, short)
