"""The claims that the page puts into words, each with the conditions under which it was found."""

import math
from dataclasses import dataclass, replace

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.extinction import Risk
from coexist_core.analyses.outcomes import Outcome, Status
from coexist_core.custom.dynamics.attractors import Attractor
from coexist_core.custom.results.invasion import invasion
from coexist_core.custom.results.noisy import NOISY, SIMULATOR, extinction
from coexist_core.custom.results.states import Total, equilibria
from coexist_core.custom.settings import STARTS, is_noisy
from coexist_core.errors import InputError, TooMuchWorkError
from coexist_core.schema.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Verdict(Result):
    outcome: Outcome
    outcome_with_noise: Outcome | None
    """In the long run, by the invasion growth rates. None for a model with no noise."""
    attractors_with_noise: tuple[Attractor, ...]
    doubt_with_noise: str
    """Why the outcome with noise is undecided."""
    variables: tuple[str, ...]
    species: tuple[tuple[int, ...], ...]
    totals: tuple[Total, ...]
    missing_starts: tuple[int, ...]
    attractors: tuple[Attractor, ...]
    """Without noise: the stable equilibria found, and wherever else a start has led."""
    starts: int
    starts_up_to: tuple[float, ...]
    period: float
    problem: str
    risk: Risk | None
    not_done: str
    """Why the noisy runs were left out."""

    @property
    def status(self) -> Status:
        return Status.of(Outcome.UNDECIDED in (self.outcome, self.outcome_with_noise))

    @property
    def unsettled(self) -> int:
        """The starts that had not shown where they lead when their steps ran out."""
        return self.starts - sum(each.starts for each in self.attractors)

    def table(self) -> Table:
        claims = [
            (
                each.kind,
                "+".join(STARTS[i - 1] for i in each.present) or "none",
                each.starts / self.starts,
            )
            for each in self.attractors
        ]
        claims += [("unsettled", "none", self.unsettled / self.starts)] if self.unsettled else []
        claims += [("p_loss", self.risk.start, self.risk.p_loss)] if self.risk else []
        claim, of, share = map(list, zip(*claims or [("none", "none", math.nan)], strict=True))
        noisy = [each == "p_loss" for each in claim]
        return {
            "outcome": [self.outcome] * len(claim),
            "claim": claim,
            "noise": noisy,
            "of": of,
            "share": share,
            "outcome_with_noise": [self.outcome_with_noise] * len(claim),
        }


def judge(scenario: Scenario, run: Runner) -> Verdict:
    """A page gives a runner that drafts and caches."""
    states, rates, risk, not_done = run(equilibria, scenario), None, None, ""
    noisy = is_noisy(scenario)
    try:
        if noisy:
            rates = run(invasion, scenario)
            risk = SIMULATOR.risk(scenario, run)
    except (InputError, TooMuchWorkError) as refusal:
        not_done = str(refusal)
    return Verdict(
        outcome=states.outcome,
        outcome_with_noise=rates.outcome if rates else Outcome.UNDECIDED if noisy else None,
        attractors_with_noise=rates.attractors if rates else (),
        doubt_with_noise=rates.doubt if rates else "",
        variables=states.variables,
        species=states.species,
        totals=states.totals,
        missing_starts=states.missing_starts,
        attractors=states.attractors,
        starts=states.starts,
        starts_up_to=states.starts_up_to,
        period=states.period,
        problem=states.problem,
        risk=risk,
        not_done=not_done,
    )


def _cost(inputs: Scenario) -> Cost:
    if not is_noisy(inputs):
        return Cost()
    runs = extinction.cost(inputs)
    return replace(runs, steps=runs.steps + invasion.cost(inputs).steps)


verdict = Analysis(
    name="verdict",
    summary="The claims behind the page's verdict, each with its conditions.",
    result=Verdict,
    compute=lambda inputs: judge(inputs, lambda analysis, scenario: analysis(scenario)),
    reads=NOISY,
    cost=_cost,
)
