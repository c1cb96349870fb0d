"""The claims about the model without noise. Each check yields a kind and True, False or None."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from benchmarks.audit.orbits import ABSENT, FATES, calm, crossings, end_of, model_of, slowest
from coexist_core import MODELS, Scenario
from coexist_core.analyses.portraits import States
from coexist_core.mortality.solver import solve
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.grids import cells
from coexist_core.two_species.basins import FateOfStarts
from coexist_core.two_species.verdicts import Verdict

Findings = Iterator[tuple[str, bool | None]]
"""None is for what the simulation cannot decide."""

_MARGIN = 0.01
"""How near to a stated threshold a start is put, in log density or log odds."""
_GRID = 150


def _logs(n1: float, n2: float) -> tuple[float, float]:
    return math.log(n1) if n1 else ABSENT, math.log(n2) if n2 else ABSENT


def ends_as(m: Floats, x1: float, x2: float, *claimed: str) -> bool | None:
    """A disagreement is run again with shorter steps before it counts."""
    for pace in (1.0, 0.1):
        fate = FATES[end_of(m, x1, x2, pace)[0]]
        if fate in claimed or fate in ("undecided", "at rest"):
            return fate in claimed or None
    return False


def _attracts(m: Floats, n1: float, n2: float) -> bool | None:
    x1, x2 = _logs(n1, n2)
    for nudge in (1e-4, -1e-4):
        fate, y1, y2, _ = end_of(m, x1 + nudge, x2 - nudge, 1.0)
        if FATES[fate] != "both" or abs(y1 - x1) + abs(y2 - x2) > 0.02:
            # The basin may be narrower than the nudge.
            return False if slowest(m, x1, x2) > 1e-6 else None
    return True


def _states(scenario: Scenario) -> States:
    states: States = MODELS[scenario.schema.model].analysis("equilibria")(scenario)
    return states


def equilibria(scenario: Scenario, m: Floats) -> Findings:
    states = _states(scenario)
    if states.outcome == "undecided":
        yield "the engine decides the outcome", None
    inner = [(e, _logs(e.n1, e.n2)) for e in states.equilibria if e.present == "both"]
    for point in states.equilibria[1:]:
        yield (
            "residual of an equilibrium",
            max(map(abs, calm(m, *_logs(point.n1, point.n2)))) < 1e-9,
        )
    for point, place in inner:
        pull = slowest(m, *place)
        at_kink = m[12] < 0 and min(abs(m[11] * n - 1) for n in (point.n1, point.n2)) < 2e-6
        yield "stability", None if abs(pull) < 1e-7 or at_kink else point.stable == (pull < 0)
    for x1, x2 in crossings(m, 4 * _GRID) if states.outcome != "neutral" else ():
        yield (
            "no equilibrium is missing",
            any(abs(x1 - a) + abs(x2 - b) < 1e-3 for _, (a, b) in inner),
        )


def _starts(fate: FateOfStarts, scale: Floats, random: Generator) -> Iterator[tuple[float, float]]:
    if fate.starts == "any":
        yield from np.log(scale) + random.uniform(-12, 1.5, (4, 2))
        return
    shares = fate.starts == "share"

    def place(end: float) -> float:
        return math.log(end / (1 - end) if shares else end)

    high = place(fate.high) if fate.high < 1 else 14.0 * shares
    low = place(fate.low) if fate.low > 0 else min(-14, high - 3)
    high = max(high, low + 3) if shares and fate.high == 1 else high
    inner = (low + _MARGIN, random.uniform(low, high), high - _MARGIN)
    for x in (
        np.clip(inner, low + _MARGIN, high - _MARGIN)
        if high - low > 2 * _MARGIN
        else [(low + high) / 2]
    ):
        other = math.log(fate.at) - math.log1p(math.exp(x)) * shares
        own = x + other * shares
        yield (other, own) if fate.starts == "newcomer2" else (own, other)


def fates(scenario: Scenario, verdict: Verdict, m: Floats, random: Generator) -> Findings:
    scale = np.ones(2) if m[0] else np.maximum(m[[3, 8]] / (1 - m[[5, 10]]), 1) / m[[4, 9]]
    for i in (1, 2):
        start = _logs(*(2 * scale * (np.arange(1, 3) == i)))
        yield (
            "who can live alone",
            ends_as(m, *start, f"species{i}" if i in verdict.lives_alone else "neither"),
        )
    for fate in verdict.fates:
        if fate.who == "undecided":
            yield "the engine decides a fate", None
            continue
        claimed = (fate.who, "at rest") if verdict.outcome == "neutral" else (fate.who,)
        for x1, x2 in _starts(fate, scale, random):
            yield f"fate from {fate.starts.rstrip('12')} starts", ends_as(m, x1, x2, *claimed)
    if verdict.along("share") and scenario["n1"] and scenario["n2"]:
        own = scenario["n1"], scenario["n2"]
        if who := verdict.fate_from(*own):
            yield "fate from the user's start", ends_as(m, *_logs(*own), who)
    for point in (point for point in verdict.points if point.stable):
        yield "a stable point attracts", _attracts(m, point.n1, point.n2)
    if verdict.outcome == "coexistence" and len(verdict.points) == 1:
        x1, x2 = np.log(scale) + random.uniform(-6, 1, 2)
        end, x1, x2, _ = end_of(m, x1, x2, 1.0)
        there = np.allclose((x1, x2), _logs(verdict.points[0].n1, verdict.points[0].n2), atol=0.01)
        yield "where they settle", there if FATES[end] == "both" else None
    if verdict.outcome == "contingent-coexistence":
        alone = next(
            e for e in _states(scenario).equilibria[1:] if e.stable and e.present != "both"
        )
        start = _logs(alone.n1 or 1e-101, alone.n2 or 1e-101)
        yield "some start loses a species", ends_as(m, *start, alone.present)
    if not verdict.outcome.coexists:
        yield "no stable coexistence", not _finds_coexistence(m)


def _finds_coexistence(m: Floats) -> bool:
    return any(
        _attracts(m, *np.exp(place)) for place in crossings(m, _GRID) if slowest(m, *place) < 0
    )


def between_folds(m: Floats) -> Floats:
    """For the map, values of b1 between each two neighbouring folds, however close they are."""
    ratio = np.geomspace(1e-7, 1e7, 3000)
    n2 = (m[8] / (1 - m[10]) / (1 + m[6] * ratio) - 1) / (m[9] + m[7] * ratio)
    ratio, n2 = ratio[n2 > 0], n2[n2 > 0]
    b1 = ratio * (m[3] / (1 - m[5]) / (1 + n2 * (m[4] * ratio + m[2])) - 1)
    folds = np.concatenate([[0], b1[1:-1][np.diff(b1[:-1]) * np.diff(b1[1:]) < 0]])
    return np.asarray((folds[1:] + folds[:-1]) / 2)


def _hidden(scenario: Scenario, verdict: Verdict, m: Floats, random: Generator) -> list[float]:
    """Values at which a range that the verdict lacks, or a gap in one, is likeliest."""
    tipping = verdict.tipping
    if not m[0]:
        return between_folds(m).tolist() if tipping.parameter == "b1" else []
    values = np.exp(random.uniform(math.log(tipping.low), math.log(tipping.high), 60))
    said = [any(r.low <= value <= r.high for r in tipping.ranges) for value in values]
    return list(values[(solve(cells(scenario, {"s": values})).outcome <= 1) != said][:3])


def ranges(scenario: Scenario, verdict: Verdict, m: Floats, random: Generator) -> Findings:
    tipping = verdict.tipping
    ends = [tipping.low, *(end for r in tipping.ranges for end in (r.low, r.high)), tipping.high]
    values = _hidden(scenario, verdict, m, random)
    for low, high in pairwise(ends):
        margin = min(0.1 * (high - low), 0.002 * high)
        inner = [low + min(margin, 0.002 * low)] * (low > tipping.low)
        values += [*inner, *[high - margin] * (high < tipping.high), random.uniform(low, high)] * (
            high > low
        )
    for value in (value for value in values if tipping.low < value < tipping.high):
        moved = scenario.unchecked(**{tipping.parameter: float(value)})
        # The engine's own point is only a place to look: the simulation says if it attracts.
        there, point = model_of(moved), _states(moved).coexistence
        found = _attracts(there, point.n1, point.n2) if point else _finds_coexistence(there)
        if any(r.low <= value <= r.high for r in tipping.ranges):
            yield "coexistence inside a range", found
        elif tipping.gave_up:
            yield "the engine searches the whole range", None
        else:
            yield "none outside the ranges", None if found is None else not found
    inside = any(r.low <= tipping.now <= r.high for r in tipping.ranges)
    yield "the ranges agree with the outcome", inside == verdict.outcome.coexists
