"""Seeded random numbers, and the uncertainty of what is counted from them.

Runs come in blocks, each with a stream of its own that is drawn year by year. So run k has the
same weather in every analysis, whatever the number of runs or years, and in whichever process.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, Final

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.numerics.arrays import Floats, Singles
from coexist_core.schema.scenario import Scenario

BLOCK: Final = 128
PIECE_STEPS: Final = 2e8
"""The cost to aim for in one piece of long work."""

_REMEMBERED_YEARS = 500
_Z95 = 1.959963984540054


def _draw(seed: int, block: int, years: int, second: bool) -> Singles:
    stream = np.random.Generator(np.random.PCG64([seed, block, 1] if second else [seed, block]))
    numbers = stream.standard_normal((years, 2, BLOCK), dtype=np.float32)
    numbers.flags.writeable = False
    return numbers


# A dragged slider asks for the same few blocks many times a second. At most 12 MB.
_remembered = lru_cache(maxsize=24)(_draw)


def normals(seed: int, block: int, years: int, second: bool = False) -> Singles:
    """Standard normals, indexed [year, species, run of the block], from one of two streams."""
    return (_remembered if years <= _REMEMBERED_YEARS else _draw)(seed, block, years, second)


def blocks(inputs: Scenario, years: int) -> Iterator[tuple[Singles, int]]:
    """The normals of each block of a scenario's runs, and how many of the block's runs count.

    With `poisson`, two more rows follow those of the two species, for their counts.
    """
    first = inputs.get("first_block", 0)
    for block, done in deadline.pausing(enumerate(range(0, inputs["runs"], BLOCK), start=first)):
        numbers = normals(inputs["seed"], block, years)
        if inputs.get("poisson"):
            numbers = np.concatenate([numbers, normals(inputs["seed"], block, years, True)], axis=1)
            numbers.flags.writeable = False
        yield numbers, min(BLOCK, inputs["runs"] - done)


def padded(runs: int) -> int:
    """The runs that are drawn to give this many: whole blocks."""
    return -(-runs // BLOCK) * BLOCK


def split_runs(inputs: Scenario, steps_per_run: float) -> Iterator[Scenario]:
    """Pieces of whole blocks that together hold every run once."""
    size = BLOCK * max(1, int(PIECE_STEPS / (steps_per_run * BLOCK)))
    for done in range(0, inputs["runs"], size):
        yield inputs.unchecked(first_block=done // BLOCK, runs=min(size, inputs["runs"] - done))


def standard_error(share: Any, runs: int) -> Any:
    return np.sqrt(share * (1 - share) / runs)


def wilson_interval(share: Any, runs: int) -> tuple[Floats, Floats]:
    """The 95% Wilson score interval, which stays honest at shares of 0 and 1."""
    pull = _Z95**2 / runs
    centre = (share + pull / 2) / (1 + pull)
    half = _Z95 * np.sqrt(share * (1 - share) / runs + pull / (4 * runs)) / (1 + pull)
    return np.where(share <= 0, 0.0, centre - half), np.where(share >= 1, 1.0, centre + half)


def opposite_normals(seed: int, years: int, runs: int) -> Singles:
    """As `normals`, but the second half of the runs has the opposites of the first."""
    half = np.dstack([normals(seed, b, years) for b in range(padded(runs // 2) // BLOCK)])
    return np.dstack([half[..., : runs // 2], -half[..., : runs // 2]])


def environments(normals: Singles, r: float, tau: float) -> Singles:
    """[year, (E1, E2), run], with correlation r and autocorrelation τ."""
    values = normals.copy()
    values[:, 1] = r * values[:, 0] + (1 - r * r) ** 0.5 * values[:, 1]
    for year in range(1, len(values) if tau else 0):
        values[year] = tau * values[year - 1] + (1 - tau * tau) ** 0.5 * values[year]
    return values
