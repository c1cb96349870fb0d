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


def region(colour: str, label: str, low: float, high: float | None = None) -> Markup:
    """For the cells of a map at one level, or between two. A page writes it on those cells."""
    levels = f"{low} {low if high is None else high}"
    return entry(
        _symbol({"mode": "none", "fillcolor": colour}),
        label,
        data_label=levels,
        **({} if high else {"data_fill": colour}),
    )


def slider_line(label: str = "Your slider") -> Markup:
    """For the vertical marker. A page hides it where the plot has none."""
    return entry(
        el("path", d="M10 0v12", stroke=theme.ACCENT, stroke_width=2), label, data_marker=""
    )


def hatch(label: str) -> Markup:
    strokes = el("path", d="M1 11l6-10m0 10l6-10m0 10l6-10", stroke=theme.MUTED)
    return entry(strokes, f"Hatched: {label.lower()}", data_fill=theme.PAPER)


def ramp(title: str, colours: Sequence[str], ends: Sequence[str] = ("0%", "50%", "100%")) -> Markup:
    bar = el("span.ramp-bar", style=f"background:linear-gradient(90deg,{','.join(colours)})")
    return el(
        "li.ramp" if len(ends) <= 3 else "li.ramp.marked-out",
        el("span", title),
        bar,
        el("span.ramp-ends", *(el("span", end) for end in ends)),
        data_colours=",".join(colours),
    )


def _is_labelled(trace: Trace) -> bool:
    """Bold curves are, unless pinned or their `meta` is "key". So is a `meta` of "label"."""
    line = trace["line"] if trace["mode"] == "lines" else None
    bold = line and line["width"] >= 2 and line["color"] != theme.GHOST
    return bool(trace.get("meta", "label" if bold else "") == "label")


def legend(figure: dict[str, Any], *first: Markup, last: Sequence[Markup] = ()) -> Markup:
    """One entry for each named trace, between those given.

    assets/drawing/labels.js writes those that have a `data-label` on the plot itself.
    """
    named = (trace for trace in figure["data"] if trace.get("showlegend"))
    ranked = sorted(named, key=lambda trace: trace.get("legendrank", 1000))
    entries = (
        entry(
            _symbol(trace),
            trace["name"],
            **({"data_label": "trace"} if _is_labelled(trace) else {}),
        )
        for trace in ranked
    )
    return el("ul", *first, *entries, *last)
