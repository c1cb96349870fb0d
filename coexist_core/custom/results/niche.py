"""Two species' niche overlap and fitness ratio (Carroll, Cardinale & Nisbet 2011)."""

import math
from dataclasses import dataclass, replace

from coexist_core.analyses.analysis import Analysis, OneRow
from coexist_core.analyses.mechanisms import is_too_close
from coexist_core.custom.dynamics.diets import diets_of
from coexist_core.custom.results.invasion import Invasion, invasion
from coexist_core.custom.settings import PAIR, cells_of
from coexist_core.errors import InputError
from coexist_core.schema.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Niche(OneRow):
    first: str
    second: str
    rho: float
    """The niche overlap. The niche difference is 1 − ρ."""
    fitness_ratio: float
    """The second's fitness over the first's."""
    rate1: float
    """The first's growth when rare beside the second, with any other species absent."""
    rate2: float
    standard_error1: float
    standard_error2: float


def _rate(rates: Invasion, invader: str, *residents: str) -> tuple[float, float]:
    for each in rates.communities:
        if each.present == residents and each.state != "unstable":
            return each.rates[invader], each.errors[invader]
    who = f"{residents[0]} cannot live alone" if residents else "nothing rests without the species"
    raise InputError(f"The niche overlap is not defined here, since {who}.")


def _sensitivity(
    rates: Invasion, invader: str, resident: str, infinite: float
) -> tuple[float, float, float]:
    """The share of its growth that an invader loses to a resident, its rate, and the error."""
    (free, doubt), (rate, error) = _rate(rates, invader), _rate(rates, invader, resident)
    if free > infinite:
        reason = "has no finite growth rate where nothing competes with it"
    elif free < 0 or is_too_close(free, doubt):
        reason = "cannot grow when rare even on its own"
    elif rate >= free:
        reason = f"is not harmed by {resident}"
    elif rate < -infinite:
        reason = f"has no offspring at all when rare beside {resident}"
    else:
        return 1 - rate / free, rate, error
    raise InputError(f"The niche overlap is not defined here, since {invader} {reason}.")


def _with_food(scenario: Scenario, rates: Invasion) -> Invasion:
    """Only the communities that no living resource can invade, named without those resources."""
    system = cells_of(scenario).system
    food = {system.variables[i].spelling for i in diets_of(system).food}
    fed = (
        replace(each, present=tuple(name for name in each.present if name not in food))
        for each in rates.communities
        if not any(each.rates.get(name, 0) > 0 for name in food)
    )
    return replace(rates, communities=tuple(fed))


def niche_from(scenario: Scenario, rates: Invasion) -> Niche:
    rates = _with_food(scenario, rates)
    species = cells_of(scenario).structure.numbered_species
    chosen = [i for name in PAIR for i, each in enumerate(species) if int(scenario[name]) in each]
    if len(set(chosen)) < 2:
        raise InputError("This needs two different species. Choose them under Options.", *PAIR)
    one, other = (rates.species[i] for i in chosen)
    # The engine's rarest density is 1e-100, so a division by it shows as a rate past this.
    infinite = 100 if cells_of(scenario).formulas.discrete else 1e50
    first, second = (_sensitivity(rates, *two, infinite) for two in ((one, other), (other, one)))
    rho, ratio = math.sqrt(first[0] * second[0]), math.sqrt(first[0] / second[0])
    return Niche(one, other, rho, ratio, first[1], second[1], first[2], second[2])


niche = Analysis(
    name="niche",
    summary="Two species' niche overlap and fitness ratio, from their invasion growth rates.",
    result=Niche,
    compute=lambda inputs: niche_from(inputs, invasion(inputs)),
    reads=(*invasion.reads, *PAIR),
    cost=invasion.cost,
    draft=invasion.draft,
)
