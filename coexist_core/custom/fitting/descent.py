"""Levenberg and Marquardt's least squares, for many guesses or many sets of counts at once.

A start bears on its own culture alone, so the starts are solved for culture by culture. The work
then grows in step with the number of cultures.
"""

from typing import NamedTuple

import numpy as np

from coexist_core.custom.fitting.problem import Problem, Targets
from coexist_core.numerics.arrays import Bools, Floats

_LONGEST_STEP = 2.0
_NUMBERS_AT_ONCE = 1_000_000


class Patience(NamedTuple):
    tolerance: float
    """Of the orbits."""
    enough: float
    """The share of the cost that is not worth another step."""
    steps: int


class Surface(NamedTuple):
    """Half the cost's curvature and downward slope, by [case, culture, free parameter or start]."""

    cost: Floats
    curvature: Floats
    slope: Floats

    @classmethod
    def of(cls, gaps: Floats, slopes: Floats) -> "Surface":
        """From residuals by [case, culture, time, variable], and the model's slopes there."""
        gaps = gaps.reshape(*gaps.shape[:2], -1, 1)
        slopes = slopes.reshape(*slopes.shape[:2], gaps.shape[2], -1)
        cost, across = (gaps**2).sum(axis=(1, 2, 3)), slopes.transpose(0, 1, 3, 2)
        pull = across @ np.nan_to_num(gaps)
        return cls(np.where(np.isnan(cost), np.inf, cost), across @ slopes, pull[..., 0])

    def gradient(self, count: int) -> Floats:
        """As a θ with `count` parameters."""
        starts = self.slope[..., count:].reshape(len(self.slope), -1)
        return np.concatenate([self.slope[..., :count].sum(axis=1), starts], axis=1)

    def reduced(
        self, moving: Bools, count: int, damping: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The parameters' own equations, with the starts eliminated; and the starts' matrix, and
        their solution against each parameter and the slope. What is not `moving` stays put."""
        cultures, size = self.slope.shape[1], self.slope.shape[2] - count
        shared = np.broadcast_to(moving[:, None, :count], (len(moving), cultures, count))
        mask = np.concatenate(
            [shared, moving[:, count:].reshape(len(moving), cultures, size)], axis=2
        )
        curvature = self.curvature * mask[..., None] * mask[..., None, :]
        slope, damping = self.slope * mask, damping[:, None, None]
        # The last term keeps the damping from being lost to rounding beside a steep slope.
        own = curvature[..., count:, count:] * (1 + 1e-12 * np.eye(size)) + damping[
            :, None
        ] * np.eye(size)
        right = np.concatenate([curvature[..., count:, :count], slope[..., count:, None]], axis=3)
        solved = np.linalg.solve(own, right)
        taken = (curvature[..., :count, count:] @ solved).sum(axis=1)
        matrix = curvature[..., :count, :count].sum(axis=1) * (1 + 1e-12 * np.eye(count))
        matrix = matrix - taken[..., :count] + damping * np.eye(count)
        return matrix, slope[..., :count].sum(axis=1) - taken[..., count], own, solved

    def step(self, moving: Bools, count: int, damping: Floats) -> Floats:
        """[case, θ]"""
        matrix, slope, _, solved = self.reduced(moving, count, damping)
        change = np.linalg.solve(matrix, slope[..., None])
        starts = solved[..., count] - (solved[..., :count] @ change[:, None])[..., 0]
        return np.concatenate([change[..., 0], starts.reshape(len(change), -1)], axis=1)


def surface_at(problem: Problem, theta: Floats, targets: Targets, tolerance: float) -> Surface:
    model, slopes = problem.sloped_curves(theta, tolerance)
    gaps, weights = targets.residuals(model)
    return Surface.of(gaps, slopes * np.nan_to_num(weights)[..., None])


def _descend(
    problem: Problem, theta: Floats, targets: Targets, held: Bools, patience: Patience
) -> tuple[Floats, Floats]:
    (low, high), count = problem.bounds, len(problem.free)
    theta, held = theta.clip(low, high), held | (low == high)
    here = surface_at(problem, theta, targets, patience.tolerance)
    damping, going = np.full(len(theta), 1e-3), np.flatnonzero(here.cost < np.inf)
    for _ in range(patience.steps):
        if not len(going):
            break
        at, surface = theta[going], Surface._make(each[going] for each in here)
        gradient = surface.gradient(count)
        moving = ~(held[going] | np.where(gradient < 0, at <= low, at >= high))
        step = np.nan_to_num(surface.step(moving, count, damping[going] * (surface.cost + 1e-12)))
        worth = (step * gradient).sum(axis=1) > patience.enough * surface.cost
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP)
        going, trial = going[worth], (at + step).clip(low, high)[worth]
        if not len(going):
            break
        there = surface_at(problem, trial, targets.of_cases(going), patience.tolerance)
        better = there.cost < here.cost[going]
        for kept, new in zip((theta, *here), (trial, *there), strict=True):
            kept[going[better]] = new[better]
        damping[going] = np.where(better, damping[going] / 5, damping[going] * 8).clip(1e-9)
    return theta, here.cost


def descend(
    problem: Problem,
    theta: Floats,
    targets: Targets,
    patience: Patience,
    held: Bools | bool = False,
) -> tuple[Floats, Floats]:
    """From each of `theta`, the nearest minimum and its cost. `held` is by θ, or [case, θ]."""
    each = problem.counts.counts.size * (1 + len(problem.free) + problem.formulas.size)
    cases, held = np.arange(len(theta)), np.broadcast_to(held, theta.shape)
    found = [
        _descend(problem, theta[some], targets.of_cases(some), held[some], patience)
        for some in np.array_split(
            cases, min(len(cases), -(-len(cases) * each // _NUMBERS_AT_ONCE))
        )
    ]
    return np.concatenate([best for best, _ in found]), np.concatenate([cost for _, cost in found])
