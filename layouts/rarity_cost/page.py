"""The main page's controls, and how each panel is drawn and read."""

import dataclasses

from coexist_core import Scenario
from coexist_core import rarity_cost as model
from coexist_core.analyses.exhibits import Runner
from coexist_core.rarity_cost.settings import (
    MAP_GRID,
    SCHEMA,
    STRIPS,
)
from coexist_core.schema.display import zoom, zoom_names
from coexist_core.schema.numerals import brief
from layouts.frame.cards import (
    ZOOMING,
)
from layouts.frame.controls import button, player, switches
from layouts.frame.page import Groups
from layouts.names import species
from layouts.panel import Page, Panel, pinned
from layouts.plots import mechanisms, theme
from layouts.plots.outcome_maps import draw_extinction
from layouts.rarity_cost import (
    introduction,
    line_plots,
    overlays,
    planning,
    text_panels,
    time_plots,
    verdict,
)
from layouts.shared_panels import StandardPanels, line_panel
from layouts.view import View

MAIN: Groups = {
    "The cost of being rare": ("b1", "b2"),
    "Competition and fecundity": ("rho", "lambda1", "lambda2"),
    "Good and bad years": ("sigma", "r", "tau", "poisson"),
}
MORE: Groups = {
    "Both species at once": ("b", "lambda", "survival", "b_ratio", "lambda_ratio"),
    "Competition in detail": ("alpha11", "alpha22", "alpha12", "alpha21"),
    "Survival and noise in detail": ("survival1", "survival2", "sigma1", "sigma2"),
    "The noisy runs": ("years", "runs", "n1", "n2", "threshold", "seed"),
}

_OVERLAYS = SCHEMA.field("overlays")
_STANDARD = StandardPanels(model.MODEL)


def _phase_plane(scenario: Scenario, run: Runner) -> View:
    shown = scenario["overlays"]
    return overlays.draw_phase_plane(
        *_STANDARD.portraits(scenario, run),
        run(model.simplex, scenario) if "simplex" in shown else None,
        run(model.noisy_run, scenario) if "noisy-run" in shown else None,
    )


_RISK_MAP = _STANDARD.extinction_map(
    "Each cell is a different scenario, run many times. The darker it is, the more "
    "of its runs lose a species.",
    "Runs start at stable coexistence. Hatched cells have none, even without noise, "
    "so their runs start on the saddle. There each species is about as likely to go, "
    "and with no noise between them (σ = 0 or r = 1) a run can stay balanced.",
    "All cells meet the same random years. That makes the map smooth, but their errors "
    "lean the same way: “Draw again” shifts them together.",
    "A species that survives from year to year can be doomed long before it is lost. “Either, "
    "or doomed” also counts the runs that would go on to lose one if the noise stopped.",
)


def _risk_map(scenario: Scenario, run: Runner) -> View:
    if scenario["map_species"] != "outside":
        return _RISK_MAP.draw(scenario, run)
    risk = run(model.basin_exit_map, scenario)
    return draw_extinction(scenario, MAP_GRID, risk, "years", "years", risk.p_outside)


def _mechanisms(scenario: Scenario, run: Runner) -> View:
    result, has_interference = run(model.mechanisms, scenario), scenario["b1"] or scenario["b2"]
    method = "Environment: fecundity. Competition: 1 + αN."
    if has_interference:
        method = (
            f"That is at a share of {brief(100 * scenario['invader_share'])}%. With too few mates, "
            f"even a good year leaves nothing to store. {method}"
        )
    return mechanisms.draw_mechanisms(
        result,
        {f"N{i}": species(i) for i in (1, 2)},
        {f"N{i}": theme.SPECIES[i] for i in (1, 2)},
        method,
        result.without_interference if has_interference else None,
    )


PANELS = (
    _STANDARD.verdict(
        "extinction",
        "basin-exit",
        "tipping-point",
        draw=lambda s, run: verdict.draw(s, model.verdict.judge(s, run)),
        overlays={"invasibility": ()},
        aside=(switches(_OVERLAYS, ("invasibility",)),),
    ),
    _STANDARD.phase_plane(
        "Each point is a community: so many of species 1, so many of species 2. The arrows "
        "show which way it moves next year, without noise.",
        "On a species' nullcline its density holds steady. Where the two cross there is an "
        "equilibrium: filled if it is stable, hollow if the least nudge leads away.",
        "The shading shows who is left in the end, from each start. These areas are the "
        "basins of attraction. The carrying simplex is the curve that all orbits fall "
        "onto.",
        draw=_phase_plane,
        downloads=("simplex", "noisy-run"),
        aside=(
            switches(_OVERLAYS, ("simplex", "noisy-run")),
            player(SCHEMA.parameter("run_year"), "years", data_shown_with="overlays:noisy-run"),
        ),
        overlays={"simplex": (), "noisy-run": (model.noisy_run,)},
    ),
    _STANDARD.regions(
        "Each point is a different pair of species. In the strong colours they can coexist "
        "without noise, and the colour is species 1's share of the community.",
        "The additive bound is where coexistence would end if interference and niche "
        "overlap simply added up. It ends sooner, because each makes the other worse. "
        "The high-λ border is the paper's result for very high fecundity. Neither is drawn where "
        "a plant has fewer than 10 offspring in its life.",
        "Where either species may win, the threshold shading gives species 1's share at the "
        "saddle. That is what it needs at the saddle's total density; at other totals it can "
        "differ.",
        draw=overlays.draw_regions,
        aside=(switches(_OVERLAYS, ("additive-bound", "high-fecundity", "threshold")),),
        overlays={"additive-bound": (), "high-fecundity": (), "threshold": ()},
    ),
    line_panel(
        model.trajectories,
        time_plots.draw_trajectories,
        "trajectories",
        "The model is run many times, each with its own good and bad years. The thick "
        "lines are the medians. Half of the runs lie in the inner band, and 90% in the "
        "outer.",
        "The thin lines are single runs. When one species drops too low, it cannot find "
        "mates and crashes, and the other takes its place.",
        "A cross marks each year in which some run loses a species; larger crosses stand "
        f"for more runs. “Draw again” takes new random years. {ZOOMING}",
        aside=(button("Draw again", "reseed"),),
        reads=("runs", "name1", "name2", *(name for span in STRIPS for name in span.names)),
    ),
    dataclasses.replace(
        _RISK_MAP, draw=_risk_map, downloads=(*_RISK_MAP.downloads, "basin-exit-map")
    ),
    Panel(
        id="frequency",
        help=(
            "R₁ is how fast species 1 grows compared with species 2. Above 1, species 1 "
            "becomes more common; below 1, rarer.",
            "It is the fecundity ratio times two parts. Competition favours whichever "
            "species is rare (if ρ < 1). Interference favours whichever is common.",
            "Where R₁ falls through 1, the mixture is stable. Where it rises through 1, "
            "there is a critical frequency. The curve is the paper's, for high fecundity; "
            "the diamonds are the exact equilibria.",
        ),
        downloads=("frequency",),
        zoom=zoom("frequency"),
        draw=lambda s, run: line_plots.draw_frequency(
            s,
            run(model.frequency_dependence, s),
            run(model.equilibria, s),
            pinned(model.frequency_dependence, s, run),
        ),
        analyses=(model.frequency_dependence,),
        reads=("pin", "frequency_stretch", *zoom_names("frequency")),
    ),
    _STANDARD.bifurcation("bifurcation_stretch"),
    line_panel(
        model.risk,
        time_plots.draw_risk,
        "risk",
        "The green line is the share of noisy runs that still hold both species, with "
        "its 95% interval. The other two show who has been lost.",
        "With interference, and noise that the species do not share exactly, it falls to "
        "0 in the end. The median time is the year by which half of the runs have lost a "
        "species.",
    ),
    line_panel(
        model.rarer_density,
        time_plots.draw_rarer_density,
        "rarer",
        "Each line is one noisy run, and shows the density of whichever species is rarer.",
        "On this logarithmic axis an ordinary, exponential decline is a straight line. "
        "With interference the lines bend downward: the rarer a species gets, the faster "
        "it falls. Adults that survive put a limit on that speed.",
    ),
    Panel(
        id="storage",
        help=(
            "The storage effect lets a rare species bank its good years and sit out the bad "
            "ones. It needs survival above 0, so try the preset for Fig. 5A.",
            "On the left is how fast species 2 would grow when rare if there were no "
            "interference. The storage effect is what that gains as r falls and τ rises. On "
            "the right is the risk of a loss, with your interference.",
            "The conditions that make the storage effect strongest also make a loss likeliest.",
        ),
        downloads=("storage", "invasion"),
        draw=lambda s, run: line_plots.draw_storage(
            s, run(model.storage, s), pinned(model.storage, s, run)
        ),
        analyses=(model.storage,),
        reads=("pin", "r", "tau"),
    ),
    Panel(
        id="mechanisms",
        help=(
            *mechanisms.HELP,
            "It needs survival and τ above 0, as in the preset for Fig. 5A. Pale bars are without "
            "interference. With it, a very rare species finds almost no mates, so even its best "
            "years leave nothing to store. Part of the storage bar stays, since the common species "
            "still crowds itself, but the total sinks. The share is under Options.",
        ),
        downloads=("mechanisms",),
        options=("invader_share",),
        draw=_mechanisms,
        analyses=(model.mechanisms,),
    ),
    _STANDARD.equations(
        text_panels.draw_equations,
        "N is a species' density this year, and N′ is its density next year.",
        "Each individual could have λ offspring. That is cut once by the chance of mating "
        "with its own species, and once by competition. A share s of adults lives on.",
        "Noise multiplies λ each year, so the λ slider is the median year's fecundity.",
    ),
    _STANDARD.equilibria(),
    Panel(
        id="field-cases",
        help=(
            "Reproductive interference is any harm that one species does to another's breeding "
            "by trying to mate with it, or by leaving the wrong pollen.",
            "These studies measured its cost in different ways, and none of them estimated b.",
        ),
        downloads=("field-cases",),
        plot=False,
        draw=lambda _s, _run: text_panels.draw_field_cases(),
    ),
    planning.PANEL,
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
