"""How a panel declares what it depends on and how it is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from coexist_core import Scenario
from coexist_core.analysis import Analysis, R
from coexist_core.exhibits import Runner
from coexist_core.grids import Grid
from coexist_core.links import Snapshot
from coexist_core.maps import ExtinctionMap
from coexist_core.model import Model
from coexist_server.engine import fingerprint
from coexist_server.limits import TooMuchWorkError
from layouts import maps
from layouts.cards import Card
from layouts.outcome_maps import draw_extinction
from layouts.view import Marker, View


def pin_of(scenario: Scenario) -> Snapshot:
    field = scenario.schema.field("pin")
    assert isinstance(field, Snapshot)
    return field


def pinned(analysis: Analysis[R], scenario: Scenario, run: Runner) -> R | None:
    """The result for the pinned parameters, if there are any."""
    kept = pin_of(scenario).restore(scenario)
    return None if kept is None else run(analysis, kept)


def or_reason(analysis: Analysis[R], scenario: Scenario, run: Runner) -> R | str:
    """For a panel that has something to show even if this analysis is too much work."""
    try:
        return run(analysis, scenario)
    except TooMuchWorkError as refusal:
        return str(refusal)


@dataclass(frozen=True, kw_only=True)
class Panel:
    id: str
    draw: Callable[[Scenario, Runner], View]
    analyses: Sequence[Analysis[Any]] = ()
    overlays: dict[str, Sequence[Analysis[Any]]] | None = None
    """The overlays that it shows, each with the analyses that it then needs as well."""
    reads: Sequence[str] = ()
    """What the drawing reads besides the analyses' inputs."""
    marker: Callable[[Scenario], Marker] | None = None
    quick: bool = False
    """Whether a draft takes so little time that it can come with every move of a slider."""

    def key(self, scenario: Scenario) -> str:
        """Changes whenever the picture would, so the browser redraws nothing else."""
        on = {
            name: needs
            for name, needs in (self.overlays or {}).items()
            if name in scenario["overlays"]
        }
        analyses = [*self.analyses, *(analysis for needs in on.values() for analysis in needs)]
        inputs = [analysis.inputs(scenario) for analysis in analyses]
        return fingerprint(self.id, inputs, list(on), [scenario[name] for name in self.reads])


def extinction_map_panel(
    analysis: Analysis[ExtinctionMap], grid: Grid, horizon: str, unit: str
) -> Panel:
    """`horizon` and `unit` are as for `draw_extinction`."""
    return Panel(
        id="extinction-map",
        draw=lambda s, run: draw_extinction(s, grid, run(analysis, s), horizon, unit),
        analyses=(analysis,),
        overlays={"blank": ()},
        reads=("map_species",),
        marker=lambda s: maps.marker(s, grid.x, grid.y),
    )


@dataclass(frozen=True)
class Page:
    model: Model
    layout: Callable[[], html.Div]
    cards: Callable[[], Sequence[Card]]
    panels: Sequence[Panel]

    def shown(self, scenario: Scenario) -> list[Panel]:
        projected = scenario["projector"]
        cards = scenario["panels"] if projected == "off" else (projected,)
        return [panel for panel in self.panels if panel.id in ("verdict", *cards)]
