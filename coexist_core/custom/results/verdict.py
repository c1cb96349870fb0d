"""The claims that the page puts into words, each with the conditions under which it was found."""

import math
from dataclasses import dataclass

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.exhibits import Runner
from coexist_core.custom.results.noisy import NOISY, extinction
from coexist_core.custom.results.states import Attractor, equilibria
from coexist_core.custom.settings import STARTS, system_of
from coexist_core.errors import InputError, TooMuchWorkError
from coexist_core.schema.scenario import Scenario


@dataclass(frozen=True)
class Risk:
    """What becomes of noisy runs from one start."""

    start: str
    """given, coexistence, saddle or half-capacity."""
    absent: bool
    """Whether a variable starts below the threshold for a loss."""
    threshold: float
    horizon: int
    runs: int
    p_loss: float
    p_loss_low: float
    p_loss_high: float


@dataclass(frozen=True, eq=False)
class Verdict(Result):
    outcome: str
    variables: tuple[str, ...]
    attractors: tuple[Attractor, ...]
    """Without noise: the stable equilibria found, and wherever else a start has led."""
    starts: int
    starts_up_to: tuple[float, ...]
    problem: str
    risk: Risk | None
    not_done: str
    """Why the noisy runs were left out."""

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
        claims += [("unsettled", "none", self.unsettled / self.starts)] * bool(self.unsettled)
        claims += [("p_loss", self.risk.start, self.risk.p_loss)] if self.risk else []
        claim, of, share = map(list, zip(*claims or [("none", "none", math.nan)], strict=True))
        noisy = [each == "p_loss" for each in claim]
        return {
            "outcome": [self.outcome] * len(claim),
            "claim": claim,
            "noise": noisy,
            "of": of,
            "share": share,
        }


def is_noisy(scenario: Scenario) -> bool:
    """Whether E1 or E2 is in the equations, with no factor that is 0."""
    system = system_of(scenario)
    return system.formulas.feels_noise([scenario[name] for name in system.fields])


def judge(scenario: Scenario, run: Runner) -> Verdict:
    """A page gives a runner that drafts and caches."""
    states, risk, not_done = run(equilibria, scenario), None, ""
    try:
        if is_noisy(scenario):
            lost = run(extinction, scenario)
            conditions = bool(lost.losses[0]), scenario["threshold"], scenario["years"], lost.runs
            risk = Risk(lost.start, *conditions, lost.p_loss, lost.p_loss_low, lost.p_loss_high)
    except (InputError, TooMuchWorkError) as refusal:
        not_done = str(refusal)
    found = states.attractors, states.starts, states.starts_up_to, states.problem
    return Verdict(states.outcome, states.variables, *found, risk, not_done)


verdict = Analysis(
    name="verdict",
    summary="The claims behind the page's verdict, each with its conditions.",
    result=Verdict,
    compute=lambda inputs: judge(inputs, lambda analysis, scenario: analysis(scenario)),
    reads=NOISY,
    cost=lambda inputs: extinction.cost(inputs) if is_noisy(inputs) else Cost(),
)
