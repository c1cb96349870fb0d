"""A typed model as it was understood: its variables, its parameters, and its formulas."""

import math
from dataclasses import dataclass
from functools import lru_cache, reduce
from typing import NoReturn

from coexist_core.custom.language import mistakes
from coexist_core.custom.language.mistakes import MistakeError, Span, question
from coexist_core.custom.language.names import Name, as_product
from coexist_core.custom.language.statements import ENVIRONMENT, Sorted, Statement, sort
from coexist_core.custom.language.syntax import Tree
from coexist_core.custom.machine.programs import Formulas, Rows
from coexist_core.custom.machine.tape import Op, Tape
from coexist_core.errors import quoted
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.display import MAX_DENSITY
from coexist_core.schema.fields import SMALLEST

LARGEST = 1e100
_SIGNS = {"+": Op.ADD, "-": Op.SUB, "*": Op.MUL, "beside": Op.MUL, "/": Op.DIV, "^": Op.POW}
_SIGNS["fraction"] = Op.DIV
_CALLS = {op.name.lower(): op for op in (Op.EXP, Op.LOG, Op.SQRT, Op.ABS, Op.TANH)}
_OFFERED = "exp, log, log10, sqrt, abs, tanh, min and max"
_NOT_OFFERED = ("sin", "cos", "tan", "atan", "log2", "floor", "round", "sum", "sign", "rnorm")
_MOST_VISITS = 20 * mistakes.MOST_OPERATIONS


@dataclass(frozen=True)
class Constant:
    """A parameter."""

    name: Name
    value: float = 1
    ends: tuple[float, float] | None = None
    given: bool = False

    @property
    def field(self) -> str:
        return f"p_{self.name.spelling}"


@dataclass(frozen=True, eq=False)
class System:
    text: str
    statements: Sorted
    variables: tuple[Name, ...]
    starts: tuple[float | None, ...]
    constants: tuple[Constant, ...]
    formulas: Formulas
    spans: dict[int, Span]
    """Where the text has each node of the formulas."""
    euler: bool
    """Whether e is the base of natural logarithms."""

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(constant.field for constant in self.constants)

    def fault_at(self, state: Floats, row: Floats, noise: tuple[float, float] = (0, 0)) -> str:
        """What cannot be worked out at this state and these parameters; empty if all can."""
        found = self.formulas.first_fault(state, row, noise)
        if found is None:
            return ""
        place = ", ".join(
            f"{v.symbol} = {x:.3g}" for v, x in zip(self.variables, state, strict=True)
        )
        return f"{quoted(self.text[slice(*self.spans[found[0]])])} {found[1]} at {place}."


class _Reader:
    """Writes trees to a tape, and asks wherever they could be read in two ways."""

    def __init__(self, text: str, found: Sorted) -> None:
        self.text, self.found, self.tape = text, found, Tape()
        self.rows = Rows(len(found.equations))
        self.spans: dict[int, Span] = {}
        self.constants = {key: self._constant(each) for key, each in found.values.items()}
        trees = [
            t
            for kind in (found.equations, found.quantities)
            for s in kind.values()
            for t in s.right.walk()
        ]
        self.words = {tree.name.key for tree in trees if tree.kind == "name"}
        powers = [t for t in trees if t.kind == "^" and t.parts[0].name.key == "e"]
        self.euler = bool(powers) and not any("e" in kind for kind in self._kinds)
        if self.euler and sum(tree.name.key == "e" for tree in trees) > len(powers):
            advice = "e is also a parameter here. Write exp(…), or give e a value, as in e = 0.5."
            raise MistakeError(powers[0].span, advice)

    euler, visits = False, 0

    @property
    def _kinds(self) -> tuple[dict[str, Statement], ...]:
        return self.found.equations, self.found.values, self.found.quantities

    def _typed(self, tree: Tree) -> str:
        return self.text[slice(*tree.span)]

    def number(self, tree: Tree, low: float = -LARGEST, high: float = LARGEST) -> float:
        value = self.tape.value(self.read(tree, {}, ()))
        if value is None or not low <= value <= high or 0 < abs(value) < SMALLEST:
            advice = f"This must be a number from {low:g} to {high:g}, and 0 or at least 1e-100."
            raise MistakeError(tree.span, advice)
        return value + 0.0

    def _constant(self, statement: Statement) -> Constant:
        value, ends = self.number(statement.right), None
        if statement.ends:
            if any(tree.kind == "name" for tree in statement.ends.walk()):
                raise MistakeError(statement.ends.span, "A range takes numbers, as in [10, 500].")
            low, high = map(self.number, statement.ends.parts)
            if high - low <= 1e-6 * max(abs(low), abs(high)):
                advice = "A range goes from its low end to a higher one, as in [10, 500]."
                raise MistakeError(statement.ends.span, advice)
            ends = low, high
        return Constant(Name(statement.name.spelling), value, ends, given=True)

    def _new_constant(self, tree: Tree) -> None:
        name = tree.name
        known = {*self.words, *self.constants} - {name.key}
        if factors := as_product(name.spelling, [*self.found.equations, *ENVIRONMENT], known):
            product = "*".join(factors)
            advice = (
                f"Is {name.spelling} the product {product}, or one name? Write {product}, or give "
                f"it a value on a line of its own, as in {name.spelling} = 1."
            )
            raise MistakeError(
                tree.span, advice, [product + self._typed(tree)[len(name.spelling) :]]
            )
        if name.time:
            advice = f"{name.spelling} changes with time, but has no equation. Add one."
            raise MistakeError(tree.span, advice)
        if name.spelling in _NOT_OFFERED or name.spelling.startswith(("np.", "math.")):
            raise MistakeError(tree.span, f"There is no {name.spelling}, only {_OFFERED}.")
        self.constants[name.key] = Constant(name)

    def _name(self, tree: Tree, local: dict[str, int], within: tuple[str, ...]) -> int:
        key = tree.name.key
        if key == "t":
            raise MistakeError(tree.span, mistakes.NO_TIME)
        if tree.name.time not in ("", "t"):
            advice = (
                "Only the present, t, can appear on the right. For a lag, add a variable, as in "
                "M(t+1) = N. For a value that is used twice, name it on a line of its own."
            )
            raise MistakeError(tree.span, advice)
        if key in local:
            return local[key]
        if key in self.found.equations:
            return self.tape.input(list(self.found.equations).index(key))
        if key in ENVIRONMENT:
            return self.tape.input(self.rows.environment + ENVIRONMENT.index(key))
        if key in self.found.quantities:
            return self._named(tree, [], within)
        if key not in self.constants:
            self._new_constant(tree)
        return self.tape.input(self.rows.parameters + list(self.constants).index(key))

    def _named(self, tree: Tree, given: list[int], within: tuple[str, ...]) -> int:
        key, spelling = tree.name.key, tree.name.spelling
        definition = self.found.quantities.get(key)
        if definition is None or key in within:
            raise MistakeError(tree.span, f"{spelling} is defined by itself. Use another name.")
        if len(given) != len(definition.arguments):
            raise MistakeError(tree.span, f"Write this as {self._typed(definition.left)}.")
        local = dict(zip(definition.arguments, given, strict=True))
        return self.read(definition.right, local, (*within, key))

    def _call(self, tree: Tree, given: list[int], within: tuple[str, ...]) -> int:
        name, tape = tree.text, self.tape
        if not name:
            return self._named(tree, given, within)
        if name in ("min", "max") and len(given) > 1:
            return reduce(lambda a, b: tape.do(Op.MIN if name == "min" else Op.MAX, a, b), given)
        if name == "pow" and len(given) == 2:
            return tape.do(Op.POW, *given)
        if name in ("min", "max", "pow") or len(given) != 1:
            example = "(a, b)" if name in ("min", "max", "pow") else "(a)"
            raise MistakeError(tree.span, f"Write this as {name}{example}.")
        if name == "log10":
            return tape.do(Op.DIV, tape.do(Op.LOG, *given), tape.number(math.log(10)))
        return tape.do(_CALLS[name], *given)

    def _ask(self, first: Tree, second: Tree, sign: str) -> NoReturn:
        """`first` is a quotient or a power, and `second` may belong to its last part."""
        head, tail, more = map(self._typed, (*first.parts, second))
        apart = f"({head}{sign}{tail})*{more}"
        raise question((first.span[0], second.span[1]), apart, f"{head}{sign}({tail}*{more})")

    def _check_beside(self, left: Tree, right: Tree) -> None:
        gap, last = self.text[left.span[1] : right.span[0]], left
        while last.kind in ("*", "beside", "negative"):
            last = last.parts[-1]
        both = last.span[0], right.span[1]
        if last.kind == "/":
            self._ask(last, right, "/")
        if last.kind == "^" and last.parts[1].kind != "group" and self._typed(last).isascii():
            joined = not gap and right.kind != "group"
            if joined or last.parts[1].kind == "negative" or last.parts[0].name.key == "e":
                self._ask(last, right, "^")
        # A + that is not escaped in a link arrives as a space.
        if gap == "   " or next(t for t in right.walk() if t.kind != "^").kind == "number":
            one, other = self._typed(last), self._typed(right)
            raise question(both, f"{one}*{other}", f"{one} + {other}")
        is_call = last.kind == "name" and right.kind == "group" and not gap
        if (
            is_call
            and last.name.key not in self.found.equations
            and all(p.kind == "name" for p in right.parts)
        ):
            name, inside = self._typed(last), self._typed(right)
            advice = (
                f"Is {name} a function? Define it on a line of its own, as {name}{inside} = …, or "
                f"write {name}*{inside}. The ready-made ones are {_OFFERED}."
            )
            raise MistakeError(both, advice, [f"{name}*{inside}"] * (len(right.parts) == 1))

    def read(self, tree: Tree, local: dict[str, int], within: tuple[str, ...]) -> int:
        """`local` holds a function's arguments, and `within` the definitions being read."""
        self.visits += 1
        if self.visits > _MOST_VISITS or self.tape.operations > mistakes.MOST_OPERATIONS:
            advice = f"The model is too long: it may have {mistakes.MOST_OPERATIONS} operations."
            raise MistakeError(tree.span, advice)
        if sum(self.found.quantities[key].right.depth + 2 for key in within) > mistakes.MOST_DEPTH:
            raise MistakeError(tree.span, "Too many definitions rest on one another. Merge some.")
        if tree.kind == "name":
            return self._name(tree, local, within)
        if tree.kind == "number":
            if not math.isfinite(float(tree.text)):
                raise MistakeError(tree.span, "This number is too large to compute with.")
            return self.tape.number(float(tree.text))
        if tree.kind == "beside":
            self._check_beside(*tree.parts)
        natural = self.euler and tree.kind == "^" and tree.parts[0].name.key == "e"
        given = [self.read(part, local, within) for part in tree.parts[natural:]]
        if tree.kind == "group":
            if len(given) > 1:
                advice = "A comma belongs in min(a, b) or max(a, b). Write decimals as 0.5."
                raise MistakeError(tree.span, advice)
            return given[0]
        first = len(self.tape.nodes)
        if tree.kind == "call":
            node = self._call(tree, given, within)
        elif tree.kind == "negative":
            node = self.tape.do(Op.SUB, self.tape.number(0), *given)
        else:
            node = self.tape.do(Op.EXP if natural else _SIGNS[tree.kind], *given)
        for new in range(first, len(self.tape.nodes)):
            self.spans.setdefault(new, tree.span)
        return node


def _understand(text: str) -> System:
    found = sort(text)
    reader = _Reader(text, found)
    outputs = tuple(reader.read(each.right, {}, ()) for each in found.equations.values())
    # A definition that no equation uses yet is checked all the same, and gets its sliders.
    for key, each in found.quantities.items():
        reader.read(each.right, dict.fromkeys(each.arguments, reader.tape.input(0)), (key,))
    if len(reader.constants) > mistakes.MOST_PARAMETERS:
        advice = f"A model may have {mistakes.MOST_PARAMETERS} parameters. Write some as numbers."
        raise MistakeError((0, len(text)), advice)
    return System(
        text=text,
        statements=found,
        variables=tuple(Name(each.name.spelling) for each in found.equations.values()),
        starts=tuple(
            reader.number(found.starts[key].right, 0, MAX_DENSITY) if key in found.starts else None
            for key in found.equations
        ),
        constants=tuple(reader.constants.values()),
        formulas=Formulas(reader.tape, outputs, len(reader.constants), found.discrete),
        spans=reader.spans,
        euler=reader.euler,
    )


@lru_cache(maxsize=64)
def understand(text: str) -> System:
    """Raises an `InputError` that has the `place` of the first mistake."""
    try:
        return _understand(text)
    except MistakeError as mistake:
        raise mistake.within(text) from None
