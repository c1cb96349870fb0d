"""The word for what a typed model does in the long run."""

import numpy as np

from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.analyses.outcomes import Outcome
from coexist_core.custom.dynamics.structure import Structure
from coexist_core.numerics.arrays import Bools, Ints

Faces = Bools
"""[cell, set of variables as bits]: whether that set can be left in the end."""


def faces_among(who: Ints, counts: Bools, size: int) -> Faces:
    """From the sets in each cell's slots, and which of those count."""
    faces = np.zeros((len(who), 1 << size), bool)
    faces[np.nonzero(counts)[0], who[counts]] = True
    return faces


def classify(structure: Structure, on: Faces, escapes: Bools, ring: Bools) -> Ints:
    """Positions in `OUTCOMES`. Species are counted in the order of the equations."""
    every = np.arange(1 << structure.size)
    # Where nothing stays at 0 by itself, each variable stands for a species.
    community = structure.community(every) if structure.species else every
    count = len(structure.species) or structure.size
    whole = (community == community[-1]) if count > 1 else (every == every[-1])
    together = on[:, whole].any(axis=1) & (structure.size > 1)
    left = on @ (community[:, None] == np.arange(1 << count))
    living, winner = left[:, 1:].sum(axis=1) + ring, as_bits(left[:, 1:3])
    rules = {
        Outcome.CONTINGENT_COEXISTENCE: together & (on[:, ~whole].any(axis=1) | escapes | ring),
        Outcome.COEXISTENCE: together,
        Outcome.UNBOUNDED: escapes & ~((structure.size == 1) & on[:, -1]),
        Outcome.CONTINGENT_EXCLUSION: living > 1,
        Outcome.SPECIES1_WINS: winner == 1,
        Outcome.SPECIES2_WINS: winner == 2,
        Outcome.SOME_LOST: living == 1,
        Outcome.BOTH_LOST: left[:, 0],
    }
    return np.select(
        list(rules.values()), [outcome.code for outcome in rules], Outcome.UNDECIDED.code
    )
