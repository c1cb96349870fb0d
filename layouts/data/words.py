"""The verdict on all the pairs, and the rows of their table."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from coexist_core import Scenario
from coexist_core.analyses import outcomes
from coexist_core.analyses.noise import wilson_interval
from coexist_core.field_data import stress
from coexist_core.field_data.verdicts import INCOMPLETE, OUTCOMES, Verdicts
from coexist_core.numerics.arrays import Bools, Floats
from coexist_core.schema.numerals import brief, percent, run_count
from layouts.view import OUTCOME_NAMES, Markup, el, strong

_MOST_WARNINGS = 12
_OTHERS = (
    ((outcomes.SPECIES1_WINS, outcomes.SPECIES2_WINS), "one species always wins"),
    ((outcomes.CONTINGENT_EXCLUSION,), "either may win"),
    ((outcomes.NEUTRAL,), "neither has the advantage"),
    ((outcomes.BOTH_LOST,), "both are lost"),
)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def plain_label(text: str, longest: int = 60) -> str:
    """A user's name for a figure, in which Plotly would read tags, entities and templates."""
    short = text if len(text) <= longest else f"{text[: longest - 1]}…"
    return "".join(f"&#{ord(letter)};" if letter in "&<>%$" else letter for letter in short)


def treatment(group: str | None) -> str:
    """A treatment's name, for where nothing else says what a bare 1 or 2 is."""
    return f"treatment {group}" if group and len(group) <= 2 else group or ""


def outcome_text(code: int, one: str, two: str) -> str:
    winner = {outcomes.SPECIES1_WINS: one, outcomes.SPECIES2_WINS: two}.get(code)
    return f"{winner} wins" if winner else OUTCOME_NAMES.get(OUTCOMES[code], "Incomplete")


def tally(codes: Any) -> tuple[str, str]:
    """How many of these pairs coexist, and a sentence on the others."""
    counts = np.bincount(codes, minlength=len(OUTCOMES))
    judged = len(codes) - int(counts[INCOMPLETE])
    parts = [f"in {n:,}, {what}" for some, what in _OTHERS if (n := counts[list(some)].sum())]
    rest = "; ".join(parts)
    share = f"{counts[outcomes.COEXISTENCE]:,} of {counted(judged, 'pair')}"
    return share, f"{rest[:1].upper()}{rest[1:]}." if rest else ""


def verdict(verdicts: Verdicts, generated: bool) -> Markup:
    share, rest = tally(verdicts.codes)
    incomplete = int((verdicts.codes == INCOMPLETE).sum())
    share = share.replace(" pair", " complete pair") if incomplete else share
    sentence: list[Markup] = [strong(share), f" can coexist without interference or noise. {rest}"]
    if incomplete == len(verdicts):
        sentence = ["No pair has all the estimates that a verdict needs."]
    species = {name for community in verdicts.communities for name in community.names}
    groups = len(verdicts.communities)
    where = f" in {groups} treatments" if groups > 1 else ""
    small = [f"{len(species):,} species{where} make {counted(len(verdicts), 'pair')}."]
    if incomplete:
        small.append(
            f"{incomplete:,} {'is' if incomplete == 1 else 'are'} incomplete; the table says why."
        )
    if len(verdicts.coexisting):
        pair = int(np.nanargmax(verdicts.largest_b))
        one, two, group = verdicts.names[pair]
        small.append(
            f"{one} and {two}{f' ({treatment(group)})' if group else ''} bear "
            f"{'the most ' * (len(verdicts.coexisting) > 1)}interference: up to "
            f"b = {brief(verdicts.largest_b[pair])}."
        )
    label = el("span.badge", "Generated example, not field data") if generated else None
    return el("div", el("p.sentence", *sentence), el("p.small", label, " ", " ".join(small)))


def warnings_list(warnings: Sequence[str]) -> Markup | None:
    if len(warnings) < 2:
        return next(iter(warnings), None)
    items = [el("li", text) for text in warnings]
    if len(items) <= _MOST_WARNINGS:
        return el("ul", *items)
    return el("details", el("summary", f"{len(items)} things to check"), el("ul", *items))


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
        "note": verdicts.notes,
        "query": stress.queries(verdicts),
        "coexisting": verdicts.coexisting,
    }


def risk_cells(risks: Floats, runs: int) -> list[tuple[str, str]]:
    """Each risk as text, and its 95% interval."""
    ends = zip(risks.tolist(), *(e.tolist() for e in wilson_interval(risks, runs)), strict=True)
    return [
        (percent(risk), f"95% interval {percent(low)} to {percent(high)}")
        for risk, low, high in ends
    ]


def bearing(scenario: Scenario, stable: Bools) -> Markup:
    if not len(stable):
        return "No pair coexists even without interference, so there is no risk to work out."
    pairs = counted(len(stable), "coexisting pair")
    return el(
        "span",
        f"At b = {brief(scenario['b'])}, ",
        strong(f"{stable.sum():,} of {pairs}"),
        " can still coexist"
        f"{'' if stable.all() else '; the rest will lose a species in the end'}. The risk is the "
        f"share of runs with a loss within {counted(scenario['years'], 'year')}.",
    )


def runs_note(scenario: Scenario) -> str:
    return (
        f"Risks are simulated: {run_count(scenario['runs'])} a pair, standard error up to "
        f"{percent(0.5 / scenario['runs'] ** 0.5)}. The rest is exact, given your estimates."
    )
