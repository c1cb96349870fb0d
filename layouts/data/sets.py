"""Sets of three species or more: which can coexist, and how they assemble."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.communities.assembly import SOME_LOST
from coexist_core.field_data.communities.sets import (
    MOST_IN_GRAPH,
    MOST_TRIPLETS,
    Set,
    Sets,
    sets_of,
)
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.reading.cells import listed
from coexist_core.schema.numerals import brief, counted, percent
from layouts.data.account import tick
from layouts.data.parts import Drawn, Part, Plotted, chooser, table_of
from layouts.data.triangle import draw_triangle
from layouts.data.words import plain_label, short_names, treatment
from layouts.frame.cards import Card
from layouts.plots.graph import END, INVADABLE, UNSTABLE, graph_figure
from layouts.plots.legend import legend
from layouts.view import Markup, View, badge, el, strong

PART = Part(
    "communities",
    "Three species or more",
    (
        "Pairs do not settle what larger sets do. A third species can hold a winner back, or tip "
        "a balance.",
        "A set coexists if its species can invade every smaller community inside it. If that is "
        "not shown, it may still have a stable point, which holds once all are common.",
        "Ω is the share of all growth rates at which the set has an equilibrium with all present. "
        "θ is how far its own growth rates are from the middle of those.",
        "Click a set to open it as a live model, if it has at most eight species.",
    ),
    ("sets.csv", "communities.json"),
)
_GRAPH = Card(
    id="set-graph",
    help=(
        "Each point is a community that has an equilibrium, from the empty one up. An arrow leads "
        "to a community that can follow once a missing species arrives.",
        "Assembly ends where the community holds and no missing species can invade it.",
    ),
)
_OUTCOMES = {
    outcomes.COEXISTENCE: "Coexistence",
    outcomes.CONTINGENT_COEXISTENCE: "Stable once all are common",
    SOME_LOST: "Some are lost",
    outcomes.UNDECIDED: "Undecided",
}
_MOST_ROWS, _MOST_OFFERED = 40, 300


def _ends(sets: Sets) -> str:
    assert sets.whole
    graph = sets.whole.graph
    ends = [
        " + ".join(sets.names(sets.members(graph.present[0, i]))) or "no species" for i in sets.ends
    ]
    more = f", or {len(ends) - 3:,} more" if len(ends) > 3 else ""
    said = f"Assembly ends at {', or '.join(ends[:3])}{more}." if ends else "Assembly has no end."
    cycle = " The graph has a cycle, so species may replace one another for ever."
    return said + cycle * bool(graph.on_cycles.any())


def draw_graph(sets: Sets) -> Plotted:
    if sets.whole is None:
        return Plotted(_GRAPH, "Invasion graph", View(message=sets.why_no_graph))
    present, ends = sets.whole.graph.present[0], set(sets.ends)
    short = dict(
        zip(sets.chosen, map(plain_label, short_names(sets.names(sets.chosen))), strict=True)
    )
    labels = [
        " + ".join(short[i] for i in sets.members(bits)) or "none" for bits in present.tolist()
    ]
    kinds = [
        END if i in ends else INVADABLE if holds else UNSTABLE
        for i, holds in enumerate(sets.holding)
    ]
    figure = graph_figure(present, np.argwhere(sets.whole.graph.edges[0]), labels, kinds)
    view = View(
        figure,
        legend=legend(figure),
        note=f"At the best estimates. {_ends(sets)}",
        description=f"The invasion graph of {len(present):,} communities. {_ends(sets)}",
    )
    return Plotted(_GRAPH, "Invasion graph", view)


def sentences(sets: Sets) -> list[Markup]:
    if not sets.sets:
        if sets.too_many_triplets:
            return [f"These species make over {MOST_TRIPLETS:,} triplets. Choose some of them."]
        return [sets.why_no_graph or "Choose three species or more."]
    holding = [each for each in sets.sets if each.coexists]
    total = 2 ** len(sets.chosen) - 1 - math.comb(len(sets.chosen) + 1, 2)
    among = (
        f"{counted(total, 'set')} of three or more"
        if sets.whole
        else counted(len(sets.sets), "complete triplet")
    )
    said: list[Markup] = [
        strong(f"{len(holding):,} of {among}"),
        " can coexist, without interference or noise.",
    ]
    if holding and len(holding[0].species) > 3:
        said.append(f" The largest has {len(holding[0].species)} species.")
    if count := sum(each.surprise == "only-together" for each in holding):
        said.append(f" In {count:,}, some pairs could not coexist by themselves.")
    if count := sum(each.surprise == "only-in-pairs" for each in sets.sets):
        said.append(f" In {counted(count, 'other')}, every pair can coexist but the set cannot.")
    if count := sum(each.code == outcomes.UNDECIDED for each in sets.sets):
        said.append(f" {count:,} {'is' if count == 1 else 'are'} undecided.")
    if sets.whole:
        omega, theta = sets.measures(sets.chosen)
        said.append(
            f" {_ends(sets)} For all {len(sets.chosen)}, Ω = {brief(omega)} and θ = "
            f"{brief(theta)}°."
        )
    return said


def _row(sets: Sets, each: Set) -> list[Markup]:
    name, link = " + ".join(sets.names(each.species)), sets.link(each.species)
    pairs = f"{each.pairs} of {math.comb(len(each.species), 2)}"
    omega, theta = sets.measures(each.species)
    return [
        el("a", name, href=link) if link else name,
        badge(outcomes.OUTCOMES[each.code], _OUTCOMES[each.code]),
        *[percent(each.chance) if each.chance >= 0 else ""] * bool(sets.draws),
        strong(pairs) if each.surprise else pairs,
        brief(omega),
        f"{brief(theta)}°",
    ]


def _table(sets: Sets, options: Mapping[str, Any]) -> Markup | None:
    kinds = {
        "All, from those that can coexist": sets.sets,
        "Sets that coexist though a pair does not": [
            s for s in sets.sets if s.surprise == "only-together"
        ],
        "Sets that do not though every pair does": [
            s for s in sets.sets if s.surprise == "only-in-pairs"
        ],
    }
    if not (offered := [title for title, found in kinds.items() if found]):
        return None
    at, menu = chooser("Show", "kind", offered, options)
    found, chance = kinds[offered[at]], ["Chance of coexistence"] * bool(sets.draws)
    headings = ["Set", "Outcome", *chance, "Pairs that coexist", "Ω", "θ"]
    draws = listed([f"{count:,}" for count in sets.draws])
    notes = [
        f"These are the first {_MOST_ROWS} of {len(found):,}. The download has all."
        * (len(found) > _MOST_ROWS),
        f"Chances are shares of {draws} draws." * bool(draws),
    ]
    return el(
        "div",
        menu and el("div.corrections", menu),
        table_of("Sets of species", headings, (_row(sets, each) for each in found[:_MOST_ROWS])),
        el("p.advice", " ".join(filter(None, notes))),
    )


def _species_boxes(sets: Sets, chosen: Sequence[str]) -> Markup:
    boxes = [
        tick(name, name in chosen, data_option="species", value=name)
        for name in sets.community.names
    ]
    title = f"Choose species ({len(chosen)} chosen)" if chosen else "Choose species"
    hint = (
        f"Tick three or more. The graph takes up to {MOST_IN_GRAPH}. With fewer than three, all "
        "are used."
    )
    wanted = "" if chosen or sets.why_no_graph.startswith("For the") else None
    return el(
        "details.species",
        el("summary", title),
        el("p.advice", hint),
        el("div.switches", *boxes),
        open=wanted,
    )


def chosen_sets(verdicts: Verdicts, options: Mapping[str, Any]) -> tuple[Sets, Markup]:
    """The treatment and species that the options ask for, and the controls for them."""
    every = [each for each in sets_of(verdicts) if len(each.chosen) > 2]
    at, menu = chooser(
        "Treatment", "group", [treatment(each.community.group) for each in every], options
    )
    sets, asked = every[at], options.get("species")
    names = [name for name in sets.community.names if isinstance(asked, list) and name in asked]
    if len(names) > 2:
        sets = Sets(verdicts, sets.index, tuple(map(sets.community.names.index, names)))
    boxes = _species_boxes(sets, names) if len(sets.community.names) > 3 else None
    return sets, el("div", menu and el("div.corrections", menu), boxes)


def draw(verdicts: Verdicts, options: Mapping[str, Any]) -> Drawn:
    sets, controls = chosen_sets(verdicts, options)
    plots, menu = [draw_graph(sets)], None
    if triplets := [each.species for each in sets.sets if len(each.species) == 3][:_MOST_OFFERED]:
        titles = [" + ".join(sets.names(each)) for each in triplets]
        at, menu = chooser("Triangle of", "triplet", titles, options)
        plots.append(draw_triangle(sets, triplets[at]))
    above = el(
        "div", controls, el("p.finding", *sentences(sets)), menu and el("div.corrections", menu)
    )
    return Drawn(above, plots, _table(sets, options))
