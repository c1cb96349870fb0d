"""Each species' growth when rare in its five parts, with interference and without.

With interference a vanishingly rare species has no offspring at all, so the invader is held at a
small share of the community.
"""

from dataclasses import astuple, dataclass, fields
from functools import partial

import numpy as np

from coexist_core.analyses import deadline, noise
from coexist_core.analyses.analysis import Analysis, Cost, Table
from coexist_core.analyses.mechanisms import Mechanisms, Parts, Samples, split
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost.equations import (
    RATES,
    Species,
    carrying_capacity,
    mating_success,
    pair,
)
from coexist_core.rarity_cost.invasion_rates import Contest
from coexist_core.schema.scenario import Scenario


@dataclass(frozen=True, eq=False)
class WithInterference(Mechanisms):
    without_interference: dict[str, Parts]

    def table(self) -> Table:
        columns = zip(*map(astuple, self.without_interference.values()), strict=True)
        names = (f"{field.name}_without_interference" for field in fields(Parts))
        return super().table() | dict(zip(names, map(list, columns), strict=True))


def _growth(species: Species, fecundity: Floats, competition: Floats) -> Floats:
    return np.asarray(np.log(np.maximum(fecundity / competition + species.survival, 1e-300)))


def _edge(contest: Contest, mated: float, fecundities: Samples, competitions: Samples) -> Floats:
    invader = _growth(contest.invader, mated * fecundities[0], competitions[0])
    return invader - _growth(contest.resident, fecundities[1], competitions[1])


def _size(inputs: Scenario, contest: Contest) -> tuple[int, int]:
    """The years to count, and the runs."""
    if not (contest.resident_sigma or contest.invader_sigma):
        return 1, 2
    return (100, 32) if inputs.get("draft") else (max(400, 2 * contest.burn_in), 128)


def _record(inputs: Scenario, contest: Contest, invader: int) -> tuple[Samples, Samples]:
    """The fecundity and the competition of the invader, and then of the resident."""
    (years, runs), resident = _size(inputs, contest), contest.resident
    normals = noise.opposite_normals(inputs["seed"], contest.burn_in + years, runs)
    weather = noise.environments(normals, inputs["r"], contest.tau).astype(float)
    own = contest.invader.fecundity * np.exp(contest.invader_sigma * weather[:, invader - 1])
    other = resident.fecundity * np.exp(contest.resident_sigma * weather[:, 2 - invader])
    start = carrying_capacity(resident) or 0.1 / resident.crowding
    logs = np.full(other.shape, np.log(start) if contest.resident_growth > 1e-12 else -np.inf)
    for year in deadline.pausing(range(len(logs) - 1)):
        crowding = 1 + resident.crowding * np.exp(logs[year])
        logs[year + 1] = logs[year] + _growth(resident, other[year], crowding)
    density = np.exp(logs[-years:])
    competitions = [1 + each * density for each in (contest.invader.competition, resident.crowding)]
    return [own[-years:], other[-years:]], competitions


def _mechanisms(inputs: Scenario) -> WithInterference:
    share, parts, plain, errors = float(inputs["invader_share"]), {}, {}, {}
    for invader, species in enumerate(pair(inputs), start=1):
        name, contest = f"N{invader}", Contest.of(inputs, invader, inputs["tau"])
        samples, mated = (
            _record(inputs, contest, invader),
            mating_success(species, share, 1 - share),
        )
        parts[name], errors[name] = split(partial(_edge, contest, mated), *samples)
        plain[name] = split(partial(_edge, contest, 1.0), *samples)[0]
    residents: dict[str, tuple[str, ...]] = {"N1": ("N2",), "N2": ("N1",)}
    return WithInterference(parts, errors, residents, ("fecundity",), ("crowding",), plain)


def _cost(inputs: Scenario) -> Cost:
    contests = [Contest.of(inputs, invader, inputs["tau"]) for invader in (1, 2)]
    sizes = [(each.burn_in + _size(inputs, each)[0], _size(inputs, each)[1]) for each in contests]
    steps = sum(years * (8000 + 200 * runs) for years, runs in sizes)
    return Cost(steps, 120 * max(years * runs for years, runs in sizes), lower="sigma or tau")


mechanisms = Analysis(
    name="mechanisms",
    summary="Each species' growth at a small share, in five parts, with interference and without.",
    result=WithInterference,
    compute=_mechanisms,
    reads=(*RATES, "sigma1", "sigma2", "r", "tau", "seed", "invader_share"),
    cost=_cost,
    draft=lambda inputs: inputs.unchecked(draft=True),
)
