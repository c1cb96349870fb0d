"""Rows are fitted together only if nothing that tells them apart changes the fit."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from coexist_core.analyses import deadline
from coexist_core.errors import quoted
from coexist_core.field_data.experiments.trials import Trial
from coexist_core.field_data.reading.cells import listed, name_key
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.counts import Counts
from coexist_core.field_data.reading.questions import Answer, Question
from coexist_core.field_data.reading.unclear import unused, what_is_it
from coexist_core.fitting.curves import Curve
from coexist_core.fitting.splits import FEW_GROUPS, chance_of_split

LEVEL = 0.01
"""A split changes the fit if its p is below this."""
_LONGEST_LABEL = 40


class Split(NamedTuple):
    name: str
    labels: dict[Counts, Sequence[str]]
    """For each row of the tables that have it."""
    question: Callable[[], Question]


def _makes_groups(labels: Sequence[str]) -> bool:
    """Whether they sort the rows into groups. Measurements and free text do not."""
    sizes = Counter(labels)
    if len(sizes) < 2 or sum(map(len, sizes)) > _LONGEST_LABEL * len(sizes):
        return False
    return len(sizes) <= FEW_GROUPS or 10 * list(sizes.values()).count(1) < len(sizes)


def _names_the_species(counts: Counts, labels: Sequence[str]) -> bool:
    """Whether it only says again, as a code may, who the focal species and its competitor are."""
    rivals = counts.rivals[0][0] if counts.table.background else counts.focal
    pairs = list(zip(counts.focal, rivals, strict=True))
    return len(set(zip(pairs, labels, strict=True))) == len(set(pairs))


def _columns(tables: Sequence[Counts]) -> Iterator[Split]:
    """Columns of the same heading are one, whichever tables have them."""
    places: dict[str, dict[Counts, int]] = {}
    for counts in tables:
        table = counts.table
        for column in unused(table) + table.grouping * (not counts.treatments):
            places.setdefault(name_key(table.heading(column)), {})[counts] = column
    for columns in deadline.pausing(places.values()):
        labels: dict[Counts, Sequence[str]] = {
            counts: [cells[column] for cells in counts.cells] for counts, column in columns.items()
        }
        if _makes_groups([label for each in labels.values() for label in each]) and not (
            len(labels) == 1 and _names_the_species(*next(iter(labels.items())))
        ):
            counts, column = next(iter(columns.items()))
            table = counts.table
            yield Split(
                table.heading(column), labels, partial(what_is_it, table, column, splits=True)
            )


def _files(tables: Sequence[Counts]) -> Split:
    names = listed([quoted(counts.table.sheet.label, 60) for counts in tables], 4)
    answers = [
        Answer("Treatments: fit each by itself", choice=("files", "treatments")),
        Answer("One experiment: fit them together", choice=("files", "pooled")),
    ]
    asked = f"The same species fare differently in {names}. What are these tables?"
    labels: dict[Counts, Sequence[str]] = {c: [c.table.sheet.label] * len(c.rows) for c in tables}
    return Split("the tables", labels, partial(Question, tables[0].table, asked, answers))


def _spellings(tables: Sequence[Counts]) -> Iterator[Split]:
    ways: dict[str, set[str]] = {}
    for key, name in sorted({name for counts in tables for name in counts.treatments}):
        ways.setdefault(key, set()).add(name)
    if names := listed(
        [quoted(n) for each in ways.values() if len(each) > 1 for n in sorted(each)]
    ):
        answers = [
            Answer("Different treatments: fit each by itself", choice=("spellings", "apart")),
            Answer("One treatment, spelt in two ways", choice=("spellings", "pooled")),
        ]
        asked = f"The plants fare differently in {names}. What are these?"
        labels: dict[Counts, Sequence[str]] = {c: [n for _, n in c.treatments] for c in tables}
        yield Split(
            f"the spellings {names}", labels, partial(Question, tables[0].table, asked, answers)
        )


def _chance(split: Split, trials: Sequence[Trial], curves: Sequence[Curve]) -> float | None:
    """None if it splits the rows of no trial."""
    parts = []
    for trial, curve in deadline.pausing(zip(trials, curves, strict=True)):
        codes: dict[str, int] = {}
        groups = [
            codes.setdefault(
                split.labels[counts][row] if counts in split.labels else "", len(codes)
            )
            for counts, rows in trial.parts
            for row in rows
        ]
        if 1 < len(codes) < len(groups) and curve.converged:
            parts.append((curve, np.array(groups)))
    return chance_of_split(parts) if parts else None


def check_pooling(
    tables: Sequence[Counts], trials: Sequence[Trial], curves: Sequence[Curve], choices: Choices
) -> list[str]:
    """The names of what splits the rows to no effect. Raises a question about what has one."""

    def splits() -> Iterator[Split]:
        yield from _columns(tables)
        yield from _spellings(tables) if choices.spellings is None else ()
        yield from ([_files(tables)] if choices.files is None and len(tables) > 1 else [])

    # A file of counts may be large, so only one column's labels are held at a time.
    chances = [
        (chance, split.name, split.question)
        for split in splits()
        if (chance := _chance(split, trials, curves)) is not None
    ]
    if chances and (least := min(chances, key=lambda each: each[0]))[0] < LEVEL:
        raise least[2]()
    return [name for _, name, _ in chances]
