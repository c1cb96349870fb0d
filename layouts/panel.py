"""How a model's page declares its panels: what each depends on, and how it is drawn."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from coexist_core import Scenario
from coexist_core.analyses.analysis import Analysis, R
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.model import Model
from coexist_core.schema.links import Snapshot
from layouts.frame.cards import Card
from layouts.frame.introduction import Stop, question_bar
from layouts.frame.page import Groups, model_page
from layouts.view import Marker, Markup, View


def pin_of(scenario: Scenario) -> Snapshot:
    field = scenario.schema.field("pin")
    assert isinstance(field, Snapshot)
    return field


def pinned(analysis: Analysis[R], scenario: Scenario, run: Runner) -> R | None:
    """The result for the pinned parameters, if there are any."""
    kept = pin_of(scenario).restore(scenario)
    return None if kept is None else run(analysis, kept)


@dataclass(frozen=True, kw_only=True)
class Panel(Card):
    """A card, and what fills it."""

    draw: Callable[[Scenario, Runner], View]
    analyses: Sequence[Analysis[Any]] = ()
    overlays: dict[str, Sequence[Analysis[Any]]] | None = None
    """The overlays that it shows, each with the analyses that it then needs as well."""
    reads: Sequence[str] = ()
    """What the drawing reads besides the analyses' inputs."""
    marker: Callable[[Scenario], Marker] | None = None

    def inputs(self, scenario: Scenario) -> tuple[Any, ...]:
        """Changes whenever the picture would, so the browser redraws nothing else."""
        on = {
            name: needs
            for name, needs in (self.overlays or {}).items()
            if name in scenario["overlays"]
        }
        analyses = [*self.analyses, *(analysis for needs in on.values() for analysis in needs)]
        inputs = [analysis.inputs(scenario) for analysis in analyses]
        return self.id, inputs, list(on), [scenario[name] for name in self.reads]


@dataclass(frozen=True)
class Page:
    model: Model
    main: Groups
    more: Groups
    """The controls that are folded away at first."""
    panels: Sequence[Panel]
    """The verdict, then the cards in their order on the page."""
    question: str
    """What the page is about, in one line."""
    mechanism: Callable[[Scenario], Markup | None]
    tour: Sequence[Stop]
    declared: Callable[[Scenario], Any] = lambda _: None
    """The controls that depend on the link, as assets/custom/ takes them."""

    def layout(self) -> Markup:
        verdict, *cards = self.panels
        return model_page(
            self.model, self.main, self.more, verdict, cards, question_bar(self.question, self.tour)
        )

    def shown(self, scenario: Scenario) -> list[Panel]:
        projected = scenario["projector"]
        cards = scenario["panels"] if projected == "off" else (projected,)
        return [panel for panel in self.panels if panel.id in ("verdict", *cards)]
