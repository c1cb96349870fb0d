"""Whether a table is a raw experiment, and what each of its columns then holds."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from statistics import median_low

from coexist_core.field_data.reading.cells import (
    column_of,
    is_missing,
    keys_of,
    name_key,
    readings,
)
from coexist_core.field_data.reading.columns import Columns, holds_numbers, holds_words
from coexist_core.field_data.reading.roles import (
    COUNTS,
    GROUPING,
    NUMERIC,
    YIELDS,
    plain_words,
)

OWN_KIND = re.compile("intra|intraspecifics?|conspecifics?")
"""The heading of a count of neighbours of the focal species."""

_NUMBER = "(?:n|no|num|number|count|dens|density|densities|abundance)(?:of)?"
_AMOUNT = f"(?:start|initial|sown)?{_NUMBER}"
_YOUNG = "(?:offspring|seeds?|fecundity|fitness|fruits?|eggs?|progeny|recruits)"
_EACH = "per(?:plant|capita|individual)"
_FOCAL = "(?:focal|target|own)(?:species|sp|plants?)?"
_RIVAL = "(?:comp|competitors?|neighbou?rs?|background|other)(?:species|sp|plants?)?"
_NAMES = (
    ("total_offspring", "totaloffspring|offspringtotal"),
    ("offspring", f"{_YOUNG}{_EACH}|offspring"),
    ("total", f"total{_YOUNG}|{_YOUNG}(?:total|perpot)|obscount.*"),
    ("offspring", f"(?:{_NUMBER}|viable)?{_YOUNG}(?:{_NUMBER}|set|production|produced|output)?"),
    ("focal_density", f"{_FOCAL}{_AMOUNT}|{_AMOUNT}{_FOCAL}|ni"),
    ("density", f"{_RIVAL}{_AMOUNT}|{_AMOUNT}{_RIVAL}|dens|density|nj"),
)
"""From the surest. A "total" is that of one plant, unless the focal plants are counted."""
_LABELS = re.compile(
    r"(?:.* )?(?:id|plot|subplot|pot|vial|block|rep|replicate|site|year|date|day|row|column|tray"
    r"|total|sum|mass|biomass|height|x|y|lat|lon|long)(?: .*)?"
)
_BINOMIAL = re.compile(r"[A-Z][a-z]{2,}[ ._][a-z]{3,}")
_PREFIX = re.compile(f"^{_NUMBER} | {_NUMBER}$")
_PLOT = re.compile(
    "(?:(?:sub)?plot|pot|block|tray|bench|quadrat|vial|tube|jar|flask|cage|arena|m[ei][sc]r?ocosm)"
    "(?:id|no|nr|num|number|code|name|label)?"
)
_RECORD_KEEPING = re.compile(
    "(?:.* )?(?:date|notes?|comments?|remarks?)(?: .*)?"
    "|(?:(?:plant|individual|sample|row|unique) ?)?(?:id|tag)|day|doy"
)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_DATE = re.compile(
    rf"(?i)(?:[0-9]{{1,4}}([-/.])[0-9]{{1,2}}\1[0-9]{{1,4}}|[0-9]{{1,2}}[-/ ]?{_MONTH}"
    rf"|{_MONTH}[-/ ][0-9]{{1,2}})(?:\b.*|T.*)?"
)
_ENOUGH_PLOTS, _FEWEST_PLOTS = 5, 3
_FEW_LEVELS = 4


def count_named(heading: str) -> tuple[str, int] | None:
    """The role that a heading names in a raw experiment, and how vaguely.

    >>> [count_named(h)[0] for h in ("num_seeds", "Seeds (n)", "num_comp", "Focal density")]
    ['offspring', 'offspring', 'density', 'focal_density']
    """
    for text in (heading, re.sub(r"[(\[].*?[)\]]", " ", heading[:200])):
        letters = "".join(plain_words(text))
        for rank, (role, pattern) in enumerate(_NAMES):
            if re.fullmatch(pattern, letters):
                return role, rank
    return None


def is_per_plant(heading: str) -> bool:
    return bool(re.search(f"{_EACH}|mean|average", "".join(plain_words(heading))))


def is_plot(heading: str) -> bool:
    return bool(_PLOT.fullmatch("".join(plain_words(heading))))


def is_record_keeping(heading: str, cells: Collection[str]) -> bool:
    """Whether a column holds ids, row numbers, dates or comments."""
    given = [cell for cell in cells if not is_missing(cell)]
    key = name_key(heading)
    if key in ("", "x", "unnamed: 0") and all(map(str.isdecimal, given)):
        return len(set(given)) == len(given)  # The row numbers that R and pandas write.
    dates = sum(bool(_DATE.fullmatch(cell)) for cell in given)
    return bool(_RECORD_KEEPING.fullmatch(key)) or 2 * dates >= len(given)


def neighbour_keys(heading: str) -> tuple[str, str]:
    """The species that a heading may name: itself, or Poa for n_Poa."""
    return name_key(heading), _PREFIX.sub("", name_key(heading))


class RawColumns(Columns):
    """`elsewhere` has the species of the other tables."""

    @cached_property
    def doubtful(self) -> list[int]:
        """The columns that may count a neighbour, and may be a treatment."""
        return []

    def _count_columns(self) -> None:
        named = {
            column: name
            for column in self._free()
            if (name := count_named(self.headings[column])) and self._is_count(column)
        }
        for role in ("focal_density", "density", *YIELDS):
            if self._holders(*(YIELDS if role in YIELDS else (role,))):
                continue
            total = "total_offspring" if self._holders("focal_density") else "offspring"
            ranks = {c: r for c, (n, r) in named.items() if role == (total if n == "total" else n)}
            self._set([c for c, rank in ranks.items() if rank == min(ranks.values())], role)

    def _is_count(self, column: int) -> bool:
        return not holds_words(self.rows, column) or self.headings[column] in COUNTS

    def _names(self, role: str) -> None:
        """A column of numbers names species only if nothing else does, or the two agree."""
        focal = {key for c in self._holders("focal") for key in keys_of(self._sample(c))}

        def could_name(column: int, rank: int) -> bool:
            if not holds_numbers(self.rows, column):
                return True
            return not rank and (not focal or bool(focal & keys_of(self._sample(column))))

        ranks = {c: rank for c, rank in self._claims(role).items() if could_name(c, rank)}
        if not self._holders(role):
            self._set([c for c, rank in ranks.items() if rank == min(ranks.values())], role)

    def _background(self, species: Collection[str]) -> None:
        """With no column for each neighbour, one column names the competitor and one counts it."""
        if not self._holders("competitor"):
            words = [c for c in self._free() if holds_words(self.rows, c)]
            known = [c for c in words if len(keys_of(self._sample(c)).intersection(species)) > 1]
            # Where it never differs from the focal species, it only names that again.
            focal = [self._sample(column) for column in self._holders("focal")]
            known = [c for c in known if self._sample(c) not in focal]
            self._set(known if len(known) == 1 else (), "competitor")
        if self._holders("competitor") and not self._holders("density"):
            counts = [c for c in self._claims("competitor") if holds_numbers(self.rows, c)]
            self._set(counts, "density")

    def _counts_of(self, species: Collection[str]) -> list[int]:
        """The columns of numbers that are headed by a known species."""
        return [
            column
            for column in self._free()
            for keys in [neighbour_keys(self.headings[column])]
            if (OWN_KIND.fullmatch(keys[1]) or any(key in species for key in keys))
            and not holds_words(self.rows, column)
            and not count_named(self.headings[column])
        ]

    def _other_neighbours(self) -> None:
        """Those named as species are, or after the offspring, where some plant has none.

        One with a few common values is as likely to be a treatment, such as nitrogen at 0 and 50.
        """
        after = min(self._holders(*YIELDS))
        for column in self._free():
            heading = self.headings[column]
            keys = neighbour_keys(heading)
            if not heading or count_named(heading) or _LABELS.fullmatch(keys[0]):
                continue
            named = _BINOMIAL.fullmatch(heading) or keys[0] != keys[1]
            if not ((named or column > after) and holds_numbers(self.rows, column)):
                continue
            cells = Counter(column_of(self.rows, column))
            if any(0 in readings(cell) for cell in cells):
                common = sum(8 * count > len(self.rows) for count in cells.values())
                if 1 < common == len(cells) <= _FEW_LEVELS:
                    self.doubtful.append(column)
                else:
                    self.roles[column] = "neighbour"

    def _plots(self) -> None:
        """The largest unit of which a fit has enough to resample, or else the smallest."""
        naming = [column_of(self.rows, c) for c in self._holders("focal", *GROUPING)]
        fits = list(zip(*naming, strict=True)) or [()] * len(self.rows)
        sizes = {}
        for column in [c for c in self._free() if is_plot(self.headings[c])][:_ENOUGH_PLOTS]:
            units = set(zip(fits, column_of(self.rows, column), strict=True))
            sizes[column] = median_low(Counter(fit for fit, _ in units).values())
        ordered = sorted(sizes, key=sizes.__getitem__)
        enough = [c for c in ordered if sizes[c] >= _ENOUGH_PLOTS][:1]
        self._set(enough or [c for c in ordered if sizes[c] >= _FEWEST_PLOTS][-1:], "plot")

    def assign_raw(self, *, wanted: bool) -> list[str] | None:
        """None if the table is not a raw experiment. With `wanted`, it is taken as one."""
        chosen = wanted or bool(self._holders(*COUNTS))
        sure = [self._claims(role) for role in ("lambda", "alpha", "alpha_ij", "draw")]
        estimates = any(0 in claims.values() for claims in sure[:3]) or self._holders(*NUMERIC)
        self._count_columns()
        if not chosen and (estimates or not self._holders(*YIELDS)):
            return None
        self._names("focal")
        self._names("competitor")
        self._give("treatment", vaguest=0)
        self._give("year")
        focal = (name for c in self._holders("focal") for name in column_of(self.rows, c))
        species = {*keys_of(focal), *self.elsewhere}
        if not self._holders("focal"):
            species.add(name_key(self.title.rpartition("$")[2]))
        if self._holders(*YIELDS) and not self._holders("density"):
            self._set(self._counts_of(species), "neighbour")
        if not self._holders("neighbour"):
            self._background(species)
        if (
            len(self._holders(*YIELDS)) == 1
            and not self._holders("density")
            and (self._holders("neighbour") or not self._holders("competitor"))
        ):
            self._other_neighbours()
        if not (
            chosen or self._holders("density", "focal_density") or self._has_replicates(sure[3])
        ):
            return None
        if not self._holders("plot"):
            self._plots()
        return [self.roles.get(column, "ignore") for column in range(len(self.headings))]

    def _has_replicates(self, draws: Collection[int]) -> bool:
        """Whole numbers of neighbours, and several rows a species. A table of α has neither."""
        cells = {c for column in self._holders("neighbour") for c in self._sample(column)}
        numbers = [n for cell in cells for n in readings(cell) if n is not None]
        naming = [column_of(self.rows, c) for c in self._holders("focal", *GROUPING)]
        species = len(set(zip(*naming, strict=True))) or 1
        whole = 2 * sum(n.is_integer() for n in numbers) > len(numbers)
        return (
            whole
            and len(self.rows) > 2 * species
            and not (draws and not all(map(str.isdecimal, cells)))
        )

    def implied(self, order: Sequence[str]) -> Iterator[tuple[str, list[str], str]]:
        """With no column of focal species, the table's name is that species', as in cxr's lists."""
        if self._holders("focal"):
            return
        name = self.title.rpartition("$")[2]
        headings = [self.headings[column] for column in self._holders("neighbour")]
        headings += {name for c in self._holders("competitor") for name in self._sample(c)}
        own = [h for h in headings if h and f" {name_key(h)} " in f" {name_key(name)} "]
        name = own[0] if len(own) == 1 else name
        said = f"No column names the focal species, so it was taken to be {name}."
        yield "focal", [name] * len(self.rows), "" if len(own) == 1 else said
