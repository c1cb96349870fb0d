"""Each species' growth when rare beside all the others, along one parameter."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.noise import PIECE_STEPS
from coexist_core.custom.dynamics import fates
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.communities import find_communities
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.results.invasion import (
    LEAST_RUNS,
    check_long_run,
    invasion,
    species_names,
    under_noise,
)
from coexist_core.custom.settings import INVASION_AXIS, cells_of
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.grids import cells, fix_axes
from coexist_core.schema.scenario import Scenario

_VALUES = {False: (81, 21), True: (21, 5)}
"""In full and in a draft, without noise and with it."""


@dataclass(frozen=True, eq=False)
class InvasionCurve(Result):
    x_name: str
    species: tuple[str, ...]
    value: Floats
    rates: Floats
    """[value, species]: NaN where the others have no known end, and the least if they have two."""
    errors: Floats

    def merge(self, other: Self) -> Self:
        names = ("value", "rates", "errors")
        both: dict[str, Any] = {
            n: np.concatenate([getattr(self, n), getattr(other, n)]) for n in names
        }
        return dataclasses.replace(self, **both)

    def table(self) -> Table:
        return {
            "value": self.value.repeat(len(self.species)),
            "invader": list(self.species) * len(self.value),
            "rate": self.rates.ravel(),
            "standard_error": self.errors.ravel(),
        }


def _cells(inputs: Scenario, values: Floats) -> Cells:
    return cells_of(cells(inputs, {inputs[INVASION_AXIS.name]: values}))


def _plan(inputs: Scenario) -> tuple[Floats, Cells, bool]:
    """The values along the axis, their cells, and whether there is noise."""
    axis = INVASION_AXIS.axis(inputs)
    noisy = _cells(inputs, axis.ticks(2)).formulas.environments > 0
    values = axis.ticks(_VALUES[noisy][bool(inputs.get("draft"))])
    return values, _cells(inputs, values), noisy


def _curve(inputs: Scenario) -> InvasionCurve:
    (values, every, noisy), name = _plan(inputs), inputs[INVASION_AXIS.name]
    effort, count = 0 if inputs.get("draft") else 1, len(every.structure.species)
    part, found = slice(*inputs.get("part", (None,))), []
    check_long_run(every)
    if noisy:
        for i in range(len(values))[part]:
            survey = fates.survey(every.only(slice(i, i + 1)), effort)
            fate = under_noise(inputs.unchecked(**{name: values[i]}), survey, LEAST_RUNS)
            found.append(fate.communities.against_the_rest(count))
    elif every.formulas.forced:
        known = fates.survey(every.only(part), effort, hurry=True).edges.communities
        found.append(known.against_the_rest(count))
    else:
        # A map needs only the sign of a rate beside a cycle, but a curve needs its size.
        known = find_communities(Steady.find(every.only(part), effort), 2 * effort)[1]
        found.append(known.against_the_rest(count))
    rates, errors = np.hstack([each[1:] for each in found])
    return InvasionCurve(name, species_names(every), values[part], rates, errors)


def _per_value(inputs: Scenario) -> float:
    _, every, noisy = _plan(inputs)
    formulas, draft = every.formulas, bool(inputs.get("draft"))
    runs = LEAST_RUNS * (250 if draft else 2500) * 2**formulas.size * formulas.size
    runs *= 80 if formulas.discrete else 500
    return float(fates.cell_cost(formulas, 0 if draft else 1) + noisy * (6e6 + runs))


def _cost(inputs: Scenario) -> Cost:
    count = len(_plan(inputs)[0][slice(*inputs.get("part", (None,)))])
    return Cost(count * _per_value(inputs), lower="the number of equations")


def _split(inputs: Scenario) -> Iterator[Scenario]:
    count, size = len(_plan(inputs)[0]), int(PIECE_STEPS / _per_value(inputs)) + 1
    return (inputs.unchecked(part=(first, first + size)) for first in range(0, count, size))


invasion_curve = Analysis(
    name="invasion-curve",
    summary="Each species' growth when rare beside all the others, along any parameter.",
    result=InvasionCurve,
    compute=_curve,
    reads=(*invasion.reads, *INVASION_AXIS.names),
    prefix="invasion",
    prepare=lambda scenario: fix_axes(scenario, INVASION_AXIS),
    cost=_cost,
    split=_split,
    draft=lambda inputs: inputs.unchecked(draft=True),
)
