"""The list of lessons."""

from collections.abc import Iterable, Iterator

from coexist_core.lessons.lesson import Lesson
from coexist_core.lessons.shelf import Fault, Shelf
from layouts.frame.site import LESSONS_PATH, reading_page
from layouts.lessons.parts import address, length
from layouts.markdown import inline, prose
from layouts.view import Markup, el

_INTRODUCTION = (
    "Each lesson is a few steps of predict, try and explain, beside the live model. Together they "
    "make a course, in this order. Your answers stay in this browser: there is no account, and "
    "nothing that you write is sent anywhere."
)
_LEVELS = (
    (
        "Foundations",
        "You need to know logistic growth, and how to read a graph.",
        ("lotka-volterra", "phase-plane", "niche-and-fitness", "resources"),
    ),
    (
        "Rarity, variation and many species",
        "You need the foundations, and to know what a mean and a probability are.",
        ("costs-of-rarity", "noise", "fluctuation", "many-species"),
    ),
    (
        "From the research papers",
        "You need the lessons above, logarithmic scales, and what a 95% interval is.",
        ("storage-effect", "rare-but-persistent", "safety-in-numbers", "seed-counts", "gause"),
    ),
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


def _by_level(shelf: Shelf) -> Iterator[Markup]:
    entries = {name: _entry(i, each) for i, (name, each) in enumerate(shelf.lessons.items(), 1)}
    for title, needs, names in _LEVELS:
        own = [entries.pop(name) for name in names if name in entries]
        yield from (el("h2.level", title), el("p", needs), el("ol.shelf", *own))
    if entries:
        yield from (el("h2.level", "From your teacher"), el("ol.shelf", *entries.values()))


def layout(shelf: Shelf) -> Markup:
    content = el(
        "div.reading",
        el("h2.title", "Lessons"),
        el("p", _INTRODUCTION),
        _faults("These lesson files could not be read.", shelf.faults),
        *_by_level(shelf),
        _for_teachers(shelf.lessons.values()),
        _faults("About some lesson files:", shelf.notes),
    )
    return reading_page(LESSONS_PATH, content)
