"""Two competitors that interfere with each other's mating (Schreiber, Yamamichi & Strauss 2019)."""

from coexist_core.rarity_cost.analyses import STANDARD, verdict
from coexist_core.rarity_cost.approximations import frequency_dependence
from coexist_core.rarity_cost.experiment import blank_sheet, experiment_plan, simulated_sheet
from coexist_core.rarity_cost.growth_parts import mechanisms
from coexist_core.rarity_cost.invasion_rates import invasion
from coexist_core.rarity_cost.losses import SIMULATOR, basin_exit, basin_exit_map, risk
from coexist_core.rarity_cost.portrait import simplex
from coexist_core.rarity_cost.presets import PRESETS
from coexist_core.rarity_cost.settings import SCHEMA
from coexist_core.rarity_cost.sources import PAPER, field_cases
from coexist_core.rarity_cost.states import SOLVER
from coexist_core.rarity_cost.storage_effect import storage
from coexist_core.rarity_cost.time_series import noisy_run, rarer_density, trajectories
from coexist_core.two_species.standard import TwoSpeciesModel

_, equilibria, phase_plane, regions, bifurcation, tipping_point, extinction, extinction_map = (
    STANDARD
)

MODEL = TwoSpeciesModel(
    title="Costs of rarity",
    path="/",
    schema=SCHEMA,
    solver=SOLVER,
    simulator=SIMULATOR,
    analyses=(
        verdict,
        equilibria,
        phase_plane,
        simplex,
        regions,
        frequency_dependence,
        bifurcation,
        tipping_point,
        trajectories,
        noisy_run,
        rarer_density,
        extinction,
        risk,
        extinction_map,
        basin_exit,
        basin_exit_map,
        invasion,
        storage,
        mechanisms,
        field_cases,
        experiment_plan,
        blank_sheet,
        simulated_sheet,
    ),
    presets=PRESETS,
    citations=(PAPER,),
)

__all__ = [
    "MODEL",
    "basin_exit",
    "basin_exit_map",
    "bifurcation",
    "blank_sheet",
    "equilibria",
    "experiment_plan",
    "extinction",
    "extinction_map",
    "frequency_dependence",
    "invasion",
    "mechanisms",
    "noisy_run",
    "phase_plane",
    "rarer_density",
    "regions",
    "risk",
    "simplex",
    "simulated_sheet",
    "storage",
    "tipping_point",
    "trajectories",
    "verdict",
]
