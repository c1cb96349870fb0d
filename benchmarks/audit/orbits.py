"""Both models without noise, written again from the papers, and run until their fate is plain.

A model is an array: whether time is continuous, then for each species its four rates below, and
then the mortality function's s and γ (negative for the linear shape).
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled

FATES = ("neither", "species1", "species2", "both", "at rest", "undecided")
"""At rest is for a state with both that is not seen to attract."""
BOTH, AT_REST, UNDECIDED = 3, 4, 5
ABSENT = -1e9
"""The log density of an absent species."""


def model_of(p: Mapping[str, Any]) -> Floats:
    """For each species: b, α_ij, then λ, α_ii and s for the map, or d, 1 and 0 for the flow."""
    if "d" in p:
        deaths = p["d"], p["d"] + p["delta"] * (1 - p["d"])
        own = [(deaths[i], 1, 0) for i in (0, 1)]
        shape = p["s"], -1 if p["shape"] == "linear" else p["gamma"]
    else:
        own = [(p[f"lambda{i}"], p[f"alpha{i}{i}"], p.get(f"survival{i}", 0)) for i in (1, 2)]
        shape = 0, 0
    one, two = ((p.get(f"b{i}", 0), p[f"alpha{i}{3 - i}"], *own[i - 1]) for i in (1, 2))
    return np.array(["d" in p, *one, *two, *shape], float)


@compiled
def _safe(m: Floats, x: float, n: float) -> float:
    """1 − D"""
    if m[12] < 0:
        return float(min(1.0, m[11] * n))
    odds = m[11] * math.exp(m[12] * max(x, -700.0))
    return float(odds / (1 + odds))


@compiled
def rates(m: Floats, x1: float, x2: float, factor1: float, factor2: float) -> tuple[float, float]:
    """Log growth at log densities x. The factors multiply the map's fecundities."""
    n1, n2, ratio = math.exp(x1), math.exp(x2), math.exp(min(max(x2 - x1, -600.0), 600.0))
    wrong1, wrong2 = m[1] * ratio, m[6] / ratio
    if m[0]:
        return (
            1 - m[3] + m[3] * _safe(m, x1, n1) - wrong1 / (1 + wrong1) - n1 - m[2] * n2,
            1 - m[8] + m[8] * _safe(m, x2, n2) - wrong2 / (1 + wrong2) - n2 - m[7] * n1,
        )
    return (
        math.log(factor1 * m[3] / (1 + wrong1) / (1 + m[4] * n1 + m[2] * n2) + m[5] + 1e-300),
        math.log(factor2 * m[8] / (1 + wrong2) / (1 + m[9] * n2 + m[7] * n1) + m[10] + 1e-300),
    )


@compiled
def calm(m: Floats, x1: float, x2: float) -> tuple[float, float]:
    f1, f2 = rates(m, x1, x2, 1.0, 1.0)
    return f1 * (x1 > ABSENT + 1), f2 * (x2 > ABSENT + 1)


@compiled
def slowest(m: Floats, x1: float, x2: float) -> float:
    """The larger eigenvalue of the log growth rates' Jacobian, by finite differences."""
    a, c = calm(m, x1 + 1e-6, x2)
    b, d = calm(m, x1, x2 + 1e-6)
    a0, c0 = calm(m, x1 - 1e-6, x2)
    b0, d0 = calm(m, x1, x2 - 1e-6)
    a, b, c, d = (a - a0) / 2e-6, (b - b0) / 2e-6, (c - c0) / 2e-6, (d - d0) / 2e-6
    if min(x1, x2) <= ABSENT:
        return a + d
    return (a + d + math.sqrt(max((a - d) ** 2 + 4 * b * c, 0.0))) / 2


@compiled
def _flow_step(
    m: Floats, x1: float, x2: float, f1: float, f2: float, pace: float
) -> tuple[float, float]:
    """Classical Runge–Kutta, with a step that is short beside every rate and every slope."""
    n = math.exp(max(x1, x2))
    slopes = (1 + m[2] + m[7]) * n + min(1.0, m[11] * n ** abs(m[12])) * max(1, m[12] / 2)
    slopes += 0.5 * (m[1] + m[6] > 0) * (abs(x1 - x2) < 25)
    h = pace / (slopes + abs(f1) + abs(f2) + 1e-9)
    a1, a2 = calm(m, x1 + h * f1 / 2, x2 + h * f2 / 2)
    b1, b2 = calm(m, x1 + h * a1 / 2, x2 + h * a2 / 2)
    c1, c2 = calm(m, x1 + h * b1, x2 + h * b2)
    return x1 + h * (f1 + 2 * a1 + 2 * b1 + c1) / 6, x2 + h * (f2 + 2 * a2 + 2 * b2 + c2) / 6


@compiled
def _fades(m: Floats, x: float, rate: float, vital: float, crowding: float) -> bool:
    """Whether a species declines, and would at any lower density too, if the other stayed put."""
    if m[0] and vital == 1 and rate < 0 and m[12] != 0 and x < -6:
        # At a mortality of 1 the rate shrinks with the density. Then see that its sign holds.
        n = math.exp(x)
        # Safety per head is at most s n^(γ − 1), which for γ = 1 it nears as n falls.
        power = abs(m[12])
        return bool(rate + n < 0 or (power >= 1 and m[11] * n ** (power - 1) <= 1))
    return rate < 0 and crowding * math.exp(x) < -rate / 10


@compiled
def end_of(m: Floats, x1: float, x2: float, pace: float) -> tuple[int, float, float, float]:
    """A position in FATES, the last log densities, and the lowest of either on the way."""
    lowest = min(x1, x2)
    for step in range(int(1500 / pace) if m[0] else 6000):
        f1, f2 = calm(m, x1, x2)
        here1, here2 = x1 > ABSENT, x2 > ABSENT
        if not (here1 or here2):
            return 0, x1, x2, lowest
        speed = max(abs(f1), abs(f2))
        if speed < 1e-4 and step % 8 == 0:
            pull = slowest(m, x1, x2)
            # Beside a kink, slopes say nothing of whether an equilibrium is really there.
            at_kink = (
                m[12] < 0
                and min(abs(m[11] * math.exp(x1) - 1), abs(m[11] * math.exp(x2) - 1)) < 0.02
            )
            if pull < -1e-6 and speed < (1e-8 if at_kink else 1e-3) * pull**2:
                return here1 + 2 * here2, x1, x2, lowest
            if speed < 1e-13 and min(x1, x2) > -20:
                return AT_REST, x1, x2, lowest
        # A species that fades is gone if the other holds its own, or is far commoner and fades too,
        # more slowly, at a density at which it no longer competes.
        gone1 = _fades(m, x1, f1, m[3], m[4]) and (
            f2 >= -1e-11 * math.exp(x2)
            or (x1 + 30 < x2 < -7 and f1 < 2 * f2 - 1e-3)
            or (x1 + 30 < x2 < -30 and f1 < f2)
        )
        gone2 = _fades(m, x2, f2, m[8], m[9]) and (
            f1 >= -1e-11 * math.exp(x1)
            or (x2 + 30 < x1 < -7 and f2 < 2 * f1 - 1e-3)
            or (x2 + 30 < x1 < -30 and f2 < f1)
        )
        if gone1 or gone2:
            x1, x2 = ABSENT if gone1 else x1, ABSENT if gone2 else x2
        elif m[0]:
            x1, x2 = _flow_step(m, x1, x2, f1, f2, pace)
        else:
            x1, x2 = x1 + f1, x2 + f2
        lowest = min(lowest, x1, x2)
    return UNDECIDED, x1, x2, lowest


@compiled
def _on_nullcline(m: Floats, i: int, n: float) -> tuple[float, float, float]:
    """Where species i + 1, at density n, holds steady: both log densities, and the other's rate."""
    b, alpha, vital, crowding, survival = m[1 + 5 * i : 6 + 5 * i]
    if m[0]:
        load, births = n + vital * (1 - _safe(m, math.log(n), n)), 1.0
    else:
        load, births = 1 + crowding * n, vital / (1 - survival)
    # (load + α y)(n + b y) = births · n
    linear, room = load * b + alpha * n, n * (births - load)
    if room <= 0 or linear == 0:
        return 0.0, 0.0, math.nan
    other = math.log(2 * room / (linear + math.sqrt(linear**2 + 4 * alpha * b * room)))
    x1, x2 = (other, math.log(n)) if i else (math.log(n), other)
    return x1, x2, calm(m, x1, x2)[1 - i]


@compiled
def crossings(m: Floats, count: int) -> Floats:
    """The log densities of the interior equilibria that a grid along each nullcline brackets."""
    found, size = np.empty((40, 2)), 0
    for i in range(2):
        top = 1.0 if m[0] else (m[3 + 5 * i] / (1 - m[5 + 5 * i]) - 1) / m[4 + 5 * i]
        last_n, last = 0.0, math.nan
        for k in range(1, count if top > 0 else 0):
            n = top * math.sin(math.pi / 2 * k / count) ** 4
            rate = _on_nullcline(m, i, n)[2]
            if rate * last < 0 and min(abs(rate), abs(last)) > 1e-11 and size < len(found):
                low, high = last_n, n
                for _ in range(40):
                    same = _on_nullcline(m, i, (low + high) / 2)[2] * last > 0
                    low, high = ((low + high) / 2, high) if same else (low, (low + high) / 2)
                found[size, 0], found[size, 1], left = _on_nullcline(m, i, low)
                size += abs(left) < 1e-10
            last_n, last = n, rate
    return found[:size]
