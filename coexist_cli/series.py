"""What `coexist fit` prints for counts over time."""

from typing import Any

from coexist_cli.pairs import aligned, as_text, findings_of
from coexist_core import __version__
from coexist_core.field_data import SeriesFit
from coexist_core.files.export import dumps
from coexist_core.schema.numerals import brief
from layouts.data.series_words import interval_text, sentences, value_text
from layouts.view import words_of


def series_json(result: SeriesFit) -> bytes:
    method = result.study.method
    answer: dict[str, Any] = {
        "version": __version__,
        "model": method.family.id if method.family else result.study.reading.choices.model,
        "errors": "lognormal",
        "interference": method.interference,
        "draws": len(result.draws),
        "seed": result.conditions["seed"],
        "warnings": result.all_warnings,
        "methods": result.methods_for(sets=False),
        "treatments": result.treatments,
        "estimates": result.estimates,
        "outcomes": result.outcomes,
    }
    return dumps(answer | findings_of(result.pairs)) + b"\n"


def series_text(result: SeriesFit) -> bytes:
    lines = []
    for (treatment, estimates), about in zip(result.fitted, result.treatments, strict=True):
        values = [[each.title, value_text(each), interval_text(each)] for each in estimates]
        models = [
            [each["model"], brief(each["sum_of_squares"], 5), f"{each['aic']:.1f}"]
            for each in about["models"]
        ]
        lines += [f"{treatment.name}:"] * bool(treatment.name)
        lines += [*aligned([["parameter", "estimate", "95% interval"], *values]), ""]
        lines += [*aligned([["model", "sum of squares", "AIC"], *models]), ""]
    lines += ["".join(map(words_of, each)) for each in sentences(result)]
    text = "".join(f"{line}\n" for line in [*lines, ""]).encode()
    pairs = as_text(result.pairs) + b"\n" if result.pairs else b""
    return text + pairs + f"{result.methods_for(sets=False)}\n".encode()
