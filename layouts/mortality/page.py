"""The mortality page's controls, and how each panel is drawn and read."""

from coexist_core import Scenario
from coexist_core import mortality as model
from coexist_core.analyses.exhibits import Runner
from coexist_core.mortality.noisy import SIMULATOR
from coexist_core.mortality.parameters import SCHEMA
from coexist_core.schema.display import zoom, zoom_names
from layouts.frame.controls import button, switches
from layouts.frame.page import Groups
from layouts.mortality import figures, introduction, words
from layouts.panel import Page, Panel, pinned
from layouts.plots.mortality_mechanism import mechanism
from layouts.shared_panels import StandardPanels, line_panel
from layouts.view import View

MAIN: Groups = {
    "Mortality": ("s", "d", "delta"),
    "Competition and interference": ("alpha12", "alpha21", "b2"),
    "The mortality function": ("shape", "gamma"),
    "Noise (our extension)": ("sigma", "r"),
}
MORE: Groups = {
    "Both species": ("alpha", "b1", "b"),
    "The runs": ("sigma1", "sigma2", "time", "runs", "n1", "n2", "threshold", "step", "seed"),
}

_OVERLAYS = SCHEMA.field("overlays")
_STANDARD = StandardPanels(model.MODEL, words.TERMS)
_LOCAL = (
    "Coexistence is global if every start leads to it, and local if a species must first be common "
    "enough. Where it is local, at least one of the two cannot get in as a rare newcomer."
)


def _trajectories(scenario: Scenario, run: Runner) -> View:
    noisy = run(model.noisy_runs, scenario) if SIMULATOR.is_noisy(scenario) else None
    return figures.draw_series(
        scenario, run(model.time_series, scenario), noisy, pinned(model.time_series, scenario, run)
    )


PANELS = (
    _STANDARD.verdict("equilibria", "newcomers", "extinction"),
    _STANDARD.phase_plane(
        "Each point is a community, and the arrows show which way it moves. A density of "
        "1 is what a species would reach with no extra mortality.",
        "On a species' nullcline, or isocline, its density holds steady. Where the two "
        "cross there is an equilibrium: filled if stable, hollow if not. The shading "
        "shows who is left in the end.",
        "At large s the threshold lies very near 0. The log view, under Options, spreads "
        "it out, and "
        "draws a density of 0 on its edge.",
        aside=(switches(_OVERLAYS, ("log",)),),
    ),
    _STANDARD.regions(
        f"Each point is a different pair of species. {_LOCAL}",
        "The dashed line is the s at which coexistence is narrowest: above it, a larger s "
        "helps. Beyond the dotted line at s = 100, mortality is nearly gone at all "
        "densities.",
        draw=figures.draw_regions,
        aside=(switches(_OVERLAYS, ("density",)),),
        overlays={"density": ()},
    ),
    line_panel(
        model.mortality_curve,
        figures.draw_curve,
        "curve",
        "D is the share of its basal mortality that a species still suffers. It falls with "
        "density, as when a crowd swamps its predators: safety in numbers.",
        "The dashed curve is what doubling s would do. The bars show how much each species "
        "would gain. At small s the common one gains most; at large s it has little left "
        "to gain, and the rare one catches up.",
    ),
    Panel(
        id="trajectories",
        help=(
            "In the thick lines, both species start at the density that each would have alone, "
            "or where you last clicked in the phase portrait.",
            "On the right, species 2 arrives rare. If it dies out there but not from a "
            "common start, coexistence is only local.",
            "With σ above 0, the thin lines are noisy runs from stable coexistence.",
        ),
        downloads=("trajectories", "noisy-runs"),
        zoom=zoom("trajectories"),
        aside=(button("Draw new noise", "reseed"),),
        draw=_trajectories,
        analyses=(model.time_series, model.noisy_runs),
        reads=("pin", *zoom_names("trajectories")),
    ),
    _STANDARD.bifurcation(),
    _STANDARD.extinction_map(
        "The paper asks whether local coexistence survives a changing environment, and "
        "leaves it open. This map is our extension: random noise is added to each growth "
        "rate.",
        "The darker a cell, the more of its runs lose a species. Runs start at stable "
        "coexistence; hatched cells have none. All cells meet the same noise, so their "
        "errors lean the same way.",
    ),
    _STANDARD.equations(
        words.draw_equations,
        "Each species is born at a rate of 1, cut by interference. It loses out to "
        "crowding by its own kind and by the other, and to a mortality that falls with "
        "its density.",
        "The paper's Eq. 1 has only α₂₁. Its Eq. 2 has equal α and δ, and its Eq. 3 "
        "equal α and b₂.",
    ),
    _STANDARD.equilibria(),
)

PAGE = Page(model.MODEL, MAIN, MORE, PANELS, introduction.QUESTION, mechanism, introduction.TOUR)
