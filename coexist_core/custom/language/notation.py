"""The notations of word processors and LaTeX, and comments, reduced to plain text."""

import re
import unicodedata
from collections.abc import Callable
from typing import Final

from coexist_core.custom.language.functions import FUNCTIONS
from coexist_core.custom.language.names import GREEK, Name
from coexist_core.custom.language.source import Source

STRING: Final = r""""[^"\n]*"|'[^'\n]*'"""

_SIGNS = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014₋", "-")
    | dict.fromkeys("·×\u22c5\u2217\u2219•", "*")
    | dict.fromkeys("÷\u2215\u2044", "/")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u2061\u2062", " ")
    | dict.fromkeys("′’\u02b9`\u00b4", "'")
)
_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_RAISED = "".join(
    letter
    for letter in map(chr, (*range(0xB2, 0x2E5), *range(0x1D2C, 0x1DC0), *range(0x2070, 0x2080)))
    if unicodedata.decomposition(letter).startswith("<super>")
)


def _power(found: re.Match[str]) -> str:
    if re.fullmatch("⁻?[⁰¹²³⁴-⁹]+", found[0]):
        return found[0]
    usual = unicodedata.normalize("NFKC", found[0]).translate(_SIGNS)
    return "^(" + re.sub(r"(?<=[^\W\d])(?=\w)", " ", usual) + ")"


def _fraction(found: re.Match[str]) -> str:
    return f"({found[1] or 0} + {unicodedata.normalize('NFKC', found[2]).translate(_SIGNS)})"


def _letter(found: re.Match[str]) -> str:
    usual = unicodedata.normalize("NFKC", found[0])
    return (found[0] if len(usual) != 1 or found[0] in f"{_RAISED_DIGITS}ₜ" else usual).translate(
        _SIGNS
    )


def _dotted(found: re.Match[str]) -> str:
    letter, dot, subscript = unicodedata.normalize("NFD", found[0]).partition("\u0307")
    return f"d{letter}{subscript}/dt" if dot else found[0]


def _unwrapped(found: re.Match[str]) -> str:
    """A word without its typeface, still apart from the letters on either side."""
    before, after = found.string[: found.start()][-1:], found.string[found.end() :][:1]
    return (" " if before.isalnum() else "") + found[1] + (" " if after.isalnum() else "")


def _joining(found: re.Match[str]) -> str:
    """After a comparison, & is "and". Elsewhere it lines up LaTeX."""
    before = re.split("[;\n]", found.string[: found.start()])[-1]
    if not re.search("<(?!-)|>|[=!]=", before):
        return found[0]
    return "\u2227" if found[0][0] in "&a" else "\u2228"


_PARTIAL = r"(?:\\partial|∂) *"
_GROUP = r"\{[^{}]*\}"
_FACE = r"\\(?:math(?:rm|it|bf|sf|normal)|text(?:rm|it|bf|normal)?|operatorname|boldsymbol|bm|mbox)"
_SIZE = r"\\(?:left|right|[bB]igg?[lrm]?)(?![a-z])"
_REWORDINGS: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (r"(?m)^[ \t]*```.*", ""),
    (r"\.\.\.[ \t]*\n", " "),
    (r"\.(?=[*/^])|\b(?:base|stats|deSolve)::", ""),
    (f"[{_RAISED}]+", _power),
    ("(?:([0-9]{1,9}) ?)?([¼-¾⅐-⅞])", _fraction),
    (r"[^\x00-\x7f]", _letter),
    (r"(?:\w\u0307|[^\x00-\x7f])\w*(?= *=)", _dotted),
    (r"\\begin\{(?:array|alignat\*?)\}" + _GROUP, " "),
    (r"\\(?:begin|end|label|tag\*?|[hv]space\*?)" + _GROUP, " "),
    (r"\\\\(?=[\s&]*(?:\\q?quad[\s&]*)*(?:[-+]|\\times|\\cdot)[^=\n]*(?:\\\\|\n|$))", " "),
    (r"\\\\(?:\[[0-9.]+ *[a-z]{2}\])?", ";"),
    (r"\\o?dv *\{([^{}]*)\} *\{ *t *\}", r"(d\1/dt)"),
    (r"(\\[dt]?frac) *([0-9]) *([0-9])", r"\1{\2}{\3}"),
    (rf"{_PARTIAL}(\w+ *(?:/|\}} *\{{) *){_PARTIAL}t\b", r" d\1dt"),
    (r"\\mathrm +d *", " d"),
    (rf"{_SIZE} *\\\{{(?=[^}}]*\\right *\.)|\\(?:left|right) *\.", " "),
    (rf"(?:{_SIZE} *)?\\(?:\{{|lbrace|lbrack)", "("),
    (rf"(?:{_SIZE} *)?\\(?:\}}|rbrace|rbrack)", ")"),
    (rf"{_SIZE} *([][()|])", r"\1"),
    (rf"(?:{_FACE} *\{{ *d *\}}|\{{\\rm +d\}})(?:\\[,!])? *(?=t\b|\w+ *(?:\}} *\{{|/))", " d"),
    (rf"(?<=_){_FACE} *(\{{\w+\}})", r"\1"),
    (rf"(?<!quad)(?<!quad ){_FACE} *\{{ *(\\?\w+) *\}}", _unwrapped),
    (r"(?<=_)\{(?:\\rm |\\)([A-Za-z]+)\}|(?<=_)\\([A-Za-z]+)", r"{\1\2}"),
    (r"\\dot(?: *\{ *(\\?\w+) *\}| +(\w))(_\w|_\{\w+\})?", r"(d\1\2\3/dt)"),
    (r"\\sqrt *\[3\]", " np.cbrt"),
    (rf"{_SIZE}|\\(?:q?quad|(?:display|text)style|nonumber|notag|rm|it|bf)(?![a-z])", " "),
    (r"\\[][(),;:! \n]|~(?=[ \w\\(])", " "),
    (r"\\(?:cdot(?!s)|times|ast\b)", "*"),
    (r"\\div\b", "/"),
    (r"≤|\\leq?\b", "<="),
    (r"≥|\\geq?\b", ">="),
    (r"≠|\\neq?\b", "!="),
    (r"&&?|\|\|?|\b(?:and|or)\b", _joining),
    (r"\b(?:j?np|numpy)\.where\b", "ifelse"),
    (r"(?<=\bt) *%(?= *(?:[0-9(]|\w+ *[-+*/<>=),]))|\\b?mod\b", " %% "),
    (r"(?<=[\w)\]}])(?<![0-9]) *\.(?=[ $]*(?:\n|$))", " "),
    (r", *base *=", ","),
    (r"\blambda_\b(?![{(\\])", "lambda"),
)


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W\d]\w*", text))


def _could_divide(found: re.Match[str]) -> bool:
    """Whether // and the rest of its line look like arithmetic, and not like a comment."""
    before = found.string[: found.start()].rpartition("\n")[2]
    after = re.split("[;#]|//", found[0][2:])[0]
    if not re.search(r"[\w)\]}]\s*$", before) or re.fullmatch(r"\s*\([0-9.]+\)\s*", after):
        return False
    is_unit = re.fullmatch(r"\s+(?:1/\w+|\w\^\(?-1\)?)\s*", after)
    if is_unit or after.strip() == before.rpartition(";")[2].partition("=")[0].strip():
        return False
    if not re.fullmatch(r"\s*-?[\w(.][\w\s()\[\].,+*/^-]*", after):
        return False
    known = {*_words(re.sub("(#|//).*", "", found.string)), *FUNCTIONS, *GREEK}
    prose = [word for word in _words(after) - known if len(Name(word).parts[0]) > 1]
    is_tight = not before[-1].isspace() and len(after.split()) == 1 and not after[0].isspace()
    return is_tight or not (prose or re.search(r"\w[ ,]+[^\W\d]\w", after))


def _without_comments(source: Source, is_matlab: bool) -> Source:
    def kept(found: re.Match[str]) -> Source | str:
        if found[0].startswith("//") and _could_divide(found):
            whole = source.group(found)
            return whole[:2] + whole[2:].sub("#.*", "")
        is_string = re.fullmatch(STRING, found[0])
        return source.group(found) if is_string else ""

    docstring = r"""("{3}|'{3})(?s:.*?)\1"""
    # In the middle of a statement, a % could be a percentage or a remainder.
    percent = "%.*" if is_matlab else r"(?:(?m:^)|(?<=;)|(?<=\\\\))[ \t]*%.*"
    return source.sub(rf"{docstring}|(?<![\w)\]])(?:{STRING})|#.*|//.*|{percent}", kept)


def _without_prompts(source: Source) -> Source:
    """As copied from a console, where R begins a continued line with +."""
    if not re.match(r"\s*>+ ", source.text):
        return source
    return source.sub(r"(?m)^[ \t]*(?:>+|\+|\.\.\.)(?: |$)", "")


def plain(typed: str, is_matlab: bool = False) -> Source:
    source = _without_comments(_without_prompts(Source.of(typed)), is_matlab)
    for pattern, new in _REWORDINGS:
        source = source.sub(pattern, new)
    return source
