"""The model figures of Aubier (2020). Its Figs. 1 and 2 are diagrams, not results."""

from collections.abc import Callable

from coexist_core import community
from coexist_core import mortality as mo
from coexist_core.analyses.exhibits import Check, Exhibit, Paper, Part, Runner

_CLOSED_FORM = "Eq. 1's closed form"
_OUR_D = "Of the three values of d, the paper's text gives only 0.9. The others are ours."


def _border(index: int) -> Callable[[Runner], float]:
    return lambda run: run(mo.bifurcation, mo.MODEL.scenario()).changes[index].value


AUBIER = Paper(
    "aubier",
    mo.PAPER,
    (
        Exhibit(
            "figure-3",
            "Figure 3: who gains most from safety in numbers",
            "At small s, a larger s helps the common species most. At large s the common species "
            "has little mortality left to lose, and the rare one gains most.",
            tuple(Part(f"s = {s}", mo.MODEL, "fig-3", changes={"s": s}) for s in (0.1, 10)),
            difference=(
                "The paper draws several curves in one plot, with arrows at densities of its "
                "choosing. We draw s and twice s, at the species' own densities."
            ),
        ),
        Exhibit(
            "figure-4",
            "Figure 4: one-sided competition",
            "Coexistence is global at small s, narrowest at middling s, and returns at large s "
            "only as local coexistence (a–c). A larger s makes the weaker species denser (d–f).",
            (
                *(Part(letter, mo.MODEL, f"fig-4{letter}") for letter in "abc"),
                *(
                    Part(letter, mo.MODEL, f"fig-4{like}", changes={"overlays": ("density",)})
                    for letter, like in zip("def", "abc", strict=True)
                ),
            ),
            difference=(
                f"{_OUR_D} We could not obtain the supplement that derives the dashed line; ours "
                "is the s at which coexistence is narrowest."
            ),
        ),
        Exhibit(
            "figure-5",
            "Figure 5: the isoclines",
            "As s grows, coexistence is first reached from any start (a), then lost (b), and "
            "then returns behind a threshold (c).",
            tuple(Part(letter, mo.MODEL, f"fig-5{letter}") for letter in "abc"),
            (
                Check("s at which global coexistence ends", 0.625, _border(0), 1e-4, _CLOSED_FORM),
                Check(
                    "s at which local coexistence begins", 7.5184, _border(1), 1e-4, _CLOSED_FORM
                ),
            ),
            "The paper marks its three values of s only as dots in its Fig. 4, so these are ours.",
        ),
        Exhibit(
            "figure-6",
            "Figure 6: unequal mortality, and interference",
            "A large s lets the weaker species bear far more extra mortality (a–c) or "
            "interference (d–f), but only as local coexistence.",
            tuple(Part(letter, mo.MODEL, f"fig-6{letter}") for letter in "abcdef"),
            difference=(
                f"{_OUR_D} Panels a–c use α = 0.5, as the caption does; the paper's supplements "
                "use 0.05."
            ),
        ),
        Exhibit(
            "figure-7",
            "Figure 7: richness in pools of 100 species",
            "With unequal competition, richness only dips at middling s (a). With unequal "
            "mortality (b), interference (c) or all three (d), a large s keeps many more species.",
            tuple(
                Part(letter, community.MODEL, scenario, full_size={"pools": 500})
                for letter, scenario in zip(
                    "abcd", ("competition", "mortality", "interference", "all"), strict=True
                )
            ),
            difference=(
                "The ranges from which traits are drawn are ours, since we could not obtain the "
                "paper's, so only the shapes can be compared. The page draws 20 pools; the "
                "command coexist reproduce draws the paper's 500."
            ),
        ),
    ),
)
