"""The pages and routes for teaching: lessons, the glossary, QR codes and data tables."""

import logging
from functools import partial

from dash import Dash
from flask import Blueprint, Response, request

from callbacks.routing import READING, Finder, Screen
from coexist_core import InputError
from coexist_core.catalogue import get_model
from coexist_core.errors import unknown
from coexist_core.lessons.lesson import Lesson
from coexist_core.lessons.shelf import all_lessons
from coexist_server.api import json_response
from coexist_server.engine import Engine
from layouts.frame.sharing import qr_code
from layouts.frame.site import GLOSSARY_PATH, LESSONS_PATH
from layouts.glossary import page as glossary
from layouts.lessons import contents, handouts, player
from layouts.lessons.parts import slider_values
from layouts.markdown import blocks
from layouts.plots.data_table import table_page
from layouts.view import el, words_of

_log = logging.getLogger(__name__)
_LESSONS = (
    "Short lessons on coexistence. In each step you predict, try the live model, and explain."
)
_GLOSSARY = "The terms of coexistence theory, each in a sentence or two."
_HANDOUTS = {"worksheet": handouts.worksheet_page, "teacher": handouts.teachers_page}


def _routes(engine: Engine) -> Blueprint:
    routes = Blueprint("classroom", __name__, url_prefix="/_live")

    def lesson_of(name: str) -> Lesson:
        lessons = all_lessons(engine.settings.lessons_dir).lessons
        if name not in lessons:
            raise unknown("lesson", name, lessons)
        return lessons[name]

    @routes.get("/lessons/<name>/check")
    def check(name: str) -> Response:
        """Whether the sliders in `link` meet the challenge of `step`."""
        wanted = request.args.get("step")
        step = next((step for step in lesson_of(name).steps if step.id == wanted), None)
        if step is None or step.challenge is None or step.setup is None:
            raise InputError("The lesson has changed, and has no such challenge. Reload the page.")
        scenario = step.setup.as_moved(step.setup.model.read(request.args.get("link", "")))
        missed = step.challenge.missed(scenario, engine.run)
        values = slider_values(step.setup, scenario)
        return json_response({"solved": missed is None, "reason": missed, "values": values})

    @routes.get("/lessons/<name>/source")
    def source(name: str) -> Response:
        return Response(lesson_of(name).source, mimetype="text/markdown")

    @routes.get("/qr")
    def qr() -> Response:
        return Response(qr_code(request.args.get("text", "")), mimetype="image/svg+xml")

    @routes.get("/table/<model_id>/<name>")
    def table(model_id: str, name: str) -> Response:
        model = get_model(model_id)
        analysis = model.analysis(name)
        rows = engine.run(analysis, model.read(request.args.get("link", ""))).table()
        page = request.args.get("page", 0, type=int)
        return json_response(table_page(rows, analysis.summary, page))

    return routes


def register(dash: Dash, engine: Engine, cards: player.Cards) -> list[Finder]:
    dash.server.register_blueprint(_routes(engine))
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
