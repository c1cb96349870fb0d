"""A control for each kind of field. assets/controls/ gives them their values and life."""

import math
from collections.abc import Iterable
from typing import Any

from coexist_core.schema.fields import Choice, Field, Parameter, Switches, Text, Toggle
from coexist_core.schema.sharing import LONGEST_NAME, Name
from layouts.view import Markup, el


def button(
    label: str, action: str, *, icon: str = "", title: str = "", primary: bool = False, **data: Any
) -> Markup:
    """With an icon, the label is for screen readers and the tooltip."""
    classes = "button.primary" if primary else "button"
    return el(
        f"button.icon.icon-{icon}" if icon else f"button.{classes}",
        None if icon else label,
        type="button",
        title=title or (label if icon else None),
        data_action=action,
        aria_label=label if icon else None,
        **data,
    )


def _slider(parameter: Parameter) -> Markup | None:
    slider = parameter.slider
    if slider is None:
        return None
    low, high = (math.log10(end) if slider.log else end for end in (slider.low, slider.high))
    return el(
        "input",
        type="range",
        role="slider",
        min=low,
        max=high,
        step=slider.step,
        aria_label=parameter.title,
        data_log="" if slider.log else None,
        data_limits=f"{parameter.low} {parameter.high}",
        # Real values of such a parameter may be far below its slider's first step.
        data_any_size="" if parameter.high >= 1000 and not parameter.whole else None,
    )


def _number(parameter: Parameter, unset: str, key: str) -> list[Markup | None]:
    box = el(
        "input",
        type="text",
        id=f"box-{key}",
        # A phone's decimal keypad has no minus.
        inputMode="decimal" if parameter.low >= 0 else "text",
        autoComplete="off",
        spellCheck="false",
        placeholder=unset,
        aria_describedby=f"problem-{key}",
    )
    symbol = el("span.symbol", parameter.symbol) if parameter.symbol else None
    label = el(
        "label",
        symbol,
        el("span", parameter.label),
        title=parameter.meaning,
        **{"for": f"box-{key}"},
    )
    stretched = el("span.stretched") if parameter.slider else None
    return [label, box, _slider(parameter), stretched]


def _choice(choice: Choice, groups: dict[str, Iterable[str]] | None) -> Markup:
    def options(names: Iterable[str]) -> list[Markup]:
        return [el("option", choice.options[name], value=name) for name in names]

    children = (
        [el("optgroup", *options(names), label=label) for label, names in groups.items()]
        if groups
        else options(choice.options)
    )
    return el("label", el("span", choice.label), el("select", *children), title=choice.meaning)


def _editor(field: Text, key: str) -> Markup:
    """assets/custom/ brings it to life, and adds the sliders that the text declares."""
    box = el(
        "textarea",
        aria_label=field.label,
        aria_describedby=f"problem-{key}",
        autoCapitalize="off",
        autoCorrect="off",
        spellCheck="false",
    )
    typing = el(
        "div.control.text-box",
        el("div.typing", el("div.behind-text", aria_hidden="true"), box),
        el("p.problem", id=f"problem-{key}", role="alert"),
        el("div.readings"),
        data_param=field.name,
    )
    pairs = field.examples.items()
    examples = el(
        "dl", *(part for text, note in pairs for part in (el("dt", text), el("dd", note)))
    )
    hints = el("details.hints", el("summary", "How to write them"), examples)
    understood = el("div.understood", role="group", aria_label="As understood", tabIndex=0)
    return el("div.typed", el("div.editor", typing, hints, understood, el("div.declared")))


def _species_of(name: str) -> int | None:
    """The species that a parameter acts on: the first digit in its name."""
    return next((int(letter) for letter in name if letter in "12"), None)


def control(
    field: Field, *, groups: dict[str, Iterable[str]] | None = None, scope: str = ""
) -> Markup:
    """A number box with its slider, a switch, a text box or a drop-down list.

    `scope` keeps the ids apart on a page that has the same control more than once.
    """
    key = scope + field.name
    if isinstance(field, Text):
        return _editor(field, key)
    if isinstance(field, Parameter):
        kind, parts = "number", _number(field, "unset" if field.slider else "auto", key)
    elif isinstance(field, Toggle):
        box = el(
            "label", el("input", type="checkbox", role="switch"), field.label, title=field.meaning
        )
        kind, parts = "toggle.switches", [box]
    elif isinstance(field, Name):
        text = el("input", type="text", maxLength=LONGEST_NAME, autoComplete="off")
        kind, parts = "name", [el("label", el("span", field.label), text)]
    else:
        assert isinstance(field, Choice)
        kind, parts = "choice", [_choice(field, groups)]
    problem = el("p.problem", id=f"problem-{key}", role="alert")
    return el(
        f"div.control.{kind}",
        *parts,
        problem,
        data_param=field.name,
        data_species=_species_of(field.name),
    )


def switches(field: Field, options: Iterable[str] | None = None) -> Markup:
    """Tick boxes for some or all of a field's options."""
    assert isinstance(field, Switches)
    boxes = [
        el("label", el("input", type="checkbox", value=name), el("span", field.options[name]))
        for name in options or field.options
    ]
    return el(
        "div.switches", *boxes, role="group", data_switches=field.name, aria_label=field.label
    )


def menu(label: str, children: Iterable[Markup | None], *, icon: str = "") -> Markup:
    """A button that opens a small sheet."""
    summary = el(
        f"summary.icon.icon-{icon}" if icon else "summary.button",
        None if icon else label,
        title=label if icon else None,
        aria_label=label if icon else None,
    )
    return el("details.menu", summary, el("div.sheet", *children))


def player(step: Parameter, until: str, **data: Any) -> Markup:
    """Buttons that take a whole-number setting from 0 up to the value of `until`."""
    return el(
        "div.player",
        button("Back one year", "step", icon="back", data_by=-1),
        button("Play", "play", icon="play"),
        button("Forward one year", "step", icon="forward", data_by=1),
        el("output"),
        data_player=step.name,
        data_until=until,
        **data,
    )
