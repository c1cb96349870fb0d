"""What the browser is sent: the markup of a page, and the view that fills a panel."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Markup = str | list[Any]
"""Text, or [tag, attributes, *children]. The browser builds nodes from it, so text stays text."""

OUTCOME_NAMES = {
    "coexistence": "Coexistence",
    "contingent-coexistence": "Contingent coexistence",
    "contingent-exclusion": "Either may win",
    "species1-wins": "Species 1 wins",
    "species2-wins": "Species 2 wins",
    "neutral": "Neutral",
    "both-lost": "Both are lost",
    "unbounded": "Unbounded",
    "some-lost": "Some are lost",
    "undecided": "Undecided",
    "undefined": "The equations break down",
}


def el(tag: str, *children: Markup | None, **attributes: Any) -> Markup:
    """An element. `tag` may end in classes, as in "span.note"; _ in an attribute becomes -.

    A child or an attribute that is None is left out.
    """
    name, *classes = tag.split(".")
    named = {key.replace("_", "-"): value for key, value in attributes.items() if value is not None}
    if classes:
        named["class"] = " ".join(classes)
    return [name, named, *(child for child in children if child is not None)]


def words_of(markup: Markup) -> str:
    return markup if isinstance(markup, str) else "".join(map(words_of, markup[2:]))


def having(markup: Markup | None, test: Callable[[dict[str, object]], object]) -> list[Markup]:
    """The elements whose attributes pass the test."""
    if not isinstance(markup, list):
        return []
    inside = [found for child in markup[2:] for found in having(child, test)]
    return [markup, *inside] if test(markup[1]) else inside


def strong(text: str) -> Markup:
    return el("strong", text)


def remark(*children: Markup) -> Markup:
    """A part of a verdict that a lesson leaves out: it would spoil a step, or come too early."""
    return el("span.remark", *children)


def badge(outcome: str, name: str = "") -> Markup:
    return el("span.badge", name or OUTCOME_NAMES[outcome], data_outcome=outcome)


@dataclass
class View:
    figure: dict[str, Any] | None = None
    """A Plotly figure as plain dicts, since `go.Figure` takes longer than the science."""
    body: Markup | None = None
    legend: Markup | None = None
    note: str = ""
    """One line under the plot: whether it is exact or simulated, and how sure it is."""
    hint: str = ""
    """What a click does. It follows the note, where the plot is live."""
    explains: bool = False
    """Whether the terms in its note link to their meanings."""
    description: str = ""
    """The plot in words, for a screen reader."""
    message: str = ""
    """Why there is no picture."""
    hold: dict[str, float] = field(default_factory=dict)
    """The settings that keep the axes still while a slider is dragged."""
    click: list[dict[str, Any]] | None = None
    """The parameters that a click sets from its x and, if there are two, its y."""
    targets: list[dict[str, Any]] | None = None
    """Or the places that can be clicked, each with the values that it sets."""
    stop: dict[str, int] | None = None
    """While it is still filling in: the edit that would make what is done so far the whole."""

    def for_browser(self, progress: float = 1) -> dict[str, Any]:
        """`progress` is the share of the work behind it that has been done."""
        return {"progress": progress, **vars(self)}


@dataclass
class Marker:
    """Where the sliders are on a plot. The browser moves it without drawing the plot again."""

    names: list[str]
    """The parameters along the axes."""
    x: float | None
    y: float | None = None
    line: bool = False
    caveat: str = ""
    """Why the plot at this place is not quite the present scenario."""
