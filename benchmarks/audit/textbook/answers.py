"""Checks each model's recorded answer against simulation. The engine takes no part."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from benchmarks.audit.textbook import simulation
from benchmarks.audit.textbook.record import HETEROCLINIC, UNBOUNDED, Attractor, Model, State

PLACE_TOLERANCE = 1e-4
_NOISY_RUNS = 3


def same_place(one: Sequence[float], other: Sequence[float]) -> bool:
    return bool(np.allclose(one, other, rtol=PLACE_TOLERANCE, atol=0))


def _same(one: Attractor, other: Attractor) -> bool:
    alike = (one.kind, one.present, one.period) == (other.kind, other.present, other.period)
    return alike and same_place(one.at, other.at)


def _stays_absent(model: Model, members: list[int], state: State) -> bool:
    state = state.copy()
    state[members] = 1e-200
    return bool(np.all(model.evaluate(state)[members] < 1e-100))


def species_of(model: Model) -> list[set[int]]:
    """The smallest sets of variables that stay at 0 once there, in the order of the equations."""
    count, states = len(model.sizes), simulation.starts(model, np.random.default_rng(0))
    found: list[set[int]] = []
    for size in range(1, count + 1):
        for members in combinations(range(count), size):
            numbers = {i + 1 for i in members}
            if not any(smaller <= numbers for smaller in found) and all(
                _stays_absent(model, list(members), state) for state in states
            ):
                found.append(numbers)
    return sorted(found, key=min)


def outcome_of(model: Model, attractors: Sequence[Attractor]) -> str:
    count = len(model.sizes)
    complete = [found for found in attractors if len(found.present) == count]
    if any(found.kind == "neutral" for found in complete):
        return "neutral"
    if complete and count > 1:
        return "coexistence" if len(complete) == len(attractors) else "contingent-coexistence"
    if UNBOUNDED in attractors and not complete:
        return "unbounded"
    if HETEROCLINIC in attractors:
        return "some-lost"
    species = list(enumerate(species_of(model), 1))
    left = {tuple(i for i, stages in species if stages <= set(a.present)) for a in attractors}
    left.discard(())
    if len(left) > 1:
        return "contingent-exclusion"
    words = {(): "both-lost", (1,): "species1-wins", (2,): "species2-wins"}
    return words.get(next(iter(left), ()), "some-lost")


def doubts(model: Model, seed: int) -> list[str]:
    """Each way in which simulation disagrees with the record."""
    random = np.random.default_rng(seed)
    starts = simulation.starts(model, random)
    found: list[Attractor] = []
    for start in starts:
        reached = simulation.attractor_from(model, start)
        if not any(_same(reached, known) for known in found):
            found.append(reached)
    said = [f"also {a}" for a in found if not any(_same(a, b) for b in model.attractors)]
    said += [f"never {a}" for a in model.attractors if not any(_same(a, b) for b in found)]
    if (outcome := outcome_of(model, found)) != model.outcome:
        said.append(f"{outcome}, not {model.outcome}")
    if model.outcome_with_noise:
        runs = [simulation.survivors_with_noise(model, s, random) for s in starts[1:][:_NOISY_RUNS]]
        outcome = outcome_of(model, [Attractor("noisy", present) for present in runs])
        if outcome != model.outcome_with_noise:
            said.append(f"with noise {outcome}, not {model.outcome_with_noise}")
    return said
