"""The verdict, with the test of mutual invasibility under it."""

from coexist_core import Scenario
from coexist_core.rarity_cost.analyses import InvasionTest, RarityVerdict
from coexist_core.rarity_cost.losses import SIMULATOR
from coexist_core.schema.numerals import brief
from layouts.plots import sentences as text
from layouts.plots.sentences import Words, in_a_row, say
from layouts.plots.verdicts import Terms, draw_verdict
from layouts.view import View, el


def _rates_with_noise(test: InvasionTest) -> Words:
    if test.noisy is None:
        return []
    rate1, rate2 = (
        f"{round(rate, 2) + 0.0:+.2f}".replace("-", "−")
        for rate in (test.noisy.rate1, test.noisy.rate2)
    )
    causes, without = text.NOISE_AND_NO_INTERFERENCE, test.predicts_if_blind
    if without is None:
        causes, without = text.CAUSES["noise",], test.predicts
    sentence = {
        None: text.RATES_NEAR_ZERO,
        False: text.RATE_BELOW_ZERO,
        True: text.RATES_ABOVE_ZERO if without else text.RATES_RAISED_BY_NOISE,
    }[test.predicts_with_noise]
    return say(sentence, causes=causes, rate1=rate1, rate2=rate2)


def _invasibility(test: InvasionTest | None, is_noisy: bool) -> Words:
    if test is None:
        return say(text.TEST_NEEDS_TWO)
    when, where = (
        (text.WITHOUT_NOISE, text.WHERE_THERE_IS_NO_NOISE) if is_noisy else ("", text.HERE)
    )
    sentences = [
        say(text.TEST_QUESTION),
        say(text.TEST_GROWTH, when=when, growth1=brief(test.growth1), growth2=brief(test.growth2)),
        say(text.TEST_PREDICTS[test.predicts]),
        say(text.TEST_IS_RIGHT[test.right], where=where),
        [] if test.predicts_if_blind is None else say(text.TEST_IF_BLIND[test.predicts_if_blind]),
        _rates_with_noise(test),
    ]
    return in_a_row(sentences)


def draw(scenario: Scenario, verdict: RarityVerdict) -> View:
    is_noisy = SIMULATOR.is_noisy(scenario) or scenario["poisson"]
    view = draw_verdict(scenario, verdict, Terms(), is_noisy, discrete=True)
    if "invasibility" in scenario["overlays"]:
        assert isinstance(view.body, list)
        view.body.append(el("p.invasibility", *_invasibility(verdict.invasion_test, is_noisy)))
    return view
