"""The outcome of each species against each other, in one treatment."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.judging.invasion import INCOMPLETE, OUTCOMES, UNDECIDED
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.schema.numerals import counted
from layouts.data.words import (
    basis,
    chances_text,
    outcome_text,
    plain_label,
    tally,
    treatment,
)
from layouts.plots import plot, theme
from layouts.plots.legend import legend, ramp, swatch
from layouts.plots.outcome_maps import FLAT_COLOURS
from layouts.view import View

# Each outcome's colour, a sign for readers who cannot use the colour, and its name.
_LOOKS = {
    outcomes.COEXISTENCE: (theme.BOTH, "C", "Coexistence"),
    outcomes.CONTINGENT_COEXISTENCE: ("#9ad3b8", "c", "Contingent coexistence"),
    outcomes.SPECIES1_WINS: (FLAT_COLOURS[outcomes.SPECIES1_WINS], "←", "Row wins"),
    outcomes.SPECIES2_WINS: (FLAT_COLOURS[outcomes.SPECIES2_WINS], "↑", "Column wins"),
    outcomes.CONTINGENT_EXCLUSION: (theme.THRESHOLD_SCALE[1], "E", "Either may win"),
    outcomes.NEUTRAL: (FLAT_COLOURS[outcomes.NEUTRAL], "=", "Neutral"),
    outcomes.BOTH_LOST: (FLAT_COLOURS[outcomes.BOTH_LOST], "×", "Both are lost"),
    INCOMPLETE: (FLAT_COLOURS[outcomes.CONTINGENT_EXCLUSION], "?", "Incomplete"),
    UNDECIDED: (FLAT_COLOURS[outcomes.NEUTRAL], "~", "Undecided"),
}
_LEVELS = np.zeros(len(OUTCOMES))
_LEVELS[list(_LOOKS)] = np.linspace(0, 1, len(_LOOKS))
_SCALE = [(float(_LEVELS[code]), colour) for code, (colour, *_) in _LOOKS.items()]
_FROM_BELOW = np.arange(len(OUTCOMES))
_FROM_BELOW[[outcomes.SPECIES1_WINS, outcomes.SPECIES2_WINS]] = (
    outcomes.SPECIES2_WINS,
    outcomes.SPECIES1_WINS,
)
"""Below the diagonal, species 2 is the row."""
_MOST_WORDED = 2
_MOST_WITH_UNITS = 8
_MOST_NAMED = 22
_LONGEST_TICK = 16
_CLICK = [{"name": name, "whole": True} for name in "xy"]


def _axis(names: list[str], **rest: Any) -> dict[str, Any]:
    named = range(0, len(names), math.ceil(len(names) / _MOST_NAMED))
    return plot.axis(
        "",
        (-0.5, len(names) - 0.5),
        tickvals=list(named),
        ticktext=[plain_label(names[place], _LONGEST_TICK) for place in named],
        tickfont={"size": 11 if len(names) <= 12 else 9.5, "color": theme.INK},
        ticks="",
        showline=False,
        fixedrange=len(names) <= _MOST_NAMED,
        **rest,
    )


def _cells(verdicts: Verdicts, community: int) -> Ints:
    """[row, column]: the pair's row in the table, or −1."""
    each, chosen = verdicts.communities[community], np.flatnonzero(verdicts.community == community)
    pairs, (i, j) = np.full((len(each.names),) * 2, -1), each.species
    pairs[i, j] = pairs[j, i] = chosen
    return pairs


def _figure(
    verdicts: Verdicts, community: int, pairs: Ints, z: Any, scale: Any, texts: Any
) -> dict[str, Any]:
    """The heatmap's `customdata` is `pairs`, from the bottom up."""
    names = verdicts.communities[community].names
    count, labels = len(names), [plain_label(name, 40) for name in names]

    def hover(i: int, j: int, pair: int) -> str:
        one, two = labels[min(i, j)], labels[max(i, j)]
        lines = chances_text(verdicts, pair, one, two) or [
            outcome_text(verdicts.codes[pair], one, two)
        ]
        if verdicts.disputed[pair]:
            lines.append("Unsure: another equation fits as well, and disagrees")
        return "<br>".join([f"{labels[i]} × {labels[j]}", *lines])

    hovers = [
        [hover(i, j, pair) if pair >= 0 else "" for j, pair in enumerate(row)]
        for i, row in enumerate(pairs.tolist())
    ]
    heatmap = {
        "type": "heatmap",
        "x": np.arange(count),
        "y": np.arange(count),
        "z": np.where(pairs < 0, np.nan, z.round(4))[::-1],
        "zmin": 0,
        "zmax": 1,
        "colorscale": scale,
        "showscale": False,
        "customdata": pairs[::-1],
        "hovertext": hovers[::-1],
        "hovertemplate": "%{hovertext}<extra></extra>",
        "hoverongaps": False,
    }
    if count <= _MOST_NAMED:
        heatmap |= {
            "text": np.where(pairs < 0, "", texts)[::-1],
            "texttemplate": "%{text}",
            "textfont": {"size": 13 if count <= 8 else 10},
            "xgap": 2 if count <= 8 else 1,
            "ygap": 2 if count <= 8 else 1,
        }
    longest = min(_LONGEST_TICK, max(map(len, names)))
    room, upright = 16 + 6.6 * longest, count * longest > 30
    return plot.figure(
        [heatmap],
        _axis(names, side="top", tickangle=-90 if upright else 0),
        _axis(names[::-1]),
        margin={"l": room + 6, "r": 10, "t": room - 4 if upright else 26, "b": 6},
    )


def _where(verdicts: Verdicts, community: int) -> str:
    group = verdicts.communities[community].group
    return f" ({treatment(group)})" if group else ""


def _draw_outcomes(verdicts: Verdicts, community: int) -> View:
    pairs = _cells(verdicts, community)
    count, codes = len(pairs), verdicts.codes[pairs]
    codes = np.where(np.tri(count, dtype=bool), _FROM_BELOW[codes], codes)
    signs = np.full(len(OUTCOMES), "", object)
    for code, (_, sign, name) in _LOOKS.items():
        signs[code] = name.replace(" ", "<br>", 1) if count <= _MOST_WORDED else sign
    figure = _figure(verdicts, community, pairs, _LEVELS[codes], _SCALE, signs[codes])
    present = set(codes[pairs >= 0].tolist())
    keys = [
        swatch(colour, f"{sign}\u2002{name}" if _MOST_WORDED < count <= _MOST_NAMED else name)
        for code, (colour, sign, name) in _LOOKS.items()
        if code in present
    ]
    (share, rest), where = (
        tally(verdicts.codes[verdicts.community == community]),
        _where(verdicts, community),
    )
    return View(
        figure,
        legend=legend(figure, *keys),
        note=f"{basis(verdicts)}, {share} can coexist{where}.",
        hint="Click a cell to open it.",
        description=(
            f"The outcome of each species against each other{where}. {share} can coexist. "
            f"{rest} The table below has every pair."
        ),
        click=_CLICK,
    )


def _draw_chances(verdicts: Verdicts, community: int, chances: Floats, draws: int) -> View:
    pairs, colours = _cells(verdicts, community), theme.PROBABILITY_SCALE
    shares = chances[pairs]
    sign = "%" if len(pairs) <= _MOST_WITH_UNITS else ""
    # Rounding must not make a chance look certain, or impossible.
    whole = np.clip((100 * shares).round(), shares > 0, 99 + (shares == 1))
    texts = [[f"{n:.0f}{sign}" if n >= 0 else "" for n in row] for row in whole.tolist()]
    scale = list(zip(np.linspace(0, 1, len(colours)).tolist(), colours, strict=True))
    figure, where = (
        _figure(verdicts, community, pairs, shares, scale, texts),
        _where(verdicts, community),
    )
    likely = int((chances[verdicts.community == community] > 0.5).sum())
    used = verdicts.chances.draws[verdicts.community == community] if verdicts.chances else draws
    count = f"{'up to ' if np.any(used < draws) else ''}{draws:,} draws"
    return View(
        figure,
        legend=legend(figure, ramp("Chance of coexistence", colours)),
        note=f"The share of {count} in which they can coexist{where}.",
        hint="Click a cell to open it.",
        description=(
            f"Each pair's chance of coexistence{where}. It is over a half for "
            f"{counted(likely, 'pair')}. The table below has every pair."
        ),
        click=_CLICK,
    )


def draw_matrices(verdicts: Verdicts) -> Iterator[tuple[str, View]]:
    """Each with its name in the list of them. Chances come before outcomes."""
    for index, (community, draws) in enumerate(
        zip(verdicts.communities, verdicts.draws, strict=True)
    ):
        name = treatment(community.group)
        if draws and verdicts.chances:
            view = _draw_chances(verdicts, index, verdicts.chances.coexistence, draws.count)
            yield f"{name}: chances" if name else "Chances", view
            name = f"{name}: outcomes" if name else "Outcomes"
        yield name, _draw_outcomes(verdicts, index)
