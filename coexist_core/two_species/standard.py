"""All that any model of two competitors can be asked."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from coexist_core.analyses.analysis import Analysis
from coexist_core.analyses.extinction import Extinction, Simulator
from coexist_core.analyses.maps import ExtinctionMap
from coexist_core.analyses.model import Model
from coexist_core.analyses.portraits import Portrait
from coexist_core.two_species import branches
from coexist_core.two_species.branches import Bifurcation, TippingPoint
from coexist_core.two_species.portrait import equilibria_analysis, portrait_analysis
from coexist_core.two_species.regions import Layers, Regions, regions_analysis
from coexist_core.two_species.solver import Solver
from coexist_core.two_species.verdicts import Verdict, VerdictAnalysis, verdict_analysis


@dataclass(frozen=True, eq=False, kw_only=True)
class TwoSpeciesModel(Model):
    solver: Solver
    simulator: Simulator | None = None


class StandardAnalyses(NamedTuple):
    verdict: VerdictAnalysis[Verdict]
    equilibria: Analysis[Any]
    phase_plane: Analysis[Portrait]
    regions: Analysis[Any]
    bifurcation: Analysis[Bifurcation]
    tipping_point: Analysis[TippingPoint]
    extinction: Analysis[Extinction]
    extinction_map: Analysis[ExtinctionMap]


def standard_analyses(
    solver: Solver,
    simulator: Simulator,
    regions: type[Regions] = Regions,
    more_layers: Layers | None = None,
) -> StandardAnalyses:
    """The last two are for a model whose map has layers of its own."""
    equilibria, tipping_point = equilibria_analysis(solver), branches.tipping_analysis(solver)
    return StandardAnalyses(
        verdict_analysis(solver, equilibria, tipping_point, simulator),
        equilibria,
        portrait_analysis(solver),
        regions_analysis(solver, regions, more_layers),
        branches.bifurcation_analysis(solver),
        tipping_point,
        simulator.extinction,
        simulator.extinction_map,
    )
