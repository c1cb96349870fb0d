"""The figures of Schreiber, Yamamichi & Strauss (2019).

The paper prints few numbers, so most checks are values from the authors' R code (GitHub
sebastian-schreiber/R-Code-PFD), with 200,000 runs for a risk.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from coexist_core import rarity_cost as rc
from coexist_core.analyses.exhibits import Check, Exhibit, Paper, Part, Runner
from coexist_core.rarity_cost.sources import PAPER

_CODE = "the authors' code"
_preset = rc.MODEL.preset


def _parts(figure: int, letters: str) -> tuple[Part, ...]:
    return tuple(Part(letter, rc.MODEL, f"fig-{figure}{letter.lower()}") for letter in letters)


def _stable_points(preset: str) -> Callable[[Runner], float]:
    return lambda run: sum(e.stable for e in run(rc.equilibria, _preset(preset)).equilibria)


def _tipping(preset: str, along: str, **changes: Any) -> Callable[[Runner], float]:
    return lambda run: (
        run(rc.tipping_point, _preset(preset).replace(bifurcation_x=along, **changes)).value
    )


def _risk(what: str, theirs: float, preset: str, key: str = "p_loss", **changes: Any) -> Check:
    """Within four standard errors of the difference between their runs and our 20,000."""
    scenario = _preset(preset).replace(runs=20_000, **changes)
    within = 4 * (theirs * (1 - theirs) * (1 / 20_000 + 1 / 200_000)) ** 0.5
    return Check(
        what,
        theirs,
        lambda run: getattr(run(rc.extinction, scenario), key),
        round(within, 3),
        _CODE,
    )


def _invasion(r: float, tau: float, theirs: float) -> Check:
    scenario = _preset("fig-5a").replace(r=r, tau=tau)
    return Check(
        f"Invasion rate at r = {r}, τ = {tau}",
        theirs,
        lambda run: run(rc.invasion, scenario).rate2,
        0.02,
        _CODE,
    )


def _swings(run: Runner, preset: str, **changes: Any) -> float:
    """The variance of ln(N1/N2) over the years of the figure's run."""
    path = run(rc.noisy_run, _preset(preset).replace(**changes))
    both = (path.n1 > 0) & (path.n2 > 0)
    return float(np.var(np.log(path.n1[both] / path.n2[both])))


def _more_with_spells(run: Runner) -> float:
    """Over r, the least that the risk gains as τ goes from 0 to 0.9."""
    risk = run(rc.extinction_map, _preset("fig-s3-1c").replace(map_size=4, runs=4000)).p_loss
    return float((risk[-1] - risk[0]).min())


SCHREIBER = Paper(
    "schreiber",
    PAPER,
    (
        Exhibit(
            "figure-1",
            "Figure 1: contingent coexistence and contingent exclusion",
            "Competition favours the rarer species, and interference the commoner. With equal, "
            "moderate interference (A, B), competition wins at middling frequencies and "
            "coexistence is stable. With more interference on species 1 (C, D), only a threshold "
            "is left.",
            _parts(1, "ABCD"),
            (
                Check("Stable points in B", 3, _stable_points("fig-1b"), 0),
                Check("Stable points in D", 2, _stable_points("fig-1d"), 0),
            ),
            "The paper's caption puts C and D down to larger niche overlap, but in its own "
            "values only b₁ changes.",
        ),
        Exhibit(
            "figure-2",
            "Figure 2: where coexistence is possible",
            "Without interference (A), the species coexist in the classical wedge. Interference "
            "and niche overlap together do more harm than their sum (B). A difference in "
            "fecundity hurts when interference is equal (C), but can make up for unequal "
            "interference (D).",
            _parts(2, "ABCD"),
            (
                Check(
                    "Largest b at ρ = 0.2 and very high λ (Eq. 5)",
                    0.5,
                    _tipping("fig-2b", "b", lambda1=1e6, lambda2=1e6),
                    1e-4,
                ),
                Check(
                    "b₁/b₂ above which species 1 needs more fecundity, at very high λ",
                    3.5,
                    _tipping("fig-2d", "b_ratio", lambda1=1e6, lambda2=1e6),
                    0.15,
                ),
            ),
            "The colours are exact at λ = 100, so the region is slightly smaller than the "
            "paper's solid line, which assumes very high fecundity. The grey shading is the "
            "preprint's.",
        ),
        Exhibit(
            "figure-3",
            "Figure 3: one noisy run",
            "When one species' good years are the other's bad ones (A), a run swings toward the "
            "basin borders. When they share their good years (B), it moves along the diagonal "
            "and stays safe.",
            _parts(3, "AB"),
            (
                Check.above(
                    "Opposite years swing the frequency more: variance over that at r = 0",
                    1,
                    lambda run: _swings(run, "fig-3a") / _swings(run, "fig-3a", r=0),
                ),
                Check.below(
                    "Shared years swing it less: variance over that at r = 0",
                    1,
                    lambda run: _swings(run, "fig-3b") / _swings(run, "fig-3b", r=0),
                ),
            ),
            difference=(
                "These are other random runs than the paper's. We take τ = 0 from its caption; "
                "the authors' script has 0.5."
            ),
        ),
        Exhibit(
            "figure-4",
            "Figure 4: extinction under noise",
            "Once a species is pushed past its threshold, it falls faster than exponentially. "
            "That comes late if the species share their good years (A), and soon if they do not "
            "(B). Risk rises with noise and falls with correlation (C).",
            _parts(4, "ABC"),
            (
                _risk("Risk in 50 years at σ² = 0.5, r = 0.6", 0.591, "fig-4a", years=50),
                _risk(
                    "Risk in 50 years at σ = 0.5, r = −0.6", 0.909, "fig-4b", years=50, sigma=0.5
                ),
            ),
            "Our 50 years are 50 updates, where the authors' are 49, and we do not lower the "
            "log-mean of λ by σ⁴/2. Their values here were taken under our conventions.",
        ),
        Exhibit(
            "figure-5",
            "Figure 5: the storage effect does not overcome interference",
            "The storage effect (left) is strongest when good years are opposite and come in "
            "spells. Just there, with only a little interference, a loss is likeliest (right).",
            (Part("A, B", rc.MODEL, "fig-5a"),),
            (
                _invasion(-0.9, 0, 0.0),
                _invasion(-0.9, 0.9, 0.4),
                _invasion(0, 0.5, 0.084),
                _risk("Risk at r = −0.9, τ = 0", 0.832, "fig-5b", r=-0.9),
            ),
            "The invasion rate includes survival, as the authors' code does. The paper's Eq. 3 "
            "leaves it out.",
        ),
        Exhibit(
            "figure-6",
            "Figure 6: who is at risk",
            "Over the plane of Fig. 2D, species 1 is at risk where its extra fecundity barely "
            "suffices (A), and species 2 where species 1 has too much (B).",
            _parts(6, "AB"),
            (
                _risk(
                    "Risk to species 2 at b₁/b₂ = 4, λ₁/λ₂ = 1.8",
                    0.297,
                    "fig-6b",
                    "p_loss2",
                    b1=0.6,
                    lambda1=180,
                ),
            ),
        ),
        Exhibit(
            "figure-s3-1",
            "Figure S3-1: spells of bad years",
            "Annuals have no storage effect. For them too, a loss is likelier when good and bad "
            "years come in spells (high τ).",
            (Part("C", rc.MODEL, "fig-s3-1c"),),
            (
                _risk("Risk at r = 0, τ = 0", 0.413, "fig-s3-1c"),
                _risk("Risk at r = 0, τ = 0.5", 0.886, "fig-s3-1c", tau=0.5),
                _risk("Risk at r = 0.45, τ = 0.9", 0.815, "fig-s3-1c", r=0.45, tau=0.9),
                Check.above(
                    "Spells raise the risk at every r: least gain from τ = 0 to 0.9",
                    0,
                    _more_with_spells,
                ),
            ),
            "We draw panel C, whose parameters are in the authors' code.",
        ),
    ),
)
