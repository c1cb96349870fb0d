"""Analyses behind the work limit and the cache."""

import hashlib
import math
from dataclasses import dataclass, replace
from typing import Any

from flask import Flask
from flask_caching import Cache

from coexist_core.analysis import Analysis, R, merged
from coexist_core.scenario import Scenario
from coexist_core.version import engine_version
from coexist_server.codec import decode, encode
from coexist_server.limits import check_cost
from coexist_server.request_log import note_piece
from coexist_server.settings import Settings

MOST_REQUESTS = 10
"""A page that asks piece by piece may add up to this many requests' worth of work."""
WORTH_CACHING = 1e7
"""Below this cost, computing again is about as quick as the cache."""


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

    def is_cached(self, analysis: Analysis[Any], piece: Scenario) -> bool:
        return self.cache.has(fingerprint(analysis.name, piece))

    def pieces(self, analysis: Analysis[Any], inputs: Scenario) -> list[Scenario]:
        """The pieces of a result that could be built up within the limits, request by request."""
        check_cost(analysis.name, analysis.cost(inputs), self.settings, requests=MOST_REQUESTS)
        return list(analysis.split(inputs))

    def gather(self, analysis: Analysis[R], pieces: list[Scenario]) -> R:
        """The pieces as one result, if those that are not cached yet are within the limit."""
        costs = [analysis.cost(piece) for piece in pieces]
        if sum(cost.steps for cost in costs) > self.settings.max_steps:
            new = (
                c.steps
                for c, p in zip(costs, pieces, strict=True)
                if not self.is_cached(analysis, p)
            )
            check_cost(analysis.name, replace(costs[0], steps=sum(new)), self.settings)
        return merged(self.piece(analysis, piece) for piece in pieces)

    def piece(self, analysis: Analysis[R], inputs: Scenario) -> R:
        if analysis.cost(inputs).steps < WORTH_CACHING:
            return analysis.compute(inputs)
        key = fingerprint(analysis.name, inputs)
        stored = self.cache.get(key)
        result = decode(analysis.result, stored) if stored else None
        note_piece(computed=result is None)
        if result is None:
            result = analysis.compute(inputs)
            self.cache.set(key, encode(result))
        return result

    def run(self, analysis: Analysis[R], scenario: Scenario) -> R:
        return self.gather(analysis, self.pieces(analysis, analysis.inputs(scenario)))


@dataclass
class Progress:
    """Runs a panel's analyses as far as one step: 0 is a draft, and k is the first k pieces."""

    engine: Engine
    step: int
    share: float = 1
    """How much of the least finished analysis has been done."""
    reached: float = math.inf
    """The fewest pieces that any unfinished analysis has."""

    def __call__(self, analysis: Analysis[R], scenario: Scenario) -> R:
        inputs = analysis.inputs(scenario)
        every, draft = self.engine.pieces(analysis, inputs), analysis.draft(inputs)
        if self.step == 0 and draft != inputs:
            pieces, share = list(analysis.split(draft)), 0.0
        else:
            done = min(max(1, self.step), len(every))
            # Whatever else is ready comes too, so a reload does not fill in all over again.
            while self.step and done < len(every) and self.engine.is_cached(analysis, every[done]):
                done += 1
            pieces = every[:done]
            self.reached = min(self.reached, done) if done < len(every) else self.reached
            share = len(pieces) / len(every)
        self.share = min(self.share, share)
        return self.engine.gather(analysis, pieces)
