"""The self-limitation page's controls, and how each panel is drawn and read."""

from coexist_core import Scenario
from coexist_core import self_limitation as model
from coexist_core.analyses.exhibits import Runner
from coexist_core.schema.display import zoom, zoom_names
from coexist_core.self_limitation.paper_grid import DIFFERENCES
from coexist_core.self_limitation.parameters import MAP_GRID, RATES, SCHEMA
from layouts.frame.controls import button, switches
from layouts.frame.page import Groups
from layouts.panel import Page, Panel, pinned
from layouts.self_limitation import figures, introduction, paper_panels, words
from layouts.shared_panels import StandardPanels, line_panel, map_panel
from layouts.view import View

MAIN: Groups = {
    "The paper's experiment": ("self_limitation",),
    "Fecundity": ("lambda1", "lambda2"),
    "Within each species": ("alpha11", "alpha22"),
    "Between the species": ("alpha12", "alpha21"),
}
MORE: Groups = {
    "The paper's terms": ("stabilization1", "stabilization2", "lambda_ratio"),
    "Both species at once": ("lambda", "rho"),
    "The runs": ("n1", "n2", "years", "runs", "seed"),
}

_OVERLAYS = SCHEMA.field("overlays")
_STANDARD = StandardPanels(model.MODEL)
_TERMS = (
    "Stabilization, S₁, is how many times faster species 1 grows when rare than it would if the "
    "species were alike. Equivalence, E₁, is λ₁/λ₂. Species 1 can invade if E₁ × S₁ is above 1."
)


def _phase_plane(scenario: Scenario, run: Runner) -> View:
    cloud = (
        run(model.quasi_stationary, scenario) if "distribution" in scenario["overlays"] else None
    )
    return figures.draw_phase_plane(*_STANDARD.portraits(scenario, run), cloud)


def _frequency(scenario: Scenario, run: Runner) -> View:
    curves, terms = run(model.growth_curves, scenario), run(model.strengths, scenario)
    return figures.draw_growth(scenario, curves, terms, pinned(model.growth_curves, scenario, run))


def _persistence(scenario: Scenario, run: Runner) -> View:
    check = run(model.simulation, scenario) if "simulation" in scenario["overlays"] else None
    return figures.draw_times(
        scenario, run(model.persistence, scenario), check, pinned(model.persistence, scenario, run)
    )


PANELS = (
    _STANDARD.verdict(
        "persistence",
        "stabilization",
        draw=lambda s, run: words.draw_verdict(
            s, model.verdict.judge(s, run), run(model.strengths, s)
        ),
        analyses=(model.persistence,),
    ),
    _STANDARD.phase_plane(
        "Each point is a community. The arrows and curves show the model without chance: "
        "on a species' nullcline its count holds steady, and where the two cross, both "
        "do.",
        "With chance, the counts wander. The purple cloud shows where pairs that have "
        "lasted a long time are found: the quasi-stationary distribution. The more of it "
        "lies next to an axis, the sooner a species is lost.",
        draw=_phase_plane,
        downloads=("quasi-stationary",),
        aside=(switches(_OVERLAYS, ("distribution",)),),
        overlays={"distribution": ()},
    ),
    Panel(
        id="frequency",
        help=(
            "Each line is one species' growth rate against its own share of the community. "
            "Above 0 it increases. It crosses 0 at its equilibrium frequency.",
            "The steeper the line, the stronger the stabilization, and the harder that species "
            "bounces back from a bad year. ν is below 0 when the rarer species is the steeper.",
            "At each frequency, the other species is taken to be at its own steady count.",
        ),
        downloads=("frequency", "stabilization"),
        zoom=zoom("frequency"),
        draw=_frequency,
        reads=(*RATES, "pin", *zoom_names("frequency")),
    ),
    line_panel(
        model.trajectories,
        figures.draw_runs,
        "trajectories",
        "Individuals come in whole numbers. Each year's count is drawn from a Poisson "
        "distribution whose mean is what the equations predict.",
        "One run is bold and two more are faint. A cross marks the year in which a count "
        "reaches 0, from which there is no way back. “Draw again” takes new runs.",
        aside=(button("Draw again", "reseed"),),
    ),
    Panel(
        id="persistence",
        help=(
            "Imagine many pairs, all from the same start. Green is the share that still holds "
            "both species; the other colours show who went first.",
            "By the median time, half have lost a species. The mean is longer, because a few "
            "pairs last very long.",
            "As S₁ rises from 1, the time first dips: a species that is hardly stabilized "
            "can drift to safe numbers by luck. Past about 2, it grows steadily.",
            "The curve is calculated from the chance of every pair of counts, so it has no "
            "sampling error. To check it, tick “Simulated runs” under Options.",
        ),
        downloads=("persistence", "simulation"),
        zoom=zoom("persistence"),
        aside=(switches(_OVERLAYS, ("simulation",)),),
        draw=_persistence,
        analyses=(model.persistence,),
        overlays={"simulation": ()},
        reads=("pin", *zoom_names("persistence")),
    ),
    map_panel(
        model.persistence_map,
        MAP_GRID,
        figures.draw_time_map,
        "Each cell is a different pair of species. The darker it is, the longer they last "
        "together. The colours are on a logarithmic scale.",
        "Along the usual S₁ axis only α₁₂ changes. Species 1 then gets commoner, until "
        "species 2 is the rare one, so the time rises and falls again. For the paper's "
        "experiment, set that axis to “Stabilization at fixed rarity”.",
        _TERMS,
    ),
    _STANDARD.regions(
        "Without chance, the species coexist for ever in the strong colours, which give "
        "species 1's share. Compare this with the map of coexistence time: near the "
        "border, “for ever” is only a few years.",
        _TERMS,
    ),
    _STANDARD.equations(
        words.draw_equations,
        "N is a species' count this year, and N′ is its count next year. The paper "
        "writes r for our λ.",
        _TERMS,
    ),
    _STANDARD.equilibria(),
    Panel(
        id="paper-distributions",
        help=(
            "The paper ran thousands of pairs with one rare species. Each curve is the "
            "spread of their median coexistence times at one level of stabilization.",
            "On the left, the levels are those of the rare species' S; on the right, of the "
            "common one's. Only the left curves move apart.",
        ),
        downloads=("experiment",),
        draw=lambda s, run: paper_panels.draw_distributions(run(model.experiment, s)),
        analyses=(model.experiment,),
    ),
    Panel(
        id="paper-table",
        help=(
            "Two regressions over the paper's grid: whether a pair coexists without chance, "
            "and how long it lasts with it. A negative slope for ν means that it helps if "
            "the rarer species is the more stabilized.",
            *DIFFERENCES.values(),
        ),
        downloads=("experiment",),
        plot=False,
        draw=lambda s, run: paper_panels.draw_table(run(model.experiment, s)),
        analyses=(model.experiment,),
    ),
)

PAGE = Page(
    model.MODEL,
    MAIN,
    MORE,
    PANELS,
    introduction.QUESTION,
    introduction.mechanism,
    introduction.TOUR,
)
