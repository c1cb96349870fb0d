"""A verdict: the claims that a page puts into words, each with the conditions under which it holds.

benchmarks/audit tests every one of them against separately written simulation.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final, Generic, TypeVar

from coexist_core.analyses.analysis import Analysis, Cost, R, Result, Table
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.extinction import Risk, Simulator
from coexist_core.analyses.outcomes import Fate, Outcome, Status
from coexist_core.analyses.portraits import Equilibrium, States
from coexist_core.errors import TooMuchWorkError
from coexist_core.schema.numerals import tidy
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.basins import FateOfStarts, arrivals, fates_along
from coexist_core.two_species.branches import TippingPoint
from coexist_core.two_species.solver import Solver

SPREAD: Final = 10
"""Shares are also worked out at totals this many times lower and higher."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict(Result):
    outcome: Outcome
    lives_alone: tuple[int, ...]
    """The species that can persist with the other absent."""
    points: tuple[Equilibrium, ...]
    """The stable states with both species, the densest first; failing those, any fold."""
    fates: tuple[FateOfStarts, ...]
    """Each line of starts is covered whole, from `low` upward. The first line is the main one."""
    tipping: TippingPoint
    risk: Risk | None = None
    not_done: str = ""
    """Why a part that needs much work was left out."""

    @property
    def status(self) -> Status:
        is_open = self.outcome == Outcome.UNDECIDED or self.tipping.gave_up
        return Status.of(is_open or any(fate.who == Fate.UNDECIDED for fate in self.fates))

    def along(self, starts: str) -> list[list[FateOfStarts]]:
        """The fates on each line of starts of this kind."""
        lines: dict[float, list[FateOfStarts]] = {}
        for fate in self.fates:
            if fate.starts == starts:
                lines.setdefault(fate.at, []).append(fate)
        return list(lines.values())

    @property
    def depends_on_total(self) -> bool:
        """Whether a share moves by over 2 points, or halves or doubles, at another total."""
        main, *others = self.along("share") or [[]]
        if any([f.who for f in other] != [f.who for f in main] for other in others):
            return True
        return any(
            abs(a.low - b.low) > min(0.02, a.low, b.low, 1 - a.low, 1 - b.low)
            for other in others
            for a, b in zip(main, other, strict=True)
        )

    def fate_from(self, n1: float, n2: float) -> Fate | None:
        """Who is left from a start on one of the lines of shares; None if it is on a border."""
        share, slack = n1 / (n1 + n2), 1e-6 * min(n1, n2) / (n1 + n2)
        known = (f for f in self.fates if f.starts == "share" and f.at == n1 + n2)
        return next((f.who for f in known if f.low + slack < share < f.high - slack), None)

    def rows(self) -> list[dict[str, Any]]:
        """One for each claim."""
        rows: list[dict[str, Any]] = [
            {"claim": f"left: {f.who}", "of": f.starts, "at": f.at, "low": f.low, "high": f.high}
            for f in self.fates
        ]
        rows += [{"claim": "lives alone", "of": f"species{i}"} for i in self.lives_alone]
        rows += [
            {"claim": f"{point.kind} point", "of": name, "value": getattr(point, name)}
            for point in self.points
            for name in ("n1", "n2")
        ]
        tipping, risk = self.tipping, self.risk
        rows += [
            {"claim": "can coexist", "of": tipping.parameter, **vars(r)} for r in tipping.ranges
        ]
        rows.append(
            {"claim": "searched", "of": tipping.parameter, "low": tipping.low, "high": tipping.high}
        )
        if risk is not None:
            runs = {"of": risk.start, "at": risk.horizon, "noise": bool(risk.causes)}
            ends = {"low": risk.p_loss_low, "high": risk.p_loss_high}
            rows.append({"claim": "p_loss", "value": risk.p_loss, **ends, **runs})
            if not math.isnan(risk.p_outside):
                rows.append({"claim": "p_outside", "value": risk.p_outside, **runs})
        return rows

    def table(self) -> Table:
        blank = {"outcome": self.outcome, "claim": "", "noise": False, "of": ""}
        blank |= dict.fromkeys(("at", "low", "high", "value"), math.nan)
        rows = self.rows()
        return {name: [row.get(name, usual) for row in rows] for name, usual in blank.items()}


def _totals(scenario: Scenario, states: States) -> tuple[float, float, float]:
    """The total of the user's own start or else a round, typical one; then a lower and a higher."""
    if scenario["n1"] and scenario["n2"]:
        total = float(scenario["n1"] + scenario["n2"])
    else:
        # At the saddle's own total, the share that is needed is the saddle's.
        saddles = [e for e in states.equilibria if e.present == Fate.BOTH and not e.stable]
        total = tidy(max(e.n1 + e.n2 for e in saddles or states.equilibria), 2)
    return total, tidy(total / SPREAD), tidy(total * SPREAD)


def _fates(solver: Solver, scenario: Scenario, states: States) -> list[FateOfStarts]:
    if fate := solver.fate_from_any_start(scenario, states):
        return [FateOfStarts(fate)]
    if states.outcome in (Outcome.NEUTRAL, Outcome.UNDECIDED):
        return []
    if solver.tests_newcomers and states.outcome.coexists:
        return [fate for i in (1, 2) for fate in arrivals(solver, scenario, states, i)]
    # A border is not a ray, so the share that a species needs depends on the total.
    return fates_along(solver, scenario, states, 0, _totals(scenario, states))


def claims_without_noise(solver: Solver, scenario: Scenario, states: States) -> dict[str, Any]:
    together = [e for e in states.equilibria if e.present == Fate.BOTH]
    stable = sorted((e for e in together if e.stable), key=lambda e: -e.n1 * e.n2)
    return {
        "outcome": states.outcome,
        "lives_alone": tuple(sorted({e.present.winner for e in states.equilibria} - {0})),
        "points": tuple(stable or (e for e in together if e.kind == "fold")),
        "fates": tuple(_fates(solver, scenario, states)),
    }


def or_reason(analysis: Analysis[R], scenario: Scenario, run: Runner) -> R | str:
    """For a verdict or a panel that has something to say even if this analysis is too much work."""
    try:
        return run(analysis, scenario)
    except TooMuchWorkError as refusal:
        return str(refusal)


V = TypeVar("V", bound=Verdict)


@dataclass(frozen=True, eq=False, kw_only=True)
class VerdictAnalysis(Analysis[V], Generic[V]):
    judge: Callable[[Scenario, Runner], V]
    """A page calls this with a runner that drafts and caches. `compute` does all at once."""

    @classmethod
    def of(
        cls,
        result: type[V],
        judge: Callable[[Scenario, Runner], V],
        reads: Sequence[str],
        heavy: Callable[[Scenario], Sequence[Analysis[Any]]],
    ) -> "VerdictAnalysis[V]":
        """`heavy` lists the analyses with a cost that `judge` would run."""

        def cost(inputs: Scenario) -> Cost:
            costs = [analysis.cost(analysis.inputs(inputs)) for analysis in heavy(inputs)]
            most = max(costs, key=lambda cost: cost.steps, default=Cost())
            memory = max((cost.memory for cost in costs), default=0)
            return Cost(sum(cost.steps for cost in costs), memory, most.lower, most.past_cap)

        return cls(
            name="verdict",
            summary="The claims behind the page's verdict, each with its conditions.",
            result=result,
            compute=lambda inputs: judge(inputs, lambda analysis, scenario: analysis(scenario)),
            reads=tuple(dict.fromkeys(reads)),
            cost=cost,
            judge=judge,
        )


def verdict_analysis(
    solver: Solver,
    equilibria: Analysis[States],
    tipping_point: Analysis[TippingPoint],
    simulator: Simulator,
) -> VerdictAnalysis[Verdict]:
    def judge(scenario: Scenario, run: Runner) -> Verdict:
        claims = claims_without_noise(solver, scenario, run(equilibria, scenario))
        try:
            claims["risk"] = simulator.risk(scenario, run)
        except TooMuchWorkError as refusal:
            claims["not_done"] = str(refusal)
        return Verdict(**claims, tipping=run(tipping_point, scenario))

    return VerdictAnalysis.of(
        Verdict,
        judge,
        (*simulator.reads, *tipping_point.reads),
        lambda inputs: [simulator.extinction] if simulator.is_noisy(inputs) else [],
    )
