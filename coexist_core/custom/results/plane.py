"""The phase portrait: a line or cobweb for one variable, a plane for two, a projection for more."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from contourpy import contour_generator

from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.outcomes import Fate
from coexist_core.analyses.portraits import ARROWS, SAMPLE_STARTS, Basin, Portrait, Window
from coexist_core.custom.dynamics import endings
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.orbits import Orbits, logs_of, step_cost
from coexist_core.custom.results.series import plane_of, start_of
from coexist_core.custom.results.states import Equilibria, surveyed
from coexist_core.custom.settings import PLANE, STARTS, without_noise
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.schema.display import PHASE_NAMES
from coexist_core.schema.numerals import round_up
from coexist_core.schema.scenario import Scenario

_BOTH = 3
_FATES = {
    **{bits: Fate.of(bits & 1 > 0, bits & 2 > 0) for bits in range(4)},
    endings.ESCAPES: Fate.UNBOUNDED,
    endings.UNSETTLED: Fate.UNDECIDED,
}
_EDGE = 1e-6
"""How near an axis the picture's own starts come, as a share of the window."""
_NONE = np.empty((0, 2))
_MOST_NANOSECONDS = 6e7
"""For the basins' grid of starts."""


@dataclass(frozen=True, eq=False)
class Plane(Portrait):
    """With one variable, `nullcline1` is the graph of its equation, and a curve's second column is
    the equation's value. With more than two, or with t, there are no nullclines."""

    states: Equilibria
    cycles: tuple[Floats, ...]
    """A stretch of each cycle or chaotic attractor, as (time, N1, N2) rows."""


def _window(inputs: Scenario, survey: Survey, states: Equilibria) -> Window:
    highs = [1.08 * np.array(each.high) for each in states.attractors if each.high]
    most = np.max([1.3 * survey.steady.scale[0], *highs], axis=0)[plane_of(inputs)]
    return Window.fit(inputs, round_up(most[0]), round_up(most[-1]))


def _rates(steady: Steady, states: Floats) -> Floats:
    return evaluate(steady.formulas.rates, steady.cells.table, 0, states)


def _change(steady: Steady, states: Floats) -> Floats:
    return _rates(steady, states) - states * steady.formulas.discrete


def _nodes(window: Window, count: int, fine: bool) -> tuple[Floats, Floats, Floats]:
    """Along x, along y, and every pair. They crowd toward the axes, where thresholds hide."""
    near = np.geomspace(_EDGE, 0.5 / count, 12 if fine else 3)
    x, y = window.densities(np.append(near, np.linspace(0, 1, count)[1:])[:, None]).T
    return x, y, np.stack(np.meshgrid(x, y), axis=-1)


def _nullclines(steady: Steady, window: Window, draft: bool) -> list[Floats]:
    x, y, nodes = _nodes(window, 33 if draft else 121, fine=not draft)
    curves = []
    with np.errstate(all="ignore"):
        growth = _change(steady, nodes) / nodes
        for i, field in enumerate(growth.transpose(2, 0, 1)):
            found: Any = contour_generator(x, y, field, line_type="ChunkCombinedNan").lines(0)[0][0]
            curve = _NONE if found is None else found
            # The sign also changes across a pole.
            usual = np.abs(field[::4, ::4][np.isfinite(field[::4, ::4])])
            pole = np.abs(_change(steady, curve)[:, i] / curve[:, i]) > usual.sum() / (
                usual.size or 1
            )
            curves.append(np.where(pole[:, None], np.nan, curve))
    return curves


def _basins(survey: Survey, states: Equilibria, window: Window, draft: bool) -> list[Basin]:
    """Outer edges only. The largest comes first, so that the others cover its holes."""
    steady, known = survey.steady, survey.ends.who[survey.ends.who != endings.UNSETTLED]
    if steady.cells.structure.conserved or steady.cells.structure.shares:
        # Most of the plane has other totals.
        return []
    seen = {
        *known.tolist(),
        *(sum(1 << i - 1 for i in a.present) for a in states.attractors if a.low),
    }
    is_in_reach = all(window.corners[1] < 3 * np.array(states.starts_up_to))
    if len(seen) < 2 and (is_in_reach or survey.edges.persistent[0] or survey.cycles[0]):
        whole = window.densities(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]))
        return [Basin(_FATES[who], whole) for who in seen if who in _FATES]
    effort = 0 if draft else 1
    steps = sum(endings.rounds(steady.formulas, effort))
    each = steps * step_cost(steady.formulas) * (0.6 if survey.cycles[0] else 0.06)
    count = int(
        np.clip(np.sqrt(_MOST_NANOSECONDS / (12 if draft else 1) / each), 7, 15 if draft else 41)
    )
    both_cycle = (survey.ends.cycles & (survey.ends.who == _BOTH)).any()

    def fate(starts: Floats) -> Ints:
        cell = np.zeros(len(starts), np.int64)
        known = survey.edges.foresight(cell)
        ends = endings.follow_to_ends(steady, cell, starts, known, effort, hurry=True, search=False)
        # These short orbits need not prove a cycle that longer ones have found.
        return np.where(ends[1].lingers & both_cycle, _BOTH, ends[1].who)

    nodes = _nodes(window, count, fine=False)[2]
    # No start may lie on the border of a symmetric model, where it would never settle.
    nodes[..., 0] *= 1 + 1e-4
    who = fate(nodes.reshape(-1, 2)).reshape(nodes.shape[:2])
    loops: list[tuple[int, Floats]] = []
    for code in sorted(set(who.ravel().tolist()) & set(_FATES)):
        filled: Any = contour_generator(z=who == code, fill_type="OuterOffset").filled(0.5, 2)
        loops += [(code, points[: ends[1]]) for points, ends in zip(*filled, strict=True)]
    if not loops:
        return []
    sizes = [len(points) for _, points in loops]
    codes, vertices = np.repeat([c for c, _ in loops], sizes), np.vstack([p for _, p in loops])
    below, above = np.floor(vertices + 0.25).astype(int), np.ceil(vertices - 0.25).astype(int)
    start, end = nodes[below[:, 1], below[:, 0]], nodes[above[:, 1], above[:, 0]]
    cut, at_start = (below != above).any(axis=1), who[below[:, 1], below[:, 0]] == codes
    for _ in range((2 if draft else 6) * cut.any()):
        middle, same = (start + end) / 2, np.ones(len(cut), bool)
        same[cut] = (fate(middle[cut]) == codes[cut]) == at_start[cut]
        start, end = np.where(same[:, None], middle, start), np.where(same[:, None], end, middle)
    outlines = np.split((start + end) / 2, np.cumsum(sizes)[:-1])
    basins = [
        Basin(_FATES[code], outline) for (code, _), outline in zip(loops, outlines, strict=True)
    ]
    return sorted(basins, key=lambda basin: -_area(window.unit(basin.outline)))


def _area(outline: Floats) -> float:
    x, y = outline.T
    return float(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)))


def _paths(
    inputs: Scenario, steady: Steady, window: Window, logs: Floats, steps: int, settle: bool
) -> tuple[Floats, ...]:
    """As (time, across, up) rows. Only with `settle` do they stop near a stable equilibrium."""
    if not len(logs):
        return ()
    plane, stride = plane_of(inputs), np.full(steady.formulas.size, np.inf)
    if not steady.formulas.discrete:
        stride[plane] = (0.05 if inputs.get("draft") else 0.025) * window.corners[1, : len(plane)]
    space = steady.stable_goals[0] if settle else steady.open_space
    orbits = Orbits.begin(steady.formulas, space, np.zeros(len(logs), np.int64), logs)
    paths = orbits.paths(steps, steps, tolerance=1e-5, stride=stride)
    if len(plane) == 1:
        return tuple(np.column_stack([path, _rates(steady, path[:, 1:])]) for path in paths)
    return tuple(path[:, [0, plane[0] + 1, plane[1] + 1]] for path in paths)


def _plane(inputs: Scenario) -> Plane:
    (survey, states), draft = surveyed(inputs), bool(inputs.get("draft"))
    steady, ends, window = survey.steady, survey.ends, _window(inputs, survey, states)
    size, discrete = steady.formulas.size, steady.formulas.discrete
    curves, basins, arrows, heads = [_NONE, _NONE], list[Basin](), _NONE, _NONE
    samples = start_of(inputs, steady, None)[None]
    if size == 1 and steady.formulas.forced:
        raise InputError(
            "With t in the equation, its curve never holds still. See the trajectories."
        )
    if size == 1:
        x = np.linspace(*window.x, 301)[:, None]
        curves[0] = np.column_stack([x, _rates(steady, x)])
        x = x[10::20]
        arrows, heads = (np.column_stack([at, 0 * x]) for at in (x, x + _change(steady, x)))
    elif size == 2 and not steady.formulas.forced:
        curves, basins = _nullclines(steady, window, draft), _basins(survey, states, window, draft)
        arrows = window.densities(ARROWS)
        heads = arrows + _change(steady, arrows)
        samples = window.densities(SAMPLE_STARTS[:: 4 if survey.cycles[0] else 1])
        if steady.cells.sums or steady.cells.structure.frequencies:
            samples = steady.cells.allowed(np.zeros(len(samples), np.int64), samples)
    clicked = np.array([start_of(inputs, steady, place) for place in inputs["orbits"]])
    faces = np.unique(ends.who[ends.cycles], return_index=True)[1]
    cycling = ends.logs[ends.cycles][faces]
    length = 40 if discrete else 160 if len(arrows) else 500
    return Plane(
        window=window,
        states=states,
        nullcline1=curves[0],
        nullcline2=curves[1],
        basins=tuple(basins),
        borders=(),
        flow_from=arrows,
        flow_to=np.nan_to_num(heads, nan=0, posinf=1e100, neginf=-1e100),
        samples=_paths(
            inputs, steady, window, logs_of(samples), length // (1 + draft * (size == 2)), True
        ),
        orbits=_paths(inputs, steady, window, logs_of(clicked), 100 if discrete else 800, False),
        cycles=_paths(inputs, steady, window, cycling, 300 if draft else 700, False),
    )


phase_plane = Analysis(
    name="phase-plane",
    summary="Nullclines, basins, cycles and orbits in the plane of two variables. Numerical.",
    result=Plane,
    compute=_plane,
    reads=("eq", *STARTS, *PLANE, *PHASE_NAMES, "orbits"),
    prepare=without_noise,
    draft=lambda inputs: inputs.unchecked(draft=True),
)
