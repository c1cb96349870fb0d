"""The requests for teaching: a lesson's Check and its source, QR codes and data tables."""

from coexist_core import InputError
from coexist_core.catalogue import get_model
from coexist_core.errors import unknown
from coexist_core.lessons.lesson import Lesson
from coexist_core.lessons.shelf import all_lessons
from coexist_core.schema.links import read_query
from coexist_server.job import Job
from coexist_server.routing import Answer, Request, Routes, json_answer
from layouts.frame.sharing import qr_code
from layouts.lessons.parts import slider_values
from layouts.messages import on_screen
from layouts.plots.data_table import table_page


def _lesson(job: Job, name: str) -> Lesson:
    lessons = all_lessons(job.settings.lessons_dir).lessons
    if name not in lessons:
        raise unknown("lesson", name, lessons)
    return lessons[name]


def check(request: Request, job: Job, name: str) -> Answer:
    """Whether the sliders in `link` meet the challenge of `step`."""
    step = next((s for s in _lesson(job, name).steps if s.id == request.get("step")), None)
    if step is None or step.challenge is None or step.setup is None:
        raise InputError("The lesson has changed, and has no such challenge. Reload the page.")
    moved, problems = read_query(step.setup.model.schema, request.get("link"))
    if problems:
        raise InputError(on_screen(problems[0], moved.schema))
    scenario = step.setup.as_moved(moved)
    missed = step.challenge.missed(scenario, job.run)
    values = slider_values(step.setup, scenario)
    return json_answer({"solved": missed is None, "reason": missed, "values": values})


def source(request: Request, job: Job, name: str) -> Answer:
    return Answer(_lesson(job, name).source, "text/markdown")


def qr(request: Request, job: Job) -> Answer:
    return Answer(qr_code(request.get("text")), "image/svg+xml")


def table(request: Request, job: Job, model_id: str, name: str) -> Answer:
    model = get_model(model_id)
    analysis = model.analysis(name)
    rows = job.run(analysis, model.read(request.get("link"))).table()
    return json_answer(table_page(rows, analysis.summary, request.integer("page", 0)))


ROUTES: Routes = {
    "GET /_live/lessons/*/check": check,
    "GET /_live/lessons/*/source": source,
    "GET /_live/qr": qr,
    "GET /_live/table/*/*": table,
}
