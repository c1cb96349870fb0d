"""`coexist pairs`"""

import gc
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from coexist_cli.saving import save
from coexist_core import InputError, Scenario, __version__
from coexist_core.errors import quoted
from coexist_core.field_data import Pairs, Source
from coexist_core.field_data.communities.sets import has_sets
from coexist_core.field_data.contrasts import contrasts_of
from coexist_core.field_data.judging import stress
from coexist_core.field_data.reading.accounts import Reading, read
from coexist_core.field_data.reading.choices import Choices
from coexist_core.field_data.reading.equation import equations_offered
from coexist_core.field_data.reading.limits import OWN_COMPUTER
from coexist_core.field_data.reading.questions import Question
from coexist_core.field_data.results import as_source
from coexist_core.files.export import csv_table, dumps
from coexist_core.schema.numerals import brief, percent

_SHOWN = (
    *("species1", "species2", "group", "rho", "fitness_ratio", "outcome"),
    *("p_coexistence", "sure", "largest_b", "stable_at_b", "p_loss", "note"),
)
_WHAT_IF = ("stable_at_b", "p_loss")
_CONDITIONS = (*stress.CONDITIONS, stress.UNCERTAIN.name)
_FLAGS = {"columns": "--column NAME=ROLE", "decimal": "--decimal", "encoding": "--encoding"}


def column_roles(items: Sequence[str]) -> dict[str, str]:
    roles = {}
    for item in items:
        name, _, role = item.rpartition("=")
        if not name:
            raise InputError(f"--column takes NAME=ROLE, as in seeds=lambda, not {quoted(item)}.")
        role, colon, species = role.strip().partition(":")
        roles[name] = role.lower() + colon + species
    return roles


def source_named(name: str) -> Source:
    if name == "-":
        return Source("standard input", sys.stdin.buffer.read(OWN_COMPUTER.bytes + 1))
    try:
        return as_source(name)
    except OSError as error:
        raise InputError(f"{name} cannot be opened: {error.strerror}.") from None


def rows_of(result: Pairs) -> list[dict[str, Any]]:
    table = {name: column for name, column in result.table().items() if name not in _CONDITIONS}
    columns = (c.tolist() if isinstance(c, np.ndarray) else c for c in table.values())
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def findings_of(result: Pairs | None) -> dict[str, Any]:
    names = ("contrasts", "overall_contrasts", "mechanisms")
    rest: dict[str, Any] = {name: getattr(result, name) if result else [] for name in names}
    return {"pairs": rows_of(result) if result else []} | rest


def _as_json(result: Pairs) -> bytes:
    conditions = {name: result.conditions[name] for name in _CONDITIONS}
    about = {
        "version": __version__,
        "equation": result.equations,
        "conditions": conditions,
        "warnings": result.warnings + result.assumptions,
    }
    return dumps(about | findings_of(result)) + b"\n"


def aligned(lines: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]


def as_text(result: Pairs) -> bytes:
    def cell(name: str, value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not isinstance(value, float):
            return value or ""
        return (
            ""
            if math.isnan(value)
            else percent(value)
            if name.startswith("p_")
            else brief(value, 4)
        )

    rows = rows_of(result)
    what_if = result.conditions["what_if"]
    names = [name for name in _SHOWN if any(cell(name, row.get(name)) for row in rows)]
    names = [name for name in names if what_if or name not in _WHAT_IF]
    text = aligned([names, *([cell(name, row[name]) for name in names] for row in rows)])
    conditions = ", ".join(f"{name} = {result.conditions[name]:.15g}" for name in stress.CONDITIONS)
    drawn = (
        ", with another draw in each run"
        if result.conditions["uncertain"] and "draws" in rows[0]
        else ""
    )
    text += ["", f"{result.summary}.", f"Equation: {result.equations}."]
    if contrasts := contrasts_of(result.verdicts):
        from layouts.data.contrasts import sentences
        from layouts.view import words_of

        text[-1:-1] = ("".join(map(words_of, sentences(each))) for each in contrasts)
    if has_sets(result.verdicts):
        text.append("For sets of three species or more, use “coexist communities”.")
    if result.verdicts.by_rates.all():
        return "".join(f"{line}\n" for line in text).encode()
    text += dict.fromkeys(family.births for family in result.reading.equations.used)
    if what_if:
        text += [
            f"What if {conditions}{drawn}? Then p_loss is the share of runs that lose a species, "
            "or are doomed to."
        ]
        if result.verdicts.measured.any():
            text += ["A pair with a b of its own is run at that b."]
    else:
        text += ["For the risk of a loss under interference or noise, choose --b or --sigma."]
    return "".join(f"{line}\n" for line in text).encode()


def warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def read_aloud(files: Sequence[str], choices: Choices) -> Reading:
    """How the files were read goes to standard error. Raises their problem."""
    gc.disable()  # It would go through a posterior's million rows again and again, for nothing.
    try:
        reading = read([source_named(name) for name in files], choices)
    finally:
        gc.freeze()
        gc.enable()
    if account := str(reading):
        print(account, file=sys.stderr)
    if problem := reading.problem:
        warn(reading.warnings)
        if isinstance(problem, Question):
            raise problem
        flags = "".join(f" See {_FLAGS[name]}." for name in problem.names if name in _FLAGS)
        if "model" in problem.names:
            offered = equations_offered(reading.estimates)
            lines = (f"{family.id}: {family.equation}" for family in offered)
            flags = "\n  ".join([" Say which with --model:", *lines])
        raise InputError(f"{problem}{flags}")
    return reading


def pairs(
    files: Sequence[str], choices: Choices, scenario: Scenario, form: str, out: Path | None
) -> bytes:
    """Any warnings go to standard error."""
    result = Pairs.of(read_aloud(files, choices), scenario)
    warn(result.warnings + result.assumptions)
    if out:
        save(result, out)
    if form == "csv":
        return csv_table(result.table())
    return _as_json(result) if form == "json" else as_text(result)
