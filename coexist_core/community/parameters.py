"""The parameters of the community model, and all else that a link to it holds."""

from coexist_core.errors import InputError
from coexist_core.mortality.parameters import GAMMA, SHAPE, basal_mortality, safety_in_numbers
from coexist_core.schema import declare, display
from coexist_core.schema.fields import Parameter, Slider
from coexist_core.schema.scenario import Scenario


def _range_end(
    name: str, symbol: str, label: str, meaning: str, default: float, high: float, slider: Slider
) -> Parameter:
    return Parameter(
        name=name,
        symbol=symbol,
        label=label,
        meaning=meaning,
        default=default,
        low=0,
        high=high,
        slider=slider,
    )


THRESHOLD = 0.001
"""The paper's."""
_ALPHA = "Each α_ij, the effect of one species on another, is drawn evenly between these two."
PARAMETERS = (
    Parameter(
        name="species",
        label="Species in a pool",
        meaning="How many species each pool starts with.",
        default=100,
        low=1,
        high=1e6,
        whole=True,
        slider=Slider(2, 300, 1),
    ),
    declare.count(
        "pools",
        "Pools",
        "How many random pools are drawn. The same ones serve every s.",
        20,
        Slider(5, 500, 5),
    ),
    basal_mortality(0.5),
    safety_in_numbers(100.0),
    _range_end("alpha_min", "αₘᵢₙ", "Least competition", _ALPHA, 0.0, 5, Slider(0, 0.5, 0.005)),
    _range_end("alpha_max", "αₘₐₓ", "Most competition", _ALPHA, 0.1, 5, Slider(0, 0.5, 0.005)),
    _range_end(
        "b_max",
        "b",
        "Most interference",
        "Each b_ij is drawn evenly between 0 and this.",
        0.01,
        5,
        Slider(0, 0.2, 0.001),
    ),
    _range_end(
        "delta_max",
        "δ",
        "Most extra mortality",
        "Each δ_i is drawn evenly between 0 and this.",
        1.0,
        1,
        Slider(0, 1, 0.01),
    ),
    _range_end(
        "fraction",
        "",
        "Share with safety in numbers",
        "The share of species whose mortality falls with density. For the rest, D = 1.",
        1.0,
        1,
        Slider(0, 1, 0.01),
    ),
    SHAPE,
    GAMMA,
    Parameter(
        name="arrival",
        label="Density of each arrival",
        meaning=(
            "If set, species arrive one at a time at this density. Unset, all start together at 1."
        ),
        low=1e-12,
        high=1,
        slider=Slider(1e-6, 1, 0.1, log=True),
    ),
    Parameter(
        name="threshold",
        label="Lost below",
        meaning="A species whose density falls below this is lost for good. With a lower one, "
        "species that are fading linger, which can change who is left.",
        default=THRESHOLD,
        low=1e-12,
        high=0.1,
        slider=Slider(1e-12, 0.1, 0.25, log=True),
    ),
    declare.SEED,
)


def _ordered(scenario: Scenario) -> None:
    if scenario["alpha_min"] > scenario["alpha_max"]:
        message = "alpha_min must not be above alpha_max. Move the other end of the range first."
        raise InputError(message, "alpha_min", "alpha_max")


SCHEMA = display.page_schema(
    display.pin("community", PARAMETERS, (), (_ordered,)),
    (),
    display.panels(
        shown={
            "trajectories": "One pool through time",
            "richness": "Richness against s",
            "rank-abundance": "Who survived",
            "equations": "Equations",
        },
        hidden={},
    ),
    display.overlays({"pools": "Show each pool"}),
    Parameter(
        name="pool",
        label="Pool shown",
        meaning="The pool that the two single-pool panels show.",
        default=1,
        low=1,
        high=1e12,
        whole=True,
    ),
    *display.zoom("trajectories"),
)
