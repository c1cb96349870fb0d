"""The model figures of Aubier (2020). Its Figs. 1 and 2 are diagrams, not results."""

from coexist_core import community
from coexist_core import mortality as mo
from coexist_core.analyses.exhibits import Check, Exhibit, Paper, Part
from coexist_core.analyses.outcomes import COEXISTENCE, CONTINGENT_COEXISTENCE
from coexist_core.community import measures

_COMPETITION = ("fig-4a", "fig-4b", "fig-4c")
_MORTALITY, _INTERFERENCE = ("fig-6a", "fig-6b", "fig-6c"), ("fig-6d", "fig-6e", "fig-6f")
_CLOSED_FORM = "Eq. 1's closed form"
_OUR_D = "Of the three values of d, the paper's text gives only 0.9. The others are ours."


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
            (
                Check.above(
                    "At s = 0.1 the commoner gains most: its gain over the rarer's",
                    1,
                    measures.commoner_gains(0.1),
                ),
                Check.below("At s = 10 it gains least", 1, measures.commoner_gains(10)),
            ),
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
            (
                Check.below(
                    "Middling s loses coexistence: narrowest width over that at either end (c)",
                    1,
                    measures.waist("fig-4c"),
                ),
                Check.above(
                    "Large s brings it back: least gain in width (a–c)",
                    0,
                    measures.widening(*_COMPETITION, over_narrowest=True),
                ),
                Check.below(
                    "Large s hinders global coexistence: change in its width (a–c)",
                    0,
                    measures.global_widening(*_COMPETITION),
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
                Check(
                    "s at which global coexistence ends",
                    0.625,
                    measures.border(0),
                    1e-4,
                    _CLOSED_FORM,
                ),
                Check(
                    "s at which local coexistence begins",
                    7.5184,
                    measures.border(1),
                    1e-4,
                    _CLOSED_FORM,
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
            (
                Check.above(
                    "Large s widens coexistence: least gain in width (a–f)",
                    0,
                    measures.widening(*_MORTALITY, *_INTERFERENCE),
                ),
                Check.below(
                    "But not global coexistence: change in its width (a–c)",
                    0,
                    measures.global_widening(*_MORTALITY),
                ),
                Check.below(
                    "With interference it is never global: such cells (d–f)",
                    1,
                    measures.cells_with(COEXISTENCE, *_INTERFERENCE),
                ),
            ),
            difference=(
                f"{_OUR_D} Panels a–c use α = 0.5, as the caption does; the paper's supplements "
                "use 0.05."
            ),
        ),
        Exhibit(
            "figure-4-6-supplements",
            "Supplements to Figures 4 and 6: other mortality functions, and weaker competition",
            "A large s also widens coexistence if mortality falls steeply or in a straight line, "
            "and if competition is weak. In the null model, where mortality does not depend on "
            "density, coexistence is never local.",
            (
                *(
                    Part("", mo.MODEL, name, panel="regions")
                    for name in ("steep", "linear", "null")
                ),
                Part("", mo.MODEL, "fig-6-supplement"),
            ),
            (
                Check.above(
                    "With γ = 4 or a linear D, large s brings it back: least gain in width",
                    0,
                    measures.widening("steep", "linear", over_narrowest=True),
                ),
                Check.below(
                    "In the null model it is never local: such cells",
                    1,
                    measures.cells_with(CONTINGENT_COEXISTENCE, "null"),
                ),
                Check.above(
                    "At α = 0.05, large s widens coexistence: gain in width",
                    0,
                    measures.widening("fig-6-supplement"),
                ),
            ),
            "We could not obtain these figures, so the values are ours. "
            "The statements are from the main text.",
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
            (
                Check.below(
                    "Richness dips at middling s (a): s = 10 over s = 0.01",
                    1,
                    measures.richness("competition", 10, 0.01),
                ),
                Check.above(
                    "It is high again at large s (a): s = 10,000 over s = 10",
                    1,
                    measures.richness("competition", 1e4, 10),
                ),
                *(
                    Check.above(
                        f"Large s keeps more species ({letter}): s = 10,000 over s = 0.01",
                        1,
                        measures.richness(name, 1e4, 0.01),
                    )
                    for letter, name in zip(
                        "bcd", ("mortality", "interference", "all"), strict=True
                    )
                ),
            ),
            difference=(
                "The ranges from which traits are drawn are ours, since we could not obtain the "
                "paper's, so only the shapes can be compared. The page draws 20 pools; the "
                "command coexist reproduce draws the paper's 500."
            ),
        ),
        Exhibit(
            "figure-7-supplements",
            "Supplements 8 and 9 to Figure 7: some species only, and one at a time",
            "Safety in numbers can keep species when only half have it. It does not build a rich "
            "community from newcomers that arrive very rare.",
            tuple(
                Part("", community.MODEL, name)
                for name in ("fraction", "arrive-common", "arrive-rare")
            ),
            (
                Check.above(
                    "With half of the species safer, large s keeps more: s = 10,000 over s = 0.01",
                    1,
                    measures.richness("fraction", 1e4, 0.01),
                ),
                Check.below(
                    "With very rare arrivals it does not: s = 1,000 over s = 0.01",
                    1,
                    measures.richness("arrive-rare", 1e3, 0.01),
                ),
            ),
            "We could not obtain these figures, so the ranges are ours. "
            "The statements are from the main text.",
        ),
    ),
)
