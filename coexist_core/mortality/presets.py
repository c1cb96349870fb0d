"""The paper's three equations and its figures."""

from typing import Any

from coexist_core.analyses.model import Preset

_EQUATIONS, _FIGURES, _SHAPES = (
    "The three models",
    "Aubier 2020",
    "Other mortality functions, and noise",
)
_EQ_2: dict[str, Any] = {"alpha": 0.5, "d": 0.5, "delta": 0.5, "regions_x": "delta"}
_EQ_3: dict[str, Any] = {"alpha": 0, "d": 0.5, "b2": 0.1, "regions_x": "b2"}
_OUR_D = " The paper's text gives no d for this panel, so it is our choice."


def _panels(
    figure: str, letters: str, title: str, notice: str, values: dict[str, Any]
) -> list[Preset]:
    """Three panels of one figure, at three basal mortalities."""
    return [
        Preset(
            f"fig-{figure}{letter}",
            _FIGURES,
            f"Fig. {figure}{letter}: {title}, d = {d}",
            notice + _OUR_D * (d != 0.9),
            values | {"d": d},
            "regions",
        )
        for letter, d in zip(letters, (0.1, 0.5, 0.9), strict=True)
    ]


PRESETS = (
    Preset(
        "eq-1",
        _EQUATIONS,
        "Eq. 1: one-sided competition",
        "Species 1 harms species 2 and feels nothing back. Once species 1 is established, "
        "species 2 must arrive common enough.",
        {"overlays": ("log",)},
        "phase-plane",
    ),
    Preset(
        "eq-2",
        _EQUATIONS,
        "Eq. 2: unequal mortality",
        "Species 2 dies faster. Lower s to 1 and it is lost; safety in numbers is what keeps it.",
        _EQ_2 | {"s": 20},
        "regions",
    ),
    Preset(
        "eq-3",
        _EQUATIONS,
        "Eq. 3: reproductive interference",
        "Species 2 can never invade, so coexistence is only ever local.",
        _EQ_3 | {"s": 20},
        "regions",
    ),
    Preset(
        "fig-3",
        _FIGURES,
        "Fig. 3: who gains from a larger s",
        "At s = 0.1 the common species gains most from a larger s. Raise s past 10, and the rare "
        "one does.",
        {"s": 0.1},
        "mortality-curve",
    ),
    *_panels(
        "4",
        "abc",
        "competition",
        "Coexistence is narrowest at middling s. Above the dashed line a larger s helps, but "
        "only local coexistence.",
        {},
    ),
    Preset(
        "fig-4f",
        _FIGURES,
        "Fig. 4d–f: the weaker species",
        "Where they coexist, a larger s makes the weaker species denser.",
        {"overlays": ("density",)},
        "regions",
    ),
    Preset(
        "fig-5a",
        _FIGURES,
        "Fig. 5a: global coexistence",
        "Below s = 0.625, species 2 can invade, and every start ends in coexistence.",
        {"s": 0.2},
        "phase-plane",
    ),
    Preset(
        "fig-5b",
        _FIGURES,
        "Fig. 5b: no coexistence",
        "From s = 0.625 to 7.52 the isoclines do not cross, and species 1 wins.",
        {"s": 3},
        "phase-plane",
    ),
    Preset(
        "fig-5c",
        _FIGURES,
        "Fig. 5c: local coexistence",
        "Above s = 7.52 they cross twice: at a stable point, and at a threshold below it.",
        {"s": 10},
        "phase-plane",
    ),
    *_panels(
        "6",
        "abc",
        "unequal mortality",
        "A large s lets species 2 bear far more extra mortality. α = 0.5, as in the caption.",
        _EQ_2,
    ),
    Preset(
        "fig-6-supplement",
        _FIGURES,
        "Fig. 6b with α = 0.05",
        "The paper's supplements use α = 0.05 where its caption has 0.5.",
        _EQ_2 | {"alpha": 0.05},
        "regions",
    ),
    *_panels(
        "6",
        "def",
        "interference",
        "A large s lets species 2 bear more interference, but never lets it invade.",
        _EQ_3,
    ),
    Preset(
        "steep",
        _SHAPES,
        "Steep: γ = 4",
        "Mortality stays high until a species is fairly dense, so the threshold is far from 0.",
        {"gamma": 4, "s": 3000},
        "mortality-curve",
    ),
    Preset(
        "null",
        _SHAPES,
        "Null model: γ = 0",
        "Mortality falls with s but not with density, so there is no threshold and no local "
        "coexistence.",
        {"gamma": 0},
        "regions",
    ),
    Preset(
        "linear",
        _SHAPES,
        "Linear",
        "Mortality is gone above a density of 1/s, which puts a kink in the isoclines.",
        {"shape": "linear", "s": 5},
        "phase-plane",
    ),
    Preset(
        "noise",
        _SHAPES,
        "Local coexistence in noise",
        "The paper's open question, and our extension. Just above s = 7.52 a little noise ends "
        "it; at large s it takes far more.",
        {
            "s": 10,
            "sigma": 0.3,
            "panels": (
                "phase-plane",
                "trajectories",
                "extinction-map",
                "regions",
                "equations",
                "equilibria",
            ),
        },
        "extinction-map",
    ),
)
