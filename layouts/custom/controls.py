"""The controls that the typed text declares. assets/custom/ puts them on the page."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from coexist_core import Scenario
from coexist_core.custom.dynamics.sizes import usual_sizes
from coexist_core.custom.language.system import understand
from coexist_core.custom.settings import STARTS, cells_of, schema_for, slider_between
from coexist_core.schema.fields import Choice, Field, Switches
from coexist_core.schema.numerals import round_up
from coexist_core.schema.scenario import Schema
from layouts.custom.typeset import typeset
from layouts.frame.controls import control
from layouts.view import Markup, el


def _fitted_starts(schema: Schema) -> dict[str, Field]:
    """With sliders that suit each variable's size. To find that is too slow for the schema."""
    fitted: dict[str, Field] = {}
    for name, size in zip(STARTS, usual_sizes(cells_of(schema.defaults)).tolist(), strict=False):
        start = schema.parameter(name)
        end = min(round_up(max(2 * size, 3 * (start.default or 0))), start.high)
        fitted[name] = replace(start, slider=slider_between(0, end))
    return fitted


@lru_cache(maxsize=32)
def _controls(text: str) -> dict[str, Any]:
    system, schema = understand(text), schema_for(text)
    size, environments = len(system.variables), system.formulas.environments
    noisy = environments > 0
    main = {"Parameters": system.fields, "Noise": ("r", "tau")[2 - environments :]}
    runs = ("runs", "threshold", *(["spell"] if not system.formulas.discrete else []), "seed")
    more = {"The runs": ("years", *STARTS[:size], *runs * noisy)}

    fields = schema.fields | _fitted_starts(schema)

    def laid_out(groups: dict[str, tuple[str, ...]]) -> Markup:
        sets = [
            el(
                "fieldset",
                el("legend", title),
                *(control(fields[name], scope="typed-") for name in names),
            )
            for title, names in groups.items()
            if names
        ]
        return el("div", *sets)

    on_page = ["eq", *(name for names in (*main.values(), *more.values()) for name in names)]
    options = {
        name: [pair for pair in field.options.items() if pair[0] in on_page or pair[0].isdigit()]
        for name, field in schema.fields.items()
        if isinstance(field, Choice | Switches) and name.endswith(("_x", "_y", "lock", "play"))
    }
    return {
        "text": text,
        "variables": size,
        "typeset": typeset(system),
        "main": laid_out(main),
        "more": laid_out(more),
        "options": options,
    }


def declared(scenario: Scenario) -> dict[str, Any]:
    return _controls(scenario["eq"])
