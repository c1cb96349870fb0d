"""Whether this checkout has a recorded fact, and what it makes of a stored thing.

This runs both in a release, to record it, and in today's code. It goes in by the ways that the user
docs show, and the few private names that it needs are in `PRIVATE`.
"""

import argparse
import ast
import csv
import inspect
import io
import json
import math
import pkgutil
import re
import sys
import tempfile
import tomllib
import warnings
from contextlib import redirect_stderr, redirect_stdout, suppress
from functools import cache
from pathlib import Path
from shlex import split
from unittest import mock

import coexist_core
from coexist_core import MODELS, InputError, custom, field_data, from_link, rarity_cost, to_link

ROOT = Path(coexist_core.__file__).parents[1]
PRIVATE = {
    "lessons": "coexist_core.lessons.shelf:all_lessons",
    "lessons in a folder": "coexist_core.lessons.shelf:read_folder",
    "settings": "coexist_server.settings:Settings.from_environment",
}
"""No promise covers these. When one moves, change it here."""

SMALL = {"runs": 64, "pools": 2, "species": 12, "map_size": 5, "regions_size": 9}
SMALL |= {"plan_experiments": 10, "every": 200}
ESTIMATES = """species,treatment,lambda,lambda_se,Flax,Grass
Flax,wet,90,5,0.1,0.03
Grass,wet,80,5,0.02,0.1
"""


def private(name):
    return pkgutil.resolve_name(PRIVATE[name])


def one_by_one(facts):
    """`/?shape=a|b` is short for `/?shape=a` and `/?shape=b`, and likewise after a `?`."""
    for fact in facts:
        start, ends = re.fullmatch(r"(.*[?=](?=[^?=]*\|)|)(.*)", fact).groups()
        yield from (start + end for end in ends.split("|"))


# The ways in.


def coexist(*words):
    """The exit status of the command."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    with mock.patch.object(sys, "argv", ["coexist", *map(str, words)]):
        return pkgutil.resolve_name(project["scripts"]["coexist"])()


def printed(*words):
    with io.TextIOWrapper(io.BytesIO(), encoding="utf-8") as out, redirect_stdout(out):
        assert coexist(*words) == 0
        out.seek(0)
        return out.read()


@cache
def get(path):
    from app import server

    return server.test_client().get(path)


def small(model):
    scenario = MODELS[model].scenario()
    return {name: value for name, value in SMALL.items() if name in scenario}


@cache
def _counts():
    """A file of seed counts, and the folder that holds it for as long as this is kept."""
    folder = tempfile.TemporaryDirectory()
    path = Path(folder.name) / "counts.csv"
    scenario = from_link("/?alpha11=0.1&alpha22=0.1&rho=0.2")
    coexist_core.write_csv(rarity_cost.simulated_sheet(scenario).table(), path)
    path.with_name("table.csv").write_text(ESTIMATES, encoding="utf-8")
    return path, folder


# Python


@cache
def _result_of(name):
    function = pkgutil.resolve_name(name)
    with warnings.catch_warnings(action="ignore"):
        if function is field_data.pairs:
            return function(field_data.example())
        if function is field_data.fit:
            return function(_counts()[0], draws=10)
    model = name.split(".")[1].replace("_", "-")
    return function(MODELS[model].scenario(**small(model)))


def _named(name):
    called, brackets, part = name.partition("().")
    return getattr(_result_of(called), part) if brackets else pkgutil.resolve_name(name)


def names(fact):
    if match := re.fullmatch(r"(.+)\.(\w+) is the analysis (.+)", fact):
        module = _named(match[1])
        is_listed = match[2] in module.__all__
        return is_listed and getattr(module, match[2]) == module.MODEL.analysis(match[3])
    if match := re.fullmatch(r"(.+)\((\w+)(?:=\)|\) at (\d))", fact):
        taken = list(inspect.signature(_named(match[1])).parameters)
        return match[2] in (taken if match[3] is None else taken[int(match[3]) :][:1])
    _named(fact)
    return True


# Commands and settings


@cache
def _parser():
    """Caught as the command is about to read its arguments."""
    with (
        mock.patch.object(
            argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit
        ) as parse,
        suppress(SystemExit),
    ):
        coexist("--help")
    return parse.call_args.args[0]


def flags(command):
    (commands,) = (each.choices for each in _parser()._actions if isinstance(each.choices, dict))
    return {flag: each for each in commands[command]._actions for flag in each.option_strings}


def commands(fact):
    if fact.startswith("$ "):
        with redirect_stderr(io.StringIO()), suppress(SystemExit):
            return bool(_parser().parse_args(split(fact)[2:]))
        return False
    words, _, default = fact.partition(", by default ")
    _, command, flag, *choice = words.split()
    action = flags(command)[flag]
    if default:
        return str(action.default) == default
    return not choice or action.choices is None or choice[0] in action.choices


def settings(fact):
    read, (name, _, default) = private("settings"), fact.partition("=")
    if default and read({name: default}) != read({}):
        return False
    try:
        return read({name: "/elsewhere"}) != read({})
    except InputError as error:
        return name in str(error)


# Links


def has_value(scenario, name, value):
    """A list, a switch or an unset value is compared as a link would write it."""
    if type(value) in (int, float):
        now = scenario[name]
        return now is not None and math.isclose(now, value, rel_tol=1e-9)
    if isinstance(value, list | tuple):
        value = ",".join(each if type(each) is str else "{}:{}".format(*each) for each in value)
    text = "" if value is None else str(int(value) if type(value) is bool else value)
    return scenario.replace(**{name: text}) == scenario


def read_default(fact):
    """The page, the name and the value; or None for another kind of fact."""
    match = re.fullmatch(r"(/.*?)\?(\w+), by default (.+)", fact)
    return match and (match[1], match[2], ast.literal_eval(match[3]))


def _company(link):
    """What a setting may need beside it: a range above 0, or a change of the other axis."""
    yield ""
    if match := re.search(r"(\w+)scale=log", link):
        yield f"&{match[1]}min=0.01&{match[1]}max=0.5"
    if match := re.fullmatch(r"(.+)\?(\w+)_([xy])=.+", link):
        other = "y" if match[3] == "x" else "x"
        yield from (f"&{match[2]}_{other}={name}" for name in from_link(match[1]))


def links(fact):
    if default := read_default(fact):
        return has_value(from_link(default[0]), *default[1:])
    if match := re.fullmatch(r"(\S+) is (\S+)", fact):
        return from_link(match[1]) == MODELS[match[2]].scenario()
    if match := re.fullmatch(r"(\S+) has the preset (\S+)", fact):
        (model,) = (each for each in MODELS.values() if each.scenario() == from_link(match[1]))
        return bool(model.preset(match[2]))
    if fact.startswith("/"):
        return any(holds(from_link, fact + more) for more in _company(fact))
    # A plot's setting without its prefix. The script checks the query, and computes nothing.
    address, name = fact.split("?")
    values = MODELS[address.split("/")[0]].scenario() if name in "xy" else ("", "auto", "5")
    return any(get(f"/api/v1/{address}.py?{name}={each}").status_code == 200 for each in values)


def typed_meaning(link):
    """The variables and parameters of typed equations, and where they lead from their start."""
    scenario = from_link(link)
    starts = [name for name in scenario if re.fullmatch(r"n\d", name)]
    meaning = {
        name: value
        for name, value in scenario.items()
        if re.fullmatch(r"p_.+|n\d|name\d", name) and value is not None
    }
    scenario = scenario.replace(**{n: int(n[1]) / 4 for n in starts if n not in meaning})
    for years in (1, 3):
        run = custom.MODEL.analysis("trajectories")(scenario, years=years).table()
        meaning |= {f"{name} at {run['time'][-1]:g}": float(run[name][-1]) for name in starts}
    if "threshold=" in link:
        meaning |= {"threshold": scenario["threshold"]}
        meaning |= {"p_loss": custom.extinction(scenario).as_dict()["p_loss"]}
    return meaning


# Answers over HTTP and from commands


def _keys(path, value):
    if isinstance(value, dict):
        for name, part in value.items():
            yield f"{path} .{name}"
            yield from _keys(f"{path} .{name}", part)
    elif isinstance(value, list):
        for part in value:
            yield from _keys(f"{path}[]", part)


def _columns(text):
    header, *rows = csv.reader(io.StringIO(text))
    return {column: [row[place] for row in rows] for place, column in enumerate(header)}


def routes(fact):
    path = fact.split()[0]
    answer = get(path)
    status = f"{path} gives {answer.status_code}"
    return fact in (
        *(status, f"{status} {answer.mimetype}"),
        *(f"{path} has the header {name}" for name, _ in answer.headers),
        *_keys(path, answer.get_json(silent=True)),
    )


def table(address, query):
    return _columns(get(f"/api/v1/{address}.csv?{query}").text)


def keys(address, query):
    """Of an analysis's JSON, and the columns of its CSV."""
    answer = get(f"/api/v1/{address}?{query}")
    assert answer.status_code == 200, answer.text
    return {*_keys("", answer.json), *table(address, query)}


def sums(columns):
    """A number for each column of numbers, which changes if the results do."""
    found = {}
    for name, cells in columns.items():
        with suppress(ValueError):
            found[name] = math.fsum(math.asinh(abs(float(c))) for c in cells if c != "NA")
    return found


@cache
def outputs():
    """All that `coexist pairs` and `coexist fit` give."""
    counts = _counts()[0]
    pairs = ("pairs", counts.with_name("table.csv"), "--model", "beverton-holt")
    out = counts.with_name("fit")
    fit = printed("fit", counts, "--draws", 10, "--json", "--out", out)
    return {
        *_keys("pairs --json", json.loads(printed(*pairs, "--json"))),
        *(f"pairs --csv {name}" for name in _columns(printed(*pairs, "--csv"))),
        *_keys("fit --json", json.loads(fit)),
        *(f"fit --out {path.name}" for path in out.iterdir()),
    }


def pairs(fact):
    return fact in outputs()


def verdicts(*words):
    """Of `coexist pairs` or `coexist fit`: what each pair's own numbers decide."""
    decided = r"outcome|model|rho|fitness_ratio|invasion\d|p_(?!loss).+"
    return {
        f"{pair['species1']}, {pair['species2']}, {pair['group']}": {
            name: value for name, value in pair.items() if re.fullmatch(decided, name)
        }
        for pair in json.loads(printed(*words, "--json"))["pairs"]
    }


# Lessons


@cache
def all_steps():
    """Answers are stored under these."""
    lessons = private("lessons")(None).lessons
    return [f"{name}: {s.id}: {s.title}" for name, each in lessons.items() for s in each.steps]


def lesson_steps(fact):
    return fact in all_steps()


def lesson_outlines(folder):
    """All that was read from each lesson's file, in plain values."""
    shelf = private("lessons in a folder")(folder)
    assert shelf.faults == []
    return {name: list(map(_outline, each.steps)) for name, each in shelf.lessons.items()}


def _outline(step):
    texts = ("id", "title", "text", "predict", "try_it", "explain", "takeaway", "answer")
    setup, challenge = step.setup, step.challenge
    return {name: getattr(step, name) for name in (*texts, "misconception")} | {
        "options": [[option.text, option.right] for option in step.options],
        "facts": [fact.text for fact in step.facts],
        "setup": setup and [to_link(setup.scenario), *setup.sliders, *setup.panels],
        "challenge": challenge and [challenge.text, challenge.solution, *challenge.hints],
    }


def example_works(code):
    """Whether it runs, and prints what the comments after its `print`s say."""
    said = re.findall(r"^print\(.*\)  # (.*)", code, re.MULTILINE)
    with redirect_stdout(io.StringIO()) as out, warnings.catch_warnings(action="ignore"):
        exec(code, {})
    return not said or out.getvalue().splitlines() == said


KINDS = {
    kind.__name__: kind for kind in (names, commands, settings, links, routes, pairs, lesson_steps)
}


def holds(check, fact):
    """A public name that has gone is a fact that does not hold. A private one is an error."""
    try:
        return bool(check(fact))
    except (AttributeError, ImportError, LookupError, TypeError, ValueError):
        if check in (settings, lesson_steps):
            raise
        return False
