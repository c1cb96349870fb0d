"""The slots that a link's names for the species go in.

The server draws for no names, so that one result serves everyone. A slot is the text that shows
until a name takes its place. assets/drawing/look.js fills a page's slots, and `named` all others.
"""

import re
from collections.abc import Callable
from typing import Any

from coexist_core import Scenario


def species(number: int, *, tight: bool = False) -> str:
    """The slot for a species' name. It may be capitalised."""
    return f"sp. {number}" if tight else f"species {number}"


SLOTS = {
    slot: {"species": number, "room": room}
    for number in (1, 2)
    for text, room in ((species(number), 24), (species(number, tight=True), 13))
    for slot in (text, text.capitalize())
}
"""`room` is how many letters of a name a plot shows there."""
SLOT_PATTERN = rf"\b(?:{'|'.join(map(re.escape, SLOTS))})\b"


def named(value: Any, scenario: Scenario, write: Callable[[str], str] = str) -> Any:
    """Text, markup or a figure with the scenario's names in it, each passed through `write`."""

    def fill(slot: re.Match[str]) -> str:
        name = scenario.get(f"name{SLOTS[slot[0]]['species']}")
        return write(name) if name else slot[0]

    if isinstance(value, dict):
        return {key: named(item, scenario, write) for key, item in value.items()}
    if isinstance(value, list):
        return [named(item, scenario, write) for item in value]
    return re.sub(SLOT_PATTERN, fill, value) if isinstance(value, str) else value
