"""Arithmetic as a list of nodes, each a closed kind of operation on earlier ones."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

TIME: Final = -1
"""The row of the time, which is the last of the inputs."""


class Op(IntEnum):
    ADD, SUB, MUL, DIV, POW, MIN, MAX = range(7)
    EXP, LOG, SQRT, ABS, TANH, SIN, COS, ATAN, FLOOR = range(7, 16)
    IF_POSITIVE = 16
    """b if a is above 0, and otherwise c."""
    ABSENT = 17
    """a, or 0 if a is undefined and the density b is 0: an absent species stays absent."""
    FINITE = 18
    """a, or 0 if a is infinite or undefined."""
    MUL_ADD, MUL_SUB, MUL_MUL, MUL_DIV = range(19, 23)
    """a b + c, c − a b, a b c and a b / c. In a program they stand in for the first four."""
    INPUT, NUMBER = range(23, 25)


ARITHMETIC: dict[Op, Callable[..., Any]] = {
    Op.ADD: np.add,
    Op.SUB: np.subtract,
    Op.MUL: np.multiply,
    Op.DIV: lambda a, b: np.where(a == 0, 0.0, np.divide(a, b)),
    Op.POW: np.power,
    Op.MIN: np.minimum,
    Op.MAX: np.maximum,
    Op.EXP: np.exp,
    Op.LOG: np.log,
    Op.SQRT: np.sqrt,
    Op.ABS: np.abs,
    Op.TANH: np.tanh,
    Op.SIN: np.sin,
    Op.COS: np.cos,
    Op.ATAN: np.arctan,
    Op.FLOOR: np.floor,
    Op.FINITE: lambda a: np.where(np.isfinite(a), a, 0.0),
    Op.IF_POSITIVE: lambda a, b, c: np.where(a > 0, b, np.where(a <= 0, c, a)),
}
_FUSED = {Op.ADD: Op.MUL_ADD, Op.SUB: Op.MUL_SUB, Op.MUL: Op.MUL_MUL, Op.DIV: Op.MUL_DIV}
_FUSED_SIDES = {Op.ADD: (1, 0), Op.SUB: (1,), Op.MUL: (0, 1), Op.DIV: (0,)}
_SLOW = {Op.LOG: 10, Op.EXP: 8, Op.SQRT: 15, Op.FLOOR: 8, Op.MUL_DIV: 3}
_SLOW |= dict.fromkeys((Op.POW, Op.TANH, Op.SIN, Op.COS, Op.ATAN), 60)

Node = tuple[Op, tuple[int, ...], float]
"""An operation and the nodes that it works on; or an input's row, or a number."""


@dataclass(frozen=True, eq=False)
class Program:
    """Rows of registers hold the inputs, then the numbers, then what is worked out."""

    code: NDArray[np.uint32]
    """[instruction]: the operation, the row to write, and three rows to read."""
    outputs: NDArray[np.uint32]
    inputs: int
    numbers: tuple[float, ...]
    rows: int
    nanoseconds: float
    """A rough time for one lane, in double precision."""

    def registers(self, lanes: int, kind: type = np.float64) -> NDArray[Any]:
        """[row, lane], with each row at the start of a cache line."""
        lanes = -(-lanes // 16) * 16
        space: NDArray[Any] = np.zeros(self.rows * lanes + 16, kind)
        skip = -space.ctypes.data % 64 // space.itemsize
        rows = space[skip : skip + self.rows * lanes].reshape(self.rows, lanes)
        with np.errstate(over="ignore"):
            rows[self.inputs : self.inputs + len(self.numbers)].T[:] = self.numbers
        return rows


class Tape:
    """Writes each distinct node once, and does at once what needs no input."""

    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.operations = 0
        self._known: dict[Node, int] = {}

    def _add(self, node: Node) -> int:
        if node not in self._known:
            self._known[node] = len(self.nodes)
            self.nodes.append(node)
            self.operations += bool(node[1])
        return self._known[node]

    def input(self, row: int) -> int:
        return self._add((Op.INPUT, (), row))

    def number(self, value: float) -> int:
        return self._add((Op.NUMBER, (), value))

    def value(self, node: int) -> float | None:
        op, _, value = self.nodes[node]
        return value if op == Op.NUMBER else None

    def do(self, op: Op, *given: int) -> int:
        if (known := self._known.get((op, given, 0))) is not None:
            return known
        values = [self.value(node) for node in given]
        if None not in values and op in ARITHMETIC:
            with np.errstate(all="ignore"):
                result = float(ARITHMETIC[op](*map(np.float64, values)))
            if math.isfinite(result):
                return self.number(result)
        a, b = values[0], values[-1]
        if (op == Op.MUL and 0 in values) or (op == Op.DIV and a == 0):
            return self.number(0)
        if (b == 0 and op in (Op.ADD, Op.SUB)) or (b == 1 and op in (Op.MUL, Op.DIV, Op.POW)):
            return given[0]
        if (op, a) in ((Op.ADD, 0), (Op.MUL, 1)):
            return given[1]
        if op == Op.IF_POSITIVE and given[1] == given[2] and values[1] == 0:
            return given[1]
        if op == Op.ABS:
            return self.do(Op.MAX, given[0], self.do(Op.SUB, self.number(0), given[0]))
        if op == Op.POW and b in (2, 3, 4):
            return self.do(Op.MUL, self.do(op, given[0], self.number(b - 1)), given[0])
        return self._add((op, given, 0))

    def add(self, a: int, b: int) -> int:
        return self.do(Op.ADD, a, b)

    def subtract(self, a: int, b: int) -> int:
        return self.do(Op.SUB, a, b)

    def multiply(self, a: int, b: int) -> int:
        return self.do(Op.MUL, a, b)

    def divide(self, a: int, b: int) -> int:
        return self.do(Op.DIV, a, b)

    def weighted_sum(self, weights: Sequence[float], nodes: Sequence[int]) -> int:
        terms = (self.multiply(self.number(w), n) for w, n in zip(weights, nodes, strict=True))
        return reduce(self.add, terms, self.number(0))

    def copy(
        self,
        other: "Tape",
        outputs: Sequence[int],
        inputs: Mapping[int, int],
        instead: Mapping[int, int] | None = None,
    ) -> list[int]:
        """Write another tape's outputs here, with these nodes in place of some of its inputs.

        `instead` does the same for any of its nodes.
        """
        here: dict[int, int] = {}
        for index in other.needed(outputs):
            op, given, value = node = other.nodes[index]
            if instead and index in instead:
                here[index] = instead[index]
            elif given:
                here[index] = self.do(op, *(here[each] for each in given))
            else:
                here[index] = (
                    inputs[int(value)] if op == Op.INPUT and value in inputs else self._add(node)
                )
        return [here[output] for output in outputs]

    def needed(self, outputs: Sequence[int]) -> list[int]:
        wanted = set(outputs)
        for index in range(max(outputs), -1, -1):
            if index in wanted:
                wanted.update(self.nodes[index][1])
        return sorted(wanted)

    def work_out(self, outputs: Sequence[int], inputs: Sequence[Any]) -> dict[int, Any]:
        """The value of every node that the outputs need, by NumPy. Inputs may be arrays."""
        values: dict[int, Any] = {}
        with np.errstate(all="ignore"):
            for index in self.needed(outputs):
                op, given, value = self.nodes[index]
                if given:
                    values[index] = ARITHMETIC[op](*(values[each] for each in given))
                else:
                    values[index] = np.asarray(
                        inputs[int(value)] if op == Op.INPUT else value, float
                    )
        return values

    def reads(self, outputs: Sequence[int]) -> set[int]:
        """The rows of the inputs on which the outputs depend."""
        nodes = (self.nodes[index] for index in self.needed(outputs))
        return {int(row) for op, _, row in nodes if op == Op.INPUT}

    def _fused(self, outputs: Sequence[int]) -> dict[int, tuple[Op, tuple[int, ...]]]:
        """The operations, with each product that is used once folded into its user."""
        steps = {i: self.nodes[i][:2] for i in self.needed(outputs) if self.nodes[i][1]}
        uses = Counter([*outputs, *(each for _, given in steps.values() for each in given)])
        for index, (op, given) in list(steps.items()):
            for side in _FUSED_SIDES.get(op, ()):
                inner = given[side]
                if uses[inner] == 1 and inner in steps and steps[inner][0] == Op.MUL:
                    steps[index] = _FUSED[op], (*steps.pop(inner)[1], given[1 - side])
                    break
        for index, (op, given) in steps.items():
            if op in _FUSED:
                side = _FUSED_SIDES[op][0]
                steps[index] = _FUSED[op], (given[side], self.number(1), given[1 - side])
        return steps

    def program(self, outputs: Sequence[int], inputs: int) -> Program:
        used = {self.number(1), *self.needed(outputs)}
        leaves = {i: self.nodes[i] for i in sorted(used) if not self.nodes[i][1]}
        numbers = {i: value for i, (op, _, value) in leaves.items() if op == Op.NUMBER}
        row = {i: int(value) % inputs for i, (op, _, value) in leaves.items() if op == Op.INPUT}
        row |= {index: inputs + place for place, index in enumerate(numbers)}
        steps, rows, free, code = self._fused(outputs), inputs + len(numbers), list[int](), []
        last = {each: index for index, (_, given) in steps.items() for each in given}
        for index, (op, given) in steps.items():
            # Never a row that this instruction reads, or its loop would not be vectorised.
            row[index], rows = (free.pop(), rows) if free else (rows, rows + 1)
            code.append((op, row[index], *(row[each] for each in (*given, *given, *given)[:3])))
            done = {each for each in given if last[each] == index and each in steps}
            free += sorted(row[each] for each in done - set(outputs))
        return Program(
            code=np.array(code, np.uint32).reshape(-1, 5),
            outputs=np.array([row[output] for output in outputs], np.uint32),
            inputs=inputs,
            numbers=tuple(numbers.values()),
            rows=rows,
            nanoseconds=0.15 * sum(_SLOW.get(op, 1) for op, _ in steps.values()),
        )
