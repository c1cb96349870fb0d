"""One scenario without noise: its equilibria, and all else that attracts."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from coexist_core.analyses.analysis import Analysis, Table
from coexist_core.analyses.outcomes import OUTCOMES, Outcome
from coexist_core.analyses.portraits import Equilibrium, States
from coexist_core.custom.dynamics import endings, fates
from coexist_core.custom.dynamics.attractors import Attractor, attractors_of
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.language.system import System
from coexist_core.custom.machine.clock import SOME_TIME
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.settings import STARTS, cells_of, without_noise_or_starts
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.schema.scenario import Scenario


@dataclass(frozen=True)
class Point(Equilibrium):
    """`n1`, `n2` and their like are of the first two variables; a missing one is 0 or NaN."""

    form: str
    """node, spiral, flip (it changes sides each step), centre, line, or empty."""
    densities: tuple[float, ...]
    eigenvalues: tuple[float, ...]
    """The real parts, the least stable first. Each total leaves one NaN at the end."""
    imaginary: tuple[float, ...]


@dataclass(frozen=True)
class Total:
    """A sum that every start was given, since the equations keep it."""

    weights: tuple[float, ...]
    value: float
    is_given: bool
    """Whether it comes from the user's start. If not, the variables are shares."""


@dataclass(frozen=True, eq=False)
class Equilibria(States):
    equilibria: tuple[Point, ...]
    variables: tuple[str, ...]
    species: tuple[tuple[int, ...], ...]
    """Each one's variables, counted from 1. The other variables are resources."""
    totals: tuple[Total, ...]
    missing_starts: tuple[int, ...]
    """The variables without whose starts a conserved total is not known."""
    attractors: tuple[Attractor, ...]
    starts: int
    """How many were tried, each with every variable present."""
    starts_up_to: tuple[float, ...]
    period: float
    """After which the time's part repeats: NaN if it never does, and 0 if t does not appear."""
    problem: str
    """What went wrong from some of the starts."""

    def table(self) -> Table:
        points, numbers = self.equilibria, range(len(self.variables))
        table: Table = {f"n{i + 1}": [e.densities[i] for e in points] for i in numbers}
        table |= {name: [getattr(e, name) for e in points] for name in ("stable", "kind")}
        table |= {f"eigenvalue{i + 1}": [e.eigenvalues[i] for e in points] for i in numbers}
        table |= {f"imaginary{i + 1}": [e.imaginary[i] for e in points] for i in numbers}
        return table | {"outcome": [self.outcome] * len(points)}


def _form(steady: Steady, slot: int) -> str:
    if steady.on_a_line[0, slot]:
        return "line"
    trends = steady.trends[0, slot][~np.isnan(steady.trends[0, slot])]
    if not steady.turning[0, slot, 0]:
        return "node" if abs(trends.sum()) == len(trends) > 1 else ""
    if not steady.eigenvalues[0, slot, 0].imag:
        return "flip"
    return "centre" if steady.neutral[0, slot] else "spiral"


def _point(steady: Steady, slot: int) -> Point:
    densities, values = steady.points[0, slot].tolist(), steady.eigenvalues[0, slot]
    trends, real = steady.trends[0, slot], values.real.tolist()
    kind = "saddle" if (trends < 0).any() else "source"
    if steady.stable[0, slot] or steady.neutral[0, slot]:
        kind = "stable" if steady.stable[0, slot] else "neutral"
    first = Equilibrium.at(
        densities[0], [*densities, 0.0][1], kind, (real[0], [*real, math.nan][1])
    )
    return Point(
        **vars(first),
        form=_form(steady, slot),
        densities=tuple(densities),
        eigenvalues=tuple(real),
        imaginary=tuple(values.imag.tolist()),
    )


def _points(steady: Steady) -> tuple[Point, ...]:
    """A line of equilibria is shown by one of them, from its middle."""
    slots = np.flatnonzero(steady.shown[0] & ~steady.on_a_line[0]).tolist()
    for face in np.unique(steady.faces[steady.on_a_line & steady.shown]):
        line = np.flatnonzero(steady.on_a_line[0] & steady.shown[0] & (steady.faces[0] == face))
        slots.append(line[np.abs(steady.points[0, line] / steady.scale - 0.5).sum(axis=1).argmin()])
    points = [_point(steady, slot) for slot in slots]
    if steady.formulas.size == 2:
        points.sort(key=lambda e: (e.n1 + e.n2 > 0, e.frequency, e.n1 + e.n2))
    else:
        points.sort(key=lambda e: (np.count_nonzero(e.densities), e.densities[::-1]))
    return tuple(points)


def explanation(system: System, state: Floats, row: Floats, time: float = SOME_TIME) -> str:
    """Why an orbit cannot go on from here."""
    for nudge in (1, 1 + 1e-6, 1 - 1e-6):
        if fault := system.fault_at(state * nudge, row, time=time):
            return fault
    place = ", ".join(f"{v.symbol} = {x:.3g}" for v, x in zip(system.variables, state, strict=True))
    return f"The rates of change become infinite or undefined just past {place}."


def ask_for_starts(variables: tuple[str, ...], missing: tuple[int, ...]) -> str:
    lines = "; ".join(f"{variables[i - 1]}(0) = …" for i in missing)
    return f"These equations keep a total the same, so it depends on the start. Add {lines}"


@lru_cache(maxsize=8)
def _surveyed(inputs: Scenario) -> tuple[Survey, Equilibria]:
    cells = cells_of(inputs)
    survey, system, kinds = fates.survey(cells, effort=2), cells.system, cells.structure
    steady, broken = survey.steady, survey.ends.last[survey.ends.who == endings.UNDEFINED]
    given = not np.isnan(cells.given[0, kinds.mask(*kinds.conserved)]).all()
    return survey, Equilibria(
        outcome=OUTCOMES[survey.codes[0]],
        equilibria=_points(steady),
        variables=tuple(variable.symbol for variable in system.variables),
        species=kinds.numbered_species,
        totals=tuple(
            Total(tuple(total[:-1]), total[-1], given and members in kinds.conserved)
            for members, total in zip(cells.sums, cells.totals[0].tolist(), strict=True)
        ),
        missing_starts=tuple(i + 1 for i in cells.missing_starts),
        attractors=() if cells.missing_starts else attractors_of(survey),
        starts=0 if cells.missing_starts else len(survey.cell),
        starts_up_to=tuple(survey.starts.max(axis=0).tolist()),
        period=float(cells.periods[0]),
        problem=explanation(system, broken[0], cells.table[0]) if len(broken) else "",
    )


def surveyed(inputs: Scenario) -> tuple[Survey, Equilibria]:
    """Every panel of a frame needs this. Raises `InputError` if most orbits cannot be followed."""
    survey, states = _surveyed(equilibria.inputs(inputs))
    if states.outcome == Outcome.UNDEFINED:
        raise InputError(f"These equations cannot be followed. {states.problem}", "eq")
    return survey, states


def effects(inputs: Scenario) -> Ints:
    """[affected, cause]: 1, −1 or 0 as more of one raises another's growth per head, lowers it or
    leaves it, where all are at half their usual size."""
    steady = surveyed(inputs)[0].steady
    half = steady.scale[0] / 2
    states = half * np.vstack([np.ones(len(half)), 1 + 0.01 * np.eye(len(half))])
    growth = evaluate(steady.formulas.rates, steady.cells.table, 0, states) / states
    change = np.nan_to_num(growth[1:] - growth[0], posinf=0, neginf=0).T
    return np.where(np.abs(change) > 1e-12 * np.abs(growth[0, :, None]), np.sign(change), 0).astype(
        np.int64
    )


equilibria = Analysis(
    name="equilibria",
    summary="The outcome without noise, each equilibrium found, and any cycles. Numerical.",
    result=Equilibria,
    compute=lambda inputs: surveyed(inputs)[1],
    reads=("eq", *STARTS),
    prepare=without_noise_or_starts,
)
