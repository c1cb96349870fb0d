"""Who is left where the time appears in the equations, and repeats with some period.

Nothing rests, so orbits are looked at after whole numbers of periods. Communities are built up a
species at a time, and each invader's rate is its growth over whole periods.
"""

from collections.abc import Iterator

import numpy as np

from coexist_core.analyses.invasion_graph import as_bits, as_mask
from coexist_core.custom.dynamics import endings
from coexist_core.custom.dynamics.communities import Communities, levels_of, with_invaders
from coexist_core.custom.dynamics.endings import Ends
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine import stepping
from coexist_core.custom.machine.orbits import Orbits, logs_of
from coexist_core.numerics.arrays import Bools, Floats, Ints

_TOLERANCE = (1e-4, 1e-5, 1e-6)
_SETTLED = (3e-2, 1e-2, 1e-4)
"""The most that a log density may still change, at each effort."""
_MOST_DOUBLINGS = 15
_LOG_RARE = np.log(1e-6)


def _most_steps(steady: Steady, effort: int) -> int:
    """For each stretch of an orbit. The stretches double, until one needs more than this."""
    return 4 * endings.rounds(steady.formulas, effort)[-1]


def _by_period(steady: Steady, cell: Ints) -> Iterator[tuple[float, Ints]]:
    periods = steady.cells.periods[cell]
    for period in np.unique(periods[np.isfinite(periods)]).tolist():
        yield period, np.flatnonzero(periods == period)


def _begin(steady: Steady, cell: Ints, logs: Floats) -> Orbits:
    return Orbits.begin(steady.formulas, steady.open_space, cell, logs)


def extremes(steady: Steady, cell: Ints, logs: Floats) -> tuple[Floats, Floats]:
    """The least and the most of each density, over four periods from these starts."""
    low, high = np.zeros((2, *logs.shape))
    for period, which in _by_period(steady, cell):
        rows = int(4 * period) if steady.formulas.discrete else 400
        paths = _begin(steady, cell[which], logs[which]).paths(40 * rows, rows, 4 * period)
        low[which], high[which] = (
            [f(path[:, 1:], axis=0) for path in paths] for f in (np.min, np.max)
        )
    return low, high


def turns_to_repeat(steady: Steady, logs: Floats) -> int:
    """After how many periods, up to 8, an orbit of the first cell is back; 0 if it is not."""
    orbit, there = _begin(steady, np.zeros(1, np.int64), logs[None]), np.isfinite(logs)
    for turns in range(1, 9):
        orbit.follow(_most_steps(steady, 2), turns * steady.cells.periods[0], _TOLERANCE[2])
        if (np.abs(orbit.logs[0, there] - logs[there]) < 1e-2).all():
            return turns
    return 0


def _must_hold(steady: Steady, known: Communities, pools: Ints) -> Bools:
    """[cell, pool]: whether each smaller set in it has a known fate, and lets another one in."""
    every, graph = steady.cells.pools, known.graph
    inside = (every & ~pools[:, None] == 0) & (every != pools[:, None])
    all_known = ~(~graph.has_end(every) @ inside.T)
    return np.asarray(all_known & ~graph.has_end(pools) & ~graph.ring().any(axis=1, keepdims=True))


def _follow(
    steady: Steady, known: Communities, pool: Ints, held: Bools, orbits: Orbits, effort: int
) -> Ends:
    """Orbits with one period. Each has the verdict of the last stretch that it could finish."""
    kinds, period = steady.cells.structure, steady.cells.periods[orbits.cell[0]]
    ends, which = Ends.unsettled(*orbits.logs.shape), np.arange(len(pool))
    before, last_change = orbits.logs, np.zeros(len(pool))
    ends.lingers[:] = True
    for doubling in range(1, _MOST_DOUBLINGS):
        orbits.follow(_most_steps(steady, effort), period * 2**doubling, _TOLERANCE[effort])
        cell, logs, arrived = orbits.cell, orbits.logs, orbits.status == stepping.ARRIVED
        ends.who[which[orbits.status == stepping.ESCAPED]] = endings.ESCAPES
        ends.who[which[orbits.status == stepping.BROKEN]] = endings.UNDEFINED
        above = logs - np.log(steady.scale[cell])
        with np.errstate(invalid="ignore"):
            rise = np.where(kinds.is_species | (above > _LOG_RARE), np.nan_to_num(logs - before), 0)
        gone = kinds.is_species & (above < _LOG_RARE) & (rise <= 0) & ~held[which, None]
        gone |= kinds.is_species & np.isneginf(logs)
        who, change = as_bits(~gone), np.abs(np.where(gone, 0, rise)).max(axis=1)
        left, graph = kinds.community(who), known.graph.of_cells(cell)
        resists = pool[which, None] & ~(graph.present | graph.fails) == 0
        lost = (left != pool[which]) & (resists & (graph.present == left[:, None])).any(axis=1)
        still = (change < _SETTLED[effort]) & (change <= np.maximum(last_change / 2, 1e-5))
        soars = ((above > np.log(3)) & (rise > 0.3 * above)).any(axis=1)
        keeps = (left == pool[which]) & (still | (held[which] & ~soars))
        now = which[arrived]
        ends.who[now] = np.where(lost | keeps, who, endings.UNSETTLED)[arrived]
        ends.logs[now], ends.stopped[now] = logs[arrived], orbits.stopped[arrived]
        # An orbit that only crawls toward an edge is not on its way to any other attractor.
        sinks = (kinds.is_species & (rise < 0) & (above < -3)).any(axis=1)
        ends.lingers[now] = ~(lost | keeps | sinks)[arrived]
        # Where invasion does not hold the species together, one may yet drift away very slowly.
        is_sure = still & (held[which] | (doubling > 7))
        going = np.flatnonzero(arrived & ~lost & ~(keeps & is_sure))
        if not len(going):
            break
        orbits, which = orbits.only(going), which[going]
        before, last_change = logs[going], change[going]
    ends.lingers[:] &= ends.who == endings.UNSETTLED
    ends.cycles[:] = ends.who >= 0
    return ends


def _invaded(steady: Steady, cell: Ints, faces: Ints, logs: Floats, effort: int) -> Communities:
    kinds = steady.cells.structure
    present, logs = kinds.community(faces), np.where(as_mask(faces, kinds.size), logs, -np.inf)
    home, species, starts = with_invaders(steady, present, logs)
    rates = np.where(as_mask(present, len(kinds.species)), 0, -1e100)
    errors = np.zeros(rates.shape)
    for period, which in _by_period(steady, cell[home]):
        for turns in (2, 16, 128, 1024):
            orbits = _begin(steady, cell[home[which]], starts[which])
            levels, arrived = np.zeros((4, len(which))), np.ones(len(which), bool)
            for lap, level in enumerate(levels, start=1):
                orbits.follow(_most_steps(steady, effort), lap * turns * period, _TOLERANCE[effort])
                level[:] = levels_of(orbits.logs, kinds.masks)[
                    np.arange(len(which)), species[which]
                ]
                arrived &= orbits.status == stepping.ARRIVED
            with np.errstate(invalid="ignore"):
                means = np.nan_to_num(np.diff(levels, axis=0) / turns / period, nan=-1e100)
            rate, error = means.clip(-1e100).mean(axis=0), np.ptp(means.clip(-1e100), axis=0) / 2
            place = home[which], species[which]
            rates[place] = np.where(arrived, rate, rates[place] * (turns > 2))
            errors[place] = np.where(arrived, error, errors[place])
            unsure = np.abs(rate) < (1000 if effort == 2 else 10) * error
            if not len(which := which[arrived & unsure]):
                break
    signs = np.sign(rates) * (np.abs(rates) > 2 * errors + 1e-5 / steady.cells.periods[cell, None])
    always = np.ones(len(cell), bool)
    return Communities(present, faces, always, always, logs, rates, errors, signs)


def follow_forced(
    typical: Steady, shares: Floats, effort: int, hurry: bool
) -> tuple[Steady, Communities, Ints, Floats, Ends]:
    """The communities, and the cell, start and end of each orbit that has every species.

    `typical` only gives the densities their sizes, and `shares` of those are the starts.
    """
    cells, kinds = typical.cells, typical.cells.structure
    steady = Steady(cells, typical.scale, np.full_like(typical.roots[:, :1], np.nan))
    known, sizes = Communities.at_equilibria(steady), np.bitwise_count(cells.pools)
    for size in np.unique(sizes):
        pools = cells.pools[sizes == size]
        tried = shares if size == sizes[-1] else shares[0] * np.array([[1], [3]])[: 1 + (size > 0)]
        cell, place, share = np.indices((len(cells), len(pools), len(tried))).reshape(3, -1)
        cell, pool, held = cell.astype(np.int64), pools[place], _must_hold(steady, known, pools)
        states = cells.allowed(cell, steady.scale[cell] * tried[share] * cells.variables_of(pool))
        ends = Ends.unsettled(*states.shape)
        for _, which in _by_period(steady, cell):
            orbits = _begin(steady, cell[which], logs_of(states[which]))
            sure = held[cell, place][which]
            ends.put(which, _follow(steady, known, pool[which], sure, orbits, effort))
        whole = np.flatnonzero(ends.cycles & (kinds.community(ends.who) == pool))
        first = whole[np.unique(cell[whole] * len(pools) + place[whole], return_index=True)[1]]
        more = _invaded(steady, cell[first], ends.who[first], ends.logs[first], effort)
        known = known.with_more(cell[first], more)
    circling = (ends.who == endings.UNSETTLED) & known.graph.ring()[cell].any(axis=1)
    ends.who[circling], ends.lingers[circling] = endings.RING, False
    if not hurry:
        moving = ends.cycles
        ends.low[moving], ends.high[moving] = extremes(steady, cell[moving], ends.logs[moving])
    return steady, known, cell, states, ends
