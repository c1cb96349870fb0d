"""Counts over time, fitted in one way: each treatment by itself, beside other equations.

The slow work comes in steps whose results are plain numbers, so a page can hold them and ask for
one more at a time.
"""

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import islice, permutations
from typing import Final

import numpy as np

from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.fitting.counts import Counts
from coexist_core.custom.fitting.problem import MOST_STEPS, Problem
from coexist_core.custom.fitting.search import ROUNDS, Best, search
from coexist_core.custom.fitting.sureness import Sureness
from coexist_core.custom.language.names import Name
from coexist_core.custom.language.system import System, understand
from coexist_core.errors import InputError, unknown
from coexist_core.field_data.experiments.study import CLOSE
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.cells import listed, name_key
from coexist_core.field_data.series.endings import UNDECIDED, endings_of
from coexist_core.field_data.series.models import OVER_TIME, SeriesMethod, terms_of
from coexist_core.numerics.arrays import Bools, Floats, Singles

_MOST_ARRANGEMENTS, _MOST_FOR_RIVALS = 12, 4
NO_COMPETITION: Final = "No effect of one species on another"
Found = dict[str, Sequence[float]]
"""The result of each step so far, by its name."""
Step = tuple[str, Callable[[], Sequence[float]]]


def _spelling(name: str, known: Sequence[Name], what: str) -> str:
    for each in known:
        if each.key == Name.of(name).key:
            return each.spelling
    raise unknown(what, name, [each.spelling for each in known])


def _arrangements(
    system: System, species: Sequence[str], given: Mapping[str, str]
) -> list[tuple[int, ...]]:
    """Each way to give the species their variables. Unless the user has, their names decide."""
    if len(species) > len(system.variables):
        raise InputError(
            f"There are counts of {listed(list(species))}, but the equations have only "
            f"{listed([each.symbol for each in system.variables])}. Leave a species out, or use "
            "other equations.",
            "columns",
        )
    spellings, keys = [each.spelling for each in system.variables], list(map(name_key, species))
    taken = {}
    for name, variable in given.items():
        if name_key(name) not in keys:
            raise unknown("species", name, species)
        place = spellings.index(_spelling(variable, system.variables, "variable"))
        taken[keys.index(name_key(name))] = place
    if len(set(taken.values())) < len(taken):
        raise InputError("Two species have the same variable. Give each its own.", "variables")
    for i, name in enumerate(species):  # P beside D is Paramecium, and not the predator.
        if set(species) <= set(spellings) and spellings.index(name) not in taken.values():
            taken.setdefault(i, spellings.index(name))
    values = np.array([[each.value for each in system.constants]], float)
    living = Cells.of(system, values, np.array([system.starts], float)).structure.is_species
    free = [place for place in range(len(spellings)) if place not in taken.values()]
    rest = [i for i in range(len(species)) if i not in taken]
    free = [place for place in free if living[place]] if living[free].sum() >= len(rest) else free
    ways = list(islice(permutations(free, len(rest)), _MOST_ARRANGEMENTS + 1))
    if len(ways) > _MOST_ARRANGEMENTS:
        raise InputError(
            f"Say which variable each species is, of {listed(spellings)} (--variable).", "variables"
        )
    every = (taken | dict(zip(rest, way, strict=True)) for way in ways)
    return [tuple(each[i] for i in range(len(species))) for each in every]


@dataclass(frozen=True, eq=False)
class Treatment:
    """One model of one treatment's cultures."""

    name: str | None
    title: str
    """Of the model."""
    method: SeriesMethod
    counts: Counts
    places: Mapping[str, int]
    """Each species' variable."""
    found: Found
    suffix: str = ""

    @property
    def key(self) -> str:
        return f"{self.name}|{self.title}|{self.suffix}"

    @cached_property
    def problem(self) -> Problem:
        system = understand(self.method.text(self.counts.species))
        names = [each.name for each in system.constants]
        if not system.formulas.quiet_parameters:
            raise InputError("These equations have no parameter to fit. Put a name for a number.")
        fixed = {_spelling(n, names, "parameter"): v for n, v in self.method.fixed.items()}
        values = [fixed.get(each.name.spelling, each.value) for each in system.constants]
        columns: list[int | None] = [None] * len(system.variables)
        starts = np.array(system.starts, float)
        for name, place in self.places.items():
            if name in self.counts.species:
                columns[place] = self.counts.species.index(name)
            else:
                starts[place] = 0
        counts = self.counts.arranged(columns)
        return Problem.of(system, counts, np.array(values, float), starts, fixed)

    def _kept(self, name: str, length: int) -> Floats:
        values = np.array(self.found[f"{self.key}|{name}"], float)
        if values.shape != (length,) or not np.isfinite(values).all():
            raise InputError("The search is not that of this fit. Reload the page.")
        return values

    def after(self, number: int) -> Best:
        """The best fit once this round of the search is done."""
        theta = self._kept(str(number), len(self.problem.guess))
        return Best(self.problem, theta.clip(*self.problem.bounds))

    def _search(self, number: int) -> list[float]:
        so_far = self.after(number - 1).theta if number else None
        return list(search(self.problem, number, so_far).theta.tolist())

    @property
    def rounds(self) -> int:
        return 1 if self.method.family and not self.method.interference else ROUNDS

    def searches(self) -> list[Step]:
        return [(f"{self.key}|{n}", partial(self._search, n)) for n in range(self.rounds)]

    @cached_property
    def best(self) -> Best:
        return self.after(self.rounds - 1)

    @cached_property
    def sureness(self) -> Sureness:
        return Sureness(self.best)

    def _bias(self) -> list[float]:
        """Where the fit is far from linear, there is no telling."""
        unknown = self.sureness.obstacle or (self.undetermined & ~self.best.idle).any()
        return list((0 * self.best.theta if unknown else self.sureness.bias()).tolist())

    def checks(self) -> list[Step]:
        return [
            (f"{self.key}|open", lambda: self.sureness.undetermined.astype(float).tolist()),
            (f"{self.key}|bias", self._bias),
        ]

    @cached_property
    def undetermined(self) -> Bools:
        """[free parameter]"""
        return self._kept("open", len(self.problem.free)) > 0

    def endings(self, theta: Floats) -> Floats:
        """As `endings_of`. The counts say nothing of a species, or a parameter, that they lack."""
        if self.best.idle.any() or len(self.places) > len(self.counts.species):
            return np.where(np.isnan(theta[:, 0]), np.nan, UNDECIDED)
        return endings_of(self.problem, theta)

    @property
    def width(self) -> int:
        """Of a draw: θ, and then how the model ends if that is for the typed engine to say."""
        return len(self.problem.guess) + 1

    def draws(self, seed: int, start: int, count: int) -> Floats:
        seeds = [seed, zlib.crc32((self.name or "").encode())]
        theta = self.sureness.draws(seeds, start, count, self._kept("bias", len(self.best.theta)))
        ends = np.full(count, np.nan) if self.method.family else self.endings(theta)
        return np.column_stack([theta, ends])

    def _rival(self, title: str, method: SeriesMethod) -> "Treatment":
        places = {name: i for i, name in enumerate(self.counts.species)}
        return Treatment(self.name, title, method, self.counts, places, self.found)

    @cached_property
    def rivals(self) -> list["Treatment"]:
        """The other families that these counts allow, and one in which no species meets another."""
        method, counts, size = self.method, self.counts, len(self.counts.species)
        if size > _MOST_FOR_RIVALS:
            return []
        stepped = counts.in_whole_steps and np.ptp(counts.times) <= min(
            MOST_STEPS, 50 * len(counts)
        )
        usual = method if method.family else SeriesMethod()
        found = [
            self._rival(family.title, replace(usual, family=family))
            for family in OVER_TIME[: None if stepped and method.family else 1]
            if family != method.family
        ]
        if (counts.present.sum(axis=1) > 1).any():
            none = {term.spelling: 0.0 for term in terms_of(size, False) if term.kind == "α"}
            found.append(self._rival(NO_COMPETITION, SeriesMethod(usual.family, fixed=none)))
        return found

    @cached_property
    def close(self) -> float:
        """The gap in AIC that rules a model out. AIC takes no account of streaks, so this does."""
        effects = self.sureness.design_effects[~self.best.idle]
        return CLOSE * (float(np.median(effects)) if len(effects) else 1)


@dataclass(frozen=True, eq=False)
class SeriesStudy:
    reading: Reading
    method: SeriesMethod
    found: Found = field(default_factory=dict)

    @cached_property
    def species(self) -> list[str]:
        every = self.reading.cultures.groups.values()
        return list(dict.fromkeys(name for counts in every for name in counts.species))

    def _treatment(self, name: str | None, places: Sequence[int], suffix: str = "") -> Treatment:
        counts, method = self.reading.cultures.groups[name], self.method
        names = counts.species if method.family else self.species
        own = dict(zip(names, places, strict=False))
        return Treatment(name, method.title, method, counts, own, self.found, suffix)

    @cached_property
    def _ways(self) -> list[Treatment]:
        """The fullest treatment, in each arrangement of the species."""
        if self.reading.problem:
            raise self.reading.problem
        groups, method = self.reading.cultures.groups, self.method
        name = max(groups, key=lambda each: len(groups[each].species))
        if method.family:
            return [self._treatment(name, range(len(self.species)))]
        ways = _arrangements(understand(method.equations), self.species, method.variables)
        return [self._treatment(name, way, str(way)) for way in ways]

    @property
    def is_arranged_by_fit(self) -> bool:
        return len(self._ways) > 1

    @cached_property
    def treatments(self) -> list[Treatment]:
        chosen = self._ways[0]
        if self.is_arranged_by_fit:
            costs = [way.best.sum_of_squares for way in self._ways]
            chosen = next(
                w for w, c in zip(self._ways, costs, strict=True) if c <= 1.01 * min(costs)
            )
        places = list(chosen.places.values())
        return [
            chosen if name == chosen.name else self._treatment(name, places)
            for name in self.reading.cultures.groups
        ]

    def _steps(self) -> Iterator[Step]:
        for way in self._ways:
            yield from way.searches()
        for treatment in self.treatments:
            yield from treatment.searches()
            yield from treatment.checks()
            for rival in treatment.rivals:
                yield from rival.searches()

    def work(self) -> Iterator[float]:
        """Take each step that `found` lacks, giving before it about how much is done."""
        first, others = self._ways[0], len(self._ways) - 1
        each = first.rounds + len(first.checks()) + sum(rival.rounds for rival in first.rivals)
        total = others * first.rounds + each * len(self.reading.cultures.groups)
        for name, step in self._steps():
            if name not in self.found:
                yield min(len(self.found) / total, 0.99)
                self.found[name] = step()

    @property
    def width(self) -> int:
        return sum(each.width for each in self.treatments)

    @property
    def can_draw(self) -> bool:
        return not all(each.sureness.obstacle for each in self.treatments)

    def draws(self, seed: int, start: int, count: int) -> Singles:
        return np.hstack([t.draws(seed, start, count) for t in self.treatments]).astype(np.float32)

    def apart(self, draws: Singles) -> list[Floats]:
        ends = np.cumsum([each.width for each in self.treatments])
        return np.split(draws.astype(float), ends[:-1], axis=1)
