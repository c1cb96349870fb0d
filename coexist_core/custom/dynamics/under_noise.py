"""Who is left in the long run under noise, in one cell.

Communities are built up a species at a time. One exists if every smaller one inside it can be
invaded. So does one that needs no invasion to hold without noise, if most noisy runs keep it too.
"""

from dataclasses import dataclass
from typing import Final

import numpy as np

from coexist_core.analyses.invasion_graph import InvasionGraph, as_bits, as_mask
from coexist_core.analyses.mechanisms import SURE
from coexist_core.analyses.outcomes import OUTCOMES, Outcome
from coexist_core.custom.dynamics.attractors import Attractor, heteroclinic, numbered
from coexist_core.custom.dynamics.communities import Communities, levels_of, with_invaders
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.outcomes import classify, faces_among
from coexist_core.custom.machine import stepping
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.orbits import Orbits, logs_of
from coexist_core.custom.machine.stepping import Weather
from coexist_core.numerics.arrays import Bools, Floats, Ints

TOO_CLOSE: Final = "An invasion growth rate is too close to 0 to call."
_ADDED = "The noise moves a density even at 0, so there are no invasion growth rates."
_TOTAL_DRIFTS = "The noise moves a total that nothing pulls back."
_LOST_TRACK = "The long noisy runs could not be followed."
_OPEN = "Neither the invasion growth rates nor long runs show where it ends."

_SETTLING = 0.2
"""The share of each run that passes before anything is measured."""
_MOST_STEPS = 60
"""For a spell, on average."""
_SUNK = 10
"""A resident that ends e to this power below its least without noise has been lost."""


@dataclass(frozen=True, eq=False)
class NoisyFate:
    outcome: Outcome
    communities: Communities
    attractors: tuple[Attractor, ...]
    doubt: str = ""


class _NotFollowedError(Exception):
    pass


def edges_repel(graph: InvasionGraph, pools: Ints, pool: int) -> bool:
    """Whether each smaller set in a pool has a known fate, and none keeps the rest out."""
    smaller = pools[(pools & ~pool == 0) & (pools != pool)]
    inside = np.where((graph.present & ~pool == 0) & (graph.present != pool), graph.present, -1)
    graph = InvasionGraph(inside, graph.invades & pool, graph.fails, graph.rates)
    return bool(graph.has_end(smaller).all() and graph.repels(pool)[0] and not graph.ring().any())


def _without_noise(survey: Survey, pool: int) -> tuple[Floats, Floats | None]:
    """Log densities to start a pool from, and their least if it holds there without noise."""
    steady, known, ends = survey.steady, survey.edges.communities, survey.ends
    cycling = np.flatnonzero(ends.cycles & (steady.cells.structure.community(ends.who) == pool))
    if len(cycling):
        return ends.logs[cycling[0]], logs_of(ends.low[cycling[0]])
    own = known.logs[0, (known.present[0] == pool) & known.holds[0]]
    if len(own):
        densest = own[np.where(np.isfinite(own), own, 0).sum(axis=1).argmax()]
        return densest, densest
    half = steady.scale * steady.cells.variables_of(np.array([pool])) / 2
    return logs_of(steady.cells.allowed(np.zeros(1, np.int64), half))[0], None


def _times(survey: Survey, weather: Weather) -> Floats:
    """When the runs have settled, and when they end. Both follow whole periods of any forcing."""
    spells, period = len(weather.normals), survey.steady.cells.periods[0]
    times = np.array([int(_SETTLING * spells), spells]) * weather.spell
    if period:
        times = np.floor(times / period + 1e-9) * period
    if not times[0] > 0:
        raise _NotFollowedError
    return np.asarray(times)


def _run(survey: Survey, weather: Weather, starts: Floats) -> tuple[Floats, Floats, Bools]:
    """[start, run]: the log densities once settled and at the end, and whether it escaped."""
    steady, runs = survey.steady, weather.normals.shape[2]
    shortest = np.clip(steady.cells.periods[0] or np.inf, weather.spell / 20, weather.spell)
    logs = starts.repeat(runs, axis=0)
    orbits = Orbits.begin(steady.formulas, steady.open_space, np.zeros(len(logs), np.int64), logs)
    settled, last = (
        orbits.follow(_MOST_STEPS * int(time / shortest), time, 1e-3, weather).logs
        for time in _times(survey, weather)
    )
    if np.isin(orbits.status, (stepping.GOING, stepping.BROKEN)).any():
        raise _NotFollowedError
    above = last - np.log(steady.scale[0])
    with np.errstate(invalid="ignore"):
        escaped = (orbits.status == stepping.ESCAPED) | ((above > 12) & (last > settled + 5)).any(1)
    shape = len(starts), runs, -1
    return settled.reshape(shape), last.reshape(shape), escaped.reshape(shape[:2])


def _try(
    survey: Survey, weather: Weather, pools: Ints, permanent: Bools, can_linger: Bools
) -> tuple[Communities, Bools, Bools]:
    """Each pool as a community, whether it holds, and whether it grows without bound."""
    kinds = survey.steady.cells.structure
    calm = [_without_noise(survey, pool) for pool in pools]
    logs = np.array([start for start, _ in calm])
    which, species, starts = with_invaders(survey.steady, pools, logs)
    alone = np.setdiff1d(np.arange(len(pools)), which)
    settled, last, escaped = _run(survey, weather, np.vstack([starts, logs[alone]]))
    first = np.unique(np.append(which, alone), return_index=True)[1]
    residents, levels = as_mask(pools, len(kinds.species)), levels_of(last, kinds.masks)
    least = levels_of(np.array([s if low is None else low for s, low in calm]), kinds.masks)
    keeps = ((levels[first] > least[:, None] - _SUNK) | ~residents[:, None]).all(axis=2)
    escapes = escaped[first].mean(axis=1) > 0.5
    counted = (keeps | permanent[:, None]) & ~escaped[first]
    holds = (permanent | can_linger) & (counted.mean(axis=1) >= 0.5)

    rates, errors = np.where(residents, 0, -1e100), np.zeros(residents.shape)
    time = np.ptp(_times(survey, weather))
    for row, (pool, invader) in enumerate(zip(which, species, strict=True)):
        with np.errstate(invalid="ignore"):
            rises = levels[row, :, invader] - levels_of(settled[row], kinds.masks)[:, invader]
        # The second half of the runs has the opposite weather, so a pair makes one sample.
        pairs = np.nan_to_num(rises / time, nan=-1e100, neginf=-1e100).reshape(2, -1)
        both = counted[pool].reshape(2, -1).all(axis=0)
        samples = pairs.mean(axis=0)[both] if both.sum() > 3 else pairs.ravel()[counted[pool]]
        if len(samples) > 1:
            rates[pool, invader] = samples.mean()
            errors[pool, invader] = samples.std(ddof=1) / len(samples) ** 0.5
    signs = np.sign(rates) * (np.abs(rates) > SURE * errors + 1e-6 / weather.spell)
    present = np.isfinite(last[first]).any(axis=1) & survey.steady.cells.variables_of(pools)
    moving = np.ones(len(pools), bool)
    return (
        Communities(pools, as_bits(present), holds, moving, logs, rates, errors, signs),
        holds,
        escapes,
    )


def _build(survey: Survey, weather: Weather, known: Communities) -> tuple[Communities, bool]:
    """The communities, and whether all the species together grow without bound."""
    every, calm = survey.steady.cells.pools, survey.edges.communities.graph
    sizes, escapes = np.bitwise_count(every), np.zeros(1, bool)
    for size in np.unique(sizes):
        pools = every[sizes == size]
        permanent = np.array([edges_repel(known.graph, every, pool) for pool in pools])
        can_linger = np.array(
            [
                _without_noise(survey, p)[1] is not None and not edges_repel(calm, every, p)
                for p in pools
            ]
        )
        tried = permanent | can_linger | ((pools == every[-1]) & survey.escapes)
        escapes = np.zeros(1, bool)
        if tried.any():
            more, holds, escapes = _try(
                survey, weather, pools[tried], permanent[tried], can_linger[tried]
            )
            known = known.with_more(np.zeros(holds.sum(), np.int64), more.only(holds))
    return known, bool(escapes[-1])


def _keeps_totals(survey: Survey) -> bool:
    cells, starts = survey.steady.cells, survey.starts
    weights = cells.totals[0, : len(cells.structure.conserved), :-1]
    after = evaluate(cells.formulas.noisy_rates, cells.table, 0, starts, (0.7, -1.1))
    change = after - starts * cells.formulas.discrete
    return not (np.abs(change @ weights.T) > 1e-6 * (np.abs(after) @ np.abs(weights.T))).any()


def fate_under_noise(survey: Survey, weather: Weather) -> NoisyFate:
    """Half of the weather's runs must be the opposites of the other half."""
    cells, none = survey.steady.cells, survey.edges.communities.only(np.s_[:, :0])
    kinds = cells.structure
    if not kinds.noise_spares_absent or cells.missing_starts:
        return NoisyFate(Outcome.UNDECIDED, none, (), "" if cells.missing_starts else _ADDED)
    if not _keeps_totals(survey):
        return NoisyFate(Outcome.UNDECIDED, none, (), _TOTAL_DRIFTS)
    try:
        known, escapes = _build(survey, weather, none)
    except _NotFollowedError:
        return NoisyFate(Outcome.UNDECIDED, none, (), _LOST_TRACK)
    graph, everyone = known.graph, cells.pools[-1]
    if (graph.decided != everyone).any():
        return NoisyFate(Outcome.UNDECIDED, known, (), TOO_CLOSE)
    ends = known.resisting(len(kinds.species))
    faces = faces_among(known.faces, ends, kinds.size)
    escapes |= bool(survey.escapes[0] and not survey.edges.persistent[0] and ends.any())
    ring = graph.ring()
    outcome = OUTCOMES[classify(kinds, faces, np.array([escapes]), np.array([ring.any()]))[0]]
    found = [Attractor("noisy", numbered(face), 0) for face in known.faces[ends][::-1]]
    if ring.any():
        found.append(heteroclinic(known.faces[ring], 0))
    if escapes:
        found.append(Attractor("unbounded", (), 0))
    return NoisyFate(outcome, known, tuple(found), _OPEN if outcome == Outcome.UNDECIDED else "")
