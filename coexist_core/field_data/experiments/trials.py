"""The rows of a raw experiment, sorted into one trial for each focal species and treatment."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.errors import InputError
from coexist_core.field_data.reading import limits
from coexist_core.field_data.reading.cells import name_key
from coexist_core.field_data.reading.counts import Counts, Name
from coexist_core.field_data.reading.estimates import Names
from coexist_core.field_data.reading.sheets import file_title
from coexist_core.field_data.reading.tables import Table
from coexist_core.fitting.curves import Pots
from coexist_core.numerics.arrays import Ints

Parts = dict[Counts, list[int]]


@dataclass(frozen=True, eq=False)
class Trial:
    focal: str
    group: str | None
    species: list[str]
    """The columns of `pots.densities`: the focal species, and each competitor that it met."""
    pots: Pots
    parts: list[tuple[Counts, list[int]]]
    """Where the pots stood: each table, with their positions among its rows."""
    plots: Ints
    """Each pot's, numbered through the treatment if it has plots, and else through the trial."""
    plot_count: int

    @cached_property
    def rows(self) -> list[int]:
        return [counts.rows[at] for counts, positions in self.parts for at in positions]

    @cached_property
    def tables(self) -> list[Table]:
        return [counts.table for counts, positions in self.parts for _ in positions]

    @property
    def in_plots(self) -> bool:
        return any(counts.plots for counts, _ in self.parts)

    @property
    def own(self) -> int:
        return self.species.index(self.focal)

    @property
    def title(self) -> str:
        return self.focal if self.group is None else f"{self.focal} ({self.group})"

    @property
    def counts_itself(self) -> bool:
        """Whether a focal plant is among its own competitors."""
        return self.parts[0][0].own is not None

    def place(self, pot: int, *roles: str) -> str:
        table = self.tables[pot]
        return table.place(self.rows[pot], table.having(*roles)[0])


def _pots(
    parts: list[tuple[Counts, list[int]]], focal: str, names: Names
) -> tuple[list[str], Pots]:
    count, done = sum(len(rows) for _, rows in parts), 0
    columns = defaultdict(lambda: np.zeros(count), {focal: np.zeros(count)})
    offspring, parents, unseen = np.empty(count), np.ones(count), np.ones(count)
    for counts, rows in parts:
        here, positions = slice(done, done + len(rows)), np.array(rows)
        offspring[here] = counts.offspring[rows]
        for whose, numbers in counts.rivals:
            for at in np.flatnonzero(numbers[positions]).tolist():
                columns[whose[rows[at]][0]][done + at] += numbers[rows[at]]
        if counts.own is not None:
            columns[focal][here] += counts.own[rows]
            unseen[here] = 0
            if counts.table.having("total_offspring"):
                parents[here] = counts.own[rows]
        done += len(rows)
    keys = sorted(columns)
    densities = np.column_stack([columns[key] for key in keys])
    return [names[key] for key in keys], Pots(
        offspring, parents, densities, columns[focal] + unseen
    )


def _titles(tables: Sequence[Counts]) -> list[str]:
    """Each table's file or, of several in a file, its sheet. No two are alike."""
    sheets = [counts.table.sheet for counts in tables]
    titles = [sheet.title if sheet.optional else file_title(sheet.label) for sheet in sheets]
    if len(set(map(name_key, titles))) == len(titles):
        return titles
    return [f"{number}: {title}" for number, title in enumerate(titles, start=1)]


def _by_file(counts: Counts, title: str) -> list[Name]:
    """Each row's treatment, with its table's name in front. Poa_wet.csv of Poa alone is wet."""
    species = {name for _, name in counts.focal}
    if len(species) == 1:
        own = "[ _.-]+".join(map(re.escape, name_key(*species).split()))
        title = re.sub(rf"(?i)(?<![^\W_]){own}(?![^\W_])", "", title).strip(" _.-") or title
    joined = {
        (key, name): (f"{name_key(title)} / {key}", f"{title} / {name}")
        for key, name in set(counts.treatments)
    }
    return [joined[each] for each in counts.treatments] or [(name_key(title), title)] * len(
        counts.rows
    )


def _plots(parts: Parts) -> list[str]:
    return [
        counts.plots[at] if counts.plots else f"{counts.table.sheet.label}\n{counts.rows[at]}"
        for counts, rows in parts.items()
        for at in rows
    ]


def _numbered(trials: dict[str, Parts]) -> dict[str, tuple[Ints, int]]:
    """The plots of one treatment's trials, by focal species. Those that share one go together."""
    if not any(counts.plots for parts in trials.values() for counts in parts):
        sizes = {key: sum(map(len, parts.values())) for key, parts in trials.items()}
        return {key: (np.arange(size), size) for key, size in sizes.items()}
    labels = {key: _plots(parts) for key, parts in trials.items()}
    numbers = {plot: n for n, plot in enumerate(sorted(set().union(*labels.values())))}
    return {key: (np.array([numbers[p] for p in own]), len(numbers)) for key, own in labels.items()}


def trials_of(tables: Sequence[Counts], *, by_file: bool = False) -> tuple[list[Trial], list[str]]:
    """By treatment, and then by species. Also gives the spellings that were read as one name."""
    if len({counts.own is None for counts in tables}) > 1:
        raise InputError(
            "Some tables count the focal plants, and some do not. Fit each kind by itself."
        )
    species, groups = Names(), Names()
    members: dict[tuple[str, str], Parts] = defaultdict(dict)
    for counts, title in zip(tables, _titles(tables), strict=True):
        treatments = _by_file(counts, title) if by_file else counts.treatments
        species.add(counts.focal)
        groups.add(treatments)
        for row, (key, _) in enumerate(counts.focal):
            group = treatments[row][0] if treatments else ""
            members[group, key].setdefault(counts, []).append(row)
    if len({bool(group) for group, _ in members}) > 1:
        raise InputError("Only some tables name their treatment. Give each such a column.")
    if len(groups.spellings) > limits.MOST_TREATMENTS:
        what = f"There are more than {limits.MOST_TREATMENTS} treatments"
        raise limits.too_large(what, "Fit a few at a time.")
    focal, merged = set(species.spellings), species.merged()
    for counts in tables:
        for names, _ in counts.rivals:
            species.add(name for name in names if name[0] and name[0] not in focal)
    if len(species.spellings) > limits.MOST_SPECIES:
        what = f"There are more than {limits.MOST_SPECIES} species"
        raise limits.too_large(what, "Add the rare neighbours up in one column.")
    plots = {
        group: _numbered({key: parts for (its, key), parts in members.items() if its == group})
        for group in {group for group, _ in members}
    }
    trials = [
        Trial(
            species[key],
            groups[group] if group else None,
            *_pots(list(parts.items()), key, species),
            list(parts.items()),
            *plots[group][key],
        )
        for (group, key), parts in deadline.pausing(sorted(members.items(), key=lambda m: m[0]))
    ]
    return trials, merged + groups.merged()
