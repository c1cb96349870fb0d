"""The storage effect beside the risk of extinction, over r and τ (the paper's Fig. 5)."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Final, Self

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.maps import grid_table
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost.invasion_rates import TARGET_ERROR, Contest, invasion_rates
from coexist_core.rarity_cost.loss_map import count_losses, run_year_cost
from coexist_core.rarity_cost.losses import SIMULATOR
from coexist_core.rarity_cost.runs import NOISY, STEP_COST
from coexist_core.schema.scenario import Scenario

CORRELATIONS: Final = (-0.9, -0.6, -0.3, 0.0, 0.3, 0.6, 0.9)
AUTOCORRELATIONS: Final = (0.0, 0.3, 0.6, 0.9)
_DRAFT_ERROR = 0.05


@dataclass(frozen=True, eq=False)
class Storage(Result):
    """Grids are indexed [row of τ, column of r]."""

    r: Floats
    tau: Floats
    runs: int
    rate2: Floats
    """Species 2's invasion rate without interference."""
    rate2_error: Floats
    p_loss: Floats

    derived: ClassVar[tuple[str, ...]] = ("p_loss_error",)

    @property
    def p_loss_error(self) -> Floats:
        return np.asarray(noise.standard_error(self.p_loss, self.runs))

    def merge(self, other: Self) -> Self:
        stacked = ("tau", "rate2", "rate2_error", "p_loss")
        rows: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in stacked
        }
        return dataclasses.replace(self, **rows)

    def table(self) -> Table:
        names = ("rate2", "rate2_error", "p_loss", "p_loss_error", "runs")
        return grid_table(
            "r", self.r, "tau", self.tau, **{name: getattr(self, name) for name in names}
        )


def _one_row(inputs: Scenario) -> Storage:
    r, tau = np.array(CORRELATIONS), inputs["tau"]
    error = inputs.get("error", TARGET_ERROR)
    rates, errors = invasion_rates(Contest.of(inputs, 2, tau), r, inputs["seed"], error)
    counts, _ = count_losses(inputs, {**inputs, "r": r})
    risk = counts[None, :, 0] / inputs["runs"]
    return Storage(r, np.array([tau]), inputs["runs"], rates[None], errors[None], risk)


def _rows(inputs: Scenario) -> Iterator[Scenario]:
    return (inputs.unchecked(tau=tau) for tau in AUTOCORRELATIONS)


def _cost(inputs: Scenario) -> Cost:
    """For one row if the inputs are a piece's, and otherwise for all."""
    taus = [inputs["tau"]] if "tau" in inputs else AUTOCORRELATIONS
    weight, years = run_year_cost({**inputs, "r": np.array(CORRELATIONS), "tau": 0.0})
    risk = noise.padded(inputs["runs"]) * years * (STEP_COST + weight * len(CORRELATIONS))
    error = inputs.get("error", TARGET_ERROR)
    steps = sum(risk + Contest.of(inputs, 2, tau).steps(len(CORRELATIONS), error) for tau in taus)
    return Cost(steps, memory=32 * noise.BLOCK * years, lower="runs, years or sigma")


storage = Analysis(
    name="storage",
    summary="Species 2's invasion rate and the risk of a loss, over r for several τ.",
    result=Storage,
    compute=_one_row,
    reads=tuple(name for name in NOISY if name not in ("r", "tau")),
    cost=_cost,
    split=_rows,
    draft=lambda inputs: SIMULATOR.draft(inputs).unchecked(error=_DRAFT_ERROR),
)
