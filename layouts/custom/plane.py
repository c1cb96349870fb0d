"""The phase portrait of one variable, of two, and of more."""

import numpy as np

from coexist_core import Scenario
from coexist_core.custom.results.plane import Plane
from coexist_core.custom.results.series import plane_of
from coexist_core.custom.settings import system_of
from coexist_core.numerics.arrays import Floats, joined
from coexist_core.schema.numerals import brief, round_up
from layouts.custom.words import kind_of, names
from layouts.plots import phase_portrait, plot, theme
from layouts.plots.legend import legend
from layouts.plots.plot import Trace
from layouts.view import View

_NOTE, _HINT = "Numerical, without noise.", "Click to start an orbit."
_FAINT = theme.faded(theme.INK, 0.25)
_DART = np.array([(0.014, 0), (-0.01, 0.022), (-0.01, -0.022), (np.nan, np.nan)])


def _places(paths: tuple[Floats, ...]) -> Floats:
    return joined([path[:, 1:] for path in paths])


def _cycles(plane: Plane, discrete: bool) -> Trace:
    points = _places(plane.cycles)
    if not discrete:
        return plot.curve(points, theme.BOTH, 2.5, name="Cycle or chaos")
    # A short cycle visits the same few places hundreds of times.
    cells = (400 * plane.window.unit(points)).round() @ (1, 1j)
    x, y = points[np.unique(cells, return_index=True)[1]].T
    size = 9 if len(x) < 20 else 3
    dots = plot.dots(x, y, theme.BOTH, size, name="Cycle or chaos", cliponaxis=True)
    dots["marker"]["line"] = {"color": theme.BOTH, "width": 0.1}
    return dots


def _points(plane: Plane, places: Floats) -> list[Trace]:
    """`places` has a row for each equilibrium."""
    points, traces = plane.states.equilibria, []
    for stable, name in ((False, "Not stable"), (True, "Stable point")):
        which = [i for i, point in enumerate(points) if point.stable == stable]
        text = [
            f"{kind_of(points[i])}: {', '.join(map(brief, points[i].densities))}" for i in which
        ]
        x, y = places[which].reshape(-1, 2).T
        hover: Trace = {"text": text, "hover": "%{text}"}
        traces.append(
            plot.dots(x, y, theme.INK, 9 + 3 * stable, hollow=not stable, name=name, **hover)
        )
    return traces


def _view(plane: Plane, traces: list[Trace], across: Trace, up: Trace, what: str) -> View:
    figure = plot.figure(traces, across, up)
    stable = [e.densities for e in plane.states.equilibria if e.stable]
    places = "; ".join(", ".join(map(brief, each)) for each in stable)
    return View(
        figure,
        legend=legend(figure),
        note=_NOTE,
        hint=_HINT,
        description=f"{what}. Stable points: {places or 'none'}.",
        hold=plane.window.settings,
    )


def _web(paths: tuple[Floats, ...]) -> Floats:
    """Up to the curve, across to the diagonal, and again."""
    return joined([np.column_stack([p[:, [1, 1]].ravel(), p[:, 1:].ravel()]) for p in paths])


def _line(plane: Plane, pinned: Plane | None, discrete: bool) -> View:
    window, (x, y) = plane.window, plane.nullcline1.T
    at = np.array([point.n1 for point in plane.states.equilibria])
    traces = [plot.curve(pinned.nullcline1, theme.GHOST, 4, name="Pinned")] if pinned else []
    if discrete:
        span, title = window.y, "Species 1 next year"
        traces += [
            plot.line(x[[0, -1]], x[[0, -1]], theme.MUTED, 1, "dash", name="No change"),
            plot.curve(_web(plane.samples), _FAINT, 1, name="Sample orbit"),
            plot.curve(
                _web(tuple(p[:64] for p in plane.cycles)), theme.BOTH, 1.5, name="Cycle or chaos"
            ),
            plot.curve(_web(plane.orbits), theme.ACCENT, 1.5, name="Your orbit"),
        ]
    else:
        # Past the last equilibrium the curve often plunges, and would flatten the rest.
        inner = np.abs(y[np.isfinite(y) & (x <= (at.max(initial=0) or np.inf))])
        most = round_up(1.15 * (float(np.quantile(inner, 0.97)) if inner.any() else 0) or 1)
        span, title = (-most, most), "Rate of change of species 1"
        heading = np.sign(plane.flow_to[:, 0] - plane.flow_from[:, 0])
        across = plane.flow_from[:, :1] + heading[:, None] * _DART[:, 0] * np.ptp(window.x)
        darts = np.column_stack([across.ravel(), np.tile(_DART[:, 1] * 2 * most, len(across))])
        on_line = joined([path[:, 1:] * (1, 0) for path in plane.orbits])
        traces += [
            plot.line(x[[0, -1]], [0, 0], theme.MUTED, 1),
            plot.area(darts, theme.faded(theme.INK, 0.45)),
            plot.curve(on_line, theme.ACCENT, 4, name="Your orbit"),
        ]
    starts = np.array([path[0, 1] for path in plane.orbits])
    traces += [
        plot.line(x, y, theme.SPECIES[1], 2.25, name="The equation", hover="%{x:.4~g}: %{y:.4~g}"),
        plot.dots(starts, starts * discrete, theme.ACCENT, 9, symbol="diamond"),
        *_points(plane, np.column_stack([at, at * discrete])),
    ]
    axes = plot.axis("Species 1", window.x), plot.axis(title, span, fixedrange=not discrete)
    return _view(plane, traces, *axes, "Cobweb diagram" if discrete else "Phase line")


def _projection(scenario: Scenario, plane: Plane, discrete: bool) -> View:
    which, called = plane_of(scenario), names(scenario)
    places = np.array([point.densities for point in plane.states.equilibria]).reshape(
        -1, len(called)
    )
    x, y = np.array([path[0, 1:] for path in (*plane.samples, *plane.orbits)]).T
    traces = [
        plot.curve(_places(plane.samples), theme.MUTED, 1.5, name="From the start"),
        _cycles(plane, discrete),
        plot.curve(_places(plane.orbits), theme.ACCENT, 1.5, name="Your orbit"),
        plot.dots(x, y, theme.ACCENT, 9, symbol="diamond"),
        *_points(plane, places[:, which]),
    ]
    spans = plane.window.x, plane.window.y
    axes = [
        plot.axis(f"Density of {called[i]}", span) for i, span in zip(which, spans, strict=True)
    ]
    view = _view(plane, traces, axes[0], axes[1], "Two of the variables")
    reason = "A projection" if len(called) > 2 else "The flow changes with time"
    view.note = f"{reason}, so orbits may cross. {view.note}"
    return view


def draw_plane(scenario: Scenario, plane: Plane, pinned: Plane | None) -> View:
    formulas = system_of(scenario).formulas
    if formulas.size == 1:
        return _line(plane, pinned, formulas.discrete)
    if formulas.size > 2 or formulas.forced:
        return _projection(scenario, plane, formulas.discrete)
    view = phase_portrait.draw(
        plane,
        pinned,
        under=[_cycles(plane, formulas.discrete)],
        # Lines from one year to the next would hide a cycle.
        samples=not (formulas.discrete and plane.cycles),
        title="Density of species {i}",
        yearly=formulas.discrete,
    )
    view.note, view.hint = _NOTE, _HINT
    return view
