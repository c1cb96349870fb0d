"""The numbers of a fit to counts over time: as records, as tables, and as pairs to judge."""

from collections.abc import Callable, Iterator, Sequence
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
Disputes = dict[tuple[str, str, str | None], str]


def _columns(rows: list[dict[str, Any]]) -> Table:
    """With no treatment, there is no such column."""
    table = {name: [row[name] for row in rows] for name in rows[0]}
    return {name: column for name, column in table.items() if any(c is not None for c in column)}


def _lines(fitted: Fitted, numbers: Callable[[Estimate], Floats]) -> Iterator[dict[str, Any]]:
    """For a family, one for each α that is known. Otherwise, one a treatment."""
    for treatment, estimates in fitted:
        family, species = treatment.method.family, treatment.counts.species
        if family is None:
            yield {"treatment": treatment.name} | {e.spelling: numbers(e) for e in estimates}
            continue
        known = {each.term: numbers(each) for each in estimates}
        idle, ones = (
            {e.term for e in estimates if e.value is None},
            np.ones_like(known[Term("r", 0)]),
        )
        for i, j in np.ndindex(len(species), len(species)):
            if Term("α", i, j) in idle:
                continue
            line = {"focal": species[i], "competitor": species[j], "treatment": treatment.name}
            rate = known[Term("r", i)]
            own = (
                {"r": rate}
                if family.code == LOTKA_VOLTERRA
                else {"lambda": np.exp(rate.clip(max=30))}
            )
            own |= {"K": known[Term("K", i)], "alpha": known.get(Term("α", i, j), ones)}
            if treatment.method.interference:
                own["interference"] = known.get(Term("b", i, j), np.nan * ones)
            yield line | {"model": family.id} | own


def _with_disputes(table: Table, lines: list[dict[str, Any]], disputes: Disputes) -> Table:
    """So that a verdict that is not sure here does not become so when the table is judged."""
    if not disputes:
        return table
    said = [disputes.get((e["focal"], e["competitor"], e["treatment"])) for e in lines]
    return table | {"dispute": said + [None] * (len(table["focal"]) - len(said))}


def estimates_table(fitted: Fitted, disputes: Disputes) -> Table:
    """The intervals have headings that `pairs` passes over: it should be given the draws."""
    lines = list(
        _lines(fitted, lambda e: np.append(np.array(e.value, float), e.interval or [np.nan] * 2))
    )
    table: Table = {}
    for name, column in _columns(lines).items():
        if isinstance(column[0], np.ndarray):
            table |= zip((name, f"{name}_from", f"{name}_to"), np.transpose(column), strict=True)
        else:
            table[name] = column
    return _with_disputes(table, lines, disputes)


def draws_table(fitted: Fitted, disputes: Disputes) -> Table:
    """The estimates, and then each draw. For a family, it is a table that `pairs` can judge."""

    def numbers(each: Estimate) -> Floats:
        found = np.append(each.value or 0, each.draws)
        return found * np.nan if each.value is None else found

    lines, count = list(_lines(fitted, numbers)), len(fitted[0][1][0].draws)
    labels = [ESTIMATE, *map(str, range(1, 1 + count))]
    table: Table = {"draw": [label for label in labels for _ in lines]}
    for name, column in _columns(lines).items():
        drawn = isinstance(column[0], np.ndarray)
        table[name] = np.column_stack(column).ravel() if drawn else column * len(labels)
    return _with_disputes(table, lines, disputes)


def as_reading(table: Table, most: Limits) -> Reading:
    """A family's `draws_table`, as the estimates of its pairs."""
    if len(set(table["draw"])) == 1:
        table = {name: column for name, column in table.items() if name != "draw"}
    roles = {name: _ROLES.get(name, name) for name in table}
    choices = Choices(roles, decimal="point", spellings="apart")
    reading = read([Source("the fit", csv_table(table))], choices)
    return replace(reading, limits=most)
