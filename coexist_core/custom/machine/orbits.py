"""Many orbits at once: to follow to their goals, to watch for trends, or to draw."""

import math
from dataclasses import dataclass

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.custom.machine.interpreter import CALL_NANOSECONDS, LANES, evaluate
from coexist_core.custom.machine.programs import Formulas
from coexist_core.custom.machine.stepping import (
    ARRIVED,
    CALM,
    GOING,
    HIGH,
    LENGTH,
    LIFT,
    LOG_VANISHING,
    LOW,
    ROWS,
    TIME,
    WINDOWS,
    Space,
    State,
    Weather,
    advance,
)
from coexist_core.numerics.arrays import Bools, Floats, Ints


def step_cost(formulas: Formulas) -> float:
    """Nanoseconds for one step of one orbit among many."""
    return formulas.step.nanoseconds + 14 * formulas.size + (10 if formulas.discrete else 20)


def lone_step_cost(formulas: Formulas) -> float:
    """Nanoseconds for one step, with the other lanes idle."""
    return step_cost(formulas) + 5 * len(formulas.step.code)


def logs_of(densities: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.log(np.maximum(densities, 0)))


@dataclass(frozen=True, eq=False)
class Orbits:
    """They go on from where they are each time that they are followed."""

    formulas: Formulas
    space: Space
    _state: State

    @classmethod
    def begin(cls, formulas: Formulas, space: Space, cell: Ints, logs: Floats) -> "Orbits":
        """From the logarithms of the densities. Each orbit keeps the totals that it has there."""
        depth = np.zeros(logs.shape)
        for stages in set(space.stages.tolist()) - {0}:
            members = space.stages == stages
            top = logs[:, members].max(axis=1, keepdims=True)
            lifts = np.where(top > -np.inf, (LOG_VANISHING - top) / math.log(LIFT), 0)
            depth[:, members] = lifts.round().clip(0) * math.log(LIFT)
        densities, clock = np.exp(logs + depth), np.zeros((len(cell), 7))
        clock[:, LENGTH] = 1
        if not formulas.discrete:
            rates = evaluate(formulas.rates, space.table, cell, densities)
            with np.errstate(all="ignore"):
                fastest = np.fmax.reduce(np.abs(rates) / (densities + space.floors[cell]), axis=1)
                clock[:, LENGTH] = np.where((fastest > 0) & (fastest < 1e100), 0.05 / fastest, 1)
        place = np.where(space.logged, logs, densities)
        totals = (space.weights[cell] * densities[:, None]).sum(axis=2)
        status, stopped = np.full(len(cell), GOING), np.zeros(len(cell), np.int64)
        state = State(np.array(cell), place, depth, totals, clock, status, stopped)
        return cls(formulas, space, state)

    def only(self, which: Ints | Bools, space: Space | None = None) -> "Orbits":
        """A copy of some, which may go on to other goals."""
        state = State._make(each[which] for each in self._state)
        return Orbits(self.formulas, space or self.space, state)

    @property
    def cell(self) -> Ints:
        return self._state.cell

    @property
    def status(self) -> Ints:
        """The goal that each has reached, or one of the constants above."""
        return self._state.status

    @property
    def stopped(self) -> Ints:
        """The variables, as bits, that were stopped at 0 on the way."""
        return self._state.stopped

    @property
    def time(self) -> Floats:
        return self._state.clock[:, TIME]

    @property
    def logs(self) -> Floats:
        place = self._state.place
        return np.where(self.space.logged, place, logs_of(place) - self._state.depth)

    @property
    def end(self) -> Floats:
        return self.densities(self._state.place) * np.exp(-self._state.depth)

    def densities(self, places: Floats) -> Floats:
        return np.where(self.space.logged, np.exp(np.minimum(places, 700)), places)

    def _follow(
        self,
        steps: int,
        *,
        tolerance: float = 1e-5,
        until: float = math.inf,
        stride: Floats | None = None,
        weather: Weather = CALM,
        rows: int = 0,
        watched: bool = False,
    ) -> tuple[Floats, Floats]:
        count, size = self._state.place.shape
        program = self.formulas.step if weather is CALM else self.formulas.noisy_step
        record, windows = np.full((count, rows, size + 1), np.nan), np.zeros((0, WINDOWS, size, 6))
        if watched:
            windows = np.zeros((count, WINDOWS, size, 6))
            windows[..., LOW], windows[..., HIGH] = np.inf, -np.inf
        self.status[self.status == ARRIVED] = GOING
        self._state.clock[:, ROWS] = 0
        gap = math.inf if self.formulas.discrete else until / max(rows, 1)
        machine = program.code, program.outputs, program.registers(min(count, LANES))
        limits = tolerance, float(until), gap
        pace = np.empty(0) if stride is None else 1 / stride
        done = 0
        while done < steps and (going := np.count_nonzero(self.status == GOING)):
            deadline.check_and_pause()
            each = lone_step_cost(self.formulas) + going * step_cost(self.formulas)
            span = done, min(done + int(CALL_NANOSECONDS / each) + 1, steps), steps
            advance(*machine, self.space, self._state, weather, span, limits, pace, windows, record)
            done = span[1]
        return windows, record

    def follow(
        self, steps: int, until: float = math.inf, tolerance: float = 1e-5, weather: Weather = CALM
    ) -> "Orbits":
        self._follow(steps, until=until, tolerance=tolerance, weather=weather)
        return self

    def watch(self, steps: int) -> Floats:
        """Follow them, and give [orbit, window, variable, what is gathered]."""
        return self._follow(steps, watched=True)[0]

    def paths(
        self,
        steps: int,
        rows: int,
        until: float = math.inf,
        tolerance: float = 1e-6,
        stride: Floats | None = None,
    ) -> list[Floats]:
        """Follow them, and give for each up to `rows` more rows of the time and the densities.

        In continuous time no step moves further than `stride`.
        """
        starts = np.column_stack([self.time, self.end])
        record = self._follow(steps, until=until, tolerance=tolerance, stride=stride, rows=rows)[1]
        record[..., 1:] = self.densities(record[..., 1:])
        return [
            np.vstack([start, path[~np.isnan(path[:, 0])]])
            for start, path in zip(starts, record, strict=True)
        ]
