"""What becomes of a species that arrives once the other is established."""

import math
from dataclasses import dataclass
from typing import ClassVar

from coexist_core.analyses.analysis import Analysis, OneRow
from coexist_core.analyses.outcomes import Fate, Status
from coexist_core.mortality.equations import RATES
from coexist_core.mortality.states import SOLVER
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.basins import arrivals


@dataclass(frozen=True, eq=False)
class Newcomers(OneRow):
    threshold1: float
    """The least density from which it lasts, perhaps alone. 0 if any will do, or the other cannot
    live alone; NaN if even 1 is too little."""
    threshold2: float
    ousts1: float
    """The least density from which the other is then lost; NaN if even 1 is too little."""
    ousts2: float
    gave_up: bool
    """Whether the fate of some lower density is not known."""

    internal: ClassVar[tuple[str, ...]] = ("gave_up",)

    @property
    def status(self) -> Status:
        return Status.of(self.gave_up)


def _newcomers(inputs: Scenario) -> Newcomers:
    states = SOLVER.states(inputs)
    lines = {i: arrivals(SOLVER, inputs, states, i) for i in (1, 2)}

    def first(i: int, other_fate: Fate) -> float:
        found = (fate.low for fate in lines[i] if fate.who in (Fate.only(i), other_fate))
        return next(found, math.nan if lines[i] else 0.0)

    return Newcomers(
        threshold1=first(1, Fate.BOTH),
        threshold2=first(2, Fate.BOTH),
        ousts1=first(1, Fate.NEITHER),
        ousts2=first(2, Fate.NEITHER),
        gave_up=any(fate.who == Fate.UNDECIDED for line in lines.values() for fate in line),
    )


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
