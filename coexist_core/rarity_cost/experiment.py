"""A response-surface experiment on the present pair: its pots, and what it would find."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from coexist_core.analyses import deadline, noise
from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.errors import InputError
from coexist_core.fitting.curves import Form, Pots, fit_curve
from coexist_core.fitting.interference import LEVEL, p_value, separable
from coexist_core.numerics.arrays import Bools, Floats, Ints
from coexist_core.rarity_cost.equations import RATES, growth, pair
from coexist_core.rarity_cost.settings import DESIGN, FEWEST_SOWN
from coexist_core.rarity_cost.solver import solve
from coexist_core.schema.scenario import Scenario

_DESIGN = tuple(field.name for field in DESIGN if field.name != "plan_experiments")
_READS = (*RATES, *_DESIGN, "seed")
_BY_EXPERIMENT = ("b1", "b2", "found1", "found2", "coexists", "right")


def sowings(inputs: Scenario) -> Ints:
    """[kind of pot, species]: one plant alone, then each total at each frequency and unmixed."""
    totals = np.geomspace(inputs["plan_most"], FEWEST_SOWN, inputs["plan_densities"]).round()[::-1]
    shares = np.linspace(0, 1, inputs["plan_frequencies"] + 2)
    first = (totals[:, None] * shares).round()
    first[:, 1:-1] = first[:, 1:-1].clip(1, totals[:, None] - 1)
    kinds = np.column_stack([first.ravel(), (totals[:, None] - first).ravel()])
    return np.vstack([np.eye(2), kinds]).astype(np.int64)


def _means(inputs: Scenario, sown: Ints) -> Floats:
    """[kind of pot, species]: all its offspring in a median year."""
    species = [each._replace(survival=0.0) for each in pair(inputs)]
    return np.array(
        [
            [
                own * growth(each, own, other, 1.0)
                for each, (own, other) in zip(species, (pot, pot[::-1]), strict=True)
            ]
            for pot in sown.astype(float).tolist()
        ]
    )


def harvests(inputs: Scenario) -> Iterator[tuple[Ints, Floats]]:
    """Each experiment's [pot, species]: the plants sown, and their offspring."""
    kinds, k = sowings(inputs), inputs["plan_dispersion"]
    sown = np.repeat(kinds, inputs["plan_replicates"], axis=0)
    means = np.repeat(_means(inputs, kinds), inputs["plan_replicates"], axis=0)
    first = inputs.get("experiments_before", 0)
    for number in deadline.pausing(range(first, first + inputs.get("plan_experiments", 1))):
        random = np.random.default_rng([inputs["seed"], number])
        yield sown, random.poisson(means * random.gamma(k, 1 / k, means.shape)).astype(float)


def pots_of(sown: Ints, offspring: Floats, species: int) -> Pots:
    rows = sown[:, species] > 0
    own = sown[rows, species].astype(float)
    return Pots(offspring[rows, species], own, sown[rows].astype(float), own)


@dataclass(frozen=True, eq=False)
class ExperimentPlan(Result):
    """One entry a simulated experiment."""

    b1: Floats
    b2: Floats
    found1: Bools
    found2: Bools
    """Whether its test finds interference."""
    coexists: Bools
    right: Bools
    """Whether it is right on whether the pair can coexist. One that settles nothing is not."""
    truth: bool
    pots: int

    derived: ClassVar[tuple[str, ...]] = ("p_found1", "p_found2", "p_right")

    @property
    def p_found1(self) -> float:
        return float(self.found1.mean())

    @property
    def p_found2(self) -> float:
        return float(self.found2.mean())

    @property
    def p_right(self) -> float:
        return float(self.right.mean())

    def merge(self, other: Self) -> Self:
        joined = {n: np.append(getattr(self, n), getattr(other, n)) for n in _BY_EXPERIMENT}
        return dataclasses.replace(self, **joined)  # type: ignore[arg-type]

    def table(self) -> Table:
        numbers = {"experiment": np.arange(len(self.right)) + 1}
        return numbers | {name: getattr(self, name) for name in _BY_EXPERIMENT}


def _fitted(pots: Pots, species: int) -> tuple[float, float, float, float, float]:
    """λ, b, α within, α between, and the test's p. On a ridge the verdict needs only ratios."""
    if not pots.offspring.any():
        return 0.0, np.nan, 1.0, 0.0, 1.0
    other = 1 - species
    curve = fit_curve(pots, Form(interfering=separable(pots, species)))
    p = p_value(curve, other) if curve.form.interfering else 1.0
    fecundity, b, within, between = curve.values[[0, 3 + other, 1 + species, 1 + other]]
    return fecundity, b, within, between, p


def _plan(inputs: Scenario) -> ExperimentPlan:
    found = np.array([[_fitted(pots_of(*each, i), i) for i in (0, 1)] for each in harvests(inputs)])
    values = dict(inputs.items())
    for i, (fecundity, b, within, between, _) in enumerate(found.transpose(1, 2, 0)):
        fitted = fecundity, np.nan_to_num(b), np.where(within > 0, within, 1), between
        values |= dict(zip(RATES[5 * i :], fitted, strict=False))
    judged, truth = (found[:, :, 2] > 0).all(axis=1), bool(solve(inputs).coexists[0])
    coexists, (b, p) = solve(values).coexists & judged, found[:, :, [1, 4]].T.copy()
    right = (coexists == truth) & judged
    return ExperimentPlan(
        b[0], b[1], p[0] < LEVEL, p[1] < LEVEL, coexists, right, truth, _pot_count(inputs)
    )


def _pot_count(inputs: Scenario) -> int:
    kinds = 2 + inputs["plan_densities"] * (inputs["plan_frequencies"] + 2)
    return int(kinds * inputs["plan_replicates"])


def _steps(inputs: Scenario) -> float:
    return 1.5e6 + 1.2e4 * _pot_count(inputs)


def _split(inputs: Scenario) -> Iterator[Scenario]:
    size, count = max(1, int(noise.PIECE_STEPS / _steps(inputs))), inputs["plan_experiments"]
    for done in range(0, count, size):
        yield inputs.unchecked(experiments_before=done, plan_experiments=min(size, count - done))


experiment_plan = Analysis(
    name="experiment-plan",
    summary="How often an experiment of this design finds interference, and the right verdict.",
    result=ExperimentPlan,
    compute=_plan,
    reads=(*_READS, "plan_experiments"),
    cost=lambda inputs: Cost(
        _steps(inputs) * inputs["plan_experiments"],
        500 * _pot_count(inputs) + 100 * inputs["plan_experiments"],
        "plan_experiments or plan_replicates",
    ),
    split=_split,
    draft=lambda inputs: inputs.unchecked(
        plan_experiments=min(inputs["plan_experiments"], 1 + int(2e7 / _steps(inputs)))
    ),
)


@dataclass(frozen=True, eq=False)
class Sheet(Result):
    """One row for each species in each pot, as /data and `coexist fit` read it."""

    pot: Ints
    focal: list[str]
    competitor: list[str]
    focal_density: Ints
    density: Ints
    total_offspring: list[int | None]

    def table(self) -> Table:
        return self.as_dict()


def _sheet(inputs: Scenario, *, blank: bool) -> Sheet:
    sown, offspring = next(harvests(inputs))
    names, (pot, species) = [inputs[f"name{i}"] or f"Species {i}" for i in "12"], np.nonzero(sown)
    if names[0].casefold() == names[1].casefold():
        raise InputError("A data sheet needs the two species to have different names.", "name2")
    return Sheet(
        pot + 1,
        [names[i] for i in species],
        [names[1 - i] for i in species],
        sown[pot, species],
        sown[pot, 1 - species],
        [None if blank else int(count) for count in offspring[pot, species]],
    )


def _sheet_analysis(name: str, summary: str, *, blank: bool) -> Analysis[Sheet]:
    return Analysis(
        name=name,
        summary=summary,
        result=Sheet,
        compute=lambda inputs: _sheet(inputs, blank=blank),
        reads=(*_READS, "name1", "name2"),
        cost=lambda inputs: Cost(
            2e3 * _pot_count(inputs), 500 * _pot_count(inputs), "plan_replicates"
        ),
    )


blank_sheet = _sheet_analysis("blank-sheet", "The design's data sheet, to fill in.", blank=True)
simulated_sheet = _sheet_analysis(
    "simulated-sheet", "The data sheet of the first simulated experiment.", blank=False
)
