"""What a link to the rarity-cost model holds besides its parameters, and the whole schema."""

import dataclasses

from coexist_core.rarity_cost.parameters import AXES, COMPOUNDS, PARAMETERS
from coexist_core.schema import display
from coexist_core.schema.axes import Span, Sweep
from coexist_core.schema.fields import Parameter
from coexist_core.schema.grids import Grid

REGIONS_GRID = Grid.over("regions", x="b1", y="rho", size=101)
MAP_GRID = Grid.over("map", x="sigma", y="r", size=41)
BIFURCATION_AXIS = Sweep("bifurcation_x", "Along", "b1")
STRIPS = Span("trajectories_y1"), Span("trajectories_y2")
"""The ranges of the two species' trajectories, where they are too unlike to share one."""
STRETCHES = tuple(
    Parameter(
        name=f"{plot}_stretch",
        label="Stretch of the frequency axis",
        meaning="The powers of ten over which it is stretched near 0% and 100%. Unset, it is "
        "stretched only for a lopsided pair.",
        low=0,
        high=6,
        whole=True,
    )
    for plot in ("frequency", "bifurcation")
)
PIN = display.pin("rarity-cost", PARAMETERS, COMPOUNDS)

SCHEMA = display.page_schema(
    PIN,
    AXES,
    display.panels(
        shown={
            "phase-plane": "Phase portrait",
            "regions": "Coexistence region",
            "trajectories": "Trajectories",
            "extinction-map": "Extinction risk",
            "equations": "Equations",
            "equilibria": "Equilibria",
        },
        hidden={
            "frequency": "Frequency dependence",
            "bifurcation": "Bifurcation diagram",
            "risk": "Risk through time",
            "rarer-density": "The rarer species",
            "storage": "Storage effect",
            "field-cases": "Interference in nature",
        },
    ),
    display.overlays(
        {
            "simplex": "Carrying simplex",
            "noisy-run": "One noisy run",
            "additive-bound": "Additive bound",
            "high-fecundity": "High-λ border",
            "threshold": "Threshold shading",
            "invasibility": "Invasion test",
            "blank": "Blank if no coexistence",
        },
        "additive-bound",
        "high-fecundity",
    ),
    display.ORBITS,
    Parameter(
        name="run_year",
        label="Year",
        meaning="How far the noisy run in the phase portrait has been played. Unset, to its end.",
        low=0,
        high=1e12,
        whole=True,
    ),
    dataclasses.replace(
        display.MAP_SPECIES,
        meaning="Whose loss the extinction map shows. `outside` adds the runs that have left the "
        "basin of coexistence.",
        options={**display.MAP_SPECIES.options, "outside": "Either, or doomed"},
    ),
    REGIONS_GRID,
    MAP_GRID,
    BIFURCATION_AXIS,
    display.PHASE_X,
    display.PHASE_Y,
    *STRETCHES,
    *STRIPS,
    *(
        span
        for plot in ("trajectories", "frequency", "risk", "rarer")
        for span in display.zoom(plot)
    ),
)
