"""The frame around a panel: its title, help, controls and downloads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dash import html

from coexist_core.analyses.model import Model
from coexist_core.schema.axes import Span, Sweep
from coexist_core.schema.fields import Choice
from layouts.frame.controls import attrs, button, control, menu


@dataclass(frozen=True, kw_only=True)
class Card:
    id: str
    help: Sequence[str]
    """How to read it, one paragraph an item."""
    downloads: Sequence[str] = ()
    """The analyses behind it."""
    plot: bool = True
    sweeps: Sequence[Sweep] = ()
    """The axes that the user chooses."""
    zoom: Sequence[Span] = ()
    """Where a zoom is kept, x first. By default, the sweeps' ranges."""
    options: Sequence[str] = ()
    """Other settings for the ranges sheet."""
    aside: Sequence[Any] = ()
    """Controls under the legend."""
    adds_point_to: str | None = None
    """The field to which a click adds its place."""


ZOOMING = "Drag a box to zoom in."
CLICK_A_MAP = f"The ring marks your sliders; click to move them. {ZOOMING}"
CLICK_AN_ORBIT = f"An orbit is the path from one start. Click anywhere to add your own. {ZOOMING}"


def _axis_groups(model: Model, sweep: Sweep) -> dict[str, Iterable[str]]:
    choice = model.schema.field(sweep.name)
    assert isinstance(choice, Choice)
    compound = {parameter.name for parameter in model.schema.compounds}
    return {
        "Combined parameters": [name for name in choice.options if name in compound],
        "Single parameters": [name for name in choice.options if name not in compound],
    }


def _ranges(model: Model, card: Card) -> html.Details:
    rows: list[Any] = [
        html.Fieldset(
            [html.Legend(sweep.label), *(control(model.schema.field(n)) for n in sweep.names[1:])]
        )
        for sweep in card.sweeps
    ]
    rows += [control(model.schema.field(name)) for name in card.options]
    return menu("Ranges and resolution", rows, icon="ranges")


def downloads_menu(card: Card) -> html.Details:
    """The browser fills in each link's address, since that depends on the sliders."""
    kinds = {"CSV": ".csv", "JSON": "", "Python": ".py", "R": ".R"}
    rows: list[Any] = []
    for name in card.downloads:
        rows.append(html.Span(name))
        rows += [
            html.A(
                label,
                download=f"{name}{ending or '.json'}",
                href="#",
                **attrs(data_download=name + ending, aria_label=f"{name} as {label}"),
            )
            for label, ending in kinds.items()
        ]
    pictures = [
        button(f"Picture ({kind.upper()})", "picture", data_format=kind) for kind in ("png", "svg")
    ]
    return menu(
        "Download",
        [
            html.Div(rows, className="downloads"),
            html.Div(pictures, className="starts") if card.plot else None,
        ],
        icon="download",
    )


def card_body(card: Card, title: str, *, controls: bool = True) -> list[Any]:
    """The parts that the browser fills with a view."""
    if card.plot:
        picture = html.Div(
            [html.Div(className="plot", role="img"), html.P(className="message")], className="stage"
        )
        aside = html.Div(
            [html.Div(className="legend"), *(card.aside if controls else ())], className="aside"
        )
        content = html.Div([picture, aside], className="content")
    else:
        content = html.Div(
            [html.Div(className="body"), html.P(className="message")], className="text", tabIndex=0
        )
    footer = html.Footer([html.Span(className="caveat"), html.Span(className="note")])
    return [
        content,
        footer,
        html.Progress(max=1, hidden=True, **attrs(aria_label=f"{title}: progress")),
    ]


def table_button(card: Card) -> html.Button | None:
    """Opens the plot's description, and the rows of its downloads."""
    return button("Description and data table", "table", icon="table") if card.plot else None


def card_layout(model: Model, card: Card, *, plain: bool = False, veil: str = "") -> html.Section:
    """A `plain` card has no controls for what it shows, and waits to be started.

    `veil` is what it says in place of its contents, until its lesson uncovers them.
    """
    title = model.panel_title(card.id)
    zoom = [
        name for span in card.zoom or [sweep.span for sweep in card.sweeps] for name in span.names
    ]
    if plain:
        buttons = [part for part in card.aside if part.className in ("button", "player")]
        card = replace(card, sweeps=(), aside=buttons)
    tools = [
        button("Stop", "stop", title="Keep what has been done so far", hidden=True),
        button("Reset zoom", "unset", data_names=" ".join(zoom)) if zoom else None,
        menu("How to read this", [html.P(text) for text in card.help], icon="help"),
        _ranges(model, card) if card.sweeps else None,
        table_button(card),
        downloads_menu(card) if card.downloads else None,
        None if plain else button("Full screen", "expand", icon="expand", aria_pressed="false"),
    ]
    axes = [control(model.schema.field(s.name), groups=_axis_groups(model, s)) for s in card.sweeps]
    return html.Section(
        [
            html.Header([html.H2(title), html.Div(tools, className="tools")]),
            html.Div(axes, className="axes") if axes else None,
            *card_body(card, title),
            html.P(veil, className="veil") if veil else None,
        ],
        className="card" if card.plot else "card wordy",
        hidden=True,
        **attrs(
            data_panel=card.id,
            data_zoom=" ".join(zoom) or None,
            data_adds_point_to=card.adds_point_to,
            aria_busy="false" if plain else "true",
            aria_label=title,
        ),
    )
