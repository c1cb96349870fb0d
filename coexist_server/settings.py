"""The COEXIST_* environment variables."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from platformdirs import user_cache_path

from coexist_core.errors import InputError, quoted
from coexist_core.schema.fields import Parameter

MEGABYTE = 1_000_000


def _switch(name: str, label: str) -> Parameter:
    return Parameter(name=name, label=label, default=1, low=0, high=1, whole=True)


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
    Parameter(
        name="COEXIST_HEAVY_JOBS",
        label="How many pieces of heavy work a worker does at once.",
        default=2,
        low=1,
        high=256,
        whole=True,
    ),
    _switch("COEXIST_WARM_PRESETS", "Whether the presets' results are made ready at the start."),
    _switch("COEXIST_LOG_REQUESTS", "Whether each request gets a line on standard output."),
    _switch("COEXIST_OPEN_API", "Whether a script can reach the API without logging in."),
)
TEXTS = ("COEXIST_CACHE_DIR", "COEXIST_REDIS_URL", "COEXIST_URL_PREFIX", "COEXIST_LESSONS")


_PREFIXES = (
    *("COEXIST_URL_PREFIX", "DASH_REQUESTS_PATHNAME_PREFIX"),
    *("DASH_URL_BASE_PATHNAME", "SCRIPT_NAME"),
)
"""The first that is set counts. The others are how hosts tell any Dash or WSGI app."""


def _prefix(environment: Mapping[str, str]) -> str:
    """As it stands in an address. JupyterHub's holds a user's name, which may be an email's."""
    name = next((name for name in _PREFIXES if environment.get(name, "").strip()), _PREFIXES[0])
    text = environment.get(name, "").strip()
    parts = [unquote(part) for part in text.split("/") if part]
    if "://" in text or any(re.search(r'^\.+$|[/?#<>"\\\x00-\x1f]', part) for part in parts):
        raise InputError(f"{name} must be a path such as /coexist, not {quoted(text)}.", name)
    return "".join(f"/{quote(part, safe='@+=,:')}" for part in parts)


@dataclass(frozen=True)
class Settings:
    cache_dir: Path
    cache_bytes: int
    max_steps: float
    max_memory: float
    lessons_dir: Path | None = None
    """A teacher's own lessons."""
    redis_url: str = field(default="", repr=False)
    """It may hold a password."""
    prefix: str = ""
    """The path that the site is under, with a slash before it and none after; or empty."""
    heavy_jobs: int = 2
    warm_presets: bool = True
    log_requests: bool = True
    open_api: bool = True

    @property
    def max_seconds(self) -> float:
        """Processor time for one request: twice the estimate's limit, for slower machines."""
        return max(2.0, 2e-9 * self.max_steps)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        """An empty variable counts as unset. Raises `InputError` for one that cannot be used."""
        cache_mb, steps, memory_mb, jobs, warm, log, open_api = (
            float(number.accept(environment.get(number.name) or number.default) or 0)
            for number in NUMBERS
        )
        folder, redis_url, _, lessons = (environment.get(name, "") for name in TEXTS)
        return cls(
            cache_dir=Path(folder or user_cache_path("coexist", appauthor=False)).expanduser(),
            cache_bytes=int(cache_mb * MEGABYTE),
            max_steps=steps,
            max_memory=memory_mb * MEGABYTE,
            lessons_dir=Path(lessons).expanduser() if lessons else None,
            redis_url=redis_url.strip(),
            prefix=_prefix(environment),
            heavy_jobs=int(jobs),
            warm_presets=bool(warm),
            log_requests=bool(log),
            open_api=bool(open_api),
        )
