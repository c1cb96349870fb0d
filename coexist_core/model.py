"""The record of a published model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from coexist_core.analysis import Analysis
from coexist_core.errors import unknown
from coexist_core.links import read_query, write_query
from coexist_core.scenario import Scenario, Schema


@dataclass(frozen=True)
class Citation:
    authors: str
    year: int
    title: str
    journal: str
    doi: str = ""

    def __str__(self) -> str:
        return f"{self.authors} ({self.year}). {self.title}. {self.journal}."


@dataclass(frozen=True)
class Preset:
    """A named scenario, with the one thing to notice in it."""

    id: str
    group: str
    title: str
    notice: str
    values: Mapping[str, Any]
    focus: str = ""
    """The panel in which to notice it."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    title: str
    path: str
    """The model's page."""
    schema: Schema
    analyses: tuple[Analysis[Any], ...]
    presets: tuple[Preset, ...]
    citations: tuple[Citation, ...]
    other_paths: tuple[Mapping[str, Any], ...] = ()
    """Values that reach kernels which the defaults do not, so that those are compiled too."""

    @property
    def id(self) -> str:
        return self.schema.model

    def scenario(self, **values: Any) -> Scenario:
        """The defaults, with the given changes."""
        return self.schema.defaults.replace(**values)

    def preset(self, name: str) -> Scenario:
        for preset in self.presets:
            if preset.id == name:
                return self.scenario(**preset.values)
        raise unknown("preset", name, (preset.id for preset in self.presets))

    def analysis(self, name: str) -> Analysis[Any]:
        for analysis in self.analyses:
            if analysis.name == name:
                return analysis
        raise unknown("analysis", name, (analysis.name for analysis in self.analyses))

    def read(self, query: str, analysis: Analysis[Any] | None = None) -> Scenario:
        """The scenario of a query, in which every value must be good."""
        scenario, problems = read_query(self.schema, query, analysis.aliases if analysis else None)
        if problems:
            raise problems[0]
        return scenario

    def link(self, scenario: Scenario) -> str:
        """The path and query that open this scenario."""
        return f"{self.path}?{write_query(scenario)}".removesuffix("?")
