"""Scenarios to start from, and every figure panel of the paper."""

from typing import Any

from coexist_core.analyses.model import Preset
from coexist_core.rarity_cost.seed_bank import per_seed
from coexist_core.rarity_cost.settings import SCHEMA
from coexist_core.schema.numerals import tidy

_START, _PAPER = "Starting points", "Schreiber et al. 2019"
_FIELD = "Real pairs: Godoy, Kraft & Levine 2014"
_CREDIT = "Data from Godoy, Kraft & Levine 2014; b and σ are ours."
_BOUNDS = SCHEMA.defaults["overlays"]


def _showing(*panels: str) -> dict[str, Any]:
    """These panels, and the two of text."""
    return {"panels": (*panels, "equations", "equilibria")}


def _axes(prefix: str, x: tuple[str, float, float], y: tuple[str, float, float]) -> dict[str, Any]:
    return {
        f"{prefix}_{axis}{end}": value
        for axis, given in (("x", x), ("y", y))
        for end, value in zip(("", "min", "max"), given, strict=True)
    }


def _annuals(names: tuple[str, str], most_b: float, **estimates: Any) -> dict[str, Any]:
    """Two annual plants, from their field estimates, with b up to `most_b` along the plots."""
    fecundity, survival, alpha = per_seed(**estimates)
    values: dict[str, Any] = {"name1": names[0], "name2": names[1]}
    for i, j in ((0, 1), (1, 0)):
        own = {"lambda": fecundity[i], "survival": survival[i]}
        values |= {f"{name}{i + 1}": tidy(value, 5) for name, value in own.items()}
        values |= {f"alpha{i + 1}{k + 1}": tidy(alpha[i, k], 5) for k in (i, j)}
    along = {"x": "b", "xmax": most_b}.items()
    return values | {f"{plot}_{k}": v for plot in ("regions", "bifurcation") for k, v in along}


_FREQUENCY = _showing("frequency", "bifurcation")
_REGION = _showing("phase-plane", "regions") | {"overlays": (*_BOUNDS, "threshold")}
_RUN = _showing("phase-plane", "trajectories") | {
    "sigma_sq": 0.05,
    "years": 100,
    "overlays": ("noisy-run",),
}
_FALL = _showing("risk", "rarer-density") | {
    "sigma_sq": 0.5,
    "years": 100,
}
_FECUNDITY_RATIO = ("lambda_ratio", 1, 3)
_TRADE_OFF = {"rho": 0.1, "b2": 0.15, "b1": 0.45, "lambda1": 150}
_TRADE_OFF_AXES = (("b_ratio", 0.67, 6.67), _FECUNDITY_RATIO)
_R_TAU = _axes("map", ("r", -0.9, 0.9), ("tau", 0, 0.9))
_STORAGE = {"rho": 1, "b": 0.01, "survival": 0.5, "sigma_sq": 1.5, "runs": 20_000}
_STORAGE |= _showing("extinction-map", "storage") | _R_TAU
_FIG_6 = _TRADE_OFF | {"sigma_sq": 0.1, "years": 100} | _showing("regions", "extinction-map")
_FIG_6 |= {"overlays": (*_BOUNDS, "blank")}
_FIG_6 |= _axes("map", *_TRADE_OFF_AXES) | _axes("regions", *_TRADE_OFF_AXES)

PRESETS = (
    Preset(
        "classical",
        _START,
        "No cost of rarity",
        "With b = 0 a rare species always recovers, so every start ends in coexistence.",
        {"b": 0},
        "phase-plane",
    ),
    Preset(
        "near-tipping",
        _START,
        "Close to a tipping point",
        "The stable point has almost met a saddle. Raise b₁ a little and both vanish.",
        {"b1": 0.375, "sigma": 0.1} | _showing("phase-plane", "bifurcation"),
        "phase-plane",
    ),
    Preset(
        "invasibility",
        _START,
        "When the invasion test fails",
        "Neither species can invade the other, and yet they coexist once both are common.",
        {"overlays": (*_BOUNDS, "invasibility", "simplex")},
        "phase-plane",
    ),
    Preset(
        "both-costs",
        _START,
        "Both costs of rarity",
        "In a community of 20, chance alone loses species even at σ = 0. Untick “Whole "
        "individuals”, or set b₁ and b₂ to 0, to see each cost by itself.",
        {"lambda": 16, "sigma": 0.1, "poisson": True}
        | _showing("trajectories", "extinction-map")
        | _axes("map", ("sigma", 0, 0.6), ("b", 0, 0.5)),
        "extinction-map",
    ),
    Preset(
        "priority",
        _START,
        "First come, first served",
        "With ρ above 1 each species hurts the other more than itself, so a head start wins.",
        {"b": 0, "rho": 1.2},
        "phase-plane",
    ),
    Preset(
        "neutral",
        _START,
        "Identical species",
        "With ρ = 1 and no interference, every mixture on one line is an equilibrium.",
        {"b": 0, "rho": 1},
        "phase-plane",
    ),
    Preset(
        "thistle-chia",
        _FIELD,
        "Star-thistle and chia",
        f"Two Californian annuals that coexist until b passes 0.11. {_CREDIT}",
        {"b": 0.05}
        | _annuals(
            ("Centaurea", "Salvia"),
            0.25,
            fecundity=(10962.99, 3303.355),
            germination=(0.0359033, 0.0766335),
            survival=(0.291237, 0.338957),
            alpha=((2.11144, 0.370921), (0.841897, 0.574845)),
        ),
        "phase-plane",
    ),
    Preset(
        "filaree-lotus",
        _FIELD,
        "Filaree and lotus",
        f"Lotus has 1% of the seeds, and a b of just 0.0007 ends it. {_CREDIT}",
        {"b": 0.0003}
        | _annuals(
            ("Erodium", "Lotus"),
            0.0015,
            fecundity=(279.561, 482.092),
            germination=(0.0109495, 0.0253062),
            survival=(1, 0.386098),
            alpha=((1.28297, 2.27233), (0.0658062, 0.884358)),
        ),
        "regions",
    ),
    Preset(
        "fig-1a",
        _PAPER,
        "Fig. 1A: frequency dependence, coexistence",
        "R₁ crosses 1 three times. Between the outer two, the rarer species has the advantage.",
        _FREQUENCY,
        "frequency",
    ),
    Preset(
        "fig-1b",
        _PAPER,
        "Fig. 1B: contingent coexistence",
        "There are three stable points, and the start decides which one is reached.",
        _showing("phase-plane", "frequency"),
        "phase-plane",
    ),
    Preset(
        "fig-1c",
        _PAPER,
        "Fig. 1C: frequency dependence, exclusion",
        "R₁ crosses 1 only once. The caption blames niche overlap, but only b₁ has changed.",
        _FREQUENCY | {"b1": 0.75},
        "frequency",
    ),
    Preset(
        "fig-1d",
        _PAPER,
        "Fig. 1D: contingent exclusion",
        "One saddle is left, and species 1 must start very common to win.",
        _showing("phase-plane", "frequency") | {"b1": 0.75},
        "phase-plane",
    ),
    Preset(
        "fig-2a",
        _PAPER,
        "Fig. 2A: no interference",
        "The classical wedge: the more the niches overlap, the more alike the fecundities must be.",
        _REGION | {"b": 0, "lambda1": 150} | _axes("regions", ("rho", 0, 1), _FECUNDITY_RATIO),
        "regions",
    ),
    Preset(
        "fig-2b",
        _PAPER,
        "Fig. 2B: interference and overlap",
        "The region bends well inside the dashed additive bound: together they do more than "
        "their sum.",
        _REGION | _axes("regions", ("b", 0, 1), ("rho", 0, 1)),
        "regions",
    ),
    Preset(
        "fig-2c",
        _PAPER,
        "Fig. 2C: equal interference",
        "When both suffer alike, any difference in fecundity narrows coexistence.",
        _REGION
        | {"rho": 0.1, "b": 0.15, "lambda1": 120}
        | _axes("regions", ("b", 0, 1), _FECUNDITY_RATIO),
        "regions",
    ),
    Preset(
        "fig-2d",
        _PAPER,
        "Fig. 2D: unequal interference",
        "A trade-off: the species that suffers more interference persists if it is more fecund.",
        _REGION | _TRADE_OFF | _axes("regions", *_TRADE_OFF_AXES),
        "regions",
    ),
    Preset(
        "fig-3a",
        _PAPER,
        "Fig. 3A: opposite good years",
        "Press Play. With r = −1 the run swings sideways, toward the basin borders.",
        _RUN | {"r": -1},
        "phase-plane",
    ),
    Preset(
        "fig-3b",
        _PAPER,
        "Fig. 3B: shared good years",
        "Press Play. With r = 0.95 the run moves along the diagonal, and the frequency hardly "
        "changes.",
        _RUN | {"r": 0.95},
        "phase-plane",
    ),
    Preset(
        "fig-4a",
        _PAPER,
        "Fig. 4A: slow losses, r = 0.6",
        "A run holds level for decades, then falls faster than any straight line on the log axis.",
        _FALL | {"r": 0.6},
        "rarer-density",
    ),
    Preset(
        "fig-4b",
        _PAPER,
        "Fig. 4B: quick losses, r = −0.6",
        "With opposite good years, the same noise ends most runs within 20 years.",
        _FALL | {"r": -0.6},
        "rarer-density",
    ),
    Preset(
        "fig-4c",
        _PAPER,
        "Fig. 4C: noise and correlation",
        "Risk rises with noise, and falls as the species share their good years.",
        _showing("trajectories", "extinction-map")
        | {"sigma_sq": 0.25, "runs": 10_000, "map_size": 40}
        | _axes("map", ("sigma_sq", 0, 1), ("r", -0.95, 0.95)),
        "extinction-map",
    ),
    Preset(
        "fig-5a",
        _PAPER,
        "Fig. 5A: the storage effect",
        "Without interference, a rare species recovers fastest at negative r and high τ.",
        _STORAGE | {"r": -0.9, "tau": 0.9},
        "storage",
    ),
    Preset(
        "fig-5b",
        _PAPER,
        "Fig. 5B: storage does not save them",
        "With only b = 0.01, the risk is highest just where the storage effect is strongest.",
        _STORAGE,
        "storage",
    ),
    Preset(
        "fig-6a",
        _PAPER,
        "Fig. 6A: risk to species 1",
        "Species 1 is at risk along the lower edge of the region, where its extra fecundity is "
        "too small.",
        _FIG_6 | {"map_species": "1"},
        "extinction-map",
    ),
    Preset(
        "fig-6b",
        _PAPER,
        "Fig. 6B: risk to species 2",
        "Species 2 is at risk along the upper edge, where species 1 is too fecund.",
        _FIG_6 | {"map_species": "2"},
        "extinction-map",
    ),
    Preset(
        "fig-s3-1c",
        _PAPER,
        "Fig. S3-1C: spells of bad years",
        "Annuals too are lost more often when good and bad years come in spells (high τ).",
        {"b": 0.1, "sigma_sq": 0.5, "runs": 20_000}
        | _showing("trajectories", "extinction-map")
        | _R_TAU,
        "extinction-map",
    ),
)
