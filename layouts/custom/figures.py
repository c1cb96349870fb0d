"""A typed model's trajectories, map of outcomes and bifurcation diagram."""

from itertools import cycle

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses.extinction import NoisyRuns
from coexist_core.analyses.maps import NO_SUCH_CELL
from coexist_core.analyses.outcomes import OUTCOMES
from coexist_core.custom.results.bifurcation import Bifurcation
from coexist_core.custom.results.regions import Regions
from coexist_core.custom.results.series import Series
from coexist_core.custom.settings import (
    BIFURCATION_AXIS,
    BIFURCATION_HEIGHT,
    REGIONS_GRID,
    system_of,
)
from coexist_core.numerics.arrays import Floats, joined
from coexist_core.schema.axes import Axis
from coexist_core.schema.display import zoom
from coexist_core.schema.numerals import brief, percent, round_up
from layouts.custom.words import Members, Variables, names, stop_at_zero
from layouts.plots import maps, plot, theme
from layouts.plots.counts import COLOURS, DASHES
from layouts.plots.legend import legend, region, slider_line
from layouts.plots.sentences import plain
from layouts.view import Markup, View

_GROUNDS = {
    "coexistence": "#58b98c",
    "contingent-coexistence": "#b5e0c6",
    "contingent-exclusion": "#f0f1f3",
    "species1-wins": "#b9d8ee",
    "species2-wins": "#f7cdb0",
    "neutral": "#c9b6e4",
    "both-lost": "#7b838f",
    "unbounded": "#c2255c",
    "some-lost": "#e3a23c",
    "undecided": "#a3abb6",
    "undefined": theme.INK,
}
_CYCLING = "#2a9bb5"
_SPARE = ("#8a2a8a", "#d9b8e2", "#0072b2", "#d55e00", "#fec287", "#00875f")
_CHANGES = {
    "fold": "Fold",
    "transcritical": "Invasion threshold",
    "pitchfork": "Pitchfork",
    "hopf": "Hopf point",
    "flip": "Period doubling",
    "neimark-sacker": "Neimark–Sacker point",
    "other": "Change of stability",
}


def _idle(scenario: Scenario, *axes: Axis) -> str:
    system = system_of(scenario)
    return maps.no_effect([system.fields[i] for i in system.formulas.quiet_parameters], *axes)


def draw_series(
    scenario: Scenario, series: Series, noisy: NoisyRuns | None, pinned: Series | None
) -> View:
    called, log = names(scenario), "log" in scenario["overlays"]
    every = np.append(series.densities, noisy.densities if noisy else [])
    top = float(every.max())
    if series.problem and not log:
        top = min(top, 20 * max(series.usual.max(), series.densities[0].max()))
    top = round_up(1.05 * top or 1)
    least = max(float(every[every > 0].min(initial=top)) / 2, 1e-12 * top)
    across, up = zoom("trajectories")
    low, high = up.ends(scenario, least * log, top)
    log = log and high > 0
    low = min(least, high / 10) if log and low <= 0 else low
    floor, traces = low / 10 if log else 0, []
    for i, name in enumerate(called):
        if pinned:
            kept = plot.thinned(len(pinned.time))
            ghost = np.maximum(pinned.densities[kept, i], floor)
            traces.append(
                plot.line(
                    pinned.time[kept],
                    ghost,
                    theme.GHOST,
                    3,
                    DASHES[i],
                    name="Pinned" if not i else "",
                )
            )
        if noisy:
            kept = plot.thinned(len(noisy.time))
            runs = np.maximum(noisy.densities[i][:, kept], floor)
            traces.append(
                plot.runs(
                    noisy.time[kept],
                    runs,
                    theme.faded(COLOURS[i], 0.4),
                    1,
                    name="Noisy runs" if not i else "",
                    legendrank=2000,
                )
            )
        kept = (
            plot.thinned(len(series.time)) if system_of(scenario).formulas.discrete else slice(None)
        )
        density, hover = (
            np.maximum(series.densities[kept, i], floor),
            f"t = %{{x:.4~g}}: %{{y:.4~g}} of {name}",
        )
        traces.append(
            plot.line(
                series.time[kept], density, COLOURS[i], 2.25, DASHES[i], name=name, hover=hover
            )
        )
    title = "Year" if system_of(scenario).formulas.discrete else "Time"
    end = series.time[-1] if series.problem and series.time[-1] else scenario["years"]
    figure = plot.figure(
        traces,
        plot.axis(title, across.ends(scenario, 0, end)),
        plot.axis("Density", (low, high), log=log),
    )
    first, last = (", ".join(map(brief, series.densities[i])) for i in (0, -1))
    notes = [series.problem or f"Numerical, from {first}."]
    if noisy and not series.problem:
        notes.append("Thick lines are without noise.")
    if series.stopped:
        notes.append(plain(stop_at_zero(series.stopped)))
    return View(
        figure,
        legend=legend(figure),
        note=" ".join(notes),
        description=f"Densities through time. Without noise they go from {first} to {last}.",
        hold=dict(zip(up.names, (low, high), strict=True)),
    )


def _ground(
    regions: Regions, cell: int, sets: list[Members], variables: Variables
) -> tuple[str, str]:
    """A cell's label, and the colour that it would like."""
    outcome: str = OUTCOMES[regions.codes.flat[cell]]
    label = variables.outcome_name(outcome, sets, bool(regions.rings.flat[cell]))
    if len(variables.names) == 1 and outcome == "species1-wins":
        outcome = "contingent-coexistence" if len(sets) > 1 else "coexistence"
    if regions.cycles.flat[cell] and outcome == "coexistence":
        return f"{label}, in cycles or chaos", _CYCLING
    return label, _GROUNDS[outcome]


def outcome_cells(scenario: Scenario, regions: Regions) -> tuple[plot.Trace, list[Markup], str]:
    """The map, its keys, and each outcome's share in words."""
    x, y = REGIONS_GRID.x.axis(scenario), REGIONS_GRID.y.axis(scenario)
    variables = Variables.of(names(scenario), regions.species)
    faces, face = regions.left()
    kinds = (regions.codes * len(faces) + face) * 4 + 2 * regions.rings + regions.cycles
    _, examples, which = np.unique(kinds, return_index=True, return_inverse=True)
    colours: dict[str, str] = {}
    spare, places = cycle(_SPARE), []
    for cell in examples.tolist():
        if regions.codes.flat[cell] == NO_SUCH_CELL:
            places.append(-1)
            continue
        label, colour = _ground(regions, cell, faces[face.flat[cell]], variables)
        if label not in colours:
            colours[label] = next(spare) if colour in colours.values() else colour
        places.append(list(colours).index(label))
    place, labels = np.array(places, float)[which], list(colours)
    levels = np.where(place < 0, np.nan, place / len(colours))
    hover = maps.hover_words(scenario, REGIONS_GRID, [*labels, ""], place)
    scale = maps.colour_scale([*colours.values(), theme.PAPER])
    keys = [region(colours[label], label, i / len(labels)) for i, label in enumerate(labels)]
    shares = "; ".join(f"{label}: {percent((place == i).mean())}" for i, label in enumerate(labels))
    return maps.heatmap(x, y, levels, scale, **hover), keys, shares


def draw_regions(scenario: Scenario, regions: Regions) -> View:
    x, y = REGIONS_GRID.x.axis(scenario), REGIONS_GRID.y.axis(scenario)
    cells, keys, shares = outcome_cells(scenario, regions)
    figure = plot.figure([cells], maps.parameter_axis(x), maps.parameter_axis(y))
    view = View(
        figure,
        legend=legend(figure, *keys),
        note=f"Numerical, without noise.{_idle(scenario, x, y)}",
        hint=maps.HINT,
        description=f"Outcomes over {maps.span_text(x)}, and {maps.span_text(y)}. {shares}.",
    )
    return maps.as_control(view, scenario, REGIONS_GRID.x, REGIONS_GRID.y)


def _branches(result: Bifurcation, variable: int, stable: bool) -> Floats:
    chosen = result.stable == stable
    points = np.column_stack([result.value, result.densities[:, variable]])[chosen]
    breaks = np.flatnonzero(np.diff(result.branch[chosen])) + 1
    return joined(np.split(points, breaks)) if len(points) else points


def _ticks(axis: Axis, values: Floats, heights: Floats, top: float) -> Floats:
    """A short stroke for each point that can be told apart. Dots would draw slowly."""
    keys = values + 1j * (300 * heights / top).round()
    values, heights = (each[np.unique(keys, return_index=True)[1]] for each in (values, heights))
    distinct, which = np.unique(values, return_inverse=True)
    share = np.array([axis.share(value) for value in distinct])[which]
    across = axis.at(share[:, None] + (-0.003, 0.003, 0)) + np.array([0, 0, np.nan])
    return np.column_stack([across.ravel(), heights.repeat(3)])


def draw_bifurcation(scenario: Scenario, result: Bifurcation, pinned: Bifurcation | None) -> View:
    axis, variable = BIFURCATION_AXIS.axis(scenario), int(scenario["bifurcation_y"]) - 1
    symbol, heights = maps.short(axis), result.cycle_densities[:, variable]
    # A branch that runs off to infinity must not flatten the rest.
    parts = result.densities[:, variable], result.densities[result.stable, variable], heights
    most = max((min(p.max(), 3 * np.quantile(p, 0.9)) for p in parts if len(p)), default=0)
    top = round_up(1.05 * most or 1)
    low, high = BIFURCATION_HEIGHT.ends(scenario, -0.03 * top, top)
    place, kinds = f"{symbol} = %{{x:.5~g}}: %{{y:.4~g}}", [_CHANGES[k] for k in result.change_kind]
    cycles = (
        "Cycle or chaos" if system_of(scenario).formulas.discrete else "A cycle's least and most"
    )
    traces = (
        [plot.curve(_branches(pinned, variable, True), theme.GHOST, 4, name="Pinned")]
        if pinned
        else []
    )
    traces += [
        plot.curve(_ticks(axis, result.cycle_value, heights, top), theme.BOTH, 1.5, name=cycles),
        plot.curve(
            _branches(result, variable, False),
            theme.MUTED,
            1.5,
            "dash",
            name="Not stable",
            hover=place,
        ),
        plot.curve(_branches(result, variable, True), theme.INK, 2.5, name="Stable", hover=place),
        plot.dots(
            *(result.change_value, result.change_densities[:, variable], theme.ACCENT, 12),
            symbol="diamond",
            name="Bifurcation",
            text=kinds,
            hover=f"%{{text}} at {place}",
        ),
    ]
    up = plot.axis(f"Density of {names(scenario)[variable]}", (low, high))
    figure = plot.figure(traces, maps.parameter_axis(axis), up)
    changes = zip(kinds, result.change_value, strict=True)
    summary = "".join(f" {kind} at {symbol} = {brief(value, 4)}." for kind, value in changes)
    if len(result.undecided_value):
        summary += f" The outcome is undecided at {len(result.undecided_value)} of its values."
    view = View(
        figure,
        legend=legend(figure, last=[slider_line()]),
        note=f"Numerical, without noise.{summary}{_idle(scenario, axis)}",
        description=f"Equilibria and cycles along {maps.span_text(axis)}.{summary}",
        hold=dict(zip(BIFURCATION_HEIGHT.names, (low, high), strict=True)),
    )
    return maps.as_control(view, scenario, BIFURCATION_AXIS)
