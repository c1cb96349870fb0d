"""The parts of a model that follow the time, t: when they switch, and how often they repeat."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np

from coexist_core.custom.machine.calculus import derivatives
from coexist_core.custom.machine.tape import TIME, Op, Tape
from coexist_core.numerics.arrays import Floats

SOME_TIME = 0.37
_SHARE = 0.618
_NEVER = 1e30
_HAIR = 1e-9
"""A step passes a switch by this share of the time, so that rounding cannot leave it short."""
_TURNS = {Op.SIN: 2 * math.pi, Op.COS: 2 * math.pi, Op.FLOOR: 1}
_MOST_TURNS = 120
"""Of the slowest part, within which all the parts must line up again."""
_YEARS = np.array([1, 2, 3, 5, 8, 13, 22, 35.0])


@dataclass(frozen=True, eq=False)
class Clock:
    tape: Tape
    outputs: Sequence[int]
    first_parameter: int
    """Its row. The rows before it hold the densities and the noise."""

    def _reading(self, rows: range) -> set[int]:
        found: set[int] = set()
        for node in self.tape.needed(self.outputs):
            op, given, row = self.tape.nodes[node]
            if found.intersection(given) or (op == Op.INPUT and int(row) in rows):
                found.add(node)
        return found

    @cached_property
    def _live(self) -> set[int]:
        return self._reading(range(self.first_parameter))

    @cached_property
    def nodes(self) -> set[int]:
        """Those that depend on the time, and on no density or noise."""
        return self._reading(range(TIME, 0)) - self._live

    def _switch(self, node: int) -> int | None:
        """If the time alone makes a node change sides: what passes through 0 when it does."""
        op, given, _ = self.tape.nodes[node]
        if op in (Op.MIN, Op.MAX) and node in self.nodes:
            return self.tape.subtract(*given)
        return given[0] if op == Op.IF_POSITIVE and given[0] in self.nodes else None

    def _speed(self, node: int) -> int:
        return derivatives(self.tape, [node], {self.tape.input(TIME): self.tape.number(1)})[0]

    def typical(self) -> tuple[Tape, list[int]]:
        """The formulas without time, in which each switch is partly on, so no pulse is missed."""
        tape, here = Tape(), dict[int, int]()
        for node in self.tape.needed(self.outputs):
            op, given, value = self.tape.nodes[node]
            if self._switch(node) is not None:
                sides = [here[each] for each in given[-2:]]
                here[node] = tape.weighted_sum((_SHARE, 1 - _SHARE), sides)
            elif op == Op.POW and node in self.nodes and self.tape.value(given[0]) == -1:
                here[node] = tape.number(2 * _SHARE - 1)
            elif op == Op.FLOOR and node in self.nodes:
                here[node] = tape.multiply(tape.number(_SHARE), here[given[0]])
            elif op in (Op.EXP, Op.TANH) and node in self.nodes:
                here[node] = tape.do(op, tape.do(Op.TANH, here[given[0]]))
            elif given:
                here[node] = tape.do(op, *(here[each] for each in given))
            elif op == Op.INPUT and value != TIME:
                here[node] = tape.input(int(value))
            else:
                here[node] = tape.number(value if op == Op.NUMBER else SOME_TIME)
        return tape, [here[output] for output in self.outputs]

    def _waits(self) -> Iterator[int]:
        """For each part: how long until it switches, or could have changed unseen."""
        tape = self.tape
        zero, half, one, never = map(tape.number, (0, 0.5, 1, _NEVER))
        for node in tape.needed(self.outputs):
            op, switch = tape.nodes[node][0], self._switch(node)
            if switch is None and not (node in self.nodes and op in (*_TURNS, Op.EXP, Op.TANH)):
                continue
            x = tape.nodes[node][1][0] if switch is None else switch
            if (speed := self._speed(x)) == zero:
                continue
            size = tape.do(Op.ABS, speed)
            if switch is not None:
                since = tape.divide(x, speed)
                wait = tape.do(Op.IF_POSITIVE, since, never, tape.subtract(zero, since))
            elif op == Op.FLOOR:
                ends = (tape.subtract(end, x) for end in (node, tape.add(node, one)))
                wait = tape.do(Op.MAX, *(tape.divide(end, speed) for end in ends))
            elif op in _TURNS:
                wait = tape.divide(half, size)
            else:
                wait = tape.divide(tape.add(one, tape.multiply(half, tape.do(Op.ABS, x))), size)
            yield tape.do(Op.IF_POSITIVE, size, wait, never)

    def step(self, wanted: int) -> tuple[int, int]:
        """A step's length, which ends just past any switch, and the pace of the time within it.

        That is a little under 1, so that the whole step sees the near side of the switch.
        """
        tape, one = self.tape, self.tape.number(1)
        so_far = tape.add(tape.input(TIME), tape.do(Op.MIN, wanted, one))
        hair = tape.multiply(tape.number(_HAIR), so_far)
        length = reduce(lambda a, b: tape.do(Op.MIN, a, tape.add(b, hair)), self._waits(), wanted)
        pace = tape.subtract(one, tape.divide(tape.add(hair, hair), length))
        return length, tape.do(Op.MAX, pace, tape.number(0))

    @cached_property
    def _signs_of_a_period(self) -> list[int]:
        """What the densities feel, and what lies behind any pulse, which a sample could miss."""
        found = set(self.outputs) & self.nodes
        for node in self.tape.needed(self.outputs):
            op, given, _ = self.tape.nodes[node]
            if node in self._live or op in (Op.EXP, Op.TANH):
                found |= set(given) & self.nodes
            if (switch := self._switch(node)) is not None:
                found.add(switch)
        return sorted(found)

    def _values(self, nodes: Sequence[int], table: Floats, time: Floats) -> Floats:
        """[node, cell, trial, moment]"""
        inputs = [*[0] * self.first_parameter, *table.T[..., None, None], time]
        values = self.tape.work_out(nodes, inputs)
        shape = len(table), *time.shape[1:]
        return np.array([np.broadcast_to(values[node], shape) for node in nodes])

    @cached_property
    def _frequencies(self) -> list[int]:
        parts = (self.tape.nodes[node] for node in sorted(self.nodes))
        return [
            self.tape.divide(self._speed(given[0]), self.tape.number(_TURNS[op]))
            for op, given, _ in parts
            if op in _TURNS
        ]

    def periods(self, table: Floats, discrete: bool) -> Floats:
        """For each cell, the time after which all the parts repeat; NaN if they do not."""
        nodes, now = [self.tape.number(0), *self._frequencies], np.full((1, 1, 1), SOME_TIME)
        speeds = np.abs(self._values(nodes, table, now))[..., 0, 0]
        slowest = np.where(speeds > 0, speeds, np.inf).min(axis=0)
        turn = np.where(np.isfinite(slowest), 1 / slowest, 1)[:, None, None]
        moments = (_YEARS * np.ceil(turn / 11) if discrete else _YEARS * turn / math.e**3) + 0.0
        first = self._values(self._signs_of_a_period, table, moments)
        slack = 1e-6 * np.abs(first).max(axis=3, keepdims=True) + 1e-9
        periods = np.full(len(table), np.nan)
        for counts in (np.arange(1, 3), np.arange(3, _MOST_TURNS + 1)):
            left = np.flatnonzero(np.isnan(periods))
            trials = turn[left] * counts[:, None]
            gap = np.abs(trials - trials.round())
            trials, fits = (
                np.where(gap < 1e-12 * trials, trials.round(), trials),
                gap[..., 0] < 1e-4,
            )
            fits |= not discrete
            for laps in (1, 997):
                later = moments[left] + laps * trials
                change = self._values(self._signs_of_a_period, table[left], later) - first[:, left]
                fits &= (np.abs(change) <= slack[:, left]).all(axis=(0, 3))
            best = trials[np.arange(len(left)), fits.argmax(axis=1), 0]
            periods[left] = np.where(fits.any(axis=1), best, np.nan)
        return periods.round() if discrete else periods
