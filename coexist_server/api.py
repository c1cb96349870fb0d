"""GET /api/v1/{model}/{analysis}[.csv|.py|.R], and /healthz."""

from coexist_core import MODELS, __version__
from coexist_core.catalogue import get_model
from coexist_core.errors import unknown
from coexist_core.files.export import to_csv, to_json
from coexist_core.files.scripts import python_script, r_snippet
from coexist_server.job import Job
from coexist_server.routing import Answer, Request, Routes, download, json_answer

_TYPES = {"json": "application/json", "csv": "text/csv", "py": "text/plain", "R": "text/plain"}


def health(request: Request, job: Job) -> Answer:
    """Until the engine is ready, starting.py answers in its place."""
    return json_answer({"status": "ok", "version": __version__})


def index(request: Request, job: Job) -> Answer:
    models = {m.id: {a.name: a.summary for a in m.analyses} for m in MODELS.values()}
    return json_answer({"version": __version__, "models": models})


def result(request: Request, job: Job, model_id: str, name: str) -> Answer:
    model = get_model(model_id)
    stem, _, ending = name.partition(".")
    if ending and ending not in _TYPES:
        raise unknown("format", ending, _TYPES)
    analysis = model.analysis(stem)
    scenario = model.read(request.query, analysis)
    content: str | bytes
    if ending == "py":
        content = python_script(model, stem, scenario)
    elif ending == "R":
        api = f"{request.site}/api/v1" if job.settings.open_api else None
        content = r_snippet(model, stem, scenario, api)
    elif ending == "csv":
        content = to_csv(job.run(analysis, scenario), scenario)
    else:
        content = to_json(stem, scenario, job.run(analysis, scenario))
    if not ending:
        return Answer(content, _TYPES["json"])
    return download(content, _TYPES[ending], f"{model.id}-{name}")


ROUTES: Routes = {
    "GET /healthz": health,
    "GET /api/v1": index,
    "GET /api/v1/": index,
    "GET /api/v1/*/*": result,
}
