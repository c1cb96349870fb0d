"""What a link to a typed model holds. The text declares the parameters, and so the schema."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Final

import numpy as np

from coexist_core.custom.dynamics.cells import Cells
from coexist_core.custom.dynamics.diets import diets_of
from coexist_core.custom.fitting.gause import EXAMPLES
from coexist_core.custom.gallery import COMPETITION
from coexist_core.custom.language.mistakes import MOST_CHARACTERS, MOST_VARIABLES
from coexist_core.custom.language.system import LARGEST, Constant, System, understand
from coexist_core.numerics.arrays import Floats
from coexist_core.rarity_cost.settings import SCHEMA as MAIN
from coexist_core.schema import display
from coexist_core.schema.axes import Span, Sweep
from coexist_core.schema.fields import Choice, Parameter, Slider, Switches, Text, Toggle, Values
from coexist_core.schema.grids import Grid, rows
from coexist_core.schema.numerals import round_up, tidy
from coexist_core.schema.scenario import Scenario, Schema, Source
from coexist_core.schema.sharing import NAMES

STARTS: Final = tuple(f"n{i + 1}" for i in range(MOST_VARIABLES))
PLANE: Final = ("phase_x", "phase_y")
"""Which two variables the phase plane shows."""

# Each text's schema has its own default axes and sizes. Only the names here are used elsewhere.
REGIONS_GRID: Final = Grid.over("regions", "", "", 0)
MAP_GRID: Final = Grid.over("map", "", "", 0)
BIFURCATION_AXIS: Final = Sweep("bifurcation_x", "Along", "")
BIFURCATION_HEIGHT: Final = Span("bifurcation_y")
INVASION_AXIS: Final = Sweep("invasion_x", "Along", "")
INVASION_HEIGHT: Final = Span("invasion_y")
RESOURCE_SPANS: Final = Span("resources_x", floor=0), Span("resources_y", floor=0)
PAIR: Final = ("niche_x", "niche_y")
"""The two species on the plane of niche and fitness."""

_PANELS = {
    "phase-plane": "Phase portrait",
    "regions": "Outcomes",
    "trajectories": "Trajectories",
    "extinction-map": "Extinction risk",
    "bifurcation": "Bifurcation diagram",
    "invasion": "Invasion growth rates",
    "niche": "Niche and fitness",
    "mechanisms": "Mechanisms",
    "invasion-graph": "Invasion graph",
    "resources": "Resources",
    "equilibria": "Equilibria",
    "equations": "Equations",
}
_EXAMPLES = {
    "dN/dt = r N (1 - N/K)": "Continuous time",
    "N(t+1) = N exp(r - a N)": "Discrete time",
    "K = 100 [10, 500]": "A value, and its slider's range",
    "f = a N/(1 + h N)": "A named quantity",
    "N(0) = 10": "A start",
    "exp(sigma E1)": "Noise, from E1 and E2",
    "sin(2 pi t)": "Seasons, from the time t",
    "ifelse(t %% 10 < 1, a, 0)": "A condition",
    "^ sqrt log min max abs sin": "Some other operations",
    "# a note": "A comment",
}
_SPELL = Parameter(
    name="spell",
    label="Length of a spell",
    meaning="In continuous time, how long E1 and E2 hold each value.",
    default=1.0,
    low=1e-6,
    high=1e6,
    slider=Slider(0.01, 10, 0.05, log=True),
)
OWN_COUNTS: Final = "own"
"""In a link, stands for the counts that the browser holds."""
_COUNTS = Choice(
    name="counts",
    label="Counts",
    meaning="Counts over time to lay over the model, matched to its variables in order.",
    default="none",
    options={"none": "None", **{name: title for name, (title, _) in EXAMPLES.items()}}
    | {OWN_COUNTS: "Your own, from “Your data”"},
)
_FREE_STARTS = Toggle(
    name="free_starts",
    label="Fit the starts",
    meaning="Whether each culture starts where that fits best, and not at its first count.",
)
_OF_THE_PAIR = "One of the pair, by its place among the equations."
_FOR_ANY_MODEL = ("r", "tau", "years", "runs", "threshold", "seed", "embed", "projector")


@dataclass(frozen=True, kw_only=True)
class Equations(Text):
    """The typed text. Only one that has been understood is accepted."""

    @property
    def allowed(self) -> str:
        return f"equations, in up to {MOST_CHARACTERS:,} characters"

    def accept(self, value: Any) -> str:
        text = str(value).encode(errors="replace").decode()
        return understand(text.replace("\r\n", "\n").replace("\r", "\n").rstrip()).text


def system_of(values: Values) -> System:
    return understand(values["eq"])


def table_of(values: Values) -> Floats:
    """[cell, parameter]"""
    fields = system_of(values).fields
    return rows(values, fields) if fields else np.empty((math.prod(values.get("cells", ())), 0))


def starts_of(values: Values) -> Floats:
    """[cell, variable], with NaN for an unset one."""
    return rows(values, STARTS[: len(system_of(values).variables)])


def cells_of(values: Values) -> Cells:
    return Cells.of(system_of(values), table_of(values), starts_of(values))


def is_noisy(scenario: Scenario) -> bool:
    """Whether E1 or E2 is in the equations, with no factor that is 0."""
    return cells_of(scenario).formulas.environments > 0


def slider_between(low: float, high: float) -> Slider:
    if low > 0 and high >= 1000 * low:
        return Slider(low, high, 0.02, log=True)
    return Slider(low, high, tidy(10.0 ** math.floor(math.log10((high - low) / 100) + 1e-9)))


def _parameter(constant: Constant) -> Parameter:
    reach = round_up(2 * abs(constant.value) or 1)
    return Parameter(
        name=constant.field,
        label=constant.name.symbol,
        meaning=f"The typed parameter {constant.name.spelling}.",
        default=float(constant.value),
        low=-LARGEST,
        high=LARGEST,
        slider=slider_between(*constant.ends or (-reach if constant.value < 0 else 0, reach)),
    )


def _run_settings(system: System) -> list[Parameter]:
    shared = {name: MAIN.parameter(name) for name in _FOR_ANY_MODEL[:6]}
    shared["threshold"] = replace(
        shared["threshold"],
        meaning="A species whose density falls below this is lost for good. Unset, it is a "
        "thousandth of each species' own size.",
        default=None,
    )
    if not system.formulas.discrete:
        shared["years"] = replace(shared["years"], label="Time", meaning="How long each run lasts.")
    starts = [
        replace(
            MAIN.parameter("n1"),
            name=name,
            symbol="",
            label=f"{variable.symbol} at the start",
            meaning="Where this variable starts. The starts also set any total that is conserved.",
            default=start,
            slider=slider_between(0, round_up(3 * start) if start else 150),
        )
        for name, variable, start in zip(STARTS, system.variables, system.starts, strict=False)
    ]
    return [*shared.values(), _SPELL, *starts]


def _variable(name: str, label: str, default: int, system: System) -> Choice:
    options = {str(i): variable.symbol for i, variable in enumerate(system.variables, start=1)}
    return Choice(
        name=name,
        label=label,
        meaning="The variable on this axis, counted in the order of the equations.",
        default=str(min(default, len(options))),
        options=options,
        resets=Span(name).names,
    )


def _two(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))[:2]


def _panels(system: System) -> Switches:
    idle = {"extinction-map": not system.formulas.environments, "bifurcation": not system.constants}
    idle["regions"] = len(system.formulas.quiet_parameters) < 2
    diets, forced = diets_of(system), system.formulas.forced
    rivals = len(diets.consumers or diets.species)
    idle |= {
        "phase-plane": forced and system.formulas.size == 1,
        "invasion": rivals < 2 or not system.constants,
        "niche": rivals != 2 or not diets.compete,
        "mechanisms": rivals < 2 or not (system.formulas.environments or forced or system.roles),
        "invasion-graph": rivals < 3,
        "resources": len(diets.consumers) < 2,
        "equilibria": forced,
    }
    shown = tuple(name for name in _PANELS if not idle.get(name))
    return replace(display.panels(_PANELS, {}), default=shown)


@lru_cache(maxsize=64)
def schema_for(text: str) -> Schema:
    system = understand(text)
    formulas, typed = system.formulas, [_parameter(each) for each in system.constants]
    parameters = (*typed, *_run_settings(system))
    quiet = [system.fields[i] for i in formulas.quiet_parameters]
    loud = [name for name in system.fields if name not in quiet]
    first, second = _two([*quiet, *system.fields, "r", "tau"])
    noise_axes = _two([*loud[:1], "r" if formulas.environments == 2 else first, "tau", "r"])
    few = formulas.size <= 2 and not formulas.forced
    rivals = [*(diets_of(system).consumers or diets_of(system).species), 0, 1]
    schema = display.page_schema(
        display.pin("custom", parameters, ()),
        display.axes_of(*parameters, but=("runs", "spell")),
        _panels(system),
        display.overlays({"log": "Log scale", "blank": "Blank if no coexistence"}),
        display.ORBITS,
        display.MAP_SPECIES,
        *(
            replace(name, default=v.symbol)
            for name, v in zip(NAMES, system.variables, strict=False)
        ),
        *(
            _variable(name, label, i + 1, system)
            for i, (name, label) in enumerate(zip(PLANE, ("Across", "Up"), strict=True))
        ),
        _variable("bifurcation_y", "Up", 1, system),
        Grid.over(
            REGIONS_GRID.prefix, first, second, 61 if few else 41 if formulas.size <= 6 else 21
        ),
        Grid.over(MAP_GRID.prefix, noise_axes[0], noise_axes[1], 41 if formulas.discrete else 21),
        replace(BIFURCATION_AXIS, default=first),
        BIFURCATION_HEIGHT,
        replace(INVASION_AXIS, default=loud[0] if loud else first),
        INVASION_HEIGHT,
        *(
            replace(_variable(name, label, i + 1, system), meaning=_OF_THE_PAIR, resets=())
            for name, label, i in zip(
                PAIR, ("First species", "Second species"), rivals, strict=False
            )
        ),
        *RESOURCE_SPANS,
        display.PHASE_X,
        display.PHASE_Y,
        *display.zoom("trajectories"),
        _COUNTS,
        _FREE_STARTS,
    )
    equations = Equations(
        name="eq", label="Equations", meaning="The typed model.", default=text, examples=_EXAMPLES
    )
    settings = tuple(
        replace(f, options={"eq": equations.label, **f.options})
        if isinstance(f, Switches) and f.name == "lock"
        else f
        for f in schema.settings
    )
    source = Source("eq", COMPETITION, system.fields, _switch)
    return replace(schema, parameters=(equations, *parameters), settings=settings, source=source)


def _switch(scenario: Scenario, text: str) -> Scenario:
    """An edit keeps what the user has set, unless the text itself now sets that otherwise."""
    old, new = scenario.schema, schema_for(text)
    before, after = system_of(scenario), understand(text)
    changed = [name for name, value in scenario.items() if value != old.defaults[name]]
    if [v.key for v in before.variables] != [v.key for v in after.variables]:
        changed = [name for name in changed if name in (*_FOR_ANY_MODEL, "counts")]
    stale = {
        "pin",
        *(n for n in (*after.fields, *STARTS) if old.defaults.get(n) != new.defaults.get(n)),
    }
    for axis in (field for field in old.settings if field.resets):
        along = scenario[axis.name]
        now = along if axis.name in changed else new.defaults[axis.name]
        if now != along or not (along.isdigit() or along in new.fields):
            stale |= set(axis.resets)
    return new.defaults.amend({name: scenario[name] for name in changed if name not in stale})[0]


SCHEMA: Final = schema_for(COMPETITION)


def without_noise(scenario: Scenario) -> Scenario:
    """Forgets the parameters that only scale the noise, so that they redraw nothing else."""
    system = system_of(scenario)
    quiet = system.formulas.quiet_parameters
    idle = {c.field: c.value for i, c in enumerate(system.constants) if i not in quiet}
    return scenario.unchecked(**idle) if idle else scenario


def without_noise_or_starts(scenario: Scenario) -> Scenario:
    """Also forgets the link's own starts, unless they set a total that is conserved."""
    calm = scenario.derived(without_noise)
    typed = dict(zip(STARTS, system_of(calm).starts, strict=False))
    if all(calm[name] == start for name, start in typed.items()):
        return calm
    return calm if cells_of(calm).structure.conserved else calm.unchecked(**typed)
