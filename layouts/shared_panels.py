"""The panels that several models' pages have. A page adds its own help, overlays and drawing."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from coexist_core import Scenario
from coexist_core.analyses.analysis import Analysis, R
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.extinction import Simulator
from coexist_core.analyses.portraits import Portrait
from coexist_core.schema.display import PHASE_X, PHASE_Y, zoom, zoom_names
from coexist_core.schema.grids import Grid, fix_axes
from coexist_core.schema.links import query_of
from coexist_core.schema.scenario import Schema
from coexist_core.schema.sharing import NAMES
from coexist_core.two_species.standard import TwoSpeciesModel
from coexist_core.two_species.typed import as_typed
from coexist_core.two_species.verdicts import VerdictAnalysis
from layouts.frame.cards import CLICK_A_MAP, CLICK_AN_ORBIT, ZOOMING
from layouts.frame.controls import button, control, switches
from layouts.panel import Panel, pinned
from layouts.plots import maps, phase_portrait
from layouts.plots.bifurcation import draw_bifurcation
from layouts.plots.equilibria_table import draw_equilibria
from layouts.plots.outcome_maps import draw_extinction, draw_outcomes
from layouts.plots.verdicts import Terms, draw_verdict
from layouts.view import View, el

Draw = Callable[[Scenario, Runner], View]

CLEAR_ORBITS = button("Clear orbits", "unset", data_names="orbits")
_EQUILIBRIA_HELP = {
    True: (
        "At an equilibrium, neither density changes from one year to the next.",
        "Each year, a small nudge away from it is multiplied by the eigenvalues. If both are "
        "below 1 the nudge fades and the point is stable. A saddle has one above 1, and a source "
        "has two.",
    ),
    False: (
        "At an equilibrium, neither density changes.",
        "The eigenvalues are the rates at which a small nudge grows. If both are below 0 it fades, "
        "and the point is stable. A saddle has one above 0, and a source has two.",
    ),
}
"""For discrete time, and for continuous."""


def line_panel(
    analysis: Analysis[R],
    draw: Callable[[Scenario, R, R | None], View],
    zoom_prefix: str,
    *help: str,
    **own: Any,
) -> Panel:
    """A plot of one analysis, with the pinned scenario's result behind it."""
    usual = Panel(
        id=analysis.name,
        help=help,
        downloads=(analysis.name,),
        zoom=zoom(zoom_prefix),
        draw=lambda s, run: draw(s, run(analysis, s), pinned(analysis, s, run)),
        analyses=(analysis,),
        reads=("pin", *zoom_names(zoom_prefix), *own.pop("reads", ())),
    )
    return replace(usual, **own)


def map_panel(
    analysis: Analysis[R], grid: Grid, draw: Callable[[Scenario, R], View], *help: str, **own: Any
) -> Panel:
    usual = Panel(
        id=analysis.name,
        help=(*help, CLICK_A_MAP),
        downloads=(analysis.name,),
        sweeps=(grid.x, grid.y),
        options=(grid.size,),
        draw=lambda s, run: draw(s, run(analysis, s)),
        analyses=(analysis,),
        marker=lambda s: maps.marker(s, grid.x, grid.y),
    )
    return replace(usual, **own)


def extinction_map_panel(schema: Schema, simulator: Simulator, unit: str, *help: str) -> Panel:
    """`unit` is that of time."""
    return map_panel(
        simulator.extinction_map,
        simulator.grid,
        lambda s, risk: draw_extinction(s, simulator.grid, risk, simulator.horizon, unit),
        *help,
        aside=(
            switches(schema.field("overlays"), ("blank",)),
            control(schema.field("map_species")),
        ),
        overlays={"blank": ()},
        reads=("map_species",),
    )


def phase_plane_panel(analysis: Analysis[Any], draw: Draw, *help: str, **own: Any) -> Panel:
    return Panel(
        id="phase-plane",
        help=(*help, CLICK_AN_ORBIT),
        downloads=("equilibria", "phase-plane", *own.pop("downloads", ())),
        zoom=(PHASE_X, PHASE_Y),
        adds_point_to="orbits",
        aside=(*own.pop("aside", ()), CLEAR_ORBITS),
        draw=draw,
        analyses=(analysis,),
        reads=("pin", *own.pop("reads", ())),
        **own,
    )


@dataclass(frozen=True)
class StandardPanels:
    """Those of any two-species model."""

    model: TwoSpeciesModel
    terms: Terms = field(default_factory=Terms)

    def verdict(self, *downloads: str, **own: Any) -> Panel:
        analysis = self.model.analysis("verdict")
        solver, simulator = self.model.solver, self.model.simulator
        assert isinstance(analysis, VerdictAnalysis)

        def draw(scenario: Scenario, run: Runner) -> View:
            is_noisy = bool(simulator and simulator.is_noisy(scenario))
            claims = analysis.judge(scenario, run)
            return draw_verdict(scenario, claims, self.terms, is_noisy, solver.discrete)

        parts = [a for a in self.model.analyses if a.name in ("extinction", "tipping-point")]
        usual = Panel(id="verdict", help=(), plot=False, draw=draw, analyses=parts)
        return replace(usual, downloads=("verdict", *downloads), **own)

    def portraits(self, scenario: Scenario, run: Runner) -> tuple[Portrait, Portrait | None]:
        """The present one, and the pinned one in the same window."""
        analysis = self.model.analysis("phase-plane")
        return run(analysis, scenario), pinned(analysis, scenario.derived(analysis.prepare), run)

    def phase_plane(self, *help: str, draw: Draw | None = None, **own: Any) -> Panel:
        def plainly(scenario: Scenario, run: Runner) -> View:
            title = f"Density of species {{i}}, {self.terms.letter}{{index}}"
            yearly = self.model.solver.discrete
            return phase_portrait.draw(*self.portraits(scenario, run), title=title, yearly=yearly)

        return phase_plane_panel(self.model.analysis("phase-plane"), draw or plainly, *help, **own)

    def regions(
        self, *help: str, draw: Callable[[Scenario, Any], View] | None = None, **own: Any
    ) -> Panel:
        solver = self.model.solver
        draw = draw or (lambda scenario, regions: draw_outcomes(scenario, solver, regions))
        return map_panel(self.model.analysis("regions"), solver.regions_grid, draw, *help, **own)

    def extinction_map(self, *help: str) -> Panel:
        assert self.model.simulator
        unit = "years" if self.model.solver.discrete else "time units"
        return extinction_map_panel(self.model.schema, self.model.simulator, unit, *help)

    def bifurcation(self, *reads: str) -> Panel:
        analysis, solver = self.model.analysis("bifurcation"), self.model.solver
        sweep, measure = solver.bifurcation_axis, "n2" if self.terms.by_density else "frequency"

        def draw(scenario: Scenario, run: Runner) -> View:
            result, kept = run(analysis, scenario), pinned(analysis, fix_axes(scenario, sweep), run)
            return draw_bifurcation(scenario, sweep, solver.rates, result, kept, measure)

        return Panel(
            id="bifurcation",
            help=(
                "All the equilibria, as one parameter changes. Solid branches are stable; dashed "
                "ones are the thresholds between them.",
                "At a fold, a stable branch meets an unstable one and both vanish. That is a "
                "tipping point: one species is lost, and turning the parameter back does not "
                "restore it.",
                f"The vertical line marks your slider; click to move it. {ZOOMING}",
            ),
            downloads=("bifurcation", "tipping-point"),
            sweeps=(sweep,),
            draw=draw,
            analyses=(analysis,),
            reads=("pin", *reads),
            marker=lambda s: maps.marker(s, sweep),
        )

    def equilibria(self) -> Panel:
        analysis, discrete = self.model.analysis("equilibria"), self.model.solver.discrete
        return Panel(
            id="equilibria",
            help=_EQUILIBRIA_HELP[discrete],
            downloads=("equilibria",),
            plot=False,
            draw=lambda s, run: draw_equilibria(run(analysis, s), int(discrete), self.terms.letter),
            analyses=(analysis,),
        )

    def equations(self, typeset: Callable[[Scenario], View], *help: str) -> Panel:
        """With a link that opens them on /custom, at their present values."""

        def draw(scenario: Scenario, _: Runner) -> View:
            view, query = typeset(scenario), query_of(as_typed(self.model.solver, scenario))
            link = el(
                "a.button.edit-equations", "Edit these equations", data_from_home=f"custom?{query}"
            )
            return replace(view, body=el("div", view.body, link))

        reads = [each.name for each in (*self.model.schema.parameters, *NAMES)]
        return Panel(
            id="equations", help=help, downloads=("parameters",), plot=False, draw=draw, reads=reads
        )
