"""How the pairs differ between two treatments."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coexist_core.field_data.contrasts import Contrast
from coexist_core.numerics.arrays import Floats, Ints, joined
from coexist_core.schema.numerals import brief, counted, percent, round_up
from layouts.data.parts import Drawn, Part, Plotted, chooser, table_of
from layouts.data.words import outcome_text, pair_labels, plain_label, treatment
from layouts.frame.cards import Card
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.view import Markup, View, el, strong

PART = Part(
    "contrasts",
    "Do the treatments differ?",
    (
        "A pair near a border can change its outcome by chance alone. So look at how far it moves, "
        "and whether the interval of that includes 0.",
        "An interval holds 95% of the draws. With no true effect, about one in twenty still "
        "excludes 0. The figures for all pairs together are the fairer test.",
        "The chance that the outcome differs is high for any pair whose outcome is unsure, so it "
        "is not a test.",
    ),
    ("contrasts.csv",),
)
_CARD = Card(
    id="pair-contrasts",
    help=(
        "Each row is a pair. On the left is the change in its niche overlap. On the right is the "
        "change in the log of its fitness ratio: above 0, the second species gains on the first.",
        "A line is the 95% interval, and a filled point has one that excludes 0. A line that "
        "reaches the edge may have no limit, as when an α could be 0.",
    ),
)
_MEASURES = ("Change in ρ", "Change in log fitness ratio")
_MOST_PAIRS, _ROWS_IN_A_CARD = 45, 15


def title_of(contrast: Contrast) -> str:
    return "From {} to {}".format(*map(treatment, contrast.groups))


def _shown(contrast: Contrast) -> Ints:
    """Of very many pairs, those with a clear change, and then those whose ρ moves most."""
    sizes = np.nan_to_num(np.abs(contrast.differences[0, 0]))
    return np.sort(np.lexsort([-sizes, ~contrast.clear.any(axis=0)])[:_MOST_PAIRS])


def _half(values: Floats, title: str, right: bool) -> tuple[list[plot.Trace], dict[str, Any]]:
    """From [(estimate, low, high), pair]."""
    sizes = np.abs(values[np.isfinite(values)])
    typical = np.quantile(sizes, 0.9) if len(sizes) else 0
    reach = round_up(
        1.1 * max(typical, np.abs(values[0][np.isfinite(values[0])]).max(initial=0)) or 1
    )
    (x, low, high), y = values.clip(-reach, reach), np.arange(values.shape[1])[::-1]
    clear, where = (values[1] > 0) | (values[2] < 0), plot.RIGHT if right else {}
    bars = joined(list(np.array([[low, y], [high, y]]).transpose(2, 0, 1)))
    traces = [
        plot.line([0, 0], [-0.6, len(y) - 0.4], theme.GHOST, 1, **where),
        plot.curve(bars, theme.MUTED, 1.5, **where),
    ]
    for these, name in ((clear, "Interval excludes 0"), (~clear, "No clear change")):
        these = these & np.isfinite(values[0])
        traces.append(
            plot.dots(
                x[these],
                y[these],
                theme.ACCENT,
                9,
                hollow=name[0] == "N",
                name=name,
                hover="%{x:.3~g}",
                **where,
            )
        )
    return traces, plot.axis(
        title, (-reach, reach), tickvals=[-reach / 2, 0, reach / 2], fixedrange=True
    )


def plot_of(contrast: Contrast, narrow: bool = False) -> Plotted:
    shown, title = _shown(contrast), title_of(contrast)
    if np.isnan(contrast.differences[:, 0]).all():
        return Plotted(
            _CARD, title, View(message="No pair has a niche overlap in both treatments.")
        )
    labels = pair_labels([contrast.names[pair] for pair in shown])
    titles = ("Δρ", "Δ log ratio") if narrow else _MEASURES
    left, across = _half(contrast.differences[0][:, shown], titles[0], right=False)
    right, along = _half(contrast.differences[1][:, shown], titles[1], right=True)
    named = set()
    for trace in (each for each in left + right if len(each["x"])):
        trace["showlegend"] &= contrast.is_tested and trace["name"] not in named
        named.add(trace["name"])
    ticks: plot.Trace = {
        "tickvals": [*range(len(shown))],
        "ticks": "",
        "showgrid": True,
        "fixedrange": True,
    }
    rows = plot.axis(
        "", (-0.6, len(shown) - 0.4), ticktext=[*map(plain_label, labels[::-1])], **ticks
    )
    axes = plot.side_by_side((across, rows), (along, rows | {"showticklabels": False}), 0.08)
    figure = plot.figure(
        left + right,
        **axes,
        margin=plot.MARGIN | {"l": 20 + 7 * max(map(len, labels))},
        meta={"height": max(0.6, len(shown) / _ROWS_IN_A_CARD)},
    )
    count = len(contrast.names)
    notes = [
        f"{title}.",
        "Lines are 95% intervals." if contrast.is_tested else "There is no uncertainty to draw.",
        f"These are the {len(shown)} of {count:,} pairs that change most." * (len(shown) < count),
        "A point is missing where an α is 0, or a ratio does not exist."
        * (not np.isfinite(contrast.differences[:, 0]).all()),
    ]
    view = View(
        figure,
        legend=legend(figure),
        note=" ".join(filter(None, notes)),
        description=(
            f"{title}: each pair's change in niche overlap and fitness ratio. The table below "
            "has them."
        ),
    )
    return Plotted(_CARD, title, view)


def _change(values: Floats) -> str:
    """With its interval, if it has one."""
    if not np.isfinite(values[0]):
        return ""
    value, low, high = (brief(x, 2) if np.isfinite(x) else "no limit" for x in values.tolist())
    return value if np.isnan(values[1]) else f"{value} ({low} to {high})"


def sentences(contrast: Contrast) -> list[Markup]:
    pairs, changed = counted(len(contrast.names), "pair"), int(contrast.changed.sum())
    said: list[Markup] = [f"{title_of(contrast)}, the outcome changes in {changed:,} of {pairs}"]
    if not contrast.is_tested:
        return [*said, ". The files give no uncertainty, so nothing can tell that from chance."]
    overlap, fitness = contrast.clear.sum(axis=1).tolist()
    said += [
        ", at the best estimates. Chance alone can change an outcome. ",
        strong(
            f"Niche overlap clearly differs in {counted(overlap, 'pair')}, and the fitness "
            f"ratio in {fitness:,}."
        ),
    ]
    if len(contrast.names) > 1:
        names = ("the median pair's ρ", "its gap in log fitness", "the number that coexist")
        parts = [
            f"{n} by {text}"
            for n, v in zip(names, contrast.overall, strict=True)
            if (text := _change(v))
        ]
        said.append(f" Over all pairs, these change, with 95% intervals: {'; '.join(parts)}.")
    return said


def draw(contrasts: Sequence[Contrast], options: Mapping[str, Any], *, narrow: bool) -> Drawn:
    at, menu = chooser("Compare", "groups", list(map(title_of, contrasts)), options)
    contrast = contrasts[at]
    headings = [
        "Pair",
        *map(treatment, contrast.groups),
        *_MEASURES,
    ]
    rows = [
        [
            " × ".join(contrast.names[pair]),
            *(
                outcome_text(code, *contrast.names[pair])
                for code in contrast.verdicts.codes[contrast.rows[:, pair]]
            ),
            *map(_change, contrast.differences[:, :, pair]),
            *(
                [percent(p) if (p := contrast.chance_of_change[pair]) >= 0 else ""]
                * contrast.is_tested
            ),
        ]
        for pair in _shown(contrast).tolist()
    ]
    table = table_of(
        "Contrasts", headings + ["Chance that the outcome differs"] * contrast.is_tested, rows
    )
    return Drawn(
        el("div", menu and el("div.corrections", menu), el("p.finding", *sentences(contrast))),
        [plot_of(contrast, narrow)],
        el("details", el("summary", "The numbers"), table),
    )
