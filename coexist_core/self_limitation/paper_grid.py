"""The paper's experiment: its grid of cases, the two regressions of Table 1, and Fig. 3."""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any, ClassVar, Final, Self

import numpy as np
from scipy.special import expit

from coexist_core.analyses.analysis import Analysis, Cost, Result, Table
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.schema.scenario import Scenario
from coexist_core.self_limitation.deterministic import covariance
from coexist_core.self_limitation.parameters import RATES, stabilization
from coexist_core.self_limitation.time_map import chains
from coexist_core.self_limitation.times import coexistence_time

TERMS: Final = ("intercept", "stabilization", "equivalence", "covariance")
PRINTED: Final = {
    "deterministic": (-42.64, 17.77, 23.83, -0.006528),
    "stochastic": (0.6391, 0.5766, 1.173, -0.001256),
}
DIFFERENCES: Final = {
    "deterministic": "In 277 of the authors' cases ρ = 1 and species 1 is excluded, but is "
    "recorded as coexisting. Exact arithmetic gives steeper slopes of the same signs, so the "
    "paper's conclusion stands.",
    "stochastic": "The cases that the authors' results cover: the stated rule's, but with α11 ≤ 1 "
    "only where α22 ≥ 0.9. We inferred that from their results; the paper does not say it. Like "
    "theirs, the fit is to ln(median + 1), since they count the starting census.",
    "stochastic_whole_rule": "Every case of the stated rule. Those that the authors left out have "
    "large counts and long times. They weaken the slopes of equivalence and ν, but change no sign.",
}
LEVELS: Final = (1, 2, 3, 4, np.inf)
"""The paper does not state the edges of Fig. 3's levels of stabilization, so these are ours."""

_TENTHS = (1, 3, 5, 7, 9, 10, 15, 20, 25, 30)
_CASES_A_PIECE = 300
_CASE_COST = 1.2e6


@cache
def cases() -> dict[str, Any]:
    """Every case with S1, S2 ≥ 1 and species 1 at a frequency of 0.25 or less, as columns.

    The α are whole tenths, so every comparison is made in whole numbers, with no rounding. Cases
    with a line of equilibria have no one frequency, and are left out.
    """
    axes = (range(15, 21), range(11, 21), _TENTHS, *[_TENTHS[:6]] * 3)
    l1, l2, a11, a22, a12, a21 = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
    # Each is positive if that species can invade, and proportional to its count if both can.
    edge1, edge2 = a22 * (l1 - 1) - a12 * (l2 - 1), a11 * (l2 - 1) - a21 * (l1 - 1)
    kept = (a12 <= a22) & (a21 <= a11) & (edge2 > 0) & (3 * edge1 <= edge2)
    determinant, both = np.maximum(a11 * a22 - a12 * a21, 1), edge1 > 0
    values = dict(zip(RATES, (l1, l2, a11 / 10, a22 / 10, a12 / 10, a21 / 10), strict=True))
    n1 = np.where(both, 10 * edge1 / determinant, 0)
    n2 = np.where(both, 10 * edge2 / determinant, 10 * (l2 - 1) / a22)
    s1, s2 = stabilization(values, 1), stabilization(values, 2)
    columns = values | {
        "n1": n1,
        "n2": n2,
        "stabilization1": s1,
        "stabilization2": s2,
        "equivalence1": l1 / l2,
        "covariance": covariance(n1, n2, s1, s2),
        "coexists": both & (10 * np.minimum(edge1, edge2) >= determinant),
    }
    return {name: column[kept] for name, column in columns.items()}


def _design(chosen: Any) -> Floats:
    columns = [cases()[name][chosen] for name in ("stabilization1", "equivalence1", "covariance")]
    return np.column_stack([np.ones(len(columns[0])), *columns])


def _logit(design: Floats, outcome: Floats) -> Floats:
    """Maximum likelihood by Newton's method."""
    fit = np.zeros(design.shape[1])
    for _ in range(100):
        chance = expit(design @ fit)
        change = np.linalg.solve(
            design.T * (chance * (1 - chance)) @ design, design.T @ (outcome - chance)
        )
        fit += change
        if np.abs(change).max() < 1e-10:
            break
    return fit


def _timed_cases(every: int) -> Ints:
    return np.flatnonzero(cases()["coexists"] & (cases()["alpha11"] >= 0.7))[::every]


@dataclass(frozen=True, eq=False)
class Experiment(Result):
    case: Ints
    """The rows of `cases()` whose coexistence time was worked out."""
    median_years: Floats

    derived: ClassVar[tuple[str, ...]] = ("table1", "figure3")
    internal: ClassVar[tuple[str, ...]] = ("case", "median_years")

    @property
    def table1(self) -> dict[str, Any]:
        """Each regression's coefficients, ours beside the printed ones, and why they differ."""
        chosen = cases()["lambda2"] >= 15
        logs, alpha11, alpha22 = (
            np.log1p(self.median_years),
            *(cases()[name][self.case] for name in ("alpha11", "alpha22")),
        )
        covered = (alpha11 > 1) | (alpha22 >= 0.9)
        fits = {
            "deterministic": (chosen.sum(), _logit(_design(chosen), cases()["coexists"][chosen])),
            "stochastic": (
                covered.sum(),
                np.linalg.lstsq(_design(self.case[covered]), logs[covered])[0],
            ),
            "stochastic_whole_rule": (len(logs), np.linalg.lstsq(_design(self.case), logs)[0]),
        }
        return {
            name: {
                "cases": int(count),
                "ours": dict(zip(TERMS, fit.tolist(), strict=True)),
                "printed": dict(zip(TERMS, PRINTED[name.partition("_")[0]], strict=True)),
                "difference": DIFFERENCES[name],
            }
            for name, (count, fit) in fits.items()
        }

    @property
    def figure3(self) -> list[dict[str, Any]]:
        """The distribution of ln(median + 1) at four levels of each species' stabilization."""
        logs, edges, panels = np.log1p(self.median_years), np.arange(0, 10.25, 0.25), []
        for species, who in enumerate(("rare", "dominant"), start=1):
            strength = cases()[f"stabilization{species}"][self.case].round(9)
            for low, high in pairwise(LEVELS):
                these = logs[(low <= strength) & (strength < high)]
                median = float(np.median(these)) if len(these) else np.nan
                level = {
                    "species": who,
                    "from": low,
                    "below": high,
                    "cases": len(these),
                    "median": median,
                }
                panels.append(level | {"edges": edges, "counts": np.histogram(these, edges)[0]})
        return panels

    def merge(self, other: Self) -> Self:
        medians = np.append(self.median_years, other.median_years)
        return dataclasses.replace(
            self, case=np.append(self.case, other.case), median_years=medians
        )

    def table(self) -> Table:
        """Every case of the grid; `median_years` is missing for those that were not timed."""
        medians = np.full(len(cases()["n1"]), np.nan)
        medians[self.case] = self.median_years
        return cases() | {"median_years": medians}


def _chosen(inputs: Scenario) -> Ints:
    """A piece takes cases from all over the grid, so that the first few already give a fair fit."""
    return _timed_cases(inputs["every"])[inputs.get("piece", 0) :: inputs.get("pieces", 1)]


def _experiment(inputs: Scenario) -> Experiment:
    chosen = _chosen(inputs)
    values = {name: cases()[name][chosen] for name in RATES} | {"n1": 5, "n2": 5}
    medians = [
        coexistence_time(*chain, runs=2000, seed=1, until=0.5).median_years
        for chain in chains(values)
    ]
    return Experiment(chosen, np.array(medians))


def _pieces(inputs: Scenario) -> Iterator[Scenario]:
    count = -(-len(_chosen(inputs)) // _CASES_A_PIECE)
    return (inputs.unchecked(piece=piece, pieces=count) for piece in range(count))


experiment = Analysis(
    name="experiment",
    summary="The paper's whole grid, with Table 1 beside its printed values, and Fig. 3. Exact.",
    result=Experiment,
    compute=_experiment,
    reads=("every",),
    cost=lambda inputs: Cost(_CASE_COST * len(_chosen(inputs)), lower="the cases, with every=20"),
    split=_pieces,
    draft=lambda inputs: inputs.unchecked(every=max(inputs["every"], 199)),
)
