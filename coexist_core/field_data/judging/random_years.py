"""A rare species' growth, and its mechanisms, when each year is drawn at random from a few kinds.

The resident is run alone through such years. A year does not depend on the density that it starts
with, so every kind of year is then tried at every level that the resident reaches.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Final, NamedTuple

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.analyses.mechanisms import Parts
from coexist_core.field_data.families import LAW_WATKINSON, LOTKA_VOLTERRA
from coexist_core.field_data.judging.dynamics import Competitor, capacity, rate, rates_under
from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled

FECUNDITY, SURVIVAL, EXPONENT, WITHIN, BETWEEN, WEIGHT = range(6)
"""The last axis of a species' years. `BETWEEN` is the other species' effect on it."""
_SETTLING = 200
_AT_ONCE = 1_000_000


class Effort(NamedTuple):
    runs: int
    years: int
    levels: int
    """The resident's densities in a run are sorted, and averaged into so many."""


FOR_ESTIMATES: Final = Effort(8, 4096, 128)
FOR_DRAWS: Final = Effort(1, 512, 32)


@cache
def _luck(effort: Effort) -> Floats:
    """[run, year]: evenly spread and then shuffled, so that each kind of year has its share."""
    random = np.random.RandomState(1)
    return (
        np.array([random.permutation(effort.years) for _ in range(effort.runs)]) + 0.5
    ) / effort.years


@compiled
def _in_year(year: Floats) -> Competitor:
    return Competitor(year[FECUNDITY], 0.0, year[WITHIN], 0.0, year[SURVIVAL], year[EXPONENT])


@compiled
def _felt(family: int, species: Competitor, density: float) -> float:
    """The density that competitors meet. In continuous time it is the mean over the year."""
    if family != LOTKA_VOLTERRA or density == 0:
        return density
    r = species.fecundity
    gain = math.expm1(min(r, 300.0)) / r if r else 1.0
    return math.log1p(species.crowding * density * gain) / species.crowding


@compiled
def _run_alone(family: int, residents: Floats, luck: Floats) -> Floats:
    """[resident, run, year]: its density. NaN from the year in which it overshoots to nothing."""
    orbits = np.empty((len(residents), len(luck), luck.shape[1]))
    for i in range(len(residents)):
        years, start = residents[i], 1e-300
        for year in years:
            start += year[WEIGHT] * capacity(family, _in_year(year))
        for run in range(len(luck)):
            size = math.log(0.9 * start)
            for time in range(-_SETTLING, luck.shape[1]):
                kind, left = 0, luck[run, time] - years[0, WEIGHT]
                while left > 0:
                    kind += 1
                    left -= years[kind, WEIGHT]
                species = _in_year(years[kind])
                orbits[i, run, time] = density = math.exp(size)
                size += rate(family, species, _felt(family, species, density), 0.0)
                size = size if size > -math.inf else math.nan
    return orbits


@compiled
def _met(family: int, residents: Floats, levels: Floats) -> Floats:
    met = np.empty((len(levels), residents.shape[1], levels.shape[1]))
    for i in range(len(levels)):
        for kind in range(residents.shape[1]):
            for k in range(levels.shape[1]):
                met[i, kind, k] = _felt(family, _in_year(residents[i, kind]), levels[i, k])
    return met


def _growth(family: int, years: Floats, crowd: Floats) -> Floats:
    """[case, year, level]"""
    return rates_under(family, years[..., None, :], crowd)


def _mean(years: Floats, values: Floats) -> Floats:
    """Over the kinds of year, which are axis 1. One that never comes counts for nothing."""
    weights = years[..., WEIGHT, None]
    with np.errstate(invalid="ignore"):
        return np.asarray(np.where(weights > 0, weights * values, 0).sum(axis=1))


def growth_alone(family: int, years: Floats) -> Floats:
    """[case]: the mean log growth with no competitors at all, from [case, year, value]."""
    return _mean(years, _growth(family, years, np.zeros(1)))[:, 0]


def _levels(family: int, residents: Floats, effort: Effort) -> Floats:
    """[case, level], run after run. A resident that cannot last alone is at 0."""
    own = residents.copy()
    own[..., BETWEEN] = 0
    different, which = np.unique(own, axis=0, return_inverse=True)
    size = max(1, _AT_ONCE // (effort.runs * effort.years))
    found = []
    for start in deadline.pausing(range(0, len(different), size)):
        orbits = np.sort(_run_alone(family, different[start : start + size], _luck(effort)))
        found.append(orbits.reshape(len(orbits), effort.runs * effort.levels, -1).mean(axis=2))
    lasts = growth_alone(family, different) > 0
    return np.where(lasts[:, None], np.concatenate(found), 0)[which.ravel()]


def _crowds(family: int, invaders: Floats, residents: Floats, levels: Floats) -> list[Floats]:
    """[case, year, level]: the competition that the invader meets, and that the resident does."""
    met = _met(family, np.ascontiguousarray(residents), levels)
    alphas = invaders[..., BETWEEN, None], residents[..., WITHIN, None]
    return [np.where(met > 0, met**a, met) if family == LAW_WATKINSON else a * met for a in alphas]


def invasion_rates(family: int, invaders: Floats, residents: Floats, effort: Effort) -> Floats:
    """[(rate, standard error), case], from [case, year, value].

    The resident's own growth, which is 0 in the long run, is taken off. That cancels much of a
    run's error, and all of it between equal species.
    """
    levels, found = _levels(family, residents, effort), []
    size = max(1, _AT_ONCE // (4 * levels.shape[1] * invaders.shape[1]))
    for start in deadline.pausing(range(0, len(levels), size)):
        rare, common, at = (each[start : start + size] for each in (invaders, residents, levels))
        own, its = (
            _mean(years, _growth(family, years, crowd))
            for years, crowd in zip((rare, common), _crowds(family, rare, common, at), strict=True)
        )
        edge = own - np.where(
            at.any(axis=1, keepdims=True), np.where(its > -np.inf, its, np.nan), 0
        )
        found.append(edge.reshape(len(at), effort.runs, -1).mean(axis=2))
    by_run = np.concatenate(found)
    with np.errstate(invalid="ignore"):
        error = np.nan_to_num(by_run.std(axis=1)) / math.sqrt(max(1, effort.runs - 1))
    return np.array([by_run.mean(axis=1), error])


def mechanisms_of(family: int, invader: Floats, resident: Floats) -> Parts:
    """The parts of one invasion rate, from [year, value].

    The environment is the year's births and seed survival, and the competition is C.
    """
    both = invader[None], resident[None]
    levels = _levels(family, both[1], FOR_ESTIMATES)
    crowds, weights = _crowds(family, *both, levels), invader[:, WEIGHT]
    signs = (1, -1) if levels.any() else (1,)

    def edge(year: Callable[[Floats], Floats], crowd: Callable[[Floats], Floats]) -> float:
        return sum(
            sign * float(_mean(own, _growth(family, year(own), crowd(met))).mean())
            for sign, own, met in zip(signs, both, crowds, strict=False)
        )

    def same(values: Floats) -> Floats:
        return values

    def usual_year(years: Floats) -> Floats:
        return _mean(years, years)[:, None]

    def usual_crowd(met: Floats) -> Floats:
        return np.full((1, 1, 1), _mean(both[0], met).mean())

    return Parts.of(
        actual=edge(same, same),
        usual=edge(usual_year, usual_crowd),
        environment=edge(same, usual_crowd),
        competition=edge(usual_year, same),
        apart=sum(
            weights[kind] * edge(same, lambda met, kind=kind: met[:, kind, None])  # type: ignore[misc]
            for kind in np.flatnonzero(weights)
        ),
    )
