"""Ranges and parameter axes: how a link describes them, and the cells that they span."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from coexist_core.analysis import Cost
from coexist_core.arrays import Floats
from coexist_core.errors import InputError
from coexist_core.fields import Choice, Compound, Field, Parameter, Values
from coexist_core.numerals import brief, round_up, tidy
from coexist_core.scenario import Scenario, Schema

Axes = tuple[str, str, Floats, Floats]
"""The names of x and y, then their values."""

_FAR = 1e100
_SCALES = {"auto": "As its slider", "linear": "Linear", "log": "Logarithmic"}


@dataclass(frozen=True)
class Span:
    """The two ends of a plot's axis, as ``{name}min`` and ``{name}max``. Unset ends are fitted."""

    name: str
    floor: float = -_FAR

    @property
    def names(self) -> tuple[str, str]:
        return f"{self.name}min", f"{self.name}max"

    @property
    def fields(self) -> tuple[Field, ...]:
        return tuple(
            Parameter(name=name, label=label, low=self.floor, high=_FAR)
            for name, label in zip(self.names, ("From", "To"), strict=True)
        )

    def ends(self, scenario: Scenario, low: float, high: float) -> tuple[float, float]:
        """The ends that are set, with `low` and `high` standing in for the others."""
        start, end = (scenario[name] for name in self.names)
        if start is None:
            start = low if end is None or low < end else max(self.floor, end - (high - low))
        if end is None:
            end = high if high > start else start + max(high - low, abs(start))
        return float(start), float(end)

    def check(self, scenario: Scenario) -> None:
        start, end = (scenario[name] for name in self.names)
        start = self.floor if start is None else start
        if end is not None and end - start <= 1e-9 * max(abs(start), abs(end)):
            raise InputError("{} must be below {}.".format(*self.names), *self.names)


@dataclass(frozen=True)
class Axis:
    """A parameter and the range over which it varies."""

    parameter: Parameter
    low: float
    high: float
    log: bool = False

    def at(self, share: Floats) -> Floats:
        """The values that lie the given shares of the way along."""
        if self.log:
            values = self.low * (self.high / self.low) ** share
        else:
            values = self.low * (1 - share) + self.high * share
        values = np.clip(values, self.low, self.high)
        return np.round(values) if self.parameter.whole else values

    def share(self, value: float) -> float:
        """How far along a value lies, from 0 to 1."""
        value = min(max(value, self.low), self.high)
        if self.log:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)

    def ticks(self, size: int) -> Floats:
        """Evenly spaced values, both ends included, free of last-bit noise."""
        values = self.at(np.linspace(0, 1, size))
        if not self.log:
            values[np.abs(values) < 1e-14 * (self.high - self.low)] = 0
        return np.array([tidy(value, 14) for value in values])


@dataclass(frozen=True)
class Sweep:
    """An axis that the user chooses, as ``{name}`` with its min, max and scale."""

    name: str
    label: str
    default: str

    @property
    def span(self) -> Span:
        return Span(self.name)

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.span.names, f"{self.name}scale")

    def fields(self, choices: Iterable[Parameter]) -> tuple[Field, ...]:
        options = {parameter.name: parameter.title for parameter in choices}
        choice = Choice(
            name=self.name,
            label=self.label,
            default=self.default,
            options=options,
            resets=self.names[1:],
        )
        scale = Choice(name=self.names[3], label="Scale", default="auto", options=_SCALES)
        return (choice, *self.span.fields, scale)

    def parameter(self, scenario: Scenario) -> Parameter:
        return scenario.schema.parameter(scenario[self.name])

    def axis(self, scenario: Scenario) -> Axis:
        """Unset ends are the slider's, moved out if need be to take in the present value."""
        parameter = self.parameter(scenario)
        slider = parameter.slider
        assert slider is not None, "only parameters with a slider are offered as axes"
        low, high = slider.low, slider.high
        if any(scenario[name] is None for name in self.span.names):
            now = scenario[parameter.name]
            if now is not None and now > high:
                high = round_up(1.5 * now)
            if now is not None and now < low:
                low = parameter.low if now <= 0 or not slider.log else now / 10
                high = round_up(3 * now) if 0 < now < high / 100 and not slider.log else high
        if (
            isinstance(parameter, Compound)
            and parameter.ceiling
            and any(scenario[name] is None for name in self.span.names)
        ):
            high = max(min(high, scenario[parameter.ceiling]), 1.01 * low)
        low, high = self.span.ends(scenario, low, high)
        low, high = max(low, parameter.low), min(high, parameter.high)
        scale = scenario[self.names[3]]
        return Axis(
            parameter, low, high, low > 0 and (scale == "log" or (scale == "auto" and slider.log))
        )

    def check(self, scenario: Scenario) -> None:
        parameter = self.parameter(scenario)
        outside = [
            name
            for name in self.span.names
            if scenario[name] is not None and not parameter.low <= scenario[name] <= parameter.high
        ]
        if outside:
            limits = f"from {brief(parameter.low, 6)} to {brief(parameter.high, 6)}"
            message = f"{' and '.join(outside)} must be {limits}, the limits of {parameter.name}."
            raise InputError(message, *self.span.names)
        self.span.check(scenario)
        axis = self.axis(scenario)
        if axis.low >= axis.high:
            raise InputError("{} must be below {}.".format(*self.span.names), *self.span.names)
        if (
            scenario[self.names[3]] == "log"
            and (scenario[self.names[1]] or 0) <= 0
            and not axis.log
        ):
            message = f"{self.names[3]} can be log only if {self.names[1]} is above 0."
            raise InputError(message, *self.names[1:])

    def offside(self, scenario: Scenario) -> bool:
        """Whether no value on this axis gives the scenario, as with `b` when b1 and b2 differ."""
        parameter = self.parameter(scenario)
        now = scenario[parameter.name]
        if now is None:
            return True
        effect = parameter.put(scenario, now).items()
        return not all(math.isclose(value, scenario[name], rel_tol=1e-9) for name, value in effect)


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
    shape = values["cells"] if "cells" in values else np.broadcast(*columns).shape
    table = np.empty((*shape, len(names)))
    for index, column in enumerate(columns):
        table[..., index] = column
    return table.reshape(-1, len(names))


def check_cells(scenario: Scenario, varied: Mapping[str, Any]) -> dict[str, Any]:
    """As `cells`, but refuse an axis that would carry a plain parameter past its limits."""
    values = cells(scenario, varied)
    for varying in map(scenario.schema.parameter, varied):
        for target in map(scenario.schema.parameter, varying.writes):
            if not np.all(
                (target.low <= values[target.name]) & (values[target.name] <= target.high)
            ):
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
        across, up = np.meshgrid(x, y)
        x_name, y_name = scenario[self.x.name], scenario[self.y.name]
        fill = cells if self.gaps else check_cells
        return (x_name, y_name, x, y), fill(scenario, {x_name: across, y_name: up})

    def sample(self, scenario: Scenario, size: int = 9) -> dict[str, Any]:
        """The cells of a coarse copy, from which to judge the cost of the whole."""
        return self.span(scenario.unchecked(**{self.size: size}))[1]

    def cost(self, scenario: Scenario, steps: float) -> Cost:
        """The cost of a map that takes so many steps a cell."""
        count = scenario[self.size] ** 2
        return Cost(steps * count, memory=700 * count, lower=f"{self.size} (cells a side)")

    def coarse(self, scenario: Scenario, size: int) -> Scenario:
        return scenario.unchecked(**{self.size: min(size, scenario[self.size])})


def grid_table(x_name: str, x: Floats, y_name: str, y: Floats, **layers: Any) -> dict[str, Any]:
    """One row a cell, with x changing fastest."""
    across, up = np.meshgrid(x, y)
    columns = {x_name: across, y_name: up} | layers
    return {name: np.broadcast_to(column, across.shape).ravel() for name, column in columns.items()}
