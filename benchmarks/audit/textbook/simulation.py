"""Finds a model's attractors from its Python equations, by SciPy or by plain iteration."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator
from scipy.integrate import odeint

from benchmarks.audit.textbook import stability
from benchmarks.audit.textbook.record import (
    HETEROCLINIC,
    UNBOUNDED,
    Attractor,
    Model,
    State,
    chaos,
    cycle,
    neutral,
    point,
)

_SAMPLES = 20_000
_RANDOM_STARTS = 8
_LONGEST_PERIOD = 64
_NOISY_STEPS = 10_000

# Orbits are natural logarithms of density over size, and so are these levels.
_FLOOR = -500.0
_DEEP_TROUGH = -100.0
_LOST = -40.0
_COMMON = -7.0
_CEILING = 20.0


def starts(model: Model, random: Generator) -> list[State]:
    """All rare, all common, each rare in turn, and some at random, within the model's range."""
    count = len(model.sizes)
    rare, common = (1e-3, 0.999) if model.shares else (1e-6, 2.0)
    fractions = [np.full(count, rare), np.full(count, common)]
    fractions += list(np.where(np.eye(count), rare, common))
    fractions += list(common * 10 ** random.uniform(-2, 0, (_RANDOM_STARTS, count)))
    # Equal densities would stay equal for ever in a symmetric model.
    states = [share * random.uniform(0.9, 1, count) * model.sizes for share in fractions]
    for state in states:
        for total in model.totals:
            state[np.array(total.weights) > 0] *= total.amount / (state @ total.weights)
    return states


def _flow(model: Model, start: State, times: State, noise: Sequence[float] = (0, 0)) -> State:
    sizes = np.array(model.sizes)
    # A constant harvest reaches 0 in a finite time, which in logarithms is infinitely steep.
    steepest = -1e9 / model.horizon

    def per_capita(logs: State, _time: float) -> State:
        state = sizes * np.exp(np.minimum(np.maximum(logs, _FLOOR), _CEILING))
        return np.asarray(np.maximum(model.evaluate(state, noise) / state, steepest))

    return np.asarray(odeint(per_capita, start, times, rtol=1e-11, atol=1e-11, mxstep=100_000))


def _iterate(model: Model, start: State, noises: State) -> State:
    sizes = np.array(model.sizes)
    lowest, highest = sizes * np.exp(_FLOOR), sizes * np.exp(_CEILING + 1)
    states = [sizes * np.exp(start)]
    for noise in noises.tolist():
        states.append(np.minimum(np.maximum(model.evaluate(states[-1], noise), lowest), highest))
    return np.asarray(np.log(np.array(states) / sizes))


def _orbit(model: Model, start: State) -> State:
    if model.discrete:
        return _iterate(model, start, np.zeros((int(model.horizon), 2)))
    return _flow(model, start, np.linspace(0, model.horizon, _SAMPLES))


def _is_dying(logs: State) -> bool:
    """Gone, or rare and still falling steadily, as 1/t does."""
    falling = np.all(np.diff(logs) < 0) and logs[0] - logs[-1] > 0.5
    return bool(logs.max() < _LOST or (falling and logs[-1] < _COMMON))


def _returns_from_the_deep(orbit: State) -> bool:
    has_been_deep = np.minimum.accumulate(orbit) < _DEEP_TROUGH
    return bool(np.any(has_been_deep & (orbit > _COMMON)))


def _period(orbit: State) -> int:
    lags = range(1, _LONGEST_PERIOD + 1)
    return next((lag for lag in lags if np.abs(orbit[-1] - orbit[-1 - lag]).max() < 1e-8), 0)


def attractor_from(model: Model, start: State) -> Attractor:
    orbit = _orbit(model, np.log(start / model.sizes))
    if orbit[-1].max() > _CEILING:
        return UNBOUNDED
    if _returns_from_the_deep(orbit[len(orbit) // 10 :]):
        return HETEROCLINIC
    late = orbit[len(orbit) // 2 :]
    alive = np.array([not _is_dying(logs) for logs in late.T])
    present = [i for i, persists in enumerate(alive, 1) if persists]
    if not present:
        return point(*np.zeros(len(alive)))
    late = late[:, alive]
    if np.ptp(late, axis=0).max() < 1e-5:
        at = np.where(alive, np.exp(orbit[-1]) * model.sizes, 0.0)
        return point(*at) if stability.return_rate(model, at) > 1 else neutral(*present)
    nudge = 1e-8 * np.arange(1, len(alive) + 1)
    gap = _orbit(model, orbit[-1] + nudge) - _orbit(model, orbit[-1])
    if np.abs(gap[:, alive]).max() > 0.1:
        return chaos(*present)
    earlier, later = (np.ptp(half, axis=0).max() for half in np.array_split(late, 2))
    if abs(later / earlier - 1) > 0.01:
        return Attractor("unsettled", tuple(present))
    return cycle(*present, period=_period(late) if model.discrete else 0)


def survivors_with_noise(model: Model, start: State, random: Generator) -> tuple[int, ...]:
    """The variables that are still often common, late in one long noisy run."""
    noises, logs = random.standard_normal((_NOISY_STEPS, 2)), np.log(start / model.sizes)
    if model.discrete:
        orbit = _iterate(model, logs, noises)
    else:
        spells = [logs]
        for noise in noises.tolist():
            spells.append(_flow(model, spells[-1], np.array([0.0, 1.0]), noise)[-1])
        orbit = np.array(spells)
    late = orbit[len(orbit) // 2 :]
    persists, lost = np.mean(late > _COMMON, axis=0) > 0.3, late.max(axis=0) < _LOST
    if not np.all(persists | lost):
        raise ValueError(f"{model.name} has no clear answer with noise.")
    return tuple(i for i, stays in enumerate(persists, 1) if stays)
