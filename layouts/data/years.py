"""The verdict over all years: the weights that it rests on, and why each pair gets it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from coexist_core.analyses.mechanisms import Mechanisms
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.judging.years import AllYears, year_sets
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.choices import Choices
from coexist_core.schema.numerals import exact
from layouts.data.account import tick
from layouts.data.parts import Drawn, Part, Plotted, chooser, table_of
from layouts.data.words import chance_text, outcome_text, pair_title, plain_label
from layouts.frame.cards import Card
from layouts.plots import mechanisms, theme
from layouts.view import Markup, View, el, strong

PART = Part(
    "years",
    "Over all years",
    (
        "Each year's estimates are taken as one kind of year, and years are drawn at random from "
        "those. A pair coexists if each species, when rare, grows in the long run.",
        "No single year need allow that. Seeds that wait in the soil carry a species through its "
        "bad years.",
        "The chance allows for error in the estimates, and for how few years you saw: each draw "
        "picks as many years from yours at random, with repeats. Treatments that stand for kinds "
        "of year are not picked again, so their weights count as known.",
    ),
    ("mechanisms.csv",),
)
_MECHANISMS = Card(id="year-mechanisms", help=mechanisms.HELP)
_METHOD = "Simulated. The environment is births and seed survival, and the competition is ΣαN."


def draw_weights(reading: Reading | None, choices: Choices) -> Markup | None:
    """With no `reading`, only what was chosen, so that a refused weight can be put right."""
    groups = list(reading.equations.families) if reading else []
    sets = year_sets(reading.estimates, groups, choices) if reading else {}
    labels = [part for each in sets.values() for label in each for part in label.split(" / ")]
    boxes = [
        el(
            "label",
            f"{name} ",
            el(
                "input",
                type="text",
                inputmode="decimal",
                value=exact(choices.weights.get(name, 1)),
                data_choice="weights",
                data_key=name,
                aria_label=f"Weight of {name}",
            ),
        )
        for name in dict.fromkeys([*labels, *choices.weights])
    ]
    treated = (
        len(groups) > 1 and [*sets] != [""] and not (reading and reading.estimates.by_invasion)
    )
    as_years = tick(
        "Take the treatments as kinds of year",
        choices.treatments_as_years,
        data_choice="treatments_as_years",
    )
    parts = [
        el("span.weights", "How common is each?", *boxes) if boxes else None,
        el("div.switches", as_years) if treated or choices.treatments_as_years else None,
    ]
    return el("div.corrections", *parts) if any(parts) else None


def plot_of(result: Mechanisms | None) -> Plotted:
    if result is None:
        view = View(message="A growth rate is missing or has no limit, so it cannot be split.")
    else:
        colours = dict(zip(result.invaders, theme.SPECIES.values(), strict=True))
        view = mechanisms.draw_mechanisms(
            result, {name: name for name in colours}, colours, _METHOD
        )
        for trace in view.figure["data"] if view.figure else ():
            if "hovertemplate" in trace:
                name, colon, rest = trace["hovertemplate"].rpartition(": %{x")
                trace["hovertemplate"] = plain_label(name) + colon + rest
            trace["name"] = plain_label(trace["name"])
    return Plotted(_MECHANISMS, "Why, or why not", view)


def draw(verdicts: Verdicts, options: Mapping[str, Any]) -> Drawn:
    rows = np.flatnonzero(verdicts.over_years).tolist()
    at, menu = chooser("Pair", "pair", [pair_title(*verdicts.names[row]) for row in rows], options)
    row, (one, two, _) = rows[at], verdicts.names[rows[at]]
    pooled, place = verdicts.communities[verdicts.community[row]], verdicts.place[row]
    assert isinstance(pooled, AllYears)
    years = [
        (label, int(np.flatnonzero(verdicts.community == verdicts.communities.index(year))[own]))
        for label, year, own in zip(
            pooled.labels, pooled.years, pooled.places[:, place], strict=True
        )
        if own >= 0
    ]
    lines = [
        [
            name,
            outcome_text(verdicts.codes[each], one, two),
            chance_text(verdicts, each),
            *(
                "" if np.isnan(r) else mechanisms.rate_text(r, 0)
                for r in verdicts.invasions.rates[:, each]
            ),
        ]
        for name, each in [(strong("All years"), row), *years]
    ]
    headings = [
        "Year",
        "Outcome",
        "Chance of coexistence",
        *(f"Log growth of {n} when rare" for n in (one, two)),
    ]
    above = el(
        "div", menu and el("div.corrections", menu), table_of("Year by year", headings, lines)
    )
    return Drawn(above, [plot_of(pooled.mechanisms(place))])
