"""The equilibria of each cell, and their stability. They are searched for, so one may be missed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.sizes import add_roots, find_roots, isolated, seeds, usual_sizes
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.programs import VANISHING, Formulas
from coexist_core.custom.machine.stepping import Space
from coexist_core.numerics.arrays import Bools, Floats, Ints

_MARGIN = 1e-10
"""A rate below this share of the fastest is too close to 0 to call."""
_SLOWEST, _INFINITE = 1e-30, 1e100
_CEILING = 1e15
"""A density this many times its usual size has grown without bound."""

Complexes = NDArray[np.complex128]


def _eigenvalues(matrices: Floats) -> Complexes:
    if matrices.shape[1] == 1:
        return matrices[:, 0].astype(complex)
    if matrices.shape[1] > 2:
        return np.linalg.eigvals(matrices).astype(complex)
    # The library would take longer than the whole search.
    (a, b), (c, d) = matrices.transpose(1, 2, 0)
    root = np.sqrt((a - d) ** 2 / 4 + b * c + 0j)
    large = (a + d) / 2 + np.where(a + d < 0, -root, root)
    small = np.where(root.imag != 0, large.conj(), (a * d - b * c) / np.where(large == 0, 1, large))
    return np.column_stack([large, small])


def _growth(values: Complexes, discrete: bool) -> Floats:
    """How fast a nudge with each eigenvalue grows, on a log scale."""
    return np.asarray(np.log(np.maximum(np.abs(values), 1e-300)) if discrete else values.real)


def _sorted(values: Complexes, discrete: bool) -> Complexes:
    """The least stable first, and NaN last."""
    return np.take_along_axis(values, (-_growth(values, discrete)).argsort(axis=-1), -1)


def _linearised(cells: Cells, cell: Ints, states: Floats, units: Floats) -> tuple[Floats, Floats]:
    """The right-hand sides, and the Jacobian with each density measured in its `units`."""
    size, both = states.shape[1], evaluate(cells.formulas.jacobian, cells.table, cell, states)
    columns = both[:, size:].reshape(-1, size, size).clip(-_INFINITE, _INFINITE)
    return both[:, :size], columns.transpose(0, 2, 1) * units[:, None] / units[:, :, None]


def _among_residents(jacobian: Floats, apart: Bools, weights: Floats, discrete: bool) -> Complexes:
    """The eigenvalues of nudges that keep the totals, and leave out the variables `apart`.

    Every other direction is made so stable that it sorts last, and is then set to NaN.
    """
    size = apart.shape[1]
    outside = apart[:, None] * np.eye(size)
    if weights.shape[1]:
        weights = weights * ~apart[:, None]
        weights = weights / (np.abs(weights).max(axis=2, keepdims=True) + 1e-300)
        outside = outside + np.linalg.pinv(weights) @ weights
        jacobian = (np.eye(size) - outside) @ jacobian @ (np.eye(size) - outside)
    else:
        jacobian = jacobian * ~(apart[:, None] | apart[:, :, None])
    if not discrete:
        jacobian = (
            jacobian - outside * (2 * np.abs(jacobian).sum(axis=(1, 2)) + 1e-100)[:, None, None]
        )
    count = size - np.trace(outside, axis1=1, axis2=2).round()
    return np.where(
        np.arange(size) < count[:, None], _sorted(_eigenvalues(jacobian), discrete), np.nan
    )


def _of_invaders(
    cells: Cells, cell: Ints, points: Floats, scale: Floats
) -> tuple[Complexes, Bools]:
    """[point, variable]: the eigenvalues of each absent species, its leading one first.

    Also whether some grow when all arrive together, as two sexes must.
    """
    kinds, formulas = cells.structure, cells.formulas
    values, lifted = np.full(points.shape, np.nan, complex), points.copy()
    for members in kinds.smooth:
        absent = np.flatnonzero((points[:, members] == 0).all(axis=1))
        place, states, units = np.ix_(absent, np.array(members)), points[absent], scale[absent]
        states[:, members] = VANISHING * scale[place] / scale[place].max(axis=1, keepdims=True)
        lifted[place] = VANISHING * scale[place]
        if len(members) == 1:
            rates = evaluate(formulas.rates, cells.table, cell[absent], states)[:, members]
            values[place] = np.nan_to_num(rates / VANISHING, nan=_INFINITE).clip(
                -_INFINITE, _INFINITE
            )
        else:
            block = _linearised(cells, cell[absent], states, units)[1][:, members][:, :, members]
            values[place] = _sorted(_eigenvalues(block), formulas.discrete)
    singles = (lifted != points) & kinds.mask(formulas.logged)
    several = np.flatnonzero(singles.sum(axis=1) > 1)
    rates = evaluate(formulas.rates, cells.table, cell[several], lifted[several])
    together = np.zeros(len(points), bool)
    grows = rates > lifted[several] * formulas.discrete * (1 + 1e-6)
    together[several] = (grows & singles[several]).sum(axis=1) > 1
    return values, together


@dataclass(frozen=True, eq=False)
class _Nudges:
    """[cell, slot, variable], but for the last."""

    residents: Complexes
    invaders: Complexes
    stopped: Bools
    invade_together: Bools


@dataclass(frozen=True, eq=False)
class Steady:
    """Arrays are indexed [cell, slot], and hold NaN where a slot has no equilibrium.

    A place where a variable is only stopped from falling below 0 has a slot too.
    """

    cells: Cells
    usual: Floats
    roots: Floats

    @classmethod
    def find(cls, cells: Cells, effort: int, usual: Floats | None = None) -> "Steady":
        usual = usual_sizes(cells) if usual is None else usual
        starts = seeds(len(usual), effort) * usual
        return cls(cells, usual, find_roots(cells, starts, (4, 5, 12)[effort]))

    def with_seeds(self, cell: Ints, more: Floats) -> "Steady":
        roots = self.roots.copy()
        add_roots(self.cells, roots, cell, more)
        same = np.array_equal(np.isnan(roots), np.isnan(self.roots))
        return self if same else Steady(self.cells, self.usual, roots)

    @property
    def formulas(self) -> Formulas:
        return self.cells.formulas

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
        """The variables that are present, as bits."""
        return np.where(self.found, as_bits(self.points > 0), -1)

    @cached_property
    def communities(self) -> Ints:
        """The species that are present, as bits."""
        return self.cells.structure.community(self.faces)

    @cached_property
    def scale(self) -> Floats:
        """[cell, variable]: the most at any equilibrium."""
        largest = np.fmax.reduce(isolated(self.roots), axis=1)
        return np.where(largest > 0, largest, self.usual)

    @cached_property
    def least(self) -> Floats:
        """[cell, variable]: the least above 0 at any equilibrium."""
        points = isolated(self.roots)
        return np.asarray(np.fmin(np.where(points > 0, points, np.inf).min(axis=1), self.scale))

    @cached_property
    def _nudges(self) -> _Nudges:
        cells, discrete = self.cells, self.formulas.discrete
        cell, points = np.nonzero(self.found)[0], self.points[self.found]
        units = np.where(points > 0, points, self.scale[cell])
        rates, jacobian = _linearised(cells, cell, points, units)
        invaders, together = _of_invaders(cells, cell, points, self.scale[cell])
        stopped = (points == 0) & (rates < 0)
        invaders[stopped] = 0 if discrete else -_INFINITE
        weights = cells.totals[cell, :, :-1] * units[:, None]
        residents = _among_residents(jacobian, ~np.isnan(invaders), weights, discrete)
        slots = []
        for each in (residents, invaders, stopped, together):
            empty = np.nan if each.dtype == complex else False
            slots.append(np.full(self.found.shape + each.shape[1:], empty, each.dtype))
            slots[-1][self.found] = each
        return _Nudges(*slots)

    @cached_property
    def stopped(self) -> Ints:
        """The variables, as bits, that the equations would take below 0."""
        return as_bits(self._nudges.stopped)

    @cached_property
    def shown(self) -> Bools:
        """The true equilibria."""
        return np.asarray(self.found & (self.stopped == 0))

    @cached_property
    def _margin(self) -> Floats:
        fastest = np.fmax.reduce(np.abs(self._nudges.residents), axis=2, keepdims=True, initial=0)
        return np.asarray(_MARGIN * (1 if self.formulas.discrete else fastest.clip(_SLOWEST)))

    def _signs(self, growth: Floats) -> Floats:
        return np.asarray(np.sign(growth) * (np.abs(growth) > self._margin))

    @cached_property
    def eigenvalues(self) -> Complexes:
        """[cell, slot, variable], the least stable first. A total's own is NaN."""
        both = np.concatenate([self._nudges.residents, self._nudges.invaders], axis=2)
        return _sorted(both, self.formulas.discrete)[..., : self.formulas.size]

    @cached_property
    def trends(self) -> Floats:
        """For each eigenvalue: 1 if a nudge grows, −1 if it fades, 0 if too close to call."""
        return self._signs(_growth(self.eigenvalues, self.formulas.discrete))

    @cached_property
    def resident_growth(self) -> Floats:
        """Of the least stable nudge that brings in no other species."""
        growth = _growth(self._nudges.residents[..., 0], self.formulas.discrete)
        return np.where(self.found & np.isnan(growth), -np.inf, growth)

    @cached_property
    def resident_trend(self) -> Floats:
        return self._signs(self.resident_growth[..., None])[..., 0]

    @cached_property
    def invasion_rates(self) -> Floats:
        """[cell, slot, species]: 0 for a resident."""
        firsts = [members[0] for members in self.cells.structure.species]
        return np.nan_to_num(_growth(self._nudges.invaders[..., firsts], self.formulas.discrete))

    @cached_property
    def invasion_signs(self) -> Floats:
        signs = self._signs(self.invasion_rates)
        only_together = self._nudges.invade_together & (signs <= 0).all(axis=2)
        return np.where(only_together[..., None], np.abs(signs), signs)

    @cached_property
    def stable(self) -> Bools:
        fades = self.found & ~(self.trends[..., 0] >= 0)
        return np.asarray(fades & (self.invasion_signs <= 0).all(axis=2))

    @cached_property
    def neutral(self) -> Bools:
        return np.asarray(self.trends[..., 0] == 0)

    def _turns(self, values: Complexes) -> Bools:
        flips = self.formulas.discrete & (values.real < -1e-6)
        return np.asarray(flips | (np.abs(values.imag) > 1e-6 * np.abs(values)))

    @cached_property
    def turning(self) -> Bools:
        """For each eigenvalue, whether a nudge spirals, or changes sides each step."""
        return self._turns(self.eigenvalues)

    @cached_property
    def restless(self) -> Bools:
        """Whether the residents are pushed off in such a way that they may cycle round it."""
        values = self._nudges.residents
        trends = self._signs(_growth(values, self.formulas.discrete))
        return np.asarray(
            ((trends >= 0) & self._turns(values)).any(axis=2) | ((trends > 0).sum(axis=2) > 1)
        )

    @cached_property
    def on_a_line(self) -> Bools:
        """Whether it is one of a line of equilibria with the same variables present."""
        values = self._nudges.residents
        flat = (self._signs(_growth(values, self.formulas.discrete)) == 0) & ~self._turns(values)
        still = flat.any(axis=2)
        mates = (self.faces[:, :, None] == self.faces[:, None]) & still[:, None]
        return np.asarray(still & (mates.sum(axis=2) > 2))

    def _space(self, goals: tuple[Floats, Ints] | None = None) -> Space:
        rates = np.abs(self.eigenvalues)
        fastest = np.where(rates < 1 / _SLOWEST, rates, 0).max(axis=(1, 2))
        return self.cells.space(_CEILING * self.scale, self.least, fastest, goals)

    @cached_property
    def open_space(self) -> Space:
        """With no goals."""
        return self._space()

    def _with_goals(self, holds: Bools) -> tuple[Space, Ints]:
        """A goal's box stops well short of any other equilibrium. Also each goal's slot."""
        slots = (~holds).argsort(axis=1, kind="stable")[:, : holds.sum(axis=1).max()]
        cell, kinds = np.arange(len(slots))[:, None], self.cells.structure
        goals, others = self.points[cell, slots], self.points[:, None]
        with np.errstate(all="ignore"):
            apart = np.fmax.reduce(np.abs(others / goals[:, :, None] - 1), axis=3)
        nearest = np.where(apart > 0, apart, np.inf).min(axis=2, keepdims=True)
        beside_axis = np.minimum(0.02 * self.scale, self.least / 4)[:, None]
        reach = np.where(goals > 0, goals * np.minimum(0.02, nearest / 4), beside_axis)
        reach[~holds[cell, slots]] = np.nan
        threats = (self.invasion_signs[cell, slots] >= 0) @ kinds.masks & (goals == 0)
        invaders = as_bits(threats & ~self.stable[cell, slots, None])
        boxes = np.stack([goals - reach, goals + reach], axis=2)
        return self._space((boxes, invaders)), slots

    @cached_property
    def stable_goals(self) -> tuple[Space, Ints]:
        return self._with_goals(self.stable)

    @cached_property
    def resident_goals(self) -> tuple[Space, Ints]:
        """For orbits that lack some species."""
        return self._with_goals(self.resident_trend < 0)
