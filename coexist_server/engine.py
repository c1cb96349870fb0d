"""Analyses behind the work limit, the cache and the queue for heavy work."""

import hashlib
import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from flask import Flask, g, has_request_context
from flask_caching import Cache

from coexist_core.analyses import deadline
from coexist_core.analyses.analysis import Analysis, Cost, R, merged
from coexist_core.schema.scenario import Scenario
from coexist_core.version import engine_version
from coexist_core.warm import kernel_folder
from coexist_server.codec import decode, encode
from coexist_server.gate import AbandonedError, BusyError, Gate, Watcher
from coexist_server.lane import Lane
from coexist_server.limits import check_cost
from coexist_server.once import InProcess, across_processes
from coexist_server.pace import Pace
from coexist_server.request_log import note_piece
from coexist_server.room import MOST_HELD, Room
from coexist_server.settings import Settings
from coexist_server.shelf import Shelf

MOST_REQUESTS = 10
"""A page that asks piece by piece may add up to this many requests' worth of work."""
WORTH_CACHING = 1e7
"""Below this cost, computing again is about as quick as the cache."""
MOST_LIGHT = 3e7
"""Above this cost, a piece is heavy work, and waits its turn."""
MOST_IN_FRAME = 3e8
"""A draft of up to this cost goes in a frame, and slows it."""
_BACKLOG = 5
"""With more frames under way than one page asks for, only light drafts do."""
MOST_SMALL = 2e7
"""Above this many bytes, even reading a result from the cache and writing it out is heavy work."""


def fingerprint(*parts: Any) -> str:
    """A short name for plain values that is the same in every process."""
    return hashlib.sha256(repr((engine_version(), parts)).encode()).hexdigest()[:32]


@lru_cache(maxsize=256)
def _cost(analysis: Analysis[Any], inputs: Scenario) -> Cost:
    """A request needs each estimate several times, and a map's takes a millisecond."""
    return analysis.cost(inputs)


def _backend(settings: Settings) -> str:
    if not settings.cache_bytes:
        return "NullCache"
    if settings.redis_url:
        return "coexist_server.redis_cache.RedisCache"
    return "coexist_server.disk_cache.DiskCache"


class Engine:
    def __init__(self, server: Flask, settings: Settings) -> None:
        self.settings = settings
        config = {
            "CACHE_TYPE": _backend(settings),
            "CACHE_DIR": settings.cache_dir,
            "CACHE_REDIS_URL": settings.redis_url,
            "CACHE_BYTES": settings.cache_bytes,
            "CACHE_NO_NULL_WARNING": True,
        }
        self.cache = Cache(server, with_jinja2_ext=False, config=config)
        shelved = settings.warm_presets and settings.cache_bytes
        self.shelf = Shelf(kernel_folder() / "presets") if shelved else None
        self.gate = Gate(settings.heavy_jobs)
        self.threads = Room(MOST_HELD)
        self.lane = Lane()
        self.pace = Pace()
        # One large result at a time, so that a rush of them fits a small host.
        self._large = Gate(1)
        self._in_process = InProcess()

    def is_cached(self, analysis: Analysis[Any], piece: Scenario) -> bool:
        key = fingerprint(analysis.name, piece)
        return bool(self.shelf and self.shelf.has(key)) or self.cache.has(key)

    def check(self, analysis: Analysis[Any], inputs: Scenario) -> None:
        """Refuse a result that could not be built up within the limits, request by request."""
        check_cost(analysis.name, _cost(analysis, inputs), self.settings, requests=MOST_REQUESTS)

    def pieces(self, analysis: Analysis[Any], inputs: Scenario) -> list[Scenario]:
        """For a large result, the present request keeps a turn until it has been answered."""
        self.check(analysis, inputs)
        if _cost(analysis, inputs).memory > MOST_SMALL and has_request_context() and "places" in g:
            g.places.enter_context(self.threads.take())
            g.places.enter_context(self._large.turn())
            g.places.enter_context(self.gate.turn())
        return list(analysis.split(inputs))

    def gather(
        self, analysis: Analysis[R], pieces: list[Scenario], watcher: Watcher | None = None
    ) -> R:
        """The pieces as one result, if those that are not cached yet are within the limit."""
        costs = [_cost(analysis, piece) for piece in pieces]
        if sum(cost.steps for cost in costs) > self.settings.max_steps:
            new = (
                c.steps
                for c, p in zip(costs, pieces, strict=True)
                if not self.is_cached(analysis, p)
            )
            check_cost(analysis.name, replace(costs[0], steps=sum(new)), self.settings)
        return merged(self._in_time(analysis, pieces, watcher))

    def _in_time(
        self, analysis: Analysis[R], pieces: list[Scenario], watcher: Watcher | None
    ) -> Iterator[R]:
        """Refuses as soon as the pace so far shows that the rest cannot be done in time."""
        began = time.thread_time()
        for done, piece in enumerate(pieces):
            spent = time.thread_time() - began
            if done:
                deadline.check_and_pause(spent / done * (len(pieces) - done) if spent > 1 else 0)
            yield self.piece(analysis, piece, watcher)

    def piece(self, analysis: Analysis[R], inputs: Scenario, watcher: Watcher | None = None) -> R:
        """Raises `BusyError` for heavy work that gets no turn."""
        steps = _cost(analysis, inputs).steps
        if steps < WORTH_CACHING:
            return analysis.compute(inputs)
        key = fingerprint(analysis.name, inputs)

        def look() -> R | None:
            ahead = self.shelf and decode(analysis.result, self.shelf.get(key), key)
            return ahead or decode(analysis.result, self.cache.get(key), key)

        def compute() -> R:
            result = analysis.compute(inputs)
            note_piece(computed=True)
            self.cache.set(key, encode(result, key))
            return result

        def take_turn() -> R:
            with self.gate.turn(watcher):
                return across_processes(self.cache, key, steps, look, compute)

        result = look()
        if result is None and steps <= MOST_LIGHT:
            # A lease would cost a busy server more than computing this in each worker does.
            result = self._in_process.once(key, lambda: look() or compute())
        while result is None:
            try:
                with self.threads.take():
                    result = self._in_process.once(f"{key}:{watcher is None}", take_turn)
            except AbandonedError:
                # Perhaps by another page, which was first to ask for the same.
                if not (watcher and watcher.is_waiting()):
                    raise
        note_piece(computed=False)
        return result

    def at_once(self, analysis: Analysis[R], pieces: list[Scenario], most: float) -> R:
        """With no queue or cache. Raises `BusyError` past `most` steps, or for a large result."""
        costs = [_cost(analysis, piece) for piece in pieces]
        most = min(most, self.settings.max_steps)
        if sum(cost.steps for cost in costs) > most or costs[0].memory > MOST_SMALL:
            raise BusyError
        return merged(map(analysis.compute, pieces))

    def shelve(self, analysis: Analysis[R], inputs: Scenario) -> R:
        """A piece, which is kept for good if it is worth caching. Raises `OSError`."""
        if self.shelf is None or _cost(analysis, inputs).steps < WORTH_CACHING:
            return analysis.compute(inputs)
        key = fingerprint(analysis.name, inputs)
        result = decode(analysis.result, self.shelf.get(key), key)
        if result is None:
            result = analysis.compute(inputs)
            self.shelf.set(key, encode(result, key))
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
    in_frame: bool = False
    """Whether a draft raises `BusyError` rather than wait for a turn."""
    at_rest: bool = False
    """Whether a draft gives way to the full result, if that is about as quick."""
    watcher: Watcher | None = None
    spare: float = 0
    """Processor seconds within which to go on past `step`, which saves a request and a picture."""
    drafted: dict[tuple[Analysis[Any], Scenario], Any] = field(default_factory=dict)
    """The drafts made so far, which the panels of one frame share."""

    def _draft(self, analysis: Analysis[R], inputs: Scenario) -> R:
        self.engine.check(analysis, inputs)
        quick = self.at_rest and _cost(analysis, inputs).steps < WORTH_CACHING
        draft = inputs if quick else analysis.draft(inputs)
        pieces = list(analysis.split(draft))
        if draft != inputs:
            self.share = 0
        elif len(pieces) > 1:
            self.share, pieces = min(self.share, 1 / len(pieces)), pieces[:1]
        if not self.in_frame:
            return self.engine.gather(analysis, pieces, self.watcher)
        result: R | None = self.drafted.get((analysis, draft))
        if result is None:
            most = MOST_LIGHT if len(self.engine.lane.frames) > _BACKLOG else MOST_IN_FRAME
            result = self.drafted[analysis, draft] = self.engine.at_once(analysis, pieces, most)
        return result

    def __call__(self, analysis: Analysis[R], scenario: Scenario) -> R:
        engine, inputs = self.engine, analysis.inputs(scenario)
        if self.step == 0:
            return self._draft(analysis, inputs)
        every = engine.pieces(analysis, inputs)
        done = min(self.step, len(every))
        # Whatever else is ready comes too, so a reload does not fill in all over again.
        while done < len(every) and engine.is_cached(analysis, every[done]):
            done += 1
        until = time.thread_time() + self.spare
        goes_on = self.spare > 0 and _cost(analysis, inputs).steps <= engine.settings.max_steps
        result = engine.gather(analysis, every[:done], self.watcher)
        with suppress(BusyError):
            while goes_on and done < len(every):
                if time.thread_time() > until and not engine.is_cached(analysis, every[done]):
                    break
                result = result.merge(engine.piece(analysis, every[done], self.watcher))
                done += 1
        if done < len(every):
            self.reached = min(self.reached, done)
        self.share = min(self.share, done / len(every))
        return result
