"""The parameters of the self-limitation model, and all else that a link to it holds."""

from typing import Any

import numpy as np

from coexist_core.numerics.arrays import Bools
from coexist_core.schema import declare, display
from coexist_core.schema.declare import each_species
from coexist_core.schema.fields import Compound, Parameter, Slider, Values
from coexist_core.schema.grids import Grid

RATES = ("lambda1", "lambda2", "alpha11", "alpha22", "alpha12", "alpha21")
START = ("n1", "n2")

PARAMETERS = (
    *each_species(
        "lambda{i}",
        "λ{i}",
        "Fecundity of species {i}",
        "Mean offspring of one individual of species {i}, with no competitors.",
        (20.0, 19.0),
        low=0,
        high=1e6,
        slider=Slider(1, 30, 0.1),
    ),
    *each_species(
        "alpha{i}{i}",
        "α{i}{i}",
        "Self-limitation of sp. {i}",
        "How much each individual of species {i} lowers the fecundity of its own kind.",
        (0.7, 1.0),
        low=1e-6,
        high=1e6,
        slider=Slider(0.1, 3, 0.01),
    ),
    *each_species(
        "alpha{i}{j}",
        "α{i}{j}",
        "Competition on species {i}",
        "How much each individual of species {j} lowers the fecundity of species {i}.",
        (1.0, 0.5),
        low=0,
        high=1e6,
        slider=Slider(0, 1.5, 0.01),
    ),
    *each_species(
        "n{i}",
        "N{i}(0)",
        "Start of species {i}",
        "How many individuals of species {i} there are at the start.",
        (5, 5),
        low=0,
        high=1e12,
        whole=True,
        slider=Slider(1, 60, 1),
    ),
    declare.count(
        "years", "Years", "How many years of each single run are shown.", 100, Slider(20, 1000, 10)
    ),
    declare.count(
        "runs", "Runs", "How many runs a simulation has.", 2000, Slider(100, 10_000, 100)
    ),
    declare.SEED,
)


def stabilization(values: Values, species: int) -> Any:
    """S1 = λ2 / (1 + (α12/α22)(λ2 − 1)), the paper's Eq. 2. NaN where the other cannot live."""
    other = 3 - species
    fecundity = np.asarray(values[f"lambda{other}"], float)
    relative = values[f"alpha{species}{other}"] / values[f"alpha{other}{other}"]
    return fecundity / (1 + relative * np.where(fecundity > 1, fecundity - 1, np.nan))


def crossing(values: Values) -> tuple[Any, Any]:
    """The counts at which the two nullclines cross; NaN unless both are positive."""
    a11, a22, a12, a21 = (np.asarray(values[name], float) for name in RATES[2:])
    surplus1, surplus2 = values["lambda1"] - 1, values["lambda2"] - 1
    determinant = a11 * a22 - a12 * a21
    determinant = np.where(np.abs(determinant) > 1e-12 * a11 * a22, determinant, np.nan)
    n1, n2 = (
        (a22 * surplus1 - a12 * surplus2) / determinant,
        (a11 * surplus2 - a21 * surplus1) / determinant,
    )
    return np.where((n1 > 0) & (n2 > 0), n1, np.nan), np.where((n1 > 0) & (n2 > 0), n2, np.nan)


def _competition_for(values: Values, species: int, strength: Any) -> Any:
    """The α_ij that gives a species this stabilization."""
    other = 3 - species
    fecundity = np.asarray(values[f"lambda{other}"], float)
    surplus = np.where(fecundity > 1, fecundity - 1, np.nan)
    return values[f"alpha{other}{other}"] * (fecundity / strength - 1) / surplus


def _holding_the_equilibrium(values: Values, strength: Any) -> tuple[Any, Any]:
    """α11 and α12 for this S1, with species 1's nullcline turned about the equilibrium."""
    n1, n2 = crossing(values)
    competition = _competition_for(values, 1, strength)
    return (values["lambda1"] - 1 - competition * n2) / n1, competition


def _stabilization_of(i: int, index: str, other_index: str) -> Compound:
    j = 3 - i
    return Compound(
        name=f"stabilization{i}",
        symbol=f"S{index}",
        label=f"Stabilization of species {i}",
        meaning=(
            f"How many times faster species {i} grows when rare than if the two were alike. Sets "
            f"α{index}{other_index}."
        ),
        low=0.001,
        high=1e6,
        slider=Slider(0.5, 7, 0.01),
        targets=(f"alpha{i}{j}",),
        uses=(f"lambda{j}", f"alpha{j}{j}"),
        reader=lambda values: float(stabilization(values, i)),
        writer=lambda values, strength: (_competition_for(values, i, strength),),
        needs=f"λ{other_index} above 1, and no less than S{index}",
        ceiling=f"lambda{j}",
    )


COMPOUNDS = (
    declare.both(PARAMETERS, "lambda", "λ", "Fecundity of both"),
    declare.both(PARAMETERS, "alpha", "α", "Competition on both", ("alpha12", "alpha21")),
    declare.RHO,
    declare.ratio(PARAMETERS, "lambda", "Fitness equivalence", Slider(0.5, 1.8, 0.01), symbol="E₁"),
    _stabilization_of(1, "₁", "₂"),
    _stabilization_of(2, "₂", "₁"),
    Compound(
        name="self_limitation",
        symbol="S₁",
        label="Stabilization at fixed rarity",
        meaning=(
            "Sets S₁ through α₁₂, and moves α₁₁ so that both equilibrium counts stay as they are."
        ),
        low=0.001,
        high=1e6,
        slider=Slider(1, 7, 0.01),
        targets=("alpha11", "alpha12"),
        uses=RATES,
        reader=lambda values: float(stabilization(values, 1)),
        writer=_holding_the_equilibrium,
        needs="nullclines that cross, before and after the change",
        ceiling="lambda2",
        reversible=False,
    ),
)


def where_possible(values: Values) -> tuple[dict[str, Any], Bools]:
    """Which cells of a map some pair of species can have, with default rates in the others."""
    rates = [parameter for parameter in PARAMETERS if parameter.name in RATES]
    possible = np.ones(values["cells"], bool)
    for rate in rates:
        possible &= (rate.low <= values[rate.name]) & (values[rate.name] <= rate.high)
    usable = {rate.name: np.where(possible, values[rate.name], rate.default) for rate in rates}
    return {**values, **usable}, possible


AXES = display.axes_of(*PARAMETERS, *COMPOUNDS, but=("runs", "years"))
REGIONS_GRID = Grid.over("regions", x="stabilization1", y="lambda_ratio", size=101, gaps=True)
MAP_GRID = Grid.over("map", x="stabilization1", y="lambda_ratio", size=25, gaps=True)
PIN = display.pin("self-limitation", PARAMETERS, COMPOUNDS)

SCHEMA = display.page_schema(
    PIN,
    AXES,
    display.panels(
        shown={
            "phase-plane": "Phase portrait",
            "frequency": "Growth against frequency",
            "trajectories": "Runs in whole individuals",
            "persistence": "Coexistence time",
            "persistence-map": "Map of coexistence time",
            "regions": "Outcome without chance",
            "equations": "Equations",
            "equilibria": "Equilibria",
        },
        hidden={"paper-distributions": "The paper's Fig. 3", "paper-table": "The paper's Table 1"},
    ),
    display.overlays(
        {"distribution": "Where pairs are found", "simulation": "Simulated runs"}, "distribution"
    ),
    display.ORBITS,
    Parameter(
        name="every",
        label="Every so many cases",
        meaning="The `experiment` analysis times only one in this many of the paper's cases.",
        default=1,
        low=1,
        high=1000,
        whole=True,
    ),
    REGIONS_GRID,
    MAP_GRID,
    display.PHASE_X,
    display.PHASE_Y,
    *(span for plot in ("frequency", "trajectories", "persistence") for span in display.zoom(plot)),
)
