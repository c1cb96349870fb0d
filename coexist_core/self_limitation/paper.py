"""The figures and the table of Yenni, Adler & Ernest (2012)."""

import dataclasses
from collections.abc import Callable

import numpy as np

from coexist_core import self_limitation as sl
from coexist_core.analyses.exhibits import Check, Exhibit, Paper, Part, Runner
from coexist_core.self_limitation.paper_grid import DIFFERENCES, PRINTED, TERMS

_preset = sl.MODEL.preset


def _term(what: str, theirs: float, preset: str, name: str) -> Check:
    return Check(what, theirs, lambda run: getattr(run(sl.strengths, _preset(preset)), name), 0.005)


def _median(panel: str, theirs: int, within: int) -> Check:
    scenario = _preset(f"fig-2{panel.lower()}")
    return Check(
        f"Median time in {panel}, counting the start",
        theirs,
        lambda run: run(sl.persistence, scenario).median_years + 1,
        within,
    )


def _chosen(*checks: Check) -> tuple[Check, ...]:
    return tuple(dataclasses.replace(check, chosen=True) for check in checks)


def _medians(run: Runner, species: str) -> list[float]:
    """Fig. 3's median time at each level of one species' stabilization."""
    levels = run(sl.experiment, sl.MODEL.scenario()).figure3
    return [float(np.exp(each["median"])) for each in levels if each["species"] == species]


def _rise(species: str) -> Callable[[Runner], float]:
    return lambda run: _medians(run, species)[-1] / _medians(run, species)[0]


def _slope(fit: str, index: int) -> Check:
    theirs = PRINTED[fit][index]
    within = abs(theirs) / 10 if fit == "stochastic" else None
    return Check(
        f"{fit.capitalize()} slope of {TERMS[index]}",
        theirs,
        lambda run: run(sl.experiment, sl.MODEL.scenario()).table1[fit]["ours"][TERMS[index]],
        within,
    )


YENNI = Paper(
    "yenni",
    sl.PAPER,
    (
        Exhibit(
            "figure-1",
            "Figure 1: stabilization is the slope of growth against frequency",
            "In all three, species 1 is a fifth of the community. It recovers weakly when the "
            "common species is the more stabilized (A), and hardest when it is itself (C).",
            tuple(Part(letter, sl.MODEL, f"fig-1{letter.lower()}") for letter in "ABC"),
            _chosen(
                *(
                    _term(
                        f"Frequency of species 1 in {letter}",
                        0.2,
                        f"fig-1{letter.lower()}",
                        "frequency1",
                    )
                    for letter in "ABC"
                )
            ),
            "The paper draws straight lines and gives no parameters. Ours are the model's own "
            "curves, for parameters that we chose.",
        ),
        Exhibit(
            "figure-2",
            "Figure 2: a rarer species can last longer",
            "A weakly stabilized rare species is soon lost (A). A strongly stabilized one keeps "
            "bouncing back, although it is rarer (B).",
            (Part("A", sl.MODEL, "fig-2a"), Part("B", sl.MODEL, "fig-2b")),
            (
                _term("S₁ in A", 1, "fig-2a", "stabilization1"),
                _term("Frequency in A", 0.24, "fig-2a", "frequency1"),
                _median("A", 28, 0),
                *_chosen(
                    _term("S₁ in B", 5.17, "fig-2b", "stabilization1"),
                    _term("Frequency in B", 0.16, "fig-2b", "frequency1"),
                    _median("B", 182, 2),
                ),
            ),
            "B's parameters are not published. We chose ours to give its three printed values, "
            "so their agreement is no test. The medians here are exact; the paper's come from "
            "2,000 runs.",
        ),
        Exhibit(
            "figure-3",
            "Figure 3: only the rare species' stabilization matters",
            "Over the paper's whole grid, coexistence times grow with the rare species' "
            "stabilization (left), and hardly change with the common one's (right).",
            (Part("", sl.MODEL, "fig-3"),),
            (
                Check.above(
                    "Times more than double with the rare species' S: top level over bottom",
                    2,
                    _rise("rare"),
                ),
                Check.below(
                    "They do not with the common one's: longest median over shortest",
                    2,
                    lambda run: max(_medians(run, "dominant")) / min(_medians(run, "dominant")),
                ),
            ),
            difference=(
                "The paper does not give the edges of its four levels, so they are ours. We "
                "overlay its eight histograms in two plots. Our medians level off above S = 3."
            ),
        ),
        Exhibit(
            "table-1",
            "Table 1: what predicts coexistence",
            "After stabilization and equivalence are allowed for, coexistence is likelier and "
            "lasts longer when ν is negative: when the rarer species is the more self-limited.",
            (Part("", sl.MODEL, "table-1"),),
            tuple(_slope(fit, index) for fit in PRINTED for index in (1, 2, 3)),
            "Logit: {deterministic} Times: {stochastic} Whole rule: {stochastic_whole_rule}".format(
                **DIFFERENCES
            ),
        ),
    ),
)
