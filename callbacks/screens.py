"""Which page is at which address."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from callbacks.previews import describe
from coexist_core.lessons.shelf import Shelf, all_lessons
from coexist_server.engine import Engine
from layouts import names
from layouts.catalogue import PAGES, PANELS
from layouts.data import page as data
from layouts.frame.shell import not_found
from layouts.frame.site import DATA_PATH, GLOSSARY_PATH, LESSONS_PATH, PAGES_BY_PATH, PAPERS_PATH
from layouts.glossary import page as glossary
from layouts.lessons import contents, handouts, player
from layouts.markdown import blocks
from layouts.papers import page as papers
from layouts.plots import theme
from layouts.view import Markup, el, words_of

READING = "lessons/reading.js"
"""The script of a page of text, which has no plots."""
_log = logging.getLogger(__name__)
_LESSONS = (
    "Short lessons on coexistence. In each step you predict, try the live model, and explain."
)
_GLOSSARY = "The terms of coexistence theory, each in a sentence or two."
_HANDOUTS = {"worksheet": handouts.worksheet_page, "teacher": handouts.teachers_page}


@dataclass(frozen=True)
class Screen:
    layout: Callable[[], Markup]
    script: str
    """The module in assets whose `start` brings the layout to life."""
    title: str
    about: str | Callable[[str], str]
    """A sentence or two for a preview of the page, or a function from a link's query to that."""
    picture: str
    """Its name in assets/previews."""

    @cached_property
    def markup(self) -> Markup:
        return self.layout()


MISSING = Screen(
    not_found, READING, "Not found", "There is no page at this address.", "rarity-cost"
)


def for_every_page() -> dict[str, Any]:
    """What any page's script is given, besides its markup and the site's addresses."""
    slots = {"pattern": names.SLOT_PATTERN, "forms": names.SLOTS}
    return {"dark": theme.DARK, "slots": slots, "glossary": glossary.for_browser()}


def _lesson_screen(shelf: Shelf, name: str = "", handout: str = "") -> Screen:
    if not name:
        layout = partial(contents.layout, shelf)
        return Screen(layout, READING, "Lessons", _LESSONS, "lessons")
    if name not in shelf.lessons or (handout and handout not in _HANDOUTS):
        return MISSING
    lesson, order = shelf.lessons[name], [*shelf.lessons.values(), None]
    about = words_of(el("p", *blocks(lesson.text)))[:300] or _LESSONS
    if handout:
        layout = partial(_HANDOUTS[handout], lesson)
        return Screen(layout, READING, f"{lesson.title} ({handout})", about, "lesson")
    layout = partial(player.layout, lesson, order[order.index(lesson) + 1], PANELS)
    return Screen(layout, "lessons/lesson.js", lesson.title, about, "lesson")


def screen_finder(engine: Engine) -> Callable[[str], Screen]:
    """A function from a path, without any prefix, to its screen or `MISSING`."""
    screens = {
        page.model.path: Screen(
            page.layout,
            "live/start.js",
            page.model.title,
            partial(describe, page, engine),
            page.model.id,
        )
        for page in PAGES
    }
    for path, layout, script, about in (
        (PAPERS_PATH, partial(papers.layout, PANELS), "papers/papers.js", papers.INTRODUCTION),
        (DATA_PATH, data.layout, "data/data.js", data.INTRODUCTION),
        (GLOSSARY_PATH, glossary.layout, READING, _GLOSSARY),
    ):
        screens[path] = Screen(layout, script, PAGES_BY_PATH[path], about, path[1:])
    shelf = partial(all_lessons, engine.settings.lessons_dir)
    for fault in shelf().faults:
        _log.warning("Lesson %s", fault)

    def find(path: str) -> Screen:
        section, *rest = path.strip("/").split("/")
        if f"/{section}" == LESSONS_PATH and len(rest) <= 2:
            return _lesson_screen(shelf(), *rest)
        return screens.get(f"/{path.strip('/')}", MISSING)

    return find
