"""The best fit, from many starts and with no need of a first guess.

A whole trajectory has many false minima, above all if it cycles. So guesses are first improved on
an easier task: to predict each count from the one before.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.custom.fitting.counts import Counts
from coexist_core.custom.fitting.descent import Patience, descend
from coexist_core.custom.fitting.problem import Problem, Targets
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Bools, Floats

ROUNDS: Final = 4
"""Of a search among equations that may be anything. Each tries other starts."""
_ROUGH, FINE = Patience(1e-3, 1e-3, 25), Patience(1e-7, 1e-9, 150)
_MOST_INTERVALS, _TRIED, _FOLLOWED = 100, 100, 6
_LEAST_SPREAD = 1e-6


@dataclass(frozen=True, eq=False)
class Best:
    problem: Problem
    theta: Floats

    @cached_property
    def model(self) -> Floats:
        """[culture, time, variable]: the log densities at the counts' times."""
        return np.asarray(self.problem.curves(self.theta[None], tolerance=FINE.tolerance)[0])

    @cached_property
    def seen(self) -> Bools:
        return np.asarray(self.problem.counts.counted & ~self.problem.targets.unseen[0])

    @cached_property
    def targets(self) -> Targets:
        """With the spread that is likeliest, given that a 0 may lie anywhere below its limit."""
        targets, count = self.problem.targets, self.seen.sum()
        gaps = targets.logs[0] - self.model
        spread = math.sqrt(np.nan_to_num(gaps[self.seen] ** 2, nan=np.inf).clip(max=1e4).mean())
        for _ in range(8 if targets.unseen.any() else 0):
            residuals, slopes = targets._replace(spread=max(spread, _LEAST_SPREAD)).residuals(
                self.model[None]
            )
            spread = math.sqrt(
                max(np.nansum(residuals * slopes * gaps.clip(-70, 70)) / count, spread**2 / 4)
            )
        return targets._replace(spread=max(spread, _LEAST_SPREAD))

    @cached_property
    def residuals(self) -> Floats:
        """[culture, time, variable]: the log count less the model's. NaN where there is none."""
        gaps = self.targets.residuals(self.model[None])[0][0]
        return np.where(self.problem.counts.counted, gaps, np.nan)

    @cached_property
    def sum_of_squares(self) -> float:
        """Infinite if the equations break down."""
        total = float((self.residuals[self.problem.counts.counted] ** 2).sum())
        return math.inf if math.isnan(total) else total

    @cached_property
    def idle(self) -> Bools:
        """[free parameter]: whether it has no effect at all on any count."""
        slopes = self.problem.sloped_curves(self.theta[None], _ROUGH.tolerance)[1][0]
        return np.asarray(
            ~slopes[self.problem.counts.counted][:, : len(self.problem.free)].any(axis=0)
        )

    @property
    def fitted(self) -> int:
        """How many values were."""
        return int((~self.idle).sum() + self.problem.free_starts.sum())

    @cached_property
    def log_likelihood(self) -> float:
        """Of the counts themselves."""
        spread, logs = self.targets.spread, self.problem.counts.logs[self.seen]
        each = math.log(spread * math.sqrt(2 * math.pi))
        return float(-self.sum_of_squares / (2 * spread**2) - len(logs) * each - logs.sum())

    @property
    def aic(self) -> float:
        return 2 * (self.fitted + 1) - 2 * self.log_likelihood

    @property
    def parameters(self) -> Floats:
        return self.problem.parameters(self.theta)


def _intervals(problem: Problem) -> Problem | None:
    """The easier task, with each interval as a culture. None unless every variable was counted."""
    counts = problem.counts
    steps = np.argwhere(
        counts.counted[:, 1:].any(axis=2)
        & (counts.present | problem.absent).all(axis=1, keepdims=True)
    )
    if not len(steps):
        return None
    culture, time = steps[:: -(-len(steps) // _MOST_INTERVALS)].T
    pairs = np.stack(
        [np.exp(counts.joined_logs[culture, time]), counts.counts[culture, time + 1]], axis=1
    )
    pairs = np.where(
        problem.absent[culture, None], 0, np.where(pairs == 0, counts.least / 2, pairs)
    )
    times = np.stack([counts.times[culture, time], counts.times[culture, time + 1]], axis=1)
    return replace(problem, counts=Counts(counts.species, ("",) * len(times), times, pairs))


def _with_starts(problem: Problem, parameters: Floats) -> Floats:
    theta = np.tile(problem.guess, (len(parameters), 1))
    theta[:, : len(problem.free)] = problem.as_theta(parameters)
    return theta


def _likeliest(problem: Problem, theta: Floats) -> Floats:
    costs = problem.costs(theta.clip(*problem.bounds), problem.targets, _ROUGH.tolerance)
    return theta[np.argsort(costs, kind="stable")[:_FOLLOWED]]


def _guesses(problem: Problem, number: int) -> Floats:
    """For one round: values scattered about the sizes that the counts suggest."""
    random, count = np.random.RandomState(number), len(problem.free)
    tried = problem.units * 10 ** (
        (0.5 + 0.25 * number) * random.standard_normal((_TRIED, count)) - 0.2
    )
    tried *= np.where(problem.signed & (random.random_sample(tried.shape) < 0.3), -1, 1)
    tried[:2] = problem.values[problem.free], problem.units / 2
    theta = _with_starts(problem, tried)
    hidden = np.append(np.zeros(count, bool), problem.free_starts & ~problem.counts.present)
    theta[2:] += 2 * hidden * random.standard_normal(theta[2:].shape)
    guesses = [_likeliest(problem, theta)]
    if easier := _intervals(problem):
        held = np.arange(len(easier.guess)) >= count
        found, costs = descend(
            easier, _likeliest(easier, _with_starts(easier, tried)), easier.targets, _ROUGH, held
        )
        different = np.unique(costs.round(2), return_index=True)[1][: _FOLLOWED // 2]
        improved = _with_starts(problem, easier.parameters(found[different])[:, problem.free])
        guesses = [improved, guesses[0][: _FOLLOWED // 2]]
    return np.concatenate(guesses)


def polished(problem: Problem, theta: Floats, held: Bools | bool = False) -> Best:
    """The minimum near `theta`. A parameter that has no effect goes back to its given value."""
    best = Best(problem, theta)
    for _ in range(3 if problem.targets.unseen.any() else 1):
        best = Best(problem, descend(problem, best.theta[None], best.targets, FINE, held)[0][0])
    idle = np.append(best.idle, np.zeros(problem.absent.size, bool))
    tidy = Best(problem, np.where(idle, problem.guess, best.theta)) if idle.any() else best
    return tidy if tidy.sum_of_squares <= best.sum_of_squares * (1 + 1e-9) else best


def search(problem: Problem, number: int = 0, so_far: Floats | None = None) -> Best:
    """One round, which gives `so_far` back unless it finds better. Raises `InputError`."""
    targets, theta = problem.targets, _guesses(problem, number)
    first, last = problem.counts.times[:, :1], problem.counts.times[:, -1:]
    early = (problem.counts.times <= first + 0.4 * (last - first))[None, ..., None]
    # Fitted early on, a cycle cannot slip by a whole turn.
    begun = descend(
        problem,
        theta[::2],
        targets._replace(logs=np.where(early, targets.logs, np.nan), unseen=targets.unseen & early),
        _ROUGH,
    )[0]
    theta, costs = descend(problem, np.concatenate([theta, begun]), targets, _ROUGH)
    before = math.inf if so_far is None else float(problem.costs(so_far[None], targets)[0])
    if so_far is not None and before <= 1.001 * costs.min() < math.inf:
        return Best(problem, so_far)
    if costs.min() == math.inf:
        if so_far is not None:
            return Best(problem, so_far)
        raise InputError(
            "The equations break down from every start that was tried, so they cannot be fitted."
        )
    return polished(problem, theta[costs.argmin()])


def best_fit(problem: Problem, rounds: int = ROUNDS) -> Best:
    best = search(problem)
    for number in range(1, rounds):
        best = search(problem, number, best.theta)
    return best
