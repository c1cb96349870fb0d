"""Three species' room to coexist, in the triangle of all directions of their growth rates."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from coexist_core.field_data.communities.sets import Sets
from coexist_core.numerics.arrays import Floats, joined
from coexist_core.schema.numerals import brief
from layouts.data.parts import Plotted
from layouts.data.words import plain_label
from layouts.frame.cards import Card
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.view import View

_CARD = Card(
    id="set-triangle",
    help=(
        "Each place in the triangle is a way to share out Q, the competition that a species can "
        "bear. Near a corner, that species can bear the most. The point is your species.",
        "In the green triangle the three have an equilibrium with all present. Its size is Ω, and "
        "θ is the angle from the point to its middle. The equilibrium need not be stable.",
        "Between two dotted lines from a corner, the other two species have an equilibrium by "
        "themselves.",
    ),
)
_CORNERS = np.array([(0, 0), (1, 0), (0.5, 0.75**0.5)])


def _flat(directions: Floats) -> Floats:
    """[…, (x, y)] from […, species]."""
    return np.asarray(directions / directions.sum(axis=-1, keepdims=True) @ _CORNERS)


def _pair_borders(alpha: Floats) -> Floats:
    lines = []
    for pair in combinations(range(3), 2):
        (other,) = {0, 1, 2} - {*pair}
        for column in pair:
            side = np.where(np.arange(3) == other, 0, alpha[:, column].clip(0))
            lines.append(np.array([_CORNERS[other], _flat(side)]))
    return joined(lines)


def draw_triangle(sets: Sets, species: Sequence[int]) -> Plotted:
    names, (omega, theta) = sets.names(species), sets.measures(species)
    alpha, most = (each[0] for each in sets.geometry(sets.pool(species), species))
    title, measures = " + ".join(names), f"Ω = {brief(omega)}, θ = {brief(theta)}°."
    if most.sum() <= 0 or (alpha.sum(axis=0) <= 0).any():
        why = (
            "Help outweighs competition, or the species cannot grow, so this lies off the triangle."
        )
        return Plotted(_CARD, title, View(message=f"{measures} {why}"))
    domain, here = _flat(alpha.T), _flat(most)
    middle = _flat((alpha / np.linalg.norm(alpha, axis=0)).sum(axis=1))
    traces = [
        plot.area(domain[[0, 1, 2, 0]], theme.faded(theme.BOTH, 0.3), name="All three feasible"),
        plot.curve(_CORNERS[[0, 1, 2, 0]], theme.MUTED, 1.25),
        plot.curve(_pair_borders(alpha), theme.MUTED, 1, "dot", name="A pair feasible"),
        plot.dots(middle[:1], middle[1:], theme.BOTH, 7, symbol="x-thin", name="Middle"),
        plot.dots(here[:1], here[1:], theme.ACCENT, 11, name="Your species"),
    ]
    seen = np.vstack([_CORNERS, domain, here]).clip(-1, 2)
    low, high = seen.min(axis=0) - 0.1, seen.max(axis=0) + 0.1
    corners = [
        {
            "x": x,
            "y": y,
            "text": plain_label(name, 24),
            "yshift": 12 if y else -12,
            "showarrow": False,
            "font": {"color": theme.INK, "size": 12},
        }
        for name, (x, y) in zip(names, _CORNERS.tolist(), strict=True)
    ]
    hidden = {"visible": False, "fixedrange": True}
    figure = plot.figure(
        traces,
        plot.axis("", (low[0] - 0.1, high[0] + 0.1), **hidden),
        plot.axis("", (low[1], high[1]), scaleanchor="x", **hidden),
        annotations=corners,
        margin=dict.fromkeys("lrtb", 6),
    )
    inside = "inside" if sets.pool(species).feasible[0, -1] else "outside"
    said = (
        f"{measures} At the best estimates they lie {inside} the region where all three are "
        "feasible."
    )
    return Plotted(
        _CARD, title, View(figure, legend=legend(figure), note=said, description=f"{title}. {said}")
    )
