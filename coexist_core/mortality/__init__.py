"""Two competitors whose mortality falls as they get denser (Aubier 2020, Eqs. 1–3)."""

from coexist_core.analyses.model import Citation, Model
from coexist_core.mortality.claims import verdict
from coexist_core.mortality.newcomers import newcomers
from coexist_core.mortality.noisy import extinction, extinction_map, noisy_runs
from coexist_core.mortality.outcome_map import regions
from coexist_core.mortality.parameters import SCHEMA
from coexist_core.mortality.portrait import mortality_curve, phase_plane, time_series
from coexist_core.mortality.presets import PRESETS
from coexist_core.mortality.solver import bifurcation, equilibria, tipping_point

PAPER = Citation(
    authors="Aubier, T. G.",
    year=2020,
    title=(
        "Positive density dependence acting on mortality can help maintain species-rich communities"
    ),
    journal="eLife 9: e57788",
    doi="10.7554/eLife.57788",
)

MODEL = Model(
    title="Safety in numbers",
    path="/mortality",
    schema=SCHEMA,
    analyses=(
        verdict,
        equilibria,
        phase_plane,
        regions,
        mortality_curve,
        time_series,
        bifurcation,
        tipping_point,
        newcomers,
        extinction,
        extinction_map,
        noisy_runs,
    ),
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
