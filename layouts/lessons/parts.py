"""What a lesson's pages have in common."""

from typing import Any

from coexist_core import Scenario
from coexist_core.lessons.lesson import Lesson, Setup
from coexist_core.schema.fields import Choice, Field, Text
from coexist_core.schema.numerals import brief
from layouts.frame.site import LESSONS_PATH
from layouts.markdown import inline, prose
from layouts.view import Markup, el


def address(lesson: Lesson, page: str = "") -> str:
    return f"{LESSONS_PATH}/{lesson.id}/{page}".removesuffix("/")


def length(lesson: Lesson) -> str:
    steps = "1 step" if len(lesson.steps) == 1 else f"{len(lesson.steps)} steps"
    return f"{steps}, about {lesson.minutes} minutes" if lesson.minutes else steps


def _value(field: Field, value: Any) -> str:
    if isinstance(field, Choice):
        return field.options[value]
    return brief(value, 4) if isinstance(value, float) else field.write(value) or "unset"


def slider_values(setup: Setup, scenario: Scenario) -> str:
    """As in "b₁ = 0.25, ρ = 0.2". Typed equations are left to `equations`."""
    added = (name for name in scenario if name not in setup.scenario)
    names = (name for name in (*setup.sliders, *added) if name in scenario.schema.fields)
    return ", ".join(
        f"{field.symbol or field.label} = {_value(field, scenario[field.name])}"
        for field in map(scenario.schema.field, names)
        if not isinstance(field, Text)
    )


def equations(setup: Setup, scenario: Scenario) -> Markup | None:
    """One a line, if the step lets a student edit them."""
    if "eq" not in setup.sliders:
        return None
    lines = (line.strip() for line in scenario["eq"].replace(";", "\n").splitlines())
    return el("div.prose", el("pre", "\n".join(filter(None, lines))))


def part(title: str, text: str, *more: Markup | None) -> Markup | None:
    """One of a step's parts under its name, if the step has it."""
    if not text and not any(more):
        return None
    return el("div.part", el("h3", title), prose(text), *more)


def opening(lesson: Lesson) -> list[Markup | None]:
    return [
        el("h2.title", *inline(lesson.title), tabIndex=-1),
        el("p.length", length(lesson)),
        prose(lesson.text),
        part("Aims", lesson.aims),
    ]
