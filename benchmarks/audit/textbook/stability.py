"""Whether a point is an equilibrium of a model's Python equations, and whether it attracts."""

import numpy as np
from scipy.linalg import null_space

from benchmarks.audit.textbook.record import Model, State

_STEP = 1e-5
_RARE = 1e-9


def _units(model: Model, at: State) -> State:
    return np.where(at > 0, at, model.sizes)


def _jacobian(model: Model, at: State) -> State:
    """Of `model.change`, with each variable measured against its own density."""
    units, columns = _units(model, at), []
    for density, axis in zip(at, np.diag(units), strict=True):
        up, down = (_STEP, _STEP) if density > 0 else (_RARE, 0.0)
        rise = model.change(at + up * axis) - model.change(at - down * axis)
        columns.append(rise / units / (up + down))
    return np.column_stack(columns)


def residual(model: Model, at: State) -> float:
    """The largest rate of change, as a share of the terms that should cancel in it."""
    terms = np.abs(_jacobian(model, at)).sum(axis=1) + 1 / model.horizon
    return float(np.max(np.abs(model.change(at)) / _units(model, at) / terms))


def return_rate(model: Model, at: State) -> float:
    """How many e-folds the slowest disturbance shrinks by within the horizon, totals held fixed."""
    jacobian = _jacobian(model, at)
    if model.totals:
        weights = np.array([total.weights for total in model.totals]) * _units(model, at)
        free = null_space(weights / weights.max(axis=1, keepdims=True))
        jacobian = free.T @ jacobian @ free
    roots = np.linalg.eigvals(jacobian)
    growth = np.abs(1 + roots) - 1 if model.discrete else roots.real
    return float(-growth.max() * model.horizon)
