"""A model of the user's own, typed as equations.

>>> from coexist_core import custom
>>> logistic = custom.MODEL.scenario(eq="dN/dt = r N (1 - N/K); K = 50")
>>> [round(point.n1) for point in custom.equilibria(logistic, p_K=80).equilibria if point.stable]
[80]
"""

from coexist_core.analyses.model import Model
from coexist_core.custom.gallery import CITATIONS, PRESETS
from coexist_core.custom.results.bifurcation import bifurcation
from coexist_core.custom.results.by_hand import score
from coexist_core.custom.results.growth_parts import mechanisms
from coexist_core.custom.results.invasion import invasion
from coexist_core.custom.results.invasion_curve import invasion_curve
from coexist_core.custom.results.niche import niche
from coexist_core.custom.results.noisy import extinction, extinction_map, noisy_runs
from coexist_core.custom.results.plane import phase_plane
from coexist_core.custom.results.regions import regions
from coexist_core.custom.results.resources import resources
from coexist_core.custom.results.series import time_series
from coexist_core.custom.results.states import equilibria
from coexist_core.custom.results.verdict import verdict
from coexist_core.custom.settings import SCHEMA

MODEL = Model(
    title="Your model",
    path="/custom",
    schema=SCHEMA,
    analyses=(
        verdict,
        equilibria,
        invasion,
        invasion_curve,
        niche,
        mechanisms,
        resources,
        phase_plane,
        regions,
        time_series,
        score,
        bifurcation,
        extinction,
        extinction_map,
        noisy_runs,
    ),
    presets=PRESETS,
    citations=CITATIONS,
    # A noisy map with this many cells is run in single precision.
    other_paths=({"eq": "N(t+1) = a N exp(s E1)/(1 + N); a = 3; s = 0.3", "map_size": 11},),
)

__all__ = [
    "MODEL",
    "bifurcation",
    "equilibria",
    "extinction",
    "extinction_map",
    "invasion",
    "invasion_curve",
    "mechanisms",
    "niche",
    "noisy_runs",
    "phase_plane",
    "regions",
    "resources",
    "score",
    "time_series",
    "verdict",
]
