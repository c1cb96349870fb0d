"""The annual-plant model of field studies, as a case of the rarity-cost model.

It counts seeds, of which a share g germinates and a share s of the rest survives (Godoy, Kraft &
Levine 2014):

    N_i' = N_i · [ s_i (1 − g_i) + λ_i g_i/(1 + α_ii g_i N_i + α_ij g_j N_j) ]
"""

import numpy as np
from numpy.typing import ArrayLike

from coexist_core.numerics.arrays import Floats


def per_seed(
    fecundity: ArrayLike, germination: ArrayLike, survival: ArrayLike, alpha: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """The map's λ, survival and α: λ_i g_i, s_i (1 − g_i) and α_ij g_j."""
    share = np.asarray(germination, float)
    return (
        np.multiply(fecundity, share),
        np.multiply(survival, 1 - share),
        np.multiply(alpha, share),
    )
