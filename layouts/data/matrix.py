"""The outcome of each species against each other, in one treatment."""

import math
from typing import Any

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.verdicts import INCOMPLETE, Verdicts
from layouts.data.words import outcome_text, plain_label, tally, treatment
from layouts.plots import plot, theme
from layouts.plots.legend import legend, swatch
from layouts.plots.outcome_maps import FLAT_COLOURS
from layouts.view import View

# Each outcome's colour, a sign for readers who cannot use the colour, and its name.
_LOOKS = {
    outcomes.COEXISTENCE: (theme.BOTH, "C", "Coexistence"),
    outcomes.SPECIES1_WINS: (FLAT_COLOURS[outcomes.SPECIES1_WINS], "←", "Row wins"),
    outcomes.SPECIES2_WINS: (FLAT_COLOURS[outcomes.SPECIES2_WINS], "↑", "Column wins"),
    outcomes.CONTINGENT_EXCLUSION: (theme.THRESHOLD_SCALE[1], "E", "Either may win"),
    outcomes.NEUTRAL: (FLAT_COLOURS[outcomes.NEUTRAL], "=", "Neutral"),
    outcomes.BOTH_LOST: (FLAT_COLOURS[outcomes.BOTH_LOST], "×", "Both are lost"),
    INCOMPLETE: (FLAT_COLOURS[outcomes.CONTINGENT_EXCLUSION], "?", "Incomplete"),
}
_LEVELS = np.zeros(INCOMPLETE + 1)
_LEVELS[list(_LOOKS)] = np.linspace(0, 1, len(_LOOKS))
_SCALE = [(float(_LEVELS[code]), colour) for code, (colour, *_) in _LOOKS.items()]
_FROM_BELOW = np.arange(INCOMPLETE + 1)
_FROM_BELOW[[outcomes.SPECIES1_WINS, outcomes.SPECIES2_WINS]] = (
    outcomes.SPECIES2_WINS,
    outcomes.SPECIES1_WINS,
)
"""Below the diagonal, species 2 is the row."""
_MOST_WORDED = 2
_MOST_NAMED = 22
_LONGEST_TICK = 16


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


def draw_matrix(verdicts: Verdicts, community: int) -> View:
    """The heatmap's `customdata` is each cell's row in the table, or −1, from the bottom up."""
    names, group = verdicts.communities[community].names, verdicts.communities[community].group
    count, chosen = len(names), np.flatnonzero(verdicts.community == community)
    i, j = verdicts.first[chosen], verdicts.second[chosen]
    pairs, codes = np.full((count, count), -1), np.full((count, count), INCOMPLETE)
    pairs[i, j] = pairs[j, i] = chosen
    codes[i, j], codes[j, i] = verdicts.codes[chosen], _FROM_BELOW[verdicts.codes[chosen]]
    labels = [plain_label(name, 40) for name in names]
    small = count <= _MOST_NAMED
    hover = [
        [
            f"{one} × {two}<br>{outcome_text(code, one, two)}"
            for two, code in zip(labels, row, strict=True)
        ]
        for one, row in zip(labels, codes.tolist(), strict=True)
    ]
    heatmap = {
        "type": "heatmap",
        "x": np.arange(count),
        "y": np.arange(count),
        "z": np.where(pairs < 0, np.nan, _LEVELS[codes].round(4))[::-1],
        "zmin": 0,
        "zmax": 1,
        "colorscale": _SCALE,
        "showscale": False,
        "customdata": pairs[::-1],
        "hovertext": hover[::-1],
        "hovertemplate": "%{hovertext}<extra></extra>",
        "hoverongaps": False,
    }
    if small:
        signs = np.full(INCOMPLETE + 1, "", object)
        for code, (_, sign, name) in _LOOKS.items():
            signs[code] = name.replace(" ", "<br>", 1) if count <= _MOST_WORDED else sign
        heatmap |= {
            "text": np.where(pairs < 0, "", signs[codes])[::-1],
            "texttemplate": "%{text}",
            "textfont": {"size": 13 if count <= 8 else 10},
            "xgap": 2 if count <= 8 else 1,
            "ygap": 2 if count <= 8 else 1,
        }
    longest = min(_LONGEST_TICK, max(map(len, names)))
    room, upright = 16 + 6.6 * longest, count * longest > 30
    figure = plot.figure(
        [heatmap],
        _axis(names, side="top", tickangle=-90 if upright else 0),
        _axis(names[::-1]),
        margin={"l": room + 6, "r": 10, "t": room - 4 if upright else 26, "b": 6},
    )
    present = set(codes[pairs >= 0].tolist())
    keys = [
        swatch(colour, f"{sign}\u2002{name}" if small and count > _MOST_WORDED else name)
        for code, (colour, sign, name) in _LOOKS.items()
        if code in present
    ]
    share, rest = tally(verdicts.codes[chosen])
    where = f" ({treatment(group)})" if group else ""
    return View(
        figure,
        legend=legend(figure, *keys),
        note=f"Exact. {share} can coexist{where}. Click a cell to open it.",
        description=(
            f"The outcome of each species against each other{where}. {share} can coexist. "
            f"{rest} The table below has every pair."
        ),
        click=[{"name": name, "whole": True} for name in "xy"],
    )
