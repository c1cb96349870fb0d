"""The equilibria of each cell, and their stability. They are searched for, so one may be missed."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Final

import numpy as np
from numpy.typing import NDArray

from coexist_core.custom.language.system import System
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.newton import search
from coexist_core.custom.machine.programs import Formulas
from coexist_core.numerics.arrays import Bools, Floats, Ints

RARE: Final = 1e-11
"""Whether an absent variable can invade is judged at this share of its usual size."""
_NUDGE = 1e-5
_MARGIN = 1e-9
_ON_A_LINE = 4
"""This many equilibria with the same variables present say nothing of those variables' size."""

Complexes = NDArray[np.complex128]


def face_of(present: Bools) -> Ints:
    """Who is present, as a number in which bit i stands for variable i."""
    return np.asarray(present @ (1 << np.arange(present.shape[-1])))


def _on_every_face(points: Floats) -> Floats:
    size = points.shape[1]
    masks = np.arange(1 << size)[:, None] >> np.arange(size) & 1
    return np.unique((masks[:, None] * points).reshape(-1, size), axis=0)


@lru_cache(maxsize=32)
def seeds(size: int, effort: int) -> Floats:
    """Shares of the usual sizes. `effort` is 0 for a draft, 1 for a map and 2 for one cell."""
    rarities = (0.15, 0.01, 1e-4)[: 3 if effort and size < 4 else 1]
    points = [np.full(size, 0.9), np.full(size, 0.1)]
    points += [row for rare in rarities for row in np.where(np.eye(size), rare, 0.9)]
    count = (0, 4, 200 if size < 3 else 256 >> size)[effort]
    scattered = 10 ** (0.4 - 9 * np.random.default_rng(1).random((count, size)) ** 3)
    return _on_every_face(np.vstack([points, scattered]))


@lru_cache(maxsize=8)
def _wide_seeds(size: int) -> Floats:
    levels = 10.0 ** np.arange(-9, 16, 2 if size < 4 else 4)
    scattered = 10 ** np.random.default_rng(1).uniform(-6, 9, (48 >> size, size))
    return _on_every_face(np.vstack([levels[:, None] * np.ones(size), scattered]))


def _roots(formulas: Formulas, table: Floats, starts: Floats, slots: int) -> Floats:
    size = formulas.size
    roots = np.full((len(table), 1 << size, slots, size), np.nan)
    cell = np.repeat(np.arange(len(table)), len(starts))
    search(formulas, table, cell, np.tile(starts, (len(table), 1)), roots)
    return roots


def _largest(roots: Floats) -> Floats:
    """[cell, variable]: the most at any equilibrium that is not on a line of them, or 0."""
    alone = np.isnan(roots[:, :, _ON_A_LINE - 1 : _ON_A_LINE])
    return np.asarray(
        np.fmax.reduce((roots * alone).reshape(len(roots), -1, roots.shape[3]), 1, initial=0)
    )


def usual_sizes(system: System, table: Floats) -> Floats:
    """Each variable's order of magnitude over some cells, from seeds of every size."""
    sample = table[np.unique(np.linspace(0, len(table) - 1, 4).astype(int))]
    sizes = _largest(_roots(system.formulas, sample, _wide_seeds(len(system.variables)), 6))
    typical = [
        np.sort(found[found > 0])[np.count_nonzero(found) // 2] if found.any() else start or 0
        for found, start in zip(sizes.T, system.starts, strict=True)
    ]
    return np.array([size or max(typical) or 1 for size in typical], float)


def _eigenvalues(matrices: Floats) -> Complexes:
    if matrices.shape[1] != 2:
        return np.linalg.eigvals(matrices).astype(complex)
    # The library would take longer than the whole search.
    (a, b), (c, d) = matrices.transpose(1, 2, 0)
    root = np.sqrt((a - d) ** 2 / 4 + b * c + 0j)
    large = (a + d) / 2 + np.where(a + d < 0, -root, root)
    small = np.where(root.imag != 0, large.conj(), (a * d - b * c) / np.where(large == 0, 1, large))
    return np.column_stack([large, small])


@dataclass(frozen=True, eq=False)
class Steady:
    """Arrays are indexed [cell, slot], and hold NaN where a slot has no equilibrium."""

    formulas: Formulas
    table: Floats
    """Each cell's parameters."""
    usual: Floats
    roots: Floats

    @classmethod
    def find(
        cls, system: System, table: Floats, effort: int, usual: Floats | None = None
    ) -> "Steady":
        usual = usual_sizes(system, table) if usual is None else usual
        starts = seeds(len(usual), effort) * usual
        return cls(
            system.formulas,
            table,
            usual,
            _roots(system.formulas, table, starts, (4, 5, 12)[effort]),
        )

    def with_seeds(self, cell: Ints, more: Floats) -> "Steady":
        roots = self.roots.copy()
        search(self.formulas, self.table, cell, more, roots)
        same = np.array_equal(np.isnan(roots), np.isnan(self.roots))
        return self if same else Steady(self.formulas, self.table, self.usual, roots)

    @cached_property
    def points(self) -> Floats:
        flat = self.roots.reshape(len(self.roots), -1, self.formulas.size)
        free = np.isnan(flat[..., 0])
        order = free.argsort(axis=1, kind="stable")[:, : max(1, (~free).sum(axis=1).max())]
        return flat[np.arange(len(flat))[:, None], order]

    @cached_property
    def found(self) -> Bools:
        return np.asarray(~np.isnan(self.points[..., 0]))

    @cached_property
    def faces(self) -> Ints:
        return np.where(self.found, face_of(self.points > 0), -1)

    @cached_property
    def scale(self) -> Floats:
        """[cell, variable]"""
        largest = _largest(self.roots)
        return np.where(largest > 0, largest, self.usual)

    @cached_property
    def eigenvalues(self) -> Complexes:
        """[cell, slot, variable], the least stable first."""
        cell, points = np.nonzero(self.found)[0], self.points[self.found]
        present, unit = points > 0, np.eye(points.shape[1])
        up, down = np.where(present, _NUDGE * points, RARE * self.scale[cell]), _NUDGE * points
        states = points[:, None] + np.stack([up, -down])[..., None] * unit
        rates = evaluate(self.formulas.rates, self.table, cell[:, None], states)
        rates = np.where((states == 0) | self.formulas.discrete, np.maximum(rates, 0), rates)
        with np.errstate(all="ignore"):
            slopes = (rates[0] - rates[1]) / (up + down)[..., None]
        # An invader's effect on the residents changes no eigenvalue.
        slopes[~present[:, :, None] & present[:, None, :]] = 0
        slopes = np.where(np.isnan(slopes), 1e100 * unit, slopes.clip(-1e100, 1e100))
        values = _eigenvalues(slopes)
        order = (-np.abs(values) if self.formulas.discrete else -values.real).argsort(axis=1)
        every = np.full(self.points.shape, np.nan, complex)
        every[self.found] = np.take_along_axis(values, order, 1)
        return every

    @cached_property
    def trends(self) -> Floats:
        """For each eigenvalue: 1 if a nudge grows, −1 if it fades, 0 if too close to call."""
        size = np.abs(self.eigenvalues)
        growth = size - 1 if self.formulas.discrete else self.eigenvalues.real
        margin = _MARGIN * (1 if self.formulas.discrete else size.max(axis=2, keepdims=True))
        return np.asarray(np.sign(growth) * (np.abs(growth) > margin))

    @cached_property
    def stable(self) -> Bools:
        return np.asarray(self.trends[..., 0] < 0)

    @cached_property
    def neutral(self) -> Bools:
        return np.asarray(self.trends[..., 0] == 0)

    @cached_property
    def turning(self) -> Bools:
        """For each eigenvalue, whether a nudge spirals, or changes sides each step."""
        flips = self.formulas.discrete & (self.eigenvalues.real < -1e-6)
        return np.asarray(flips | (np.abs(self.eigenvalues.imag) > 1e-6 * np.abs(self.eigenvalues)))

    @cached_property
    def on_a_line(self) -> Bools:
        """Whether it is one of a line of neutral equilibria with the same variables present."""
        still = self.neutral & ~self.turning[..., 0]
        mates = (self.faces[:, :, None] == self.faces[:, None]) & still[:, None]
        return np.asarray(still & (mates.sum(axis=2) > 2))

    @cached_property
    def goals(self) -> Ints:
        """[cell, goal]: the slots of the stable equilibria, and then others to fill up."""
        return (~self.stable).argsort(axis=1, kind="stable")[:, : self.stable.sum(axis=1).max()]

    @cached_property
    def bounds(self) -> Floats:
        """As `follow` takes them. A goal's box stops well short of any other equilibrium."""
        cell = np.arange(len(self.points))[:, None]
        goals, others = self.points[cell, self.goals], self.points[:, None]
        least = np.where(self.points > 0, self.points, np.inf).min(axis=1)
        with np.errstate(all="ignore"):
            apart = np.fmax.reduce(np.abs(others / goals[:, :, None] - 1), axis=3)
        nearest = np.where(apart > 0, apart, np.inf).min(axis=2, keepdims=True)
        beside_axis = np.minimum(0.02 * self.scale, least / 4)[:, None]
        reach = np.where(goals > 0, goals * np.minimum(0.02, nearest / 4), beside_axis)
        reach[~self.stable[cell, self.goals]] = np.nan
        ceiling = np.stack([0 * self.scale, 1e9 * self.scale], axis=1)[:, None]
        return np.concatenate([ceiling, np.stack([goals - reach, goals + reach], axis=2)], axis=1)
