"""Why a pair is incomplete, or what was assumed for it or is undefined."""

from collections.abc import Iterator

import numpy as np

from coexist_core.analyses import outcomes
from coexist_core.field_data.families import BEVERTON_HOLT, HASSELL, LOTKA_VOLTERRA, RICKER
from coexist_core.field_data.judging import invasion
from coexist_core.field_data.judging.dynamics import OWN_B
from coexist_core.field_data.judging.stable_points import MOST_B, RESTLESS, STEADY
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.schema.numerals import brief

_CHAOS = 2.7
"""The ln η above which a Ricker species with no seed bank is chaotic, but for narrow windows."""


def _at_equilibrium(verdicts: Verdicts, pair: int) -> str:
    one, two, _ = verdicts.names[pair]
    on1, on2 = verdicts.pressure[:, pair].tolist()
    result = {
        outcomes.COEXISTENCE: "they would coexist",
        outcomes.SPECIES1_WINS: f"{one} would win",
        outcomes.SPECIES2_WINS: f"{two} would win",
        outcomes.CONTINGENT_EXCLUSION: "either could win",
    }.get(invasion.by_invasion(1 - on1, 1 - on2))
    return f" If each stayed at its equilibrium, {result}." if result else ""


def _obstacle(verdicts: Verdicts, pair: int) -> str:
    obstacle = verdicts.invasions.obstacles[pair]
    if obstacle == invasion.OVERSHOOT:
        return (
            "With λg above 4 and no seed bank, the linear equation overshoots until λ − ΣαN is "
            f"below 0, and a species is lost even alone.{_at_equilibrium(verdicts, pair)}"
        )
    if obstacle == invasion.JOINT_OVERSHOOT:
        return (
            "Each can invade, but together they overshoot until λ − ΣαN is below 0, and a species "
            "with no seed bank is then lost."
        )
    if obstacle == invasion.POLE:
        helped = int(
            np.isnan(verdicts.invasions.rates[1, pair]) or verdicts.values["alpha12"][pair] >= 0
        )
        names = verdicts.names[pair]
        return (
            f"{names[1 - helped]} helps {names[helped]} so much that 1 + ΣαN reaches 0, where the "
            "equation has no meaning."
        )
    if obstacle == invasion.UNBOUNDED:
        pole = (
            ", or until 1 + ΣαN reaches 0"
            if verdicts.family[pair] in (BEVERTON_HOLT, HASSELL)
            else ""
        )
        return f"They help each other so much that they grow without bound{pole}."
    if obstacle == invasion.TOO_DENSE:
        return "An exponent is so small that the densities are too large to compute."
    if obstacle == invasion.UNSOUND:
        return "The estimates make no model."
    return "From some starts the numbers grow without bound, or until the equation has no meaning."


def _by_invasion(verdicts: Verdicts, pair: int) -> str:
    one, two, _ = verdicts.names[pair]
    return {
        outcomes.COEXISTENCE: "Each can invade the other",
        outcomes.SPECIES1_WINS: f"Only {one} can invade",
        outcomes.SPECIES2_WINS: f"Only {two} can invade",
    }.get(int(verdicts.invasions.codes[pair]), "Neither can invade the other")


def _beyond_invasion(verdicts: Verdicts, pair: int) -> str:
    """Why the outcome is not the one that the invasion rates suggest."""
    code, invading = verdicts.codes[pair], _by_invasion(verdicts, pair)
    if code == invasion.UNDECIDED:
        rest = "ong runs do not settle, so it is not known whether both can persist."
        return f"L{rest}" if verdicts.interfering[pair] else f"{invading}, but l{rest}"
    if code > outcomes.CONTINGENT_COEXISTENCE:
        return f"{invading}, but runs from other starts end otherwise."
    if verdicts.invasions.codes[pair] == outcomes.COEXISTENCE:
        return f"{invading}, but from some starts they overshoot and do not both persist."
    return f"{invading}, but they can coexist once both are common."


def _cycles(verdicts: Verdicts, pair: int, cycling: list[bool]) -> Iterator[str]:
    names = [
        name for name, cycles in zip(verdicts.names[pair], cycling, strict=False) if cycles and name
    ]
    banks = [verdicts.values[f"survival{i}"][pair] > 0 for i in "12"]
    ricker = verdicts.family[pair] == RICKER
    if names:
        who = f"Alone, {' and '.join(names)} {'do' if len(names) > 1 else 'does'} not settle"
        if verdicts.simulated[pair]:
            yield (
                f"{who}, so invasion was simulated, and may not agree with ρ and the fitness ratio."
            )
        else:
            yield f"{who}."
    if ricker and verdicts.codes[pair] == outcomes.COEXISTENCE:
        most = verdicts.invasions.bearable[:, pair]
        if verdicts.facilitating[pair] and verdicts.restless[pair]:
            yield "Help makes a Ricker species overshoot, with crashes that it may not survive."
        elif any(not bank and q > _CHAOS for bank, q in zip(banks, most, strict=True)):
            yield (
                "At this λ the Ricker map is chaotic, with crashes that a real population "
                "may not survive."
            )


def _own_b(verdicts: Verdicts, pair: int) -> str:
    parts = [
        f"{brief(verdicts.values[b][pair])} on {name}" if given else f"0 on {name} (not measured)"
        for b, name, given in zip(
            OWN_B, verdicts.names[pair], verdicts.given_b[:, pair], strict=False
        )
    ]
    return f"Judged at its own b: {' and '.join(parts)}."


def notes(verdicts: Verdicts) -> list[str]:
    found, chances = verdicts.invasions, verdicts.chances
    doomed, cycling = (found.bearable <= 0).T.tolist(), found.cycling.T.tolist()
    codes, rho, species = (
        verdicts.codes.tolist(),
        verdicts.rho.tolist(),
        verdicts.species.T.tolist(),
    )
    helping, steadiness = verdicts.facilitating.tolist(), verdicts.steadiness.tolist()
    largest, every = verdicts.largest_b.tolist(), []
    for pair, index in enumerate(verdicts.community.tolist()):
        each = verdicts.communities[index]
        if codes[pair] == invasion.INCOMPLETE:
            every.append(each.faults(verdicts.place[pair]) or _obstacle(verdicts, pair))
            continue
        if verdicts.by_rates[pair]:
            dispute = verdicts.disputes.get(verdicts.names[pair], "")
            every.append(f"{dispute} {each.note(verdicts.place[pair], codes[pair])}".strip())
            continue
        limit = "r ≤ 0" if each.family.code == LOTKA_VOLTERRA else "η ≤ 1"
        parts = [
            f"{each.names[k]} cannot replace itself even alone ({limit})."
            for k, lost in zip(species[pair], doomed[pair], strict=True)
            if lost
        ]
        if verdicts.disputed[pair]:
            parts.append(verdicts.disputes[verdicts.names[pair]])
        if codes[pair] == invasion.UNDECIDED or verdicts.overturned[pair]:
            parts.append(_beyond_invasion(verdicts, pair))
        if verdicts.measured[pair]:
            parts.append(_own_b(verdicts, pair))
        if helping[pair]:
            parts.append("A negative α is facilitation, so there is no ρ or fitness ratio.")
        if rho[pair] == 0:
            parts.append("An α between them is 0, so there is no fitness ratio.")
        if any(cycling[pair]):
            parts += _cycles(verdicts, pair, cycling[pair])
        if steadiness[pair] != STEADY:
            why = "has no stable point" if steadiness[pair] == RESTLESS else "cycles as b rises"
            parts.append(f"The pair {why}, so its largest b is from long runs.")
        if verdicts.may_bear_more[pair]:
            parts.append("Past its largest b the outcome is undecided, so it may bear more.")
        if largest[pair] == MOST_B:
            parts.append(f"The search for its largest b stopped at {MOST_B:,.0f}.")
        if chances and (lacking := chances.lacking[pair]):
            parts.append(f"Left out for lack of a usable value: {lacking:,} of its draws.")
        every.append(" ".join(parts))
    return every
