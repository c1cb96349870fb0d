"""Questions about a name that has no value, before it becomes a new slider."""

import re
import unicodedata
from difflib import SequenceMatcher

from coexist_core.custom.language.mistakes import MistakeError
from coexist_core.custom.language.names import GREEK, LIBRARY, Name, as_product
from coexist_core.custom.language.statements import ENVIRONMENT, Sorted, Statement
from coexist_core.custom.language.syntax import Tree
from coexist_core.errors import quoted

_PROSE = ("and", "or", "where", "when", "then", "else", "otherwise", "the", "of", "is", "per")
_NOT_NUMBERS = ("Inf", "NA", "NaN", "NULL", "None", "TRUE", "FALSE", "True", "False")
_DENSITIES = ("n", "p", "x", "y")
"""A rate r beside a variable R is usual, but these letters seldom name a rate."""
_SPELT = {letter: word for word, letter in GREEK.items()}
_LOOKALIKES = str.maketrans(
    "αβγδεκμνρστω\u0430\u0435\u043e\u0440\u0441\u0445\u043a", "abgdekuvpstwaeopcxk"
)


def _folded(name: Name) -> tuple[str, str]:
    stem, subscript = (unicodedata.normalize("NFKC", part).lower() for part in name.parts)
    return stem, subscript.replace("_", "")


def _alike(one: Name, other: Name) -> bool:
    """Whether one name could be a slip for the other."""
    (stem, subscript), (other_stem, other_subscript) = _folded(one), _folded(other)
    words = [_SPELT.get(each, each) for each in (stem, other_stem)]
    if words[0] + subscript == words[1] + other_subscript:
        return True
    if stem == other_stem:
        digits = [sorted(each.replace("o", "0")) for each in (subscript, other_subscript)]
        return digits[0] == digits[1] or not (subscript and other_subscript)
    if subscript != other_subscript:
        return False
    shorter, longer = sorted((one.parts[0], other.parts[0]), key=len)
    if longer.startswith(shorter):
        return True
    if min(map(len, words)) > 2:
        return SequenceMatcher(None, words[0], words[1]).ratio() > 0.65
    is_initial = len(stem) == len(other_stem) == 1 and words[0][0] == words[1][0]
    return is_initial or stem.translate(_LOOKALIKES) == other_stem.translate(_LOOKALIKES)


def _is_typo(word: str, other: str) -> bool:
    """Whether two words differ by one letter or one swap, as prey and pery do."""
    if not (word + other).isalpha() or min(len(word), len(other)) < 4:
        return False
    is_swap = sorted(word) == sorted(other)
    return is_swap or (word[0] == other[0] and SequenceMatcher(None, word, other).ratio() > 0.9)


def _is_tally(equation: Statement, found: Sorted) -> bool:
    """Whether a variable only counts what others lose, as R does in dR/dt = r I."""
    falls = any(tree.kind in ("-", "negative") for tree in equation.right.walk())
    return not falls and bool(equation.right.keys & found.equations.keys())


def _is_set_against(key: str, other: str, found: Sorted) -> bool:
    """Whether two names meet, as in n/N, S - a s or p P, which shows that they differ."""
    for tree in (tree for each in found.formulas for tree in each.right.walk()):
        if tree.kind in ("-", "/", "fraction", "*", "beside"):
            left, right = (part.bare for part in tree.parts)
            if tree.kind == "-":
                met = {left.name.key, *right.keys} if left.name.key in (key, other) else set()
            else:
                met = {left.last.name.key, right.name.key}
            if met >= {key, other}:
                return True
    return False


def _could_be_slip(name: Name, variable: Name, found: Sorted) -> bool:
    """Whether a name that differs from a variable only in its capitals may stand for it."""
    if len(name.parts[0]) > 2:
        return True
    if _is_set_against(name.key, variable.key, found):
        return False
    is_density = name.parts[0].lower() in _DENSITIES
    if variable.key[0].isupper():
        return is_density and name.key not in found.powers
    return is_density or any(key[0].isupper() for key in found.equations)


def _stands_in(name: Name, equation: Statement, found: Sorted) -> bool:
    """Whether a name has the place of the variable, as N has in dx/dt = r N (1 - N/K)."""
    if equation.right.keys & {*found.equations, *found.quantities}:
        return False
    uses = sum(tree.name.key == name.key for tree in equation.right.walk())
    stem, subscript = name.parts
    if uses > 1:
        return stem[0].isupper() or stem in _DENSITIES
    return uses == 1 and stem == equation.name.parts[0] and not subscript


def _check_variables(tree: Tree, found: Sorted, value: str) -> None:
    name = tree.name
    for key, equation in found.equations.items():
        variable = equation.name.spelling
        is_twin = key.lower() == name.key.lower() or _is_typo(variable, name.spelling)
        is_log = variable in (f"ln{name.spelling}", f"log{name.spelling}")
        if key not in found.used and (is_twin or is_log or _stands_in(name, equation, found)):
            if key[0].isupper() and len(equation.name.parts[0]) == 1 and _is_tally(equation, found):
                continue
            left = f"{name.spelling}(t+1)" if found.discrete else f"d{name.spelling}/dt"
            left = f"(1/{name.spelling}) {left}" if is_log else left
            advice = f"No equation uses {variable}, and {name.spelling} has none. Is this {left}?"
            raise MistakeError(equation.left.span, advice, [left], [value])
        if is_twin and _could_be_slip(name, equation.name, found):
            advice = f"Is {name.spelling} the variable {variable}, or a parameter?"
            raise MistakeError(tree.span, advice, [variable], [value])
        if name.spelling in (f"{variable}2", f"{variable}3") and not variable[-1].isdigit():
            power = f"{variable}^{name.spelling[-1]}"
            advice = f"Is {name.spelling} the power {power}, or a parameter?"
            raise MistakeError(tree.span, advice, [power], [value])
        if re.fullmatch(rf"{re.escape(variable)}_.+[+-].+", name.spelling):
            advice = f"Only the present {variable} can appear. For a lag, add a variable."
            raise MistakeError(tree.span, advice)


def check_product(text: str, tree: Tree, found: Sorted) -> None:
    name, value = tree.name.spelling, f"{tree.name.spelling} = 1"
    known = {*found.used, *found.values} - {tree.name.key}
    factors = as_product(name, [*found.equations, *ENVIRONMENT], known)
    # In LaTeX a subscript with no braces has one character, so a_iN is a_i times N.
    subscripted = re.fullmatch(r"([^_]+_[a-z])([A-Z]\w*)", name)
    if subscripted and not factors:
        rest = as_product(subscripted[2], found.equations, ()) or [subscripted[2]]
        if all(Name(each).key in found.equations for each in rest):
            factors = [subscripted[1], *rest]
    if not factors or found.pasted or ("." in name and "<-" in text):
        return
    product = "*".join(factors) + ("(t)" if tree.name.time == "t" else "")
    before, after = text[: tree.span[0]].rstrip(), text[tree.span[1] :].lstrip()
    if before.endswith(("/", "^", "**")):
        product = product.replace("*", " ") if re.match(r"\^|\*\*|[²³]", after) else f"({product})"
    if name[0] == "d" and Name(name[1:]).key in found.equations and not found.discrete:
        own = tree.name.key in found.equations[Name(name[1:]).key].right.keys
        if not own:
            advice = f"Is {name} the product {product}, the rate {name}/dt, or one name?"
            raise MistakeError(tree.span, advice, [product, f"({name}/dt)"], [value])
    advice = (
        f"Is {name} the product {product}, or one name? Write {product}, or give it a value on a "
        f"line of its own, as in {value}."
    )
    raise MistakeError(tree.span, advice, [product], [value] if not tree.name.time else [])


def check_new_name(text: str, tree: Tree, found: Sorted) -> None:
    """Raises `MistakeError`, unless this name can only be a parameter of its own."""
    name, value = tree.name.spelling, f"{tree.name.spelling} = 1"
    if name in ("time", "Time", "times"):
        raise MistakeError(tree.span, f"Is {name} the time? That is written t.", ["t"], [value])
    if name in _NOT_NUMBERS or LIBRARY.match(name):
        raise MistakeError(tree.span, f"{quoted(name)} is not a number that can be used here.")
    if name in _PROSE:
        advice = f"Is {quoted(name)} the start of a comment? Put # before it."
        raise MistakeError(tree.span, advice, [f"# {name}"], [value])
    if not found.discrete and re.fullmatch(r"dt|d[A-Z]\w*?[_.]?dt", name):
        advice = f"{name} belongs to the rate of a variable that has an equation, as in dN/dt."
        raise MistakeError(tree.span, f"{advice} For noise, use E1 and E2.", additions=[value])
    if name in ("dx", "dy", "dz") and re.search(r"\bd(?:\^\{?2|²)", text):
        raise MistakeError(tree.span, "There is no space here, only time.", additions=[value])
    _check_variables(tree, found, value)
    for key, each in (found.values | found.quantities).items():
        if key not in found.used and not each.arguments and _alike(each.name, tree.name):
            spare = each.name.spelling
            advice = f"{spare} is never used, and {name} has no value. Should {spare} be {name}?"
            raise MistakeError(each.left.span, advice, [name], [value])
    check_product(text, tree, found)
    if re.fullmatch(r"(?:.|pi|omega)t", name) and not found.pasted:
        advice = f"Is {name} the product {name[:-1]}*t, with t the time, or one name?"
        raise MistakeError(tree.span, advice, [f"({name[:-1]}*t)"], [value])
    if tree.name.time:
        raise MistakeError(tree.span, f"{name} changes with time, but has no equation. Add one.")
    if re.fullmatch("E[3-9]", tree.name.key) and found.used & set(ENVIRONMENT):
        advice = f"The only noise is E1 and E2. Is {name} a parameter?"
        raise MistakeError(tree.span, advice, additions=[value])
