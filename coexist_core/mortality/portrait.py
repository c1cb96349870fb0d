"""The phase portrait, the time series and the mortality curve."""

import math
from dataclasses import dataclass
from typing import Final

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.portraits import ARROWS, SAMPLE_STARTS, Basin, Portrait, States, Window
from coexist_core.mortality import flow
from coexist_core.mortality.equations import RATES, Species, growth, isocline, pair, spared
from coexist_core.mortality.solver import capacities, coexistence, equilibria, solve
from coexist_core.numerics.arrays import Floats, joined
from coexist_core.numerics.compiling import compiled
from coexist_core.schema.display import PHASE_NAMES, PHASE_X, PHASE_Y
from coexist_core.schema.numerals import round_up
from coexist_core.schema.scenario import Scenario

INVADER: Final = 0.001
"""The density at which a rare species arrives."""
_LINES = 41


def fix_window(scenario: Scenario) -> Scenario:
    """Spell out the link's ranges, or ones that hold every equilibrium."""
    places = np.array([(e.n1, e.n2) for e in equilibria.compute(scenario).equilibria])
    high = min(1.1, round_up(1.3 * places.max())) if places.any() else 1.1
    if "log" not in scenario["overlays"]:
        return scenario.unchecked(log=False, **Window.fit(scenario, high, high).settings)
    low = 10.0 ** math.floor(
        math.log10(max(1e-30, min(0.01, places[places > 0].min(initial=1)) / 3))
    )
    ranges = [span.ends(scenario, low, 2 * high) for span in (PHASE_X, PHASE_Y)]
    x, y = ((start or min(low, end / 100), end) for start, end in ranges)
    return scenario.unchecked(log=True, **Window(x, y).settings)


@compiled
def _isocline_at(species: Species, own: Floats) -> Floats:
    return np.array([isocline(species, n, spared(species.safety, species.power, n)) for n in own])


@compiled
def _rates_at(one: Species, two: Species, points: Floats) -> Floats:
    rates = np.empty((len(points), 2))
    for k in range(len(points)):
        n1, n2 = points[k, 0], points[k, 1]
        rates[k, 0], rates[k, 1] = growth(one, n1, n2), growth(two, n2, n1)
    return rates


def _isocline(
    species: Species,
    alone: list[float],
    own_range: tuple[float, float],
    other_range: tuple[float, float],
) -> Floats:
    """(own, other) rows: one arch over each range of densities in which it could grow alone."""
    floor, far = other_range[0] / 10, 1.2 * other_range[1]
    if species.competition == species.interference == 0:
        return joined([np.array([(n, floor), (n, far)]) for n in alone])
    near = np.geomspace(1e-9, 0.03, 28)
    along = np.concatenate([near, np.linspace(0.04, 0.96, 50), 1 - near[::-1]])
    shown = np.geomspace(own_range[0] or 1e-9, own_range[1], 30)
    arches = []
    for low, high in zip([0, *alone], alone, strict=False):
        own = np.union1d(low + (high - low) * along, shown[(low < shown) & (shown < high)])
        other = _isocline_at(species, own)
        if other.any():
            start = [(low, floor)] if low else []
            arches.append(
                np.vstack(
                    [
                        *start,
                        np.column_stack([own, np.clip(other, floor, 100 * far)]),
                        (high, floor),
                    ]
                )
            )
    return joined(arches)


def _basins(
    one: Species, two: Species, states: States, window: Window
) -> tuple[tuple[Basin, ...], tuple[Floats, ...]]:
    """Species 1 is lost to the left of one rising curve, and species 2 to the right of another."""
    if states.outcome == "neutral":
        return (), ()
    # Lines across a square a little larger than the window, so that borders run off its edges.
    first, last = -0.05 * window.log, 1.05
    total = np.linspace(2 * first + 1e-6, 2 * last, _LINES)
    left, right = np.maximum(first, total - last), np.minimum(last, total - first)
    corners = np.stack(
        [np.column_stack([across, total - across]) for across in (left, right)], axis=1
    )
    ends = np.log(window.densities(corners)) if window.log else window.densities(corners)
    places = np.array([(e.n1, e.n2) for e in states.equilibria])
    lost1, lost2 = (
        flow.loss_border(one, two, places, species, ends, window.log) for species in (0, 1)
    )

    def curve(share: Floats) -> Floats:
        return window.densities(corners[:, 0] + share[:, None] * (corners[:, 1] - corners[:, 0]))

    lower, upper = np.minimum(lost1, lost2), np.maximum(lost1, lost2)
    bands = (
        ("species2", 0 * lower, lower),
        ("both", lost1, upper),
        ("neither", lost2, upper),
        ("species1", upper, 0 * upper + 1),
    )
    basins = (
        Basin(fate, np.vstack([curve(a), curve(b)[::-1]]))
        for fate, a, b in bands
        if (b - a).max() > 0
    )
    borders = []
    for share in (lost1, lost2) if (lost1 != lost2).any() else (lost1,):
        crosses = (share > 0) & (share < 1)
        if crosses.any():
            borders.append(np.where(crosses[:, None], curve(share), np.nan))
    return tuple(basins), tuple(borders)


def _phase_plane(inputs: Scenario) -> Portrait:
    one, two = pair(inputs)
    window, states = Window.of(inputs, inputs["log"]), equilibria.compute(inputs)
    alone1, alone2 = (
        sorted(e.n1 + e.n2 for e in states.equilibria if e.present == f"species{i}") for i in (1, 2)
    )
    start, floor = window.densities(ARROWS), min(window.x[0], window.y[0]) if window.log else 1e-4
    rates = _rates_at(one, two, start)
    return Portrait(
        window,
        states,
        _isocline(one, alone1, window.x, window.y),
        _isocline(two, alone2, window.y, window.x)[:, ::-1],
        *_basins(one, two, states, window),
        flow_from=start,
        flow_to=start
        * (1 + 0.01 * rates / np.maximum(1, np.abs(rates).max(axis=1, keepdims=True))),
        samples=tuple(
            flow.orbit(one, two, n1, n2, floor) for n1, n2 in window.densities(SAMPLE_STARTS)
        ),
        orbits=tuple(flow.orbit(one, two, n1, n2, floor) for n1, n2 in inputs["orbits"]),
    )


phase_plane = Analysis(
    name="phase-plane",
    summary="Isoclines, basins, the direction of flow, and orbits, without noise.",
    result=Portrait,
    compute=_phase_plane,
    reads=(*RATES, *PHASE_NAMES, "orbits", "log"),
    prefix="phase",
    prepare=fix_window,
)


@dataclass(frozen=True, eq=False)
class TimeSeries(Result):
    """[species, time], without noise."""

    time: Floats
    common: Floats
    """From the last clicked orbit's start; else from n1 and n2; else from each one's capacity."""
    invasion: Floats
    """From species 1 at its capacity and species 2 at 0.001."""

    def table(self) -> Table:
        columns = {
            f"{name}_n{i + 1}": getattr(self, name)[i]
            for name in ("common", "invasion")
            for i in (0, 1)
        }
        return {"time": self.time} | columns


def _time_series(inputs: Scenario) -> TimeSeries:
    one, two = pair(inputs)
    alone, time = capacities(solve(inputs))[0].tolist(), np.linspace(0, inputs["time"], 201)
    n1, n2 = (alone[i - 1] if inputs[f"n{i}"] is None else inputs[f"n{i}"] for i in (1, 2))
    starts = (*[(n1, n2), *inputs["orbits"]][-1:], (alone[0], INVADER))
    return TimeSeries(time, *(flow.series(one, two, x, y, time) for x, y in starts))


time_series = Analysis(
    name="trajectories",
    summary=(
        "Densities through time without noise: from a common start, and with species 2 invading."
    ),
    result=TimeSeries,
    compute=_time_series,
    reads=(*RATES, "n1", "n2", "time", "orbits"),
    cost=lambda inputs: Cost(1000 * inputs["time"], lower="time"),
)


@dataclass(frozen=True, eq=False)
class MortalityCurve(Result):
    density: Floats
    mortality: Floats
    """D(n)"""
    mortality_at_double_s: Floats
    coexist: bool
    densities: Floats
    """Those of stable coexistence; without it, species 1's capacity and a tenth of that."""
    levels: Floats
    """[(at s, at 2s), species]: D at those densities."""

    def table(self) -> Table:
        return {
            name: getattr(self, name) for name in ("density", "mortality", "mortality_at_double_s")
        }


def _mortality_curve(inputs: Scenario) -> MortalityCurve:
    species, solution = pair(inputs)[0], solve(inputs)

    def levels(densities: Floats) -> Floats:
        return np.array(
            [
                [1 - spared(k * species.safety, species.power, n) for n in densities.tolist()]
                for k in (1, 2)
            ]
        )

    together = coexistence(solution)[0]
    coexist = not np.isnan(together[0])
    own = together if coexist else (capacities(solution)[0, 0] or 0.5) * np.array([1, 0.1])
    kinks = [1 / (k * species.safety) for k in (1, 2) if species.safety >= 1]
    density = np.union1d([*np.geomspace(1e-6, 0.05, 45), *kinks], np.linspace(0.05, 1, 96))
    now, doubled = levels(density)
    return MortalityCurve(density, now, doubled, coexist, own, levels(own))


mortality_curve = Analysis(
    name="mortality-curve",
    summary="D(n) at s and at twice s, and how much each species gains from the change.",
    result=MortalityCurve,
    compute=_mortality_curve,
    reads=RATES,
)
