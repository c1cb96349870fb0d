"""The programs made from a model's formulas. A whole step through time is one of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Final

from coexist_core.custom.machine.calculus import derivatives, logarithm, per_head
from coexist_core.custom.machine.integrators import Nodes, rosenbrock, runge_kutta
from coexist_core.custom.machine.tape import Op, Program, Tape
from coexist_core.numerics.arrays import Floats

VANISHING: Final = 1e-100
"""A density so low that it has no effect. A rarer species enters the equations at this one."""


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
    logged: tuple[int, ...] = ()
    """The variables that `step` follows by their logarithms, so that no trough is too deep."""
    shares: tuple[tuple[int, ...], ...] = ()
    """Sets of variables whose sum is held at 1 in noisy runs."""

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

    def _growth(self, tape: Tape, rate: int, density: int) -> int:
        """Per head, and in discrete time its logarithm."""
        each = per_head(tape, rate, density)
        return logarithm(tape, each) if self.discrete else each

    @cached_property
    def slopes(self) -> Program:
        """Each growth rate per head, then by columns their slopes against each log density."""
        tape, state = self._begin()
        pairs = zip(self._at(tape, state, noisy=False), state, strict=True)
        growth = [self._growth(tape, *pair) for pair in pairs]
        columns = [each for x in state for each in derivatives(tape, growth, {x: x})]
        for i in self.logged:
            growth[i] = tape.do(Op.IF_POSITIVE, state[i], growth[i], tape.number(0))
        return self._end(tape, [*growth, *columns])

    @cached_property
    def jacobian(self) -> Program:
        """The right-hand sides, then by columns their slopes against each density."""
        tape, state = self._begin()
        rates, one = self._at(tape, state, noisy=False), tape.number(1)
        columns = [each for x in state for each in derivatives(tape, rates, {x: one})]
        return self._end(tape, [*rates, *columns])

    def _moving(
        self, tape: Tape, place: Nodes, logged: Sequence[int], noisy: bool
    ) -> tuple[Nodes, Nodes]:
        """The densities at a place, and the right-hand sides: per head where a place is a log."""
        zero, densities = tape.number(0), []
        for i, x in enumerate(place):
            lifted = tape.do(Op.EXP, tape.do(Op.MAX, x, tape.number(math.log(VANISHING))))
            is_present = tape.add(x, tape.number(1e200))
            from_log = tape.do(Op.IF_POSITIVE, is_present, lifted, zero)
            densities.append(from_log if i in logged else tape.do(Op.MAX, x, zero))
        rates = self._at(tape, densities, noisy)
        for i in logged:
            growth = self._growth(tape, rates[i], densities[i])
            rates[i] = tape.do(Op.IF_POSITIVE, densities[i], growth, zero)
        return densities, rates

    def _advance(
        self, tape: Tape, place: Nodes, logged: Sequence[int], noisy: bool, stiff: bool
    ) -> tuple[Nodes, Nodes]:
        """The place a step later, and in continuous time each variable's error."""
        densities, here = self._moving(tape, place, logged, noisy)
        if self.discrete:
            return [tape.add(place[i], x) if i in logged else x for i, x in enumerate(here)], []

        def moved(change: Nodes) -> Nodes:
            return [tape.add(*pair) for pair in zip(place, change, strict=True)]

        def rates(change: Nodes) -> Nodes:
            return self._moving(tape, moved(change), logged, noisy)[1]

        def speed(i: int) -> int:
            """Of a density as its place moves. It is 0 where the density is held at its least."""
            zero, one = tape.number(0), tape.number(1)
            if i in logged:
                above = tape.subtract(place[i], tape.number(math.log(VANISHING)))
                return tape.do(Op.IF_POSITIVE, above, densities[i], zero)
            return tape.do(Op.IF_POSITIVE, tape.do(Op.MAX, place[i], here[i]), one, zero)

        length = tape.input(self.size)
        if stiff:
            columns = [derivatives(tape, here, {x: speed(i)}) for i, x in enumerate(densities)]
            change, errors = rosenbrock(tape, rates, length, columns)
        else:
            change, errors = runge_kutta(tape, rates, length, self.size)
        return moved(change), errors

    def _orbit_step(self, noisy: bool) -> Program:
        tape, place = self._begin()
        after, errors = self._advance(tape, place, self.logged, noisy, stiff=True)
        return self._end(tape, [*after, *errors])

    @cached_property
    def step(self) -> Program:
        """For `orbits`: each variable's place a step later, then in continuous time its error."""
        return self._orbit_step(noisy=False)

    @cached_property
    def noisy_step(self) -> Program:
        return self._orbit_step(noisy=True)

    def _run_step(self, stiff: bool) -> Program:
        tape, state = self._begin()
        if self.discrete:
            after, gaps = self._at(tape, state, noisy=True), list[int]()
        else:
            after, gaps = map(list, self._advance(tape, state, (), noisy=True, stiff=stiff))
        errors = [
            tape.divide(tape.do(Op.ABS, gap), tape.do(Op.MAX, tape.do(Op.ABS, new), old))
            for gap, old, new in zip(gaps, state, after, strict=False)
        ]
        for members in self.shares:
            total = reduce(tape.add, (after[i] for i in members))
            after = [tape.divide(x, total) if i in members else x for i, x in enumerate(after)]
        largest = [reduce(lambda a, b: tape.do(Op.MAX, a, b), errors)] if errors else []
        return self._end(tape, [*after, *largest])

    @cached_property
    def run_step(self) -> Program:
        """For `runs`: the densities a step later, then the step's largest relative error."""
        return self._run_step(stiff=False)

    @cached_property
    def stiff_run_step(self) -> Program:
        return self._run_step(stiff=True)

    def first_fault(
        self, state: Floats, row: Floats, noise: tuple[float, float]
    ) -> tuple[int, str] | None:
        """The first node that has no finite value here, and what it does."""
        values = self.tape.work_out(self.outputs, [*state, 0, *noise, *row])
        for index, value in values.items():
            op, given, _ = self.tape.nodes[index]
            if given and not math.isfinite(value):
                return index, _complaint(op, [float(values[each]) for each in given])
        return None
