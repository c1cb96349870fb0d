"""The COEXIST_* environment variables."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_cache_path

from coexist_core.fields import Parameter

MEGABYTE = 1_000_000

NUMBERS = (
    Parameter(
        name="COEXIST_CACHE_MB",
        label="The most that the cache may hold, in megabytes. 0 turns it off.",
        default=256,
        low=0,
        high=1e7,
    ),
    Parameter(
        name="COEXIST_MAX_STEPS",
        label="The most new work for one request, in steps of roughly a nanosecond.",
        default=5e9,
        low=1,
        high=1e18,
    ),
    Parameter(
        name="COEXIST_MAX_MEMORY_MB",
        label="The most memory for one result, in megabytes.",
        default=200,
        low=1,
        high=1e7,
    ),
)


@dataclass(frozen=True)
class Settings:
    cache_dir: Path
    cache_bytes: int
    max_steps: float
    max_memory: float
    lessons_dir: Path | None = None
    """A teacher's own lessons."""

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        """An empty variable counts as unset. Raises `InputError` for one that cannot be used."""
        cache_mb, steps, memory_mb = (
            float(number.accept(environment.get(number.name) or number.default) or 0)
            for number in NUMBERS
        )
        folder = environment.get("COEXIST_CACHE_DIR") or user_cache_path("coexist", appauthor=False)
        lessons = environment.get("COEXIST_LESSONS")
        return cls(
            Path(folder).expanduser(),
            int(cache_mb * MEGABYTE),
            steps,
            memory_mb * MEGABYTE,
            Path(lessons).expanduser() if lessons else None,
        )
