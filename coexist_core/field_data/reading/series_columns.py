"""Whether a table holds counts over time, and what each of its columns then holds."""

import re
from collections import defaultdict
from typing import Final

from coexist_core.field_data.reading.cells import (
    column_of,
    is_missing,
    is_number,
    keys_of,
    name_key,
)
from coexist_core.field_data.reading.columns import Columns, holds_numbers, holds_words
from coexist_core.field_data.reading.raw_columns import is_plot, is_record_keeping
from coexist_core.field_data.reading.roles import NUMERIC, is_spread, names_a_rate, plain_words
from coexist_core.field_data.reading.terms import describe_pairs, read_terms

AMOUNT: Final = re.compile(
    "abundances?|counts?|individuals?|indiv|n|no|num|numbers?|dens|density|densities|cells?"
    "|biomass|pop|populations?|size|od|cfu"
)
"""A word that says that a column holds counts, and not whose."""
REPLICATE: Final = re.compile(
    "(?:rep|repl|replicate|culture|flask|jar|tube|bottle|beaker|dish|well|tank|run|trial|series"
    "|sheet|population|pop)[0-9]*"
)
_UNIT = "(?:second|minute|min|hour|hr|day|week|month|year|yr|generation|gen|step)s?"
_TIMES = (
    f"(?:elapsed|sampling|sample)?time(?:point)?(?:in)?(?:{_UNIT}|[dh])?",
    "(?:sampling|sample|elapsed)?(?:second|minute|hour|hr|day|week|generation|gen|step)s?"
    "(?:no|number|since.*|after.*)?|doy|dayofyear|census",
    "(?:sampling|sample|census)?date(?:time)?",
    "t",
    "months?",
    "years?|yr",
)
"""From the one to prefer."""
_OTHER_MEASURES = re.compile("total|sum|temp|temperature|ph|volume|vol|dilution|light|oxygen")
_FEWEST_TIMES = 3


def bare_words(heading: str) -> list[str]:
    """Without any unit in brackets."""
    return plain_words(re.sub(r"[(\[].*?[)\]]|(?i:\bper\b|_per_|/).*", " ", heading[:200]))


def time_named(heading: str) -> int | None:
    """How vaguely a heading names the time."""
    letters = "".join(bare_words(heading))
    return next((rank for rank, names in enumerate(_TIMES) if re.fullmatch(names, letters)), None)


def names_an_amount(heading: str) -> bool:
    words = bare_words(heading)
    return any(map(AMOUNT.fullmatch, words)) and not any(map(is_spread, words))


def names_a_culture(heading: str) -> bool:
    words = [w for w in bare_words(heading) if w not in ("id", "no", "number", "name")]
    return is_plot(heading) or (len(words) == 1 and bool(REPLICATE.fullmatch(words[0])))


class SeriesColumns(Columns):
    def _levels(self, column: int) -> set[str]:
        return {cell for cell in column_of(self.rows, column) if not is_missing(cell)}

    def _time(self) -> None:
        ranks = {
            column: rank
            for column in self._free()
            if (rank := time_named(self.headings[column])) is not None
            and len(self._levels(column)) >= _FEWEST_TIMES
        }
        if ranks and not self._holders("time"):
            self.roles[min(ranks, key=ranks.__getitem__)] = "time"

    def _holds_estimates(self) -> bool:
        """A lone letter is as likely a species' name, unless a column names the species."""
        headings = [self.headings[column] for column in self._free()]
        long = any(holds_words(self.rows, column) for column in self._claims("focal"))
        return bool(
            self._holders(*NUMERIC, "competitor")
            or any(holds_words(self.rows, column) for column in self._claims("competitor"))
            or any(names_a_rate(h) and (long or len(h) > 1) for h in headings)
            or describe_pairs(read_terms(headings).values())
        )

    def is_label(self, column: int) -> bool:
        """Whether each of its numbers stands at many times, as a dose or a flask's does."""
        times, seen = column_of(self.rows, self._holders("time")[0]), defaultdict(set)
        for cell, time in zip(column_of(self.rows, column), times, strict=True):
            seen[cell].add(time)
        least = max(_FEWEST_TIMES, len(set(times)) / 2)
        return all(len(own) >= least for cell, own in seen.items() if not is_missing(cell))

    def _could_count(self, column: int) -> bool:
        heading = self.headings[column]
        words = bare_words(heading)
        is_a_time = time_named(heading) is not None and words != ["t"]
        if not heading or is_a_time or any(map(is_spread, words)):
            return False
        levels = self._levels(column)
        return (
            2 * sum(map(is_number, levels)) > len(levels)
            and not (words and _OTHER_MEASURES.fullmatch(words[0]) and not names_an_amount(heading))
            and (heading == "x" or not is_record_keeping(heading, levels))
            and not self.is_label(column)
        )

    def _abundances(self) -> None:
        """Those that are named as counts, where a column names the species; or else all."""
        numbers = [column for column in self._free() if self._could_count(column)]
        named = [column for column in numbers if names_an_amount(self.headings[column])]
        if self._holders("focal"):
            numbers = [] if self._holders("abundance") else named or numbers
        self._set(numbers, "abundance")

    def assign_series(self) -> list[str] | None:
        """None if the table holds something else."""
        chosen = bool(self._holders("time", "abundance", "culture"))
        self._time()
        if not (chosen or (self._holders("time") and not self._holds_estimates())):
            return None
        ranks = {c: rank for c, rank in self._claims("focal").items() if rank < 2}
        names = [c for c in ranks if holds_words(self.rows, c) or ranks[c] == 1]
        if not self._holders("focal"):
            self._set(sorted(names, key=ranks.__getitem__)[:1], "focal")
        for column in self._free() if self._holders("time") else ():
            if names_a_culture(self.headings[column]) and (
                not holds_numbers(self.rows, column) or self.is_label(column)
            ):
                self.roles[column] = "culture"
        self._give("treatment", vaguest=0)
        if self._holders("time"):
            self._abundances()
        species = keys_of(cell for c in self._holders("focal") for cell in self._sample(c))
        matrix = any(name_key(self.headings[c]) in species for c in self._holders("abundance"))
        if not chosen and (matrix or not self._holders("abundance")):
            return None
        return [self.roles.get(column, "ignore") for column in range(len(self.headings))]
