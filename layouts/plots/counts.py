"""Each variable's colour and line, and counts over time as dots."""

from collections.abc import Sequence

import numpy as np

from coexist_core.numerics.arrays import Floats
from layouts.plots import plot, theme

COLOURS: tuple[str, ...] = (
    *theme.SPECIES.values(),
    *(theme.BOTH, theme.ACCENT, theme.SERIES[1], theme.MUTED, theme.SERIES[0], theme.SERIES[3]),
)
DASHES = ("solid", "dash", "dot", "dashdot") * 2
"""Each variable's own."""
SYMBOLS: Sequence[str] = ("circle", "diamond") * 4
_MOST_DOTS = 600


def count_dots(
    x: Floats, y: Floats, variable: int, name: str = "", *, hollow: bool = False
) -> plot.Trace:
    """Without the gaps, and thinned if they are very many."""
    kept = np.flatnonzero(np.isfinite(x + y).ravel())
    kept = kept[:: max(1, -(-len(kept) // _MOST_DOTS))]
    return plot.dots(
        x.ravel()[kept],
        y.ravel()[kept],
        COLOURS[variable],
        7 if len(kept) < 200 else 5,
        hollow=hollow,
        symbol=SYMBOLS[variable],
        name=name,
        hover="%{x:.4~g}: %{y:.4~g}",
    )
