"""The ready-made functions, each written in the operations that a tape has."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from inspect import signature
from typing import Final

from coexist_core.custom.machine.tape import Op, Tape


@dataclass(frozen=True)
class Term:
    """A node of a tape. Arithmetic on it writes more nodes."""

    tape: Tape
    node: int

    def do(self, op: Op, *others: "Term | float") -> "Term":
        nodes = (o.node if isinstance(o, Term) else self.tape.number(o) for o in others)
        return Term(self.tape, self.tape.do(op, self.node, *nodes))

    def __add__(self, other: "Term | float") -> "Term":
        return self.do(Op.ADD, other)

    def __sub__(self, other: "Term | float") -> "Term":
        return self.do(Op.SUB, other)

    def __mul__(self, other: "Term | float") -> "Term":
        return self.do(Op.MUL, other)

    def __truediv__(self, other: "Term | float") -> "Term":
        return self.do(Op.DIV, other)

    def __radd__(self, number: float) -> "Term":
        return self.constant(number) + self

    def __rsub__(self, number: float) -> "Term":
        return self.constant(number) - self

    def __rtruediv__(self, number: float) -> "Term":
        return self.constant(number) / self

    def __neg__(self) -> "Term":
        return 0 - self

    def __abs__(self) -> "Term":
        return self.do(Op.ABS)

    def constant(self, number: float) -> "Term":
        return Term(self.tape, self.tape.number(number))


def _single(op: Op) -> Callable[[Term], Term]:
    return lambda x: x.do(op)


_exp, _ln, _sqrt, _tanh = map(_single, (Op.EXP, Op.LOG, Op.SQRT, Op.TANH))
_sin, _cos, _atan, _floor = map(_single, (Op.SIN, Op.COS, Op.ATAN, Op.FLOOR))


def _sign(x: Term) -> Term:
    return x.do(Op.IF_POSITIVE, 1, (-x).do(Op.IF_POSITIVE, -1, 0))


def _above(x: Term, y: Term) -> Term:
    return (x - y).do(Op.IF_POSITIVE, 1, 0)


def _differ(x: Term, y: Term | float = 0) -> Term:
    return abs(x - y).do(Op.IF_POSITIVE, 1, 0)


def _mod(x: Term, y: Term) -> Term:
    return x - y * _floor(x / y)


def _cosh(x: Term) -> Term:
    return (_exp(x) + _exp(-x)) / 2


def _asin(x: Term) -> Term:
    return _atan(x / (1 + _sqrt((1 - x) * (1 + x)))) * 2


def _atan2(y: Term, x: Term) -> Term:
    on_the_left = _atan(y / x) + (-y).do(Op.IF_POSITIVE, -math.pi, math.pi)
    upright = _sign(y) * (math.pi / 2)
    return x.do(Op.IF_POSITIVE, _atan(y / x), (-x).do(Op.IF_POSITIVE, on_the_left, upright))


def _plogis(x: Term, location: Term | float = 0, scale: Term | float = 1) -> Term:
    """No power is above 0, so none overflows."""
    z = (x - location) / scale
    return _exp(z.do(Op.MIN, 0)) / (1 + _exp(-abs(z)))


def _dnorm(x: Term, mean: Term | float = 0, sd: Term | float = 1) -> Term:
    z = (x - mean) / sd
    return _exp(z * z * -0.5) / math.sqrt(2 * math.pi) / sd


def _round(x: Term, digits: Term | float = 0) -> Term:
    """A half goes to the even side, as in R and NumPy."""
    scale = x.constant(10).do(Op.POW, digits)
    raised = x * scale + 0.5
    whole = _floor(raised)
    return (raised - whole).do(Op.IF_POSITIVE, whole, _floor(whole / 2) * 2) / scale


_DEFINITIONS: dict[str, Callable[..., Term]] = {
    "exp": _exp,
    "expm1": lambda x: _exp(x) - 1,
    "exp2": lambda x: _exp(x * math.log(2)),
    "log": lambda x, base=None: _ln(x) if base is None else _ln(x) / _ln(base),
    "log10": lambda x: _ln(x) / math.log(10),
    "log2": lambda x: _ln(x) / math.log(2),
    "log1p": lambda x: _ln(1 + x),
    "pow": lambda a, b: a.do(Op.POW, b),
    "square": lambda x: x * x,
    "sqrt": _sqrt,
    "cbrt": lambda x: _sign(x) * abs(x).do(Op.POW, 1 / 3),
    "hypot": lambda a, b: _sqrt(a * a + b * b),
    "abs": lambda x: abs(x),
    "sign": _sign,
    "min": lambda a, b, *more: reduce(lambda x, y: x.do(Op.MIN, y), (a, b, *more)),
    "max": lambda a, b, *more: reduce(lambda x, y: x.do(Op.MAX, y), (a, b, *more)),
    "clip": lambda x, low, high: x.do(Op.MAX, low).do(Op.MIN, high),
    "ifelse": lambda test, then, otherwise: abs(test).do(Op.IF_POSITIVE, then, otherwise),
    "mod": _mod,
    "floor": _floor,
    "ceiling": lambda x: -_floor(-x),
    "trunc": lambda x: _sign(x) * _floor(abs(x)),
    "round": _round,
    "plogis": _plogis,
    "qlogis": lambda p, location=0, scale=1: _ln(p / (1 - p)) * scale + location,
    "dnorm": _dnorm,
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "asin": _asin,
    "acos": lambda x: math.pi / 2 - _asin(x),
    "atan": _atan,
    "atan2": _atan2,
    "sinh": lambda x: _tanh(x) * _cosh(x),
    "cosh": _cosh,
    "tanh": _tanh,
    "sech": lambda x: _exp(-abs(x)) * 2 / (1 + _exp(abs(x) * -2)),
    "coth": lambda x: 1 / _tanh(x),
    "asinh": lambda x: _sign(x) * _ln(1 + (abs(x) + x * x / (1 + _sqrt(1 + x * x)))),
    "acosh": lambda x: _ln(x + _sqrt(x - 1) * _sqrt(x + 1)),
    "atanh": lambda x: _ln(1 + x * 2 / (1 - x)) / 2,
}
OPERATORS: Final[dict[str, Callable[[Term, Term], Term]]] = {
    "%%": _mod,
    ">": _above,
    "<": lambda x, y: _above(y, x),
    ">=": lambda x, y: 1 - _above(y, x),
    "<=": lambda x, y: 1 - _above(x, y),
    "!=": _differ,
    "==": lambda x, y: 1 - _differ(x, y),
    "and": lambda x, y: _differ(x * y),
    "or": lambda x, y: _differ(abs(x) + abs(y)),
}
"""A condition is 1 where it holds, and otherwise 0."""
TRIGONOMETRIC: Final = ("sin", "cos", "tan", "asin", "acos", "atan", "atan2")
FUNCTIONS: Final = {
    **{name: name for name in _DEFINITIONS},
    **{f"arc{name[1:]}": name for name in (*TRIGONOMETRIC[3:], "asinh", "acosh", "atanh")},
    **dict.fromkeys(("pmin", "minimum", "fmin"), "min"),
    **dict.fromkeys(("pmax", "maximum", "fmax"), "max"),
    **dict.fromkeys(("fabs", "absolute"), "abs"),
    "ln": "log",
    "if_else": "ifelse",
    "remainder": "mod",
    "power": "pow",
    "ceil": "ceiling",
    "rint": "round",
    "expit": "plogis",
    "logit": "qlogis",
}
"""Each spelling, and the function that it means."""
RESERVED: Final = (
    *("exp", "log", "ln", "log10", "sqrt", "abs", "tanh", "pow", "power"),
    *("min", "max", "pmin", "pmax", "minimum", "maximum"),
)
"""These are always functions. A text may take any other spelling as a name of its own."""


def usage(name: str, count: int) -> str:
    """How a function is written, if it cannot take this many arguments; otherwise empty."""
    form = signature(_DEFINITIONS[name])
    try:
        form.bind(*range(count))
    except TypeError:
        needed = (p for p in form.parameters.values() if p.default is p.empty)
        return f"({', '.join(p.name for p in needed if p.kind != p.VAR_POSITIONAL)})"
    return ""


def write(tape: Tape, name: str, arguments: list[int]) -> int:
    return (_DEFINITIONS | OPERATORS)[name](*(Term(tape, node) for node in arguments)).node
