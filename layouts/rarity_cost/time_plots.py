"""The plots with years along the bottom."""

import math
from typing import Any

import numpy as np

from coexist_core import Scenario
from coexist_core.rarity_cost.losses import RiskByYear
from coexist_core.rarity_cost.settings import STRIPS
from coexist_core.rarity_cost.time_series import RarerDensity, Trajectories
from coexist_core.schema.axes import Span
from coexist_core.schema.display import zoom
from coexist_core.schema.numerals import brief, counted, percent, round_up
from layouts.plots import plot, theme
from layouts.plots.legend import legend, swatch
from layouts.plots.plot import Range, Trace
from layouts.plots.sentences import STARTS
from layouts.view import View

_UNLIKE = 8
"""Densities that differ by more than this factor get a scale each."""


def _year_axis(scenario: Scenario, plot_name: str) -> dict[str, Any]:
    return plot.axis("Year", zoom(plot_name)[0].ends(scenario, 0, scenario["years"]))


def _loss_marks(result: Trajectories, species: int, height: float) -> Trace:
    years = np.flatnonzero(result.losses[species - 1])
    years = years[plot.thinned(len(years))]
    counts = result.losses[species - 1, years]
    size = np.minimum(2.5 + 35 * np.sqrt(counts / result.runs), 9).round(1)
    hover = f"Year %{{x}}: species {species} is lost in %{{customdata}} of the runs"
    level = np.full(len(years), height)
    return plot.dots(
        years,
        level,
        theme.SPECIES[species],
        size,
        symbol="x-thin",
        name=f"Sp. {species} is lost",
        hover=hover,
        customdata=counts,
    )


def _strip(
    result: Trajectories, pinned: Trajectories | None, species: int, high: float
) -> list[Trace]:
    """One species has a plot of its own, since two sets of bands on one would blend to grey."""
    shown, colour = plot.thinned(len(result.year)), theme.SPECIES[species]
    year, (q05, q25, median, q75, q95) = result.year[shown], result.bands[species - 1][:, shown]
    hover = f"Year %{{x}}: the median of species {species} is %{{y:.3~g}}"
    traces = [
        plot.band(year, q05, q95, theme.faded(colour, 0.13)),
        plot.band(year, q25, q75, theme.faded(colour, 0.22)),
        plot.runs(
            year,
            result.samples[species - 1][:, shown],
            theme.faded(colour, 0.55),
            0.75,
            name=f"Runs of sp. {species}",
        ),
    ]
    if pinned is not None:
        kept = plot.thinned(len(pinned.year))
        ghost = pinned.bands[species - 1][::2, kept]
        traces.append(
            plot.runs(
                pinned.year[kept], ghost, theme.GHOST, 2.5, name="Pinned" if species == 1 else ""
            )
        )
    traces += [
        plot.line(
            year,
            median,
            colour,
            2.5,
            theme.DASH[species],
            name=f"Median of sp. {species}",
            hover=hover,
            legendrank=species,
        ),
        _loss_marks(result, species, -0.08 * high),
    ]
    return [trace | {"yaxis": "y2" if species == 1 else "y"} for trace in traces]


def _density_ranges(
    scenario: Scenario, result: Trajectories, pinned: Trajectories | None
) -> list[tuple[Span, Range]]:
    """Each species' range, and the setting that holds it."""
    drawn = [result.samples, *(each.bands for each in (result, pinned) if each)]
    tallest = np.max([each.max(axis=(1, 2)) for each in drawn], axis=0)
    shared = zoom("trajectories")[1]

    def is_set(*spans: Span) -> bool:
        return any(scenario[name] is not None for span in spans for name in span.names)

    def ends(span: Span, density: float) -> tuple[Span, Range]:
        top = round_up(1.06 * density) if density > 0 else 1.0
        return span, span.ends(scenario, -0.16 * top, top)

    unlike = 0 < _UNLIKE * tallest.min() < tallest.max()
    if is_set(*STRIPS) or (unlike and not is_set(shared)):
        return list(map(ends, STRIPS, tallest))
    return [ends(shared, tallest.max())] * 2


def draw_trajectories(
    scenario: Scenario, result: Trajectories, pinned: Trajectories | None
) -> View:
    ranges = _density_ranges(scenario, result, pinned)
    apart = ranges[0][0] != ranges[1][0]
    # A strip is only tall enough for a name by itself.
    title = "Sp. {i}" if scenario["name1"] or scenario["name2"] else "Density, sp. {i}"
    upper, lower = (
        plot.axis(title.format(i=i), ends, domain=domain, showgrid=True, nticks=5, fixedrange=apart)
        for i, domain, (_, ends) in zip((1, 2), ((0.51, 1), (0, 0.49)), ranges, strict=True)
    )
    traces = [trace for i in (1, 2) for trace in _strip(result, pinned, i, ranges[i - 1][1][1])]
    figure = plot.figure(traces, _year_axis(scenario, "trajectories"), lower, yaxis2=upper)
    keys = [
        *(
            swatch(theme.faded(theme.MUTED, shade), f"{share} of runs")
            for shade, share in ((0.36, "50%"), (0.14, "90%"))
        ),
    ]
    # The strips' titles tell the species apart, so one grey key serves both.
    grey = [
        plot.line([], [], theme.MUTED, 2.5, name="Median", meta="key"),
        plot.line([], [], theme.MUTED, 0.75, name="One run"),
        plot.dots([], [], theme.MUTED, symbol="x-thin", name="A loss"),
        plot.line([], [], theme.GHOST, 2.5, name="Pinned" if pinned else ""),
    ]
    which = (
        counted(result.runs, "run")
        if result.runs == scenario["runs"]
        else f"the first {result.runs:,} of {scenario['runs']:,} runs"
    )
    final = result.bands[:, 2, -1]
    return View(
        figure,
        legend=legend({"data": grey}, last=keys),
        note=f"Simulated: {which} from {STARTS[result.start]}."
        + (" The two scales differ." if apart else ""),
        description=(
            f"Densities over {scenario['years']:,} noisy years. The medians end at "
            f"{brief(final[0])} for species 1 and {brief(final[1])} for species 2."
        ),
        hold={n: end for span, ends in ranges for n, end in zip(span.names, ends, strict=True)},
    )


def draw_risk(scenario: Scenario, risk: RiskByYear, pinned: RiskByYear | None) -> View:
    shown = plot.thinned(len(risk.year))
    year = risk.year[shown]
    traces = [
        plot.band(
            year,
            risk.both_present_low[shown],
            risk.both_present_high[shown],
            theme.faded(theme.BOTH, 0.2),
            name="95% interval",
            legendrank=2,
        )
    ]
    if pinned is not None:
        kept = plot.thinned(len(pinned.year))
        traces.append(
            plot.line(pinned.year[kept], pinned.both_present[kept], theme.GHOST, 4, name="Pinned")
        )
    hover = "Year %{x}: %{y:.1%}"
    for i, lost in enumerate((risk.lost1, risk.lost2), start=1):
        traces.append(
            plot.line(
                year,
                lost[shown],
                theme.SPECIES[i],
                2,
                theme.DASH[i],
                name=f"Species {i} lost",
                hover=hover,
            )
        )
    traces.append(
        plot.line(
            year,
            risk.both_present[shown],
            theme.BOTH,
            3,
            name="Both present",
            hover=hover,
            legendrank=1,
        )
    )
    if math.isnan(risk.median_years):
        median = f"The median time to a loss is over {scenario['years']:,} years."
    else:
        median = f"The median time to a loss is {risk.median_years:,.0f} years."
        traces.append(
            plot.dots(
                [risk.median_years],
                [0.5],
                theme.INK,
                symbol="diamond",
                name="Median time",
                hover="Median: year %{x}",
            )
        )
    shares = plot.share_axis(
        "Share of runs", zoom("risk")[1].ends(scenario, -0.02, 1.02), showgrid=True
    )
    figure = plot.figure(traces, _year_axis(scenario, "risk"), shares)
    return View(
        figure,
        legend=legend(figure),
        note=f"Simulated: {counted(risk.runs, 'run')}. {median}",
        description=(
            f"By the last year, {percent(risk.p_loss1)} of runs have lost species 1 and "
            f"{percent(risk.p_loss2)} species 2. {median}"
        ),
    )


def draw_rarer_density(
    scenario: Scenario, result: RarerDensity, pinned: RarerDensity | None
) -> View:
    def lines(runs: RarerDensity, colour: str, name: str) -> Trace:
        # Each line ends one step past the floor, so that it leaves through the bottom of the plot.
        gone = runs.density == 0
        density = np.where(gone.cumsum(axis=1) > 1, np.nan, np.where(gone, 1e-30, runs.density))
        year = np.tile(np.append(runs.year, np.nan), len(density))
        density = np.column_stack(
            [np.maximum(density, 1e-30), np.full(len(density), np.nan)]
        ).ravel()
        kept = (np.isnan(year) | ~np.isnan(density)) & (
            np.isnan(year) | (density < 1e-3) | np.isin(year, plot.thinned(len(runs.year)))
        )
        return plot.line(year[kept], density[kept], colour, 1, name=name)

    if not result.density.any():
        return View(
            message=(
                "A species is absent from the start, so there is no fall to follow. Set its "
                "start under More parameters."
            )
        )
    top = 10.0 ** math.ceil(
        math.log10(max(result.density.max(), scenario["threshold"], 1e-12)) + 0.2
    )
    span = zoom("rarer")[1]
    low, high = span.ends(scenario, 1e-16, top)
    low, high = (low, high) if low > 0 else (1e-16, max(high, 1e-15))
    traces = [] if pinned is None else [lines(pinned, theme.GHOST, "Pinned")]
    traces += [
        lines(result, theme.faded(theme.ACCENT, 0.6), "One run"),
        plot.line(
            [0, scenario["years"]],
            [scenario["threshold"]] * 2,
            theme.INK,
            1.25,
            "dash",
            name="Counted as lost",
        ),
    ]
    figure = plot.figure(
        traces,
        _year_axis(scenario, "rarer"),
        plot.axis("Density of the rarer species", (low, high), log=True, showgrid=True),
        margin=plot.MARGIN | {"l": 70},
    )
    fallen = int((result.density.min(axis=1) < scenario["threshold"]).sum())
    summary = (
        f"{fallen} of the first {counted(len(result.density), 'run')} fall below "
        f"{brief(scenario['threshold'])}."
    )
    return View(
        figure,
        legend=legend(figure),
        note=f"Simulated: {summary}",
        description=summary,
        hold={span.names[1]: high},
    )
