"""The numbers of a fit to counts over time: as records, as tables, and as pairs to judge."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from coexist_core.analyses.analysis import Table
from coexist_core.field_data.families import LOTKA_VOLTERRA
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.limits import Limits
from coexist_core.field_data.reading.sheets import Source
from coexist_core.field_data.reading.values import ESTIMATE, quantiles
from coexist_core.field_data.series.models import Term, terms_of
from coexist_core.field_data.series.study import Treatment
from coexist_core.files.export import csv_table
from coexist_core.numerics.arrays import Floats

FEWEST_DRAWS = 40
"""For an interval."""
_ROLES = {"r": "growth", "K": "K", "alpha": "alpha", "interference": "interference"}


class Estimate(NamedTuple):
    spelling: str
    title: str
    value: float | None
    """None if it has no effect on any count."""
    interval: list[float] | None
    state: str
    """fitted, fixed or undetermined."""
    draws: Floats
    term: Term | None


def usable(draws: Floats) -> Floats:
    """One treatment's θ, for the draws that have one."""
    return np.asarray(draws[~np.isnan(draws[:, :-1]).any(axis=1), :-1])


def _title(term: Term, species: Sequence[str]) -> str:
    if term.other is None:
        return f"{term.kind} of {species[term.focal]}"
    return f"{term.kind} of {species[term.other]} on {species[term.focal]}"


def estimates_of(treatment: Treatment, draws: Floats | None = None) -> list[Estimate]:
    """One for each parameter that bears on the curves. Without `draws`, only its value."""
    best, problem, method = treatment.best, treatment.problem, treatment.method
    own = np.empty((0, treatment.width)) if draws is None else draws
    drawn, enough = problem.parameters(own[:, :-1].clip(*problem.bounds)), len(usable(own))
    species, free = treatment.counts.species, problem.free.tolist()
    terms = {t.spelling: t for t in terms_of(len(species), method.interference) if method.family}
    found = []
    for i in problem.system.formulas.quiet_parameters:
        name, value = problem.system.constants[i].name, float(best.parameters[i])
        term, state, ends = terms.get(name.spelling), "fitted" if i in free else "fixed", None
        if i in free and draws is not None and treatment.undetermined[free.index(i)]:
            state = "undetermined"
        idle = i in free and bool(best.idle[free.index(i)])
        if state == "fitted" and not idle and enough >= FEWEST_DRAWS:
            ends = quantiles(drawn[:, i][None], [0.025, 0.975])[0].tolist()
        title = _title(term, species) if term else name.symbol
        found.append(
            Estimate(name.spelling, title, None if idle else value, ends, state, drawn[:, i], term)
        )
    return found


def records(treatment: Treatment, estimates: Sequence[Estimate]) -> Iterator[dict[str, Any]]:
    """For a family, one a species. For other equations, one in all."""
    if not treatment.method.family:
        yield {
            "group": treatment.name,
            "parameters": {each.spelling: each.value for each in estimates},
            "intervals": {each.spelling: each.interval for each in estimates},
            "undetermined": [each.spelling for each in estimates if each.state == "undetermined"],
        }
        return
    species = treatment.counts.species
    for i, name in enumerate(species):
        record: dict[str, Any] = {"focal": name, "group": treatment.name, "r": None, "K": None}
        record |= {"alpha": {name: 1.0}, "b": {}, "alpha_interval": {}, "b_interval": {}}
        own = [(each, each.term) for each in estimates if each.term and each.term.focal == i]
        for each, (kind, _, other) in own:
            key = kind.replace("α", "alpha")
            if other is None:
                record[key], record[f"{key}_interval"] = each.value, each.interval
            else:
                record[key][species[other]] = each.value
                record[f"{key}_interval"][species[other]] = each.interval
        yield record | {"undetermined": [e.title for e, _ in own if e.state == "undetermined"]}


Fitted = Sequence[tuple[Treatment, Sequence[Estimate]]]


def _with_groups(rows: list[dict[str, Any]]) -> Table:
    table = {name: [row[name] for row in rows] for name in rows[0]}
    return {name: column for name, column in table.items() if any(c is not None for c in column)}


def estimates_table(fitted: Fitted) -> Table:
    """One parameter a row."""
    return _with_groups(
        [
            {"treatment": treatment.name, "parameter": each.spelling, "meaning": each.title}
            | {"estimate": np.nan if each.value is None else each.value}
            | dict(zip(("from", "to"), each.interval or (np.nan, np.nan), strict=True))
            | {"state": each.state}
            for treatment, estimates in fitted
            for each in estimates
        ]
    )


def _pair_lines(treatment: Treatment, estimates: Sequence[Estimate]) -> Iterator[dict[str, Any]]:
    """One for each α that is known, with each number as its estimate and then its draws."""
    family, species = treatment.method.family, treatment.counts.species
    assert family
    known = {
        each.term: np.append(each.value, each.draws) for each in estimates if each.value is not None
    }
    ones = np.ones(1 + len(estimates[0].draws))
    for i, j in np.ndindex(len(species), len(species)):
        if i != j and Term("α", i, j) not in known:
            continue
        line = {"focal": species[i], "competitor": species[j], "treatment": treatment.name}
        rate, capacity = (known.get(Term(kind, i), np.nan * ones) for kind in "rK")
        numbers = (
            {"r": rate} if family.code == LOTKA_VOLTERRA else {"lambda": np.exp(rate.clip(max=30))}
        )
        numbers |= {"K": capacity, "alpha": known.get(Term("α", i, j), ones)}
        if treatment.method.interference:
            numbers["interference"] = known.get(Term("b", i, j), np.nan * ones)
        yield line | {"model": family.id} | numbers


def draws_table(fitted: Fitted, disputes: dict[tuple[str, str, str | None], str]) -> Table:
    """The estimates, and then each draw. For a family, it is a table that `pairs` can judge."""
    if fitted[0][0].method.family:
        lines = [line for each in fitted for line in _pair_lines(*each)]
    else:
        lines = [
            {"treatment": treatment.name}
            | {e.spelling: np.append(np.array(e.value, float), e.draws) for e in estimates}
            for treatment, estimates in fitted
        ]
    labels = [
        ESTIMATE,
        *map(str, range(1, 1 + max((len(e.draws) for e in fitted[0][1]), default=0))),
    ]
    table: Table = {"draw": [label for label in labels for _ in lines]}
    for name, column in _with_groups(lines).items():
        drawn = isinstance(column[0], np.ndarray)
        table[name] = np.column_stack(column).ravel() if drawn else column * len(labels)
    if disputes:
        said = [disputes.get((e["focal"], e["competitor"], e["treatment"])) for e in lines]
        table["dispute"] = said + [None] * (len(table["draw"]) - len(said))
    return table


def as_reading(table: Table, most: Limits) -> Reading:
    """A family's `draws_table`, as the estimates of its pairs."""
    if len(set(table["draw"])) == 1:
        table = {name: column for name, column in table.items() if name != "draw"}
    roles = {name: _ROLES.get(name, name) for name in table}
    choices = Choices(roles, decimal="point", spellings="apart")
    reading = read([Source("the fit", csv_table(table))], choices)
    return replace(reading, limits=most)
