"""How each pair differs between two treatments, and whether that is more than chance."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.analyses.outcomes import CONTINGENT_COEXISTENCE
from coexist_core.field_data.judging.invasion import INCOMPLETE, OUTCOMES
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.judging.years import AllYears
from coexist_core.field_data.reading.cells import natural_order
from coexist_core.numerics.arrays import Bools, Floats, Ints

MEASURES: Final = ("rho", "log_fitness_ratio")
OVERALL: Final = ("rho", "fitness_gap", "coexisting")
"""The median pair's ρ and size of log fitness ratio, and the number of pairs that coexist."""
_MOST_LEVELS = 6
"""With more treatments than this, each is compared with the first alone."""
_FEWEST_DRAWS = 20


def _intervals(differences: Floats, drawn: Bools) -> Floats:
    """[(low, high), …] over axis 0. There is none unless most of what is `drawn` has a difference.

    An infinite one counts. To leave it out would narrow the interval just where an α is nearly 0.
    """
    count = (~np.isnan(differences)).sum(axis=0)
    place = np.maximum(0.025 * (count + 1) - 1, 0).astype(int)[None]
    ends = [
        sign * np.take_along_axis(np.sort(sign * differences, axis=0), place, 0)[0]
        for sign in (1, -1)
    ]
    return np.where((count >= _FEWEST_DRAWS) & (2 * count > drawn.sum(axis=0)), ends, np.nan)


def _plain(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _with_interval(name: str, values: Floats) -> dict[str, float | None]:
    keys = (f"{name}_difference{end}" for end in ("", "_low", "_high"))
    return dict(zip(keys, map(_plain, values), strict=True))


@dataclass(frozen=True, eq=False)
class Contrast:
    """The second treatment less the first, for the pairs that both can judge."""

    verdicts: Verdicts
    rows: Ints
    """[treatment, pair]: positions in `verdicts`."""

    @property
    def groups(self) -> list[str]:
        return [self.verdicts.names[row][2] or "" for row in self.rows[:, 0]]

    @property
    def names(self) -> list[tuple[str, str]]:
        return [self.verdicts.names[row][:2] for row in self.rows[0]]

    @cached_property
    def _values(self) -> Floats:
        """[(outcome, ρ, log fitness ratio), treatment, estimate and then draws, pair]"""
        verdicts, chances = self.verdicts, self.verdicts.chances
        drawn = [
            [chances.drawn.get(r) if chances else None for r in side] for side in self.rows.tolist()
        ]
        count = min(max((d.shape[1] for d in side if d is not None), default=0) for side in drawn)
        values = np.full((3, 2, 1 + count, self.rows.shape[1]), np.nan)
        values[:, :, 0] = verdicts.standing[:, self.rows]
        for side, pair in np.ndindex(self.rows.shape if count else (0, 0)):
            values[:, side, 1:, pair] = drawn[side][pair][:, :count]  # type: ignore[index]
        return values

    @cached_property
    def _drawn(self) -> Bools:
        return np.asarray(~np.isnan(self._values[0, :, 1:]).any(axis=0))

    @property
    def is_tested(self) -> bool:
        return bool((self._drawn.sum(axis=0) >= _FEWEST_DRAWS).any())

    def _summed_up(self, changes: Floats, drawn: Bools) -> Floats:
        """[(estimate, low, high), …]"""
        ends = (
            _intervals(changes[1:], drawn)
            if len(drawn)
            else np.full((2, *changes.shape[1:]), np.nan)
        )
        return np.concatenate([changes[:1], ends])

    @cached_property
    def differences(self) -> Floats:
        """[MEASURES, (estimate, low, high), pair]. An end with no limit is infinite."""
        with np.errstate(invalid="ignore"):
            changes = self._values[1:, 1] - self._values[1:, 0]
        return np.array([self._summed_up(each, self._drawn) for each in changes])

    @cached_property
    def overall(self) -> Floats:
        """[OVERALL, (estimate, low, high)]. Medians, since an α of 0 makes a ratio infinite."""
        outcome, rho, ratio = self._values
        coexists = np.where(np.isnan(outcome), np.nan, outcome <= CONTINGENT_COEXISTENCE)
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            changes = [
                np.nanmedian(rho[1] - rho[0], axis=1),
                np.nanmedian(np.abs(ratio[1]) - np.abs(ratio[0]), axis=1),
                np.nanmean(coexists[1] - coexists[0], axis=1) * self.rows.shape[1],
            ]
        return np.array(
            [self._summed_up(each, np.asarray(self._drawn.any(axis=1))) for each in changes]
        )

    @property
    def changed(self) -> Bools:
        """The pairs whose outcomes differ at the estimates."""
        return np.asarray(np.not_equal(*self._values[0, :, 0]))

    @cached_property
    def chance_of_change(self) -> Floats:
        count = self._drawn.sum(axis=0)
        differ = np.not_equal(*self._values[0, :, 1:]) & self._drawn
        return np.asarray(differ.sum(axis=0) / np.where(count, count, np.nan))

    @property
    def clear(self) -> Bools:
        """[MEASURES, pair]: whether the interval excludes 0."""
        return np.asarray((self.differences[:, 1] > 0) | (self.differences[:, 2] < 0))

    def records(self) -> Iterator[dict[str, Any]]:
        groups, codes = (
            dict(zip(("group1", "group2"), self.groups, strict=True)),
            self.verdicts.codes,
        )
        for pair, (one, two) in enumerate(self.names):
            yield {
                "species1": one,
                "species2": two,
                **groups,
                **{
                    f"outcome{i + 1}": OUTCOMES[codes[row]]
                    for i, row in enumerate(self.rows[:, pair])
                },
                **_with_interval(MEASURES[0], self.differences[0, :, pair]),
                **_with_interval(MEASURES[1], self.differences[1, :, pair]),
                "p_outcome_differs": _plain(self.chance_of_change[pair]),
            }

    def summary(self) -> dict[str, Any]:
        found: dict[str, Any] = dict(zip(("group1", "group2"), self.groups, strict=True))
        found |= {"pairs": self.rows.shape[1], "outcomes_changed": int(self.changed.sum())}
        for name, clear in zip(MEASURES, self.clear, strict=True):
            found[f"{name}_differs"] = int(clear.sum()) if self.is_tested else None
        for name, values in zip(OVERALL, self.overall, strict=True):
            found |= _with_interval(name, values)
        return found


def _compared(names: list[str], dated: bool) -> Iterator[tuple[int, int]]:
    """Groups that differ in one respect. Years are compared only if nothing else differs."""
    parts = [name.split(" / ") for name in names]
    for place in range(max(map(len, parts)) - dated or 1):
        alike: dict[tuple[str, ...], list[int]] = {}
        for index, own in enumerate(parts):
            if place < len(own):
                alike.setdefault((*own[:place], *own[place + 1 :]), []).append(index)
        for levels in alike.values():
            many = len(levels) > _MOST_LEVELS
            yield from ((levels[0], k) for k in levels[1:]) if many else combinations(levels, 2)


def contrasts_of(verdicts: Verdicts) -> list[Contrast]:
    """The first of two treatments is the first by name."""
    rows: dict[str, dict[tuple[str, str], int]] = {}
    for row in np.flatnonzero((verdicts.codes < INCOMPLETE) & ~verdicts.over_years).tolist():
        one, two, group = verdicts.names[row]
        rows.setdefault(group or "", {})[one, two] = row
    dated = any(isinstance(each, AllYears) and each.is_resampled for each in verdicts.communities)
    names, found = sorted(rows, key=natural_order), []
    for first, second in deadline.pausing(_compared(names, dated) if len(names) > 1 else ()):
        before, after = rows[names[first]], rows[names[second]]
        if shared := [(row, after[pair]) for pair, row in before.items() if pair in after]:
            found.append(Contrast(verdicts, np.array(shared).T))
    return found
