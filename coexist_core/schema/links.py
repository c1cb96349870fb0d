"""The link format: a scenario as a URL query, and back."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, quote

from coexist_core.errors import InputError, quoted
from coexist_core.schema.fields import Field
from coexist_core.schema.numerals import clean, tidy
from coexist_core.schema.scenario import Scenario, Schema

LINK_VERSION = "1"
"""Written as ``v``. A link with no ``v`` is version 1."""

_NEEDS_ESCAPE = re.compile(r"[^A-Za-z0-9_.,:~-]")


def read_query(
    schema: Schema, query: str, aliases: Mapping[str, str] | None = None
) -> tuple[Scenario, list[InputError]]:
    """The scenario made of a query's good values, and what was wrong with the others.

    A value given under one of `aliases` overrides the same field under its own name.
    ``set=name:value`` items are changes to the rest, applied last and from left to right.
    """
    aliases = aliases or {}
    given: dict[str, str] = {}
    edits: list[str] = []
    problems: list[InputError] = []
    for raw, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True):
        # "amp;" is what remains of "&amp;" in a link copied from a page's source.
        name = raw.strip().removeprefix("amp;")
        if name == "set":
            edits.append(text)
        elif name == "v":
            if clean(text) != LINK_VERSION:
                problems.append(_other_version(text))
        elif given.setdefault(name, text) != text:
            twice = f"{quoted(name)} is given twice, as {quoted(given[name])} and {quoted(text)}"
            problems.append(InputError(f"{twice}; only the first can be used.", name))
    scenario, refused = schema.defaults.amend({n: t for n, t in given.items() if n not in aliases})
    problems += refused
    for changes in (*_batches(edits), {aliases[n]: t for n, t in given.items() if n in aliases}):
        if changes:
            scenario, refused = scenario.amend(changes)
            problems += refused
    return scenario, problems


def _batches(edits: Iterable[str]) -> list[dict[str, str]]:
    """Each edit is ``name:value``, or several joined by ``|`` that are checked together."""
    return [
        {name: value for name, _, value in (part.partition(":") for part in edit.split("|"))}
        for edit in edits
    ]


def _other_version(text: str) -> InputError:
    return InputError(
        f"v must be {LINK_VERSION}, not {quoted(text)}: the link may come from a newer Coexist.",
        "v",
    )


def write_query(scenario: Scenario) -> str:
    """The shortest query that gives exactly this scenario; empty for the defaults."""
    changed = _changed(scenario)
    return query_of(changed) if changed else ""


def query_of(items: Mapping[str, str]) -> str:
    """The query that holds these texts, unchecked: quick enough for a table of links."""
    return f"v={LINK_VERSION}{additions(items)}"


def additions(items: Mapping[str, str]) -> str:
    """More items, to go on the end of a query."""
    return "".join([f"&{_escaped(name)}={_escaped(text)}" for name, text in items.items()])


def _escaped(text: str) -> str:
    return quote(text, safe=",:") if _NEEDS_ESCAPE.search(text) else text


def _changed(scenario: Scenario) -> dict[str, str]:
    schema, defaults = scenario.schema, scenario.schema.defaults
    changed = {name: value for name, value in scenario.items() if value != defaults[name]}
    if schema.source and scenario[schema.source.name] != schema.source.usual:
        changed[schema.source.name] = scenario[schema.source.name]
    for compound in schema.compounds:
        if compound.shorthand and changed.keys() & set(compound.targets):
            value = tidy(scenario[compound.name], 10)
            before = scenario.unchecked(**{name: defaults[name] for name in compound.targets})
            after, problems = before.amend({compound.name: value})
            if not problems and all(after[name] == scenario[name] for name in compound.targets):
                changed = {n: v for n, v in changed.items() if n not in compound.targets}
                changed[compound.name] = value
    return {name: schema.fields[name].write(changed[name]) for name in schema.in_order(changed)}


@dataclass(frozen=True, kw_only=True)
class Snapshot(Field):
    """A second set of parameter values inside a link, kept as a query of its own."""

    of: Schema
    """The parameters alone, with no settings."""

    @property
    def allowed(self) -> str:
        return "a query of model parameters, as in v=1&b1=0.5, percent-encoded"

    def take(self, scenario: Scenario) -> str:
        """The text that keeps this scenario's parameters."""
        values = {field.name: scenario[field.name] for field in self.of.parameters}
        return query_of(_changed(Scenario(self.of, values)))

    def restore(self, scenario: Scenario) -> Scenario | None:
        """The kept parameters, under the scenario's own settings."""
        if scenario[self.name] is None:
            return None
        return scenario.unchecked(**read_query(self.of, scenario[self.name])[0])

    def accept(self, value: Any) -> str | None:
        if not value:
            return None
        kept, problems = read_query(self.of, str(value))
        if problems:
            raise InputError(f"{self.name} cannot be read. {problems[0]}", self.name)
        return self.take(kept)

    def write(self, value: Any) -> str:
        return value or ""
