"""Typed text as statements, each a pair of trees."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedToken, v_args

from coexist_core.custom.language import tokens
from coexist_core.custom.language.functions import FUNCTIONS, RESERVED
from coexist_core.custom.language.mistakes import MOST_DEPTH, MistakeError, Span, question
from coexist_core.custom.language.names import LIBRARY, Name
from coexist_core.custom.language.source import Source

_GRAMMAR = f"""
statement: sum EQUALS either
?either: both | either EITHER both -> operation
?both: test | both BOTH test -> operation
?test: sum | sum COMPARE sum -> operation
?sum: product | sum SIGN product -> operation
?product: signed | product TIMES signed -> operation | product power -> beside
?signed: power | SIGN signed -> sign
?power: atom | atom POWER signed -> operation | atom RAISED -> raised
?atom: NUMBER -> number | NAME -> name | group | FUNCTION group -> call
     | OWN_FUNCTION group -> call | FRACTION group group -> fraction | ROOT atom -> root
group: OPEN either (COMMA either)* CLOSE

%declare FUNCTION OWN_FUNCTION
{tokens.TERMINALS}
"""


@dataclass(frozen=True)
class Tree:
    kind: str
    """number, name, group, call, fraction, negative, beside, or a sign such as + // %% or <=.

    Or equation: what the equation of the variable `name` gives, its rate or its next value.
    """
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

    @property
    def last(self) -> "Tree":
        """The last factor of a product."""
        return self.parts[-1].last if self.kind in ("*", "beside", "negative") else self

    @property
    def keys(self) -> set[str]:
        """Of all the names in it."""
        return {tree.name.key for tree in self.walk()} - {""}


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
        kind = {"POWER": "^", "BOTH": "and", "EITHER": "or"}.get(sign.type, str(sign))
        return _tree(kind, _span(left, right), left, right)

    def beside(self, left: Tree, right: Tree) -> Tree:
        return _tree("beside", _span(left, right), left, right)

    def sign(self, sign: Token, tree: Tree) -> Tree:
        return tree if sign == "+" else _tree("negative", _span(sign, tree), tree)

    def raised(self, base: Tree, power: Token) -> Tree:
        digits = unicodedata.normalize("NFKC", power).replace("\u2212", "-")
        return _tree("^", _span(base, power), base, Tree("number", _span(power), text=digits))

    def number(self, token: Token) -> Tree:
        if re.fullmatch(r".*E[12]", token):
            raise question(_span(token), f"{token[:-2]}*{token[-2:]}", token.lower())
        return Tree("number", _span(token), text=str(token))

    def name(self, token: Token) -> Tree:
        return Tree("name", _span(token), name=Name.of(token))

    def call(self, token: Token, group: Tree) -> Tree:
        name = Name.of(LIBRARY.sub("", token))
        text = FUNCTIONS[name.key] if token.type == "FUNCTION" else ""
        if text == "pow" and len(group.parts) == 2 and group.parts[0].name.key == "e":
            base, power = group.parts
            return _tree("^", _span(token, group), base, _tree("group", power.span, power))
        return _tree("call", _span(token, group), *group.parts, text=text, name=name)

    def fraction(self, token: Token, above: Tree, below: Tree) -> Tree:
        return _tree("fraction", _span(token, below), above, below)

    def root(self, token: Token, tree: Tree) -> Tree:
        return _tree("call", _span(token, tree), tree, text="sqrt")

    def group(self, *items: Any) -> Tree:
        return _tree("group", _span(items[0], items[-1]), *items[1::2])


_PARSER = Lark(_GRAMMAR, parser="lalr", lexer="basic", start="statement", transformer=_Build())


def _unexpected(line: list[Token], at: int) -> MistakeError:
    token, before = line[min(at, len(line) - 1)], line[max(at - 1, 0)]
    equals = [each for each in line if each.type == "EQUALS"]
    if not equals:
        advice = "This needs an = sign, as in dN/dt = r*N or K = 100. Start a comment with #."
        return MistakeError(_span(line[0], line[-1]), advice)
    if at and before.type.endswith("FUNCTION"):
        if at < len(line) and token.type in ("NAME", "NUMBER"):
            advice = f"{before} needs brackets around all that it applies to: {before}({token})?"
            return MistakeError(_span(before, token), advice, [f"{before}({token})"])
        return MistakeError(_span(before), f"{before} needs brackets, as in {before}(N).")
    if at < len(line) and any(token is each for each in equals[1:]):
        advice = "This is a second = sign. Finish the statement before it, and start a new line."
        return MistakeError(_span(token), advice)
    if at and token.type == "EQUALS" and before.type in ("SIGN", "TIMES"):
        advice = f"{before}= changes a name, which can be set only once. Write it as one formula."
        return MistakeError(_span(before, token), advice)
    if (
        token.type == "COMPARE"
        and 0 < at < len(line)
        and before.type in ("NAME", "NUMBER", "CLOSE")
    ):
        advice = "Compare two things at a time, right of the = sign, as in (t > 5) & (t < 8)."
        return MistakeError(_span(token), advice)
    side = "after" if at == len(line) else "before"
    return MistakeError(_span(token), f"A number or a name is missing {side} this {token}.")


def _mark_functions(line: list[Token], own: set[str], defined: set[str]) -> None:
    """`own` are the text's own functions, and `defined` all that may be names of its own."""
    for token, following in zip(line, [*(each.type for each in line[1:]), ""], strict=True):
        if token.type != "NAME":
            continue
        name, bare = Name.of(token), Name.of(LIBRARY.sub("", token))
        is_applied = following in ("OPEN", "NAME", "NUMBER", "POWER", "RAISED") or bare.time
        if bare.spelling in RESERVED or (name.key not in own and bare != name):
            token.type = "FUNCTION" if bare.key in FUNCTIONS else "NAME"
        elif name.key in own:
            token.type = "OWN_FUNCTION"
        elif name.key in FUNCTIONS and name.key not in defined and is_applied:
            token.type = "FUNCTION"


def _with_time_apart(token: Token) -> list[Token]:
    """sin(t - 1) is read as one token, as N(t - 1) is."""
    found = re.fullmatch(r"(.+?) ?(\() *(t)\s*([+-]?)\s*([0-9]*) *(\))", token)
    if not token.type.endswith("FUNCTION") or not Name.of(token).time:
        return [token]
    if not found:
        raise MistakeError(_span(token), "A function needs round brackets, as in sin(t).")
    kinds = token.type, "OPEN", "NAME", "SIGN", "NUMBER", "CLOSE"
    parts = zip(kinds, found.groups(), strict=True)
    return [Token.new_borrow_pos(kind, text, token) for kind, text in parts if text]


def _statement(line: list[Token]) -> tuple[Tree, Tree]:
    parser = _PARSER.parse_interactive()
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


def statements(source: Source) -> list[tuple[Tree, Tree]]:
    """What stands left and right of each = sign. Raises `MistakeError`."""
    lines = tokens.lines(source)
    heading = re.compile("NAME OPEN NAME( COMMA NAME)* CLOSE EQUALS")
    own = {Name.of(line[0]).key for line in lines if heading.match(" ".join(t.type for t in line))}
    heads = [Name.of(line[0]).key for line in lines]
    defined = {*heads, *(head.removeprefix("d") for head in heads)}
    for line in lines:
        _mark_functions(line, own, defined)
    return [
        _statement([part for each in line for part in _with_time_apart(each)]) for line in lines
    ]
