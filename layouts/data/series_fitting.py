"""The controls and the numbers of a fit to counts over time."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Final

from coexist_core import InputError
from coexist_core.custom.gallery import GALLERY
from coexist_core.custom.language.system import System, understand
from coexist_core.field_data import SeriesFit
from coexist_core.field_data.reading.accounts import Reading
from coexist_core.field_data.reading.cultures import EVERYWHERE, NOWHERE
from coexist_core.field_data.series.models import OVER_TIME, SeriesMethod
from coexist_core.field_data.series.study import SeriesStudy
from coexist_core.schema.numerals import brief, counted
from layouts.data.account import select, tick
from layouts.data.parts import table_of
from layouts.data.series_curves import MOST_PLOTS
from layouts.data.series_words import interval_text, value_text
from layouts.frame.controls import button
from layouts.view import Markup, el

TYPED: Final = "typed"
"""In the list of models, stands for the user's own equations."""
_MODELS = {
    **{
        each.id * bool(i): f"{each.title}{', in steps' * bool(i)}:\u2002{each.with_k}"
        for i, each in enumerate(OVER_TIME)
    },
    TYPED: "Your own equations",
    **{name: f"Gallery: {preset.title}" for name, preset in GALLERY.items()},
}


def _together(reading: Reading) -> Markup | None:
    if not (levels := reading.cultures.unsaid):
        return None
    together = NOWHERE if reading.choices.alone else ""
    options = {together: "together"} | {name: f"apart in “{name}”" for name in levels}
    options[EVERYWHERE] = "apart in every culture"
    chooser = select(options, reading.choices.alone or "", data_choice="alone")
    return el("label", "The species grew ", chooser)


def _editor(text: str) -> Markup:
    box = el("textarea", text, rows=5, spellCheck="false", data_choice="equations")
    return el(
        "div.own-equations",
        el("label", "Equations, as on “Your model”", box),
        button("Fit", "none"),
    )


def _variables(study: SeriesStudy, system: System) -> list[Markup]:
    options = {"": "whichever fits best"} | {v.spelling: v.symbol for v in system.variables}
    return [
        el(
            "label",
            f"{name} is ",
            select(
                options,
                study.method.variables.get(name, ""),
                data_choice="variables",
                data_key=name,
            ),
        )
        for name in study.species
    ]


def _fixed(system: System, given: Mapping[str, Any]) -> Markup:
    boxes = [
        el(
            "label",
            f"{name.symbol} ",
            el(
                "input",
                type="text",
                inputMode="decimal",
                size=7,
                placeholder="fitted",
                value=str(given.get(name.spelling, "")),
                data_choice="fixed",
                data_key=name.spelling,
            ),
        )
        for name in (system.constants[i].name for i in system.formulas.quiet_parameters)
    ]
    opened = {"open": ""} if any(given.values()) else {}
    summary = el("summary", "Hold parameters fixed")
    return el("details", summary, el("div.corrections", *boxes), **opened)


def draw_series_method(
    reading: Reading, given: Mapping[str, Any], method: SeriesMethod | None, said: list[str]
) -> Markup:
    """`given` are the choices as they were sent, which stay on show even if they were refused."""
    model, system = str(given.get("model", "")), None
    controls = [el("label", "Model to fit ", select(_MODELS, model, data_choice="model"))]
    if method and not reading.problem:
        study = SeriesStudy(reading, method)
        with suppress(InputError):
            system = understand(method.text(study.species))
        if not method.family and system:
            controls += _variables(study, system)
        elif len(study.species) > 1:
            controls += [
                el("div.switches", tick(label, getattr(method, name), data_choice=name))
                for name, label in (
                    ("facilitation", "Allow facilitation"),
                    ("interference", "Fit interference"),
                )
            ]
    return el(
        "div",
        el("div.corrections", *controls, _together(reading)),
        _editor(str(given.get("equations", ""))) if model == TYPED else None,
        _fixed(system, given.get("fixed", {})) if system else None,
        el("p.assumed", " ".join([*reading.cultures.notes[:4], *said])),
    )


def draw_series_estimates(fit: SeriesFit, place: int) -> Markup:
    (treatment, estimates), about = fit.fitted[place], fit.treatments[place]
    values = [(each.title, value_text(each), interval_text(each)) for each in estimates]
    models = [
        (
            each["model"],
            brief(each["sum_of_squares"], 5),
            f"{each['aic'] - about['models'][0]['aic']:.1f}{' (ruled out)' * (not each['close'])}",
        )
        for each in about["models"]
    ]
    cultures = len(treatment.problem.counts.cultures)
    caption = f"{counted(about['counts'], 'count')}; AIC = {about['aic']:.1f}."
    caption += f" The first {MOST_PLOTS} of {cultures} cultures are drawn." * (
        cultures > MOST_PLOTS
    )
    link = about["link"] and el("a.button", "Move its sliders yourself", href=about["link"])
    return el(
        "div.beside",
        table_of("Estimates", ("Parameter", "Estimate", "95% interval"), values),
        el(
            "div",
            table_of("Models", ("Model", "Sum of squares, in logs", "AIC above the best"), models),
            el("p.advice", caption, " ", link or None),
        ),
    )
