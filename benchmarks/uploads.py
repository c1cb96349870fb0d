"""A worker's peak memory on the largest files that /data takes, or is given and refuses."""

import argparse
import base64
import io
import json
import subprocess
import sys
import time
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from benchmarks.harness import ROOT, machine, report

MOST_MB = 512


def _text(header: str, rows: Iterable[Iterable[Any]]) -> bytes:
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]).encode()


def _counts(rows: int, rivals: int, *, more: bool = False) -> bytes:
    random = np.random.default_rng(1)
    rival, density = random.integers(rivals, size=rows), random.integers(9, size=rows)
    seeds = random.negative_binomial(8, 8 / (8 + 60 / (1 + 0.1 * density)))
    columns = [[f"s{n % 2}" for n in range(rows)], [f"s{n}" for n in rival], density, seeds]
    others = [np.arange(rows) // 2, *random.integers(5, size=(2, rows))] * more
    header = "focal,competitor,density,seeds" + ",pot,bay,shelf" * more
    return _text(header, zip(*columns, *others, strict=True))


def _neighbours(rows: int, kinds: int) -> bytes:
    numbers = np.random.default_rng(1).poisson(0.3, (rows, kinds))
    seeds = np.random.default_rng(2).poisson(60 / (1 + 0.02 * numbers.sum(axis=1)))
    header = "focal,seeds," + ",".join(f"s{n}" for n in range(kinds))
    return _text(header, ((f"s{n % kinds}", seeds[n], *numbers[n]) for n in range(rows)))


def _draws(species: int, draws: int, mark: str = ".") -> bytes:
    random, names = np.random.default_rng(1), [f"s{n}" for n in range(species)]
    rows = (
        (draw, name, 99, *(f"{a:.2f}" for a in random.random(species)))
        for draw in range(draws)
        for name in names
    )
    text = _text("draw,species,lambda," + ",".join(names), rows)
    return text if mark == "." else text.replace(b",", b";").replace(b".", b",") + b" "


def _wide(species: int, treatments: int) -> bytes:
    random, names = np.random.default_rng(1), [f"s{n}" for n in range(species)]
    rows = (
        (f"t{group}", name, 99, *(random.random(species) + np.eye(species)[own]).round(4))
        for group in range(treatments)
        for own, name in enumerate(names)
    )
    return _text("treatment,species,lambda," + ",".join(names), rows)


def _workbook(text: bytes, styles: int = 0) -> bytes:
    import openpyxl

    book, saved, content = openpyxl.Workbook(write_only=True), io.BytesIO(), io.BytesIO()
    sheet = book.create_sheet()
    for line in text.decode().splitlines():
        sheet.append([int(cell) if cell.isdecimal() else cell for cell in line.split(",")])
    book.save(saved)
    # Years of pasting between workbooks leave tens of thousands of styles that nothing uses.
    style = b'<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>'
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            end = b"</cellStyleXfs>"
            new.writestr(name, old.read(name).replace(end, style * styles + end))
    return content.getvalue()


def _r_file(species: int, draws: int, digits: int) -> bytes:
    import pandas as pd  # type: ignore[import-untyped]
    import rdata

    names = [f"s{n}" for n in range(species)]
    numbers = np.random.default_rng(1).random((species * draws, species)).round(digits)
    frame = pd.DataFrame(numbers, columns=names).assign(
        draw=np.repeat(np.arange(draws), species), species=names * draws, **{"lambda": 99.0}
    )
    with TemporaryDirectory() as folder:
        rdata.write_rds(Path(folder) / "file", frame)
        return (Path(folder) / "file").read_bytes()


CASES: dict[str, Callable[[], bytes]] = {
    "A small file": lambda: _counts(100, 2),
    "249,000 counts, 200 competitors": lambda: _counts(249_000, 200),
    "200,000 counts in pots, 2 unused columns": lambda: _counts(200_000, 2, more=True),
    "2,000 counts, 200 competitors": lambda: _counts(2000, 200),
    "20,000 neighbourhoods of 20 species": lambda: _neighbours(20_000, 20),
    "9,000 neighbourhoods of 200 species": lambda: _neighbours(9000, 200),
    "2,000 draws of 20 species": lambda: _draws(20, 2000),
    "20 draws of 200 species, decimal commas": lambda: _draws(200, 20, ","),
    "3 treatments of 200 species": lambda: _wide(200, 3),
    "A workbook of 120,000 counts": lambda: _workbook(_counts(120_000, 2, more=True)),
    "A workbook with 700,000 styles": lambda: _workbook(_counts(100, 2), 700_000),
    "An R file of 1,080 draws of 20 species": lambda: _r_file(20, 1080, 15),
    "An R file of 2,000 draws of 20 species": lambda: _r_file(20, 2000, 15),
    "An R file of 4,000 rounded draws of 20 species": lambda: _r_file(20, 4000, 4),
}


def _visit(file: Path) -> None:
    """What the page asks for, in a process of its own that has loaded the kernels."""
    from app import server
    from coexist_core.warm import exercise

    exercise("field-data")
    client = server.test_client()
    files = [{"name": file.name, "content": base64.b64encode(file.read_bytes()).decode()}]
    body = {"files": files, "choices": {"model": "beverton-holt"}}
    began = time.process_time()
    answer: Any = client.post("/_live/data/read", json=body).json
    took = time.process_time() - began
    routes = ["draws", "curves"] * ("fit" in answer) + ["risks"] * ("rows" in answer)
    for route in routes:
        client.post(f"/_live/data/{route}", json=body).close()
    said = answer.get("problem") or answer.get("error") or ("judged" if routes else "a question")
    peak = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024
    print(json.dumps([peak, took, said[:50]]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="?", default="", help="only the cases with these words")
    parser.add_argument("--visit", type=Path, help=argparse.SUPPRESS)
    given, met = parser.parse_args(), []
    if given.visit:
        _visit(given.visit)
        return 0
    print(machine())
    with TemporaryDirectory() as folder:
        file = Path(folder) / "table"
        for name in (name for name in CASES if given.words in name):
            size = file.write_bytes(CASES[name]())
            command = [sys.executable, "-m", "benchmarks.uploads", "--visit", str(file)]
            output = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
            peak, took, said = json.loads(output.splitlines()[-1])
            title = f"{name} ({size / 1e6:.1f} MB): {said}, in {took:.1f} s"
            met.append(report(title, f"{peak:.0f} MB", f"≤ {MOST_MB} MB", peak <= MOST_MB))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
