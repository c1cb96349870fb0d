"""One focal species' pots, and the curve that fits them best."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Final

import numpy as np

from coexist_core.fitting.likelihood import BEVERTON_HOLT, LINEAR, RICKER, Problem
from coexist_core.fitting.newton import descend
from coexist_core.numerics.arrays import Bools, Floats

MOST_B: Final = 1000.0
_RIDGE_END = 1e6
"""Beverton–Holt's λ stops at this many times the most offspring that any plant had."""
_K_RANGE = (math.log(1e-3), math.log(1e6))


@dataclass(frozen=True, eq=False)
class Pots:
    offspring: Floats
    parents: Floats
    """How many plants those offspring are from."""
    densities: Floats
    """[row, species]: the N in the competition C."""
    kin: Floats
    """The focal species' own number, with the focal plant."""

    def __len__(self) -> int:
        return len(self.offspring)

    @cached_property
    def present(self) -> Bools:
        return np.asarray(self.densities > 0)

    @cached_property
    def distinct(self) -> Bools:
        """For λ and each α, whether the design can tell it from the others."""
        design = np.column_stack([np.ones(len(self)), self.densities])
        design /= np.maximum(np.linalg.norm(design, axis=0), 1e-300)
        sizes, directions = np.linalg.eigh(design.T @ design)
        return np.asarray((directions[:, sizes < 1e-11] ** 2).sum(axis=1) < 1e-8)


@dataclass(frozen=True)
class Form:
    """What is fitted."""

    family: int = BEVERTON_HOLT
    lognormal: bool = False
    facilitation: bool = False
    interfering: tuple[int, ...] = ()
    """The species that get a b."""


def offspring_at(family: int, values: Floats, densities: Floats, kin: Floats) -> Floats:
    """[…, row]: one plant's offspring, for `values` as `Curve.values` has them. NaN counts as 0."""
    count, known = densities.shape[1], np.nan_to_num(values[..., 1:])
    fecundity, crowd = values[..., :1], known[..., :count] @ densities.T
    with np.errstate(over="ignore", divide="ignore"):
        if family == BEVERTON_HOLT:
            each = np.where(crowd > -1, fecundity / (1 + crowd), np.nan)
        else:
            each = fecundity * np.exp(-crowd) if family == RICKER else fecundity - crowd
    return np.asarray(np.maximum(each, 0) / (1 + known[..., count:] @ densities.T / kin))


def _problem(pots: Pots, form: Form) -> Problem:
    sign = 1 if form.family == BEVERTON_HOLT else -1
    rivals = pots.densities[:, list(form.interfering)] / pots.kin[:, None]
    design = np.column_stack([np.ones(len(pots)), sign * pots.densities, rivals])
    rows, columns = np.nonzero(design)
    return Problem(
        np.array(pots.offspring, float),
        np.array(pots.parents, float),
        np.searchsorted(rows, np.arange(len(pots) + 1)).astype(np.int64),
        columns.astype(np.int64),
        design[rows, columns],
        1 + pots.densities.shape[1],
        form.family,
        form.lognormal,
    )


def _bounds(pots: Pots, form: Form) -> Floats:
    most = _RIDGE_END * (pots.offspring / pots.parents).max()
    first = {BEVERTON_HOLT: 1 / most, RICKER: -np.inf, LINEAR: 0.0}[form.family]
    alphas = [(-np.inf if form.facilitation else 0.0, np.inf)] * pots.densities.shape[1]
    rest = [(0.0, MOST_B)] * len(form.interfering) + ([_K_RANGE] if not form.lognormal else [])
    return np.ascontiguousarray(np.array([(first, np.inf), *alphas, *rest]).T)


@dataclass(frozen=True, eq=False)
class Curve:
    pots: Pots
    form: Form
    problem: Problem
    bounds: Floats
    theta: Floats
    loss: float = math.inf
    converged: bool = False

    def best_from(self, starts: Iterable[Floats]) -> "Curve":
        best, weights = replace(self, loss=math.inf), np.ones(len(self.pots))
        for start in starts:
            theta = np.clip(start, *self.bounds)
            loss, converged = descend(self.problem, weights, theta, self.bounds, 1e-10)
            if loss < best.loss - 1e-9 * best.converged:
                best = replace(self, theta=theta, loss=loss, converged=converged)
        return best

    def holding(self, index: int, value: float, *starts: Floats) -> "Curve":
        """The best fit with one θ fixed."""
        bounds = self.bounds.copy()
        bounds[:, index] = value
        return replace(self, bounds=bounds).best_from([self.theta, *starts])

    def values_of(self, theta: Floats) -> Floats:
        first_b, family = self.problem.first_b, self.form.family
        values = np.full((*theta.shape[:-1], 2 * first_b - 1), np.nan)
        values[..., :first_b] = theta[..., :first_b]
        if family == BEVERTON_HOLT:
            values[..., 0] = 1
            values[..., :first_b] /= theta[..., :1]
        elif family == RICKER:
            values[..., 0] = np.exp(np.minimum(theta[..., 0], 700))
        places = first_b + np.array(self.form.interfering, int)
        values[..., places] = theta[..., first_b : first_b + len(places)]
        return values

    @cached_property
    def values(self) -> Floats:
        """λ, each species' α, and each species' b. Some may be arbitrary: see `determined`."""
        return self.values_of(self.theta)

    @property
    def ridge_end(self) -> float:
        """The largest λ that the fit can reach."""
        return float(1 / self.bounds[0, 0]) if self.form.family == BEVERTON_HOLT else math.inf

    @property
    def at_ridge_end(self) -> bool:
        return self.form.family == BEVERTON_HOLT and bool(self.theta[0] <= self.bounds[0, 0])

    @cached_property
    def determined(self) -> Bools:
        known, first_b = ~np.isnan(self.values), self.problem.first_b
        known[:first_b] = self.pots.distinct
        if self.form.family == BEVERTON_HOLT and (self.at_ridge_end or not known[0]):
            known[:first_b] = False
        return np.asarray(known & self.converged)

    @property
    def estimates(self) -> Floats:
        """As `values`, with NaN for what the pots or the search cannot determine."""
        return np.where(self.determined, self.values, np.nan)

    @property
    def dispersion(self) -> float:
        """The negative binomial's k, or the standard deviation of ln(offspring)."""
        if self.form.lognormal:
            return max(math.sqrt(2 * self.loss / len(self.pots)), 1e-10)
        return math.exp(self.theta[-1])

    @cached_property
    def log_likelihood(self) -> float:
        """Of the counts themselves, so that the two kinds of error compare."""
        counts = self.pots.offspring
        if not self.form.lognormal:
            return -self.loss - sum(map(math.lgamma, (counts + 1).tolist()))
        each = math.log(self.dispersion * math.sqrt(2 * math.pi)) + 0.5
        return -len(counts) * each - float(np.log(counts).sum())

    @property
    def aic(self) -> float:
        fitted = 2 + self.pots.present.any(axis=0).sum() + len(self.form.interfering)
        return float(2 * fitted - 2 * self.log_likelihood)

    @cached_property
    def fitted(self) -> Floats:
        """Each row's mean, or with lognormal errors its median."""
        pots = self.pots
        return pots.parents * offspring_at(self.form.family, self.values, pots.densities, pots.kin)

    @property
    def residuals(self) -> Floats:
        """In standard deviations."""
        counts, mean = self.pots.offspring, self.fitted
        if self.form.lognormal:
            return np.asarray(np.log(counts / mean) / self.dispersion)
        spread = np.sqrt(mean + mean**2 / self.dispersion)
        return np.asarray((counts - mean) / np.maximum(spread, 1e-300))

    @cached_property
    def linearised(self) -> tuple[Floats, Floats]:
        """The fit as a linear one, near θ: a basis [row, direction], and [direction, θ].

        A change in the residuals moves the θ of the mean by `change @ basis @ inverse`, each θ in a
        unit of its own.
        """
        problem, first_b, count = self.problem, self.problem.first_b, len(self.pots)
        slopes = np.zeros((count, first_b + len(self.form.interfering)))
        slopes[
            np.repeat(np.arange(count), np.diff(problem.starts).astype(np.intp)), problem.columns
        ] = problem.terms
        theta = self.theta[: slopes.shape[1]]
        u, astray = slopes[:, :first_b] @ theta[:first_b], 1 + slopes[:, first_b:] @ theta[first_b:]
        if self.form.family != RICKER:
            sign = -1 if self.form.family == BEVERTON_HOLT else 1
            slopes[:, :first_b] *= sign / np.where(u > 0, u, np.inf)[:, None]
        slopes[:, first_b:] /= -astray[:, None]
        if not self.form.lognormal:
            mean = np.nan_to_num(self.fitted)
            slopes *= np.sqrt(mean / (1 + mean / self.dispersion))[:, None]
        sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-150)
        slopes /= sizes
        squares, directions = np.linalg.eigh(slopes.T @ slopes)
        scaled = directions[:, squares > 1e-11] / np.sqrt(squares[squares > 1e-11])
        return slopes @ scaled, scaled.T * (sizes > 1e-150)


def _starts(pots: Pots, form: Form) -> Iterable[Floats]:
    """No competition, and for Beverton–Holt, whose surface may have two dips, some and much."""
    level, count = (pots.offspring / pots.parents).mean(), pots.densities.shape[1]
    crowd, rest = (
        max(pots.densities.sum(axis=1).mean(), 1e-300),
        [0.0] if not form.lognormal else [],
    )
    if form.family != BEVERTON_HOLT:
        return [
            np.array([math.log(level) if form.family == RICKER else level, *[0] * count, *rest])
        ]
    return [
        np.array([(1 - share) / level, *[share / level / crowd] * count, *rest])
        for share in (0, 0.5, 0.95)
    ]


def fit_curve(pots: Pots, form: Form) -> Curve:
    """Some plant must have offspring, and with lognormal errors every plant."""
    if not form.interfering:
        starts = list(_starts(pots, form))
    else:
        plain, count = fit_curve(pots, replace(form, interfering=())), len(form.interfering)
        starts = [np.insert(plain.theta, plain.problem.first_b, [b] * count) for b in (0, 0.3, 3)]
    return Curve(pots, form, _problem(pots, form), _bounds(pots, form), starts[0]).best_from(starts)


def is_on_ridge(curve: Curve) -> bool:
    """Whether a likelihood-ratio test at 5% cannot rule out a Beverton–Holt λ without limit."""
    if curve.form.family != BEVERTON_HOLT:
        return False
    start = curve.theta.copy()
    start[1 : curve.problem.first_b] += curve.theta[0]
    far = curve.holding(0, curve.bounds[0, 0], start)
    return 2 * (curve.log_likelihood - far.log_likelihood) < 3.841


def work_of(pots: Pots, form: Form) -> float:
    """The steps, as in `Cost`, of one descent."""
    terms = 2 + pots.present.sum(axis=1) * (1 + bool(form.interfering))
    size = 2 + pots.densities.shape[1] + len(form.interfering)
    return float(10 * ((50 + 2 * terms**2).sum() + size**3 / 3))
