"""The mortality page's own plots."""

import math

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses import outcomes
from coexist_core.analyses.extinction import NoisyRuns
from coexist_core.mortality.curves import MortalityCurve, TimeSeries
from coexist_core.mortality.equations import RATES
from coexist_core.mortality.outcome_map import MortalityRegions
from coexist_core.mortality.parameters import REGIONS_GRID
from coexist_core.schema.axes import Axis
from coexist_core.schema.display import zoom
from coexist_core.schema.numerals import brief, percent, round_up
from layouts.mortality.words import TERMS
from layouts.plots import maps, plot, theme
from layouts.plots.legend import legend, ramp, region
from layouts.plots.outcome_maps import FLAT_COLOURS
from layouts.view import View

_COLOURS = {
    outcomes.COEXISTENCE: "#2f9e73",
    outcomes.CONTINGENT_COEXISTENCE: "#b5e0c6",
} | FLAT_COLOURS
_DENSITY_SCALE = ("#f3f9e8", "#8fd0a0", "#2f9e73", "#0b4f3c")
_FLAT_LEVELS = np.linspace(0.55, 1, len(_COLOURS))
_SCALE = [
    *maps.colour_scale(_DENSITY_SCALE, 0, 0.5),
    *maps.colour_scale(list(_COLOURS.values()), 0.55, 1),
]


def _line_at_s(s: float, x: Axis, y: Axis, colour: str, dash: str, name: str) -> list[plot.Trace]:
    for along, across, order in ((x, y, 1), (y, x, -1)):
        if along.parameter.name == "s" and along.low < s < along.high:
            return [
                plot.curve(
                    np.array([(s, across.low), (s, across.high)])[:, ::order],
                    colour,
                    1.5,
                    dash,
                    name=name,
                )
            ]
    return []


def draw_regions(scenario: Scenario, regions: MortalityRegions) -> View:
    x, y = REGIONS_GRID.x.axis(scenario), REGIONS_GRID.y.axis(scenario)
    coexists, by_density = ~np.isnan(regions.weaker_density), "density" in scenario["overlays"]
    levels = np.where(
        coexists & by_density, regions.weaker_density / 2, _FLAT_LEVELS[regions.codes]
    )
    names = [TERMS.outcomes[outcomes.OUTCOMES[code]] for code in _COLOURS]
    weaker = [
        f"{names[code]}; the weaker is at {step / 100:.2f}"
        for code in (0, 1)
        for step in range(101)
    ]
    which = np.where(
        coexists,
        len(names) + 101 * regions.codes + np.round(100 * regions.weaker_density),
        regions.codes,
    )
    traces = [
        maps.heatmap(
            x, y, levels, _SCALE, **maps.hover_words(scenario, REGIONS_GRID, names + weaker, which)
        ),
        plot.curve(regions.global_border, theme.INK, 1),
        plot.curve(regions.border, theme.INK, 1.5),
        *_line_at_s(100, x, y, theme.MUTED, "dot", "s = 100"),
        *_line_at_s(regions.s_helps_above, x, y, "#c2255c", "dash", "Larger s helps from here"),
    ]
    figure = plot.figure(traces, maps.parameter_axis(x), maps.parameter_axis(y))
    present = np.unique(regions.codes[~(coexists & by_density)]).tolist()
    keys = [ramp("Density of the weaker", _DENSITY_SCALE, ("0", "0.5", "1"))] if by_density else []
    keys += [region(_COLOURS[code], names[code], _FLAT_LEVELS[code]) for code in present]
    waist = (
        ""
        if math.isnan(regions.s_helps_above)
        else f" Coexistence is narrowest at s = {brief(regions.s_helps_above, 2)}."
    )
    view = View(
        figure,
        legend=legend(figure, *keys),
        note=f"Solved numerically.{waist}{maps.no_effect(RATES, x, y)}",
        hint=maps.HINT,
        description=(
            f"Outcomes over {maps.span_text(x)}, and {maps.span_text(y)}. The species can coexist "
            f"in {percent(coexists.mean())} of the map.{waist}"
        ),
    )
    return maps.as_control(view, scenario, REGIONS_GRID.x, REGIONS_GRID.y)


def draw_curve(scenario: Scenario, curve: MortalityCurve, pinned: MortalityCurve | None) -> View:
    hover = "Density %{x:.3~g}: D = %{y:.3~g}"
    traces = (
        []
        if pinned is None
        else [plot.line(pinned.density, pinned.mortality, theme.GHOST, 4, name="Pinned")]
    )
    traces += [
        plot.line(
            curve.density,
            curve.mortality_at_double_s,
            theme.MUTED,
            1.5,
            "dash",
            name="At twice s",
            hover=hover,
            legendrank=2,
        ),
        plot.line(
            curve.density, curve.mortality, theme.INK, 2.5, name="D(n)", hover=hover, legendrank=1
        ),
    ]
    who = ("Species 1", "Species 2") if curve.coexist else ("A common species", "A rare species")
    for i, (n, levels) in enumerate(zip(curve.densities, curve.levels.T, strict=True), start=1):
        traces.append(plot.line([n, n], levels, theme.SPECIES[i], 4))
        traces.append(
            plot.dots(
                [n],
                levels[:1],
                theme.SPECIES[i],
                10,
                symbol=("circle", "diamond")[i - 1],
                name=who[i - 1],
                hover=hover,
            )
        )
    across, up = zoom("curve")
    figure = plot.figure(
        traces,
        plot.axis("The species' own density, n", across.ends(scenario, 0, 1.01)),
        plot.axis("Share of mortality left, D", up.ends(scenario, -0.02, 1.02), showgrid=True),
    )
    gains = curve.levels[0] - curve.levels[1]
    rarer = int(curve.densities.argmin())
    if scenario["d"] == scenario["delta"] == 0:
        summary = "With d = 0 there is no mortality, so s changes nothing."
    elif math.isclose(gains[0], gains[1], rel_tol=1e-6, abs_tol=1e-15):
        summary = "Doubling s would help both alike."
    else:
        most, other = gains.max(), gains.min()
        digits = next(n for n in range(2, 17) if brief(most, n) != brief(other, n))
        summary = (
            f"Doubling s would help the {'rarer' if gains.argmax() == rarer else 'commoner'} "
            f"most: D falls by {brief(most, digits)} against {brief(other, digits)}."
        )
    return View(
        figure,
        legend=legend(figure),
        note=summary,
        description=f"The share of mortality left, against a species' own density. {summary}",
    )


def draw_series(
    scenario: Scenario, series: TimeSeries, noisy: NoisyRuns | None, pinned: TimeSeries | None
) -> View:
    traces, tallest = [], max(series.common.max(), 0.01)
    if noisy is not None:
        shown, tallest = (
            plot.thinned(len(noisy.time)),
            max(tallest, noisy.densities.max()),
        )
        for i in (1, 2):
            paths, colour = noisy.densities[i - 1][:, shown], theme.faded(theme.SPECIES[i], 0.4)
            traces.append(
                plot.runs(noisy.time[shown], paths, colour, 0.75, name=f"Noisy runs of sp. {i}")
            )
    if pinned is not None:
        traces.append(plot.runs(pinned.time, pinned.common, theme.GHOST, 4, name="Pinned"))
    hover = "Time %{x:.3~g}: %{y:.3~g}"
    arrival = series.invasion[1]
    least = 10.0 ** (math.floor(math.log10(max(arrival[0], 1e-30))) - 3)
    traces.append(
        plot.line(
            series.time,
            np.maximum(arrival, least / 10),
            theme.SPECIES[2],
            2,
            "dot",
            name="Sp. 2 arrives rare",
            hover=hover,
            legendrank=3,
            **plot.RIGHT,
        )
    )
    traces += [
        plot.line(
            series.time,
            series.common[i - 1],
            theme.SPECIES[i],
            2.5,
            theme.DASH[i],
            name=f"Species {i}",
            hover=hover,
            legendrank=i,
        )
        for i in (1, 2)
    ]
    across, up = zoom("trajectories")
    top = round_up(1.05 * tallest)
    span = up.ends(scenario, -0.03 * top, top)
    time = plot.axis("Time", across.ends(scenario, 0, scenario["time"]), nticks=4)
    rare = plot.axis(
        "Newcomer, log scale", (least, 1.5), log=True, showgrid=True, side="right", fixedrange=True
    )
    sides = plot.side_by_side((time, plot.axis("Density", span, showgrid=True)), (time, rare), 0.1)
    figure = plot.figure(traces, **sides, margin=plot.MARGIN | {"r": 66})
    summary = (
        f"Arriving at {brief(arrival[0])}, species 2 "
        f"{'grows' if arrival[-1] > arrival[0] else 'declines'}."
    )
    kind = (
        "Without noise."
        if noisy is None
        else "Thin lines are simulated; the rest are without noise."
    )
    return View(
        figure,
        legend=legend(figure),
        note=f"{kind} {summary}",
        description=(
            f"Densities through time. From a common start, species 1 ends at "
            f"{brief(series.common[0, -1])} and species 2 at {brief(series.common[1, -1])}. "
            f"{summary}"
        ),
        hold=dict(zip(up.names, span, strict=True)),
    )
