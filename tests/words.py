"""What a page says, as plain text."""

from coexist_core import from_link
from layouts.catalogue import PANELS


def text_of(markup):
    return markup if isinstance(markup, str) else "".join(map(text_of, markup[2:]))


def view_of(link, panel):
    scenario = from_link(link)
    return PANELS[scenario.schema.model, panel].draw(scenario, lambda analysis, s: analysis(s))


def verdict_of(link):
    return text_of(view_of(link, "verdict").body)
