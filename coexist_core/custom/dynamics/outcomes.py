"""The word for what a typed model does in the long run."""

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.analyses.outcomes import Outcome
from coexist_core.custom.dynamics.structure import Structure
from coexist_core.numerics.arrays import Bools, Ints

Faces = NDArray[np.uint64]
"""For each cell, a bit for each set of variables that can be left in the end."""


def face_bits(who: Ints, counts: Bools) -> Faces:
    return np.where(counts, np.uint64(1) << np.maximum(who, 0).astype(np.uint64), np.uint64(0))


def classify(structure: Structure, faces: Faces, escapes: Bools, ring: Bools) -> Ints:
    """Positions in `OUTCOMES`. Species are counted in the order of the equations."""
    every = np.arange(1 << structure.size)
    on = faces[:, None] >> every.astype(np.uint64) & np.uint64(1) > 0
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
