"""MATLAB's functions, vectors and indices, reworded as R would write them."""

import re

from coexist_core.custom.language.code_shapes import WORD
from coexist_core.custom.language.source import Source

_HEADING = rf"(?m)^[ \t]*function +\[? *({WORD}) *\]? *= *({WORD}) *\(([^()\n]*)\).*"
_BODY = r"((?:\n(?![ \t]*(?:function\b|end[ \t;]*$)).*)*)(?:\n[ \t]*end[ \t;]*$)?"
_ANONYMOUS = r"@ *\(([^()\n]*)\)"
_SETTING_UP = (
    r"(?m)(?:^|(?<=;))[ \t]*(?:global|clear|clc|clf|close|hold|grid|figure)\b[\w ]*(?=;|$)"
)


def is_matlab(source: Source) -> bool:
    return bool(re.search(rf"{_HEADING}|{_ANONYMOUS}|\bode[0-9]{{2,3}}s?\(", source.text))


def _with_commas(held: Source) -> Source:
    """In square brackets, a semicolon, a line end or a space parts two elements."""
    held = held.strip().sub(r"[ \t]*[;\n][\s;]*", ",")
    is_plain = re.fullmatch(r"[-\w.\s,]*", held.text) and not re.search(r"-\s", held.text)
    return held.sub(r"(?<!,)[ \t]+", ",") if is_plain else held


def _with_indices(source: Source) -> Source:
    """y(1) as y[1] and p.r as p$r, where y and p are arguments or results."""
    headings = [*re.findall(_HEADING, source.text), *re.findall(f"()(){_ANONYMOUS}", source.text)]
    names = {name.strip() for result, _, given in headings for name in (result, *given.split(","))}

    def indexed(found: re.Match[str]) -> Source | str:
        if found[1] not in names:
            return source.group(found)
        return f"{found[1]}[{found[2]}]" if found[2] else f"{found[1]}$"

    return source.sub(r"(?<![\w.])(\w+)(?:\(([0-9]+)(?:, *[1:])?\)|\.(?=[^\W\d]))", indexed)


def as_r(source: Source) -> Source:
    vectors = source.sub(_SETTING_UP, "")
    vectors = _with_indices(
        vectors.sub(
            r"(\[)([^][]*)(\])'?",
            lambda found: (
                vectors.group(found, 1)
                + _with_commas(vectors.group(found, 2))
                + vectors.group(found, 3)
            ),
        )
    )

    def braced(found: re.Match[str]) -> Source:
        result, name, arguments, body = (vectors.group(found, number) for number in (1, 2, 3, 4))
        return name + " = function(" + arguments + ") {" + body + ";" + result + "}"

    functions = vectors.sub(_HEADING + _BODY, braced)
    # A solver passes the parameters through a wrapper: ode45(@(t, y) model(t, y, a, b), …).
    wrapper = rf"(?<=\()@ *\( *(\w+), *(\w+) *\) *({WORD})\( *\1, *\2 *(?:,([^()]*))?\)"
    unwrapped = functions.sub(wrapper, lambda m: f"{m[3]}, parms = [{m[4]}]" if m[4] else m[3])
    return unwrapped.sub(r"@ *(?=\()", "function").sub("@", "")
