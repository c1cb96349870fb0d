"""Writes docs/reference.md from the models' own declarations: python -m scripts.reference"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from coexist_core import MODELS
from coexist_core.analyses.model import Model
from coexist_core.schema.fields import Choice, Field, Parameter, Text
from coexist_core.schema.numerals import brief

PAGE = Path(__file__).resolve().parent.parent / "docs" / "reference.md"


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def _default(field: Field) -> str:
    if isinstance(field, Text):
        return "[Lotka–Volterra competition](custom.md), which declares the `p_` names below"
    return f"`{field.write(field.default)}`" if field.default not in (None, ()) else "unset"


def _ranges(parameter: Field) -> tuple[str, str]:
    if not isinstance(parameter, Parameter):
        return parameter.allowed, ""
    slider = parameter.slider
    useful = f"{brief(slider.low)} to {brief(slider.high)}" if slider else ""
    return f"{brief(parameter.low, 4)} to {brief(parameter.high, 4)}", useful


def _takes(field: Field) -> str:
    if (isinstance(field, Choice) and field.resets) or field.name == "play":
        return "a parameter's name"
    if field.name == "lock":
        return "a comma-separated list of parameters"
    return field.allowed


def _section(model: Model) -> str:
    schema = model.schema
    # Every plot has the same range settings, which links.md describes once.
    settings = [f for f in schema.settings if not f.name.endswith(("min", "max", "scale"))]
    ranged = sorted({f.name.removesuffix("min") for f in schema.settings if f.name.endswith("min")})
    parts = [
        f"## `{model.id}`, at `{model.path}`",
        _table(
            ("Parameter", "Symbol", "Meaning", "Default", "Limits", "Slider"),
            (
                (f"`{p.name}`", p.symbol, p.meaning, _default(p), *_ranges(p))
                for p in schema.parameters
            ),
        ),
        "Compound parameters, in the order in which they apply:",
        _table(
            ("Parameter", "Symbol", "Meaning", "Limits", "Slider"),
            ((f"`{p.name}`", p.symbol, p.meaning, *_ranges(p)) for p in schema.compounds),
        ),
        _table(
            ("Setting", "Meaning", "Default", "Takes"),
            ((f"`{f.name}`", f.meaning or f.label, _default(f), _takes(f)) for f in settings),
        ),
        f"Axes that take a range: {', '.join(f'`{name}`' for name in ranged)}.",
        _table(("Analysis", "Gives"), ((f"`{a.name}`", a.summary) for a in model.analyses)),
        _table(
            ("Preset", "Title", "What to notice"),
            ((f"`{p.id}`", p.title, p.notice) for p in model.presets),
        ),
    ]
    return "\n\n".join(parts)


def text() -> str:
    head = (
        "# Reference\n\nWritten from the code by `python -m scripts.reference`. "
        "[Links](links.md) explains the syntax."
    )
    return "\n\n".join([head, *map(_section, MODELS.values())]) + "\n"


if __name__ == "__main__":
    PAGE.write_text(text(), encoding="utf-8")
