"""The time series without noise, and the mortality curve."""

from dataclasses import dataclass
from typing import Final

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.mortality import flow
from coexist_core.mortality.equations import RATES, pair, spared
from coexist_core.mortality.solver import solve
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.scenario import Scenario

INVADER: Final = 0.001
"""The density at which a rare species arrives."""


@dataclass(frozen=True, eq=False)
class TimeSeries(Result):
    """[species, time], without noise."""

    time: Floats
    common: Floats
    """From the last clicked orbit's start; else from n1 and n2; else from each one's capacity."""
    invasion: Floats
    """From species 1 at its capacity and species 2 at 0.001."""

    def table(self) -> Table:
        columns = {
            f"{name}_n{i + 1}": getattr(self, name)[i]
            for name in ("common", "invasion")
            for i in (0, 1)
        }
        return {"time": self.time} | columns


def _time_series(inputs: Scenario) -> TimeSeries:
    one, two = pair(inputs)
    alone, time = solve(inputs).capacity[0].tolist(), np.linspace(0, inputs["time"], 201)
    n1, n2 = (alone[i - 1] if inputs[f"n{i}"] is None else inputs[f"n{i}"] for i in (1, 2))
    starts = (*[(n1, n2), *inputs["orbits"]][-1:], (alone[0], INVADER))
    return TimeSeries(time, *(flow.series(one, two, x, y, time) for x, y in starts))


time_series = Analysis(
    name="trajectories",
    summary=(
        "Densities through time without noise: from a common start, and with species 2 invading."
    ),
    result=TimeSeries,
    compute=_time_series,
    reads=(*RATES, "n1", "n2", "time", "orbits"),
    cost=lambda inputs: Cost(1000 * inputs["time"], lower="time"),
)


@dataclass(frozen=True, eq=False)
class MortalityCurve(Result):
    density: Floats
    mortality: Floats
    """D(n)"""
    mortality_at_double_s: Floats
    coexist: bool
    densities: Floats
    """Those of stable coexistence; without it, species 1's capacity and a tenth of that."""
    levels: Floats
    """[(at s, at 2s), species]: D at those densities."""

    def table(self) -> Table:
        return {
            name: getattr(self, name) for name in ("density", "mortality", "mortality_at_double_s")
        }


def _mortality_curve(inputs: Scenario) -> MortalityCurve:
    species, solution = pair(inputs)[0], solve(inputs)

    def levels(densities: Floats) -> Floats:
        return np.array(
            [
                [1 - spared(k * species.safety, species.power, n) for n in densities.tolist()]
                for k in (1, 2)
            ]
        )

    together = solution.coexistence[0]
    coexist = not np.isnan(together[0])
    own = together if coexist else (solution.capacity[0, 0] or 0.5) * np.array([1, 0.1])
    kinks = [1 / (k * species.safety) for k in (1, 2) if species.safety >= 1]
    density = np.union1d([*np.geomspace(1e-6, 0.05, 45), *kinks], np.linspace(0.05, 1, 96))
    now, doubled = levels(density)
    return MortalityCurve(density, now, doubled, coexist, own, levels(own))


mortality_curve = Analysis(
    name="mortality-curve",
    summary="D(n) at s and at twice s, and how much each species gains from the change.",
    result=MortalityCurve,
    compute=_mortality_curve,
    reads=RATES,
)
