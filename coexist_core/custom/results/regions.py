"""Who persists without noise, over a grid of two parameters."""

import dataclasses
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Final, Self

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses.analysis import Analysis, Cost
from coexist_core.analyses.maps import NO_SUCH_CELL, OutcomeMap, map_cost
from coexist_core.analyses.noise import PIECE_STEPS
from coexist_core.custom.dynamics import fates
from coexist_core.custom.dynamics.attractors import numbered
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.outcomes import Faces
from coexist_core.custom.dynamics.sizes import usual_sizes
from coexist_core.custom.settings import REGIONS_GRID, STARTS, cells_of, without_noise_or_starts
from coexist_core.numerics.arrays import Bools, Ints, Labels
from coexist_core.schema.scenario import Scenario

DRAFT_STEPS: Final = 7e6
"""The cost to aim for in a draft."""


@dataclass(frozen=True, eq=False)
class Regions(OutcomeMap):
    """A cell that is left to another piece has NO_SUCH_CELL."""

    faces: Faces
    cycles: Bools
    """Whether some start leads to a cycle or to chaos."""
    escapes: Bools
    """Whether some start grows without bound."""
    rings: Bools
    """Whether a heteroclinic cycle attracts."""
    species: tuple[tuple[int, ...], ...]
    """Each one's variables, counted from 1."""

    derived: ClassVar[tuple[str, ...]] = ("outcome", "persists")
    internal: ClassVar[tuple[str, ...]] = ("codes", "faces", "species")

    def left(self) -> tuple[list[list[tuple[int, ...]]], Ints]:
        """The distinct lists of the sets that can be left, fullest first, and each cell's list."""
        flat = self.faces.reshape(self.codes.size, -1)
        keys = np.packbits(flat, axis=1)
        _, firsts, which = np.unique(
            keys.view(f"V{keys.shape[1]}"), return_index=True, return_inverse=True
        )
        sets = (map(numbered, np.flatnonzero(flat[first]).tolist()) for first in firsts)
        lists = [sorted(each, key=lambda members: -len(members)) for each in sets]
        return lists, which.reshape(self.codes.shape)

    @property
    def persists(self) -> Labels:
        """Each set of variables that can be left, as in "n1+n3 or n2+n3"."""
        lists, which = self.left()
        words = [
            " or ".join("+".join(f"n{i}" for i in each) or "none" for each in sets) or "none"
            for sets in lists
        ]
        return np.array(words)[which]

    def merge(self, other: Self) -> Self:
        names = ("codes", "faces", "cycles", "escapes", "rings")
        both = {name: np.maximum(getattr(self, name), getattr(other, name)) for name in names}
        return dataclasses.replace(self, **both)


def _effort(inputs: Scenario) -> int:
    return 0 if inputs.get("draft") else 1


def _regions(inputs: Scenario) -> Regions:
    axes, values = REGIONS_GRID.span(inputs)
    cells, part, effort = cells_of(values), slice(*inputs.get("part", (None,))), _effort(inputs)
    usual = usual_sizes(cells)

    def judge(some: Cells) -> list[NDArray[Any]]:
        found = fates.survey(some, effort, usual, hurry=True)
        return [found.codes, found.faces, found.cycles, found.escapes, found.rings]

    layers: list[Any] = []
    for layer in cells.only(part).by_structure(judge) if effort else judge(cells.only(part)):
        whole = np.full((len(cells), *layer.shape[1:]), 0 if layers else NO_SUCH_CELL, layer.dtype)
        whole[part] = layer
        layers.append(whole.reshape(*values["cells"], *layer.shape[1:]))
    codes, faces, cycles, escapes, rings = layers
    return Regions(*axes, codes, faces, cycles, escapes, rings, cells.structure.numbered_species)


def _per_cell(inputs: Scenario) -> float:
    return fates.cell_cost(cells_of(inputs).formulas, _effort(inputs))


def _cost(inputs: Scenario) -> Cost:
    whole = map_cost(REGIONS_GRID, inputs, _per_cell(inputs))
    first, last = inputs.get("part", (0, inputs[REGIONS_GRID.size] ** 2))
    return dataclasses.replace(whole, steps=(last - first) * _per_cell(inputs))


def _split(inputs: Scenario) -> Iterator[Scenario]:
    count, size = inputs[REGIONS_GRID.size] ** 2, int(PIECE_STEPS / _per_cell(inputs)) + 1
    for first in range(0, count, size):
        yield inputs.unchecked(part=(first, min(first + size, count)))


def _draft(inputs: Scenario) -> Scenario:
    side = math.isqrt(int(DRAFT_STEPS / fates.cell_cost(cells_of(inputs).formulas, 0)))
    return REGIONS_GRID.coarse(inputs, min(max(side, 7), 25))


regions = Analysis(
    name="regions",
    summary="Who persists without noise, over any two parameters. Numerical.",
    result=Regions,
    compute=_regions,
    reads=("eq", *STARTS, *REGIONS_GRID.names),
    prefix=REGIONS_GRID.prefix,
    prepare=lambda scenario: without_noise_or_starts(REGIONS_GRID.prepare(scenario)),
    cost=_cost,
    split=_split,
    draft=_draft,
)
