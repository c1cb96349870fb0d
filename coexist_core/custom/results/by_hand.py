"""A link's model against counts over time: how far it is from them, and the best that it can do.

The counts may be the user's own, so a page calls these functions itself, and caches nothing.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, OneRow
from coexist_core.custom.fitting.counts import Counts
from coexist_core.custom.fitting.gause import EXAMPLES
from coexist_core.custom.fitting.problem import Problem
from coexist_core.custom.fitting.search import Best, polished, search
from coexist_core.custom.settings import OWN_COUNTS, STARTS, starts_of, system_of, table_of
from coexist_core.errors import InputError
from coexist_core.schema.fields import SMALLEST
from coexist_core.schema.scenario import Scenario


def counts_of(scenario: Scenario) -> Counts | None:
    """A request may have put the user's own in place of their name. Raises `InputError`."""
    given = scenario["counts"]
    if isinstance(given, Counts):
        return given
    if given == OWN_COUNTS:
        raise InputError(
            "Counts of your own never travel in a link, and this tab has none. Open the files "
            "under “Your data”, and choose “Move its sliders yourself”."
        )
    return EXAMPLES[given][1] if given in EXAMPLES else None


def _problem(scenario: Scenario, counts: Counts, free: Collection[str]) -> Problem:
    system = system_of(scenario)
    fixed = [each.name.spelling for each in system.constants if each.field not in free]
    return Problem.of(system, counts, table_of(scenario)[0], starts_of(scenario)[0], fixed)


def as_it_stands(scenario: Scenario) -> Best | None:
    """At the sliders' values. None if the link names no counts. Raises `InputError`."""
    if (counts := counts_of(scenario)) is None:
        return None
    problem = _problem(scenario, counts, ())
    return (polished if scenario["free_starts"] else Best)(problem, problem.guess)


def improved(scenario: Scenario, free: Collection[str], number: int) -> dict[str, float]:
    """The values of the fields in `free` after one round of a search from the sliders' values."""
    if (counts := counts_of(scenario)) is None:
        raise InputError("There are no counts to fit.")
    problem = _problem(scenario, counts, free)
    best = search(problem, number, polished(problem, problem.guess).theta)
    if best.sum_of_squares == np.inf:
        raise InputError("The equations break down from every start that was tried.")
    values = np.where(np.abs(best.parameters) < SMALLEST, 0, best.parameters)
    return {problem.system.fields[i]: float(values[i]) for i in problem.free[~best.idle]}


@dataclass(frozen=True, eq=False)
class Score(OneRow):
    counts: int
    sum_of_squares: float
    """Of the gaps between the counts and the curves, in logarithms."""


def _score(inputs: Scenario) -> Score:
    best = as_it_stands(inputs)
    return Score(len(best.problem.counts), best.sum_of_squares) if best else Score(0, 0.0)


score = Analysis(
    name="score",
    summary="How far the model is from the counts that the link names.",
    result=Score,
    compute=_score,
    reads=("eq", *STARTS, "counts", "free_starts"),
)
