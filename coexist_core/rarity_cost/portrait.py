"""The curves of the phase portrait."""

import math
from dataclasses import dataclass

import numpy as np

from coexist_core.analyses.analysis import Analysis, Result, Table
from coexist_core.analyses.portraits import Window
from coexist_core.numerics.arrays import Floats
from coexist_core.numerics.compiling import compiled
from coexist_core.rarity_cost.basins import carrying_simplex
from coexist_core.rarity_cost.equations import (
    RATES,
    Species,
    carrying_capacity,
    growth,
    nullcline,
    pair,
    step,
)
from coexist_core.schema.numerals import round_up
from coexist_core.schema.scenario import Scenario

_ORBIT_YEARS = 20_000
_ORBIT_POINTS = 200
# A nullcline can turn sharply at either axis, so its points crowd toward both ends.
_NEAR_END = np.geomspace(1e-7, 0.02, 16)
_ALONG_NULLCLINE = np.concatenate([_NEAR_END, np.linspace(0.03, 0.97, 48), 1 - _NEAR_END[:7:-1]])


def window_of(scenario: Scenario) -> Window:
    """The link's ranges, or round ones that hold the nullclines and any noisy run."""
    one, two = pair(scenario)
    k1, k2 = carrying_capacity(one), carrying_capacity(two)
    sizes = [k1 or k2 or 1 / one.crowding, k2 or k1 or 1 / two.crowding]
    for other, species in ((1, one), (0, two)):
        if species.interference > 0 and carrying_capacity(species) > 0:
            hump = nullcline(species, carrying_capacity(species) * _ALONG_NULLCLINE).max()
            sizes[other] = float(np.clip(hump / 1.1, sizes[other], 2 * sizes[other]))
    if "noisy-run" in scenario["overlays"]:
        sizes = [
            max(size * math.exp(1.3 * min(scenario[f"sigma{i}"], 1.5)), scenario[f"n{i}"] or 0)
            for i, size in enumerate(sizes, start=1)
        ]
    width, height = (round_up(1.15 * size) for size in sizes)
    return Window.fit(scenario, width, height)


def _nullcline(species: Species, own_range: tuple[float, float], far: float) -> Floats:
    """(own, other) rows, from the other's side of the plane to the species' own capacity."""
    capacity = carrying_capacity(species)
    if capacity == 0:
        return np.empty((0, 2))
    own = capacity * _ALONG_NULLCLINE
    if own_range[0] > 0 or own_range[1] < capacity:
        own = np.union1d(own, np.linspace(*own_range, 48))
        own = own[(own > 0) & (own < capacity)]
    if species.interference == species.competition == 0:
        return np.array([(capacity, far), (capacity, 0)])
    curve = np.column_stack([own, np.minimum(nullcline(species, own), 100 * far)])
    return np.vstack([*([(0, 0)] if species.interference > 0 else []), curve, (capacity, 0)])


def nullclines(one: Species, two: Species, window: Window) -> tuple[Floats, Floats]:
    """(N1, N2) rows along which species 1, and species 2, neither grows nor declines."""
    x, y = window.x, window.y
    return _nullcline(one, x, 1.1 * y[1]), _nullcline(two, y, 1.1 * x[1])[:, ::-1]


@compiled
def orbit(one: Species, two: Species, grain1: float, grain2: float, n1: float, n2: float) -> Floats:
    """(year, N1, N2) rows until it comes to rest, without years that move less than a grain."""
    path = np.empty((_ORBIT_POINTS, 3))
    path[0, 0], path[0, 1], path[0, 2] = 0, n1, n2
    count = 1
    for year in range(1, _ORBIT_YEARS + 1):
        next1, next2 = step(one, two, n1, n2)
        # Relative change, so that a rare species that is slowly invading does not count as at rest.
        still1 = abs(next1 - n1) <= 1e-7 * n1 or next1 < min(n1, 1e-9 * grain1)
        still2 = abs(next2 - n2) <= 1e-7 * n2 or next2 < min(n2, 1e-9 * grain2)
        n1, n2 = next1, next2
        last = (still1 and still2) or year == _ORBIT_YEARS
        if last or abs(n1 - path[count - 1, 1]) > grain1 or abs(n2 - path[count - 1, 2]) > grain2:
            count = min(count + 1, _ORBIT_POINTS)
            path[count - 1, 0], path[count - 1, 1], path[count - 1, 2] = year, n1, n2
        if last:
            break
    return path[:count]


@compiled
def growth_factors(one: Species, two: Species, points: Floats) -> Floats:
    factors = np.empty((len(points), 2))
    for i in range(len(points)):
        n1, n2 = points[i]
        factors[i, 0], factors[i, 1] = growth(one, n1, n2, 1.0), growth(two, n2, n1, 1.0)
    return factors


@dataclass(frozen=True, eq=False)
class Simplex(Result):
    """Empty unless both species can live alone."""

    n1: Floats
    n2: Floats

    def table(self) -> Table:
        return {"n1": self.n1, "n2": self.n2}


def _simplex(inputs: Scenario) -> Simplex:
    one, two = pair(inputs)
    viable = carrying_capacity(one) > 0 and carrying_capacity(two) > 0
    curve = carrying_simplex(one, two, 201) if viable else np.empty((0, 2))
    return Simplex(curve[:, 0], curve[:, 1])


simplex = Analysis(
    name="simplex",
    summary="The carrying simplex: the curve onto which every orbit falls.",
    result=Simplex,
    compute=_simplex,
    reads=RATES,
)
