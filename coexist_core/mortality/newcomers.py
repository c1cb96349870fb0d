"""How dense a species must arrive to join the other, once that one is established."""

import math
from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, OneRow
from coexist_core.mortality import flow
from coexist_core.mortality.equations import RATES, TINY, pair
from coexist_core.mortality.solver import equilibria
from coexist_core.schema.scenario import Scenario

_HALVINGS = 22


@dataclass(frozen=True, eq=False)
class Newcomers(OneRow):
    """0 if any density will do, or the other cannot live alone; NaN if even 1 is too little."""

    threshold1: float
    threshold2: float


def _newcomers(inputs: Scenario) -> Newcomers:
    points = equilibria.compute(inputs).equilibria
    (one, two), places = pair(inputs), np.array([(e.n1, e.n2) for e in points])

    def threshold(i: int) -> float:
        alone = [e for e in points if e.present == f"species{3 - i}"]
        resident = max(alone, key=lambda e: e.n1 + e.n2, default=None)
        if resident is None or not resident.stable:
            return 0.0

        def lasts(n: float) -> bool:
            end = flow.fate(one, two, resident.n1 or n, resident.n2 or n, places)
            return bool(places[end, i - 1] > 0)

        low, high = TINY, 1.0
        if not lasts(high):
            return math.nan
        for _ in range(_HALVINGS):
            middle = math.sqrt(low * high)
            low, high = (low, middle) if lasts(middle) else (middle, high)
        return high

    return Newcomers(threshold(1), threshold(2))


newcomers = Analysis(
    name="newcomers",
    summary=(
        "The least density at which each species can arrive and last, with the other at its "
        "capacity."
    ),
    result=Newcomers,
    compute=_newcomers,
    reads=RATES,
)
