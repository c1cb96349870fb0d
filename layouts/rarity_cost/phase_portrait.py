"""The phase portrait."""

from itertools import pairwise

import numpy as np

from coexist_core.arrays import Floats, joined
from coexist_core.numerals import brief
from coexist_core.rarity_cost.portrait import PhasePlane, Simplex, Window
from coexist_core.rarity_cost.settings import PHASE_X, PHASE_Y
from coexist_core.rarity_cost.time_series import NoisyRun
from layouts import plot, theme
from layouts.legend import legend
from layouts.maps import OUTCOME_NAMES
from layouts.plot import Trace
from layouts.view import View

_FATES = {
    "species1": "Only 1 is left",
    "species2": "Only 2 is left",
    "both": "Both persist",
    "neither": "Both are lost",
}
_PLACE = "N₁ = %{x:.4~g}, N₂ = %{y:.4~g}"
_ASPECT = np.array([1.45, 1.0])
"""The plot's usual shape, so that arrows come out undistorted."""
_DART = np.array([(0.022, 0), (-0.016, 0.011), (-0.008, 0), (-0.016, -0.011), (np.nan, np.nan)])


def _basins(portrait: PhasePlane) -> list[Trace]:
    (_, width), (_, height) = portrait.window
    edges = [
        np.array([(0, 0), (0, 2.1 * height)]),
        *portrait.borders,
        np.array([(0, 0), (2.1 * width, 0)]),
    ]
    fates = portrait.states.fates
    return [
        plot.area(
            np.vstack([left, right[::-1]]),
            theme.TINT[fate],
            name="" if fate in fates[:i] else _FATES[fate],
        )
        for i, (fate, (left, right)) in enumerate(zip(fates, pairwise(edges), strict=True))
    ]


def _flow(portrait: PhasePlane) -> Trace:
    """A small dart at each point, toward where that point is a year later."""
    scale = np.ptp(portrait.window, axis=1) / _ASPECT
    move = (portrait.flow_to - portrait.flow_from) / scale
    length = np.hypot(*move.T)
    moving = length > 1e-12
    heading = (move[moving] @ (1, 1j)) / length[moving]
    darts = heading[:, None] * (_DART @ (1, 1j))
    points = portrait.flow_from[moving, None] + np.stack([darts.real, darts.imag], axis=2) * scale
    return plot.area(points.reshape(-1, 2), theme.faded(theme.INK, 0.3))


def _equilibria(portrait: PhasePlane) -> list[Trace]:
    traces = []
    for stable, name in ((False, "Unstable point"), (True, "Stable point")):
        points = [point for point in portrait.states.equilibria if point.stable == stable]
        n1, n2, kinds = (
            [getattr(point, part) for point in points] for part in ("n1", "n2", "kind")
        )
        traces.append(
            plot.dots(
                n1,
                n2,
                theme.INK,
                12 if stable else 9,
                hollow=not stable,
                name=name,
                text=kinds,
                hover=f"%{{text}}: {_PLACE}",
                legendrank=4 - stable,
            )
        )
    return traces


def _orbits(portrait: PhasePlane) -> list[Trace]:
    if not portrait.orbits:
        return []
    path = joined([orbit[:, 1:] for orbit in portrait.orbits])
    years = np.concatenate([np.append(orbit[:, 0], np.nan) for orbit in portrait.orbits])
    starts = np.array([orbit[0, 1:] for orbit in portrait.orbits])
    dotted: Trace = {"mode": "lines+markers", "marker": {"size": 4}, "customdata": years}
    return [
        plot.curve(
            path,
            theme.ACCENT,
            1.5,
            name="Your orbit",
            hover=f"Year %{{customdata}}: {_PLACE}",
            **dotted,
        ),
        plot.dots(starts[:, 0], starts[:, 1], theme.ACCENT, 9, symbol="diamond"),
    ]


def _nullclines(
    curves: tuple[Floats, Floats], opacity: float, width: float, name: str
) -> list[Trace]:
    return [
        plot.curve(
            points,
            theme.faded(theme.SPECIES[i], opacity),
            width,
            theme.DASH[i],
            name=name.format(i=i),
            legendrank=i,
        )
        for i, points in enumerate(curves, start=1)
    ]


def _run(run: NoisyRun) -> list[Trace]:
    recent = slice(-plot.MOST_YEARS, None)
    return [
        *_nullclines((run.nullcline1, run.nullcline2), 0.75, 1, ""),
        plot.line(run.n1[recent], run.n2[recent], theme.faded(theme.INK, 0.5), 1),
        plot.dots(
            run.n1[-1:], run.n2[-1:], theme.ACCENT, 13, hover=f"Year {run.year[-1]}: {_PLACE}"
        ),
    ]


def _note(portrait: PhasePlane, run: NoisyRun | None) -> str:
    if run is not None:
        this_year = f"λ₁ = {brief(run.fecundity1[-1])}, λ₂ = {brief(run.fecundity2[-1])}"
        return (
            f"One simulated run. Thin curves: the nullclines of year {run.year[-1]}, with "
            f"{this_year}."
        )
    if portrait.states.outcome == "neutral":
        return "Exact. The nullclines coincide, so every point on them is an equilibrium."
    doomed = [i for i in (1, 2) if getattr(portrait.states, f"capacity{i}") == 0]
    if doomed:
        who = "Neither species has a" if len(doomed) == 2 else f"Species {doomed[0]} has no"
        return f"Exact. {who} nullcline: even alone, it cannot replace itself."
    return "Exact, without noise. Click to start an orbit."


def draw(
    portrait: PhasePlane,
    simplex: Simplex | None,
    run: NoisyRun | None,
    pinned: PhasePlane | None,
) -> View:
    states = portrait.states
    window: Window = portrait.window
    traces = [*_basins(portrait), _flow(portrait)]
    if run is None:
        traces.append(
            plot.curve(
                joined([o[:, 1:] for o in portrait.samples]), theme.faded(theme.INK, 0.22), 1
            )
        )
    traces.append(
        plot.curve(joined(list(portrait.borders)), theme.MUTED, 1.25, "dot", name="Basin border")
    )
    if pinned is not None:
        ghosts = joined([pinned.nullcline1, pinned.nullcline2])
        traces.append(plot.curve(ghosts, theme.GHOST, 3, name="Pinned"))
    if states.outcome == "neutral":
        traces.append(
            plot.curve(
                portrait.nullcline1, theme.faded(theme.INK, 0.25), 9, name="Line of equilibria"
            )
        )
    if simplex is not None:
        traces.append(
            plot.line(simplex.n1, simplex.n2, theme.faded(theme.BOTH, 0.55), 5, name="Simplex")
        )
    traces += _nullclines((portrait.nullcline1, portrait.nullcline2), 1, 2.25, "Nullcline of {i}")
    traces += [*_orbits(portrait), *_equilibria(portrait), *(_run(run) if run is not None else [])]
    figure = plot.figure(
        traces,
        plot.axis("Density of species 1, N₁", window[0]),
        plot.axis("Density of species 2, N₂", window[1]),
    )
    stable = (
        "; ".join(f"{brief(e.n1)} and {brief(e.n2)}" for e in states.equilibria if e.stable)
        or "none"
    )
    return View(
        figure,
        legend=legend(figure),
        note=_note(portrait, run),
        description=f"Phase portrait. {OUTCOME_NAMES[states.outcome]}. Stable densities: {stable}.",
        hold=dict(zip(PHASE_X.names + PHASE_Y.names, window[0] + window[1], strict=True)),
    )
