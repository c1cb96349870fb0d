"""Gause's two Paramecium species, alone and together: individuals in 0.5 mL, day by day.

From Table 3 of the appendix to G. F. Gause, The Struggle for Existence (1934), as digitised for the
R package gauseR by Mühlbauer, Schulze, Harpole and Clark. There was no count on day 1.
"""

from typing import Final

import numpy as np

from coexist_core.custom.fitting.counts import Counts

CREDIT: Final = "Counts from Gause (1934), Table 3, as digitised in the R package gauseR."
_DAYS = np.array([0, *range(2, 26)], float)
_AURELIA_ALONE, _CAUDATUM_ALONE, _AURELIA_MIXED, _CAUDATUM_MIXED = (
    np.array(text.split(), float)
    for text in (
        "2 14 34 56 94 189 266 330 416 507 580 610 513 593 557 560 522 565 517 500 585 500 "
        "495 525 510",
        "2 10 10 11 21 56 104 137 165 194 217 199 201 182 192 179 190 206 209 196 195 234 "
        "210 210 180",
        "2 10 21 58 92 202 163 221 293 236 303 302 340 387 335 363 323 358 308 350 330 350 "
        "350 330 350",
        "2 10 11 29 50 88 102 124 93 80 66 83 55 67 52 55 40 48 47 50 40 20 20 35 20",
    )
)
_CULTURES = {
    "P. aurelia alone": (_DAYS, np.column_stack([_AURELIA_ALONE, 0 * _DAYS])),
    "P. caudatum alone": (_DAYS, np.column_stack([0 * _DAYS, _CAUDATUM_ALONE])),
    "Together": (_DAYS, np.column_stack([_AURELIA_MIXED, _CAUDATUM_MIXED])),
}


def _only(*cultures: int) -> Counts:
    chosen = {name: each for i, (name, each) in enumerate(_CULTURES.items()) if i in cultures}
    return Counts.of(("P. aurelia", "P. caudatum"), chosen)


GAUSE: Final = _only(0, 1, 2)
EXAMPLES: Final = {
    "gause": ("Gause's Paramecium: all three cultures", GAUSE),
    "gause-aurelia": ("Gause: P. aurelia alone", _only(0).arranged([0])),
    "gause-caudatum": ("Gause: P. caudatum alone", _only(1).arranged([1])),
    "gause-mixture": ("Gause: the mixture", _only(2)),
}
"""By their names in a link, with their titles."""
