"""The names of a typed model's variables and outcomes, and its table of equilibria."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from coexist_core import Scenario
from coexist_core.custom.results.states import Equilibria, Point
from coexist_core.custom.settings import system_of
from coexist_core.schema.numerals import brief
from layouts.plots.sentences import EACH_STOPPED_AT_ZERO, STOPPED_AT_ZERO, Words, say
from layouts.view import OUTCOME_NAMES, View, el

Members = tuple[int, ...]
"""Some variables, counted from 1."""


def names(scenario: Scenario) -> list[str]:
    """The browser puts in the first two, which the link may rename."""
    variables = system_of(scenario).variables
    return [f"species {i}" if i < 3 else each.symbol for i, each in enumerate(variables, start=1)]


def by_spelling(scenario: Scenario, species: Iterable[str]) -> dict[str, tuple[str, int]]:
    """For species as results spell them: what the page calls each, and its first variable."""
    called, spellings = names(scenario), [each.spelling for each in system_of(scenario).variables]
    stages = {each: [spellings.index(stage) for stage in each.split("+")] for each in species}
    return {each: ("/".join(called[i] for i in own), own[0]) for each, own in stages.items()}


def time_unit(scenario: Scenario) -> str:
    return "years" if system_of(scenario).formulas.discrete else "time units"


def listed(words: Sequence[str], last: str = "and") -> str:
    return f" {last} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def stop_at_zero(stopped: Sequence[str]) -> Words:
    return say(STOPPED_AT_ZERO if len(stopped) == 1 else EACH_STOPPED_AT_ZERO, who=listed(stopped))


@dataclass(frozen=True)
class Variables:
    """What each variable is called, and which are species. The others are resources."""

    names: Sequence[str]
    species: tuple[Members, ...]
    """Each one's stages."""

    @classmethod
    def of(cls, names: Sequence[str], species: tuple[Members, ...]) -> "Variables":
        """Where nothing stays at 0 by itself, each variable stands for a species."""
        return cls(names, species or tuple((i + 1,) for i in range(len(names))))

    def name(self, variable: int) -> str:
        return self.names[variable - 1]

    def listed(self, variables: Members) -> str:
        return listed([self.name(i) for i in variables])

    def species_among(self, variables: Members) -> Members:
        return tuple(i for i in variables if any(i in stages for stages in self.species))

    @property
    def all_species(self) -> Members:
        return self.species_among(tuple(range(1, len(self.names) + 1)))

    @property
    def resources(self) -> Members:
        return tuple(i for i in range(1, len(self.names) + 1) if i not in self.all_species)

    @property
    def has_one_species(self) -> bool:
        """With one stage."""
        return len(self.all_species) == 1

    def who_persists(self, present: Members) -> str:
        left, everyone = self.species_among(present), self.all_species
        if self.has_one_species:
            return f"{self.listed(everyone)} {'persists' if left else 'dies out'}"
        if left in ((), everyone):
            who = "both" if len(everyone) == 2 else "all"
            if self.resources:
                who = self.listed(everyone)
            return f"{who} {'persist' if left else 'are lost'}"
        return f"only {self.listed(left)} {'persists' if len(left) == 1 else 'persist'}"

    def outcome_name(self, outcome: str, left: Sequence[Members], has_ring: bool = False) -> str:
        """`left` has each set of variables that can be left in the end."""
        is_a_pair = self.species == ((1,), (2,))
        if is_a_pair or outcome in ("neutral", "unbounded", "undecided", "undefined"):
            return OUTCOME_NAMES[outcome]
        sets = list(dict.fromkeys(map(self.species_among, left)))
        if len(self.species) == 1:
            if len({bool(each) for each in sets}) > 1 or outcome == "contingent-coexistence":
                return "Depends on the start"
            return "Persists" if any(sets) else "Dies out"
        if outcome.endswith("coexistence"):
            return "All persist" if outcome == "coexistence" else "All persist, from some starts"
        ends = [" + ".join(map(self.name, each)) for each in sets if each]
        name = " or ".join(ends)
        if has_ring:
            return f"Ever deeper cycles, or {name} left" if ends else "Ever deeper cycles"
        return f"Only {name} left" if ends else "All are lost"


def kind_of(point: Point) -> str:
    if point.form in ("centre", "line"):
        return {"centre": "Centre", "line": "One of a line"}[point.form]
    kind = "unstable" if point.kind == "source" else point.kind
    form = {"flip": ", overshooting", "": ""}.get(point.form, f" {point.form}")
    return kind.capitalize() + form


def _eigenvalues(point: Point, neutral: int) -> str:
    both = zip(point.eigenvalues, point.imaginary, strict=True)
    pairs = [pair for pair in both if not math.isnan(pair[0])]

    def number(value: float) -> str:
        if abs(value) >= 1e99:
            return "∞" if value > 0 else "−∞"
        # Rounding error would show as an eigenvalue of 1e-16.
        size = max(abs(each) for pair in pairs for each in pair if abs(each) < 1e99)
        digits = 6 if neutral and abs(abs(value) - 1) < 0.005 else 3
        return brief(value if abs(value) > 1e-10 * (neutral or size) else 0, digits)

    return ",  ".join(number(a) + (f" ± {number(b)}i" if b else "") for a, b in pairs if b >= 0)


def draw_equilibria(scenario: Scenario, states: Equilibria) -> View:
    if states.period:
        return View(body=el("p", "With t in the equations, no equilibria are sought."))
    neutral = int(system_of(scenario).formulas.discrete)
    head = (el("th.number", text, scope="col") for text in (*states.variables, "Eigenvalues"))
    rows = (
        el(
            "tr",
            el("th", el("span.dot.filled" if e.stable else "span.dot"), kind_of(e), scope="row"),
            *(el("td.number", brief(density, 4)) for density in e.densities),
            el("td.number", _eigenvalues(e, neutral)),
        )
        for e in states.equilibria
    )
    table = el(
        "table", el("thead", el("tr", el("th", "Kind", scope="col"), *head)), el("tbody", *rows)
    )
    rule = (
        "every eigenvalue's size is below 1"
        if neutral
        else "every eigenvalue's real part is below 0"
    )
    note = f"Numerical, so one could be missed. A point is stable if {rule}."
    if states.totals:
        note += " Only nudges that keep the total are counted."
    return View(
        body=table if states.equilibria else el("p", "No equilibrium was found."), note=note
    )
