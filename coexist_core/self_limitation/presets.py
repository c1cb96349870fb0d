"""The paper's figures. It prints few of their parameters, and each notice says which are ours."""

from coexist_core.analyses.model import Preset

_START, _PAPER = "Starting points", "Yenni et al. 2012"
_OURS = "The paper prints no parameters for it, so these are ours."


def _figure_1(panel: str, title: str, notice: str, *alphas: float) -> Preset:
    """Every set of α here gives counts of 5 and 20 at equilibrium."""
    values = dict(zip(("alpha11", "alpha12", "alpha21", "alpha22"), alphas, strict=True))
    return Preset(
        f"fig-1{panel.lower()}",
        _PAPER,
        f"Fig. 1{panel}: {title}",
        f"{notice} {_OURS}",
        {"lambda": 20} | values,
        "frequency",
    )


PRESETS = (
    Preset(
        "experiment",
        _START,
        "Just as rare, but more stable",
        "Species 1 limits itself more than in Fig. 2A, which raises both S₁ and S₂. It is "
        "exactly as rare, yet the pair lasts over twice as long. Drag S₁ back to 1 to compare.",
        {"self_limitation": 5},
        "persistence",
    ),
    Preset(
        "excluded",
        _START,
        "One-sided exclusion",
        "Without chance, species 2 always wins. With it, species 2 is still the first to go now "
        "and then.",
        {"lambda1": 15, "alpha21": 0.7},
        "persistence",
    ),
    Preset(
        "neutral",
        _START,
        "Identical species",
        "Nothing restores the mixture, so it drifts along the line until one species is gone.",
        {"lambda": 20, "alpha11": 0.5, "alpha22": 0.5, "alpha": 0.5},
        "phase-plane",
    ),
    _figure_1(
        "A",
        "ν > 0",
        "The rare species' line is shallow, so it barely recovers.",
        1.4,
        0.6,
        0.2,
        0.9,
    ),
    _figure_1(
        "B",
        "ν = 0",
        "The same frequencies, with both species equally stabilized.",
        3,
        0.2,
        0.8,
        0.75,
    ),
    _figure_1(
        "C",
        "ν < 0",
        "The same frequencies, but the rare species bounces back hardest.",
        3.6,
        0.05,
        2.2,
        0.4,
    ),
    Preset(
        "fig-2a",
        _PAPER,
        "Fig. 2A: weak stabilization",
        "At 24% of the community, species 1 lasts a median of 27 years. The paper's 28 counts "
        "the start too.",
        {},
        "trajectories",
    ),
    Preset(
        "fig-2b",
        _PAPER,
        "Fig. 2B: strong stabilization",
        "At 16%, species 1 lasts a median of 180 years. We chose the parameters to match the "
        "paper's S₁, frequency and median; N₁* and S₂ are higher than in Fig. 2A too.",
        {
            "lambda": 17,
            "alpha11": 2.22,
            "alpha12": 0.07,
            "alpha21": 0.05,
            "alpha22": 0.49,
            "years": 300,
        },
        "trajectories",
    ),
    Preset(
        "fig-3",
        _PAPER,
        "Fig. 3: the whole grid",
        "Times grow with the rare species' stabilization, and hardly change with the common one's.",
        {"panels": ("paper-distributions",)},
        "paper-distributions",
    ),
    Preset(
        "table-1",
        _PAPER,
        "Table 1: the regressions",
        "The slope of ν is negative in every fit, as in the paper.",
        {"panels": ("paper-distributions", "paper-table")},
        "paper-table",
    ),
)
