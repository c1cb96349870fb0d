"""Who is left from which starts.

Along a line of starts with ever more of species 1 and less of species 2, species 1 stops being lost
at most once, and species 2 starts being lost at most once. So bisection finds every border.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from coexist_core.analyses.outcomes import Fate, Outcome
from coexist_core.analyses.portraits import Basin, States, Window
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.solver import UNKNOWN, LossTest, Solver

_LEAST_LOG, _MOST_LOG_ODDS = -150.0, 36.0
_BLUR = 0.003
"""Two thresholds as close as this on a log scale are one. Starts between them end at its saddle."""
_ACROSS_A_WINDOW = np.union1d(np.linspace(0, 1, 41)[1:], np.geomspace(1e-6, 0.04, 9))


@dataclass(frozen=True)
class FateOfStarts:
    """Who is left in the end, without noise, from every one of a set of starts."""

    who: Fate
    starts: str = "any"
    """any: every start with both present.
    share: species 1's share is from `low` to `high`, of the total density `at`.
    newcomer1, newcomer2: that species' density is from `low` to `high`, and the other's is `at`."""
    at: float = math.nan
    low: float = math.nan
    high: float = math.nan


def find_borders(
    test: LossTest, rising: int, lines: int, place: Callable[[Ints, Floats], Floats], halvings: int
) -> Floats:
    """[border, (from, to), line]: where it is, as shares of the way along. Between those two, the
    fate is unknown. At the first border, the species `rising` (0 or 1) stops being lost. At the
    second, the other starts to be. `place` gives the starts at shares of the way along some lines.
    """
    line, species = np.tile(np.arange(lines), 2), np.repeat([rising, 1 - rising], lines)
    sign, gave_up = np.repeat([1, -1], lines), False

    def first_past(least: int) -> Floats:
        def is_past(rows: Ints, shares: Floats) -> Bools:
            nonlocal gave_up
            side = sign[rows] * test(species[rows], place(line[rows], shares))
            gave_up = gave_up or UNKNOWN in side
            return np.asarray(side >= least)

        # The ends come first, since most lines do not cross a border at all.
        every = np.arange(2 * lines)
        at_start, at_end = (is_past(every, np.full(2 * lines, end)) for end in (1e-9, 1 - 1e-9))
        shares, rows = np.where(at_start, 0.0, 1.0), np.flatnonzero(at_end & ~at_start)
        middle, step = np.full(len(rows), 0.5), 0.25
        for _ in range(halvings if len(rows) else 0):
            middle, step = middle + np.where(is_past(rows, middle), -step, step), step / 2
        shares[rows] = middle
        return shares

    opens = first_past(UNKNOWN)
    closes = first_past(UNKNOWN + 1) if gave_up else opens
    return np.stack([opens.reshape(2, -1), np.maximum(opens, closes).reshape(2, -1)], axis=1)


def _sharpened(borders: Floats, blur: float) -> Floats:
    """A stretch narrower than `blur` becomes a single border, unless it reaches an end."""
    for axis in (1, (0, 1)):
        low, high = borders.min(axis, keepdims=True), borders.max(axis, keepdims=True)
        is_narrow = (high - low < blur) & (low > 0) & (high < 1)
        borders = np.where(is_narrow, (low + high) / 2, borders)
    return borders


def _bands(borders: Floats, rising: int) -> list[tuple[Fate, Floats, Floats]]:
    """Each fate, with where it starts and ends on each line. Most are empty."""
    (may_last, lasts), (may_oust, ousts) = borders
    bands = [
        (Fate.only(2 - rising), 0 * lasts, np.minimum(may_last, may_oust)),
        (Fate.BOTH, lasts, may_oust),
        (Fate.NEITHER, ousts, may_last),
        (Fate.only(1 + rising), np.maximum(lasts, ousts), 0 * lasts + 1),
        (Fate.UNDECIDED, may_last, lasts),
        (Fate.UNDECIDED, may_oust, ousts),
    ]
    return [(fate, low, np.maximum(low, high)) for fate, low, high in bands if (high > low).any()]


def fates_along(
    solver: Solver, inputs: Scenario, states: States, newcomer: int, at: Sequence[float]
) -> list[FateOfStarts]:
    """With `newcomer` 1 or 2, its density runs from 0 to 1, and the other's is each of `at`.

    With 0, species 1's share of each of those totals does.
    """
    rising, others = int(newcomer == 2), np.array(at)
    # In logarithms, and for a share in log odds, since a threshold may be at any scale.
    width = (0 if newcomer else _MOST_LOG_ODDS) - _LEAST_LOG

    def place(line: Ints, shares: Floats) -> Floats:
        starts = np.ones((len(line), 2))
        starts[:, rising] = own = np.exp(_LEAST_LOG + width * shares)
        if newcomer:
            starts[:, 1 - rising] = others[line]
            return starts
        return np.asarray(starts * (others[line] / (1 + own))[:, None])

    def on_the_scale(share: float) -> float:
        own = math.exp(_LEAST_LOG + width * share)
        return share if share in (0, 1) else own if newcomer else own / (1 + own)

    test, halvings = solver.loss_test(inputs, states, fine=True), 28 if solver.exact else 19
    borders = find_borders(test, rising, len(at), place, halvings)
    if ((borders < 1) & (borders > 1 - 20 / 2**halvings)).any():
        # The last stretch is so short that its start needs more digits.
        borders = find_borders(test, rising, len(at), place, halvings + 10)
    borders = _sharpened(borders, _BLUR / width)
    bands, fates = _bands(borders, rising), list[FateOfStarts]()
    starts = f"newcomer{newcomer}" if newcomer else "share"
    for line, total in enumerate(at):
        for low, high in pairwise(np.union1d(borders[..., line], (0, 1)).tolist()):
            who = next(fate for fate, first, last in bands if first[line] <= low < last[line])
            is_alike = low > 0 and fates[-1].who == who
            begins = fates.pop().low if is_alike else on_the_scale(low)
            fates.append(FateOfStarts(who, starts, total, begins, on_the_scale(high)))
    return fates


def arrivals(solver: Solver, inputs: Scenario, states: States, newcomer: int) -> list[FateOfStarts]:
    """With the other at the highest density at which it can live alone; empty if it cannot."""
    alone = [e.n1 + e.n2 for e in states.equilibria if e.present.winner == 3 - newcomer]
    return fates_along(solver, inputs, states, newcomer, [max(alone)]) if alone else []


def basins_in(
    solver: Solver, inputs: Scenario, states: States, window: Window
) -> tuple[tuple[Basin, ...], tuple[Floats, ...]]:
    """Each basin, and the curves between them."""
    # A square a little larger than the window, so that borders run off its edges.
    first, last = -0.05 * window.log, 1.05
    fate = solver.fate_from_any_start(inputs, states)
    if fate or states.outcome in (Outcome.NEUTRAL, Outcome.UNDECIDED):
        square = np.array([(first, first), (first, last), (last, last), (last, first)])
        return (Basin(fate, window.densities(square)),) if fate else (), ()
    total = 2 * (first + (last - first) * _ACROSS_A_WINDOW)
    left, right = np.maximum(first, total - last), np.minimum(last, total - first)
    upper_left, lower_right = (np.column_stack([x, total - x]) for x in (left, right))
    every, along = np.arange(len(total)), lower_right - upper_left

    def place(line: Ints, shares: Floats) -> Floats:
        return window.densities(upper_left[line] + shares[:, None] * along[line])

    test, halvings = solver.loss_test(inputs, states, fine=False), 24 if solver.exact else 12
    borders = _sharpened(find_borders(test, 0, len(total), place, halvings), 3 / 2**halvings)
    basins = (
        Basin(fate, np.vstack([place(every, low), place(every, high)[::-1]]))
        for fate, low, high in _bands(borders, 0)
    )
    one, other = borders.mean(axis=1)
    curves = (
        place(every, shares)[(shares > 0) & (shares < 1)]
        for shares in ((one, other) if (one != other).any() else (one,))
    )
    return tuple(basins), tuple(curve for curve in curves if len(curve))
