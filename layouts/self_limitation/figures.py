"""The self-limitation page's plots."""

import math

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses.portraits import Portrait
from coexist_core.schema.display import zoom
from coexist_core.schema.numerals import brief, percent, round_up
from coexist_core.self_limitation.deterministic import GrowthCurves, Stabilization
from coexist_core.self_limitation.parameters import MAP_GRID
from coexist_core.self_limitation.poisson_runs import Runs
from coexist_core.self_limitation.time_map import CELL_RUNS, TimeMap
from coexist_core.self_limitation.times import Distribution, Persistence
from layouts.plots import maps, phase_portrait, plot, theme
from layouts.plots.legend import hatch, legend, ramp, swatch
from layouts.self_limitation.words import method, years
from layouts.view import View

_CLOUD = ("#f7f1f9", "#d9b8e2", "#a765b8")
_TIME_SCALE = ("#fde725", "#7ad151", "#22a884", "#2a788e", "#414487", "#440154")
"""Viridis (Smith & van der Walt), reversed: darker is longer."""
_TIME_DECADES = 3


def draw_phase_plane(
    portrait: Portrait, pinned: Portrait | None, cloud: Distribution | None
) -> View:
    title = "Count of species {i}, N{index}"
    if cloud is None or not cloud.probability.size:
        view = phase_portrait.draw(portrait, pinned, title=title)
        if cloud is not None:
            view.note = (
                "Exact, without chance. No cloud: the counts are too large, or no pair lasts."
            )
            view.hint = ""
        return view
    level = cloud.probability / cloud.probability.max()
    seen = level > 0.01
    up, across = (slice(max(0, at.min() - 1), at.max() + 2) for at in np.nonzero(seen))
    ground = {
        "type": "heatmap",
        "x": cloud.n1[across],
        "y": cloud.n2[up],
        "z": np.ascontiguousarray(np.where(seen, level, np.nan)[up, across].round(3)),
        "zmin": 0,
        "zmax": 1,
        "colorscale": maps.colour_scale(_CLOUD),
        "showscale": False,
        "hoverinfo": "skip",
    }
    view = phase_portrait.draw(portrait, pinned, ground=[ground], samples=False, title=title)
    assert view.figure is not None
    view.legend = legend(
        view.figure, last=[ramp("Where lasting pairs are found", _CLOUD, ("seldom", "often"))]
    )
    view.note, view.hint = "Exact.", "Click to start an orbit without chance."
    return view


def draw_growth(
    scenario: Scenario, curves: GrowthCurves, terms: Stabilization, pinned: GrowthCurves | None
) -> View:
    rates = np.array([curves.growth1, curves.growth2])
    if np.isnan(rates).all():
        return View(
            message="Neither species can live alone, so neither has a competitor to be rare among."
        )
    traces = [plot.line([0, 1], [0, 0], theme.MUTED, 1)]
    for i in (1, 2):
        if pinned is not None:
            ghost = getattr(pinned, f"growth{i}")
            traces.append(
                plot.line(
                    pinned.frequency,
                    ghost,
                    theme.GHOST,
                    4,
                    theme.DASH[i],
                    name="Pinned" if i == 1 else "",
                )
            )
        hover = f"Species {i} at %{{x:.0%}}: %{{y:.3f}}"
        traces.append(
            plot.line(
                curves.frequency,
                rates[i - 1],
                theme.SPECIES[i],
                2.5,
                theme.DASH[i],
                name=f"Species {i}",
                hover=hover,
                legendrank=i,
            )
        )
    if 0 < terms.frequency1 < 1:
        shares = [terms.frequency1, terms.frequency2]
        traces.append(
            plot.dots(
                shares,
                [0, 0],
                theme.INK,
                10,
                hollow=terms.stabilization1 * terms.equivalence1 < 1,
                name="Equilibrium",
                hover="%{x:.1%}",
            )
        )
    across, up = zoom("frequency")
    reach = max(1, math.ceil(2.1 * np.nanmax(np.abs(rates[:, 0])))) / 2
    span = up.ends(scenario, -reach, reach)
    figure = plot.figure(
        traces,
        plot.share_axis("The species' own frequency", across.ends(scenario, 0, 1)),
        plot.axis("Growth rate, ln(N′/N)", span, showgrid=True),
    )
    when_rare = ", and ".join(
        f"{brief(rate, 2)} for species {i}"
        for i, rate in enumerate(rates[:, 0].round(9), start=1)
        if not math.isnan(rate)
    )
    summary = f"Growth when rare is {when_rare}."
    return View(
        figure,
        legend=legend(figure),
        note=f"Exact. {summary}",
        description=f"Each species' growth against its own frequency. {summary}",
        hold=dict(zip(up.names, span, strict=True)),
    )


def draw_runs(scenario: Scenario, runs: Runs, pinned: Runs | None) -> View:
    shown, traces, losses = plot.thinned(len(runs.year)), [], []
    if pinned is not None:
        kept = plot.thinned(len(pinned.year))
        traces.append(
            plot.runs(pinned.year[kept], pinned.counts[0][:, kept], theme.GHOST, 2.5, name="Pinned")
        )
    for i in (1, 2):
        counts, colour = runs.counts[:, i - 1], theme.SPECIES[i]
        traces.insert(
            0, plot.runs(runs.year[shown], counts[1:, shown], theme.faded(colour, 0.22), 1)
        )
        hover = f"Year %{{x}}: %{{y}} of species {i}"
        traces.append(
            plot.line(
                runs.year[shown],
                counts[0, shown],
                colour,
                1.75,
                ("solid", "dot")[i - 1],
                name=f"Species {i}",
                hover=hover,
                legendrank=i,
            )
        )
        lost = (counts == 0).argmax(axis=1)[(counts == 0).any(axis=1)]
        traces.append(
            plot.dots(
                lost,
                np.zeros(len(lost)),
                colour,
                9,
                symbol="x-thin",
                name=f"Sp. {i} is lost",
                hover="Year %{x}",
            )
        )
        losses += [(int(np.argmax(counts[0] == 0)), i)] if (counts[0] == 0).any() else []
    across, up = zoom("trajectories")
    top = round_up(1.05 * max(1, runs.counts[:, :, 1:].max()))
    span = up.ends(scenario, -0.04 * top, top)
    figure = plot.figure(
        traces,
        plot.axis("Year", across.ends(scenario, 0, scenario["years"])),
        plot.axis("Individuals", span, showgrid=True),
    )
    summary = (
        "The bold one loses species {1} in year {0}.".format(*min(losses))
        if losses
        else "The bold one keeps both species."
    )
    return View(
        figure,
        legend=legend(figure),
        note=f"Simulated: {len(runs.counts)} runs. {summary}",
        description=(
            f"Both species' counts through time in {len(runs.counts)} runs, one of them bold. "
            f"{summary}"
        ),
        hold=dict(zip(up.names, span, strict=True)),
    )


def draw_times(
    scenario: Scenario, times: Persistence, check: Persistence | None, pinned: Persistence | None
) -> View:
    across, up = zoom("persistence")
    median, mean = (
        years(times.median_years, times.median_years_at_least),
        years(times.mean_years, times.mean_years_at_least),
    )
    # A time that is only a bound says nothing of the curve's shape, so then the plot stops early.
    end = (
        times.quantile_at_least(0.95)
        if not math.isnan(times.mean_years)
        else 1000
        if times.method == "exact"
        else len(times.shares) - 1
    )
    span = across.ends(scenario, 0, round_up(max(end, 5)))
    year = np.unique(np.linspace(max(span[0], 0), max(span[1], 1), 240).round())
    shares = times.at(year)
    year, shares = year[~np.isnan(shares[:, 0])], shares[~np.isnan(shares[:, 0])]
    tops = np.column_stack([np.zeros(len(year)), shares.cumsum(axis=1)]).T
    layers = "Both present", "Sp. 1 went first", "Sp. 2 went first", "Both at once"
    colours = (
        theme.TINT["both"],
        theme.faded(theme.SPECIES[1], 0.3),
        theme.faded(theme.SPECIES[2], 0.3),
        theme.TINT["neither"],
    )
    traces = [
        plot.band(year, tops[k], tops[k + 1], colour, name=name, meta="label")
        for k, (name, colour) in enumerate(zip(layers, colours, strict=True))
        if len(year) and shares[:, k].max() > 0.002
    ]
    if pinned is not None:
        traces.append(plot.line(year, pinned.at(year)[:, 0], theme.GHOST, 4, name="Pinned"))
    traces.append(
        plot.line(year, shares[:, 0], theme.BOTH, 2.5, hover="Year %{x}: %{y:.1%} hold both")
    )
    if check is not None:
        some = year[:: max(1, len(year) // 30)]
        traces.append(
            plot.dots(
                some,
                check.at(some)[:, 0],
                theme.INK,
                5,
                name=f"{check.runs:,} runs",
                hover="Simulated: %{y:.1%}",
            )
        )
    for when, name, hollow in (
        (times.median_years, "Median", False),
        (times.mean_years, "Mean", True),
    ):
        if span[0] <= when <= span[1]:
            height = times.at([round(when)])[:, 0]
            traces.append(
                plot.dots(
                    [when],
                    height,
                    theme.ACCENT,
                    10,
                    hollow=hollow,
                    symbol="diamond",
                    name=name,
                    hover=f"{name}: %{{x:.4~g}}",
                )
            )
    figure = plot.figure(
        traces,
        plot.axis("Year", span),
        plot.share_axis("Share of pairs", up.ends(scenario, 0, 1.01)),
    )
    summary = f"Median {median}" + ("." if math.isnan(times.median_years) else f"; mean {mean}.")
    first = (
        ""
        if math.isnan(times.p_first1)
        else f" Species 1 goes first in {percent(round(times.p_first1, 6))} of pairs."
    )
    return View(
        figure,
        legend=legend(figure),
        note=f"{method(times)} {summary}",
        description=f"The share of pairs that still hold both species, by year. {summary}{first}",
        hold=dict(zip(across.names, span, strict=True)),
    )


def draw_time_map(scenario: Scenario, result: TimeMap) -> View:
    x, y = MAP_GRID.x.axis(scenario), MAP_GRID.y.axis(scenario)
    if not result.possible.any():
        return View(message="No pair of species has these values. Choose other ranges or axes.")
    pending = np.isnan(result.median_years_at_least) & result.possible
    # Until a row arrives, a guess stands in for it, or else the nearest row that has.
    least = np.where(pending, result.guess, result.median_years_at_least)
    done = np.flatnonzero(~(np.isnan(least) & pending).any(axis=1))
    nearest = done[np.abs(np.arange(len(result.y))[:, None] - done).argmin(axis=1)]
    least, simulated = least[nearest], result.simulated[nearest]
    text = np.where(pending, "still to come", maps.IMPOSSIBLE).astype(object)
    found = result.possible & ~pending
    times = (each[found].tolist() for each in (result.median_years, result.median_years_at_least))
    text[found] = list(map(years, *times))
    level = np.clip(np.log10(np.maximum(least, 1)) / _TIME_DECADES, 0, 1)
    hover = f"{maps.hover_place(x, y)}<br>Median: %{{text}}<extra></extra>"
    traces = [
        maps.heatmap(
            x, y, level, maps.colour_scale(_TIME_SCALE), text=text.tolist(), hovertemplate=hover
        ),
        plot.curve(maps.hatching(x, y, simulated), theme.HATCH, 1),
    ]
    figure = plot.figure(traces, maps.parameter_axis(x), maps.parameter_axis(y))
    keys = [ramp("Median years together", _TIME_SCALE, ("1", "10", "100", "1,000+"))]
    note, hint = "Exact, from the Markov chain.", maps.HINT
    if simulated.any():
        keys.append(hatch("Simulated"))
        note = (
            f"Exact, but for hatched cells: {CELL_RUNS} runs each, whose long times are lower "
            "bounds."
        )
        hint = ""
    if pending.any() or len(result.x) < scenario[MAP_GRID.size]:
        note, hint = "Rough, until all its cells are in.", maps.HINT
    if not result.possible.all():
        keys.append(swatch(theme.PAPER, maps.IMPOSSIBLE))
    shown = least[~np.isnan(least)]
    spread = f"from {brief(shown.min())} to {brief(shown.max())} years" if shown.size else "to come"
    view = View(
        figure,
        legend=legend(figure, *keys),
        note=note,
        hint=hint,
        description=(
            f"Median coexistence time over {maps.span_text(x)}, and {maps.span_text(y)}: {spread}."
        ),
    )
    return maps.as_control(view, scenario, MAP_GRID.x, MAP_GRID.y)
