"""Why some rare species persist under demographic chance (Yenni, Adler & Ernest 2012)."""

from coexist_core.analyses.model import Citation
from coexist_core.self_limitation.claims import verdict
from coexist_core.self_limitation.deterministic import (
    SOLVER,
    equilibria,
    growth_curves,
    phase_plane,
    regions,
    strengths,
)
from coexist_core.self_limitation.paper_grid import experiment
from coexist_core.self_limitation.parameters import SCHEMA
from coexist_core.self_limitation.poisson_runs import trajectories
from coexist_core.self_limitation.presets import PRESETS
from coexist_core.self_limitation.time_map import persistence_map
from coexist_core.self_limitation.times import persistence, quasi_stationary, simulation
from coexist_core.two_species.standard import TwoSpeciesModel

PAPER = Citation(
    authors="Yenni, G., Adler, P. B. & Ernest, S. K. M.",
    year=2012,
    title="Strong self-limitation promotes the persistence of rare species",
    journal="Ecology 93: 456–461",
)

MODEL = TwoSpeciesModel(
    title="Self-limitation",
    path="/self-limitation",
    schema=SCHEMA,
    solver=SOLVER,
    analyses=(
        verdict,
        equilibria,
        strengths,
        growth_curves,
        phase_plane,
        regions,
        trajectories,
        persistence,
        simulation,
        quasi_stationary,
        persistence_map,
        experiment,
    ),
    presets=PRESETS,
    citations=(PAPER,),
)

__all__ = [
    "MODEL",
    "equilibria",
    "experiment",
    "growth_curves",
    "persistence",
    "persistence_map",
    "phase_plane",
    "quasi_stationary",
    "regions",
    "simulation",
    "strengths",
    "trajectories",
    "verdict",
]
