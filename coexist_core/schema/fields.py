"""The kinds of value that a link can hold. Each reads, checks and writes itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

from coexist_core.errors import InputError, quoted
from coexist_core.schema.numerals import brief, clean, exact, readings, tidy

Values = Mapping[str, Any]

SMALLEST = 1e-100
"""Below this size a non-zero value would underflow in the equations."""


def spelt(text: str, names: Container[str]) -> str:
    """Typed text as one of some names. Letter case counts only where a name has capitals."""
    return text.strip() if text.strip() in names else clean(text)


@dataclass(frozen=True, kw_only=True)
class Field(ABC):
    """One name in a link."""

    name: str
    label: str
    symbol: str = ""
    meaning: str = ""
    default: Any = None
    resets: tuple[str, ...] = ()
    """Fields that lose their meaning, and go back to their defaults, when this one changes."""

    @property
    def writes(self) -> tuple[str, ...]:
        """The stored values that setting this field changes."""
        return (self.name,)

    @property
    @abstractmethod
    def allowed(self) -> str:
        """What the value may be, to follow "must be"."""

    @abstractmethod
    def accept(self, value: Any) -> Any:
        """Typed text or a Python value in its stored form. Raises `InputError`."""

    def write(self, value: Any) -> str:
        """The text that `accept` turns back into `value`."""
        return str(value)

    def refusal(self, value: Any) -> InputError:
        text = quoted(str(value)) if str(value).strip() else "empty"
        return InputError(f"{self.name} must be {self.allowed}, not {text}.", self.name)


@dataclass(frozen=True)
class Slider:
    """A parameter's useful range. On a log slider, `step` is in powers of ten."""

    low: float
    high: float
    step: float
    log: bool = False


@dataclass(frozen=True, kw_only=True)
class Parameter(Field):
    """A number. With no default it may be left unset, which is stored as None."""

    low: float
    high: float
    slider: Slider | None = None
    whole: bool = False

    @property
    def title(self) -> str:
        return f"{self.label}, {self.symbol}" if self.symbol else self.label

    @property
    def allowed(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        low, high = (f"{v:,.0f}" if self.whole else brief(v, 6) for v in (self.low, self.high))
        return f"{kind} from {low} to {high}"

    def get(self, values: Values) -> Any:
        return values[self.name]

    def put(self, values: Values, value: Any) -> dict[str, Any]:
        """The stored values that give this parameter `value`. Works on arrays too."""
        return {self.name: value}

    def accept(self, value: Any) -> float | int | None:
        blank = value is None or (isinstance(value, str) and not clean(value))
        if blank and self.default is None:
            return None
        if isinstance(value, str):
            numbers = readings(value, whole=self.whole)
        else:
            numbers = [float(value) + 0.0] if isinstance(value, Real) else []
        fitting = [
            n for n in numbers if self.low <= n <= self.high and (not self.whole or n.is_integer())
        ]
        if not fitting:
            raise self.refusal(value)
        if len(fitting) > 1:
            either = " or ".join(map(exact, fitting))
            message = f"{self.name} is ambiguous as {quoted(value)}: write {either}."
            raise InputError(message, self.name)
        if 0 < abs(fitting[0]) < SMALLEST:
            message = (
                f"{self.name} is too close to 0 to compute with: use 0, or {SMALLEST} or more."
            )
            raise InputError(message, self.name)
        return int(fitting[0]) if self.whole else fitting[0]

    def write(self, value: Any) -> str:
        return "" if value is None else exact(value)


@dataclass(frozen=True, kw_only=True)
class Compound(Parameter):
    """A parameter that is not stored, but sets plain ones and is read back from them."""

    targets: tuple[str, ...]
    uses: tuple[str, ...] = ()
    """The plain parameters on which the effect of setting it depends."""
    reader: Callable[[Values], float]
    writer: Callable[[Values, Any], tuple[Any, ...]]
    shorthand: bool = False
    """Whether written links use this name in place of its targets when it says the same."""
    needs: str = ""
    """What must hold for it to be set, to follow "it needs"."""
    ceiling: str = ""
    """A plain parameter that it cannot exceed."""
    reversible: bool = True
    """Whether setting it to 1 on the way never changes where setting it again leads."""

    @property
    def writes(self) -> tuple[str, ...]:
        return self.targets

    def get(self, values: Values) -> float | None:
        value = tidy(self.reader(values), 13)
        return value if math.isfinite(value) else None

    def put(self, values: Values, value: Any) -> dict[str, Any]:
        return dict(zip(self.targets, self.writer(values, value), strict=True))

    def accept(self, value: Any) -> float | int:
        number = super().accept(value)
        if number is None:
            raise self.refusal("")
        return number


@dataclass(frozen=True, kw_only=True)
class Choice(Field):
    """One of a few words. `options` maps each to its label."""

    options: Mapping[str, str]

    @property
    def allowed(self) -> str:
        return f"one of {', '.join(self.options)}"

    def accept(self, value: Any) -> str:
        word = spelt(str(value), self.options)
        if word not in self.options:
            raise self.refusal(value)
        return word


@dataclass(frozen=True, kw_only=True)
class Text(Field):
    """Several lines in a language of their own. `examples` maps a line to what it says."""

    examples: Mapping[str, str]


@dataclass(frozen=True, kw_only=True)
class Toggle(Field):
    """On or off, written 1 or 0."""

    default: Any = False

    @property
    def allowed(self) -> str:
        return "0 or 1"

    def accept(self, value: Any) -> bool:
        word = clean(str(value))
        if word not in ("1", "on", "true", "yes", "0", "off", "false", "no"):
            raise self.refusal(value)
        return word in ("1", "on", "true", "yes")

    def write(self, value: Any) -> str:
        return str(int(value))


@dataclass(frozen=True, kw_only=True)
class Switches(Field):
    """Any subset of a few words, written with commas between them."""

    options: Mapping[str, str]

    @property
    def allowed(self) -> str:
        return f"a comma-separated list from {', '.join(self.options)}"

    def accept(self, value: Any) -> tuple[str, ...]:
        parts = value.split(",") if isinstance(value, str) else value
        words = {spelt(part, self.options) for part in parts} - {""}
        if strangers := words - set(self.options):
            raise self.refusal(min(strangers))
        return tuple(word for word in self.options if word in words)

    def write(self, value: Any) -> str:
        return ",".join(value)


@dataclass(frozen=True, kw_only=True)
class Points(Field):
    """Pairs of densities, written ``10:40,80:5``."""

    default: Any = ()
    most: int
    high: float

    @property
    def allowed(self) -> str:
        return (
            f"up to {self.most} pairs of densities from 0 to {brief(self.high)}, as in 10:40,80:5"
        )

    def accept(self, value: Any) -> tuple[tuple[float, float], ...]:
        pairs = self._split(value) if isinstance(value, str) else list(value)
        density = Parameter(name=self.name, label="", default=0, low=0, high=self.high)
        if len(pairs) > self.most:
            raise self.refusal(value)
        try:
            return tuple((density.accept(a) or 0.0, density.accept(b) or 0.0) for a, b in pairs)
        except (ValueError, TypeError):
            raise self.refusal(value) from None

    @staticmethod
    def _split(text: str) -> list[list[str]]:
        # With decimal commas, only a semicolon can tell one pair from the next.
        between = ";" if ";" in text or text.count(":") == 1 else ","
        return [part.split(":") for part in text.strip(", ").split(between) if part.strip()]

    def write(self, value: Any) -> str:
        return ",".join(f"{exact(a)}:{exact(b)}" for a, b in value)
