"""The verdict on two species whose mortality falls with density."""

from coexist_core.analyses import noise
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.portraits import States
from coexist_core.analyses.verdicts import (
    Fate,
    Risk,
    Verdict,
    of_states,
    or_reason,
    totals,
    verdict_analysis,
)
from coexist_core.mortality.equations import LEAST, growth_alone, pair
from coexist_core.mortality.newcomers import arrivals, line_of_starts
from coexist_core.mortality.noisy import Extinction, extinction, is_noisy
from coexist_core.mortality.solver import equilibria, tipping_point
from coexist_core.schema.scenario import Scenario


def _fates(scenario: Scenario, states: States) -> list[Fate]:
    species = pair(scenario)
    match states.outcome:
        case "neutral":
            return []
        case "coexistence":
            return [Fate("both")]
        case "both-lost":
            return [Fate("neither")]
        case "contingent-coexistence":
            return [*arrivals(species, states, 1), *arrivals(species, states, 2)]
        case "species1-wins" | "species2-wins":
            # Both can be lost only through a species that cannot grow when rare: the winner
            # itself, or one that stops it from breeding on the way down.
            winner, loser = species if states.outcome == "species1-wins" else species[::-1]
            harmless = growth_alone(loser, LEAST) > 0 or winner.interference == 0
            if harmless and growth_alone(winner, LEAST) > 0:
                return [Fate(states.outcome.removesuffix("-wins"))]
    lines = (line_of_starts(species, states, 0, total) for total in totals(scenario, states))
    return [fate for line in lines for fate in line]


def _risk(scenario: Scenario, states: States, runs: Extinction) -> Risk:
    given = scenario["n1"] is not None or scenario["n2"] is not None
    low, high = noise.wilson_interval(runs.p_loss, runs.runs)
    return Risk(
        causes=("noise",),
        start="given" if given else "coexistence" if states.coexistence else "capacity",
        n1=runs.n1,
        n2=runs.n2,
        absent=tuple(i for i, n in ((1, runs.n1), (2, runs.n2)) if n < scenario["threshold"]),
        horizon=scenario["time"],
        runs=runs.runs,
        p_loss=runs.p_loss,
        p_loss_low=float(low),
        p_loss_high=float(high),
    )


def judge(scenario: Scenario, run: Runner) -> Verdict:
    states = run(equilibria, scenario)
    runs = or_reason(extinction, scenario, run) if is_noisy(scenario) else ""
    return Verdict(
        **of_states(states),
        fates=tuple(_fates(scenario, states)),
        tipping=run(tipping_point, scenario),
        risk=None if isinstance(runs, str) else _risk(scenario, states, runs),
        not_done=runs if isinstance(runs, str) else "",
    )


verdict = verdict_analysis(
    Verdict,
    judge,
    (*extinction.reads, *tipping_point.reads),
    lambda inputs: [extinction] * is_noisy(inputs),
)
