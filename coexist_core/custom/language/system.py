"""A typed model as it was understood: its variables, its parameters, and its formulas."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

from coexist_core.custom.language import functions, mistakes
from coexist_core.custom.language.doubts import Doubts
from coexist_core.custom.language.mistakes import MistakeError, Span
from coexist_core.custom.language.names import CONSTANTS, Name
from coexist_core.custom.language.sorting import sort
from coexist_core.custom.language.spelling import check_new_name
from coexist_core.custom.language.statements import ENVIRONMENT, Sorted, Statement
from coexist_core.custom.language.syntax import Tree
from coexist_core.custom.machine.clock import SOME_TIME
from coexist_core.custom.machine.programs import Formulas, Rows
from coexist_core.custom.machine.tape import TIME, Op, Tape
from coexist_core.errors import quoted
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.display import MAX_DENSITY
from coexist_core.schema.fields import SMALLEST

LARGEST = 1e100
_SIGNS = {"+": Op.ADD, "-": Op.SUB, "*": Op.MUL, "beside": Op.MUL, "/": Op.DIV, "^": Op.POW}
_SIGNS["fraction"] = Op.DIV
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
    roles: dict[str, dict[int, str]]
    """The nodes that the text names as the environment or the competition, with their symbols."""

    @property
    def fields(self) -> tuple[str, ...]:
        return tuple(constant.field for constant in self.constants)

    def fault_at(
        self,
        state: Floats,
        row: Floats,
        noise: tuple[float, float] = (0, 0),
        time: float = SOME_TIME,
    ) -> str:
        """What cannot be worked out at this state and these parameters; empty if all can."""
        found = self.formulas.first_fault(state, row, noise, time)
        if found is None:
            return ""
        place = ", ".join(
            f"{v.symbol} = {x:.3g}" for v, x in zip(self.variables, state, strict=True)
        )
        return f"{quoted(self.text[slice(*self.spans[found[0]])])} {found[1]} at {place}."


class _Reader:
    """Writes trees to a tape. With `fixed`, each parameter is the number that the text gives."""

    def __init__(self, text: str, found: Sorted, fixed: bool = False) -> None:
        self.text, self.found, self.fixed, self.tape = text, found, fixed, Tape()
        self.doubts, self.rows = Doubts(text, found), Rows(len(found.equations))
        self.spans: dict[int, Span] = {}
        self.visits = 0
        calls = {tree.text for each in found.formulas for tree in each.right.walk()}
        self.has_angles = bool(calls & set(functions.TRIGONOMETRIC))
        self.doubts.check_units()
        self.constants = {key: self._constant(each) for key, each in found.values.items()}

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

    def start(self, tree: Tree) -> float:
        """A start is a number, and follows no slider."""
        if self.tape.value(self.read(tree, {}, ())) is None:
            raise MistakeError(tree.span, "A start must be a number, as in N(0) = 10.")
        value = self.number(tree, 0, MAX_DENSITY)
        sliders = _reach(self.found, [tree]) & _reach(self.found, _rights(self.found.equations))
        if sliders & self.found.values.keys() and not self.found.pasted:
            advice = f"A start cannot follow a slider. Is it {value:.12g}?"
            raise MistakeError(tree.span, advice, [f"{value:.12g}"])
        return value

    def role(self, role: str, names: list[Tree]) -> dict[int, str]:
        others = {t.name.key for r, trees in self.found.roles.items() if r != role for t in trees}
        known = (*self.found.equations, *self.found.quantities, *ENVIRONMENT, "t")
        for tree in names:
            name = quoted(tree.name.spelling)
            if tree.name.key not in known:
                advice = f"{name} cannot be the {role}. Name a variable, or a quantity that varies."
                raise MistakeError(tree.span, advice)
            if tree.name.key in others:
                raise MistakeError(tree.span, f"{name} cannot be both environment and competition.")
        return {self.read(tree, {}, ()): tree.name.symbol for tree in names}

    def _parameter(self, tree: Tree) -> int:
        name = tree.name
        if name.key not in self.constants:
            # Elsewhere pi is as often a rate or a share, so it keeps its slider.
            if name.key == "π" and (self.has_angles or self.fixed or self.found.pasted):
                return self.tape.number(math.pi)
            check_new_name(self.text, tree, self.found)
            self.constants[name.key] = Constant(name, math.pi if name.key == "π" else 1)
        if self.fixed and self.constants[name.key].given:
            return self.tape.number(self.constants[name.key].value)
        return self.tape.input(self.rows.parameters + list(self.constants).index(name.key))

    def _name(self, tree: Tree, local: dict[str, int], within: tuple[Statement, ...]) -> int:
        key = tree.name.key
        if tree.name.time not in ("", "t"):
            advice = (
                "Only the present, t, can appear on the right. For a lag, add a variable, as in "
                "M(t+1) = N. For a value that is used twice, name it on a line of its own. "
                "For a product with the time, write a*(t - 1)."
            )
            raise MistakeError(tree.span, advice)
        if tree.name.spelling in CONSTANTS:
            return self.tape.number(CONSTANTS[tree.name.spelling])
        if key in local:
            return local[key]
        if key == "t":
            return self.tape.input(TIME)
        if key in self.found.equations:
            return self.tape.input(list(self.found.equations).index(key))
        if key in ENVIRONMENT:
            return self.tape.input(self.rows.environment + ENVIRONMENT.index(key))
        if key in self.found.quantities:
            return self._named(tree, [], within)
        return self._parameter(tree)

    def _named(self, tree: Tree, given: list[int], within: tuple[Statement, ...]) -> int:
        key, spelling = tree.name.key, tree.name.spelling
        definition = self.found.quantities.get(key)
        if definition is None or any(definition is each for each in within):
            raise MistakeError(tree.span, f"{spelling} is defined by itself. Use another name.")
        if len(given) != len(definition.arguments):
            raise MistakeError(tree.span, f"Write this as {self.doubts.typed(definition.left)}.")
        local = dict(zip(definition.arguments, given, strict=True))
        return self.read(definition.right, local, (*within, definition))

    def _equation(self, tree: Tree, within: tuple[Statement, ...]) -> int:
        equation, typed = self.found.equations[tree.name.key], self.doubts.typed(tree)
        if any(equation is each for each in within):
            product = [f"d*{typed[1:]}"] if typed == f"d{tree.name.spelling}" else []
            hint = f" Do you mean {product[0]}?" if product else ""
            raise MistakeError(tree.span, f"{typed} is defined by itself.{hint}", product)
        node = self.read(equation.right, {}, (*within, equation))
        # The next density, like any other, is never below 0.
        return self.tape.do(Op.MAX, node, self.tape.number(0)) if self.found.discrete else node

    def _call(self, tree: Tree, given: list[int], within: tuple[Statement, ...]) -> int:
        if not tree.text:
            return self._named(tree, given, within)
        if form := functions.usage(tree.text, len(given)):
            raise MistakeError(tree.span, f"Write this as {tree.name.spelling}{form}.")
        return functions.write(self.tape, tree.text, given)

    def read(self, tree: Tree, local: dict[str, int], within: tuple[Statement, ...]) -> int:
        """`local` holds a function's arguments, and `within` the definitions being read."""
        self.visits += 1
        if self.visits > _MOST_VISITS or self.tape.operations > mistakes.MOST_OPERATIONS:
            advice = f"The model is too long: it may have {mistakes.MOST_OPERATIONS} operations."
            raise MistakeError(tree.span, advice)
        if sum(each.right.depth + 2 for each in within[1:]) > mistakes.MOST_DEPTH:
            raise MistakeError(tree.span, "Too many definitions rest on one another. Merge some.")
        if tree.kind == "name":
            return self._name(tree, local, within)
        if tree.kind == "number":
            if not math.isfinite(float(tree.text)):
                raise MistakeError(tree.span, "This number is too large to compute with.")
            return self.tape.number(float(tree.text))
        if tree.kind == "equation":
            return self._equation(tree, within)
        self.doubts.check(tree)
        natural = tree.kind == "^" and tree.parts[0].name.key == "e"
        natural = natural and self.doubts.euler and "e" not in local
        given = [self.read(part, local, within) for part in tree.parts[natural:]]
        if tree.kind == "group":
            if len(given) > 1:
                advice = "A comma belongs in min(a, b) or max(a, b). Write decimals as 0.5."
                raise MistakeError(tree.span, advice)
            return given[0]
        first = len(self.tape.nodes)
        if tree.kind == "call":
            node = self._call(tree, given, within)
        elif tree.kind in functions.OPERATORS:
            node = functions.write(self.tape, tree.kind, given)
        elif tree.kind == "negative":
            node = self.tape.do(Op.SUB, self.tape.number(0), *given)
        else:
            node = self.tape.do(Op.EXP if natural else _SIGNS[tree.kind], *given)
        for new in range(first, len(self.tape.nodes)):
            self.spans.setdefault(new, tree.span)
        return node


def _rights(statements: dict[str, Statement]) -> list[Tree]:
    return [each.right for each in statements.values()]


def _reach(found: Sorted, trees: list[Tree]) -> set[str]:
    """The names in these trees, and in the definitions on which they rest."""
    keys: set[str] = set()
    while new := {key for tree in trees for key in tree.keys} - keys:
        keys |= new
        trees = [found.quantities[key].right for key in new if key in found.quantities]
    return keys


def _without_starts(found: Sorted) -> Sorted:
    """Without the names that only serve to work out the starts."""
    for_starts = _reach(found, _rights(found.starts))
    others = [each.right for key, each in found.quantities.items() if key not in for_starts]
    spent = for_starts - _reach(found, [*_rights(found.equations), *others])
    return replace(
        found,
        values={key: each for key, each in found.values.items() if key not in spent},
        quantities={key: each for key, each in found.quantities.items() if key not in spent},
    )


def _understand(text: str) -> System:
    whole = sort(text)
    found = _without_starts(whole)
    reader = _Reader(text, found)
    outputs = tuple(reader.read(each.right, {}, (each,)) for each in found.equations.values())
    # A definition that no equation uses yet is checked all the same, and gets its sliders.
    for each in found.quantities.values():
        reader.read(each.right, dict.fromkeys(each.arguments, reader.tape.input(0)), (each,))
    fixed = _Reader(text, whole, fixed=True)
    starts = {key: fixed.start(each.right) for key, each in found.starts.items()}
    if len(reader.constants) > mistakes.MOST_PARAMETERS:
        advice = f"A model may have {mistakes.MOST_PARAMETERS} parameters. Write some as numbers."
        raise MistakeError((0, len(text)), advice)
    return System(
        text=text,
        statements=found,
        variables=tuple(Name(each.name.spelling) for each in found.equations.values()),
        starts=tuple(starts.get(key) for key in found.equations),
        constants=tuple(reader.constants.values()),
        formulas=Formulas(reader.tape, outputs, len(reader.constants), found.discrete),
        spans=reader.spans,
        euler=reader.doubts.euler,
        roles={role: reader.role(role, names) for role, names in found.roles.items()},
    )


@lru_cache(maxsize=64)
def understand(text: str) -> System:
    """Raises an `InputError` that has the `place` of the first mistake."""
    try:
        return _understand(text)
    except MistakeError as mistake:
        raise mistake.within(text) from None
