"""The arguments of `coexist pairs`, `communities` and `fit`, most of which they share."""

import argparse
from pathlib import Path
from typing import Any

from coexist_cli import fit, pairs
from coexist_core import MODELS, InputError, Scenario
from coexist_core.custom.gallery import GALLERY
from coexist_core.errors import quoted
from coexist_core.field_data.experiments.results import DRAW_COUNT
from coexist_core.field_data.experiments.study import ERRORS, FITTED, Method
from coexist_core.field_data.families import BY_ID
from coexist_core.field_data.fits import study_of
from coexist_core.field_data.judging.stress import CONDITIONS, conditions
from coexist_core.field_data.reading.choices import ANSWERS, Choices, year_weights
from coexist_core.field_data.reading.roles import ROLES
from coexist_core.files.decoding import decode


def _named(flag: str, items: list[str], form: str) -> dict[str, str]:
    for item in (each for each in items if not all(each.rpartition("="))):
        raise InputError(f"{flag} takes {form}, not {quoted(item)}.")
    return dict(item.rpartition("=")[::2] for item in items)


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
    weights = year_weights(_named("--weight", given.weight, "YEAR=NUMBER, as in 2023=2"))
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
    answers = {name: getattr(given, name) for name in ("spellings", "dates", "alone")}
    choices = _choices(given, kind="counts", files=given.tables, **answers)
    draws, scenario = int(DRAW_COUNT.accept(given.draws) or 0), _conditions(given)
    typed = given.equations and pairs.source_named(given.equations)
    over_time = {
        "equations": typed and (decode(typed.name, typed.content, given.encoding)[0] or " "),
        "variables": _named("--variable", given.variable, "SPECIES=VARIABLE, as in Didinium=P"),
        "fixed": _named("--fix", given.fix, "PARAMETER=NUMBER, as in K1=500"),
    }
    reading = pairs.read_aloud(given.files, choices)
    study = study_of(reading, given.errors, given.facilitation, given.interference, **over_time)
    return fit.report(fit.fit(study, draws, scenario), given.form, given.out)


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
    parser.add_argument(
        "--errors", choices=ERRORS, help=f"default: {Method.errors}, and over time lognormal"
    )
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
    equation += " (default: the one that fits best). Over time, also lotka-volterra, which is then "
    equation += f"the default, and these of the gallery: {', '.join(GALLERY)}"
    series = parser.add_argument_group("for counts over time")
    series.add_argument("--equations", metavar="FILE", help="fit the model that is typed there")
    for flag, form, what in (
        ("--variable", "SPECIES=VARIABLE", "which variable a species is (default: the best fit)"),
        ("--fix", "PARAMETER=NUMBER", "hold a parameter at this value"),
    ):
        series.add_argument(flag, action="append", default=[], metavar=form, help=what)
    series.add_argument("--dates", choices=ANSWERS["dates"], help="how 3/4/2026 is meant")
    series.add_argument(
        "--alone", metavar="NAME", help="the culture or treatment where species grew apart, or all"
    )
    _add_shared(parser, "tables of counts, and of g and s", equation)
    parser.set_defaults(command=_fit)
