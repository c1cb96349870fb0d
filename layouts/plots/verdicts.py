"""Which sentences a two-species verdict gets. Nothing is worked out here."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from coexist_core import Scenario
from coexist_core.analyses.extinction import Risk
from coexist_core.analyses.outcomes import Fate, Outcome
from coexist_core.schema.numerals import brief, counted, fine_percent, percent
from coexist_core.two_species.basins import FateOfStarts
from coexist_core.two_species.branches import TippingPoint
from coexist_core.two_species.verdicts import Verdict
from layouts.plots import sentences as text
from layouts.plots.sentences import Words, fill, in_a_row, plain, say
from layouts.view import OUTCOME_NAMES, Markup, View, badge, el, remark

Line = Sequence[FateOfStarts]


@dataclass(frozen=True)
class Terms:
    """How a page speaks of its model."""

    outcomes: Mapping[str, str] = field(default_factory=OUTCOME_NAMES.copy)
    by_density: bool = False
    """Whether a state is told by its densities. If not, it is by species 1's share."""
    letter: str = "N"
    """For a density."""


def duration(length: int, discrete: bool) -> str:
    return counted(length, "year" if discrete else "time unit")


def _digits(value: float, *others: float) -> int:
    """Enough significant digits to tell a value from the others."""
    gaps = [gap for other in others if (gap := abs(value - other)) > 1e-12 * abs(value)]
    return max(3, 2 + math.ceil(math.log10(abs(value) / min(gaps)))) if value and gaps else 3


def _span(fate: FateOfStarts) -> Words:
    """Which stretch of a line of starts a fate has; empty if it has the whole."""
    shares = fate.starts == "share"
    low, high = (fine_percent(end) if shares else brief(end, 2) for end in (fate.low, fate.high))
    if fate.low > 0 and fate.high < 1:
        if fate.high - fate.low < 0.1 * min(fate.high, 1 - fate.low) or low == high:
            digits = _digits(fate.low, fate.high) - 1
            low, high = (
                f"{brief(100 * end, digits)}%" if shares else brief(end, digits)
                for end in (fate.low, fate.high)
            )
        return fill(text.BETWEEN, low=low, high=high)
    if fate.low > 0:
        return fill(text.ABOVE, low=low)
    return fill(text.BELOW, high=high) if fate.high < 1 else []


def _headline(line: Line) -> FateOfStarts | None:
    """The one stretch that tells the whole of a line of shares, seen from its own species."""
    by_fate = {fate.who: fate for fate in line}
    if len(line) == 1 or (len(line) == 3 and Fate.NEITHER in by_fate) or Fate.UNDECIDED in by_fate:
        return None
    mirrored = FateOfStarts(Fate.SPECIES2, "share", line[0].at, 1 - line[0].high, 1)
    return by_fate.get(Fate.BOTH) or by_fate.get(Fate.SPECIES1) or mirrored


def _every_stretch(line: Line) -> Words:
    first = text.FIRST_STRETCH if len(line) > 1 else text.FROM_ANY_MIXTURE
    parts = [
        fill(text.LATER_STRETCH if each.low else first, fate=text.FATES[each.who], span=_span(each))
        for each in line
    ]
    return in_a_row(parts, ", ", ", and ")


def _by_share(verdict: Verdict, when: str) -> Words:
    """Who persists from which mixtures, at the verdict's main total density."""
    line = verdict.along("share")[0]
    total, key = brief(line[0].at, 4), _headline(line)
    if key is None:
        return say(text.EVERY_STRETCH, when=when, total=total, stretches=_every_stretch(line))
    if key.who == Fate.BOTH:
        sentence = text.BOTH_IF
    elif all(fate.who != Fate.NEITHER for fate in line):
        sentence = text.EITHER_WINS
    elif len(verdict.lives_alone) == 1:
        sentence = text.ONLY_ONE_CAN_LIVE_IF
    else:
        sentence = text.WINS_OR_BOTH_LOST
    winner = key.who.winner
    return say(sentence, when=when, total=total, span=_span(key), winner=winner, loser=3 - winner)


def _newcomer(number: int, line: Line) -> Words:
    """Empty if it can join from any density."""
    if joins := next((fate for fate in line if fate.who == Fate.BOTH), None):
        need = text.MUST_START_WITHIN if joins.high < 1 else text.MUST_START
        return fill(need, newcomer=number, span=_span(joins)) if len(line) > 1 else []
    ends = {
        Fate.only(number): text.REPLACES,
        Fate.only(3 - number): text.IS_LOST,
        Fate.NEITHER: text.DIES_WITH_THE_OTHER,
        Fate.UNDECIDED: text.IS_UNDECIDED,
    }
    parts = [in_a_row([[ends[fate.who]], _span(fate)]) for fate in line]
    return fill(text.NEWCOMER_ENDS, newcomer=number, ends=in_a_row(parts, ", ", ", and "))


def _together(verdict: Verdict, terms: Terms, when: str) -> Words:
    point, is_global = verdict.points[0], verdict.outcome == Outcome.COEXISTENCE
    if is_global and not terms.by_density:
        return say(text.BOTH_AT_A_SHARE, when=when, share=fine_percent(point.frequency))
    at = text.AT_DENSITIES if len(verdict.points) == 1 else text.FOR_EXAMPLE_AT_DENSITIES
    lines = [(i, line) for i in (1, 2) for line in verdict.along(f"newcomer{i}")]
    needs = in_a_row([_newcomer(*each) for each in lines], ", and ")
    sentence = text.BOTH_BUT_NOT_AS_NEWCOMERS if needs else text.BOTH_FROM_SOME_STARTS
    densities = fill(at, n1=brief(point.n1), n2=brief(point.n2))
    return say(
        text.BOTH_FROM_ANY_START if is_global else sentence,
        when=when,
        densities=densities,
        needs=needs,
    )


def without_noise(verdict: Verdict, terms: Terms, when: str) -> Words:
    if verdict.outcome == Outcome.UNDECIDED:
        return say(text.UNDECIDED, when=when)
    if verdict.outcome == Outcome.NEUTRAL:
        return say(text.NEUTRAL if verdict.fates else text.NEUTRAL_LINE, when=when)
    if verdict.points and not verdict.points[0].stable and not terms.by_density:
        share = fine_percent(verdict.points[0].frequency)
        return say(text.AT_THE_TIPPING_POINT, when=when, share=share)
    if verdict.along("share"):
        return _by_share(verdict, when)
    if verdict.outcome.coexists:
        return _together(verdict, terms, when)
    if not (winner := verdict.fates[0].who.winner):
        return say(text.NEITHER, when=when)
    sentence = text.ONLY_ONE_CAN_LIVE if len(verdict.lives_alone) == 1 else text.DRIVES_OUT
    return say(sentence, when=when, winner=winner, loser=3 - winner)


def _other_totals(verdict: Verdict) -> Words:
    if not verdict.depends_on_total:
        return []
    main, low, high = verdict.along("share")

    def told(line: Line) -> Words:
        key = _headline(line) if [f.who for f in line] == [f.who for f in main] else None
        return _span(key) if key else _every_stretch(line)

    totals = {"low": brief(low[0].at, 4), "high": brief(high[0].at, 4)}
    return say(text.DEPENDS_ON_THE_TOTAL, **totals, if_low=told(low), if_high=told(high))


def _ranges(scenario: Scenario, tipping: TippingPoint) -> Words:
    """Every range of one parameter in which the species can coexist."""
    parameter = scenario.schema.parameter(tipping.parameter)
    searched = {"symbol": parameter.symbol, "low": brief(tipping.low), "high": brief(tipping.high)}
    if math.isnan(tipping.value):
        return say(text.WHOLE_RANGE if tipping.ranges else text.NO_RANGE, **searched)
    ends = [tipping.now, *(end for each in tipping.ranges for end in (each.low, each.high))]
    parts = []
    for each in tipping.ranges:
        low, high = (brief(end, min(9, _digits(end, *ends))) for end in (each.low, each.high))
        one_sided = text.ABOVE if each.low > tipping.low else text.BELOW
        is_inside = tipping.low < each.low and each.high < tipping.high
        parts.append(fill(text.BETWEEN if is_inside else one_sided, low=low, high=high))
    distance = abs(tipping.value - tipping.now)
    if distance <= 1e-9 * abs(tipping.now):
        place = fill(text.AT_THE_EDGE)
    elif parameter.slider is not None and parameter.slider.log:
        place = fill(text.NOW_AT, now=brief(tipping.now, 4))
    else:
        place = fill(text.FROM_YOURS, distance=brief(distance, 2))
    return say(text.RANGES, **searched, ranges=in_a_row(parts, ", ", " or "), place=place)


def _risk(risk: Risk, time: str) -> Words:
    if risk.absent:
        who = text.BOTH_SPECIES if len(risk.absent) == 2 else text.ONE_SPECIES
        sentence = text.STARTS_ABSENT if min(risk.n1, risk.n2) == 0 else text.STARTS_TOO_LOW
        return say(sentence, who=fill(who, number=risk.absent[0]))
    if risk.balanced:
        return say(text.BALANCED)
    if not risk.causes:
        lasts = text.ONE_RUN_IS_DOOMED if risk.p_outside else text.ONE_RUN_KEEPS
        slots = {"start": text.STARTS[risk.start], "year": f"{risk.median_years:,.0f}"}
        return [remark(*say(text.ONE_RUN_LOSES if risk.p_loss else lasts, time=time, **slots))]
    slots = {"causes": text.CAUSES[risk.causes], "time": time, "risk": percent(risk.p_loss)}
    if risk.understates:
        return say(text.RISK_NOW_AND_LATER, **slots, later=percent(risk.p_outside))
    return say(text.RISK, **slots)


def runs_note(risk: Risk | None) -> Words:
    if not risk or risk.absent or not risk.causes:
        return []
    note = say(
        text.SIMULATED if risk.start == "coexistence" else text.SIMULATED_FROM,
        runs=counted(risk.runs, "run"),
        start=text.STARTS[risk.start],
        low=percent(risk.p_loss_low),
        high=percent(risk.p_loss_high),
    )
    return in_a_row([note, say(text.OUT_OF_REACH) if risk.out_of_reach else []])


def verdict_view(
    scenario: Scenario,
    verdict: Verdict,
    terms: Terms,
    sentences: Sequence[Words],
    notes: Sequence[Words] = (),
    beside_badge: Sequence[Markup] = (),
) -> View:
    ranges = [_ranges(scenario, verdict.tipping)]
    if verdict.tipping.gave_up:
        symbol = scenario.schema.parameter(verdict.tipping.parameter).symbol
        ranges.append(say(text.SEARCH_GAVE_UP, symbol=symbol))
    small = [_other_totals(verdict)]
    if verdict.not_done:
        small.append(say(text.NOT_DONE, reason=verdict.not_done))
    if any(fate.starts in ("newcomer1", "newcomer2") for fate in verdict.fates):
        small.append(say(text.WHAT_A_NEWCOMER_IS))
    small_print = el(
        "p.small",
        badge(verdict.outcome, terms.outcomes[verdict.outcome]),
        *beside_badge,
        remark(f" {plain(in_a_row(ranges))}"),
        f" {plain(in_a_row([*small, *notes, runs_note(verdict.risk)]))}".rstrip(),
    )
    return View(body=el("div", el("p.sentence", *in_a_row(sentences)), small_print))


def draw_verdict(
    scenario: Scenario, verdict: Verdict, terms: Terms, is_noisy: bool, discrete: bool
) -> View:
    sentences = [without_noise(verdict, terms, text.WITHOUT_NOISE if is_noisy else "")]
    if verdict.risk:
        sentences.append(_risk(verdict.risk, duration(verdict.risk.horizon, discrete)))
    return verdict_view(scenario, verdict, terms, sentences)
