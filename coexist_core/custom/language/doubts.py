"""Questions about arithmetic that could be read in two ways."""

import re
import unicodedata
from typing import NoReturn

from coexist_core.custom.language import notation
from coexist_core.custom.language.functions import FUNCTIONS
from coexist_core.custom.language.mistakes import MistakeError, question
from coexist_core.custom.language.names import LIBRARY, Name
from coexist_core.custom.language.spelling import check_product
from coexist_core.custom.language.statements import Sorted
from coexist_core.custom.language.syntax import Tree

_OTHER_SPELLINGS = {
    "lg": "log10",
    "sh": "sinh",
    "ch": "cosh",
    "th": "tanh",
    "tg": "tan",
    "sgn": "sign",
    **dict.fromkeys(("sigmoid", "logistic", "invlogit", "inv.logit", "inv_logit"), "plogis"),
}
"""Functions in some books and packages, and the names of parameters in others."""
_WHOLE = {"floor", "ceiling", "trunc", "round"}
_RATE_WORDS = (
    "rate|birth|growth|death|mort|surv|fecund|recruit|attack|uptake|colon|immig|emig|dispers"
    "|dilut|supply|flow|inflow|decay|loss|yield|recover|eps|lam"
)
"""How the names of parameters begin, which are factors in birth (1 - N/K)."""
_UNITS = (
    r"per|(?:day|year|yr|hour|hr|week|month|minute|second|individual|cell|generation|unit)s?"
    r"|ind|sec|[mkμu]g|[mμu][lLM]|[mμu]?mol|[ck]m|ha"
)


class Doubts:
    """Each check raises a `MistakeError` that has the readings as its choices."""

    def __init__(self, text: str, found: Sorted) -> None:
        self.text, self.found = text, found
        trees = [tree for each in found.formulas for tree in each.right.walk()]
        applied = [t.parts[0].last for t in trees if t.kind == "beside" and _is_bracket(t.parts[1])]
        bases = [tree.parts[0] for tree in trees if tree.kind == "^"]
        names = [tree for tree in trees if tree.kind == "name"]
        self.quantities = {tree.name.key for tree in names if tree not in applied}
        """The names that are used somewhere as no function could be."""
        self.euler = not found.defines("e") and all(t in bases for t in names if t.name.key == "e")
        """Whether e is the base of natural logarithms."""

    def typed(self, tree: Tree) -> str:
        return self.text[slice(*tree.span)]

    def check(self, tree: Tree) -> None:
        if tree.kind == "beside":
            self._check_beside(*tree.parts)
        elif tree.kind == "^":
            self._check_power(tree)
        elif tree.kind == "%%" and tree.parts[0].kind in ("*", "/", "beside"):
            # R and Python differ on this.
            (first, second), by = map(self.typed, tree.parts[0].parts), self.typed(tree.parts[1])
            sign = "/" if tree.parts[0].kind == "/" else "*"
            whole = f"mod({first}{sign}{second}, {by})"
            raise question(tree.span, whole, f"{first}{sign}mod({second}, {by})")
        elif tree.kind in ("==", "!=") and not self.found.discrete:
            if "t" in tree.keys and not {t.text for t in tree.walk()} & _WHOLE:
                advice = "An instant has no effect. Give it a length, as in (t > 5) & (t < 5.1)."
                raise MistakeError(tree.span, advice)
        elif tree.kind == "//":
            above, below = map(self.typed, tree.parts)
            readings = [f"{above}/{below}", f"floor({above}/{below})"]
            before = self.text[: tree.parts[0].span[1]]
            if before.count("(") == before.count(")"):
                readings.append(f"{above} # {below}")
            raise question(tree.span, *readings)

    def _check_power(self, tree: Tree) -> None:
        base, power = tree.parts
        is_e = base.name.key == "e" and not self.euler
        is_capital = base.name.key == "E" and not self.found.defines("E")
        if base.kind != "name" or not (is_e or is_capital):
            return
        value = self.found.values.get("e")
        is_near = value and self.typed(value.right).startswith(("2.7", "exp(1)"))
        if (not power.keys and (is_capital or self.found.defines("e"))) or (is_e and is_near):
            return
        name, inside = base.name.key, self.typed(power.bare)
        if not inside.isascii() and not re.search(r"\^|\*\*|pow", self.typed(tree)):
            inside = notation.plain(self.typed(power)).text.lstrip("^")
            inside = unicodedata.normalize("NFKC", inside)
        readings = f"exp({inside})", f"({name})^({inside})"
        advice = f"Is this {readings[0]}, or a power of your own {name}, {readings[1]}?"
        raise MistakeError(tree.span, advice, readings)

    def _ask_extent(self, first: Tree, second: Tree, sign: str) -> NoReturn:
        """`first` is a quotient or a power, and `second` may belong to its last part."""
        head, tail, more = map(self.typed, (*first.parts, second))
        apart = f"({head}{sign}{tail})*{more}"
        raise question((first.span[0], second.span[1]), apart, f"{head}{sign}({tail}*{more})")

    def _check_beside(self, left: Tree, right: Tree) -> None:
        gap, last = self.text[left.span[1] : right.span[0]], left.last
        both = last.span[0], right.span[1]
        one, other = self.typed(last), self.typed(right)
        if last.kind == "/":
            self._ask_extent(last, right, "/")
        if last.kind == "^" and last.parts[1].kind != "group" and re.search(r"\^|\*\*", one):
            joined = not gap and right.kind != "group"
            if joined or last.parts[1].kind == "negative" or last.parts[0].name.key == "e":
                self._ask_extent(last, right, "^")
        if one.startswith("√") and last.parts[0].kind != "group" and not gap:
            raise question(both, f"{one}*{other}", f"√({one[1:]}*{other})")
        is_number = next(t for t in right.walk() if t.kind != "^").kind == "number"
        if one == "x" and left.kind == "beside" and is_number and not self.found.defines("x"):
            raise MistakeError(last.span, "Is this x a times sign?", ["*"])
        # A + that is not escaped in a link arrives as a space.
        if (gap == "   " and not _is_label(right)) or is_number:
            raise question(both, f"{one}*{other}", f"{one} + {other}")
        if _is_label(right) and not other.startswith("{"):
            self._check_label(last, right, gap)
        if last.kind == "name" and _is_bracket(right):
            self._check_call(last, next(t for t in right.walk() if t.kind == "group"), gap)

    def _check_label(self, last: Tree, right: Tree, gap: str) -> None:
        """A number in brackets may be an equation's number, or an index."""
        one, other = self.typed(last), self.typed(right)
        both = last.span[0], right.span[1]
        is_last = re.match(r"[ \t$]*(?:[\n;#]|$)", self.text[right.span[1] :])
        if gap and is_last and not other[1:].startswith("0"):
            advice = f"Is {other} the number of the equation, or a factor?"
            raise MistakeError(both, advice, [one, f"{one}*{other}"])
        if not gap and last.kind == "name" and other[1:-1].isdecimal():
            raise question(both, f"{one}{other[1:-1]}", f"{one}*{other}")

    def _check_call(self, last: Tree, bracket: Tree, gap: str) -> None:
        """A name before a bracket is a factor, unless it looks like a function."""
        key, name = last.name.key, self.typed(last)
        if key in self.found.equations:
            return
        is_free = not self.found.defines(key) and key not in self.quantities
        is_applied = not gap and (self.found.pasted or all(p.kind == "name" for p in bracket.parts))
        if not (is_applied or (is_free and _looks_like_function(last.name, bracket, gap))):
            return
        if is_free and name.lower() not in FUNCTIONS:
            check_product(self.text, last, self.found)
        inside, both = self.typed(bracket), (last.span[0], bracket.span[1])
        known = _OTHER_SPELLINGS.get(name, name.lower())
        choices = [f"{known}{inside}"] if known in FUNCTIONS and known != name else []
        choices += [f"{name}*{inside}"] if len(bracket.parts) == 1 else []
        advice = f"Is {name} a function? Define it on a line of its own, as {name}(x) = …"
        raise MistakeError(both, advice + (f", or write {choices[0]}." if choices else ""), choices)

    def check_units(self) -> None:
        """r = 0.5 per day does not multiply by two more parameters."""
        for each in self.found.quantities.values():
            typed = self.typed(each.right)
            found = re.match(
                r"(-?[0-9.]+(?:e[-+]?[0-9]+)?) *[(\[]? *(?:1?/ *)?([^\W\d]+)(.*)", typed
            )
            if found and not self.found.defines(found[2]):
                per_time = found[2] in "dhsy" and re.fullmatch(r"\^[({]?-1[)}]?|⁻¹", found[3])
                if re.fullmatch(_UNITS, found[2]) or per_time:
                    advice = f"Is {found[2]} a unit? Then write just {found[1]}."
                    raise MistakeError(each.right.span, advice, [found[1]], [f"{found[2]} = 1"])
        for each in self.found.values.values():
            typed = self.typed(each.right)
            found = re.fullmatch(r"(-?[0-9.]+) +[(\[]([0-9.]+) ?[-–] ?([0-9.]+)[)\]]", typed)
            if found and float(found[2]) < float(found[3]):
                value, low, high = found.groups()
                raise question(
                    each.right.span, f"{value} [{low}, {high}]", f"{value}*({low} - {high})"
                )


def _looks_like_function(name: Name, bracket: Tree, gap: str) -> bool:
    """A word does, but not a symbol such as r, mu, Vmax or K_prey."""
    is_sum = [part.kind for part in bracket.parts] in (["+"], ["-"])
    if gap and is_sum and re.match(_RATE_WORDS, name.spelling.lower()):
        return False
    symbol = re.sub("(?<=.)(max|min)$", "", name.parts[0])
    if len(symbol) > 2 or name.spelling in _OTHER_SPELLINGS or LIBRARY.match(name.spelling):
        return True
    if len(bracket.parts) > 1:
        return True
    # A factor needs no brackets around a product, as f(2 N) has.
    return not gap and (
        name.spelling in ("gamma", "Gamma", "Γ") or (name.key == "f" and not is_sum)
    )


def _is_bracket(tree: Tree) -> bool:
    """Perhaps with a power."""
    return tree.kind == "group" or (tree.kind == "^" and tree.parts[0].kind == "group")


def _is_label(tree: Tree) -> bool:
    return tree.kind == "group" and [part.kind for part in tree.parts] == ["number"]
