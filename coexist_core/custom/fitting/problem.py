"""One model and its counts: what is fitted, and how far a guess is from the counts.

A guess, θ, holds the free parameters, and then each culture's log starting densities. Errors are
lognormal, so the cost is a sum of squares in logarithms.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.fitting.counts import Counts
from coexist_core.custom.fitting.units import natural_sizes
from coexist_core.custom.language.system import System
from coexist_core.custom.machine.programs import Formulas
from coexist_core.custom.machine.sampling import NUDGE, sample
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Bools, Floats, Ints

MOST_STEPS = 20_000
"""Of a model in discrete time, in one culture."""
_FARTHEST = 70.0
_Z = np.linspace(-30, 8, 3801)
_BELOW = np.sqrt([-2 * math.log(math.erfc(-z / math.sqrt(2)) / 2) for z in _Z.tolist()])
"""For a 0, at _Z standard deviations: the residual whose square is its −2 ln L."""
_BELOW_SLOPES = np.gradient(_BELOW, _Z)


class Targets(NamedTuple):
    """What is to be matched, by [case, culture, time, variable]. One case serves all."""

    logs: Floats
    """NaN where there is no count."""
    unseen: Bools
    """Where the count is only known to lie below that."""
    spread: float = 0.3
    """The standard deviation of a log count, which says how much a 0 matters."""

    def of_cases(self, cases: Ints) -> "Targets":
        one = len(self.logs) == 1
        return self if one else self._replace(logs=self.logs[cases], unseen=self.unseen[cases])

    def residuals(self, model: Floats) -> tuple[Floats, Floats]:
        """The count less the model, and how fast that falls as the model rises."""
        known = ~np.isnan(self.logs)
        gaps = np.where(known, self.logs - np.maximum(model, self.logs - _FARTHEST), 0)
        slopes = np.array(np.broadcast_to(known, gaps.shape), float)
        if self.unseen.any():
            unseen = np.broadcast_to(self.unseen, gaps.shape)
            z = gaps[unseen] / self.spread
            gaps[unseen] = -self.spread * (np.interp(z, _Z, _BELOW) + (_Z[0] - z).clip(0))
            slopes[unseen] = -np.interp(z, _Z, _BELOW_SLOPES)
        return gaps, slopes


@dataclass(frozen=True, eq=False)
class Problem:
    system: System
    counts: Counts
    """With a species for each variable, in their order."""
    values: Floats
    """Of every parameter: the fixed ones, and a guess at the rest."""
    free: Ints
    """The positions of the parameters to fit."""
    given_starts: Floats
    """[variable]: the start of one that was not counted, or NaN if that is to be fitted too."""

    @classmethod
    def of(
        cls,
        system: System,
        counts: Counts,
        values: Floats,
        starts: Floats,
        fixed: Collection[str] = (),
    ) -> "Problem":
        """`fixed` has the spellings of parameters. Those that only scale the noise are, too."""
        size, spellings = len(system.variables), [each.name.spelling for each in system.constants]
        if len(counts.species) > size:
            raise InputError(
                f"The counts are of {len(counts.species)} species, and the equations have {size}."
            )
        if system.formulas.discrete and not counts.in_whole_steps:
            raise InputError("A model in discrete time needs counts at whole steps, such as years.")
        if system.formulas.discrete and counts.times.max() > MOST_STEPS:
            raise InputError(
                f"A model in discrete time can be fitted over {MOST_STEPS:,} steps at most."
            )
        columns = [
            i if i < len(counts.species) and counts.species[i] else None for i in range(size)
        ]
        free = [i for i in system.formulas.quiet_parameters if spellings[i] not in fixed]
        return cls(system, counts.arranged(columns), values, np.array(free, int), starts)

    @cached_property
    def _cells(self) -> Cells:
        """At values that make no special case of a free parameter."""
        values = self.values.copy()
        values[self.free] = 0.37 + 0.01 * np.sqrt(self.free + 2)
        return Cells.of(self.system, values[None], self.given_starts[None])

    @property
    def formulas(self) -> Formulas:
        return self._cells.formulas

    @cached_property
    def observed(self) -> Bools:
        return np.asarray(self.counts.present.any(axis=0))

    @cached_property
    def sizes(self) -> Floats:
        """[variable]: its usual density."""
        most = np.fmax.reduce(self.counts.counts, axis=(0, 1))
        others = np.where(
            self.given_starts > 0, self.given_starts, np.exp(np.log(most[self.observed]).mean())
        )
        return np.where(self.observed, most, others)

    @cached_property
    def units(self) -> Floats:
        """[free parameter]: the size that the counts suggest for it."""
        with np.errstate(invalid="ignore", divide="ignore"):
            rates = (
                np.abs(np.diff(self.counts.joined_logs, axis=1))
                / np.diff(self.counts.times)[..., None]
            )
        rates = np.append(rates[np.isfinite(rates)], 0)
        rate = max(float(np.quantile(rates, 0.9)), 1 / self.counts.times.max())
        return natural_sizes(self.system.formulas, self.sizes, rate)[self.free]

    @cached_property
    def signed(self) -> Bools:
        """The free parameters that may be negative: those that are, or whose range is."""
        ends = np.array([(each.ends or (0, 0))[0] for each in self.system.constants], float)
        return np.asarray(np.minimum(self.values, ends)[self.free] < 0)

    @cached_property
    def _small(self) -> Floats:
        """A parameter is this times sinh θ. So θ is its logarithm, unless it may well be 0."""
        near_zero = self.signed | (self.values[self.free] == 0)
        return np.asarray(self.units * np.where(near_zero, 0.1, 1e-12))

    def as_theta(self, parameters: Floats) -> Floats:
        return np.asarray(np.arcsinh(parameters / self._small))

    @cached_property
    def bounds(self) -> Floats:
        """[(low, high), θ]. Both are equal for a start that is not fitted."""
        reach = self.as_theta(1e9 * self.units)
        low = np.where(self.signed, -reach, 0)
        loose = np.where(self.free_starts.ravel(), _FARTHEST, 0)
        starts = self.first_starts.ravel()
        return np.array([[*low, *(starts - loose)], [*reach, *(starts + loose)]])

    @cached_property
    def absent(self) -> Bools:
        """[culture, variable]: the species that were counted elsewhere, and never seen here."""
        missing = self.observed & ~self.counts.present
        never = missing & (self.counts.counts == 0).any(axis=1)
        given = ~self.observed & (self.given_starts == 0)
        return np.asarray((missing & self._cells.structure.is_species) | never | given)

    @property
    def fullest(self) -> int:
        """The first culture with the most variables."""
        return int(self.absent.sum(axis=1).argmin())

    @cached_property
    def free_starts(self) -> Bools:
        return np.asarray(~self.absent & (self.observed | np.isnan(self.given_starts)))

    @cached_property
    def first_starts(self) -> Floats:
        """[culture, variable]: the logarithm of each first count, or what stands in for it."""
        first = self.counts.joined_logs[:, 0]
        return np.where(np.isnan(first), np.log(self.sizes), first)

    @cached_property
    def guess(self) -> Floats:
        return np.concatenate([self.as_theta(self.values[self.free]), self.first_starts.ravel()])

    @cached_property
    def targets(self) -> Targets:
        return Targets(
            self.counts.logs[None], (self.counts.counted & (self.counts.counts == 0))[None]
        )

    def parameters(self, theta: Floats) -> Floats:
        """[…, parameter]: the fixed ones too."""
        values = np.array(np.broadcast_to(self.values, (*theta.shape[:-1], len(self.values))))
        values[..., self.free] = self._small * np.sinh(theta[..., : len(self.free)])
        return values

    def starts(self, theta: Floats) -> Floats:
        """[…, culture, variable], in logarithms."""
        starts = theta[..., len(self.free) :].reshape(*theta.shape[:-1], *self.absent.shape)
        return np.where(self.absent, -np.inf, starts)

    def run(
        self, tables: Floats, starts: Floats, times: Floats, tolerance: float, nudge: bool = False
    ) -> Floats:
        """As `sample`."""
        floors = 1e-9 * self.sizes
        return sample(
            self.formulas, tables, starts, times, floors, tolerance=tolerance, nudge_starts=nudge
        )

    def curves(self, theta: Floats, times: Floats | None = None, tolerance: float = 1e-6) -> Floats:
        """[case, culture, time, variable]: the log densities, at the counts' times or at these."""
        times = self.counts.times if times is None else times
        return self.run(self.parameters(theta)[:, None], self.starts(theta), times, tolerance)[
            ..., 0
        ]

    def sloped_curves(self, theta: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """And their slopes: against each free parameter's θ, and then against each start."""
        nudged = theta[:, None] + NUDGE * np.eye(1 + len(self.free), theta.shape[1], -1)
        found = self.run(
            self.parameters(nudged), self.starts(theta), self.counts.times, tolerance, True
        )
        with np.errstate(invalid="ignore"):
            slopes = (found[..., 1:] - found[..., :1]) / NUDGE
        return found[..., 0], np.where(np.abs(slopes) < 1e30, slopes, 0)

    def costs(self, theta: Floats, targets: Targets, tolerance: float = 1e-6) -> Floats:
        """[case]: the sum of squares, or infinity where the equations break down."""
        gaps = targets.residuals(self.curves(theta, tolerance=tolerance))[0]
        return np.asarray(np.nan_to_num((gaps**2).sum(axis=(1, 2, 3)), nan=np.inf, posinf=np.inf))

    def drawing_times(self, count: int) -> Floats:
        """[culture, time]: so many, evenly through each culture, or its whole steps."""
        first, last = self.counts.times[:, :1], self.counts.times[:, -1:]
        if not self.formulas.discrete:
            return np.asarray(first + (last - first) * np.linspace(0, 1, count))
        return np.asarray(
            first
            + (
                (last - first) * np.linspace(0, 1, min(count, int((last - first).max()) + 1))
            ).round()
        )
