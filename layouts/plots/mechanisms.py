"""Each invader's growth rate as bars, with a sentence on what keeps the species together."""

from collections.abc import Mapping
from dataclasses import asdict

import numpy as np

from coexist_core.analyses.mechanisms import SURE, Mechanisms, Parts, is_too_close
from coexist_core.numerics.arrays import joined
from coexist_core.schema.numerals import brief, round_up
from layouts.plots import plot, theme
from layouts.plots.legend import legend, swatch
from layouts.view import View

HELP = (
    "A species is safe if it can grow when rare. The last bar is that growth rate, and the five "
    "above it add up to it. Each is the rare species' part, less that of the species it invades.",
    "The average year is what would happen if nothing varied. The next two are what comes from "
    "the environment varying alone, and from the competition varying alone.",
    "The storage effect is what a rare species gains because its good years, unlike those of a "
    "common one, do not bring more competition.",
)
_PARTS = {
    "baseline": ("Average year", "its growth in an average year"),
    "environment": ("Environment varies", "its response to a varying environment"),
    "competition": ("Relative nonlinearity", "relative nonlinearity"),
    "variances": ("Both vary", "the environment and the competition varying together"),
    "covariance": ("Storage effect", "the storage effect"),
    "rate": ("<b>Growth when rare</b>", ""),
}


def rate_text(rate: float, error: float) -> str:
    shown = brief(rate if abs(rate) > 1e-10 else 0)
    shown += f" ± {brief(error, 1)}" if error > 2e-3 * abs(rate) + 1e-10 else ""
    return f"{shown}, too close to call" if is_too_close(rate, error) else shown


def _largest(parts: Parts, sign: int, among: slice) -> tuple[float, str]:
    return max((sign * getattr(parts, name), _PARTS[name][1]) for name in [*_PARTS][among])


def sentence(result: Mechanisms, called: Mapping[str, str]) -> str:
    invaders, errors = result.invaders.items(), result.errors
    for name, parts in invaders:
        if parts.rate < 0 and not is_too_close(parts.rate, errors[name]):
            cause = _largest(parts, -1, slice(5))[1]
            return f"When rare, {called[name]} cannot recover, mainly because of {cause}."
    for name, parts in invaders:
        if is_too_close(parts.rate, errors[name]):
            return f"Whether {called[name]} can recover when rare is too close to call."
    gains = {name: _largest(parts, 1, slice(1, 5)) for name, parts in invaders}
    helped = [
        f"{called[name]} through {gains[name][1]}"
        for name, parts in invaders
        if gains[name][0] > max(parts.rate / 4, SURE * errors[name]) or parts.baseline <= 0
    ]
    if not helped:
        return "Each can recover when rare, mainly through its growth in an average year."
    return f"Each can recover when rare. Variation helps {', and '.join(helped)}."


def _bars(parts: Parts, offset: float, height: float, colour: str, name: str) -> list[plot.Trace]:
    values = np.array([getattr(parts, each) for each in _PARTS])
    rows = 5 - np.arange(len(values)) - offset
    corners = np.array([(0, -0.5), (1, -0.5), (1, 0.5), (0, 0.5), (0, -0.5)])
    bars = [corners * (value, height) + (0, row) for value, row in zip(values, rows, strict=True)]
    ends = plot.dots(values, rows, colour, 1, hover=f"{name}: %{{x:.3~g}}")
    ends["marker"]["line"]["width"] = 0
    return [plot.area(joined(bars), colour, name=name), ends]


def draw_mechanisms(
    result: Mechanisms,
    called: Mapping[str, str],
    colours: Mapping[str, str],
    method: str,
    behind: Mapping[str, Parts] | None = None,
) -> View:
    """`behind` is drawn in pale bars, as the same without interference."""
    sets = [
        (source[name], colours[name] if strong else theme.faded(colours[name], 0.35), name, strong)
        for name in result.invaders
        for source, strong in ((behind, False), (result.invaders, True))
        if source
    ]
    height, traces = 0.8 / len(sets), []
    for i, (parts, colour, name, strong) in enumerate(sets):
        bars = _bars(parts, (i + 0.5) * height - 0.4, 0.9 * height, colour, called[name])
        traces += [bars[0] | {"showlegend": strong}, bars[1]]
    values = [value for parts, *_ in sets for value in asdict(parts).values()]
    reach = round_up(1.05 * max(map(abs, values)) or 1)
    span = [
        -round_up(max(-1.05 * min(values), reach / 10)),
        round_up(max(1.05 * max(values), reach / 10)),
    ]
    traces += [
        plot.line([0, 0], [-0.5, 5.5], theme.MUTED, 1),
        plot.line(span, [0.5, 0.5], theme.GHOST, 1),
    ]
    titles = [title for title, _ in _PARTS.values()]
    figure = plot.figure(
        traces,
        plot.axis("Part of the growth rate", (span[0], span[1]), fixedrange=True, nticks=5),
        plot.axis(
            "", (-0.5, 5.5), fixedrange=True, tickvals=[*range(6)], ticktext=titles[::-1], ticks=""
        ),
        margin=plot.MARGIN | {"l": 124},
    )
    rates = "; ".join(
        f"{called[name]}: {rate_text(parts.rate, result.errors[name])}"
        for name, parts in result.invaders.items()
    )
    pale = [swatch(theme.GHOST, "Pale: without interference")] if behind else []
    return View(
        figure,
        legend=legend(figure, last=pale),
        note=f"{sentence(result, called)} {method}",
        description=f"Growth rates when rare, in parts. {rates}. {sentence(result, called)}",
    )
