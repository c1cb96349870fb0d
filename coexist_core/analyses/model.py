"""The record of a published model."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from coexist_core.analyses.analysis import Analysis, Result, Table
from coexist_core.errors import unknown
from coexist_core.schema.links import read_query, write_query
from coexist_core.schema.scenario import Scenario, Schema
from coexist_core.version import __version__

SOFTWARE = f"Coexist, version {__version__} [software]."


@dataclass(frozen=True)
class Citation:
    authors: str
    year: int
    title: str
    journal: str
    """With its volume and pages; or a book's publisher."""
    doi: str = ""

    def __str__(self) -> str:
        return f"{self.authors} ({self.year}). {self.title}. {self.journal}."

    @property
    def bibtex(self) -> str:
        names = re.split(r"(?<=\.), | & ", self.authors)
        journal, *place = re.split(r" (?=\d+:)|: ", self.journal)
        kind, (volume, pages) = "article" if place else "book", place or ("", "")
        fields = {
            "author": " and ".join(names),
            "title": self.title,
            "journal" if place else "publisher": journal,
            "volume": volume,
            "pages": pages.replace("–", "--"),
            "year": self.year,
            "doi": self.doi,
        }
        lines = "".join(f"  {name} = {{{value}}},\n" for name, value in fields.items() if value)
        return f"@{kind}{{{names[0].partition(',')[0].lower()}{self.year},\n{lines}}}"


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
    source: Citation | None = None
    """Of its equations, where those are the link's own."""


@dataclass(frozen=True, eq=False)
class Parameters(Result):
    parameters: dict[str, Any]

    def table(self) -> Table:
        return {name: [value] for name, value in self.parameters.items()}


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
        analyses = {analysis.name: analysis for analysis in (*self.analyses, self.parameters)}
        if name not in analyses:
            raise unknown("analysis", name, analyses)
        return analyses[name]

    @cached_property
    def parameters(self) -> Analysis["Parameters"]:
        """The analysis that every model has."""
        names = tuple(field.name for field in self.schema.parameters)
        return Analysis(
            name="parameters",
            summary="The parameters' values.",
            result=Parameters,
            compute=lambda inputs: Parameters(dict(inputs)),
            reads=names,
        )

    def sources(self, scenario: Scenario) -> tuple[Citation, ...]:
        """What to cite for this scenario. Equations that a user wrote have no source."""
        if not (typed := self.schema.source):
            return self.citations
        text = scenario[typed.name]
        alike = (p for p in self.presets if p.values.get(typed.name, typed.usual) == text)
        return tuple(dict.fromkeys(preset.source for preset in alike if preset.source))

    def panel_title(self, panel: str) -> str:
        panels: Any = self.schema.field("panels")
        return str(panels.options[panel])

    def read(self, query: str, analysis: Analysis[Any] | None = None) -> Scenario:
        """The scenario of a query, in which every value must be good."""
        scenario, problems = read_query(self.schema, query, analysis.aliases if analysis else None)
        if problems:
            raise problems[0]
        return scenario

    def link(self, scenario: Scenario) -> str:
        """The path and query that open this scenario."""
        return f"{self.path}?{write_query(scenario)}".removesuffix("?")
