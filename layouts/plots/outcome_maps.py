"""The coexistence region and the extinction heatmap."""

from collections.abc import Sequence

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses import outcomes
from coexist_core.analyses.maps import NO_SUCH_CELL, ExtinctionMap
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.grids import Grid
from coexist_core.schema.numerals import percent
from coexist_core.two_species.regions import Regions
from coexist_core.two_species.solver import Solver
from layouts.plots import maps, plot, theme
from layouts.plots.legend import hatch, legend, ramp, region, swatch
from layouts.view import OUTCOME_NAMES, View

FLAT_COLOURS = {
    outcomes.CONTINGENT_EXCLUSION: "#f0f1f3",
    outcomes.SPECIES1_WINS: "#b9d8ee",
    outcomes.SPECIES2_WINS: "#f7cdb0",
    outcomes.NEUTRAL: "#c9b6e4",
    outcomes.BOTH_LOST: "#7b838f",
    outcomes.UNDECIDED: "#a3abb6",
}
# One heatmap draws much faster than three, so three colour scales share its range from 0 to 1.
_FREQUENCY, _THRESHOLD, _FLATS = (0, 0.4), (0.45, 0.65), (0.7, 1)
_FLAT_LEVELS = dict(zip(FLAT_COLOURS, np.linspace(*_FLATS, len(FLAT_COLOURS)), strict=True))
_SCALE = [
    *maps.colour_scale(theme.FREQUENCY_SCALE, *_FREQUENCY),
    *maps.colour_scale(theme.THRESHOLD_SCALE, *_THRESHOLD),
    *maps.colour_scale(list(FLAT_COLOURS.values()), *_FLATS),
]
_NAMES = [OUTCOME_NAMES[outcome] for outcome in outcomes.OUTCOMES]
_WORDS = [
    *_NAMES,
    *(f"{name}, with {share}% species 1" for name in _NAMES[:2] for share in range(101)),
    *(f"Either may win; the saddle has {share}% species 1" for share in range(101)),
    maps.IMPOSSIBLE,
]


def _levels(regions: Regions, threshold: Floats) -> Floats:
    levels = np.interp(regions.frequency, (0, 1), _FREQUENCY)
    for code, level in _FLAT_LEVELS.items():
        levels[regions.codes == code] = level
    shaded = ~np.isnan(threshold)
    levels[shaded] = np.interp(threshold[shaded], (0, 1), _THRESHOLD)
    return np.asarray(levels)


def _which_words(regions: Regions, threshold: Floats) -> Floats:
    index = np.where(
        np.isnan(threshold), regions.codes, len(_NAMES) + 202 + np.round(100 * threshold)
    )
    index[regions.codes == NO_SUCH_CELL] = len(_WORDS) - 1
    coexisting = len(_NAMES) + 101 * regions.codes + np.round(100 * regions.frequency)
    return np.where(np.isnan(regions.frequency), index, coexisting)


def draw_outcomes(
    scenario: Scenario,
    solver: Solver,
    regions: Regions,
    over: Sequence[plot.Trace] = (),
    threshold: Floats | None = None,
) -> View:
    """Coloured by species 1's frequency, and shaded by `threshold` where either may win."""
    grid, reads = solver.regions_grid, solver.rates
    x, y = grid.x.axis(scenario), grid.y.axis(scenario)
    codes = set(np.unique(regions.codes).tolist())
    threshold = np.full(regions.codes.shape, np.nan) if threshold is None else threshold
    shaded = not np.isnan(threshold).all()
    hover = maps.hover_words(scenario, grid, _WORDS, _which_words(regions, threshold))
    traces = [
        maps.heatmap(x, y, _levels(regions, threshold), _SCALE, **hover),
        plot.curve(regions.border, theme.PAPER, 3.5),
        *over,
    ]
    figure = plot.figure(traces, maps.parameter_axis(x), maps.parameter_axis(y))
    share = float((~np.isnan(regions.frequency)).mean())
    keys = (
        [
            ramp("Share of species 1, where they coexist", theme.FREQUENCY_SCALE),
            region(theme.FREQUENCY_SCALE[2], "Coexistence", *_FREQUENCY),
        ]
        if share
        else []
    )
    if shaded:
        keys.append(
            ramp("Either may win: sp. 1 at the saddle", theme.THRESHOLD_SCALE, ("0%", "100%"))
        )
        codes.discard(outcomes.CONTINGENT_EXCLUSION)
    keys += [
        region(colour, OUTCOME_NAMES[outcomes.OUTCOMES[code]], _FLAT_LEVELS[code])
        for code, colour in FLAT_COLOURS.items()
        if code in codes
    ]
    if NO_SUCH_CELL in codes:
        keys.append(swatch(theme.PAPER, maps.IMPOSSIBLE))
    is_draft = len(regions.x) < scenario[grid.size]
    method = "Rough" if is_draft else "Exact" if solver.exact else "Solved numerically"
    note = f"{method}, without noise."
    if not share:
        note += " No cell of this map has stable coexistence."
    view = View(
        figure,
        legend=legend(figure, *keys),
        note=note + maps.no_effect(reads, x, y),
        hint=maps.HINT if share else "",
        description=(
            f"Outcomes over {maps.span_text(x)}, and {maps.span_text(y)}. The species can coexist "
            f"in {percent(share)} of the map."
        ),
    )
    return maps.as_control(view, scenario, grid.x, grid.y)


def draw_extinction(
    scenario: Scenario,
    grid: Grid,
    risk: ExtinctionMap,
    horizon: str,
    unit: str,
    outside: Floats | None = None,
) -> View:
    """`horizon` names the parameter that says how long a run lasts, and `unit` is its unit.

    `outside` is the share of runs that are lost or on course for it, if that is to be shown.
    """
    x, y = grid.x.axis(scenario), grid.y.axis(scenario)
    whose = scenario["map_species"]
    layers = {
        "either": ("Either lost", risk.p_loss),
        "1": ("Species 1 lost", risk.p_loss1),
        "2": ("Species 2 lost", risk.p_loss2),
    }
    if outside is not None:
        layers["outside"] = ("Either lost or doomed", outside)
    shown = [layers[key] for key in (("1", "2") if whose == "each" else (whose,))]
    hatching, blank = maps.hatching(x, y, ~risk.coexists), "blank" in scenario["overlays"]
    traces = []
    for (title, share), side in zip(shown, ({}, plot.RIGHT), strict=False):
        traces += [
            maps.probability_map(
                x, y, np.where(risk.coexists | (not blank), share, np.nan), title, **side
            ),
            plot.curve(hatching, theme.HATCH, 1, **side),
        ]
    axes = maps.parameter_axis(x), maps.parameter_axis(y)
    if whose == "each":
        narrow = axes[0] | {"nticks": 4}, axes[1]
        bare = (
            narrow[0] | {"title": axes[0]["title"] | {"text": maps.short(x)}},
            axes[1] | {"showticklabels": False, "title": None},
        )
        place = {
            "xref": "paper",
            "yref": "paper",
            "y": 1,
            "yanchor": "bottom",
            "xanchor": "center",
            "showarrow": False,
        }
        titles = [
            place | {"text": title, "x": middle, "font": {"color": theme.SPECIES[i]}}
            for i, (title, _), middle in zip((1, 2), shown, (0.23, 0.77), strict=True)
        ]
        sides = plot.side_by_side((bare[0], axes[1]), bare, 0.08)
        figure = plot.figure(traces, **sides, annotations=titles, margin=plot.MARGIN | {"t": 20})
    else:
        figure = plot.figure(traces, *axes)
    within = (
        "" if horizon in (risk.x_name, risk.y_name) else f" within {scenario[horizon]:,} {unit}"
    )
    later = "" if outside is None else ", or bound for one without more noise"
    of = f" of species {whose}" if whose in ("1", "2") else ""
    keys = [ramp(f"A loss{of}{within}{later}", theme.PROBABILITY_SCALE)]
    if len(hatching):
        keys.append(hatch("No stable coexistence"))
    low, high = min(s.min() for _, s in shown), max(s.max() for _, s in shown)
    view = View(
        figure,
        legend=legend(figure, *keys),
        note=(
            f"Simulated: {risk.runs:,} runs a square, all on the same noise; standard error up to "
            f"{percent(0.5 / risk.runs**0.5)}."
        ),
        description=(
            f"Extinction risk{of} over {maps.span_text(x)}, and {maps.span_text(y)}. It runs from "
            f"{percent(low)} to {percent(high)}."
        ),
    )
    return maps.as_control(view, scenario, grid.x, grid.y)
