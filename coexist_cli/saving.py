"""What --out writes for a field study: its tables, its methods and its figures."""

import sys
from collections.abc import Sequence
from pathlib import Path

from coexist_core import InputError
from coexist_core.field_data import Fit, Pairs, SeriesFit
from coexist_core.field_data.communities.sets import has_sets
from coexist_core.field_data.experiments.results import FILES
from coexist_core.field_data.results import STUDY_FILES, study_file
from coexist_core.files.export import csv_table


def save(result: Fit | SeriesFit | Pairs, out: Path, species: Sequence[str] = ()) -> None:
    """A table that the study has no rows for is not written."""
    from coexist.figures import data_figures, save_figures

    pairs = result if isinstance(result, Pairs) else result.pairs
    files = {} if isinstance(result, Pairs) else {name: result.file(name) for name in FILES}
    files["methods.txt"] = f"{result.methods}\n".encode()
    if pairs:
        files["pairs.csv"] = csv_table(pairs.table())
        names = STUDY_FILES if has_sets(pairs.verdicts) else STUDY_FILES[:2]
        files |= {name: study_file(pairs.verdicts, name, species) for name in names}
    out.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        if content:
            (out / name).write_bytes(content)
    figures = data_figures(result, species)
    try:
        save_figures(figures, out / "figures", ".svg")
    except InputError as problem:
        save_figures(figures, out / "figures", ".html")
        print(
            f"The figures are .html, each with a button that saves it as SVG. {problem}",
            file=sys.stderr,
        )
