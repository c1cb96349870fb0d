"""The panels that several models' pages have."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from coexist_core import Scenario
from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.branches import Bifurcation
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.maps import ExtinctionMap
from coexist_core.analyses.portraits import States
from coexist_core.custom.built_in import as_typed
from coexist_core.schema.axes import Sweep
from coexist_core.schema.grids import Grid, fix_axes
from coexist_core.schema.links import query_of
from coexist_core.schema.scenario import Schema
from coexist_core.schema.sharing import NAMES
from layouts.frame.cards import CLICK_A_MAP, ZOOMING
from layouts.frame.controls import control, switches
from layouts.panel import Page, Panel, pinned
from layouts.plots import maps
from layouts.plots.bifurcation import draw_bifurcation
from layouts.plots.equilibria_table import draw_equilibria
from layouts.plots.outcome_maps import draw_extinction
from layouts.view import View, el

S = TypeVar("S", bound=States)


def editable(page: Page) -> Page:
    """With a link under the equations that opens them on /custom, at their present values."""
    panel = next(panel for panel in page.panels if panel.id == "equations")

    def draw(scenario: Scenario, run: Runner) -> View:
        view, address = panel.draw(scenario, run), f"custom?{query_of(as_typed(scenario))}"
        link = el("a.button.edit-equations", "Edit these equations", href=address)
        return replace(view, body=el("div", view.body, link))

    names = (field.name for field in (*page.model.schema.parameters, *NAMES))
    linked = replace(panel, draw=draw, reads=(*panel.reads, *names))
    return replace(page, panels=[linked if each is panel else each for each in page.panels])


def equilibria_panel(analysis: Analysis[S], neutral: int = 1, letter: str = "N") -> Panel:
    """`neutral` and `letter` are as for `draw_equilibria`."""
    return Panel(
        id="equilibria",
        help=(
            "At an equilibrium, neither density changes from one year to the next.",
            "Each year, a small nudge away from it is multiplied by the eigenvalues. If both "
            "are below 1 the nudge fades and the point is stable. A saddle has one above 1, "
            "and a source has two.",
        ),
        downloads=("equilibria",),
        plot=False,
        draw=lambda s, run: draw_equilibria(run(analysis, s), neutral, letter),
        analyses=(analysis,),
    )


def bifurcation_panel(
    analysis: Analysis[Bifurcation],
    sweep: Sweep,
    rates: Sequence[str],
    measure: str,
    reads: Sequence[str],
) -> Panel:
    """`rates` and `measure` are as for `draw_bifurcation`."""

    def draw(scenario: Scenario, run: Runner) -> View:
        kept = pinned(analysis, fix_axes(scenario, sweep), run)
        return draw_bifurcation(scenario, sweep, rates, run(analysis, scenario), kept, measure)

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
        reads=reads,
        marker=lambda s: maps.marker(s, sweep),
    )


def extinction_map_panel(
    analysis: Analysis[ExtinctionMap],
    schema: Schema,
    grid: Grid,
    *how_to_read: str,
    horizon: str,
    unit: str,
) -> Panel:
    """`horizon` and `unit` are as for `draw_extinction`."""
    return Panel(
        id="extinction-map",
        help=(*how_to_read, CLICK_A_MAP),
        downloads=("extinction-map",),
        sweeps=(grid.x, grid.y),
        options=(grid.size,),
        aside=(
            switches(schema.field("overlays"), ("blank",)),
            control(schema.field("map_species")),
        ),
        draw=lambda s, run: draw_extinction(s, grid, run(analysis, s), horizon, unit),
        analyses=(analysis,),
        overlays={"blank": ()},
        reads=("map_species",),
        marker=lambda s: maps.marker(s, grid.x, grid.y),
    )
