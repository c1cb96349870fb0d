"""A plot's range, and an axis along a parameter, as a link describes them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.fields import Choice, Compound, Field, Parameter
from coexist_core.schema.numerals import brief, round_up, tidy
from coexist_core.schema.scenario import Scenario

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
        return _ticks(self, size).copy()


@lru_cache(maxsize=64)
def _ticks(axis: Axis, size: int) -> Floats:
    values = axis.at(np.linspace(0, 1, size))
    if not axis.log:
        values[np.abs(values) < 1e-14 * (axis.high - axis.low)] = 0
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
