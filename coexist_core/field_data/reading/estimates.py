"""All the estimates, by species and treatment."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from coexist_core.errors import InputError, quoted
from coexist_core.field_data.reading.cells import natural_order
from coexist_core.field_data.reading.tables import Table
from coexist_core.field_data.reading.values import Value, repeat_advice

Group = str | None
"""A treatment's key. A value under None holds in every treatment."""
ByGroup = dict[Group, dict[tuple[str, str, str], Value]]


class Names:
    """The spelling to show for each key: its commonest."""

    def __init__(self) -> None:
        self.spellings: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, names: Iterable[tuple[str, str]]) -> None:
        for (key, spelling), count in Counter(names).items():
            self.spellings[key][spelling] += count

    def __getitem__(self, key: str) -> str:
        return self.spellings[key].most_common(1)[0][0]

    def merged(self) -> list[str]:
        return [" = ".join(map(quoted, ways)) for ways in self.spellings.values() if len(ways) > 1]


@dataclass
class Estimates:
    """With one pair a row, a species' own values were fitted anew with each partner. Their keys
    end in that partner, and all other keys in ""."""

    species: Names = field(default_factory=Names)
    treatments: Names = field(default_factory=Names)
    members: dict[Group, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The species that the tables of α name in each treatment."""
    listed: dict[Group, set[frozenset[str]]] = field(default_factory=lambda: defaultdict(set))
    """The pairs that have a row of their own. If there are any, no others are judged."""
    alphas: ByGroup = field(default_factory=lambda: defaultdict(dict))
    """By (i, j, partner): the effect of j on i."""
    interference: ByGroup = field(default_factory=lambda: defaultdict(dict))
    """By (i, j, ""): the b of j on i."""
    rates: ByGroup = field(default_factory=lambda: defaultdict(dict))
    """By (species, role, partner)."""
    models: dict[Group, dict[str, Table]] = field(default_factory=lambda: defaultdict(dict))
    """What the columns of equations say, and in which table."""
    disputes: dict[tuple[str, str, str | None], str] = field(default_factory=dict)
    """Those that the tables give, as `Reading.disputes` has them."""
    dated: set[Group] = field(default_factory=set)
    """The groups whose names end in a year."""
    by_invasion: bool = False
    """Whether `alphas` are growth rates when rare, by (invader, resident, "")."""
    tables: list[Table] = field(default_factory=list)
    examples: dict[str, str] = field(default_factory=dict)
    """For each table of α, one cell in words, from which to see that it is the right way round."""
    warnings: list[str] = field(default_factory=list)

    @property
    def given(self) -> set[str]:
        """The roles of the rates that there are. But for λ and r, an empty column is none."""
        return {
            role
            for rates in self.rates.values()
            for (_, role, _), value in rates.items()
            if role in ("lambda", "growth") or not value.is_blank
        }

    def values_of(self, role: str) -> list[Value]:
        every = (item for rates in self.rates.values() for item in rates.items())
        return [value for (_, its_role, _), value in every if its_role == role]

    def ordered(self, *groups: Group) -> list[str]:
        """By name, so that the order of rows never matters."""
        return sorted(set().union(*(self.members[group] for group in groups)), key=natural_order)

    def effect(self, focal: str, other: str) -> str:
        """What one of `alphas` is, in words."""
        one, two = self.species[focal], self.species[other]
        if self.by_invasion:
            return f"growth of {one} when rare among {two}"
        return f"effect of {two} on {one}"

    def pairs_listed(self, group: Group) -> set[frozenset[str]]:
        return self.listed[group] or self.listed[None]

    def pair_count(self, group: Group) -> int:
        return len(self.pairs_listed(group)) or math.comb(len(self.members[group]), 2)

    def rate(self, group: Group, species: str, role: str, partner: str = "") -> Value | None:
        return _find(self.rates, group, (species, role, partner))

    def alpha(self, group: Group, focal: str, other: str, partner: str = "") -> Value | None:
        return _find(self.alphas, group, (focal, other, partner))

    def b(self, group: Group, focal: str, other: str) -> Value | None:
        return _find(self.interference, group, (focal, other, ""))


def _find(values: ByGroup, group: Group, key: tuple[str, str, str]) -> Value | None:
    value = better(values[group].get(key), values[None].get(key) if group else None)
    return better(value, _find(values, group, (*key[:2], ""))) if key[2] else value


def better(first: Value | None, second: Value | None) -> Value | None:
    return second if first is None or (second and math.isnan(first.number)) else first


def clash(what: str, one: Value, other: Value) -> InputError:
    advice = "Remove one, or set its column to “Not used”."
    if one.table is other.table and one.column == other.column:
        advice = repeat_advice(one.table, one.row, other.row)
    return InputError(
        f"{what} is given twice: {quoted(one.text)} in {one.place}, and {quoted(other.text)} in "
        f"{other.place}. {advice}",
        "columns",
    )
