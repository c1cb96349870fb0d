"""The densities through time, from one start and without noise."""

from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.outcomes import Status
from coexist_core.custom.dynamics import fates
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine import stepping
from coexist_core.custom.machine.orbits import lone_step_cost
from coexist_core.custom.results.states import explanation, surveyed
from coexist_core.custom.settings import PLANE, STARTS, cells_of, system_of, without_noise
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.display import MAX_DENSITY
from coexist_core.schema.numerals import brief, tidy
from coexist_core.schema.scenario import Scenario

_ROWS, _DRAFT_ROWS = 600, 200
_TOLERANCE, _DRAFT_TOLERANCE = 1e-9, 1e-6
_MOST_NANOSECONDS = 2e8
"""For the extra steps of a model that is fast beside its unit of time."""


@dataclass(frozen=True, eq=False)
class Series(Result):
    time: Floats
    densities: Floats
    """[time, variable]"""
    usual: Floats
    """Each variable's most at any equilibrium."""
    problem: str
    """Why it stops before the end."""
    stopped: tuple[str, ...]
    """The variables that the equations would have taken below 0."""

    @property
    def status(self) -> Status:
        return Status.of(self.problem)

    def table(self) -> Table:
        return {"time": self.time, **dict(zip(STARTS, self.densities.T, strict=False))}


def plane_of(inputs: Scenario) -> list[int]:
    """The positions of the variables in the phase plane."""
    size = len(system_of(inputs).variables)
    return [int(inputs[name]) - 1 for name in PLANE] if size > 2 else list(range(size))


def start_of(inputs: Scenario, steady: Steady, clicked: tuple[float, float] | None) -> Floats:
    """The link's starts or else a typical mixture, and in the phase plane the place of a click."""
    cells, usual = cells_of(inputs), fates.starts(steady.formulas.size, 0)[0] * steady.scale[0]
    start = cells.start(np.array([[tidy(x, 1) for x in usual]]))
    if clicked:
        start[0, plane_of(inputs)] = clicked[: len(usual)]
    return np.asarray(cells.with_whole_shares(start)[0])


def _one_step(inputs: Scenario) -> float:
    return lone_step_cost(cells_of(inputs).formulas)


def _series(inputs: Scenario) -> Series:
    system, steady, years = system_of(inputs), surveyed(inputs)[0].steady, inputs["years"]
    moved = any(inputs[name] != typed for name, typed in zip(STARTS, system.starts, strict=False))
    clicked = inputs["orbits"][-1] if inputs["orbits"] and not moved else None
    start, draft = start_of(inputs, steady, clicked)[None], inputs.get("draft")
    ceiling = np.maximum(1e9 * np.maximum(steady.scale, start), MAX_DENSITY)
    rows, steps = years, years
    if not system.formulas.discrete:
        rows = _DRAFT_ROWS if draft else _ROWS
        steps = 2 * _ROWS + 40 * years + int(_MOST_NANOSECONDS / _one_step(inputs))
    space = steady.cells.space(ceiling, steady.least, np.zeros(1))
    run = steady.cells.orbits(space, np.zeros(1, int), start)
    (path,) = run.paths(steps, rows, years, _DRAFT_TOLERANCE if draft else _TOLERANCE)
    when, problem = f"t = {brief(run.time[0], 4)}", ""
    if run.status[0] == stepping.ESCAPED:
        which = int((run.end[0] / ceiling[0]).argmax())
        name, most = system.variables[which].symbol, brief(ceiling[0, which])
        problem = f"{name} grows without bound, and passes {most} at {when}."
    elif run.status[0] == stepping.BROKEN:
        why = explanation(system, run.end[0], steady.cells.table[0], run.time[0])
        problem = f"The run stops at {when}. {why}"
    elif run.status[0] == stepping.GOING:
        problem = (
            f"The run stops at {when}, after {steps:,} tiny steps. The densities swing too fast "
            "for so long a run, or a rate nears infinity."
        )
    stopped = tuple(v.symbol for i, v in enumerate(system.variables) if run.stopped[0] >> i & 1)
    return Series(path[:, 0].copy(), path[:, 1:].copy(), steady.scale[0].copy(), problem, stopped)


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
