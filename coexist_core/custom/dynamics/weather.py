"""Noisy runs of any number of cells: where they start, and what is counted of them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Final

import numpy as np

from coexist_core.analyses import noise
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.steady import Steady
from coexist_core.custom.language.system import System
from coexist_core.custom.machine import runs
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Bools, Floats, Ints, Singles
from coexist_core.schema.scenario import Scenario

STARTS: Final = ("given", "coexistence", "saddle", "half-capacity")
_LANES = 512
_LEAST_SINGLE, _MOST_SINGLE = 1e-12, 1e12
_PROBED_CELLS = 9
_FASTEST = 200
"""The most steps in a spell that are reckoned with."""
_SLACK = 12
"""A run may take this many times the steps that were reckoned."""
_NO_RECORD = np.empty((0, 0, 0))


def _usual_starts(steady: Steady) -> tuple[Floats, Ints]:
    """At stable coexistence; else at a saddle with all present; else at half of each capacity."""
    points, size = np.nan_to_num(steady.points), steady.formulas.size
    cell, together = np.arange(len(points)), steady.faces == (1 << size) - 1
    saddle = (steady.trends[..., 0] > 0) & (steady.trends[..., -1] < 0) & ~steady.turning[..., 0]
    rank = together * (2 * steady.stable + saddle)
    best = (1e4 * rank + np.log(points + 1e-300).sum(axis=2) * together).argmax(axis=1)
    alone = (points * (steady.faces[..., None] == 1 << np.arange(size))).max(axis=1)
    kind = 3 - rank[cell, best]
    half = np.where(alone > 0, alone, steady.scale) / 2
    return np.where(kind[:, None] < 3, points[cell, best], half), kind


def pace(steady: Steady, spell: float) -> float:
    """About how many steps a spell takes."""
    if steady.formulas.discrete:
        return 1
    rates = np.abs(steady.eigenvalues[steady.found & (steady.faces > 0)])
    return 2 + min(spell * float(rates[rates < 1e9].max(initial=1)), _FASTEST)


@dataclass(frozen=True, eq=False)
class Plan:
    system: System
    table: Floats
    """[cell]: a row as `runs.simulate` takes it."""
    start: Ints
    """Positions in STARTS."""
    coexists: Bools
    """Whether all can persist without noise, at a point or otherwise."""
    at_rest: Bools
    """Whether the runs start at an equilibrium that the noise does not touch."""
    pace: float

    @classmethod
    def of(cls, system: System, survey: Survey, which: Ints, table: Floats) -> "Plan":
        """`which` is each cell's place in the survey. Unset starts in `table` are NaN."""
        formulas, first = system.formulas, len(runs.SETTINGS)
        usual, kind = _usual_starts(survey.steady)
        starts, parameters = (
            table[:, first : first + formulas.size],
            table[:, first + formulas.size :].copy(),
        )
        start = np.where(np.isnan(starts).all(axis=1), kind[which], 0)
        starts[:] = np.where(np.isnan(starts), usual[which], starts)
        if formulas.discrete:
            table[:, runs.SPELL] = 1
        # At a saddle, rounding error would grow until it chose a winner.
        calm, *stormy = (
            evaluate(formulas.noisy_rates, parameters, np.arange(len(table)), starts, weather)
            for weather in ((0, 0), (1.3, -0.7), (-0.6, 1.1))
        )
        at_rest = (calm == stormy).all(axis=(0, 2)) & ((start == 1) | (start == 2))
        at_rest &= starts.min(axis=1) >= table[:, runs.THRESHOLD]
        everyone = np.uint64((1 << formulas.size) - 1)
        coexists = (survey.faces >> everyone)[which] > 0
        return cls(
            system, table, start, coexists, at_rest, pace(survey.steady, table[0, runs.SPELL])
        )

    @property
    def starts(self) -> Floats:
        return self.table[:, len(runs.SETTINGS) :][:, : self.system.formulas.size]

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
        program, counts = self.system.formulas.noisy_step, np.zeros((len(cells), 5), np.int64)
        m = program.registers(lanes, kind)
        lost_at: Floats = np.full((self.system.formulas.size, m.shape[1]), np.inf, kind)
        most = float(_SLACK * self.pace)
        runs.simulate(
            program.code,
            program.outputs,
            m,
            lost_at,
            self.table[cells],
            normals,
            lanes,
            most,
            counts,
            record,
        )
        return counts, lost_at[:, :lanes]

    def check(self, counts: Ints) -> None:
        """Raises `InputError` if any run in double precision could not be finished."""
        failed = np.flatnonzero(counts[:, runs.UNDEFINED :].any(axis=1))
        if not len(failed):
            return
        start, row = self.starts[failed[0]], self.table[failed[0], len(runs.SETTINGS) :]
        weathers = ((0, 0), (-3, -3), (3, 3), (3, -3), (-3, 3))
        faults = (self.system.fault_at(start, row[len(start) :], each) for each in weathers)
        usual = (
            "They are too stiff, or blow up: some rate gets far faster than the others."
            if counts[failed[0], runs.STIFF]
            else "They reach densities at which the equations have no value."
        )
        raise InputError(
            f"The noisy runs cannot be followed. {next(filter(None, faults), usual)}", "eq"
        )

    def suits_single(self, seed: int) -> Bools:
        """The cells that can do with single precision, if it agrees with double in a sample."""
        sizes = np.abs(self.table[:, runs.THRESHOLD :])
        suits = ((sizes == 0) | ((sizes >= _LEAST_SINGLE) & (sizes <= _MOST_SINGLE))).all(axis=1)
        # From a saddle, the smallest error can decide.
        suits &= ~self.at_rest & (self.start != STARTS.index("saddle"))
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
