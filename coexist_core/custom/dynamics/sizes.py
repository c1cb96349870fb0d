"""The search for equilibria from seeds, and for each variable's order of magnitude in any units."""

from functools import lru_cache

import numpy as np

from coexist_core.analyses.invasion_graph import as_mask
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.newton import search
from coexist_core.numerics.arrays import Floats, Ints

_ON_A_LINE = 4
"""This many equilibria with the same variables present say nothing of those variables' size."""
_LEVELS = 10.0 ** np.arange(-21, 28, 3)
_EXPLORING_STEPS = 160


def on_every_face(points: Floats) -> Floats:
    """[..., variable]: with every choice of variables set to 0."""
    size = points.shape[-1]
    return np.asarray(as_mask(np.arange(1 << size), size) * points[..., None, :])


def _distinct(points: Floats) -> Floats:
    return np.unique(on_every_face(points).reshape(-1, points.shape[-1]), axis=0)


@lru_cache(maxsize=32)
def seeds(size: int, effort: int) -> Floats:
    """Shares of the usual sizes. `effort` is 0 for a draft, 1 for a map and 2 for one cell."""
    rarities = (0.15, 0.01, 1e-4)[: 3 if effort and size < 4 else 1]
    points = [np.full(size, 0.9), np.full(size, 0.1)]
    points += [row for rare in rarities for row in np.where(np.eye(size), rare, 0.9)]
    if effort == 2:
        # Where all are rare, interference and an Allee effect can balance.
        points += [np.full(size, rare) for rare in (1e-4, 1e-7, 1e-10)]
    count = (0, 4, 200 if size < 3 else 256 >> size)[effort]
    scattered = 10 ** (0.4 - 9 * np.random.default_rng(1).random((count, size)) ** 3)
    return _distinct(np.vstack([points, scattered]))


@lru_cache(maxsize=8)
def _wide_seeds(size: int) -> Floats:
    levels = _LEVELS[:: 1 if size < 4 else 2]
    scattered = 10 ** np.random.default_rng(1).uniform(-9, 12, (48 >> size, size))
    return _distinct(np.vstack([levels[:, None] * np.ones(size), scattered]))


def _drop_rounded(cells: Cells, roots: Floats) -> None:
    """Growth that only rounds to 0 makes no root.

    It does so at any tiny density where R₀ = 1, and at any huge one in the map N + 1.
    """
    size, found = roots.shape[3], np.nonzero(~np.isnan(roots[..., 0]))
    points, nudge = roots[found], 1e-3 * np.sqrt(np.arange(2, size + 2))
    pairs = np.array([points, points * (1 + nudge)])
    at, beside = evaluate(cells.formulas.slopes, cells.table, found[0], pairs)
    rounding = 1e-15 if cells.formulas.discrete else 0
    with np.errstate(invalid="ignore"):
        flat = (np.abs(at[:, :size] - beside[:, :size]) <= rounding) & (points > 0)
    if not flat.any():
        return
    has_slope = (at[:, size:].reshape(-1, size, size) * (points > 0)[..., None]).any(axis=1)
    if cells.formulas.discrete:
        lower = points * 10.0 ** -np.arange(4, 20, 4)[:, None, None]
        growth = np.abs(evaluate(cells.formulas.slopes, cells.table, found[0], lower)[..., :size])
        has_slope |= ((growth > 1e-14) & (growth < 1e-7)).any(axis=0)
    rounded = (has_slope & flat).any(axis=1)
    if rounded.any():
        roots[tuple(each[rounded] for each in found)] = np.nan
        order = np.isnan(roots[..., :1]).argsort(axis=2, kind="stable")
        roots[:] = np.take_along_axis(roots, order, axis=2)


def add_roots(cells: Cells, roots: Floats, cell: Ints, starts: Floats) -> None:
    """`roots` is [cell, face, slot, variable], with NaN in the free slots."""
    table, totals, starts = (np.array(x, order="C") for x in (cells.table, cells.totals, starts))
    search(cells.formulas, table, totals, np.array(cell), starts, roots)
    _drop_rounded(cells, roots)


def find_roots(cells: Cells, starts: Floats, slots: int) -> Floats:
    """From the same starts in every cell."""
    size = cells.formulas.size
    roots = np.full((len(cells), 1 << size, slots, size), np.nan)
    cell = np.repeat(np.arange(len(cells)), len(starts))
    add_roots(cells, roots, cell, np.tile(starts, (len(cells), 1)))
    return roots


def isolated(roots: Floats) -> Floats:
    """[cell, slot, variable]: NaN for the equilibria that are on a line of them."""
    alone = np.isnan(roots[:, :, _ON_A_LINE - 1 : _ON_A_LINE])
    return np.where(alone, roots, np.nan).reshape(len(roots), -1, roots.shape[3])


def _typical(sizes: Floats) -> Floats:
    """Over the cells, of those that are above 0; NaN if none is."""
    found = [np.sort(column[column > 0]) for column in sizes.T]
    return np.array([each[len(each) // 2] if len(each) else np.nan for each in found])


def _from_roots(roots: Floats) -> Floats:
    return _typical(np.fmax.reduce(isolated(roots), axis=1))


def _from_totals(cells: Cells) -> Floats:
    """The most that each variable can be."""
    weights, value = cells.totals[..., :-1], cells.totals[..., -1:]
    bounds = (weights > 0) & (weights >= 0).all(axis=2, keepdims=True)
    most = np.where(bounds, value / np.where(bounds, weights, 1), np.nan)
    return _typical(np.fmin.reduce(most, axis=1, initial=np.nan))


def _explore(cells: Cells, roots: Floats, guess: Floats) -> None:
    """Newton's method is lost where the rates saturate. An orbit finds its way from there."""
    size, count = len(guess), len(cells)
    tries = np.where(np.isnan(guess), np.array([1e-15, 1e-5, 1e5, 1e15])[:, None], guess / 2)
    starts = np.tile(tries * 0.9 ** np.arange(size), (count, 1))
    cell, ones = np.repeat(np.arange(count), len(tries)), np.ones((count, size))
    space = cells.space(1e40 * ones, 1e-24 * ones, np.zeros(count))
    ends = cells.orbits(space, cell, starts).follow(_EXPLORING_STEPS, tolerance=1e-2).end
    more = on_every_face(np.nan_to_num(ends))
    add_roots(cells, roots, cell.repeat(more.shape[1]), more.reshape(-1, size))


def _scan(cells: Cells, roots: Floats, guess: Floats) -> None:
    """Each variable with no size yet at every level, beside the others at theirs."""
    known = np.nan_to_num(guess, nan=0) * 0.7
    for unit in np.eye(len(guess), dtype=bool)[np.isnan(guess)]:
        starts = on_every_face(np.where(unit, _LEVELS[:, None], known))
        starts = np.unique(starts[starts[..., unit.argmax()] > 0], axis=0)
        cell = np.repeat(np.arange(len(cells)), len(starts))
        add_roots(cells, roots, cell, np.tile(starts, (len(cells), 1)))


def _felt(cells: Cells, guess: Floats) -> Floats:
    """For a variable with no equilibrium: how much of it would change some growth by half."""
    felt, levels = guess.copy(), np.append(0, 10.0 ** np.arange(-24, 28, 0.25))
    unknown = np.flatnonzero(np.isnan(guess))
    # One that is felt only by another of them must wait for that one's size.
    for i in np.tile(unknown, len(unknown)):
        if np.isnan(felt[i]):
            states = np.tile(np.nan_to_num(felt) * 0.4, (len(levels), 1))
            states[:, i] = levels
            rates = evaluate(cells.formulas.rates, cells.table, 0, states)
            change = rates - states * cells.formulas.discrete
            rounding = 1e-12 * states * cells.formulas.discrete
            with np.errstate(invalid="ignore"):
                differs = np.abs(change - change[0]) > np.abs(change[0]) / 2
            differs &= np.abs(change[0]) > rounding
            felt[i] = levels[differs.any(axis=1).argmax()] or np.nan
    return felt


def usual_sizes(cells: Cells) -> Floats:
    """Each variable's order of magnitude over some cells."""
    sample = cells.only(np.unique(np.linspace(0, len(cells) - 1, 4).astype(int)))
    roots = find_roots(sample, _wide_seeds(cells.formulas.size), 6)
    given, bounds = _typical(sample.given), _from_totals(sample)

    def first_known(*sizes: Floats) -> Floats:
        return np.array(
            [next((x for x in each if x > 0), np.nan) for each in zip(*sizes, strict=True)]
        )

    for look_further in (_explore, _scan):
        sizes = first_known(_from_roots(roots), bounds)
        if not np.isnan(sizes).any():
            return sizes
        look_further(
            sample, roots, first_known(sizes, given) if look_further is _explore else sizes
        )
    sizes = _felt(sample, first_known(_from_roots(roots), bounds, given))
    return np.nan_to_num(sizes, nan=np.fmax.reduce(sizes, initial=0) or 1)
