"""The verdict: one sentence, and the small print under it."""

from coexist_core import Scenario
from coexist_core.analyses.verdicts import Risk
from coexist_core.rarity_cost.claims import InvasionTest, RarityVerdict
from coexist_core.rarity_cost.runs import is_noisy
from coexist_core.schema.numerals import brief, fine_percent, percent
from layouts.plots import verdicts as words
from layouts.view import Markup, View, badge, el, remark, strong


def _without_noise(verdict: RarityVerdict) -> list[Markup]:
    if verdict.points and not verdict.points[0].stable:
        share = strong(fine_percent(verdict.points[0].frequency))
        return [
            "this is the tipping point itself: coexistence, at ",
            share,
            " species 1, does not survive a nudge",
        ]
    if verdict.along("share"):
        return words.by_share(verdict)
    if verdict.outcome == "neutral":
        return ["neither species has the advantage: both persist, in a mixture set by the start"]
    if verdict.points:
        share = strong(fine_percent(verdict.points[0].frequency))
        return ["both species persist from any start, and settle at ", share, " species 1"]
    return words.from_any_start(verdict)


def _one_run(risk: Risk, years: str) -> list[Markup]:
    opening = f"; with no noise, a run from {words.STARTS[risk.start]} "
    if risk.p_loss:
        return [opening, strong(f"loses a species in year {risk.median_years:,.0f}")]
    if risk.p_outside:
        return [opening, f"still has both after {years}, but ", strong("goes on to lose one")]
    return [opening, strong(f"keeps both for all {years}")]


def _with_noise(risk: Risk) -> list[Markup]:
    years = f"{risk.horizon:,} year" + "s" * (risk.horizon != 1)
    if risk.absent:
        return words.absent_at_start(risk)
    if risk.balanced:
        return ["; the runs stay balanced on that threshold only because nothing nudges them off"]
    if not risk.causes:
        return [remark(*_one_run(risk, years))]
    names = {"noise": "this much noise", "individuals": "whole individuals"}
    causes = " and ".join(names[cause] for cause in risk.causes)
    clause = [
        f"; with {causes}, one is lost within {years} in ",
        strong(percent(risk.p_loss)),
        " of runs",
    ]
    if risk.understates:
        later = strong(percent(risk.p_outside))
        clause += [", and sooner or later in ", later, " if the noise then stops"]
    return clause


def _with_noise_invasion(test: InvasionTest) -> str:
    if test.noisy is None:
        return ""
    rate1, rate2 = (
        f"{round(rate, 2) + 0.0:+.2f}".replace("-", "−")
        for rate in (test.noisy.rate1, test.noisy.rate2)
    )
    blind = "" if test.predicts_if_blind is None else " and no interference"
    text = f" With this much noise{blind}, the long-run invasion rates are {rate1} and {rate2}"
    if test.predicts_with_noise is None:
        return f"{text}, too near 0 to tell."
    if not test.predicts_with_noise:
        return f"{text}: one is below 0, so it cannot invade."
    without = test.predicts if test.predicts_if_blind is None else test.predicts_if_blind
    return f"{text}: both above 0, so each can invade{'' if without else ' (the storage effect)'}."


def _invasibility(test: InvasionTest | None, noisy: bool) -> Markup:
    if test is None:
        needs = "It needs two species that can each live alone."
        return el("p.invasibility", strong("Invasion test. "), needs)
    each = "Without noise, each" if noisy else "Each"
    text = (
        f"Can each species grow when very rare? {each} one of species 1 leaves "
        f"{brief(test.growth1)} a year, and of species 2, {brief(test.growth2)}. "
        f"Both must pass 1, so the test predicts {'' if test.predicts else 'no '}coexistence. "
        f"It is {'right' if test.right else 'wrong'} {'without noise' if noisy else 'here'}"
        f"{'' if test.right else ': they coexist once both are common'}."
    )
    if test.predicts_if_blind is not None:
        claim = "coexistence from any start" if test.predicts_if_blind else "no coexistence"
        text += f" Blind to interference, it would predict {claim}."
    text += _with_noise_invasion(test)
    return el("p.invasibility", strong("Invasion test (mutual invasibility). "), text)


def draw(scenario: Scenario, verdict: RarityVerdict) -> View:
    risk, noisy = verdict.risk, is_noisy(scenario) or scenario["poisson"]
    small = [words.other_totals(verdict), words.not_done(verdict)]
    if risk is not None and risk.causes and not risk.absent:
        small.append(words.runs_note(risk))
        if risk.out_of_reach:
            small.append("Survivors alone keep both above the threshold for a loss that long.")
    tested = "invasibility" in scenario["overlays"]
    return View(
        body=el(
            "div",
            el(
                "p.sentence",
                *words.opening(_without_noise(verdict), noisy),
                *(_with_noise(risk) if risk else ()),
                ".",
            ),
            el(
                "p.small",
                badge(verdict.outcome),
                remark(f" {words.ranges(scenario, verdict.tipping)}"),
                words.small_print(*small),
            ),
            _invasibility(verdict.invasion_test, noisy) if tested else None,
        )
    )
