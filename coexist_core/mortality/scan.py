"""Every zero of species 1's growth rate along a curve: species 2's isocline, or the n1 axis.

The growth rate is a sum of terms that each change one way along a short stretch. So a stretch can
hold a zero only if the terms change by more than the rate's size at its ends, and only those
stretches are halved. That finds thresholds at any density, which no fixed grid does.
"""

import math
from typing import Final

from coexist_core.mortality.equations import TINY, Species, isocline, spared, unmated
from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled

BEYOND: Final = 1.5
"""No equilibrium has a density above 1."""
CROSSING, TOUCHING = 1.0, 0.0

Point = tuple[float, float, float, float, float, float]
"""n1, n2, species 1's growth rate, its mortality and interference terms, and 2's mortality term."""


@compiled
def point_at(one: Species, two: Species, n1: float, n2: float) -> Point:
    saved, missed = one.mortality * spared(one.safety, one.power, n1), unmated(one, n1, n2)
    gain, loss = 1 - one.mortality + saved, n1 + missed + one.competition * n2
    rate = 0.0 if abs(gain - loss) <= 1e-14 * (gain + loss) else gain - loss
    return n1, n2, rate, saved, missed, two.mortality * spared(two.safety, two.power, n2)


@compiled
def on_isocline(one: Species, two: Species, n2: float) -> Point:
    return point_at(one, two, min(max(isocline(two, n2), TINY), BEYOND), n2)


@compiled
def _far(a: float, b: float) -> bool:
    return max(a, b) > 8 * min(a, b)


@compiled
def _mix(a: float, b: float, share: float) -> float:
    return math.sqrt(a * b) if _far(a, b) else a + share * (b - a)


@compiled
def _between(one: Species, two: Species, a: Point, b: Point, share: float) -> Point:
    """A point of the curve. Where it is flat in n2 to 11 digits, it is followed in n1."""
    if abs(b[1] - a[1]) <= 1e-11 * b[1]:
        return point_at(one, two, _mix(a[0], b[0], share), a[1] + share * (b[1] - a[1]))
    return on_isocline(one, two, _mix(a[1], b[1], share))


@compiled
def _apart(a: Point, b: Point) -> float:
    return abs(b[0] - a[0]) / (a[0] + b[0]) + abs(b[1] - a[1]) / (a[1] + b[1] + TINY)


@compiled
def _zero(one: Species, two: Species, a: Point, b: Point) -> Point:
    """By false position, kept from stalling at either end."""
    for attempt in range(200):
        if _apart(a, b) < 1e-13:
            break
        share = 0.5 if attempt % 4 == 3 else min(max(a[2] / (a[2] - b[2]), 0.01), 0.99)
        middle = _between(one, two, a, b, share)
        if middle[2] == 0:
            return middle
        a, b = (middle, b) if (middle[2] > 0) == (a[2] > 0) else (a, middle)
    return a if abs(a[2]) < abs(b[2]) else b


@compiled
def _closest_approach(one: Species, two: Species, a: Point, b: Point, c: Point) -> Point:
    """Golden-section search around b, until the rate reaches 0 or is seen not to."""
    sign = math.copysign(1.0, b[2])
    for _ in range(80):
        if sign * b[2] <= 0 or sign * b[2] > 4 * max(sign * (a[2] - b[2]), sign * (c[2] - b[2])):
            break
        right = _apart(b, c) > _apart(a, b)
        trial = _between(one, two, b, c, 0.382) if right else _between(one, two, a, b, 0.618)
        if sign * trial[2] < sign * b[2]:
            a, b, c = (b, trial, c) if right else (a, trial, b)
        else:
            a, c = (a, trial) if right else (trial, c)
    return b


@compiled
def _needs_halving(one: Species, a: Point, b: Point, longest: float) -> bool:
    if b[1] - a[1] > longest or (abs(b[5] - a[5]) > 0.08 and b[1] - a[1] > 1e-11 * b[1]):
        return True
    change = (
        abs(b[0] - a[0]) + abs(b[3] - a[3]) + abs(b[4] - a[4]) + one.competition * (b[1] - a[1])
    )
    # Near the origin all terms can be small, so a change is judged against their own size.
    scale = min(1.0, 1 - one.mortality + max(a[0] + a[3], b[0] + b[3]) + 1e-9)
    return change > 0.03 * scale and abs(a[2]) + abs(b[2]) < 1.5 * change and _apart(a, b) > 1e-12


@compiled
def _record(zeros: Floats, count: int, point: Point, kind: float) -> int:
    if count < len(zeros):
        zeros[count, 0], zeros[count, 1], zeros[count, 2] = point[0], point[1], kind
    return min(count + 1, len(zeros))


@compiled
def scan(
    one: Species, two: Species, start: Point, end: Point, zeros: Floats, count: int, stack: Floats
) -> tuple[int, bool]:
    """Add (n1, n2, CROSSING or TOUCHING) rows to `zeros`, after its first `count`.

    Returns the new count, and whether the rate is 0 along a whole stretch.
    """
    longest, depth, neutral = (end[1] - start[1]) / 6, 0, False
    before = here = signed = start
    ahead, flat = end, False
    while True:
        if depth < len(stack) and _needs_halving(one, here, ahead, longest):
            for k in range(6):
                stack[depth, k] = ahead[k]
            depth += 1
            ahead = _between(one, two, here, ahead, 0.5)
            continue
        if ahead[2] == here[2] == 0:
            flat |= abs(ahead[0] - here[0]) + ahead[1] - here[1] > 1e-4
            neutral |= flat
        elif ahead[2] != 0:
            if flat or signed[2] == 0:
                flat = False
            elif (ahead[2] > 0) != (signed[2] > 0):
                count = _record(zeros, count, _zero(one, two, signed, ahead), CROSSING)
            elif here[2] == 0:
                count = _record(zeros, count, here, TOUCHING)
            elif before[2] / here[2] > 1 and ahead[2] / here[2] >= 1:
                # Two zeros about to merge can lie between samples of one sign.
                dip = _closest_approach(one, two, before, here, ahead)
                # At the linear shape's kink, the search can only come near the zero.
                if abs(dip[2]) <= 1e-11 * min(dip[0], dip[1]):
                    count = _record(zeros, count, dip, TOUCHING)
                elif (dip[2] > 0) != (here[2] > 0):
                    count = _record(zeros, count, _zero(one, two, before, dip), CROSSING)
                    count = _record(zeros, count, _zero(one, two, dip, ahead), CROSSING)
            signed = ahead
        if depth == 0:
            return count, neutral
        depth -= 1
        before, here = here, ahead
        ahead = (
            stack[depth, 0],
            stack[depth, 1],
            stack[depth, 2],
            stack[depth, 3],
            stack[depth, 4],
            stack[depth, 5],
        )
