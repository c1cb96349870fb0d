"""Why the counts miss the curves: errors of counting, and noise in the growth itself.

Noise in growth lingers, so residuals run in streaks, and the fit absorbs much of it unseen. Near
the fitted curves, its effect follows linear equations. A Kalman filter then gives the restricted
likelihood of each mixture of the two kinds, and a draw takes one mixture with that weight.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.custom.fitting.descent import Surface
from coexist_core.custom.fitting.search import FINE, Best
from coexist_core.custom.machine.sampling import NUDGE
from coexist_core.numerics.arrays import Floats

_IN_GROWTH = {0.0: 3.0, **dict.fromkeys((0.03, 0.1, 0.3, 1.0, 3.0, 10.0, 100.0), 1.0)}
"""The variance that growth adds in a usual interval, over that of a count; and its prior weight."""
_IN_SMALL_COUNTS = {0.0: 3.0, 0.3: 1.0, 0.7: 1.0, 0.97: 1.0}
"""The share of a count's variance that falls as the count rises, as a Poisson count's does."""
_MIXTURES = np.array([*product(_IN_GROWTH, _IN_SMALL_COUNTS)])
_PRIOR = np.prod([*product(_IN_GROWTH.values(), _IN_SMALL_COUNTS.values())], axis=1)
_PARTS = 4
"""Into which each interval is cut."""
_RIDGE = 1e-8


@dataclass(frozen=True, eq=False)
class Scatter:
    best: Best

    @cached_property
    def slopes(self) -> Floats:
        """[culture, time, variable, parameter or start], where there is a count above 0."""
        slopes = self.best.problem.sloped_curves(self.best.theta[None], FINE.tolerance)[1][0]
        return np.asarray(slopes * self.best.seen[..., None])

    @cached_property
    def _dynamics(self) -> tuple[Floats, Floats]:
        """[culture, interval, variable, variable]: how a departure from the curves is carried over
        the interval, and the covariance that noise adds to it."""
        problem, times = self.best.problem, self.best.problem.counts.times
        gaps, size = np.diff(times), problem.formulas.size
        into = gaps[..., None] * np.linspace(0, 1, _PARTS + 1)
        cuts = times[:, :-1, None] + (into.round() if problem.formulas.discrete else into)
        starts = problem.curves(self.best.theta[None], cuts[..., :-1].reshape(len(times), -1))
        spans = np.stack([cuts[..., :-1], cuts[..., 1:]], axis=-1).reshape(-1, 2)
        ends = problem.run(
            self.best.parameters[None, None], starts.reshape(1, -1, size), spans, 1e-5, True
        )[0, :, 1]
        with np.errstate(invalid="ignore"):
            moves = ((ends[..., 1:] - ends[..., :1]) / NUDGE).reshape(
                *gaps.shape, _PARTS, size, size
            )
        moves = np.where(np.abs(moves) < 1e6, moves, 0)
        fresh = np.eye(size) * ~problem.absent[:, None, None]
        lengths = np.diff(cuts)[..., None, None] / np.median(gaps[gaps > 0])
        carried, added = (
            np.broadcast_to(np.eye(size), moves[:, :, 0].shape),
            np.zeros(moves[:, :, 0].shape),
        )
        for part in range(_PARTS):
            move, half = moves[:, :, part], lengths[:, :, part] * fresh / 2
            # In discrete time the noise comes after the step, and otherwise all through it.
            before, after = (0, 2 * half) if problem.formulas.discrete else (half, half)
            carried, added = move @ carried, move @ (added + before) @ move.swapaxes(-1, -2) + after
        return carried, added

    @cached_property
    def _counting(self) -> Floats:
        """[mixture, culture, time, variable]: the variance of a log count, over the usual."""
        counts, model = self.best.problem.counts, self.best.model
        inverse = np.where(counts.counted, np.exp(-np.fmax(model, np.log(counts.least))), 0)
        inverse = inverse / inverse[self.best.seen].mean()
        share = _MIXTURES[:, 1, None, None, None]
        return np.asarray(1 - share + share * inverse)

    @cached_property
    def _filtered(self) -> tuple[Floats, Floats]:
        """The residuals and then the slopes, with each mixture's streaks taken out, as
        [mixture, culture, time, variable, column]; and the log determinant of its covariance."""
        seen, (carried, added) = self.best.seen, self._dynamics
        columns = np.concatenate(
            [np.where(seen, self.best.residuals, 0)[..., None], self.slopes], axis=-1
        )
        cultures, times, size, width = columns.shape
        whitened, logs = np.zeros((len(_MIXTURES), *columns.shape)), np.zeros(len(_MIXTURES))
        mean, covariance = (np.zeros((len(_MIXTURES), cultures, size, n)) for n in (width, size))
        for time in deadline.pausing(range(times)):
            if time:
                move = carried[:, time - 1]
                covariance = move @ covariance @ move.swapaxes(1, 2)
                covariance = (
                    covariance + _MIXTURES[:, 0, None, None, None] * added[:, time - 1]
                ).clip(-1e12, 1e12)
                mean = move @ mean
            for i in range(size):
                known, shared = seen[:, time, i], covariance[..., i].copy()
                variance = np.abs(shared[..., i]) + self._counting[:, :, time, i]
                surprise = (columns[:, time, i] - mean[:, :, i]) * known[:, None]
                gain = (shared * (known / variance)[..., None])[..., None]
                mean, covariance = (
                    mean + gain * surprise[:, :, None],
                    covariance - gain * shared[:, :, None],
                )
                whitened[:, :, time, i] = surprise / np.sqrt(variance)[..., None]
                logs += np.log(variance) @ known
        return whitened, logs

    @property
    def freedom(self) -> int:
        return int(self.best.seen.sum()) - self.best.fitted

    @cached_property
    def _posterior(self) -> tuple[Floats, Floats, Floats]:
        """By mixture: its weight, its sum of squares, and its residuals after a refit."""
        (whitened, logs), problem = self._filtered, self.best.problem
        gaps, slopes, count = whitened[..., 0], whitened[..., 1:], len(problem.free)
        surface, ridge = Surface.of(gaps, slopes), np.full(len(gaps), _RIDGE)
        moving = np.broadcast_to(np.not_equal(*problem.bounds), (len(gaps), len(self.best.theta)))
        (matrix, _, own, _), step = (
            surface.reduced(moving, count, ridge),
            surface.step(moving, count, ridge),
        )
        shared = np.broadcast_to(step[:, None, :count], (*gaps.shape[:2], count))
        steps = np.concatenate([shared, step[:, count:].reshape(*gaps.shape[:2], -1)], axis=2)
        left = gaps - (slopes @ steps[:, :, None, :, None])[..., 0]
        squares = (left**2).sum(axis=(1, 2, 3)) + 1e-300
        logs = logs + np.linalg.slogdet(matrix)[1] + np.linalg.slogdet(own)[1].sum(axis=1)
        likelihood = np.nan_to_num(-(logs + self.freedom * np.log(squares)) / 2, nan=-np.inf)
        weights = _PRIOR * np.exp(likelihood - likelihood.max())
        return weights / weights.sum(), squares, left

    @property
    def streakiness(self) -> float:
        """The correlation of each count's surprise with the last one's, in standard errors.

        Under the right equations it is near 0, however noisy the growth.
        """
        weights, _, left = self._posterior
        products, squares = 0.0, 1e-300
        for culture, variable in np.argwhere(self.best.seen.any(axis=1)):
            own = left[weights.argmax(), culture, self.best.seen[culture, :, variable], variable]
            products, squares = products + float(own[1:] @ own[:-1]), squares + float(own @ own)
        return float(products / squares * math.sqrt(self.best.seen.sum()))

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        """[draw, culture, time, variable]: errors of log counts, as another study might have."""
        (weights, squares, _), (carried, added) = self._posterior, self._dynamics
        mixture = np.searchsorted(weights.cumsum()[:-1], random.random(count))
        scale = np.sqrt(squares[mixture] / random.chisquare(self.freedom, count))
        normals = random.standard_normal((2, count, *self.best.model.shape))
        roots = np.linalg.cholesky(
            added * (1 + 1e-9 * np.eye(added.shape[-1])) + 1e-12 * np.eye(added.shape[-1])
        )
        departures = np.zeros(normals[0].shape)
        departures[:, :, 1:] = (roots @ normals[0, :, :, 1:, :, None])[..., 0]
        for time in range(1, departures.shape[2]):
            kept = (carried[:, time - 1] @ departures[:, :, time - 1, :, None])[..., 0]
            departures[:, :, time] += kept.clip(-1e6, 1e6)
        growth = np.sqrt(_MIXTURES[mixture, 0])[:, None, None, None] * departures
        return np.asarray(
            scale[:, None, None, None] * (growth + np.sqrt(self._counting[mixture]) * normals[1])
        )
