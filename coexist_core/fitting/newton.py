"""Newton's method within bounds, damped as Levenberg and Marquardt do."""

import math

import numpy as np

from coexist_core.fitting.likelihood import LINEAR, Problem, evaluate
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled_fused

_MOST_TRIES = 400
_LEAST_DAMPING, _MOST_DAMPING = 1e-9, 1e12


@compiled_fused
def _step(at: Floats, free: Bools, damping: float, factor: Floats, step: Floats) -> bool:
    """Solve for the free parameters by Cholesky's method. False if the surface is not a bowl."""
    size = len(step)
    for i in range(size):
        step[i] = 0.0
        if not free[i]:
            continue
        rest = -at[size, i]
        for j in range(i + 1):
            if not free[j]:
                factor[i, j] = 0.0
                continue
            value = at[i, j]
            for m in range(j):
                value -= factor[i, m] * factor[j, m]
            if j < i:
                factor[i, j] = value / factor[j, j]
                rest -= factor[i, j] * step[j]
                continue
            value += damping * at[size + 1, i]
            if not value > 0:
                return False
            factor[i, i] = math.sqrt(value)
        step[i] = rest / factor[i, i]
    for i in range(size - 1, -1, -1):
        if free[i]:
            for j in range(i + 1, size):
                if free[j]:
                    step[i] -= factor[j, i] * step[j]
            step[i] /= factor[i, i]
    return True


@compiled_fused
def descend(
    problem: Problem, weights: Floats, theta: Floats, bounds: Floats, enough: float
) -> tuple[float, bool]:
    """Move `theta` to a minimum. Gives the loss, and whether ln L has under `enough` to gain."""
    size, count = len(theta), 0.0
    here, there = np.empty((size + 3, size)), np.empty((size + 3, size))
    factor, step, trial = np.empty((size, size)), np.empty(size), np.empty(size)
    free = np.empty(size, np.bool_)
    for weight in weights:
        count += weight
    loss, damping = evaluate(problem, weights, theta, here), _LEAST_DAMPING
    for _ in range(_MOST_TRIES if loss < math.inf else 0):
        for i in range(size):
            held = theta[i] <= bounds[0, i] if here[size, i] > 0 else theta[i] >= bounds[1, i]
            free[i] = here[size + 1, i] > 0 and bounds[0, i] < bounds[1, i] and not held
        solved = blocked = True
        while solved and blocked:
            solved, blocked = _step(here, free, damping, factor, step), False
            for i in range(size if solved else 0):
                out = theta[i] <= bounds[0, i] if step[i] < 0 else theta[i] >= bounds[1, i]
                if free[i] and out:
                    free[i], blocked = False, True
        better = math.inf
        if solved:
            gain = 0.0
            for i in range(size):
                gain -= here[size, i] * step[i] / 2
                move = step[i] if problem.lognormal or i < size - 1 else min(max(step[i], -2), 2)
                trial[i] = min(max(theta[i] + move, bounds[0, i]), bounds[1, i])
            unit = 2 * loss / count + 1e-18 if problem.lognormal else 1.0
            if gain < enough * unit and damping < 0.1:
                return loss, True
            better = evaluate(problem, weights, trial, there)
        if better < loss:
            for i in range(size):
                theta[i] = trial[i]
            loss, here, there = better, there, here
            damping = damping / 6 if damping > 0.02 else _LEAST_DAMPING
        elif damping > _MOST_DAMPING:
            # No step helps: rounding hides the rest, or a line's minimum is at a corner.
            return loss, problem.family == LINEAR or solved
        else:
            damping = max(4 * damping, 0.03)
    return loss, False


@compiled_fused
def refit(problem: Problem, times: Ints, plots: Ints, theta: Floats, bounds: Floats) -> Floats:
    """The fit to each resample, from `theta`. NaN for what a resample does not show or settle.

    `times` is [resample, plot], and `plots` has each row's plot.
    """
    found, weights = np.empty((len(times), len(theta))), np.empty(len(problem.offspring))
    seen = np.empty(len(theta), np.bool_)
    for draw in range(len(times)):
        seen[:] = False
        for row in range(len(plots)):
            weights[row] = times[draw, plots[row]]
            for at in range(problem.starts[row], problem.starts[row + 1]):
                seen[problem.columns[at]] |= weights[row] > 0
        for i in range(len(theta)):
            found[draw, i] = theta[i]
        settled = seen[0] and descend(problem, weights, found[draw], bounds, 1e-4)[1]
        for i in range(len(theta)):
            if not (settled and seen[i]):
                found[draw, i] = math.nan
    return found
