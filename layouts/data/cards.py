"""The frames around the panels of the /data page."""

from collections.abc import Sequence

from layouts.frame.cards import Card, card_body, card_header, help_menu, picture_buttons
from layouts.frame.controls import button, menu
from layouts.view import Markup, el


def section(
    name: str,
    title: str,
    tools: Sequence[Markup | None],
    content: Sequence[Markup],
    classes: str = "card.wordy",
) -> Markup:
    return el(
        f"section.{classes}",
        card_header(title, tools),
        *content,
        data_panel=name,
        aria_busy="false",
        aria_label=title,
    )


def plot_card(card: Card, title: str, *first: Markup, still: bool = False) -> Markup:
    tools = [
        *first,
        None if still else button("Reset zoom", "unzoom", hidden=True),
        None if still else button("Data table", "to-table", icon="table"),
        help_menu(card.help),
        menu("Download", [picture_buttons()], icon="download"),
    ]
    return section(card.id, title, tools, card_body(card, title, card.aside), "card")
