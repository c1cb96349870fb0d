"""Noisy runs of any number of cells: where they start, and what is counted of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses import noise
from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.analyses.outcomes import Outcome
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.machine import runs
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.tape import Program
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles
from coexist_core.schema.scenario import Scenario

STARTS: Final = ("given", "coexistence", "saddle", "half-capacity")
_LANES = 512
_LEAST_SINGLE, _MOST_SINGLE = 1e-12, 1e12
_PROBED_CELLS = 9
LOST_SHARE: Final = 1e-3
"""With no threshold given, a species is lost below this share of its own size."""
_STIFF = 30
"""Where the fastest process runs its course so many times in a spell, steps are implicit."""
_STIFF_PACE = 12
_SLACK = 12
"""A run may take this many times the steps that were reckoned."""
_LEAST_STEPS = 400
"""It may always take so many in a spell, since a very good or bad one speeds everything up."""
_NO_RECORD = np.empty((0, 0, 0))


def _usual_starts(steady: Steady) -> tuple[Floats, Ints]:
    """At stable coexistence; else at a saddle with all present; else at half of each capacity."""
    points, size = np.nan_to_num(steady.points), steady.formulas.size
    cell, together = np.arange(len(points)), steady.faces == (1 << size) - 1
    trends = steady.trends
    saddle = (trends[..., 0] > 0) & (trends < 0).any(axis=2) & ~steady.turning[..., 0]
    rank = together * (2 * steady.stable + saddle)
    best = (1e4 * rank + np.log(points + 1e-300).sum(axis=2) * together).argmax(axis=1)
    alone = (points * (steady.faces[..., None] == 1 << np.arange(size))).max(axis=1)
    kind = 3 - rank[cell, best]
    half = np.where(alone > 0, alone, steady.scale) / 2
    return np.where(kind[:, None] < 3, points[cell, best], half), kind


def _own_sizes(steady: Steady) -> Floats:
    """Each variable's density at the fullest equilibrium that has it; of several, the densest."""
    points, cell = np.nan_to_num(steady.points), np.arange(len(steady.points))[:, None]
    fullness = (points > 0).sum(axis=2, keepdims=True) * ~steady.on_a_line[..., None]
    best = ((fullness + (points / steady.scale[:, None]).clip(max=1) / 2) * (points > 0)).argmax(1)
    sizes = points[cell, best, np.arange(points.shape[2])]
    return np.where((sizes > 0) & ~steady.on_a_line[cell, best], sizes, steady.scale)


def fastest_rate(steady: Steady) -> Floats:
    rates = np.abs(steady.eigenvalues) * (steady.shown & (steady.faces > 0))[..., None]
    if steady.formulas.forced:
        return np.asarray(np.nan_to_num(4 * np.pi / steady.cells.periods))
    return np.asarray(np.where(rates < 1e30, rates, 0).max(axis=(1, 2)))


def stepper(cells: Cells, fastest: float, spell: float) -> tuple[Program, float]:
    """The program for one step, and about how many steps a spell takes."""
    formulas = cells.formulas
    if formulas.discrete:
        return formulas.run_step, 1
    if spell * fastest > _STIFF:
        return formulas.stiff_run_step, _STIFF_PACE
    return formulas.run_step, 2 + spell * fastest


def footing(survey: Survey) -> Sequence[NDArray[Any]]:
    """What `TypedRuns.of` needs of each cell without noise."""
    steady, kinds = survey.steady, survey.steady.cells.structure
    can_be_lost = kinds.is_species if kinds.species else np.ones(kinds.size, bool)
    coexists = np.isin(
        survey.codes, (Outcome.COEXISTENCE.code, Outcome.CONTINGENT_COEXISTENCE.code)
    )
    if kinds.size == 1:
        coexists = survey.codes == Outcome.SPECIES1_WINS.code
    return *_usual_starts(steady), _own_sizes(steady) * can_be_lost, coexists, fastest_rate(steady)


@dataclass(frozen=True, eq=False)
class TypedRuns:
    cells: Cells
    table: Floats
    """[cell]: a row as `runs.Batch` has it."""
    thresholds: Floats
    start: Ints
    """Positions in STARTS."""
    coexists: Bools
    """Whether all can persist without noise, at a point or otherwise."""
    at_rest: Bools
    """Whether the runs start at an equilibrium that the noise does not touch."""
    program: Program
    pace: float

    @classmethod
    def of(
        cls, cells: Cells, calm: Sequence[NDArray[Any]], settings: Floats, threshold: Floats
    ) -> "TypedRuns":
        """`calm` is each cell's `footing`. `threshold` is a column, with NaN where none is set."""
        formulas, (usual, kind, sizes, coexists, fastest) = cells.formulas, calm
        start, starts = np.where(np.isnan(cells.given).all(axis=1), kind, 0), cells.start(usual)
        sizes = np.minimum(sizes, np.where(starts > 0, starts, np.inf))
        thresholds = np.where(np.isnan(threshold), LOST_SHARE * sizes, threshold * (sizes > 0))
        table = np.hstack([settings, starts, cells.table])
        if formulas.discrete:
            table[:, runs.SPELL] = 1
        # At a saddle, rounding error would grow until it chose a winner.
        still, *stormy = (
            evaluate(formulas.noisy_rates, cells.table, np.arange(len(table)), starts, weather)
            for weather in ((0, 0), (1.3, -0.7), (-0.6, 1.1))
        )
        at_rest = (still == stormy).all(axis=(0, 2)) & ((start == 1) | (start == 2))
        at_rest &= (starts >= thresholds).all(axis=1)
        steps = stepper(cells, float(fastest.max()), float(table[0, runs.SPELL]))
        return cls(cells, table, thresholds, start, coexists, at_rest, *steps)

    @property
    def starts(self) -> Floats:
        return self.table[:, len(runs.SETTINGS) :][:, : self.cells.formulas.size]

    @property
    def spells(self) -> int:
        return math.ceil(float((self.table[:, runs.YEARS] / self.table[:, runs.SPELL]).max()))

    def batches(self, inputs: Scenario) -> Iterator[tuple[Singles, int]]:
        """As `noise.blocks`, but several blocks wide."""
        blocks = noise.blocks(inputs, self.spells)
        while some := list(islice(blocks, _LANES // noise.BLOCK)):
            yield np.concatenate([each for each, _ in some], axis=2), sum(n for _, n in some)

    def run(
        self,
        cells: Ints,
        normals: Singles,
        lanes: int,
        kind: type = np.float64,
        record: Floats = _NO_RECORD,
    ) -> tuple[Ints, Floats]:
        """The counts of these cells, and the last one's times of loss."""
        kinds = self.cells.structure
        stages = as_bits(kinds.masks) * (kinds.masks.sum(axis=1) > 1) @ kinds.masks
        most = float(max(_SLACK * self.pace, _LEAST_STEPS))
        batch = runs.Batch(self.table[cells], self.thresholds[cells], stages, normals, lanes, most)
        return runs.simulate(self.program, batch, kind, record)

    def check(self, counts: Ints) -> None:
        """Raises `InputError` if any run in double precision could not be finished."""
        failed = np.flatnonzero(counts[:, runs.UNDEFINED :].any(axis=1))
        if not len(failed):
            return
        start, row = self.starts[failed[0]], self.table[failed[0], len(runs.SETTINGS) :]
        weathers = ((0, 0), (-3, -3), (3, 3), (3, -3), (-3, 3))
        faults = (self.cells.system.fault_at(start, row[len(start) :], each) for each in weathers)
        usual = (
            "They blow up: some rate of change gets ever faster."
            if counts[failed[0], runs.STIFF]
            else "They reach densities at which the equations have no value."
        )
        raise InputError(
            f"The noisy runs cannot be followed. {next(filter(None, faults), usual)}", "eq"
        )

    def suits_single(self, seed: int) -> Bools:
        """The cells that can do with single precision, if it agrees with double in a sample."""
        sizes = np.abs(np.hstack([self.thresholds, self.table[:, runs.YEARS :]]))
        suits = ((sizes == 0) | ((sizes >= _LEAST_SINGLE) & (sizes <= _MOST_SINGLE))).all(axis=1)
        # From a saddle, the smallest error can decide.
        suits &= ~self.at_rest & (self.start != STARTS.index("saddle"))
        suits &= self.pace != _STIFF_PACE and not self.cells.formulas.forced
        cells = np.flatnonzero(suits)
        if len(cells) < 10 * _PROBED_CELLS:
            return np.zeros(len(suits), bool)
        sample = cells[np.linspace(0, len(cells) - 1, _PROBED_CELLS).astype(int)]
        normals = noise.normals(seed, 0, self.spells).copy()
        one, other = (
            self.run(sample, normals, noise.BLOCK, kind)[0] for kind in (np.float32, np.float64)
        )
        return np.asarray(suits & (np.abs(one - other)[:, runs.EITHER].sum() <= 2))

    def count(self, inputs: Scenario, single: Bools) -> Ints:
        """[cell, (either, species 1, species 2)]: how many runs end in that loss."""
        total = np.zeros((len(self.table), 5), np.int64)
        for normals, lanes in self.batches(inputs):
            quick, careful = np.flatnonzero(single), ~single & ~self.at_rest
            counts = self.run(quick, normals, lanes, np.float32)[0]
            spoilt = counts[:, runs.UNDEFINED :].any(axis=1)
            total[quick[~spoilt]] += counts[~spoilt]
            careful[quick[spoilt]] = True
            total[careful] += self.run(np.flatnonzero(careful), normals, lanes)[0]
            self.check(total)
        return total[:, : runs.UNDEFINED]
