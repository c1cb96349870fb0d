"""What a link to the rarity-cost model holds besides its parameters, and the whole schema."""

from coexist_core.fields import Choice, Parameter, Points, Switches
from coexist_core.grids import Grid, Span, Sweep
from coexist_core.links import Snapshot
from coexist_core.rarity_cost.parameters import AXES, COMPOUNDS, MAX_DENSITY, PARAMETERS
from coexist_core.scenario import Schema

MODEL_ID = "rarity-cost"

REGIONS_GRID = Grid.over("regions", x="b1", y="rho", size=101)
MAP_GRID = Grid.over("map", x="sigma", y="r", size=41)
BIFURCATION_AXIS = Sweep("bifurcation_x", "Along", "b1")

PHASE_X, PHASE_Y = Span("phase_x", floor=0), Span("phase_y", floor=0)
ZOOMS = {
    prefix: (Span(f"{prefix}_x"), Span(f"{prefix}_y"))
    for prefix in ("trajectories", "frequency", "risk", "rarer")
}
_SPANS = (PHASE_X, PHASE_Y, *(span for pair in ZOOMS.values() for span in pair))

PIN = Snapshot(
    name="pin",
    label="Pinned scenario",
    meaning="Parameter values that the line plots keep showing, faintly, for comparison.",
    of=Schema(MODEL_ID, PARAMETERS, COMPOUNDS),
)

_DISPLAY = (
    Switches(
        name="panels",
        label="Panels",
        meaning="The panels that are shown.",
        default=(
            "phase-plane",
            "regions",
            "trajectories",
            "extinction-map",
            "equations",
            "equilibria",
        ),
        options={
            "phase-plane": "Phase portrait",
            "regions": "Coexistence region",
            "trajectories": "Trajectories",
            "extinction-map": "Extinction risk",
            "frequency": "Frequency dependence",
            "bifurcation": "Bifurcation diagram",
            "risk": "Risk through time",
            "rarer-density": "The rarer species",
            "storage": "Storage effect",
            "equations": "Equations",
            "equilibria": "Equilibria",
            "field-cases": "Interference in nature",
        },
    ),
    Switches(
        name="overlays",
        label="Overlays",
        meaning="What is drawn over the panels.",
        default=("additive-bound", "high-fecundity"),
        options={
            "simplex": "Carrying simplex",
            "noisy-run": "One noisy run",
            "additive-bound": "Additive bound",
            "high-fecundity": "High-λ border",
            "threshold": "Threshold shading",
            "invasibility": "Invasion test",
        },
    ),
    Points(
        name="orbits",
        label="Clicked orbits",
        meaning="Starting densities of the orbits added to the phase portrait.",
        most=12,
        high=MAX_DENSITY,
    ),
    Parameter(
        name="run_year",
        label="Year",
        meaning="How far the noisy run in the phase portrait has been played. Unset, to its end.",
        low=0,
        high=1e12,
        whole=True,
    ),
    Choice(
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
    ),
    PIN,
)

SCHEMA = Schema(
    MODEL_ID,
    PARAMETERS,
    COMPOUNDS,
    settings=(
        *_DISPLAY,
        *REGIONS_GRID.fields(AXES),
        *MAP_GRID.fields(AXES),
        *BIFURCATION_AXIS.fields(AXES),
        *(field for span in _SPANS for field in span.fields),
    ),
    checks=(
        *REGIONS_GRID.checks,
        *MAP_GRID.checks,
        BIFURCATION_AXIS.check,
        *(span.check for span in _SPANS),
    ),
)
