"""What a page says of itself to a newcomer: its question, and a tour of the live model."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from layouts.frame.controls import button
from layouts.view import Markup, el


@dataclass(frozen=True)
class Stop:
    """One stop of a tour, which starts from the page's defaults. assets/frame/tour.js plays it."""

    text: str
    at: str
    """The panel to point at, or "mechanism"."""
    moves: Mapping[str, float] = field(default_factory=dict)
    """Where sliders go. They stay there for the later stops."""
    claim: str = ""
    """What the text relies on, as a lesson's check would say it. A test holds it to that."""


def question_bar(question: str, tour: Sequence[Stop]) -> Markup:
    stops = [{"text": stop.text, "at": stop.at, "moves": stop.moves} for stop in tour]
    return el(
        "div.question",
        el("h2", question),
        el("p.caption", role="status"),
        button("Next", "tour-next", hidden=True),
        button("Show me", "tour", title="A tour of half a minute"),
        data_tour=json.dumps(stops),
    )
