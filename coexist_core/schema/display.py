"""What a link holds besides a model's parameters: which panels are shown, and how."""

from collections.abc import Callable, Mapping, Sequence

from coexist_core.schema import sharing
from coexist_core.schema.axes import Span, Sweep
from coexist_core.schema.fields import Choice, Compound, Field, Parameter, Points, Switches
from coexist_core.schema.grids import Grid
from coexist_core.schema.links import Snapshot
from coexist_core.schema.scenario import Scenario, Schema

MAX_DENSITY = 1e18

PHASE_X, PHASE_Y = Span("phase_x", floor=0), Span("phase_y", floor=0)
PHASE_NAMES = (*PHASE_X.names, *PHASE_Y.names)

ORBITS = Points(
    name="orbits",
    label="Clicked orbits",
    meaning="Starting densities of the orbits added to the phase portrait.",
    most=12,
    high=MAX_DENSITY,
)

MAP_SPECIES = Choice(
    name="map_species",
    label="Loss of",
    meaning="Whose loss the extinction map shows.",
    default="either",
    options={
        "either": "Either species",
        "1": "Species 1",
        "2": "Species 2",
        "each": "Each species",
    },
)


def zoom(prefix: str) -> tuple[Span, Span]:
    """Where a line plot keeps its ranges."""
    return Span(f"{prefix}_x"), Span(f"{prefix}_y")


def zoom_names(prefix: str) -> tuple[str, ...]:
    return tuple(name for span in zoom(prefix) for name in span.names)


def panels(shown: Mapping[str, str], hidden: Mapping[str, str]) -> Switches:
    """The panels' ids and titles: those that are shown by default, and the rest."""
    return Switches(
        name="panels",
        label="Panels",
        meaning="The panels that are shown.",
        default=tuple(shown),
        options={**shown, **hidden},
    )


def overlays(options: Mapping[str, str], *default: str) -> Switches:
    return Switches(
        name="overlays",
        label="Overlays",
        meaning="What is drawn over the panels.",
        default=default,
        options=options,
    )


def axes_of(*fields: Field, but: Sequence[str] = ()) -> tuple[Parameter, ...]:
    """The parameters along which a map or diagram can be drawn."""
    return tuple(f for f in fields if isinstance(f, Parameter) and f.slider and f.name not in but)


def pin(
    model: str,
    parameters: tuple[Field, ...],
    compounds: tuple[Compound, ...],
    checks: tuple[Callable[[Scenario], None], ...] = (),
) -> Snapshot:
    return Snapshot(
        name="pin",
        label="Pinned scenario",
        meaning="Parameter values that the line plots keep showing, faintly, for comparison.",
        of=Schema(model, parameters, compounds, checks=checks),
    )


def page_schema(
    pinned: Snapshot, axes: tuple[Parameter, ...], *parts: Field | Grid | Sweep | Span
) -> Schema:
    """The whole schema: the parameters that `pinned` keeps, and these settings with their rules."""
    settings: list[Field] = [pinned]
    checks: list[Callable[[Scenario], None]] = []
    for part in parts:
        if isinstance(part, Field):
            settings.append(part)
        else:
            settings += part.fields if isinstance(part, Span) else part.fields(axes)
            checks += part.checks if isinstance(part, Grid) else (part.check,)
    model = pinned.of
    settings += sharing.settings(
        model, next(f for f in settings if isinstance(f, Switches) and f.name == "panels")
    )
    return Schema(
        model.model, model.parameters, model.compounds, tuple(settings), (*model.checks, *checks)
    )
