"""The verdict on all the pairs, and the rows of their table."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses import outcomes
from coexist_core.analyses.noise import wilson_interval
from coexist_core.field_data.judging import links, stress
from coexist_core.field_data.judging.invasion import INCOMPLETE, OUTCOMES, UNDECIDED
from coexist_core.field_data.judging.notes import notes
from coexist_core.field_data.judging.verdicts import Verdicts
from coexist_core.field_data.judging.years import AllYears
from coexist_core.numerics.arrays import Floats, Ints
from coexist_core.schema.numerals import brief, counted, percent
from layouts.messages import without_flags
from layouts.view import OUTCOME_NAMES, Markup, el, strong

_MOST_WARNINGS = 12
_OTHERS = (
    ((outcomes.SPECIES1_WINS, outcomes.SPECIES2_WINS), "one species always wins"),
    ((outcomes.CONTINGENT_EXCLUSION,), "either may win"),
    ((outcomes.NEUTRAL,), "neither has the advantage"),
    ((outcomes.BOTH_LOST,), "both are lost"),
    ((UNDECIDED,), "the outcome is undecided"),
)


def plain_label(text: str, longest: int = 60) -> str:
    """A user's name for a figure, in which Plotly would read tags, entities and templates."""
    short = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return "".join(f"&#{ord(letter)};" if letter in "&<>%$" else letter for letter in short)


def treatment(group: str | None) -> str:
    """A treatment's name, for where nothing else says what a bare 1 or 2 is."""
    return f"treatment {group}" if group and len(group) <= 2 else group or ""


def pair_title(one: str, two: str, group: str | None) -> str:
    return f"{one} × {two}" + (f" ({treatment(group)})" if group else "")


def short_names(names: Sequence[str], longest: int = 11) -> list[str]:
    """Poa annua is P. annua, unless that or any shortening makes two alike."""
    brief_ = [re.sub(r"^([A-Z])[a-z]+[ _.](?=[a-z]{3})", r"\1. ", name) for name in names]
    for size in (longest, 2 * longest):
        short = [name if len(name) <= size else f"{name[: size - 1]}…" for name in brief_]
        if len(set(short)) == len(set(names)):
            return short
    return [name[:60] for name in names]


def pair_labels(pairs: Sequence[tuple[str, str]]) -> list[str]:
    names = list(dict.fromkeys(name for pair in pairs for name in pair))
    short = dict(zip(names, short_names(names), strict=True))
    return [f"{short[one]} × {short[two]}" for one, two in pairs]


def chance_text(verdicts: Verdicts, pair: int) -> str:
    chance = verdicts.chances.coexistence[pair] if verdicts.chances else math.nan
    return percent(chance) if chance >= 0 else ""


def outcome_text(code: int, one: str, two: str) -> str:
    winner = {outcomes.SPECIES1_WINS: one, outcomes.SPECIES2_WINS: two}.get(code)
    return f"{winner} wins" if winner else OUTCOME_NAMES.get(OUTCOMES[code], "Incomplete")


def tally(codes: Any) -> tuple[str, str]:
    """How many of these pairs coexist, and a sentence on the others."""
    counts = np.bincount(codes, minlength=len(OUTCOMES))
    judged = len(codes) - int(counts[INCOMPLETE])
    parts = [f"in {n:,}, {what}" for some, what in _OTHERS if (n := counts[list(some)].sum())]
    rest = "; ".join(parts)
    share = f"{counts[: outcomes.CONTINGENT_COEXISTENCE + 1].sum():,} of {counted(judged, 'pair')}"
    return share, f"{rest[:1].upper()}{rest[1:]}." if rest else ""


def chances_text(verdicts: Verdicts, pair: int, one: str, two: str) -> list[str]:
    """Each outcome that the pair's draws have, with its share, from the likeliest."""
    if verdicts.chances is None:
        return []
    shares = sorted(enumerate(verdicts.chances.shares[:, pair].tolist()), key=lambda s: -s[1])
    return [
        f"{outcome_text(code, one, two)}: {percent(share)}" for code, share in shares if share > 0
    ]


def _sureness(verdicts: Verdicts) -> list[Markup]:
    sure, judged = verdicts.sureness
    return (
        [
            strong(f"{sure:,} of {counted(judged, 'verdict')}"),
            f" {'is' if 1 in (sure, judged) else 'are'} sure: {verdicts.sure_means}. "
            "At the best estimates, ",
        ]
        if judged
        else []
    )


def _conditions(verdicts: Verdicts) -> str:
    contingent = int((verdicts.codes == outcomes.CONTINGENT_COEXISTENCE).sum())
    starts = f" ({contingent:,} only from some starts)" if contingent else ""
    if verdicts.over_years.any():
        return "over all years, drawn at random"
    if verdicts.by_rates.all():
        return "by their growth when rare"
    if not verdicts.measured.any():
        return f"without interference or noise{starts}"
    return f"without noise, at the interference that was measured{starts}"


def _of_years(verdicts: Verdicts) -> Iterator[str]:
    pooled = verdicts.communities[0]
    assert isinstance(pooled, AllYears)
    seen = f"only {counted(int(pooled.samples.max()) + 1, 'year')} seen"
    if verdicts.over_years.sum() == 1 and (chance := chance_text(verdicts, 0)):
        yield f"The chance of coexistence is {chance}{f', with {seen}' * pooled.is_resampled}."
    elif verdicts.draws[0] and pooled.is_resampled:
        yield f"The chances allow for {seen}."
    codes = verdicts.codes[~verdicts.over_years]
    holding, judged = (codes <= outcomes.CONTINGENT_COEXISTENCE).sum(), (codes != INCOMPLETE).sum()
    yield (
        f"If any one year came again and again, {holding:,} of {judged:,} verdicts would be "
        "coexistence."
    )


def verdict(verdicts: Verdicts, generated: bool) -> Markup:
    codes = verdicts.codes[verdicts.headline]
    (share, rest), incomplete = tally(codes), int((codes == INCOMPLETE).sum())
    share = share.replace(" pair", " complete pair") if incomplete else share
    sentence: list[Markup] = [
        *_sureness(verdicts),
        strong(share),
        f" can coexist {_conditions(verdicts)}. {rest}",
    ]
    if incomplete == len(codes):
        sentence = ["No pair can be judged."]
    species = {name for community in verdicts.communities for name in community.names}
    groups = len(verdicts.communities)
    where = f" in {groups} treatments" if groups > 1 else ""
    small = [f"{len(species):,} species{where} make {counted(len(verdicts), 'pair')}."]
    if verdicts.over_years.any():
        small = list(_of_years(verdicts))
    if incomplete:
        small.append(
            f"{incomplete:,} {'is' if incomplete == 1 else 'are'} incomplete; the table says why."
        )
    if (verdicts.largest_b > 0).any():
        pair = int(np.nanargmax(verdicts.largest_b))
        one, two, group = verdicts.names[pair]
        small.append(
            f"{one} and {two}{f' ({treatment(group)})' if group else ''} bear "
            f"{'the most ' if len(verdicts.coexisting) > 1 else ''}interference: up to "
            f"b = {brief(verdicts.largest_b[pair])}."
        )
    if cycling := int(verdicts.restless.sum()):
        small.append(
            f"In {counted(cycling, 'coexisting pair')} numbers never settle, and crashes may lose "
            "a species."
        )
    label = el("span.badge", "Generated example, not field data") if generated else None
    return el("div", el("p.sentence", *sentence), el("p.small", label, " ", " ".join(small)))


def warnings_list(warnings: Sequence[str], most: int = _MOST_WARNINGS) -> Markup | None:
    warnings = list(map(without_flags, warnings))
    if len(warnings) < 2:
        return next(iter(warnings), None)
    items = [el("li", text) for text in warnings]
    if len(items) <= most:
        return el("ul", *items)
    return el("details", el("summary", f"{len(items)} things to check"), el("ul", *items))


def _uncertainty(verdicts: Verdicts, names: list[str]) -> dict[str, Any]:
    """More columns for `rows`. `names` are those of BOUNDED there."""
    if (chances := verdicts.chances) is None:
        return {}
    return {
        "chance": chances.coexistence,
        "chanceText": [percent(p) if p >= 0 else "" for p in chances.coexistence.tolist()],
        "chances": [
            "; ".join(chances_text(verdicts, pair, one, two))
            for pair, (one, two, _) in enumerate(verdicts.names)
        ],
        **{
            f"{name}Ends": [
                f"{brief(low, 2)} to {brief(high, 2)}" if low >= 0 else ""
                for low, high in ends.T.tolist()
            ]
            for name, ends in zip(names, chances.ends, strict=True)
        },
    }


def rows(verdicts: Verdicts) -> dict[str, Any]:
    """The table as columns: numbers to sort by, and each as text."""

    def texts(numbers: Floats) -> list[str]:
        return ["" if math.isnan(number) else brief(number) for number in numbers.tolist()]

    codes = verdicts.codes.tolist()
    numbers = {"rho": verdicts.rho, "ratio": verdicts.fitness_ratio, "largest": verdicts.largest_b}
    return {
        "pair": [f"{one} × {two}" for one, two, _ in verdicts.names],
        "group": [group for *_, group in verdicts.names],
        "outcome": codes,
        "outcomeNames": OUTCOMES,
        "outcomeText": [
            outcome_text(code, one, two)
            for code, (one, two, _) in zip(codes, verdicts.names, strict=True)
        ],
        **numbers,
        **{f"{name}Text": texts(column) for name, column in numbers.items()},
        **_uncertainty(verdicts, list(numbers)),
        "note": notes(verdicts),
        "unsure": verdicts.unsure,
        "link": links.links(verdicts, stress.conditions()),
        "basis": _table_note(verdicts),
        "coexisting": verdicts.coexisting,
        "first": int(verdicts.over_years.sum()),
    }


def _table_note(verdicts: Verdicts) -> str:
    if any(verdicts.draws):
        return "Small figures are 95% intervals, over the draws that have such a value."
    if verdicts.by_rates.all():
        return "Outcomes follow from your growth rates."
    exact = (verdicts.main_model | (verdicts.codes == INCOMPLETE)).all()
    return f"Outcomes are {'exact' if exact else 'numerical'}, given your estimates."


def risk_cells(risks: Floats, runs: int) -> list[tuple[str, str, str]]:
    """Each risk as text, its 95% interval, and the part of it that is not yet a loss."""
    lows, highs = (ends.tolist() for ends in wilson_interval(risks[:, 0], runs))
    return [
        (
            percent(risk),
            f"95% interval {percent(low)} to {percent(high)}",
            f"{percent(lost)} already lost" if percent(lost) != percent(risk) else "",
        )
        if risk >= 0
        else ("undefined", "In some runs the equation breaks down", "")
        for (risk, lost), low, high in zip(risks.tolist(), lows, highs, strict=True)
    ]


def what_if(verdicts: Verdicts, scenario: Scenario, codes: Ints) -> Markup:
    """`codes` are the coexisting pairs' outcomes at the chosen b."""
    if not len(codes):
        if verdicts.by_rates.any():
            return "A risk needs a pair that coexists in one year's equation, and there is none."
        even = "" if verdicts.measured.any() else " even without interference"
        return f"No pair coexists{even}, so there is no risk to work out."
    own, b = verdicts.measured[verdicts.coexisting], f"b = {brief(scenario['b'])}"
    if own.any():
        b = "each pair's own b" if own.all() else f"{b}, or a pair's own b where that was measured"
    holding, open_ = (codes <= outcomes.CONTINGENT_COEXISTENCE).sum(), (codes >= INCOMPLETE).sum()
    rest = [f"; for {open_:,} that is undecided"] if open_ else []
    if holding + open_ < len(codes):
        rest.append("; the rest would lose a species in the end")
    return el(
        "span",
        f"At {b}, ",
        strong(f"{holding:,} of {counted(len(codes), 'coexisting pair')}"),
        f" could still coexist{''.join(rest)}. The risk is the share of runs that lose a species "
        f"within {counted(scenario['years'], 'year')}, or by then are doomed to.",
    )


def runs_note(verdicts: Verdicts, scenario: Scenario) -> str:
    drawn = (
        ", each with a draw of the estimates"
        if any(verdicts.draws) and scenario["uncertain"]
        else ""
    )
    return (
        f"Risks are simulated: {counted(scenario['runs'], 'run')} a pair{drawn}, standard error "
        f"up to {percent(0.5 / scenario['runs'] ** 0.5)}."
    )


def basis(verdicts: Verdicts) -> str:
    """What a plot of the outcomes rests on."""
    return "At the best estimates" if any(verdicts.draws) else "Given your estimates"
