"""One request's analyses, behind the work limit, the cache and the queue for heavy work."""

import time
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import lru_cache
from typing import Any, Self

from coexist_core.analyses import deadline
from coexist_core.analyses.analysis import Analysis, Cost, R, merged
from coexist_core.errors import TooMuchWorkError
from coexist_core.schema.scenario import Scenario
from coexist_server.codec import decode, encode
from coexist_server.engine import Engine, fingerprint
from coexist_server.gate import AbandonedError, BusyError, Watcher
from coexist_server.limits import check_cost, out_of_time
from coexist_server.once import across_processes

MOST_REQUESTS = 10
"""A page that asks piece by piece may add up to this many requests' worth of work."""
WORTH_CACHING = 1e7
"""Below this cost, computing again is about as quick as the cache."""
MOST_LIGHT = 3e7
"""Above this cost, a piece is heavy work, and waits its turn."""
MOST_SMALL = 2e7
"""Above this many bytes, even reading a result from the cache and writing it out is heavy work."""


@lru_cache(maxsize=256)
def cost_of(analysis: Analysis[Any], inputs: Scenario) -> Cost:
    """A request needs each estimate several times, and a map's takes a millisecond."""
    return analysis.cost(inputs)


class Job(ExitStack):
    """Within `with`, its time is limited. At the end it gives up any turns that it holds."""

    def __init__(self, engine: Engine, watcher: Watcher | None = None) -> None:
        super().__init__()
        self.engine, self.settings, self.watcher = engine, engine.settings, watcher
        self.computed: int | None = None
        """How many cacheable pieces it had to compute, or None if it needed none."""
        self.timed_out = False
        """Another try may end in time, so nothing that such a job made may be cached."""

    def __enter__(self) -> Self:
        seconds, pause = self.settings.max_seconds, self.engine.lane.stand_aside
        self.enter_context(deadline.within(seconds, self._time_out, pause))
        return self

    def _time_out(self) -> TooMuchWorkError:
        self.timed_out = True
        return out_of_time(self.settings)

    def count_piece(self, *, computed: bool) -> None:
        self.computed = (self.computed or 0) + computed

    def is_cached(self, analysis: Analysis[Any], piece: Scenario) -> bool:
        key, shelf = fingerprint(analysis.name, piece), self.engine.shelf
        return bool(shelf and shelf.has(key)) or self.engine.cache.has(key)

    def check(self, analysis: Analysis[Any], inputs: Scenario) -> None:
        """Refuse a result that could not be built up within the limits, request by request."""
        check_cost(analysis.name, cost_of(analysis, inputs), self.settings, MOST_REQUESTS)

    def admit(self, analysis: Analysis[Any], inputs: Scenario) -> list[Scenario]:
        """The pieces. For a large result, this waits for a turn and keeps it to the job's end."""
        self.check(analysis, inputs)
        if cost_of(analysis, inputs).memory > MOST_SMALL:
            self.enter_context(self.engine.threads.take())
            self.enter_context(self.engine.large_results.turn())
            self.enter_context(self.engine.gate.turn())
        return list(analysis.split(inputs))

    def gather(self, analysis: Analysis[R], pieces: list[Scenario]) -> R:
        """The pieces as one result, if those that are not cached yet are within the limit."""
        costs, settings = [cost_of(analysis, piece) for piece in pieces], self.settings
        if sum(cost.steps for cost in costs) > settings.max_steps:
            new = (cost_of(analysis, p).steps for p in pieces if not self.is_cached(analysis, p))
            check_cost(analysis.name, replace(costs[0], steps=sum(new)), settings)
        return merged(self._in_time(analysis, pieces))

    def _in_time(self, analysis: Analysis[R], pieces: list[Scenario]) -> Iterator[R]:
        """Refuses as soon as the pace so far shows that the rest cannot be done in time."""
        began = time.thread_time()
        for done, piece in enumerate(pieces):
            spent = time.thread_time() - began
            if done:
                deadline.check_and_pause(spent / done * (len(pieces) - done) if spent > 1 else 0)
            yield self.piece(analysis, piece)

    def piece(self, analysis: Analysis[R], inputs: Scenario) -> R:
        """Raises `BusyError` for heavy work that gets no turn."""
        engine, watcher, steps = self.engine, self.watcher, cost_of(analysis, inputs).steps
        if steps < WORTH_CACHING:
            return analysis.compute(inputs)
        key = fingerprint(analysis.name, inputs)

        def find() -> R | None:
            shelved = engine.shelf and decode(analysis.result, engine.shelf.get(key), key)
            return shelved or decode(analysis.result, engine.cache.get(key), key)

        def compute() -> R:
            result = analysis.compute(inputs)
            self.count_piece(computed=True)
            engine.cache.set(key, encode(result, key))
            return result

        def take_turn() -> R:
            with engine.gate.turn(watcher):
                return across_processes(engine.cache, key, steps, find, compute)

        result = find()
        while result is None:
            try:
                if steps <= MOST_LIGHT:
                    # A lease would cost a busy server more than computing this in each worker does.
                    result = engine.under_way.once(key, lambda: find() or compute())
                else:
                    with engine.threads.take():
                        result = engine.under_way.once(f"{key}:{watcher is None}", take_turn)
            # Either error may come from another job, which was first to ask for the same.
            except AbandonedError:
                if not (watcher and watcher.is_waiting()):
                    raise
            except TooMuchWorkError:
                self.timed_out = True
                raise
        self.count_piece(computed=False)
        return result

    def at_once(self, analysis: Analysis[R], pieces: list[Scenario], most: float) -> R:
        """With no queue or cache. Raises `BusyError` past `most` steps, or for a large result."""
        costs = [cost_of(analysis, piece) for piece in pieces]
        most = min(most, self.settings.max_steps)
        if sum(cost.steps for cost in costs) > most or costs[0].memory > MOST_SMALL:
            raise BusyError
        return merged(map(analysis.compute, pieces))

    def run(self, analysis: Analysis[R], scenario: Scenario) -> R:
        return self.gather(analysis, self.admit(analysis, analysis.inputs(scenario)))
