"""The parts of /data that only some studies have. assets/data/parts.js fills their frames."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from layouts.data.account import select
from layouts.data.cards import plot_card, section
from layouts.frame.cards import Card, help_menu
from layouts.frame.controls import button, menu
from layouts.view import Markup, View, el


class Plotted(NamedTuple):
    card: Card
    title: str
    view: View

    def for_browser(self) -> dict[str, Any]:
        return {
            "card": plot_card(self.card, self.title, still=True),
            "view": self.view.for_browser(),
        }


class Drawn(NamedTuple):
    above: Markup
    plots: Sequence[Plotted]
    below: Markup | None = None

    def for_browser(self) -> dict[str, Any]:
        return {**self._asdict(), "plots": [each.for_browser() for each in self.plots]}


@dataclass(frozen=True)
class Part:
    id: str
    title: str
    help: Sequence[str]
    files: Sequence[str]

    @property
    def frame(self) -> Markup:
        files = [button(name, "part-file", data_name=name) for name in self.files]
        tools = [menu("Download the results", files), help_menu(self.help)]
        content = [el("div.above"), el("div.cards"), el("div.below")]
        return section(self.id, self.title, tools, content, "card.wordy.part.absent")


def chooser(
    label: str, name: str, titles: Sequence[str], options: Mapping[str, Any]
) -> tuple[int, Markup | None]:
    """The position of the title that `options` has under this name, and a list to choose from."""
    chosen = titles.index(options[name]) if options.get(name) in titles else 0
    menu_ = select({title: title for title in titles}, titles[chosen], data_option=name)
    return chosen, el("label", f"{label} ", menu_) if len(titles) > 1 else None


def table_of(title: str, headings: Sequence[str], rows: Iterable[Sequence[Markup]]) -> Markup:
    """The first cell of each row is its heading."""
    head = el("tr", *(el("th", heading, scope="col") for heading in headings))
    lines = (
        el("tr", el("th", first, scope="row"), *(el("td", cell) for cell in rest))
        for first, *rest in rows
    )
    table = el("table", el("thead", head), el("tbody", *lines))
    return el("div.text", table, tabindex=0, role="group", aria_label=title)
