"""The verdict on a typed model, in words."""

from collections.abc import Sequence

from coexist_core import Scenario
from coexist_core.custom.dynamics.attractors import Attractor
from coexist_core.custom.results.states import Total, ask_for_starts
from coexist_core.custom.results.verdict import Risk, Verdict
from coexist_core.schema.numerals import brief, percent, run_count
from layouts.custom.words import Variables, listed, names, stop_at_zero, time_unit
from layouts.view import Markup, View, badge, el, strong

_STARTS = {
    "given": "your start",
    "coexistence": "the stable point",
    "saddle": "the saddle",
    "half-capacity": "half of each one's capacity",
}
_MOST_CLAUSES = 4


def _levels(attractor: Attractor, variables: Variables, which: Sequence[int]) -> str:
    return listed([f"{variables.name(i)} at {brief(attractor.low[i - 1])}" for i in which])


def _place(attractor: Attractor, variables: Variables) -> str:
    """Where the species are, and then the resources."""
    species = variables.species_among(attractor.present)
    at = f", at {listed([brief(attractor.low[i - 1]) for i in species])}" if species else ""
    resources = _levels(attractor, variables, variables.resources)
    return f"{at}, with {resources}" if resources else at


def _clause(attractor: Attractor, variables: Variables) -> list[Markup]:
    present, unsteady = attractor.present, variables.listed(attractor.unsteady)
    match attractor.kind:
        case "unbounded":
            return [f"{unsteady or 'a density'} ", strong("grows without bound")]
        case "undefined":
            return ["the equations break down"]
        case "heteroclinic":
            turns = f"{unsteady} take over in turn, with ever deeper troughs, so they "
            return [turns, strong("do not coexist")]
        case "point":
            how = _place(attractor, variables)
        case "neutral":
            how = f", at levels set by the start (such as {_levels(attractor, variables, present)})"
        case "cycle":
            how = f", on a {attractor.period}-year cycle" if attractor.period else ", on a cycle"
        case "chaos":
            how = ", in chaos"
        case _:
            how = ""
    return [strong(variables.who_persists(present)), how]


def _alternatives(clauses: Sequence[Sequence[Markup]]) -> list[Markup]:
    words = [part for clause in clauses[:_MOST_CLAUSES] for part in ("; or ", *clause)][1:]
    if len(clauses) > _MOST_CLAUSES:
        words.append(f"; or one of {len(clauses) - _MOST_CLAUSES} more")
    return words


def _distinct(attractors: Sequence[Attractor], variables: Variables) -> list[Attractor]:
    """Where the start sets the levels, a point with the same species is one such level."""
    free = {variables.species_among(a.present) for a in attractors if a.kind == "neutral"}
    return [
        a for a in attractors if a.kind != "point" or variables.species_among(a.present) not in free
    ]


def _without_noise(verdict: Verdict, variables: Variables, briefly: bool) -> list[Markup]:
    found, tried = _distinct(verdict.attractors, variables), f"{verdict.starts} starts tried"
    if verdict.outcome == "neutral":
        return ["there is a ", strong("line of equilibria"), ", and the start decides where on it"]
    if not found:
        return [f"none of the {tried} settled in time, and no stable point was found"]
    clauses = _alternatives([_clause(each, variables) for each in found])
    if verdict.outcome == "undecided":
        slow = f"the outcome is undecided: {verdict.unsettled} of the {tried} had not settled. "
        return [slow, "One possibility is that ", *clauses]
    if len(found) > 1:
        return ["the start decides: ", *clauses]
    settled = verdict.starts - verdict.unsettled
    if briefly or not settled:
        return clauses
    share = f"{settled} of the" if verdict.unsettled else "all"
    return [*clauses, f", from {share} {tried}"]


def _long_run_with_noise(verdict: Verdict, variables: Variables) -> list[Markup]:
    clauses = [_clause(each, variables) for each in verdict.attractors_with_noise]
    if len(clauses) > 1:
        return ["the start and chance decide: ", *_alternatives(clauses)]
    return [*clauses[0], " in the long run"]


def _thresholds(risk: Risk, variables: Variables) -> str:
    levels = {i: brief(level, 2) for i, level in enumerate(risk.thresholds, start=1) if level}
    if len(set(levels.values())) == 1:
        return f"below {next(iter(levels.values()))}"
    return listed([f"{variables.name(i)} below {level}" for i, level in levels.items()], "or")


def _risk(verdict: Verdict, risk: Risk, unit: str, variables: Variables) -> list[Markup]:
    below = _thresholds(risk, variables)
    if risk.absent:
        return [f"the runs start with a species that counts as lost ({below})"]
    who = variables.listed(variables.all_species) if variables.has_one_species else "one"
    # Only a species stays at 0.
    fate = "is lost" if verdict.species else "nears 0"
    lost = f"{who} {fate} ({below}) within {risk.horizon:,} {unit} in "
    return [lost, strong(percent(risk.p_loss)), " of runs"]


def _sentences(verdict: Verdict, variables: Variables, unit: str) -> list[Markup]:
    if verdict.missing_starts:
        return [ask_for_starts(verdict.variables, verdict.missing_starts)]
    noise_is_judged = verdict.outcome_with_noise not in (None, "undecided")
    opening = "Without noise, " if verdict.outcome_with_noise else "In the long run, "
    calm = [opening, *_without_noise(verdict, variables, briefly=noise_is_judged), "."]
    if stopped := sorted({i for each in verdict.attractors for i in each.stopped}):
        calm.append(f" {stop_at_zero([variables.name(i) for i in stopped])}")
    risk = _risk(verdict, verdict.risk, unit, variables) if verdict.risk else []
    if noise_is_judged:
        noisy = _long_run_with_noise(verdict, variables) + (["; ", *risk] if risk else [])
        return ["With noise, ", *noisy, ". ", *calm]
    return [*calm, " With noise, ", *risk, "."] if risk else calm


def _total(total: Total, variables: Variables) -> str:
    terms = []
    for i, weight in enumerate(total.weights, start=1):
        if weight:
            factor = "" if brief(abs(weight)) == "1" else f"{brief(abs(weight))} "
            terms.append(f"{'+' if weight > 0 else '−'} {factor}{variables.name(i)}")
    source = ", as yours does" if total.is_given else ""
    return f"Each has {' '.join(terms).removeprefix('+ ')} = {brief(total.value)}{source}."


def _small_print(verdict: Verdict, variables: Variables) -> str:
    if verdict.missing_starts:
        return "You can also set the starts under More parameters."
    reach, risk = listed([brief(most, 2) for most in verdict.starts_up_to]), verdict.risk
    small = [f"Numerical: invasion growth rates, and {verdict.starts} starts up to {reach}."]
    small += [_total(total, variables) for total in verdict.totals]
    if verdict.unsettled and verdict.attractors and verdict.outcome != "undecided":
        small.append(f"{verdict.unsettled} were too slow to tell.")
    if risk and not risk.absent:
        interval = f"95% interval {percent(risk.p_loss_low)} to {percent(risk.p_loss_high)}"
        small.append(f"With noise: {run_count(risk.runs)} from {_STARTS[risk.start]}; {interval}.")
    if verdict.doubt_with_noise:
        small.append(f"With noise, the long run is undecided. {verdict.doubt_with_noise}")
    return " ".join(filter(None, (*small, verdict.problem, verdict.not_done)))


def _badge(verdict: Verdict, variables: Variables) -> Markup:
    outcome, attractors, condition = verdict.outcome, verdict.attractors, ""
    if verdict.outcome_with_noise == "undecided":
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
    sentences = _sentences(verdict, variables, time_unit(scenario))
    small = el("p.small", _badge(verdict, variables), " ", _small_print(verdict, variables))
    return View(body=el("div", el("p.sentence", *sentences), small))
