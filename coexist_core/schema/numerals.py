"""Numbers as people type them, and as links and sentences show them."""

import math
import re

_DASHES = dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63\uff0d"), "-")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
_PLAIN = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([ ,][0-9]{3})+(\.[0-9]+)?")
_DOT_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+")


def clean(text: str) -> str:
    """Trim typed text, with one kind of space and of minus, in lower case."""
    return " ".join(text.translate(_DASHES | _INVISIBLE).lower().split())


def readings(text: str, *, whole: bool = False) -> list[float]:
    """Every number that `text` may mean: none, one, or two for the likes of ``1,250``."""
    text = re.sub(r" ?([-+.,e]) ?", r"\1", clean(text))
    grouped = [float(re.sub("[ ,]", "", text))] if _GROUPED.fullmatch(text) else []
    if whole and grouped:
        return grouped
    if whole and _DOT_GROUPED.fullmatch(text):
        grouped = [float(text.replace(".", ""))]
    decimal = re.sub(r"(?<=[0-9]) (?=[0-9]{3}(?![0-9]))", "", text).replace(",", ".")
    found = ([float(decimal)] if _PLAIN.fullmatch(decimal) else []) + grouped
    return [value + 0.0 for value in dict.fromkeys(found) if math.isfinite(value)]


def tidy(value: float, digits: int = 15) -> float:
    """Round to significant digits; by default, just enough to drop arithmetic's last-bit noise."""
    return float(f"{value:.{digits}g}")


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0").replace("e+", "e")


def brief(value: float, digits: int = 3) -> str:
    """A number for a sentence: few digits, a true minus, and separators in large values."""
    size = abs(value)
    if 10**digits - 0.5 <= size < 1e9:
        text = f"{value:,.0f}"
    else:
        text = re.sub(r"e\+?(-?)0*", r"e\1", f"{value + 0.0:.{digits}g}")
    return text.replace("-", "\u2212")


def _near_an_end(share: float, gap: float) -> str:
    decimals = max(1, -2 - math.floor(math.log10(gap)))
    return f"{100 * share:.{decimals}f}".removesuffix(".0") + "%"


def percent(share: float, *, under: str = "under ", over: str = "over ") -> str:
    """A share as a percentage that never rounds to 0% or 100% unless it is just that."""
    gap = min(share, 1 - share)
    if gap <= 0 or gap >= 0.0995:
        return f"{share:.0%}"
    if gap < 1e-5:
        return f"{under}0.001%" if share < 0.5 else f"{over}99.999%"
    return _near_an_end(share, gap)


def fine_percent(share: float) -> str:
    """As `percent`, but with the digits of a tiny share, which may be a threshold that matters."""
    gap = min(share, 1 - share)
    return _near_an_end(share, gap) if 1e-13 < gap < 1e-5 else percent(share)


def round_up(value: float) -> float:
    """The next round number at or above a positive value, for the end of an axis."""
    unit = 10.0 ** math.floor(math.log10(value))
    steps = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
    return tidy(unit * next(step for step in steps if unit * step >= value * (1 - 1e-12)))


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
