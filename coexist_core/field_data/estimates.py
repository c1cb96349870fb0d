"""The values of all the tables, joined by the names of species and treatments."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from coexist_core.errors import InputError, quoted
from coexist_core.field_data import limits
from coexist_core.field_data.cells import name_key
from coexist_core.field_data.records import Records, Value, listed, too_many_pairs
from coexist_core.field_data.roles import species_keys

RATES = {"lambda": "λ", "germination": "g", "survival": "s"}

Group = str | None
"""A treatment's key. A value under None holds in every treatment."""


class Names:
    """The spelling to show for each key: its commonest."""

    def __init__(self) -> None:
        self.spellings: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, counts: Counter[tuple[str, str]]) -> None:
        for (key, spelling), count in counts.items():
            self.spellings[key][spelling] += count

    def __getitem__(self, key: str) -> str:
        return self.spellings[key].most_common(1)[0][0]

    def merged(self) -> list[str]:
        return [" = ".join(map(quoted, ways)) for ways in self.spellings.values() if len(ways) > 1]


@dataclass
class Estimates:
    species: Names = field(default_factory=Names)
    treatments: Names = field(default_factory=Names)
    members: dict[Group, set[str]] = field(default_factory=lambda: defaultdict(set))
    """The species that the tables of α name in each treatment."""
    alphas: dict[Group, dict[tuple[str, str], Value]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    """By (i, j): the effect of j on i."""
    rates: dict[Group, dict[tuple[str, str], Value]] = field(
        default_factory=lambda: defaultdict(dict)
    )
    """By species and role."""
    examples: dict[str, str] = field(default_factory=dict)
    """For each table of α, one cell in words, from which to see that it is the right way round."""
    warnings: list[str] = field(default_factory=list)

    def ordered(self, group: Group) -> list[str]:
        """By name, with sp2 before sp10, so that the order of rows never matters."""

        def natural(key: str) -> tuple[str, str]:
            return re.sub("[0-9]+", lambda digits: digits[0].zfill(12), key), key

        return sorted(self.members[group], key=natural)

    def rate(self, group: Group, species: str, role: str) -> Value | None:
        return _best(self.rates[group].get((species, role)), self.rates[None].get((species, role)))

    def alpha(self, group: Group, focal: str, other: str) -> Value | None:
        key = focal, other
        return _best(self.alphas[group].get(key), self.alphas[None].get(key) if group else None)


def _best(first: Value | None, second: Value | None) -> Value | None:
    return second if first is None or (second and math.isnan(first.number)) else first


def _differ(one: Value, other: Value) -> bool:
    given = not (math.isnan(one.number) or math.isnan(other.number))
    return given and not math.isclose(one.number, other.number, rel_tol=1e-9)


def _clash(what: str, one: Value, other: Value) -> InputError:
    advice = "Remove one, or set its column to “Not used”."
    if one.table is other.table and one.column == other.column:
        first, second = (dict(one.table.rows)[value.row] for value in (one, other))
        apart = [
            one.table.column_name(column)
            for column in one.table.having("ignore")
            if one.table.headings[column] and first[column:][:1] != second[column:][:1]
        ]
        advice = "Keep one estimate of each."
        if apart:
            advice += f" If the rows are treatments, give that role to one of: {listed(apart)}."
    return InputError(
        f"{what} is given twice: {quoted(one.text)} in {one.place}, and {quoted(other.text)} in "
        f"{other.place}. {advice}",
        "columns",
    )


class _Joiner:
    """Adds one table to the estimates."""

    def __init__(self, found: Estimates, records: Records, swap: bool, apart: bool) -> None:
        self.found, self.records, self.table, self.swap = found, records, records.table, swap
        self.focal = records.names[self.table.having("focal")[0]]
        self.competitors = next((records.names[c] for c in self.table.having("competitor")), None)
        for column in self.table.having("focal", "competitor"):
            found.species.add(records.spellings[column])
        self.groups = self._groups(apart)

    def _groups(self, apart: bool) -> Sequence[Group]:
        table, records = self.table, self.records
        columns = sorted(table.having("treatment"), key=lambda c: name_key(table.headings[c]))
        if not columns:
            key = name_key(table.sheet.title) if apart else None
            self.found.treatments.add(Counter([(key, table.sheet.title)] if key else []))
            return [key] * len(self.focal)
        if len(columns) == 1:
            self.found.treatments.add(records.spellings[columns[0]])
            return records.names[columns[0]]
        names = Names()
        for column in columns:
            names.add(records.spellings[column])
        rows = list(zip(*(records.names[column] for column in columns), strict=True))
        self.found.treatments.add(
            Counter((" / ".join(row), " / ".join(names[key] for key in row)) for row in set(rows))
        )
        return [" / ".join(row) for row in rows]

    def _put_alpha(self, group: Group, focal: str, other: str, value: Value) -> None:
        found = self.found
        if self.swap:
            focal, other = other, focal
        held = found.alphas[group].setdefault((focal, other), value)
        if held is not value:
            if _differ(held, value):
                what = f"The effect of {found.species[other]} on {found.species[focal]}"
                raise _clash(what, held, value)
            found.alphas[group][focal, other] = _best(held, value) or value
        label = self.table.sheet.label
        if label not in found.examples and focal != other and not math.isnan(value.number):
            found.examples[label] = (
                f"{value.text[:24]} in row {value.row}, {self.table.column_name(value.column)}, is "
                f"the effect of {found.species[other]} on {found.species[focal]}."
            )

    def _heading_species(self, column: int, focal: set[str]) -> str:
        heading = self.table.headings[column]
        if not heading or len(heading) > limits.LONGEST_NAME:
            place = self.table.place(self.table.header_row, column)
            raise InputError(f"{place}: this column of α needs a species' name.", "columns")
        keys = species_keys(name_key(heading))
        key = next((key for key in keys if key in focal), keys[0])
        if key not in focal:
            self.found.species.add(Counter([(key, heading)]))
        return key

    def _partners(self) -> list[str | None]:
        """With no column of competitors, α between species must be that of the only other one."""
        together: dict[Group, dict[str, None]] = defaultdict(dict)
        everyone = dict.fromkeys(self.focal)
        column = self.table.having("alpha", "alpha_ij")[0]
        for group, focal, value in zip(
            self.groups, self.focal, self.records.values[column], strict=True
        ):
            together[group][focal] = None
            if len(together[group]) > 2:
                raise InputError(
                    f"{value.place}: {self.found.species[focal]} is a third species, so it is "
                    "not clear whose effect this α is. Add a column “competitor”.",
                    "columns",
                )
        return [
            next((s for s in (everyone if len(everyone) == 2 else together[g]) if s != focal), None)
            for g, focal in zip(self.groups, self.focal, strict=True)
        ]

    def add_alphas(self) -> None:
        table, focal = self.table, set(self.focal)
        for column in table.having("effect", "alpha", "alpha_ij", "alpha_ii"):
            role = table.roles[column]
            others: Sequence[str | None]
            if role == "effect":
                others = [self._heading_species(column, focal)] * len(self.focal)
            else:
                others = self.focal if role == "alpha_ii" else self.competitors or self._partners()
            cells = zip(self.groups, self.focal, others, self.records.values[column], strict=True)
            for group, one, other, value in cells:
                if table.layout != "rates":
                    self.found.members[group].update((one, other or one))
                if other is not None:
                    self._put_alpha(group, one, other, value)

    def _rates(self, owners: list[str], column: int) -> dict[tuple[Group, str], Value]:
        role, found = self.table.roles[column], dict[tuple[Group, str], Value]()
        for group, owner, value in zip(
            self.groups, owners, self.records.values[column], strict=True
        ):
            held = found.get((group, owner)) or self.found.rate(group, owner, role)
            if held and held.number != value.number and _differ(held, value):
                raise _clash(f"{RATES[role]} of {self.found.species[owner]}", held, value)
            found[group, owner] = _best(held, value) or value
        return found

    def add_rates(self) -> None:
        for column in self.table.having(*RATES):
            role = self.table.roles[column]
            try:
                rates = self._rates(self.focal, column)
            except InputError as clash:
                try:
                    rates = self._rates(self.competitors or self.focal, column)
                except InputError:
                    raise clash from None
                if not self.swap:
                    self.found.warnings.append(
                        f"{self.table.sheet.label}, {self.table.column_name(column)}: "
                        f"{RATES[role]} changes with the competitor and not with the focal "
                        "species, so it was read as the competitor's. Should they be swapped?"
                    )
            for (group, owner), value in rates.items():
                self.found.rates[group][owner, role] = value


def _check_size(found: Estimates) -> None:
    species = set().union(*found.members.values())
    for count, most, what in (
        (len(species), limits.MOST_SPECIES, "species"),
        (len(found.members), limits.MOST_TREATMENTS, "treatments"),
    ):
        if count > most:
            raise InputError(f"There are {count:,} {what}, and the limit is {most}.", "limit")
    pairs = sum(math.comb(len(members), 2) for members in found.members.values())
    if pairs > limits.MOST_PAIRS:
        raise too_many_pairs()
    if not pairs:
        raise InputError("No treatment has two species, so there is no pair to judge.", "columns")


def _match_treatments(found: Estimates) -> None:
    """Let one set of α serve each treatment of the rates, and name what matches nothing."""
    rated = [group for group, rates in found.rates.items() if group is not None and rates]
    if list(found.members) == [None] and rated:
        found.members = dict.fromkeys(rated, found.members[None])
    elif spare := [quoted(found.treatments[g]) for g in rated if g not in found.members]:
        found.warnings.append(f"There are rates but no α for the treatment {listed(spare)}.")
    alone = [g for g, members in found.members.items() if g is not None and len(members) < 2]
    if alone:
        names = listed([quoted(found.treatments[group]) for group in alone])
        found.warnings.append(f"There is only one species, and so no pair, in {names}.")


def _match_species(found: Estimates, tables: Sequence[Records]) -> None:
    members = set().union(*found.members.values())
    for records in tables:
        table = records.table
        column = table.having("focal")[0]
        named = dict.fromkeys(records.names[column])
        spare = listed([found.species[key] for key in named if key not in members])
        if members.isdisjoint(named):
            raise InputError(
                f"{table.sheet.label}, {table.column_name(column)}: none of these species has an "
                f"α. They are {spare}, but α is given for "
                f"{listed([found.species[key] for key in sorted(members)])}. Use the same names.",
                "columns",
            )
        if spare:
            found.warnings.append(
                f"{table.sheet.label}: there is no α, and so no pair, for {spare}."
            )


def join(tables: Sequence[Records], swap: bool, found: Estimates) -> None:
    """Fill `found`, which keeps what was learnt even if this fails."""
    with_alpha = [records for records in tables if records.table.layout != "rates"]
    if not with_alpha:
        raise InputError(
            "There are no competition coefficients yet. Add a file with α, or say which columns "
            "hold it.",
            "incomplete",
        )
    several = len(with_alpha) > 1
    joiners = [
        _Joiner(found, records, swap, apart=several and records.table.layout != "rates")
        for records in (*with_alpha, *(r for r in tables if r.table.layout == "rates"))
    ]
    if several and not all(records.table.having("treatment") for records in with_alpha):
        found.warnings.append(
            "More than one table gives α, so each that names no treatment was read as a treatment "
            "of its own."
        )
    for joiner in joiners:
        joiner.add_alphas()
    # Rates for every treatment come first, so that those for one are checked against them.
    for joiner in sorted(joiners, key=lambda each: each.groups[0] is not None):
        joiner.add_rates()
    if not any(records.table.having("lambda") for records in tables):
        raise InputError(
            "There is no fecundity yet. Add a second file with the columns “species” and "
            "“lambda” (and “g” and “s”, if you have them), or say which column holds λ.",
            "incomplete",
        )
    _match_treatments(found)
    _check_size(found)
    _match_species(found, tables)
    if merged := found.species.merged() + found.treatments.merged():
        found.warnings.append(f"Read as one name: {listed(merged)}.")
