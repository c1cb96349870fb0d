"""Each species' growth when rare beside all the others, in its five parts."""

import math
from dataclasses import astuple, dataclass
from functools import partial

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost
from coexist_core.analyses.mechanisms import SURE, Mechanisms, Parts, Samples, split
from coexist_core.custom.dynamics.communities import Communities
from coexist_core.custom.dynamics.diets import diets_of
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.noisy_runs import fastest_rate, stepper
from coexist_core.custom.language.system import System
from coexist_core.custom.machine import runs
from coexist_core.custom.machine.calculus import logarithm, per_head
from coexist_core.custom.machine.orbits import Orbits
from coexist_core.custom.machine.tape import TIME, Tape
from coexist_core.custom.results.invasion import (
    LEAST_RUNS,
    check_long_run,
    invasion,
    length_of_runs,
    species_names,
    survey_of,
    under_noise,
)
from coexist_core.custom.settings import cells_of, is_noisy
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Floats, Singles
from coexist_core.schema.scenario import Scenario

_MOMENTS = 4181
"""Of a cycle. It is odd, so that over eight periods they all fall at different phases."""
_SAMPLES, _MOST_MOMENTS = 45_000, 40_000
_RARE = 1e-8
"""The invader's density, as a share of its usual size."""


@dataclass(frozen=True, eq=False)
class _Record:
    """Each array is [moment, run], after any first axis."""

    densities: Floats
    weather: Floats
    time: Floats

    def only(self, moments: slice) -> "_Record":
        return _Record(self.densities[:, moments], self.weather[:, moments], self.time[moments])


def _run(survey: Survey, start: Floats, weather: Singles, gap: float) -> _Record:
    """At each year's start; in continuous time, at the middle of each `gap`."""
    cells, (count, _, lanes) = survey.steady.cells, weather.shape
    halves, size = 1 if cells.formulas.discrete else 2, len(start)
    table = np.hstack([[[0, 0, count * gap, gap / halves]], start[None], cells.table])
    program = stepper(cells, float(fastest_rate(survey.steady)[0]), gap / halves)[0]
    none, normals = np.zeros(size, np.int64), weather.repeat(halves, axis=0)
    record = np.empty((count * halves + 1, size, lanes))
    batch = runs.Batch(table, np.zeros((1, size)), none, normals, lanes, 400.0)
    if runs.simulate(program, batch, np.float64, record)[0][0, runs.UNDEFINED :].any():
        raise InputError("The residents' runs cannot be followed.", "eq")
    time = (np.arange(count)[:, None] + (halves - 1) / 2) * gap
    densities = record[halves - 1 : -1 : halves].transpose(1, 0, 2)
    return _Record(densities, weather.transpose(1, 0, 2).astype(float), time)


def _with_noise(inputs: Scenario, survey: Survey, start: Floats) -> _Record:
    (spells, spell), period = length_of_runs(inputs, survey), survey.steady.cells.periods[0]
    each = 1
    if not survey.steady.formulas.discrete:
        each = int(np.clip(2 * spell * fastest_rate(survey.steady)[0], 4, 33))
    spells = max(250, min(spells // 4, _MOST_MOMENTS // each), math.ceil(5 * period / spell))
    lanes = 2 * int(np.clip(_SAMPLES / spells / each / 2, 8, 8 if inputs.get("draft") else 64))
    normals = noise.opposite_normals(inputs["seed"], spells, lanes)
    weather = noise.environments(normals, inputs["r"], inputs["tau"]).repeat(each, axis=0)
    kept = 0.8 * spells * spell
    kept = kept // period * period if period else kept
    return _run(survey, start, weather, spell / each).only(slice(-round(kept / spell * each), None))


def _on_a_cycle(survey: Survey, logs: Floats) -> _Record:
    """Over whole turns."""
    steady, period = survey.steady, survey.steady.cells.periods[0]
    count, gap = _MOMENTS, 8 * period / _MOMENTS
    if steady.formulas.discrete:
        count, gap = int(8 * period * math.ceil(_MOMENTS / 8 / period) if period else count), 1
    elif not period:
        orbit = Orbits.begin(steady.formulas, steady.open_space, np.zeros(1, np.int64), logs[None])
        gap = orbit.follow(1500).time[0] / _MOMENTS
    record = _run(survey, np.exp(logs), np.zeros((count, 2, 1), np.float32), gap)
    if period:
        return record
    path = np.log(record.densities[..., 0] + 1e-300)
    back = np.abs(path - path[:, :1]).max(axis=0)[count // 2 :].argmin()
    return record.only(slice(count // 2 + back))


def _roles(system: System) -> tuple[dict[int, str], dict[int, str]]:
    """The nodes of the environment and of the competition, on the system's tape.

    Any noise, time or density that acts in some other way is counted in too.
    """
    tape, first = system.formulas.tape, system.formulas.rows.environment
    environment = {tape.input(first): "E₁", tape.input(first + 1): "E₂", tape.input(TIME): "t"}
    competition = {tape.input(i): each.symbol for i, each in enumerate(system.variables)}
    named = {role: system.roles.get(role, {}) for role in ("environment", "competition")}
    taken = {node for nodes in named.values() for node in nodes}
    environment, competition = (
        nodes | {node: name for node, name in usual.items() if node not in taken}
        for nodes, usual in zip(named.values(), (environment, competition), strict=True)
    )
    return environment, competition


def _edge(tape: Tape, node: int, row: Floats, environment: Samples, competition: Samples) -> Floats:
    return np.asarray(tape.work_out([node], [*environment, *competition, *row])[node])


def _parts(
    survey: Survey, record: _Record, invader: int, residents: list[int]
) -> tuple[Parts, float, list[list[str]]]:
    """The invader and residents are variables. Also the names of what was used in each role."""
    cells, typed, tape = survey.steady.cells, survey.steady.cells.system.formulas, Tape()
    roles = _roles(cells.system)
    nodes, row = [node for role in roles for node in role], cells.table[0]
    instead = {node: tape.input(place) for place, node in enumerate(nodes)}
    parameters = {typed.rows.parameters + i: tape.input(len(nodes) + i) for i in range(len(row))}

    def growth(variable: int) -> int:
        density = instead[typed.tape.input(variable)]
        (rate,) = tape.copy(typed.tape, [typed.outputs[variable]], parameters, instead)
        each = per_head(tape, rate, density)
        return logarithm(tape, each) if typed.discrete else each

    weights = [1, *(-1 / len(residents) for _ in residents)]
    edge = tape.weighted_sum(weights, [growth(each) for each in (invader, *residents)])
    densities = list(record.densities)
    densities[invader] = np.full((1, 1), _RARE * survey.steady.scale[0, invader])
    read = {nodes[place] for place in tape.reads([edge]) if place < len(nodes)}
    inputs = [*densities, 0, *record.weather, *row, record.time]
    values = typed.tape.work_out([*read, typed.outputs[invader]], inputs)
    samples = ([np.atleast_2d(values[n] if n in read else 0.0) for n in role] for role in roles)
    with np.errstate(all="ignore"):
        parts, error = split(partial(_edge, tape, edge, row), *samples)
    return parts, error, [[name for node, name in role.items() if node in read] for role in roles]


def _communities(inputs: Scenario, survey: Survey) -> Communities:
    """Short runs tell who the residents are, unless some rate among them is near 0."""
    if not is_noisy(inputs):
        return survey.edges.communities
    known = under_noise(inputs.unchecked(draft=True), survey, LEAST_RUNS).communities
    inner = np.bitwise_count(known.present) < len(survey.steady.cells.structure.species) - 1
    if (known.graph.decided != survey.steady.cells.pools[-1])[inner].any():
        return under_noise(inputs, survey, 4 * LEAST_RUNS).communities
    return known


def _mechanisms(inputs: Scenario) -> Mechanisms:
    survey = survey_of(inputs)
    cells, species = survey.steady.cells, survey.steady.cells.structure.species
    check_long_run(cells)
    if len(species) < 2 or any(len(stages) > 1 for stages in species):
        raise InputError("This needs two species or more, each with a single equation.")
    known, names = _communities(inputs, survey), species_names(cells)
    used = list[str](), list[str]()
    slots, rates, doubts = (each[0] for each in known.against_the_rest(len(species)))
    invaders, errors, residents = {}, {}, {}
    rivals = [i for i, stages in enumerate(species) if stages[0] not in diets_of(cells.system).food]
    for i in (i for i in rivals if slots[i] >= 0):
        logs, name = known.logs[0, slots[i]], names[i]
        others = [j for j in rivals if known.present[0, slots[i]] >> j & 1]
        if is_noisy(inputs):
            record = _with_noise(inputs, survey, np.exp(logs))
        elif known.cycles[0, slots[i]]:
            record = _on_a_cycle(survey, logs)
        else:
            record = _Record(np.exp(logs)[:, None, None], np.zeros((2, 1, 1)), np.zeros((1, 1)))
        parts, error, read = _parts(survey, record, species[i][0], [species[j][0] for j in others])
        if not np.isfinite(astuple(parts)).all():
            raise InputError(f"{name} has no finite growth rate when rare, so it cannot be split.")
        # Samples can miss a narrow pulse or a fast swing, which the rate from whole steps does not.
        missed = abs(parts.rate - rates[i]) - SURE * (error + doubts[i]) * is_noisy(inputs)
        invaders[name], errors[name] = parts, float(max(error, missed))
        residents[name] = tuple(names[j] for j in others)
        for so_far, more in zip(used, read, strict=True):
            so_far += more
    if not invaders:
        raise InputError("No species has a known community of the others to invade.")
    environment, competition = (tuple(sorted(set(each))) for each in used)
    return Mechanisms(invaders, errors, residents, environment, competition)


def _cost(inputs: Scenario) -> Cost:
    formulas = cells_of(inputs).formulas
    samples = _MOMENTS if inputs.get("draft") or not is_noisy(inputs) else _SAMPLES
    own = formulas.size * samples * (6 * formulas.tape.operations + 100)
    return Cost(own + invasion.cost(inputs).steps / 10, lower="the number of equations")


mechanisms = Analysis(
    name="mechanisms",
    summary="Each invader's rate in five parts, the storage effect among them. Numerical.",
    result=Mechanisms,
    compute=_mechanisms,
    reads=invasion.reads,
    cost=_cost,
    draft=invasion.draft,
)
