"""The mortality page's panels."""

from callbacks.panel import Page, Panel, extinction_map_panel, or_reason, pinned
from coexist_core import Scenario
from coexist_core import mortality as model
from coexist_core.display import zoom_names
from coexist_core.exhibits import Runner
from coexist_core.grids import fix_axes
from coexist_core.mortality.equations import RATES
from coexist_core.mortality.parameters import BIFURCATION_AXIS, MAP_GRID, REGIONS_GRID
from coexist_core.mortality.portrait import fix_window
from layouts import maps, phase_portrait
from layouts.bifurcation import draw_bifurcation
from layouts.equilibria_table import draw_equilibria
from layouts.mortality import figures, page, words
from layouts.view import View


def _is_noisy(scenario: Scenario) -> bool:
    return bool(scenario["sigma1"] or scenario["sigma2"])


def _verdict(scenario: Scenario, run: Runner) -> View:
    risk = or_reason(model.extinction, scenario, run) if _is_noisy(scenario) else None
    states, arrivals = run(model.equilibria, scenario), run(model.newcomers, scenario)
    return words.draw_verdict(scenario, states, arrivals, risk, run(model.tipping_point, scenario))


def _phase_plane(scenario: Scenario, run: Runner) -> View:
    portrait, kept = (
        run(model.phase_plane, scenario),
        pinned(model.phase_plane, fix_window(scenario), run),
    )
    return phase_portrait.draw(
        portrait, kept, title="Density of species {i}, n{index}", yearly=False
    )


def _trajectories(scenario: Scenario, run: Runner) -> View:
    noisy = run(model.noisy_runs, scenario) if _is_noisy(scenario) else None
    return figures.draw_series(
        scenario, run(model.time_series, scenario), noisy, pinned(model.time_series, scenario, run)
    )


def _bifurcation(scenario: Scenario, run: Runner) -> View:
    kept = pinned(model.bifurcation, fix_axes(scenario, BIFURCATION_AXIS), run)
    return draw_bifurcation(
        scenario, BIFURCATION_AXIS, RATES, run(model.bifurcation, scenario), kept, "n2"
    )


PANELS = (
    Panel(
        id="verdict", draw=_verdict, analyses=(model.extinction, model.tipping_point), quick=True
    ),
    Panel(
        id="phase-plane",
        draw=_phase_plane,
        analyses=(model.phase_plane,),
        reads=("pin",),
        quick=True,
    ),
    Panel(
        id="regions",
        draw=lambda s, run: figures.draw_regions(s, run(model.regions, s)),
        analyses=(model.regions,),
        overlays={"density": ()},
        marker=lambda s: maps.marker(s, REGIONS_GRID.x, REGIONS_GRID.y),
    ),
    Panel(
        id="mortality-curve",
        draw=lambda s, run: figures.draw_curve(
            s, run(model.mortality_curve, s), pinned(model.mortality_curve, s, run)
        ),
        reads=(*RATES, "pin", *zoom_names("curve")),
        quick=True,
    ),
    Panel(
        id="trajectories",
        draw=_trajectories,
        analyses=(model.time_series, model.noisy_runs),
        reads=("pin", *zoom_names("trajectories")),
    ),
    Panel(
        id="bifurcation",
        draw=_bifurcation,
        analyses=(model.bifurcation,),
        reads=("pin",),
        marker=lambda s: maps.marker(s, BIFURCATION_AXIS),
        quick=True,
    ),
    extinction_map_panel(model.extinction_map, MAP_GRID, "time", "time units"),
    Panel(
        id="equations",
        draw=lambda s, _: words.draw_equations(s),
        reads=(*RATES, "sigma1", "sigma2", "r"),
        quick=True,
    ),
    Panel(
        id="equilibria",
        draw=lambda s, run: draw_equilibria(run(model.equilibria, s), 0, "n"),
        reads=RATES,
        quick=True,
    ),
)

PAGE = Page(model.MODEL, page.layout, page.cards, PANELS)
