"""Tilman's diagram, and the growth curves on one resource."""

import math

import numpy as np

from coexist_core import Scenario
from coexist_core import custom as model
from coexist_core.analyses.exhibits import Runner
from coexist_core.custom.dynamics.diets import diets_of
from coexist_core.custom.results.resources import NO_CONSUMERS, Resources
from coexist_core.custom.settings import REGIONS_GRID, RESOURCE_SPANS, system_of
from coexist_core.numerics.arrays import joined
from coexist_core.schema.numerals import brief, round_up
from layouts.custom.figures import outcome_cells
from layouts.custom.words import names
from layouts.plots import plot, theme
from layouts.plots.counts import COLOURS, DASHES
from layouts.plots.legend import legend, slider_line
from layouts.plots.plot import Trace
from layouts.view import Marker, Markup, View


def supply_marker(scenario: Scenario) -> Marker:
    supplies = diets_of(system_of(scenario)).supplies
    x, y, *_ = (*(scenario[name] for name in supplies), None, None)
    return Marker(list(supplies), x, y, line=len(supplies) == 1)


def _curves(result: Resources, called: list[str]) -> list[Trace]:
    return [
        plot.curve(curve, COLOURS[i - 1], 2.5, DASHES[i - 1], name=called[i - 1])
        for i, curve in zip(result.consumers, result.curves, strict=True)
    ]


def _one(scenario: Scenario, result: Resources) -> View:
    called, span = names(scenario), result.window[0]
    growth = np.concatenate([curve[:, 1] for curve in result.curves])
    growth = np.append(growth[np.isfinite(growth)], 0)
    low, high = (sign * round_up(1.05 * (sign * growth).max() or 0.1) for sign in (-1, 1))
    traces, stars = [plot.line(span, [0, 0], theme.MUTED, 1), *_curves(result, called)], []
    for i, level in zip(result.consumers, result.r_star, strict=True):
        hover = f"R* of {called[i - 1]}: %{{x:.4~g}}"
        traces.append(plot.dots([level], [0], COLOURS[i - 1], hover=hover))
        stars.append(f"{'none' if math.isnan(level) else brief(level)} for {called[i - 1]}")
    across = plot.axis(f"Resource, {called[result.resources[0] - 1]}", span)
    figure = plot.figure(traces, across, plot.axis("Growth per head", (low, high), fixedrange=True))
    words = f"The dots are R*, where growth is 0: {', '.join(stars)}."
    keys = [slider_line("Supply")] if diets_of(system_of(scenario)).supplies else []
    return View(figure, legend=legend(figure, last=keys), note=words, description=words)


def _vectors(result: Resources) -> list[Trace]:
    """From each crossing: an arrow the way that a consumer takes the resources, and a line back."""
    size, traces = np.ptp(result.window, axis=1), list[Trace]()
    for each in result.crossings:
        place = np.array(each.place) / size
        for i, vector in zip(each.consumers, each.consumption, strict=True):
            if not (length := np.hypot(*vector / size)):
                continue
            way = vector / size / length
            tip, wing = place - way * min(0.12, 0.9 * place.min()), 0.012 * way[::-1] * (1, -1)
            arrow = [
                np.array([place, tip]),
                tip + np.array([0.025 * way + wing, 0 * way, 0.025 * way - wing]),
            ]
            back = np.array([place, place + 2 * way]) * size
            traces += [
                plot.curve(joined(arrow) * size, COLOURS[i - 1], 1.75),
                plot.curve(back, theme.INK, 1, "dot", name="" if traces else "Consumption"),
            ]
    return traces


def _two(scenario: Scenario, result: Resources, run: Runner) -> View:
    called, supplies = names(scenario), diets_of(system_of(scenario)).supplies
    traces, keys = list[Trace](), list[Markup]()
    if supplies:
        axes: dict[str, object] = {}
        for sweep, name, span in zip(
            (REGIONS_GRID.x, REGIONS_GRID.y), supplies, result.window, strict=True
        ):
            axes |= dict(zip(sweep.names, (name, *span, "linear"), strict=True))
        over = scenario.unchecked(**axes, **{REGIONS_GRID.size: 41})
        cells, keys, _ = outcome_cells(over, run(model.regions, over))
        traces.append(cells)
    traces += [*_vectors(result), *(each | {"meta": "key"} for each in _curves(result, called))]
    if not supplies:
        x, y = result.supply
        traces.append(plot.dots([x], [y], theme.INK, 12, hollow=True, name="Supply point"))
    titles = (f"Resource {called[i - 1]}" for i in result.resources)
    across, up = map(plot.axis, titles, result.window)
    figure = plot.figure(traces, across, up)
    places = "; ".join(" and ".join(map(brief, each.place)) for each in result.crossings)
    words = "A consumer grows beyond its line."
    words += f" The lines cross at {places}." if places else " No lines cross here."
    return View(
        figure,
        legend=legend(figure, *keys),
        note=words,
        hint="Drag the ring, which is the supply point." if supplies else "",
        description=f"Tilman's diagram. {words}",
    )


def draw_resources(scenario: Scenario, run: Runner) -> View:
    if not diets_of(system_of(scenario)).consumers:
        return View(message=NO_CONSUMERS)
    result = run(model.resources, scenario)
    view = _one(scenario, result) if result.r_star else _two(scenario, result, run)
    view.click = [{"name": name, "whole": False} for name in supply_marker(scenario).names] or None
    for span, ends in zip(RESOURCE_SPANS, result.window, strict=False):
        view.hold |= zip(span.names, ends, strict=True)
    return view
