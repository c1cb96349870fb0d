"""The frame of a model's page: sliders on the left, then the verdict and the panels."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from dash import html

from coexist_core import Scenario
from coexist_core.links import write_query
from coexist_core.model import Model
from coexist_core.numerals import brief
from layouts.cards import Card, card_layout, downloads_menu
from layouts.controls import attrs, button, control, menu, switches
from layouts.frame import how_to_cite, top_bar

Groups = dict[str, Sequence[str]]
"""Parameter names under their headings."""


def _presets(model: Model) -> html.Select:
    groups = [
        html.Optgroup(
            [
                html.Option(
                    preset.title,
                    value=preset.id,
                    **attrs(
                        data_link=write_query(model.preset(preset.id)),
                        data_notice=preset.notice,
                        data_focus=preset.focus,
                    ),
                )
                for preset in presets
            ],
            **attrs(label=group),
        )
        for group, presets in groupby(model.presets, key=lambda preset: preset.group)
    ]
    prompt = html.Option("Choose a preset…", value="")
    return html.Select([prompt, *groups], className="presets", **attrs(aria_label="Preset"))


def _species_of(name: str) -> int | None:
    """The species that a parameter acts on: the first digit in its name."""
    return next((int(letter) for letter in name if letter in "12"), None)


def _groups(model: Model, groups: Groups) -> list[html.Fieldset]:
    return [
        html.Fieldset(
            [
                html.Legend(heading),
                *(control(model.schema.field(n), species=_species_of(n)) for n in names),
            ]
        )
        for heading, names in groups.items()
    ]


def _top_bar(model: Model) -> html.Header:
    pin = button(
        "Pin",
        "pin",
        title="Keep this scenario as a faint line, to compare with",
        aria_pressed="false",
    )
    return top_bar(model.path, [pin, menu("Panels", [switches(model.schema.field("panels"))])])


def _banner(kind: str, role: str) -> html.Div:
    dismiss = button("Dismiss", "dismiss", icon="close") if kind in ("ignored", "notice") else None
    return html.Div([html.Div(role=role), dismiss], className=f"banner {kind}", hidden=True)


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
    main: Groups,
    more: Groups,
    cards: Sequence[Card],
    verdict_downloads: Sequence[str],
    verdict_tools: Sequence[Any] = (),
) -> html.Div:
    sidebar = html.Aside(
        [
            html.Div([_presets(model), button("Reset", "reset")], className="starts"),
            *_groups(model, main),
            html.Details(
                [html.Summary("More parameters"), *_groups(model, more)], className="more"
            ),
        ],
        className="sidebar",
        **attrs(aria_label="Parameters"),
    )
    verdict = html.Section(
        [
            html.Div(className="body"),
            html.P(className="message"),
            html.Div(
                [
                    *verdict_tools,
                    downloads_menu(
                        Card(id="verdict", help=(), downloads=verdict_downloads, plot=False)
                    ),
                ],
                className="tools",
            ),
        ],
        className="verdict",
        **attrs(data_panel="verdict", aria_busy="true", aria_live="polite", aria_label="Verdict"),
    )
    panels = html.Div([card_layout(model, card) for card in cards], className="cards")
    banners = [
        _banner("offline", "alert"),
        _banner("ignored", "alert"),
        _banner("notice", "status"),
        _banner("pinned", "note"),
    ]
    return html.Div(
        [
            _top_bar(model),
            sidebar,
            html.Main(
                [
                    html.Div(
                        [html.Div(banners, className="banners"), verdict], className="headline"
                    ),
                    panels,
                    how_to_cite(model.citations),
                ]
            ),
        ],
        className="page",
        **attrs(data_model=model.id),
    )
