"""Whose each value of a table is, in every layout."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from coexist_core.errors import InputError
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import is_number, listed, name_key
from coexist_core.field_data.reading.columns import line_owner
from coexist_core.field_data.reading.estimates import Estimates
from coexist_core.field_data.reading.records import Records
from coexist_core.field_data.reading.roles import ALPHAS, RATES, species_keys
from coexist_core.field_data.reading.terms import Term, named_species
from coexist_core.field_data.reading.values import Value

Alpha = tuple[int, str, str, str, Value]
"""The record, the focal species, whose effect it is (if that is known), and any partner."""
Rate = tuple[int, str, str, str, Value]
"""The record, the species, the role, and any partner."""


class Entries:
    """Species are keys. Their spellings, and any warnings, go to `found`."""

    def __init__(self, records: Records, found: Estimates) -> None:
        self.records, self.table, self.found = records, records.table, found
        self.alphas: list[Alpha] = []
        self.rates: dict[int, list[Rate]] = defaultdict(list)
        """By column."""
        self.suffixes = sorted({"", *(term.group for term in self.table.terms.values())})
        """The treatments that names end in. Each has all the records again, numbered on."""
        self.sides = self._sides()
        owners = {name_key(term.focal) for term in self.table.terms.values()}
        self.paired = bool(self.table.having("competitor")) and len(owners & set(self.sides)) > 1
        """Whether each row is about a pair, with values for both."""
        self.focal, self.competitors = self._species()
        self._add_columns()
        self._add_terms()

    @cached_property
    def owners(self) -> list[str]:
        """The species that have values of their own here."""
        every = (entry for entries in (self.alphas, *self.rates.values()) for entry in entries)
        return list(dict.fromkeys(entry[1] for entry in every))

    @property
    def others(self) -> set[str]:
        return {entry[2] for entry in self.alphas}

    def _sides(self) -> tuple[str, ...]:
        """What the terms call the focal species of a row and its competitor, if not their names."""
        table, named = self.table, set(named_species(self.table.terms.values()))
        columns = [*table.having("focal"), *table.having("competitor")]
        lines = tuple(line_owner(table.headings[column]) for column in columns)
        ends = tuple(name_key(table.headings[column])[-1:] for column in columns)
        ways = ([("i", "j")] if columns else []) + (
            [lines, ("1", "2"), ends] if len(columns) == 2 else []
        )
        return next((way for way in ways if named and named <= set(way)), ())

    def _species(self) -> tuple[list[str], list[str]]:
        """Lines that are only numbered, or that both species have, get the species' name too."""
        table = self.table
        both = [self.records.named(role) for role in ("focal", "competitor")]
        keys = [{key for key, _ in names} for names in both]
        if (
            self.paired
            and self.sides not in (("i", "j"), ("1", "2"), ("a", "b"))
            and (keys[0] & keys[1] or any(map(is_number, keys[0] | keys[1])))
        ):
            spelt = {name_key(term.focal): term.focal for term in table.terms.values()}
            both = [
                [(f"{side} {key}", f"{spelt[side]} {name}") for key, name in names]
                for side, names in zip(self.sides, both, strict=True)
            ]
        for names in both:
            self.found.species.add(name for name in names if name[0])
        return [key for key, _ in both[0]], [key for key, _ in both[1]]

    def _key(self, name: str, keys: Sequence[str]) -> str:
        """The first of `keys` that is a focal species, or else the first, spelt as `name`."""
        key = next((key for key in keys if key in self.found.species.spellings), keys[0])
        if key not in self.found.species.spellings:
            self.found.species.add([(key, name)])
        return key

    def _heading_species(self, column: int) -> str:
        heading = self.table.whose.get(column, self.table.headings[column])
        if not heading or len(heading) > limits.LONGEST_NAME:
            place = self.table.place(self.table.header_row, column)
            raise InputError(f"{place}: this column of α needs a species' name.", "columns")
        return self._key(heading, species_keys(name_key(heading)))

    def _partners(self, values: list[Value]) -> list[str]:
        """With no column of competitors, α between species must be that of the only other one."""
        columns = [self.records.names[c] for c in self.table.grouping]
        groups = [tuple(names[record][0] for names in columns) for record in range(len(values))]
        together: dict[tuple[str, ...], dict[str, None]] = defaultdict(dict)
        everyone = dict.fromkeys(self.focal)
        for group, focal, value in zip(groups, self.focal, values, strict=True):
            together[group][focal] = None
            if len(together[group]) > 2:
                raise self._third_species(value, focal)
        return [
            next((s for s in (everyone if len(everyone) == 2 else together[g]) if s != focal), "")
            for g, focal in zip(groups, self.focal, strict=True)
        ]

    def _third_species(self, value: Value, species: str) -> InputError:
        return InputError(
            f"{value.place}: {self.found.species[species]} is a third species, so it is not clear "
            "whose effect this α is. Add a column “competitor”.",
            "columns",
        )

    def _add_columns(self) -> None:
        """Those that have one meaning, which is the focal species'."""
        for column in self.table.having(*ALPHAS, *RATES):
            role, values = self.table.roles[column], self.records.values[column]
            if not self.focal:
                raise InputError(
                    f"{self.table.sheet.label}, {self.table.column_name(column)}: nothing says "
                    "whose this is. Add a column “species”, or set it to “Not used”.",
                    "columns",
                )
            if role == "effect":
                others = [self._heading_species(column)] * len(values)
            elif role in RATES:
                others = [role] * len(values)
            else:
                others = (
                    self.focal if role == "alpha_ii" else self.competitors or self._partners(values)
                )
            entries = zip(
                range(len(values)), self.focal, others, [""] * len(values), values, strict=True
            )
            (self.rates[column] if role in RATES else self.alphas).extend(entries)

    def _terms(self) -> Iterator[tuple[int, Term, Value]]:
        table = self.table
        for column in table.having("term", "value"):
            texts = [name for _, name in self.records.named("parameter")]
            for record, value in enumerate(self.records.values[column]):
                yield record, table.terms[texts[record] if texts else table.headings[column]], value

    def _add_terms(self) -> None:
        """The values whose names, in the header or in a column, say whose they are."""
        names = {name for term in self.table.terms.values() for name in term.names if name}
        sides = {name: self.sides.index(name_key(name)) for name in names if self.sides}
        keys = {name: self._key(name, [name_key(name)]) for name in sorted(names - set(sides))}
        rivals: list[str] = []
        alone: dict[str, None] = {}
        for record, term, value in self._terms():
            focal = self.focal[record] if self.focal else ""
            rival = self.competitors[record] if self.competitors else ""
            if self.paired and focal == rival:
                alone[f"row {value.row}"] = None
                continue
            between = term.role == "alpha_ij" or (
                not term.other and (term.role == "invasion" or (term.role == "alpha" and not rival))
            )
            if focal and not rival and (between or 1 in (sides.get(name) for name in term.names)):
                rivals = rivals or self._partners(self.records.values[value.column])
                rival = rivals[record]
            one, other = (
                keys.get(name) or (focal, rival)[sides.get(name, side)]
                for side, name in enumerate(term.names)
            )
            pair = (focal, rival) if rival else tuple(dict.fromkeys(keys.values()))
            if between and len(pair) > 2:
                raise self._third_species(value, pair[2])
            partner = next((species for species in pair if species != one), "")
            other = one if term.role == "alpha_ii" else partner if between else other
            place = record + self.records.count * self.suffixes.index(term.group)
            if term.role in RATES:
                self.rates[value.column].append(
                    (place, one, term.role, partner * self.paired, value)
                )
            else:
                self.alphas.append((place, one, other, partner * self.paired, value))
        if alone:
            self.found.warnings.append(
                f"{self.table.sheet.label}: left out as pairing a species with itself: "
                f"{listed(list(alone))}."
            )
