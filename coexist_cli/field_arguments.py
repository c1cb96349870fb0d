"""The arguments of `coexist pairs`, `communities` and `fit`, most of which they share."""

import argparse
from pathlib import Path
from typing import Any

from coexist_cli import fit, pairs
from coexist_core import MODELS, InputError, Scenario
from coexist_core.errors import quoted
from coexist_core.field_data.experiments.results import DRAW_COUNT
from coexist_core.field_data.experiments.study import ERRORS, FITTED, Method
from coexist_core.field_data.families import BY_ID
from coexist_core.field_data.judging.stress import CONDITIONS, conditions
from coexist_core.field_data.reading.choices import ANSWERS, Choices, year_weights
from coexist_core.field_data.reading.roles import ROLES


def _choices(given: argparse.Namespace, **others: Any) -> Choices:
    names = (
        "swap",
        "decimal",
        "encoding",
        "skip",
        "model",
        "negate",
        "level",
        "invasion",
        "treatments_as_years",
    )
    shared = {name: getattr(given, name) for name in names}
    for item in (each for each in given.weight if "=" not in each):
        raise InputError(f"--weight takes YEAR=NUMBER, as in 2023=2, not {quoted(item)}.")
    weights = year_weights(dict(item.rsplit("=", 1) for item in given.weight))
    return Choices(pairs.column_roles(given.column), weights=weights, **shared, **others)


def _conditions(given: argparse.Namespace) -> Scenario:
    typed = {n: text for n in CONDITIONS if isinstance(text := getattr(given, n), str)}
    return conditions(given.uncertain, **typed)


def _pairs(given: argparse.Namespace) -> bytes:
    return pairs.pairs(
        given.files, _choices(given, kind="estimates"), _conditions(given), given.form, given.out
    )


def _communities(given: argparse.Namespace) -> bytes:
    from coexist_cli.communities import communities

    choices = _choices(given, kind="estimates")
    return communities(
        given.files,
        choices,
        _conditions(given),
        species=given.species,
        form=given.form,
        out=given.out,
    )


def _fit(given: argparse.Namespace) -> bytes:
    choices = _choices(given, kind="counts", files=given.tables, spellings=given.spellings)
    draws = int(DRAW_COUNT.accept(given.draws) or 0)
    method = Method.chosen(choices, given.errors, given.facilitation, given.interference)
    result = fit.fit(given.files, choices, method, draws, _conditions(given))
    return fit.report(result, given.form, given.out)


def _add_shared(parser: argparse.ArgumentParser, tables: str, equation: str) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help=f"up to ten {tables}: text, .xlsx, .rds or .RData; - for standard input",
    )
    forms = parser.add_mutually_exclusive_group()
    for form in ("json", "csv"):
        forms.add_argument(
            f"--{form}",
            dest="form",
            action="store_const",
            const=form,
            help=f"the results as {form.upper()}",
        )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="also save every table and figure, and the methods"
    )
    years = parser.add_argument_group("for the verdict over all years")
    years.add_argument(
        "--weight",
        action="append",
        default=[],
        metavar="YEAR=NUMBER",
        help="how common a year is (default: 1 each)",
    )
    years.add_argument(
        "--treatments-as-years", action="store_true", help="take the treatments as kinds of year"
    )
    reading = parser.add_argument_group("to correct how the files are read")
    reading.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="NAME=ROLE",
        help=f"NAME is a heading or '#3', or FILE:NAME. ROLE is one of {', '.join(ROLES)}. "
        "A count or an effect may name its species: nK=neighbour:K",
    )
    reading.add_argument("--model", metavar="FAMILY", help=equation)
    reading.add_argument("--negate", action="store_true", help="negative α means competition")
    reading.add_argument(
        "--level", type=float, metavar="PERCENT", help="of intervals whose headings do not say: 68"
    )
    reading.add_argument(
        "--invasion", choices=ANSWERS["invasion"], help="what a table's growth rates when rare are"
    )
    reading.add_argument("--swap", action="store_true", help="swap focal species and competitor")
    reading.add_argument(
        "--decimal", choices=("point", "comma"), help="the decimal mark in the likes of 1,250"
    )
    reading.add_argument("--encoding", help="the code page of a file that is not Unicode: cp1250")
    reading.add_argument(
        "--skip",
        action="append",
        default=[],
        metavar="SHEET",
        help="a worksheet or R table to leave out",
    )
    risk = parser.add_argument_group("for the extinction risk, which is a what-if")
    for name, default in CONDITIONS.items():
        label = MODELS["rarity-cost"].schema.field(name).label.lower()
        risk.add_argument(f"--{name}", default=default, help=f"{label} (default: %(default)s)")
    risk.add_argument(
        "--uncertain", action="store_true", help="give each run another draw of the estimates"
    )


def add_pairs(parser: argparse.ArgumentParser) -> None:
    equation = f"the equation that was fitted: {', '.join(BY_ID)}"
    _add_shared(parser, "tables of λ, α, g and s", equation)
    parser.set_defaults(command=_pairs)


def add_communities(parser: argparse.ArgumentParser) -> None:
    add_pairs(parser)
    parser.add_argument(
        "--species",
        action="append",
        default=[],
        metavar="A,B,C",
        help="the species to put together (default: all)",
    )
    parser.set_defaults(command=_communities)


def add_fit(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--errors", choices=ERRORS, help=f"default: {Method.errors}")
    parser.add_argument("--facilitation", action="store_true", help="let α be negative")
    parser.add_argument(
        "--interference",
        action=argparse.BooleanOptionalAction,
        help="fit b, where the design can tell it from α (default: if the counts clearly show it)",
    )
    parser.add_argument(
        "--files",
        dest="tables",
        choices=ANSWERS["files"],
        help="what several files or sheets of the same species are",
    )
    parser.add_argument(
        "--spellings", choices=ANSWERS["spellings"], help="of treatments such as AA and aa"
    )
    parser.add_argument(
        "--draws",
        default=DRAW_COUNT.default,
        metavar="N",
        help="of the bootstrap (default: %(default)s)",
    )
    equation = f"the equation to fit: {', '.join(family.id for family in FITTED)}"
    equation += " (default: the one that fits best)"
    _add_shared(parser, "tables of counts, and of g and s", equation)
    parser.set_defaults(command=_fit)
