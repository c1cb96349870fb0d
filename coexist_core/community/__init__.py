"""Random communities whose mortality falls with density (Aubier 2020, Eq. 4)."""

from coexist_core.analyses.model import Model, Preset
from coexist_core.community.parameters import SCHEMA
from coexist_core.community.pools import pool_run, rank_abundance, richness, richness_curve
from coexist_core.mortality import PAPER

_SCENARIOS, _SUPPLEMENTS = "Aubier 2020, Fig. 7 (with our ranges)", "Its supplements"
_COMPETITION = {"b_max": 0, "delta_max": 0}
_MORTALITY = {"alpha_min": 0.05, "alpha_max": 0.05, "b_max": 0}
_ARRIVING = _MORTALITY | {"species": 50, "pools": 10}

PRESETS = (
    Preset(
        "competition",
        _SCENARIOS,
        "Unequal competition",
        "Richness dips at middling s, and is no higher at large s than with no safety in numbers.",
        _COMPETITION,
        "richness",
    ),
    Preset(
        "mortality",
        _SCENARIOS,
        "Unequal mortality",
        "At small s half of the species are lost. At large s all of them stay.",
        _MORTALITY,
        "richness",
    ),
    Preset(
        "interference",
        _SCENARIOS,
        "Reproductive interference",
        "Only a handful coexist at small s, and nearly all at large s.",
        {"alpha_max": 0, "b_max": 0.1, "delta_max": 0},
        "richness",
    ),
    Preset(
        "all",
        _SCENARIOS,
        "All three",
        "In random communities, a large s about doubles the number of species.",
        {},
        "richness",
    ),
    Preset(
        "fraction",
        _SUPPLEMENTS,
        "Only half are safer in numbers",
        "At large s, the species that gain from it crowd out those that do not.",
        _MORTALITY | {"fraction": 0.5},
        "richness",
    ),
    Preset(
        "arrive-common",
        _SUPPLEMENTS,
        "Arriving one by one, at 0.01",
        "Newcomers at this density already have some safety, so a large s still helps.",
        _ARRIVING | {"arrival": 0.01},
        "richness",
    ),
    Preset(
        "arrive-rare",
        _SUPPLEMENTS,
        "Arriving one by one, at 0.00001",
        "So rare a newcomer has no safety in numbers, and the benefit of a large s is gone.",
        _ARRIVING | {"arrival": 1e-5},
        "richness",
    ),
)

MODEL = Model(
    title="Communities",
    path="/community",
    schema=SCHEMA,
    analyses=(richness, richness_curve, pool_run, rank_abundance),
    presets=PRESETS,
    citations=(PAPER,),
    other_paths=({"species": 2, "arrival": 0.01},),
)

__all__ = ["MODEL", "pool_run", "rank_abundance", "richness", "richness_curve"]
