"""Tilman's diagram of two resources, or with one resource each consumer's growth and its R*."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
from contourpy import contour_generator

from coexist_core.analyses.analysis import Analysis, Result, Table
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.diets import diets_of
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.programs import VANISHING
from coexist_core.custom.results.states import surveyed
from coexist_core.custom.settings import RESOURCE_SPANS, STARTS, cells_of, without_noise_or_starts
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.numerals import round_up
from coexist_core.schema.scenario import Scenario

NO_CONSUMERS = (
    "This needs consumers whose growth per head depends only on one or two resources, and no t. "
    "Try the preset “Two consumers, two resources”."
)
_LEVELS = np.append(0, np.geomspace(1e-12, 1e6, 361))
"""At which an R* is first looked for, as shares of the plot's width."""


@dataclass(frozen=True)
class Crossing:
    consumers: tuple[int, int]
    place: tuple[float, ...]
    consumption: tuple[tuple[float, ...], ...]
    """For each of the two: how much of each resource one of it takes, per unit of time."""


@dataclass(frozen=True, eq=False)
class Resources(Result):
    """Variables are counted from 1."""

    consumers: tuple[int, ...]
    resources: tuple[int, ...]
    supply: tuple[float, ...]
    """Where the resources rest without consumers; NaN if they do not."""
    window: tuple[tuple[float, float], ...]
    curves: tuple[Floats, ...]
    """Each consumer's zero-growth line; with one resource, its growth per head against that."""
    r_star: tuple[float, ...]
    """With one resource, the least at which each consumer can grow; NaN if there is none."""
    crossings: tuple[Crossing, ...]

    def table(self) -> Table:
        rows = [("supply", "none", *[*self.supply, math.nan][:2])]
        names = [STARTS[i - 1] for i in self.consumers]
        rows += [("r-star", n, level, 0) for n, level in zip(names, self.r_star, strict=False)]
        for each in self.crossings:
            both = [STARTS[i - 1] for i in each.consumers]
            rows.append(("crossing", "+".join(both), *each.place))
            rows += [("consumption", n, *v) for n, v in zip(both, each.consumption, strict=True)]
        kind = "growth" if self.r_star else "zero-growth"
        for name, curve in zip(names, self.curves, strict=True):
            rows += [(kind, name, *point) for point in curve.tolist()]
        return {name: [r[i] for r in rows] for i, name in enumerate(("kind", "consumer", "x", "y"))}


def _changes(cells: Cells, levels: Floats, consumers: Floats | float) -> Floats:
    diets, states = diets_of(cells.system), np.zeros((*levels.shape[:-1], cells.formulas.size))
    states[..., diets.resources], states[..., diets.consumers] = levels, consumers
    return evaluate(cells.formulas.rates, cells.table, 0, states) - states * cells.formulas.discrete


def _growth(cells: Cells, levels: Floats) -> Floats:
    """[..., consumer]: the change per head."""
    return _changes(cells, levels, VANISHING)[..., diets_of(cells.system).consumers] / VANISHING


def _r_star(cells: Cells, consumer: int, width: float) -> float:
    levels = _LEVELS * width
    for _ in range(6):
        grows = _growth(cells, levels[:, None])[:, consumer] > 0
        if grows[0] or not grows.any():
            return float(levels[0]) if grows[0] else math.nan
        levels = np.linspace(levels[grows.argmax() - 1], levels[grows.argmax()], 65)
    return float(levels[-1])


def _crossings(cells: Cells, curves: list[Floats], size: Floats) -> Iterator[Crossing]:
    diets = diets_of(cells.system)
    for both in combinations(range(len(curves)), 2):
        line = curves[both[0]]
        signs = np.sign(_growth(cells, line)[:, both[1]] - _growth(cells, line)[:, both[0]])
        known = np.flatnonzero(signs)
        for place in line[known[:-1][signs[known[:-1]] * signs[known[1:]] < 0]][:2]:
            for _ in range(8):
                here, *beside = _growth(cells, place + 1e-7 * size * np.eye(3, 2, -1))[:, both]
                slopes = np.nan_to_num(np.transpose(beside - here)) / 1e-7
                place = place - size * np.linalg.lstsq(slopes, np.nan_to_num(here))[0]
            if not np.abs(here).max() < 1e-6 * np.abs(slopes).max():
                continue
            few = 1e-4 * np.eye(len(curves))[list(both)]
            taken = _changes(cells, place, 0) - _changes(cells, np.array([place, place]), few)
            vectors = tuple(map(tuple, (taken[:, diets.resources] / 1e-4).tolist()))
            first, second = (diets.consumers[i] + 1 for i in both)
            yield Crossing((first, second), tuple(place.tolist()), vectors)


def _supply_and_reach(inputs: Scenario) -> tuple[list[float], list[float]]:
    diets = diets_of(cells_of(inputs).system)
    if diets.supplies:
        sliders: list[Any] = [inputs.schema.parameter(name).slider for name in diets.supplies]
        supply = [float(inputs[name]) for name in diets.supplies]
        pairs = zip(supply, sliders, strict=True)
        return supply, [max(s.high, round_up(1.5 * x) if x > s.high else 0, 1e-9) for x, s in pairs]
    steady = surveyed(inputs)[0].steady
    alone = (steady.faces == sum(1 << i for i in diets.resources)) & (steady.resident_trend < 0)
    points = np.vstack([steady.points[alone], np.full(steady.formulas.size, np.nan)])
    reach = [round_up(1.5 * steady.scale[0, i]) for i in diets.resources]
    return points[0, diets.resources].tolist(), reach


def _resources(inputs: Scenario) -> Resources:
    cells = cells_of(inputs)
    diets = diets_of(cells.system)
    if not diets.consumers:
        raise InputError(NO_CONSUMERS)
    supply, reach = _supply_and_reach(inputs)
    window = [span.ends(inputs, 0, end) for span, end in zip(RESOURCE_SPANS, reach, strict=False)]
    # Closer together near 0, where the lines have their corners.
    axes = [low + (high - low) * np.linspace(1e-4, 1, 161) ** 2 for low, high in window]
    r_star, crossings, curves = list[float](), list[Crossing](), list[Floats]()
    if len(axes) == 1:
        curves = [np.column_stack([axes[0], y]) for y in _growth(cells, axes[0][:, None]).T]
        r_star = [_r_star(cells, i, reach[0]) for i in range(len(curves))]
    else:
        for field in _growth(cells, np.stack(np.meshgrid(*axes), axis=-1)).transpose(2, 0, 1):
            lines = contour_generator(axes[0], axes[1], field, line_type="ChunkCombinedNan")
            found: Any = lines.lines(0)[0][0]
            curves.append(np.empty((0, 2)) if found is None else found)
        crossings = list(_crossings(cells, curves, np.array(reach)))
    return Resources(
        consumers=tuple(i + 1 for i in diets.consumers),
        resources=tuple(i + 1 for i in diets.resources),
        supply=tuple(supply),
        window=tuple(window),
        curves=tuple(curves),
        r_star=tuple(r_star),
        crossings=tuple(crossings),
    )


resources = Analysis(
    name="resources",
    summary="Consumers' zero-growth lines and consumption vectors; with one resource, each R*.",
    result=Resources,
    compute=_resources,
    reads=("eq", *STARTS, *(name for span in RESOURCE_SPANS for name in span.names)),
    prepare=without_noise_or_starts,
)
