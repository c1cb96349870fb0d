"""Every sentence of a verdict. `{name}` is a slot, and **this** is bold.

`{when}` is one of the conditions below, or empty.
"""

from collections.abc import Sequence
from functools import cache
from itertools import groupby
from string import Formatter

from layouts.view import Markup, el

Words = list[Markup]

WITHOUT_NOISE = "without noise, "
WITHOUT_CHANCE = "without chance, "
IN_THE_LONG_RUN = "in the long run, "

# Two species without noise

UNDECIDED = "{when}the outcome is undecided, because the search for equilibria gave up."
AT_THE_TIPPING_POINT = (
    "{when}this is the tipping point itself: coexistence, at **{share}** species 1, does not "
    "survive a nudge."
)
NEUTRAL = "{when}neither species has the advantage: both persist, in a mixture set by the start."
NEUTRAL_LINE = "{when}neither species has the advantage along a whole line of mixtures."
BOTH_AT_A_SHARE = "{when}both species persist from any start, and settle at **{share}** species 1."
BOTH_FROM_ANY_START = "{when}both species persist from any start, {densities}."
BOTH_FROM_SOME_STARTS = "{when}both species can persist, {densities}, from some starts."
BOTH_BUT_NOT_AS_NEWCOMERS = (
    "{when}both species can persist, {densities}, but as a newcomer {needs}."
)
NEITHER = "{when}neither species can persist, even alone, so both are lost."
ONLY_ONE_CAN_LIVE = (
    "{when}species {loser} cannot persist even alone, so only species {winner} persists."
)
DRIVES_OUT = "{when}species {winner} drives out species {loser} from any start."
BOTH_IF = "{when}both species persist if species 1 starts {span} of a total density of {total}."
EITHER_WINS = (
    "{when}only one species persists: species 1 if it starts {span} of a total density of {total}, "
    "otherwise species 2."
)
ONLY_ONE_CAN_LIVE_IF = (
    "{when}species {loser} cannot persist even alone, so only species {winner} persists, and only "
    "if it starts {span} of a total density of {total}."
)
WINS_OR_BOTH_LOST = (
    "{when}species {winner} wins if it starts {span} of a total density of {total}, and otherwise "
    "both are lost."
)
EVERY_STRETCH = "{when}at a total density of {total}, {stretches}."
FROM_THIS_START = "From this start, {fate}."
DEPENDS_ON_THE_TOTAL = "That depends on the total: at {low}, {if_low}; at {high}, {if_high}."
WHAT_A_NEWCOMER_IS = "A newcomer, at a density of up to 1, finds the other at its capacity."

FATES = {
    "both": "both persist",
    "species1": "species 1 wins",
    "species2": "species 2 wins",
    "neither": "both are lost",
    "undecided": "the fate is undecided",
}
FROM_ANY_MIXTURE = "{fate} from any mixture"
FIRST_STRETCH, LATER_STRETCH = "{fate} if species 1 starts {span}", "{fate} {span}"
BETWEEN, ABOVE, BELOW = "between **{low}** and **{high}**", "above **{low}**", "below **{high}**"
AT_DENSITIES = "at densities **{n1}** and **{n2}**"
FOR_EXAMPLE_AT_DENSITIES = "for example at densities **{n1}** and **{n2}**"
MUST_START = "species {newcomer} must start {span}"
MUST_START_WITHIN = "species {newcomer} must start {span} (any more replaces the other)"
NEWCOMER_ENDS = "species {newcomer} {ends}"
REPLACES, DIES_WITH_THE_OTHER = "replaces the other", "dies out with the other"
IS_LOST, IS_UNDECIDED = "is lost", "has an undecided fate"

# The ranges of a parameter

NO_RANGE = "No stable coexistence was found for {symbol} from {low} to {high}."
WHOLE_RANGE = "Stable coexistence was found at every {symbol} tried, from {low} to {high}."
RANGES = "Coexistence needs {symbol} {ranges} ({place}; searched from {low} to {high})."
AT_THE_EDGE, NOW_AT, FROM_YOURS = "now right at the edge", "now {now}", "{distance} from yours"
SEARCH_GAVE_UP = "At some values of {symbol} the search gave up, so it may have missed a range."

# Runs

STARTS = {
    "given": "your start",
    "coexistence": "stable coexistence",
    "saddle": "the saddle",
    "half-capacity": "half capacity",
    "capacity": "each species' own capacity",
}
CAUSES = {
    ("noise",): "this much noise",
    ("individuals",): "whole individuals",
    ("noise", "individuals"): "this much noise and whole individuals",
}
BOTH_SPECIES, ONE_SPECIES = "both species", "species {number}"
STARTS_ABSENT = "The runs start with {who} absent (see More parameters)."
STARTS_TOO_LOW = (
    "The runs start with {who} already below the threshold for a loss (see More parameters)."
)
BALANCED = "The runs stay balanced on that threshold only because nothing nudges them off."
ONE_RUN_LOSES = "With no noise, a run from {start} **loses a species in year {year}**."
ONE_RUN_IS_DOOMED = (
    "With no noise, a run from {start} still has both after {time}, but **goes on to lose one**."
)
ONE_RUN_KEEPS = "With no noise, a run from {start} **keeps both for all {time}**."
RISK = "With {causes}, one is lost within {time} in **{risk}** of runs."
RISK_NOW_AND_LATER = (
    "With {causes}, one is lost within {time} in **{risk}** of runs, and sooner or later in "
    "**{later}** if the noise then stops."
)
SIMULATED = "Simulated: {runs}; 95% interval {low} to {high}."
SIMULATED_FROM = "Simulated: {runs} from {start}; 95% interval {low} to {high}."
OUT_OF_REACH = "Survivors alone keep both above the threshold for a loss that long."
NOT_DONE = "The noisy runs were not done. {reason}"

ABSENT_FROM_THE_START = "Here a species is absent from the start."
MOST_PAIRS_LAST = "With chance, most pairs last **{time}**."
MEDIAN_PAIR = "With chance, the median pair loses a species after **{time}**."
MEDIAN_PAIR_AND_FIRST = (
    "With chance, the median pair loses a species after **{time}**, and species {first} goes first "
    "in **{share}** of pairs."
)

# The test of mutual invasibility

TEST_NEEDS_TWO = "**Invasion test.** It needs two species that can each live alone."
TEST_QUESTION = "**Invasion test (mutual invasibility).** Can each species grow when very rare?"
TEST_GROWTH = "{when}each one of species 1 leaves {growth1} a year, and of species 2, {growth2}."
TEST_PREDICTS = {
    True: "Both must pass 1, so the test predicts coexistence.",
    False: "Both must pass 1, so the test predicts no coexistence.",
}
TEST_IS_RIGHT = {
    True: "It is right {where}.",
    False: "It is wrong {where}: they coexist once both are common.",
}
HERE, WHERE_THERE_IS_NO_NOISE = "here", "without noise"
TEST_IF_BLIND = {
    True: "Blind to interference, it would predict coexistence from any start.",
    False: "Blind to interference, it would predict no coexistence.",
}
NOISE_AND_NO_INTERFERENCE = "this much noise and no interference"
_RATES = "With {causes}, the long-run invasion rates are {rate1} and {rate2}"
RATES_NEAR_ZERO = f"{_RATES}, too near 0 to tell."
RATE_BELOW_ZERO = f"{_RATES}: one is below 0, so it cannot invade."
RATES_ABOVE_ZERO = f"{_RATES}: both above 0, so each can invade."
RATES_RAISED_BY_NOISE = f"{_RATES}: both above 0, so each can invade (the storage effect)."

# Typed models. `{ends}` is one or more of ENDS.

LINE_OF_EQUILIBRIA = "{when}there is a **line of equilibria**, and the start decides where on it."
NONE_SETTLED = (
    "{when}none of the {starts} starts tried settled in time, and no stable point was found."
)
SOME_UNSETTLED = (
    "{when}the outcome is undecided: {slow} of the {starts} starts tried had not settled. One "
    "possibility is that {ends}."
)
START_DECIDES = "{when}the start decides: {ends}."
ONE_END = "{when}{ends}."
FROM_ALL_STARTS = "{when}{ends}, from all {starts} starts tried."
FROM_SOME_STARTS = "{when}{ends}, from {settled} of the {starts} starts tried."
END_WITH_NOISE = "With noise, {ends} in the long run."
ENDS_WITH_NOISE = "With noise, the start and chance decide: {ends}."
STOPPED_AT_ZERO = "The equations would take {who} below 0, so it is stopped at 0."
EACH_STOPPED_AT_ZERO = "The equations would take {who} below 0, so each is stopped at 0."
TYPED_RISK = "Within {time}, {who} is lost ({below}) in **{risk}** of noisy runs."
TYPED_NEAR_ZERO = "Within {time}, {who} nears 0 ({below}) in **{risk}** of noisy runs."
TYPED_STARTS_TOO_LOW = "The noisy runs start with a species that counts as lost ({below})."
TYPED_METHOD = "Numerical: invasion growth rates, and {starts} starts up to {reach}."
TOTAL, OWN_TOTAL = "Each has {sum} = {total}.", "Each has {sum} = {total}, as yours does."
TOO_SLOW = "{slow} were too slow to tell."
NOISE_UNDECIDED = "With noise, the long run is undecided. {reason}"
SET_THE_STARTS = "You can also set the starts under More parameters."

ENDS = {
    "point": "**{who}**{place}",
    "neutral": "**{who}**, at levels set by the start (such as {levels})",
    "cycle": "**{who}**, on a cycle",
    "chaos": "**{who}**, in chaos",
    "noisy": "**{who}**",
    "forced": "**{who}**, in swings that were not seen to repeat",
    "heteroclinic": (
        "{unsteady} take over in turn, with ever deeper troughs, so they **do not coexist**"
    ),
    "unbounded": "{unsteady} **grows without bound**",
    "undefined": "the equations break down",
}
YEARLY_CYCLE = "**{who}**, on a {period}-year cycle"
FORCED_CYCLE = "**{who}**, on a forced cycle"
LONGER_FORCED_CYCLE = "**{who}**, on a forced cycle that takes {period} turns of the forcing"
FORCING = "The forcing repeats every {period}."
NO_PERIOD = (
    "The time, t, appears with no period that repeats, so **the long run is undecided**. The "
    "trajectories show what happens."
)
FORCED_AND_OPEN = (
    "{when}the outcome is undecided: a rate is too close to 0 to call, or the starts settle too "
    "slowly."
)
AT_LEVELS, WITH_RESOURCES, NAMED_LEVEL = ", at {levels}", ", with {levels}", "{name} at {level}"
BELOW_LEVEL, NAMED_BELOW_LEVEL = "below {level}", "{name} below {level}"
ANY_ONE, A_DENSITY, MORE_ENDS = "one", "a density", "one of {count} more"


@cache
def _parsed(template: str) -> list[list[tuple[str, str | None]]]:
    stretches = template.split("**")
    return [[(text, name) for text, name, _, _ in Formatter().parse(each)] for each in stretches]


def _joined(parts: Words) -> Words:
    """With neighbouring texts as one, so that "species 2" is whole when a name takes its place."""
    runs = groupby(filter(None, parts), key=lambda part: isinstance(part, str))
    return [
        word for is_text, run in runs for word in (["".join(map(str, run))] if is_text else run)
    ]


def fill(template: str, **slots: str | int | Words) -> Words:
    """What is put in a slot stays text."""
    words: Words = []
    for number, stretch in enumerate(_parsed(template)):
        parts: Words = []
        for text, name in stretch:
            value = slots[name] if name else ""
            parts += [text, *(value if isinstance(value, list) else [str(value)])]
        words += [el("strong", *_joined(parts))] if number % 2 else parts
    return _joined(words)


def say(template: str, **slots: str | int | Words) -> Words:
    """A whole sentence, with a capital."""
    first, *rest = fill(template, **slots)
    return [first[0].upper() + first[1:] if isinstance(first, str) else first, *rest]


def plain(words: Words) -> str:
    """Without the bold."""
    return "".join(each if isinstance(each, str) else plain(each[2:]) for each in words)


def in_a_row(parts: Sequence[Words], joint: str = " ", last: str | None = None) -> Words:
    """The parts that are not empty, with `joint` between them, or `last` before the last."""
    parts = [part for part in parts if part]
    joints = ["", *[joint] * (len(parts) - 2), joint if last is None else last]
    return [word for before, part in zip(joints, parts, strict=False) for word in (before, *part)]
