"""The verdict on two species that interfere with each other's mating."""

from dataclasses import dataclass
from typing import Any

from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.outcomes import COEXISTING
from coexist_core.analyses.verdicts import Risk, Verdict, of_states, or_reason, verdict_analysis
from coexist_core.rarity_cost.invasion_rates import Invasion, invasion
from coexist_core.rarity_cost.losses import BasinExit, basin_exit
from coexist_core.rarity_cost.runs import is_noisy
from coexist_core.rarity_cost.states import Equilibria, equilibria, fates
from coexist_core.rarity_cost.tipping import tipping_point
from coexist_core.schema.scenario import Scenario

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
        right=predicts == (states.outcome in COEXISTING),
        predicts_if_blind=None if blind == factors else min(blind) > 1 + 1e-12,
        noisy=noisy,
        predicts_with_noise=None if noisy is None else _signs(noisy),
    )


def _risk(scenario: Scenario, runs: BasinExit) -> Risk:
    noisy, poisson, years = is_noisy(scenario), scenario["poisson"], scenario["years"]
    floor = min(runs.n1 * scenario["survival1"] ** years, runs.n2 * scenario["survival2"] ** years)
    return Risk(
        causes=("noise",) * noisy + ("individuals",) * bool(poisson),
        start=runs.start,
        n1=runs.n1,
        n2=runs.n2,
        absent=tuple(i for i, lost in ((1, runs.losses1), (2, runs.losses2)) if lost[0]),
        horizon=years,
        runs=runs.runs,
        p_loss=runs.p_loss,
        p_loss_low=runs.p_loss_low,
        p_loss_high=runs.p_loss_high,
        median_years=runs.median_years,
        p_outside=runs.p_outside,
        balanced=runs.start == "saddle" and runs.outside == 0 and not poisson and _even(scenario),
        out_of_reach=floor >= scenario["threshold"] and not poisson,
    )


def _even(scenario: Scenario) -> bool:
    """Whether no year is better for one species than for the other."""
    alike = scenario["r"] == 1 and scenario["sigma1"] == scenario["sigma2"]
    return bool(alike or not is_noisy(scenario))


def _tests_noise(scenario: Scenario) -> bool:
    return "invasibility" in scenario["overlays"] and is_noisy(scenario)


def judge(scenario: Scenario, run: Runner) -> RarityVerdict:
    states, runs = run(equilibria, scenario), or_reason(basin_exit, scenario, run)
    testable = min(states.capacity1, states.capacity2) > 0
    rates = or_reason(invasion, scenario, run) if testable and _tests_noise(scenario) else ""
    return RarityVerdict(
        **of_states(states),
        fates=fates(scenario, states),
        tipping=run(tipping_point, scenario),
        risk=None if isinstance(runs, str) else _risk(scenario, runs),
        not_done=next((part for part in (runs, rates) if isinstance(part, str) and part), ""),
        invasion_test=_invasion_test(states, None if isinstance(rates, str) else rates)
        if testable
        else None,
    )


verdict = verdict_analysis(
    RarityVerdict,
    judge,
    (*basin_exit.reads, *tipping_point.reads, "overlays"),
    lambda inputs: [basin_exit] + [invasion] * _tests_noise(inputs),
)
