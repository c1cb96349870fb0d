"""What becomes of a species that arrives once the other is established, and of other starts."""

import math
from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, OneRow
from coexist_core.analyses.portraits import States
from coexist_core.analyses.verdicts import Fate, along_line
from coexist_core.mortality import flow
from coexist_core.mortality.equations import RATES, Species, pair
from coexist_core.mortality.solver import equilibria
from coexist_core.schema.scenario import Scenario

_BLUR = 0.003
"""Two thresholds as close as this are one, with starts between them that end at its saddle."""


def line_of_starts(
    species: tuple[Species, Species], states: States, newcomer: int, at: float
) -> list[Fate]:
    """The fates along a line, which is as for `flow.turning_points`."""
    places = np.array([(e.n1, e.n2) for e in states.equilibria])
    lasts, ousts = flow.turning_points(*species, places, newcomer, at)
    if abs(lasts - ousts) < _BLUR * min(lasts, 1 if newcomer else 1 - lasts):
        lasts = ousts
    rising = newcomer or 1
    who = f"species{3 - rising}", "both" if lasts < ousts else "neither", f"species{rising}"
    starts = f"newcomer{newcomer}" if newcomer else "share"
    return along_line(starts, at, who, sorted((lasts, ousts)))


def arrivals(species: tuple[Species, Species], states: States, newcomer: int) -> list[Fate]:
    """With the other at the highest density at which it can live alone; empty if it cannot."""
    alone = [e.n1 + e.n2 for e in states.equilibria if e.present == f"species{3 - newcomer}"]
    return line_of_starts(species, states, newcomer, max(alone)) if alone else []


@dataclass(frozen=True, eq=False)
class Newcomers(OneRow):
    threshold1: float
    """The least density from which it lasts, perhaps alone. 0 if any will do, or the other cannot
    live alone; NaN if even 1 is too little."""
    threshold2: float
    ousts1: float
    """The least density from which the other is then lost; NaN if even 1 is too little."""
    ousts2: float


def _newcomers(inputs: Scenario) -> Newcomers:
    states = equilibria.compute(inputs)
    lines = {i: arrivals(pair(inputs), states, i) for i in (1, 2)}

    def first(i: int, other_fate: str) -> float:
        found = (fate.low for fate in lines[i] if fate.who in (f"species{i}", other_fate))
        return next(found, math.nan if lines[i] else 0.0)

    return Newcomers(*(first(i, other_fate) for other_fate in ("both", "neither") for i in (1, 2)))


newcomers = Analysis(
    name="newcomers",
    summary=(
        "The least density at which each species can arrive and last, and at which it ousts the "
        "other, with that one at its capacity."
    ),
    result=Newcomers,
    compute=_newcomers,
    reads=RATES,
)
