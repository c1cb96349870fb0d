"""An invasion growth rate in five parts (Ellner, Snyder, Adler & Hooker 2019), for any model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, fields
from typing import Final

import numpy as np

from coexist_core.analyses.analysis import Result, Table
from coexist_core.numerics.arrays import Floats

SURE: Final = 3
"""A rate's sign is known at so many standard errors from 0."""
_GOLDEN = (math.sqrt(5) - 1) / 2

Samples = Sequence[Floats]
"""Some quantities, each as [moment, run]."""


@dataclass(frozen=True)
class Parts:
    """Each is the invader's, less the residents' mean. The last five sum to the first."""

    rate: float
    baseline: float
    environment: float
    competition: float
    """Relative nonlinearity."""
    variances: float
    covariance: float
    """The storage effect."""

    @classmethod
    def of(
        cls, actual: float, usual: float, environment: float, competition: float, apart: float
    ) -> "Parts":
        """From the mean growth: as it is, if neither varies, if just one does, and if both vary
        but independently."""
        first, second = environment - usual, competition - usual
        parts = actual, usual, first, second, apart - usual - first - second, actual - apart
        return cls(*map(float, parts))


@dataclass(frozen=True, eq=False)
class Mechanisms(Result):
    invaders: dict[str, Parts]
    errors: dict[str, float]
    """Of each rate."""
    residents: dict[str, tuple[str, ...]]
    """Whom each invades."""
    environment: tuple[str, ...]
    competition: tuple[str, ...]
    """The quantities that were taken as each."""

    def table(self) -> Table:
        rows = [asdict(each) for each in self.invaders.values()]
        parts = {field.name: [row[field.name] for row in rows] for field in fields(Parts)}
        return {"invader": [*self.invaders], **parts, "standard_error": [*self.errors.values()]}


def is_too_close(rate: float, error: float) -> bool:
    return not abs(rate) > SURE * error + 1e-10


def split(
    edge: Callable[[Samples, Samples], Floats], environment: Samples, competition: Samples
) -> tuple[Parts, float]:
    """The parts, and the rate's standard error.

    `edge` is the invader's growth less the residents' mean. If there are several runs, the second
    half must have the opposite weather to the first.
    """
    shape = np.broadcast_shapes(*(each.shape for each in (*environment, *competition)), (1, 1))
    # Each moment is paired with another from anywhere in the run, more evenly than chance would.
    others = (np.arange(shape[0]) * _GOLDEN % 1 * shape[0]).astype(int)
    shuffled = [np.broadcast_to(each, shape)[others] for each in environment]
    usual, level = (
        [each.mean(keepdims=True) for each in samples] for samples in (environment, competition)
    )
    by_run = np.broadcast_to(edge(environment, competition), shape).mean(axis=0)
    alone = edge(environment, level).mean()
    apart = edge(shuffled, competition).mean() - edge(shuffled, level).mean() + alone
    parts = Parts.of(
        by_run.mean(), edge(usual, level).mean(), alone, edge(usual, competition).mean(), apart
    )
    pairs = by_run.reshape(2, -1).mean(axis=0) if len(by_run) > 1 else by_run
    error = float(pairs.std(ddof=1)) / math.sqrt(len(pairs)) if len(pairs) > 1 else 0.0
    return parts, error
