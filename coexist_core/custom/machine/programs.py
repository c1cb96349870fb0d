"""The programs made from a model's formulas. A whole Runge–Kutta step is one of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from coexist_core.custom.machine.tape import ARITHMETIC, Op, Program, Tape
from coexist_core.numerics.arrays import Floats

_NUDGE = -1e-7
"""Downward, since at the corner of a min(…) no nudge upward has any effect."""
# Cash & Karp's pair, of orders 5 and 4.
_STAGES = (
    (),
    (1 / 5,),
    (3 / 40, 9 / 40),
    (3 / 10, -9 / 10, 6 / 5),
    (-11 / 54, 5 / 2, -70 / 27, 35 / 27),
    (1631 / 55296, 175 / 512, 575 / 13824, 44275 / 110592, 253 / 4096),
)
_FIFTH = (37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771)
_FOURTH = (2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 1 / 4)


@dataclass(frozen=True)
class Rows:
    """Every program's inputs: the densities, the length of a step, E1 and E2, the parameters."""

    variables: int

    @property
    def environment(self) -> int:
        return self.variables + 1

    @property
    def parameters(self) -> int:
        return self.variables + 3


def _complaint(op: Op, given: Sequence[float]) -> str:
    if (op == Op.DIV and given[1] == 0) or (op == Op.POW and given[0] == 0):
        return "divides by zero"
    if op == Op.POW and given[0] < 0 and given[1] % 1:
        return "raises a negative number to a fractional power"
    if op in (Op.LOG, Op.SQRT):
        what = "logarithm" if op == Op.LOG else "square root"
        return f"takes the {what} of {'a negative number' if given[0] else 'zero'}"
    return "overflows, as it is too large to compute with,"


@dataclass(frozen=True, eq=False)
class Formulas:
    """The right-hand sides: rates of change, or in `discrete` time the next densities."""

    tape: Tape
    outputs: tuple[int, ...]
    parameters: int
    discrete: bool

    @property
    def size(self) -> int:
        return len(self.outputs)

    @property
    def rows(self) -> Rows:
        return Rows(self.size)

    @cached_property
    def environments(self) -> int:
        """How many of E1 and E2 the model has."""
        first = self.rows.environment
        return len(self.tape.reads(self.outputs) & {first, first + 1})

    @cached_property
    def quiet_parameters(self) -> list[int]:
        """The positions of the parameters that matter without noise."""
        tape, state = self._begin()
        read = tape.reads(self._at(tape, state, noisy=False))
        return [i for i in range(self.parameters) if self.rows.parameters + i in read]

    def feels_noise(self, row: Sequence[float]) -> bool:
        """Whether E1 or E2 is left in the formulas once these parameters' values are put in."""
        if not self.environments:
            return False
        tape, first = Tape(), self.rows.parameters
        values = {first + i: tape.number(value) for i, value in enumerate(row)}
        return max(tape.reads(tape.copy(self.tape, self.outputs, values)), default=0) > self.size

    def _begin(self) -> tuple[Tape, list[int]]:
        tape = Tape()
        return tape, [tape.input(row) for row in range(self.size)]

    def _at(self, tape: Tape, state: Sequence[int], noisy: bool) -> list[int]:
        inputs = dict(enumerate(state))
        if not noisy:
            inputs |= {self.rows.environment + i: tape.number(0) for i in (0, 1)}
        results = tape.copy(self.tape, self.outputs, inputs)
        return [tape.do(Op.ABSENT, *pair) for pair in zip(results, state, strict=True)]

    def _end(self, tape: Tape, outputs: Sequence[int]) -> Program:
        return tape.program(outputs, self.rows.parameters + self.parameters)

    def _plain(self, noisy: bool) -> Program:
        tape, state = self._begin()
        return self._end(tape, self._at(tape, state, noisy))

    @cached_property
    def rates(self) -> Program:
        return self._plain(noisy=False)

    @cached_property
    def noisy_rates(self) -> Program:
        return self._plain(noisy=True)

    @cached_property
    def slopes(self) -> Program:
        """Each growth rate per head, then by columns their slopes against each log density."""
        tape, state = self._begin()

        def growth(at: list[int]) -> list[int]:
            rates = self._at(tape, at, noisy=False)
            each = [tape.do(Op.DIV, *pair) for pair in zip(rates, at, strict=True)]
            if not self.discrete:
                return each
            return [tape.do(Op.LOG, tape.do(Op.MAX, one, tape.number(1e-300))) for one in each]

        here = growth(state)
        outputs = list(here)
        for j, density in enumerate(state):
            moved = tape.do(Op.MUL, density, tape.number(1 + _NUDGE))
            outputs += [
                tape.do(Op.MUL, tape.do(Op.SUB, *pair), tape.number(1 / _NUDGE))
                for pair in zip(growth([*state[:j], moved, *state[j + 1 :]]), here, strict=True)
            ]
        return self._end(tape, outputs)

    def _runge_kutta(self, noisy: bool) -> Program:
        """The densities a step later, then the step's largest relative error."""
        tape, state = self._begin()
        zero, length, moves = tape.number(0), tape.input(self.size), list[list[int]]()

        def advanced(start: Sequence[int], weights: Sequence[float]) -> list[int]:
            sums = list(start)
            for weight, move in zip(weights, moves, strict=True):
                terms = (tape.do(Op.MUL, tape.number(weight), each) for each in move)
                sums = [tape.do(Op.ADD, *pair) for pair in zip(sums, terms, strict=True)]
            return sums

        for weights in _STAGES:
            stage = [tape.do(Op.MAX, x, zero) for x in advanced(state, weights)] if moves else state
            moves.append([tape.do(Op.MUL, rate, length) for rate in self._at(tape, stage, noisy)])
        after = advanced(state, _FIFTH)
        gaps = advanced([zero] * self.size, [a - b for a, b in zip(_FIFTH, _FOURTH, strict=True)])
        errors = [
            tape.do(Op.DIV, tape.do(Op.ABS, gap), tape.do(Op.MAX, tape.do(Op.ABS, new), old))
            for gap, old, new in zip(gaps, state, after, strict=True)
        ]
        return self._end(tape, [*after, reduce(lambda a, b: tape.do(Op.MAX, a, b), errors)])

    @cached_property
    def step(self) -> Program:
        return self.rates if self.discrete else self._runge_kutta(noisy=False)

    @cached_property
    def noisy_step(self) -> Program:
        return self.noisy_rates if self.discrete else self._runge_kutta(noisy=True)

    def first_fault(
        self, state: Floats, row: Floats, noise: tuple[float, float]
    ) -> tuple[int, str] | None:
        """The first node that has no finite value here, and what it does."""
        inputs, values = [*state, 0, *noise, *row], dict[int, float]()
        for index in self.tape.needed(self.outputs):
            op, nodes, value = self.tape.nodes[index]
            given = [values[node] for node in nodes]
            with np.errstate(all="ignore"):
                leaf = inputs[int(value)] if op == Op.INPUT else value
                values[index] = np.float64(ARITHMETIC[op](*given) if given else leaf)
            if given and not math.isfinite(values[index]):
                return index, _complaint(op, given)
        return None
