"""The requests of the live loop. Each stands by itself, and is a GET unless it has users' counts.

They do not go through Dash's callback route, which cannot hold back, order or drop requests, and
which re-renders the app for each answer. assets/live/ is the other half.
"""

import hashlib
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from orjson import Fragment

from callbacks.uploads import body_of
from coexist_core import InputError, Scenario
from coexist_core.analyses.exhibits import Runner
from coexist_core.analyses.model import Model
from coexist_core.custom.fitting.counts import Counts
from coexist_core.custom.settings import OWN_COUNTS
from coexist_core.errors import TooMuchWorkError, unknown
from coexist_core.files.export import dumps
from coexist_core.papers import get_paper
from coexist_core.schema.links import read_query, write_query
from coexist_server.engine import fingerprint
from coexist_server.gate import BusyError, Watcher
from coexist_server.job import Job
from coexist_server.pace import LONGEST_PAUSE
from coexist_server.progress import Progress
from coexist_server.request_log import log_failure
from coexist_server.routing import Answer, Request, Routes, json_answer
from coexist_server.settings import Settings
from layouts.frame.page import pinned_text
from layouts.messages import on_screen
from layouts.panel import Page, Panel, pin_of
from layouts.papers.page import draw_checks
from layouts.plots.drafts import lightened
from layouts.view import View

_SPARE = 0.2
"""Processor seconds within which a request goes on to the next piece."""
_BESIDE_A_PRESET = ("pin", "embed", "projector", "play")
"""Settings that leave a preset the same preset."""
# One move of a slider brings the same link in several requests.
_read = lru_cache(maxsize=128)(read_query)


@cache
def answers_version(settings: Settings) -> str:
    """Changes with the science, the drawing and the limits: all but an answer's address."""
    digest = hashlib.sha256()
    for package in ("layouts", "callbacks", "coexist_server"):
        for source in sorted((Path(__file__).parent.parent / package).rglob("*.py")):
            digest.update(source.read_bytes())
    return fingerprint(digest.hexdigest(), settings.max_steps, settings.max_memory)[:12]


def _answer(request: Request, job: Job, value: object, frame_seconds: float = 0) -> Answer:
    """A page that has outlived its version still gets answers, but no cache may keep them."""
    answer = json_answer(value)
    is_lasting = request.method != "POST" and not job.timed_out
    if is_lasting and request.get("v") == answers_version(job.settings):
        answer.headers["Cache-Control"] = "public, max-age=604800, immutable"
    pause = max(job.engine.pace.pause, min(frame_seconds, LONGEST_PAUSE))
    answer.headers["X-Pace"] = f"{1000 * pause:.0f}"
    return answer


def _pairs(request: Request, name: str) -> dict[str, str]:
    return dict(item.partition(":")[::2] for item in request.values.get(name, ()))


def with_own_counts(request: Request, scenario: Scenario) -> Scenario:
    """The browser posts them with each request whose link names them."""
    given = body_of(request).get("counts") if request.method == "POST" else None
    if given is None or scenario.get("counts") != OWN_COUNTS:
        return scenario
    return scenario.unchecked(counts=Counts.from_dict(given))


def _held(request: Request, scenario: Scenario) -> Scenario:
    """With what is not part of the link: the axis ranges that stay still in a drag, and counts."""
    ranges = _pairs(request, "hold")
    return with_own_counts(request, scenario.amend(ranges)[0] if ranges else scenario)


def _render(panel: Panel, scenario: Scenario, progress: Progress, key: str) -> dict[str, Any]:
    try:
        view = panel.draw(scenario, progress)
    except (InputError, TooMuchWorkError) as refusal:
        view, progress.share = View(message=on_screen(refusal, scenario.schema)), 1
    if view.figure and not progress.step and not (progress.at_rest and progress.share == 1):
        view, progress.share = replace(view, figure=lightened(view.figure)), 0
    step = progress.reached if progress.step else 0
    return {"key": key, "step": step, **view.for_browser(progress.share)}


def _view(panel: Panel, scenario: Scenario, progress: Progress, key: str) -> Fragment:
    """As JSON. Drafts and finished views are remembered by their key, but not users' counts."""
    job, final = progress.job, f"{scenario.schema.model}:{key}"
    draft = f"{final}:draft"
    if kept := job.engine.views.get(final if progress.step or progress.at_rest else draft):
        job.count_piece(computed=False)
        return Fragment(kept)
    view = _render(panel, scenario, progress, key)
    text = dumps(view)
    if not (job.timed_out or isinstance(scenario.get("counts"), Counts)):
        if view["progress"] == 1:
            job.engine.views.set(final, text)
        if not (progress.step or progress.at_rest):
            job.engine.views.set(draft, text)
    return Fragment(text)


def _frame(page: Page, presets: dict[str, str], request: Request, job: Job) -> dict[str, Any]:
    scenario, problems = _read(page.model.schema, request.get("link"))
    held, link = _held(request, scenario), write_query(scenario)
    shown = page.shown(scenario)
    keys = {panel.id: fingerprint(*panel.inputs(held)) for panel in shown}
    have, at_rest = _pairs(request, "draw"), "rest" in request.values
    views, drafted = {}, dict[Any, Any]()
    for panel in shown:
        if have.get(panel.id, keys[panel.id]) == keys[panel.id]:
            continue
        # Without a panel that is heavy or fails, the rest go ahead. It then asks by itself.
        try:
            with suppress(BusyError):
                progress = Progress(job, 0, in_frame=True, at_rest=at_rest, drafted=drafted)
                views[panel.id] = _view(panel, held, progress, keys[panel.id])
        except Exception as error:
            log_failure(request.method, request.path, error)
    bare = scenario.unchecked(**{n: page.model.schema.defaults[n] for n in _BESIDE_A_PRESET})
    fields = scenario.schema.fields
    return {
        "link": link,
        "values": {name: field.write(scenario[name]) for name, field in fields.items()},
        "problems": [
            {
                "message": str(p),
                "onScreen": on_screen(p, scenario.schema),
                "names": p.names,
                "place": p.place,
            }
            for p in problems
        ],
        # A drag, which holds the axes, cannot change them.
        "controls": None if "hold" in request.values else page.declared(scenario),
        "preset": presets.get(link if bare == scenario else write_query(bare)),
        "snapshot": pin_of(scenario).take(scenario),
        "pinned": pinned_text(scenario, pin_of(scenario).restore(scenario)),
        "mechanism": page.mechanism(scenario),
        "keys": keys,
        "markers": {panel.id: panel.marker(held) for panel in shown if panel.marker},
        "views": views,
    }


def frame(page: Page, presets: dict[str, str], request: Request, job: Job) -> Answer:
    """Resolve a link and its edits, and draft the outdated panels in `draw`.

    With `rest`, no slider is held, and the quick panels come as final pictures. The page is told
    this frame's wait and processor time, since frames that came faster would only queue.
    """
    arrived = time.perf_counter()
    with job.engine.lane.frame():
        waited, began = time.perf_counter() - arrived, time.thread_time()
        content = Fragment(dumps(_frame(page, presets, request, job)))
        return _answer(request, job, content, waited + time.thread_time() - began)


def _one_panel(page: Page, name: str, request: Request, progress: Progress) -> Answer:
    panels = {panel.id: panel for panel in page.panels}
    if name not in panels:
        raise unknown("panel", name, panels)
    scenario, problems = _read(page.model.schema, request.get("link"))
    if problems:
        raise InputError(str(problems[0]), *problems[0].names)
    progress.job.engine.lane.stand_aside()
    scenario = _held(request, scenario)
    key = fingerprint(*panels[name].inputs(scenario))
    return _answer(request, progress.job, _view(panels[name], scenario, progress, key))


def panel(page: Page, request: Request, job: Job, name: str) -> Answer:
    """One panel, as far as `step`: 0 is a draft, and k is the first k pieces of its work.

    With `idle`, nobody is looking at it, so it gets 202 unless there is nothing else to do.
    """
    step, pace = max(0, request.integer("step", 1)), job.engine.pace
    if "idle" not in request.values:
        job.watcher = Watcher(request.is_waiting, wants_draft=not step)
        return _one_panel(page, name, request, Progress(job, step, spare=_SPARE))
    if pace.requests <= 1 and not pace.pause:
        with suppress(BusyError):
            return _one_panel(page, name, request, Progress(job, step))
    later = json_answer({}, 202)
    later.headers["Retry-After"] = "4" if pace.pause else "1"
    return later


def checks(request: Request, job: Job, paper: str, name: str) -> Answer:
    """A published figure's checked values, as far as `step`."""
    exhibits = {exhibit.id: exhibit for exhibit in get_paper(paper).exhibits}
    if name not in exhibits:
        raise unknown("figure", name, exhibits)
    exhibit = exhibits[name]
    progress = Progress(job, max(1, request.integer("step", 1)), spare=_SPARE)

    def draw(_: Scenario, run: Runner) -> View:
        values = [check.ours(run) for check in exhibit.checks]
        return draw_checks(exhibit.checks, values, progress.share == 1)

    view = _render(Panel(id=name, help=(), draw=draw), exhibit.parts[0].scenario, progress, name)
    return _answer(request, job, view)


def _presets_by_link(model: Model) -> dict[str, str]:
    return {write_query(model.preset(preset.id)): preset.id for preset in reversed(model.presets)}


def routes(pages: Sequence[Page]) -> Routes:
    found: dict[str, Any] = {"GET /_live/papers/*/*": checks}
    for page in pages:
        presets = _presets_by_link(page.model)
        for method in ("GET", "POST") if "counts" in page.model.schema.fields else ("GET",):
            found[f"{method} /_live/{page.model.id}/state"] = partial(frame, page, presets)
            found[f"{method} /_live/{page.model.id}/panels/*"] = partial(panel, page)
    return found
