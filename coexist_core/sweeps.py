"""Any analysis over a grid of any number of parameters."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coexist_core.analyses.analysis import Analysis, Table
from coexist_core.catalogue import get_model
from coexist_core.errors import InputError, quoted, unknown
from coexist_core.schema.axes import Axis
from coexist_core.schema.fields import Field, Parameter
from coexist_core.schema.grids import overlap
from coexist_core.schema.scenario import Scenario, Schema

MOST_VALUES = 1_000_000
_FORMS = "Write NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log, or NAME=A,B,C."


def _variable(schema: Schema, name: str) -> Field:
    fields = {field.name: field for field in (*schema.parameters, *schema.compounds)}
    if name not in fields:
        raise unknown("parameter", name, fields)
    return fields[name]


def _range(parameter: Parameter, text: str) -> list[Any]:
    parts = text.split(":")
    if len(parts) not in (3, 4) or not all(part.strip() for part in parts):
        raise InputError(f"{quoted(text)} is not a range of {parameter.name}. {_FORMS}")
    scale = parts[3].strip().lower() if len(parts) == 4 else "linear"
    if scale not in ("linear", "log"):
        raise unknown("scale", scale, ("linear", "log"))
    count = Parameter(
        name=f"The count of {parameter.name}",
        label="",
        default=2,
        low=2,
        high=MOST_VALUES,
        whole=True,
    )
    first, last = (float(parameter.accept(part) or 0) for part in parts[:2])
    if scale == "log" and min(first, last) <= 0:
        raise InputError(f"A log range of {parameter.name} needs both ends above 0.")
    axis = Axis(parameter, min(first, last), max(first, last), scale == "log")
    values: list[Any] = axis.ticks(int(count.accept(parts[2]) or 0)).tolist()
    return values if first <= last else values[::-1]


def read_values(schema: Schema, text: str) -> tuple[str, list[Any]]:
    """A parameter's name and values from NAME=FROM:TO:COUNT[:log] or NAME=A,B,C."""
    name, equals, values = text.partition("=")
    if not equals:
        raise InputError(f"{quoted(text)} gives no values. {_FORMS}")
    field = _variable(schema, name.strip())
    if ":" in values and isinstance(field, Parameter):
        return field.name, _range(field, values)
    try:
        # With decimal commas, only a semicolon can tell one value from the next.
        return field.name, [
            field.accept(part) for part in values.split(";" if ";" in values else ",")
        ]
    except InputError as error:
        raise InputError(f"{error} {_FORMS}") from None


@dataclass(frozen=True)
class SweepPlan:
    """A sweep in plain values, to be sent to workers. The last axis changes fastest."""

    model: str
    analysis: str
    query: str
    axes: tuple[tuple[str, tuple[Any, ...]], ...]
    columns: tuple[str, ...]
    """The analysis's own."""

    @property
    def cells(self) -> int:
        return math.prod(len(values) for _, values in self.axes)

    @property
    def header(self) -> list[str]:
        varied = [name for name, _ in self.axes]
        return [
            *varied,
            *(f"result_{name}" if name in varied else name for name in self.columns),
            "problem",
        ]

    def with_header(self, header: Sequence[str]) -> "SweepPlan":
        """The same sweep with the columns of a file that was begun when the analysis had fewer."""
        own = slice(len(self.axes), -1)
        known = dict(zip(self.header[own], self.columns, strict=True))
        plan = replace(self, columns=tuple(known[name] for name in header[own] if name in known))
        if plan.header != list(header):
            raise InputError(
                f"This Coexist cannot write the columns that the sweep began with: "
                f"{', '.join(header)}. Choose another --out."
            )
        return plan

    def cell(self, index: int) -> dict[str, Any]:
        chosen = {}
        for name, values in reversed(self.axes):
            index, position = divmod(index, len(values))
            chosen[name] = values[position]
        return dict(reversed(chosen.items()))

    def rows(self, start: int, stop: int) -> Iterator[list[Any]]:
        """At least one row for each cell: one that cannot be computed says why in `problem`."""
        model = get_model(self.model)
        analysis, base = model.analysis(self.analysis), model.read(self.query)
        for cell in map(self.cell, range(start, stop)):
            try:
                table, problem = analysis(base.replace(**cell)).table(), None
            except InputError as error:
                table, problem = {}, str(error)
            length = max(map(len, table.values()), default=0)
            columns = [
                np.asarray(table[name]).tolist()
                if length and name in table
                else [None] * max(length, 1)
                for name in self.columns
            ]
            for row in zip(*columns, strict=True):
                yield [*cell.values(), *row, problem]


def plan_sweep(
    analysis: Analysis[Any], scenario: Scenario, axes: Sequence[tuple[str, Sequence[Any]]]
) -> SweepPlan:
    """Check everything that can be checked before the work starts."""
    schema, names = scenario.schema, [name for name, _ in axes]
    checked = []
    for index, (name, values) in enumerate(axes):
        field = _variable(schema, name)
        for other in names[:index]:
            if overlap(schema, other, name):
                raise InputError(
                    f"{other} and {name} set the same value, so only one of them can vary."
                )
        checked.append((name, tuple(dict.fromkeys(field.accept(value) for value in values))))
        if not checked[-1][1]:
            raise InputError(f"{name} has no values.")
    model = get_model(schema.model)
    model.analysis(analysis.name)
    sample = analysis.compute(next(iter(analysis.split(analysis.draft(analysis.inputs(scenario))))))
    return SweepPlan(
        model.id,
        analysis.name,
        model.link(scenario).partition("?")[2],
        tuple(checked),
        tuple(sample.table()),
    )


def sweep(analysis: Analysis[Any], scenario: Scenario, **values: Sequence[Any]) -> Table:
    """One tidy table of the analysis at every combination of the values, on one core."""
    plan = plan_sweep(analysis, scenario, list(values.items()))
    columns = zip(*plan.rows(0, plan.cells), strict=True)
    return {name: list(column) for name, column in zip(plan.header, columns, strict=True)}
