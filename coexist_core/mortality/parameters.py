"""The parameters of the two-species mortality model, and all else that a link to it holds."""

from coexist_core.schema import declare, display
from coexist_core.schema.axes import Sweep
from coexist_core.schema.declare import each_species
from coexist_core.schema.fields import Choice, Parameter, Slider
from coexist_core.schema.grids import Grid

SHAPE = Choice(
    name="shape",
    label="Shape of D",
    meaning="How mortality falls with density: 1/(1 + s n^γ), or max(0, 1 − s n).",
    default="hyperbolic",
    options={"hyperbolic": "Hyperbolic", "linear": "Linear"},
)
GAMMA = Parameter(
    name="gamma",
    symbol="γ",
    label="Steepness of D",
    meaning=(
        "The power of density in the hyperbolic shape. At 0, mortality falls with s but not with "
        "density: the paper's null model."
    ),
    default=1.0,
    low=0,
    high=20,
    slider=Slider(0, 5, 0.05),
)


def basal_mortality(default: float) -> Parameter:
    meaning = "The death rate of a very rare species, as a share of its birth rate."
    return Parameter(
        name="d",
        symbol="d",
        label="Basal mortality",
        meaning=meaning,
        default=default,
        low=0,
        high=1,
        slider=Slider(0, 1, 0.01),
    )


def safety_in_numbers(default: float) -> Parameter:
    meaning = (
        "How fast mortality falls as a species gets denser. Above 100 it is nearly gone at all "
        "densities."
    )
    return Parameter(
        name="s",
        symbol="s",
        label="Safety in numbers",
        meaning=meaning,
        default=default,
        low=0,
        high=1e12,
        slider=Slider(0.01, 10_000, 0.02, log=True),
    )


PARAMETERS = (
    basal_mortality(0.9),
    safety_in_numbers(30.0),
    *each_species(
        "alpha{i}{j}",
        "α{i}{j}",
        "Competition on species {i}",
        "The effect of species {j} on species {i}, where that of species {i} on itself is 1.",
        (0.0, 0.5),
        low=0,
        high=10,
        slider=Slider(0, 1, 0.005),
    ),
    Parameter(
        name="delta",
        symbol="δ",
        label="Extra mortality of sp. 2",
        meaning="Species 2's basal mortality is d + δ(1 − d).",
        default=0.0,
        low=0,
        high=1,
        slider=Slider(0, 1, 0.005),
    ),
    *each_species(
        "b{i}",
        "b{i}",
        "Interference on species {i}",
        "How much species {j} disrupts the mating of species {i}.",
        (0.0, 0.0),
        low=0,
        high=100,
        slider=Slider(0, 1, 0.005),
    ),
    SHAPE,
    GAMMA,
    *each_species(
        "sigma{i}",
        "σ{i}",
        "Noise on species {i}",
        "The strength of the white noise on the growth rate of species {i}.",
        (0.0, 0.0),
        low=0,
        high=1.5,
        slider=Slider(0, 0.8, 0.01),
    ),
    Parameter(
        name="r",
        symbol="r",
        label="Shared good times",
        meaning="The correlation between the noise on the two species.",
        default=0.0,
        low=-1,
        high=1,
        slider=Slider(-1, 1, 0.01),
    ),
    declare.count(
        "time", "Time", "How long a run lasts, in units of 1/(birth rate).", 100, Slider(10, 400, 5)
    ),
    declare.count(
        "runs", "Runs", "How many times the noisy model is simulated.", 500, Slider(100, 5000, 100)
    ),
    Parameter(
        name="step",
        label="Time step",
        meaning="The longest step of the noisy runs. A smaller one should change nothing.",
        default=0.2,
        low=1e-4,
        high=0.25,
        slider=Slider(0.01, 0.25, 0.01),
    ),
    Parameter(
        name="threshold",
        label="Lost below",
        meaning="A noisy run loses a species whose density falls below this.",
        default=0.001,
        low=1e-12,
        high=1,
        slider=Slider(1e-9, 0.1, 0.25, log=True),
    ),
    declare.SEED,
    *each_species(
        "n{i}",
        "n{i}(0)",
        "Start of species {i}",
        "The starting density of species {i}, where 1 is its capacity without mortality.",
        low=0,
        high=3,
        slider=Slider(0, 1, 0.005),
    ),
)

COMPOUNDS = (
    declare.both(PARAMETERS, "b", "b", "Interference on both"),
    declare.both(PARAMETERS, "sigma", "σ", "Environmental noise", shorthand=True),
    declare.noise_variance(2.25, Slider(0, 0.6, 0.005)),
    declare.both(PARAMETERS, "alpha", "α", "Competition on both", ("alpha12", "alpha21")),
    declare.RHO,
    declare.ratio(PARAMETERS, "b", "Interference ratio", Slider(0, 7, 0.05)),
)

AXES = display.axes_of(*PARAMETERS, *COMPOUNDS, but=("runs", "step"))
REGIONS_GRID = Grid.over("regions", x="alpha21", y="s", size=100)
MAP_GRID = Grid.over("map", x="sigma", y="s", size=25)
BIFURCATION_AXIS = Sweep("bifurcation_x", "Along", "s")

SCHEMA = display.page_schema(
    display.pin("mortality", PARAMETERS, COMPOUNDS),
    AXES,
    display.panels(
        shown={
            "phase-plane": "Phase portrait",
            "regions": "Coexistence region",
            "mortality-curve": "Mortality and density",
            "trajectories": "Time series",
            "bifurcation": "Bifurcation diagram",
            "extinction-map": "Extinction risk",
            "equations": "Equations",
            "equilibria": "Equilibria",
        },
        hidden={},
    ),
    display.overlays(
        {"log": "Log view", "density": "Colour by density", "blank": "Blank if no coexistence"}
    ),
    display.ORBITS,
    display.MAP_SPECIES,
    REGIONS_GRID,
    MAP_GRID,
    BIFURCATION_AXIS,
    display.PHASE_X,
    display.PHASE_Y,
    *(span for plot in ("curve", "trajectories") for span in display.zoom(plot)),
)
