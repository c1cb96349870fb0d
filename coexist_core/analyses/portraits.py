"""What the phase portrait of any two-species model is made of."""

import math
from dataclasses import dataclass
from typing import ClassVar, Final

import numpy as np

from coexist_core.analyses.analysis import Result, Table
from coexist_core.analyses.outcomes import Fate, Outcome, Status
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.display import PHASE_NAMES, PHASE_X, PHASE_Y
from coexist_core.schema.scenario import Scenario

ARROWS: Final = np.column_stack(
    [
        middles.ravel()
        for middles in np.meshgrid((np.arange(11) + 0.5) / 11, (np.arange(8) + 0.5) / 8)
    ]
)
"""Where the flow is shown, in a window's unit square."""
_LOWER = np.array([(0.3, 0.1), (0.45, 0.02), (0.97, 0.4), (0.97, 0.05)])
SAMPLE_STARTS: Final = np.vstack([_LOWER, _LOWER[:, ::-1]])


@dataclass(frozen=True)
class Equilibrium:
    n1: float
    n2: float
    stable: bool
    kind: str
    """stable, saddle, source, fold (two equilibria merged) or neutral (on a line of them)."""
    present: Fate
    frequency: float
    """Species 1's share; NaN at the origin."""
    eigenvalue1: float
    eigenvalue2: float

    @classmethod
    def at(cls, n1: float, n2: float, kind: str, eigenvalues: tuple[float, float]) -> "Equilibrium":
        present = Fate.of(n1 > 0, n2 > 0)
        share = n1 / (n1 + n2) if n1 + n2 > 0 else math.nan
        return cls(n1, n2, kind == "stable", kind, present, share, *eigenvalues)


@dataclass(frozen=True, eq=False)
class States(Result):
    outcome: Outcome
    equilibria: tuple[Equilibrium, ...]
    """The origin, then the others by rising frequency of species 1."""

    exact: ClassVar[bool] = False
    """Whether they come from a formula, and not from a search."""

    @property
    def status(self) -> Status:
        return Status.of(self.outcome == Outcome.UNDECIDED)

    @property
    def coexistence(self) -> Equilibrium | None:
        """The stable point with both species; of several, the one with the most of the two."""
        points = (e for e in self.equilibria if e.stable and e.present == Fate.BOTH)
        return max(points, key=lambda e: e.n1 * e.n2, default=None)

    def table(self) -> Table:
        names = vars(self.equilibria[0])
        columns = {name: [getattr(e, name) for e in self.equilibria] for name in names}
        return columns | {"outcome": [self.outcome] * len(self.equilibria)}


@dataclass(frozen=True)
class Window:
    """The part of the plane on show."""

    x: tuple[float, float]
    y: tuple[float, float]
    log: bool = False

    @classmethod
    def fit(cls, scenario: Scenario, width: float, height: float) -> "Window":
        """The link's ranges, with these standing in for unset ends."""
        return cls(PHASE_X.ends(scenario, 0, width), PHASE_Y.ends(scenario, 0, height))

    @classmethod
    def of(cls, inputs: Scenario, log: bool = False) -> "Window":
        """The window that `settings` spelt out."""
        xmin, xmax, ymin, ymax = (inputs[name] for name in PHASE_NAMES)
        return cls((xmin, xmax), (ymin, ymax), log)

    @property
    def settings(self) -> dict[str, float]:
        return dict(zip(PHASE_NAMES, self.x + self.y, strict=True))

    @property
    def corners(self) -> Floats:
        """The lower left, then the upper right."""
        return np.array([self.x, self.y], dtype=float).T

    def densities(self, unit: Floats) -> Floats:
        """The (N1, N2) of points given in the window's unit square."""
        low, high = self.corners
        return np.asarray(low * (high / low) ** unit if self.log else low + (high - low) * unit)

    def unit(self, densities: Floats) -> Floats:
        low, high = self.corners
        if self.log:
            return np.asarray(np.log(densities / low) / np.log(high / low))
        return np.asarray((densities - low) / (high - low))


@dataclass(frozen=True, eq=False)
class Basin:
    fate: Fate
    outline: Floats


@dataclass(frozen=True, eq=False)
class Portrait(Result):
    """Curves are (N1, N2) rows, parted by NaN; orbits are (time, N1, N2) rows."""

    window: Window
    states: States
    nullcline1: Floats
    nullcline2: Floats
    basins: tuple[Basin, ...]
    borders: tuple[Floats, ...]
    flow_from: Floats
    flow_to: Floats
    """Where each point of `flow_from` is headed: for a yearly model, where it is a year later."""
    samples: tuple[Floats, ...]
    orbits: tuple[Floats, ...]
    """One for each start in the link's `orbits`."""

    @property
    def status(self) -> Status:
        is_open = any(basin.fate == Fate.UNDECIDED for basin in self.basins)
        return Status.UNDECIDED if is_open else self.states.status

    def table(self) -> Table:
        def numbered(stem: str, curves: tuple[Floats, ...]) -> dict[str, Floats]:
            return {f"{stem}{i}": curve for i, curve in enumerate(curves, start=1)}

        curves = numbered("nullcline", (self.nullcline1, self.nullcline2))
        curves |= numbered("border", self.borders)
        timed = {name: np.column_stack([np.full(len(c), np.nan), c]) for name, c in curves.items()}
        timed |= numbered("sample", self.samples) | numbered("orbit", self.orbits)
        time, n1, n2 = np.vstack(list(timed.values())).T
        names = np.repeat(list(timed), [len(curve) for curve in timed.values()])
        return {"curve": names, "time": time, "n1": n1, "n2": n2}
