"""A study's estimates: as records, as tables that `pairs` reads, and as that reading itself."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from coexist_core.analyses.analysis import Table as Columns
from coexist_core.field_data.experiments.study import Study
from coexist_core.field_data.experiments.trials import Trial
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.cells import (
    cell_text,
    name_key,
    rows_named,
    treatment_key,
)
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.equation import settle_equations
from coexist_core.field_data.reading.estimates import Estimates
from coexist_core.field_data.reading.joining import join
from coexist_core.field_data.reading.numbers import Remarks
from coexist_core.field_data.reading.records import read_records
from coexist_core.field_data.reading.roles import GROUPING
from coexist_core.field_data.reading.tables import Table
from coexist_core.field_data.reading.values import ESTIMATE, quantiles
from coexist_core.fitting.curves import Curve
from coexist_core.numerics.arrays import Floats, Singles


@dataclass(frozen=True, eq=False)
class _Fitted(Table):
    """The estimates as a table. It is no file of the user's, so it points to the rows that are."""

    sources: Sequence[tuple[Trial, int]] = ()
    """For each row, its trial and competitor."""

    def place(self, row: int, column: int) -> str:
        trial, competitor = self.sources[row - 2]
        pots = np.flatnonzero(trial.pots.present[:, competitor] | (self.roles[column] == "lambda"))
        table = trial.tables[pots[0] if len(pots) else 0]
        rows = [str(trial.rows[pot]) for pot in pots if trial.tables[pot] is table]
        if not rows:
            return f"no row of {table.sheet.label} has that competitor"
        return f"as fitted to {table.sheet.label}, {rows_named(rows, 3)}"

    brief_place = place


class _Line(NamedTuple):
    """A row of the long table: one competitor's effect on one trial."""

    trial: int
    competitor: int
    places: dict[str, int]
    """Its numbers' positions in `Curve.values`, by their headings."""


def _lines(study: Study) -> list[_Line]:
    """Neighbours that are never the focal species make no pair, so they are left out if any do."""
    focal = {(trial.group, trial.focal) for trial in study.trials}
    lines, paired = [], has_pairs(study)
    for index, trial in enumerate(study.trials):
        for other, name in enumerate(trial.species):
            places = {"lambda": 0, "alpha": 1 + other}
            if study.interference:
                places["interference"] = 1 + len(trial.species) + other
            if not paired or (trial.group, name) in focal:
                lines.append(_Line(index, other, places))
    return lines


def has_pairs(study: Study) -> bool:
    return len({trial.group for trial in study.trials}) < len(study.trials)


def _groups(study: Study, names: list[str]) -> Columns:
    if not (names and study.is_dated):
        return {"treatment": names} if names else {}
    treatments, _, years = map(list, zip(*(name.rpartition(" / ") for name in names), strict=True))
    return {"treatment": treatments, "year": years} if all(treatments) else {"year": years}


def group_names(table: Columns) -> list[str | None]:
    """Of each row of the tables that are made here."""
    parts = [table[name] for name in GROUPING if name in table]
    return [" / ".join(row) for row in zip(*parts, strict=True)] or [None] * len(table["focal"])


def _long(study: Study, lines: list[_Line]) -> Columns:
    trials = [study.trials[line.trial] for line in lines]
    table: Columns = {
        "focal": [trial.focal for trial in trials],
        "competitor": [t.species[line.competitor] for t, line in zip(trials, lines, strict=True)],
        **_groups(study, [trial.group for trial in trials if trial.group is not None]),
        "model": [study.family.id] * len(lines),
    }
    estimates = [curve.estimates.tolist() for curve in study.curves]
    for name in lines[0].places:
        table[name] = [estimates[line.trial][line.places[name]] for line in lines]
    return table


def as_reading(study: Study, draws: Singles | None = None) -> Reading:
    """The estimates, joined with the files' rates. The study must have pairs."""
    lines = _lines(study)
    columns = _long(study, lines)
    cells = zip(*columns.values(), strict=True)
    rows = [(number, list(map(cell_text, row))) for number, row in enumerate(cells, start=2)]
    counted = study.trials[0].parts[0][0].table
    table = _Fitted(
        sheet=replace(counted.sheet, rows=[(1, list(columns)), *rows]),
        header_row=1,
        headings=list(columns),
        rows=rows,
        roles=list(columns),
        shifted=False,
        corrected=frozenset(),
        supplied="",
        apart=counted.apart,
        sources=[(study.trials[line.trial], line.competitor) for line in lines],
    )
    records = read_records(table, Choices(), Remarks())
    if draws is not None and len(draws):
        own = study.apart(draws)
        for column, values in records.values.items():
            for at, value in enumerate(values):
                line = lines[value.row - 2]
                drawn = own[line.trial][:, line.places[table.headings[column]]]
                values[at] = value._replace(draws=drawn)
    found, rates = Estimates(), [a.records for a in study.reading.accounts if a.records]
    join([records, *rates], Choices(), found)
    return replace(
        study.reading,
        accounts=[account for account in study.reading.accounts if account.records],
        left_out=[],
        estimates=found,
        equations=settle_equations(found, None),
    )


def intervals(curve: Curve, draws: Floats) -> Floats:
    """[value, end]: where the middle 95% of one trial's draws lie. A ridge has no upper end."""
    if not len(draws):
        return np.full((draws.shape[1], 2), np.nan)
    endless = (draws > 0) & (draws[:, :1] > 0.99 * curve.ridge_end)
    endless[:, curve.problem.first_b :] = False
    ends = quantiles(np.where(endless, 1e300, draws).T, [0.025, 0.975])
    return np.where(ends > 1e200, np.inf, ends)


def _with_rates(study: Study, table: Columns) -> Columns:
    if not has_pairs(study):
        return table
    found = as_reading(study).estimates
    names, apart = group_names(table), found.tables[0].apart
    groups = [name and treatment_key(name, apart) for name in names]
    for heading, role in (("g", "germination"), ("s", "survival")):
        if role in found.given:
            rates = (
                found.rate(g, name_key(n), role)
                for g, n in zip(groups, table["focal"], strict=True)
            )
            table[heading] = [rate.number if rate else math.nan for rate in rates]
    return table


def estimates_table(study: Study, draws: Singles) -> Columns:
    """The intervals have headings that `pairs` passes over: it should be given the draws."""
    lines = _lines(study)
    table, ends = (
        _with_rates(study, _long(study, lines)),
        list(map(intervals, study.curves, study.apart(draws))),
    )
    for name in lines[0].places:
        both = [ends[line.trial][line.places[name]] for line in lines]
        if name == "interference":
            tests = [study.evidence[line.trial].get(line.competitor) for line in lines]
            both = [np.array(test[1:] if test else (np.nan, np.nan)) for test in tests]
            table["p_interference"] = [test.p if test else math.nan for test in tests]
        table[f"{name}_from"], table[f"{name}_to"] = np.transpose(both)
    return table


def draws_table(study: Study, draws: Singles) -> Columns:
    """The estimates come first, so that `pairs` gives their verdict and not the medians'."""
    lines = _lines(study)
    once, own = _with_rates(study, _long(study, lines)), study.apart(draws)
    labels = [ESTIMATE, *map(str, range(1, len(draws) + 1))]
    table: Columns = {"draw": [label for label in labels for _ in lines]}
    table |= {name: column * len(labels) for name, column in once.items()}
    for name in lines[0].places:
        drawn = np.column_stack([own[line.trial][:, line.places[name]] for line in lines])
        # The shortest digits that give the same single-precision number.
        table[name] = np.append(once[name], drawn.astype(np.float32).astype(str).astype(float))
    return table


def records(study: Study, draws: Singles) -> Iterator[dict[str, Any]]:
    """One for each trial. What the design cannot determine is None."""

    def plain(values: Floats) -> Any:
        return np.where(np.isfinite(values), values, np.array(None)).tolist()

    everyone = {(t.group, name): None for t in study.trials for name in t.species}
    parts = zip(study.trials, study.curves, study.apart(draws), study.evidence, strict=True)
    for trial, curve, own, tests in parts:
        (fecundity, *values), (its_ends, *ends) = (
            plain(curve.estimates),
            plain(intervals(curve, own)),
        )
        names, count = trial.species, len(trial.species)
        unmet = dict.fromkeys(sorted(name for group, name in everyone if group == trial.group))
        rivals = {name: None for name in unmet if name != trial.focal}
        yield {
            "focal": trial.focal,
            "group": trial.group,
            "lambda": fecundity,
            "alpha": unmet | dict(zip(names, values, strict=False)),
            "b": rivals | {names[species]: values[count + species] for species in tests},
            "lambda_interval": its_ends,
            "alpha_interval": dict(zip(names, ends, strict=False)),
            "b_interval": {names[s]: plain(np.array(test[1:])) for s, test in tests.items()},
            "b_p": {names[species]: test.p for species, test in tests.items()},
            "sd" if study.method.lognormal else "k": curve.dispersion,
            "rows": len(trial.pots),
            "log_likelihood": curve.log_likelihood,
            "aic": curve.aic,
            "converged": curve.converged,
        }
