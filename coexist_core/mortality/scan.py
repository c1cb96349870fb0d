"""Every zero of species 1's growth rate along a curve: species 2's isocline, or the n1 axis.

The growth rate is a sum of terms that each change one way along a short stretch. So a stretch can
hold a zero only if the terms change by more than the rate's size at its ends, and only those
stretches are halved. That finds thresholds at any density, which no fixed grid does. A short
stretch is halved further until its slopes show the rate to be monotone there, or clear of 0. That
parts the two zeros beside a fold, and the three beside a pitchfork or a kink.
"""

import math
from typing import Final

from coexist_core.mortality.equations import (
    LEAST,
    LINEAR,
    TINY,
    Species,
    isocline,
    slope_of_spared,
    spared,
    unmated,
)
from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled_part

BEYOND: Final = 1.5
"""No equilibrium has a density above 1."""
RISING, FALLING, TOUCHING = 1.0, -1.0, 0.0
"""How the rate meets 0, going from a scan's start to its end."""
FLAT, GAVE_UP = 1, 2
"""The rate is 0 along a whole stretch; there were more halvings or zeros than there is room for."""
_ROUNDING = 1e-14
_MOST_HALVINGS = 5000
"""Far more than a scan needs. It bounds the work, whatever rounding error does."""

Point = tuple[float, float, float, float, float, float]
"""n1, n2, species 1's growth rate, its 1 − D and its unmated share, and species 2's 1 − D."""


@compiled_part
def _point(one: Species, n1: float, n2: float, share2: float) -> Point:
    share, missed = spared(one.safety, one.power, n1), unmated(one, n1, n2)
    gain, loss = 1 - one.mortality + one.mortality * share, n1 + missed + one.competition * n2
    rate = 0.0 if abs(gain - loss) <= _ROUNDING * (gain + loss) else gain - loss
    return n1, n2, rate, share, missed, share2


@compiled_part
def point_at(one: Species, two: Species, n1: float, n2: float) -> Point:
    return _point(one, n1, n2, spared(two.safety, two.power, n2))


@compiled_part
def on_isocline(one: Species, two: Species, n2: float) -> Point:
    share = spared(two.safety, two.power, n2)
    # Beside the origin n1 may be far below TINY. Raising it to that would leave the curve.
    return _point(one, min(max(isocline(two, n2, share), 1e-290), BEYOND), n2, share)


@compiled_part
def _far(a: float, b: float) -> bool:
    return max(a, b) > 8 * min(a, b)


@compiled_part
def _mix(a: float, b: float, share: float) -> float:
    return math.sqrt(a) * math.sqrt(b) if _far(a, b) else a + share * (b - a)


@compiled_part
def _between(one: Species, two: Species, a: Point, b: Point, share: float) -> Point:
    """A point of the curve. Where it is flat in n2 to 11 digits, it is followed in n1."""
    rise, run = abs(b[1] - a[1]), abs(b[0] - a[0]) / (a[0] + b[0])
    if rise <= min(1e-11, run / 100) * b[1]:
        return point_at(one, two, _mix(a[0], b[0], share), a[1] + share * (b[1] - a[1]))
    return on_isocline(one, two, _mix(a[1], b[1], share))


@compiled_part
def _apart(a: Point, b: Point) -> float:
    return abs(b[0] - a[0]) / (a[0] + b[0]) + abs(b[1] - a[1]) / (a[1] + b[1] + TINY)


@compiled_part
def _zero(one: Species, two: Species, a: Point, b: Point) -> Point:
    """By false position. An end that stays put has its weight halved, so that it does not stall."""
    weight_a, weight_b, moved = a[2], b[2], 0
    for attempt in range(200):
        if _apart(a, b) < 1e-13:
            break
        share = 0.5 if attempt % 8 == 7 else weight_a / (weight_a - weight_b)
        middle = _between(one, two, a, b, share)
        if middle[2] == 0:
            return middle
        if (middle[2] > 0) == (a[2] > 0):
            a, weight_a, weight_b, moved = middle, middle[2], weight_b / (1 + (moved > 0)), 1
        else:
            b, weight_b, weight_a, moved = middle, middle[2], weight_a / (1 + (moved < 0)), -1
    return a if abs(a[2]) < abs(b[2]) else b


@compiled_part
def _gradient(species: Species, own: float, other: float, share: float) -> tuple[float, float]:
    """How a species' growth rate responds to its own density, and to the other's."""
    safety = species.mortality * slope_of_spared(species.power, share) / own
    if species.interference == 0:
        return safety - 1, -species.competition
    suitors = own + species.interference * other
    mating = species.interference / suitors
    return safety - 1 + mating * (other / suitors), -species.competition - mating * (own / suitors)


@compiled_part
def _tangent(two: Species, point: Point) -> tuple[float, float]:
    """The curve's direction, of any length."""
    if point[1] == 0:
        return 1.0, 0.0
    own, other = _gradient(two, point[1], point[0], point[5])
    return own, -other


@compiled_part
def _predicted_change(one: Species, two: Species, point: Point, run: float, rise: float) -> float:
    """The change in the rate over a chord of the curve, by the slope at one of its ends."""
    by_n1, by_n2 = _gradient(one, point[0], point[1], point[3])
    across, up = _tangent(two, point)
    size = max(abs(across), up)
    across, up = across / size, up / size
    return (by_n1 * across + by_n2 * up) * (run * across + rise * up) / (across**2 + up**2)


@compiled_part
def _overshoot(one: Species, two: Species, a: Point, b: Point) -> float:
    """How much more the terms may change because n1 turns back between a and b."""
    (across_a, up_a), (across_b, up_b) = _tangent(two, a), _tangent(two, b)
    if (across_a > 0) == (across_b > 0) or (across_a > 0 and max(a[0], b[0]) > 1):
        return 0.0
    beyond = min(abs(across_a / up_a), abs(across_b / up_b)) * (b[1] - a[1])
    end = a if a[0] > b[0] else b
    return 2 * beyond * (1 + (one.mortality * end[3] * max(one.power, 1) + end[4]) / end[0])


@compiled_part
def _swing(one: Species, two: Species, a: Point, b: Point) -> float:
    """How much more species 1's unmated share may change, as n1/n2 turns back between a and b."""
    # At a mortality of 1, the isocline leaves the origin along a curve that cannot turn.
    if one.interference == 0 or (two.mortality == 1 and two.power <= 1 and b[5] < 0.01):
        return 0.0
    most = 0.0
    for end in (a, b):
        room = 1 - two.mortality - end[1] + two.mortality * end[5]
        most = max(most, end[4] * (1 - end[4]) / room if room > 0 else 0.0)
    return most * min(b[1] - a[1], two.mortality * (b[5] - a[5]))


@compiled_part
def _needs_halving(one: Species, two: Species, a: Point, b: Point, longest: float) -> bool:
    run, rise, gain = b[0] - a[0], b[1] - a[1], b[2] - a[2]
    # A steep D can turn the isocline twice, and both turns must not fall in one stretch.
    steep = abs(b[5] - a[5]) * (0.5 if two.power > 1 else two.mortality) > 0.08
    if rise > longest or (steep and rise > 1e-11 * b[1]):
        return True
    change = abs(run) + one.mortality * abs(b[3] - a[3]) + abs(b[4] - a[4]) + one.competition * rise
    change += _swing(one, two, a, b)
    overshoot = _overshoot(one, two, a, b)
    if abs(a[2]) + abs(b[2]) >= 1.5 * (change + overshoot) or _apart(a, b) < 1e-15:
        return False
    # Near the origin all terms can be small, so a change is judged against their own size.
    scale = min(1.0, 1 - one.mortality + max(a[0], b[0]) + one.mortality * max(a[3], b[3]))
    clearance = min(abs(a[2]), abs(b[2])) if (a[2] > 0) == (b[2] > 0) else 0.0
    margin = max(clearance, _ROUNDING * scale)
    if change > 0.03 * (scale + 1e-9) or overshoot > margin:
        return True
    if one.power == LINEAR:
        # Between two kinks the rate can turn back, with nothing to show for it at either end.
        kink = 1 / one.safety
        if (a[0] > kink) != (b[0] > kink) and (a[1] > kink) != (b[1] > kink):
            return True
    bend = max(
        abs(_predicted_change(one, two, a, run, rise) - gain),
        abs(_predicted_change(one, two, b, run, rise) - gain),
    )
    return bend > max(abs(gain) / 2, margin + 3 * _ROUNDING * scale)


@compiled_part
def _record(zeros: Floats, count: int, point: Point, kind: float) -> int:
    if count < len(zeros):
        zeros[count, 0], zeros[count, 1], zeros[count, 2] = point[0], point[1], kind
    return count + 1


@compiled_part
def scan_alone(one: Species, two: Species, zeros: Floats, stack: Floats) -> tuple[int, int]:
    """As `scan`, along the n1 axis."""
    if one.power <= 1 and one.mortality < 1:
        # The rate is concave, and above 0 up to 1 − d, so it has just one zero.
        low, high = (
            point_at(one, two, 0.99 - 0.99 * one.mortality, 0.0),
            point_at(one, two, 1.01, 0.0),
        )
        return _record(zeros, 0, _zero(one, two, low, high), FALLING), 0
    start, end = point_at(one, two, LEAST, 0.0), point_at(one, two, BEYOND, 0.0)
    return scan(one, two, start, end, zeros, 0, stack)


@compiled_part
def scan(
    one: Species, two: Species, start: Point, end: Point, zeros: Floats, count: int, stack: Floats
) -> tuple[int, int]:
    """Add (n1, n2, RISING, FALLING or TOUCHING) rows to `zeros`, after its first `count`.

    Returns the new count, and as bits whether it is FLAT and whether it GAVE_UP.
    """
    longest, depth, flags = (end[1] - start[1]) / 6, 0, 0
    here = signed = level = start
    ahead, flat, spare = end, False, _MOST_HALVINGS
    while True:
        is_unsure = _needs_halving(one, two, here, ahead, longest)
        if is_unsure and not (spare and depth < len(stack)):
            flags |= GAVE_UP
        elif is_unsure:
            middle, spare = _between(one, two, here, ahead, 0.5), spare - 1
            # Two neighbouring floats have no point between them.
            if middle[:2] != here[:2] and middle[:2] != ahead[:2]:
                for k in range(6):
                    stack[depth, k] = ahead[k]
                depth, ahead = depth + 1, middle
                continue
        if ahead[2] == here[2] == 0:
            # At a pitchfork, too, the rate is 0 to rounding error, but over a shorter stretch.
            flat |= abs(ahead[0] - level[0]) + ahead[1] - level[1] > 2e-3 * (ahead[0] + ahead[1])
            flags |= FLAT if flat else 0
        elif ahead[2] == 0:
            level = ahead
        else:
            if flat or signed[2] == 0:
                flat = False
            elif (ahead[2] > 0) != (signed[2] > 0):
                zero = _zero(one, two, signed, ahead)
                count = _record(zeros, count, zero, RISING if ahead[2] > 0 else FALLING)
            elif here[2] == 0:
                count = _record(zeros, count, _between(one, two, level, here, 0.5), TOUCHING)
            signed = ahead
        if depth == 0:
            return min(count, len(zeros)), flags | (GAVE_UP if count > len(zeros) else 0)
        depth -= 1
        here = ahead
        ahead = (
            stack[depth, 0],
            stack[depth, 1],
            stack[depth, 2],
            stack[depth, 3],
            stack[depth, 4],
            stack[depth, 5],
        )
