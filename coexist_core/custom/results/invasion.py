"""The communities, the growth rate of each missing species when rare, and the invasion graph."""

import math
from dataclasses import dataclass

import numpy as np

from coexist_core.analyses import noise
from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.analyses.invasion_graph import InvasionGraph
from coexist_core.analyses.outcomes import Outcome, Status
from coexist_core.custom.dynamics.attractors import Attractor
from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.communities import Communities
from coexist_core.custom.dynamics.fates import Survey
from coexist_core.custom.dynamics.under_noise import TOO_CLOSE, NoisyFate, fate_under_noise
from coexist_core.custom.machine.interpreter import evaluate
from coexist_core.custom.machine.orbits import step_cost
from coexist_core.custom.machine.programs import VANISHING
from coexist_core.custom.machine.stepping import Weather
from coexist_core.custom.results.states import ask_for_starts, surveyed
from coexist_core.custom.settings import STARTS, cells_of, is_noisy
from coexist_core.errors import InputError
from coexist_core.numerics.arrays import Floats
from coexist_core.schema.numerals import tidy
from coexist_core.schema.scenario import Scenario

_SPELLS, _DRAFT_SPELLS, _MOST_SPELLS = 2500, 250, 10_000
_RUNS, LEAST_RUNS = 64, 16
_NANOSECONDS = 3e8
"""The cost to aim for. A model with many species gets fewer runs."""
_FEW = 0.01
_AGAIN = 8
"""If a rate is too close to call, it is measured again with this many times the runs."""


@dataclass(frozen=True)
class Community:
    present: tuple[str, ...]
    rates: dict[str, float]
    """Of each missing species: per unit of time, on a log scale."""
    errors: dict[str, float]
    """Their standard errors under noise, and rough ones on a cycle."""
    state: str
    """Of the residents: stable, unstable, cycling or noisy."""
    start: tuple[float, ...]
    """Each variable's density there, but with a few of each missing species."""


@dataclass(frozen=True, eq=False)
class Invasion(Result):
    species: tuple[str, ...]
    """As typed. The stages of one species are joined by +."""
    communities: tuple[Community, ...]
    """The empty one first."""
    edges: tuple[tuple[int, int], ...]
    ends: tuple[int, ...]
    """The communities that hold, and that no missing species can invade."""
    rates: dict[str, float]
    """Of each species, beside all the others: the least if they can end in several ways."""
    errors: dict[str, float]
    acyclic: bool
    permanent: bool | None
    """None where the theorem is silent."""
    outcome: Outcome
    """With the model's noise, if it has any."""
    attractors: tuple[Attractor, ...]
    """Likewise."""
    doubt: str
    """Why the outcome with noise is undecided."""

    @property
    def status(self) -> Status:
        return Status.of(self.outcome == Outcome.UNDECIDED)

    def table(self) -> Table:
        """One row for each missing species of each community."""
        rows = [
            (number, "+".join(each.present) or "none", each.state, name, rate, each.errors[name])
            for number, each in enumerate(self.communities)
            for name, rate in each.rates.items()
        ]
        names = ("community", "present", "state", "invader", "rate", "standard_error")
        return {name: [row[i] for row in rows] for i, name in enumerate(names)}


def species_names(cells: Cells) -> tuple[str, ...]:
    variables = cells.system.variables
    return tuple("+".join(variables[i].spelling for i in s) for s in cells.structure.species)


def check_long_run(cells: Cells) -> None:
    """Raises `InputError` if the rates depend on a start that is missing, or have no long run."""
    if cells.missing_starts:
        variables = tuple(each.symbol for each in cells.system.variables)
        missing = tuple(i + 1 for i in cells.missing_starts)
        raise InputError(ask_for_starts(variables, missing), "eq")
    if np.isnan(cells.periods).all():
        raise InputError("The time, t, has no period here, so there are no long-run rates.", "eq")


def survey_of(inputs: Scenario) -> Survey:
    """`surveyed` forgets the parameters that only scale the noise, so they are put back."""
    survey = surveyed(inputs)[0]
    return survey.for_cells(cells_of(inputs)) if is_noisy(inputs) else survey


def length_of_runs(inputs: Scenario, survey: Survey) -> tuple[int, float]:
    """How many spells the slowest community needs to forget its start, and how long each is."""
    spell = 1.0 if survey.steady.formulas.discrete else inputs["spell"]
    if inputs.get("draft"):
        turns = 5 * survey.steady.cells.periods[0] / spell
        return int(np.clip(np.nan_to_num(turns) + 1, _DRAFT_SPELLS, _MOST_SPELLS)), spell
    returns = -survey.steady.resident_growth[survey.steady.resident_trend < 0]
    needed = max(50 / returns.min(initial=math.inf), 20 * survey.steady.cells.periods[0]) / spell
    return int(np.clip(needed, _SPELLS, _MOST_SPELLS)), spell


def _run_cost(inputs: Scenario, survey: Survey) -> float:
    """Of one run of every community with each of its invaders."""
    formulas, count = survey.steady.formulas, len(survey.steady.cells.structure.species)
    invasions = 1 + count * 2.0**count / 2
    return (
        invasions
        * length_of_runs(inputs, survey)[0]
        * step_cost(formulas)
        * (1 if formulas.discrete else 3)
    )


def _runs(inputs: Scenario, survey: Survey) -> int:
    affordable = 0 if inputs.get("draft") else _NANOSECONDS / _run_cost(inputs, survey)
    return 2 * int(np.clip(affordable, LEAST_RUNS, _RUNS) / 2)


def under_noise(inputs: Scenario, survey: Survey, runs: int) -> NoisyFate:
    spells, spell = length_of_runs(inputs, survey)
    normals = noise.opposite_normals(inputs["seed"], spells, runs)
    weather = Weather(normals, float(spell), float(inputs["r"]), float(inputs["tau"]))
    return fate_under_noise(survey, weather)


def _listed(known: Communities) -> Communities:
    """One for each set of species, unless it can hold in ways that let different invaders in."""
    present, faces, holds = known.present[0], known.faces[0], known.holds[0]
    keys = np.bitwise_count(faces), known.cycles[0], ~holds, present, np.bitwise_count(present)
    chosen: dict[tuple[int, bytes], int] = {}
    for slot in np.lexsort(keys):
        if present[slot] >= 0 and (holds[slot] or not holds[present == present[slot]].any()):
            chosen.setdefault((present[slot], (known.signs[0, slot] + 0).tobytes()), slot)
    return known.only(np.s_[:, list(chosen.values())])


def _from_nothing(survey: Survey) -> Floats:
    """The rates where no state lacks every species, as with shares: any of them fills the gap."""
    cells = survey.steady.cells
    masks = cells.structure.masks
    if not cells.structure.drawn_to_one:
        return np.full(len(masks), 1e100)
    rare = np.where(masks, VANISHING, 0.0)
    rates = (evaluate(cells.formulas.rates, cells.table, 0, rare) * masks).sum(axis=1)
    each = (rates / VANISHING / masks.sum(axis=1)).clip(-1e100, 1e100)
    return np.asarray(np.log(each.clip(1e-300)) if cells.formulas.discrete else each)


def _with_the_empty_one(survey: Survey, known: Communities) -> Communities:
    if 0 in known.present or not known.present.size:
        return known
    rates, nobody, yes = _from_nothing(survey)[None], np.zeros(1, np.int64), np.ones(1, bool)
    logs = np.full((1, survey.steady.formulas.size), -np.inf)
    return known.with_more(
        nobody, Communities(nobody, nobody, yes, ~yes, logs, rates, 0 * rates, np.sign(rates))
    )


def _with_the_full_one(survey: Survey, known: Communities) -> Communities:
    """All the species may cycle together with no equilibrium."""
    cells, ends = survey.steady.cells, survey.ends
    present = cells.structure.community(ends.who)
    orbit = np.flatnonzero(ends.cycles & (present == cells.pools[-1]))[:1]
    if cells.pools[-1] in known.present or not len(orbit):
        return known
    yes, rates = np.ones(1, bool), np.zeros((1, len(cells.structure.species)))
    full = Communities(present[orbit], ends.who[orbit], yes, yes, ends.logs[orbit], *[rates] * 3)
    return known.with_more(np.zeros(1, np.int64), full)


def _is_permanent(survey: Survey, graph: InvasionGraph, outcome: Outcome) -> bool | None:
    """The theorem needs a graph with no cycle, and densities that are bounded."""
    pools = survey.steady.cells.pools
    if graph.on_cycles.any() or not graph.present.size:
        return None
    ends = graph.ends(pools[-1:])[0, 0] & (graph.present[0] != pools[-1])
    if (
        outcome == Outcome.UNBOUNDED
        or (ends & (graph.present[0] | graph.fails[0] == pools[-1])).any()
    ):
        return False
    if ends.any():
        return None if outcome == Outcome.UNDECIDED else False
    is_bounded = graph.has_end(pools).all() and not survey.escapes[0]
    return True if is_bounded and outcome != Outcome.UNDECIDED else None


def _invasion(inputs: Scenario) -> Invasion:
    survey, states, noisy = survey_of(inputs), surveyed(inputs)[1], is_noisy(inputs)
    cells = survey.steady.cells
    check_long_run(cells)
    known = _with_the_full_one(survey, survey.edges.communities)
    outcome, attractors, doubt = states.outcome, states.attractors, ""
    if noisy:
        runs = _runs(inputs, survey)
        fate = under_noise(inputs, survey, runs)
        if fate.doubt == TOO_CLOSE and not inputs.get("draft"):
            fate = under_noise(inputs, survey, _AGAIN * runs)
        known, outcome, doubt = fate.communities, fate.outcome, fate.doubt
        attractors = fate.attractors
    known, names = _listed(_with_the_empty_one(survey, known)), species_names(cells)
    few = np.where(cells.structure.is_species, _FEW * survey.steady.scale, 0)
    starts = np.where(np.isfinite(known.logs[0]), np.exp(known.logs[0].clip(max=40)), few)
    starts = cells.allowed(np.zeros(len(starts), np.int64), starts)

    def community(slot: int) -> Community:
        present = [name for i, name in enumerate(names) if known.present[0, slot] >> i & 1]
        rates, errors = (
            {n: x for n, x in zip(names, each[0, slot].tolist(), strict=True) if n not in present}
            for each in (known.rates, known.errors)
        )
        state = (
            "cycling" if known.cycles[0, slot] else "stable" if known.holds[0, slot] else "unstable"
        )
        start = tuple(tidy(x, 4) for x in np.nan_to_num(starts[slot]).tolist())
        return Community(tuple(present), rates, errors, "noisy" if noisy else state, start)

    graph = known.graph_of(known.present >= 0)
    rates, errors = (each[0].tolist() for each in known.against_the_rest(len(names))[1:])
    return Invasion(
        species=names,
        ends=tuple(np.flatnonzero(known.resisting(len(names))[0]).tolist()),
        rates=dict(zip(names, rates, strict=True)),
        errors=dict(zip(names, errors, strict=True)),
        communities=tuple(map(community, range(known.present.shape[1]))),
        edges=tuple((a, b) for a, b in np.argwhere(graph.edges[0]).tolist()),
        acyclic=not graph.on_cycles.any(),
        permanent=_is_permanent(survey, graph, outcome),
        outcome=outcome,
        attractors=attractors,
        doubt=doubt,
    )


def _cost(inputs: Scenario) -> Cost:
    if not is_noisy(inputs):
        return Cost()
    survey = survey_of(inputs)
    return Cost(_run_cost(inputs, survey) * _runs(inputs, survey), lower="the number of equations")


invasion = Analysis(
    name="invasion",
    summary="Each community, the growth rates of its invaders, and the invasion graph. Numerical.",
    result=Invasion,
    compute=_invasion,
    reads=("eq", *STARTS, "r", "tau", "spell", "seed"),
    cost=_cost,
    draft=lambda inputs: inputs.unchecked(draft=True) if is_noisy(inputs) else inputs,
)
