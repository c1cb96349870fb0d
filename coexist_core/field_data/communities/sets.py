"""The sets of species of one treatment, judged at the estimates and in their draws."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, Final, NamedTuple

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.analyses.invasion_graph import as_mask
from coexist_core.analyses.outcomes import CONTINGENT_COEXISTENCE, OUTCOMES
from coexist_core.errors import InputError, unknown
from coexist_core.field_data.communities import structure
from coexist_core.field_data.communities.assembly import SOME_LOST, Pool
from coexist_core.field_data.families import LAW_WATKINSON, LINEAR, NO_EQUATION
from coexist_core.field_data.judging import typed
from coexist_core.field_data.judging.annuals import Community
from coexist_core.field_data.judging.chances import SURE
from coexist_core.field_data.judging.invasion import INCOMPLETE
from coexist_core.field_data.judging.links import typed_link
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.reading.cells import listed, name_key
from coexist_core.numerics.arrays import Bools, Floats, Ints

MOST_IN_GRAPH: Final = 12
MOST_TRIPLETS: Final = 50_000
_FEWEST_DRAWS = 40
_NUMBERS_AT_ONCE = 1_000_000
_YEARS_OF_A_DRAW = 512
_COST_OF_CYCLES = 30


class Set(NamedTuple):
    species: tuple[int, ...]
    """Positions among the community's names."""
    code: int
    """Its position in `OUTCOMES`."""
    chance: float
    """The share of draws in which it can coexist. NaN with none."""
    pairs: int
    """How many of its pairs can coexist by themselves."""

    @property
    def coexists(self) -> bool:
        return self.code <= CONTINGENT_COEXISTENCE

    @property
    def surprise(self) -> str:
        """How its pairs would mislead, if they would."""
        every_pair = self.pairs == math.comb(len(self.species), 2)
        if self.coexists:
            return "" if every_pair else "only-together"
        return "only-in-pairs" if every_pair and self.code == SOME_LOST else ""


def _matrices(community: Community, numbers: Floats) -> tuple[Floats, Floats, Floats]:
    """From [cell, input]: `Pool.own`, `Pool.alpha`, and how far own values differ among pairs."""
    values, (first, second) = community.parameters(numbers), community.species
    count = len(community.names)
    alpha, own = (
        np.full((len(numbers), count, count), np.nan),
        np.full((2, count, len(numbers), 4), np.nan),
    )
    alpha[:, first, second], alpha[:, second, first] = values["alpha12"], values["alpha21"]
    for i, species in (("1", first), ("2", second)):
        given = np.array(
            [values[name + i] for name in ("lambda", "survival", "theta", f"alpha{i}")]
        ).T
        np.fmax.at(own[0], species, given)
        np.fmin.at(own[1], species, given)
    most, least = own.transpose(0, 2, 1, 3)
    alpha[:, np.arange(count), np.arange(count)] = most[..., 3]
    return most[..., :3], alpha, np.asarray(most - least)


def why_no_sets(community: Community) -> str:
    """Empty if its species can be put together."""
    if community.family.code == NO_EQUATION:
        return "Growth rates when rare are those of pairs, and say nothing of larger sets."
    if community.family.code == LAW_WATKINSON:
        return "In Law–Watkinson, competition is not a sum of α times N, so it has no such sets."
    if (_matrices(community, community.numbers[None])[2] > 0).any():
        return "Each pair has its own λ or α within species, so the pairs make no one community."
    return ""


@dataclass(frozen=True, eq=False)
class Sets:
    """All of it is without interference or noise."""

    verdicts: Verdicts
    index: int
    """The community's position in `verdicts`."""
    chosen: tuple[int, ...]
    """The species to consider."""

    @property
    def community(self) -> Community:
        return self.verdicts.communities[self.index]

    def names(self, species: Sequence[int]) -> list[str]:
        return [self.community.names[i] for i in species]

    @cached_property
    def _pairs(self) -> Ints:
        """[species, species]: the outcome without interference. Each coexists with itself."""
        rows, (first, second) = (
            np.flatnonzero(self.verdicts.community == self.index),
            self.community.species,
        )
        codes = INCOMPLETE * (1 - np.eye(len(self.community.names), dtype=np.int64))
        codes[first, second] = codes[second, first] = self.verdicts.plain_codes(rows)
        return codes

    @cached_property
    def _estimates(self) -> tuple[Floats, Floats]:
        return _matrices(self.community, self.community.numbers[None])[:2]

    def _drawn(self, most: int) -> tuple[Floats, Floats] | None:
        """No more than so many draws, evenly spaced. None if that is too few."""
        draws = self.verdicts.draws[self.index]
        if draws is None or most < min(_FEWEST_DRAWS, draws.count):
            return None
        return _matrices(self.community, draws.numbers[:: -(-draws.count // most)])[:2]

    def _pool(self, values: tuple[Floats, Floats], cell: Ints, species: Ints, **more: int) -> Pool:
        """`species` is [case, member], and `cell` each case's position in `values`."""
        own = values[0][cell[:, None], species]
        alpha = values[1][cell[:, None, None], species[..., None], species[:, None]]
        return Pool(self.community.family.code, own, alpha, **more)

    def pool(self, species: Sequence[int]) -> Pool:
        return self._pool(self._estimates, np.zeros(1, int), np.array([species]))

    def _outcomes(self, values: tuple[Floats, Floats], pools: Ints, **more: int) -> Iterator[Ints]:
        """[case, set] for each cell and pool in turn, a few at a time. −1 if a value is lacking."""
        size, count = pools.shape[1], len(values[0]) * len(pools)
        step = max(1, _NUMBERS_AT_ONCE // (2**size * (size + 2**size // 8)))
        for start in deadline.pausing(range(0, count, step)):
            cell, which = np.divmod(np.arange(start, min(count, start + step)), len(pools))
            every = self._pool(values, cell, pools[which])
            sound = np.isfinite(every.alpha).all(axis=(1, 2)) & np.isfinite(every.most).all(axis=1)
            sound &= (np.diagonal(every.alpha, axis1=1, axis2=2) > 0).all(axis=1)
            codes = np.full((len(cell), 2**size), -1, np.int8)
            if sound.any():
                codes[sound] = self._pool(values, cell[sound], pools[which[sound]], **more).outcomes
            yield codes

    def _chances(self, pools: Ints, work: int) -> tuple[Floats, int]:
        """[pool, set], and the draws that were used. `work` is that of one draw, in pairs."""
        work *= (
            _COST_OF_CYCLES
            if self.verdicts.simulated[self.verdicts.community == self.index].any()
            else 1
        )
        if (values := self._drawn(self.verdicts.limits.pair_draws // work)) is None:
            return np.full((len(pools), 2 ** pools.shape[1]), np.nan), 0
        codes = np.concatenate([*self._outcomes(values, pools, years=_YEARS_OF_A_DRAW)])
        codes = codes.reshape(len(values[0]), len(pools), -1)
        used, hold = (
            (codes >= 0).sum(axis=0),
            ((codes >= 0) & (codes <= CONTINGENT_COEXISTENCE)).sum(axis=0),
        )
        return hold / np.where(used, used, np.nan), len(codes)

    @cached_property
    def why_no_graph(self) -> str:
        """Empty if the chosen species have one."""
        if why := why_no_sets(self.community):
            return why
        if len(self.chosen) > MOST_IN_GRAPH:
            return (
                f"For the invasion graph and the larger sets, choose up to {MOST_IN_GRAPH} species."
            )
        gaps = [
            " × ".join(self.names(p))
            for p in combinations(self.chosen, 2)
            if self._pairs[p] == INCOMPLETE
        ]
        if gaps:
            return (
                "For the invasion graph and the larger sets, choose species whose pairs are all "
                f"complete. Incomplete: {listed(gaps, 4)}."
            )
        return ""

    @cached_property
    def whole(self) -> Pool | None:
        return None if self.why_no_graph else self.pool(self.chosen)

    @property
    def too_many_triplets(self) -> bool:
        return math.comb(len(self.chosen), 3) > MOST_TRIPLETS

    def _as_sets(self, species: Ints, codes: Ints, chances: Floats) -> list[Set]:
        holds = self._pairs[species[..., None], species[:, None]] <= CONTINGENT_COEXISTENCE
        pairs = (holds.sum(axis=(1, 2)) - species.shape[1]) // 2
        parts = map(tuple, species.tolist()), codes.tolist(), chances.tolist(), pairs.tolist()
        return list(map(Set, *parts))

    @cached_property
    def _triplets(self) -> tuple[list[Set], int]:
        if self.too_many_triplets or why_no_sets(self.community):
            return [], 0
        pools = np.array([*combinations(self.chosen, 3)], int).reshape(-1, 3)
        pools = pools[
            (self._pairs[pools[..., None], pools[:, None]] != INCOMPLETE).all(axis=(1, 2))
        ]
        if not len(pools):
            return [], 0
        codes = np.concatenate([*self._outcomes(self._estimates, pools)])
        chances, draws = self._chances(pools, 4 * len(pools))
        return self._as_sets(pools, codes[:, -1], chances[:, -1]), draws

    @cached_property
    def _larger(self) -> tuple[list[Set], int]:
        """Those that can coexist or may, and those whose pairs all do."""
        size, found = len(self.chosen), list[Set]()
        if self.whole is None or size < 4:
            return [], 0
        chances, draws = self._chances(np.array([self.chosen]), 2**size * (4 + 2**size // 256))
        members = as_mask(np.arange(2**size), size)
        for count in range(4, size + 1):
            sets = np.flatnonzero(members.sum(axis=1) == count)
            species = np.array(self.chosen)[np.nonzero(members[sets])[1]].reshape(-1, count)
            found += self._as_sets(species, self.whole.outcomes[0, sets], chances[0, sets])
        kept = [s for s in found if s.code != SOME_LOST or s.surprise or s.chance > 1 - SURE]
        return kept if found[-1] in kept else [*kept, found[-1]], draws

    @cached_property
    def sets(self) -> list[Set]:
        """Of three or more: those that can coexist, from the largest, and then the likeliest."""

        def rank(each: Set) -> tuple[bool, int, float]:
            chance = -np.nan_to_num(each.chance)
            return not each.coexists, -len(each.species) * each.coexists, chance

        return sorted(self._triplets[0] + self._larger[0], key=rank)

    @property
    def draws(self) -> list[int]:
        """How many the chances rest on. Sets that take long have fewer."""
        return sorted({self._triplets[1], self._larger[1]} - {0})

    def members(self, bits: int) -> list[int]:
        return [species for place, species in enumerate(self.chosen) if bits >> place & 1]

    @cached_property
    def holding(self) -> Bools:
        """[community of the graph]: whether it is not known to fall apart."""
        assert self.whole
        lost = {each.species for each in self._triplets[0] if each.code == SOME_LOST}
        present = self.whole.graph.present[0]
        ringed = [tuple(self.members(bits)) in lost for bits in present.tolist()]
        return np.asarray((self.whole.outcomes[0, present] != SOME_LOST) & ~np.array(ringed))

    @cached_property
    def ends(self) -> list[int]:
        """The communities of the graph that hold, and that no missing species can invade."""
        if self.whole is None:
            return []
        return list(np.flatnonzero(self.holding & (self.whole.graph.invades[0] == 0)).tolist())

    def geometry(self, pool: Pool, species: Sequence[int]) -> tuple[Floats, Floats]:
        """A and Q as the structural measures take them: a linear fit's are per plant, not seed."""
        if pool.family != LINEAR:
            return pool.alpha, pool.most
        shares = np.ones(len(self.community.names))
        shares[self.community.species] = self.community.numbers[self.community.places[1]]
        scale = shares[list(species)]
        return pool.alpha / scale[:, None], pool.most / scale

    def measures(self, species: Sequence[int]) -> tuple[float, float]:
        """Ω and θ."""
        alpha, most = self.geometry(self.pool(species), species)
        return float(structure.omega(alpha)[0]), float(structure.theta(alpha, most)[0])

    def link(self, species: Sequence[int]) -> str | None:
        """The set as a typed model. Its variables have the species' names, if those fit."""
        pool, names = self.pool(species), self.names(species)
        short = ["_" + re.sub("[^A-Za-z0-9]", "", name)[:12] for name in names]
        for labels in (short, [str(i + 1) for i in range(len(names))]):
            if len({*labels} - {"_"}) == len(names):
                text = typed.of_many(pool.family, labels, pool.own[0], pool.alpha[0])
                if link := typed_link(names, text, labels):
                    return link
        return None

    def records(self) -> Iterator[dict[str, Any]]:
        for each in deadline.pausing(self.sets):
            omega, theta = self.measures(each.species)
            yield {
                "present": self.names(each.species),
                "outcome": OUTCOMES[each.code],
                "p_coexistence": None if math.isnan(each.chance) else each.chance,
                "pairs_coexisting": each.pairs,
                "surprise": each.surprise or None,
                "omega": omega,
                "theta": theta,
                "link": self.link(each.species),
            }

    def record(self) -> dict[str, Any]:
        """As `coexist communities --json` gives a group."""
        found: dict[str, Any] = {"group": self.community.group, "species": self.names(self.chosen)}
        found |= {
            "communities": [],
            "edges": [],
            "ends": self.ends,
            "note": self.why_no_graph or None,
        }
        found |= dict.fromkeys(("acyclic", "feasible", "omega", "theta"))
        if pool := self.whole:
            graph, everyone = pool.graph, 2**pool.size - 1
            present, acyclic = graph.present[0].tolist(), not graph.on_cycles.any()
            found["communities"] = [
                {
                    "present": self.names(self.members(bits)),
                    "permanent": bool(pool.permanent[0, bits]) if acyclic else None,
                    "uninvadable": bits | fails == everyone,
                    "densities": densities[densities > 0].tolist(),
                }
                for bits, fails, densities in zip(
                    present, graph.fails[0].tolist(), pool.densities[0], strict=True
                )
            ]
            found |= {"edges": np.argwhere(graph.edges[0]).tolist(), "acyclic": acyclic}
            found |= dict(zip(("omega", "theta"), self.measures(self.chosen), strict=True))
            found["feasible"] = bool(pool.feasible[0, -1])
        return found | {"sets": list(self.records())}


def has_sets(verdicts: Verdicts) -> bool:
    """Whether some treatment has three species that can be put together."""
    return any(len(each.names) > 2 and not why_no_sets(each) for each in verdicts.communities)


def sets_of(verdicts: Verdicts, species: Sequence[str] = ()) -> list[Sets]:
    """One for each treatment and year that has two of these species, or of any if none is named."""
    known = {name_key(name): name for each in verdicts.communities for name in each.names}
    wanted = set(map(name_key, species))
    for name in species:
        if name_key(name) not in known:
            raise unknown("species", name, list(known.values()))
    found = [
        Sets(verdicts, index, chosen)
        for index, each in enumerate(verdicts.communities)
        if not verdicts.over_years[verdicts.community == index].any()
        for chosen in [
            tuple(i for i, n in enumerate(each.names) if not wanted or name_key(n) in wanted)
        ]
        if len(chosen) > 1
    ]
    if not found:
        raise InputError("Choose at least two species that grew in one treatment.", "species")
    return found
