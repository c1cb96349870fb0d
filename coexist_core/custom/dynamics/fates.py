"""Who is left in the end, without noise.

The invasion rates say which edges attract, and whether all the species must persist. Orbits from a
spread of starts then find what lies inside, and whether anything grows without bound.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, Final

import numpy as np

from coexist_core.analyses.outcomes import Outcome
from coexist_core.custom.dynamics import endings
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.communities import Communities, find_communities
from coexist_core.custom.dynamics.endings import Ends, Foresight
from coexist_core.custom.dynamics.forced import follow_forced
from coexist_core.custom.dynamics.outcomes import Faces, classify, faces_among
from coexist_core.custom.dynamics.sizes import seeds
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine.orbits import step_cost
from coexist_core.custom.machine.programs import Formulas
from coexist_core.numerics.arrays import Bools, Floats, Ints

FURTHEST: Final = 1.25
NEAREST: Final = 1e-6
"""The starts that are tried, as shares of each variable's most at any equilibrium."""


@lru_cache(maxsize=32)
def starts(size: int, effort: int) -> Floats:
    """A mixed start, each variable rare, and others. None is symmetric, as a saddle may be."""
    mixed = 0.47 * 0.83 ** np.arange(size)
    if not effort:
        return mixed[None]
    rare = np.where(np.eye(size), NEAREST, 0.93 - 0.01 * np.arange(size))
    dense = FURTHEST * 0.97 ** np.arange(size)
    shares = np.random.default_rng(2).random((1 if effort == 1 else 24, size))
    return np.vstack([mixed, rare, dense, FURTHEST * shares**2 + NEAREST])


def cell_cost(formulas: Formulas, effort: int) -> float:
    """Nanoseconds, given that most orbits are not followed to the last step."""
    size = formulas.size
    newton = len(seeds(size, effort)) * 8 * (formulas.slopes.nanoseconds + 15 * size * size + 20)
    steps = len(starts(size, effort)) * sum(endings.rounds(formulas, effort))
    steps = (steps + 500 * 2**size) * 2 if formulas.forced else steps
    return 3000 + newton + steps * step_cost(formulas) * (0.6, 0.3, 0.5)[effort]


@dataclass(frozen=True, eq=False)
class Edges:
    """What the invasion rates say of each cell."""

    steady: Steady
    communities: Communities

    @cached_property
    def resisting(self) -> Bools:
        """[cell, slot]: the cycles that lack some species, and keep them out."""
        known = self.communities
        return np.asarray(known.cycles & known.resisting(len(self.steady.cells.structure.species)))

    @cached_property
    def ring(self) -> Bools:
        """[cell, slot]: the communities of a heteroclinic cycle that attracts."""
        if len(self.steady.cells.structure.species) < 3:
            return np.zeros(self.communities.present.shape, bool)
        return self.communities.graph.ring()

    @cached_property
    def persistent(self) -> Bools:
        """Whether every edge repels. That is known only if each smaller set's own fate is."""
        graph, pools = self.communities.graph, self.steady.cells.pools
        all_known = graph.has_end(pools[:-1]).all(axis=1)
        return np.asarray(all_known & graph.repels(pools[-1]) & ~self.ring.any(axis=1))

    def foresight(self, cell: Ints) -> Foresight:
        steady = self.steady
        rivals = np.asarray(steady.stable.any(axis=1) | self.resisting.any(axis=1))
        ring = np.asarray(self.ring.any(axis=1))
        # Round a centre, as in Lotka and Volterra's predation, every start has a cycle of its own.
        centre = steady.neutral & steady.restless & (steady.communities == steady.cells.pools[-1])
        held = self.persistent | (centre.any(axis=1) & ~rivals & ~ring)
        faces = faces_among(self.communities.faces, self.resisting, steady.formulas.size)
        return Foresight(held[cell], rivals[cell], ring[cell], faces[cell])


@dataclass(frozen=True, eq=False)
class Survey:
    steady: Steady
    edges: Edges
    cell: Ints
    """The cell of each orbit."""
    starts: Floats
    ends: Ends

    def for_cells(self, cells: Cells) -> "Survey":
        """For cells that differ from these only in their noise."""
        steady = replace(self.steady, cells=cells)
        return replace(self, steady=steady, edges=replace(self.edges, steady=steady))

    def _count(self, of_orbits: Any) -> Ints:
        return np.bincount(self.cell[of_orbits], minlength=len(self.steady.cells))

    @cached_property
    def faces(self) -> Faces:
        steady, who, size = self.steady, self.ends.who, self.steady.formulas.size
        faces = faces_among(steady.faces, steady.stable, size)
        faces |= faces_among(self.edges.communities.faces, self.edges.resisting, size)
        faces[self.cell[who >= 0], who[who >= 0]] = True
        return faces

    @cached_property
    def cycles(self) -> Bools:
        return np.asarray((self._count(self.ends.cycles) > 0) | self.edges.resisting.any(axis=1))

    @cached_property
    def escapes(self) -> Bools:
        return self._count(self.ends.who == endings.ESCAPES) > 0

    @cached_property
    def rings(self) -> Bools:
        return np.asarray(self.edges.ring.any(axis=1))

    @cached_property
    def codes(self) -> Ints:
        """Positions in `OUTCOMES`."""
        steady, ends, cells = self.steady, self.ends, self.steady.cells
        codes = classify(cells.structure, self.faces, self.escapes, self.rings)
        half = self._count(slice(None)) / 2
        inside = steady.communities == cells.pools[-1]
        # Slow orbits that may be on a cycle with every species leave it open whether any is lost.
        slow = self._count(ends.who == endings.UNSETTLED) > half
        lingers = self._count(ends.lingers) > 0
        open_ = (slow | lingers) & (inside & steady.restless).any(axis=1)
        open_ |= lingers & cells.formulas.forced
        open_ &= ~np.isin(codes, (Outcome.COEXISTENCE.code, Outcome.CONTINGENT_COEXISTENCE.code))
        if cells.formulas.forced:
            graph = self.edges.communities.graph
            open_ |= ((graph.present >= 0) & (graph.decided != cells.pools[-1])).any(axis=1)
        line = steady.on_a_line & steady.neutral & (steady.faces == (1 << cells.formulas.size) - 1)
        rules = {
            Outcome.UNDEFINED: self._count(ends.who == endings.UNDEFINED) > half,
            Outcome.UNDECIDED: (open_ & ~self.escapes) | bool(cells.missing_starts),
            Outcome.NEUTRAL: line.any(axis=1) & ~self.escapes,
        }
        return np.select(list(rules.values()), [outcome.code for outcome in rules], codes)


def _starts(steady: Steady, cells: Ints, effort: int) -> tuple[Ints, Floats]:
    """For a single cell, the first is the user's own start, if that has every species."""
    size, kinds = steady.formulas.size, steady.cells.structure
    shares = starts(size, effort)
    cell = np.repeat(cells, len(shares))
    states = steady.cells.allowed(cell, (steady.scale[cells, None] * shares).reshape(-1, size))
    if effort == 2:
        own = steady.cells.start(shares[0] * steady.scale)[cells] * (1 - 1e-9 * np.arange(size))
        usable = (own @ kinds.masks.T > 0).all(axis=1)
        states[:: len(shares)][usable] = own[usable]
    return cell, states


def survey(cells: Cells, effort: int, usual: Floats | None = None, hurry: bool = False) -> Survey:
    """In a draft, orbits are followed only where the equilibria leave room for a cycle.

    With `hurry`, they are followed only until it is known who is left.
    """
    if cells.formulas.forced:
        typical, shares = Steady.find(cells, 0, usual), starts(cells.formulas.size, effort)
        steady, known, cell, states, ends = follow_forced(typical, shares, effort, hurry)
        return Survey(steady, Edges(steady, known), cell, states, ends)
    edges = Edges(*find_communities(Steady.find(cells, effort, usual), effort))
    steady = edges.steady
    inside = steady.restless & (steady.communities == cells.pools[-1])
    has_end = steady.stable.any(axis=1) | edges.resisting.any(axis=1)
    doubtful = (inside | steady.neutral).any(axis=1) | ~has_end | (effort > 0)
    cell, states = _starts(steady, np.flatnonzero(doubtful), effort)
    steady, ends = endings.follow_to_ends(
        steady, cell, states, edges.foresight(cell), effort, hurry=hurry
    )
    return Survey(steady, edges, cell, states, ends)
