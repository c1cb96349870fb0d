"""The ways to write a rate of change, left of the = sign and right of it."""

import re
from collections.abc import Collection
from dataclasses import replace

from coexist_core.custom.language.names import Name
from coexist_core.custom.language.syntax import Tree

_NAME = r"[^\W\d_]\S*"
_ONE_WORD = rf"d(?:dt({_NAME})|({_NAME}?)[_.]?dt)"
_RATE = rf"d(?P<x>{_NAME}) / dt"
_SAME = r"(?P<y>\S+)"
_PER_HEAD = (
    rf"(?:1 / {_SAME}) {_RATE}",
    rf"{_SAME} \^ -1 {_RATE}",
    rf"{_RATE} (?:1 )?/ {_SAME}",
    rf"{_RATE} {_SAME} under",
    rf"d(?P<x>{_NAME}) / (?P<y>\S+?) ?(?:/ )?dt(?: under)?",
    rf"d log (?P<y>(?P<x>{_NAME})) / dt",
    rf"d / dt log (?P<y>(?P<x>{_NAME}))",
)


def _spelt(tree: Tree) -> str:
    """Its names and signs, with spaces between, and without brackets or signs of multiplying."""
    parts = [_spelt(part) for part in tree.parts]
    if tree.kind in ("/", "fraction"):
        return " / ".join(parts) + (" under" if tree.parts[1].bare.kind in ("*", "beside") else "")
    if tree.kind in ("*", "beside", "group", "call"):
        return " ".join([tree.text, *parts]).strip()
    if tree.kind == "negative":
        return f"-{parts[0]}"
    return f" {tree.kind} ".join(parts) or tree.text or tree.name.spelling


def _joined(tree: Tree) -> str:
    spelt = re.sub(r"\bd t\b", "dt", _spelt(tree)).replace("/ dt under", "/ dt")
    spelt = re.sub(r"\bd (?!log |/|dt\b|d\S+ /)", "d", spelt)
    return re.sub(rf"^d / dt ({_NAME})$", r"d\1 / dt", spelt)


def rate_of(tree: Tree) -> Name | None:
    """The N of dN/dt, d N/d t, d/dt N, dNdt, dN_dt or dN.dt."""
    spelt = _joined(tree)
    found = re.fullmatch(_RATE, spelt) or re.fullmatch(_ONE_WORD, spelt)
    return Name(found[found.lastindex or 0]) if found else None


def _as_factor(tree: Tree) -> Tree:
    if tree.kind in ("+", "-", "negative"):
        return Tree("group", tree.span, (tree,), depth=tree.depth + 1)
    return tree


def with_next_alone(left: Tree, right: Tree) -> tuple[Tree, Tree]:
    """N(t+1)/N(t) = … and N(t+1) - N(t) = … as N(t+1) = …, and any other statement as it is."""
    sign = {"/": "*", "fraction": "*", "-": "+"}.get(left.kind)
    if sign:
        after, now = (part.bare for part in left.parts)
        if (after.name.key, after.name.time) == (now.name.key, "t+1") and now.name.time in (
            "",
            "t",
        ):
            whole = Tree(sign, right.span, (now, _as_factor(right)), depth=right.depth + 2)
            return replace(after, span=left.span), whole
    return left, right


def solved(left: Tree, right: Tree) -> tuple[Name, Tree] | None:
    """The variable and its rate, from dN/dt = …, (1/N) dN/dt = … or ε dN/dt = …"""
    if name := rate_of(left):
        return name, right
    spelt = _joined(left)
    right = _as_factor(right)
    for form in _PER_HEAD:
        found = re.fullmatch(form, spelt)
        if found and Name(found["x"]).key == Name(found["y"]).key:
            density = Tree("name", left.span, name=Name(found["x"]))
            return density.name, Tree("*", right.span, (density, right), depth=right.depth + 1)
    if found := re.fullmatch(rf"{_NAME} {_RATE}", spelt):
        factor = next(tree for tree in left.walk() if tree.kind == "name")
        return Name(found["x"]), Tree("/", right.span, (right, factor), depth=right.depth + 1)
    return None


def _with_last(tree: Tree, last: Tree) -> Tree:
    if tree is tree.last:
        return last
    return replace(tree, parts=(*tree.parts[:-1], _with_last(tree.parts[-1], last)))


def with_rates(tree: Tree, variables: Collection[str], defined: Collection[str]) -> Tree:
    """With each dN/dt or dNdt as the equation of N. Names that are `defined` stay as they are."""
    if tree.kind == "/" and len(tree.parts[0].parts) and tree.parts[0].kind != "group":
        # a dN/dt is parsed as (a dN)/dt.
        above, below = tree.parts
        span = above.last.span[0], tree.span[1]
        end = (
            with_rates(Tree("/", span, (above.last, below)), variables, defined)
            if (above.last.kind == "name" and below.name.key == "dt")
            else tree
        )
        if end.kind == "equation":
            whole = _with_last(with_rates(above, variables, defined), end)
            return replace(whole, span=tree.span)
    name = rate_of(tree) if tree.kind in ("/", "fraction", "name") else None
    if name and name.key in variables and not tree.keys <= set(defined):
        return Tree("equation", tree.span, name=name)
    parts = tuple(with_rates(part, variables, defined) for part in tree.parts)
    return replace(tree, parts=parts)
