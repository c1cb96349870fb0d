"""Two competitors whose mortality falls as they get denser (Aubier 2020, Eqs. 1–3)."""

from coexist_core.analyses.model import Citation
from coexist_core.mortality.curves import mortality_curve, time_series
from coexist_core.mortality.newcomers import newcomers
from coexist_core.mortality.noisy import SIMULATOR, noisy_runs
from coexist_core.mortality.outcome_map import MortalityRegions, kinds_of_coexistence
from coexist_core.mortality.parameters import SCHEMA
from coexist_core.mortality.presets import PRESETS
from coexist_core.mortality.states import SOLVER
from coexist_core.two_species.standard import TwoSpeciesModel, standard_analyses

_STANDARD = standard_analyses(SOLVER, SIMULATOR, MortalityRegions, kinds_of_coexistence)
verdict, equilibria, phase_plane, regions, bifurcation, tipping_point = _STANDARD[:6]
extinction, extinction_map = _STANDARD[6:]

PAPER = Citation(
    authors="Aubier, T. G.",
    year=2020,
    title=(
        "Positive density dependence acting on mortality can help maintain species-rich communities"
    ),
    journal="eLife 9: e57788",
    doi="10.7554/eLife.57788",
)

MODEL = TwoSpeciesModel(
    title="Safety in numbers",
    path="/mortality",
    schema=SCHEMA,
    solver=SOLVER,
    simulator=SIMULATOR,
    analyses=(*_STANDARD, mortality_curve, time_series, newcomers, noisy_runs),
    presets=PRESETS,
    citations=(PAPER,),
    other_paths=({"s": 3},),
)

__all__ = [
    "MODEL",
    "bifurcation",
    "equilibria",
    "extinction",
    "extinction_map",
    "mortality_curve",
    "newcomers",
    "noisy_runs",
    "phase_plane",
    "regions",
    "time_series",
    "tipping_point",
    "verdict",
]
