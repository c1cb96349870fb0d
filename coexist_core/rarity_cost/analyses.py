"""The analyses that any two-species model has, and what this one's verdict adds."""

from dataclasses import dataclass, replace
from typing import Any

from coexist_core.analyses.exhibits import Runner
from coexist_core.rarity_cost.invasion_rates import Invasion, invasion
from coexist_core.rarity_cost.losses import SIMULATOR, basin_exit
from coexist_core.rarity_cost.outcome_map import RarityRegions, approximate_borders
from coexist_core.rarity_cost.states import SOLVER, Equilibria
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.standard import standard_analyses
from coexist_core.two_species.verdicts import Verdict, VerdictAnalysis, or_reason

STANDARD = standard_analyses(SOLVER, SIMULATOR, RarityRegions, approximate_borders)

_SURE = 3
"""The standard errors by which a rate must clear 0 for its sign to be claimed."""


@dataclass(frozen=True)
class InvasionTest:
    """What the classical test, that each species can grow when rare, would conclude."""

    growth1: float
    """Species 1's yearly growth factor when vanishingly rare, without noise."""
    growth2: float
    predicts: bool
    """Whether it predicts coexistence without noise."""
    right: bool
    predicts_if_blind: bool | None
    """The same with interference left out; None if that changes neither factor."""
    noisy: Invasion | None
    """The rates with noise and without interference, if the test is on show and there is noise."""
    predicts_with_noise: bool | None
    """None if those rates are missing, or too near 0 to tell."""


@dataclass(frozen=True, eq=False, kw_only=True)
class RarityVerdict(Verdict):
    invasion_test: InvasionTest | None
    """None unless each species can live alone."""

    def rows(self) -> list[dict[str, Any]]:
        rows, test = super().rows(), self.invasion_test
        if test is not None:
            for i, factor in ((1, test.growth1), (2, test.growth2)):
                rows.append({"claim": "invasion growth", "of": f"species{i}", "value": factor})
                if test.noisy is not None:
                    rate = {"value": getattr(test.noisy, f"rate{i}"), "noise": True}
                    rows.append({"claim": "invasion rate", "of": f"species{i}", **rate})
        return rows


def _signs(rates: Invasion) -> bool | None:
    pairs = ((rates.rate1, rates.standard_error1), (rates.rate2, rates.standard_error2))
    if any(rate < -_SURE * error - 1e-9 for rate, error in pairs):
        return False
    return True if all(rate > _SURE * error + 1e-9 for rate, error in pairs) else None


def _invasion_test(states: Equilibria, noisy: Invasion | None) -> InvasionTest:
    factors = states.invasion1, states.invasion2
    blind = states.invasion1_without_interference, states.invasion2_without_interference
    predicts = min(factors) > 1 + 1e-12
    return InvasionTest(
        *factors,
        predicts=predicts,
        right=predicts == states.outcome.coexists,
        predicts_if_blind=None if blind == factors else min(blind) > 1 + 1e-12,
        noisy=noisy,
        predicts_with_noise=None if noisy is None else _signs(noisy),
    )


def _tests_noise(scenario: Scenario) -> bool:
    return "invasibility" in scenario["overlays"] and SIMULATOR.is_noisy(scenario)


def _judge(scenario: Scenario, run: Runner) -> RarityVerdict:
    claims, states = STANDARD.verdict.judge(scenario, run), run(STANDARD.equilibria, scenario)
    if min(states.capacity1, states.capacity2) == 0:
        return RarityVerdict(**vars(claims), invasion_test=None)
    rates = or_reason(invasion, scenario, run) if _tests_noise(scenario) else None
    if isinstance(rates, str):
        claims, rates = replace(claims, not_done=claims.not_done or rates), None
    return RarityVerdict(**vars(claims), invasion_test=_invasion_test(states, rates))


verdict = VerdictAnalysis.of(
    RarityVerdict,
    _judge,
    (*STANDARD.verdict.reads, "overlays"),
    lambda inputs: [basin_exit, invasion] if _tests_noise(inputs) else [basin_exit],
)
