"""The pages for teaching: the lessons and the glossary."""

import logging
from functools import partial

from dash import Dash

from callbacks.routing import READING, Finder, Screen
from coexist_core.lessons.shelf import all_lessons
from coexist_server.engine import Engine
from layouts.frame.site import GLOSSARY_PATH, LESSONS_PATH
from layouts.glossary import page as glossary
from layouts.lessons import contents, handouts, player
from layouts.markdown import blocks
from layouts.names import words_of
from layouts.view import el

_log = logging.getLogger(__name__)
_LESSONS = (
    "Short lessons on coexistence. In each step you predict, try the live model, and explain."
)
_GLOSSARY = "The terms of coexistence theory, each in a sentence or two."
_HANDOUTS = {"worksheet": handouts.worksheet_page, "teacher": handouts.teachers_page}


def register(dash: Dash, engine: Engine, cards: player.Cards) -> list[Finder]:
    shelf = partial(all_lessons, engine.settings.lessons_dir)
    for fault in shelf().faults:
        _log.warning("Lesson %s", fault)

    def find_lesson(path: str) -> Screen | None:
        section, name, page = f"/{path}//".split("/")[1:4]
        if section != LESSONS_PATH[1:] or path.count("/") > 2:
            return None
        found = shelf()
        if not name:
            return Screen(
                partial(contents.layout, found), READING, "Lessons", lambda _: _LESSONS, "lessons"
            )
        if name not in found.lessons or (page and page not in _HANDOUTS):
            return None
        lesson, order = found.lessons[name], [*found.lessons.values(), None]
        about = words_of(el("p", *blocks(lesson.text)))[:300] or _LESSONS
        if page:
            return Screen(
                partial(_HANDOUTS[page], lesson),
                READING,
                f"{lesson.title} ({page})",
                lambda _: about,
                "lesson",
            )
        layout = partial(player.layout, lesson, order[order.index(lesson) + 1], cards)
        return Screen(layout, "lessons/lesson.js", lesson.title, lambda _: about, "lesson")

    terms = Screen(glossary.layout, READING, "Glossary", lambda _: _GLOSSARY, "glossary")
    return [{GLOSSARY_PATH[1:]: terms}.get, find_lesson]
