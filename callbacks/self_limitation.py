"""The self-limitation page's panels."""

from callbacks.panel import Page, Panel, or_reason, pinned
from coexist_core import Scenario
from coexist_core import self_limitation as model
from coexist_core.display import zoom_names
from coexist_core.exhibits import Runner
from coexist_core.self_limitation.deterministic import fix_window
from coexist_core.self_limitation.parameters import MAP_GRID, RATES, REGIONS_GRID
from layouts import maps
from layouts.equilibria_table import draw_equilibria
from layouts.outcome_maps import draw_outcomes
from layouts.self_limitation import figures, page, paper_panels, words
from layouts.view import View


def _verdict(scenario: Scenario, run: Runner) -> View:
    times = or_reason(model.persistence, scenario, run)
    return words.draw_verdict(
        run(model.equilibria, scenario), run(model.strengths, scenario), times
    )


def _phase_plane(scenario: Scenario, run: Runner) -> View:
    cloud = (
        run(model.quasi_stationary, scenario) if "distribution" in scenario["overlays"] else None
    )
    kept = pinned(model.phase_plane, fix_window(scenario), run)
    return figures.draw_phase_plane(run(model.phase_plane, scenario), cloud, kept)


def _frequency(scenario: Scenario, run: Runner) -> View:
    curves, terms = run(model.growth_curves, scenario), run(model.strengths, scenario)
    return figures.draw_growth(scenario, curves, terms, pinned(model.growth_curves, scenario, run))


def _persistence(scenario: Scenario, run: Runner) -> View:
    check = run(model.simulation, scenario) if "simulation" in scenario["overlays"] else None
    return figures.draw_times(
        scenario, run(model.persistence, scenario), check, pinned(model.persistence, scenario, run)
    )


PANELS = (
    Panel(id="verdict", draw=_verdict, analyses=(model.persistence,), quick=True),
    Panel(
        id="phase-plane",
        draw=_phase_plane,
        analyses=(model.phase_plane,),
        overlays={"distribution": ()},
        reads=("pin",),
        quick=True,
    ),
    Panel(
        id="frequency", draw=_frequency, reads=(*RATES, "pin", *zoom_names("frequency")), quick=True
    ),
    Panel(
        id="trajectories",
        draw=lambda s, run: figures.draw_runs(
            s, run(model.trajectories, s), pinned(model.trajectories, s, run)
        ),
        analyses=(model.trajectories,),
        reads=("pin", *zoom_names("trajectories")),
    ),
    Panel(
        id="persistence",
        draw=_persistence,
        analyses=(model.persistence,),
        overlays={"simulation": ()},
        reads=("pin", *zoom_names("persistence")),
        quick=True,
    ),
    Panel(
        id="persistence-map",
        draw=lambda s, run: figures.draw_time_map(s, run(model.persistence_map, s)),
        analyses=(model.persistence_map,),
        marker=lambda s: maps.marker(s, MAP_GRID.x, MAP_GRID.y),
    ),
    Panel(
        id="regions",
        draw=lambda s, run: draw_outcomes(s, REGIONS_GRID, run(model.regions, s), RATES),
        analyses=(model.regions,),
        marker=lambda s: maps.marker(s, REGIONS_GRID.x, REGIONS_GRID.y),
    ),
    Panel(id="equations", draw=lambda s, _: words.draw_equations(s), reads=RATES, quick=True),
    Panel(
        id="equilibria",
        draw=lambda s, run: draw_equilibria(run(model.equilibria, s)),
        reads=RATES,
        quick=True,
    ),
    Panel(
        id="paper-distributions",
        draw=lambda s, run: paper_panels.draw_distributions(run(model.experiment, s)),
        analyses=(model.experiment,),
    ),
    Panel(
        id="paper-table",
        draw=lambda s, run: paper_panels.draw_table(run(model.experiment, s)),
        analyses=(model.experiment,),
    ),
)

PAGE = Page(model.MODEL, page.layout, page.cards, PANELS)
