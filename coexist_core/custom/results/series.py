"""The densities through time, from one start and without noise."""

from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.custom.dynamics import fates
from coexist_core.custom.machine import orbits
from coexist_core.custom.results.states import explanation, look
from coexist_core.custom.settings import PLANE, STARTS, system_of, without_noise
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.display import MAX_DENSITY
from coexist_core.schema.numerals import brief, tidy
from coexist_core.schema.scenario import Scenario

_ROWS, _DRAFT_ROWS = 600, 200
_TOLERANCE = 1e-10
_MOST_NANOSECONDS = 1e8
"""For a stiff model's extra steps."""


@dataclass(frozen=True, eq=False)
class Series(Result):
    time: Floats
    densities: Floats
    """[time, variable]"""
    usual: Floats
    """Each variable's most at any equilibrium."""
    problem: str
    """Why it stops before the end."""

    def table(self) -> Table:
        return {"time": self.time, **dict(zip(STARTS, self.densities.T, strict=False))}


def plane_of(inputs: Scenario) -> list[int]:
    """The positions of the variables in the phase plane."""
    size = len(system_of(inputs).variables)
    return [int(inputs[name]) - 1 for name in PLANE] if size > 2 else list(range(size))


def start_of(inputs: Scenario, scale: Floats, clicked: tuple[float, float] | None) -> Floats:
    """The link's starts or else a typical mixture, and in the phase plane the place of a click."""
    usual = fates.starts(len(scale), 0)[0] * scale
    given = zip(STARTS, usual, strict=False)
    start = np.array([tidy(x, 1) if inputs[name] is None else inputs[name] for name, x in given])
    if clicked:
        start[plane_of(inputs)] = clicked[: len(start)]
    return start


def _one_step(inputs: Scenario) -> float:
    """Nanoseconds, with the other lanes idle."""
    program = system_of(inputs).formulas.step
    return 40 + 3 * len(program.code) + program.nanoseconds


def _series(inputs: Scenario) -> Series:
    system, steady, years = system_of(inputs), look(inputs)[0].steady, inputs["years"]
    moved = any(inputs[name] != typed for name, typed in zip(STARTS, system.starts, strict=False))
    clicked = inputs["orbits"][-1] if inputs["orbits"] and not moved else None
    bounds = np.maximum(steady.bounds[:, :1], MAX_DENSITY)
    rows, steps = years, years
    if not system.formulas.discrete:
        rows = _DRAFT_ROWS if inputs.get("draft") else _ROWS
        steps = 2 * _ROWS + 40 * years + int(_MOST_NANOSECONDS / _one_step(inputs))
    run = orbits.follow(
        *(system.formulas, steady.table, np.zeros(1, np.int64)),
        *(start_of(inputs, steady.scale[0], clicked)[None], bounds, steps),
        tolerance=_TOLERANCE,
        until=years,
        rows=rows,
    )
    when, problem = f"t = {brief(run.time[0], 4)}", ""
    if run.status[0] == orbits.ESCAPED:
        which = system.variables[int((run.end[0] / bounds[0, 0, 1]).argmax())].symbol
        problem = f"{which} grows without bound, and passes {brief(bounds.min())} at {when}."
    elif run.status[0] == orbits.BROKEN:
        problem = f"The run stops at {when}. {explanation(system, run.end[0], steady.table[0])}"
    elif run.status[0] == orbits.GOING:
        problem = (
            f"The run stops at {when}, after {steps:,} tiny steps. The equations are stiff: some "
            "rates are far faster than others, or one nears infinity."
        )
    path = run.paths[0]
    return Series(path[:, 0].copy(), path[:, 1:].copy(), steady.scale[0].copy(), problem)


def _cost(inputs: Scenario) -> Cost:
    years, discrete = inputs["years"], system_of(inputs).formulas.discrete
    steps = _one_step(inputs) * years * (1 if discrete else 40)
    return Cost(steps, memory=400 * years * discrete, lower="years")


time_series = Analysis(
    name="trajectories",
    summary="Each variable through time without noise, from the link's start or the last click.",
    result=Series,
    compute=_series,
    reads=("eq", *STARTS, *PLANE, "years", "orbits"),
    prepare=without_noise,
    cost=_cost,
    draft=lambda inputs: inputs.unchecked(draft=True),
)
