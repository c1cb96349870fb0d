"""The requests of the live loop. All are plain GETs, and each stands by itself.

They do not go through Dash's callback route, which cannot hold back, order or drop requests, and
which re-renders the app for each answer. assets/live/ is the other half.
"""

import hashlib
import socket
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from flask import Blueprint, Response, current_app, g, request
from orjson import Fragment

from coexist_core import InputError, Scenario
from coexist_core.analyses.exhibits import Runner
from coexist_core.errors import TooMuchWorkError, unknown
from coexist_core.files.export import dumps
from coexist_core.papers import get_paper
from coexist_core.schema.links import read_query, write_query
from coexist_server.api import json_response
from coexist_server.engine import Engine, Progress, fingerprint
from coexist_server.gate import BusyError, Watcher
from coexist_server.pace import LONGEST_PAUSE
from coexist_server.recent import Recent
from coexist_server.request_log import note_piece
from coexist_server.settings import MEGABYTE, Settings
from layouts.frame.page import pinned_text
from layouts.panel import Page, Panel, pin_of
from layouts.papers.page import draw_checks
from layouts.plots.drafts import lightened
from layouts.view import View

_SPARE = 0.2
"""Processor seconds within which a request goes on to the next piece."""
_MOST_RECENT = 16 * MEGABYTE
_KEEP = "public, max-age=604800, immutable"
# One move of a slider brings the same link in several requests.
_read = lru_cache(maxsize=128)(read_query)

_BESIDE_A_PRESET = ("pin", "embed", "projector", "play")
"""Settings that leave a preset the same preset."""


def _held(scenario: Scenario) -> Scenario:
    """With the axis ranges that stay still during a drag. They are not part of the link."""
    ranges = dict(item.partition(":")[::2] for item in request.args.getlist("hold"))
    return scenario.amend(ranges)[0] if ranges else scenario


@cache
def answers_version(settings: Settings) -> str:
    """Changes with the science, the drawing and the limits: all but an answer's address."""
    digest = hashlib.sha256()
    for package in ("layouts", "callbacks", "coexist_server"):
        for source in sorted((Path(__file__).parent.parent / package).rglob("*.py")):
            digest.update(source.read_bytes())
    return fingerprint(digest.hexdigest(), settings.max_steps, settings.max_memory)[:12]


def _is_waiting() -> bool:
    """Whether the browser is still there, as far as the web server lets that be seen."""
    connection = request.environ.get("gunicorn.socket")
    try:
        return not connection or connection.recv(1, socket.MSG_PEEK | socket.MSG_DONTWAIT) != b""
    except ConnectionError:
        return False
    except (OSError, ValueError):  # It has nothing more to say, or says it in TLS.
        return True


def _render(panel: Panel, scenario: Scenario, progress: Progress, key: str) -> dict[str, Any]:
    try:
        view = panel.draw(scenario, progress)
    except (InputError, TooMuchWorkError) as refusal:
        view, progress.share = View(message=str(refusal)), 1
    if view.figure and not progress.step and not (progress.at_rest and progress.share == 1):
        view, progress.share = replace(view, figure=lightened(view.figure)), 0
    step = progress.reached if progress.step else 0
    return {"key": key, "step": step, **view.for_browser(progress.share)}


def create_live_routes(pages: Sequence[Page], engine: Engine) -> Blueprint:
    live = Blueprint("live", __name__, url_prefix="/_live")
    by_model = {page.model.id: page for page in pages}
    presets = {
        (page.model.id, write_query(page.model.preset(preset.id))): preset.id
        for page in pages
        for preset in reversed(page.model.presets)
    }

    version = answers_version(engine.settings)
    recent = Recent(min(_MOST_RECENT, engine.settings.cache_bytes))

    def view_of(panel: Panel, scenario: Scenario, progress: Progress, key: str) -> Fragment:
        """As JSON. Drafts and finished views are remembered by their key."""
        final = f"{scenario.schema.model}:{key}"
        draft = f"{final}:draft"
        if kept := recent.get(final if progress.step or progress.at_rest else draft):
            note_piece(computed=False)
            return Fragment(kept)
        view = _render(panel, scenario, progress, key)
        text = dumps(view)
        if "outran" not in g:
            if view["progress"] == 1:
                recent.set(final, text)
            if not (progress.step or progress.at_rest):
                recent.set(draft, text)
        return Fragment(text)

    @live.after_request
    def add_headers(response: Response) -> Response:
        """A page that has outlived its version still gets answers, but no cache may keep them."""
        lasts = (
            response.status_code == 200 and request.args.get("v") == version and "outran" not in g
        )
        response.headers["Cache-Control"] = _KEEP if lasts else "no-store"
        pause = max(engine.pace.pause, min(g.get("frame_time", 0), LONGEST_PAUSE))
        response.headers["X-Pace"] = f"{1000 * pause:.0f}"
        return response

    def page_of(model: str) -> Page:
        if model not in by_model:
            raise unknown("model", model, by_model)
        return by_model[model]

    @contextmanager
    def in_turn() -> Iterator[None]:
        """Notes a frame's wait and its processor time. Frames that came faster would only queue."""
        with engine.lane.frame():
            waited, began = time.perf_counter() - g.started, time.thread_time()
            yield
            g.frame_time = waited + time.thread_time() - began

    @live.get("/<model>/state")
    @in_turn()
    def state(model: str) -> Response:
        """A frame: resolve a link and its edits, and draft the outdated panels in `draw`.

        With `rest`, no slider is held, and the quick panels come as final pictures.
        """
        page = page_of(model)
        scenario, problems = _read(page.model.schema, request.args.get("link", ""))
        fields = scenario.schema.fields
        held, link = _held(scenario), write_query(scenario)
        shown = page.shown(scenario)
        keys = {panel.id: fingerprint(*panel.inputs(held)) for panel in shown}
        have = dict(item.partition(":")[::2] for item in request.args.getlist("draw"))
        views, drafted = {}, dict[Any, Any]()
        for panel in shown:
            if have.get(panel.id, keys[panel.id]) == keys[panel.id]:
                continue
            # Without a panel that is heavy or fails, the rest go ahead. It then asks by itself.
            try:
                with suppress(BusyError):
                    progress = Progress(
                        engine, 0, in_frame=True, at_rest="rest" in request.args, drafted=drafted
                    )
                    views[panel.id] = view_of(panel, held, progress, keys[panel.id])
            except Exception:
                current_app.log_exception(sys.exc_info())
        bare = scenario.unchecked(**{n: page.model.schema.defaults[n] for n in _BESIDE_A_PRESET})
        return json_response(
            {
                "link": link,
                "values": {name: field.write(scenario[name]) for name, field in fields.items()},
                "problems": [
                    {"message": str(p), "names": p.names, "place": p.place} for p in problems
                ],
                # A drag, which holds the axes, cannot change them.
                "controls": None if "hold" in request.args else page.declared(scenario),
                "preset": presets.get((model, link if bare == scenario else write_query(bare))),
                "snapshot": pin_of(scenario).take(scenario),
                "pinned": pinned_text(scenario, pin_of(scenario).restore(scenario)),
                "mechanism": page.mechanism(scenario),
                "keys": keys,
                "markers": {panel.id: panel.marker(held) for panel in shown if panel.marker},
                "views": views,
            }
        )

    def one_panel(model: str, name: str, progress: Progress) -> Response:
        page = page_of(model)
        panels = {panel.id: panel for panel in page.panels}
        if name not in panels:
            raise unknown("panel", name, panels)
        scenario, problems = _read(page.model.schema, request.args.get("link", ""))
        if problems:
            raise InputError(str(problems[0]), *problems[0].names)
        engine.lane.stand_aside()
        scenario = _held(scenario)
        key = fingerprint(*panels[name].inputs(scenario))
        return json_response(view_of(panels[name], scenario, progress, key))

    @live.get("/<model>/panels/<name>")
    def panel(model: str, name: str) -> Response:
        """One panel, as far as `step`: 0 is a draft, and k is the first k pieces of its work.

        With `idle`, nobody is looking at it, so it gets 202 unless there is nothing else to do.
        """
        step = max(0, request.args.get("step", 1, type=int))
        if "idle" not in request.args:
            watcher = Watcher(_is_waiting, wants_draft=not step)
            return one_panel(model, name, Progress(engine, step, watcher=watcher, spare=_SPARE))
        if engine.pace.requests == 1 and not engine.pace.pause:
            with suppress(BusyError):
                return one_panel(model, name, Progress(engine, step))
        later = json_response({}, 202)
        later.headers["Retry-After"] = "4" if engine.pace.pause else "1"
        return later

    @live.get("/papers/<paper>/<name>")
    def checks(paper: str, name: str) -> Response:
        """A published figure's checked values, as far as `step`."""
        exhibits = {exhibit.id: exhibit for exhibit in get_paper(paper).exhibits}
        if name not in exhibits:
            raise unknown("figure", name, exhibits)

        def draw(_: Scenario, run: Runner) -> View:
            values = [check.ours(run) for check in exhibits[name].checks]
            return draw_checks(
                exhibits[name].checks, values, isinstance(run, Progress) and run.share == 1
            )

        step = max(1, request.args.get("step", 1, type=int))
        progress, scenario = Progress(engine, step, spare=_SPARE), exhibits[name].parts[0].scenario
        return json_response(_render(Panel(id=name, help=(), draw=draw), scenario, progress, name))

    return live
