"""The sets of species that can live on their own, at rest or cycling, and who can invade each."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from coexist_core.analyses.invasion_graph import InvasionGraph, as_bits, as_mask
from coexist_core.custom.dynamics import endings
from coexist_core.custom.dynamics.endings import Foresight
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine import stepping
from coexist_core.custom.machine.orbits import Orbits, logs_of
from coexist_core.numerics.arrays import Bools, Floats, Ints

_UNSEEN = -1e9
"""The log density of an invader that is only watched: it will never be common enough to matter."""


@dataclass(frozen=True, eq=False)
class Communities:
    """[cell, slot]: the equilibria in their own slots, and then the cycles."""

    present: Ints
    """The species, as bits; −1 in an empty slot."""
    faces: Ints
    """The variables, as bits."""
    holds: Bools
    """Whether the residents stay there, if left alone."""
    cycles: Bools
    logs: Floats
    """[cell, slot, variable]: of the densities at one moment."""
    rates: Floats
    """[cell, slot, species]"""
    errors: Floats
    signs: Floats
    """Of the rates; 0 for one that is too close to call."""

    @classmethod
    def at_equilibria(cls, steady: Steady) -> "Communities":
        rates = steady.invasion_rates
        return cls(
            present=steady.communities,
            faces=steady.faces,
            holds=steady.resident_trend <= 0,
            cycles=np.zeros(steady.found.shape, bool),
            logs=logs_of(steady.points),
            rates=rates,
            errors=np.zeros(rates.shape),
            signs=steady.invasion_signs,
        )

    def only(self, which: Any) -> "Communities":
        return Communities(*(getattr(self, field.name)[which] for field in fields(self)))

    def with_more(self, cell: Ints, more: "Communities") -> "Communities":
        """`more` has one row for each of `cell`, which is sorted, and no axis of slots."""
        slot = np.arange(len(cell)) - np.searchsorted(cell, cell)
        arrays = []
        for field in fields(self):
            old = getattr(self, field.name)
            shape = (len(old), slot.max(initial=-1) + 1, *old.shape[2:])
            new = np.full(shape, -1 if old.dtype == np.int64 else 0, old.dtype)
            new[cell, slot] = getattr(more, field.name)
            arrays.append(np.hstack([old, new]))
        return Communities(*arrays)

    def graph_of(self, chosen: Bools) -> InvasionGraph:
        present = np.where(chosen, self.present, -1)
        return InvasionGraph(present, as_bits(self.signs > 0), as_bits(self.signs < 0), self.rates)

    @cached_property
    def graph(self) -> InvasionGraph:
        """Of the communities that hold, since almost no orbit goes to any other."""
        return self.graph_of(self.holds)

    def against_the_rest(self, species: int) -> tuple[Ints, Floats, Floats]:
        """[cell, species]: the slot where all the others end, and the rate there with its error.

        Of several such slots, the one with the least rate. With none, −1 and NaN.
        """
        shape = len(self.present), 1, species
        ends = self.graph.ends((1 << species) - 1 - (1 << np.arange(species))).transpose(0, 2, 1)
        rates = np.hstack([np.full(shape, 1e300), np.where(ends, self.rates, np.inf)])
        errors, least = np.hstack([np.zeros(shape), self.errors]), rates.argmin(axis=1)
        rate, error = (np.take_along_axis(x, least[:, None], 1)[:, 0] for x in (rates, errors))
        return least - 1, np.where(least > 0, rate, np.nan), np.where(least > 0, error, np.nan)

    def resisting(self, species: int) -> Bools:
        """Those that hold, and in which each of so many species is present or declines."""
        return np.asarray(self.holds & (self.present | self.graph.fails == (1 << species) - 1))


def levels_of(logs: Floats, masks: Bools) -> Floats:
    """[..., species]: the log of the sum of its stages."""
    return np.asarray(np.logaddexp.reduce(np.where(masks, logs[..., None, :], -np.inf), axis=-1))


def with_invaders(steady: Steady, present: Ints, logs: Floats) -> tuple[Ints, Ints, Floats]:
    """For each missing species of each community: which those are, and the log densities."""
    kinds = steady.cells.structure
    can_invade = np.array([each in kinds.smooth for each in kinds.species], bool)
    which, species = np.nonzero(~as_mask(present, len(kinds.species)) & can_invade)
    return which, species, np.where(kinds.masks[species], _UNSEEN, logs[which])


def _on_cycles(steady: Steady, cell: Ints, faces: Ints, logs: Floats, effort: int) -> Communities:
    """Each rate is the mean growth of an invader that rides along, too rare to have any effect."""
    kinds, formulas = steady.cells.structure, steady.formulas
    present, logs = kinds.community(faces), np.where(as_mask(faces, kinds.size), logs, -np.inf)
    which, species, starts = with_invaders(steady, present, logs)
    rates = np.where(as_mask(present, len(kinds.species)), 0, -1e100)
    errors, variable = np.zeros(rates.shape), kinds.masks.argmax(axis=1)[species]
    orbits = Orbits.begin(formulas, steady.open_space, cell[which], starts)
    for number, steps in enumerate(endings.rounds(formulas, effort)[1:]):
        if not len(which):
            break
        seen = orbits.watch(steps)[np.arange(len(which)), :, variable]
        with np.errstate(all="ignore"):
            means = np.nan_to_num(seen[..., stepping.RISE] / seen[..., stepping.WEIGHT])
        # The first window lets the stages of an invader find their proportions.
        rate, error = means[:, 1:].mean(axis=1), np.ptp(means, axis=1) / 2
        rates[which, species], errors[which, species] = rate, error
        # Short windows that each hold about one turn of a cycle agree, and are all wrong.
        is_short = number == 0 and not formulas.discrete
        again = np.flatnonzero(is_short | (np.abs(rate) < (100 if effort == 2 else 5) * error))
        orbits, which, species, variable = (
            orbits.only(again),
            *(each[again] for each in (which, species, variable)),
        )
    signs = np.sign(rates) * (np.abs(rates) > 2 * errors * (effort > 0))
    always = np.ones(len(cell), bool)
    return Communities(present, faces, always, always, logs, rates, errors, signs)


def find_communities(steady: Steady, effort: int) -> tuple[Steady, Communities]:
    """Orbits are followed for each set of species whose equilibria leave its fate open."""
    cells, known = steady.cells, Communities.at_equilibria(steady)
    pools = cells.pools[:-1]
    own = steady.communities[:, None] == pools[:, None]
    has_end = known.graph.has_end(pools)
    restless = own & steady.restless[:, None]
    doubtful = restless.any(axis=2) | (~has_end & (effort > 0))
    if not doubtful.any():
        return steady, known
    cell, pool = np.nonzero(doubtful)
    # Beside the equilibrium, since a cycle that goes round it is found soonest from there.
    centre = steady.points[cell, restless[cell, pool].argmax(axis=1)]
    centre = np.where(restless[cell, pool].any(axis=1)[:, None], centre, steady.scale[cell] / 2)
    starts = centre * cells.variables_of(pools[pool]) * 0.7 * 0.83 ** np.arange(centre.shape[1])
    never = np.zeros(len(cell), bool)
    nowhere = np.zeros((len(cell), 1 << centre.shape[1]), bool)
    foresight = Foresight(never, has_end[cell, pool], never, nowhere)
    steady, ends = endings.follow_to_ends(
        steady, cell, cells.allowed(cell, starts), foresight, effort, on_edges=True
    )
    cycling = np.flatnonzero(ends.cycles)
    keys = cell[cycling] << centre.shape[1] | ends.who[cycling]
    chosen = cycling[np.unique(keys, return_index=True)[1]]
    more = _on_cycles(steady, cell[chosen], ends.who[chosen], ends.logs[chosen], effort)
    return steady, Communities.at_equilibria(steady).with_more(cell[chosen], more)
