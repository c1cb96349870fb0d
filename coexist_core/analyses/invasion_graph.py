"""The invasion graph: which community can follow which (Hofbauer & Schreiber 2022).

A set of species is a number with a bit for each. Arrays are indexed [cell, community].
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled

_TAKEOVERS = 40
"""How many are followed to see whether a ring attracts."""


def as_bits(members: Bools) -> Ints:
    """The set of those along the last axis that are true."""
    return np.asarray(members @ (1 << np.arange(members.shape[-1])))


def as_mask(bits: Ints | int, size: int) -> Bools:
    return np.asarray(np.asarray(bits)[..., None] >> np.arange(size) & 1 > 0)


@compiled
def _edges(sets: Ints) -> Bools:
    """From [(present, invades, fails), cell, community]."""
    edges = np.empty((sets.shape[1], sets.shape[2], sets.shape[2]), np.bool_)
    for cell in range(len(edges)):
        present, invades, fails = sets[0, cell], sets[1, cell], sets[2, cell]
        for s in range(len(present)):
            before, barred, row = present[s], ~present[s] & ~invades[s], edges[cell, s]
            for t in range(len(present)):
                after = present[t]
                misfits = (after & barred) | (before & ~after & ~fails[t])
                row[t] = (misfits == 0) & (before != after) & (before | after >= 0)
    return edges


@compiled
def _peel(edges: Bools, left: Ints, count: int) -> int:
    """Of the first `count` communities in `left`, keep those that a cycle among them leads to."""
    arriving = np.zeros(len(edges), np.int32)
    for i in range(count):
        row = edges[left[i]]
        for t in range(len(row)):
            arriving[t] += row[t]
    before = count + 1
    while count < before:
        before, count = count, 0
        for i in range(before):
            if arriving[left[i]]:
                left[count], count = left[i], count + 1
                continue
            row = edges[left[i]]
            for t in range(len(row)):
                arriving[t] -= row[t]
    return count


@compiled
def _after_cycles(edges: Bools) -> Bools:
    found, left = np.zeros(edges.shape[:2], np.bool_), np.empty(edges.shape[1], np.int64)
    for cell in range(len(edges)):
        for i in range(len(left)):
            left[i] = i
        for i in range(_peel(edges[cell], left, len(left))):
            found[cell, left[i]] = True
    return found


@compiled
def _acyclic_within(edges: Bools, present: Ints, on_cycles: Bools, asked: Bools) -> Bools:
    found, left = asked.copy(), np.empty(edges.shape[1], np.int64)
    for cell in range(len(edges)):
        for pool in range(asked.shape[1] if on_cycles[cell].any() else 0):
            count = 0
            for s in range(len(left) if asked[cell, pool] else 0):
                left[count] = s
                count += on_cycles[cell, s] and present[cell, s] & ~pool == 0
            if count:
                found[cell, pool] = _peel(edges[cell], left, count) == 0
    return found


@compiled
def _repels(sets: Ints, pools: Ints) -> Bools:
    found = np.empty((sets.shape[1], len(pools)), np.bool_)
    for cell in range(len(found)):
        present, invades = sets[0, cell], sets[1, cell]
        for k in range(len(pools)):
            pool, resists = pools[k], 0
            for s in range(len(present)):
                resists |= ((present[s] & ~pool) | (invades[s] & pool) == 0) & (present[s] != pool)
            found[cell, k] = not resists
    return found


@dataclass(frozen=True, eq=False)
class InvasionGraph:
    present: Ints
    """−1 in a place that holds no community."""
    invades: Ints
    """The missing species that grow when rare."""
    fails: Ints
    """Those that decline. One whose rate is too close to 0 is in neither set."""
    rates: Floats
    """[cell, community, species]: the invasion growth rates, which are 0 for the residents."""

    def of_cells(self, cells: Ints) -> "InvasionGraph":
        return InvasionGraph(
            self.present[cells], self.invades[cells], self.fails[cells], self.rates[cells]
        )

    @property
    def decided(self) -> Ints:
        """The species that are present, or whose rate has a known sign."""
        return self.present | self.invades | self.fails

    @cached_property
    def _sets(self) -> Ints:
        return np.array([self.present, self.invades, self.fails], np.int64, order="C")

    @cached_property
    def edges(self) -> Bools:
        """[cell, S, T]: whether all that T adds invade S, and all that it drops fail in T."""
        return _edges(self._sets)

    @cached_property
    def on_cycles(self) -> Bools:
        """The communities that lie on a cycle of the graph, or between two."""
        found = _after_cycles(self.edges)
        cells = found.any(axis=1)
        found[cells] &= _after_cycles(np.ascontiguousarray(self.edges[cells].transpose(0, 2, 1)))
        return found

    def acyclic_within(self, asked: Bools) -> Bools:
        """[cell, every pool by its bits]: of those asked about, the ones with no cycle inside."""
        return _acyclic_within(self.edges, self._sets[0], self.on_cycles, asked)

    def ends(self, pools: Ints) -> Bools:
        """[cell, pool, community]: whether it is within that pool, and resists the rest of it."""
        present, pool = self.present[:, None, :], pools[..., None]
        inside = (present >= 0) & (present & ~pool == 0)
        return np.asarray(inside & (self.invades[:, None, :] & pool == 0))

    def has_end(self, pools: Ints) -> Bools:
        """[cell, pool]: whether some community is known in which that pool can end."""
        return np.asarray(self.ends(pools).any(axis=2))

    def repels(self, pool: int) -> Bools:
        """[cell]: whether every smaller community in a pool can be invaded from that pool.

        If the graph has no cycle, the pool is then permanent.
        """
        return self.repels_each(np.array([pool]))[:, 0]

    def repels_each(self, pools: Ints) -> Bools:
        """[cell, pool]"""
        return _repels(self._sets, pools.astype(np.int64))

    def ring(self) -> Bools:
        """The communities of a heteroclinic cycle that attracts, in each cell that has one.

        Deep in a trough, a log density moves in a straight line at its invasion rate. So each stay
        at a community lasts until the next species is back. The ring attracts if the stays get
        longer from one lap to the next. For three species, that is May and Leonard's product rule.
        """
        found, size = np.zeros(self.present.shape, bool), self.rates.shape[2]
        cell, here = np.nonzero(self.on_cycles)
        if not len(cell):
            return found
        graph, walker = self.of_cells(cell), np.arange(len(cell))
        depth = np.where(as_mask(graph.present[walker, here], size), 0, 1 + np.arange(size) / 7)
        going, visited, stays = np.ones(len(cell), bool), [], [np.zeros(len(cell))]
        sinking = []
        for _ in range(_TAKEOVERS):
            rates = graph.rates[walker, here].clip(-1e30, 1e30)
            invaders = as_mask(graph.invades[walker, here], size)
            waits = np.where(invaders, depth.clip(1e-200) / np.where(invaders, rates, 1), np.inf)
            first, going = waits.argmin(axis=1), going & invaders.any(axis=1)
            wait = np.where(going, waits[walker, first], 1)
            # In units of this stay, so that nothing overflows.
            depth = (depth / wait[:, None] - rates).clip(0, 1e100)
            visited.append(here)
            stays.append(stays[-1] + np.log(wait))
            sinking.append(rates)
            heirs = graph.ends((graph.present[walker, here] | 1 << first)[:, None])[:, 0]
            heirs &= graph.present >> first[:, None] & 1 > 0
            going, here = going & heirs.any(axis=1), heirs.argmax(axis=1)
            depth[as_mask(graph.present[walker, here], size)] = 0
        path, log_stay = np.array(visited), np.array(stays[1:])
        same = path[:-1] == path[-1]
        lap_began = len(same) - 1 - same[::-1].argmax(axis=0)
        lap = np.arange(_TAKEOVERS)[:, None] > lap_began
        slows = log_stay[-1] > log_stay[lap_began, walker] + 1e-9
        shares = np.exp(np.where(lap, log_stay - log_stay[-1], -np.inf).clip(max=300))
        gain = (shares[..., None] * np.array(sinking)).sum(axis=0)
        members = np.bitwise_or.reduce(np.where(lap, graph.present[walker, path], 0), axis=0)
        stays_out = (as_mask(members, size) | (gain <= 0)).all(axis=1)
        attracts = going & same.any(axis=0) & slows & stays_out
        for walk in np.flatnonzero(attracts)[np.unique(cell[attracts], return_index=True)[1]]:
            found[cell[walk], path[lap[:, walk], walk]] = True
        return found
