"""`coexist fit`"""

from pathlib import Path
from typing import Any

from tqdm import tqdm

from coexist_cli.pairs import aligned, as_text, findings_of, warn
from coexist_cli.saving import save
from coexist_core import Scenario, __version__
from coexist_core.field_data import Fit, SeriesFit
from coexist_core.field_data.experiments.study import Study
from coexist_core.field_data.fits import fitted
from coexist_core.field_data.series.study import SeriesStudy
from coexist_core.files.export import dumps
from coexist_core.schema.numerals import brief


def _as_json(result: Fit) -> bytes:
    method = result.study.method
    answer = {
        "version": __version__,
        "model": result.study.family.id,
        "errors": method.errors,
        "interference": result.study.interference,
        "draws": len(result.draws),
        "seed": result.conditions["seed"],
        "focal_counted": result.study.trials[0].counts_itself,
        "left_out": {
            account.sheet.label: account.counts.left_out
            for account in result.study.reading.accounts
            if account.counts and account.counts.left_out
        },
        "warnings": result.all_warnings,
        "methods": result.methods_for(sets=False),
        "families": [
            {
                "model": rival.family.id,
                "aic": rival.aic,
                "close": rival.close,
                "other_verdicts": rival.changed,
            }
            for rival in result.comparison
        ],
        "estimates": result.estimates,
        **findings_of(result.pairs),
    }
    return dumps(answer) + b"\n"


def _as_text(result: Fit) -> bytes:
    def line(each: dict[str, Any], name: str, value: Any, ends: Any, p: Any = None) -> list[str]:
        low, high = ends or (None, None)
        return [
            each["focal"],
            each["group"] or "",
            name,
            "not determined" if value is None else brief(value, 4),
            "" if low is None else f"{brief(low)} to {'no limit' if high is None else brief(high)}",
            "" if p is None else f"p = {brief(p, 2)}",
        ]

    lines = [["focal", "group", "parameter", "estimate", "95% interval", ""]]
    for each in result.estimates:
        lines.append(line(each, "lambda", each["lambda"], each["lambda_interval"]))
        for kind in ("alpha", "b"):
            lines += [
                line(
                    each,
                    f"{kind} of {name}",
                    each[kind][name],
                    ends,
                    each.get(f"{kind}_p", {}).get(name),
                )
                for name, ends in each[f"{kind}_interval"].items()
            ]
    estimates = "".join(f"{text}\n" for text in [*aligned(lines), ""]).encode()
    pairs = as_text(result.pairs) + b"\n" if result.pairs else b""
    return estimates + pairs + f"{result.methods_for(sets=False)}\n".encode()


def fit(study: Study | SeriesStudy, draws: int, conditions: Scenario) -> Fit | SeriesFit:
    shown = "{l_bar}{bar}| {elapsed}"
    with tqdm(total=1, bar_format=shown, disable=None, delay=1, leave=False) as bar:

        def show(stage: str, share: float) -> None:
            bar.set_description(stage, refresh=False)
            bar.update(share - bar.n)

        return fitted(study, draws, conditions, show)


def report(result: Fit | SeriesFit, form: str, out: Path | None) -> bytes:
    """Any warnings go to standard error."""
    warn(result.all_warnings)
    if out:
        save(result, out)
    if form == "csv":
        return result.file("estimates.csv")
    if isinstance(result, SeriesFit):
        from coexist_cli.series import series_json, series_text

        return series_json(result) if form == "json" else series_text(result)
    return _as_json(result) if form == "json" else _as_text(result)
