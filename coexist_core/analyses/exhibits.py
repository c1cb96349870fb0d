"""A published figure or table: how to draw it, and what to check it against."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from coexist_core.analyses.analysis import Analysis, R
from coexist_core.analyses.model import Citation, Model, Preset
from coexist_core.schema.scenario import Scenario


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

    @property
    def source(self) -> Preset:
        return next(preset for preset in self.model.presets if preset.id == self.preset)

    @property
    def panel_id(self) -> str:
        return self.source.focus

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

    def passes(self, ours: float) -> bool:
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
