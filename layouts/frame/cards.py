"""The frame around a panel: its title, help, controls and downloads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from coexist_core.analyses.model import Model
from coexist_core.schema.axes import Span, Sweep
from coexist_core.schema.fields import Choice
from layouts.frame.controls import button, control, menu
from layouts.view import Markup, el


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
    """Other settings for its menu of options."""
    aside: Sequence[Markup] = ()
    """Its own controls. Buttons go in the header, links by the legend, the rest in that menu."""
    sliders: Sequence[str] = ()
    """Settings that stand beside the plot, since it is about them."""
    adds_point_to: str | None = None
    """The field to which a click adds its place."""


ZOOMING = "Drag a box to zoom in."
CLICK_A_MAP = (
    "The ring marks your sliders; click to move them. To change an axis, click its title. "
    f"{ZOOMING}"
)
CLICK_AN_ORBIT = f"An orbit is the path from one start. Click anywhere to add your own. {ZOOMING}"


def _axis_groups(model: Model, sweep: Sweep) -> dict[str, Iterable[str]]:
    choice = model.schema.field(sweep.name)
    assert isinstance(choice, Choice)
    compound = {parameter.name for parameter in model.schema.compounds}
    return {
        "Combined parameters": [name for name in choice.options if name in compound],
        "Single parameters": [name for name in choice.options if name not in compound],
    }


def _is_button(part: Markup) -> bool:
    return isinstance(part, list) and part[1].get("class") in ("button", "player")


def help_menu(paragraphs: Iterable[str]) -> Markup:
    return menu("How to read this", [el("p", text) for text in paragraphs], icon="help")


def options_menu(model: Model, card: Card) -> Markup | None:
    rows = [part for part in card.aside if not _is_button(part)]
    rows += [
        el(
            "fieldset",
            el("legend", sweep.label),
            *(control(model.schema.field(n)) for n in sweep.names[1:]),
        )
        for sweep in card.sweeps
    ]
    rows += [control(model.schema.field(name)) for name in card.options]
    return menu("Options", rows, icon="ranges") if rows else None


def picture_buttons() -> Markup:
    buttons = (
        button(f"Picture ({kind.upper()})", "picture", data_format=kind) for kind in ("png", "svg")
    )
    return el("div.starts", *buttons)


def downloads_menu(card: Card) -> Markup:
    """The browser fills in each link's address, since that depends on the sliders."""
    kinds = {"CSV": ".csv", "JSON": "", "Python": ".py", "R": ".R"}
    rows: list[Markup] = []
    for name in card.downloads:
        rows.append(el("span", name))
        rows += [
            el(
                "a",
                label,
                download="",
                href="#",
                data_download=name + ending,
                aria_label=f"{name} as {label}",
            )
            for label, ending in kinds.items()
        ]
    pictures = picture_buttons() if card.plot else None
    return menu("Download", [el("div.downloads", *rows), pictures], icon="download")


def card_header(title: str, tools: Iterable[Markup | None]) -> Markup:
    return el("header", el("h2", title), el("div.tools", *tools))


def card_body(
    card: Card,
    title: str,
    below: Sequence[Markup] = (),
    over: Markup | None = None,
    beside: Markup | None = None,
) -> list[Markup]:
    """The parts that the browser fills with a view, and any controls around its plot."""
    if card.plot:
        plot = el("div.plot", role="img", aria_label=f"{title}: not drawn yet")
        picture = el("div.stage", plot, el("p.message"), over)
        aside = el("div.aside", el("div.legend"), *below)
        content = el("div.content", picture, aside)
        content = el("div.content.with-sliders", content, beside) if beside else content
    else:
        content = el("div.text", el("div.body"), el("p.message"), tabIndex=0)
    footer = el("footer", el("span.caveat"), el("span.note"))
    return [content, footer, el("progress", max=1, hidden=True, aria_label=f"{title}: progress")]


def table_button(card: Card) -> Markup | None:
    """Opens the plot's description, and the rows of its downloads."""
    return button("Description and data table", "table", icon="table") if card.plot else None


def card_layout(model: Model, card: Card, *, plain: bool = False, veil: str = "") -> Markup:
    """A `plain` card has no controls for what it shows, and waits to be started.

    `veil` is what it says in place of its contents, until its lesson uncovers them.
    """
    title = model.panel_title(card.id)
    zoom = [
        name for span in card.zoom or [sweep.span for sweep in card.sweeps] for name in span.names
    ]
    if plain:
        buttons = list(filter(_is_button, card.aside))
        card = replace(card, sweeps=(), options=(), sliders=(), aside=buttons)
    links = [part for part in card.aside if part[0] == "a"]
    tools = [
        *(part for part in card.aside if _is_button(part) and part not in links),
        None if plain else button("Stop", "stop", title="Keep what is done so far", hidden=True),
        button("Reset zoom", "unset", data_names=" ".join(zoom)) if zoom else None,
        help_menu(card.help),
        options_menu(model, card),
        table_button(card),
        downloads_menu(card) if card.downloads else None,
        None if plain else button("Full screen", "expand", icon="expand", aria_pressed="false"),
    ]
    axes = [control(model.schema.field(s.name), groups=_axis_groups(model, s)) for s in card.sweeps]
    sliders = [control(model.schema.field(name)) for name in card.sliders]
    classes = ["card"] if card.plot else ["card", "wordy"]
    if veil:
        classes.append("veiled")
    return el(
        f"section.{'.'.join(classes)}",
        card_header(title, tools),
        *card_body(
            card,
            title,
            links,
            el("div.axes", *axes) if axes else None,
            el("div.own-sliders", *sliders) if sliders else None,
        ),
        el("p.veil", veil) if veil else None,
        hidden=True,
        data_panel=card.id,
        data_zoom=" ".join(zoom) or None,
        data_adds_point_to=card.adds_point_to,
        aria_busy="false" if plain else "true",
        aria_label=title,
    )
