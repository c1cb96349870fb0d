"""An invasion graph, in rows from the empty community up to the fullest."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, Final

import numpy as np

from coexist_core.numerics.arrays import Floats, Ints, joined
from layouts.plots import plot, theme

END: Final = "End of assembly"
UNSTABLE: Final = "Not stable"
INVADABLE: Final = "Can be invaded"
_MOST_LABELS = 8
"""In one row. Past that, only the ends of assembly are labelled."""
_MOST_WITH_ALL_EDGES, _MOST_ARROWS = 12, 1200
_ASPECT = np.array([1.7, 1])


def places_of(sizes: Sequence[int]) -> Floats:
    """[community, (x, y)], from the number of species in each."""
    totals, seen, x = Counter(sizes), Counter[int](), []
    for size in sizes:
        x.append((seen[size] + 0.5) / totals[size])
        seen[size] += 1
    return np.column_stack([x, sizes])


def _arrows(places: Floats, edges: Ints, height: int) -> Floats:
    """Each bows a little, so that it passes by any community that lies between its ends."""
    if len(edges) > _MOST_ARROWS:
        return joined(list(places[edges].round(3)))
    unit, lines, along = _ASPECT / (1, height), [], np.linspace(0, 1, 11)[:, None]
    for start, end in places[edges] * unit:
        side = (end - start)[::-1] * (1, -1)
        path = start + along * (end - start) + 0.35 * along * (1 - along) * side
        back = 0.04 * (path[5] - path[6]) / np.hypot(*(path[5] - path[6]))
        wing = 0.45 * back[::-1] * (1, -1)
        lines += [path / unit, (path[6] + np.array([back + wing, 0 * back, back - wing])) / unit]
    return joined(lines)


def graph_figure(
    present: Ints, edges: Ints, labels: Sequence[str], kinds: Sequence[str]
) -> dict[str, Any]:
    """`present` has a bit for each species of a community, and `edges` is [edge, (from, to)]."""
    sizes = np.bitwise_count(present).tolist()
    places, height, in_row = places_of(sizes), max(*sizes, 1), Counter(sizes)
    single = np.bitwise_count(present[edges[:, 1]] & ~present[edges[:, 0]]) < 2
    several = edges[~single & (len(sizes) <= _MOST_WITH_ALL_EDGES)]
    faint = theme.faded(theme.MUTED, 0.25)
    usual = theme.MUTED if single.sum() < 100 else faint
    traces = [
        plot.curve(_arrows(places, several, height), faint, 1, name="Several invade"),
        plot.curve(_arrows(places, edges[single], height), usual, 1.25, name="One invades"),
    ]
    for kind, colour in ((UNSTABLE, theme.INK), (INVADABLE, theme.INK), (END, theme.BOTH)):
        which = [i for i, each in enumerate(kinds) if each == kind]
        x, y = places[which].T
        size = 17 if kind == END else 11 if len(sizes) <= 256 else 5
        text, hollow = [labels[i] for i in which], kind == UNSTABLE
        traces.append(
            plot.dots(x, y, colour, size, hollow=hollow, name=kind, text=text, hover="%{text}")
        )
    style = {"showarrow": False, "yshift": 16, "bgcolor": theme.PAPER, "borderpad": 0}
    letters = Counter[int]()
    for size, label in zip(sizes, labels, strict=True):
        letters[size] += len(label.replace(" + ", "+")) + 2
    notes = [
        style
        | {"x": x, "y": y, "text": labels[i].replace(" + ", "+"), "font": {"color": theme.INK}}
        for i, (x, y) in enumerate(places.tolist())
        if (in_row[sizes[i]] <= _MOST_LABELS and letters[sizes[i]] <= 70)
        or (kinds[i] == END and kinds.count(END) < 4)
    ]
    return plot.figure(
        traces,
        plot.axis("", (-0.02, 1.02), fixedrange=True, visible=False),
        plot.axis("Species present", (-0.08 * height, 1.15 * height), fixedrange=True, dtick=1),
        annotations=notes,
        margin=plot.MARGIN | {"b": 7},
    )
