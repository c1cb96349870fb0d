"""A verdict: the claims that a page puts into words, each with the conditions under which it holds.

benchmarks/audit tests every one of them against separately written simulation.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Final, TypeVar

from coexist_core.analyses.analysis import Analysis, Cost, R, Result, Table
from coexist_core.analyses.branches import TippingPoint
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.portraits import Equilibrium, States
from coexist_core.errors import TooMuchWorkError
from coexist_core.schema.numerals import tidy
from coexist_core.schema.scenario import Scenario

SPREAD: Final = 10
"""Shares are also worked out at totals this many times lower and higher."""


@dataclass(frozen=True)
class Fate:
    """Who is left in the end, without noise, from every one of a set of starts."""

    who: str
    """both, species1, species2 or neither."""
    starts: str = "any"
    """any: every start with both present.
    share: species 1's share is from `low` to `high`, of the total density `at`.
    newcomer1, newcomer2: that species' density is from `low` to `high`, and the other's is `at`."""
    at: float = math.nan
    low: float = math.nan
    high: float = math.nan


@dataclass(frozen=True, kw_only=True)
class Risk:
    """What becomes of runs from one start, within `horizon`."""

    causes: tuple[str, ...]
    """noise, individuals, both or neither."""
    start: str
    """given, coexistence, saddle, half-capacity or capacity."""
    n1: float
    n2: float
    absent: tuple[int, ...]
    """The species that count as lost from the start."""
    horizon: int
    runs: int
    p_loss: float
    p_loss_low: float
    p_loss_high: float
    median_years: float = math.nan
    p_outside: float = math.nan
    """The share that would lose a species sooner or later if the noise stopped at the horizon."""
    balanced: bool = False
    """Whether the runs keep both species only because they stay on a threshold."""
    out_of_reach: bool = False
    """Whether survivors alone keep both species above the threshold for a loss that long."""

    @property
    def understates(self) -> bool:
        """Whether many more runs are on course for a loss than have had one."""
        gap = self.p_outside - self.p_loss
        return gap >= 0.05 or gap >= max(0.01, self.p_loss)


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict(Result):
    outcome: str
    lives_alone: tuple[int, ...]
    """The species that can persist with the other absent."""
    points: tuple[Equilibrium, ...]
    """The stable states with both species, the densest first; failing those, any fold."""
    fates: tuple[Fate, ...]
    """Each line of starts is covered whole, from `low` upward. The first line is the main one."""
    tipping: TippingPoint
    risk: Risk | None = None
    not_done: str = ""
    """Why a part that needs much work was left out."""

    def along(self, starts: str) -> list[list[Fate]]:
        """The fates on each line of starts of this kind."""
        lines: dict[float, list[Fate]] = {}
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

    def fate_from(self, n1: float, n2: float) -> str:
        """Who is left from a start on one of the lines of shares; empty if it is on a border."""
        share, slack = n1 / (n1 + n2), 1e-6 * min(n1, n2) / (n1 + n2)
        known = (f for f in self.fates if f.starts == "share" and f.at == n1 + n2)
        return next((f.who for f in known if f.low + slack < share < f.high - slack), "")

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


def of_states(states: States) -> dict[str, Any]:
    """The claims that the equilibria settle."""
    together = [e for e in states.equilibria if e.present == "both"]
    stable = sorted((e for e in together if e.stable), key=lambda e: -e.n1 * e.n2)
    present = {e.present for e in states.equilibria}
    return {
        "outcome": states.outcome,
        "lives_alone": tuple(i for i in (1, 2) if f"species{i}" in present),
        "points": tuple(stable or (e for e in together if e.kind == "fold")),
    }


def along_line(starts: str, at: float, who: Sequence[str], cuts: Sequence[float]) -> list[Fate]:
    """The fates between `cuts` on a line from 0 to 1. Empty stretches go, and like ones join."""
    fates: list[Fate] = []
    for fate, (low, high) in zip(who, pairwise([0.0, *cuts, 1.0]), strict=True):
        if high > low:
            alike = fates and fates[-1].who == fate
            fates.append(Fate(fate, starts, at, fates.pop().low if alike else low, high))
    return fates


def totals(scenario: Scenario, states: States) -> tuple[float, float, float]:
    """The total of the user's own start or else a round, typical one; then a lower and a higher."""
    if scenario["n1"] and scenario["n2"]:
        total = float(scenario["n1"] + scenario["n2"])
    else:
        # At the saddle's own total, the share that is needed is the saddle's.
        saddles = [e for e in states.equilibria if e.present == "both" and not e.stable]
        total = tidy(max(e.n1 + e.n2 for e in saddles or states.equilibria), 2)
    return total, tidy(total / SPREAD), tidy(total * SPREAD)


def or_reason(analysis: Analysis[R], scenario: Scenario, run: Runner) -> R | str:
    """For a verdict or a panel that has something to say even if this analysis is too much work."""
    try:
        return run(analysis, scenario)
    except TooMuchWorkError as refusal:
        return str(refusal)


V = TypeVar("V", bound=Verdict)


def _directly(analysis: Analysis[R], scenario: Scenario) -> R:
    return analysis(scenario)


def verdict_analysis(
    result: type[V],
    judge: Callable[[Scenario, Runner], V],
    reads: Sequence[str],
    heavy: Callable[[Scenario], Sequence[Analysis[Any]]],
) -> Analysis[V]:
    """A page calls `judge` with a runner that drafts and caches. This does all the work at once.

    `heavy` lists the analyses with a cost that `judge` would run.
    """

    def cost(inputs: Scenario) -> Cost:
        costs = [analysis.cost(analysis.inputs(inputs)) for analysis in heavy(inputs)]
        most = max(costs, key=lambda cost: cost.steps, default=Cost())
        memory = max((cost.memory for cost in costs), default=0)
        return Cost(sum(cost.steps for cost in costs), memory, most.lower, most.past_cap)

    return Analysis(
        name="verdict",
        summary="The claims behind the page's verdict, each with its conditions.",
        result=result,
        compute=lambda inputs: judge(inputs, _directly),
        reads=tuple(dict.fromkeys(reads)),
        cost=cost,
    )
