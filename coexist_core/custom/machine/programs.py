"""The programs made from a model's formulas. A whole step through time is one of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Final

from coexist_core.custom.machine.calculus import derivatives, logarithm, per_head
from coexist_core.custom.machine.clock import SOME_TIME, Clock
from coexist_core.custom.machine.integrators import Nodes, rosenbrock, runge_kutta
from coexist_core.custom.machine.tape import TIME, Op, Program, Tape
from coexist_core.numerics.arrays import Floats

VANISHING: Final = 1e-100
"""A density so low that it has no effect. A rarer species enters the equations at this one."""


@dataclass(frozen=True)
class Rows:
    """Every program's inputs: the densities, a step's length, E1 and E2, the parameters, t."""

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
    """The right-hand sides: rates of change, or in `discrete` time the next densities.

    Only the steps follow the time. The other programs give a typical moment.
    """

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
    def forced(self) -> bool:
        """Whether the time appears."""
        return TIME in self.tape.reads(self.outputs)

    @cached_property
    def _typical(self) -> tuple[Tape, Sequence[int]]:
        return self.clock().typical() if self.forced else (self.tape, self.outputs)

    def clock(self) -> Clock:
        """On a tape of its own, since it writes there."""
        tape = Tape()
        return Clock(tape, tape.copy(self.tape, self.outputs, {}), self.rows.parameters)

    @cached_property
    def quiet_parameters(self) -> list[int]:
        """The positions of the parameters that matter without noise."""
        tape, state = self._begin()
        read = tape.reads(self._at(tape, state, noisy=False, time=tape.input(TIME)))
        return [i for i in range(self.parameters) if self.rows.parameters + i in read]

    def _begin(self) -> tuple[Tape, list[int]]:
        tape = Tape()
        return tape, [tape.input(row) for row in range(self.size)]

    def _at(
        self, tape: Tape, state: Sequence[int], noisy: bool, time: int | None = None
    ) -> list[int]:
        inputs = dict(enumerate(state)) | ({} if time is None else {TIME: time})
        if not noisy:
            inputs |= {self.rows.environment + i: tape.number(0) for i in (0, 1)}
        results = tape.copy(*self._typical if time is None else (self.tape, self.outputs), inputs)
        return [tape.do(Op.ABSENT, *pair) for pair in zip(results, state, strict=True)]

    def _end(self, tape: Tape, outputs: Sequence[int]) -> Program:
        return tape.program(outputs, self.rows.parameters + self.parameters + 1)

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
        self, tape: Tape, place: Nodes, logged: Sequence[int], noisy: bool, time: int
    ) -> tuple[Nodes, Nodes]:
        """The densities at a place, and the right-hand sides: per head where a place is a log."""
        zero, densities = tape.number(0), []
        for i, x in enumerate(place):
            lifted = tape.do(Op.EXP, tape.do(Op.MAX, x, tape.number(math.log(VANISHING))))
            is_present = tape.add(x, tape.number(1e200))
            from_log = tape.do(Op.IF_POSITIVE, is_present, lifted, zero)
            densities.append(from_log if i in logged else tape.do(Op.MAX, x, zero))
        rates = self._at(tape, densities, noisy, time)
        for i in logged:
            growth = self._growth(tape, rates[i], densities[i])
            rates[i] = tape.do(Op.IF_POSITIVE, densities[i], growth, zero)
        return densities, rates

    def _advance(
        self, tape: Tape, place: Nodes, logged: Sequence[int], noisy: bool, stiff: bool
    ) -> tuple[Nodes, Nodes]:
        """The place a step later. In continuous time also each error, then the step's length."""
        now, length, pace = tape.input(TIME), tape.input(self.size), list[int]()
        densities, here = self._moving(tape, place, logged, noisy, now)
        if self.discrete:
            return [tape.add(place[i], x) if i in logged else x for i, x in enumerate(here)], []
        if self.forced:
            # The time is integrated as one more variable.
            length, *pace = Clock(tape, here, self.rows.parameters).step(length)

        def moved(change: Nodes) -> Nodes:
            return [tape.add(*pair) for pair in zip(place, change, strict=False)]

        def rates(change: Nodes) -> Nodes:
            time = tape.add(now, change[-1]) if pace else now
            return [*self._moving(tape, moved(change), logged, noisy, time)[1], *pace]

        def speed(i: int) -> int:
            """Of a density as its place moves. It is 0 where the density is held at its least."""
            zero, one = tape.number(0), tape.number(1)
            if i in logged:
                above = tape.subtract(place[i], tape.number(math.log(VANISHING)))
                return tape.do(Op.IF_POSITIVE, above, densities[i], zero)
            return tape.do(Op.IF_POSITIVE, tape.do(Op.MAX, place[i], here[i]), one, zero)

        if stiff:
            causes = [{x: speed(i)} for i, x in enumerate(densities)]
            causes += [{now: tape.number(1)} for _ in pace]
            columns = [[*derivatives(tape, here, each), tape.number(0)] for each in causes]
            change, errors = rosenbrock(tape, rates, length, columns)
        else:
            change, errors = runge_kutta(tape, rates, length, self.size + len(pace))
        return moved(change), [*errors[: self.size], length]

    def _orbit_step(self, noisy: bool) -> Program:
        tape, place = self._begin()
        after, errors = self._advance(tape, place, self.logged, noisy, stiff=True)
        return self._end(tape, [*after, *errors])

    @cached_property
    def step(self) -> Program:
        """For `orbits`: each place a step later; in continuous time their errors and its length."""
        return self._orbit_step(noisy=False)

    @cached_property
    def noisy_step(self) -> Program:
        return self._orbit_step(noisy=True)

    def _run_step(self, stiff: bool) -> Program:
        tape, state = self._begin()
        if self.discrete:
            after, gaps = self._at(tape, state, noisy=True, time=tape.input(TIME)), list[int]()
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
        return self._end(tape, [*after, *largest, *gaps[-1:]])

    @cached_property
    def run_step(self) -> Program:
        """For `runs`: the densities a step later, then its largest relative error and length."""
        return self._run_step(stiff=False)

    @cached_property
    def stiff_run_step(self) -> Program:
        return self._run_step(stiff=True)

    def first_fault(
        self, state: Floats, row: Floats, noise: tuple[float, float], time: float = SOME_TIME
    ) -> tuple[int, str] | None:
        """The first node that has no finite value here, and what it does."""
        values = self.tape.work_out(self.outputs, [*state, 0, *noise, *row, time])
        for index, value in values.items():
            op, given, _ = self.tape.nodes[index]
            if given and not math.isfinite(value):
                return index, _complaint(op, [float(values[each]) for each in given])
        return None
