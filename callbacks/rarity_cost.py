"""The main page's panels."""

from callbacks.panel import Page, Panel, extinction_map_panel, or_reason, pinned
from coexist_core import Scenario
from coexist_core import rarity_cost as model
from coexist_core.display import zoom_names
from coexist_core.exhibits import Runner
from coexist_core.grids import fix_axes
from coexist_core.rarity_cost.equations import RATES
from coexist_core.rarity_cost.portrait import fix_window
from coexist_core.rarity_cost.settings import BIFURCATION_AXIS, MAP_GRID, REGIONS_GRID, STRIPS
from layouts import maps
from layouts.bifurcation import draw_bifurcation
from layouts.equilibria_table import draw_equilibria
from layouts.rarity_cost import (
    line_plots,
    overlays,
    page,
    text_panels,
    time_plots,
    verdict,
)
from layouts.view import View


def _verdict(scenario: Scenario, run: Runner) -> View:
    risk = or_reason(model.extinction, scenario, run)
    return verdict.draw(
        scenario, run(model.equilibria, scenario), risk, run(model.tipping_point, scenario)
    )


def _phase_plane(scenario: Scenario, run: Runner) -> View:
    shown = scenario["overlays"]
    return overlays.draw_phase_plane(
        run(model.phase_plane, scenario),
        run(model.simplex, scenario) if "simplex" in shown else None,
        run(model.noisy_run, scenario) if "noisy-run" in shown else None,
        pinned(model.phase_plane, fix_window(scenario), run),
    )


def _bifurcation(scenario: Scenario, run: Runner) -> View:
    kept = pinned(model.bifurcation, fix_axes(scenario, BIFURCATION_AXIS), run)
    return draw_bifurcation(
        scenario, BIFURCATION_AXIS, RATES, run(model.bifurcation, scenario), kept
    )


PANELS = (
    Panel(
        id="verdict",
        draw=_verdict,
        analyses=(model.extinction, model.tipping_point),
        overlays={"invasibility": ()},
        quick=True,
    ),
    Panel(
        id="phase-plane",
        draw=_phase_plane,
        analyses=(model.phase_plane,),
        overlays={"simplex": (), "noisy-run": (model.noisy_run,)},
        reads=("pin",),
        quick=True,
    ),
    Panel(
        id="regions",
        draw=lambda s, run: overlays.draw_regions(s, run(model.regions, s)),
        analyses=(model.regions,),
        overlays={"additive-bound": (), "high-fecundity": (), "threshold": ()},
        marker=lambda s: maps.marker(s, REGIONS_GRID.x, REGIONS_GRID.y),
    ),
    Panel(
        id="trajectories",
        draw=lambda s, run: time_plots.draw_trajectories(
            s, run(model.trajectories, s), pinned(model.trajectories, s, run)
        ),
        analyses=(model.trajectories,),
        reads=(
            "pin",
            "runs",
            *zoom_names("trajectories"),
            "name1",
            "name2",
            *(name for span in STRIPS for name in span.names),
        ),
    ),
    extinction_map_panel(model.extinction_map, MAP_GRID, "years", "years"),
    Panel(
        id="frequency",
        draw=lambda s, run: line_plots.draw_frequency(
            s,
            run(model.frequency_dependence, s),
            run(model.equilibria, s),
            pinned(model.frequency_dependence, s, run),
        ),
        analyses=(model.frequency_dependence,),
        reads=("pin", "frequency_stretch", *zoom_names("frequency")),
        quick=True,
    ),
    Panel(
        id="bifurcation",
        draw=_bifurcation,
        analyses=(model.bifurcation,),
        reads=("pin", "bifurcation_stretch"),
        marker=lambda s: maps.marker(s, BIFURCATION_AXIS),
        quick=True,
    ),
    Panel(
        id="risk",
        draw=lambda s, run: time_plots.draw_risk(s, run(model.risk, s), pinned(model.risk, s, run)),
        analyses=(model.risk,),
        reads=("pin", *zoom_names("risk")),
    ),
    Panel(
        id="rarer-density",
        draw=lambda s, run: time_plots.draw_rarer_density(
            s, run(model.rarer_density, s), pinned(model.rarer_density, s, run)
        ),
        analyses=(model.rarer_density,),
        reads=("pin", *zoom_names("rarer")),
    ),
    Panel(
        id="storage",
        draw=lambda s, run: line_plots.draw_storage(
            s, run(model.storage, s), pinned(model.storage, s, run)
        ),
        analyses=(model.storage,),
        reads=("pin",),
    ),
    Panel(
        id="equations",
        draw=lambda s, _: text_panels.draw_equations(s),
        reads=(*RATES, "sigma1", "sigma2", "r", "tau", "poisson"),
        quick=True,
    ),
    Panel(
        id="equilibria",
        draw=lambda s, run: draw_equilibria(run(model.equilibria, s)),
        analyses=(model.equilibria,),
        quick=True,
    ),
    Panel(id="field-cases", draw=lambda _s, _run: text_panels.draw_field_cases(), quick=True),
)

PAGE = Page(model.MODEL, page.layout, page.cards, PANELS)
