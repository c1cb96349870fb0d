"""Plain text as names, numbers and signs, a line of them for each statement."""

import re
from collections.abc import Iterator
from typing import Final

from lark import Lark, Token, UnexpectedCharacters

from coexist_core.custom.language import names
from coexist_core.custom.language.functions import FUNCTIONS
from coexist_core.custom.language.mistakes import (
    CONDITIONS,
    LONGEST_NAME,
    Brackets,
    MistakeError,
    Span,
    question,
)
from coexist_core.custom.language.names import GREEK, Name
from coexist_core.custom.language.source import Source
from coexist_core.errors import quoted

TERMINALS: Final = rf"""
FRACTION.3: /\\[cdt]?frac/
TIMES.3: /\*(?!\*)|\/\/?|%%/
COMPARE.3: /[<>=!]=|<(?!-)|>/
BOTH.3: "\u2227"
EITHER.3: "\u2228"
SPACE.4: /[ \t]+|[$&]/
END.3: /[\n;]/
EQUALS.2: "=" | "<-" | ":=" | "←"
NUMBER: /([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?/
NAME: /{names.PATTERN}/
POWER: "^" | "**"
RAISED: /⁻?[⁰¹²³⁴-⁹]+/
SIGN: "+" | "-"
OPEN: "(" | "[" | "{{"
CLOSE: ")" | "]" | "}}"
COMMA: ","
ROOT: "√"
%ignore SPACE
"""
_KINDS = re.findall(r"^([A-Z]+)\b", TERMINALS, re.MULTILINE)
_LEXER = Lark(f"start: {' '.join(_KINDS)}\n{TERMINALS}", parser=None, lexer="basic")

_CODE = ("def", "return", "function", "with", "list", "import", "library", "for")
_SUM = "Write out each term of the sum."
_RATE = "Write a rate of change as dN/dt."
_HINTS = {
    "|\u2223": "For an absolute value, write abs(…).",
    "?": CONDITIONS,
    "%": "Write a share as a decimal, such as 0.05, and start a comment with #. "
    "A remainder is mod(a, b).",
    "∑": _SUM,
    "\u0307∂": _RATE,
}
_COMMAND_HINTS = {
    "sum|prod|[cl]?dots": _SUM,
    "partial|d?dot|[op]?dv": _RATE,
    "over": r"Write a fraction as \frac{a}{b}.",
    "sqrt": "Write a root as a power, as in N^(1/4).",
}


def _span(token: Token) -> Span:
    return token.start_pos or 0, token.end_pos or 0


def _ask_about_prime(rest: Source, before: list[Token]) -> MistakeError:
    """An earlier equation shows which kind of time is meant."""
    name, mark = Name.of(before[-1]).spelling, rest.match(r"('(?:\(t\)|\[t\])?).*")[0]
    readings = [f"d{name}/dt", f"{name}(t+1)"]
    if "dt" in before:
        readings.pop()
    elif any(token.type == "NAME" and Name.of(token).time == "t+1" for token in before):
        readings.pop(0)
    return question((_span(before[-1])[0], mark.span[1]), *readings)


def _stranger(rest: Source, before: list[Token]) -> MistakeError:
    """`rest` begins with a character that is part of no token."""
    letter, sign = rest[:1], rest.text[0]
    if sign == "'" and before and before[-1].type == "NAME":
        return _ask_about_prime(rest, before)
    if re.match(r"% *[^\W\d]{2}", rest.text):
        advice = "Does % start a comment? Then write #. Write a share as a decimal, such as 0.05."
        return MistakeError(letter.span, advice, ["#"])
    hint = next((hint for signs, hint in _HINTS.items() if sign in signs), "Take it out.")
    shown = quoted(sign) if sign.isprintable() else f"The character U+{ord(sign):04X}"
    return MistakeError(letter.span, f"{shown} has no meaning in an equation. {hint}")


def _check_command(rest: Source) -> None:
    """`rest` begins with a LaTeX command. Only a letter or a function can be read as a name."""
    command, word, braces = rest.match(r"(\\([^\W\d_]+)(?: *\{([^{}]*)\})?).*")
    is_root = rest.text.startswith(r"\sqrt[")
    if word.text in (*GREEK, *FUNCTIONS, "ell") and not is_root:
        return
    advice = f"{quoted(command.text)} is LaTeX that cannot be read."
    for pattern, hint in _COMMAND_HINTS.items():
        if re.fullmatch(pattern, word.text):
            raise MistakeError(command.span, f"{advice} {hint}")
    if word.text.startswith(("text", "mbox")):
        raise MistakeError(command.span, f"{advice} Is it only a remark? Then take it out.", [""])
    if braces.text.isalnum():
        name = f"{braces.text}_{word.text}"
        raise MistakeError(command.span, f"{advice} Is it a name of its own, {name}?", [name])
    letter = next((each for each in GREEK if word.text.startswith(each)), "")
    if letter:
        apart = f"\\{letter} {command.text[len(letter) + 1 :]}"
        raise question(command.span, apart)
    raise MistakeError(command.span, f"{advice} Write it in plain signs and names.")


def _tokens(source: Source) -> list[Token]:
    """With their places in the typed text."""
    found: list[Token] = []
    try:
        for token in _LEXER.lex(source.text):
            start, end = source[slice(*_span(token))].span
            if token.type == "NAME" and token[0] == "\\":
                _check_command(source[token.start_pos :])
            if token == "if":
                raise MistakeError((start, end), f"{quoted(token)} cannot be used. {CONDITIONS}")
            if token in _CODE:
                advice = "is code around the equations. Keep only the lines of the equations."
                raise MistakeError((start, end), f"{quoted(token)} {advice}")
            if len(token) > LONGEST_NAME:
                advice = f"A name or a number may have {LONGEST_NAME} characters."
                raise MistakeError((start, end), advice)
            found.append(Token(token.type, str(token), start_pos=start, end_pos=end))
    except UnexpectedCharacters as error:
        raise _stranger(source[error.pos_in_stream :], found) from None
    return found


def _lines(tokens: list[Token]) -> Iterator[list[Token]]:
    line: list[Token] = []
    brackets = Brackets()
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        signs = line[-1].type if line else "", following.type if following else ""
        goes_on = signs[0] == "EQUALS" or {"SIGN", "TIMES", "POWER", "BOTH", "EITHER"} & set(signs)
        if token == "\n" and line and (brackets.opened or goes_on):
            continue
        if brackets.opened and token == "=" and line[-2:-1] == [","]:
            advice = f"Write the arguments in their order, without “{line[-1]} =”."
            raise MistakeError((_span(line[-1])[0], _span(token)[1]), advice)
        if brackets.opened and token.type in ("END", "EQUALS"):
            break
        if token.type == "COMMA" and not brackets.opened and signs == ("NUMBER", "NUMBER"):
            advice = "Write numbers with a decimal point and no commas, as in 0.5 or 1000."
            raise MistakeError((_span(line[-1])[0], _span(following or token)[1]), advice)
        if token.type in ("END", "COMMA") and not brackets.opened:
            yield line
            line = []
            continue
        line.append(token)
        brackets.meet(str(token), _span(token))
    brackets.finish()
    yield line


def lines(source: Source) -> list[list[Token]]:
    """Each statement's tokens. A line goes on inside brackets, and either side of a sign."""
    return [line for line in _lines(_tokens(source)) if line]
