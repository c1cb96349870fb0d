"""What the user docs of this checkout show, as facts that `surface.py` can check.

Only the recorder reads this. Each rule proposes facts, and those that hold are recorded.
"""

import json
import re
from itertools import product

import surface

import coexist_core
from coexist_core import MODELS, from_link

FOR_CONTRIBUTORS = ("architecture.md", "performance.md")
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in (surface.ROOT / "README.md", *sorted((surface.ROOT / "docs").glob("*.md")))
    if path.name not in FOR_CONTRIBUTORS
}
for _path in (surface.ROOT / "docs").glob("*.ipynb"):
    _cells = [cell for cell in json.loads(_path.read_bytes())["cells"] if "outputs" in cell]
    PAGES[_path.name] = "```python\n{}\n```".format("\n".join("".join(c["source"]) for c in _cells))
ALL = "\n\n".join(PAGES.values())

RISK = ("b", "sigma", "r", "tau", "years", "runs", "seed")
IN_WORDS = {
    "names": {
        "raised as `ReadingWarning`": ["coexist_core.field_data.ReadingWarning"],
        "`replace(**changes)`": ["coexist_core.Scenario.replace"],
    },
    "commands": {
        "The risk takes `b`": [f"coexist pairs --{name}" for name in RISK],
        "`b` (0.01 by default)": ["coexist pairs --b, by default 0.01"],
        "By default it listens on 127.0.0.1": ["coexist serve --host, by default 127.0.0.1"],
        "`--draws` | 1,000 by default": ["coexist fit --draws, by default 1000"],
        "a reading are also the same as there": [
            f"coexist fit --{name}" for name in ("decimal", "encoding", "skip")
        ],
    },
    "columns of pairs": {
        "`lambda1` to `survival2`": [
            *("lambda2", "alpha11", "alpha12", "alpha21", "alpha22", "survival1")
        ],
        "`p_species1_wins` and so on": [
            *("p_species2_wins", "p_contingent_exclusion", "p_incomplete", "draws")
        ],
        "and the same for `fitness_ratio` and `largest_b`": [
            f"{name}_{end}" for name in ("fitness_ratio", "largest_b") for end in ("low", "high")
        ],
    },
    "keys of persistence": {
        "The `…_at_least` keys": ["mean_years_at_least", "median_years_at_least"]
    },
    "keys of verdict": {"| `starts` | Means |": ["fates", "starts", "low", "high", "at"]},
    "keys of richness": {"has `tied` true": ["tied"]},
    "keys of newcomers": {"`threshold1` is the least density": ["threshold2", "ousts2"]},
}
"""What no rule can read off the docs. Each counts only while they have these words."""

SECTIONS = {
    "verdict": ("verdicts.md", "# What a verdict claims", "## Starts"),
    "persistence": ("self-limitation.md", "## Coexistence time", "## The paper's"),
}
"""The keys of other analyses count only in a row, a paragraph or a line of code that names them."""
OWN_PAGES = {
    "self-limitation.md": ("self-limitation",),
    "mortality.md": ("mortality", "community"),
    "custom.md": ("custom",),
}


def in_words(subject):
    text = " ".join(ALL.split())
    return [x for words, facts in IN_WORDS.get(subject, {}).items() if words in text for x in facts]


def between(page, start, end):
    return PAGES.get(page, "").partition(start)[2].partition(end)[0]


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)\n```", text, re.MULTILINE | re.DOTALL)


def spans(text):
    return re.findall(r"`([^`\n]+)`", text)


def words(text):
    return {word for span in spans(text) for word in re.findall(r"\w[\w-]*", span)}


def rows(text, heading=""):
    """The cells of the tables whose first heading starts so."""
    for table in re.findall(rf"^\| {heading}.*\n\| ---.*\n((?:\|.*\n?)*)", text, re.MULTILINE):
        yield from (line[2:-2].split(" | ") for line in table.splitlines())


def reference():
    """Each model's id, its page, and its part of the reference."""
    parts = re.split(r"^## `(.+)`, at `(.+)`$", PAGES["reference.md"], flags=re.MULTILINE)
    return list(zip(parts[1::3], parts[2::3], parts[3::3], strict=True))


def listed(text, heading):
    return [row[0].strip("`") for row in rows(text, heading)]


def examples():
    return {
        f"example {number} of {page}": code
        for page, text in PAGES.items()
        for number, code in enumerate(blocks(text, "python"), start=1)
    }


def names():
    yield from in_words("names")
    code = "\n".join(examples().values())
    for name, meaning in rows(PAGES["python.md"], "Name"):
        for span in spans(name):
            called, _, arguments = span.removesuffix(")").partition("(")
            full = f"coexist_core.{called}"
            yield from (full, f"coexist.{called}")
            plain = re.findall(r"(?<![*\w])\w+", arguments)
            yield from (f"{full}({each}) at {place}" for place, each in enumerate(plain))
            if "`__all__`" in meaning:
                yield from _model_names(called, getattr(coexist_core, called).__all__)
    for module, name in re.findall(r"\b(\w+)\.(\w+)", code):
        if module in coexist_core.__all__:
            yield f"coexist_core.{module}"
            yield from list(_model_names(module, [name])) or [f"coexist_core.{module}.{name}"]
    for module, name, part in re.findall(r"(\w+)\.(\w+)\((?:[^()]|\([^()]*\))*\)\.(\w+)", code):
        yield f"coexist_core.{module}.{name}().{part}"
    for name in re.findall(r"\bcoexist\.(\w+)", code):
        yield f"coexist.{name}"
    for page, name in (("data.md", "pairs"), ("fitting.md", "fit")):
        for part in re.findall(r"\bresult\.(\w+)", PAGES.get(page, "")):
            yield f"coexist_core.field_data.{name}().{part}"
    for row in rows(PAGES["data.md"], "On the page"):
        keyword = re.match(r"`(\w+)=", row[-1])[1]
        yield from (f"coexist_core.field_data.{name}({keyword}=)" for name in ("pairs", "fit"))


def _model_names(module, shown):
    model = MODELS.get(module.replace("_", "-"))
    for name in shown if model else ():
        full = f"coexist_core.{module}.{name}"
        if name == "MODEL":
            yield from (full, *(f"{full}.{part}" for part in ("scenario", "preset", "analysis")))
        else:
            yield from (f"{full} is the analysis {each}" for each in analyses(model.id))


def commands():
    """The command lines, and each flag on a page that runs its command."""
    yield from in_words("commands")
    for text in PAGES.values():
        code = "\n".join(blocks(text, "sh"))
        lines = re.findall(r"(?:^|# or: )(coexist \w+[^#>\n]*)", code, re.MULTILINE)
        yield from (f"$ {line.strip()}" for line in lines if not re.search(r"…| \[", line))
        shown = " ".join([*lines, *(span for span in spans(text) if span.startswith("--"))])
        for line in (*lines, *(span for span in spans(text) if re.match(r"coexist \w", span))):
            command = line.split()[1]
            for flag in re.findall(r"--[a-z-]+", shown if line in lines else line):
                yield f"coexist {command} {flag}"
                if flag in surface.flags(command):
                    choices = surface.flags(command)[flag].choices or ()
                    yield from (
                        f"coexist {command} {flag} {c}" for c in choices if c in words(text)
                    )


def settings():
    for name, default, meaning in rows(PAGES["serving.md"], "Variable"):
        number = re.match(r"[\d.e]+(?=;|$)", default)
        yield name.strip("`") + (f"={float(number[0]):g}" if number else "")
        yield from (span for span in spans(meaning) if re.fullmatch(r"[A-Z_]+", span))


def analyses(model):
    return next(listed(text, "Analysis") for name, _, text in reference() if name == model)


def limits(text):
    """Each parameter of the reference with a number at either end."""
    for row in rows(text, "Parameter"):
        if ends := re.fullmatch(r"([−\d.,e]+) to ([\d.,e]+)", row[-2]):
            for end in ends.groups():
                yield row[0].strip("`"), float(end.replace("−", "-").replace(",", ""))


def links():
    for model, path, text in reference():
        scenario, parameters = from_link(path), listed(text, "Parameter")
        axes = spans(re.search(r"Axes that take a range:.*", text)[0])
        yield f"{path} is {model}"
        yield from (f"{path} has the preset {name}" for name in listed(text, "Preset"))
        ranges = map("".join, product(axes, ("min", "max")))
        for name in (*parameters, *listed(text, "Setting"), *ranges):
            if name in list(scenario) and name != "eq":
                yield f"{path}?{name}, by default {scenario[name]!r}"
        for axis, scale in product(axes, ("linear", "log", "auto")):
            yield f"{path}?{axis}scale={scale}"
        for row in (*rows(text, "Parameter"), *rows(text, "Setting")):
            options = re.search(
                r"\| (?:one of|a comma-separated list from) ([^|]+)", " | ".join(row)
            )
            any_parameter = row[-1].endswith(("a parameter's name", "list of parameters"))
            for each in options[1].split(", ") if options else parameters * any_parameter:
                yield f"{path}?{row[0].strip('`')}={each.strip()}"
        short = spans(between("api.md", "without their prefix", "\n\n"))
        yield from (f"{model}/{name}?{each}" for name in analyses(model) for each in short)


def routes():
    pages = [span for span in spans(ALL) if re.fullmatch(r"/[a-z-]*", span)]
    lessons = {f"/lessons/{step.split(':')[0]}" for step in surface.all_steps()}
    ends = ("", *(span for span in spans(PAGES["lessons.md"]) if re.fullmatch(r"/\w+", span)))
    for page in (*pages, *map("".join, product(lessons, ends))):
        yield f"{page} gives 200 text/html"
    api = "/api/v1/rarity-cost/equilibria"
    yield from (f"{path} gives 200" for path in ("/healthz", "/api/v1/", f"{api}.py", f"{api}.R"))
    yield from (f"{api} gives 200 application/json", f"{api}.csv gives 200 text/csv")
    yield f"{api} has the header X-Cache"
    too_much = "/api/v1/community/richness?species=1000"
    for path, status in ((f"{api}?b1=x", 400), (f"{api}?nothing=1", 400), (too_much, 413)):
        yield from (f"{path} gives {status} application/json", f"{path} .error")


def _is_among(key, shown):
    return set(re.findall(r"[\w-]+", key)) <= shown


def _tellings(model, name):
    """The words of each place that tells of an analysis's keys."""
    yield {"model", "analysis", "version", "parameters"}
    if name in SECTIONS:
        yield words(between(*SECTIONS[name]))
    for page, text in PAGES.items():
        if page in ("reference.md", "data.md") or model not in OWN_PAGES.get(page, (model,)):
            continue
        for part in re.split(r"\n\n|\n(?=\|)", re.sub(r"(?s)```.*?```", "", text)):
            if any(re.match(rf"{name}($|\.)", span) for span in spans(part.split(" | ")[0])):
                yield words(part.replace(f"`{name}.", "`"))
    call = rf"\b{model}\.{name}\(.*?\)((?:\.\w+|\[\d\])+)".replace("-", "_")
    for path in re.findall(call, "\n".join(examples().values())):
        yield set(re.findall(r"\w+", path))


def keys(address, found):
    """Those of an analysis's keys and columns that are shown."""
    model, name = address.split("/")
    tellings = [*_tellings(model, name), set(in_words(f"keys of {name}"))]
    # Every analysis of a model gives the same parameters, so one holds them for all.
    has_parameters = name == ("equilibria" if "equilibria" in analyses(model) else "richness")
    return sorted(
        key
        for key in found
        if (has_parameters and key.startswith(" .parameters "))
        or any(_is_among(key, telling) for telling in tellings)
    )


def pairs():
    columns = words(" ".join(row[0] for row in rows(PAGES["data.md"], "Column")))
    columns |= set(in_words("columns of pairs"))
    about = words(between("data.md", "`--json` gives", "\n\n"))
    fit = words(between("fitting.md", "`--json` gives", "\n\n"))
    fit |= set(re.findall(r'estimates\[\d\]\["(\w+)"\]', ALL))
    for fact in surface.outputs():
        command, form, key = fact.split(" ", 2)
        if form == "--out":
            is_shown = key in listed(PAGES.get("fitting.md", ""), "File")
        elif form == "--csv" or key.startswith(".pairs[]"):
            also = columns if command == "pairs" else words(PAGES.get("fitting.md", ""))
            is_shown = key.split(".")[-1] in columns & also
        else:
            is_shown = _is_among(key, about if command == "pairs" else fit)
        if is_shown:
            yield fact


def lesson_steps():
    return surface.all_steps()


def facts():
    kinds = (names, commands, settings, links, routes, pairs, lesson_steps)
    return {
        kind.__name__: sorted(
            fact for fact in set(kind()) if surface.holds(surface.KINDS[kind.__name__], fact)
        )
        for kind in kinds
    }
