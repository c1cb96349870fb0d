"""The verdict and the table of equilibria, in words."""

from collections.abc import Sequence

from coexist_core import Scenario
from coexist_core.custom.dynamics.attractors import Attractor
from coexist_core.custom.results.states import Equilibria, Point
from coexist_core.custom.results.verdict import Risk, Verdict
from coexist_core.custom.settings import system_of
from coexist_core.schema.numerals import brief, percent, run_count
from layouts.view import OUTCOME_NAMES, Markup, View, badge, el, strong

_STARTS = {
    "given": "your start",
    "coexistence": "the stable point",
    "saddle": "the saddle",
    "half-capacity": "half of each one's capacity",
}
_MOST_CLAUSES = 4


def names(scenario: Scenario) -> list[str]:
    """The browser puts in the first two, which the link may rename."""
    variables = system_of(scenario).variables
    return [f"species {i}" if i < 3 else each.symbol for i, each in enumerate(variables, start=1)]


def time_unit(scenario: Scenario) -> str:
    return "years" if system_of(scenario).formulas.discrete else "time units"


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def outcome_name(outcome: str, sets: Sequence[tuple[int, ...]], called: Sequence[str]) -> str:
    """`sets` are those of the variables that can be left. The usual names are for two species."""
    if len(called) == 2 or outcome in ("neutral", "unbounded", "undecided", "undefined"):
        return OUTCOME_NAMES[outcome]
    if len(called) == 1:
        return "Depends on the start" if len(sets) > 1 else "Persists" if sets[0] else "Dies out"
    if outcome in ("coexistence", "contingent-coexistence"):
        return "All persist" + ", from some starts" * (outcome != "coexistence")
    left = " or ".join(" + ".join(called[i - 1] for i in each) for each in sets if each)
    return f"{left[0].upper()}{left[1:]} left" if left else "All are lost"


def _who(present: tuple[int, ...], called: Sequence[str]) -> str:
    who = [called[i - 1] for i in present]
    if len(called) == 1:
        return f"{called[0]} {'persists' if who else 'dies out'}"
    if len(who) in (0, len(called)):
        return f"{'both' if len(called) == 2 else 'all'} {'persist' if who else 'are lost'}"
    return f"only {_listed(who)} persist{'s' * (len(who) == 1)}"


def _clause(attractor: Attractor, called: Sequence[str]) -> list[Markup]:
    kind, present = attractor.kind, attractor.present
    if kind == "unbounded":
        return ["a density ", strong("grows without bound")]
    if kind == "undefined":
        return ["the equations break down"]
    place = _listed([brief(attractor.low[i - 1]) for i in present]) if present else ""
    how = {
        "point": place and f", at {place}",
        "neutral": ", at a point that nothing pulls back to",
        "cycle": f", on a {attractor.period}-year cycle" if attractor.period else ", on a cycle",
        "chaos": ", in chaos",
    }
    return [strong(_who(present, called)), how[kind]]


def _without_noise(verdict: Verdict, called: Sequence[str]) -> list[Markup]:
    found, tried = verdict.attractors, f"{verdict.starts} starts tried"
    if verdict.outcome == "neutral":
        return ["there is a ", strong("line of equilibria"), ", and the start decides where on it"]
    if not found:
        return [f"none of the {tried} settled in time, and no stable point was found"]
    if len(found) == 1:
        share = f"{found[0].starts} of the" if verdict.unsettled else "all"
        return [*_clause(found[0], called), *[f", from {share} {tried}"] * bool(found[0].starts)]
    clauses = [part for each in found[:_MOST_CLAUSES] for part in ("; or ", *_clause(each, called))]
    more = len(found) - _MOST_CLAUSES
    return ["the start decides: ", *clauses[1:], *[f"; or one of {more} more"] * (more > 0)]


def _with_noise(risk: Risk, unit: str, called: Sequence[str]) -> list[Markup]:
    if risk.absent:
        below = f"{brief(risk.threshold)}, which counts as lost"
        return [f" The noisy runs start with a density below {below} (see More parameters)."]
    who = called[0] if len(called) == 1 else "one"
    within = f"within {risk.horizon:,} {unit}"
    return [f" With noise, {who} is lost {within} in ", strong(percent(risk.p_loss)), " of runs."]


def draw_verdict(scenario: Scenario, verdict: Verdict) -> View:
    called, risk = names(scenario), verdict.risk
    opening = "Without noise, " if risk or verdict.not_done else "In the long run, "
    sentence = [opening, *_without_noise(verdict, called), "."]
    reach = _listed([brief(most, 2) for most in verdict.starts_up_to])
    small = [f"Numerical: a search for equilibria, and {verdict.starts} starts up to {reach}."]
    if verdict.unsettled and verdict.attractors:
        small.append(f"{verdict.unsettled} were too slow to tell.")
    if risk:
        sentence += _with_noise(risk, time_unit(scenario), called)
    if risk and not risk.absent:
        interval = f"95% interval {percent(risk.p_loss_low)} to {percent(risk.p_loss_high)}"
        small.append(f"With noise: {run_count(risk.runs)} from {_STARTS[risk.start]}; {interval}.")
    small += filter(None, (verdict.problem, verdict.not_done))
    sets = list(dict.fromkeys(each.present for each in verdict.attractors))
    label = badge(verdict.outcome, outcome_name(verdict.outcome, sets, called))
    return View(
        body=el("div", el("p.sentence", *sentence), el("p.small", label, " ", " ".join(small)))
    )


def kind_of(point: Point) -> str:
    if point.form in ("centre", "line"):
        return {"centre": "Centre", "line": "One of a line"}[point.form]
    kind = "unstable" if point.kind == "source" else point.kind
    form = {"flip": ", overshooting", "": ""}.get(point.form, f" {point.form}")
    return kind.capitalize() + form


def _eigenvalues(point: Point, neutral: int) -> str:
    def number(value: float) -> str:
        if abs(value) > 1e9:
            return "∞" if value > 0 else "−∞"
        # The method's own error would show as an eigenvalue of 1e-11.
        size = min(1, max(map(abs, (*point.eigenvalues, *point.imaginary))))
        digits = 6 if neutral and abs(abs(value) - 1) < 0.005 else 3
        return brief(value if abs(value) > 1e-8 * (neutral or size) else 0, digits)

    pairs = zip(point.eigenvalues, point.imaginary, strict=True)
    return ",  ".join(number(a) + (f" ± {number(b)}i" if b else "") for a, b in pairs if b >= 0)


def draw_equilibria(scenario: Scenario, states: Equilibria) -> View:
    neutral = int(system_of(scenario).formulas.discrete)
    head = (el("th.number", text, scope="col") for text in (*states.variables, "Eigenvalues"))
    rows = (
        el(
            "tr",
            el("th", el("span.dot.filled" if e.stable else "span.dot"), kind_of(e), scope="row"),
            *(el("td.number", brief(density, 4)) for density in e.densities),
            el("td.number", _eigenvalues(e, neutral)),
        )
        for e in states.equilibria
    )
    table = el(
        "table", el("thead", el("tr", el("th", "Kind", scope="col"), *head)), el("tbody", *rows)
    )
    rule = (
        "every eigenvalue's size is below 1"
        if neutral
        else "every eigenvalue's real part is below 0"
    )
    return View(
        body=table if states.equilibria else el("p", "No equilibrium was found."),
        note=f"Numerical, so one could be missed. A point is stable if {rule}.",
    )
