"""Typed text as statements, each a pair of trees."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Final

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from coexist_core.custom.language import names
from coexist_core.custom.language.mistakes import (
    LONGEST_NAME,
    MOST_BRACKETS,
    MOST_CHARACTERS,
    MOST_DEPTH,
    NO_TIME,
    MistakeError,
    Span,
    question,
)
from coexist_core.custom.language.names import Name
from coexist_core.errors import quoted

FUNCTIONS: Final = {
    **{name: name for name in ("exp", "log", "log10", "sqrt", "abs", "tanh", "min", "max", "pow")},
    "ln": "log",
    "pmin": "min",
    "pmax": "max",
    "minimum": "min",
    "maximum": "max",
    "power": "pow",
}
_LIBRARY = re.compile(r"^(np|numpy|math)\.")
_CODE = ("def", "return", "function", "with", "list", "import", "library", "for", "if", "ifelse")

_GRAMMAR = rf"""
statement: sum EQUALS sum
?sum: product | sum SIGN product -> operation
?product: signed | product TIMES signed -> operation | product power -> beside
?signed: power | SIGN signed -> sign
?power: atom | atom POWER signed -> operation | atom RAISED -> raised
?atom: NUMBER -> number | NAME -> name | group | FUNCTION group -> call
     | FRACTION group group -> fraction | ROOT atom -> root
group: OPEN sum (COMMA sum)* CLOSE

%declare FUNCTION
FRACTION.3: /\\[dt]?frac/
TIMES.3: /\*(?!\*)|\/|\\cdot|\\times/
SPACE.4: /[ \t]+|(#|\/\/)[^\n]*|\\(left|right)(?![a-z])|\\[,! ]|\\\n|[$&]/
END.3: /[\n;]|\\\\/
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
_PLAIN = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014₋", "-")
    | dict.fromkeys("·×\u22c5\u2217\u2219•", "*")
    | dict.fromkeys("÷\u2215\u2044", "/")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u2061\u2062", " ")
    | dict.fromkeys("′’\u02b9`\u00b4", "'")
)


@dataclass(frozen=True)
class Tree:
    kind: str
    """number, name, group, call, fraction, negative, or one of + - * / ^ and beside."""
    span: Span
    parts: tuple["Tree", ...] = ()
    text: str = ""
    """A number as typed, or a function's name."""
    name: Name = Name("")  # noqa: RUF009
    depth: int = 0

    def walk(self) -> Iterator["Tree"]:
        waiting = [self]
        while waiting:
            yield (tree := waiting.pop())
            waiting += reversed(tree.parts)

    @property
    def bare(self) -> "Tree":
        """Without the brackets around it."""
        return self.parts[0].bare if self.kind == "group" and len(self.parts) == 1 else self


def _span(first: Tree | Token, last: Tree | Token | None = None) -> Span:
    last = first if last is None else last
    start = first.span[0] if isinstance(first, Tree) else first.start_pos
    return start or 0, (last.span[1] if isinstance(last, Tree) else last.end_pos) or 0


def _tree(kind: str, span: Span, *parts: Tree, **rest: Any) -> Tree:
    depth = 1 + max(part.depth for part in parts)
    if depth > MOST_DEPTH:
        raise MistakeError(span, f"This has over {MOST_DEPTH} operations in a row. Shorten it.")
    return Tree(kind, span, parts, depth=depth, **rest)


@v_args(inline=True)
class _Build(Transformer[Token, Any]):
    def statement(self, left: Tree, _: Token, right: Tree) -> tuple[Tree, Tree]:
        return left, right

    def operation(self, left: Tree, sign: Token, right: Tree) -> Tree:
        kind = "^" if sign.type == "POWER" else "*" if sign[0] == "\\" else str(sign)
        return _tree(kind, _span(left, right), left, right)

    def beside(self, left: Tree, right: Tree) -> Tree:
        return _tree("beside", _span(left, right), left, right)

    def sign(self, sign: Token, tree: Tree) -> Tree:
        return tree if sign == "+" else _tree("negative", _span(sign, tree), tree)

    def raised(self, base: Tree, power: Token) -> Tree:
        digits = unicodedata.normalize("NFKC", power).translate(_PLAIN)
        return _tree("^", _span(base, power), base, Tree("number", _span(power), text=digits))

    def number(self, token: Token) -> Tree:
        if re.fullmatch(r".*E[12]", token):
            raise question(_span(token), f"{token[:-2]}*{token[-2:]}", token.lower())
        return Tree("number", _span(token), text=str(token))

    def name(self, token: Token) -> Tree:
        return Tree("name", _span(token), name=Name.of(token))

    def call(self, token: Token, group: Tree) -> Tree:
        name, span = Name.of(_LIBRARY.sub("", token)), _span(token, group)
        return _tree("call", span, *group.parts, text=FUNCTIONS.get(name.spelling, ""), name=name)

    def fraction(self, token: Token, above: Tree, below: Tree) -> Tree:
        return _tree("fraction", _span(token, below), above, below)

    def root(self, token: Token, tree: Tree) -> Tree:
        return _tree("call", _span(token, tree), tree, text="sqrt")

    def group(self, *items: Any) -> Tree:
        return _tree("group", _span(items[0], items[-1]), *items[1::2])


_LEXER = Lark(_GRAMMAR, parser=None, lexer="basic", start="statement")
_PARSER = Lark(_GRAMMAR, parser="lalr", lexer="basic", start="statement", transformer=_Build())


def _plain(text: str) -> str:
    """With one form of each sign and letter, and every character still in its place."""

    def one(letter: str) -> str:
        usual = unicodedata.normalize("NFKC", letter)
        return letter if len(usual) != 1 or letter in "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ₜ" else usual

    return text if text.isascii() else "".join(map(one, text)).translate(_PLAIN)


def _stranger(text: str, at: int, last: Token | None) -> MistakeError:
    letter = text[at]
    if letter == "'" and last is not None and last.type == "NAME":
        name = Name.of(last).spelling
        return question((last.start_pos or 0, at + 1), f"d{name}/dt", f"{name}(t+1)")
    advice = {
        "|\u2223": "For an absolute value, write abs(…).",
        "<>≤≥?": "There are no conditions, but min(…) and max(…) can stand in for most.",
        "%": "Write a share as a decimal, such as 0.05, and start a comment with #.",
        "∑": "Write out each term of the sum.",
        "\u0307": "Write a rate of change as dN/dt.",
    }
    hint = next((hint for signs, hint in advice.items() if letter in signs), "Take it out.")
    shown = quoted(letter) if letter.isprintable() else f"The character U+{ord(letter):04X}"
    return MistakeError((at, at + 1), f"{shown} has no meaning in an equation. {hint}")


def _tokens(text: str) -> list[Token]:
    tokens: list[Token] = []
    try:
        for token in _LEXER.lex(text):
            if token.type == "NAME" and token in _CODE:
                advice = "is code around the equations. Keep only the lines of the equations."
                raise MistakeError(_span(token), f"{quoted(token)} {advice}")
            if len(token) > LONGEST_NAME:
                advice = f"A name or a number may have {LONGEST_NAME} characters."
                raise MistakeError(_span(token), advice)
            tokens.append(token)
    except UnexpectedCharacters as error:
        raise _stranger(text, error.pos_in_stream or 0, tokens[-1] if tokens else None) from None
    return tokens


def _lines(tokens: list[Token]) -> Iterator[list[Token]]:
    """Each statement's tokens. A line goes on inside brackets, and either side of a sign."""
    line: list[Token] = []
    opened: list[Token] = []
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        signs = line[-1].type if line else "", following.type if following else ""
        if token == "\n" and line and (opened or {"SIGN", "TIMES", "POWER"} & set(signs)):
            continue
        if opened and token.type in ("END", "EQUALS"):
            break
        if token.type == "COMMA" and not opened and signs == ("NUMBER", "NUMBER"):
            advice = "Write numbers with a decimal point and no commas, as in 0.5 or 1000."
            raise MistakeError(_span(line[-1], following), advice)
        if token.type in ("END", "COMMA") and not opened:
            yield line
            line = []
            continue
        line.append(token)
        if token.type == "OPEN":
            opened.append(token)
            if len(opened) > MOST_BRACKETS:
                raise MistakeError(_span(token), f"Brackets may be {MOST_BRACKETS} deep.")
        elif token.type == "CLOSE" and (not opened or opened.pop() + token not in "()[]{}"):
            advice = f"This {token} closes no bracket of its kind. Take it out, or open one."
            raise MistakeError(_span(token), advice)
    if opened:
        closing = dict(zip("([{", ")]}", strict=True))[opened[-1]]
        raise MistakeError(_span(opened[-1]), f"This {opened[-1]} is never closed. Add {closing}.")
    yield line


def _unexpected(line: list[Token], at: int) -> MistakeError:
    token, before = line[min(at, len(line) - 1)], line[max(at - 1, 0)]
    equals = [each for each in line if each.type == "EQUALS"]
    if not equals:
        advice = "This needs an = sign, as in dN/dt = r*N or K = 100. Start a comment with #."
        return MistakeError(_span(line[0], line[-1]), advice)
    if at and before.type == "FUNCTION":
        return MistakeError(_span(before), f"{before} needs brackets, as in {before}(N).")
    if at < len(line) and any(token is each for each in equals[1:]):
        advice = "This is a second = sign. Finish the statement before it, and start a new line."
        return MistakeError(_span(token), advice)
    side = "after" if at == len(line) else "before"
    return MistakeError(_span(token), f"A number or a name is missing {side} this {token}.")


def _statement(line: list[Token], functions: set[str]) -> tuple[Tree, Tree]:
    parser = _PARSER.parse_interactive()
    for token in line:
        if token.type == "NAME":
            name = Name.of(_LIBRARY.sub("", token))
            if name.spelling in FUNCTIONS or name.key in functions:
                if name.time:
                    raise MistakeError(_span(token), NO_TIME)
                token.type = "FUNCTION"
    for at, token in enumerate(line):
        try:
            parser.feed_token(token)
        except UnexpectedToken:
            raise _unexpected(line, at) from None
    try:
        statement: tuple[Tree, Tree] = parser.feed_eof(line[-1])  # type: ignore[no-untyped-call]
    except UnexpectedToken:
        raise _unexpected(line, len(line)) from None
    return statement


def statements(text: str) -> list[tuple[Tree, Tree]]:
    """What stands left and right of each = sign. Raises `MistakeError`."""
    if len(text) > MOST_CHARACTERS:
        advice = f"The text may have {MOST_CHARACTERS:,} characters, and this has {len(text):,}."
        raise MistakeError((MOST_CHARACTERS, len(text)), advice)
    lines = [line for line in _lines(_tokens(_plain(text))) if line]
    heading = re.compile("NAME OPEN NAME( COMMA NAME)* CLOSE EQUALS")
    own = {Name.of(line[0]).key for line in lines if heading.match(" ".join(t.type for t in line))}
    return [_statement(line, own) for line in lines]
