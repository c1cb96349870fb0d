"""The phase portrait and the coexistence region, with what the main page draws over them."""

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses.portraits import Portrait
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost.outcome_map import RarityRegions
from coexist_core.rarity_cost.portrait import Simplex
from coexist_core.rarity_cost.states import SOLVER
from coexist_core.rarity_cost.time_series import NoisyRun
from coexist_core.schema.grids import cells, rows
from coexist_core.schema.numerals import brief
from layouts.plots import outcome_maps, phase_portrait, plot, theme
from layouts.view import View

_LIFETIME = ("lambda1", "lambda2", "survival1", "survival2")
_HIGH_FECUNDITY = 10
"""In a lifetime. At this, taking λ − 1 for λ is wrong by a tenth."""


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


def _where_fecund(scenario: Scenario, regions: RarityRegions, points: Floats) -> Floats:
    """The paper's lines assume a high fecundity, so they have gaps where it is low."""
    values = cells(scenario, {regions.x_name: points[:, 0], regions.y_name: points[:, 1]})
    lambda1, lambda2, survival1, survival2 = rows(values, _LIFETIME).T
    lowest = np.minimum(lambda1 / (1 - survival1), lambda2 / (1 - survival2))
    return np.where(lowest[:, None] >= _HIGH_FECUNDITY, points, np.nan)


def draw_regions(scenario: Scenario, regions: RarityRegions) -> View:
    lines = {
        "additive-bound": (regions.additive_bound_border, 1.5, "dash", "Additive bound"),
        "high-fecundity": (regions.high_fecundity_border, 1.25, "solid", "High-λ border"),
    }
    over = []
    for overlay, (border, width, dash, name) in lines.items():
        if overlay in scenario["overlays"] and len(border):
            points = _where_fecund(scenario, regions, border)
            if not np.isnan(points).all():
                over.append(plot.curve(points, theme.INK, width, dash, name=name, meta="label"))
    threshold = regions.threshold_frequency if "threshold" in scenario["overlays"] else None
    view = outcome_maps.draw_outcomes(scenario, SOLVER, regions, over, threshold)
    if over:
        names = ", ".join(line["name"][0].lower() + line["name"][1:] for line in over)
        view.note, view.explains = f"{view.note} Approximate: {names}.", True
        view.hint = view.hint and "Click the map."
    return view
