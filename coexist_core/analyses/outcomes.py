"""How the contest of two species can end."""

from typing import Final

from coexist_core.numerics.compiling import compiled

OUTCOMES: Final = (
    "coexistence",
    "contingent-coexistence",
    "contingent-exclusion",
    "species1-wins",
    "species2-wins",
    "neutral",
    "both-lost",
)

# Compiled code passes an outcome as its position in OUTCOMES.
COEXISTENCE: Final = 0
CONTINGENT_COEXISTENCE: Final = 1
CONTINGENT_EXCLUSION: Final = 2
SPECIES1_WINS: Final = 3
SPECIES2_WINS: Final = 4
NEUTRAL: Final = 5
BOTH_LOST: Final = 6

COEXISTING: Final = OUTCOMES[: CONTINGENT_COEXISTENCE + 1]
"""The outcomes with a stable point at which both species are present."""


@compiled
def classify(coexist: bool, alone1: bool, alone2: bool) -> int:
    """The outcome, from whether coexistence, species 1 alone and species 2 alone are stable."""
    if coexist:
        return CONTINGENT_COEXISTENCE if alone1 or alone2 else COEXISTENCE
    if alone1:
        return CONTINGENT_EXCLUSION if alone2 else SPECIES1_WINS
    return SPECIES2_WINS if alone2 else BOTH_LOST
