"""The invasion graph, in rows from the empty community up to the fullest."""

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses.mechanisms import is_too_close
from coexist_core.custom.results.invasion import Invasion
from coexist_core.custom.settings import STARTS
from coexist_core.numerics.arrays import Floats, joined
from layouts.custom.words import by_spelling, listed
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.view import View

_MOST_LABELS = 5
"""In one row. Past that, only the ends of assembly are labelled."""
_ASPECT = np.array([1.7, 1])
_PERMANENCE = {
    True: "All the species persist.",
    False: "Not all are sure to persist.",
    None: "The graph does not settle whether all persist.",
}


def _places(sizes: list[int]) -> Floats:
    x = [(sizes[:i].count(size) + 0.5) / sizes.count(size) for i, size in enumerate(sizes)]
    return np.column_stack([x, sizes])


def _arrows(places: Floats, edges: list[tuple[int, int]], height: int) -> Floats:
    """Each bows a little, so that it passes by any community that lies between its ends."""
    unit, lines, along = _ASPECT / (1, height), [], np.linspace(0, 1, 11)[:, None]
    for start, end in places[edges] * unit if edges else ():
        side = (end - start)[::-1] * (1, -1)
        path = start + along * (end - start) + 0.35 * along * (1 - along) * side
        back = 0.04 * (path[5] - path[6]) / np.hypot(*(path[5] - path[6]))
        wing = 0.45 * back[::-1] * (1, -1)
        lines += [path / unit, (path[6] + np.array([back + wing, 0 * back, back - wing])) / unit]
    return joined(lines)


def _summary(result: Invasion, labels: list[str]) -> str:
    ends = list(dict.fromkeys(labels[i] for i in result.ends))
    shown = [*ends[:3], *([f"{len(ends) - 3} more"] if len(ends) > 3 else [])]
    words = [f"Assembly ends at {listed(shown, 'or')}." if ends else "Assembly has no end."]
    if not result.acyclic:
        words.append("The graph has a cycle, so see the verdict for whether all persist.")
    else:
        words.append(_PERMANENCE[result.permanent])
    rates = ((r, c.errors[name]) for c in result.communities for name, r in c.rates.items())
    if any(is_too_close(*each) for each in rates):
        words.append("A rate is too close to call, so it has no arrow.")
    return " ".join(words)


def draw_graph(scenario: Scenario, result: Invasion) -> View:
    if len(result.species) < 2 or not result.communities:
        return View(message=result.doubt or "This needs two species or more.")
    called, communities = by_spelling(scenario, result.species), result.communities
    labels = [" + ".join(called[name][0] for name in c.present) or "none" for c in communities]
    sizes = [len(each.present) for each in communities]
    places, height = _places(sizes), max(*sizes, 1)
    single = [
        e
        for e in result.edges
        if len({*communities[e[1]].present} - {*communities[e[0]].present}) < 2
    ]
    several = [edge for edge in result.edges if edge not in single] if len(sizes) <= 12 else []
    faint = theme.faded(theme.MUTED, 0.25)
    usual = theme.MUTED if len(single) < 100 else faint
    traces = [
        plot.curve(_arrows(places, several, height), faint, 1, name="Several invade"),
        plot.curve(_arrows(places, single, height), usual, 1.25, name="One invades"),
    ]
    kinds = [
        "End of assembly"
        if i in result.ends
        else "Not stable"
        if c.state == "unstable"
        else "Can be invaded"
        for i, c in enumerate(communities)
    ]
    for kind, colour in (
        ("Not stable", theme.INK),
        ("Can be invaded", theme.INK),
        ("End of assembly", theme.BOTH),
    ):
        which = [i for i, each in enumerate(kinds) if each == kind]
        x, y = places[which].T
        size, text = 17 if colour == theme.BOTH else 11, [labels[i] for i in which]
        hollow = kind == "Not stable"
        traces.append(
            plot.dots(x, y, colour, size, hollow=hollow, name=kind, text=text, hover="%{text}")
        )
    style = {"showarrow": False, "yshift": 16, "bgcolor": theme.PAPER, "borderpad": 0}
    notes = [
        style
        | {"x": x, "y": y, "text": labels[i].replace(" + ", "+"), "font": {"color": theme.INK}}
        for i, (x, y) in enumerate(places.tolist())
        if sizes.count(sizes[i]) <= _MOST_LABELS or (i in result.ends and len(result.ends) < 4)
    ]
    figure = plot.figure(
        traces,
        plot.axis("", (-0.02, 1.02), fixedrange=True, visible=False),
        plot.axis("Species present", (-0.08 * height, 1.15 * height), fixedrange=True, dtick=1),
        annotations=notes,
        margin=plot.MARGIN | {"b": 7},
    )
    return View(
        figure,
        legend=legend(figure),
        note=_summary(result, labels),
        hint="Click a community to start the trajectories there.",
        description=f"The invasion graph of {len(sizes)} communities. {_summary(result, labels)}",
        targets=[
            {"place": place, "values": dict(zip(STARTS, each.start, strict=False))}
            for place, each in zip(places.tolist(), communities, strict=True)
        ],
    )
