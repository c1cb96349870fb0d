"""Counts over time, of one or more species in one or more cultures."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Final

import numpy as np

from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Bools, Floats

FORMAT: Final = 1
"""Of `Counts.as_dict`, which the browser keeps."""
MOST_IN_A_PAGE: Final = 50_000
"""Bytes of that, which go with each frame of a drag."""


@dataclass(frozen=True, eq=False, repr=False)
class Counts:
    """A culture with fewer times than another repeats its last, with no counts."""

    species: tuple[str, ...]
    """Empty for a variable that was not counted."""
    cultures: tuple[str, ...]
    times: Floats
    """[culture, time], rising, and never negative."""
    counts: Floats
    """[culture, time, species], with NaN where there is none."""

    @classmethod
    def of(cls, species: Sequence[str], cultures: dict[str, tuple[Floats, Floats]]) -> "Counts":
        """From each culture's times, and its counts by [time, species]."""
        length = max(len(times) for times, _ in cultures.values())
        every = np.full((len(cultures), length, len(species)), np.nan)
        for own, (_, counts) in zip(every, cultures.values(), strict=True):
            own[: len(counts)] = counts
        times = [np.pad(times, (0, length - len(times)), "edge") for times, _ in cultures.values()]
        return cls(tuple(species), tuple(cultures), np.array(times, float), every)

    @classmethod
    def from_dict(cls, given: Any) -> "Counts":
        """From `as_dict`, as a browser sent it. Raises `InputError`."""
        try:
            species, cultures = (
                tuple(str(name)[:200] for name in given[key]) for key in ("species", "cultures")
            )
            times, counts = (np.array(given[key], float) for key in ("times", "counts"))
            found = cls(species, cultures, times, counts)
            sound = (
                given["format"] == FORMAT
                and times.ndim == 2
                and found.counts.shape == (*found.times.shape, len(found.species))
                and len(found.times) == len(found.cultures)
                and (np.diff(found.times, prepend=0) >= 0).all()
                and 0 < found.times.max() < 1e15
                and not ((found.counts < 0) | (found.counts > 1e100)).any()
                and found.present.any(axis=1).all()
            )
        except (LookupError, TypeError, ValueError):
            sound = False
        if not sound:
            raise InputError("These counts cannot be used. Open the fit again from “Your data”.")
        return found

    def as_dict(self) -> dict[str, Any]:
        names = {"format": FORMAT, "species": self.species, "cultures": self.cultures}
        return names | {"times": self.times.tolist(), "counts": self.counts.tolist()}

    def __repr__(self) -> str:
        """It tells any two apart, and holds nothing of either."""
        return f"<Counts {hashlib.sha256(repr(self.as_dict()).encode()).hexdigest()[:16]}>"

    def __len__(self) -> int:
        return int(self.counted.sum())

    def arranged(self, columns: Sequence[int | None]) -> "Counts":
        """With these species in turn, and None for one that was not counted."""
        blank = np.full(self.times.shape, np.nan)
        counts = np.stack([blank if c is None else self.counts[..., c] for c in columns], axis=-1)
        kept = np.asarray((counts > 0).any(axis=(1, 2)))
        species = tuple("" if c is None else self.species[c] for c in columns)
        cultures = tuple(name for name, keep in zip(self.cultures, kept, strict=True) if keep)
        return Counts(species, cultures, self.times[kept], counts[kept])

    @cached_property
    def present(self) -> Bools:
        """[culture, species]: whether it was ever seen there."""
        return np.asarray((self.counts > 0).any(axis=1))

    @cached_property
    def counted(self) -> Bools:
        """[culture, time, species]: the counts to fit. A species that is always 0 has none."""
        return np.asarray(~np.isnan(self.counts) & self.present[:, None])

    @cached_property
    def least(self) -> Floats:
        """[species]: its least count above 0, which is taken as the limit of detection."""
        least = np.where(self.counts > 0, self.counts, np.inf).min(axis=(0, 1))
        return np.where(least < np.inf, least, np.nan)

    @cached_property
    def logs(self) -> Floats:
        """As `counts`, with the limit of detection in place of each 0."""
        return np.where(self.counted, np.log(np.fmax(self.counts, self.least)), np.nan)

    @cached_property
    def joined_logs(self) -> Floats:
        """With gaps filled by straight lines. NaN for a species that is not present."""
        joined = np.full(self.counts.shape, np.nan)
        for culture, species in np.argwhere(self.present):
            times, known = self.times[culture], self.counted[culture, :, species]
            logs = self.logs[culture, :, species] - np.log(2) * (
                self.counts[culture, :, species] == 0
            )
            joined[culture, :, species] = np.interp(times, times[known], logs[known])
        return joined

    @property
    def in_whole_steps(self) -> bool:
        steps = self.times - self.times[:, :1]
        return bool((np.abs(steps - steps.round()) < 1e-9).all())
