"""The card with a row for each pair, which assets/data/data-table.js fills."""

from dataclasses import replace

from coexist_core.field_data.judging.stress import CONDITIONS, UNCERTAIN
from coexist_core.rarity_cost import MODEL
from coexist_core.schema.fields import Slider
from layouts.data.cards import section
from layouts.frame.cards import help_menu
from layouts.frame.controls import button, control
from layouts.view import Markup, el

_HELP = (
    "Each outcome rests on your estimates alone. Click a pair to open it in the model.",
    "Seed counts measure competition, but not whether one species spoils the other's pollination "
    "or mating. That is interference, b, and it hurts a species most when it is rare.",
    "Largest b is how far b could rise, equally for both, before they could no longer coexist.",
    "The what-if adds interference and noise of your choosing. Its risk is the share of noisy runs "
    "that lose a species, or end where they are doomed to. Past the largest b that is all of them, "
    "though a seed bank can put the loss off for long. Click a risk to open those runs.",
    "Without draws, standard errors or intervals, your estimates are taken as exact, and a pair "
    "near a border may be on its other side.",
)
_COLUMNS = (
    ("pair", "Pair (species 1 × species 2)", ""),
    ("group", "Treatment", ""),
    ("outcome", "Outcome", ""),
    ("chance", "Chance of coexistence", "number"),
    ("rho", "Niche overlap, ρ", "number"),
    ("ratio", "Fitness, 2 over 1", "number"),
    ("largest", "Largest b", "number"),
    ("risk", "What-if risk", "number"),
    ("note", "Note", ""),
)
# Real pairs bear anything from 0.0001 to 0.2, which a linear slider would squeeze into one end.
_SLIDERS = (
    replace(MODEL.schema.parameter("b"), slider=Slider(1e-4, 1, 0.05, log=True)),
    *map(MODEL.schema.parameter, ("sigma", "r", "years")),
)


def _what_if() -> Markup:
    defaults = " ".join(f"{slider.name}:{CONDITIONS[slider.name]}" for slider in _SLIDERS)
    return el(
        "details.what-if",
        el("summary", "What if there were interference, or good and bad years?"),
        el("p.advice", "These values are yours to try. They are not from your files."),
        el("div.conditions", *map(control, _SLIDERS), data_defaults=defaults),
        el(
            "div.switches.by-chance",
            el("label", el("input", type="checkbox", name=UNCERTAIN.name), UNCERTAIN.label),
        ),
        el("p.what-if-summary"),
    )


def pair_table() -> Markup:
    headings = [
        el(
            f"th.{kind}.by-{name}",
            el("button", title, type="button", data_action="sort", data_by=name),
            scope="col",
        )
        for name, title, kind in _COLUMNS
    ]
    find = el(
        "input", type="text", name="find", placeholder="Find a species", aria_label="Find a species"
    )
    pager = [
        button("Previous page", "page", icon="back", data_by=-1),
        el("span", role="status"),
        button("Next page", "page", icon="forward", data_by=1),
    ]
    content = [
        _what_if(),
        el(
            "div.text",
            el("table", el("thead", el("tr", *headings)), el("tbody")),
            tabIndex=0,
            role="group",
            aria_label="Table of pairs",
        ),
        el("footer", el("span.note"), el("div.pager", *pager)),
        el("progress", max=1, hidden=True, aria_label="Extinction risks: progress"),
    ]
    tools = [find, button("Download CSV", "download"), help_menu(_HELP)]
    return section("pair-table", "Every pair", tools, content, "card.wordy.no-risk")
