"""Slopes, and growth rates per head, worked out on a tape by algebra."""

from collections.abc import Mapping, Sequence

from coexist_core.custom.machine.tape import Op, Tape

_LOST_DIGITS = 1e-8
"""A difference below this share of its terms has lost half of its digits."""


def _slope(tape: Tape, node: int, slopes: Sequence[int]) -> int:
    """The chain rule for one node, given the slopes of the nodes that it works on."""
    op, given, _ = tape.nodes[node]
    (a, b), (da, db) = (given[0], given[-1]), (slopes[0], slopes[-1])
    zero, one, times, over = tape.number(0), tape.number(1), tape.multiply, tape.divide
    match op:
        case Op.ADD | Op.SUB:
            return tape.do(op, da, db)
        case Op.MUL:
            return tape.add(times(da, b), times(a, db))
        case Op.DIV:
            return over(tape.subtract(da, times(node, db)), b)
        case Op.POW:
            by_base = times(b, tape.do(Op.POW, a, tape.subtract(b, one)))
            return tape.add(times(by_base, da), times(times(node, tape.do(Op.LOG, a)), db))
        case Op.MIN:
            return tape.do(Op.IF_POSITIVE, tape.subtract(a, b), db, da)
        case Op.MAX:
            return tape.do(Op.IF_POSITIVE, tape.subtract(b, a), db, da)
        case Op.IF_POSITIVE:
            return tape.do(op, a, *slopes[1:])
        case Op.EXP:
            return times(node, da)
        case Op.LOG:
            return over(da, a)
        case Op.SQRT:
            return over(da, tape.add(node, node))
        case Op.TANH:
            return times(tape.subtract(one, times(node, node)), da)
        case Op.SIN:
            return times(tape.do(Op.COS, a), da)
        case Op.COS:
            return tape.subtract(zero, times(tape.do(Op.SIN, a), da))
        case Op.ATAN:
            return over(da, tape.add(one, times(a, a)))
        case Op.FLOOR:
            return zero
        case Op.ABSENT | Op.FINITE:
            return da
    raise ValueError(f"{op.name} has no rule for its slope.")


def derivatives(tape: Tape, outputs: Sequence[int], moving: Mapping[int, int]) -> list[int]:
    """How fast the outputs change as the nodes in `moving` change at the given speeds.

    A slope that is infinite or undefined is 0.
    """
    zero, slopes = tape.number(0), dict(moving)
    for node in tape.needed(outputs):
        given = [slopes.get(each, zero) for each in tape.nodes[node][1]]
        if node not in slopes and any(each != zero for each in given):
            slopes[node] = _slope(tape, node, given)
    return [tape.do(Op.FINITE, slopes.get(output, zero)) for output in outputs]


def per_head(tape: Tape, rate: int, density: int) -> int:
    """`rate`/`density`, with the density cancelled where it is a factor of every term."""
    cancelled = {density: tape.number(1), tape.number(0): tape.number(0)}
    for node in tape.needed([rate]):
        op, given, _ = tape.nodes[node]
        if node == density or op not in (Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.ABSENT):
            continue
        a, b = (cancelled.get(each) for each in given)
        if op in (Op.ADD, Op.SUB):
            if a is not None and b is not None:
                cancelled[node] = tape.do(op, a, b)
        elif a is not None:
            cancelled[node] = a if op == Op.ABSENT else tape.do(op, a, given[1])
        elif b is not None and op == Op.MUL:
            cancelled[node] = tape.multiply(given[0], b)
    return cancelled[rate] if rate in cancelled else tape.divide(rate, density)


def logarithm(tape: Tape, factor: int) -> int:
    """ln `factor`, or −∞ if that is not above 0. No exp(…) in a product is left to underflow."""
    zero, parts = tape.number(0), dict[int, tuple[int, int]]()
    for node in tape.needed([factor]):
        op, given, _ = tape.nodes[node]
        parts[node] = (tape.number(1), given[0]) if op == Op.EXP else (node, zero)
        if op in (Op.MUL, Op.DIV):
            (a, power_a), (b, power_b) = (parts[each] for each in given)
            power = tape.do(Op.ADD if op == Op.MUL else Op.SUB, power_a, power_b)
            parts[node] = tape.do(op, a, b), power
    rest, power = parts[factor]
    return tape.add(tape.do(Op.LOG, tape.do(Op.MAX, rest, zero)), power)


def keeping_digits(tape: Tape, node: int, densities: Sequence[int]) -> int:
    """A node such as 1 − exp(−a P) or log(1 + N), which is 0 when the densities are.

    Rounding makes it 0 while they are only rare. There, its linear term stands in for it.
    """
    op, given, _ = tape.nodes[node]
    (linear,) = derivatives(tape, [node], {density: density for density in densities})
    size = tape.do(Op.MAX, tape.do(Op.ABS, node), tape.do(Op.ABS, linear))
    terms = tape.number(1) if op == Op.LOG else tape.do(Op.ABS, given[0])
    margin = tape.subtract(size, tape.multiply(tape.number(_LOST_DIGITS), terms))
    return tape.do(Op.IF_POSITIVE, margin, node, linear)
