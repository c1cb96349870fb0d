"""How sure a fit to counts over time is: what it cannot determine, whether it fits, and draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexist_core.custom.fitting.descent import Patience, Surface, descend
from coexist_core.custom.fitting.scatter import Scatter
from coexist_core.custom.fitting.search import Best
from coexist_core.fitting.bootstrap import BLOCK
from coexist_core.numerics.arrays import Bools, Floats

_FEWEST_SPARE = 5
_TENFOLD = np.log(10) * np.array([-1, -0.5, 0.5, 1])
_CHI_SQUARED = 3.84
_STREAKY, _NEGLIGIBLE = 3.5, 0.02
"""In standard errors; and the scatter of log counts below which no misfit can matter."""
_TRIALS, _SMALLER = 100, 0.5
_TIGHT = 0.2
"""The standard error of θ below which no profile is needed."""


@dataclass(frozen=True, eq=False)
class Sureness:
    best: Best

    @cached_property
    def scatter(self) -> Scatter:
        return Scatter(self.best)

    @cached_property
    def misfit(self) -> str:
        """Why the equations do not suit the counts, if they do not."""
        best, logs = self.best, self.best.problem.counts.logs
        if best.targets.spread < _NEGLIGIBLE or self.scatter.freedom < _FEWEST_SPARE:
            return ""
        means = np.nansum(logs, axis=(0, 1)) / np.maximum((~np.isnan(logs)).sum(axis=(0, 1)), 1)
        if best.sum_of_squares > np.nansum((logs - means) ** 2) / 2:
            return "the curves explain less than half of the variation in the log counts"
        if best.sum_of_squares > np.nansum(np.diff(best.problem.counts.joined_logs, axis=1) ** 2):
            return "each count is foretold better by the one before than by the curves"
        if self.scatter.streakiness > _STREAKY:
            return "the counts bend away from the curves more steadily than noise can explain"
        return ""

    @cached_property
    def obstacle(self) -> str:
        """Why there can be no intervals or chances, if there cannot."""
        if self.scatter.freedom < _FEWEST_SPARE:
            count = int(self.best.seen.sum())
            return (
                f"{count:,} counts above 0 are too few for the {self.best.fitted} values that "
                "are fitted"
            )
        return self.misfit and f"the model fits badly: {self.misfit}"

    @property
    def _patience(self) -> Patience:
        return Patience(min(1e-4, 1e-3 * self.best.targets.spread + 1e-8), 1e-5, 40)

    @cached_property
    def _variances(self) -> Floats:
        """[(as they are, if residuals were independent), free parameter]: of θ, near the fit."""
        problem, count = self.best.problem, len(self.best.problem.free)
        if self.scatter.freedom < _FEWEST_SPARE:
            return np.ones((2, count))
        errors = self.scatter.draw(np.random.default_rng(0), _TRIALS) * self.best.seen
        surface = Surface.of(errors, self.scatter.slopes[None])
        moving = np.broadcast_to(np.not_equal(*problem.bounds), (_TRIALS, len(self.best.theta)))
        matrix, slope, _, _ = surface.reduced(moving, count, np.full(_TRIALS, 1e-8))
        inverse = np.linalg.inv(matrix[0])
        independent = np.abs(np.diag(inverse)) * self.best.targets.spread**2
        return np.array(
            [np.maximum(((slope @ inverse) ** 2).mean(axis=0), independent), independent]
        )

    @property
    def design_effects(self) -> Floats:
        """[free parameter]: its variance, over what independent residuals would give."""
        return np.asarray(self._variances[0] / self._variances[1])

    @cached_property
    def undetermined(self) -> Bools:
        """[free parameter]: whether values ten times apart fit about as well, by its profile."""
        best, found = self.best, self.best.idle.copy()
        loose = np.flatnonzero(~found & ~(self._variances[0] < _TIGHT**2))
        if not len(loose):
            return found
        held = np.repeat(np.eye(len(best.theta), dtype=bool)[loose], len(_TENFOLD), axis=0)
        shifts, low = np.tile(_TENFOLD, len(loose))[:, None] * held, best.problem.bounds[0]
        theta = np.tile(best.theta, (len(held), 1))
        patience = self._patience._replace(enough=1e-3, steps=15)
        # In two stages, so that the other values can follow along a curved valley.
        for _ in range(2):
            theta, costs = descend(best.problem, theta + shifts / 2, best.targets, patience, held)
        inside = ((best.theta + shifts >= low) | ~held).all(axis=1).reshape(len(loose), -1)
        allowed = _CHI_SQUARED * best.targets.spread**2 * self.design_effects[loose, None]
        close = inside & (costs.reshape(len(loose), -1) - best.sum_of_squares < allowed)
        found[loose] = close[:, 0] | close[:, 3] | (close[:, 1] & close[:, 2])
        return found

    def _refits(self, errors: Floats, held: Bools | bool = False) -> Floats:
        """[draw, θ], and NaN where the equations break down."""
        best, targets, counts = self.best, self.best.targets, self.best.problem.counts
        limits = np.where(targets.unseen.any(axis=(0, 1, 2)), np.log(counts.least), -np.inf)
        logs = np.where(counts.counted, best.model + errors, np.nan)
        simulated = targets._replace(logs=np.maximum(logs, limits), unseen=logs < limits)
        starts = np.tile(best.theta, (len(errors), 1))
        theta, costs = descend(best.problem, starts, simulated, self._patience, held)
        return np.where(costs[:, None] < np.inf, theta, np.nan)

    def bias(self) -> Floats:
        """[θ]: how far a fit lies from the truth on average, which more cultures do not lessen.

        It grows as the square of the errors. So it is what is left of the mean of two fits whose
        errors are opposite, and small enough that neither meets a bound.
        """
        theta, (low, high) = self.best.theta, self.best.problem.bounds
        errors = _SMALLER * self.scatter.draw(np.random.default_rng(0), BLOCK)
        held = (theta <= low) | (theta >= high)
        up, down = (np.nan_to_num(self._refits(e, held) - theta) for e in (errors, -errors))
        bias = np.median(up + down, axis=0) / 2 / _SMALLER**2
        spread = np.median(np.abs(up - down), axis=0) / _SMALLER + 1e-12
        return np.asarray(bias.clip(-spread, spread))

    def draws(self, seed: Sequence[int], start: int, count: int, bias: Floats) -> Floats:
        """[draw, θ]: fits to counts simulated from this one. All NaN if there is an obstacle."""
        if self.obstacle or not count:
            return np.full((count, len(self.best.theta)), np.nan)
        blocks = range(start // BLOCK, -(-(start + count) // BLOCK))
        randoms = [np.random.default_rng([*seed, block]) for block in blocks]
        some = slice(start % BLOCK, start % BLOCK + count)
        theta = self._refits(np.concatenate([self.scatter.draw(r, BLOCK) for r in randoms])[some])
        # Each refit loses its own bias. That of the fit itself is known too roughly to be taken
        # away, so it counts as one more error.
        shares = 1 + np.concatenate([r.standard_normal(BLOCK) for r in randoms])[some, None]
        return np.asarray((theta - shares * bias).clip(*self.best.problem.bounds))
