"""Records what a release offers and stores, in a folder here that is named for its version.

Run it once for each release, from a checkout of that release:

    PYTHONPATH=. .venv/bin/python PATH/TO/tests/promises/record.py
"""

import json
import re
import shutil
import tempfile
import zlib
from contextlib import suppress
from itertools import groupby, pairwise
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import samples
import shown
import surface
from releases import RELEASES, recorded

from benchmarks.harness import LAPTOP, chromium, running, settle
from coexist_core import MODELS, InputError, __version__, from_link, rarity_cost, to_link, write_csv
from coexist_core.field_data.examples import gause

FOLDER = Path(__file__).parent / __version__


def save(name, value):
    text = json.dumps(value, indent=1, ensure_ascii=False)
    (FOLDER / name).write_text(text + "\n", encoding="utf-8")


def earlier(name):
    return [key for release in RELEASES for key in recorded(release, name)]


def rounded(values):
    return {n: float(f"{v:.9g}") if isinstance(v, float) else v for n, v in values.items()}


def together(facts):
    """The short form that `surface.one_by_one` reads."""
    parts = [re.fullmatch(r"(\S*[?=](?=\w[\w-]*$)|)(.*)", fact).groups() for fact in facts]
    for start, group in groupby(parts, key=lambda part: part[0]):
        ends = [end for _, end in group]
        yield from [start + "|".join(ends)] if start else ends


def record_surface():
    facts = shown.facts()
    save("surface.json", facts | {"links": list(together(facts["links"]))})
    save("examples.json", shown.examples())
    analyses = {}
    for model, _, _ in shown.reference():
        for address in (f"{model}/{name}" for name in shown.analyses(model)):
            needs = MODELS[model].preset("two-resources") if address == "custom/resources" else None
            query = urlencode(surface.small(model) | ({"eq": needs["eq"]} if needs else {}))
            keys = shown.keys(address, surface.keys(address, query))
            columns = {n: cells for n, cells in surface.table(address, query).items() if n in keys}
            sums = rounded(surface.sums(columns))
            analyses[address] = {"query": query, "keys": "|".join(keys), "sums": sums}
    save("analyses.json", analyses)


def _asks(link):
    """The same for two links that only spell a number differently."""
    path, _, query = link.partition("?")
    with suppress(ValueError):
        return path, *((name, float(text)) for name, text in parse_qsl(query))
    return link


def record_links(from_answers):
    """Every parameter at its limits, every preset, the compounds two at a time, and the samples."""
    links, typed = list(samples.LINKS), [*samples.TYPED, *from_answers]
    for model, path, text in shown.reference():
        links += [f"{path}?v=1&{name}={end}" for name, end in shown.limits(text)]
        compounds = [n for n in shown.listed(text, "Parameter") if n not in list(from_link(path))]
        links += [f"{path}?v=1&{b}=0.7&{a}=0.4" for a, b in pairwise(compounds)]
        presets = [to_link(MODELS[model].preset(name)) for name in shown.listed(text, "Preset")]
        (typed if model == "custom" else links).extend(presets)
    held, meanings = set(map(_asks, earlier("links.json"))), {}
    for link in (link for link in links if _asks(link) not in held):
        try:
            scenario, usual = from_link(link), from_link(link.partition("?")[0])
        except InputError:
            if link in samples.LINKS:
                raise
            continue
        meant = {name: value for name, value in scenario.items() if value != usual[name]}
        meanings[link] = json.dumps(meant, ensure_ascii=False)
    save("links.json", meanings)
    held = earlier("typed.json")
    meanings = {link: rounded(surface.typed_meaning(link)) for link in typed if link not in held}
    save("typed.json", {link: json.dumps(m, ensure_ascii=False) for link, m in meanings.items()})


def record_sweeps():
    """Each one finished, and as a kill would have left it: half done, with part of a row."""
    (FOLDER / "sweeps").mkdir()
    save("sweeps/commands.json", samples.SWEEPS)
    for name, words in samples.SWEEPS.items():
        whole, half = (FOLDER / "sweeps" / f"{name}-{state}.csv" for state in ("finished", "half"))
        assert surface.coexist("sweep", *words, "--out", whole, "--workers", 1) == 0
        record = json.loads(Path(f"{whole}.sweep.json").read_bytes())
        header, *rows = whole.read_bytes().splitlines(keepends=True)
        cells = list(dict.fromkeys(row.partition(b",")[0] for row in rows))[: record["cells"] // 2]
        done = header + b"".join(row for row in rows if row.partition(b",")[0] in cells)
        half.write_bytes(whole.read_bytes()[: len(done) + 5])
        record |= {"cells": len(cells), "bytes": len(done), "crc32": zlib.crc32(done)}
        save(f"sweeps/{half.name}.sweep.json", record)
        Path(f"{whole}.lock").unlink(missing_ok=True)


def keep_fit(out, name):
    (FOLDER / "fits" / name).mkdir(parents=True)
    for file in ("estimates.csv", "draws.csv"):
        shutil.copy(out / file, FOLDER / "fits" / name)


def record_fits():
    verdicts = {}
    for name, (link, words) in samples.FITS.items():
        with tempfile.TemporaryDirectory() as folder:
            counts, rates, out = (Path(folder) / n for n in ("counts.csv", "rates.csv", "out"))
            write_csv(rarity_cost.simulated_sheet(from_link(link)).table(), counts)
            rates.write_text(samples.SEED_BANK, encoding="utf-8")
            files = [counts, rates] if "name1" in link else [counts]
            verdicts[name] = surface.verdicts("fit", *files, *words, "--draws", 20, "--out", out)
            keep_fit(out, name)
    with tempfile.TemporaryDirectory() as folder:
        counts, out = Path(folder) / "counts.csv", Path(folder) / "out"
        counts.write_bytes(gause().content)
        verdicts["over-time"] = surface.verdicts("fit", counts, "--draws", 20, "--out", out)
        keep_fit(out, "over-time")
    save("fits/verdicts.json", verdicts)


def record_lessons():
    (FOLDER / "lessons").mkdir()
    for name in samples.LESSONS:
        (source,) = (surface.ROOT / "coexist_core").rglob(f"[0-9]*-{name}.md")
        shutil.copy(source, FOLDER / "lessons")
    outlines = surface.lesson_outlines(FOLDER / "lessons")
    save("lessons.json", outlines)
    return outlines


def record_answers(lesson, steps):
    """A student takes the whole lesson in a browser. Gives the links in the answers."""
    with running() as address, chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        here = page.locator(".step:visible")

        def press(label):
            here.get_by_role("button", name=label, exact=True).click()
            settle(page)

        def move(name, value):
            if name == "eq":
                here.get_by_role("textbox", name="Equations").fill(value)
            else:
                box = here.locator(f"[data-param={name}] input[type=text]")
                box.fill(value)
                box.press("Enter")
            settle(page)

        page.goto(f"{address}/lessons/{lesson}")
        press("Start")
        for step in steps:
            here.get_by_role("radio").first.check()
            if step["challenge"]:
                press("Hint")
                for name, value in step["challenge"][1].items():
                    move(name, value)
                press("Check")
                here.locator(".feedback", has_text="Solved").wait_for()
            here.get_by_label("Your explanation").fill(f"σ <and> “{step['id']}”")
            press("Show the result")
            press("Finish" if step is steps[-1] else "Next")
        here.get_by_label("Your name").fill('Zoë "Z" O’Neil')
        with page.expect_download() as download:
            press("Download my answers")
        text = download.value.path().read_bytes().replace(address.encode(), b"https://example.org")
        (FOLDER / "answers.html").write_bytes(text)
        (entry,) = page.context.storage_state()["origins"][0]["localStorage"]
    save("answers.json", [entry])
    saved = json.loads(entry["value"])["steps"].values()
    return [step["solved"] for step in saved if step.get("solved", "").startswith("/custom")]


if __name__ == "__main__":
    FOLDER.mkdir()
    record_surface()
    record_sweeps()
    record_fits()
    taken = samples.LESSONS[0]
    record_links(record_answers(taken, record_lessons()[taken]))
