"""The community page's plots."""

from typing import Any

import numpy as np

from coexist_core import Scenario
from coexist_core.community.pools import PoolRun, RankAbundance, RichnessCurve
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.display import zoom
from coexist_core.schema.numerals import brief, round_up
from layouts.community.words import TIED, doubts, pool_count
from layouts.plots import plot, theme
from layouts.plots.legend import legend, slider_line
from layouts.view import Marker, View

_LOST = "#a3abb6"
_S_RANGE = (0.005, 20_000)
_MOST_POOL_LINES = 50


def _log_span(ends: tuple[float, float], low: float) -> tuple[float, float]:
    return ends if ends[0] > 0 else (low, max(ends[1], 10 * low))


def draw_pool(scenario: Scenario, run: PoolRun) -> View:
    together, survived = scenario["arrival"] is None, run.densities[-1] > 0
    present = run.densities > 0
    # A line runs one point past its loss, so that it leaves through the bottom of the plot.
    shown = present | np.roll(present, 1, axis=0) & (np.arange(len(present)) > 0)[:, None]
    densities = np.where(shown, np.maximum(run.densities, scenario["threshold"] / 3), np.nan).T
    end = (
        max(1000.0, 10 ** np.ceil(np.log10(max(run.time[-1], 1))))
        if together
        else float(scenario["species"])
    )
    time = np.maximum(run.time, 0.01)
    if together and run.settled:
        time, densities = (
            np.append(time, 1e6),
            np.column_stack([densities, np.where(survived, densities[:, -1], np.nan)]),
        )

    def lines(chosen: Floats) -> Floats:
        points = np.full((len(chosen), len(time) + 1, 2), np.nan)
        points[:, :-1, 0], points[:, :-1, 1] = time, chosen
        # The last point of each is the gap before the next.
        return np.asarray(points[np.isnan(points[:, :, 0]) | ~np.isnan(points[:, :, 1])])

    traces = [
        plot.curve(lines(densities[~survived]), theme.faded(_LOST, 0.6), 1, name="Lost"),
        plot.curve(
            lines(densities[survived]),
            theme.faded(theme.BOTH, 0.65),
            1.25,
            name="Survives",
            legendrank=1,
        ),
    ]
    if not together:
        failed = np.flatnonzero(~present.diagonal()) + 1
        floor = np.full(len(failed), 1.3 * scenario["threshold"])
        hover = "Species %{x} failed to establish"
        traces.append(
            plot.dots(
                failed,
                floor,
                theme.MUTED,
                6,
                symbol="x-thin",
                name="Failed on arrival",
                hover=hover,
            )
        )
    across, up = zoom("trajectories")
    span = (
        _log_span(across.ends(scenario, 0.01, end), 0.01)
        if together
        else across.ends(scenario, 0, end)
    )
    figure = plot.figure(
        traces,
        plot.axis(
            "Time" if together else "Species that have arrived", span, log=together, minexponent=5
        ),
        plot.axis(
            "Density",
            _log_span(up.ends(scenario, scenario["threshold"], 1.3), scenario["threshold"]),
            log=True,
            showgrid=True,
        ),
    )
    ending = "at a stable equilibrium" if run.settled else "when stopped: this run did not settle"
    summary = f"Pool {scenario['pool']} has {survived.sum()} of {len(survived)} species {ending}."
    if survived.sum() > 1 and np.ptp(np.log(run.densities[-1, survived])) < 0.03:
        summary += " Their lines overlap."
    return View(
        figure,
        legend=legend(figure),
        note=summary + (f"{TIED} which." if run.tied else ""),
        description=f"Every species' density through time. {summary}",
        hold=dict(zip(across.names, span, strict=True)) if together else {},
    )


def _boxes(curve: RichnessCurve) -> list[plot.Trace]:
    least, lower, median, upper, most = np.quantile(curve.richness, (0, 0.25, 0.5, 0.75, 1), axis=0)
    left, right, gap = curve.s / 1.35, curve.s * 1.35, np.full(len(curve.s), np.nan)

    def strokes(xs: list[Floats], ys: list[Floats]) -> Floats:
        return np.column_stack([np.column_stack([*parts, gap]).ravel() for parts in (xs, ys)])

    hover = "s = %{x:.3~g}: median %{y}, from %{text}"
    spread = [f"{a:.0f} to {b:.0f}" for a, b in zip(least, most, strict=True)]
    return [
        plot.curve(strokes([curve.s, curve.s], [least, most]), theme.BOTH, 1, name="All pools"),
        plot.area(
            strokes([left, right, right, left], [lower, lower, upper, upper]),
            "#9ad3b8",
            name="Middle half",
        ),
        plot.curve(
            strokes([left, right], [median, median]),
            theme.INK,
            2,
            name="Median",
            legendrank=1,
            meta="key",
        ),
        plot.dots(curve.s, median, theme.INK, 3, text=spread, hover=hover),
    ]


def draw_richness(scenario: Scenario, curve: RichnessCurve, pinned: RichnessCurve | None) -> View:
    done = len(curve.richness)
    tallest = max(curve.richness.max(), pinned.richness.max() if pinned else 0)
    # Half or all of the pool, so that the axis seldom moves.
    top = 1.04 * max(
        scenario["species"] / (2 if 2 * tallest <= scenario["species"] else 1), tallest
    )
    # At s = 100 itself, the marker hides it.
    traces = [
        plot.line([100, 100], [0, top], theme.MUTED, 1, "dot", name="s = 100", legendrank=2000)
    ]
    if "pools" in scenario["overlays"]:
        traces.append(
            plot.runs(
                curve.s,
                curve.richness[:_MOST_POOL_LINES],
                theme.faded(theme.BOTH, 0.25),
                1,
                name=f"One of the first {min(done, _MOST_POOL_LINES)}",
            )
        )
    if pinned is not None:
        traces.append(
            plot.line(pinned.s, np.median(pinned.richness, axis=0), theme.GHOST, 4, name="Pinned")
        )
    figure = plot.figure(
        [*traces, *_boxes(curve)],
        plot.axis("Safety in numbers, s", _S_RANGE, log=True, fixedrange=True),
        plot.axis("Species left", (0, top), showgrid=True, fixedrange=True),
    )
    count = (
        pool_count(done)
        if done == scenario["pools"]
        else f"{done:,} of {pool_count(scenario['pools'])} so far"
    )
    medians = np.median(curve.richness, axis=0)
    return View(
        figure,
        legend=legend(figure, last=[slider_line("Your s")]),
        note=f"Simulated: {count}, the same ones at every s.{doubts(curve)}",
        description=(
            f"Median richness goes from {brief(medians[0])} at s = 0.01 to {brief(medians[-1])} "
            f"at s = 10,000. Its lowest is {brief(medians.min())}."
        ),
        click=[{"name": "s", "whole": False}],
        stop={"pools": done},
    )


def richness_marker(scenario: Scenario) -> Marker:
    off = not _S_RANGE[0] <= scenario["s"] <= _S_RANGE[1]
    return Marker(
        ["s"],
        max(scenario["s"], _S_RANGE[0]),
        line=True,
        caveat=f"Your s of {brief(scenario['s'])} is off this plot." if off else "",
    )


def _telling_traits(ranks: RankAbundance) -> list[tuple[str, Floats]]:
    """Two traits to plot, preferring those in which the species differ."""
    traits = {
        "Own s": ranks.safety,
        "Basal mortality": ranks.mortality,
        "Competition suffered": ranks.competition,
        "Interference suffered": ranks.interference,
    }
    ranked = sorted(
        traits,
        key=lambda name: (
            np.ptp(traits[name]) < 1e-9,
            traits[name] is ranks.safety and np.ptp(ranks.safety) == 0,
        ),
    )
    return [(name, trait) for name, trait in traits.items() if name in ranked[:2]]


def _trait_axis(title: str, trait: Floats, **more: Any) -> dict[str, Any]:
    margin = 0.08 * (np.ptp(trait) if np.ptp(trait) > 1e-9 else trait.max() or 1)
    return plot.axis(title, (trait.min() - margin, trait.max() + margin), fixedrange=True, **more)


def draw_ranks(scenario: Scenario, ranks: RankAbundance, pinned: RankAbundance | None) -> View:
    alive, count = ranks.survived, int(ranks.survived.sum())
    rank, traces = np.arange(len(alive)) + 1, []
    if pinned is not None:
        traces.append(
            plot.line(
                np.arange(pinned.survived.sum()) + 1,
                pinned.density[pinned.survived],
                theme.GHOST,
                4,
                name="Pinned",
            )
        )
    (x_title, x), (y_title, y) = _telling_traits(ranks)
    traits = f"Species %{{customdata}}<br>{x_title}: %{{x:.4~g}}<br>{y_title}: %{{y:.4~g}}"
    traces += [
        plot.dots(
            rank[alive],
            ranks.density[alive],
            theme.BOTH,
            6,
            customdata=ranks.species[alive],
            hover="Species %{customdata}: density %{y:.3~g}",
        ),
        plot.dots(
            x[~alive],
            y[~alive],
            _LOST,
            5,
            symbol="x-thin",
            name="Lost",
            customdata=ranks.species[~alive],
            hover=traits,
            **plot.RIGHT,
        ),
        plot.dots(
            x[alive],
            y[alive],
            theme.BOTH,
            7,
            name="Survived",
            customdata=ranks.species[alive],
            hover=traits,
            legendrank=1,
            **plot.RIGHT,
        ),
    ]
    left = (
        plot.axis(
            "Rank",
            (0, round_up(max(count, pinned.survived.sum() if pinned else 0) + 1)),
            fixedrange=True,
            nticks=4,
        ),
        plot.axis(
            "Density", (scenario["threshold"], 1.3), log=True, showgrid=True, fixedrange=True
        ),
    )
    right = _trait_axis(x_title, x, nticks=4), _trait_axis(y_title, y, side="right")
    figure = plot.figure(
        traces, **plot.side_by_side(left, right, 0.1), margin=plot.MARGIN | {"r": 66}
    )
    summary = f"Pool {scenario['pool']}: {count} {'survives' if count == 1 else 'survive'}"
    if 0 < count < len(alive) and np.ptp(ranks.mortality) > 0:
        summary += (
            f", with a mean basal mortality of {ranks.mortality[alive].mean():.2f} against "
            f"{ranks.mortality[~alive].mean():.2f} for the lost"
        )
    return View(
        figure,
        legend=legend(figure),
        note=f"{summary}.",
        description=f"The survivors by density, and every species by its traits. {summary}.",
    )
