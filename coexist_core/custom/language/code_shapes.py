"""The shapes of R and Python: lines, calls, vectors and functions. Nothing is run."""

import re
from dataclasses import dataclass
from typing import Final

from coexist_core.custom.language.mistakes import Brackets, MistakeError
from coexist_core.custom.language.notation import STRING
from coexist_core.custom.language.source import Source

WORD: Final = r"[^\W\d][\w.]*"
_VECTORS = ("c", "list", "dict", "tuple", "array", "np.array", "numpy.array", "np.asarray")
_WRAPPERS = ("return", "as.vector", "as.numeric", "as.list", "unlist", "unname")


def words(source: Source) -> set[str]:
    return set(re.findall(rf"(?<![\w.$]){WORD}", re.sub(STRING, "", source.text)))


def split(source: Source, separator: str) -> list[Source]:
    """Cut wherever `separator` matches outside all brackets and quotes."""
    brackets, pieces, start = Brackets(), [], 0
    for found in re.finditer(rf"({separator})|{STRING}|[][(){{}}]", source.text):
        brackets.meet(found[0], source.group(found).span)
        if found[1] and not brackets.opened:
            pieces.append(source[start : found.start()].strip())
            start = found.end()
    brackets.finish()
    return [piece for piece in (*pieces, source[start:].strip()) if piece]


def lines(source: Source) -> list[Source]:
    """A line goes on across a sign, and from a function's heading to its body."""
    joined = source.sub(r"(?<=[-+*/^=,%>])\s*\n|\n(?=\s*[-+*/^{])", " ")
    return split(joined.sub(r"(?<=import \*) ", "\n"), r"[\n;]")


def inside(source: Source, opening: str) -> Source | None:
    """What the brackets hold, if this is a match of `opening` and all up to its closing bracket."""
    found = source.match(rf"({opening})(.*)[])}}]")
    if not found:
        return None
    try:
        split(found[1], ",")
    except MistakeError:
        return None  # As in (a) * (b), the first bracket closes early.
    return found[1]


@dataclass(frozen=True)
class Item:
    """An assignment, an argument, or an element of a vector. Its name may be empty."""

    name: Source
    value: Source

    @classmethod
    def of(cls, source: Source) -> "Item":
        first, *rest = split(source, r"<-|←|:=|(?<![=<>!])=(?!=)") or [source]
        if not rest:
            return cls(Source(), source)
        value = source[len(first.text) :].match(r"\s*(?:<-|←|:?=)(.*)")
        return cls(first, value[0]) if value else cls(Source(), source)

    @property
    def whole(self) -> Source:
        return self.name + " = " + self.value if self.name else self.value


def all_words(assignments: list[Item]) -> set[str]:
    return {word for each in assignments for word in words(each.value)}


def items(source: Source) -> list[Item]:
    keyed = source.sub(rf"""["']({WORD})["']\s*[:=]""", r"\1 =")
    return [Item.of(piece) for piece in split(keyed, ",")]


def call(source: Source) -> tuple[str, list[Item]]:
    """A function's name and its arguments; or no name, if this is not one call."""
    held = inside(source, rf"{WORD}\s*\(")
    return ("", []) if held is None else (source.text.partition("(")[0].strip(), items(held))


def unwrapped(source: Source) -> Source:
    """Without a return, and without calls that only change the type."""
    name, arguments = call(source)
    if name in _WRAPPERS and len(arguments) == 1:
        return unwrapped(arguments[0].value)
    return next(iter(source.match(r"return\b(.+)")), source)


def vector(source: Source) -> list[Item]:
    """The elements of c(a, b), [a, b] and the like; none if this is not a vector."""
    source = unwrapped(source)
    if len(split(source, ",")) > 1 or source.text.endswith(","):
        return items(source)
    name, arguments = call(source)
    if name in _VECTORS and arguments:
        is_nested = "array" in name or (len(arguments) == 1 and not arguments[0].name)
        return (vector(arguments[0].value) if is_nested else []) or arguments
    if (held := inside(source, r"[\[{]")) is not None:
        return items(held)
    held = inside(source, r"\(")
    return vector(held) if held else []


@dataclass(frozen=True)
class Function:
    arguments: list[Item]
    body: list[Source]

    @property
    def names(self) -> list[str]:
        """Of the arguments, without their types."""
        return [(a.name or a.value).text.partition(":")[0].strip() for a in self.arguments]


def block(source: Source) -> list[Source]:
    """The lines of a body, out of its braces and of any with(as.list(…), …) around them."""
    held = inside(source, r"\{")
    if held is not None:
        return [each for line in lines(held) for each in block(line)]
    held = inside(unwrapped(source), r"with\s*\(")
    pieces = split(held, ",") if held else []
    if len(pieces) == 2 and re.fullmatch(r"[\w\s.,()]*", pieces[0].text):
        return block(pieces[1])
    return [source]


def function(source: Source) -> Function | None:
    found = source.match(r"function\s*\(([^()]*)\)(.*)") or source.match(r"lambda\s([^:]*):(.*)")
    return Function(items(found[0]), block(found[1])) if found else None


def with_braces(source: Source) -> Source:
    """Python's def, as R would write it."""

    def braced(found: re.Match[str]) -> Source:
        name, arguments, body = (source.group(found, number) for number in (2, 3, 4))
        if not body.strip():
            raise MistakeError(name.span, f"Indent the lines that belong to {name.text}.")
        return name + " = function(" + arguments + ") {" + body + "}"

    heading = rf"(?m)^([ \t]*)def +({WORD}) *\(([^()]*)\)[^:\n]*:"
    return source.sub(rf"{heading}(.*(?:\n(?:\1[ \t]+.*|[ \t]*$))*)", braced)
