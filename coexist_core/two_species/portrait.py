"""The equilibria of one scenario, and its phase portrait."""

import numpy as np

from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.portraits import ARROWS, SAMPLE_STARTS, Portrait, States, Window
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.display import PHASE_NAMES
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.basins import basins_in
from coexist_core.two_species.solver import Solver


def method(solver: Solver) -> str:
    return "Exact." if solver.exact else "Numerical."


def equilibria_analysis(solver: Solver) -> Analysis[States]:
    return Analysis(
        name="equilibria",
        summary=f"Every equilibrium with its eigenvalues, and the outcome. {method(solver)}",
        result=solver.states_record,
        compute=solver.states,
        reads=solver.rates,
    )


def _heading(solver: Solver, inputs: Scenario, densities: Floats) -> Floats:
    growth = solver.growth(inputs, densities)
    if not solver.discrete:
        growth = 1 + 0.01 * growth / np.maximum(1, np.abs(growth).max(axis=1, keepdims=True))
    return densities * growth


def portrait_analysis(solver: Solver) -> Analysis[Portrait]:
    def fix_window(scenario: Scenario) -> Scenario:
        window = solver.window(scenario)
        return scenario.unchecked(log=window.log, **window.settings)

    def compute(inputs: Scenario) -> Portrait:
        window, states = Window.of(inputs, inputs["log"]), solver.states(inputs)
        sample, orbit = (solver.orbit(inputs, window, rough) for rough in (True, False))
        arrows = window.densities(ARROWS)
        return Portrait(
            window,
            states,
            *solver.nullclines(inputs, states, window),
            *basins_in(solver, inputs, states, window),
            flow_from=arrows,
            flow_to=_heading(solver, inputs, arrows),
            samples=tuple(sample(*start) for start in window.densities(SAMPLE_STARTS)),
            orbits=tuple(orbit(*start) for start in inputs["orbits"]),
        )

    return Analysis(
        name="phase-plane",
        summary="Nullclines, basins, the direction of flow, and orbits, without noise.",
        result=Portrait,
        compute=compute,
        reads=(*solver.rates, *PHASE_NAMES, "orbits", "log"),
        prefix="phase",
        prepare=fix_window,
    )
