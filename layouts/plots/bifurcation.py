"""The bifurcation diagram."""

from collections.abc import Sequence

import numpy as np

from coexist_core import Scenario
from coexist_core.numerics.arrays import Floats, joined
from coexist_core.schema.axes import Sweep
from coexist_core.schema.numerals import brief
from coexist_core.two_species.branches import Bifurcation, Branch
from layouts.plots import maps, plot, theme
from layouts.plots.legend import legend, slider_line
from layouts.plots.sentences import SEARCH_GAVE_UP
from layouts.view import View

_STRETCH = "bifurcation_stretch"
_ENDS = (-0.03, 1.03)


def _branches(result: Bifurcation, stable: bool, measure: str) -> Floats:
    chosen = (b for b in result.branches if b.stable == stable and not _is_aside(b, measure))
    return joined([np.column_stack([b.value, getattr(b, measure)]) for b in chosen])


def _scale(scenario: Scenario, result: Bifurcation) -> plot.Shares:
    """Fitted to stable coexistence, in a model whose links can hold the stretch."""
    shares = _branches(result, True, "frequency")[:, 1]
    return plot.Shares.around(shares[(shares > 0) & (shares < 1)], scenario.get(_STRETCH, 0))


def _is_aside(branch: Branch, measure: str) -> bool:
    """Species 2's density when alone would be mistaken for a branch of coexistence."""
    return measure == "n2" and not branch.n1.any()


def draw_bifurcation(
    scenario: Scenario,
    sweep: Sweep,
    reads: Sequence[str],
    result: Bifurcation,
    pinned: Bifurcation | None,
    measure: str = "frequency",
) -> View:
    """`measure` goes up the side: species 1's "frequency", or species 2's density, "n2"."""
    axis = sweep.axis(scenario)
    symbol = maps.short(axis)
    scale = _scale(scenario, result)
    place = f"{symbol} = %{{x:.5~g}}, " + (
        "%{customdata:.4~p} species 1" if measure == "frequency" else "n₂ = %{y:.4~g}"
    )
    shading = joined([np.array([(a, 0), (b, 0), (b, 1), (a, 1)]) for a, b in result.coexists])
    merges = [change for change in result.changes if change.kind != "boundary" or change.tips]
    traces = [plot.area(shading, theme.TINT["both"], name="Can coexist")]
    if pinned is not None:
        traces.append(plot.curve(_branches(pinned, True, measure), theme.GHOST, 4, name="Pinned"))
        traces.append(plot.curve(_branches(pinned, False, measure), theme.GHOST, 3, "dash"))
    for stable, dash in ((True, "solid"), (False, "dot")):
        alone = [
            np.column_stack([b.value, b.n2])
            for b in result.branches
            if b.stable == stable and _is_aside(b, measure)
        ]
        name = f"Sp. 2 alone, {'stable' if stable else 'unstable'}"
        traces.append(plot.curve(joined(alone), theme.SPECIES[2], 1.25, dash, name=name))
    traces += [
        plot.curve(
            _branches(result, False, measure),
            theme.MUTED,
            1.75,
            "dash",
            name="Unstable",
            hover=place,
            legendrank=2,
        ),
        plot.curve(
            _branches(result, True, measure),
            theme.INK,
            2.5,
            name="Stable",
            hover=place,
            legendrank=1,
        ),
        plot.dots(
            [change.value for change in merges],
            [getattr(change, measure) for change in merges],
            theme.ACCENT,
            12,
            symbol="diamond",
            name="Tipping point",
            text=[change.kind for change in merges],
            hover=f"%{{text}}: {place}",
        ),
    ]
    for trace in traces:
        if "hovertemplate" in trace:
            trace["customdata"] = trace["y"]
        trace["y"] = plot.compact(scale.place(trace["y"]))
    up = (
        scale.axis("Frequency of species 1", _ENDS, fixedrange=True)
        if measure == "frequency"
        else plot.axis("Density of species 2, n₂", _ENDS, fixedrange=True)
    )
    figure = plot.figure(traces, maps.parameter_axis(axis), up)
    summary = " ".join(
        f"{c.kind.capitalize().replace('Boundary', 'Tipping point')} at {symbol} = "
        f"{brief(c.value, 5)}."
        for c in merges
    )
    summary = summary or (
        "No tipping point was found."
        if result.branches
        else "Neither species can persist in this range."
    )
    if result.gave_up:
        summary += f" {SEARCH_GAVE_UP.format(symbol=symbol)}"
    view = View(
        figure,
        legend=legend(figure, last=[slider_line()]),
        note=f"Searched along {symbol}. {summary}{maps.no_effect(reads, axis)}{scale.note}",
        description=f"Equilibria along {maps.span_text(axis)}. {summary}",
        hold={_STRETCH: scale.decades} if _STRETCH in scenario else {},
    )
    return maps.as_control(view, scenario, sweep)
