"""Records what a release offers and stores, in a folder here that is named for its version.

Run it once for each release, from a checkout of that release:

    PYTHONPATH=. .venv/bin/python PATH/TO/tests/promises/record.py
"""

import json
import shutil
import zlib
from pathlib import Path

import surface

from benchmarks.harness import LAPTOP, ROOT, chromium, running, settle
from coexist_cli.main import main
from coexist_core import MODELS, InputError, __version__
from coexist_core.lessons.shelf import BUILT_IN, read_folder

FOLDER = Path(__file__).parent / __version__
SWEEPS = {
    "extinction": ["extinction", "/?runs=200", "--vary", "sigma=0.2:0.8:4"],
    "extinction-map": ["extinction-map", "/?runs=64&size=3", "--vary", "b=0.1,0.2"],
    "equilibria": ["equilibria", "/", "--vary", "b1=0.25,0.75", "--vary", "n1=1"],
    "tipping-point": ["tipping-point", "/mortality", "--vary", "d=0.5,0.9"],
    "richness": ["richness", "/community?species=12&pools=2", "--vary", "s=1,100"],
}


def save(name, value):
    text = json.dumps(value, indent=1, ensure_ascii=False)
    (FOLDER / name).write_text(text + "\n", encoding="utf-8")


def record_surface():
    save("surface.json", {kind.__name__: sorted(set(kind())) for kind in surface.KINDS})
    analyses = {}
    for model in MODELS.values():
        for analysis in (*model.analyses, model.parameters):
            asked = model.id, analysis.name, surface.small_query(analysis)
            is_slow = analysis.name in surface.TAKES_HALF_A_MINUTE
            analyses[f"{model.id}/{analysis.name}"] = {
                "query": asked[2],
                "keys": "|".join(sorted(surface.keys(*asked))),
                "sums": {} if is_slow else surface.sums(surface.table(*asked)),
            }
    save("analyses.json", analyses)


def record_links():
    """Every number at both of its limits, every preset, and the compounds two at a time."""
    links = {}
    for model in MODELS.values():
        numbers = [field for field in model.schema.fields.values() if hasattr(field, "low")]
        queries = [f"{field.name}={end}" for field in numbers for end in (field.low, field.high)]
        compounds = [each.name for each in model.schema.compounds]
        queries += [f"{a}=0.7&{b}=0.4" for a, b in zip(compounds[1:], compounds, strict=False)]
        presets = [model.link(model.preset(preset.id)) for preset in model.presets]
        for link in (*(f"{model.path}?v=1&{query}" for query in queries), *presets):
            try:
                links[link] = json.dumps(surface.meaning(link))
            except InputError:
                continue
    save("links.json", links)


def record_sweeps():
    """Each one finished, and as a kill would have left it: half done, with part of a row."""
    (FOLDER / "sweeps").mkdir()
    save("sweeps/commands.json", SWEEPS)
    for name, words in SWEEPS.items():
        whole, half = (FOLDER / "sweeps" / f"{name}-{state}.csv" for state in ("finished", "half"))
        assert main(["sweep", *words, "--out", str(whole), "--workers", "1"]) == 0
        record = json.loads(Path(f"{whole}.sweep.json").read_bytes())
        header, *rows = whole.read_bytes().splitlines(keepends=True)
        cells = list(dict.fromkeys(row.partition(b",")[0] for row in rows))[: record["cells"] // 2]
        done = header + b"".join(row for row in rows if row.partition(b",")[0] in cells)
        half.write_bytes(whole.read_bytes()[: len(done) + 5])
        record |= {"cells": len(cells), "bytes": len(done), "crc32": zlib.crc32(done)}
        save(f"sweeps/{half.name}.sweep.json", record)
        Path(f"{whole}.lock").unlink(missing_ok=True)


def record_lessons():
    (FOLDER / "lessons").mkdir()
    for source in (ROOT / "tests" / "own_lesson.md", BUILT_IN / "3-noise.md"):
        shutil.copy(source, FOLDER / "lessons")
    lessons = read_folder(FOLDER / "lessons").lessons
    save("lessons.json", {name: surface.lesson_outline(each) for name, each in lessons.items()})
    return lessons["noise"]


def record_answers(lesson):
    """A student takes the whole lesson in a browser."""
    with running() as address, chromium() as browser:
        page = browser.new_page(viewport=LAPTOP)
        here = page.locator(".step:visible")

        def press(label):
            here.get_by_role("button", name=label, exact=True).click()
            settle(page)

        page.goto(f"{address}/lessons/{lesson.id}")
        press("Start")
        for step in lesson.steps:
            here.get_by_role("radio").first.check()
            if step.challenge:
                press("Hint")
                for name, value in step.challenge.solution.items():
                    box = here.locator(f"[data-param={name}] input[type=text]")
                    box.fill(value)
                    box.press("Enter")
                press("Check")
                here.locator(".feedback", has_text="Solved").wait_for()
            here.get_by_label("Your explanation").fill(f"σ <and> “{step.id}”")
            press("Show the result")
            press("Finish" if step is lesson.steps[-1] else "Next")
        save("answers.json", page.context.storage_state()["origins"][0]["localStorage"])


if __name__ == "__main__":
    FOLDER.mkdir()
    record_surface()
    record_links()
    record_sweeps()
    record_answers(record_lessons())
