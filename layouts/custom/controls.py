"""The controls that the typed text declares. assets/custom/ puts them on the page."""

from functools import lru_cache
from typing import Any

from coexist_core import Scenario
from coexist_core.custom.language.system import understand
from coexist_core.custom.settings import STARTS, schema_for
from coexist_core.schema.fields import Choice, Switches
from layouts.custom.typeset import typeset
from layouts.frame.controls import control
from layouts.view import Markup, el


@lru_cache(maxsize=32)
def _controls(text: str) -> dict[str, Any]:
    system, schema = understand(text), schema_for(text)
    size, environments = len(system.variables), system.formulas.environments
    noisy = environments > 0
    main = {"Parameters": system.fields, "Noise": ("r", "tau")[2 - environments :]}
    runs = ("runs", "threshold", *(["spell"] if not system.formulas.discrete else []), "seed")
    more = {"The runs": ("years", *STARTS[:size], *runs * noisy)}

    def laid_out(groups: dict[str, tuple[str, ...]]) -> Markup:
        sets = [
            el(
                "fieldset",
                el("legend", title),
                *(control(schema.field(name), scope="typed-") for name in names),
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
