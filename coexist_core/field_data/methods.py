"""How the pairs were judged and what followed, as sentences for a paper."""

from collections.abc import Iterator
from typing import Final

from coexist_core.analyses.model import SOFTWARE
from coexist_core.field_data.communities.sets import has_sets
from coexist_core.field_data.contrasts import contrasts_of
from coexist_core.field_data.families import LAW_WATKINSON, NO_EQUATION
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.judging.years import AllYears
from coexist_core.field_data.reading.cells import listed
from coexist_core.schema.numerals import percent

THE_SOFTWARE: Final = f"The software was {SOFTWARE.replace(' [software]', '')}"


def _of_years(verdicts: Verdicts) -> Iterator[str]:
    pooled = [each for each in verdicts.communities if isinstance(each, AllYears)]
    if not pooled:
        return
    first = pooled[0]
    shares = [f"{name} ({percent(w)})" for name, w in zip(first.labels, first.weights, strict=True)]
    others = ", or their like in the other treatments" if len(pooled) > 1 else ""
    yield (
        f"For the verdict over all years, each year's parameters were drawn together, and "
        f"independently from year to year, from {listed(shares, 12)}{others}. Each resident "
        "was run "
        "alone, and a pair coexisted if each species' mean log growth when rare was positive. "
        "That growth was split into mechanisms (Ellner, Snyder, Adler & Hooker 2019, Ecology "
        "Letters 22: 3–18), with births and seed survival as the environment and ΣαN as the "
        "competition."
    )
    if verdicts.draws[0]:
        yield (
            "For its chance, each draw also resampled the observed years with replacement."
            if first.is_resampled
            else "Its chance took those frequencies as known."
        )


def of_the_study(verdicts: Verdicts, *, sets: bool) -> Iterator[str]:
    """What follows the verdict on each pair. With `sets`, larger sets were judged too."""
    families = {each.family.code for each in verdicts.communities}
    if families == {NO_EQUATION}:
        if (verdicts.rho >= 0).any():
            yield (
                "Niche overlap and the fitness ratio came from sensitivities to competition "
                "(Carroll, Cardinale & Nisbet 2011)."
            )
    elif families - {NO_EQUATION, LAW_WATKINSON}:
        yield (
            "Niche overlap, ρ, and the fitness ratio followed Godoy, Kraft & Levine (2014, Ecology "
            "Letters 17: 836–844), with the most competition that a species can bear in place of "
            "their η − 1."
        )
    if any(verdicts.draws):
        yield (
            "Chances followed Bowler and colleagues (2022, Ecology Letters, doi 10.1111/ele.14011)."
        )
    if contrasts := contrasts_of(verdicts):
        yield (
            "Treatments were compared by the differences in each pair's ρ and log fitness ratio, "
            "and by the medians of those over the pairs, with the ratio's sign dropped."
        )
        if any(each.is_tested for each in contrasts):
            yield (
                "Their intervals hold the middle 95% of the draws, with no correction for "
                "multiple comparisons."
            )
    yield from _of_years(verdicts)
    if sets and has_sets(verdicts):
        yield (
            "Sets of three or more species were judged, without interference or noise, by their "
            "invasion graph (Hofbauer & Schreiber 2022, Journal of Mathematical Biology) and the "
            "stability of their equilibrium. Ω and θ followed Saavedra and colleagues (2017, "
            "Ecological Monographs 87: 470–486), with Ω as a share of all directions."
        )


def of_estimates(verdicts: Verdicts, *, sets: bool) -> str:
    """The whole paragraph, for a table of estimates."""
    plain = [each for each in verdicts.communities if not isinstance(each, AllYears)]
    families = list(dict.fromkeys(each.family for each in plain))
    if families[0].code == NO_EQUATION:
        parts = ["Each pair was judged by whether each species grew when rare among the other."]
    else:
        how = "at its own b where that was given" if verdicts.measured.any() else "or interference"
        equations = listed([family.described for family in families])
        parts = [f"Each pair was judged without noise {how}, in the equation {equations}."]
    values = [each.value for community in plain for each in community.inputs if each.value]
    if any(value.draws is not None for value in values):
        parts.append("The chance of an outcome is the share of the given draws that have it.")
    elif any(plan and not plan.community.is_resampled for plan in verdicts.draws):
        parts.append(
            "The chance of an outcome is its share of draws made from the standard errors or "
            "intervals, taken as independent."
        )
    return " ".join([*parts, *of_the_study(verdicts, sets=sets), THE_SOFTWARE])
