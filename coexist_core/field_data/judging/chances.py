"""How sure each verdict is: the share of draws with each outcome, and intervals."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final, NamedTuple

import numpy as np

from coexist_core.analyses.outcomes import COEXISTENCE, CONTINGENT_COEXISTENCE
from coexist_core.field_data.families import LAW_WATKINSON
from coexist_core.field_data.judging import engine, stable_points
from coexist_core.field_data.judging.annuals import Community
from coexist_core.field_data.judging.contests import FOR_SIGNS, Contests
from coexist_core.field_data.judging.draws import Draws
from coexist_core.field_data.judging.invasion import OUTCOMES
from coexist_core.field_data.reading.limits import Limits
from coexist_core.field_data.reading.values import quantiles
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles

SURE: Final = 0.95
"""A verdict is sure if at least this share of the draws agree with it."""
BOUNDED: Final = ("rho", "fitness_ratio", "largest_b")

_AT_ONCE = 200_000
_SOLVED, _SEARCHED = 500, 100
"""The most draws of a pair to find the largest b of, with the exact solver and without it."""
_FEWEST = 20
_RUN_IN_ALL = 400
"""The draws of a whole table whose largest b may be found by long runs."""
_IN_CLOUD, _IN_ALL_CLOUDS = 300, 4000


@dataclass(frozen=True, eq=False)
class DrawnContests(Contests):
    """Draws are many, so invasion judges them unless there is reason to think that it cannot."""

    doubted: Bools
    """Those of a pair whose own estimates invasion would misjudge."""

    @classmethod
    def of(
        cls, community: Community, values: dict[str, Floats], pairs: Ints, doubted: Bools
    ) -> "DrawnContests":
        """`values` are by [draw, pair], and `pairs` are positions in the community."""
        count = len(values["lambda1"])
        return cls(
            np.full(count * len(pairs), community.family.code),
            {name: value.ravel() for name, value in values.items()},
            np.ascontiguousarray(np.tile(community.species[:, pairs], count)),
            FOR_SIGNS,
            np.tile(doubted, count),
        )

    def needs_engine(self, pairs: Ints) -> Bools:
        needs = self.doubted[pairs]
        curved = (self.family[pairs] == LAW_WATKINSON) & ~needs
        if (curved := curved & (self.invasions.codes[pairs] != COEXISTENCE)).any():
            needs[curved] = stable_points.have_crossings(self.table(pairs[curved]))
        return needs

    def ask_engine(self, pairs: Ints, b: Floats) -> Ints:
        return engine.survey_outcomes(self.table(pairs, b), engine.QUICK)


class _Allowance(NamedTuple):
    """How many of one pair's draws may have each kind of work."""

    judged: int
    """By the engine, where all of the pair's need that."""
    searched: int
    run: int


def _thinned(chosen: Bools, most: Ints | int) -> Bools:
    """[draw, pair]: no more than so many of each pair's, evenly spaced."""
    stride = np.maximum(1, -(-chosen.sum(axis=0) // np.maximum(most, 1)))
    return np.asarray(chosen & (chosen.cumsum(axis=0) % stride == 0))


def _largest_b(contests: Contests, coexist: Bools, allowed: _Allowance) -> Floats:
    """[draw, pair], for some of those that coexist. All NaN where too few can be afforded."""
    slow = (coexist & ~contests.main_model.reshape(coexist.shape)).any(axis=0)
    coexist = _thinned(coexist, np.where(slow, allowed.searched, _SOLVED))
    coexist &= ~slow | (allowed.searched >= _FEWEST)
    largest, kinds = contests.last_stable(np.flatnonzero(coexist))
    further = np.zeros(coexist.shape, bool)
    further.flat[contests.may_outlast(largest, kinds)] = True
    fewer = _thinned(coexist, allowed.run) & (allowed.run >= _FEWEST)
    coexist = np.where(further.sum(axis=0) > allowed.run, fewer, coexist)
    largest, _ = contests.search_further(largest, np.flatnonzero(further & coexist))
    return np.where(coexist, largest.reshape(coexist.shape), np.nan)


@dataclass(frozen=True, eq=False)
class Chances:
    """One entry a pair. NaN for a pair with no draws."""

    draws: Ints
    """Those that have all of the pair's values."""
    lacking: Ints
    shares: Floats
    """[outcome, pair]"""
    ends: Floats
    """[BOUNDED, (2.5%, 97.5%), pair], over the draws in which that quantity exists."""
    clouds: Floats
    """[(ρ, fitness ratio), draw, pair], for a few of the draws."""
    drawn: dict[int, Singles]
    """By pair, where there are treatments to compare: its `Contests.standing` in every draw."""

    @property
    def coexistence(self) -> Floats:
        """From any start, or with interference from some."""
        return np.asarray(self.shares[: CONTINGENT_COEXISTENCE + 1].sum(axis=0))

    def fill(
        self,
        draws: Draws,
        pairs: Ints,
        places: Ints,
        doubted: Bools,
        slow: Bools,
        allowed: _Allowance,
    ) -> None:
        shape, values = (draws.count, len(pairs)), draws.community.parameters(draws.numbers, pairs)
        given = ~(np.isnan(values["lambda1"]) & np.isnan(values["rate1"]))
        self.lacking[places] = draws.count - given.sum(axis=0)
        if slow.any():
            given = np.where(slow, _thinned(given, allowed.judged), given)
            values = {name: np.where(given, value, np.nan) for name, value in values.items()}
        contests = DrawnContests.of(draws.community, values, pairs, doubted)
        codes = contests.codes.reshape(shape)
        self.draws[places] = used = given.sum(axis=0)
        for code in range(len(OUTCOMES)):
            count = ((codes == code) & given).sum(axis=0)
            self.shares[code, places] = count / np.where(used, used, np.nan)
        if draws.community.group is not None:
            standing = np.where(given, contests.standing.reshape(-1, *shape), np.nan)
            self.drawn.update(
                zip(places.tolist(), standing.astype(np.float32).transpose(2, 0, 1), strict=True)
            )
        coexist = (codes <= CONTINGENT_COEXISTENCE) & ~contests.by_rates.reshape(shape)
        largest = _largest_b(contests, coexist, allowed).ravel()
        numbers = np.reshape([contests.rho, contests.fitness_ratio, largest], (-1, *shape))
        for ends, each in zip(self.ends, numbers, strict=True):
            ends[:, places] = quantiles(each.T, [0.025, 0.975]).T
        shown = np.linspace(0, draws.count - 1, min(draws.count, self.clouds.shape[1])).astype(int)
        self.clouds[:, : len(shown), places] = numbers[:2, shown]


def _batches(draws: Draws) -> Iterator[Ints]:
    """A few pairs at a time, so that memory does not grow with their number."""
    count, size = draws.community.species.shape[1], max(1, _AT_ONCE // draws.count)
    return (np.arange(start, min(start + size, count)) for start in range(0, count, size))


def chances_of(
    communities: Sequence[Community],
    plans: Sequence[Draws | None],
    doubted: Bools,
    slow: Bools,
    limits: Limits,
) -> Chances:
    """`doubted` is as in `DrawnContests`. All the draws of a `slow` pair need the engine."""
    starts = np.cumsum([0, *(community.species.shape[1] for community in communities)])
    count = int(starts[-1])
    chances = Chances(
        np.zeros(count, int),
        np.zeros(count, int),
        np.full((len(OUTCOMES), count), np.nan),
        np.full((len(BOUNDED), 2, count), np.nan),
        np.full((2, min(_IN_CLOUD, _IN_ALL_CLOUDS // count), count), np.nan),
        {},
    )
    allowed = _Allowance(
        judged=max(2 * _FEWEST, limits.searches // max(1, int(slow.sum()))),
        searched=min(_SEARCHED, limits.searches // count),
        run=_RUN_IN_ALL // count,
    )
    for start, draws in zip(starts, plans, strict=False):
        if draws:
            for pairs in _batches(draws):
                places = start + pairs
                chances.fill(draws, pairs, places, doubted[places], slow[places], allowed)
    return chances
