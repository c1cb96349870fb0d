"""The words for how a contest can end, and for how a search did."""

from enum import StrEnum
from typing import Final

from coexist_core.numerics.compiling import compiled


class _Word(StrEnum):
    def __repr__(self) -> str:
        return repr(self.value)


class Status(_Word):
    COMPLETE = "complete"
    UNDECIDED = "undecided"
    """A search gave up, so some part of the answer is open."""

    @classmethod
    def of(cls, gave_up: object) -> "Status":
        return cls.UNDECIDED if gave_up else cls.COMPLETE


class Outcome(_Word):
    """A model's long run, over all its starts. Only typed models have the last three."""

    COEXISTENCE = "coexistence"
    CONTINGENT_COEXISTENCE = "contingent-coexistence"
    CONTINGENT_EXCLUSION = "contingent-exclusion"
    SPECIES1_WINS = "species1-wins"
    SPECIES2_WINS = "species2-wins"
    NEUTRAL = "neutral"
    BOTH_LOST = "both-lost"
    UNDECIDED = "undecided"
    UNBOUNDED = "unbounded"
    SOME_LOST = "some-lost"
    UNDEFINED = "undefined"

    @property
    def code(self) -> int:
        """Its position in `OUTCOMES`, by which arrays and compiled code know it."""
        return OUTCOMES.index(self)

    @property
    def coexists(self) -> bool:
        return self in (Outcome.COEXISTENCE, Outcome.CONTINGENT_COEXISTENCE)


class Fate(_Word):
    """Who is left in the end, from one start."""

    NEITHER = "neither"
    SPECIES1 = "species1"
    SPECIES2 = "species2"
    BOTH = "both"
    UNDECIDED = "undecided"
    UNBOUNDED = "unbounded"

    @classmethod
    def of(cls, has_species1: bool, has_species2: bool) -> "Fate":
        return list(cls)[has_species1 + 2 * has_species2]

    @classmethod
    def only(cls, species: int) -> "Fate":
        return cls.of(species == 1, species == 2)

    @property
    def winner(self) -> int:
        """1 or 2 if only that species is left, and otherwise 0."""
        return {Fate.SPECIES1: 1, Fate.SPECIES2: 2}.get(self, 0)


OUTCOMES: Final = tuple(Outcome)

COEXISTENCE: Final = Outcome.COEXISTENCE.code
CONTINGENT_COEXISTENCE: Final = Outcome.CONTINGENT_COEXISTENCE.code
CONTINGENT_EXCLUSION: Final = Outcome.CONTINGENT_EXCLUSION.code
SPECIES1_WINS: Final = Outcome.SPECIES1_WINS.code
SPECIES2_WINS: Final = Outcome.SPECIES2_WINS.code
NEUTRAL: Final = Outcome.NEUTRAL.code
BOTH_LOST: Final = Outcome.BOTH_LOST.code
UNDECIDED: Final = Outcome.UNDECIDED.code


@compiled
def classify(coexist: bool, alone1: bool, alone2: bool) -> int:
    """The outcome, from whether coexistence, species 1 alone and species 2 alone are stable."""
    if coexist:
        return CONTINGENT_COEXISTENCE if alone1 or alone2 else COEXISTENCE
    if alone1:
        return CONTINGENT_EXCLUSION if alone2 else SPECIES1_WINS
    return SPECIES2_WINS if alone2 else BOTH_LOST
