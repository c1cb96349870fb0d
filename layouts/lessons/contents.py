"""The list of lessons."""

from collections.abc import Iterable

from coexist_core.lessons.lesson import Lesson
from coexist_core.lessons.shelf import Fault, Shelf
from layouts.frame.site import LESSONS_PATH, reading_page
from layouts.lessons.parts import address, length
from layouts.markdown import inline, prose
from layouts.view import Markup, el

_INTRODUCTION = (
    "Each lesson is a few steps of predict, try and explain, beside the live model. They are for "
    "anyone who knows logistic growth, and are best taken in order. Your answers stay in this "
    "browser: there is no account, and nothing that you write is sent anywhere."
)


def _entry(number: int, lesson: Lesson) -> Markup:
    return el(
        "li",
        el("span.count", str(number), aria_hidden="true"),
        el("h3", el("a", *inline(lesson.title), href=address(lesson))),
        el("p.length", length(lesson), el("span.progress")),
        prose(lesson.text),
        data_lesson=lesson.id,
    )


def _for_teachers(lessons: Iterable[Lesson]) -> Markup:
    def link(lesson: Lesson, text: str, page: str) -> Markup:
        return el("a", text, href=address(lesson, page), aria_label=f"{text}: {lesson.title}")

    rows = (
        el(
            "li",
            el("span", *inline(lesson.title)),
            link(lesson, "Worksheet", "worksheet"),
            link(lesson, "Teacher's page", "teacher"),
        )
        for lesson in lessons
    )
    return el(
        "details.teachers", el("summary", "For teachers: worksheets and answers"), el("ul", *rows)
    )


def _faults(heading: str, faults: list[Fault]) -> Markup | None:
    if not faults:
        return None
    items = (el("li", str(fault)) for fault in faults)
    return el("div.banner.ignored.faults", el("div", el("strong", heading), el("ul", *items)))


def layout(shelf: Shelf) -> Markup:
    entries = (_entry(i, lesson) for i, lesson in enumerate(shelf.lessons.values(), start=1))
    content = el(
        "div.reading",
        el("h2.title", "Lessons"),
        el("p", _INTRODUCTION),
        _faults("These lesson files could not be read.", shelf.faults),
        el("ol.shelf", *entries),
        _for_teachers(shelf.lessons.values()),
        _faults("About some lesson files:", shelf.notes),
    )
    return reading_page(LESSONS_PATH, content)
