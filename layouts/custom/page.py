"""The typed model's page, and how each panel is drawn and read."""

from contextlib import suppress
from dataclasses import replace

from coexist_core import InputError, Scenario
from coexist_core import custom as model
from coexist_core.analyses.exhibits import Runner
from coexist_core.custom.results.by_hand import as_it_stands
from coexist_core.custom.results.noisy import SIMULATOR
from coexist_core.custom.results.verdict import judge
from coexist_core.custom.settings import (
    BIFURCATION_AXIS,
    BIFURCATION_HEIGHT,
    MAP_GRID,
    PLANE,
    REGIONS_GRID,
    SCHEMA,
    is_noisy,
    system_of,
)
from coexist_core.schema.display import zoom, zoom_names
from coexist_core.schema.grids import fix_axes
from layouts.custom import coexistence_panels, counts, figures, introduction, words
from layouts.custom.controls import declared
from layouts.custom.plane import draw_plane
from layouts.custom.typeset import draw_equations
from layouts.custom.verdict import draw_verdict
from layouts.frame.cards import ZOOMING
from layouts.frame.controls import control, switches
from layouts.panel import Page, Panel, pinned
from layouts.plots import maps
from layouts.plots.outcome_maps import draw_extinction
from layouts.shared_panels import extinction_map_panel, map_panel, phase_plane_panel
from layouts.view import View

_COUNTS = ("counts", "free_starts")


def _phase_plane(scenario: Scenario, run: Runner) -> View:
    best = None
    with suppress(InputError):  # The trajectories say why.
        best = as_it_stands(scenario)
    scenario = counts.framed(scenario, best) if best else scenario
    plane = run(model.phase_plane, scenario)
    kept = pinned(model.phase_plane, scenario.unchecked(**plane.window.settings), run)
    view = draw_plane(scenario, plane, kept)
    return counts.with_counts(view, scenario, best) if best else view


def _trajectories(scenario: Scenario, run: Runner) -> View:
    noisy, problem = None, ""
    try:
        if best := as_it_stands(scenario):
            return counts.draw_counts(scenario, best)
    except InputError as refusal:
        problem = f" {refusal}"
    series = run(model.time_series, scenario)
    try:
        noisy = run(model.noisy_runs, scenario) if is_noisy(scenario) else None
    except InputError as refusal:
        problem += f" {refusal}"
    view = figures.draw_series(scenario, series, noisy, pinned(model.time_series, scenario, run))
    return replace(view, note=view.note + problem)


def _bifurcation(scenario: Scenario, run: Runner) -> View:
    kept = pinned(model.bifurcation, fix_axes(scenario, BIFURCATION_AXIS), run)
    return figures.draw_bifurcation(scenario, run(model.bifurcation, scenario), kept)


def _extinction_map(scenario: Scenario, run: Runner) -> View:
    if not system_of(scenario).formulas.environments:
        return View(message="These equations have no noise. Add E1 or E2, as in r exp(σ E1).")
    risk = run(model.extinction_map, scenario)
    return draw_extinction(scenario, MAP_GRID, risk, "years", words.time_unit(scenario))


PANELS = (
    Panel(
        id="verdict",
        help=(),
        plot=False,
        draw=lambda s, run: draw_verdict(s, judge(s, run)),
        analyses=(model.verdict,),
        downloads=("verdict", "equilibria", "invasion", "extinction"),
    ),
    phase_plane_panel(
        model.phase_plane,
        _phase_plane,
        "With two variables, each point is a community and the arrows show which way it moves. "
        "On a variable's nullcline, or isocline, its density holds steady. The shading shows "
        "who is left in the end.",
        "With one variable, the curve is your equation. In continuous time the density grows "
        "where the curve is above 0. In discrete time, follow the cobweb: up to the curve for "
        "next year's density, then across to the diagonal.",
        "With three or more, choose any two. The others start as in the trajectories.",
        aside=tuple(control(SCHEMA.field(name)) for name in PLANE),
        reads=_COUNTS,
    ),
    map_panel(
        model.regions,
        REGIONS_GRID,
        figures.draw_regions,
        "Each cell is your model at other values of two parameters. Its colour says who can be "
        "left in the end, at a point, on a cycle or in chaos.",
        "A cell is judged from its equilibria, from which species can grow when rare, and from "
        "a few starts. Right at a border, that may leave it undecided.",
    ),
    Panel(
        id="trajectories",
        help=(
            "The thick lines are without noise. They start where you set them under More "
            "parameters, or else where you last clicked in the phase portrait, or else at the "
            "text's N(0).",
            f"With E1 or E2 in the equations, the thin lines are three noisy runs. {ZOOMING}",
            "With counts, the dots are those, and each culture has curves from its own start. The "
            "score is the sum of the squared gaps between dots and curves, in logarithms. “Finish "
            "the fit” finds the lowest score, by moving each slider that is not locked.",
        ),
        downloads=("trajectories", "noisy-runs"),
        zoom=zoom("trajectories"),
        aside=(switches(SCHEMA.field("overlays"), ("log",)), counts.FINISH),
        draw=_trajectories,
        analyses=(model.time_series, model.noisy_runs),
        overlays={"log": ()},
        reads=("pin", *zoom_names("trajectories"), *_COUNTS),
    ),
    replace(
        extinction_map_panel(
            SCHEMA,
            SIMULATOR,
            "years",
            "The darker a cell, the more of its noisy runs lose a species. One is lost below a "
            "thousandth of its own size in that cell, unless you set a threshold under More "
            "parameters.",
            "Runs start at stable coexistence unless a start is given. In hatched cells, not all "
            "can persist even without noise. All cells meet the same noise.",
        ),
        draw=_extinction_map,
    ),
    Panel(
        id="bifurcation",
        help=(
            "The equilibria as one parameter changes: solid where stable, and dashed where not. "
            "Green marks are cycles and chaos.",
            "At a fold, two equilibria meet and vanish. At an invasion threshold, a variable "
            "becomes able to grow when rare. At a Hopf point or a period doubling, a stable point "
            "gives way to a cycle.",
            f"The vertical line marks your slider; click to move it. {ZOOMING}",
        ),
        downloads=("bifurcation",),
        sweeps=(BIFURCATION_AXIS,),
        zoom=(BIFURCATION_AXIS.span, BIFURCATION_HEIGHT),
        aside=(control(SCHEMA.field("bifurcation_y")),),
        draw=_bifurcation,
        analyses=(model.bifurcation,),
        reads=("pin", "bifurcation_y", *BIFURCATION_HEIGHT.names),
        marker=lambda s: maps.marker(s, BIFURCATION_AXIS),
    ),
    *coexistence_panels.PANELS,
    Panel(
        id="equilibria",
        help=(
            "At an equilibrium, no density changes. The eigenvalues say what becomes of a small "
            "nudge: in continuous time they are its rates of growth, and in discrete time the "
            "factors on it each year.",
            "A pair with an imaginary part, i, means that the nudge spirals.",
        ),
        downloads=("equilibria",),
        plot=False,
        draw=lambda s, run: words.draw_equilibria(s, run(model.equilibria, s)),
        analyses=(model.equilibria,),
    ),
    Panel(
        id="equations",
        help=("Your equations as they were understood, with the sliders' present values.",),
        downloads=("parameters",),
        plot=False,
        draw=lambda s, _: draw_equations(s),
        analyses=(model.verdict,),
    ),
)

PAGE = Page(
    model.MODEL,
    {"Equations": ("eq",)},
    {"Counts over time": _COUNTS},
    PANELS,
    introduction.QUESTION,
    introduction.mechanism,
    introduction.TOUR,
    declared,
)
