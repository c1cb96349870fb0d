"""`coexist reproduce`"""

import sys
from concurrent.futures import Executor, ThreadPoolExecutor
from pathlib import Path
from typing import Any, cast

import loky
from tqdm import tqdm

from coexist_core import Scenario
from coexist_core.analyses.analysis import Analysis, R, Result, merged
from coexist_core.analyses.exhibits import Exhibit, Paper, Part
from coexist_core.files.export import csv_table
from coexist_core.papers import PAPERS, get_paper
from layouts.catalogue import PANELS
from layouts.frame.assets import ASSETS
from layouts.papers import report

_QUICK = {"runs": 500, "pools": 4, "map_size": 15, "regions_size": 31}


class _Runner:
    """Shares each analysis's pieces among threads, and remembers what the last figure used."""

    def __init__(self, pool: Executor, bar: "tqdm[Any]") -> None:
        self._pool, self._bar = pool, bar
        self._results: dict[tuple[Analysis[Any], Scenario], Result] = {}
        self.used: dict[str, Result] = {}

    def __call__(self, analysis: Analysis[R], scenario: Scenario) -> R:
        key = analysis, analysis.inputs(scenario)
        if key not in self._results:
            pieces = list(analysis.split(key[1]))
            results = []
            for done, result in enumerate(self._pool.map(analysis.compute, pieces), start=1):
                self._bar.set_postfix_str(f"piece {done} of {len(pieces)}")
                results.append(result)
            self._results[key] = merged(results)
        self.used[analysis.name] = self._results[key]
        return cast(R, self._results[key])


def _scenario(part: Part, quick: bool) -> Scenario:
    scenario = part.scenario.replace(**part.full_size)
    return scenario.replace(
        **{
            name: min(most, scenario[name])
            for name, most in _QUICK.items()
            if quick and name in scenario
        }
    )


def _draw(paper: Paper, exhibit: Exhibit, run: _Runner, out: Path, quick: bool) -> report.Drawn:
    parts = []
    for number, part in enumerate(exhibit.parts, start=1):
        scenario, run.used = _scenario(part, quick), {}
        view = PANELS[part.model.id, part.panel_id].draw(scenario, run)
        files = {
            f"{paper.id}-{exhibit.id}-{number}-{name}.csv": result
            for name, result in run.used.items()
        }
        for name, result in files.items():
            (out / name).write_bytes(csv_table(result.table()))
        parts.append(report.DrawnPart(part, view, part.model.link(scenario), list(files)))
    return report.Drawn(paper, exhibit, parts, [check.ours(run) for check in exhibit.checks])


def reproduce(name: str | None, out: Path, quick: bool, address: str) -> int:
    papers = [get_paper(name)] if name else list(PAPERS.values())
    out.mkdir(parents=True, exist_ok=True)
    exhibits = [(paper, exhibit) for paper in papers for exhibit in paper.exhibits]
    drawn = []
    with (
        ThreadPoolExecutor(loky.cpu_count()) as pool,
        tqdm(exhibits, unit="figure", disable=None) as bar,
    ):
        run = _Runner(pool, bar)
        for paper, exhibit in bar:
            bar.set_description(f"{paper.id} {exhibit.id}")
            drawn.append(_draw(paper, exhibit, run, out, quick))
    checks: list[dict[str, Any]] = [
        {
            "paper": each.paper.id,
            "exhibit": each.exhibit.id,
            "what": check.what,
            "source": check.source,
            "theirs": check.theirs,
            "ours": ours,
            "passes": bool(check.passes(ours)),
            "kind": check.kind,
            "bound": check.bound,
        }
        for each in drawn
        for check, ours in zip(each.exhibit.checks, each.values, strict=True)
    ]
    (out / "checks.csv").write_bytes(
        csv_table({column: [row[column] for row in checks] for column in checks[0]})
    )
    (out / "report.html").write_text(
        report.document(drawn, ASSETS, address.rstrip("/"), quick), encoding="utf-8"
    )
    failed = [row for row in checks if not row["passes"]]
    for row in failed:
        print(
            "Off: {paper} {exhibit}: {what}: ours {ours:.5g}, theirs {theirs:.5g}".format(**row),
            file=sys.stderr,
        )
    print(f"{out / 'report.html'}: {len(drawn)} figures and tables. {report.score(drawn)}")
    return 1 if failed else 0
