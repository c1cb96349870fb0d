"""How a fitted typed model ends in the long run, at each of many sets of values."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses.outcomes import OUTCOMES, Outcome
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.fates import survey
from coexist_core.custom.fitting.problem import Problem
from coexist_core.field_data.reading.cells import listed
from coexist_core.numerics.arrays import Floats

_SETS = 256
UNDECIDED = Outcome.UNDECIDED.code * _SETS
_WORDS = {
    Outcome.CONTINGENT_EXCLUSION: "the start decides who is left",
    Outcome.NEUTRAL: "none has the advantage",
    Outcome.UNBOUNDED: "numbers grow without bound",
    Outcome.UNDECIDED: "the outcome is undecided",
    Outcome.UNDEFINED: "the equations break down",
    Outcome.SOME_LOST: "some are lost",
}


def _endings(cells: Cells) -> Sequence[NDArray[Any]]:
    found, kinds = survey(cells, 1, hurry=True), cells.structure
    living = kinds.is_species if kinds.species else np.ones(kinds.size, bool)
    left = (found.faces.shape[1] - 1 - found.faces[:, ::-1].argmax(axis=1)) & (
        living @ (1 << np.arange(kinds.size))
    )
    named = (Outcome.SPECIES1_WINS.code, Outcome.SPECIES2_WINS.code, Outcome.SOME_LOST.code)
    return [found.codes * _SETS + left * (np.isin(found.codes, named) & ~found.rings)]


def endings_of(problem: Problem, theta: Floats) -> Floats:
    """[case]: a number for the outcome and any winners, from the fullest culture's start."""
    endings, usable = np.full(len(theta), np.nan), ~np.isnan(theta).any(axis=1)
    if usable.any():
        starts = np.exp(problem.starts(theta[usable])[:, problem.fullest])
        cells = Cells.of(problem.system, problem.parameters(theta[usable]), starts)
        endings[usable] = cells.by_structure(_endings)[0]
    return endings


def outcome_of(ending: float) -> Outcome:
    return OUTCOMES[min(max(int(ending) // _SETS, 0), len(OUTCOMES) - 1)]


def in_words(ending: float, names: Sequence[str]) -> str:
    """`names` are the variables'."""
    outcome, everyone = outcome_of(ending), {1: names[0], 2: "both"}.get(len(names), "all")
    if left := [name for i, name in enumerate(names) if int(ending) >> i & 1]:
        only = "only " * (len(names) > 1)
        return f"{only}{listed(left)} persist{'s' * (len(left) == 1)}"
    if outcome == Outcome.BOTH_LOST:
        return f"{everyone} {'is' if len(names) == 1 else 'are'} lost"
    if outcome.coexists:
        return f"{everyone} persist{', from some starts' * (outcome != Outcome.COEXISTENCE)}"
    return _WORDS.get(outcome, outcome)
