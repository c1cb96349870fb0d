"""How the contest of two species can end."""

from typing import Final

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
