"""A textbook model: what is typed, the same equations in Python, and the right answer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

State = NDArray[np.float64]


@dataclass(frozen=True)
class Attractor:
    kind: str
    present: tuple[int, ...] = ()
    """The variables that persist, counted from 1."""
    at: tuple[float, ...] = ()
    """The place of a point."""
    period: int = 0
    """Of a cycle in a map. It is 0 for an orbit that never repeats, and in continuous time."""

    def __str__(self) -> str:
        if self.at:
            return f"{self.kind} at ({', '.join(f'{density:.7g}' for density in self.at)})"
        period = f" with period {self.period}" if self.period else ""
        return f"{self.kind} of {self.present}{period}" if self.present else self.kind


def point(*at: float) -> Attractor:
    return Attractor("point", tuple(i for i, density in enumerate(at, 1) if density > 0), at)


def cycle(*present: int, period: int = 0) -> Attractor:
    return Attractor("cycle", present, period=period)


def chaos(*present: int) -> Attractor:
    return Attractor("chaos", present)


def neutral(*present: int) -> Attractor:
    return Attractor("neutral", present)


HETEROCLINIC = Attractor("heteroclinic")
UNBOUNDED = Attractor("unbounded")


@dataclass(frozen=True)
class Total:
    """A weighted sum of the variables that never changes. No variable is in two totals."""

    weights: tuple[float, ...]
    amount: float


@dataclass(frozen=True, kw_only=True)
class Model:
    name: str
    source: str
    """Whose model it is. The values are chosen for the test, and need not be theirs."""
    text: str
    rates: Callable[..., Sequence[float]]
    """From the variables, then E1 and E2 if it is noisy, to their rates or their next values."""
    outcome: str
    attractors: list[Attractor]
    reason: str
    sizes: tuple[float, ...]
    """A usual density of each variable, around which the simulation starts."""
    horizon: float
    """How long the simulation runs, in the model's own unit of time."""
    discrete: bool = False
    shares: bool = False
    """The variables lie between 0 and 1, and have no units."""
    totals: tuple[Total, ...] = ()
    outcome_with_noise: str | None = None

    def evaluate(self, state: State, noise: Sequence[float] = (0.0, 0.0)) -> State:
        environment = noise if self.outcome_with_noise else ()
        return np.array(self.rates(*state.tolist(), *environment), dtype=float)

    def change(self, state: State) -> State:
        """Without noise. It is 0 at an equilibrium, in a map too."""
        return self.evaluate(state) - state if self.discrete else self.evaluate(state)
