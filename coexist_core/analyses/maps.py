"""The results that several models give over a grid. Grids are indexed [row of y, column of x]."""

from dataclasses import dataclass
from typing import Any, ClassVar, Final, Self

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Cost, Result, Table
from coexist_core.analyses.outcomes import OUTCOMES, UNDECIDED, Status
from coexist_core.numerics.arrays import Bools, Floats, Ints, Labels
from coexist_core.schema.grids import Axes, Grid
from coexist_core.schema.scenario import Scenario

NO_SUCH_CELL: Final = -1
"""The code of a cell whose two values no parameters can give. Its outcome is empty."""


def grid_table(x_name: str, x: Floats, y_name: str, y: Floats, **layers: Any) -> dict[str, Any]:
    """One row a cell, with x changing fastest."""
    across, up = np.meshgrid(x, y)
    columns = {x_name: across, y_name: up} | layers
    return {name: np.broadcast_to(column, across.shape).ravel() for name, column in columns.items()}


def map_cost(grid: Grid, scenario: Scenario, steps: float) -> Cost:
    """The cost of a map that takes so many steps a cell."""
    count = scenario[grid.size] ** 2
    return Cost(steps * count, memory=700 * count, lower=grid.size)


@dataclass(frozen=True, eq=False)
class Map(Result):
    x_name: str
    y_name: str
    x: Floats
    y: Floats

    def table(self) -> Table:
        """One row a cell, with a column for each of the result's grids."""
        shape = (len(self.y), len(self.x))
        layers = {
            n: v for n, v in self.as_dict().items() if np.shape(v) == shape and "border" not in n
        }
        return grid_table(self.x_name, self.x, self.y_name, self.y, **layers)


@dataclass(frozen=True, eq=False)
class OutcomeMap(Map):
    codes: Ints
    """Positions in `OUTCOMES`."""

    derived: ClassVar[tuple[str, ...]] = ("outcome",)
    internal: ClassVar[tuple[str, ...]] = ("codes",)

    @property
    def outcome(self) -> Labels:
        return np.array([*OUTCOMES, ""])[self.codes]

    @property
    def status(self) -> Status:
        return Status.of(UNDECIDED in self.codes)


@dataclass(frozen=True, eq=False)
class ExtinctionMap(Map):
    """All cells share the same random numbers."""

    runs: int
    losses: Ints
    """The runs that lose at least one species."""
    losses1: Ints
    losses2: Ints
    coexists: Bools
    """Whether stable coexistence exists without noise."""

    derived: ClassVar[tuple[str, ...]] = (
        "p_loss",
        "p_loss1",
        "p_loss2",
        "standard_error",
        "p_loss_low",
        "p_loss_high",
    )
    summed: ClassVar[tuple[str, ...]] = ("runs", "losses", "losses1", "losses2")

    @classmethod
    def of(cls, axes: Axes, runs: int, counts: Ints, coexists: Bools, **more: Any) -> Self:
        """From flattened cells; `counts` is [cell, (either, species 1, species 2)]."""
        either, lost1, lost2 = np.ascontiguousarray(counts.T).reshape(3, len(axes[3]), len(axes[2]))
        return cls(*axes, runs, either, lost1, lost2, coexists.reshape(either.shape), **more)

    @property
    def p_loss(self) -> Floats:
        return self.losses / self.runs

    @property
    def p_loss1(self) -> Floats:
        return self.losses1 / self.runs

    @property
    def p_loss2(self) -> Floats:
        return self.losses2 / self.runs

    @property
    def standard_error(self) -> Floats:
        return np.asarray(noise.standard_error(self.p_loss, self.runs))

    @property
    def p_loss_low(self) -> Floats:
        """The lower end of the 95% interval."""
        return noise.wilson_interval(self.p_loss, self.runs)[0]

    @property
    def p_loss_high(self) -> Floats:
        return noise.wilson_interval(self.p_loss, self.runs)[1]
