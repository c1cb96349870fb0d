"""What a link holds for a class: the species' names, locked controls, and the way it is shown."""

import unicodedata
from dataclasses import dataclass
from typing import Any

from coexist_core.schema.fields import Choice, Field, Parameter, Switches, Toggle
from coexist_core.schema.scenario import Schema

LONGEST_NAME = 80


@dataclass(frozen=True, kw_only=True)
class Name(Field):
    """A user's own text, on one line."""

    @property
    def allowed(self) -> str:
        return f"text of up to {LONGEST_NAME} characters"

    def accept(self, value: Any) -> str | None:
        visible = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(value or ""))
        text = " ".join("".join(visible).split())
        if len(text) > LONGEST_NAME:
            raise self.refusal(value)
        return text or None

    def write(self, value: Any) -> str:
        return value or ""


NAMES = tuple(
    Name(
        name=f"name{i}",
        label=f"Name of the {which} species",
        meaning=f"What species {i} is called on the page and in downloads.",
    )
    for i, which in ((1, "first"), (2, "second"))
)


def settings(model: Schema, panels: Switches) -> list[Field]:
    """`model` holds the parameters alone."""
    sliders = {
        f.name: f.title for f in model.fields.values() if isinstance(f, Parameter) and f.slider
    }
    return [
        *(NAMES if "alpha12" in model.fields else ()),
        Switches(
            name="lock",
            label="Locked controls",
            meaning="The parameters that cannot be changed on the page.",
            default=(),
            options={n: f"{f.symbol} {f.label}".strip() for n, f in model.fields.items()},
        ),
        Toggle(name="embed", label="Embedded", meaning="Leaves out the links to other pages."),
        Choice(
            name="projector",
            label="Panel",
            meaning="The one panel that projector mode shows.",
            default="off",
            options={"off": "Off", **panels.options},
        ),
        Choice(
            name="play",
            label="Sweep",
            meaning="The parameter that projector mode shows and sweeps. By default, the first.",
            default="first",
            options={"first": "The first", **sliders},
        ),
    ]
