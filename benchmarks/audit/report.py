"""Runs the checks on numbered scenarios, and adds up what they find."""

from collections import Counter
from dataclasses import dataclass, field

from numpy.random import Generator

from benchmarks.audit import calm_claims, noisy_claims
from benchmarks.audit.orbits import model_of
from benchmarks.audit.scenarios import draw
from coexist_core import MODELS, Scenario, to_link
from coexist_core.rarity_cost.analyses import RarityVerdict
from coexist_core.self_limitation.claims import LifetimeVerdict
from coexist_core.two_species.verdicts import Verdict

MOST_LEANING = 5
"""In standard errors, for all the claims of one kind together."""


@dataclass
class Report:
    counts: Counter[tuple[str, bool | None]] = field(default_factory=Counter)
    leanings: noisy_claims.Leanings = field(default_factory=noisy_claims.Leanings)
    faults: list[str] = field(default_factory=list)

    def check(self, scenario: Scenario, verdict: Verdict, random: Generator) -> None:
        m = model_of(scenario)
        found = [
            *calm_claims.equilibria(scenario, m),
            *calm_claims.fates(scenario, verdict, m, random),
            *calm_claims.ranges(scenario, verdict, m, random),
        ]
        if verdict.risk:
            found += noisy_claims.risk(scenario, verdict.risk, m, random, self.leanings)
        if isinstance(verdict, RarityVerdict) and verdict.invasion_test:
            found += noisy_claims.invasion(scenario, verdict.invasion_test, m, random)
        if isinstance(verdict, LifetimeVerdict) and verdict.lifetime:
            found += noisy_claims.lifetime(verdict.lifetime, m, random, self.leanings)
        found = [(kind, None if holds is None else bool(holds)) for kind, holds in found]
        self.counts.update(found)
        wrong = {kind for kind, holds in found if holds is False}
        self.faults += [f"{kind}: {to_link(scenario)}" for kind in sorted(wrong)]

    def add(self, other: "Report") -> None:
        self.counts += other.counts
        self.faults += other.faults
        for kind, sums in other.leanings.sums.items():
            self.leanings.sums[kind] += sums

    @property
    def leaning(self) -> dict[str, float]:
        return {k: float(gap / (var**0.5 or 1)) for k, (gap, var) in self.leanings.sums.items()}

    @property
    def disagreements(self) -> list[str]:
        leaning = self.leaning.items()
        return self.faults + [f"{k} leans by {z:.1f}" for k, z in leaning if abs(z) > MOST_LEANING]

    def table(self) -> str:
        lines = [f"{'Claim':36}{'agree':>10}{'undecided':>11}{'disagree':>10}{'leaning':>9}"]
        for kind in sorted({kind for kind, _ in self.counts}):
            agree, undecided, wrong = (self.counts[kind, holds] for holds in (True, None, False))
            lean = f"{self.leaning[kind]:+9.1f}" if kind in self.leaning else ""
            lines.append(f"{kind:36}{agree:10,}{undecided:11,}{wrong:10,}{lean}")
        return "\n".join(lines)


def audit(seed: int, numbers: range) -> Report:
    report = Report()
    for number in numbers:
        scenario, random = draw(seed, number)
        report.check(scenario, MODELS[scenario.schema.model].analysis("verdict")(scenario), random)
    return report
