"""Analyses behind the work limit and the cache."""

import hashlib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from flask import Flask, g, has_app_context
from flask_caching import Cache

import coexist_core
from coexist_core.analysis import Analysis, R, merged
from coexist_core.scenario import Scenario
from coexist_server.codec import decode, encode
from coexist_server.limits import check_cost
from coexist_server.settings import Settings

WORTH_CACHING = 1e7
"""Below this cost, computing again is about as quick as the cache."""


@cache
def engine_version() -> str:
    """Changes with any edit to the science, and with NumPy, which draws the random numbers."""
    digest = hashlib.sha256(np.__version__.encode())
    for source in sorted(Path(coexist_core.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return f"{coexist_core.__version__}-{digest.hexdigest()[:12]}"


def fingerprint(*parts: Any) -> str:
    """A short name for plain values that is the same in every process."""
    return hashlib.sha256(repr((engine_version(), parts)).encode()).hexdigest()[:32]


class Engine:
    def __init__(self, server: Flask, settings: Settings) -> None:
        self.settings = settings
        backend = "coexist_server.disk_cache.DiskCache" if settings.cache_bytes else "NullCache"
        config = {
            "CACHE_TYPE": backend,
            "CACHE_DIR": settings.cache_dir,
            "CACHE_BYTES": settings.cache_bytes,
            "CACHE_NO_NULL_WARNING": True,
        }
        self.cache = Cache(server, with_jinja2_ext=False, config=config)

    def admit(self, analysis: Analysis[Any], scenario: Scenario) -> Scenario:
        """The analysis's inputs, if the work is within the limits."""
        inputs = analysis.inputs(scenario)
        check_cost(analysis.name, analysis.cost(inputs), self.settings)
        return inputs

    def piece(self, analysis: Analysis[R], inputs: Scenario) -> R:
        if analysis.cost(inputs).steps < WORTH_CACHING:
            return analysis.compute(inputs)
        key = fingerprint(analysis.name, inputs)
        stored = self.cache.get(key)
        result = decode(analysis.result, stored) if stored else None
        if has_app_context():
            g.cache = "miss" if result is None else g.get("cache", "hit")
        if result is None:
            result = analysis.compute(inputs)
            self.cache.set(key, encode(result))
        return result

    def run(self, analysis: Analysis[R], scenario: Scenario) -> R:
        inputs = self.admit(analysis, scenario)
        return merged(self.piece(analysis, piece) for piece in analysis.split(inputs))


@dataclass
class Progress:
    """Runs a panel's analyses as far as one step: 0 is a draft, and k is the first k pieces."""

    engine: Engine
    step: int
    share: float = 1
    """How much of the least finished analysis has been done."""

    def __call__(self, analysis: Analysis[R], scenario: Scenario) -> R:
        inputs = self.engine.admit(analysis, scenario)
        draft = analysis.draft(inputs)
        if self.step == 0 and draft != inputs:
            pieces, share = list(analysis.split(draft)), 0.0
        else:
            every = list(analysis.split(inputs))
            pieces = every[: max(1, self.step)]
            share = len(pieces) / len(every)
        self.share = min(self.share, share)
        return merged(self.engine.piece(analysis, piece) for piece in pieces)
