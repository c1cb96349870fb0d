"""What a lesson's pages have in common."""

from coexist_core import Scenario
from coexist_core.lessons.lesson import Lesson, Setup
from coexist_core.schema.numerals import brief
from layouts.frame.site import LESSONS_PATH
from layouts.markdown import inline, prose
from layouts.view import Markup, el


def address(lesson: Lesson, page: str = "") -> str:
    return f"{LESSONS_PATH}/{lesson.id}/{page}".removesuffix("/")


def length(lesson: Lesson) -> str:
    steps = "1 step" if len(lesson.steps) == 1 else f"{len(lesson.steps)} steps"
    return f"{steps}, about {lesson.minutes} minutes" if lesson.minutes else steps


def slider_values(setup: Setup, scenario: Scenario) -> str:
    """As in "b₁ = 0.25, ρ = 0.2"."""
    added = (name for name in scenario if name not in setup.scenario)
    names = (name for name in (*setup.sliders, *added) if name in scenario.schema.fields)
    pairs = ((scenario.schema.field(name), scenario[name]) for name in names)
    return ", ".join(
        f"{field.symbol or field.label} = "
        f"{brief(value, 4) if isinstance(value, float) else field.write(value) or 'unset'}"
        for field, value in pairs
    )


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
