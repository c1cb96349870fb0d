"""The frame of a model's page: sliders on the left, then the verdict and the panels."""

import json
from collections.abc import Sequence
from itertools import groupby

from coexist_core import Scenario
from coexist_core.analyses.model import Model
from coexist_core.schema.links import write_query
from coexist_core.schema.numerals import brief
from layouts.frame.cards import Card, card_layout, downloads_menu, options_menu
from layouts.frame.controls import button, control, menu, switches
from layouts.frame.sharing import link_options, projector_bar, share_button, share_dialog
from layouts.frame.site import how_to_cite, main, top_bar
from layouts.view import Markup, el

Groups = dict[str, Sequence[str]]
"""Parameter names under their headings."""


def _presets(model: Model) -> Markup:
    """A list cannot wrap a long name, so it lies unseen over one that can."""
    groups = [
        el(
            "optgroup",
            *(
                el(
                    "option",
                    preset.title,
                    value=preset.id,
                    data_link=write_query(model.preset(preset.id)),
                    data_notice=preset.notice,
                    data_focus=preset.focus,
                )
                for preset in presets
            ),
            label=group,
        )
        for group, presets in groupby(model.presets, key=lambda preset: preset.group)
    ]
    prompt = el("option", "Choose a preset…", value="")
    choice = el("select.presets", prompt, *groups, aria_label="Preset")
    return el("div.preset", el("span", aria_hidden="true"), choice)


def _groups(model: Model, groups: Groups) -> list[Markup]:
    return [
        el("fieldset", el("legend", heading), *(control(model.schema.field(n)) for n in names))
        for heading, names in groups.items()
    ]


def _top_bar(model: Model) -> Markup:
    pin = button(
        "Pin",
        "pin",
        title="Keep this scenario as a faint line, to compare with",
        aria_pressed="false",
    )
    tools = [
        pin,
        el("div.choose", menu("Panels", [switches(model.schema.field("panels"))])),
        share_button(),
        button("Projector mode", "projector", icon="projector", aria_pressed="false"),
    ]
    return top_bar(model.path, tools)


def banner(kind: str, role: str) -> Markup:
    dismiss = button("Dismiss", "dismiss", icon="close") if kind in ("ignored", "notice") else None
    return el(f"div.banner.{kind}", el("div", role=role), dismiss, hidden=True)


def verdict_layout(tools: Sequence[Markup | None] = (), *, busy: bool = True) -> Markup:
    return el(
        "section.verdict",
        el("div.body"),
        el("p.message"),
        el("div.tools", *tools) if tools else None,
        el("p.spoken", role="status", aria_live="polite"),
        data_panel="verdict",
        aria_busy=str(busy).lower(),
        aria_label="Verdict",
    )


def model_attributes(model: Model) -> dict[str, str]:
    """For the element that holds a live model."""
    writes = {compound.name: compound.writes for compound in model.schema.compounds}
    return {"data_model": model.id, "data_writes": json.dumps(writes)}


def pinned_text(scenario: Scenario, pinned: Scenario | None) -> str:
    """How the pinned scenario differs from the present one."""
    if pinned is None:
        return ""
    differences = [
        f"{field.symbol or field.label} = "
        f"{brief(kept, 4) if isinstance(kept, int | float) else kept or 'unset'}"
        for field in scenario.schema.parameters
        if (kept := pinned[field.name]) != scenario[field.name]
    ]
    if not differences:
        return "Pinned. Now move a slider or choose a preset: this scenario stays, in grey."
    return f"The grey lines are the pinned scenario, with {', '.join(differences)}."


def model_page(
    model: Model,
    main_groups: Groups,
    more: Groups,
    verdict: Card,
    cards: Sequence[Card],
    question: Markup,
) -> Markup:
    names = [name for group in (*main_groups.values(), *more.values()) for name in group]
    names = [name for name in names if model.schema.field(name) not in model.schema.settings]
    sidebar = el(
        "aside.sidebar",
        el("div.starts", _presets(model), button("Reset", "reset")),
        el("div.mechanism"),
        projector_bar(model, names),
        *_groups(model, main_groups),
        el("details.more", el("summary", "More parameters"), *_groups(model, more)),
        aria_label="Parameters",
    )
    sentence = verdict_layout([options_menu(model, verdict), downloads_menu(verdict)])
    panels = el("div.cards", *(card_layout(model, card) for card in cards))
    banners = [
        banner("offline", "alert"),
        banner("ignored", "alert"),
        banner("notice", "status"),
        banner("pinned", "note"),
    ]
    return el(
        "div.page",
        _top_bar(model),
        sidebar,
        main(
            el("div.headline", question, el("div.banners", *banners), sentence),
            panels,
            how_to_cite(model.citations),
        ),
        share_dialog(link_options(model, names)),
        **model_attributes(model),
    )
