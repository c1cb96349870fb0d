"""A model's declared names, and one frozen set of values for them."""

from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from coexist_core.errors import InputError, unknown
from coexist_core.schema.fields import Compound, Field, Parameter, Values
from coexist_core.schema.numerals import exact, tidy

T = TypeVar("T")


@dataclass(frozen=True)
class Source:
    """A field whose value declares other fields, as typed equations declare their parameters."""

    name: str
    usual: str
    """The value in a link that gives none."""
    declares: tuple[str, ...]
    switch: Callable[["Scenario", str], "Scenario"]
    """The scenario under the schema of another value, with all that still makes sense there."""


@dataclass(frozen=True, eq=False)
class Schema:
    """Every name that a link to one model may hold."""

    model: str
    parameters: tuple[Field, ...]
    compounds: tuple[Compound, ...] = ()
    """In the order in which they apply, after the plain parameters."""
    settings: tuple[Field, ...] = ()
    """What is shown, and how: axes, ranges, overlays."""
    checks: tuple[Callable[["Scenario"], None], ...] = ()
    """Rules that span several fields. Each raises an `InputError` that names them."""
    source: Source | None = None
    """If the fields depend on the link. Each scenario then has the schema of its own link."""

    @cached_property
    def fields(self) -> dict[str, Field]:
        """All fields by name, in the order in which they apply."""
        return {f.name: f for f in (*self.parameters, *self.compounds, *self.settings)}

    @cached_property
    def defaults(self) -> "Scenario":
        return Scenario(self, {f.name: f.default for f in (*self.parameters, *self.settings)})

    def field(self, name: str) -> Field:
        if name not in self.fields:
            raise unknown("parameter", name, self.fields)
        return self.fields[name]

    def parameter(self, name: str) -> Parameter:
        field = self.field(name)
        if not isinstance(field, Parameter):
            raise InputError(f"{name} is not a number.", name)
        return field

    def in_order(self, names: Iterable[str]) -> list[str]:
        wanted = set(names)
        return [name for name in self.fields if name in wanted]


class Scenario(Mapping[str, Any]):
    """Frozen, checked values. Compound parameters can be read from it like plain ones."""

    def __init__(self, schema: Schema, values: Values) -> None:
        self.schema = schema
        self._values = dict(values)
        self._derived: dict[Any, Any] = {}

    def __getitem__(self, name: str) -> Any:
        if name in self._values:
            return self._values[name]
        field = self.schema.fields.get(name)
        if not isinstance(field, Compound):
            raise KeyError(name)
        return field.get(self._values)

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def items(self) -> ItemsView[str, Any]:
        return self._values.items()

    def __eq__(self, other: object) -> bool:
        return (
            self._values == other._values if isinstance(other, Scenario) else super().__eq__(other)
        )

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def derived(self, work: Callable[["Scenario"], T]) -> T:
        """`work(self)`, which must be pure, done only once. The panels of a frame share much."""
        if work not in self._derived:
            self._derived[work] = work(self)
        found: T = self._derived[work]
        return found

    def __repr__(self) -> str:
        return f"Scenario({self.schema.model!r}, {self._values})"

    @property
    def parameters(self) -> dict[str, Any]:
        """The plain parameters' values."""
        return {p.name: self._values[p.name] for p in self.schema.parameters}

    def replace(self, **changes: Any) -> "Scenario":
        """A copy with other values, given as numbers or typed text. Raises `InputError`."""
        scenario, problems = self.amend(changes)
        if problems:
            raise problems[0]
        return scenario

    def amend(self, changes: Values) -> tuple["Scenario", list[InputError]]:
        """Apply the changes that are good, and return the reasons for leaving out the rest."""
        schema, source = self.schema, self.schema.source
        if source and source.name in changes:
            rest = {name: value for name, value in changes.items() if name != source.name}
            try:
                text = schema.fields[source.name].accept(changes[source.name])
            except InputError as problem:
                # Nothing can be said of the names that the text would have declared.
                scenario, more = self.amend({n: v for n, v in rest.items() if n in schema.fields})
                return scenario, [problem, *more]
            return (self if text == self[source.name] else source.switch(self, text)).amend(rest)
        problems = [
            unknown("parameter", n, schema.fields) for n in changes if n not in schema.fields
        ]
        values = dict(self._values)
        for name in schema.in_order(changes):
            try:
                values |= self._effect(values, schema.fields[name], changes[name])
            except InputError as problem:
                problems.append(problem)
        for check in schema.checks if values != self._values else ():
            try:
                check(Scenario(schema, values))
            except InputError as problem:
                problems.append(problem)
                for name in problem.names:
                    values |= {n: self._values[n] for n in (name, *schema.fields[name].resets)}
        return Scenario(schema, values), problems

    def _effect(self, values: Values, field: Field, given: Any) -> dict[str, Any]:
        value = field.accept(given)
        if not isinstance(field, Compound):
            stale = field.resets if value != values[field.name] else ()
            return {field.name: value} | {name: self.schema.fields[name].default for name in stale}
        try:
            effect = field.put(values, value).items()
            return {name: self.schema.fields[name].accept(tidy(float(v))) for name, v in effect}
        except InputError as problem:
            reason = f"it needs {field.needs}." if field.needs else problem
            message = f"{field.name} cannot be {exact(value)} here, because {reason}"
            raise InputError(message, field.name) from None

    def unchecked(self, **values: Any) -> "Scenario":
        """A copy with values that the package itself worked out."""
        return Scenario(self.schema, self._values | values)

    def only(self, names: Iterable[str]) -> "Scenario":
        """A copy in which reading any other name fails. A source brings what it declares."""
        source, names = self.schema.source, tuple(names)
        if source and source.name in names:
            names = (*source.declares, *(name for name in names if name in self._values))
        return Scenario(self.schema, {name: self._values[name] for name in names})
