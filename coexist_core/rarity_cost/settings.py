"""What a link to the rarity-cost model holds besides its parameters, and the whole schema."""

import dataclasses

from coexist_core.rarity_cost.parameters import AXES, COMPOUNDS, PARAMETERS
from coexist_core.schema import display
from coexist_core.schema.axes import Span, Sweep
from coexist_core.schema.fields import Parameter, Slider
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
FEWEST_SOWN = 4
DESIGN = (
    *(
        Parameter(
            name=f"plan_{name}",
            label=label,
            meaning=f"In a planned experiment, {meaning}.",
            default=default,
            low=slider.low,
            high=high,
            whole=True,
            slider=slider,
        )
        for name, label, meaning, default, slider, high in (
            (
                "densities",
                "Densities",
                f"the number of total densities, from {FEWEST_SOWN} plants a pot up",
                3,
                Slider(1, 6, 1),
                20,
            ),
            (
                "most",
                "Fullest pot",
                "the plants in the fullest pot",
                36,
                Slider(FEWEST_SOWN, 100, 1),
                10_000,
            ),
            (
                "frequencies",
                "Mixtures",
                "the number of mixtures at each density",
                3,
                Slider(1, 7, 1),
                20,
            ),
            (
                "replicates",
                "Replicates",
                "the number of pots of each kind",
                6,
                Slider(1, 40, 1),
                1000,
            ),
            (
                "experiments",
                "Simulated experiments",
                "how many times it is simulated",
                200,
                Slider(10, 1000, 10),
                10**6,
            ),
        )
    ),
    Parameter(
        name="plan_dispersion",
        symbol="k",
        label="Evenness of pots",
        meaning="In a planned experiment, the negative binomial's dispersion: a count's variance "
        "is μ + μ²/k, so at small k like pots differ widely.",
        default=5.0,
        low=0.01,
        high=1e6,
        slider=Slider(0.5, 100, 0.05, log=True),
    ),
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
            "mechanisms": "Mechanisms",
            "field-cases": "Interference in nature",
            "experiment-plan": "Plan an experiment",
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
    Parameter(
        name="invader_share",
        label="Share of the rare species",
        meaning="In the mechanisms, the share at which an invader looks for mates.",
        default=1e-4,
        low=1e-9,
        high=0.1,
        slider=Slider(1e-6, 0.1, 0.05, log=True),
    ),
    REGIONS_GRID,
    MAP_GRID,
    BIFURCATION_AXIS,
    display.PHASE_X,
    display.PHASE_Y,
    *STRETCHES,
    *STRIPS,
    *DESIGN,
    *(
        span
        for plot in ("trajectories", "frequency", "risk", "rarer")
        for span in display.zoom(plot)
    ),
)
