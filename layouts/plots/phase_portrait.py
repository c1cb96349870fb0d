"""The phase portrait."""

from collections.abc import Sequence

import numpy as np

from coexist_core.analyses.portraits import Portrait, Window
from coexist_core.numerics.arrays import Floats, joined
from coexist_core.schema.numerals import brief
from layouts.plots import plot, theme
from layouts.plots.equilibria_table import method
from layouts.plots.legend import legend
from layouts.plots.plot import Trace
from layouts.view import OUTCOME_NAMES, View

_FATES = {
    "species1": "Only sp. 1 left",
    "species2": "Only sp. 2 left",
    "both": "Both persist",
    "neither": "Both are lost",
    "unbounded": "Unbounded",
    "undecided": "Undecided",
}
PLACE = "%{x:.4~g} of species 1, %{y:.4~g} of species 2"
_ARROW_AT = 0.07
_ASPECT = np.array([2.0, 1.0])
"""The plot's usual shape, so that arrows come out undistorted."""
_DART = np.array([(0.022, 0), (-0.016, 0.011), (-0.008, 0), (-0.016, -0.011), (np.nan, np.nan)])


def _inside(window: Window, points: Floats) -> Floats:
    """A log axis has no 0, so whatever lies below its range is drawn at its edge."""
    return np.maximum(points, window.corners[0]) if window.log else points


def _can_be_seen(window: Window, outline: Floats) -> bool:
    """Whether it covers more than some thirty pixels of the plot."""
    x, y = window.unit(_inside(window, outline)).clip(0, 1).T
    return bool(abs(np.nansum(x * np.roll(y, 1) - y * np.roll(x, 1))) / 2 > 3e-4)


def _basins(portrait: Portrait) -> list[Trace]:
    basins = [each for each in portrait.basins if _can_be_seen(portrait.window, each.outline)]
    fates = [basin.fate for basin in basins]
    return [
        plot.area(
            basin.outline,
            theme.TINT[basin.fate],
            name="" if basin.fate in fates[:i] else _FATES[basin.fate],
            meta="label",
        )
        for i, basin in enumerate(basins)
    ]


def _darts(window: Window, tails: Floats, heads: Floats, size: float = 1) -> Floats:
    """The outline of a small dart at each tail, toward its head. Both are as from `Window.unit`."""
    start, end = (points * _ASPECT @ (1, 1j) for points in (tails, heads))
    moving = np.abs(end - start) > 1e-14
    heading = (end - start)[moving] / np.abs(end - start)[moving]
    darts = (start[moving, None] + size * heading[:, None] * (_DART @ (1, 1j))).ravel()
    return window.densities(np.column_stack([darts.real, darts.imag]) / _ASPECT)


def _flow(portrait: Portrait) -> Trace:
    window = portrait.window
    outline = _darts(window, window.unit(portrait.flow_from), window.unit(portrait.flow_to))
    return plot.area(outline, theme.faded(theme.INK, 0.2))


def _samples(portrait: Portrait) -> list[Trace]:
    """Each with a dot at its start, and an arrowhead a little way along."""
    window, colour = portrait.window, theme.faded(theme.INK, 0.45)
    paths = [_inside(window, orbit[:, 1:]) for orbit in portrait.samples if len(orbit)]
    steps = []
    for path in map(window.unit, paths):
        away = np.hypot(*(path - path[0]).T)
        if at := int((away > _ARROW_AT).argmax()):
            share = (_ARROW_AT - away[at - 1]) / (away[at] - away[at - 1])
            steps.append((path[at - 1] + share * (path[at] - path[at - 1]), path[at]))
    tails, heads = np.reshape(steps, (-1, 2, 2)).transpose(1, 0, 2)
    starts = np.reshape([path[0] for path in paths], (-1, 2))
    return [
        plot.curve(joined(paths), theme.faded(theme.INK, 0.3), 1, name="Sample orbit"),
        plot.area(_darts(window, tails, heads, 1.25), colour),
        plot.dots(starts[:, 0], starts[:, 1], colour, 6, cliponaxis=True),
    ]


def _equilibria(portrait: Portrait) -> list[Trace]:
    traces = []
    hollow = "Not stable" if portrait.states.outcome == "neutral" else "Unstable point"
    for stable, name in ((False, hollow), (True, "Stable point")):
        points = [point for point in portrait.states.equilibria if point.stable == stable]
        places = np.array([(point.n1, point.n2) for point in points]).reshape(-1, 2)
        n1, n2 = _inside(portrait.window, places).T
        kinds = [f"{point.kind}: {brief(point.n1, 4)}, {brief(point.n2, 4)}" for point in points]
        traces.append(
            plot.dots(
                n1,
                n2,
                theme.INK,
                12 if stable else 9,
                hollow=not stable,
                name=name,
                text=kinds,
                hover="%{text}",
                legendrank=4 - stable,
            )
        )
    return traces


def _orbits(portrait: Portrait, yearly: bool) -> list[Trace]:
    if not portrait.orbits:
        return []
    path = _inside(portrait.window, joined([orbit[:, 1:] for orbit in portrait.orbits]))
    years = np.concatenate([np.append(orbit[:, 0], np.nan) for orbit in portrait.orbits])
    starts = np.array([orbit[0, 1:] for orbit in portrait.orbits])
    dotted: Trace = {"mode": "lines+markers", "marker": {"size": 4}} if yearly else {}
    return [
        plot.curve(
            path,
            theme.ACCENT,
            1.5,
            name="Your orbit",
            hover=f"{'Year' if yearly else 'Time'} %{{customdata:.4~g}}: {PLACE}",
            customdata=years,
            **dotted,
        ),
        plot.dots(starts[:, 0], starts[:, 1], theme.ACCENT, 9, symbol="diamond"),
    ]


def nullclines(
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


def _note_and_hint(portrait: Portrait) -> tuple[str, str]:
    how = method(portrait.states)
    if portrait.states.outcome == "neutral":
        return f"{how}. Where the nullclines coincide, every point is an equilibrium.", ""
    curves = portrait.nullcline1, portrait.nullcline2
    doomed = [i for i, curve in enumerate(curves, start=1) if not len(curve)]
    if doomed:
        who = "Neither species has a" if len(doomed) == 2 else f"Species {doomed[0]} has no"
        return f"{how}. {who} nullcline: even alone, it cannot replace itself.", ""
    return f"{how}, without noise.", "Click to start an orbit."


def draw(
    portrait: Portrait,
    pinned: Portrait | None,
    *,
    ground: Sequence[Trace] | None = None,
    under: Sequence[Trace] = (),
    over: Sequence[Trace] = (),
    samples: bool = True,
    title: str = "Density of species {i}, N{index}",
    yearly: bool = True,
) -> View:
    """`ground` replaces the basins; `under` and `over` go either side of the nullclines."""
    states, window = portrait.states, portrait.window
    traces = [*(_basins(portrait) if ground is None else ground), _flow(portrait)]
    if samples:
        traces += _samples(portrait)
    traces.append(
        plot.curve(joined(list(portrait.borders)), theme.MUTED, 1.25, "dot", name="Basin border")
    )
    if pinned is not None:
        traces.append(plot.curve(pinned.nullcline1, theme.GHOST, 3, name="Pinned"))
        traces.append(plot.curve(pinned.nullcline2, theme.GHOST, 3, theme.DASH[2]))
    traces += [
        *under,
        *nullclines((portrait.nullcline1, portrait.nullcline2), 1, 2.25, "Sp. {i} nullcline"),
    ]
    traces += [*_orbits(portrait, yearly), *_equilibria(portrait), *over]
    across, up = (
        plot.axis(title.format(i=i, index=index), span, log=window.log)
        for i, index, span in ((1, "₁", window.x), (2, "₂", window.y))
    )
    figure = plot.figure(traces, across, up)
    stable = "; ".join(
        f"{brief(e.n1)} of species 1 with {brief(e.n2)} of species 2"
        for e in states.equilibria
        if e.stable
    )
    note, hint = _note_and_hint(portrait)
    return View(
        figure,
        legend=legend(figure),
        note=note,
        hint=hint,
        description=(
            f"Phase portrait. {OUTCOME_NAMES[states.outcome]}. Stable points: {stable or 'none'}."
        ),
        hold=window.settings,
    )
