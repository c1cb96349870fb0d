"""A published figure or table: how to draw it, and what to check it against."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from coexist_core.analyses.analysis import Analysis, R
from coexist_core.analyses.model import Citation, Model, Preset
from coexist_core.schema.scenario import Scenario

KINDS = {
    "value": "numbers from the papers, their code or a closed form",
    "statement": "statements in the papers' text",
    "sign": "checks of a sign alone",
    "chosen": "values for which we chose the parameters, so that they cannot fail",
}
_TEXT = "the paper's text"


class Runner(Protocol):
    """Gets an analysis's result: directly, from a cache, or as far as it has come."""

    def __call__(self, analysis: Analysis[R], scenario: Scenario) -> R: ...


@dataclass(frozen=True)
class Part:
    """One lettered panel of a figure."""

    letter: str
    model: Model
    preset: str
    changes: Mapping[str, Any] = field(default_factory=dict)
    full_size: Mapping[str, Any] = field(default_factory=dict)
    """The paper's own size, where that is too much for a page."""
    panel: str = ""
    """The panel to draw, if not the preset's own."""

    @property
    def source(self) -> Preset:
        return next(preset for preset in self.model.presets if preset.id == self.preset)

    @property
    def panel_id(self) -> str:
        return self.panel or self.source.focus

    @property
    def scenario(self) -> Scenario:
        return self.model.preset(self.preset).replace(**self.changes)


@dataclass(frozen=True)
class Check:
    what: str
    theirs: float
    ours: Callable[[Runner], float]
    within: float | None
    """The largest difference that counts as agreement. With None, only the sign must agree."""
    source: str = "the paper"
    chosen: bool = False
    """Whether we chose the parameters to give this value, so that agreement is no test."""
    bound: str = ""
    """above or below: the paper asserts something in words, which puts ours on that side."""

    @classmethod
    def above(cls, what: str, least: float, ours: Callable[[Runner], float]) -> "Check":
        return cls(what, least, ours, 0, _TEXT, bound="above")

    @classmethod
    def below(cls, what: str, most: float, ours: Callable[[Runner], float]) -> "Check":
        return cls(what, most, ours, 0, _TEXT, bound="below")

    @property
    def kind(self) -> str:
        """One of `KINDS`."""
        if self.chosen or self.bound:
            return "chosen" if self.chosen else "statement"
        return "sign" if self.within is None else "value"

    def passes(self, ours: float) -> bool:
        if self.bound:
            return ours > self.theirs if self.bound == "above" else ours < self.theirs
        return (
            ours * self.theirs > 0
            if self.within is None
            else abs(ours - self.theirs) <= self.within
        )


@dataclass(frozen=True)
class Exhibit:
    id: str
    title: str
    caption: str
    parts: tuple[Part, ...]
    checks: tuple[Check, ...] = ()
    difference: str = ""
    """Where ours differs from the paper's, and why."""


@dataclass(frozen=True)
class Paper:
    id: str
    citation: Citation
    exhibits: tuple[Exhibit, ...]


def scorecard(results: Sequence[tuple[Check, float]]) -> str:
    """How many checks agree with our values, with each kind counted apart."""
    passed = {kind: [c.passes(ours) for c, ours in results if c.kind == kind] for kind in KINDS}
    counts = (f"{sum(p)} of {len(p)} {KINDS[kind]}" for kind, p in passed.items() if p)
    return f"In agreement: {'; '.join(counts)}."
