"""A lesson as it has been read. Its texts are still Markdown."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.model import Model
from coexist_core.errors import InputError
from coexist_core.lessons.claims import Claim
from coexist_core.schema.axes import Axis
from coexist_core.schema.fields import Choice, Field, Parameter, Toggle
from coexist_core.schema.scenario import Scenario

_TRIES = 100


@dataclass(frozen=True)
class Setup:
    """The live model beside a step."""

    model: Model
    scenario: Scenario
    sliders: tuple[str, ...]
    panels: tuple[str, ...]
    """In their order on the page; "verdict" may be among them."""
    veiled: tuple[str, ...]
    """The panels that would give the prediction away, and are covered until it is made."""

    @property
    def free(self) -> set[str]:
        """The plain parameters that the sliders set."""
        return {
            name for slider in self.sliders for name in self.scenario.schema.field(slider).writes
        }

    @property
    def has_chance(self) -> bool:
        """Whether new random numbers could change anything."""
        noise = [name for name in ("sigma1", "sigma2", "poisson") if name in self.scenario]
        is_sampled = "experiment-plan" in self.panels
        return (
            is_sampled
            or not noise
            or any(self.scenario[name] or name in self.free for name in noise)
        )

    @property
    def changeable(self) -> set[str]:
        """Those, and the seed if a student can draw again."""
        return self.free | {"seed"} if self.has_chance else self.free

    def as_moved(self, moved: Scenario) -> Scenario:
        """The step's scenario, with only what a student can change taken from theirs."""
        start, source, free = self.scenario, self.scenario.schema.source, self.changeable
        if source and source.name in free:
            # Each name that the student has added to the equations has a slider too.
            own = (name for name in moved if name in free or name not in start)
            return start.replace(**{name: moved[name] for name in own})
        return start.unchecked(**{name: moved[name] for name in free if name in moved})


@dataclass(frozen=True)
class Option:
    text: str
    right: bool


@dataclass(frozen=True)
class Goal:
    claim: Claim
    otherwise: str
    """What to tell a student who misses it, with {} for the value that they have."""


@dataclass(frozen=True)
class Challenge:
    text: str
    start: Scenario
    sliders: tuple[str, ...]
    goals: tuple[Goal, ...]
    solution: dict[str, str]
    """Values of the step's sliders that meet every goal."""
    hints: tuple[str, ...]
    line: int

    def missed(self, scenario: Scenario, run: Runner) -> str | None:
        """Why this scenario is not a solution, or None if it is one."""
        for goal in self.goals:
            value = goal.claim.measure(scenario, run)
            if not goal.claim.holds(value):
                return goal.otherwise.replace("{}", goal.claim.spoken(value))
        return None

    def _tries(self) -> Iterator[Scenario]:
        """Seeded settings of the sliders. Equations cannot be guessed, and stay as they are."""
        random = Random(1)

        def guess(field: Field) -> object:
            if isinstance(field, Parameter) and (slider := field.slider):
                share = np.clip(random.uniform(-0.05, 1.05), 0, 1)
                return float(Axis(field, slider.low, slider.high, slider.log).at(share))
            if isinstance(field, Choice):
                return random.choice(list(field.options))
            return random.random() < 0.5 if isinstance(field, Toggle) else self.start[field.name]

        for _ in range(_TRIES):
            yield self.start.amend({n: guess(self.start.schema.field(n)) for n in self.sliders})[0]

    def doubt(self, run: Runner) -> str | None:
        if self.missed(self.start, run) is None:
            return "The challenge is met before any slider has moved."
        if not self.solution:
            if any(self.missed(tried, run) is None for tried in self._tries()):
                return None
            return (
                f"None of {_TRIES} settings of the sliders meets the goal. Check its spelling, "
                "or add a “solution:” line."
            )
        missed = self.missed(self.start.replace(**self.solution), run)
        return None if missed is None else f"The solution does not meet the goal. {missed}"


@dataclass(frozen=True)
class Fact:
    """Something that a step's text relies on."""

    scenario: Scenario
    claim: Claim
    text: str
    line: int

    def doubt(self, run: Runner) -> str | None:
        value = self.claim.measure(self.scenario, run)
        false = f"“{self.text}” is false: it is {self.claim.spoken(value)}."
        return None if self.claim.holds(value) else false


@dataclass(frozen=True, kw_only=True)
class Step:
    id: str
    title: str
    setup: Setup | None
    text: str
    predict: str
    options: tuple[Option, ...]
    """With none, the prediction is written freely."""
    try_it: str
    challenge: Challenge | None
    explain: str
    takeaway: str
    answer: str
    misconception: str
    facts: tuple[Fact, ...]

    def doubts(self, run: Runner) -> Iterator[tuple[int, str]]:
        """The line and the reason for each thing in which the engine disagrees with the step."""
        claims: list[Fact | Challenge | None] = [*self.facts, self.challenge]
        for claim in filter(None, claims):
            try:
                reason = claim.doubt(run)
            except InputError as problem:
                reason = str(problem)
            if reason:
                yield claim.line, reason


@dataclass(frozen=True, kw_only=True)
class Lesson:
    id: str
    title: str
    minutes: int | None
    text: str
    aims: str
    teaching: str
    """Advice for the teacher's page."""
    steps: tuple[Step, ...]
    source: str
    """The whole file."""
