"""Which sentences the verdict on a typed model gets."""

import math
from collections.abc import Sequence

from coexist_core import Scenario
from coexist_core.analyses.extinction import Risk
from coexist_core.analyses.outcomes import Outcome
from coexist_core.custom.dynamics.attractors import Attractor
from coexist_core.custom.results.states import Total, ask_for_starts
from coexist_core.custom.results.verdict import Verdict
from coexist_core.custom.settings import system_of
from coexist_core.schema.numerals import brief, percent
from layouts.custom.words import Variables, listed, names, stop_at_zero
from layouts.plots import sentences as text
from layouts.plots.sentences import Words, fill, in_a_row, plain, say
from layouts.plots.verdicts import duration, runs_note
from layouts.view import Markup, View, badge, el

_MOST_ENDS = 4


def _end(attractor: Attractor, variables: Variables) -> Words:
    def levels(which: Sequence[int], template: str = text.NAMED_LEVEL) -> str:
        pairs = ((variables.name(i), brief(attractor.low[i - 1])) for i in which if attractor.low)
        return listed([template.format(name=name, level=level) for name, level in pairs])

    species = levels(variables.species_among(attractor.present), "{level}")
    parts = (text.AT_LEVELS, species), (text.WITH_RESOURCES, levels(variables.resources))
    cycle = text.YEARLY_CYCLE
    if attractor.kind == "forced":
        cycle = text.FORCED_CYCLE if attractor.period == 1 else text.LONGER_FORCED_CYCLE
    return fill(
        cycle if attractor.period else text.ENDS[attractor.kind],
        who=variables.who_persists(attractor.present),
        place="".join(template.format(levels=each) for template, each in parts if each),
        levels=levels(attractor.present),
        period=attractor.period,
        unsteady=variables.listed(attractor.unsteady) or text.A_DENSITY,
    )


def _ends(attractors: Sequence[Attractor], variables: Variables) -> Words:
    ends = [_end(each, variables) for each in attractors[:_MOST_ENDS]]
    if len(attractors) > _MOST_ENDS:
        ends.append(fill(text.MORE_ENDS, count=len(attractors) - _MOST_ENDS))
    return in_a_row(ends, "; or ")


def _distinct(attractors: Sequence[Attractor], variables: Variables) -> list[Attractor]:
    """Where the start sets the levels, a point with the same species is one such level."""
    free = {variables.species_among(a.present) for a in attractors if a.kind == "neutral"}
    return [
        a for a in attractors if a.kind != "point" or variables.species_among(a.present) not in free
    ]


def _without_noise(verdict: Verdict, variables: Variables, briefly: bool) -> Words:
    found, slow = _distinct(verdict.attractors, variables), verdict.unsettled
    if verdict.outcome == Outcome.NEUTRAL:
        sentence = text.LINE_OF_EQUILIBRIA
    elif verdict.period and verdict.outcome == Outcome.UNDECIDED:
        sentence = text.FORCED_AND_OPEN
    elif not found:
        sentence = text.NONE_SETTLED
    elif verdict.outcome == Outcome.UNDECIDED:
        sentence = text.SOME_UNSETTLED
    elif len(found) > 1:
        sentence = text.START_DECIDES
    elif briefly or slow == verdict.starts:
        sentence = text.ONE_END
    else:
        sentence = text.FROM_SOME_STARTS if slow else text.FROM_ALL_STARTS
    when = text.WITHOUT_NOISE if verdict.outcome_with_noise else text.IN_THE_LONG_RUN
    counts = {"starts": verdict.starts, "slow": slow, "settled": verdict.starts - slow}
    return say(sentence, when=when, ends=_ends(found, variables), **counts)


def _risk(verdict: Verdict, risk: Risk, discrete: bool, variables: Variables) -> Words:
    levels = {i: brief(level, 2) for i, level in enumerate(risk.thresholds, start=1) if level}
    template = text.BELOW_LEVEL if len(set(levels.values())) == 1 else text.NAMED_BELOW_LEVEL
    each = (template.format(name=variables.name(i), level=level) for i, level in levels.items())
    # Only a species stays at 0.
    sentence = text.TYPED_RISK if verdict.species else text.TYPED_NEAR_ZERO
    return say(
        text.TYPED_STARTS_TOO_LOW if risk.absent else sentence,
        who=variables.listed(variables.all_species) if variables.has_one_species else text.ANY_ONE,
        below=listed(list(dict.fromkeys(each)), "or"),
        time=duration(risk.horizon, discrete),
        risk=percent(risk.p_loss),
    )


def _sentences(verdict: Verdict, variables: Variables, discrete: bool) -> list[Words]:
    if verdict.missing_starts:
        return [[ask_for_starts(verdict.variables, verdict.missing_starts)]]
    noise_is_judged = verdict.outcome_with_noise not in (None, Outcome.UNDECIDED)
    calm = [_without_noise(verdict, variables, briefly=noise_is_judged)]
    if math.isnan(verdict.period):
        calm = [say(text.NO_PERIOD)]
    if stopped := sorted({i for each in verdict.attractors for i in each.stopped}):
        calm.append(stop_at_zero([variables.name(i) for i in stopped]))
    risk = _risk(verdict, verdict.risk, discrete, variables) if verdict.risk else []
    if not noise_is_judged:
        return [*calm, risk]
    ends = verdict.attractors_with_noise
    sentence = text.ENDS_WITH_NOISE if len(ends) > 1 else text.END_WITH_NOISE
    return [say(sentence, ends=_ends(ends, variables)), risk, *calm]


def _total(total: Total, variables: Variables) -> Words:
    terms = []
    for i, weight in enumerate(total.weights, start=1):
        if weight:
            factor = "" if brief(abs(weight)) == "1" else f"{brief(abs(weight))} "
            terms.append(f"{'+' if weight > 0 else '−'} {factor}{variables.name(i)}")
    sentence = text.OWN_TOTAL if total.is_given else text.TOTAL
    return say(sentence, sum=" ".join(terms).removeprefix("+ "), total=brief(total.value))


def _small_print(verdict: Verdict, variables: Variables) -> list[Words]:
    if verdict.missing_starts:
        return [say(text.SET_THE_STARTS)]
    if math.isnan(verdict.period):
        return [runs_note(verdict.risk)]
    reach = listed([brief(most, 2) for most in verdict.starts_up_to])
    small = [say(text.TYPED_METHOD, starts=verdict.starts, reach=reach)]
    small += [say(text.FORCING, period=brief(verdict.period, 4))] if verdict.period else []
    small += [_total(total, variables) for total in verdict.totals]
    if verdict.unsettled and verdict.attractors and verdict.outcome != Outcome.UNDECIDED:
        small.append(say(text.TOO_SLOW, slow=verdict.unsettled))
    small.append(runs_note(verdict.risk))
    if verdict.doubt_with_noise:
        small.append(say(text.NOISE_UNDECIDED, reason=verdict.doubt_with_noise))
    return small + [[each] for each in (verdict.problem, verdict.not_done) if each]


def _badge(verdict: Verdict, variables: Variables) -> Markup:
    outcome, attractors, condition = verdict.outcome, verdict.attractors, ""
    if verdict.outcome_with_noise == Outcome.UNDECIDED:
        condition = ", without noise"
    elif verdict.outcome_with_noise:
        outcome, attractors = verdict.outcome_with_noise, verdict.attractors_with_noise
        condition = ", with noise"
    has_ring = any(each.kind == "heteroclinic" for each in attractors)
    left = [
        a.present for a in attractors if a.kind not in ("heteroclinic", "unbounded", "undefined")
    ]
    return badge(outcome, variables.outcome_name(outcome, left, has_ring) + condition)


def draw_verdict(scenario: Scenario, verdict: Verdict) -> View:
    variables = Variables.of(names(scenario), verdict.species)
    sentences = in_a_row(_sentences(verdict, variables, system_of(scenario).formulas.discrete))
    small = plain(in_a_row(_small_print(verdict, variables)))
    label = _badge(verdict, variables)
    return View(body=el("div", el("p.sentence", *sentences), el("p.small", label, " ", small)))
