"""The verdict on two species made of whole individuals."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from coexist_core.analyses.exhibits import Runner
from coexist_core.schema.scenario import Scenario
from coexist_core.self_limitation.deterministic import SOLVER, equilibria
from coexist_core.self_limitation.times import Persistence, persistence
from coexist_core.two_species.branches import find_tipping
from coexist_core.two_species.verdicts import (
    Verdict,
    VerdictAnalysis,
    claims_without_noise,
    or_reason,
)

_START = np.linspace(0, 1, 9)
"""Few will do: the outcome changes at most once along α12."""


@dataclass(frozen=True)
class Lifetime:
    """How long a pair lasts with chance, from the start (n1, n2). NaN is for what is not known."""

    n1: float
    n2: float
    method: str
    runs: int
    median_years: float
    median_years_at_least: float
    p_first1: float
    p_first2: float


@dataclass(frozen=True, eq=False, kw_only=True)
class LifetimeVerdict(Verdict):
    lifetime: Lifetime | None

    def rows(self) -> list[dict[str, Any]]:
        names = ("median_years", "median_years_at_least", "p_first1", "p_first2")
        return super().rows() + [
            {"claim": name, "of": "given", "noise": True, "value": getattr(self.lifetime, name)}
            for name in (names if self.lifetime else ())
        ]


def _lifetime(scenario: Scenario, times: Persistence) -> Lifetime:
    return Lifetime(
        scenario["n1"],
        scenario["n2"],
        times.method,
        times.runs,
        times.median_years,
        times.median_years_at_least,
        times.p_first1,
        times.p_first2,
    )


def _judge(scenario: Scenario, run: Runner) -> LifetimeVerdict:
    times, sweep = or_reason(persistence, scenario, run), SOLVER.bifurcation_axis
    along = dict(zip(sweep.names, (sweep.default, None, None, "auto"), strict=True))
    return LifetimeVerdict(
        **claims_without_noise(SOLVER, scenario, run(equilibria, scenario)),
        tipping=find_tipping(scenario, sweep.axis(scenario.unchecked(**along)), SOLVER, _START),
        not_done=times if isinstance(times, str) else "",
        lifetime=None if isinstance(times, str) else _lifetime(scenario, times),
    )


verdict = VerdictAnalysis.of(LifetimeVerdict, _judge, persistence.reads, lambda _: [persistence])
