"""Names. One quantity may be spelt α₁₂, alpha12, alpha_12, \\alpha_{12} or alpha[1,2]."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Final

_SPELT = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_SMALL = {word: chr(ord("α") + i) for i, word in enumerate(_SPELT.split())}
_CAPITALS = "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
GREEK: Final = {
    **_SMALL,
    **{word: _SMALL[word.lower()].upper() for word in _CAPITALS.split()},
    "varepsilon": "\u03f5",
    "vartheta": "\u03d1",
    "varphi": "\u03d5",
    "varrho": "\u03f1",
}
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

LIBRARY: Final = re.compile(r"^(?:j?np|numpy|[mM]ath|(?:scipy\.|sp\.)?special)\.")
"""What Python puts before the name of a function, or of pi."""
CONSTANTS: Final = {
    f"{library}.{name}": value
    for library in ("np", "jnp", "numpy", "math")
    for name, value in (("pi", math.pi), ("e", math.e))
}

_STEP = r"t\s*(?:[+-]\s*[0-9]+)?"
PATTERN: Final = (
    r"\\?[^\W\d_⁰¹²³⁴-⁹ₜ][^\W_⁰¹²³⁴-⁹ₜ]*"
    r"(?:_(?:[^\W_⁰¹²³⁴-⁹]+|\{[\w ,+-]*\})|\.[A-Za-z][A-Za-z0-9]*|\[[0-9]+(?:, ?[0-9]+)?\])*"
    rf"(?: ?\( *{_STEP} *\)| ?\[ *{_STEP} *\]|_\({_STEP}\)|\(0\)(?= *[=<:←])|,?ₜ(?:[+-][0-9]+)?)?"
)
"""A stem, any subscripts, and perhaps a time."""
_TIME = re.compile(rf"(?:_?[(\[]|_?\{{|[_,])({_STEP})[)\]}}]?$|\((0)\)$")


@dataclass(frozen=True)
class Name:
    spelling: str
    """As typed, with no braces or time. A link calls a parameter this, after p_."""
    time: str = ""
    """Empty, 0, t, t+1 and so on."""

    @classmethod
    def of(cls, text: str) -> "Name":
        text = re.sub(r"[\s\\]", "", re.sub(",?ₜ", "_t", text))
        timed = _TIME.search(text)
        stem = text[: timed.start()] if timed else text
        return cls(re.sub(r"[][{},]", "", stem), (timed[1] or timed[2]) if timed else "")

    @property
    def parts(self) -> tuple[str, str]:
        """The stem, in Greek if it spells a Greek letter, and the subscript."""
        head, _, tail = self.spelling.replace(".", "_").partition("_")
        stem = head.rstrip("0123456789")
        return GREEK.get(stem, stem), head[len(stem) :] + tail

    @property
    def key(self) -> str:
        """The same for every spelling of one quantity."""
        stem, subscript = self.parts
        return f"{stem}_{subscript}" if subscript[:1].isalpha() else stem + subscript

    @property
    def symbol(self) -> str:
        stem, subscript = self.parts
        return stem + subscript.translate(_LOWERED) if subscript.isdecimal() else self.key


def as_product(word: str, variables: Collection[str], others: Collection[str]) -> list[str]:
    """The factors that a name such as rN may have been meant as; none for a name such as Nmax."""
    word = re.sub("_(?=[0-9])", "", word)
    if "." in word:
        dotted = [Name(part) for part in word.split(".")]
        fit = all(each.key in (*variables, *others) or len(each.parts[0]) == 1 for each in dotted)
        return word.split(".") if fit and any(each.key in variables for each in dotted) else []
    if Name(word).parts[0] in GREEK.values() or not word.isalnum():
        return []
    factors: list[str] = []
    while word:
        cuts = (word[:end] for end in range(len(word), 0, -1) if not word[end : end + 1].isdigit())
        known = (*variables, *others)
        fitting = (cut for cut in cuts if Name(cut).key in known or len(Name(cut).parts[0]) == 1)
        factors.append(next(fitting, word))
        word = word[len(factors[-1]) :]
    keys = [Name(factor).key for factor in factors]
    strangers = sum(key not in (*variables, *others) for key in keys)
    # A capital in the middle of a word stands out, as a small letter does not.
    allowed = max((1 + key[0].isupper() for key in keys if key in variables), default=0)
    return factors if len(factors) > 1 and strangers <= allowed else []
