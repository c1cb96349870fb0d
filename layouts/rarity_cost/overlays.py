"""The phase portrait and the coexistence region, with what the main page draws over them."""

from coexist_core import Scenario
from coexist_core.analyses.portraits import Portrait
from coexist_core.rarity_cost.outcome_map import RarityRegions
from coexist_core.rarity_cost.portrait import Simplex
from coexist_core.rarity_cost.states import SOLVER
from coexist_core.rarity_cost.time_series import NoisyRun
from coexist_core.schema.numerals import brief
from layouts.plots import outcome_maps, phase_portrait, plot, theme
from layouts.view import View


def draw_phase_plane(
    portrait: Portrait, pinned: Portrait | None, simplex: Simplex | None, run: NoisyRun | None
) -> View:
    under, over = [], []
    if simplex is not None:
        under = [
            plot.line(simplex.n1, simplex.n2, theme.faded(theme.BOTH, 0.55), 5, name="Simplex")
        ]
    if run is not None:
        recent, hover = (
            slice(-plot.MOST_YEARS, None),
            f"Year {run.year[-1]}: {phase_portrait.PLACE}",
        )
        over = [
            *phase_portrait.nullclines((run.nullcline1, run.nullcline2), 0.75, 1, ""),
            plot.line(run.n1[recent], run.n2[recent], theme.faded(theme.INK, 0.5), 1),
            plot.dots(run.n1[-1:], run.n2[-1:], theme.ACCENT, 13, hover=hover),
        ]
    view = phase_portrait.draw(portrait, pinned, under=under, over=over, samples=run is None)
    if run is not None:
        this_year = f"λ₁ = {brief(run.fecundity1[-1])}, λ₂ = {brief(run.fecundity2[-1])}"
        thin = f"the nullclines of year {run.year[-1]}, with {this_year}"
        view.note, view.hint = f"One simulated run. Thin curves: {thin}.", ""
    return view


def draw_regions(scenario: Scenario, regions: RarityRegions) -> View:
    lines = {
        "additive-bound": (regions.additive_bound_border, 1.5, "dash", "Additive bound"),
        "high-fecundity": (regions.high_fecundity_border, 1.25, "solid", "High-λ border"),
    }
    over = [
        plot.curve(points, theme.INK, width, dash, name=name, meta="label")
        for overlay, (points, width, dash, name) in lines.items()
        if overlay in scenario["overlays"]
    ]
    threshold = regions.threshold_frequency if "threshold" in scenario["overlays"] else None
    return outcome_maps.draw_outcomes(scenario, SOLVER, regions, over, threshold)
