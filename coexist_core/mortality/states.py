"""The model without noise, as the two-species analyses ask for it."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from coexist_core.analyses.outcomes import Fate
from coexist_core.analyses.portraits import States, Window
from coexist_core.mortality import equations, flow
from coexist_core.mortality.equations import LEAST, Species, growth, isocline, pair, spared
from coexist_core.mortality.parameters import BIFURCATION_AXIS, REGIONS_GRID
from coexist_core.mortality.solver import solve
from coexist_core.numerics.arrays import Floats, joined
from coexist_core.numerics.compiling import compiled
from coexist_core.schema.display import PHASE_X, PHASE_Y
from coexist_core.schema.fields import Values
from coexist_core.schema.numerals import exact, round_up
from coexist_core.schema.scenario import Scenario
from coexist_core.two_species.solver import LossTest, Solution, Solver
from coexist_core.two_species.typed import value_lines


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


class MortalitySolver(Solver):
    rates = equations.RATES
    regions_grid = REGIONS_GRID
    bifurcation_axis = BIFURCATION_AXIS
    discrete = False
    tests_newcomers = True

    def typed(self, scenario: Scenario) -> Iterator[str]:
        linear = scenario["shape"] == "linear"
        yield "D(n) = max(0, 1 - s n)" if linear else "D(n) = 1/(1 + s n^gamma)"
        yield "d2 = d + delta (1 - d)"
        yield "# White noise, drawn afresh for each spell"
        for i, j, dying in ((1, 2, "d"), (2, 1, "d2")):
            rate = f"n{i}/(n{i} + b{i} n{j}) - n{i} - alpha{i}{j} n{j} - {dying} D(n{i})"
            yield f"dn{i}/dt = n{i} ({rate} + sigma{i} E{i}/sqrt({exact(scenario['step'])}))"
        yield from value_lines(scenario, "s d", "delta" if linear else "delta gamma")
        yield from value_lines(scenario, "alpha12 alpha21", "b1 b2", "sigma1 sigma2")

    def growth(self, inputs: Scenario, densities: Floats) -> Floats:
        return _rates_at(*pair(inputs), densities)

    def solve(self, values: Values) -> Solution:
        return solve(values)

    def orbit(self, inputs: Scenario, window: Window, rough: bool) -> Callable[..., Floats]:
        return partial(flow.orbit, *pair(inputs), window.corners[0].min() if window.log else 1e-4)

    def eigenvalues(self, inputs: Scenario, n1: float, n2: float) -> tuple[float, float]:
        return equations.eigenvalues(*inputs.derived(pair), n1, n2)

    def window(self, scenario: Scenario) -> Window:
        places = np.nan_to_num(solve(scenario).points[0, :, :2])
        high = min(1.1, round_up(1.3 * places.max())) if places.any() else 1.1
        if "log" not in scenario["overlays"]:
            return Window.fit(scenario, high, high)
        least = max(1e-30, min(0.01, places[places > 0].min(initial=1)) / 3)
        low = 10.0 ** math.floor(math.log10(least))
        ranges = [span.ends(scenario, low, 2 * high) for span in (PHASE_X, PHASE_Y)]
        x, y = ((start or min(low, end / 100), end) for start, end in ranges)
        return Window(x, y, log=True)

    def nullclines(self, inputs: Scenario, states: States, window: Window) -> tuple[Floats, Floats]:
        one, two = pair(inputs)
        alone1, alone2 = (
            sorted(e.n1 + e.n2 for e in states.equilibria if e.present.winner == i) for i in (1, 2)
        )
        return (
            _isocline(one, alone1, window.x, window.y),
            _isocline(two, alone2, window.y, window.x)[:, ::-1],
        )

    def loss_test(self, inputs: Scenario, states: States, fine: bool) -> LossTest:
        (one, two), places = pair(inputs), np.array([(e.n1, e.n2) for e in states.equilibria])
        return lambda species, starts: flow.are_kept(one, two, places, species, starts, fine)

    def fate_from_any_start(self, inputs: Scenario, states: States) -> Fate | None:
        fate = super().fate_from_any_start(inputs, states)
        if not (fate and fate.winner):
            return fate
        # Both can be lost only through a species that cannot grow when rare: the winner itself,
        # or one that stops it from breeding on the way down.
        winner, loser = pair(inputs) if fate.winner == 1 else pair(inputs)[::-1]
        harmless = equations.growth_alone(loser, LEAST) > 0 or winner.interference == 0
        return fate if harmless and equations.growth_alone(winner, LEAST) > 0 else None


SOLVER = MortalitySolver()
