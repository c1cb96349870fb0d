"""What if the coexisting pairs met interference and noise?"""

from typing import Any, Final

import numpy as np

from coexist_core.analyses import deadline, noise
from coexist_core.analyses.analysis import Cost
from coexist_core.analyses.outcomes import COEXISTENCE, CONTINGENT_COEXISTENCE
from coexist_core.custom.dynamics.noisy_runs import LOST_SHARE
from coexist_core.errors import unknown
from coexist_core.field_data.families import LOTKA_VOLTERRA
from coexist_core.field_data.judging import engine, stable_points
from coexist_core.field_data.judging.chances import DrawnContests
from coexist_core.field_data.judging.contests import Contests
from coexist_core.field_data.judging.dynamics import at_b, competitors_in, steps_in_year
from coexist_core.field_data.judging.invasion import INCOMPLETE
from coexist_core.field_data.judging.noisy_runs import fecundity_factors, last_densities
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.rarity_cost import MODEL
from coexist_core.rarity_cost.doomed_runs import JUDGING_COST, are_outside
from coexist_core.rarity_cost.loss_map import count_losses, run_year_cost
from coexist_core.rarity_cost.runs import N1, N2, STEP_COST, plan
from coexist_core.schema.fields import Toggle
from coexist_core.schema.scenario import Scenario

CONDITIONS: Final = {"b": 0.0} | {
    name: MODEL.scenario()[name] for name in ("sigma", "r", "tau", "years", "runs", "seed")
}
"""What a field study does not give, with the defaults."""
UNCERTAIN: Final = Toggle(
    name="uncertain", label="Include the uncertainty of the estimates in the risk"
)
"""Whether each run takes another draw of the estimates."""
_FOLLOWING_COST, _SURVEY_COST = 15_000, 150_000
"""For the engine to follow a run to a stable point; and to follow a cycle, or survey a draw."""
_PAIRS_AT_ONCE = 500


def conditions(uncertain: Any = False, **given: Any) -> Scenario:
    """The defaults with these changes, as numbers or typed text. Raises `InputError`.

    Its `what_if` is whether anything about the risk was chosen.
    """
    for name in given.keys() - CONDITIONS.keys():
        raise unknown("condition", name, [*CONDITIONS, UNCERTAIN.name])
    drawn = UNCERTAIN.accept(uncertain)
    what_if = drawn or bool(given.keys() - {"seed"})
    return MODEL.scenario(**CONDITIONS | given).unchecked(uncertain=drawn, what_if=what_if)


def _cells(contests: Contests, pairs: Ints, b: Floats, scenario: Scenario) -> dict[str, Any]:
    return dict(scenario.items()) | at_b(contests.where(pairs), b)


def footing(contests: Contests, pairs: Ints, b: Floats) -> tuple[Floats, Floats]:
    """[pair, species]: where runs start; and the density below which a species is lost.

    That is a share of the rarer one's start, so that the units of density change no risk.
    """
    main, starts = contests.main_model[pairs], np.empty((len(pairs), 2))
    starts[main] = plan(_cells(contests, pairs[main], b[main], conditions())).table[:, [N1, N2]]
    if not main.all():
        starts[~main] = stable_points.starts(contests.table(pairs[~main], b[~main]))
    allowed = MODEL.schema.parameter("threshold")
    return starts, (LOST_SHARE * starts.min(axis=1)).clip(allowed.low, allowed.high)


def outcomes(verdicts: Verdicts, pairs: Ints, scenario: Scenario) -> Ints:
    """Those of these coexisting pairs at the chosen b, or at their own, without noise."""
    codes, b = verdicts.codes[pairs], scenario["b"]
    if b:
        moved = ~verdicts.measured[pairs]
        asked = moved & (verdicts.main_model[pairs] | ~(b <= verdicts.last_point[0][pairs]))
        codes[moved] = CONTINGENT_COEXISTENCE
        codes[asked] = verdicts.outcomes_at(pairs[asked], b)
    return codes


def _drawn(verdicts: Verdicts, pairs: Ints, scenario: Scenario) -> Bools:
    """Which of these pairs take another draw in each run."""
    has_draws = np.array([draws is not None for draws in verdicts.draws])
    return np.asarray(has_draws[verdicts.community[pairs]] & scenario["uncertain"])


def is_hopeless(codes: Ints) -> Bools:
    return np.asarray((codes > CONTINGENT_COEXISTENCE) & (codes < INCOMPLETE))


def _count(
    contests: Contests, pairs: Ints, b: Floats, codes: Ints, rows: Ints, factors: Floats
) -> Ints:
    """[pair, (lost or doomed, lost, done)]. `rows[pair, run]` is a place in the three before it."""
    table, (starts, thresholds) = contests.table(pairs, b), footing(contests, pairs, b)
    last = last_densities(table, starts, thresholds, rows, factors)
    done, lost = ~np.isnan(last[..., 0]), last[..., 0] == 0
    doomed = done & (lost | is_hopeless(codes)[rows])
    open_ = done & ~doomed & ~np.isin(codes, (COEXISTENCE, INCOMPLETE))[rows]
    main = contests.main_model[pairs][rows]
    if (exact := open_ & main).any():
        at = rows[exact]
        cells = _cells(contests, pairs[at], b[at], conditions()) | {"threshold": thresholds[at]}
        doomed[exact] = are_outside(plan(cells), last[exact])
    if (others := open_ & ~main).any():
        doomed[others] = engine.are_doomed(table, rows[others], last[others])
    return np.asarray(np.stack([doomed, lost, done], axis=1).sum(axis=2))


def _run(verdicts: Verdicts, pairs: Ints, codes: Ints, scenario: Scenario) -> Floats:
    """The risks of pairs of one community, in any family, with or without draws."""
    counts, done, b = np.zeros((len(pairs), 3)), 0, verdicts.b_of(pairs, scenario["b"])
    draws = verdicts.draws[verdicts.community[pairs[0]]] if scenario["uncertain"] else None
    for normals, runs in deadline.pausing(noise.blocks(scenario, scenario["years"])):
        rows = np.repeat(np.arange(len(pairs))[:, None], runs, axis=1)
        factors, places = fecundity_factors(normals, scenario), verdicts.place[pairs]
        if draws:
            # Spread over all the draws, since neighbours in a chain are alike.
            chosen = (done + np.arange(runs)) * draws.count // scenario["runs"]
            values = draws.community.parameters(draws.numbers[chosen], places)
            each = DrawnContests.of(draws.community, values, places, verdicts.overturned[pairs])
            every, its_b = np.arange(len(each)), np.tile(b, runs)
            rows += len(pairs) * np.arange(runs)
            counts += _count(each, every, its_b, each.outcomes_at(every, its_b), rows, factors)
        else:
            counts += _count(verdicts, pairs, b, codes, rows, factors)
        done += runs
    # A draw may make no model. But estimates that break down in some runs have no risk.
    usable = counts[:, 2:] >= (1 if draws else scenario["runs"])
    return np.asarray(counts[:, :2] / np.where(usable, counts[:, 2:], np.nan))


def risks(verdicts: Verdicts, pairs: Ints, codes: Ints, scenario: Scenario) -> Floats:
    """[pair]: the share of runs that lose a species or are doomed to, and the share that lose one.

    `codes` are from `outcomes`. A run is doomed if it ends where the model without noise goes on to
    a loss. All have the main page's weather, so a pair's risk does not depend on the other pairs.
    """
    shares, b = np.empty((len(pairs), 2)), verdicts.b_of(pairs, scenario["b"])
    main = verdicts.main_model[pairs] & ~_drawn(verdicts, pairs, scenario)
    for contingent in (False, True):
        if (these := main & ((codes == CONTINGENT_COEXISTENCE) == contingent)).any():
            cells = _cells(verdicts, pairs[these], b[these], scenario)
            cells["threshold"] = footing(verdicts, pairs[these], b[these])[1]
            counts, _ = count_losses(scenario, cells, outside=contingent)
            shares[these] = counts[:, [3 if contingent else 0, 0]] / scenario["runs"]
    shares[main & is_hopeless(codes), 0] = 1
    for community in np.unique(verdicts.community[pairs[~main]]):
        every = np.flatnonzero(~main & (verdicts.community[pairs] == community))
        for some in np.array_split(every, -(-len(every) // _PAIRS_AT_ONCE)):
            shares[some] = _run(verdicts, pairs[some], codes[some], scenario)
    return shares


def risk_cost(verdicts: Verdicts, pairs: Ints, scenario: Scenario) -> Cost:
    drawn, years = _drawn(verdicts, pairs, scenario), scenario["years"]
    exact, b = verdicts.main_model[pairs], verdicts.b_of(pairs, scenario["b"])
    main = exact & ~drawn
    weight = STEP_COST * (1.0 + (~main).sum())
    if main.any():
        weight += main.sum() * run_year_cost(_cells(verdicts, pairs[main], b[main], scenario))[0]
    continuous = verdicts.table(pairs[verdicts.family[pairs] == LOTKA_VOLTERRA])
    weight += 2 * STEP_COST * sum(steps_in_year(*competitors_in(row)) for row in continuous)
    surveyed = drawn | (verdicts.steadiness[pairs] != stable_points.STEADY)
    judging = np.select([exact, surveyed], [JUDGING_COST, _SURVEY_COST], _FOLLOWING_COST)
    judging = judging[(b > 0) | (verdicts.codes[pairs] != COEXISTENCE)].sum()
    memory = 1000 * len(pairs) + noise.BLOCK * (64 * years + 1000 * int((~main).sum()))
    return Cost(
        float(weight * (years + 2) + judging) * noise.padded(scenario["runs"]),
        memory=memory,
        lower="years or runs",
    )
