"""Runs a program. Each instruction is one short loop over the lanes, which vectorises."""

import math
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from coexist_core.custom.machine.tape import Op, Program
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.numerics.compiling import compiled, compiled_fused, compiled_part
from coexist_core.numerics.fast_exp import LOG2_E, exp, exp2, log

Code = NDArray[np.uint32]
Registers = NDArray[Any]
"""[row, lane], in single or double precision."""

LANES: Final = 128
CALL_NANOSECONDS: Final = 3e7
"""The most work to give a kernel at once, since it cannot look at the deadline."""
_LEAST_POWER, _MOST_POWER = -600.0, 709.0
"""exp never underflows to 0, so that a deep crash is not taken for a loss."""
_LOG2_E, _MOST_SINGLE, _NONE = np.float32(LOG2_E), np.float32(125), np.float32(0)
_MUL_ADD, _MUL_SUB, _MUL_MUL, _MUL_DIV = map(int, (Op.MUL_ADD, Op.MUL_SUB, Op.MUL_MUL, Op.MUL_DIV))
_ABSENT, _MAX, _MIN, _EXP = map(int, (Op.ABSENT, Op.MAX, Op.MIN, Op.EXP))
_POW, _LOG, _SQRT, _IF_POSITIVE = map(int, (Op.POW, Op.LOG, Op.SQRT, Op.IF_POSITIVE))
_TANH, _SIN, _COS, _ATAN, _FINITE = map(int, (Op.TANH, Op.SIN, Op.COS, Op.ATAN, Op.FINITE))


@compiled_fused
def execute(code: Code, m: Registers, lanes: int) -> None:
    """0/0 is 0. Any other undefined value is NaN, and so is all that is made from it."""
    count = np.uint32(lanes)  # Unsigned, so that no index needs a check for its sign.
    for at in range(len(code)):
        op, d, a, b, c = code[at, 0], code[at, 1], code[at, 2], code[at, 3], code[at, 4]
        if op == _MUL_ADD:
            for i in range(count):
                m[d, i] = m[a, i] * m[b, i] + m[c, i]
        elif op == _MUL_SUB:
            for i in range(count):
                m[d, i] = m[c, i] - m[a, i] * m[b, i]
        elif op == _MUL_MUL:
            for i in range(count):
                m[d, i] = m[a, i] * m[b, i] * m[c, i]
        elif op == _MUL_DIV:
            for i in range(count):
                above = m[a, i] * m[b, i]
                quotient = above / m[c, i]
                m[d, i] = quotient if above != _NONE else above
        elif op == _ABSENT:
            for i in range(count):
                x, y = m[a, i], m[b, i]
                m[d, i] = y if (x != x) & (y == _NONE) else x
        elif op == _MAX:
            for i in range(count):
                x, y = m[a, i], m[b, i]
                m[d, i] = x if (x > y) | (x != x) else y
        elif op == _IF_POSITIVE:
            for i in range(count):
                x, y, z = m[a, i], m[b, i], m[c, i]
                m[d, i] = y if x > _NONE else z if x <= _NONE else x
        elif op == _EXP and m.itemsize == 4:
            for i in range(count):
                power = np.float32(m[a, i]) * _LOG2_E
                result = exp2(min(max(power, -_MOST_SINGLE), _MOST_SINGLE))
                m[d, i] = result if power < _MOST_SINGLE else power * np.float32(np.inf)
        elif op == _EXP:
            for i in range(count):
                x = m[a, i]
                value = exp(min(max(x, _LEAST_POWER), _MOST_POWER))
                m[d, i] = value if x < _MOST_POWER else x * math.inf
        elif op == _LOG:
            for i in range(count):
                x = m[a, i]
                value = log(x)
                value = value if x > 0 else -math.inf if x == 0 else math.nan
                m[d, i] = value if x < math.inf else x
        elif op == _FINITE:
            for i in range(count):
                x = m[a, i]
                m[d, i] = x if abs(x) < math.inf else _NONE
        elif op == _MIN:
            for i in range(count):
                x, y = m[a, i], m[b, i]
                m[d, i] = x if (x < y) | (x != x) else y
        else:
            for i in range(count):
                x = m[a, i]
                if op == _POW:
                    m[d, i] = x if m[b, i] == 1 else x ** m[b, i]
                elif op == _SQRT:
                    m[d, i] = math.sqrt(x)
                elif op == _TANH:
                    m[d, i] = math.tanh(x)
                elif op == _SIN:
                    m[d, i] = math.sin(x)
                elif op == _COS:
                    m[d, i] = math.cos(x)
                elif op == _ATAN:
                    m[d, i] = math.atan(x)
                else:
                    m[d, i] = np.floor(x)


@compiled_part
def load(m: Floats, lane: int, state: Floats, row: Floats) -> None:
    """Put densities and parameters in their rows."""
    for i in range(len(state)):
        m[i, lane] = state[i]
    for i in range(len(row)):
        m[len(state) + 3 + i, lane] = row[i]


@compiled_part
def move(m: Floats, rows: int, source: int, lane: int) -> None:
    """Give a lane that has finished the inputs of another, so that the busy ones stay together."""
    for row in range(rows):
        m[row, lane] = m[row, source]


@compiled
def _evaluate(
    code: Code, outputs: Code, m: Floats, table: Floats, cell: Ints, states: Floats, results: Floats
) -> None:
    for first in range(0, len(states), LANES):
        lanes = min(LANES, len(states) - first)
        for lane in range(lanes):
            load(m, lane, states[first + lane], table[cell[first + lane]])
        execute(code, m, lanes)
        for lane in range(lanes):
            for i in range(len(outputs)):
                results[first + lane, i] = m[outputs[i], lane]


def evaluate(
    program: Program,
    table: Floats,
    cell: Ints | int,
    states: Floats,
    noise: tuple[float, float] = (0, 0),
) -> Floats:
    """The outputs at each of `states`, [..., variable], with the parameters of table[cell]."""
    size, m = states.shape[-1], program.registers(LANES)
    m[size + 1], m[size + 2] = noise
    cells = np.empty(states.shape[:-1], np.int64)
    cells[...] = cell
    results = np.empty((cells.size, len(program.outputs)))
    flat = np.array(states, float, order="C").reshape(-1, size)
    _evaluate(program.code, program.outputs, m, table, cells.ravel(), flat, results)
    return results.reshape(*cells.shape, len(program.outputs))
