"""One model at any number of sets of parameter values, with the totals that each must keep."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.custom.dynamics.structure import (
    Members,
    Structure,
    balance,
    formulas_of,
    pattern_of,
    structure_of,
)
from coexist_core.custom.language.system import System
from coexist_core.custom.machine.orbits import Orbits, logs_of
from coexist_core.custom.machine.programs import Formulas
from coexist_core.custom.machine.stepping import Space
from coexist_core.numerics.arrays import Bools, Floats, Ints

_ALMOST_ALL = 0.999


@dataclass(frozen=True, eq=False)
class Cells:
    system: System
    table: Floats
    """[cell, parameter]"""
    given: Floats
    """[cell, variable]: the user's start, with NaN where there is none."""
    structure: Structure
    formulas: Formulas

    @classmethod
    def of(cls, system: System, table: Floats, given: Floats) -> "Cells":
        pattern = pattern_of(table)
        structure = structure_of(system, pattern)
        zeros = tuple(i for i, first in enumerate(pattern) if first < 0)
        return cls(system, table, given, structure, formulas_of(system, structure, zeros))

    def __len__(self) -> int:
        return len(self.table)

    def only(self, which: Ints | slice) -> "Cells":
        table, given = self.table[which], self.given[which]
        return Cells(self.system, table, given, self.structure, self.formulas)

    def by_structure(
        self, work: Callable[["Cells"], Sequence[NDArray[Any]]]
    ) -> Sequence[NDArray[Any]]:
        """Arrays by cell, worked out apart for any cells in which a 0 makes another kind of model.

        With no immigration, say, a variable becomes a species.
        """
        zero = self.table == 0
        kinds, others = as_bits(zero[:, ~zero.all(axis=0)][:, :60]), []
        for kind in np.unique(kinds[kinds > 0]):
            which = np.flatnonzero(kinds == kind)
            if structure_of(self.system, pattern_of(self.table[which])) != self.structure:
                others.append(which)
        results = [np.array(each) for each in work(self)]
        for which in others:
            parts = work(Cells.of(self.system, self.table[which], self.given[which]))
            for whole, part in zip(results, parts, strict=True):
                whole[which] = part
        return results

    @cached_property
    def periods(self) -> Floats:
        """After which the time's part in each cell repeats: NaN if never, and 0 if it has none."""
        if not self.formulas.forced:
            return np.zeros(len(self))
        return self.formulas.clock().periods(self.table, self.formulas.discrete)

    @cached_property
    def _known_start(self) -> Floats:
        """A part of a total that affects nothing, such as the recovered, need not be given."""
        conserved, given = self.structure.mask(*self.structure.conserved), self.given.copy()
        if np.isnan(given[:, conserved]).all():
            return given
        read = self.formulas.tape.reads(self.formulas.outputs)
        idle = [i for i in np.flatnonzero(conserved) if i not in read]
        given[:, idle] = np.nan_to_num(given[:, idle])
        return given

    @cached_property
    def missing_starts(self) -> Members:
        """The variables without whose starts a conserved total is not known."""
        conserved = self.structure.mask(*self.structure.conserved)
        unset = np.isnan(self._known_start.sum(axis=0))
        if self.structure.scale_free and unset[conserved].all():
            return ()
        return tuple(np.flatnonzero(conserved & unset).tolist())

    @cached_property
    def sums(self) -> tuple[Members, ...]:
        """The variables of each of `totals`."""
        kinds = self.structure
        conserved = () if self.missing_starts else kinds.conserved
        return (*conserved, *kinds.shares, *kinds.drawn_to_one)

    @cached_property
    def totals(self) -> Floats:
        """[cell, total]: each variable's weight in a sum that stays the same, and then that sum."""
        totals = np.zeros((len(self), len(self.sums), self.structure.size + 1))
        for total, members in zip(totals.transpose(1, 0, 2), self.sums, strict=True):
            total[:, (*members, -1)] = 1
            if members in self.structure.conserved:
                total[:, members] = balance(self.formulas, self.table, members)[0]
                sums = (total[:, members] * self._known_start[:, members]).sum(axis=1)
                total[:, -1] = np.nan_to_num(sums, nan=1)
        return totals

    def allowed(self, cell: Ints, states: Floats) -> Floats:
        """The states, scaled to have their cells' totals; NaN for one that lacks the means."""
        for members in self.structure.frequencies:
            mask = self.structure.mask(members)
            whole = (states * mask).sum(axis=1, keepdims=True)
            states = np.where(mask, states * _ALMOST_ALL / whole.clip(_ALMOST_ALL), states)
        # Totals that share a variable are approached in turn.
        for total in [*self.totals[cell].transpose(1, 0, 2)] * (60 if len(self.sums) > 1 else 1):
            weights, value = total[:, :-1], total[:, -1:]
            up, down = ((s * weights * states).clip(0).sum(axis=1, keepdims=True) for s in (1, -1))
            with np.errstate(all="ignore"):
                root = np.sqrt(value**2 + 4 * up * down)
                factor = np.where(value >= 0, (value + root) / (2 * up), 2 * down / (root - value))
                states = np.where(states == 0, 0, states * factor ** np.sign(weights))
            states = np.where((up + down == 0) & (value != 0), np.nan, states)
        return states

    def start(self, usual: Floats) -> Floats:
        """The user's start in each cell, filled up from `usual`. Shares sum to 1."""
        given, kinds = self._known_start, self.structure
        unset = np.isnan(given)
        start = np.where(unset, self.allowed(np.arange(len(self)), usual), given)
        for members in (*kinds.shares, *kinds.drawn_to_one):
            free, mask = unset & kinds.mask(members), kinds.mask(members)
            left = 1 - (start * (mask & ~unset)).sum(axis=1, keepdims=True)
            spare = (start * free).sum(axis=1, keepdims=True)
            start = np.where(free & (left > 0), start * left / np.where(spare, spare, 1), start)
        return self.with_whole_shares(start)

    def with_whole_shares(self, states: Floats) -> Floats:
        for members in self.structure.shares:
            mask = self.structure.mask(members)
            whole = (states * mask).sum(axis=1, keepdims=True)
            states = np.where(mask, states / np.where(whole > 0, whole, 1), states)
        return states

    def space(
        self,
        ceiling: Floats,
        least: Floats,
        fastest: Floats,
        goals: tuple[Floats, Ints] | None = None,
    ) -> Space:
        """Past `ceiling` a density has grown without bound, and `least` is its least likely size.

        `fastest` is the fastest rate in each cell, or 0 if that is not known.
        `goals` is boxes of densities, [cell, goal, (low, high), variable], and their invaders.
        """
        kinds = self.structure
        boxes = np.stack([0 * ceiling, ceiling], axis=1)[:, None]
        invaders = np.zeros((len(self), 1), np.int64)
        if goals:
            boxes, invaders = np.hstack([boxes, goals[0]]), np.hstack([invaders, goals[1]])
        logged, stages = kinds.mask(self.formulas.logged), np.zeros(kinds.size, np.int64)
        for members in (each for each in kinds.smooth if len(each) > 1):
            stages[list(members)] = as_bits(kinds.mask(members))
        held = len(self.sums) - len(kinds.drawn_to_one)
        return Space(
            table=np.array(self.table, order="C"),
            boxes=np.ascontiguousarray(np.where(logged, logs_of(boxes), boxes)),
            invaders=np.ascontiguousarray(invaders),
            floors=np.ascontiguousarray(1e-6 * least),
            longest=1e9 / fastest.clip(1e-30),
            weights=self.totals[:, :held, :-1].copy(),
            logged=logged,
            stages=stages,
        )

    def orbits(self, space: Space, cell: Ints, starts: Floats) -> Orbits:
        return Orbits.begin(self.formulas, space, cell, logs_of(starts))

    def variables_of(self, communities: Ints) -> Bools:
        """Those that may be present in each: its species, and all that is no species."""
        kinds = self.structure
        has = np.asarray(communities)[..., None] >> np.arange(len(kinds.species)) & 1
        return np.asarray((has @ kinds.masks > 0) | ~kinds.is_species)

    @cached_property
    def pools(self) -> Ints:
        """Every set of species, as bits, that can make up the totals. The last has them all."""
        pools = np.arange(1 << len(self.structure.species))
        variables = self.variables_of(pools)
        fits = np.ones(len(pools), bool)
        for members in self.sums:
            fits &= variables[:, members].any(axis=1)
        return pools[fits]
