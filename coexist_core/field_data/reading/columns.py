"""What each column of a table holds, judged from its heading and its cells."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence

from coexist_core.field_data.families import family_named
from coexist_core.field_data.reading.cells import (
    Row,
    as_name,
    column_of,
    is_missing,
    is_number,
    keys_of,
    name_key,
)
from coexist_core.field_data.reading.roles import (
    ALPHAS,
    GROUPING,
    NAMING,
    RATES,
    REPEATABLE,
    names_a_rate,
    plain_words,
    role_named,
    species_keys,
)
from coexist_core.field_data.reading.spreads import owners, spread_named
from coexist_core.field_data.reading.terms import describe_pairs, named_species, read_terms

SAMPLE = 250
"""The rows that are enough to tell what a column is."""

_VALUES = ("value", "estimate", "est", "mean", "posterior mean", "median", "50", "q50", "x50")
"""The headings of a summary's estimates, from the most wanted."""
_FEWEST_DRAWS = 10
_NOTES = re.compile("(?i)(?:note|comment|remark)s?")
_ABOUT_A_FILE = re.compile(r"(?i)\b(?:draws?|posteriors?|samples?|boot(?:strap)?|fit|summary)\b")
_LINES = re.compile("line|population|pop|genotype|strain|accession|species|sp|name|id|code")


def holds_numbers(rows: Sequence[Row], column: int) -> bool:
    given = [cell for cell in column_of(rows[:20], column) if not is_missing(cell)]
    return bool(given) and 2 * sum(map(is_number, given)) >= len(given)


def holds_words(rows: Sequence[Row], column: int) -> bool:
    return not (all(map(is_missing, column_of(rows[:20], column))) or holds_numbers(rows, column))


def line_owner(heading: str) -> str:
    """The key of Ar, for a column such as Ar_line that says which Ar a row is about."""
    words = name_key(heading).split()
    rest = [word for word in words if not _LINES.fullmatch(word)]
    return " ".join(rest) if len(rest) < len(words) else ""


class Columns:
    """Where two columns have an equal claim to one role, both get it, and reading stops there."""

    def __init__(
        self,
        headings: list[str],
        rows: list[Row],
        fixed: dict[int, str],
        elsewhere: Collection[str],
        title: str,
    ) -> None:
        self.title = title
        self.headings, self.rows, self.fixed, self.elsewhere = headings, rows, fixed, elsewhere
        self.roles = dict(fixed)
        self.named = [role_named(heading) for heading in headings]
        self.nameless = False
        """Whether it is a matrix whose rows have no names."""

    def _free(self) -> list[int]:
        return [column for column in range(len(self.headings)) if column not in self.roles]

    def _holders(self, *wanted: str) -> list[int]:
        return [column for column, role in self.roles.items() if role in wanted]

    def _claims(self, role: str) -> dict[int, int]:
        named = ((column, self.named[column]) for column in self._free())
        return {column: name[1] for column, name in named if name and name[0] == role}

    def _set(self, columns: Iterable[int], role: str) -> None:
        self.roles.update(dict.fromkeys(columns, role))

    def _give(self, role: str, vaguest: int = 9) -> None:
        ranks = self._claims(role)
        if role in REPEATABLE or not self._holders(role):
            best = min([vaguest, *ranks.values()])
            self._set([column for column, rank in ranks.items() if rank == best], role)

    def _sample(self, column: int) -> list[str]:
        return column_of(self.rows[:SAMPLE], column)

    def _tells_apart(self, column: int, keys: list[int]) -> bool:
        """Whether it differs in any two rows that are the same in the `keys` columns."""
        seen: dict[tuple[str, ...], list[str]] = {}
        for _, cells in self.rows:
            own = cells[column : column + 1]
            if seen.setdefault(tuple(cells[key] for key in keys if key < len(cells)), own) != own:
                return True
        return False

    def _focal_column(self) -> list[int]:
        """The column whose cells name the most other columns, if any does."""
        headings = self.headings
        keys = {key for heading in headings if heading for key in species_keys(name_key(heading))}
        named = [
            column
            for column in self._free()
            if ((role := self.named[column]) is None or role[0] != "draw")
            and (not holds_numbers(self.rows, column) or column == 0 or role)
        ]

        def matches(column: int) -> int:
            found = keys_of(self._sample(column)) & keys - {name_key(headings[column])}
            # Species G and S must not make a matrix of a table with columns g and s.
            return 0 if headings[column] and all(map(names_a_rate, found)) else len(found)

        return sorted(filter(matches, named[:20]), key=matches, reverse=True)[:1]

    def _species_columns(self) -> None:
        """Those whose headings are among the focal species."""
        names = {name for c in self._holders("focal") for name in column_of(self.rows, c)}
        spelt = {as_name(name) for name in names}
        keys, taken = keys_of(spelt), keys_of(spelt.intersection(self.headings))
        if len(keys) == 1:  # A file for each species: the others' rows are in other files.
            keys.update(self.elsewhere)
        species = [
            column
            for column in self._free()
            if (heading := self.headings[column])
            and keys.intersection(species_keys(name_key(heading)))
            # Beside a species S, a column s is survival.
            and (heading in spelt or not (self.named[column] and name_key(heading) in taken))
        ]
        if names <= set(self.headings) or not all(names_a_rate(self.headings[c]) for c in species):
            self._set(species, "effect")

    def _by_species(self) -> None:
        """The layouts in which a row has a focal species, and a heading one meaning."""
        long = self._holders("competitor") or any(
            holds_words(self.rows, column) or self.headings[column] == "competitor"
            for column in self._claims("competitor")
        )
        if not long:
            if not self._holders("focal"):
                self._set(self._focal_column(), "focal")
            self._give("focal")
            self._species_columns()
        for role in ("focal", "competitor", *RATES, "alpha_ii"):
            self._give(role)
        self._give("treatment", vaguest=0)
        if long:
            self._give("interference")
            self._give("dispute")
        if not self._holders("effect", "alpha"):
            self._give("alpha_ij")
        if not self._holders("effect", "alpha_ij"):
            self._give("alpha", vaguest=9 if long else 0)
        if not self._holders(*ALPHAS) and (long or not self._holders("germination", "survival")):
            self._give("invasion")
        if not self._holders("focal"):
            words = [column for column in self._free() if holds_words(self.rows, column)]
            self._set(words if len(words) == 1 else (), "focal")

    def _nameless_matrix(self) -> bool:
        """No column could name the rows, and there are as many rows as headings for species."""
        free = self._free()
        if self._holders("focal", "competitor") or any(holds_words(self.rows, c) for c in free):
            return False
        species = [
            c
            for c in free
            if self.headings[c]
            and (self.headings[c] in ("a", "A") or not names_a_rate(self.headings[c]))
        ]
        if len(species) > len(self.rows):
            species = [c for c in species if c not in self._claims("K")]
        numbered = any(self.named[c] and all(map(str.isdecimal, self._sample(c))) for c in species)
        square = len(species) + len(self._holders("effect")) == len(self.rows) > 1
        if numbered or not square or self._focal_column():
            return False
        self._set(species, "effect")
        for role in RATES:
            self._give(role)
        return True

    def _by_parameter(self) -> bool:
        """One parameter a row, if a column names them."""

        def names_parameters(column: int) -> bool:
            texts = set(self._sample(column))
            roles = [term.role for term in read_terms(texts).values()]
            if column in self._claims("parameter"):
                return bool(roles)
            return (
                any(re.search("(?i)lambda|alpha|[λα]", text) for text in texts) and len(roles) > 1
            )

        keys = [" ".join(plain_words(heading)) for heading in self.headings]
        values = [c for name in _VALUES for c in self._free() if keys[c] == name]
        values += [
            c for name in ("median", "mean") for c in self._free() if name in keys[c].split()
        ]
        if not self._holders("parameter") and (values or self._holders("value")):
            words = [column for column in self._free()[:20] if holds_words(self.rows, column)]
            self._set([column for column in words if names_parameters(column)][:1], "parameter")
        if not self._holders("parameter"):
            return False
        self._set(() if self._holders("value") else values[:1], "value")
        for role in ("focal", "competitor"):
            self._give(role)
        self._give("treatment", vaguest=0)
        return True

    def _by_heading(self) -> bool:
        """One pair or one draw a row, if the headings say whose each value is."""
        # Species may be called r1 or A12. Those called sp1 and sp2 head no column of numbers.
        for focal in (c for c in self._focal_column() if holds_words(self.rows, c)):
            names = keys_of(self._sample(focal))
            headed = (
                c
                for c in self._free()
                if names.intersection(species_keys(name_key(self.headings[c])))
            )
            if not all(holds_words(self.rows, c) for c in headed):
                return False
        columns = [*self._holders("term"), *self._free()]
        terms = read_terms(self.headings[column] for column in columns)
        numeric = {self.headings[c] for c in columns if not holds_words(self.rows, c)}
        species = named_species(
            term for text, term in terms.items() if text in numeric and term.focal
        )
        # A column of words is a parameter only if it is a known species', with its cells garbled.
        terms = {
            t: term for t, term in terms.items() if term.focal and name_key(term.focal) in species
        }
        owners_of_rates = {
            term.focal for term in terms.values() if term.role in ("lambda", "growth")
        }
        rates_alone = len(owners_of_rates) > 1 and not (
            self._claims("focal") or self._holders("focal")
        )
        if not (describe_pairs(terms.values()) or rates_alone or self._holders("term")):
            return False
        self._set([column for column in columns if self.headings[column] in terms], "term")
        lines = [
            [c for c in self._free() if line_owner(self.headings[c]) == name][:1]
            for name in species
        ]
        if len(lines) == 2 and all(lines) and not self._holders("focal", "competitor"):
            for column, role in zip(sorted(lines), ("focal", "competitor"), strict=True):
                self._set(column, role)
        if all(self._claims(role) or self._holders(role) for role in ("focal", "competitor")):
            for role in ("focal", "competitor", *RATES):
                self._give(role)
        self._give("treatment", vaguest=0)
        return True

    def _by_suffix(self) -> bool:
        """One species a row, with a set of columns for each treatment, as in lambda_wet."""
        focal = (
            self._holders("focal")
            or [c for c, rank in self._claims("focal").items() if rank < 2][:1]
        )
        if not focal or self._claims("competitor") or self._holders("competitor"):
            return False
        numeric = [c for c in self._free() if not holds_words(self.rows, c)]
        terms = read_terms((self.headings[c] for c in numeric), keys_of(self._sample(focal[0])))
        if not any(term.group for term in terms.values()):
            return False
        self._set([c for c in numeric if self.headings[c] in terms], "term")
        self._set(focal, "focal")
        self._give("treatment", vaguest=0)
        return True

    def _own_species(self, texts: Iterable[str]) -> str:
        """Whose these parameters are, if they do not say and the table's name does."""
        terms = read_terms(texts).values()
        others = {term.other for term in terms if term.other and not term.focal}
        own = [name for name in others if f" {name_key(name)} " in f" {name_key(self.title)} "]
        if not own and others and any(term[:2] == ("alpha_ii", "") for term in terms):
            return as_name(_ABOUT_A_FILE.sub("", self.title.replace("_", " "))).strip(" .-")
        return own[0] if len(own) == 1 else ""

    def _of_one_species(self) -> bool:
        """A file for each species, with a column for each of its parameters."""
        free = [c for c in self._free() if not holds_words(self.rows, c)]
        if self._holders("focal") or self._claims("focal"):
            return False
        terms = read_terms(self.headings[column] for column in free)
        if not self._own_species(terms) or self._focal_column():
            return False
        self._set([column for column in free if self.headings[column] in terms], "term")
        self._give("treatment", vaguest=0)
        return True

    def _settle_names(self) -> None:
        """Of a code and a name for each species, use the one that the other tables use."""
        for role, other in (("focal", "competitor"), ("competitor", "focal")):
            rivals = [column for column in self._holders(role) if column not in self.fixed]
            # A vaguer heading, such as "code" beside "species", counts if only it has their names.
            if rivals and self.elsewhere and not self._holders(other):
                rivals += [c for c in self._claims(role) if holds_words(self.rows, c)]
            if len(rivals) < 2:
                continue
            beside = self._holders(other)
            known = {*self.elsewhere, *(keys_of(self._sample(beside[0])) if beside else ())}
            shared = {c: len(known & keys_of(column_of(self.rows, c))) for c in rivals}
            if max(shared.values()) > 0:
                best = max(rivals, key=shared.__getitem__)
                # Two columns of the same names are not a code and a name.
                spare = [c for c in rivals if shared[c] < shared[best]]
                self._set(spare, "ignore")
                if not self._holders(role):
                    self.roles[best] = role

    def _model(self) -> None:
        claims = {} if self._holders("model") else self._claims("model")
        sure = [c for c in claims if any(map(family_named, set(self._sample(c))))]
        likely = [
            c
            for c, rank in claims.items()
            if rank == 0 and not all(map(is_missing, self._sample(c)))
        ]
        self._set((sure or likely)[:1], "model")

    def _repeats(self) -> None:
        """A column such as "site" or "draw" has that role only if it tells repeated rows apart."""
        for role in (*reversed(GROUPING), "draw"):
            for column in self._claims(role):
                if self._tells_apart(column, self._holders(*NAMING, "draw")):
                    self.roles[column] = role

    def _spreads(self) -> None:
        named = {c: name for c in self._free() if (name := spread_named(self.headings[c]))}
        # Of several intervals, as in Stan's summaries, the widest is used.
        widest = sorted(
            owners(self.headings, self.roles, list(named)).items(),
            key=lambda item: -(named[item[0]].level or 95),
        )
        first: dict[tuple[int, str], int] = {}
        for column, owner in widest:
            first.setdefault((owner, named[column].role), column)
        self.roles.update({column: role for (_, role), column in first.items()})

    def assign(self) -> list[str]:
        self._model()
        if not (
            self._by_parameter()
            or self._by_suffix()
            or self._by_heading()
            or self._of_one_species()
        ):
            self.nameless = self._nameless_matrix()
            if not self.nameless:
                self._by_species()
        self._settle_names()
        if not self.nameless:
            self._repeats()
        if not self._holders("draw"):
            self._spreads()
        return [self.roles.get(column, "ignore") for column in range(len(self.headings))]

    def implied(self, order: Sequence[str]) -> Iterator[tuple[str, list[str], str]]:
        """The columns that the table's form implies: each role, its cells, and what to say of it.

        `order` has the species of a matrix in another table.
        """
        count, terms = len(self.rows), [self.headings[c] for c in self._holders("term")]
        texts = terms or [text for c in self._holders("parameter") for text in self._sample(c)]
        others = [c for c in self._free() if not _NOTES.fullmatch(self.headings[c])]
        unnamed = not self._holders("focal") and not any(holds_words(self.rows, c) for c in others)
        if self.nameless:
            names = [self.headings[column] for column in sorted(self._holders("effect"))]
            yield (
                "focal",
                names,
                "The rows have no names, so they were taken in the header's order.",
            )
        elif not self._holders("focal") and (own := self._own_species(texts)):
            yield "focal", [own] * count, f"Its name says that the focal species is {own}."
        elif unnamed and not texts and count == len(order):
            said = "The rows have no names, so they were taken in the order of the matrix."
            yield "focal", list(order), said
        if terms and count > 1 and not self._holders(*NAMING, "draw"):
            sampled = "lp__" in self.headings or all("[" in term for term in terms)
            levels = (len(set(self._sample(column))) for column in others)
            grouped = any(1 < each <= min(count, SAMPLE) // 3 for each in levels)
            if sampled or (unnamed and count >= _FEWEST_DRAWS and not grouped):
                yield "draw", list(map(str, range(1, count + 1))), "Each row was read as one draw."
