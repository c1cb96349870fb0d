"""Legends as HTML, made from the traces themselves so that the two cannot disagree."""

from collections.abc import Sequence
from typing import Any

from layouts.plots import theme
from layouts.plots.plot import Trace
from layouts.view import Markup, el


def _symbol(trace: Trace) -> Markup:
    if trace["mode"] == "none":
        return el(
            "rect", x=1, y=1, width=18, height=10, rx=2, fill=trace["fillcolor"], stroke="#0002"
        )
    if trace["mode"] == "markers":
        marker = trace["marker"]
        outline = {"stroke": marker["line"]["color"], "stroke_width": marker["line"]["width"]}
        shapes = {"x-thin": "M6 2l8 8m0-8l-8 8", "diamond": "M10 0l6 6-6 6-6-6z"}
        if marker["symbol"] in shapes:
            return el("path", d=shapes[marker["symbol"]], fill=marker["color"], **outline)
        return el("circle", cx=10, cy=6, r=4.75, fill=marker["color"], **outline)
    style = trace["line"]
    dashes = style["dash"].replace("solid", "none")
    return el(
        "path",
        d="M1 6h18",
        stroke=style["color"],
        stroke_width=style["width"],
        stroke_dasharray=dashes,
    )


def entry(symbol: Markup, label: str, **data: str) -> Markup:
    return el(
        "li", el("svg", symbol, viewBox="0 0 20 12", aria_hidden="true"), el("span", label), **data
    )


def swatch(colour: str, label: str) -> Markup:
    return entry(_symbol({"mode": "none", "fillcolor": colour}), label, data_fill=colour)


def hatch(label: str) -> Markup:
    strokes = el("path", d="M1 11l6-10m0 10l6-10m0 10l6-10", stroke=theme.MUTED)
    return entry(strokes, f"Hatched: {label.lower()}", data_fill=theme.PAPER)


def ramp(title: str, colours: Sequence[str], ends: Sequence[str] = ("0%", "50%", "100%")) -> Markup:
    bar = el("span.ramp-bar", style=f"background:linear-gradient(90deg,{','.join(colours)})")
    return el(
        "li.ramp",
        el("span", title),
        bar,
        el("span.ramp-ends", *(el("span", end) for end in ends)),
        data_colours=",".join(colours),
    )


def legend(figure: dict[str, Any], *first: Markup, last: Sequence[Markup] = ()) -> Markup:
    """One entry for each named trace, between those given."""
    named = (trace for trace in figure["data"] if trace.get("showlegend"))
    ranked = sorted(named, key=lambda trace: trace.get("legendrank", 1000))
    return el("ul", *first, *(entry(_symbol(trace), trace["name"]) for trace in ranked), *last)
