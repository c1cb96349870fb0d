"""What kind of thing each variable is: a species, a stage of one, a resource, or a share.

It is found by trying the equations at many densities, with parameters that have no special values
but for those that are 0, or equal to one another.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from coexist_core.analyses.invasion_graph import as_bits
from coexist_core.custom.language.system import System
from coexist_core.custom.machine.calculus import keeping_digits
from coexist_core.custom.machine.clock import SOME_TIME
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.programs import Formulas
from coexist_core.custom.machine.tape import Op, Tape
from coexist_core.numerics.arrays import Bools, Floats, Ints

Members = tuple[int, ...]
"""Some variables, by their positions."""
Pattern = tuple[int, ...]
"""For each parameter: −1 if it is 0, and otherwise the first parameter with the same value."""

_SOME_NOISE = (0.7, -1.1)
_ROUNDING = 1e-10
_NEARLY_ONE = 0.02
"""Typed shares such as 0.33, 0.33 and 0.33 are meant to sum to 1."""


@dataclass(frozen=True)
class Structure:
    size: int
    species: tuple[Members, ...]
    """Each is a smallest set of variables that stays at 0 once it is there."""
    smooth: tuple[Members, ...]
    """The species that have an invasion rate. The others can be driven through 0."""
    noise_spares_absent: bool
    """Whether those stay at 0 under noise too."""
    conserved: tuple[Members, ...]
    """Sets with a weighted sum that never changes."""
    scale_free: bool
    """Whether only the ratios of the densities matter, so that any total will do."""
    shares: tuple[Members, ...]
    """Sets whose sum stays at 1 once it is there, and may run away from anywhere else."""
    drawn_to_one: tuple[Members, ...]
    """Sets whose sum goes to 1 from anywhere."""
    frequencies: tuple[Members, ...]
    """Sets such as p in p (1 − p), whose sum cannot pass 1."""

    def mask(self, *sets: Members) -> Bools:
        mask = np.zeros(self.size, bool)
        mask[[i for members in sets for i in members]] = True
        return mask

    @property
    def numbered_species(self) -> tuple[Members, ...]:
        """With the variables counted from 1, as results give them."""
        return tuple(tuple(i + 1 for i in members) for members in self.species)

    @cached_property
    def is_species(self) -> Bools:
        return self.mask(*self.species)

    @cached_property
    def masks(self) -> Bools:
        """[species, variable]"""
        return np.array([self.mask(each) for each in self.species], bool).reshape(-1, self.size)

    def community(self, faces: Ints) -> Ints:
        """The species, as bits, among some variables as bits. −1 stays −1."""
        has = np.asarray(faces)[..., None] & as_bits(self.masks) > 0
        return np.where(faces < 0, -1, as_bits(has))


def _subsets(size: int) -> list[Members]:
    return [each for count in range(1, size + 1) for each in combinations(range(size), count)]


@lru_cache(maxsize=8)
def _masks(size: int) -> Bools:
    return np.array([[i in members for i in range(size)] for members in _subsets(size)])


@lru_cache(maxsize=8)
def _samples(size: int) -> Floats:
    """Twelve states with every density below 1, then others of every size."""
    random = np.random.default_rng(3)
    wide = 10 ** (np.linspace(-12, 15, 28)[:, None] + random.uniform(-1.5, 1.5, (28, size)))
    mixed = 10 ** random.uniform(-15, 15, (24, size))
    return np.vstack([random.uniform(0.05, 0.9, (12, size)) / size, wide, mixed])


def pattern_of(table: Floats) -> Pattern:
    """What holds in every cell."""
    equal = (table[:, :, None] == table[:, None, :]).all(axis=0)
    firsts = equal.argmax(axis=0) if table.size else np.zeros(0, int)
    return tuple(np.where((table == 0).all(axis=0), -1, firsts).tolist())


def _generic(system: System, pattern: Pattern) -> Floats:
    typed = np.array([each.value or 0.5 for each in system.constants])
    values = typed * np.random.default_rng(4).uniform(0.6, 0.95, len(typed))
    return np.append(values, 0)[list(pattern)][None]


def _changes(formulas: Formulas, table: Floats, states: Floats, noisy: bool = False) -> Floats:
    """[cell, ..., variable]"""
    cell = np.arange(len(table)).reshape(-1, *[1] * (states.ndim - 1))
    every = np.broadcast_to(states, (len(table), *states.shape))
    program = formulas.noisy_rates if noisy else formulas.rates
    return evaluate(program, table, cell, every, _SOME_NOISE) - states * formulas.discrete


def _apart(sets: Iterator[Members]) -> tuple[Members, ...]:
    """Each that shares no variable with one before it."""
    kept: list[Members] = []
    for members in sets:
        if not any(set(members) & set(other) for other in kept):
            kept.append(members)
    return tuple(kept)


def _changes_and_terms(
    formulas: Formulas, table: Floats, members: Members
) -> tuple[Floats, Floats]:
    """[cell, sample, member]: each change, and the size of what it was worked out from."""
    states = _samples(formulas.size)
    changes = _changes(formulas, table, states)[..., members]
    changes = np.where(np.isfinite(changes).all(axis=2, keepdims=True), changes, 0)
    return changes, np.abs(changes) + states[:, members] * formulas.discrete


def balance(formulas: Formulas, table: Floats, members: Members) -> tuple[Floats, Floats]:
    """For each cell: the weights of the sum of these variables that changes least, and how much.

    The first weight is 1. The change is a share of the terms, so it is about 1e-16 for none.
    """
    changes, terms = _changes_and_terms(formulas, table, members)

    def least_change(units: Floats) -> tuple[Floats, Floats]:
        largest = (terms / units[:, None]).max(axis=2, keepdims=True)
        scaled = np.nan_to_num(changes / units[:, None] / np.where(largest > 0, largest, 1))
        _, sizes, directions = np.linalg.svd(scaled, full_matrices=False)
        return directions[:, -1], sizes[:, -1]

    with np.errstate(all="ignore"):
        units = np.exp(np.log(np.where(terms > 0, terms, 1)).mean(axis=1))
        direction, change = least_change(units)
        # In very unequal units a small weight has few right digits, until it sets its own unit.
        for _ in range(2 * (np.abs(direction).min() < 1e-4 and change.max() <= _ROUNDING)):
            units = units / np.abs(direction).clip(1e-12)
            direction = least_change(units)[0]
        weights = direction / units
        return np.nan_to_num(weights / weights[:, :1], posinf=0, neginf=0), change


def _conserved(formulas: Formulas, row: Floats) -> tuple[Members, ...]:
    """Independent sums, each of as few variables as can be. Sums come before differences."""
    if balance(formulas, row, tuple(range(formulas.size)))[1][0] > _ROUNDING:
        return ()
    found: dict[Members, Floats] = {}
    for members in _subsets(formulas.size):
        if not any(set(each) <= set(members) for each in found):
            (weights,), (change,) = balance(formulas, row, members)
            # In very unequal units, a few samples that break a sum are lost among the rest.
            changes, terms = _changes_and_terms(formulas, row, members)
            in_each = np.abs(changes @ weights) <= 1e-6 * (terms @ np.abs(weights))
            if change <= _ROUNDING and in_each.all():
                found[members] = np.zeros(formulas.size)
                found[members][list(members)] = weights
    kept: list[Members] = []
    for members in sorted(found, key=lambda each: found[each].min() < 0):
        rows = np.array([found[each] for each in (*kept, members)])
        if np.linalg.matrix_rank(rows / (np.abs(rows).max(axis=0) + 1e-300), 1e-6) > len(kept):
            kept.append(members)
    return tuple(kept)


def _is_scale_free(formulas: Formulas, row: Floats) -> bool:
    once, twice = (_changes(formulas, row, k * _samples(formulas.size)[:12])[0] for k in (1, 2))
    powers = (1,) if formulas.discrete else (0, 1, 2, 3)
    return any(np.allclose(twice, 2**power * once, rtol=1e-9, atol=0) for power in powers)


def _sum_changes(formulas: Formulas, row: Floats, total: float) -> Floats:
    """[set, sample]: the sign of the change in each set's sum, where that sum is `total`."""
    masks, states = _masks(formulas.size)[:, None], _samples(formulas.size)[:12]
    states = np.where(masks, total * states / (states * masks).sum(axis=2, keepdims=True), states)
    changes = np.where(masks, _changes(formulas, row, states, noisy=True)[0], 0)
    with np.errstate(all="ignore"):
        noise = _ROUNDING * (np.abs(changes).sum(axis=2) + formulas.discrete)
        return np.asarray(np.sign(changes.sum(axis=2)) * ~(np.abs(changes.sum(axis=2)) <= noise))


def _node_values(formulas: Formulas, row: Floats, states: Floats) -> dict[int, Any]:
    inputs = [*np.moveaxis(states, -1, 0), 0, *_SOME_NOISE, *row[0], SOME_TIME]
    return formulas.tape.work_out(formulas.outputs, inputs)


def _at_one(system: System, row: Floats, taken: set[int]) -> dict[str, tuple[Members, ...]]:
    """The sets whose sum stays at 1, sorted into the three kinds of `Structure`."""
    formulas, states = system.formulas, _samples(system.formulas.size)[:12]
    subsets = _subsets(formulas.size)
    stays = np.abs(_sum_changes(formulas, row, 1)).max(axis=1) == 0
    sets = _apart(m for m, yes in zip(subsets, stays, strict=True) if yes and not taken & set(m))
    kinds: dict[str, tuple[Members, ...]] = {"shares": (), "drawn_to_one": (), "frequencies": ()}
    if not sets:
        return kinds
    nodes = [value for value in _node_values(formulas, row, states).values() if value.ndim]
    toward = [_sum_changes(formulas, row, total) * np.sign(1 - total) for total in (0.1, 0.8, 1.3)]
    for members in sets:
        rest, typed = 1 - states[:, members].sum(axis=1), [system.starts[i] for i in members]
        total = sum(start or 0 for start in typed)
        if (np.abs(np.array(nodes) - rest) < _ROUNDING).all(axis=1).any():
            kinds["frequencies"] += (members,) if total <= 1 else ()
        elif len(members) == 1:
            continue
        elif all((signs[subsets.index(members)] > 0).all() for signs in toward):
            kinds["drawn_to_one"] += (members,)
        elif None in typed or abs(total - 1) < _NEARLY_ONE:
            kinds["shares"] += (members,)
    return kinds


@lru_cache(maxsize=256)
def structure_of(system: System, pattern: Pattern) -> Structure:
    formulas, row = system.formulas, _generic(system, pattern)
    subsets, masks = _subsets(formulas.size), _masks(formulas.size)[:, None]
    emptied = np.where(masks, 0, _samples(formulas.size))
    calm, noisy = (
        np.where(masks, _changes(formulas, row, emptied, n)[0], 0) for n in (False, True)
    )
    stays = dict(zip(subsets, calm.max(axis=(1, 2)) <= 0, strict=True))
    species = tuple(sorted(_apart(members for members in subsets if stays[members])))
    smooth = tuple(each for each in species if not calm[subsets.index(each)].any())
    conserved = _conserved(formulas, row)
    return Structure(
        size=formulas.size,
        species=species,
        smooth=smooth,
        noise_spares_absent=not any(noisy[subsets.index(each)].any() for each in species),
        conserved=conserved,
        scale_free=bool(conserved) and _is_scale_free(formulas, row),
        **_at_one(system, row, {i for members in conserved for i in members}),
    )


def _cancellations(system: System, row: Floats) -> dict[int, Members]:
    """The nodes in which two terms cancel when some variables are 0, and those variables."""
    formulas, found = system.formulas, {}
    masks = np.vstack([_masks(formulas.size), np.zeros(formulas.size, bool)])
    values = _node_values(formulas, row, np.where(masks[:, None], 0, _samples(formulas.size)[:12]))
    for node, value in values.items():
        op, given, _ = formulas.tape.nodes[node]
        if op in (Op.ADD, Op.SUB, Op.LOG) and value.ndim and value[-1].any():
            cancels = ((value == 0) & (values[given[0]] != 0)).all(axis=1)
            if cancels.any():
                found[node] = _subsets(formulas.size)[int(cancels.argmax())]
    return found


@lru_cache(maxsize=64)
def formulas_of(system: System, structure: Structure, zeros: Members) -> Formulas:
    """The equations made fit for densities however rare, and rid of the parameters that are 0."""
    typed, tape, here = system.formulas, Tape(), dict[int, int]()
    pattern = tuple(-1 if i in zeros else i for i in range(typed.parameters))
    cancellations = _cancellations(system, _generic(system, pattern))
    for node in typed.tape.needed(typed.outputs):
        op, given, value = typed.tape.nodes[node]
        if given:
            here[node] = tape.do(op, *(here[each] for each in given))
        elif op == Op.INPUT and value - typed.rows.parameters not in zeros:
            here[node] = tape.input(int(value))
        else:
            here[node] = tape.number(value if op == Op.NUMBER else 0)
        if node in cancellations and tape.nodes[here[node]][0] == op:
            rare = [tape.input(i) for i in cancellations[node]]
            here[node] = keeping_digits(tape, here[node], rare)
    return Formulas(
        tape,
        tuple(here[output] for output in typed.outputs),
        typed.parameters,
        typed.discrete,
        logged=tuple(members[0] for members in structure.smooth if len(members) == 1),
        shares=structure.shares,
    )
