"""Every subset of a pool of species: its equilibrium, who can invade it, and whether it lasts.

A community solves A N = Q with N > 0. Arrays are indexed [cell, …], where a cell is one set of
estimates: a draw, or one of many triplets. A set of species is a number with a bit for each.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.analyses.invasion_graph import InvasionGraph, as_bits, as_mask
from coexist_core.analyses.outcomes import COEXISTENCE, CONTINGENT_COEXISTENCE, UNDECIDED, Outcome
from coexist_core.field_data.families import LOTKA_VOLTERRA, RICKER
from coexist_core.field_data.judging.dynamics import Competitor, bearable_of, rate, rates_under
from coexist_core.field_data.judging.invasion import cycles_alone
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.numerics.compiling import compiled

SOME_LOST: Final = Outcome.SOME_LOST.code
_NONE, _FEASIBLE, _SINGULAR = range(3)
_TIE = 1e-11
_SETTLING, _RUNS_AT_ONCE = 200, 200


@compiled
def _solve(rows: Floats, size: int) -> bool:
    """Gauss and Jordan's elimination of [A | Q], in place. False if there is no one solution."""
    for k in range(size):
        pivot = k
        for i in range(k + 1, size):
            pivot = i if abs(rows[i, k]) > abs(rows[pivot, k]) else pivot
        if not abs(rows[pivot, k]) > 1e-12:
            return False
        lead = rows[pivot, k]
        for j in range(k, size + 1):
            held = rows[pivot, j] / lead
            rows[pivot, j] = rows[k, j]
            rows[k, j] = held
        for i in range(size):
            factor = rows[i, k] if i != k else 0.0
            for j in range(k, size + 1):
                rows[i, j] -= factor * rows[k, j]
    return True


@compiled
def _equilibria(alpha: Floats, most: Floats) -> tuple[Floats, Ints]:
    """[cell, set, species]: the densities. And [cell, set]: whether they are all positive."""
    count = alpha.shape[1]
    densities = np.zeros((len(alpha), 1 << count, count))
    kinds = np.full((len(alpha), 1 << count), _FEASIBLE)
    rows, members = np.empty((count, count + 1)), np.empty(count, np.int64)
    for cell in range(len(alpha)):
        for bits in range(1, 1 << count):
            size = 0
            for i in range(count):
                members[size] = i
                size += bits >> i & 1
            # Each species counts in units of its α within, so that no unit makes a pivot small.
            largest = 0.0
            for i in range(size):
                for j in range(size):
                    other = members[j]
                    rows[i, j] = alpha[cell, members[i], other] / alpha[cell, other, other]
                rows[i, size] = most[cell, members[i]]
                largest = max(largest, abs(rows[i, size]))
            if not _solve(rows, size):
                kinds[cell, bits] = _SINGULAR
                continue
            for i in range(size):
                own = members[i]
                densities[cell, bits, own] = rows[i, size] / alpha[cell, own, own]
                if not rows[i, size] > 1e-13 * largest:
                    kinds[cell, bits] = _NONE
    return densities, kinds


@compiled
def _cycling(family: int, own: Floats) -> Bools:
    found = np.empty(len(own), np.bool_)
    for i in range(len(own)):
        found[i] = cycles_alone(family, Competitor(own[i, 0], 0.0, 1.0, 0.0, own[i, 1], own[i, 2]))
    return found


@compiled
def _beside_cycles(family: int, own: Floats, alpha: Floats, at_rest: Floats, years: int) -> Floats:
    """[community, species]: each one's mean log growth in a run from beside the equilibrium."""
    count = at_rest.shape[1]
    totals, sizes, densities = np.zeros(at_rest.shape), np.empty(count), np.empty(count)
    for k in range(len(at_rest)):
        for i in range(count):
            sizes[i] = math.log(at_rest[k, i] * (0.9 + 0.01 * i))
        for year in range(-_SETTLING, years):
            for i in range(count):
                densities[i] = math.exp(sizes[i])
            for i in range(count):
                crowd = 0.0
                for j in range(count):
                    crowd += alpha[k, i, j] * densities[j]
                species = Competitor(own[k, i, 0], 0.0, 1.0, 1.0, own[k, i, 1], own[k, i, 2])
                growth = rate(family, species, 0.0, crowd)
                sizes[i] += growth if at_rest[k, i] else 0.0
                totals[k, i] += growth / years if year >= 0 else 0.0
    return totals


@dataclass(frozen=True, eq=False)
class Pool:
    """Species that all have the same family, and it one with a Q."""

    family: int
    own: Floats
    """[cell, species, (fecundity, survival, θ)]"""
    alpha: Floats
    """[cell, species, competitor]"""
    years: int = 4096
    """The length of a run of residents that cycle."""

    @property
    def size(self) -> int:
        return int(self.alpha.shape[1])

    @cached_property
    def most(self) -> Floats:
        """[cell, species]: Q."""
        return bearable_of(self.family, self.own.reshape(-1, 3)).reshape(self.own.shape[:2])

    @cached_property
    def _solved(self) -> tuple[Floats, Ints]:
        return _equilibria(np.ascontiguousarray(self.alpha), self.most)

    @property
    def feasible(self) -> Bools:
        """[cell, set]: whether it has an equilibrium with all present."""
        return np.asarray(self._solved[1] == _FEASIBLE)

    @cached_property
    def cycling(self) -> Ints:
        """[cell]: the species whose cycles change what an invader feels.

        Competitors overshoot together only if one does alone. With no seed bank, a Ricker species
        feels only the others' means, which are their equilibria.
        """
        cycles = _cycling(self.family, self.own.reshape(-1, 3)).reshape(self.own.shape[:2])
        banked = self.own[..., 1].any(axis=1) | (self.family != RICKER)
        return np.where(banked, as_bits(cycles), 0)

    @cached_property
    def _communities(self) -> tuple[Ints, Floats]:
        """[cell, community]: the feasible sets from the smallest up, and then −1. And their N."""
        sets = np.argsort(np.bitwise_count(np.arange(2**self.size)), kind="stable")
        feasible = self.feasible[:, sets]
        order = np.argsort(~feasible, axis=1, kind="stable")[:, : feasible.sum(axis=1).max()]
        present = np.where(np.take_along_axis(feasible, order, 1), sets[order], -1)
        return present, np.take_along_axis(self._solved[0], present.clip(0)[..., None], 1)

    @property
    def densities(self) -> Floats:
        """[cell, community, species]"""
        return self._communities[1]

    def _rates(self, crowd: Floats) -> Floats:
        """At [cell, community, species] of competition."""
        return rates_under(self.family, self.own[:, None], crowd)

    @cached_property
    def graph(self) -> InvasionGraph:
        present, densities = self._communities
        crowd, most = densities @ self.alpha.transpose(0, 2, 1), self.most[:, None]
        here = as_mask(present, self.size)
        # Past its pole, an equation has no rate, but the invader is surely helped.
        rates = np.nan_to_num(self._rates(crowd), nan=1e3)
        spare = (most - crowd) / (np.abs(most) + np.abs(crowd) + 1e-300)
        cell, slot = np.nonzero((present > 0) & (present & self.cycling[:, None] > 0))
        for start in deadline.pausing(range(0, len(cell), _RUNS_AT_ONCE)):
            at = cell[start : start + _RUNS_AT_ONCE], slot[start : start + _RUNS_AT_ONCE]
            run = _beside_cycles(
                self.family, self.own[at[0]], self.alpha[at[0]], densities[at], self.years
            )
            # Residents that do not stay together are met only at their equilibrium.
            stay = ((np.abs(run) < 20 / self.years) | ~here[at]).all(axis=1, keepdims=True)
            run = np.nan_to_num(run, nan=1e3)
            rates[at], spare[at] = np.where(stay, run, rates[at]), np.where(stay, run, spare[at])
        invades, fails = (as_bits(~here & (sign * spare > _TIE)) for sign in (1, -1))
        return InvasionGraph(present, invades, fails, np.where(here, 0, rates))

    @cached_property
    def _bounded(self) -> Bools:
        """[cell, set]: whether its species limit themselves more than they help one another."""
        if (self.alpha >= 0).all():
            return np.ones(self.feasible.shape, bool)
        helping = np.where(np.eye(self.size, dtype=bool), self.alpha, np.minimum(self.alpha, 0))
        return np.asarray(_equilibria(helping, np.ones(self.most.shape))[1] == _FEASIBLE)

    def _near_equilibrium(self, cell: Ints, sets: Ints) -> Ints:
        """The outcome that each of these feasible sets has by its eigenvalues."""
        densities, alpha = self._solved[0][cell, sets], self.alpha[cell]
        most, own = self.most[cell], self.own[cell]
        nudge = 1e-6 * np.abs(most) + 1e-12 * (most == 0)
        slopes = (
            rates_under(self.family, own, most + nudge) - rates_under(self.family, own, most)
        ) / nudge
        pull = (densities * np.nan_to_num(slopes))[..., None] * alpha
        pace = np.abs(pull).max(axis=(1, 2), keepdims=True) if self.family == LOTKA_VOLTERRA else 1
        absent = np.eye(self.size) * (densities == 0)[..., None]
        values = np.linalg.eigvals(pull / pace - absent)
        attracts = values.real < 0 if self.family == LOTKA_VOLTERRA else np.abs(1 + values) < 1
        saddle = ((values.real > 0) & (values.imag == 0)).any(axis=1)
        return np.select(
            [attracts.all(axis=1), saddle], [CONTINGENT_COEXISTENCE, SOME_LOST], UNDECIDED
        )

    @cached_property
    def permanent(self) -> Bools:
        """[cell, set]: whether Hofbauer and Schreiber's theorem shows that all its species last."""
        return self.graph.acyclic_within(self.repels & self.feasible & self._bounded)

    @cached_property
    def repels(self) -> Bools:
        """[cell, set]: whether it can invade every smaller community inside it."""
        return self.graph.repels_each(np.arange(2**self.size))

    @cached_property
    def outcomes(self) -> Ints:
        """[cell, set]: coexistence, contingent coexistence, some lost or undecided.

        Without an equilibrium nothing lasts, unless cycles or boundless help get round that.
        """
        cycles = np.arange(2**self.size) & self.cycling[:, None] > 0
        tied = (self.graph.decided != 2**self.size - 1).any(axis=1, where=self.graph.present >= 0)
        neutral = (self._solved[1] == _SINGULAR) & np.reshape(tied, (-1, 1))
        open_ = neutral | (self.repels & (cycles | ~self._bounded))
        codes = np.where(self.permanent, COEXISTENCE, np.where(open_, UNDECIDED, SOME_LOST))
        unsure = np.nonzero(self.feasible & ~self.permanent)
        if len(unsure[0]):
            near = self._near_equilibrium(*unsure)
            codes[unsure] = np.where(self.repels[unsure] & (near == SOME_LOST), UNDECIDED, near)
        if self.size == 3:  # May and Leonard's product rule settles a ring of three.
            ringed = (
                self.graph.on_cycles.any(axis=1)
                & (self.repels & self.feasible & self._bounded)[:, 7]
            )
            attracts = self.graph.ring().any(axis=1)
            codes[ringed & ~attracts, 7] = COEXISTENCE
            codes[ringed & attracts & (codes[:, 7] == UNDECIDED), 7] = SOME_LOST
        return codes
