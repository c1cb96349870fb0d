"""The cells that parameter axes span."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.axes import Sweep
from coexist_core.schema.fields import Compound, Field, Parameter, Values
from coexist_core.schema.numerals import tidy
from coexist_core.schema.scenario import Scenario, Schema

Axes = tuple[str, str, Floats, Floats]
"""The names of x and y, then their values."""


def _uses(parameter: Parameter) -> set[str]:
    return set(parameter.uses) if isinstance(parameter, Compound) else set()


def overlap(schema: Schema, one: str, other: str) -> bool:
    """Whether the later would replace all that the earlier sets, or rescale it as rho does."""
    names = schema.in_order((one, other))
    first, last = (schema.field(name) for name in (names[0], names[-1]))
    if not (isinstance(first, Parameter) and isinstance(last, Parameter)):
        return first is last
    shared = set(first.writes) & set(last.writes)
    return shared == set(first.writes) or bool(shared & _uses(last))


def fix_axes(scenario: Scenario, *sweeps: Sweep) -> Scenario:
    """Spell out the ranges, and forget the present values of the parameters that vary.

    Scenarios that differ only in where they lie on a map then share that map.
    """
    axes = [sweep.axis(scenario) for sweep in sweeps]
    fixed: dict[str, Any] = {}
    for sweep, axis in zip(sweeps, axes, strict=True):
        scale = "log" if axis.log else "linear"
        fixed |= zip(sweep.names[1:], (axis.low, axis.high, scale), strict=True)
    parameters = [axis.parameter for axis in axes]
    entangled = any(_uses(a) & set(b.writes) for a in parameters for b in parameters if a is not b)
    if not entangled and all(p.reversible for p in parameters if isinstance(p, Compound)):
        anywhere = cells(scenario, {parameter.name: 1.0 for parameter in parameters})
        written = (name for parameter in parameters for name in parameter.writes)
        usable = (name for name in written if math.isfinite(anywhere[name]))
        fixed |= {name: tidy(float(anywhere[name]), 14) for name in usable}
    return scenario.unchecked(**fixed)


def cells(scenario: Scenario, varied: Mapping[str, Any]) -> dict[str, Any]:
    """The scenario's values, with arrays for those that vary, whose shape is `cells`."""
    values = dict(scenario.items())
    values["cells"] = np.broadcast(*varied.values()).shape
    for name in scenario.schema.in_order(varied):
        values |= scenario.schema.parameter(name).put(values, varied[name])
    return values


def rows(values: Values, names: Sequence[str]) -> Floats:
    """One row of the named values for each cell; NaN for an unset one."""
    columns = [np.nan if values[name] is None else values[name] for name in names]
    arrays = {i: column for i, column in enumerate(columns) if isinstance(column, np.ndarray)}
    shape = values["cells"] if "cells" in values else np.broadcast(0, *arrays.values()).shape
    table = np.empty((*shape, len(names)))
    table[...] = [0 if i in arrays else column for i, column in enumerate(columns)]
    for index, column in arrays.items():
        table[..., index] = column
    return table.reshape(-1, len(names))


def check_cells(scenario: Scenario, varied: Mapping[str, Any]) -> dict[str, Any]:
    """As `cells`, but refuse an axis that would carry a plain parameter past its limits."""
    values = cells(scenario, varied)
    for varying in map(scenario.schema.parameter, varied):
        for target in map(scenario.schema.parameter, varying.writes):
            reached = np.asarray(values[target.name])
            if reached.size and not target.low <= reached.min() <= reached.max() <= target.high:
                needs = varying.needs if isinstance(varying, Compound) else ""
                reason = (
                    f"needs {needs}"
                    if needs
                    else f"takes {target.name} past its limits: it must be {target.allowed}"
                )
                message = f"This range of {varying.name} {reason}. Choose another range or axis."
                raise InputError(message, varying.name)
    return values


@dataclass(frozen=True)
class Grid:
    """A square map over two parameters of the user's choice."""

    prefix: str
    x: Sweep
    y: Sweep
    default_size: int
    gaps: bool = False
    """Whether the model leaves cells past a parameter's limits empty. If not, they are refused."""

    @classmethod
    def over(cls, prefix: str, x: str, y: str, size: int, gaps: bool = False) -> "Grid":
        return cls(
            prefix, Sweep(f"{prefix}_x", "Across", x), Sweep(f"{prefix}_y", "Up", y), size, gaps
        )

    @property
    def size(self) -> str:
        return f"{self.prefix}_size"

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.x.names, *self.y.names, self.size)

    def fields(self, choices: tuple[Parameter, ...]) -> tuple[Field, ...]:
        size = Parameter(
            name=self.size,
            label="Cells a side",
            default=self.default_size,
            low=2,
            high=1e9,
            whole=True,
        )
        return (*self.x.fields(choices), *self.y.fields(choices), size)

    def check_pair(self, scenario: Scenario) -> None:
        x, y = scenario[self.x.name], scenario[self.y.name]
        if overlap(scenario.schema, x, y):
            raise InputError(
                f"{self.x.name} and {self.y.name} must be independent parameters, "
                f"but {x} and {y} set the same value.",
                self.x.name,
                self.y.name,
            )

    @property
    def checks(self) -> tuple[Any, ...]:
        return (self.check_pair, self.x.check, self.y.check)

    def prepare(self, scenario: Scenario) -> Scenario:
        return fix_axes(scenario, self.x, self.y)

    def span(self, scenario: Scenario) -> tuple[Axes, dict[str, Any]]:
        """The axes, and each cell's parameters, indexed [row of y, column of x]."""
        x, y = (sweep.axis(scenario).ticks(scenario[self.size]) for sweep in (self.x, self.y))
        across, up = x[None].repeat(len(y), axis=0), y[:, None].repeat(len(x), axis=1)
        x_name, y_name = scenario[self.x.name], scenario[self.y.name]
        fill = cells if self.gaps else check_cells
        return (x_name, y_name, x, y), fill(scenario, {x_name: across, y_name: up})

    def sample(self, scenario: Scenario, size: int = 9) -> dict[str, Any]:
        """The cells of a coarse copy, from which to judge the cost of the whole."""
        return self.span(scenario.unchecked(**{self.size: size}))[1]

    def coarse(self, scenario: Scenario, size: int) -> Scenario:
        """With at most this many cells a side. If that is fewer, it is marked as a `draft`."""
        fewer = {self.size: size, "draft": True} if size < scenario[self.size] else {}
        return scenario.unchecked(**fewer)
