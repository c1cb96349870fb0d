"""Columns of standard errors and intervals, and the estimates that they belong to."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from coexist_core.field_data.reading.roles import NUMERIC, is_filler, plain_words, role_named

_EDGE = r"(?<![^\W_])(?:{})(?![^\W_])"
_ERROR = re.compile(
    _EDGE.format(r"(?:std|standard|est)[ ._]*(?:error|err|dev|deviation)|se|sd|sem|std")
)
_SIMULATION_ERROR = re.compile(r"se[ ._]mean$|mcse|naive|series")
_END = re.compile(
    _EDGE.format(
        r"(?:(?:ci|conf|hdi|hpd)[ ._]?)?(?P<before>[0-9]{2})?%?[ ._]?"
        r"(?:(?P<lower>lower|low|lwr|lo|lcl|lci|l(?=[-._][0-9]))|upper|high|upr|up|hi|ucl|uci|u(?=[-._][0-9]))"
        r"[-._ ]*(?P<after>[0-9]{2})?[%. _]*(?:ci|cl|cri|hdi|hpd)?"
    )
)
_QUANTILE = re.compile(
    _EDGE.format(r"(?:hdi_|x)?([0-9.]*[0-9]) ?[%.]$|q_?([0-9.]*[0-9])$|(2\.5|97\.5)$")
)


class Heading(NamedTuple):
    role: str
    """se, lower or upper."""
    stem: str
    """What is left of the heading, to name the estimate."""
    level: float | None = None
    """The interval's percentage, if the heading gives it."""


def spread_named(heading: str) -> Heading | None:
    """
    >>> [spread_named(h)[::2] for h in ("Est.Error", "l-95% CI", "q95", "alpha_low")]
    [('se', None), ('lower', 95.0), ('upper', 90.0), ('lower', None)]
    """
    text = heading[:200].casefold()

    def rest(match: re.Match[str]) -> str:
        return f"{text[: match.start()]} {text[match.end() :]}"

    if _SIMULATION_ERROR.search(text):
        return None
    if match := _ERROR.search(text):
        return Heading("se", rest(match))
    if match := _END.search(text):
        level = float(match["after"] or 0) or None
        stem = f"{rest(match)} {match['before'] or ''}"
        if not level and float(match["before"] or 0) >= 50:  # The 12 of a_12_low is no level.
            level, stem = float(match["before"]), rest(match)
        return Heading("lower" if match["lower"] else "upper", stem, level)
    if (match := _QUANTILE.search(text)) and (digits := "".join(match.groups(""))).count(".") < 2:
        share = float({"025": "2.5", "975": "97.5"}.get(digits, digits))
        share *= 100 if digits.startswith("0.") and match[2] else 1
        if 0 < share < 100 and share != 50:
            return Heading("lower" if share < 50 else "upper", rest(match), abs(100 - 2 * share))
    return None


def _stem(heading: str) -> str:
    return "".join(word for word in plain_words(heading) if not is_filler(word))


def owners(
    headings: Sequence[str], roles: Mapping[int, str], spreads: Sequence[int]
) -> dict[int, int]:
    """For each of `spreads` that has one, the column of its estimates.

    That is the one with the same name. A bare "se" belongs to the estimate just before it, and so
    does a column that already has its role, from the user.
    """
    estimates = sorted(column for column, role in roles.items() if role in NUMERIC)
    by_stem = {_stem(headings[column]): column for column in estimates}
    by_role = {roles[column]: column for column in estimates}
    found = {}
    for column in spreads:
        named = spread_named(headings[column])
        stem = _stem(named.stem) if named else None
        role = role_named(named.stem) if named else None
        before = next((each for each in reversed(estimates) if each < column), -1)
        beside = (
            before >= 0
            and roles[before] != "effect"
            and all(c in spreads for c in range(before + 1, column))
        )
        if stem and stem in by_stem:
            found[column] = by_stem[stem]
        elif role and role[0] in by_role:
            found[column] = by_role[role[0]]
        elif "value" in by_role and (stem == "" or column in roles):
            found[column] = by_role["value"]
        elif (stem == "" and beside) or (column in roles and before >= 0):
            found[column] = before
    return found
