"""Retypes a model in other units of density and time."""

import re
from dataclasses import dataclass
from zlib import crc32

import numpy as np

from benchmarks.audit.textbook.record import Model

_RATE = re.compile(
    r"(?:d(\w+)/dt *=|d(\w+)dt *=|\\frac\{d(\w+)\}\{dt\} *=|d(\w+) *<-"
    r"|(\w+)\(t\+1\) *=|(\w+)\[t\+1\] *=|(\w+)_\{t\+1\} *=) *(?P<right>.+)"
)
_START = re.compile(r"(\w+)\(0\) *= *(.+)")
_NOW = re.compile(r"\(t\)|\[t\]|_\{t\}")


@dataclass(frozen=True)
class Units:
    densities: tuple[float, ...]
    """Each variable's new density over its old one."""
    speed: float = 1.0
    """The new rates over the old ones."""

    @property
    def are_usual(self) -> bool:
        return {*self.densities, self.speed} == {1.0}

    def __str__(self) -> str:
        if self.are_usual:
            return "as typed"
        factors = ", ".join(f"{factor:g}" for factor in self.densities)
        return f"densities × {factors}; rates × {self.speed:g}"


def usual_units(model: Model) -> Units:
    return Units((1.0,) * len(model.sizes))


def random_units(model: Model, seed: int, number: int) -> Units:
    """A share keeps its size. A map keeps its time, and so does noise, whose spell is fixed."""
    random = np.random.default_rng([seed, number, crc32(model.name.encode())])

    def factor(decades: int) -> float:
        return float(f"{10 ** random.uniform(-decades, decades):.3g}")

    densities = tuple(1.0 if model.shares else factor(9) for _ in model.sizes)
    return Units(densities, 1.0 if model.discrete or model.outcome_with_noise else factor(4))


def retype(model: Model, units: Units) -> str:
    """Each density N becomes the named quantity `N = u1/c`, beside an equation for u1."""
    if units.are_usual:
        return model.text
    bare = _NOW.sub("", re.sub("#.*", "", model.text))
    statements = [part.strip() for part in re.split("[;\n]", bare) if part.strip()]
    rates = [rate for statement in statements if (rate := _RATE.fullmatch(statement))]
    renamed: dict[str, tuple[str, float]] = {}
    lines = []
    for number, (rate, factor) in enumerate(zip(rates, units.densities, strict=True), 1):
        old = next(filter(None, rate.groups()))
        new = old if model.shares else f"u{number}"
        renamed[old] = new, factor
        if new != old:
            lines.append(f"{old} = {new}/{factor:g}")
        left = f"{new}(t+1)" if model.discrete else f"d{new}/dt"
        lines.append(f"{left} = {factor * units.speed:.12g}*({rate['right']})")
    for statement in statements:
        if start := _START.fullmatch(statement):
            new, factor = renamed[start[1]]
            lines.append(f"{new}(0) = {factor * float(start[2]):.12g}")
        elif not _RATE.fullmatch(statement):
            lines.append(statement)
    return "\n".join(lines)
