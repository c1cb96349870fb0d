"""The coexistence region and the extinction heatmap."""

import numpy as np

from coexist_core import Scenario, outcomes
from coexist_core.arrays import Floats
from coexist_core.grids import Axis
from coexist_core.numerals import percent
from coexist_core.rarity_cost.equations import RATES
from coexist_core.rarity_cost.loss_map import ExtinctionMap
from coexist_core.rarity_cost.outcome_map import Regions
from coexist_core.rarity_cost.settings import MAP_GRID, REGIONS_GRID
from layouts import maps, plot, theme
from layouts.legend import entry, legend, ramp, swatch
from layouts.view import View, el

_FLAT = {
    outcomes.CONTINGENT_EXCLUSION: "#f0f1f3",
    outcomes.SPECIES1_WINS: theme.TINT["species1"],
    outcomes.SPECIES2_WINS: theme.TINT["species2"],
    outcomes.NEUTRAL: "#c9b6e4",
    outcomes.BOTH_LOST: "#7b838f",
}
# One heatmap draws much faster than three, so three colour scales share its range from 0 to 1.
_FREQUENCY, _THRESHOLD, _FLATS = (0, 0.4), (0.45, 0.65), (0.7, 1)
_FLAT_LEVELS = dict(zip(_FLAT, np.linspace(*_FLATS, len(_FLAT)), strict=True))
_SCALE = [
    *maps.colour_scale(theme.FREQUENCY_SCALE, *_FREQUENCY),
    *maps.colour_scale(theme.THRESHOLD_SCALE, *_THRESHOLD),
    *maps.colour_scale(list(_FLAT.values()), *_FLATS),
]
_HATCH = "rgba(150,158,170,0.75)"
_MOST_HOVER_CELLS = 150**2


def no_effect(*axes: Axis) -> str:
    """A remark on any axis that only noisy runs feel."""
    idle = [maps.short(axis) for axis in axes if not set(axis.parameter.writes) & set(RATES)]
    return f" This plot has no noise, so {' and '.join(idle)} cannot change it." if idle else ""


def _levels(regions: Regions, shade_threshold: bool) -> Floats:
    levels = np.interp(regions.frequency, (0, 1), _FREQUENCY)
    for code, level in _FLAT_LEVELS.items():
        levels[regions.codes == code] = level
    if shade_threshold:
        shaded = ~np.isnan(regions.threshold_frequency)
        levels[shaded] = np.interp(regions.threshold_frequency[shaded], (0, 1), _THRESHOLD)
    return np.asarray(levels)


def _hover_text(regions: Regions) -> list[list[str]]:
    names = [maps.OUTCOME_NAMES[outcome] for outcome in outcomes.OUTCOMES]
    words = np.array(
        [
            *names,
            *(f"Coexistence, with {share}% species 1" for share in range(101)),
            *(f"Either may win; species 1 needs {share}%" for share in range(101)),
        ],
        dtype=object,
    )
    index = regions.codes.astype(float)
    for first, share in (
        (len(names), regions.frequency),
        (len(names) + 101, regions.threshold_frequency),
    ):
        index = np.where(np.isnan(share), index, first + np.round(100 * share))
    text: list[list[str]] = words[index.astype(int)].tolist()
    return text


def draw_regions(scenario: Scenario, regions: Regions) -> View:
    x, y = REGIONS_GRID.x.axis(scenario), REGIONS_GRID.y.axis(scenario)
    overlays, codes = scenario["overlays"], set(np.unique(regions.codes).tolist())
    shaded = "threshold" in overlays and not np.isnan(regions.threshold_frequency).all()
    hover: dict[str, object] = {"hoverinfo": "x+y"}
    if len(regions.x) == scenario[REGIONS_GRID.size] and regions.codes.size <= _MOST_HOVER_CELLS:
        hover = {
            "text": _hover_text(regions),
            "hovertemplate": f"{maps.hover_place(x, y)}<br>%{{text}}<extra></extra>",
        }
    traces = [
        maps.heatmap(x, y, _levels(regions, shaded), _SCALE, **hover),
        plot.curve(regions.border, theme.PAPER, 3.5),
    ]
    if "additive-bound" in overlays:
        traces.append(
            plot.curve(regions.additive_bound_border, theme.INK, 1.5, "dash", name="Additive bound")
        )
    if "high-fecundity" in overlays:
        traces.append(
            plot.curve(regions.high_fecundity_border, theme.INK, 1.25, name="High-λ border")
        )
    figure = plot.figure(traces, maps.parameter_axis(x), maps.parameter_axis(y))
    share = float((~np.isnan(regions.frequency)).mean())
    keys = [ramp("Coexistence: share of species 1", theme.FREQUENCY_SCALE)] if share else []
    if shaded:
        keys.append(
            ramp("Either may win: share that 1 needs", theme.THRESHOLD_SCALE, ("0%", "100%"))
        )
        codes.discard(outcomes.CONTINGENT_EXCLUSION)
    keys += [
        swatch(colour, maps.OUTCOME_NAMES[outcomes.OUTCOMES[code]])
        for code, colour in _FLAT.items()
        if code in codes
    ]
    note = "Exact, without noise. " + (
        "Click to move the sliders." if share else "No cell of this map has stable coexistence."
    )
    view = View(
        figure,
        legend=legend(figure, *keys),
        note=note + no_effect(x, y),
        description=(
            f"Outcomes over {maps.span_text(x)}, and {maps.span_text(y)}. The species can coexist "
            f"in {percent(share)} of the map."
        ),
    )
    return maps.as_control(view, scenario, REGIONS_GRID.x, REGIONS_GRID.y)


def draw_extinction(scenario: Scenario, risk: ExtinctionMap) -> View:
    x, y = MAP_GRID.x.axis(scenario), MAP_GRID.y.axis(scenario)
    whose = scenario["map_species"]
    layers = {
        "either": ("Either lost", risk.p_loss),
        "1": ("Species 1 lost", risk.p_loss1),
        "2": ("Species 2 lost", risk.p_loss2),
    }
    shown = [layers[key] for key in (("1", "2") if whose == "each" else (whose,))]
    hatching = maps.hatching(x, y, ~risk.coexists)
    traces = []
    for (title, share), side in zip(shown, ({}, plot.RIGHT), strict=False):
        traces += [
            maps.probability_map(x, y, share, title, **side),
            plot.curve(hatching, _HATCH, 1, **side),
        ]
    axes = maps.parameter_axis(x), maps.parameter_axis(y)
    if whose == "each":
        left, right = (
            axes[0]
            | {
                "title": axes[0]["title"] | {"text": f"{maps.short(x)} ({title.lower()})"},
                "nticks": 4,
            }
            for title, _ in shown
        )
        figure = plot.figure(
            traces,
            **plot.side_by_side(
                (left, axes[1]), (right, axes[1] | {"showticklabels": False, "title": None}), 0.08
            ),
        )
    else:
        figure = plot.figure(traces, *axes)
    within = "" if "years" in (risk.x_name, risk.y_name) else f" within {scenario['years']:,} years"
    keys = [ramp(f"Runs with a loss{within}", theme.PROBABILITY_SCALE)]
    if len(hatching):
        keys.append(
            entry(
                el("path", d="M1 11l6-10m0 10l6-10m0 10l6-10", stroke=theme.MUTED),
                "No stable coexistence",
            )
        )
    low, high = min(s.min() for _, s in shown), max(s.max() for _, s in shown)
    view = View(
        figure,
        legend=legend(figure, *keys),
        note=(
            f"Simulated: {risk.runs:,} runs a cell, standard error up to "
            f"{percent(0.5 / risk.runs**0.5)}. Cells share their random years."
        ),
        description=(
            f"Extinction risk over {maps.span_text(x)}, and {maps.span_text(y)}. It runs from "
            f"{percent(low)} to {percent(high)}."
        ),
    )
    return maps.as_control(view, scenario, MAP_GRID.x, MAP_GRID.y)
