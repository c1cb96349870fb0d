"""How sure a curve is, when the rows of one plot may be alike.

A draw refits the curve to plots drawn with replacement. A row that shares no plot is one by itself.

Such draws lie too close together when a value rests on few plots, since a few say little of their
own spread. So each draw's distance from the estimate is stretched, as Student's t stretches the
normal distribution, with one degree of freedom fewer than the plots that show that value.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Final, NamedTuple

import numpy as np

from coexist_core.fitting.curves import Curve
from coexist_core.fitting.newton import refit
from coexist_core.numerics.arrays import Floats, Ints, pair_codes

BLOCK: Final = 25
"""Draws come in blocks, each with a random stream of its own."""


class Support(NamedTuple):
    """One entry for each θ of the curve's mean."""

    freedom: Floats
    """The degrees of freedom with which the plots tell that variance."""
    design_effect: Floats
    """Its variance between plots, over what it would be if the rows were independent."""


@dataclass(frozen=True, eq=False)
class Bootstrap:
    curve: Curve
    plots: Ints
    """Each row's plot, numbered from 0."""
    plot_count: int
    """Curves that number their plots alike, and have one seed, draw the same plots."""

    @property
    def shares_plots(self) -> bool:
        return bool(self.plots_showing[0] < len(self.plots))

    @cached_property
    def support(self) -> Support:
        """From each row's pull on each θ, as in Bell and McCaffrey's correction of the sandwich."""
        order = np.argsort(self.plots, kind="stable")
        starts = np.flatnonzero(np.diff(self.plots[order], prepend=-1))
        basis, inverse = self.curve.linearised
        basis, residuals = basis[order], np.nan_to_num(self.curve.residuals[order])
        found = np.ones((2, inverse.shape[1]))
        for index, column in enumerate(inverse.T):
            pull = basis @ column
            shares = np.add.reduceat(pull**2, starts)
            if (variance := shares.sum()) > 0:
                followed = np.add.reduceat(basis * pull[:, None], starts) / np.sqrt(variance)
                shares, own = shares / variance, (followed**2).sum(axis=1)
                seen = max(1 - own.sum(), 1e-3)
                # Satterthwaite's degrees of freedom, from the sandwich's own mean and variance.
                squares = shares @ (shares - 2 * own) + ((followed.T @ followed) ** 2).sum()
                freedom = np.clip(seen**2 / max(squares, 1e-12), 1, len(starts))
                between = (np.add.reduceat(pull * residuals, starts) ** 2).sum() / seen
                found[:, index] = freedom, between / variance
        return Support(*found)

    @cached_property
    def plots_showing(self) -> Ints:
        """For each θ of the mean, the plots that bear on it. One alone can show no spread."""
        problem = self.curve.problem
        plots = np.repeat(self.plots, np.diff(problem.starts).astype(np.intp))
        pairs = np.unique(pair_codes(problem.columns, plots, self.plot_count))
        size = problem.first_b + len(self.curve.form.interfering)
        return np.bincount(pairs // self.plot_count, minlength=size)

    def _stretched(self, theta: Floats, shares: Floats) -> Floats:
        from scipy.special import chdtri  # It takes a tenth of a second to import.

        count, size = np.maximum(self.plots_showing, 2), len(self.plots_showing)
        centre, (low, high) = self.curve.theta[:size], self.curve.bounds[:, :size]
        stretch = np.sqrt(count / chdtri(count - 1, shares[:, None]))
        moved = np.clip(centre + stretch * (theta[:, :size] - centre), low, high)
        theta[:, :size] = np.where(self.plots_showing > 1, moved, np.nan)
        return theta

    def draws(self, seed: Sequence[int], start: int, count: int) -> Floats:
        """[draw, value], as `Curve.values` has them, for draws `start` and on."""
        curve, found = self.curve, [np.empty((0, len(self.curve.theta)))]
        for block in range(start // BLOCK, -(-(start + count) // BLOCK)):
            wanted = slice(max(0, start - block * BLOCK), start + count - block * BLOCK)
            times, shares = resamples([*seed, block], self.plot_count)
            theta = refit(curve.problem, times[wanted], self.plots, curve.theta, curve.bounds)
            found.append(self._stretched(theta, shares[wanted]))
        return np.where(curve.determined, curve.values_of(np.concatenate(found)), np.nan)


def resamples(seed: Sequence[int], plots: int) -> tuple[Ints, Floats]:
    """For a block: how often each plot is drawn, as [draw, plot], and each draw's χ² tail."""
    random, times = np.random.default_rng(seed), np.empty((BLOCK, plots), np.int64)
    for draw in times:
        draw[:] = np.bincount(random.integers(plots, size=plots), minlength=plots)
    return times, random.uniform(1e-9, 1 - 1e-9, BLOCK)
